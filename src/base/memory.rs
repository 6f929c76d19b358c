//! Allocation that reports failure instead of aborting.
//!
//! Rust aborts if a `Box`, an `Arc` or an array inside another crate cannot be had. So the functions here
//! also fail unless some memory stays free for those, and larger ones call [`headroom`] first.

use std::cell::Cell;

use super::error::{Error, ErrorKind, Result};

/// The bytes that must stay free. They cover [`UNCHECKED`], the allocations that cannot fail between two
/// checks, and the megabyte by which glibc may grow its heap.
const SLACK: usize = 4 << 20;
/// The bytes that a thread may allocate between two checks, which cost two system calls each.
const UNCHECKED: usize = 512 << 10;

thread_local! {
    /// What is left of [`UNCHECKED`].
    static ALLOWANCE: Cell<usize> = const { Cell::new(0) };
}

/// The error for `count` values of `T` that the system refused.
pub fn exhausted<T>(count: usize) -> Error {
    let bytes = count as u128 * size_of::<T>() as u128;
    Error::formatted(ErrorKind::OutOfMemory, format_args!("out of memory: could not allocate {bytes} bytes"))
}

/// Fails unless the system would now give `bytes` bytes, and some to spare.
pub fn headroom(bytes: usize) -> Result<()> {
    let asked = bytes.saturating_add(SLACK);
    let granted = is_available(asked);
    ALLOWANCE.set(if granted { UNCHECKED } else { 0 });
    if granted { Ok(()) } else { Err(exhausted::<u8>(asked)) }
}

/// Announces an allocation of `count` values, with a check of the headroom if one is due.
pub fn announce<T>(count: usize) -> Result<()> {
    let bytes = count.saturating_mul(size_of::<T>());
    // The allocator has its own costs, and small allocations that are not announced come with the others.
    match ALLOWANCE.get().checked_sub(bytes.saturating_add(256)) {
        Some(rest) => {
            ALLOWANCE.set(rest);
            Ok(())
        }
        None => headroom(bytes),
    }
}

/// Makes the next allocation check the headroom, since the host may have used it up.
pub fn distrust() {
    ALLOWANCE.set(0);
}

/// Maps and unmaps untouched pages. Asking `malloc` would change how glibc serves later requests.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_available(bytes: usize) -> bool {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the mapping is new, and is removed unused.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}

#[cfg(not(unix))]
fn is_available(bytes: usize) -> bool {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}

/// Makes room for `additional` more values.
pub fn reserve<T>(values: &mut Vec<T>, additional: usize) -> Result<()> {
    let needed = values.len().saturating_add(additional);
    if needed > values.capacity() {
        // A vector at least doubles.
        announce::<T>((needed - values.capacity()).max(values.capacity()))?;
    }
    values.try_reserve(additional).map_err(|_| exhausted::<T>(needed))
}

/// An empty vector with room for `capacity` values.
pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    announce::<T>(capacity)?;
    let mut values = Vec::new();
    values.try_reserve_exact(capacity).map_err(|_| exhausted::<T>(capacity))?;
    Ok(values)
}

/// A vector of `len` copies of `value`.
pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut values = with_capacity(len)?;
    values.resize(len, value);
    Ok(values)
}

/// Adds a value at the end.
#[inline]
pub fn push<T>(values: &mut Vec<T>, value: T) -> Result<()> {
    if values.len() == values.capacity() {
        reserve(values, 1)?;
    }
    values.push(value);
    Ok(())
}

/// The items of an iterator. If it knows their number, the vector has no room to spare.
pub fn collect<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    try_collect(items.map(Ok))
}

/// [`collect`] up to the first error.
pub fn try_collect<T>(mut items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut values = with_capacity(items.size_hint().0)?;
    items.try_for_each(|item| push(&mut values, item?)).map(|()| values)
}
