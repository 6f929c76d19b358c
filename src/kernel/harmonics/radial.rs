//! The three radial kinds, each as a multiple of the regular solid harmonic R at another point u.
//!
//! | Kind | f | u | ∇f |
//! |---|---|---|---|
//! | Regular | R(u) | x | G |
//! | None | R(u) | x / r | G / r − l f x / r² |
//! | Irregular | R(u) / r | x / r² | G / r² − (2l + 1) f x / r² |
//!
//! G is the gradient of R at u, times the factor that f has. By Euler's theorem l f = u · G, so the second terms can be
//! applied after a sum over the degrees, or before one over the points.

use super::walk::{Arguments, dot};
use super::{MOST_LANES, gather};
use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;
use crate::kernel::wide::power_of_two;
use crate::options::Radial;

/// A distance whose square is further than this from 1 is scaled first.
const SAFE_SQUARE: f64 = power_of_two(900);
const RESCALE: f64 = power_of_two(600);

/// One vector of points, for which ∇f = `gradient_factor` · G − (`per_degree` · l + `constant`) f · `outward`.
#[derive(Clone, Copy)]
pub(super) struct PointLanes<D> {
    pub at: Arguments<D>,
    /// x / r².
    pub outward: [D; 3],
    pub per_degree: f64,
    pub constant: f64,
}

impl<D: Simd<Scalar = f64>> PointLanes<D> {
    /// The first `count` points, of which there must be at least one. Spare lanes repeat the last.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn new<T: Scalar>(radial: Radial, points: *const [T; 3], count: usize) -> Self {
        let (mut xyz, one) = (gather::<D, T, 3>(points, count), D::splat(1.0));
        if radial == Radial::Regular {
            let at = Arguments { xyz, factor: one, gradient_factor: one };
            return Self { at, outward: [D::zero(); 3], per_degree: 0.0, constant: 0.0 };
        }
        let (mut square, mut scale) = (dot(xyz, xyz), one);
        let (far, near) =
            (square.exceeds(D::splat(SAFE_SQUARE)), D::splat(1.0 / SAFE_SQUARE).exceeds(square));
        if D::any(far) || D::any(near) {
            scale = D::splat(RESCALE).select(near, D::splat(1.0 / RESCALE).select(far, one));
            xyz = times(xyz, scale);
            square = dot(xyz, xyz);
        }
        let mut lanes = [0.0; MOST_LANES];
        square.store(lanes.as_mut_ptr());
        for lane in 0..D::LANES {
            lanes[lane] = 1.0 / lanes[lane].sqrt();
        }
        let inverse = D::load(lanes.as_ptr());
        let (unit, inverse) = (times(xyz, inverse), inverse.mul(scale));
        let outward = times(unit, inverse);
        if radial == Radial::None {
            let at = Arguments { xyz: unit, factor: one, gradient_factor: inverse };
            return Self { at, outward, per_degree: 1.0, constant: 0.0 };
        }
        let at = Arguments { xyz: outward, factor: inverse, gradient_factor: inverse.mul(inverse) };
        Self { at, outward, per_degree: 2.0, constant: 1.0 }
    }

    /// The arguments for a walk that gives G itself.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn unscaled(self) -> Arguments<D> {
        Arguments { gradient_factor: D::splat(1.0), ..self.at }
    }

    /// The gradient of a series, from its sums of f and of G.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn gradient(self, value: D, sums: [D; 3]) -> [D; 3] {
        let euler = dot(times(self.at.xyz, D::splat(self.per_degree)), sums);
        let radial = value.mul_add(D::splat(self.constant), euler);
        less(times(sums, self.at.gradient_factor), radial, self.outward)
    }

    /// The transpose of that: the weights of f and of G, for those of the series and of its gradient.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn weights(self, charge: D, dipole: [D; 3]) -> (D, [D; 3]) {
        let radial = dot(dipole, self.outward);
        let scaled = times(dipole, self.at.gradient_factor);
        (
            radial.neg_mul_add(D::splat(self.constant), charge),
            less(scaled, radial.mul(D::splat(self.per_degree)), self.at.xyz),
        )
    }
}

#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn times<D: Simd>([x, y, z]: [D; 3], factor: D) -> [D; 3] {
    [x.mul(factor), y.mul(factor), z.mul(factor)]
}

/// a − `factor` · b.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn less<D: Simd>(a: [D; 3], factor: D, b: [D; 3]) -> [D; 3] {
    [factor.neg_mul_add(b[0], a[0]), factor.neg_mul_add(b[1], a[1]), factor.neg_mul_add(b[2], a[2])]
}
