//! The sum of a series at each point, and its transpose, the sum of each harmonic over the points.

use super::radial::{PointLanes, times};
use super::walk::{OrderWalk, Visitor, Walk};
use super::{MOST_LANES, PointHarmonics, gather, scatter};
use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

/// The degrees whose loops are unrolled.
const HEAD: usize = 1;

#[cfg_attr(optimised, inline(always))]
fn index<const SINE: bool>(l: usize, m: usize) -> usize {
    let zonal = l.wrapping_mul(l.wrapping_add(1));
    if SINE { zonal.wrapping_sub(m) } else { zonal.wrapping_add(m) }
}

struct SeriesSum<D> {
    coefficients: *const f64,
    value: D,
    gradient: [D; 3],
}

impl<D: Simd<Scalar = f64>> Visitor<D> for SeriesSum<D> {
    const GRADIENTS: bool = true;

    #[cfg_attr(optimised, inline(always))]
    unsafe fn visit<const SINE: bool>(&mut self, l: usize, m: usize, value: D, gradient: [D; 3]) {
        let coefficient = D::splat(*self.coefficients.add(index::<SINE>(l, m)));
        self.value = coefficient.mul_add(value, self.value);
        for axis in 0..3 {
            self.gradient[axis] = coefficient.mul_add(gradient[axis], self.gradient[axis]);
        }
    }
}

/// The series alone. F(l,m) / F(m,m) is real, so one recurrence serves both cosines and sines.
#[cfg_attr(optimised, inline(always))]
unsafe fn sum_by_orders<D: Simd<Scalar = f64>>(
    mut walk: OrderWalk<D>,
    lmax: usize,
    coefficients: *const f64,
) -> D {
    let mut sum = D::zero();
    for m in 0..lmax + 1 {
        let [cosine, sine] = walk.begin(m);
        let (east, west) = (coefficients.add(m), coefficients.wrapping_sub(m));
        let (mut cosines, mut sines) = (D::zero(), D::zero());
        walk.degrees(
            m,
            [D::splat(1.0)],
            #[inline(always)]
            |zonal, [ratio]| {
                cosines = D::splat(*east.add(zonal)).mul_add(ratio, cosines);
                sines = D::splat(*west.wrapping_add(zonal)).mul_add(ratio, sines);
            },
        );
        sum = sum.add(cosines.mul_add(cosine, sines.mul(sine)));
    }
    sum
}

/// The series at each point. It needs no rows.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn series<D: Simd<Scalar = f64>, T: Scalar>(
    task: &PointHarmonics<T>,
    coefficients: &[f64],
    values: &mut [T],
) {
    let (lmax, steps) = (task.lmax, task.checked_steps());
    assert!(coefficients.len() == task.count() && values.len() == task.points.len());
    for (points, values) in task.points.chunks(D::LANES).zip(values.chunks_mut(D::LANES)) {
        let at = PointLanes::<D>::new(task.radial, points.as_ptr(), points.len()).at;
        let sum = sum_by_orders(OrderWalk::new(lmax, steps, at), lmax, coefficients.as_ptr());
        scatter(sum, values.len(), values.as_mut_ptr(), 1);
    }
}

/// The series and its gradient at each point.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn series_with_gradients<D: Simd<Scalar = f64>, T: Scalar>(
    task: &mut PointHarmonics<T>,
    coefficients: &[f64],
    values: &mut [T],
    gradients: &mut [[T; 3]],
) {
    let (rows, steps, npoints) = (task.checked_rows(), task.checked_steps(), task.points.len());
    assert!(coefficients.len() == task.count() && values.len() == npoints && gradients.len() == npoints);
    for first in (0..npoints).step_by(D::LANES) {
        let lanes = D::LANES.min(npoints - first);
        let points = PointLanes::<D>::new(task.radial, task.points.as_ptr().add(first), lanes);
        let mut sum =
            SeriesSum { coefficients: coefficients.as_ptr(), value: D::zero(), gradient: [D::zero(); 3] };
        Walk::<D, HEAD>::new(task.lmax, steps, rows, points.unscaled()).all(&mut sum);
        scatter(sum.value, lanes, values.as_mut_ptr().add(first), 1);
        let gradient = points.gradient(sum.value, sum.gradient);
        for axis in 0..3 {
            scatter(gradient[axis], lanes, gradients.as_mut_ptr().add(first).cast::<T>().add(axis), 3);
        }
    }
}

