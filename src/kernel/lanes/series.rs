//! The series of an even order m and of the next, each as two complex series in the functions P(m + 2j, m) alone.
//!
//! For P orthonormal on (−1, 1) and with no phase,
//!
//! ```text
//! cos θ · P(l,m) = e(l+1) P(l+1,m) + e(l) P(l−1,m)      e(l)² = (l² − m²) / (4l² − 1)
//! sin θ · P(l,m) = a(l) P(l+1,m+1) − b(l) P(l−1,m+1)    a(l)² = (l+m+1)(l+m+2) / ((2l+1)(2l+3))
//!                                                       b(l)² = (l−m)(l−m−1) / (4l² − 1)
//! ```
//!
//! So a series x of order m + 1 is sin θ times a series d of order m, and the part of a series d that is odd
//! about the equator is cos θ times an even series c. Both follow from the top degree down:
//!
//! ```text
//! d(l) = (x(l+1) + b(l+2) d(l+2)) / a(l)        c(l) = (d(l+1) − e(l+2) c(l+2)) / e(l+1)
//! ```
//!
//! Nothing is divided by cos θ or sin θ, so no ring is special. The running sums, and so the rounding errors,
//! grow as the root of the degree. They are taken in double precision.
//!
//! Row j of an order's **terms** is four scalars: the complex coefficient of P(m + 2j, m) in its even part, and that in
//! its odd part.
//!
//! Spins 1 and 2 first take their sweeps in the same loop, on the sum S and the difference D of the two series of
//! [`crate::legendre::spin`]. A vector holds both carries, and they change places at each degree, so that the inputs need
//! not. Here a **wind** is a field of either spin.

use std::ops::Range;

use super::factors::{RowFactors, SeriesFactors, SweepFactors, rows};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::{opaque, prefetch_near};
use crate::kernel::isa::simd::Simd;

/// The series are prefetched this many bytes ahead. They are short and are read backwards, which a processor does not foresee.
const AHEAD: usize = 4096;

/// Consecutive waves of a scalar series, or of the two of a wind.
pub struct RunningSums<'a, T> {
    pub factors: &'a SeriesFactors,
    pub waves: Range<usize>,
    /// A scalar series of order m is that which this spin makes of it.
    pub spin: usize,
    /// Higher degrees count as zero, and the transposes write zeros there. No order is higher.
    pub top: usize,
    /// One series after another, each up to `lmax`.
    pub series: [*mut T; 2],
    /// Two factors for each degree up to `lmax + 2`, one for each part of a coefficient. A wind's are for its D and
    /// for its iS, whose imaginary part must have its sign reversed.
    pub scales: [&'a [f64]; 2],
    /// One order after another, each with the rows of m up to `lmax` and some that are spare.
    pub terms: [*mut T; 2],
    pub spare_rows: usize,
}

/// The order of the scalar series for order `m` and a spin. Below the spin it is 0 or 1.
pub fn scalar_order(m: usize, spin: usize) -> usize {
    if m >= spin { m - spin } else { (spin - m) % 2 }
}

/// Loads the degrees of a row that are `present`, or only their real parts. The rest is zero.
#[cfg_attr(optimised, inline(always))]
unsafe fn load<Q: Simd<Scalar = f64>, T: Scalar>(row: *const T, present: [bool; 2], is_real: bool) -> Q {
    let mut wide = [0.0; 4];
    for i in 0..4 {
        if present[i / 2] {
            wide[i] = (*row.wrapping_add(i)).widen();
        }
    }
    let values = Q::load(wide.as_ptr());
    if !is_real {
        return values;
    }
    // From a known mask the compiler would make a form of `vmovq` that Valgrind 3.19 cannot run.
    const REAL_LANES: &[f64; 4] = &[1.0, 0.0, 1.0, 0.0];
    values.select(Q::load(opaque(REAL_LANES.as_ptr())).exceeds(Q::zero()), Q::zero())
}

