//! Plans in one precision.

use std::path::PathBuf;

use bfsht::{AnyPlan, Operation};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arguments::{Choices, Object, real, size};
use crate::buffers::{Array, doubles, with_slices};
use crate::error::detached;
use crate::grid::Grid;
use crate::interrupt::{Interrupt, interruptible};
use crate::options::{Options, RING_TRUNCATIONS};
use crate::precision::Precision::{self, Double, Single};
use crate::precision::in_either;
use crate::shortcut::{Call, Form, shortcut};
use crate::spectrum::Spectrum;

pub const OPERATIONS: Choices<Operation> = Choices(&[
    ("synthesis", Operation::Synthesis),
    ("analysis", Operation::Analysis),
    ("adjoint_synthesis", Operation::AdjointSynthesis),
    ("adjoint_analysis", Operation::AdjointAnalysis),
]);

/// From a name, and the radius or the spin that goes with it.
fn parse_quantity((name, parameter): &(Object, Object)) -> PyResult<bfsht::Quantity> {
    use bfsht::Quantity::{Gradient, Potentials, Scalar, Spin, Winds};
    Ok(match name.extract()? {
        "scalar" => Scalar,
        "winds" => Winds { radius: real("radius", parameter)? },
        "potentials" => Potentials { radius: real("radius", parameter)? },
        "gradient" => Gradient { radius: real("radius", parameter)? },
        "spin" => Spin(size("spin", parameter)?),
        _ => return Err(PyValueError::new_err(format!("there is no quantity {name:?}"))),
    })
}

#[pyclass(frozen, module = "bfsht._native")]
pub struct Plan(Precision<bfsht::Plan<f64>, bfsht::Plan<f32>>);

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python<'_>, grid: &Grid, lmax: &Object, options: &Options, single: bool) -> PyResult<Self> {
        let lmax = size("lmax", lmax)?;
        let plan = interruptible(py, &options.0, |options, _| {
            if single {
                bfsht::Plan::new(&grid.0, lmax, options).map(Single)
            } else {
                bfsht::Plan::new(&grid.0, lmax, options).map(Double)
            }
        });
        plan.map(Self)
    }

    /// In the precision of the file.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, options: &Options) -> PyResult<Self> {
        Ok(Self(match detached(py, || AnyPlan::load(&path, &options.0))? {
            AnyPlan::Double(plan) => Double(plan),
            AnyPlan::Single(plan) => Single(plan),
        }))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        detached(py, || in_either!(&self.0, plan => plan.save(&path)))
    }

    fn with_point_weights(&self, py: Python<'_>, weights: &Array) -> PyResult<Self> {
        let weights = doubles(weights)?;
        let plan = detached(py, || match &self.0 {
            Double(plan) => plan.with_point_weights(&weights).map(Double),
            Single(plan) => plan.with_point_weights(&weights).map(Single),
        });
        plan.map(Self)
    }

    fn with_damping(&self, py: Python<'_>, damping: &Array) -> PyResult<Self> {
        let damping = doubles(damping)?;
        let plan = detached(py, || match &self.0 {
            Double(plan) => plan.with_damping(&damping).map(Double),
            Single(plan) => plan.with_damping(&damping).map(Single),
        });
        plan.map(Self)
    }

    /// The ring truncation, the plain quadrature and the tolerance.
    fn deciding_options(&self) -> (&'static str, bool, f64) {
        let (truncation, plain_quadrature, tolerance) = in_either!(&self.0, plan => plan.deciding_options());
        (RING_TRUNCATIONS.word(truncation), plain_quadrature, tolerance)
    }

    fn is_single(&self) -> bool {
        matches!(self.0, Single(_))
    }

    fn grid(&self) -> Grid {
        Grid(in_either!(&self.0, plan => plan.grid().clone()))
    }

    fn spectrum(&self) -> Spectrum {
        Spectrum(in_either!(&self.0, plan => plan.spectrum()))
    }

    fn bytes(&self) -> usize {
        in_either!(&self.0, plan => plan.bytes())
    }

    fn threads(&self) -> usize {
        in_either!(&self.0, plan => plan.threads())
    }

    fn description(&self, py: Python<'_>) -> String {
        py.detach(|| in_either!(&self.0, plan => plan.description()))
    }

    fn trusted_degree(&self, py: Python<'_>, error: f64) -> PyResult<Option<usize>> {
        detached(py, || in_either!(&self.0, plan => plan.trusted_degree(error)))
    }

    fn apply(
        &self,
        operation: &Object,
        quantity: (Object, Object),
        nfields: usize,
        inputs: Vec<Array>,
        outputs: Vec<Array>,
    ) -> PyResult<()> {
        self.run(
            operation.py(),
            OPERATIONS.parse("operation", operation)?,
            &quantity,
            nfields,
            &inputs,
            &outputs,
        )
    }

    /// The [`shortcut`] and the transform in one call, for arrays in the plan's own precision. It returns the
    /// results, or `None` if it did nothing.
    fn try_apply<'py>(
        &self,
        operation: &Object<'py>,
        quantity: (Object, Object),
        inputs: &Bound<'py, PyTuple>,
        outs: &Bound<'py, PyTuple>,
        coefficients: &Form,
        values: &Form,
    ) -> PyResult<Option<Vec<Array<'py>>>> {
        let (py, operation) = (operation.py(), OPERATIONS.parse("operation", operation)?);
        let (source, target) = match operation {
            Operation::Synthesis | Operation::AdjointAnalysis => (coefficients, values),
            _ => (values, coefficients),
        };
        let Some(Call(inputs, results, nfields, _)) =
            shortcut(inputs, source, outs, target, Some(self.is_single()))?
        else {
            return Ok(None);
        };
        self.run(py, operation, &quantity, nfields, &inputs, &results)?;
        Ok(Some(results))
    }

    /// Returns the iterations, the residual, and whether it converged.
    fn least_squares(
        &self,
        quantity: (Object, Object),
        nfields: usize,
        inputs: Vec<Array>,
        outputs: Vec<Array>,
        tolerance: f64,
        max_iterations: &Object,
    ) -> PyResult<(usize, f64, bool)> {
        let py = max_iterations.py();
        let (quantity, max_iterations) =
            (parse_quantity(&quantity)?, size("max_iterations", max_iterations)?);
        let interrupt = Interrupt::default();
        let outcome = in_either!(&self.0, plan => with_slices(py, &inputs, &outputs, |inputs, outputs| {
            let stop = (tolerance, max_iterations);
            plan.watched_least_squares(quantity, nfields, inputs, outputs, stop, &interrupt.watch())
        }));
        let outcome = interrupt.or(py, outcome)?;
        Ok((outcome.iterations, outcome.residual, outcome.converged))
    }
}

impl Plan {
    fn run(
        &self,
        py: Python<'_>,
        operation: Operation,
        quantity: &(Object, Object),
        nfields: usize,
        inputs: &[Array],
        outputs: &[Array],
    ) -> PyResult<()> {
        let quantity = parse_quantity(quantity)?;
        in_either!(&self.0, plan => with_slices(py, inputs, outputs, |inputs, outputs| {
            plan.apply_to(operation, quantity, nfields, inputs, outputs)
        }))
    }
}
