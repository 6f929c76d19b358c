//! The Legendre sums of one order by a recurrence, vectorised across rings, two degrees a step.
//!
//! The recurrence is Ishioka's, `q(k+1) = (a y + b) q(k) − q(k−1)`, where y is cos²θ, or −sin²θ nearer the
//! pole, so that y keeps its relative accuracy. `legendre::recurrence` makes its coefficients.
//!
//! A ring whose q is below 2^`FLOOR` holds it multiplied by a power of two that still leaves it below
//! that. Such values are negligible as they stand, so the sums need no masks. Every few steps
//! the factor is taken back out.
//!
//! A few series of the same order, its **slots**, share the q. The sums of each are the same whatever the others.

pub mod batch;
pub mod series;

use std::ops::Range;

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
/// The most series that share a recurrence.
pub const MOST_SLOTS: usize = 4;
/// Steps whose q stay in the first-level cache for the other slots.
const RUN: usize = 128;
/// Scalars of scratch for those.
pub const KEPT_VALUES: usize = RUN * TILE;
/// Scalars of scratch for the partial sums of the transposed direction, which stay in that cache too. They must begin as
/// zeros, and hold the steps between two checks for all slots.
pub const PARTIAL_SUMS: usize = CHECK_STEPS * MOST_SLOTS * 4 * 8;

/// Four arrays for each slot: the real and the imaginary part of what is even, and then of what is odd.
pub struct Parts<'a> {
    pub values: &'a mut [f64],
    pub stride: usize,
    pub slots: usize,
}

impl Parts<'_> {
    /// Whether all the arrays have so many values.
    #[cfg_attr(optimised, inline(always))]
    fn have_len(&self, len: usize) -> bool {
        (1..=MOST_SLOTS).contains(&self.slots)
            && len <= self.stride
            && (4 * self.slots - 1) * self.stride + len <= self.values.len()
    }

    /// Where one array of a slot has an index.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn at(&mut self, slot: usize, part: usize, index: usize) -> *mut f64 {
        self.values.as_mut_ptr().add((4 * slot + part) * self.stride + index)
    }

    /// Sets a stretch of every array to zero.
    pub fn clear(&mut self, stretch: Range<usize>) {
        if !stretch.is_empty() {
            self.values
                .chunks_mut(self.stride)
                .take(4 * self.slots)
                .for_each(|part| part[stretch.clone()].fill(0.0));
        }
    }
}

/// The steps of the recurrence.
pub struct Terms<'a> {
    /// The steps to take, an even number. The slices have one length, which is no less.
    pub count: usize,
    pub a: &'a mut [f64],
    /// b for y = cos²θ and for y = −sin²θ.
    pub b: [&'a mut [f64]; 2],
    /// What multiplies q(k).
    pub coefficients: Parts<'a>,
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
        assert!(all_have_len(&self.b, len) && self.coefficients.have_len(len));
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
    pub sums: Parts<'a>,
    /// Sums leave out the steps before q reaches this on some ring of a tile.
    pub negligible: f64,
}

/// Sets up q(−1) and q(0), and returns the first ring of the first tile to work on.
#[cfg_attr(optimised, inline(always))]
fn begin(rings: &mut Rings, terms: &Terms, tile: usize) -> usize {
    let len = rings.y.len();
    assert!(len.is_multiple_of(TILE) && rings.polar.is_multiple_of(TILE) && rings.first <= len);
    assert!(all_have_len(&rings.state, len) && rings.marks.len() == len);
    assert!(rings.sums.have_len(len) && rings.sums.slots == terms.coefficients.slots);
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

    /// Takes some steps, and adds the products of their q with the inputs of each slot to a vector of `partial` sums.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn project(
        &mut self,
        rings: &mut Rings,
        slots: usize,
        steps: Range<usize>,
        mut partial: *mut f64,
    ) {
        let (inputs, stride) = (rings.sums.at(0, 0, self.first), rings.sums.stride);
        for pair in steps.start / 2..steps.end / 2 {
            self.step(2 * pair, 0);
            for slot in 0..slots {
                for part in 0..4 {
                    let mut totals = [V::load(partial), V::load(partial.add(V::LANES))];
                    // Each input is read once for two steps, so that none needs to stay in a register.
                    for v in 0..SPAN {
                        let input = V::load(inputs.add((4 * slot + part) * stride + v * V::LANES));
                        totals[0] = input.mul_add(self.q[1][v], totals[0]);
                        totals[1] = input.mul_add(self.q[0][v], totals[1]);
                    }
                    totals[0].store(partial);
                    totals[1].store(partial.add(V::LANES));
                    partial = partial.add(2 * V::LANES);
                }
            }
            self.step(2 * pair + 1, 1);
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

/// The sums of one slot on a tile, over some steps.
struct TileSums<V, const SPAN: usize> {
    coefficients: *const f64,
    stride: usize,
    sums: [[V; SPAN]; 4],
}

impl<V: Simd<Scalar = f64>, const SPAN: usize> TileSums<V, SPAN> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn new(terms: &mut Terms, slot: usize) -> Self {
        let (coefficients, stride) = (terms.coefficients.at(slot, 0, 0), terms.coefficients.stride);
        Self { coefficients, stride, sums: [[V::zero(); SPAN]; 4] }
    }

    /// Adds the terms of step `2 · pair + odd`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn add(&mut self, pair: usize, odd: usize, q: [V; SPAN]) {
        for part in 0..4 {
            let coefficient = V::splat_from(self.coefficients.add(part * self.stride + 2 * pair), 2, odd);
            for v in 0..SPAN {
                self.sums[part][v] = coefficient.mul_add(q[v], self.sums[part][v]);
            }
        }
    }

    /// Adds them to the sums of the rings from `first` on.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn finish(self, rings: &mut Rings, slot: usize, first: usize) {
        let cos = load::<V, SPAN>(rings.cos, first);
        for part in 0..4 {
            for v in 0..SPAN {
                let (at, sum) = (rings.sums.at(slot, part, first + v * V::LANES), self.sums[part][v]);
                V::load(at).add(if part < 2 { sum } else { sum.mul(cos[v]) }).store(at);
            }
        }
    }
}

