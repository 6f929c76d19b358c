//! Replacing a file in one step.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use super::container::{check_regular, io_error};
use crate::base::access;
use crate::base::error::{Error, Result, fail};

/// The links that Linux follows in one path.
const MOST_LINKS: usize = 40;

/// Gives `write` a new file in the folder of `path`, and renames it to `path` once it is on the disk. On an error
/// it is removed. A file that is already there passes on who may use it, and a link is followed.
pub fn replace(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    // This also refuses the links that the system would not follow.
    let old = match fs::metadata(path) {
        Ok(old) => {
            check_regular(&old)?;
            Some(old)
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(io_error(cause)),
    };
    let target = follow_links(path)?;
    let folder = target.parent().unwrap_or(&target);
    if !folder.is_dir() {
        return Err(Error::io(Some(libc::ENOENT), format_args!("the folder {folder:?} does not exist")));
    }
    // The hasher's keys are random, and the process number sets a fork apart.
    let name = folder.join(format!(".bfsht-{:016x}.tmp", RandomState::new().hash_one(std::process::id())));
    let file = File::create_new(&name).map_err(io_error)?;
    if let Some(old) = old {
        access::pass_on(&target, &old, &file);
    }
    write(&file)
        .and_then(|()| file.sync_all().and_then(|()| fs::rename(&name, &target)).map_err(io_error))
        .inspect_err(|_| drop(fs::remove_file(&name)))?;
    // Not every system can sync a folder. Without it a power cut may bring back the old file, which is whole too.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// The name at the end of a chain of symbolic links, where there need be no file yet.
fn follow_links(path: &Path) -> Result<PathBuf> {
    let mut path = std::path::absolute(path).map_err(io_error)?;
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        let target = fs::read_link(&path).map_err(io_error)?;
        // A relative target starts from the link's folder, and an absolute one replaces it.
        path.pop();
        path.push(target);
    }
    fail!(Io, "it leads through more than {MOST_LINKS} symbolic links");
}
