//! Where the entries of programs are kept.

use std::ops::Range;
use std::sync::Arc;

use super::{Program, Step};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::real::Scalar;
use crate::base::threads::Pool;

/// The entries of a program: its own, or part of something that outlives it, such as a mapped file.
/// `as_ref` must give the same slice every time.
pub type Entries<T> = Arc<dyn AsRef<[T]> + Send + Sync>;

/// The bytes of the entries of several programs: one allocation, or one mapping.
pub type Store = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// The entries of one program: some bytes of a store, aligned as scalars.
pub struct StoredEntries {
    pub store: Store,
    pub bytes: Range<usize>,
}

impl<T: Scalar> AsRef<[T]> for StoredEntries {
    fn as_ref(&self) -> &[T] {
        // An empty store has no alignment.
        if self.bytes.is_empty() {
            &[]
        } else {
            bytemuck::cast_slice(&(*self.store).as_ref()[self.bytes.clone()])
        }
    }
}

impl<T: Scalar> Program<T> {
    /// Moves the entries of some programs into one allocation, which gets huge pages, each in the order of its
    /// steps. They can then be fetched as one stream.
    pub fn gather(programs: &mut [&mut Self], pool: &Pool) -> Result<()> {
        let size = |program: &Self| program.code.steps.iter().map(Step::size).sum::<usize>();
        let mut store = Aligned::<T>::zeroed(programs.iter().map(|program| size(program)).sum())?;
        let mut rest = &mut store[..];
        let moves = programs.iter_mut().map(|program| {
            let place = rest.split_off_mut(..size(program)).expect("the store has room for all");
            (program, place)
        });
        pool.for_each(pool.threads(), moves, |(program, place)| {
            let (mut end, entries) = (0, std::mem::replace(&mut program.entries, Arc::new([])));
            for step in &mut program.code.steps {
                place[end..][..step.size()]
                    .copy_from_slice(&(*entries).as_ref()[step.entries..][..step.size()]);
                (step.entries, end) = (end, end + step.size());
            }
        });
        let (store, mut start) = (Arc::new(store), 0);
        for program in programs {
            let end = start + size(program) * size_of::<T>();
            program.entries = Arc::new(StoredEntries { store: store.clone(), bytes: start..end });
            program.in_order = true;
            start = end;
        }
        Ok(())
    }
}
