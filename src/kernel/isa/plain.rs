//! Plain loops, left to the compiler to vectorise for an instruction set.

use super::resolve;
use crate::options::Kernel;

#[cfg(test)]
thread_local! {
    /// The instruction set of the last loops that this thread ran. Their results are the same with all.
    pub static LAST_RUN: std::cell::Cell<Option<Kernel>> = const { std::cell::Cell::new(None) };
}

/// Runs `loops` with the instruction set of `kind`, or portably if the processor lacks it. `loops` and what it
/// calls must be `#[inline(always)]`, to be compiled anew for each set.
pub fn vectorised<R>(kind: Kernel, loops: impl FnOnce() -> R) -> R {
    macro_rules! compiled_for {
        ($name:ident, $kind:ident $(, $features:literal)?) => {
            $(#[cfg(target_arch = "x86_64")] #[target_feature(enable = $features)])?
            fn $name<R>(loops: impl FnOnce() -> R) -> R {
                #[cfg(test)]
                LAST_RUN.set(Some(Kernel::$kind));
                loops()
            }
        };
    }
    compiled_for!(avx512, Avx512, "avx512f,avx512dq,avx512vl,avx2,fma");
    compiled_for!(avx2, Avx2, "avx2,fma");
    #[cfg(target_arch = "aarch64")]
    compiled_for!(neon, Neon);
    compiled_for!(portable, Blas);
    match resolve(kind) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `resolve` gives only what the processor has.
        Kernel::Avx512 => unsafe { avx512(loops) },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: as above.
        Kernel::Avx2 => unsafe { avx2(loops) },
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon => neon(loops),
        _ => portable(loops),
    }
}
