//! A vendor's thread count, and how it is changed for a while.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};

#[derive(Clone, Copy)]
pub enum Count {
    Variable(&'static AtomicI32),
    Functions {
        get: extern "C" fn() -> c_int,
        set: extern "C" fn(c_int),
    },
    /// BLIS counts in 32 or 64 bits, as it was built. These two types suit both.
    Blis {
        get: extern "C" fn() -> c_int,
        set: extern "C" fn(isize),
    },
}

impl Count {
    fn get(self) -> c_int {
        match self {
            Self::Variable(count) => count.load(Ordering::Relaxed),
            Self::Functions { get, .. } | Self::Blis { get, .. } => get(),
        }
    }

    fn set(self, value: c_int) {
        match self {
            Self::Variable(count) => count.store(value, Ordering::Relaxed),
            Self::Functions { set, .. } => set(value),
            Self::Blis { set, .. } => set(value as isize),
        }
    }

    /// Sets it to `value`. `None` means that it had that value, or BLIS's -1 for no threads.
    pub fn hold(self, value: c_int) -> Option<Held> {
        let host_value = self.get();
        if host_value.max(1) == value {
            return None;
        }
        self.set(value);
        Some(Held { count: self, value, host_value })
    }
}

/// A count that is not the host's for now.
pub struct Held {
    count: Count,
    value: c_int,
    host_value: c_int,
}

impl Held {
    /// Puts the host's setting back, unless the host has made a new one meanwhile.
    pub fn release(self) {
        if self.count.get() == self.value {
            self.count.set(self.host_value);
        }
    }
}
