//! The instruction sets, and the choice among them.
//!
//! To add one, implement [`simd::Simd`] for its vectors, write its record in [`tuning`], compile it with
//! `kernel_tables!` below, and name it in [`Kernel`], [`VECTOR_KINDS`], [`is_available`], `compiled!` and
//! [`plain::vectorised`].

#[cfg(target_arch = "aarch64")]
mod arm;
pub(super) mod compile;
pub(super) mod hints;
pub mod plain;
pub(super) mod portable;
pub(super) mod simd;
pub mod table;
pub mod tuning;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::Arc;

use rustfft::{Fft, FftDirection, FftPlanner};

use self::compile::kernel_tables;
use self::table::Kernels;
use crate::base::error::{Result, fail};
use crate::base::memory;
use crate::base::real::Scalar;
use crate::lapack::SerialBlas;
use crate::options::Kernel;

/// The kinds that need more than any processor has, fastest first.
pub const VECTOR_KINDS: [Kernel; 3] = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon];

#[cfg(target_arch = "x86_64")]
kernel_tables!(mod avx512 {
    kind: Avx512,
    features: [target_feature(enable = "avx512f,avx512dq,avx512vl,avx2,fma")],
    double: std::arch::x86_64::__m512d,
    single: std::arch::x86_64::__m512,
    use_blas: false,
    use_rustfft: false,
});
#[cfg(target_arch = "x86_64")]
kernel_tables!(mod avx2 {
    kind: Avx2,
    features: [target_feature(enable = "avx2,fma")],
    double: std::arch::x86_64::__m256d,
    single: std::arch::x86_64::__m256,
    use_blas: false,
    use_rustfft: false,
});
#[cfg(target_arch = "aarch64")]
kernel_tables!(mod neon {
    kind: Neon,
    features: [],
    double: std::arch::aarch64::float64x2_t,
    single: std::arch::aarch64::float32x4_t,
    use_blas: false,
    use_rustfft: false,
});
kernel_tables!(mod blas {
    kind: Blas,
    features: [],
    double: super::portable::Portable<f64>,
    single: super::portable::Portable<f32>,
    use_blas: true,
    use_rustfft: true,
});

/// Makes FFTs, which share their tables where they can.
pub type FftMaker<T> = Box<dyn FnMut(usize, FftDirection) -> Result<Arc<dyn Fft<T>>>>;

/// The most scalars for each point that rustfft allocates to plan an FFT. It aborts if they cannot be had.
const FFT_PLANNING: usize = 40;

/// The way from generic code to code that is compiled here, once, with this crate's optimisation.
pub(crate) trait Compiled: Scalar {
    /// The kernels of an instruction set, or the portable ones if the processor lacks it.
    fn kernels(kind: Kernel) -> &'static Kernels<Self>;
    fn fft_maker() -> FftMaker<Self>;
}

macro_rules! compiled {
    ($scalar:ty, $table:ident) => {
        impl Compiled for $scalar {
            fn kernels(kind: Kernel) -> &'static Kernels<Self> {
                match resolve(kind) {
                    #[cfg(target_arch = "x86_64")]
                    Kernel::Avx512 => &avx512::$table,
                    #[cfg(target_arch = "x86_64")]
                    Kernel::Avx2 => &avx2::$table,
                    #[cfg(target_arch = "aarch64")]
                    Kernel::Neon => &neon::$table,
                    _ => &blas::$table,
                }
            }

            #[inline(never)]
            fn fft_maker() -> FftMaker<Self> {
                let mut planner = FftPlanner::new();
                Box::new(move |len, direction| {
                    memory::announce::<[Self; FFT_PLANNING]>(len)?;
                    Ok(planner.plan_fft(len, direction))
                })
            }
        }
    };
}
compiled!(f64, DOUBLE);
compiled!(f32, SINGLE);

/// Whether this processor can run a kind of kernel.
pub fn is_available(kind: Kernel) -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        use std::is_x86_feature_detected as has;
        let avx2 = has!("avx2") && has!("fma");
        match kind {
            Kernel::Avx512 => return avx2 && has!("avx512f") && has!("avx512dq") && has!("avx512vl"),
            Kernel::Avx2 => return avx2,
            _ => {}
        }
    }
    matches!(kind, Kernel::Auto | Kernel::Blas) || (kind == Kernel::Neon && cfg!(target_arch = "aarch64"))
}

/// The kind that runs when `kind` is asked for: the fastest for `Auto`, and `Blas` for one that the processor
/// lacks.
pub fn resolve(kind: Kernel) -> Kernel {
    match kind {
        Kernel::Auto => VECTOR_KINDS.into_iter().find(|&kind| is_available(kind)).unwrap_or(Kernel::Blas),
        _ if is_available(kind) => kind,
        _ => Kernel::Blas,
    }
}

impl<T: Compiled> Kernels<T> {
    /// The kernels asked for, or the fastest that the processor has.
    pub fn select(kind: Kernel) -> Result<&'static Self> {
        if !is_available(kind) {
            fail!(Unsupported, "the kernel is {kind:?}, which this processor does not have");
        }
        let kernels = T::kernels(kind);
        if kernels.uses_blas() {
            // Only the first entry into BLAS can fail, and a product cannot report it.
            SerialBlas::enter()?;
        }
        Ok(kernels)
    }
}
