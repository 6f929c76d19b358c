//! A private pool of threads, in which the caller works too.
//!
//! It is written here because a numerical library needs three things together that general pools do not
//! give: no allocation per call, threads that are joined on drop, and a pool that still works after `fork`.
//! On request it starts no threads, and borrows those of the host's OpenMP runtime.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::error::{Result, fail};
use super::openmp::Runtime;
use super::reuse::lock;
use super::{float, memory, spawn};

/// How long a thread spins before it sleeps. The stages of one transform follow each other sooner.
const SPIN: Duration = Duration::from_micros(100);

thread_local! {
    /// Whether a panic on this thread will become an error, so that the panic hook is to stay silent. A worker has the
    /// value of the caller that it works for.
    pub static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// What every thread does in one round, given its number.
type Round<'a> = &'a (dyn Fn(usize) + Sync);

#[derive(Default)]
struct Board {
    /// None tells the workers to end.
    job: Mutex<Option<Round<'static>>>,
    round: AtomicUsize,
    running: AtomicUsize,
    posted: Signal,
    finished: Signal,
}

/// Where threads sleep. Parking would do, but it allocates in a thread that Rust did not start.
#[derive(Default)]
struct Signal {
    sleepers: Mutex<usize>,
    changed: Condvar,
}

impl Signal {
    /// Waits until `ready`. Whoever makes it true must then call [`Self::wake`].
    fn wait_until(&self, ready: impl Fn() -> bool) {
        let start = Instant::now();
        while start.elapsed() < SPIN {
            if ready() {
                return;
            }
            std::hint::spin_loop();
        }
        let mut sleepers = lock(&self.sleepers);
        *sleepers += 1;
        *self.changed.wait_while(sleepers, |_| !ready()).unwrap_or_else(PoisonError::into_inner) -= 1;
    }

    fn wake(&self) {
        if *lock(&self.sleepers) > 0 {
            self.changed.notify_all();
        }
    }
}

struct Crew {
    process: u32,
    board: Arc<Board>,
    workers: Vec<JoinHandle<()>>,
}

fn serve(board: &Board, worker: usize) {
    for round in 1.. {
        board.posted.wait_until(|| board.round.load(Ordering::Acquire) == round);
        let Some(job) = *lock(&board.job) else { return };
        job(worker);
        if board.running.fetch_sub(1, Ordering::AcqRel) == 1 {
            board.finished.wake();
        }
    }
}

impl Crew {
    fn start(threads: usize) -> Result<Self> {
        memory::headroom(0)?;
        let workers = memory::with_capacity(threads - 1)?;
        let mut crew = Self { process: std::process::id(), board: Arc::default(), workers };
        for worker in 1..threads {
            let board = crew.board.clone();
            memory::headroom(spawn::stack_bytes())?;
            match spawn::spawn(format!("bfsht-{worker}"), move || serve(&board, worker)) {
                Ok(handle) => crew.workers.push(handle),
                Err(cause) => {
                    fail!(OutOfMemory, "could not start thread {} of {threads}: {cause}", worker + 1)
                }
            }
        }
        Ok(crew)
    }

    fn post(&self, job: Option<Round<'static>>) {
        *lock(&self.board.job) = job;
        self.board.running.store(self.workers.len(), Ordering::Relaxed);
        self.board.round.fetch_add(1, Ordering::Release);
        self.board.posted.wake();
    }

    /// `job` must not unwind.
    fn run(&self, job: Round) {
        // SAFETY: this function does not return before every worker is done with the job.
        let unbounded = unsafe { std::mem::transmute::<Round, Round<'static>>(job) };
        self.post(Some(unbounded));
        job(0);
        self.board.finished.wait_until(|| self.board.running.load(Ordering::Acquire) == 0);
        *lock(&self.board.job) = None;
    }
}

/// Has `run` give `job` to its threads, in the state that the library computes in. No panic unwinds through `run`: the
/// first goes on from here, when all the threads are done.
fn in_threads(job: Round, run: impl FnOnce(Round)) {
    let (guarded, first_panic) = (GUARDED.get(), Mutex::new(None));
    run(&|worker| {
        let _float = float::Standard::enter();
        if worker > 0 {
            memory::distrust();
        }
        let before = GUARDED.replace(guarded);
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| job(worker))) {
            lock(&first_panic).get_or_insert(panic);
        }
        GUARDED.set(before);
    });
    if let Some(panic) = first_panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
        resume_unwind(panic);
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        if self.process == std::process::id() {
            self.post(None);
            self.workers.drain(..).for_each(|worker| drop(worker.join()));
        } else {
            // These threads belong to the parent process.
            std::mem::forget(std::mem::take(&mut self.workers));
        }
    }
}

