//! Making one table serve both parities of the degree and two neighbouring orders.
//!
//! With P orthonormal on (−1, 1), and e(l)² = (l² − μ²) / (4l² − 1):
//!
//! ```text
//! cos θ · P(l,μ)   = e(l+1) P(l+1,μ) + e(l) P(l−1,μ)
//! sin θ · P(l,μ+1) = a(l) P(l−1,μ) − b(l) P(l+1,μ)
//! a² = (l+μ+1)(l+μ) / ((2l+1)(2l−1))      b² = (l−μ)(l−μ+1) / ((2l+1)(2l+3))
//! ```
//!
//! So a series of order μ + 1 times sin θ is one of order μ, and a series of the degrees μ + 1, μ + 3, … times cos θ
//! is one of the degrees μ, μ + 2, …. Each product is a bidiagonal matrix on the rows of a panel.

use super::isa::simd::Simd;
use super::panel::{Panel, line};
use super::{Direction, Kernels};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;

/// A row of a bidiagonal matrix.
#[derive(Clone, Copy)]
struct Bidiagonal<T> {
    own: T,
    /// The factor of the row before; 0 in the first.
    previous: T,
}

/// The factors of one row of the panel.
#[derive(Clone, Copy)]
pub struct MergeRow<T> {
    /// Times sin θ, for each parity of the degree.
    sine: [Bidiagonal<T>; 2],
    cosine: Bidiagonal<T>,
}

/// The factors for `rows` rows of the base order μ.
pub fn factors<T: Scalar>(base: usize, rows: usize) -> Result<Vec<MergeRow<T>>> {
    let mu = base as f64;
    let e = |l: f64| ((l - mu) * (l + mu) / (4.0 * l * l - 1.0)).sqrt();
    let a = |l: f64| ((l + mu + 1.0) * (l + mu) / (4.0 * l * l - 1.0)).sqrt();
    let b = |l: f64| ((l - mu) * (l - mu + 1.0) / ((2.0 * l + 1.0) * (2.0 * l + 3.0))).sqrt();
    memory::collect((0..rows).map(|row| {
        let l = mu + 2.0 * row as f64;
        let entries = |own: f64, previous: f64| Bidiagonal {
            own: T::narrow(own),
            previous: if row == 0 { T::zero() } else { T::narrow(previous) },
        };
        MergeRow {
            sine: [entries(a(l + 1.0), -b(l - 1.0)), entries(a(l + 2.0), -b(l))],
            cosine: entries(e(l + 1.0), e(l)),
        }
    }))
}

/// The series of one order that change, each a panel of as many rows as there are factors.
pub struct MergedSeries<'a, 'b, T> {
    /// Only for order μ + 1: the degrees μ + 1, μ + 3, …, times sin θ.
    pub even: Option<&'a mut Panel<'b, T>>,
    /// For order μ the degrees μ + 1, μ + 3, …, times cos θ. For order μ + 1 the degrees μ + 2, μ + 4, …, times both.
    pub odd: &'a mut Panel<'b, T>,
}

impl<T: Scalar> MergedSeries<'_, '_, T> {
    /// Turns each into a series of order μ and the degrees μ, μ + 2, …, in place; or does the transpose. Going
    /// forwards, the rows above a series' top degree must be zero.
    pub fn merge(self, kernels: &Kernels<T>, direction: Direction, factors: &[MergeRow<T>]) {
        for panel in [&*self.odd, self.even.as_deref().unwrap_or(self.odd)] {
            assert!(panel.rows >= factors.len() && panel.width.is_multiple_of(line::<T>()));
            assert!((panel.width, panel.stride) == (self.odd.width, self.odd.stride));
        }
        // SAFETY: the panels were checked, and the processor can run the kernel.
        unsafe { kernels.merge.get(direction)(&self, factors) }
    }
}

/// [`MergedSeries::merge`], on panels that were checked, one vector of columns at a time.
///
/// # Safety
/// The processor must have the instruction set of `V`, and [`MergedSeries::merge`] must have checked the panels
/// against the factors.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn merge<V: Simd, const TRANSPOSED: bool>(
    series: &MergedSeries<V::Scalar>,
    factors: &[MergeRow<V::Scalar>],
) {
    let (even, odd) = (series.even.as_ref().map(|even| even.base), &series.odd);
    for vector in 0..odd.width / V::LANES {
        // What each of the products keeps of the row before.
        let [mut first, mut second, mut third] = [V::zero(); 3];
        for step in 0..factors.len() {
            let row = if TRANSPOSED { factors.len() - 1 - step } else { step };
            let MergeRow { sine, cosine } = factors[row];
            let at = row * odd.stride + vector * V::LANES;
            let odd = odd.base.add(at);
            if let Some(even) = even {
                sine[0].apply::<V, TRANSPOSED>(V::load(even.add(at)), &mut first).store(even.add(at));
                let (inner, outer) = if TRANSPOSED { (cosine, sine[1]) } else { (sine[1], cosine) };
                let halfway = inner.apply::<V, TRANSPOSED>(V::load(odd), &mut second);
                outer.apply::<V, TRANSPOSED>(halfway, &mut third).store(odd);
            } else {
                cosine.apply::<V, TRANSPOSED>(V::load(odd), &mut first).store(odd);
            }
        }
    }
}

impl<T: Scalar> Bidiagonal<T> {
    /// This row of the product, going down the rows; or of the transposed product, going up.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn apply<V: Simd<Scalar = T>, const TRANSPOSED: bool>(self, value: V, kept: &mut V) -> V {
        let (own, previous) = (V::splat(self.own), V::splat(self.previous));
        if TRANSPOSED {
            own.mul_add(value, std::mem::replace(kept, previous.mul(value)))
        } else {
            own.mul_add(value, previous.mul(std::mem::replace(kept, value)))
        }
    }
}