/// Sets the sums of each ring to Σ coefficients(k) · q(k). The scratch has [`KEPT_VALUES`].
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn sum<V: Simd<Scalar = f64>, const SPAN: usize>(
    rings: &mut Rings,
    terms: &mut Terms,
    kept: &mut [f64],
) {
    let (count, slots, kept, width) =
        (terms.count, rings.sums.slots, &mut kept[..KEPT_VALUES], SPAN * V::LANES);
    for first in (begin(rings, terms, width)..rings.y.len()).step_by(width) {
        let mut tile = Tile::<V, SPAN>::load(rings, terms, first);
        let (y, (mut done, mut scaled)) = (tile.y, tile.skip(rings, count));
        for part in 0..4 * slots {
            store([V::zero(); SPAN], rings.sums.values, part * rings.sums.stride + first);
        }
        while done < count {
            let end = count.min(done + if scaled { CHECK_STEPS } else { RUN });
            // The first slot takes the steps, and keeps their q if there are others.
            macro_rules! first_slot {
                ($keeps:literal) => {{
                    let mut sums = TileSums::<V, SPAN>::new(terms, 0);
                    tile.y = y;
                    for pair in done / 2..end / 2 {
                        for odd in 0..2 {
                            if $keeps {
                                store(tile.q[1 - odd], kept, (2 * pair + odd - done) * width);
                            }
                            sums.add(pair, odd, tile.q[1 - odd]);
                            // Sixteen registers have no room for y then, and the compiler would spill a q in its place.
                            if $keeps && !V::MANY_REGISTERS {
                                for v in 0..SPAN {
                                    tile.y[v] = y.as_ptr().add(v).read_volatile();
                                }
                            }
                            tile.step(2 * pair + odd, odd);
                        }
                    }
                    sums.finish(rings, 0, first);
                }};
            }
            if slots == 1 {
                first_slot!(false)
            } else {
                first_slot!(true)
            }
            for slot in 1..slots {
                let mut sums = TileSums::<V, SPAN>::new(terms, slot);
                for pair in done / 2..end / 2 {
                    for odd in 0..2 {
                        sums.add(pair, odd, load(kept, (2 * pair + odd - done) * width));
                    }
                }
                sums.finish(rings, slot, first);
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
    let (count, slots) = (terms.count, rings.sums.slots);
    assert!(count.next_multiple_of(V::LANES) <= terms.capacity());
    let tiles = (begin(rings, terms, SPAN * V::LANES)..rings.y.len()).step_by(SPAN * V::LANES);
    for first in tiles.clone() {
        let mut tile = Tile::<V, SPAN>::load(rings, terms, first);
        let (done, scaled) = tile.skip(rings, count);
        rings.marks[first] = 2 * done as i64 + i64::from(scaled);
        tile.save(rings);
        for at in (first..first + SPAN * V::LANES).step_by(V::LANES) {
            for slot in 0..slots {
                for part in 2..4 {
                    let input = rings.sums.at(slot, part, at);
                    V::load(input).mul(V::load(rings.cos.as_ptr().add(at))).store(input);
                }
            }
        }
    }
    // For each two steps of a chunk, two vectors of sums for each part of each slot. They are zero between calls.
    let partial = partial[..PARTIAL_SUMS].as_mut_ptr();
    let chunk = PARTIAL_SUMS / (slots.max(8 / V::LANES) * 4 * V::LANES) / CHECK_STEPS * CHECK_STEPS;
    let step_len = slots * 4 * V::LANES;
    for low in (0..count).step_by(chunk) {
        let high = count.min(low + chunk);
        for first in tiles.clone() {
            let (mut done, mut scaled) =
                (low.max(rings.marks[first] as usize / 2), rings.marks[first] % 2 == 1);
            while done < high {
                let end = if scaled { high.min(done + CHECK_STEPS) } else { high };
                let mut tile = Tile::<V, SPAN>::load(rings, terms, first);
                let (steps, partial) = (done..end, partial.add((done - low) * step_len));
                // A constant number of slots unrolls their loop.
                match slots {
                    1 => tile.project(rings, 1, steps, partial),
                    2 => tile.project(rings, 2, steps, partial),
                    _ => tile.project(rings, slots, steps, partial),
                }
                if scaled && !tile.rescale(rings) {
                    (scaled, rings.marks[first]) = (false, 0);
                }
                tile.save(rings);
                done = end;
            }
        }
        for slot in 0..slots {
            for vector in 0..(high - low).div_ceil(V::LANES) {
                let k = vector * V::LANES;
                for part in 0..4 {
                    let sums = take_totals::<V>(
                        partial.add(k * step_len + 2 * (4 * slot + part) * V::LANES),
                        2 * step_len,
                    );
                    sums.store(terms.coefficients.at(slot, part, low + k));
                }
            }
        }
    }
}

/// The sum of the lanes of each of `LANES` vectors, which lie in twos a `distance` apart and are left as zeros.
#[cfg_attr(optimised, inline(always))]
unsafe fn take_totals<V: Simd<Scalar = f64>>(vectors: *mut f64, distance: usize) -> V {
    let mut totals = [V::zero(); 8];
    for i in 0..V::LANES {
        let at = vectors.add(i / 2 * distance + i % 2 * V::LANES);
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
    totals[0]
}
