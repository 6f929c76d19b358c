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
//! A wind of order m ≥ 1 first takes the sweep of [`crate::kernel::winds`] to order m − 1, in the same loop. A vector holds
//! both carries, and they change places at each degree, so that the inputs need not.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

/// The numbers of one row: for the sine and then for the cosine, for the even part and then for the odd one,
/// the factor of the row's own input and that of the result of the row above.
type RowFactors = [f64; 8];

/// The factors of a row of the couple with this even order.
fn row_factors(order: usize, row: usize) -> RowFactors {
    let (m, l) = (order as f64, (order + 2 * row) as f64);
    // Each square is a ratio of integers that doubles hold exactly, so a factor is rounded only twice.
    let e = |l: f64| [l * l - m * m, 4.0 * l * l - 1.0];
    let a = |l: f64| [(l + m + 1.0) * (l + m + 2.0), (2.0 * l + 1.0) * (2.0 * l + 3.0)];
    let b = |l: f64| [(l - m) * (l - m - 1.0), 4.0 * l * l - 1.0];
    let over = |above: [f64; 2], below: [f64; 2]| (above[0] * below[1] / (above[1] * below[0])).sqrt();
    let one = [1.0; 2];
    [
        over(one, a(l)),
        over(b(l + 2.0), a(l)),
        over(one, a(l + 1.0)),
        over(b(l + 3.0), a(l + 1.0)),
        1.0,
        0.0,
        over(one, e(l + 1.0)),
        -over(e(l + 2.0), e(l + 1.0)),
    ]
}

/// s and c of the sweep to order `order`, at the lower and the upper degree of a row.
fn sweep_factors(order: usize, row: usize) -> [f64; 4] {
    let at = |l: usize| {
        let below = ((l + 1) * (l + order + 1)) as f64;
        [(l - order) * l, (order + 1) * (2 * l + 1)].map(|above| (above as f64 / below).sqrt())
    };
    let ([a, b], [c, d]) = (at(order + 2 * row), at(order + 2 * row + 1));
    [a, b, c, d]
}

/// The rows of the couple with an order, up to a top degree.
pub fn rows(order: usize, top: usize) -> usize {
    top / 2 + 1 - order / 2
}

/// The factors of all rows.
pub struct SeriesFactors {
    lmax: usize,
    order_step: usize,
    /// The rows before each couple, and before the end.
    starts: Vec<usize>,
    rows: Vec<RowFactors>,
    /// For the first and then the second order of each couple.
    sweeps: Vec<[f64; 4]>,
}

impl SeriesFactors {
    pub const BYTES_PER_ROW: usize = size_of::<RowFactors>() + 2 * size_of::<[f64; 4]>();

    pub fn new(lmax: usize, order_step: usize, couples: usize) -> Result<Self> {
        let starts =
            memory::collect((0..couples + 1).map(|couple| couple * (2 * rows(0, lmax) + 1 - couple) / 2))?;
        let (mut all, mut sweeps) =
            (memory::with_capacity(starts[couples] + 1)?, memory::with_capacity(2 * starts[couples])?);
        for order in 0..2 * couples {
            sweeps.extend((0..rows(order, lmax)).map(|row| sweep_factors(order, row)));
            if order % 2 == 0 {
                all.extend((0..rows(order, lmax)).map(|row| row_factors(order, row)));
            }
        }
        // A row's last factor is loaded together with the scalar after it.
        all.push([0.0; 8]);
        Ok(Self { lmax, order_step, starts, rows: all, sweeps })
    }
}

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

