//! Each kernel against a plain reference: on each instruction set that the processor has, and on portable
//! vectors of every size, which reach the paths of the instruction sets that it lacks.

mod dispatch;
mod fft;
mod harmonics;
mod lanes;
mod lowering;
mod merge;
#[cfg(target_arch = "aarch64")]
mod neon;
mod octants;
mod planning;
mod points;
mod product;
mod recurrence;
mod rings;
mod rotation;
#[cfg(not(cross))]
mod shapes;
mod sheet;
mod transpose;
mod wigner;
mod winds;

use super::isa::{VECTOR_KINDS, is_available};
use super::{Kernels, Real};
use crate::base::test_allocator::{Edge, guard};
use crate::options::Kernel;

/// A table of kernels, and its name for messages.
type NamedKernels<T> = (String, &'static Kernels<T>);

/// The kinds that this processor has. [`dispatch`] reports the others.
fn available() -> impl Iterator<Item = Kernel> {
    VECTOR_KINDS.into_iter().chain([Kernel::Blas]).filter(|&kind| is_available(kind))
}

/// A precision, with its portable tables.
trait Tested: Real {
    fn portable() -> Vec<NamedKernels<Self>>;
}

/// They compute the same on any processor, and would take most of an emulator's time.
#[cfg(cross)]
impl<T: Real> Tested for T {
    fn portable() -> Vec<NamedKernels<Self>> {
        Vec::new()
    }
}

/// From here on the test's arrays end at guard pages.
fn every<T: Tested>() -> impl Iterator<Item = NamedKernels<T>> {
    guard(Edge::End);
    available().map(|kind| (format!("{kind:?}"), Kernels::select(kind).unwrap())).chain(T::portable())
}

fn random<T: Real>(seed: usize, len: usize) -> Vec<T> {
    let mut generator = fastrand::Rng::with_seed(seed as u64);
    (0..len).map(|_| T::narrow(generator.f64() - 0.5)).collect()
}

fn assert_close<T: Real>(actual: T, expected: f64, roundings: f64, case: impl std::fmt::Debug) {
    let limit = roundings * T::epsilon().widen();
    assert!((actual.widen() - expected).abs() <= limit, "{case:?}: {actual:?} is not {expected}");
}
