//! Series of Wigner's d(l, m, n)(β) in the degree, with the angles β in the vector lanes, in double precision.

use super::isa::simd::Simd;

/// The angles are padded to a multiple of this, which any vector divides.
pub const ANGLES_AT_ONCE: usize = 8;
/// The real series that share one recurrence.
pub const SERIES: usize = 4;

/// One degree of each series.
pub type WignerTerm = [f64; SERIES];
/// Room for a vector of each series.
pub type PartialSums = [f64; SERIES * ANGLES_AT_ONCE];

/// The functions of one m and n, by the recurrence d(l+1) = (a cos β − b) d(l) − c d(l−1).
pub struct WignerRecurrence<'a> {
    /// a, b and c, for each degree from the first on.
    pub steps: &'a [[f64; 3]],
    /// cos β in two parts. Rounding it to one would be the same error in every step.
    pub cosines: [&'a [f64]; 2],
    /// The first degree's d at each angle.
    pub firsts: &'a [f64],
}

/// The functions of two neighbouring degrees, at a vector of angles.
struct Functions<V> {
    cosine: [V; 2],
    current: V,
    before: V,
}

impl<V: Simd<Scalar = f64>> Functions<V> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn first(recurrence: &WignerRecurrence, angle: usize) -> Self {
        let [high, low] = recurrence.cosines;
        Self {
            cosine: [V::load(high[angle..][..V::LANES].as_ptr()), V::load(low[angle..][..V::LANES].as_ptr())],
            current: V::load(recurrence.firsts[angle..][..V::LANES].as_ptr()),
            before: V::zero(),
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn advance(&mut self, &[a, b, c]: &[f64; 3]) {
        let factor = V::splat(a).mul_add(self.cosine[0], V::splat(a).mul_sub(self.cosine[1], V::splat(b)));
        (self.current, self.before) =
            (factor.mul_sub(self.current, V::splat(c).mul(self.before)), self.current);
    }
}

/// Sets `sums` to Σ terms(l) d(l): all the angles of one series after another.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn sum<V: Simd<Scalar = f64>>(
    recurrence: &WignerRecurrence,
    terms: &[WignerTerm],
    sums: &mut [f64],
) {
    let (steps, angles) = (&recurrence.steps[..terms.len()], recurrence.firsts.len());
    for angle in (0..angles).step_by(V::LANES) {
        let (mut functions, mut totals) = (Functions::<V>::first(recurrence, angle), [V::zero(); SERIES]);
        for degree in 0..terms.len() {
            for i in 0..SERIES {
                totals[i] = V::splat(terms[degree][i]).mul_add(functions.current, totals[i]);
            }
            functions.advance(&steps[degree]);
        }
        for i in 0..SERIES {
            totals[i].store(sums[i * angles + angle..][..V::LANES].as_mut_ptr());
        }
    }
}

/// The transpose of [`sum`]. `partial` is scratch, with an entry for each degree.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn project<V: Simd<Scalar = f64>>(
    recurrence: &WignerRecurrence,
    sums: &[f64],
    terms: &mut [WignerTerm],
    partial: &mut [PartialSums],
) {
    let (steps, angles) = (&recurrence.steps[..terms.len()], recurrence.firsts.len());
    let partial = partial[..terms.len()].as_mut_ptr().cast::<f64>();
    let at = |degree: usize, i: usize| partial.add(degree * SERIES * V::LANES + i * V::LANES);
    for angle in (0..angles).step_by(V::LANES) {
        let (mut functions, mut values) = (Functions::<V>::first(recurrence, angle), [V::zero(); SERIES]);
        for i in 0..SERIES {
            values[i] = V::load(sums[i * angles + angle..][..V::LANES].as_ptr());
        }
        for degree in 0..terms.len() {
            for i in 0..SERIES {
                let before = if angle == 0 { V::zero() } else { V::load(at(degree, i)) };
                values[i].mul_add(functions.current, before).store(at(degree, i));
            }
            functions.advance(&steps[degree]);
        }
    }
    for degree in 0..terms.len() {
        let mut vectors = [V::zero(); SERIES];
        for i in 0..SERIES {
            vectors[i] = V::load(at(degree, i));
        }
        terms[degree] = V::sums(vectors);
    }
}
