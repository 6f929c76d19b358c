//! The kernel that is asked for is the one that runs.

use std::io::Write;

use super::available;
use crate::kernel::isa::plain::LAST_RUN;
use crate::kernel::isa::{VECTOR_KINDS, is_available};
use crate::kernel::{Kernels, vectorised};
use crate::options::Kernel;

#[test]
fn a_kernel_is_selected_or_says_that_it_is_skipped() {
    for kind in VECTOR_KINDS {
        if is_available(kind) {
            assert_eq!(Kernels::<f64>::select(kind).unwrap().kind, kind);
            assert_eq!(Kernels::<f32>::select(kind).unwrap().kind, kind);
        } else {
            assert!(Kernels::<f64>::select(kind).is_err());
            // The test harness hides what `eprintln!` prints, but not what is written to the stream itself.
            let note = format!("\nskipped: the tests of the {kind:?} kernel, which this processor lacks\n");
            std::io::stderr().write_all(note.as_bytes()).unwrap();
        }
    }
}

#[test]
fn plain_loops_run_with_the_kernel_that_is_asked_for() {
    let run = |kind| vectorised(kind, || LAST_RUN.take());
    assert_eq!(run(Kernel::Auto), available().next());
    assert_eq!(run(Kernel::Blas), Some(Kernel::Blas));
    for kind in VECTOR_KINDS {
        assert_eq!(run(kind), Some(if is_available(kind) { kind } else { Kernel::Blas }));
    }
}
