//! Vectors in plain loops, which any processor can run.

use super::simd::Simd;
use super::tuning::{AVX512, NEON, PORTABLE, Tuning};
use crate::base::real::Scalar;

/// `LANES` scalars, for a processor with `REGISTERS` vector registers. The library runs the default shape,
/// and the tests run the others.
#[derive(Clone, Copy)]
pub struct Portable<T, const LANES: usize = 4, const REGISTERS: usize = 16>([T; LANES]);

/// Like `std::array::from_fn`, but sure to be inlined.
#[cfg_attr(optimised, inline(always))]
fn each<T: Copy + Default, const LANES: usize>(lane: impl Fn(usize) -> T) -> [T; LANES] {
    let mut lanes = [T::default(); LANES];
    for i in 0..LANES {
        lanes[i] = lane(i);
    }
    lanes
}

impl<T: Scalar, const LANES: usize, const REGISTERS: usize> Simd for Portable<T, LANES, REGISTERS> {
    type Scalar = T;
    type Mask = [bool; LANES];
    type Quad = Portable<f64>;
    const LANES: usize = LANES;
    const PLAIN: bool = true;
    const TUNING: Tuning = Tuning {
        registers: REGISTERS,
        tile: match (size_of::<Self>(), REGISTERS) {
            (16, 32) => NEON.tile,
            (_, 32) => AVX512.tile,
            _ => PORTABLE.tile,
        },
        ..PORTABLE
    };

    // The arithmetic is inlined only once its loops are unrolled. Thousands of loops in a kernel take minutes to
    // compile.
    #[inline]
    unsafe fn splat(x: T) -> Self {
        Self([x; LANES])
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load(from: *const T) -> Self {
        Self(from.cast::<[T; LANES]>().read())
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store(self, to: *mut T) {
        to.cast::<[T; LANES]>().write(self.0);
    }
    #[inline]
    unsafe fn add(self, other: Self) -> Self {
        Self(each(|i| self.0[i] + other.0[i]))
    }
    #[inline]
    unsafe fn sub(self, other: Self) -> Self {
        Self(each(|i| self.0[i] - other.0[i]))
    }
    #[inline]
    unsafe fn mul(self, other: Self) -> Self {
        Self(each(|i| self.0[i] * other.0[i]))
    }
    #[inline]
    unsafe fn mul_add(self, b: Self, c: Self) -> Self {
        self.mul(b).add(c)
    }
    #[inline]
    unsafe fn mul_sub(self, b: Self, c: Self) -> Self {
        self.mul(b).sub(c)
    }
    #[inline]
    unsafe fn neg_mul_add(self, b: Self, c: Self) -> Self {
        c.sub(self.mul(b))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn lanes(from: usize, to: usize) -> Self::Mask {
        each(|i| from <= i && i < to)
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn exceeds(self, limit: Self) -> Self::Mask {
        each(|i| self.0[i] > limit.0[i] || -self.0[i] > limit.0[i])
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn any(mask: Self::Mask) -> bool {
        mask != [false; LANES]
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn select(self, mask: Self::Mask, other: Self) -> Self {
        Self(each(|i| if mask[i] { self.0[i] } else { other.0[i] }))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load_masked(from: *const T, mask: Self::Mask) -> Self {
        Self(each(|i| if mask[i] { from.wrapping_add(i).read() } else { T::zero() }))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store_masked(self, to: *mut T, mask: Self::Mask) {
        for i in 0..LANES {
            if mask[i] {
                to.wrapping_add(i).write(self.0[i]);
            }
        }
    }
}
