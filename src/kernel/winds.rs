//! The series of spin 1 as scalar series one order lower, with several orders side by side in the lanes.
//!
//! This is the one sweep that `legendre::spin` describes for an order m ≥ 1, written for the sum S and the difference
//! D of the series of spin +1 and −1. With ν = m − 1, S = −iB and D = −E, and down the degrees l:
//!
//! ```text
//! Q  = c tS − s D        tS ← c S + s tD        s² = (l−ν) l / ((l+1)(l+m))
//! iU = c tD − s S        tD ← c D + s tS        c² = m (2l+1) / ((l+1)(l+m))
//! ```
//!
//! Each step is symmetric, so the transpose is the same sweep up the degrees. It runs in double precision whatever the
//! type of the fields, since at low orders an error in a carry hardly decays.

use std::ops::Range;

use super::Kernels;
use super::isa::simd::Simd;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;

/// The tables reach this many entries beyond the orders and degrees that exist.
const SPARE: usize = 8;

/// A table of one index, with each entry twice, for the real and the imaginary part. Entries that are an order step
/// apart are neighbours, so that one load serves the orders of a vector.
struct LaneTable {
    entries: Vec<[f64; 2]>,
    positions: Vec<u32>,
}

impl LaneTable {
    fn new(len: usize, step: usize, square: &dyn Fn(usize) -> f64) -> Result<Self> {
        let each = len.div_ceil(step) + SPARE;
        Ok(Self {
            entries: memory::collect(
                (0..step * each).map(|i| [square(i / each + i % each * step).sqrt(); 2]),
            )?,
            positions: memory::collect((0..len).map(|n| (n % step * each + n / step) as u32))?,
        })
    }

    /// The entries from `index` on, which must be below the table's length.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load<V: Simd<Scalar = f64>>(&self, index: usize) -> V {
        V::load(self.entries.as_ptr().add(*self.positions.get_unchecked(index) as usize).cast())
    }
}

/// The factors of the sweep, as tables of one index.
pub struct WindFactors {
    lmax: usize,
    order_step: usize,
    /// √(l / (l+1)) and √((2l+1) / (l+1)).
    by_degree: Vec<[f64; 2]>,
    /// √n at `lmax − n`, and 0 beyond.
    falling_roots: LaneTable,
    roots: LaneTable,
    /// 1 / √n from n = 1 on.
    inverse_roots: LaneTable,
}

impl WindFactors {
    pub fn new(lmax: usize, order_step: usize) -> Result<Self> {
        let step = order_step.min(lmax + 1);
        let by_degree =
            (0..lmax + 1).map(|l| [l, 2 * l + 1].map(|above| (above as f64 / (l + 1) as f64).sqrt()));
        Ok(Self {
            lmax,
            order_step,
            by_degree: memory::collect(by_degree)?,
            falling_roots: LaneTable::new(lmax + 1, step, &|i| lmax.saturating_sub(i) as f64)?,
            roots: LaneTable::new(lmax + 1, step, &|n| n as f64)?,
            inverse_roots: LaneTable::new(2 * lmax + 1, step, &|n| 1.0 / n.max(1) as f64)?,
        })
    }
}

/// Consecutive waves from 1 on of a field of spin 1. Each array has one series after another: those of E and B from
/// degree m on, and those of Q and U from degree m − 1 on.
#[derive(Clone)]
pub struct WindOrders<'a> {
    pub factors: &'a WindFactors,
    pub waves: Range<usize>,
    /// A factor for each degree from 0, and one for each of E and B.
    pub scale: &'a [f64],
    pub signs: [f64; 2],
}

/// Orders with their memory, checked.
pub struct WindArgs<'a, T> {
    winds: &'a WindOrders<'a>,
    inputs: [*const T; 2],
    outputs: [*mut T; 2],
}

