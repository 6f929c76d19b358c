//! Complex vectors with separate real and imaginary parts.

use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

/// One complex number in each lane.
#[derive(Clone, Copy)]
pub struct ComplexVector<V> {
    pub re: V,
    pub im: V,
}

#[cfg_attr(optimised, inline(always))]
unsafe fn constant<V: Simd>(value: f64) -> V {
    V::splat(V::Scalar::narrow(value))
}

impl<V: Simd> ComplexVector<V> {
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn zero() -> Self {
        Self { re: V::zero(), im: V::zero() }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn load([re, im]: [*mut V::Scalar; 2], at: usize) -> Self {
        Self { re: V::load(re.add(at)), im: V::load(im.add(at)) }
    }
    /// From a table in which a vector of real parts is followed by one of imaginary parts.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn from_table(table: *const V::Scalar, index: usize) -> Self {
        Self {
            re: V::load(table.add(2 * index * V::LANES)),
            im: V::load(table.add((2 * index + 1) * V::LANES)),
        }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn splat([re, im]: [V::Scalar; 2]) -> Self {
        Self { re: V::splat(re), im: V::splat(im) }
    }
    /// With the lanes in the reverse order.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn reversed(self) -> Self {
        let index = |lane: usize| V::LANES - 1 - lane;
        Self { re: self.re.permute(self.re, index), im: self.im.permute(self.im, index) }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn store(self, [re, im]: [*mut V::Scalar; 2], at: usize) {
        self.re.store(re.add(at));
        self.im.store(im.add(at));
    }
    #[cfg_attr(optimised, inline(always))]
    pub fn swapped(self) -> Self {
        Self { re: self.im, im: self.re }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn add(self, other: Self) -> Self {
        Self { re: self.re.add(other.re), im: self.im.add(other.im) }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn sub(self, other: Self) -> Self {
        Self { re: self.re.sub(other.re), im: self.im.sub(other.im) }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im.mul(other.im)),
            im: self.re.mul_add(other.im, self.im.mul(other.re)),
        }
    }
    /// `self + factor · other`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) unsafe fn plus(self, factor: f64, other: Self) -> Self {
        let factor = constant::<V>(factor);
        Self { re: factor.mul_add(other.re, self.re), im: factor.mul_add(other.im, self.im) }
    }
    /// `self ± factor · other`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) unsafe fn both_by(self, factor: f64, other: Self) -> (Self, Self) {
        let factor = constant::<V>(factor);
        (
            Self { re: factor.mul_add(other.re, self.re), im: factor.mul_add(other.im, self.im) },
            Self { re: factor.neg_mul_add(other.re, self.re), im: factor.neg_mul_add(other.im, self.im) },
        )
    }
    /// `self ± other`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) unsafe fn both(self, other: Self) -> (Self, Self) {
        (self.add(other), self.sub(other))
    }
    /// `self ± i · other`.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn both_turned(self, other: Self) -> (Self, Self) {
        (
            Self { re: self.re.sub(other.im), im: self.im.add(other.re) },
            Self { re: self.re.add(other.im), im: self.im.sub(other.re) },
        )
    }
    /// `self ± i · factor · other`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) unsafe fn both_turned_by(self, factor: f64, other: Self) -> (Self, Self) {
        let factor = constant::<V>(factor);
        (
            Self { re: factor.neg_mul_add(other.im, self.re), im: factor.mul_add(other.re, self.im) },
            Self { re: factor.mul_add(other.im, self.re), im: factor.neg_mul_add(other.re, self.im) },
        )
    }
    /// `(1 + i) · self`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) unsafe fn diagonal(self) -> Self {
        Self { re: self.re.sub(self.im), im: self.re.add(self.im) }
    }
}

/// Transposes the square in the first `LANES` entries.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn transpose<V: Simd>(square: &mut [ComplexVector<V>; 16]) {
    let (mut re, mut im) = ([V::zero(); 16], [V::zero(); 16]);
    for i in 0..V::LANES {
        (re[i], im[i]) = (square[i].re, square[i].im);
    }
    V::transpose(&mut re);
    V::transpose(&mut im);
    for i in 0..V::LANES {
        square[i] = ComplexVector { re: re[i], im: im[i] };
    }
}
