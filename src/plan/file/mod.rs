//! Saving and loading plans. `docs/internals/file-format.md` describes the format.
//!
//! A file is a header and three sections: the outline (rings, spectrum and recipe), the code of the tables, and
//! their entries. Checksums tell damage apart from other faults. They vouch for nothing: every value is checked
//! too, except the entries, on which no address and no branch depends.

mod container;
mod dataflow;
mod entries;
mod load;
mod pickles;
mod points;
mod records;
mod replace;
mod rings;
mod save;

use std::path::Path;

use self::container::Reader;
use super::Plan;
use crate::base::error::Result;
use crate::base::{float, memory};
use crate::kernel::Real;
use crate::options::Options;

impl<T: Real> Plan<T> {
    /// Writes the plan to a file, apart from its threads, kernel and strides.
    ///
    /// The file appears whole or not at all: if saving fails or the process dies, an earlier file at `path` stays
    /// as it was.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// let folder = tempfile::tempdir()?;
    /// plan.save(folder.path().join("t7.plan"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// - `Io` if the file cannot be written, or if the path names a folder or anything else that is not a regular file.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        about(path.as_ref(), "save the plan to", |path| save::save(self, path))
    }

    /// Reads a plan that [`Plan::save`] wrote in the same precision, with this release or an earlier one.
    ///
    /// The threads, the kernel and the memory limit come from `options`, and all else from the file. With the same
    /// release and kernel, results have the same bits as those of the plan that was saved.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("t63.plan");
    /// Plan::<f64>::new(&Grid::gauss(64, 128)?, 63, &Options::new())?.save(&path)?;
    /// let plan = Plan::<f64>::load(&path, &Options::new().threads(2))?;
    /// assert_eq!((plan.spectrum().lmax(), plan.threads()), (63, 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// - `Io` if the file cannot be read.
    /// - `BadFile` if it is not a plan, is damaged, comes from a newer release or the other byte order, or holds the
    ///   other precision.
    /// - `MemoryLimit` if the plan would not fit in the memory limit of `options`.
    /// - `InvalidArgument`, `TooLarge` or `Unsupported` for the threads, kernel or memory limit, and `OutOfMemory`, as
    ///   in [`Plan::new`].
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        about(path.as_ref(), "load", |path| load::load(&Reader::open(path)?, options))
    }

    /// Like [`Plan::load`], but the tables stay in the file, which is mapped into memory. Processes that map one
    /// file share one copy of them.
    ///
    /// # Safety
    /// Nothing may write to the file or shorten it while the plan or a clone of it lives. A write changes the
    /// results, and a cut ends the process with `SIGBUS`. On a local file system it is safe to delete the file, to
    /// rename another over it, or to [`Plan::save`] to its path.
    ///
    /// # Errors
    /// Those of [`Plan::load`].
    #[allow(unsafe_code)]
    pub unsafe fn load_mapped(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        // SAFETY: the caller's.
        about(path.as_ref(), "load", |path| load::load(&unsafe { Reader::open(path)?.mapped() }, options))
    }
}

/// A plan in either precision.
#[derive(Clone, Debug)]
pub enum AnyPlan {
    /// One for arrays of `f64`.
    Double(Plan<f64>),
    /// One for arrays of `f32`.
    Single(Plan<f32>),
}

impl AnyPlan {
    /// Like [`Plan::load`], in whichever precision the file has.
    ///
    /// ```
    /// use bfsht::{AnyPlan, Grid, Options, Plan};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("t7.plan");
    /// Plan::<f32>::new(&Grid::gauss(8, 16)?, 7, &Options::new())?.save(&path)?;
    /// assert!(matches!(AnyPlan::load(&path, &Options::new())?, AnyPlan::Single(_)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::load`], apart from that for the other precision.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        about(path.as_ref(), "load", |path| load::load_any(&Reader::open(path)?, options))
    }

    /// # Safety
    /// As for [`Plan::load_mapped`].
    #[allow(unsafe_code)]
    pub(crate) unsafe fn load_mapped(path: &Path, options: &Options) -> Result<Self> {
        // SAFETY: the caller's.
        about(path, "load", |path| load::load_any(&unsafe { Reader::open(path)?.mapped() }, options))
    }
}

/// Does `work` on a path, and names the path in any error.
fn about<R>(path: &Path, action: &str, work: impl FnOnce(&Path) -> Result<R>) -> Result<R> {
    let _float = float::Standard::enter();
    let outcome = memory::headroom(0).and_then(|()| work(path));
    outcome.map_err(|error| error.reworded(format_args!("cannot {action} {path:?}: {error}")))
}

/// The page's sample runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/plan-files.md")]
struct Guide;
