//! Views of rows that lie a fixed distance apart.

use std::marker::PhantomData;

use super::isa::hints::prefetch;
use super::isa::tuning::{Stores, Tuning};
use crate::base::shared::Shared;

/// Scalars in a cache line. Kernels work on rows of whole lines, whatever their vector length.
pub const fn line<T>() -> usize {
    64 / size_of::<T>()
}

/// The distance to keep between rows of `width` scalars: an odd number of lines, so that a column of rows
/// spreads over all the sets of a cache.
pub const fn padded<T>(width: usize) -> usize {
    (width.div_ceil(line::<T>()) | 1) * line::<T>()
}

/// `rows` rows of `width` scalars, `stride` apart. What lies between them belongs to others.
pub struct Panel<'a, T> {
    pub(super) base: *mut T,
    pub(super) rows: usize,
    pub(super) width: usize,
    pub(super) stride: usize,
    /// The bytes that the rows spanned when the panel was made. Taking some of them does not change it.
    extent: usize,
    borrow: PhantomData<&'a mut [T]>,
}

impl<'a, T> Panel<'a, T> {
    /// A panel at the start of `values`.
    pub fn new(values: &'a mut [T], rows: usize, width: usize, stride: usize) -> Self {
        // SAFETY: the borrow is exclusive.
        unsafe { Self::within(&Shared::new(values), 0, rows, width, stride) }
    }

    /// A panel from `offset` in a buffer that other threads use too.
    ///
    /// # Safety
    /// Nothing else may touch its rows while it lives.
    #[inline]
    pub unsafe fn within(
        values: &Shared<'a, T>,
        offset: usize,
        rows: usize,
        width: usize,
        stride: usize,
    ) -> Self {
        assert!(width <= stride);
        let span = if rows == 0 { 0 } else { (rows - 1) * stride + width };
        let base = values.pointer(offset, span);
        Self { base, rows, width, stride, extent: span * size_of::<T>(), borrow: PhantomData }
    }

    /// How to write the rows. Only those that start on cache lines can go past the caches.
    pub(super) fn stores(&self, tuning: &Tuning) -> Stores {
        let is_aligned = self.base.addr().is_multiple_of(64) && self.stride.is_multiple_of(line::<T>());
        if is_aligned { tuning.stores(self.extent) } else { Stores::Cached }
    }

    /// The rows from `first` on.
    #[inline]
    pub fn rows_from(&mut self, first: usize) -> Panel<'_, T> {
        assert!(first <= self.rows);
        Panel { base: self.base.wrapping_add(first * self.stride), rows: self.rows - first, ..*self }
    }

    /// Some of the scalars of each row.
    #[inline]
    pub fn columns(&mut self, columns: std::ops::Range<usize>) -> Panel<'_, T> {
        assert!(columns.start <= columns.end && columns.end <= self.width);
        Panel { base: self.base.wrapping_add(columns.start), width: columns.len(), ..*self }
    }

    /// The four quarters of each row, in two pairs.
    pub fn quarters(&mut self) -> [[Panel<'_, T>; 2]; 2] {
        let width = self.width / 4;
        [[0, 1], [2, 3]]
            .map(|pair| pair.map(|i| Panel { base: self.base.wrapping_add(i * width), width, ..*self }))
    }

    /// Asks for the line at `column` of a row, which need not exist.
    #[cfg_attr(optimised, inline(always))]
    pub fn prefetch(&self, row: usize, column: usize) {
        prefetch(self.base.wrapping_add(row * self.stride + column));
    }

    /// One row.
    #[cfg_attr(optimised, inline(always))]
    pub fn row(&mut self, index: usize) -> &mut [T] {
        assert!(index < self.rows);
        // SAFETY: the row was in bounds when the panel was made, and the panel is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.base.add(index * self.stride), self.width) }
    }
}
