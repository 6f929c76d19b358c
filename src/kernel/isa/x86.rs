//! The vectors of AVX-512, and of AVX2 with FMA.

use std::arch::x86_64::*;

use super::hints::align_stack;
use super::simd::{Simd, intrinsics};
use super::tuning::{AVX2, AVX512, Tuning};

/// Masks of AVX-512 are bits, and one instruction does any permutation of two vectors.
macro_rules! avx512_lanes {
    ($mask:ty, $integer:ty, $blend:ident, $load:ident, $store:ident, $permute:ident,
     $abs:ident, $compare:ident) => {
        type Mask = $mask;
        type Quad = __m256d;
        const TUNING: Tuning = AVX512;

        #[inline(never)]
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx2,fma")]
        unsafe fn apart(work: impl FnOnce()) {
            align_stack();
            work();
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn exceeds(self, limit: Self) -> $mask {
            $compare::<_CMP_GT_OQ>($abs(self), limit)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn any(mask: $mask) -> bool {
            mask != 0
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn stream(self, to: *mut Self::Scalar) {
            _mm512_stream_si512(to.cast(), std::mem::transmute::<Self, __m512i>(self));
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn lanes(from: usize, to: usize) -> $mask {
            (!(u32::MAX << to) & (u32::MAX << from)) as $mask
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn select(self, mask: $mask, other: Self) -> Self {
            $blend(mask, other, self)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn load_masked(from: *const Self::Scalar, mask: $mask) -> Self {
            $load(mask, from)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn store_masked(self, to: *mut Self::Scalar, mask: $mask) {
            $store(to, mask, self)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn permute(self, other: Self, index: impl Fn(usize) -> usize) -> Self {
            let mut indices = [0; Self::LANES];
            for lane in 0..Self::LANES {
                indices[lane] = index(lane) as $integer;
            }
            $permute(self, _mm512_loadu_si512(indices.as_ptr().cast()), other)
        }
    };
}

/// Masks of AVX2 are vectors of integers.
macro_rules! avx2_lanes {
    ($blend:ident, $cast:ident, $load:ident, $store:ident, $and_not:ident, $compare:ident) => {
        type Mask = __m256i;
        type Quad = __m256d;
        const TUNING: Tuning = AVX2;

        #[inline(never)]
        #[target_feature(enable = "avx2,fma")]
        unsafe fn apart(work: impl FnOnce()) {
            align_stack();
            work();
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn exceeds(self, limit: Self) -> __m256i {
            let size = $and_not(Self::splat(-0.0), self);
            std::mem::transmute::<Self, __m256i>($compare::<_CMP_GT_OQ>(size, limit))
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn any(mask: __m256i) -> bool {
            _mm256_movemask_epi8(mask) != 0
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn stream(self, to: *mut Self::Scalar) {
            _mm256_stream_si256(to.cast(), std::mem::transmute::<Self, __m256i>(self));
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn lanes(from: usize, to: usize) -> __m256i {
            let word = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
            let words = 8 / Self::LANES;
            _mm256_andnot_si256(
                _mm256_cmpgt_epi32(_mm256_set1_epi32((from * words) as i32), word),
                _mm256_cmpgt_epi32(_mm256_set1_epi32((to * words) as i32), word),
            )
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn select(self, mask: __m256i, other: Self) -> Self {
            $blend(other, self, $cast(mask))
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn load_masked(from: *const Self::Scalar, mask: __m256i) -> Self {
            $load(from, mask)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn store_masked(self, to: *mut Self::Scalar, mask: __m256i) {
            $store(to, mask, self)
        }
    };
}

#[rustfmt::skip]
impl Simd for __m512d {
    intrinsics!(f64, _mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd,
        add(b) = _mm512_add_pd, sub(b) = _mm512_sub_pd, mul(b) = _mm512_mul_pd,
        mul_add(b, c) = _mm512_fmadd_pd, mul_sub(b, c) = _mm512_fmsub_pd, neg_mul_add(b, c) = _mm512_fnmadd_pd);
    avx512_lanes!(u8, i64, _mm512_mask_blend_pd, _mm512_maskz_loadu_pd, _mm512_mask_storeu_pd,
        _mm512_permutex2var_pd, _mm512_abs_pd, _mm512_cmp_pd_mask);
}

#[rustfmt::skip]
impl Simd for __m512 {
    intrinsics!(f32, _mm512_set1_ps, _mm512_loadu_ps, _mm512_storeu_ps,
        add(b) = _mm512_add_ps, sub(b) = _mm512_sub_ps, mul(b) = _mm512_mul_ps,
        mul_add(b, c) = _mm512_fmadd_ps, mul_sub(b, c) = _mm512_fmsub_ps, neg_mul_add(b, c) = _mm512_fnmadd_ps);
    avx512_lanes!(u16, i32, _mm512_mask_blend_ps, _mm512_maskz_loadu_ps, _mm512_mask_storeu_ps,
        _mm512_permutex2var_ps, _mm512_abs_ps, _mm512_cmp_ps_mask);
}

#[rustfmt::skip]
impl Simd for __m256d {
    intrinsics!(f64, _mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd,
        add(b) = _mm256_add_pd, sub(b) = _mm256_sub_pd, mul(b) = _mm256_mul_pd,
        mul_add(b, c) = _mm256_fmadd_pd, mul_sub(b, c) = _mm256_fmsub_pd, neg_mul_add(b, c) = _mm256_fnmadd_pd);
    avx2_lanes!(_mm256_blendv_pd, _mm256_castsi256_pd, _mm256_maskload_pd, _mm256_maskstore_pd,
        _mm256_andnot_pd, _mm256_cmp_pd);

    // From `permute` the compiler would load the scalars of a square one by one.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn transpose(square: &mut [Self; 16]) {
        for pair in 0..2 {
            let row = 2 * pair;
            let (a, b) = (square[row], square[row + 1]);
            (square[row], square[row + 1]) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
        }
        for row in 0..2 {
            let (a, b) = (square[row], square[row + 2]);
            (square[row], square[row + 2]) = (_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b));
        }
    }
}

#[rustfmt::skip]
impl Simd for __m256 {
    intrinsics!(f32, _mm256_set1_ps, _mm256_loadu_ps, _mm256_storeu_ps,
        add(b) = _mm256_add_ps, sub(b) = _mm256_sub_ps, mul(b) = _mm256_mul_ps,
        mul_add(b, c) = _mm256_fmadd_ps, mul_sub(b, c) = _mm256_fmsub_ps, neg_mul_add(b, c) = _mm256_fnmadd_ps);
    avx2_lanes!(_mm256_blendv_ps, _mm256_castsi256_ps, _mm256_maskload_ps, _mm256_maskstore_ps,
        _mm256_andnot_ps, _mm256_cmp_ps);

    #[cfg_attr(optimised, inline(always))]
    unsafe fn transpose(square: &mut [Self; 16]) {
        for half in 0..2 {
            let rows = &mut square[4 * half..];
            let low = (_mm256_unpacklo_ps(rows[0], rows[1]), _mm256_unpacklo_ps(rows[2], rows[3]));
            let high = (_mm256_unpackhi_ps(rows[0], rows[1]), _mm256_unpackhi_ps(rows[2], rows[3]));
            (rows[0], rows[1]) = (_mm256_shuffle_ps::<0x44>(low.0, low.1), _mm256_shuffle_ps::<0xee>(low.0, low.1));
            (rows[2], rows[3]) = (_mm256_shuffle_ps::<0x44>(high.0, high.1), _mm256_shuffle_ps::<0xee>(high.0, high.1));
        }
        for row in 0..4 {
            let (a, b) = (square[row], square[row + 4]);
            (square[row], square[row + 4]) = (_mm256_permute2f128_ps::<0x20>(a, b), _mm256_permute2f128_ps::<0x31>(a, b));
        }
    }
}
