//! The Legendre sums of one order by a recurrence, vectorised across rings, two degrees a step.
//!
//! The recurrence is Ishioka's, `q(k+1) = (a y + b) q(k) − q(k−1)`, where y is cos²θ, or −sin²θ nearer the
//! pole, so that y keeps its relative accuracy. `legendre::recurrence` makes its coefficients.
//!
//! A ring whose q is below 2^`FLOOR` holds it multiplied by a power of two that still leaves it below
//! that. Such values are negligible as they stand, so the sums need no masks. Every few steps
//! the factor is taken back out.

pub mod batch;
pub mod series;

use super::isa::simd::Simd;
use super::wide::{normalized, power_of_two};
use crate::base::extended::Extended;

/// Rings go through the kernels in whole multiples of this.
pub const TILE: usize = 32;
const FLOOR: i64 = -350;
/// The exponent of one unit of scaling, and its logarithm.
const UNIT: i64 = 1 << UNIT_BITS;
const UNIT_BITS: u32 = 8;
/// Steps between checks. At the largest order q grows by less than 2²⁵⁰ in so many.
const CHECK_STEPS: usize = 16;
/// Steps whose partial sums stay in the first-level cache in the transposed direction.
const CHUNK: usize = 64;
/// Scalars of scratch for those sums, which must begin as zeros.
pub const PARTIAL_SUMS: usize = CHUNK * 4 * 8;

/// The steps of the recurrence.
pub struct Terms<'a> {
    /// The steps to take, an even number. The slices have one length, which is no less.
    pub count: usize,
    pub a: &'a mut [f64],
    /// b for y = cos²θ and for y = −sin²θ.
    pub b: [&'a mut [f64]; 2],
    /// What multiplies q(k): the even part's real and imaginary coefficient, then the odd part's.
    pub coefficients: [&'a mut [f64]; 4],
}

#[cfg_attr(optimised, inline(always))]
fn all_have_len<A: AsRef<[f64]>, const N: usize>(slices: &[A; N], len: usize) -> bool {
    slices.iter().all(|slice| slice.as_ref().len() == len)
}

impl Terms<'_> {
    /// The length of the slices, checked.
    #[cfg_attr(optimised, inline(always))]
    fn capacity(&self) -> usize {
        let len = self.a.len();
        assert!(all_have_len(&self.b, len) && all_have_len(&self.coefficients, len));
        len
    }
}

