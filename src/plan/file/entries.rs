//! The entries of all the tables of a file, in one allocation or one mapping. They start on a cache line.

use std::sync::Arc;

use crc32fast::Hasher;
use memmap2::MmapOptions;

use super::container::{Part, Reader, io_error};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::threads::Pool;
use crate::kernel::program::Store;

/// Bytes that a thread reads at a time: whole huge pages, so that no two threads fault on the same one.
const SHARE: usize = 4 << 20;

/// Maps the entries if the reader allows it. Otherwise all the threads read them straight into their final place.
#[allow(unsafe_code)]
pub fn fetch(reader: &Reader, pool: &Pool) -> Result<Store> {
    let range = reader.range(Part::Entries);
    if reader.may_map() {
        let mut options = MmapOptions::new();
        options.offset(range.start as u64).len(range.len()).populate();
        // SAFETY: the range is within the file, which whoever allowed the mapping keeps as it is.
        let bytes = unsafe { options.map(&reader.file) }.map_err(io_error)?;
        // This also brings every page in before the first transform.
        reader.compare(Part::Entries, crc32fast::hash(&bytes))?;
        return Ok(Arc::new(bytes));
    }
    let mut bytes = Aligned::<u8>::zeroed(range.len())?;
    let mut hashers = memory::filled(range.len().div_ceil(SHARE), Hasher::new())?;
    let shares = bytes.chunks_mut(SHARE).zip(range.step_by(SHARE)).zip(&mut hashers);
    pool.try_for_each(shares, |_, ((share, offset), hasher)| reader.read(offset, share, hasher))?;
    let mut whole = Hasher::new();
    hashers.iter().for_each(|hasher| whole.combine(hasher));
    reader.compare(Part::Entries, whole.finalize())?;
    Ok(Arc::new(bytes))
}
