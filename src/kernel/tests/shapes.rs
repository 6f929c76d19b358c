//! Tables of kernels on portable vectors of 16, 32 and 64 bytes, with 16 and with 32 registers.

use super::{NamedKernels, Tested};
use crate::kernel::isa::compile::kernel_tables;
use crate::kernel::isa::portable::Portable;
use crate::kernel::isa::simd::Simd;
use crate::kernel::isa::tuning::Tuning;

/// A vector whose operations are calls. Inlined lane by lane into every kernel, they would be slow to
/// compile.
#[derive(Clone, Copy)]
struct Outlined<V>(V);

macro_rules! outlined {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(never)]
        unsafe fn $name($($argument: $type),*) -> $result {
            $body
        }
    )*};
}

impl<V: Simd> Simd for Outlined<V> {
    type Scalar = V::Scalar;
    type Mask = V::Mask;
    type Quad = V::Quad;
    const LANES: usize = V::LANES;
    const TUNING: Tuning = Tuning { streaming: true, ..V::TUNING };

    outlined! {
        fn splat(x: V::Scalar) -> Self = Self(V::splat(x));
        fn load(from: *const V::Scalar) -> Self = Self(V::load(from));
        fn store(self: Self, to: *mut V::Scalar) -> () = self.0.store(to);
        fn add(self: Self, other: Self) -> Self = Self(self.0.add(other.0));
        fn sub(self: Self, other: Self) -> Self = Self(self.0.sub(other.0));
        fn mul(self: Self, other: Self) -> Self = Self(self.0.mul(other.0));
        fn mul_add(self: Self, b: Self, c: Self) -> Self = Self(self.0.mul_add(b.0, c.0));
        fn mul_sub(self: Self, b: Self, c: Self) -> Self = Self(self.0.mul_sub(b.0, c.0));
        fn neg_mul_add(self: Self, b: Self, c: Self) -> Self = Self(self.0.neg_mul_add(b.0, c.0));
        fn lanes(from: usize, to: usize) -> V::Mask = V::lanes(from, to);
        fn exceeds(self: Self, limit: Self) -> V::Mask = self.0.exceeds(limit.0);
        fn any(mask: V::Mask) -> bool = V::any(mask);
        fn select(self: Self, mask: V::Mask, other: Self) -> Self = Self(self.0.select(mask, other.0));
        fn load_masked(from: *const V::Scalar, mask: V::Mask) -> Self = Self(V::load_masked(from, mask));
        fn store_masked(self: Self, to: *mut V::Scalar, mask: V::Mask) -> () = self.0.store_masked(to, mask);
    }

    #[inline(always)]
    unsafe fn permute(self, other: Self, index: impl Fn(usize) -> usize) -> Self {
        #[inline(never)]
        unsafe fn permute<V: Simd>(a: V, b: V, index: &dyn Fn(usize) -> usize) -> V {
            a.permute(b, index)
        }
        Self(permute(self.0, other.0, &index))
    }

    /// A processor would fault on an address that is not aligned.
    #[inline(never)]
    unsafe fn stream(self, to: *mut V::Scalar) {
        assert!(to.addr().is_multiple_of(size_of::<V>()));
        self.0.stream(to);
    }
}

macro_rules! shapes {
    ($($module:ident: $bytes:literal, $registers:literal, use_rustfft: $rustfft:literal;)*) => {
        $(kernel_tables!(mod $module {
            kind: Blas,
            features: [],
            double: super::Outlined<super::Portable<f64, { $bytes / 8 }, $registers>>,
            single: super::Outlined<super::Portable<f32, { $bytes / 4 }, $registers>>,
            use_blas: false,
            use_rustfft: $rustfft,
        });)*

        impl Tested for f64 {
            fn portable() -> Vec<NamedKernels<Self>> {
                vec![$((stringify!($module).into(), &$module::DOUBLE)),*]
            }
        }

        impl Tested for f32 {
            fn portable() -> Vec<NamedKernels<Self>> {
                vec![$((stringify!($module).into(), &$module::SINGLE)),*]
            }
        }
    };
}

// The FFTs are the slowest kernels to compile, so each size has them, and the kernels of small degrees, once.
shapes! {
    bytes_16_registers_16: 16, 16, use_rustfft: true;
    bytes_16_registers_32: 16, 32, use_rustfft: false;
    bytes_32_registers_16: 32, 16, use_rustfft: false;
    bytes_32_registers_32: 32, 32, use_rustfft: true;
    bytes_64_registers_16: 64, 16, use_rustfft: true;
    bytes_64_registers_32: 64, 32, use_rustfft: false;
}