impl WindOrders<'_> {
    /// From (E, B) to the scalar series of (Q, U).
    pub fn lower<T: Scalar>(&self, kernels: &Kernels<T>, inputs: [&[T]; 2], outputs: [&mut [T]; 2]) {
        // SAFETY: the lengths were checked, and the processor can run the kernel.
        unsafe { (kernels.winds.forward)(&self.checked(inputs, outputs, [0, 1])) }
    }

    /// The adjoint of [`Self::lower`].
    pub fn raise<T: Scalar>(&self, kernels: &Kernels<T>, inputs: [&[T]; 2], outputs: [&mut [T]; 2]) {
        // SAFETY: as in `lower`.
        unsafe { (kernels.winds.transposed)(&self.checked(inputs, outputs, [1, 0])) }
    }

    /// The series of the inputs and of the outputs start so many degrees below their orders.
    fn checked<T>(&self, inputs: [&[T]; 2], outputs: [&mut [T]; 2], below: [usize; 2]) -> WindArgs<'_, T> {
        let (lmax, step) = (self.factors.lmax, self.factors.order_step);
        assert!(self.waves.start > 0 && (self.waves.end - 1) * step <= lmax && self.scale.len() > lmax);
        let [from, to] = below
            .map(|below| self.waves.clone().map(|wave| 2 * (lmax + 1 + below - wave * step)).sum::<usize>());
        WindArgs {
            winds: self,
            inputs: inputs.map(|input| input[..from].as_ptr()),
            outputs: outputs.map(|output| output[..to].as_mut_ptr()),
        }
    }
}

/// Where the series of the orders in one vector lie in an array.
struct SeriesLanes {
    /// For each, the scalar at which degree 0 would be, and the first degree that it has.
    origins: [isize; 8],
    firsts: [isize; 8],
}

impl SeriesLanes {
    /// For the waves from `wave` on, whose series start at `*start`, which moves past them. An order that does not exist
    /// has no degrees.
    #[cfg_attr(optimised, inline(always))]
    fn new(winds: &WindOrders, wave: usize, count: usize, below: usize, start: &mut usize) -> Self {
        let end = winds.factors.lmax + 1;
        let mut columns = Self { origins: [0; 8], firsts: [end as isize; 8] };
        for i in 0..count.min(winds.waves.end - wave) {
            let first = (wave + i) * winds.factors.order_step - below;
            (columns.origins[i], columns.firsts[i]) = (*start as isize - 2 * first as isize, first as isize);
            *start += 2 * (end - first);
        }
        columns
    }

    /// The lanes of a column that exist, in a vector of degrees from `low` on.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn present<V: Simd, S: Simd>(&self, column: usize, low: isize) -> S::Mask {
        S::lanes((2 * (self.firsts[column] - low)).clamp(0, V::LANES as isize) as usize, V::LANES)
    }

    /// A square of degrees from `low` on, with a vector for each degree. Unless `MASKED`, every column has them all.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load<V: Simd<Scalar = f64>, S: Simd, const MASKED: bool>(
        &self,
        array: *const S::Scalar,
        low: isize,
    ) -> [V; 8] {
        let mut square = [V::zero(); 8];
        for i in 0..V::LANES / 2 {
            let (mut from, mut narrow, mut wide) =
                (array.wrapping_offset(self.origins[i] + 2 * low), [S::Scalar::default(); 16], [0.0; 8]);
            if MASKED {
                S::load_masked(from, self.present::<V, S>(i, low)).store(narrow.as_mut_ptr());
                from = narrow.as_ptr();
            }
            for lane in 0..V::LANES {
                wide[lane] = (*from.add(lane)).widen();
            }
            square[i] = V::load(wide.as_ptr());
        }
        V::transpose_complex(&mut square);
        square
    }

    /// The reverse of [`Self::load`].
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store<V: Simd<Scalar = f64>, S: Simd, const MASKED: bool>(
        &self,
        mut square: [V; 8],
        array: *mut S::Scalar,
        low: isize,
    ) {
        V::transpose_complex(&mut square);
        for i in 0..V::LANES / 2 {
            let (to, mut narrow, mut wide) =
                (array.wrapping_offset(self.origins[i] + 2 * low), [S::Scalar::default(); 16], [0.0; 8]);
            square[i].store(wide.as_mut_ptr());
            for lane in 0..V::LANES {
                narrow[lane] = S::Scalar::narrow(wide[lane]);
            }
            if MASKED {
                S::load(narrow.as_ptr()).store_masked(to, self.present::<V, S>(i, low));
            } else {
                to.copy_from_nonoverlapping(narrow.as_ptr(), V::LANES);
            }
        }
    }
}