/// The reverse of [`load`].
#[cfg_attr(optimised, inline(always))]
unsafe fn store<Q: Simd<Scalar = f64>, T: Scalar>(values: Q, row: *mut T, present: [bool; 2]) {
    let mut wide = [0.0; 4];
    values.store(wide.as_mut_ptr());
    for i in 0..4 {
        if present[i / 2] {
            *row.wrapping_add(i) = T::narrow(wide[i]);
        }
    }
}

const WHOLE: [bool; 2] = [true; 2];

/// The factors of a row's own input and of the row above, in the sine's relation (0) or the cosine's (1).
#[cfg_attr(optimised, inline(always))]
unsafe fn relation<Q: Simd<Scalar = f64>>(factors: *const RowFactors, index: usize) -> [Q; 2] {
    let first = factors.cast::<f64>().add(4 * index);
    let (own, above) = (Q::load(first), Q::load(first.add(1)));
    [own.permute(own, |i| i & 2), above.permute(above, |i| i & 2)]
}

/// The running sums of one series, part of the way. `ODD` says that it is the second of its couple.
#[derive(Clone, Copy)]
struct Running<Q, const ODD: bool> {
    sums: [Q; 2],
    /// In the transpose, the factors that take them to the next row.
    above: [Q; 2],
}

impl<Q: Simd<Scalar = f64>, const ODD: bool> Running<Q, ODD> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn new() -> Self {
        Self { sums: [Q::zero(); 2], above: [Q::zero(); 2] }
    }

    /// From a row of the series to its terms, going down.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn down(&mut self, mut values: Q, factors: *const RowFactors) -> Q {
        for index in usize::from(!ODD)..2 {
            let [own, above] = relation::<Q>(factors, index);
            values = above.mul_add(self.sums[index], values.mul(own));
            self.sums[index] = values;
        }
        values
    }

    /// The transpose, going up.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn up(&mut self, mut values: Q, factors: *const RowFactors) -> Q {
        for step in 0..1 + usize::from(ODD) {
            let (index, [own, above]) = (1 - step, relation::<Q>(factors, 1 - step));
            self.sums[index] = self.above[index].mul_add(self.sums[index], values);
            (self.above[index], values) = (above, self.sums[index].mul(own));
        }
        values
    }
}

/// One order. All its pointers are to row 0, whose lower degree is the order of the scalar series.
#[derive(Clone, Copy)]
struct Order<T> {
    factors: *const RowFactors,
    sweeps: [*const SweepFactors; 2],
    scales: [*const f64; 2],
    series: [*mut T; 2],
    terms: [*mut T; 2],
    /// The top row, and which of its degrees exist.
    last: usize,
    present: [bool; 2],
}

