//! The entries of all the tables of a file, in one allocation or one mapping.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, cast_slice};
use crc32fast::Hasher;
use memmap2::{Mmap, MmapOptions};

use super::container::{Part, Reader, io_error};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::threads::Pool;

/// Bytes that a thread reads at a time: whole huge pages, so that no two threads fault on the same one.
const SHARE: usize = 4 << 20;

/// The section of entries, which starts on a cache line.
pub enum Store {
    Owned(Aligned<u8>),
    Mapped(Mmap),
}

/// The entries of one table: some bytes of a store, from the start of a cache line.
pub struct Window {
    pub store: Arc<Store>,
    pub bytes: Range<usize>,
}

impl<T: Pod> AsRef<[T]> for Window {
    fn as_ref(&self) -> &[T] {
        let all: &[u8] = match &*self.store {
            Store::Owned(bytes) => bytes,
            Store::Mapped(bytes) => bytes,
        };
        // An empty store has no alignment.
        if self.bytes.is_empty() { &[] } else { cast_slice(&all[self.bytes.clone()]) }
    }
}

/// Reads the entries straight into their final place, on all the threads.
pub fn read(reader: &Reader, pool: &Pool) -> Result<Store> {
    let range = reader.range(Part::Entries);
    let mut bytes = Aligned::<u8>::zeroed(range.len())?;
    let mut outcomes = memory::filled(range.len().div_ceil(SHARE), (Hasher::new(), Ok(())))?;
    let workers = outcomes.len();
    let shares = bytes.chunks_mut(SHARE).zip(range.step_by(SHARE)).zip(&mut outcomes);
    pool.for_each(
        workers,
        shares,
        |_| (),
        |_, ((share, offset), (hasher, outcome))| {
            *outcome = reader.read(offset, share, hasher);
        },
    );
    let mut whole = Hasher::new();
    for (hasher, outcome) in outcomes {
        outcome?;
        whole.combine(&hasher);
    }
    reader.compare(Part::Entries, whole.finalize())?;
    Ok(Store::Owned(bytes))
}

/// Maps the entries. Their checksum is compared too, which brings every page in before the first transform.
///
/// # Safety
/// Nothing may write to the file or shorten it while the store lives.
#[allow(unsafe_code)]
pub unsafe fn map(reader: &Reader) -> Result<Store> {
    let range = reader.range(Part::Entries);
    let mut options = MmapOptions::new();
    options.offset(range.start as u64).len(range.len()).populate();
    // SAFETY: the range is within the file, which the caller keeps as it is.
    let bytes = unsafe { options.map(&reader.file) }.map_err(io_error)?;
    reader.compare(Part::Entries, crc32fast::hash(&bytes))?;
    Ok(Store::Mapped(bytes))
}
