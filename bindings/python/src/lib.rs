//! The private module `bfsht._native`: the library's calls on contiguous NumPy arrays.
//!
//! Conversions, masks and errors about shapes are left to the Python files in `../bfsht`, where `_native.pyi` gives the types of
//! what is here.

mod arguments;
mod buffers;
mod error;
mod grid;
mod harmonics;
mod interrupt;
mod matrices;
mod options;
mod plan;
mod precision;
mod product;
mod rotation;
mod shortcut;
mod so3;
mod spectrum;

// The GIL keeps other threads from reshaping an array between the checks on it and the reading of its address.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        grid::Grid,
        harmonics::Harmonics,
        matrices::{Butterfly, interpolative_with_rank, interpolative_with_tolerance},
        options::Options,
        plan::Plan,
        product::{Product, gaunt, wigner_3j},
        rotation::{Rotation, euler_angles, real_rotation_matrix, wigner_d},
        shortcut::{Form, shortcut},
        so3::So3,
        spectrum::Spectrum,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