/// Loads the degrees of a row that are `present`; the others are zero.
#[cfg_attr(optimised, inline(always))]
unsafe fn load<Q: Simd<Scalar = f64>, T: Scalar>(row: *const T, present: [bool; 2]) -> Q {
    let mut wide = [0.0; 4];
    for i in 0..4 {
        if present[i / 2] {
            wide[i] = (*row.wrapping_add(i)).widen();
        }
    }
    Q::load(wide.as_ptr())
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
    sweeps: *const [f64; 4],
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
        first: usize,
        series: [*mut T; 2],
        terms: [*mut T; 2],
    ) -> Self {
        let (factors, last) = (args.factors, rows(order, args.top) - 1);
        let start = factors.starts[order / 2];
        let moved = |series: *mut T| series.wrapping_add(2 * order).wrapping_sub(2 * first);
        Self {
            factors: factors.rows.as_ptr().add(start),
            sweeps: factors.sweeps.as_ptr().add(2 * start + order % 2 * rows(order, factors.lmax)),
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
                if TRANSPOSED {
                    store(running.up(load(terms, WHOLE), factors).mul(scale), series, $present);
                } else {
                    store(running.down(load::<Q, T>(series, $present).mul(scale), factors), terms, WHOLE);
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

    /// Between the two series of a wind, which lack the lower degree of row 0, and the terms of its Q and U.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn wind<Q: Simd<Scalar = f64>, const ODD: bool, const TRANSPOSED: bool>(&self) {
        let mut state = ([Running::<Q, ODD>::new(); 2], Q::zero());
        let (top, bottom) = ([self.present[0] && self.last > 0, self.present[1]], [false, true]);
        if !TRANSPOSED || self.last > 0 {
            self.wind_row::<Q, ODD, TRANSPOSED>(
                if TRANSPOSED { 0 } else { self.last },
                if TRANSPOSED { bottom } else { top },
                &mut state,
            );
        }
        for index in 1..self.last {
            self.wind_row::<Q, ODD, TRANSPOSED>(
                if TRANSPOSED { index } else { self.last - index },
                WHOLE,
                &mut state,
            );
        }
        if TRANSPOSED || self.last > 0 {
            self.wind_row::<Q, ODD, TRANSPOSED>(
                if TRANSPOSED { self.last } else { 0 },
                if TRANSPOSED { top } else { bottom },
                &mut state,
            );
        }
    }

    /// With l the lower degree of the row, `lower` is (D, S) at l and `upper` is (S, D) at l + 1. The sweep makes them
    /// (Q, iU) and (iU, Q).
    #[cfg_attr(optimised, inline(always))]
    unsafe fn wind_row<Q: Simd<Scalar = f64>, const ODD: bool, const TRANSPOSED: bool>(
        &self,
        row: usize,
        present: [bool; 2],
        (running, carry): &mut ([Running<Q, ODD>; 2], Q),
    ) {
        let (at, factors, sweep) = (4 * row, self.factors.add(row), *self.sweeps.add(row));
        let scales = [Q::load(self.scales[0].add(at)), Q::load(self.scales[1].add(at))];
        let series = [self.series[0].wrapping_add(at), self.series[1].wrapping_add(at)];
        let conjugate = Q::load([1.0, -1.0, 1.0, -1.0].as_ptr());
        let (first, second) = if TRANSPOSED {
            let q = running[0].up(load(self.terms[0].add(at), WHOLE), factors);
            (q, running[1].up(load(self.terms[1].add(at), WHOLE), factors).mul(conjugate))
        } else {
            (load::<Q, T>(series[0], present).mul(scales[0]), load::<Q, T>(series[1], present).mul(scales[1]))
        };
        let mut degrees = halves_exchanged([first, second.permute(second, |i| 3 - i)]);
        for step in 0..2 {
            let index = if TRANSPOSED { step } else { 1 - step };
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
        let this = Order::new(args, order, first, series, terms);
        match (SERIES == 2 && m > 0, order % 2 == 1) {
            (true, false) => this.wind::<Q, false, TRANSPOSED>(),
            (true, true) => this.wind::<Q, true, TRANSPOSED>(),
            // Order 0 of a wind is two scalar series of order 1.
            (false, true) => {
                for index in 0..SERIES {
                    this.scalar::<Q, true, TRANSPOSED>(index)
                }
            }
            (false, false) => this.scalar::<Q, false, TRANSPOSED>(0),
        }
        let len = 2 * (lmax + 1 - first);
        for index in 0..SERIES {
            if TRANSPOSED && args.top < lmax {
                let kept = 2 * (args.top + 1 - first);
                series[index].add(kept).write_bytes(0, len - kept);
            }
            if TRANSPOSED && wave == 0 {
                series[index].write_bytes(0, 2 * order.saturating_sub(first));
                make_real(series[index], len / 2);
            } else if wave == 0 {
                make_real(terms[index], 2 * (this.last + 1));
            }
            series[index] = series[index].add(len);
            terms[index] = terms[index].add(4 * (rows(m, lmax) + args.spare_rows));
        }
    }
}
