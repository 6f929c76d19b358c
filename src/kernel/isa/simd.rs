//! The vector operations that the kernels are written in.

use super::hints::align_stack;
use super::tuning::Tuning;
use crate::base::real::Scalar;

/// A vector of `LANES` scalars, or of half as many complex numbers. It has 16, 32 or 64 bytes.
///
/// # Safety
/// Every method needs a processor with the implementation's instruction set. Those that take a pointer
/// need it to be valid, and aligned as a scalar, for the lanes that they touch.
pub trait Simd: Copy {
    type Scalar: Scalar;
    type Mask: Copy;
    /// Four doubles, with the same instruction set.
    type Quad: Simd<Scalar = f64>;
    const LANES: usize;
    const TUNING: Tuning;
    /// Whether there are 32 vector registers instead of 16.
    const MANY_REGISTERS: bool = Self::TUNING.registers >= 32;
    /// Whether its operations are plain loops, of which a long run takes the compiler minutes to vectorise.
    const PLAIN: bool = false;

    unsafe fn splat(x: Self::Scalar) -> Self;
    unsafe fn load(from: *const Self::Scalar) -> Self;
    unsafe fn store(self, to: *mut Self::Scalar);
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn mul(self, other: Self) -> Self;
    /// `self · b + c`.
    unsafe fn mul_add(self, b: Self, c: Self) -> Self;
    /// `self · b − c`.
    unsafe fn mul_sub(self, b: Self, c: Self) -> Self;
    /// `c − self · b`.
    unsafe fn neg_mul_add(self, b: Self, c: Self) -> Self;

    /// Scalar `index` of the `len` from `run` on, in every lane, as a factor. Where the instruction set multiplies by
    /// a lane, neighbours share a load and no lane is copied. `len` and `index` must fold to constants.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn splat_from(run: *const Self::Scalar, len: usize, index: usize) -> Self {
        debug_assert!(index < len);
        Self::splat(*run.add(index))
    }

    /// Stores past the caches, where the instruction set can. `to` must be aligned as a vector, and the rest of
    /// its cache line should be stored soon. [`super::hints::fence`] must follow before the memory is used again.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn stream(self, to: *mut Self::Scalar) {
        self.store(to);
    }

    /// Does some inlined work in a function of its own, so that its loops get all the registers and prepare only what
    /// they need.
    #[inline(never)]
    unsafe fn apart(work: impl FnOnce()) {
        align_stack();
        work();
    }

    /// The lanes `from..to`, where both are at most `LANES`.
    unsafe fn lanes(from: usize, to: usize) -> Self::Mask;
    /// The lanes whose size is above `limit`.
    unsafe fn exceeds(self, limit: Self) -> Self::Mask;
    unsafe fn any(mask: Self::Mask) -> bool;
    /// `self` in the lanes of the mask and `other` elsewhere.
    unsafe fn select(self, mask: Self::Mask, other: Self) -> Self;
    /// Reads only the lanes of the mask; the others are zero.
    unsafe fn load_masked(from: *const Self::Scalar, mask: Self::Mask) -> Self;
    /// Writes only the lanes of the mask.
    unsafe fn store_masked(self, to: *mut Self::Scalar, mask: Self::Mask);

    /// Lane `i` of the result is lane `index(i)` of `self` followed by `other`. The indices fold to
    /// constants, and the compiler then picks the shuffle instructions.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn permute(self, other: Self, index: impl Fn(usize) -> usize) -> Self {
        let mut both = [Self::Scalar::default(); 32];
        let mut picked = [Self::Scalar::default(); 16];
        self.store(both.as_mut_ptr());
        other.store(both.as_mut_ptr().add(Self::LANES));
        for lane in 0..Self::LANES {
            picked[lane] = both[index(lane)];
        }
        Self::load(picked.as_ptr())
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn zero() -> Self {
        Self::splat(Self::Scalar::default())
    }

    /// Interleaves pieces of `PIECE` lanes from two vectors.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn zip<const PIECE: usize>(self, other: Self) -> (Self, Self) {
        let index = |i: usize| i / PIECE % 2 * Self::LANES + i / (2 * PIECE) * PIECE + i % PIECE;
        (self.permute(other, index), self.permute(other, |i| index(i + Self::LANES)))
    }

    /// The inverse of [`Simd::zip`].
    #[cfg_attr(optimised, inline(always))]
    unsafe fn unzip<const PIECE: usize>(self, other: Self) -> (Self, Self) {
        let index = |i: usize| i / PIECE * 2 * PIECE + i % PIECE;
        (self.permute(other, index), self.permute(other, |i| index(i) + PIECE))
    }

    /// Transposes the square in the first `LANES` vectors.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn transpose(square: &mut [Self; 16]) {
        // Each round exchanges one bit of the row with the same bit of the lane.
        macro_rules! rounds {
            ($($bit:literal)*) => {$(
                if $bit < Self::LANES {
                    for pair in 0..Self::LANES / 2 {
                        let row = 2 * pair - (pair & ($bit - 1));
                        let low = |i: usize| if i & $bit == 0 { i } else { i - $bit + Self::LANES };
                        let (a, b) = (square[row], square[row + $bit]);
                        (square[row], square[row + $bit]) = (a.permute(b, low), a.permute(b, |i| low(i) + $bit));
                    }
                }
            )*};
        }
        rounds!(1 2 4 8);
    }

    /// Transposes the square of complex numbers in the first `LANES / 2` vectors.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn transpose_complex(square: &mut [Self; 8]) {
        let side = Self::LANES / 2;
        for _ in 0..side.ilog2() {
            let before = *square;
            for i in 0..side / 2 {
                (square[2 * i], square[2 * i + 1]) = before[i].zip::<2>(before[i + side / 2]);
            }
        }
    }

    /// The sum of the lanes of each vector.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn sums([a, b, c, d]: [Self; 4]) -> [Self::Scalar; 4] {
        let (ab, cd) = (a.unzip::<1>(b), c.unzip::<1>(d));
        let (ab, cd) = (ab.0.add(ab.1), cd.0.add(cd.1));
        let mut lanes = [Self::Scalar::default(); 16];
        if Self::LANES == 2 {
            ab.store(lanes.as_mut_ptr());
            cd.store(lanes.as_mut_ptr().add(2));
        } else {
            let halves = ab.unzip::<1>(cd);
            let mut folded = halves.0.add(halves.1);
            for _ in 2..Self::LANES.ilog2() {
                let halves = folded.unzip::<1>(folded);
                folded = halves.0.add(halves.1);
            }
            folded.store(lanes.as_mut_ptr());
        }
        [lanes[0], lanes[1], lanes[2], lanes[3]]
    }
}

/// The items of [`Simd`] that are one intrinsic each, with the arguments in the same order.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($scalar:ty, $splat:ident, $load:ident, $store:ident, $($name:ident($($argument:ident),*) = $intrinsic:ident),*) => {
        type Scalar = $scalar;
        const LANES: usize = size_of::<Self>() / size_of::<$scalar>();

        #[cfg_attr(optimised, inline(always))]
        unsafe fn splat(x: $scalar) -> Self {
            $splat(x)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn load(from: *const $scalar) -> Self {
            $load(from)
        }
        #[cfg_attr(optimised, inline(always))]
        unsafe fn store(self, to: *mut $scalar) {
            $store(to, self)
        }
        $(#[cfg_attr(optimised, inline(always))]
        unsafe fn $name(self, $($argument: Self),*) -> Self {
            $intrinsic(self, $($argument),*)
        })*
    };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use intrinsics;
