//! Hints to the memory system and to the optimiser. None changes a value.

/// Memory that is only prefetched, so it need not be valid.
#[derive(Clone, Copy, Default)]
pub struct MemoryRange {
    pub address: usize,
    pub bytes: usize,
}

/// Asks for the cache line at `address` in the second-level cache. Any address is allowed.
#[cfg_attr(optimised, inline(always))]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        std::arch::asm!("prfm pldl2keep, [{0}]", in(reg) address.addr(), options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// [`prefetch`] for so many consecutive cache lines.
#[cfg_attr(optimised, inline(always))]
pub fn prefetch_lines<T>(start: *const T, lines: usize) {
    for line in 0..lines {
        prefetch(start.wrapping_byte_add(64 * line));
    }
}

/// [`prefetch`] for each line that `len` values touch.
#[cfg_attr(optimised, inline(always))]
pub fn prefetch_all<T>(start: *const T, len: usize) {
    prefetch_lines(start, (start.addr() % 64 + len * size_of::<T>()).div_ceil(64));
}

/// Like [`prefetch`], into the first-level cache.
#[cfg_attr(optimised, inline(always))]
pub fn prefetch_near<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: as in `prefetch`.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address.addr(), options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// The same pointer, with nothing known of it to the optimiser.
#[cfg_attr(optimised, inline(always))]
#[allow(clippy::pointers_in_nomem_asm_block)]
pub fn opaque<T>(pointer: *const T) -> *const T {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    let mut pointer = pointer;
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the block has no instructions.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) pointer, options(pure, nomem, nostack, preserves_flags));
    }
    pointer
}

/// Aligns the calling function's stack frame to a cache line. Otherwise the vectors that it spills may each
/// lie across two lines, or two pages, which takes several times as long.
#[cfg_attr(optimised, inline(always))]
pub fn align_stack() {
    #[repr(align(64))]
    struct StackLine(#[allow(dead_code)] u8);
    std::hint::black_box(&StackLine(std::hint::black_box(0)));
}

/// Completes this thread's streaming stores.
#[cfg_attr(optimised, inline(always))]
pub fn fence() {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction.
    unsafe {
        std::arch::x86_64::_mm_sfence();
    }
}
