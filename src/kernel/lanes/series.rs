//! The series of an even order m and of the next, as four complex series in the functions P(m + 2j, m) alone.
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
//! The **terms** of a couple have a half for each order. Row j of a half is four scalars: the complex
//! coefficient of P(m + 2j, m) in the even part, and that in the odd part.

use super::LaneKernels;
use crate::base::real::Scalar;
use crate::kernel::isa::hints::prefetch_near;
use crate::kernel::isa::simd::Simd;

/// The numbers of one row: for the sine and then for the cosine, for the even part and then for the odd one,
/// the factor of the row's own input and that of the result of the row above.
pub type RowFactors = [f64; 8];

/// The factors of a row of the couple with this even order.
pub fn row_factors(order: usize, row: usize) -> RowFactors {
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

/// The scalars in the terms of a couple with so many rows. Each half has room for the vector that overruns
/// it.
pub const fn terms_len(rows: usize) -> usize {
    2 * 4 * (rows + 3).next_multiple_of(4)
}

/// What takes the series of a couple to its terms.
pub struct CoupleFactors<'a> {
    pub rows: &'a [RowFactors],
    /// A factor for each degree from the even order to the top one.
    pub degrees: &'a [f64],
    /// A factor for each of the two orders.
    pub orders: [f64; 2],
}

impl CoupleFactors<'_> {
    #[inline]
    fn check(&self, series_lens: [Option<usize>; 2], terms: usize) {
        let (rows, degrees) = (self.rows.len(), self.degrees.len());
        assert!(rows > 0 && rows == degrees.div_ceil(2) && terms == terms_len(rows));
        assert!((0..2).all(|half| series_lens[half].is_none_or(|len| len == 2 * (degrees - half))));
    }
}

impl<T> LaneKernels<T> {
    /// Writes the half of the terms for each series that is given. A series has a complex number for each
    /// degree from its order on.
    pub fn solve(&self, factors: &CoupleFactors, series: [Option<&[T]>; 2], terms: &mut [T]) {
        factors.check(series.map(|series| series.map(<[T]>::len)), terms.len());
        // SAFETY: the lengths were checked, and the processor can run the kernel.
        unsafe { (self.solve)(factors, series, terms) }
    }

