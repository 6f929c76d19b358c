//! Work on coefficients. Each call is in the precision of its output.

use numpy::{PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use crate::arguments::{Object, integer, size};
use crate::buffers::{Array, doubles, holds, with_slices};
use crate::error::exception;
use crate::options::{LAYOUTS, NORMALIZATIONS, Options};

#[pyclass(frozen, eq, module = "bfsht._native")]
#[derive(PartialEq)]
pub struct Spectrum(pub bfsht::Spectrum);

/// Evaluates `$body` with a slice of each input and of the output.
macro_rules! on_slices {
    ([$($input:ident),+], $output:ident => $body:expr) => {{
        let (py, is_single) = ($output.py(), holds::<f32>(&$output));
        let (inputs, outputs) = ([$($input),+], [$output]);
        macro_rules! with {
            ($scalar:ty) => {
                with_slices::<$scalar, ()>(py, &inputs, &outputs, |inputs, outputs| {
                    let (&[$($input),+], [$output]) = (inputs, outputs) else { unreachable!() };
                    $body
                })
            };
        }
        if is_single { with!(f32) } else { with!(f64) }
    }};
}

/// Makes a copy, and does to it what the library does in place. A batch of no fields first checks the other
/// arguments, so that a refusal leaves the output untouched.
fn on_copy<T: Copy>(
    nfields: usize,
    input: &[T],
    output: &mut [T],
    change: impl Fn(usize, &mut [T]) -> bfsht::Result<()>,
) -> bfsht::Result<()> {
    change(0, &mut [])?;
    output.copy_from_slice(input);
    change(nfields, output)
}

#[pymethods]
impl Spectrum {
    #[new]
    fn new(lmax: &Object, options: &Options) -> PyResult<Self> {
        bfsht::Spectrum::new(size("lmax", lmax)?, &options.0).map(Self).map_err(exception)
    }

    fn lmax(&self) -> usize {
        self.0.lmax()
    }

    fn mmax(&self) -> usize {
        self.0.mmax()
    }

    fn order_step(&self) -> usize {
        self.0.order_step()
    }

    fn layout(&self) -> &'static str {
        LAYOUTS.word(self.0.layout())
    }

    fn normalization(&self) -> &'static str {
        NORMALIZATIONS.word(self.0.normalization())
    }

    fn condon_shortley(&self) -> bool {
        self.0.condon_shortley()
    }

    fn count(&self) -> usize {
        self.0.count()
    }

    fn index(&self, degree: &Object, order: &Object) -> PyResult<usize> {
        self.0.index(size("the degree", degree)?, integer("the order", order)?).map_err(exception)
    }

    /// Writes the degree of each index to the first row, and its order to the second.
    fn degrees_and_orders(&self, output: &Bound<'_, PyArray2<isize>>) -> PyResult<()> {
        let mut output = output.try_readwrite()?;
        let (degrees, orders) = output.as_slice_mut()?.split_at_mut(self.0.count());
        for (index, (degree, order)) in degrees.iter_mut().zip(orders).enumerate() {
            let (l, m) = self.0.degree_order(index).map_err(exception)?;
            (*degree, *order) = (l.cast_signed(), m);
        }
        Ok(())
    }

    fn convert<'py>(&self, to: &Self, nfields: usize, input: Array<'py>, output: Array<'py>) -> PyResult<()> {
        on_slices!([input], output => self.0.convert(&to.0, nfields, input, output))
    }

    fn filter<'py>(
        &self,
        factors: &Array,
        nfields: usize,
        input: Array<'py>,
        output: Array<'py>,
    ) -> PyResult<()> {
        let factors = doubles(factors)?;
        on_slices!([input], output => on_copy(nfields, input, output, |n, a| self.0.filter(&factors, n, a)))
    }

    fn laplacian<'py>(
        &self,
        radius: f64,
        nfields: usize,
        input: Array<'py>,
        output: Array<'py>,
    ) -> PyResult<()> {
        on_slices!([input], output => on_copy(nfields, input, output, |n, a| self.0.laplacian(radius, n, a)))
    }

    fn inverse_laplacian<'py>(
        &self,
        radius: f64,
        nfields: usize,
        input: Array<'py>,
        output: Array<'py>,
    ) -> PyResult<()> {
        on_slices!([input], output => {
            on_copy(nfields, input, output, |n, a| self.0.inverse_laplacian(radius, n, a))
        })
    }

    fn power<'py>(&self, nfields: usize, input: Array<'py>, output: Array<'py>) -> PyResult<()> {
        on_slices!([input], output => self.0.power(nfields, input, output))
    }

    fn cross_power<'py>(
        &self,
        nfields: usize,
        a: Array<'py>,
        b: Array<'py>,
        output: Array<'py>,
    ) -> PyResult<()> {
        on_slices!([a, b], output => self.0.cross_power(nfields, a, b, output))
    }

    fn evaluate<'py>(
        &self,
        colatitude: &Array,
        longitude: &Array,
        nfields: usize,
        input: Array<'py>,
        output: Array<'py>,
    ) -> PyResult<()> {
        let (colatitude, longitude) = (doubles(colatitude)?, doubles(longitude)?);
        on_slices!([input], output => self.0.evaluate(&colatitude, &longitude, nfields, input, output))
    }
}
