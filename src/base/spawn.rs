//! Starts a thread that is safe inside any host: it has its whole stack, and takes none of the host's signals.
#![allow(unsafe_code)]

use std::io;
use std::thread::{Builder, JoinHandle};

/// The stack that a worker may use.
const STACK: usize = 2 << 20;

/// The bytes that [`spawn`] maps for a thread.
pub fn stack_bytes() -> usize {
    STACK.saturating_add(thread_local_bytes())
}

pub fn spawn(name: String, body: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    let builder = Builder::new().name(name).stack_size(stack_bytes());
    // A thread inherits its mask. One that set its own would be open to signals until then.
    #[cfg(unix)]
    let _blocked = BlockedSignals::enter();
    builder.spawn(body)
}

/// glibc takes the thread-local data of the program and its libraries out of each thread's stack.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn thread_local_bytes() -> usize {
    type LeastStack = unsafe extern "C" fn(*const libc::pthread_attr_t) -> usize;
    // SAFETY: this is the signature of glibc's function, which gets initialised attributes.
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, c"__pthread_get_minstack".as_ptr());
        let Some(least_stack) = std::mem::transmute::<*mut libc::c_void, Option<LeastStack>>(address) else {
            return program_thread_local_bytes();
        };
        let mut attributes = std::mem::zeroed();
        libc::pthread_attr_init(&mut attributes);
        let bytes = least_stack(&attributes);
        libc::pthread_attr_destroy(&mut attributes);
        bytes
    }
}

/// The thread-local data of the program alone, which is all that a statically linked one has.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn program_thread_local_bytes() -> usize {
    #[cfg(target_pointer_width = "64")]
    type Header = libc::Elf64_Phdr;
    #[cfg(target_pointer_width = "32")]
    type Header = libc::Elf32_Phdr;
    // SAFETY: the kernel gives the address and the number of the program's headers, which stay mapped.
    let headers = unsafe {
        let first = libc::getauxval(libc::AT_PHDR) as *const Header;
        std::slice::from_raw_parts(first, libc::getauxval(libc::AT_PHNUM) as usize)
    };
    let data = headers.iter().find(|header| header.p_type == libc::PT_TLS);
    data.map_or(0, |header| (header.p_memsz + header.p_align) as usize)
}

/// Other systems allocate it beside the stack.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn thread_local_bytes() -> usize {
    0
}

/// Blocks the calling thread's asynchronous signals while it lives, and holds the mask to put back.
#[cfg(unix)]
struct BlockedSignals(libc::sigset_t);

#[cfg(unix)]
impl BlockedSignals {
    /// A thread's own faults must still reach the host's handlers.
    const FAULTS: [libc::c_int; 6] =
        [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGSYS];

    fn enter() -> Self {
        // SAFETY: the sets are plain data, and only this thread's mask changes.
        unsafe {
            let (mut blocked, mut host) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigfillset(&mut blocked);
            for fault in Self::FAULTS {
                libc::sigdelset(&mut blocked, fault);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut host);
            Self(host)
        }
    }
}

#[cfg(unix)]
impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: this is the mask that the thread had.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
    }
}
