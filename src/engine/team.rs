//! The scratch of a call, and the threads that work on it.
//!
//! Each concurrent caller has a buffer between the stages and one workspace. The pool's threads serve one caller at a
//! time, so their workspaces belong to the engine: scratch grows as callers plus threads.

use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

use num_complex::Complex;

use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::reuse::Reusable;
use crate::base::threads::Pool;
use crate::stage::fourier::FourierWorkspace;
use crate::stage::lanes::LaneWorkspace;
use crate::stage::legendre::LegendreWorkspace;
use crate::stage::legendre::series::SeriesWorkspace;

/// The scratch of one thread.
#[derive(Default)]
pub struct Workspace<T> {
    pub(super) series: SeriesWorkspace<T>,
    pub(super) legendre: LegendreWorkspace<T>,
    pub(super) resample: Aligned<Complex<f64>>,
    pub(super) fourier: FourierWorkspace<T>,
    /// The series of a scalar, while those of its gradient are found.
    pub(super) scalar: Aligned<T>,
    /// Stand-ins for the northern and the southern rings that are missing or not contiguous.
    pub(super) rings: [Aligned<T>; 2],
    /// A stand-in for a ring pair whose cells are not contiguous.
    pub(super) pair: Aligned<T>,
    pub(super) lanes: LaneWorkspace<T>,
    /// On the path for small degrees, the fields between the stages if the thread has them to itself.
    pub(super) spectra: Aligned<T>,
}

/// What a call has besides its workspaces.
#[derive(Default)]
pub struct CallWorkspace<T> {
    /// The fields between the stages.
    pub buffer: Aligned<T>,
    /// A factor for each degree of a field with a spin.
    pub factors: Aligned<f64>,
}

/// All the scratch of an engine. It is kept between calls, so that a warm call allocates nothing.
pub struct Workspaces<T> {
    callers: Reusable<(CallWorkspace<T>, Mutex<Workspace<T>>)>,
    /// For each caller, a contiguous copy of each component of some coefficients.
    pub(super) coefficients: Reusable<[Aligned<T>; 2]>,
    /// For the pool's threads. Whoever holds the lock has those threads.
    helpers: Mutex<Vec<Mutex<Workspace<T>>>>,
}

/// The threads of one call, each with its workspace.
#[derive(Clone, Copy)]
pub struct Team<'a, T> {
    pool: &'a Pool,
    own: &'a Mutex<Workspace<T>>,
    helpers: &'a [Mutex<Workspace<T>>],
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Default> Workspaces<T> {
    /// For calls on `threads` threads, the caller's included.
    pub fn new(threads: usize) -> Result<Self> {
        let helpers = memory::collect((1..threads).map(|_| Mutex::default()))?;
        Ok(Self { callers: Reusable::new(), coefficients: Reusable::new(), helpers: Mutex::new(helpers) })
    }

    /// Lends scratch and a team to `work`, once `prepare` has made each workspace large enough. While another
    /// caller has the pool's threads, the team is the calling thread alone.
    pub fn with(
        &self,
        pool: &Pool,
        prepare: impl Fn(&mut Workspace<T>) -> Result<()>,
        work: impl FnOnce(&mut CallWorkspace<T>, Team<T>) -> Result<()>,
    ) -> Result<()> {
        let held = match self.helpers.try_lock() {
            Ok(helpers) => Some(helpers),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        };
        let helpers: &[_] = held.as_ref().map_or(&[], |helpers| helpers);
        self.callers.with(|(scratch, own)| {
            for workspace in std::iter::once(&*own).chain(helpers) {
                prepare(&mut lock(workspace))?;
            }
            work(scratch, Team { pool, own, helpers })
        })
    }
}

impl<T: Send> Team<'_, T> {
    /// The same team with no more than so many threads, the caller's included.
    pub fn at_most(&self, threads: usize) -> Self {
        Self { helpers: &self.helpers[..self.helpers.len().min(threads - 1)], ..*self }
    }

    pub fn size(&self) -> usize {
        1 + self.helpers.len()
    }

    /// Does `work` on every item. Each goes to one thread.
    pub fn spread<I: Iterator + Send>(&self, items: I, work: impl Fn(&mut Workspace<T>, I::Item) + Sync) {
        let enter =
            |thread: usize| Some(lock(if thread == 0 { self.own } else { &self.helpers[thread - 1] }));
        self.pool.for_each(self.size(), items, enter, |workspace, item| work(workspace, item));
    }
}
