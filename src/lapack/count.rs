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
    /// BLIS also has a count for each of its five loops, and obeys those before its total.
    BlisLoops {
        get: [extern "C" fn() -> c_int; 5],
        set: extern "C" fn(isize, isize, isize, isize, isize),
    },
}

/// The value for each of BLIS's loops, or any other count five times.
type Setting = [c_int; 5];

impl Count {
    fn get(self) -> Setting {
        match self {
            Self::Variable(count) => [count.load(Ordering::Relaxed); 5],
            Self::Functions { get, .. } | Self::Blis { get, .. } => [get(); 5],
            Self::BlisLoops { get, .. } => get.map(|get| get()),
        }
    }

    fn set(self, setting: Setting) {
        match self {
            Self::Variable(count) => count.store(setting[0], Ordering::Relaxed),
            Self::Functions { set, .. } => set(setting[0]),
            Self::Blis { set, .. } => set(setting[0] as isize),
            Self::BlisLoops { set, .. } => {
                let [jc, pc, ic, jr, ir] = setting.map(|count| count as isize);
                set(jc, pc, ic, jr, ir);
            }
        }
    }

    /// Sets it to `value`. `None` means that it had that value, or BLIS's -1 for no threads.
    pub fn hold(self, value: c_int) -> Option<Held> {
        let (host_setting, setting) = (self.get(), [value; 5]);
        if host_setting.map(|count| count.max(1)) == setting {
            return None;
        }
        self.set(setting);
        Some(Held { count: self, setting, host_setting })
    }
}

/// A count that is not the host's for now.
pub struct Held {
    count: Count,
    setting: Setting,
    host_setting: Setting,
}

impl Held {
    /// Puts the host's setting back, unless the host has made a new one meanwhile.
    pub fn release(self) {
        if self.count.get() == self.setting {
            self.count.set(self.host_setting);
        }
    }
}
