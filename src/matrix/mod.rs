//! The harmonics at all the points of a small grid as one dense matrix, folded by the mirrors that the points have.
//!
//! Each real harmonic is even or odd under each of x → −x, y → −y and z → −z, which divides them into up to 8
//! **classes**. The matrix is needed only at the first point of each orbit, where it gives the sum of each class. A
//! fold of those sums, with the signs of the classes, is the field at all the images:
//!
//! ```text
//! coefficients ─▶ a product for each class ─▶ sums and differences ─▶ values
//! ```
//!
//! All of it runs on a sheet, with fields in the vector lanes. A complex field has the rows of two real ones.

mod build;
mod choice;
mod mirrors;
mod run;
mod sites;

pub use self::choice::MatrixShape;
use crate::base::aligned::Aligned;
use crate::base::team::Workspaces;
use crate::kernel::sheet::SheetMap;
use crate::kernel::sheet::ports::Ports;
use crate::kernel::{Kernels, Real};
use crate::options::Operation;
use crate::spectrum::Spectrum;

pub struct Matrix<T: Real> {
    pub shape: MatrixShape,
    spectrum: Spectrum,
    kernels: &'static Kernels<T>,
    map: SheetMap<T>,
    coefficients: Side<T>,
    values: Side<T>,
    /// The degree of each scalar of the coefficients.
    degrees: Vec<usize>,
    sheets: Workspaces<Aligned<T>>,
}

/// How the scalars of a field, in the spectrum's own layout or in the grid's order, get to the sheet.
struct Side<T> {
    ports: Ports,
    /// What multiplies each scalar, in each of the [`OPERATIONS`].
    factors: [Vec<T>; 4],
}

const OPERATIONS: [Operation; 4] =
    [Operation::Synthesis, Operation::Analysis, Operation::AdjointSynthesis, Operation::AdjointAnalysis];

impl<T> Side<T> {
    fn factors(&self, operation: Operation) -> &[T] {
        &self.factors[OPERATIONS.iter().position(|&other| other == operation).expect("it has them all")]
    }
}