/// The threads of one plan or butterfly.
pub struct Pool {
    threads: usize,
    /// Whoever holds the lock has the threads, be they these or OpenMP's.
    crew: Mutex<Option<Crew>>,
    openmp: Option<Runtime>,
}

/// The threads that this process may use: its affinity mask and processor quota, and `OMP_NUM_THREADS`.
fn allowed_threads() -> usize {
    let processors = thread::available_parallelism().map_or(1, usize::from);
    let setting = std::env::var("OMP_NUM_THREADS").ok();
    let asked = setting.and_then(|list| list.split(',').next()?.trim().parse::<usize>().ok());
    asked.filter(|&count| count > 0).map_or(processors, |count| count.min(processors))
}

impl Pool {
    /// Starts all but one of `threads` threads; 0 means all that the process may use.
    pub fn new(threads: usize) -> Result<Self> {
        let threads = if threads == 0 { allowed_threads() } else { threads };
        let crew = if threads > 1 { Some(Crew::start(threads)?) } else { None };
        Ok(Self { threads, crew: Mutex::new(crew), openmp: None })
    }

    /// Works on the threads of the process's OpenMP runtime, where 0 means the number that the host has set. Without
    /// one it is [`Self::new`].
    pub fn of_openmp(threads: usize) -> Result<Self> {
        let Some(runtime) = Runtime::find() else { return Self::new(threads) };
        let threads = if threads == 0 { runtime.max_threads() } else { threads };
        Ok(Self { threads, crew: Mutex::new(None), openmp: Some(runtime) })
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Runs `job(0)` on this thread, and `job(worker)` on the others unless another caller has them.
    fn broadcast(&self, job: Round) {
        let Ok(mut crew) = self.crew.try_lock() else { return job(0) };
        if crew.as_ref().is_some_and(|crew| crew.process != std::process::id()) {
            *crew = Crew::start(self.threads).ok();
        }
        match (&self.openmp, &*crew) {
            (Some(runtime), _) => in_threads(job, |job| runtime.run(self.threads, job)),
            (None, Some(crew)) => in_threads(job, |job| crew.run(job)),
            (None, None) => job(0),
        }
    }

    /// Does `work` on every item, on at most `workers` threads, which take the items in order.
    pub fn for_each<I: Iterator + Send>(&self, workers: usize, items: I, work: impl Fn(I::Item) + Sync) {
        self.for_each_with(workers, items, |_| (), |_, item| work(item));
    }

    /// [`Self::for_each`] on all the threads, up to the first error. `work` is told whether its thread is the caller's.
    pub fn try_for_each<I: Iterator + Send>(
        &self,
        items: I,
        work: impl Fn(bool, I::Item) -> Result<()> + Sync,
    ) -> Result<()> {
        let failure = OnceLock::new();
        let items = items.take_while(|_| failure.get().is_none());
        let attempt =
            |is_caller: &mut bool, item| drop(work(*is_caller, item).map_err(|error| failure.set(error)));
        self.for_each_with(self.threads, items, |worker| worker == 0, attempt);
        failure.into_inner().map_or(Ok(()), Err)
    }

    /// [`Self::for_each`], in which each thread first gets its state from `enter(worker)`. Worker 0 is the caller.
    pub(super) fn for_each_with<I: Iterator + Send, S>(
        &self,
        workers: usize,
        items: I,
        enter: impl Fn(usize) -> S + Sync,
        work: impl Fn(&mut S, I::Item) + Sync,
    ) {
        if workers.min(self.threads) <= 1 {
            let mut state = enter(0);
            return items.for_each(|item| work(&mut state, item));
        }
        let items = Mutex::new(items);
        self.broadcast(&|worker| {
            let Some(mut state) = (worker < workers).then(|| enter(worker)) else { return };
            while let Some(item) = items.lock().ok().and_then(|mut items| items.next()) {
                work(&mut state, item);
            }
        });
    }
}