/// The orders of one vector, part of the way through their sweep.
struct WindSweep<V> {
    m: usize,
    inputs: SeriesLanes,
    outputs: SeriesLanes,
    /// tS and tD.
    sum: V,
    difference: V,
}

/// Lowers some orders or, with `RAISE`, does the transpose. `S` is the vector of the fields' precision.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the arguments must come from [`WindOrders`], which checks
/// the lengths of the series.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn lower<V: Simd<Scalar = f64>, S: Simd, const RAISE: bool>(args: &WindArgs<S::Scalar>) {
    let (winds, side) = (args.winds, V::LANES / 2);
    let end = winds.factors.lmax + 1;
    let (mut wave, mut input_start, mut output_start) = (winds.waves.start, 0, 0);
    while wave < winds.waves.end {
        let m = wave * winds.factors.order_step;
        let inputs = SeriesLanes::new(winds, wave, side, usize::from(RAISE), &mut input_start);
        let outputs = SeriesLanes::new(winds, wave, side, usize::from(!RAISE), &mut output_start);
        let whole_from = inputs.firsts[side - 1].max(outputs.firsts[side - 1]);
        let mut sweep = WindSweep { m, inputs, outputs, sum: V::zero(), difference: V::zero() };
        // The squares end at the top degree, so only the lowest need masks.
        let squares = (end + 1 - m).div_ceil(side);
        for square in 0..squares {
            let low = end as isize - (side * if RAISE { squares - square } else { square + 1 }) as isize;
            if low >= whole_from {
                sweep.square::<S, RAISE, false>(args, low);
            } else {
                sweep.square::<S, RAISE, true>(args, low);
            }
        }
        wave += side;
    }
}

impl<V: Simd<Scalar = f64>> WindSweep<V> {
    /// Takes as many degrees from `low` on as a vector has orders.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn square<S: Simd, const RAISE: bool, const MASKED: bool>(
        &mut self,
        args: &WindArgs<S::Scalar>,
        low: isize,
    ) {
        let (WindOrders { factors, scale, signs, .. }, m, side) = (args.winds, self.m, V::LANES / 2);
        let mut first = self.inputs.load::<V, S, MASKED>(args.inputs[0], low);
        let mut second = self.inputs.load::<V, S, MASKED>(args.inputs[1], low);
        let root = factors.roots.load::<V>(m);
        // Multiplying by i is exchanging the parts, and then multiplying by this.
        let for_i = V::load([-1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0].as_ptr());
        let (for_e, for_b) =
            (V::splat(-signs[0]), for_i.mul(V::splat(if RAISE { signs[1] } else { -signs[1] })));
        for step in 0..side {
            let i = if RAISE { step } else { side - 1 - step };
            if MASKED && low + (i as isize) < m as isize - 1 {
                continue;
            }
            let l = (low + i as isize) as usize;
            let ([for_sine, for_cosine], factor) =
                (*factors.by_degree.get_unchecked(l), V::splat(*scale.get_unchecked(l)));
            let norm = factors.inverse_roots.load::<V>(l + m);
            let s =
                factors.falling_roots.load::<V>(factors.lmax + m - 1 - l).mul(norm).mul(V::splat(for_sine));
            let c = root.mul(norm).mul(V::splat(for_cosine));
            let exchanged = second[i].permute(second[i], |lane| lane ^ 1);
            let (sum, difference) = if RAISE {
                (first[i], exchanged.mul(for_i))
            } else {
                (exchanged.mul(for_b.mul(factor)), first[i].mul(for_e.mul(factor)))
            };
            let new_sum = s.neg_mul_add(difference, c.mul(self.sum));
            let new_difference = s.neg_mul_add(sum, c.mul(self.difference));
            (self.sum, self.difference) =
                (s.mul_add(self.difference, c.mul(sum)), s.mul_add(self.sum, c.mul(difference)));
            (first[i], second[i]) = if RAISE {
                (
                    new_difference.mul(for_e.mul(factor)),
                    new_sum.permute(new_sum, |lane| lane ^ 1).mul(for_b.mul(factor)),
                )
            } else {
                let signed = new_difference.mul(for_i);
                (new_sum, signed.permute(signed, |lane| lane ^ 1))
            };
        }
        self.outputs.store::<V, S, MASKED>(first, args.outputs[0], low);
        self.outputs.store::<V, S, MASKED>(second, args.outputs[1], low);
    }
}
