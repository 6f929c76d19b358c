//! A workspace for each thread of one call.

use std::sync::{Mutex, PoisonError};

use super::error::Result;
use super::memory;
use super::threads::Pool;

#[derive(Default)]
pub struct PerThread<W> {
    workspaces: Vec<Mutex<W>>,
}

impl<W: Default + Send> PerThread<W> {
    /// Gets a workspace ready for each thread of the pool, before any output is touched.
    pub fn prepare(&mut self, pool: &Pool, prepare: impl Fn(&mut W) -> Result<()>) -> Result<()> {
        let missing = pool.threads().saturating_sub(self.workspaces.len());
        memory::reserve(&mut self.workspaces, missing)?;
        self.workspaces.extend((0..missing).map(|_| Mutex::default()));
        for workspace in &mut self.workspaces {
            prepare(workspace.get_mut().unwrap_or_else(PoisonError::into_inner))?;
        }
        Ok(())
    }

    /// Does `work` on the items from 0 to `count`, on at most `threads` threads. Each item goes to one of them.
    pub fn spread(&self, pool: &Pool, threads: usize, count: usize, work: &(dyn Fn(&mut W, usize) + Sync)) {
        let enter =
            |thread: usize| Some(self.workspaces[thread].lock().unwrap_or_else(PoisonError::into_inner));
        pool.for_each(threads.min(count), 0..count, enter, |workspace, item| work(workspace, item));
    }
}