impl<T: Scalar> Order<T> {
    /// For series that start at degree `first`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn new(
        args: &RunningSums<T>,
        order: usize,
        (first, is_zonal): (usize, bool),
        series: [*mut T; 2],
        terms: [*mut T; 2],
    ) -> Self {
        let ((factors, sweeps), last) = (args.factors.of(order, is_zonal), rows(order, args.top) - 1);
        let moved = |series: *mut T| series.wrapping_add(2 * order).wrapping_sub(2 * first);
        Self {
            factors,
            sweeps,
            scales: [args.scales[0].as_ptr().add(2 * order), args.scales[1].as_ptr().add(2 * order)],
            series: [moved(series[0]), moved(series[1])],
            terms,
            last,
            present: [order + 2 * last <= args.top, order + 2 * last < args.top],
        }
    }

    /// Between one of its series and that one's terms.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn scalar<Q: Simd<Scalar = f64>, const ODD: bool, const TRANSPOSED: bool>(&self, index: usize) {
        let mut running = Running::<Q, ODD>::new();
        macro_rules! step {
            ($row:expr, $present:expr) => {{
                let (series, terms) =
                    (self.series[index].wrapping_add(4 * $row), self.terms[index].add(4 * $row));
                let (scale, factors) = (Q::load(self.scales[index].add(4 * $row)), self.factors.add($row));
                prefetch_near(series.wrapping_byte_add(AHEAD));
                if TRANSPOSED {
                    store(running.up(load(terms, WHOLE, false), factors).mul(scale), series, $present);
                } else {
                    store(
                        running.down(load::<Q, T>(series, $present, false).mul(scale), factors),
                        terms,
                        WHOLE,
                    );
                }
            }};
        }
        if !TRANSPOSED {
            step!(self.last, self.present);
        }
        for index in 0..self.last {
            step!(if TRANSPOSED { index } else { self.last - 1 - index }, WHOLE);
        }
        if TRANSPOSED {
            step!(self.last, self.present);
        }
    }

    /// Between the two series of a wind and the terms of its Q and U. The series lack a degree of row 0 for each sweep.
    /// With `REAL` their imaginary parts count as zero.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn wind<
        Q: Simd<Scalar = f64>,
        const ODD: bool,
        const SWEEPS: usize,
        const REAL: bool,
        const TRANSPOSED: bool,
    >(
        &self,
    ) {
        let mut state = ([Running::<Q, ODD>::new(); 2], [Q::zero(); SWEEPS]);
        let bottom = [false, SWEEPS == 1 && (self.last > 0 || self.present[1])];
        let ends = [(self.last, self.present), (0, bottom)];
        let [first, last] = if TRANSPOSED { [ends[1], ends[0]] } else { ends };
        if TRANSPOSED || self.last > 0 {
            self.wind_row::<Q, ODD, SWEEPS, REAL, TRANSPOSED>(first, &mut state);
        }
        for index in 1..self.last {
            let row = if TRANSPOSED { index } else { self.last - index };
            self.wind_row::<Q, ODD, SWEEPS, REAL, TRANSPOSED>((row, WHOLE), &mut state);
        }
        if !TRANSPOSED || self.last > 0 {
            self.wind_row::<Q, ODD, SWEEPS, REAL, TRANSPOSED>(last, &mut state);
        }
    }

    /// The lower degree of a row is (E, iB) and the upper one is (iB, E), each with its factor. That is (D, S) and (S, D)
    /// for one sweep, and the reverse for two. The sweeps make them (Q, iU) and (iU, Q).
    #[cfg_attr(optimised, inline(always))]
    unsafe fn wind_row<
        Q: Simd<Scalar = f64>,
        const ODD: bool,
        const SWEEPS: usize,
        const REAL: bool,
        const TRANSPOSED: bool,
    >(
        &self,
        (row, present): (usize, [bool; 2]),
        (running, carries): &mut ([Running<Q, ODD>; 2], [Q; SWEEPS]),
    ) {
        let (at, factors) = (4 * row, self.factors.add(row));
        let scales = [Q::load(self.scales[0].add(at)), Q::load(self.scales[1].add(at))];
        let series = [self.series[0].wrapping_add(at), self.series[1].wrapping_add(at)];
        prefetch_near(series[0].wrapping_byte_add(AHEAD));
        prefetch_near(series[1].wrapping_byte_add(AHEAD));
        let conjugate = Q::load([1.0, -1.0, 1.0, -1.0].as_ptr());
        let (first, second) = if TRANSPOSED {
            let q = running[0].up(load(self.terms[0].add(at), WHOLE, false), factors);
            (q, running[1].up(load(self.terms[1].add(at), WHOLE, false), factors).mul(conjugate))
        } else {
            let (e, b) = (load::<Q, T>(series[0], present, REAL), load::<Q, T>(series[1], present, REAL));
            (e.mul(scales[0]), b.mul(scales[1]))
        };
        let mut degrees = halves_exchanged([first, second.permute(second, |i| 3 - i)]);
        for step in 0..2 * SWEEPS {
            let step = if TRANSPOSED { step } else { 2 * SWEEPS - 1 - step };
            let (sweep, carry, index) = (&*self.sweeps[step / 2].add(row), &mut carries[step / 2], step % 2);
            let (s, c, input) = (Q::splat(sweep[2 * index]), Q::splat(sweep[2 * index + 1]), degrees[index]);
            (degrees[index], *carry) = (c.mul_sub(*carry, s.mul(input)), s.mul_add(*carry, c.mul(input)));
        }
        let [first, second] = halves_exchanged(degrees);
        let second = second.permute(second, |i| 3 - i);
        if TRANSPOSED {
            store(first.mul(scales[0]), series[0], present);
            store(second.mul(scales[1]), series[1], present);
        } else {
            store(running[0].down(first, factors), self.terms[0].add(at), WHOLE);
            store(running[1].down(second.mul(conjugate), factors), self.terms[1].add(at), WHOLE);
        }
    }
}

