//! Scratch buffers aligned to cache lines, on huge pages when they are large.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::error::Result;
use super::memory::{announce, exhausted};

const LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// A buffer that starts on a cache line. It begins as zeros, which take no memory until they are touched.
#[derive(Default)]
pub struct Aligned<T> {
    storage: Vec<u8>,
    offset: usize,
    len: usize,
    values: PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    pub fn zeroed(len: usize) -> Result<Self> {
        Self::with_huge_pages_from(HUGE_PAGE / 2, len)
    }

    /// For a buffer that is used once. The allocator may clear the padding of huge pages too, which only a much larger
    /// buffer repays.
    pub fn short_lived(len: usize) -> Result<Self> {
        Self::with_huge_pages_from(4 * HUGE_PAGE, len)
    }

    fn with_huge_pages_from(least_bytes: usize, len: usize) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<T>());
        let alignment = if bytes >= least_bytes { HUGE_PAGE } else { LINE };
        let rounded = bytes.div_ceil(alignment).saturating_mul(alignment);
        let capacity = rounded.saturating_add(alignment - 1);
        announce::<u8>(capacity)?;
        let mut storage: Vec<u8> =
            bytemuck::allocation::try_zeroed_vec(capacity).map_err(|()| exhausted::<T>(len))?;
        let offset = storage.as_ptr().align_offset(alignment);
        if alignment == HUGE_PAGE {
            advise_huge_pages(&mut storage[offset..][..rounded]);
        }
        Ok(Self { storage, offset, len, values: PhantomData })
    }

    /// Makes the buffer at least `len` long. Its contents are lost if it has to grow.
    pub fn ensure(&mut self, len: usize) -> Result<()> {
        if len > self.len {
            (self.storage, self.offset, self.len) = (Vec::new(), 0, 0);
            *self = Self::zeroed(len)?;
        }
        Ok(())
    }

    /// Its first `N` stretches of `len` values.
    pub fn stretches<const N: usize>(&mut self, len: usize) -> [&mut [T]; N] {
        let mut stretches = self.chunks_exact_mut(len);
        std::array::from_fn(|_| stretches.next().expect("there is room for all"))
    }
}

/// Rows a ring apart each lie on a page of their own unless the pages are huge. A refusal is harmless.
#[allow(unsafe_code)]
fn advise_huge_pages<T>(pages: &mut [T]) {
    #[cfg(target_os = "linux")]
    // SAFETY: the range is borrowed exclusively, and the advice does not change its contents.
    unsafe {
        libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), libc::MADV_HUGEPAGE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = pages;
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        if self.len == 0 {
            &[]
        } else {
            cast_slice(&self.storage[self.offset..][..self.len * size_of::<T>()])
        }
    }
}

impl<T: Pod> AsRef<[u8]> for Aligned<T> {
    fn as_ref(&self) -> &[u8] {
        cast_slice(self)
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes = &mut self.storage[self.offset..][..self.len * size_of::<T>()];
        if self.len == 0 { &mut [] } else { cast_slice_mut(bytes) }
    }
}

/// Frees an array and gives its whole pages back to the system, where the allocator might keep them resident.
#[allow(unsafe_code)]
pub fn release(values: Vec<f64>) {
    #[cfg(target_os = "linux")]
    // SAFETY: the range is whole pages inside an array that is owned here and never read again.
    unsafe {
        let mut values = values;
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let skip = values.as_ptr().align_offset(page).min(values.len());
        let bytes = size_of_val(&values[skip..]) / page * page;
        if bytes > 0 {
            libc::madvise(values[skip..].as_mut_ptr().cast(), bytes, libc::MADV_DONTNEED);
        }
    }
    #[cfg(not(target_os = "linux"))]
    drop(values);
}
