//! How an FFT of some length is cut into passes, and what it costs.
//!
//! A cost is for each point, in units of which a pass that only loads and stores its points takes 16.

/// The radices with a codelet. The last pass has no twiddle factors, so it can be larger.
const TWIDDLED: [usize; 8] = [10, 8, 7, 6, 5, 4, 3, 2];
const LAST: [usize; 11] = [16, 15, 12, 10, 8, 7, 6, 5, 4, 3, 2];
/// Their prime factors.
pub const SMALL_PRIMES: [usize; 4] = [2, 3, 5, 7];
/// The radices of [`super::primes`].
pub const PRIMES: [usize; 14] = [11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
const PASS: usize = 16;
/// A pass of a prime p costs this, and p times that.
const PRIME_PASS: [usize; 2] = [20, 3];
/// Rader's method costs this for each point of its convolution beside the two FFTs, and that for each of its own.
const RADER: [usize; 2] = [10, 36];
/// Enough for any length below 2³².
const MOST_PASSES: usize = 20;

/// What is left of a positive number without some prime factors.
pub fn without_factors(mut rest: usize, primes: &[usize]) -> usize {
    for &prime in primes {
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
    }
    rest
}

#[derive(Clone, Copy, Debug)]
pub struct Radices {
    list: [u8; MOST_PASSES],
    count: usize,
    /// The prime factor that is left to [`super::rader`], and the length of its convolution.
    pub rader: Option<[usize; 2]>,
    pub cost: usize,
}

impl Radices {
    const NONE: Self = Self { list: [0; MOST_PASSES], count: 0, rader: None, cost: 0 };

    /// From the first pass to the last.
    pub fn list(&self) -> impl ExactSizeIterator<Item = usize> {
        self.list[..self.count].iter().rev().map(|&radix| radix.into())
    }

    /// The cheapest with so many vector registers, unless the length has a prime factor above 61.
    pub fn of(len: usize, registers: usize) -> Option<Self> {
        Self::NONE.before(len, registers)
    }

    /// The cheapest that may use Rader's method for the largest prime factor, unless another is above 61 too.
    pub fn of_any(len: usize, registers: usize) -> Option<Self> {
        let prime = (2..=len).fold(len, |mut rest, factor| {
            while rest > factor && rest.is_multiple_of(factor) {
                rest /= factor;
            }
            rest
        });
        // A cyclic convolution has its own length, or is padded to twice that.
        let lengths = [prime - 1].into_iter().chain(2 * prime - 2..5 * prime / 2);
        let by_rader = lengths.filter(|_| prime >= PRIMES[0]).filter_map(|inner| {
            let cost = (2 * Self::of(inner, registers)?.cost + RADER[0]) * inner / prime + RADER[1];
            Self { rader: Some([prime, inner]), cost, ..Self::NONE }.before(len / prime, registers)
        });
        Self::of(len, registers).into_iter().chain(by_rader).min_by_key(|radices| radices.cost)
    }

    /// With earlier passes for the factor `rest`.
    fn before(mut self, mut rest: usize, registers: usize) -> Option<Self> {
        for prime in PRIMES.into_iter().rev() {
            while rest.is_multiple_of(prime) {
                (self, rest) = (self.with(prime, PRIME_PASS[0] + PRIME_PASS[1] * prime), rest / prime);
            }
        }
        let is_smooth = without_factors(rest, &SMALL_PRIMES) == 1;
        is_smooth.then(|| self.with_codelets(rest, usize::MAX, registers)).flatten()
    }

    /// The same for a factor that codelets of at most the radix `largest` are to take.
    fn with_codelets(self, rest: usize, largest: usize, registers: usize) -> Option<Self> {
        if rest == 1 {
            return Some(self);
        }
        let is_last = self.count == 0 && self.rader.is_none();
        let radices = if is_last { &LAST[..] } else { &TWIDDLED[usize::from(registers < 32)..] };
        let fitting = radices.iter().filter(|&&radix| radix <= largest && rest.is_multiple_of(radix));
        let mut best: Option<Self> = None;
        for &radix in fitting {
            // A pass costs more the more of its points do not fit in the registers.
            let spilled = (2 * radix + 2).saturating_sub(registers);
            let longer = self.with(radix, PASS + 2 * spilled);
            // No earlier pass has a larger radix, so there are at least this many.
            let passes = (rest - 1).ilog(radix) as usize;
            if best.is_none_or(|best| longer.cost + PASS * passes < best.cost) {
                let found = longer.with_codelets(rest / radix, radix, registers);
                best = best.into_iter().chain(found).min_by_key(|radices| radices.cost);
            }
        }
        best
    }

    fn with(mut self, radix: usize, cost: usize) -> Self {
        self.list[self.count] = radix as u8;
        Self { count: self.count + 1, cost: self.cost + cost, ..self }
    }
}
