//! Harmonics at Cartesian points, in one precision. A second output, or a third input, is optional.

use bfsht::Radial;
use pyo3::prelude::*;

use crate::arguments::{Choices, Object};
use crate::buffers::{Array, with_slices};
use crate::error::detached;
use crate::options::Options;
use crate::precision::Precision::{self, Double, Single};
use crate::precision::in_either;
use crate::spectrum::Spectrum;

const RADIALS: Choices<Radial> =
    Choices(&[("none", Radial::None), ("regular", Radial::Regular), ("irregular", Radial::Irregular)]);

#[pyclass(frozen, module = "bfsht._native")]
pub struct Harmonics(Precision<bfsht::Harmonics<f64>, bfsht::Harmonics<f32>>);

#[pymethods]
impl Harmonics {
    #[new]
    fn new(spectrum: &Spectrum, radial: &Object, options: &Options, single: bool) -> PyResult<Self> {
        let (py, radial) = (radial.py(), RADIALS.parse("radial", radial)?);
        let harmonics = detached(py, || {
            if single {
                bfsht::Harmonics::new(&spectrum.0, radial, &options.0).map(Single)
            } else {
                bfsht::Harmonics::new(&spectrum.0, radial, &options.0).map(Double)
            }
        });
        harmonics.map(Self)
    }

    fn values(&self, points: Array, outputs: Vec<Array>) -> PyResult<()> {
        in_either!(&self.0, harmonics => with_slices(points.py(), &[points], &outputs, |inputs, outputs| {
            let (values, gradients) = outputs.split_at_mut(1);
            harmonics.values_into(inputs[0].as_chunks().0, values[0], gradients.first_mut().map(|all| &mut **all))
        }))
    }

    fn sum(&self, points: Array, coefficients: Array, outputs: Vec<Array>) -> PyResult<()> {
        in_either!(&self.0, harmonics => with_slices(points.py(), &[points, coefficients], &outputs, |inputs, outputs| {
            let (values, gradients) = outputs.split_at_mut(1);
            let gradients = gradients.first_mut().map(|all| all.as_chunks_mut().0);
            harmonics.sum_into(inputs[0].as_chunks().0, inputs[1], values[0], gradients)
        }))
    }

    fn moments(&self, inputs: Vec<Array>, output: Array) -> PyResult<()> {
        in_either!(&self.0, harmonics => with_slices(output.py(), &inputs, &[output], |inputs, outputs| {
            let dipoles = inputs.get(2).map(|all| all.as_chunks().0);
            harmonics.moments_into(inputs[0].as_chunks().0, inputs[1], dipoles, outputs[0])
        }))
    }
}
