//! Symbols that the process may lack, so that any BLAS will do.

use std::ffi::{CStr, c_void};

/// Where a vendor's symbols are looked for.
#[derive(Clone, Copy)]
pub enum Scope {
    /// Among those that this library would be bound to.
    Linked,
    /// In one loaded library, and then in those that it needs.
    #[cfg(target_os = "linux")]
    Library(*mut c_void),
}

/// The address of a linked symbol, or null. A weak reference also finds it in the parts of a static library
/// that were linked. Of OpenBLAS those have the thread count, but need not have the description of the build.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
macro_rules! linked {
    ($name:ident) => {{
        let address: *mut std::ffi::c_void;
        // SAFETY: this reads the symbol's entry in the global offset table.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            std::arch::asm!(
                concat!(".weak ", stringify!($name)),
                concat!("mov {}, qword ptr [rip + ", stringify!($name), "@GOTPCREL]"),
                out(reg) address,
                options(pure, nomem, nostack, preserves_flags),
            );
            #[cfg(target_arch = "aarch64")]
            std::arch::asm!(
                concat!(".weak ", stringify!($name)),
                concat!("adrp {0}, :got:", stringify!($name)),
                concat!("ldr {0}, [{0}, :got_lo12:", stringify!($name), "]"),
                out(reg) address,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        address
    }};
}

#[cfg(all(unix, not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))))]
macro_rules! linked {
    ($name:ident) => {
        $crate::lapack::symbols::look_up(libc::RTLD_DEFAULT, concat!(stringify!($name), "\0"))
    };
}

#[cfg(not(unix))]
macro_rules! linked {
    ($name:ident) => {
        std::ptr::null_mut::<std::ffi::c_void>()
    };
}

/// The address of a symbol in a [`Scope`], or null.
macro_rules! address {
    ($scope:expr, $name:ident) => {
        match $scope {
            Scope::Linked => $crate::lapack::symbols::linked!($name),
            #[cfg(target_os = "linux")]
            Scope::Library(library) => {
                $crate::lapack::symbols::look_up(library, concat!(stringify!($name), "\0"))
            }
        }
    };
}

/// A C function in a [`Scope`], or `None`. The type must be a pointer to it as its library defines it.
macro_rules! function {
    ($scope:expr, $name:ident: $type:ty) => {{
        let address = $crate::lapack::symbols::address!($scope, $name);
        // SAFETY: the address is null, which is `None`, or that of a function of this type.
        unsafe { std::mem::transmute::<*mut std::ffi::c_void, Option<$type>>(address) }
    }};
}

pub(super) use {address, function, linked};

/// `name` ends with its terminator, and `library` is a handle that `dlsym` takes.
#[cfg(unix)]
pub fn look_up(library: *mut c_void, name: &str) -> *mut c_void {
    let name = CStr::from_bytes_with_nul(name.as_bytes()).expect("the macros terminate the name");
    // SAFETY: the name is terminated, and no handle of a `Scope` is ever closed.
    unsafe { libc::dlsym(library, name.as_ptr()) }
}

/// The first loaded library that itself defines a symbol, even if it was loaded privately. It then stays loaded.
///
/// Python's wheels carry copies for their own use, in folders such as `scipy.libs`. Those are passed over.
#[cfg(target_os = "linux")]
pub fn library_with(symbol: &CStr) -> Option<Scope> {
    let is_in_wheel = |path: &CStr| path.to_string_lossy().contains(".libs/");
    for path in loaded_libraries().into_iter().filter(|path| !is_in_wheel(path)) {
        // SAFETY: the strings are terminated, nothing new is loaded, and `found` is read only once it is filled.
        unsafe {
            let library = libc::dlopen(path.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
            if library.is_null() {
                continue;
            }
            let mut found: libc::Dl_info = std::mem::zeroed();
            let address = libc::dlsym(library, symbol.as_ptr());
            if libc::dladdr(address, &mut found) != 0 && CStr::from_ptr(found.dli_fname) == path.as_c_str() {
                return Some(Scope::Library(library));
            }
            libc::dlclose(library);
        }
    }
    None
}

#[cfg(not(target_os = "linux"))]
pub fn library_with(_symbol: &CStr) -> Option<Scope> {
    None
}

/// Copies of the paths, since no library may be opened during the walk.
#[cfg(target_os = "linux")]
fn loaded_libraries() -> Vec<std::ffi::CString> {
    type Paths = Vec<std::ffi::CString>;
    unsafe extern "C" fn note(object: *mut libc::dl_phdr_info, _size: usize, paths: *mut c_void) -> i32 {
        // SAFETY: the loader describes an object, and `paths` is the vector below.
        unsafe {
            let path = (*object).dlpi_name;
            if !path.is_null() && *path != 0 {
                (*paths.cast::<Paths>()).push(CStr::from_ptr(path).to_owned());
            }
        }
        0
    }
    let mut paths = Paths::new();
    // SAFETY: the vector outlives the walk.
    unsafe { libc::dl_iterate_phdr(Some(note), (&raw mut paths).cast()) };
    paths
}
