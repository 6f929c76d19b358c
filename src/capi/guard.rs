//! Turns errors and panics into a status and a message, silently.

use std::cell::Cell;
use std::ffi::c_char;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{ptr, thread};

use super::constants::{BFSHT_OK, status};
use crate::base::threads::GUARDED;
use crate::base::{float, memory};
use crate::{Error, ErrorKind, Result};

const MESSAGE_CAPACITY: usize = 2048;

thread_local! {
    // It neither allocates nor has a destructor, so it works when memory has run out or the thread is ending.
    static MESSAGE: Cell<[u8; MESSAGE_CAPACITY]> = const { Cell::new([0; MESSAGE_CAPACITY]) };
}

/// The library's version, such as "0.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn bfsht_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// This thread's last failure: which argument, what it was and what it must be. It is empty before the
/// first failure, and valid until the next one on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn bfsht_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// Runs the body of an exported function and returns its status.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> i32 {
    let mut body = Some(body);
    status_of(&mut || body.take().expect("it is called once")())
}

/// [`guard`], compiled once for all the exported functions.
fn status_of(body: &mut dyn FnMut() -> Result<()>) -> i32 {
    match catch(body) {
        Ok(()) => BFSHT_OK,
        Err(error) => {
            record(error.message());
            status(error.kind())
        }
    }
}

/// Runs a callback of the host, whose panics are its own affair.
pub(super) fn in_host<R>(callback: impl FnOnce() -> R) -> R {
    let guarded = GUARDED.replace(false);
    let result = float::as_host(callback);
    memory::distrust();
    GUARDED.set(guarded);
    result
}

fn catch(body: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    let _float = float::Standard::enter();
    memory::distrust();
    silence_guarded_panics();
    let guarded = GUARDED.replace(true);
    // Handles stay whole after a panic: plans are immutable, and setters store only finished values.
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| run(body)));
    GUARDED.set(guarded);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Error::formatted(ErrorKind::Internal, format_args!("internal error in bfsht: {text}")))
    })
}

/// Out of line, so that no arithmetic on the arguments can move to before the traps are off.
#[inline(never)]
fn run(body: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    body()
}

/// Wraps the process's panic hook, once, so that it sees every panic but those that [`catch`] will report.
fn silence_guarded_panics() {
    // Not a `Once`, which a child of `fork` could find held.
    static WRAPPED: AtomicBool = AtomicBool::new(false);
    // Changing the hook while unwinding would itself panic, and without memory it would abort.
    if WRAPPED.load(Ordering::Relaxed) || thread::panicking() || memory::headroom(0).is_err() {
        return;
    }
    if !WRAPPED.swap(true, Ordering::Relaxed) {
        let host = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !GUARDED.get() {
                host(info);
            }
        }));
    }
}

fn record(text: &str) {
    let len = (0..MESSAGE_CAPACITY).rev().find(|&len| text.is_char_boundary(len)).unwrap_or(0);
    MESSAGE.with(|message| {
        let bytes: *mut u8 = message.as_ptr().cast();
        // SAFETY: `len` is below the buffer's size and within `text`, and only this thread writes here.
        unsafe {
            ptr::copy_nonoverlapping(text.as_ptr(), bytes, len);
            bytes.add(len).write(0);
        }
    });
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::process::Command;
    use std::sync::Barrier;

    use super::*;
    use crate::base::threads::Pool;
    use crate::capi::constants::{BFSHT_ERROR_INTERNAL, BFSHT_ERROR_IO};

    fn last_error() -> String {
        // SAFETY: the buffer always holds a terminator.
        unsafe { CStr::from_ptr(bfsht_last_error()) }.to_str().unwrap().to_owned()
    }

    #[test]
    fn long_messages_are_cut_between_characters() {
        let text = "θ".repeat(MESSAGE_CAPACITY);
        assert_eq!(guard(|| Err(Error::new(ErrorKind::Io, text))), BFSHT_ERROR_IO);
        assert_eq!(last_error(), "θ".repeat(MESSAGE_CAPACITY / 2 - 1));
        assert_eq!(thread::spawn(last_error).join().unwrap(), "");
    }

    /// The hook belongs to the whole process, so the test runs itself in a child and reads what that prints.
    #[test]
    #[cfg_attr(cross, ignore = "it starts its own program again, without the emulator")]
    fn only_the_hosts_panics_reach_its_hook() {
        const CHILD: &str = "BFSHT_TEST_PANIC_CHILD";
        if std::env::var_os(CHILD).is_some() {
            panic::set_hook(Box::new(|info| {
                eprintln!("host saw {:?}", info.payload().downcast_ref::<&str>())
            }));
            assert_eq!(guard(|| panic!("ours")), BFSHT_ERROR_INTERNAL);
            assert_eq!(last_error(), "internal error in bfsht: ours");
            let (pool, both) = (Pool::new(2).unwrap(), Barrier::new(2));
            let fail_on_the_worker = |is_caller: bool, _| {
                both.wait();
                assert!(is_caller, "worker");
                Ok(())
            };
            assert_eq!(guard(|| pool.try_for_each(0..2, fail_on_the_worker)), BFSHT_ERROR_INTERNAL);
            assert_eq!(last_error(), "internal error in bfsht: worker");
            assert!(panic::catch_unwind(|| panic!("theirs")).is_err());
            return;
        }
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["only_the_hosts_panics_reach_its_hook", "--nocapture"])
            .env(CHILD, "1")
            .output()
            .unwrap();
        assert!(child.status.success());
        assert_eq!(String::from_utf8_lossy(&child.stderr), "host saw Some(\"theirs\")\n");
    }
}
