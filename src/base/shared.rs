//! A buffer whose parts are written by different threads.
#![allow(unsafe_code)]

use std::marker::PhantomData;

/// An exclusive borrow of a slice, which its users divide among themselves. Bounds are checked here;
/// that the parts are disjoint is up to them.
pub struct Shared<'a, T> {
    base: *mut T,
    len: usize,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: access goes through unsafe methods whose callers keep to disjoint parts.
unsafe impl<T: Send> Sync for Shared<'_, T> {}

impl<'a, T> Shared<'a, T> {
    pub fn new(values: &'a mut [T]) -> Self {
        Self { base: values.as_mut_ptr(), len: values.len(), borrow: PhantomData }
    }

    /// A buffer for code that takes one but is known to read it only.
    ///
    /// # Safety
    /// Nothing may be written through it, nor [`Self::part`] be called.
    pub unsafe fn read_only(values: &'a [T]) -> Self {
        Self { base: values.as_ptr().cast_mut(), len: values.len(), borrow: PhantomData }
    }

    /// The address of `len` values from `offset`.
    #[inline(always)]
    pub fn pointer(&self, offset: usize, len: usize) -> *mut T {
        assert!(offset <= self.len && len <= self.len - offset);
        self.base.wrapping_add(offset)
    }

    /// `len` values from `offset`.
    ///
    /// # Safety
    /// Nothing else may touch them while the result lives.
    #[inline(always)]
    pub unsafe fn part(&self, offset: usize, len: usize) -> &'a mut [T] {
        // SAFETY: `pointer` checks the bounds, and the caller vouches for exclusive use.
        unsafe { std::slice::from_raw_parts_mut(self.pointer(offset, len), len) }
    }
}
