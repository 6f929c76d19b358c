//! The way into BLAS, which keeps it on the calling thread and within its means.
//!
//! A thread needs one of a number of seats to be inside. Each seat stands for a buffer that OpenBLAS has
//! mapped, and seats are added as threads come to need them. So when memory is short, threads take turns.
//! `fork` waits until all seats are empty, so that the child inherits none of OpenBLAS's locks held.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use super::vendor::{ProcessSettings, ThreadSettings, Vendors};
use super::{integers, openblas};
use crate::base::error::Result;
use crate::base::memory;

struct Room {
    /// 0 before the first use.
    seats: usize,
    /// The seats that there may be.
    most_seats: usize,
    taken: usize,
    /// Threads that sleep on [`CHANGED`], and those of them that need the room empty.
    waiting: usize,
    clearing: usize,
    host_settings: ProcessSettings,
}

type Locked = MutexGuard<'static, Room>;

static ROOM: Mutex<Room> = Mutex::new(Room {
    seats: 0,
    most_seats: 0,
    taken: 0,
    waiting: 0,
    clearing: 0,
    host_settings: ProcessSettings::UNTOUCHED,
});
/// Set under the lock of [`ROOM`], so that `fork` never copies it half done.
static VENDORS: OnceLock<Vendors> = OnceLock::new();
static CHANGED: Condvar = Condvar::new();

thread_local! {
    static SEATED: Cell<bool> = const { Cell::new(false) };
}

fn lock() -> Locked {
    ROOM.lock().unwrap_or_else(PoisonError::into_inner)
}

fn wait(mut room: Locked) -> Locked {
    room.waiting += 1;
    room = CHANGED.wait(room).unwrap_or_else(PoisonError::into_inner);
    room.waiting -= 1;
    room
}

fn wake(room: &Room) {
    if room.waiting > 0 {
        CHANGED.notify_all();
    }
}

/// Lets nobody in until everybody has left.
fn clear(mut room: Locked) -> Locked {
    room.clearing += 1;
    while room.taken > 0 {
        room = wait(room);
    }
    room.clearing -= 1;
    wake(&room);
    room
}

/// Checks the process's BLAS, and makes the first seat.
fn open(room: &mut Room) -> Result<()> {
    memory::headroom(0)?;
    integers::check_width()?;
    match &VENDORS.get_or_init(Vendors::find).openblas {
        Some(openblas) => {
            openblas.map_buffers(1)?;
            (room.seats, room.most_seats) = (1, openblas.most_callers());
        }
        None => (room.seats, room.most_seats) = (usize::MAX, usize::MAX),
    }
    Ok(())
}

/// Waits for a free seat, or makes one. Only the very first can fail.
fn find_seat() -> Result<(Locked, &'static Vendors)> {
    #[cfg(unix)]
    fork::watch();
    let mut room = lock();
    if room.seats == 0 {
        open(&mut room)?;
    }
    let vendors = VENDORS.get().expect("the room is open");
    while room.clearing > 0 || room.taken == room.seats {
        // A further seat is a luxury, which must not take the last of the memory.
        if let Some(openblas) = &vendors.openblas
            && room.clearing == 0
            && room.seats < room.most_seats
            && openblas::check_room(4).is_ok()
        {
            room = clear(room);
            room.seats += usize::from(openblas.map_buffers(room.seats + 1).is_ok());
        } else {
            room = wait(room);
        }
    }
    Ok((room, vendors))
}

/// Allows calls of BLAS and LAPACK while it lives, and keeps them on this thread: our matrices are too small
/// for their threads, which would also make results depend on their number.
///
/// It nests. Others may wait for it, so its holder must not wait for them, nor call the host.
pub struct SerialBlas {
    /// None in a nested guard.
    settings: Option<ThreadSettings>,
    thread_bound: PhantomData<*const ()>,
}

impl SerialBlas {
    /// After its first success in the process it never fails.
    pub fn enter() -> Result<Self> {
        if SEATED.get() {
            return Ok(Self { settings: None, thread_bound: PhantomData });
        }
        let (mut room, vendors) = find_seat()?;
        let settings = Some(vendors.hold_thread());
        vendors.hold_process(&mut room.host_settings);
        room.taken += 1;
        SEATED.set(true);
        Ok(Self { settings, thread_bound: PhantomData })
    }
}

impl Drop for SerialBlas {
    fn drop(&mut self) {
        let Some(_settings) = self.settings.take() else { return };
        SEATED.set(false);
        let mut room = lock();
        room.taken -= 1;
        if room.taken == 0 {
            room.host_settings.release();
        }
        wake(&room);
    }
}

#[cfg(unix)]
mod fork {
    use std::cell::Cell;
    use std::mem::ManuallyDrop;

    use super::{Locked, SEATED, clear, lock};

    thread_local! {
        static HELD: Cell<Option<ManuallyDrop<Locked>>> = const { Cell::new(None) };
    }

    /// Must come before the lock is first taken. Unlike Rust's `Once`, `pthread_once` survives a `fork`.
    pub fn watch() {
        static mut ONCE: libc::pthread_once_t = libc::PTHREAD_ONCE_INIT;
        extern "C" fn register() {
            // SAFETY: the handlers live as long as the library, and are removed with it.
            unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
        }
        // The `libc` crate wraps the routine in an `Option` on some systems only.
        unsafe extern "C" {
            fn pthread_once(once: *mut libc::pthread_once_t, routine: extern "C" fn()) -> libc::c_int;
        }
        // SAFETY: nothing else touches `ONCE`.
        unsafe { pthread_once(&raw mut ONCE, register) };
    }

    extern "C" fn before() {
        // A signal handler that forks in the middle of BLAS would wait for itself.
        if !SEATED.get() {
            // A child that was forked during `register` has the handlers twice.
            HELD.set(HELD.take().or_else(|| Some(ManuallyDrop::new(clear(lock())))));
        }
    }

    extern "C" fn in_parent() {
        drop(HELD.take().map(ManuallyDrop::into_inner));
    }

    extern "C" fn in_child() {
        if let Some(mut room) = HELD.take().map(ManuallyDrop::into_inner) {
            (room.waiting, room.clearing) = (0, 0);
        }
    }
}