/// Two vectors with their upper halves exchanged.
#[cfg_attr(optimised, inline(always))]
unsafe fn halves_exchanged<Q: Simd>([a, b]: [Q; 2]) -> [Q; 2] {
    let index = |i: usize| i + i / 2 * 4;
    [a.permute(b, index), b.permute(a, index)]
}

/// Zeroes the imaginary parts of some complex numbers.
#[cfg_attr(optimised, inline(always))]
unsafe fn make_real<T: Scalar>(values: *mut T, count: usize) {
    for i in 0..count {
        *values.add(2 * i + 1) = T::zero();
    }
}

/// From scalar series to their terms, or the transpose. The imaginary parts of wave 0 count as zero.
///
/// # Safety
/// The processor must have the instruction set of `Q`, which has four lanes. The first of the series, of the scales and
/// of the terms must be valid as [`RunningSums`] says, and the factors must have the couples of the orders.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn scalar<Q: Simd<Scalar = f64>, T: Scalar, const TRANSPOSED: bool>(
    args: &RunningSums<T>,
) {
    each_wave::<Q, T, 1, TRANSPOSED>(args)
}

/// The same for the two series of a wind.
///
/// # Safety
/// As for [`scalar`], with both of each.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn winds<Q: Simd<Scalar = f64>, T: Scalar, const TRANSPOSED: bool>(
    args: &RunningSums<T>,
) {
    each_wave::<Q, T, 2, TRANSPOSED>(args)
}

#[cfg_attr(optimised, inline(always))]
unsafe fn each_wave<Q: Simd<Scalar = f64>, T: Scalar, const SERIES: usize, const TRANSPOSED: bool>(
    args: &RunningSums<T>,
) {
    let (lmax, mut series, mut terms) = (args.factors.lmax, args.series, args.terms);
    for wave in args.waves.clone() {
        let m = wave * args.factors.order_step;
        let order = scalar_order(m, args.spin);
        let first = if SERIES == 2 { m } else { order };
        let this = Order::new(args, order, (first, SERIES == 2 && args.spin == 2 && m == 0), series, terms);
        match (if SERIES == 2 { args.spin } else { 0 }, m, order % 2 == 1) {
            (0, _, false) => this.scalar::<Q, false, TRANSPOSED>(0),
            // Order 0 of spin 1 is two scalar series of order 1.
            (0, _, true) | (1, 0, _) => {
                for index in 0..SERIES {
                    this.scalar::<Q, true, TRANSPOSED>(index)
                }
            }
            (1, _, false) => this.wind::<Q, false, 1, false, TRANSPOSED>(),
            // Order 1 of spin 2 has the functions of order 2 of spin 1.
            (1, _, true) | (_, 1, _) => this.wind::<Q, true, 1, false, TRANSPOSED>(),
            (_, 0, _) => this.wind::<Q, false, 2, true, TRANSPOSED>(),
            (_, _, false) => this.wind::<Q, false, 2, false, TRANSPOSED>(),
            (_, _, true) => this.wind::<Q, true, 2, false, TRANSPOSED>(),
        }
        let len = 2 * (lmax + 1 - first);
        for index in 0..SERIES {
            if TRANSPOSED && args.top < lmax {
                let kept = 2 * (args.top + 1 - first);
                series[index].add(kept).write_bytes(0, len - kept);
            }
            if TRANSPOSED && SERIES == 2 && m < args.spin {
                series[index].write_bytes(0, 2 * (args.spin - m));
            }
            if TRANSPOSED && wave == 0 {
                make_real(series[index], len / 2);
            } else if wave == 0 {
                make_real(terms[index], 2 * (this.last + 1));
            }
            series[index] = series[index].add(len);
            terms[index] = terms[index].add(4 * (rows(m, lmax) + args.spare_rows));
        }
    }
}
