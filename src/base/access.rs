//! Who may use a file: its owner, group, permissions and access control list.

use std::fs::{File, Metadata};
use std::path::Path;

/// Gives `new` the access of the file at `path`, as far as the caller's rights and the file system allow.
#[cfg(unix)]
pub fn pass_on(path: &Path, old: &Metadata, new: &File) {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    const GROUP: u32 = 0o070;
    const OTHERS: u32 = 0o007;
    let mut mode = old.mode() & 0o777;
    let _ = fchown(new, None, Some(old.gid()));
    if new.metadata().is_ok_and(|new| new.gid() == old.gid()) {
        copy_access_list(path, new);
    } else {
        // The caller is not in that group. Its own must not inherit rights that were meant for the other.
        mode &= !GROUP | (mode & OTHERS) << 3;
    }
    let _ = new.set_permissions(Permissions::from_mode(mode));
    // Only root can give a file away, and does so last, since the rest is the owner's to change.
    let _ = fchown(new, Some(old.uid()), None);
}

#[cfg(not(unix))]
pub fn pass_on(_path: &Path, old: &Metadata, new: &File) {
    let _ = new.set_permissions(old.permissions());
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn copy_access_list(path: &Path, new: &File) {
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;

    /// Linux's limit on an extended attribute.
    const MOST_BYTES: usize = 64 << 10;
    let name = c"system.posix_acl_access".as_ptr();
    let Ok(path) = std::ffi::CString::new(path.as_os_str().as_bytes()) else { return };
    let mut list = vec![0u8; MOST_BYTES];
    // SAFETY: the strings are terminated, and no length is beyond the buffer's.
    unsafe {
        match usize::try_from(libc::getxattr(path.as_ptr(), name, list.as_mut_ptr().cast(), list.len())) {
            Ok(len) => libc::fsetxattr(new.as_raw_fd(), name, list.as_ptr().cast(), len, 0),
            // The old file has no list, but the new one may have its folder's default.
            Err(_) => libc::fremovexattr(new.as_raw_fd(), name),
        };
    }
}

#[cfg(all(unix, not(target_os = "linux")))]
fn copy_access_list(_path: &Path, _new: &File) {}
