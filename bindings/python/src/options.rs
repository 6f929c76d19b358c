//! Options from keywords.

use bfsht::{Kernel, Layout, Method, Normalization, RingTruncation};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::{Choices, Object, flag, real, size};

pub const LAYOUTS: Choices<Layout> =
    Choices(&[("packed", Layout::Packed), ("real", Layout::Real), ("complex", Layout::Complex)]);

pub const NORMALIZATIONS: Choices<Normalization> = Choices(&[
    ("orthonormal", Normalization::Orthonormal),
    ("four_pi", Normalization::FourPi),
    ("schmidt", Normalization::Schmidt),
    ("legendre", Normalization::Legendre),
]);

pub const RING_TRUNCATIONS: Choices<RingTruncation> =
    Choices(&[("none", RingTruncation::None), ("ifs", RingTruncation::Ifs)]);

const METHODS: Choices<Method> = Choices(&[
    ("auto", Method::Auto),
    ("butterfly", Method::Butterfly),
    ("dense", Method::Dense),
    ("recurrence", Method::Recurrence),
]);

const KERNELS: Choices<Kernel> = Choices(&[
    ("auto", Kernel::Auto),
    ("avx512", Kernel::Avx512),
    ("avx2", Kernel::Avx2),
    ("neon", Kernel::Neon),
    ("blas", Kernel::Blas),
]);

#[pyclass(frozen, module = "bfsht._native")]
pub struct Options(pub bfsht::Options);

#[pymethods]
impl Options {
    /// `None` leaves an option at its default.
    #[new]
    #[pyo3(signature = (**keywords))]
    fn new(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut options = bfsht::Options::new();
        for (name, value) in keywords.into_iter().flatten() {
            if !value.is_none() {
                options = set(options, name.extract()?, &value)?;
            }
        }
        Ok(Self(options))
    }
}

fn set(options: bfsht::Options, name: &str, value: &Object) -> PyResult<bfsht::Options> {
    Ok(match name {
        "mmax" => options.mmax(size(name, value)?),
        "order_step" => options.order_step(size(name, value)?),
        "layout" => options.layout(LAYOUTS.parse(name, value)?),
        "normalization" => options.normalization(NORMALIZATIONS.parse(name, value)?),
        "condon_shortley" => options.condon_shortley(flag(name, value)?),
        "ring_truncation" => options.ring_truncation(RING_TRUNCATIONS.parse(name, value)?),
        "plain_quadrature" => options.plain_quadrature(flag(name, value)?),
        "method" => options.method(METHODS.parse(name, value)?),
        "expected_transforms" => options.expected_transforms(size(name, value)? as u64),
        "memory_limit" => options.memory_limit(size(name, value)?),
        "tolerance" => options.tolerance(real(name, value)?),
        "threads" => options.threads(size(name, value)?),
        "kernel" => options.kernel(KERNELS.parse(name, value)?),
        _ => return Err(PyTypeError::new_err(format!("there is no option {name}"))),
    })
}
