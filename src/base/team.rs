//! The threads of one call, each with its scratch.
//!
//! Each concurrent caller has one workspace. The pool's threads serve one caller at a time, so they have one each too:
//! scratch grows as callers plus threads. It is kept between calls, so that a warm call allocates nothing.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::error::Result;
use super::memory;
use super::reuse::{Lease, Reusable, lock, try_lock};
use super::threads::Pool;

/// The workspaces of all the calls that use one pool.
pub struct Workspaces<W> {
    callers: Reusable<Mutex<W>>,
    /// For the pool's threads. Whoever holds the lock has those threads.
    helpers: Option<Mutex<Vec<Mutex<W>>>>,
}

/// The threads of one call, each with its workspace.
pub struct Team<'a, W> {
    pool: &'a Pool,
    own: Lease<'a, Mutex<W>>,
    helpers: Option<MutexGuard<'a, Vec<Mutex<W>>>>,
}

fn unlocked<W>(workspace: &mut Mutex<W>) -> &mut W {
    workspace.get_mut().unwrap_or_else(PoisonError::into_inner)
}

impl<W: Default> Workspaces<W> {
    /// For calls on `threads` threads, the caller's included.
    pub fn new(threads: usize) -> Result<Self> {
        let helpers = memory::collect((1..threads).map(|_| Mutex::default()))?;
        Ok(Self { callers: Reusable::new(), helpers: (threads > 1).then(|| Mutex::new(helpers)) })
    }

    /// A team, each of whose workspaces `prepare` has made large enough. While another caller has the pool's threads,
    /// it is the calling thread alone.
    pub fn team<'a>(&'a self, pool: &'a Pool, prepare: impl Fn(&mut W) -> Result<()>) -> Result<Team<'a, W>> {
        let (mut own, mut helpers) = (self.callers.lease()?, self.helpers.as_ref().and_then(try_lock));
        prepare(unlocked(&mut own))?;
        for workspace in helpers.iter_mut().flat_map(|helpers| helpers.iter_mut()) {
            prepare(unlocked(workspace))?;
        }
        Ok(Team { pool, own, helpers })
    }
}

impl<W: Default + Send> Team<'_, W> {
    /// The workspace of the calling thread.
    pub fn own(&mut self) -> &mut W {
        unlocked(&mut self.own)
    }

    pub fn size(&self) -> usize {
        1 + self.helpers.as_ref().map_or(0, |helpers| helpers.len())
    }

    /// Does `work` on every item, on at most so many `threads`. Each item goes to one of them.
    pub fn spread<I: Iterator + Send>(
        &mut self,
        threads: usize,
        items: I,
        work: impl Fn(&mut W, I::Item) + Sync,
    ) {
        let (Some(helpers), 2..) = (self.helpers.as_deref(), threads) else {
            let workspace = self.own();
            return items.for_each(|item| work(workspace, item));
        };
        let own = &*self.own;
        let enter = |thread: usize| lock(if thread == 0 { own } else { &helpers[thread - 1] });
        self.pool
            .for_each_with(threads.min(self.size()), items, enter, |workspace, item| work(workspace, item));
    }
}
