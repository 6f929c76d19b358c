//! The vectors of NEON, which every AArch64 processor has.

use std::arch::aarch64::*;
use std::arch::asm;

use super::simd::{Simd, intrinsics};
use super::tuning::{NEON, Tuning};

/// Some lanes, in two forms. NEON selects by a vector, but has no masked loads or stores, which therefore branch on
/// bits. The compiler drops the form that is not used.
#[derive(Clone, Copy)]
pub struct LaneMask<U> {
    vector: U,
    bits: u32,
}

macro_rules! neon_vector {
    ($vector:ty, $scalar:ty, $unsigned:ty, $splat:ident, $load:ident, $store:ident,
     $add:ident, $sub:ident, $mul:ident, $neg:ident, $fma:ident, $fms:ident, $exceeds:ident, $select:ident,
     $splat_bits:ident, $load_bits:ident, $test:ident, $and:ident, $add_across:ident) => {
        impl Simd for $vector {
            type Mask = LaneMask<$unsigned>;
            type Quad = Quad;
            const TUNING: Tuning = NEON;

            intrinsics!($scalar, $splat, $load, $store, add(b) = $add, sub(b) = $sub, mul(b) = $mul);
            #[cfg_attr(optimised, inline(always))]
            unsafe fn splat_from(run: *const $scalar, len: usize, index: usize) -> Self {
                let first = index / Self::LANES * Self::LANES;
                if first + Self::LANES <= len {
                    let factors = Self::load(run.add(first));
                    factors.permute(factors, |_| index - first)
                } else {
                    // If the compiler saw where the factor comes from, it would choose a load that fills every lane,
                    // which takes a turn in the pipes that multiply.
                    let mut factor = *run.add(index);
                    asm!("/* {0:v} */", inout(vreg) factor, options(pure, nomem, nostack, preserves_flags));
                    Self::splat(factor)
                }
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn mul_add(self, b: Self, c: Self) -> Self {
                $fma(c, self, b)
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn mul_sub(self, b: Self, c: Self) -> Self {
                $fma($neg(c), self, b)
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn neg_mul_add(self, b: Self, c: Self) -> Self {
                $fms(c, self, b)
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn lanes(from: usize, to: usize) -> Self::Mask {
                let bits = !(u32::MAX << to) & (u32::MAX << from);
                LaneMask { vector: $test($splat_bits(bits as _), $load_bits([1, 2, 4, 8].as_ptr())), bits }
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn exceeds(self, limit: Self) -> Self::Mask {
                let vector = $exceeds(self, limit);
                LaneMask { vector, bits: $add_across($and(vector, $load_bits([1, 2, 4, 8].as_ptr()))) as _ }
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn any(mask: Self::Mask) -> bool {
                mask.bits != 0
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn select(self, mask: Self::Mask, other: Self) -> Self {
                $select(mask.vector, self, other)
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn load_masked(from: *const $scalar, mask: Self::Mask) -> Self {
                if mask.bits == (1 << Self::LANES) - 1 {
                    return Self::load(from);
                }
                let mut lanes = [0.0; Self::LANES];
                for i in 0..Self::LANES {
                    if mask.bits & (1 << i) != 0 {
                        lanes[i] = *from.wrapping_add(i);
                    }
                }
                Self::load(lanes.as_ptr())
            }
            #[cfg_attr(optimised, inline(always))]
            unsafe fn store_masked(self, to: *mut $scalar, mask: Self::Mask) {
                if mask.bits == (1 << Self::LANES) - 1 {
                    return self.store(to);
                }
                let mut lanes = [0.0; Self::LANES];
                self.store(lanes.as_mut_ptr());
                for i in 0..Self::LANES {
                    if mask.bits & (1 << i) != 0 {
                        *to.wrapping_add(i) = lanes[i];
                    }
                }
            }
        }
    };
}

#[rustfmt::skip]
neon_vector!(float64x2_t, f64, uint64x2_t, vdupq_n_f64, vld1q_f64, vst1q_f64,
    vaddq_f64, vsubq_f64, vmulq_f64, vnegq_f64, vfmaq_f64, vfmsq_f64, vcagtq_f64, vbslq_f64,
    vdupq_n_u64, vld1q_u64, vtstq_u64, vandq_u64, vaddvq_u64);

#[rustfmt::skip]
neon_vector!(float32x4_t, f32, uint32x4_t, vdupq_n_f32, vld1q_f32, vst1q_f32,
    vaddq_f32, vsubq_f32, vmulq_f32, vnegq_f32, vfmaq_f32, vfmsq_f32, vcagtq_f32, vbslq_f32,
    vdupq_n_u32, vld1q_u32, vtstq_u32, vandq_u32, vaddvq_u32);

/// Four doubles in two registers.
#[derive(Clone, Copy)]
pub struct Quad(float64x2_t, float64x2_t);

/// The methods that act on each half alone.
macro_rules! by_halves {
    ($($name:ident($($argument:ident),*);)*) => {$(
        #[cfg_attr(optimised, inline(always))]
        unsafe fn $name(self, $($argument: Self),*) -> Self {
            Self(self.0.$name($($argument.0),*), self.1.$name($($argument.1),*))
        }
    )*};
}

impl Simd for Quad {
    type Scalar = f64;
    type Mask = [LaneMask<uint64x2_t>; 2];
    type Quad = Self;
    const LANES: usize = 4;
    const TUNING: Tuning = Tuning { registers: NEON.registers / 2, ..NEON };

    by_halves! {
        add(other);
        sub(other);
        mul(other);
        mul_add(b, c);
        mul_sub(b, c);
        neg_mul_add(b, c);
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn splat(x: f64) -> Self {
        Self(Simd::splat(x), Simd::splat(x))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load(from: *const f64) -> Self {
        Self(Simd::load(from), Simd::load(from.add(2)))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store(self, to: *mut f64) {
        self.0.store(to);
        self.1.store(to.add(2));
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn lanes(from: usize, to: usize) -> Self::Mask {
        [float64x2_t::lanes(from.min(2), to.min(2)), float64x2_t::lanes(from.max(2) - 2, to.max(2) - 2)]
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn exceeds(self, limit: Self) -> Self::Mask {
        [self.0.exceeds(limit.0), self.1.exceeds(limit.1)]
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn any(mask: Self::Mask) -> bool {
        float64x2_t::any(mask[0]) || float64x2_t::any(mask[1])
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn select(self, mask: Self::Mask, other: Self) -> Self {
        Self(self.0.select(mask[0], other.0), self.1.select(mask[1], other.1))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load_masked(from: *const f64, mask: Self::Mask) -> Self {
        Self(Simd::load_masked(from, mask[0]), Simd::load_masked(from.wrapping_add(2), mask[1]))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store_masked(self, to: *mut f64, mask: Self::Mask) {
        self.0.store_masked(to, mask[0]);
        self.1.store_masked(to.wrapping_add(2), mask[1]);
    }
}