struct MomentSums<D, const DIPOLES: bool> {
    /// A vector for each harmonic.
    sums: *mut D,
    charge: D,
    dipole: [D; 3],
}

impl<D: Simd<Scalar = f64>, const DIPOLES: bool> Visitor<D> for MomentSums<D, DIPOLES> {
    const GRADIENTS: bool = DIPOLES;

    #[cfg_attr(optimised, inline(always))]
    unsafe fn visit<const SINE: bool>(&mut self, l: usize, m: usize, value: D, gradient: [D; 3]) {
        let place = self.sums.add(index::<SINE>(l, m));
        let mut sum = self.charge.mul_add(value, *place);
        if DIPOLES {
            for axis in 0..3 {
                sum = self.dipole[axis].mul_add(gradient[axis], sum);
            }
        }
        *place = sum;
    }
}

/// Σ charge · f over the points for each harmonic f, plus Σ dipole · ∇f unless `dipoles` is empty. They become the
/// first doubles of `sums`, which starts on a cache line and has [`sums_len`].
#[cfg_attr(optimised, inline(always))]
pub unsafe fn moments<D: Simd<Scalar = f64>, T: Scalar>(
    task: &mut PointHarmonics<T>,
    charges: &[T],
    dipoles: &[[T; 3]],
    sums: &mut [f64],
) {
    if dipoles.is_empty() {
        sum_moments::<D, T, false>(task, charges, dipoles, sums);
    } else {
        sum_moments::<D, T, true>(task, charges, dipoles, sums);
    }
}

/// The doubles that [`moments`] needs for `count` harmonics.
pub fn sums_len(count: usize) -> usize {
    count.next_multiple_of(4) * MOST_LANES
}

#[cfg_attr(optimised, inline(always))]
unsafe fn sum_moments<D: Simd<Scalar = f64>, T: Scalar, const DIPOLES: bool>(
    task: &mut PointHarmonics<T>,
    charges: &[T],
    dipoles: &[[T; 3]],
    sums: &mut [f64],
) {
    let (rows, count, npoints) = (task.checked_rows::<D>(), task.count(), task.points.len());
    assert!(charges.len() == npoints && (!DIPOLES || dipoles.len() == npoints));
    // The lanes are added four harmonics at a time.
    let padded = count.next_multiple_of(4);
    sums[..padded * D::LANES].fill(0.0);
    let (moments, sums) = (sums.as_mut_ptr(), sums.as_mut_ptr().cast::<D>());
    assert!(sums.is_aligned());
    for first in (0..npoints).step_by(D::LANES) {
        let lanes = D::LANES.min(npoints - first);
        let points = PointLanes::<D>::new(task.radial, task.points.as_ptr().add(first), lanes);
        let present = D::splat(1.0).select(D::lanes(0, lanes), D::zero());
        let [charge] = gather::<D, T, 1>(charges.as_ptr().add(first).cast(), lanes);
        let (mut charge, mut dipole) = (charge.mul(present), [D::zero(); 3]);
        if DIPOLES {
            (charge, dipole) =
                points.weights(charge, times(gather(dipoles.as_ptr().add(first), lanes), present));
        }
        let mut visitor = MomentSums::<D, DIPOLES> { sums, charge, dipole };
        Walk::<D, HEAD>::new(task.lmax, task.checked_steps(), rows, points.unscaled()).all(&mut visitor);
    }
    for first in (0..padded).step_by(4) {
        *moments.add(first).cast::<[f64; 4]>() = D::sums(*sums.add(first).cast::<[D; 4]>());
    }
}