/// The rings of one order. All the slices have one length, a multiple of [`TILE`].
pub struct Rings<'a> {
    pub y: &'a [f64],
    /// cos θ, which multiplies the odd part.
    pub cos: &'a [f64],
    /// The rings before this one, a multiple of [`TILE`], have y = −sin²θ.
    pub polar: usize,
    /// The rings before this one may be left out: their sums are then untouched, or ignored.
    pub first: usize,
    /// q(0) is `start · mantissas · 2^exponents`. The last two are then multiplied by `step`, for the next order.
    pub start: f64,
    pub mantissas: &'a mut [f64],
    pub exponents: &'a mut [i64],
    pub step: &'a [f64],
    /// Scratch: q(k−1), q(k), and the units of scaling that they hold.
    pub state: [&'a mut [f64]; 3],
    /// Scratch: at the first ring of each tile, twice its first step that counts, plus 1 while it is scaled.
    pub marks: &'a mut [i64],
    /// One sum, or one input, for each of a term's coefficients.
    pub sums: [&'a mut [f64]; 4],
    /// Sums leave out the steps before q reaches this on some ring of a tile.
    pub negligible: f64,
}

/// Sets up q(−1) and q(0), and returns the first ring of the first tile to work on.
#[cfg_attr(optimised, inline(always))]
fn begin(rings: &mut Rings, terms: &Terms, tile: usize) -> usize {
    let len = rings.y.len();
    assert!(len.is_multiple_of(TILE) && rings.polar.is_multiple_of(TILE) && rings.first <= len);
    assert!(all_have_len(&rings.state, len) && all_have_len(&rings.sums, len) && rings.marks.len() == len);
    assert!(rings.cos.len() == len && terms.count.is_multiple_of(2) && terms.count <= terms.capacity());
    // The loop below takes eight rings at a time, which may be more than a tile.
    let (first, start) = (rings.first / tile.max(8) * tile.max(8), rings.start);
    let [before, current, units] = &mut rings.state;
    let (before, step) = (before.as_chunks_mut::<8>().0, rings.step.as_chunks::<8>().0);
    let (current, units) = (current.as_chunks_mut::<8>().0, units.as_chunks_mut::<8>().0);
    let (mantissas, exponents) =
        (rings.mantissas.as_chunks_mut::<8>().0, rings.exponents.as_chunks_mut::<8>().0);
    for at in first / 8..len / 8 {
        // Copies of a fixed length let the compiler vectorise with no checks for overlap.
        let (mut mantissa, mut exponent, step) = (mantissas[at], exponents[at], step[at]);
        let (mut q, mut held) = ([0.0; 8], [0.0; 8]);
        for i in 0..8 {
            let (value, shift) = normalized(Extended::from(start * mantissa[i]));
            let units =
                if value.hi > 0.0 { ((FLOOR - 1 - exponent[i] - shift) >> UNIT_BITS).max(0) } else { 0 };
            q[i] = value.hi * power_of_two((exponent[i] + shift + units * UNIT).max(FLOOR - UNIT));
            held[i] = f64::from(units as i32);
            let (next, shift) = normalized(Extended::from(mantissa[i] * step[i]));
            (mantissa[i], exponent[i]) = (next.hi, exponent[i] + shift);
        }
        (before[at], current[at], units[at]) = ([0.0; 8], q, held);
        (mantissas[at], exponents[at]) = (mantissa, exponent);
    }
    first
}

/// `SPAN` vectors of rings, in registers.
#[derive(Clone, Copy)]
struct Tile<V, const SPAN: usize> {
    first: usize,
    y: [V; SPAN],
    /// q(k−1) and q(k). They change places at each step, and steps go in pairs.
    q: [[V; SPAN]; 2],
    a: *const f64,
    b: *const f64,
}

#[cfg_attr(optimised, inline(always))]
unsafe fn load<V: Simd<Scalar = f64>, const SPAN: usize>(values: &[f64], first: usize) -> [V; SPAN] {
    let mut vectors = [V::zero(); SPAN];
    for v in 0..SPAN {
        vectors[v] = V::load(values.as_ptr().add(first + v * V::LANES));
    }
    vectors
}

#[cfg_attr(optimised, inline(always))]
unsafe fn store<V: Simd<Scalar = f64>, const SPAN: usize>(
    vectors: [V; SPAN],
    values: &mut [f64],
    first: usize,
) {
    for v in 0..SPAN {
        vectors[v].store(values.as_mut_ptr().add(first + v * V::LANES));
    }
}

impl<V: Simd<Scalar = f64>, const SPAN: usize> Tile<V, SPAN> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load(rings: &Rings, terms: &Terms, first: usize) -> Self {
        let q = [load(rings.state[0], first), load(rings.state[1], first)];
        Self {
            first,
            y: load(rings.y, first),
            q,
            a: terms.a.as_ptr(),
            b: terms.b[usize::from(first < rings.polar)].as_ptr(),
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn save(&self, rings: &mut Rings) {
        store(self.q[0], rings.state[0], self.first);
        store(self.q[1], rings.state[1], self.first);
    }

    /// Step `k`, whose parity is `odd`. Before it q(k) is `q[1 − odd]`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn step(&mut self, k: usize, odd: usize) {
        let (a, b) = (V::splat_from(self.a.add(k), 1, 0), V::splat(*self.b.add(k)));
        for v in 0..SPAN {
            self.q[odd][v] = a.mul_add(self.y[v], b).mul_sub(self.q[1 - odd][v], self.q[odd][v]);
        }
    }

    /// Takes scaling out where q has grown. Returns whether any is left.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn rescale(&mut self, rings: &mut Rings) -> bool {
        let (mut units, mut scaled) = (load::<V, SPAN>(rings.state[2], self.first), false);
        let (one, shrink) = (V::splat(1.0), V::splat(power_of_two(-UNIT)));
        for v in 0..SPAN {
            let grown = self.q[1][v]
                .select(units[v].exceeds(V::zero()), V::zero())
                .exceeds(V::splat(power_of_two(FLOOR)));
            let factor = shrink.select(grown, one);
            (self.q[0][v], self.q[1][v]) = (self.q[0][v].mul(factor), self.q[1][v].mul(factor));
            units[v] = units[v].sub(one).select(grown, units[v]);
            scaled |= V::any(units[v].exceeds(V::zero()));
        }
        store(units, rings.state[2], self.first);
        scaled
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn counts(&self, negligible: f64) -> bool {
        let mut counts = false;
        for v in 0..SPAN {
            counts |= V::any(self.q[1][v].exceeds(V::splat(negligible)));
        }
        counts
    }

    /// Goes on without sums for as long as the checks find q negligible. Returns the step reached, and whether the
    /// tile is still scaled.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn skip(&mut self, rings: &mut Rings, count: usize) -> (usize, bool) {
        let (mut done, mut scaled) = (0, self.rescale(rings));
        if self.counts(rings.negligible) {
            return (0, scaled);
        }
        while done < count {
            let (before, end) = (self.q, count.min(done + CHECK_STEPS));
            for pair in done / 2..end / 2 {
                self.step(2 * pair, 0);
                self.step(2 * pair + 1, 1);
            }
            if self.counts(rings.negligible) {
                self.q = before;
                break;
            }
            (done, scaled) = (end, scaled && self.rescale(rings));
        }
        (done, scaled)
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn starts([a, b, c, d]: &[&mut [f64]; 4], first: usize) -> [*const f64; 4] {
    [a.as_ptr().add(first), b.as_ptr().add(first), c.as_ptr().add(first), d.as_ptr().add(first)]
}

/// Sets the sums of each ring to Σ coefficients(k) · q(k).
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn sum<V: Simd<Scalar = f64>, const SPAN: usize>(rings: &mut Rings, terms: &Terms) {
    let count = terms.count;
    let coefficients = starts(&terms.coefficients, 0);
    for first in (begin(rings, terms, SPAN * V::LANES)..rings.y.len()).step_by(SPAN * V::LANES) {
        let mut tile = Tile::<V, SPAN>::load(rings, terms, first);
        let (mut done, mut scaled) = tile.skip(rings, count);
        for part in 0..4 {
            store([V::zero(); SPAN], rings.sums[part], first);
        }
        while done < count {
            let end = if scaled { count.min(done + CHECK_STEPS) } else { count };
            let mut sums = [[V::zero(); SPAN]; 4];
            for pair in done / 2..end / 2 {
                for odd in 0..2 {
                    for part in 0..4 {
                        let coefficient = V::splat_from(coefficients[part].add(2 * pair), 2, odd);
                        for v in 0..SPAN {
                            sums[part][v] = coefficient.mul_add(tile.q[1 - odd][v], sums[part][v]);
                        }
                    }
                    tile.step(2 * pair + odd, odd);
                }
            }
            for part in 0..4 {
                for v in 0..SPAN {
                    let at = rings.sums[part].as_mut_ptr().add(first + v * V::LANES);
                    let cos = V::load(rings.cos.as_ptr().add(first + v * V::LANES));
                    V::load(at).add(if part < 2 { sums[part][v] } else { sums[part][v].mul(cos) }).store(at);
                }
            }
            (done, scaled) = (end, scaled && tile.rescale(rings));
        }
    }
}

/// The transpose of [`sum`]: sets coefficients(k) to the sum over the rings of their input times q(k). It
/// overwrites the inputs, and sets the coefficients past the last step to zero as far as a whole vector goes.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn project<V: Simd<Scalar = f64>, const SPAN: usize>(
    rings: &mut Rings,
    terms: &mut Terms,
    partial: &mut [f64],
) {
    let count = terms.count;
    assert!(count.next_multiple_of(V::LANES) <= terms.capacity());
    let tiles = (begin(rings, terms, SPAN * V::LANES)..rings.y.len()).step_by(SPAN * V::LANES);
    for first in tiles.clone() {
        let mut tile = Tile::<V, SPAN>::load(rings, terms, first);
        let (done, scaled) = tile.skip(rings, count);
        rings.marks[first] = 2 * done as i64 + i64::from(scaled);
        tile.save(rings);
        for at in (first..first + SPAN * V::LANES).step_by(V::LANES) {
            for part in 2..4 {
                let input = rings.sums[part].as_mut_ptr().add(at);
                V::load(input).mul(V::load(rings.cos.as_ptr().add(at))).store(input);
            }
        }
    }
    // Four vectors of sums for each step of a chunk. They are zero between calls.
    let partial = partial[..PARTIAL_SUMS].as_mut_ptr();
    for low in (0..count).step_by(CHUNK) {
        let high = count.min(low + CHUNK);
        for first in tiles.clone() {
            let (mut done, mut scaled) =
                (low.max(rings.marks[first] as usize / 2), rings.marks[first] % 2 == 1);
            while done < high {
                let end = if scaled { high.min(done + CHECK_STEPS) } else { high };
                let mut tile = Tile::<V, SPAN>::load(rings, terms, first);
                // Each input is read once for two steps, so that none needs to stay in a register.
                let inputs = starts(&rings.sums, first);
                for pair in done / 2..end / 2 {
                    tile.step(2 * pair, 0);
                    for part in 0..4 {
                        let at = partial.add((4 * (2 * pair - low) + part) * V::LANES);
                        let mut totals = [V::load(at), V::load(at.add(4 * V::LANES))];
                        for v in 0..SPAN {
                            let input = V::load(inputs[part].add(v * V::LANES));
                            totals[0] = input.mul_add(tile.q[1][v], totals[0]);
                            totals[1] = input.mul_add(tile.q[0][v], totals[1]);
                        }
                        totals[0].store(at);
                        totals[1].store(at.add(4 * V::LANES));
                    }
                    tile.step(2 * pair + 1, 1);
                }
                if scaled && !tile.rescale(rings) {
                    (scaled, rings.marks[first]) = (false, 0);
                }
                tile.save(rings);
                done = end;
            }
        }
        for vector in 0..(high - low).div_ceil(V::LANES) {
            let k = vector * V::LANES;
            for part in 0..4 {
                let mut totals = [V::zero(); 8];
                for i in 0..V::LANES {
                    let at = partial.add((4 * (k + i) + part) * V::LANES);
                    totals[i] = V::load(at);
                    V::zero().store(at);
                }
                // Each round adds neighbouring lanes, and halves the number of vectors.
                for round in 1..V::LANES.ilog2() + 1 {
                    for i in 0..V::LANES >> round {
                        let (even, odd) = totals[2 * i].unzip::<1>(totals[2 * i + 1]);
                        totals[i] = even.add(odd);
                    }
                }
                totals[0].store(terms.coefficients[part].as_mut_ptr().add(low + k));
            }
        }
    }
}
