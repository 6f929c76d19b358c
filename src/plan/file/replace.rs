//! Replacing a file in one step.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use super::container::{check_regular, io_error};
use crate::base::error::{Result, fail};

/// Gives `write` a new file in the folder of `path`, and renames it to `path` once it is on the disk. On an error
/// it is removed. A file that is already there passes on its permissions, and a link to one is followed.
pub fn replace(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let (target, permissions) = match fs::metadata(path) {
        Ok(old) => {
            check_regular(&old)?;
            (fs::canonicalize(path), Some(old.permissions()))
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => (std::path::absolute(path), None),
        Err(cause) => return Err(io_error(cause)),
    };
    let target = target.map_err(io_error)?;
    let folder = target.parent().unwrap_or(&target);
    if !folder.is_dir() {
        fail!(Io, "the folder {folder:?} does not exist");
    }
    // `tempfile`'s own names would leave a thread handle that leak checkers report in the host, and its own files
    // are for their owner alone. The hasher's keys are random, and the process number sets a fork apart.
    let name = folder.join(format!(".bfsht-{:016x}.tmp", RandomState::new().hash_one(std::process::id())));
    let file = File::create_new(&name).map_err(io_error)?;
    let temporary = NamedTempFile::from_parts(file, TempPath::try_from_path(name).map_err(io_error)?);
    if let Some(permissions) = permissions {
        // Some file systems have no permissions.
        let _ = temporary.as_file().set_permissions(permissions);
    }
    write(temporary.as_file())?;
    temporary.as_file().sync_all().map_err(io_error)?;
    temporary.persist(&target).map_err(|failure| io_error(failure.error))?;
    // Not every system can sync a folder. Without it a power cut may bring back the old file, which is whole too.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}
