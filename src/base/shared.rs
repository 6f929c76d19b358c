//! Buffers of which only parts belong to each user: a thread, or one of the arrays that lie between each other.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;

/// An exclusive borrow of a slice, which its users divide among themselves. Bounds are checked here;
/// that the parts are disjoint is up to them, so every access is `unsafe`.
#[derive(Clone, Copy)]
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

    /// A buffer that may lie in the gaps of others.
    ///
    /// # Safety
    /// The values that its users touch must be valid, and nothing else may touch them while it lives.
    pub unsafe fn from_raw(base: *mut T, len: usize) -> Self {
        Self { base, len, borrow: PhantomData }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn address(&self) -> usize {
        self.base.addr()
    }

    /// The address of `len` values from `offset`.
    #[inline(always)]
    pub fn pointer(&self, offset: usize, len: usize) -> *mut T {
        assert!(offset <= self.len && len <= self.len - offset);
        self.base.wrapping_add(offset)
    }

    /// The same values, to read those that nothing writes meanwhile.
    ///
    /// # Safety
    /// As for [`Source::from_raw`].
    pub unsafe fn as_source(&self) -> Source<'a, T> {
        Source { base: self.base, len: self.len, borrow: PhantomData }
    }

    /// A stretch with no gap in it.
    ///
    /// # Safety
    /// Nothing else may touch it while the result lives.
    #[inline(always)]
    pub unsafe fn part(&self, stretch: Range<usize>) -> &'a mut [T] {
        // SAFETY: `pointer` checks the bounds, and the caller vouches for exclusive use.
        unsafe { std::slice::from_raw_parts_mut(self.pointer(stretch.start, stretch.len()), stretch.len()) }
    }

    /// A value that is no gap.
    ///
    /// # Safety
    /// As for [`Self::part`].
    #[inline(always)]
    pub unsafe fn at(&self, index: usize) -> &'a mut T {
        // SAFETY: the caller's.
        unsafe { &mut *self.pointer(index, 1) }
    }
}

/// Values to read. Unlike a slice, it may have gaps that others write.
#[derive(Clone, Copy)]
pub struct Source<'a, T> {
    base: *const T,
    len: usize,
    borrow: PhantomData<&'a [T]>,
}

// SAFETY: it only reads.
unsafe impl<T: Sync> Sync for Source<'_, T> {}

impl<'a, T> Source<'a, T> {
    pub fn new(values: &'a [T]) -> Self {
        Self { base: values.as_ptr(), len: values.len(), borrow: PhantomData }
    }

    /// # Safety
    /// The values that its users read must be valid, and nothing may write them while it lives.
    pub unsafe fn from_raw(base: *const T, len: usize) -> Self {
        Self { base, len, borrow: PhantomData }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn address(&self) -> usize {
        self.base.addr()
    }

    /// The address of `len` values from `offset`.
    #[inline(always)]
    pub fn pointer(&self, offset: usize, len: usize) -> *const T {
        assert!(offset <= self.len && len <= self.len - offset);
        self.base.wrapping_add(offset)
    }

    /// A stretch with no gap in it.
    #[inline(always)]
    pub fn get(&self, stretch: Range<usize>) -> &'a [T] {
        // SAFETY: `pointer` checks the bounds, and whoever made the source vouched for what is read.
        unsafe { std::slice::from_raw_parts(self.pointer(stretch.start, stretch.len()), stretch.len()) }
    }

    /// A value that is no gap.
    #[inline(always)]
    pub fn at(&self, index: usize) -> T
    where
        T: Copy,
    {
        self.get(index..index + 1)[0]
    }

    /// The same values, for code that takes a buffer but is known to read it only.
    ///
    /// # Safety
    /// Nothing may be written through it, nor [`Shared::part`] be called.
    pub unsafe fn as_shared(&self) -> Shared<'a, T> {
        Shared { base: self.base.cast_mut(), len: self.len, borrow: PhantomData }
    }
}
