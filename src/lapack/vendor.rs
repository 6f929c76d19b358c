//! Finds out which BLAS the process has, and which settings keep it on the calling thread.
//!
//! A setting of the whole process is touched only where the vendor has no other, and only if its setter is
//! safe while other threads are inside.

use std::ffi::{CStr, c_int};

use super::count::{Count, Held};
use super::openblas::{OpenBlas, Threading};
use super::symbols::{Scope, address, function, library_with, linked};

/// Sets the calling thread's count and returns the old one, of which 0 means the process's.
type MklSetter = extern "C" fn(c_int) -> c_int;

/// A process may hold several vendors at once, as with BLIS under OpenBLAS's LAPACK.
pub struct Vendors {
    pub openblas: Option<OpenBlas>,
    /// The runtimes that an OpenMP build of OpenBLAS may be bound to: the process's, and its own.
    openmp: [Option<Count>; 2],
    mkl: Option<MklSetter>,
    /// BLIS's counts are each thread's own from release 1.0, unless it was built otherwise.
    blis_of_thread: [Option<Count>; 2],
    process_counts: [Option<Count>; 3],
}

/// FlexiBLAS answers to the names of OpenBLAS's and BLIS's thread controls, whatever its back end, and passes
/// them on to that one's setter for the whole process.
fn is_wrapped() -> bool {
    let claims_openblas = !linked!(openblas_get_num_threads).is_null();
    let is_openblas = !linked!(openblas_get_parallel).is_null() || !linked!(blas_memory_alloc).is_null();
    !linked!(flexiblas_get_num_threads).is_null() || (claims_openblas && !is_openblas)
}

fn openmp_count(scope: Scope) -> Option<Count> {
    let get = function!(scope, omp_get_max_threads: extern "C" fn() -> c_int)?;
    let set = function!(scope, omp_set_num_threads: extern "C" fn(c_int))?;
    Some(Count::Functions { get, set })
}

fn blis_count(scope: Scope) -> Option<Count> {
    let get = function!(scope, bli_thread_get_num_threads: extern "C" fn() -> c_int)?;
    let set = function!(scope, bli_thread_set_num_threads: extern "C" fn(isize))?;
    Some(Count::Blis { get, set })
}

fn blis_loop_counts(scope: Scope) -> Option<Count> {
    type Getter = extern "C" fn() -> c_int;
    let get = [
        function!(scope, bli_thread_get_jc_nt: Getter)?,
        function!(scope, bli_thread_get_pc_nt: Getter)?,
        function!(scope, bli_thread_get_ic_nt: Getter)?,
        function!(scope, bli_thread_get_jr_nt: Getter)?,
        function!(scope, bli_thread_get_ir_nt: Getter)?,
    ];
    let set = function!(scope, bli_thread_set_ways: extern "C" fn(isize, isize, isize, isize, isize))?;
    Some(Count::BlisLoops { get, set })
}

impl Vendors {
    pub fn find() -> Self {
        // Behind a wrapper each vendor is known by a symbol that the wrapper does not imitate.
        let wrapped = is_wrapped();
        let scope_of = |mark: &CStr| if wrapped { library_with(mark) } else { Some(Scope::Linked) };

        let openblas_scope = scope_of(c"openblas_get_parallel");
        let openblas = openblas_scope.and_then(OpenBlas::find);
        let mut openmp = [None, None];
        if let (Some(scope), Some(OpenBlas { threading: Threading::OpenMp, .. })) =
            (openblas_scope, &openblas)
        {
            openmp[0] = openmp_count(Scope::Linked);
            if address!(scope, omp_set_num_threads) != linked!(omp_set_num_threads) {
                openmp[1] = openmp_count(scope);
            }
        }

        let mkl = scope_of(c"MKL_Set_Num_Threads_Local")
            .and_then(|scope| function!(scope, MKL_Set_Num_Threads_Local: MklSetter));

        let (mut blis_of_thread, mut blis_of_process) = ([None; 2], [None; 2]);
        if let Some(scope) = scope_of(c"bli_thread_set_ways") {
            // The loops come first, since from release 1.0 setting the total clears them.
            let counts = [blis_loop_counts(scope), blis_count(scope)];
            match function!(scope, bli_info_get_enable_tls: extern "C" fn() -> c_int) {
                Some(is_thread_local) if is_thread_local() != 0 => blis_of_thread = counts,
                _ => blis_of_process = counts,
            }
        }

        let process_counts =
            [openblas.as_ref().and_then(|found| found.process_count), blis_of_process[0], blis_of_process[1]];
        Self { openblas, openmp, mkl, blis_of_thread, process_counts }
    }

    /// Holds the settings that belong to the calling thread, while the result lives.
    pub fn hold_thread(&self) -> ThreadSettings {
        let openmp = self.openmp.map(|count| count?.hold(self.openblas.as_ref()?.harmless_openmp_count()));
        let blis = self.blis_of_thread.map(|count| count?.hold(1));
        ThreadSettings { openmp, blis, mkl: self.mkl.map(|set| (set, set(1))) }
    }

    /// Sets the counts of the whole process to 1, and notes in `settings` those that the host had otherwise.
    pub fn hold_process(&self, settings: &mut ProcessSettings) {
        for (count, held) in self.process_counts.iter().zip(&mut settings.0) {
            if let Some(newly_held) = count.and_then(|count| count.hold(1)) {
                *held = Some(newly_held);
            }
        }
    }
}

/// The host's settings for the whole process, for the last thread that leaves BLAS to put back.
pub struct ProcessSettings([Option<Held>; 3]);

impl ProcessSettings {
    pub const UNTOUCHED: Self = Self([None, None, None]);

    pub fn release(&mut self) {
        self.0.iter_mut().filter_map(Option::take).for_each(Held::release);
    }
}

/// The host's settings for one thread, which come back on drop.
pub struct ThreadSettings {
    openmp: [Option<Held>; 2],
    blis: [Option<Held>; 2],
    mkl: Option<(MklSetter, c_int)>,
}

impl Drop for ThreadSettings {
    fn drop(&mut self) {
        self.openmp.iter_mut().chain(&mut self.blis).filter_map(Option::take).for_each(Held::release);
        if let Some((set, host_count)) = self.mkl {
            set(host_count);
        }
    }
}