    /// The transpose of [`Self::solve`].
    pub fn solve_transposed(&self, factors: &CoupleFactors, terms: &[T], series: [Option<&mut [T]>; 2]) {
        factors.check(series.each_ref().map(|series| series.as_deref().map(<[T]>::len)), terms.len());
        // SAFETY: as above.
        unsafe { (self.solve_transposed)(factors, terms, series) }
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn load<Q: Simd<Scalar = f64>, T: Scalar>(from: *const T) -> Q {
    let [a, b, c, d] = from.cast::<[T; 4]>().read();
    Q::load([a.widen(), b.widen(), c.widen(), d.widen()].as_ptr())
}

#[cfg_attr(optimised, inline(always))]
unsafe fn narrowed<Q: Simd<Scalar = f64>, T: Scalar>(quad: Q) -> [T; 4] {
    let mut wide = [0.0; 4];
    quad.store(wide.as_mut_ptr());
    [T::narrow(wide[0]), T::narrow(wide[1]), T::narrow(wide[2]), T::narrow(wide[3])]
}

/// The factors of one relation, each for a real and an imaginary part.
#[derive(Clone, Copy)]
struct Relation<Q> {
    own: Q,
    above: Q,
}

/// The sine's relation and the cosine's.
#[cfg_attr(optimised, inline(always))]
unsafe fn relations<Q: Simd<Scalar = f64>>(couple: &CoupleFactors, row: usize) -> [Relation<Q>; 2] {
    let factors = couple.rows.as_ptr().add(row).cast::<f64>();
    let (sine, cosine) = (Q::load(factors), Q::load(factors.add(4)));
    [
        Relation { own: sine.permute(sine, |i| i & 2), above: sine.permute(sine, |i| i | 1) },
        Relation { own: cosine.permute(cosine, |i| i & 2), above: cosine.permute(cosine, |i| i | 1) },
    ]
}

/// The factors of the two degrees in a row of a half, both of which must exist.
#[cfg_attr(optimised, inline(always))]
unsafe fn scale<Q: Simd<Scalar = f64>>(couple: &CoupleFactors, half: usize, row: usize) -> Q {
    let [even, odd] = couple.degrees.as_ptr().add(2 * row + half).cast::<[f64; 2]>().read();
    Q::load([even, even, odd, odd].as_ptr()).mul(Q::splat(couple.orders[half]))
}

/// The top row of a series times its factors, with zeros for the degrees that it lacks.
#[cfg_attr(optimised, inline(always))]
unsafe fn top_row<Q: Simd<Scalar = f64>, T: Scalar>(couple: &CoupleFactors, half: usize, series: &[T]) -> Q {
    let top = couple.rows.len() - 1;
    match series[4 * top..] {
        [] => Q::zero(),
        [re, im] => {
            let factor = couple.degrees[2 * top + half] * couple.orders[half];
            Q::load([re.widen() * factor, im.widen() * factor, 0.0, 0.0].as_ptr())
        }
        _ => load::<Q, T>(series.as_ptr().add(4 * top)).mul(scale(couple, half, top)),
    }
}

/// See [`LaneKernels::solve`], which checks the lengths. `Q` has four lanes.
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through `LaneKernels::solve` or
/// its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn solve<Q: Simd<Scalar = f64>, T: Scalar>(
    couple: &CoupleFactors,
    [first, second]: [Option<&[T]>; 2],
    terms: &mut [T],
) {
    let (top, half_rows, terms) =
        (couple.rows.len() - 1, terms.len() / 8, terms.as_mut_ptr().cast::<[T; 4]>());
    let [sine, cosine] = relations::<Q>(couple, top);
    let (mut first_terms, mut lowered, mut second_terms) = (Q::zero(), Q::zero(), Q::zero());
    if let Some(series) = first {
        first_terms = top_row::<Q, T>(couple, 0, series).mul(cosine.own);
        terms.add(top).write(narrowed(first_terms));
    }
    if let Some(series) = second {
        lowered = top_row::<Q, T>(couple, 1, series).mul(sine.own);
        second_terms = lowered.mul(cosine.own);
        terms.add(half_rows + top).write(narrowed(second_terms));
    }
    let Some(next) = second.or(first).map(|series| series.as_ptr_range().end) else { return };
    for row in (0..top).rev() {
        // The processor does not foresee the next couple, since these rows go down.
        prefetch_near(next.wrapping_add(8 * (top - row)));
        prefetch_near(couple.rows.as_ptr().wrapping_add(2 * top - row));
        let [sine, cosine] = relations::<Q>(couple, row);
        if let Some(series) = first {
            let input = load::<Q, T>(series.as_ptr().add(4 * row)).mul(scale(couple, 0, row));
            first_terms = cosine.above.mul_add(first_terms, input.mul(cosine.own));
            terms.add(row).write(narrowed(first_terms));
        }
        if let Some(series) = second {
            let input = load::<Q, T>(series.as_ptr().add(4 * row)).mul(scale(couple, 1, row));
            lowered = sine.above.mul_add(lowered, input.mul(sine.own));
            second_terms = cosine.above.mul_add(second_terms, lowered.mul(cosine.own));
            terms.add(half_rows + row).write(narrowed(second_terms));
        }
    }
}

/// Stores a row times its factors. A row that is not known to be `whole` may end early, or lie beyond the
/// series.
#[cfg_attr(optimised, inline(always))]
unsafe fn put_row<Q: Simd<Scalar = f64>, T: Scalar>(
    couple: &CoupleFactors,
    half: usize,
    row: usize,
    values: Q,
    series: &mut [T],
    whole: bool,
) {
    if whole {
        let values = narrowed(values.mul(scale(couple, half, row)));
        return series.as_mut_ptr().add(4 * row).cast::<[T; 4]>().write(values);
    }
    let mut parts = [0.0; 4];
    values.store(parts.as_mut_ptr());
    for (i, scalar) in series[4 * row..].iter_mut().enumerate() {
        *scalar = T::narrow(parts[i] * (couple.degrees[2 * row + half + i / 2] * couple.orders[half]));
    }
}

/// See [`LaneKernels::solve_transposed`], which checks the lengths. `Q` has four lanes.
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through
/// `LaneKernels::solve_transposed` or its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn solve_transposed<Q: Simd<Scalar = f64>, T: Scalar>(
    couple: &CoupleFactors,
    terms: &[T],
    [mut first, mut second]: [Option<&mut [T]>; 2],
) {
    let (top, half_len, terms) = (couple.rows.len() - 1, terms.len() / 2, terms.as_ptr());
    let (mut first_sums, mut second_sums, mut raised) = (Q::zero(), Q::zero(), Q::zero());
    let mut below = [Relation { own: Q::zero(), above: Q::zero() }; 2];
    macro_rules! step {
        ($row:expr, whole: $whole:literal) => {{
            let [sine, cosine] = relations::<Q>(couple, $row);
            if let Some(series) = &mut first {
                first_sums = below[1].above.mul_add(first_sums, load(terms.add(4 * $row)));
                put_row(couple, 0, $row, first_sums.mul(cosine.own), series, $whole);
            }
            if let Some(series) = &mut second {
                second_sums = below[1].above.mul_add(second_sums, load(terms.add(half_len + 4 * $row)));
                raised = below[0].above.mul_add(raised, second_sums.mul(cosine.own));
                put_row(couple, 1, $row, raised.mul(sine.own), series, $whole);
            }
            [sine, cosine]
        }};
    }
    for row in 0..top {
        below = step!(row, whole: true);
    }
    step!(top, whole: false);
}
