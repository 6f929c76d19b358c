//! Scratch that is kept between calls, so that a warm call allocates nothing.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

use super::error::Result;
use super::memory;

/// Calls that can run at once and each keep their scratch. Any more allocate theirs each time.
const MOST_CALLERS: usize = 256;

/// One `T` for each concurrent caller, made when first needed. It never waits for a lock, so it also works
/// in a child process that was forked while another thread held one.
pub struct Reusable<T> {
    kept: Vec<Mutex<Option<Box<T>>>>,
}

/// A `T` that nobody else is using. It holds whatever its last user left in it.
pub enum Lease<'a, T> {
    Kept(MutexGuard<'a, Option<Box<T>>>),
    Own(Box<T>),
}

/// The lock, even if a thread has panicked with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The lock, unless another thread has it.
pub fn try_lock<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match mutex.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

impl<T: Default> Reusable<T> {
    pub fn new() -> Self {
        Self { kept: (0..MOST_CALLERS).map(|_| Mutex::new(None)).collect() }
    }

    pub fn lease(&self) -> Result<Lease<'_, T>> {
        let fresh = || memory::headroom(0).map(|()| Box::default());
        let Some(mut kept) = self.kept.iter().find_map(try_lock) else { return fresh().map(Lease::Own) };
        if kept.is_none() {
            *kept = Some(fresh()?);
        }
        Ok(Lease::Kept(kept))
    }
}

impl<T> Deref for Lease<'_, T> {
    type Target = T;
    fn deref(&self) -> &T {
        match self {
            Self::Kept(kept) => kept.as_ref().expect("`lease` made it"),
            Self::Own(own) => own,
        }
    }
}

impl<T> DerefMut for Lease<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        match self {
            Self::Kept(kept) => kept.as_mut().expect("`lease` made it"),
            Self::Own(own) => own,
        }
    }
}
