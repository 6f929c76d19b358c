//! The transforms of a plan, on slices.

use ndarray::{Array2, ArrayView2};

use super::Plan;
use crate::arrays::{Arrays, Footprint, Stages};
use crate::base::error::{Result, require};
use crate::base::memory;
use crate::call::Extent;
use crate::call::Quantity;
use crate::call::Request;
use crate::grid::Analysis;
use crate::kernel::Real;
use crate::matrix::Matrix;
use crate::options::Operation;

impl<T: Real> Plan<T> {
    /// Transforms `nfields` scalar fields. Lengths count scalars and must be exactly
    /// [`Plan::coefficient_len`] and [`Plan::grid_len`].
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// let field = vec![1.0; plan.grid_len(1)?];
    /// let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
    /// plan.apply(Operation::Analysis, 1, &field, &mut coefficients)?;
    /// assert!((coefficients[0] - (4.0 * std::f64::consts::PI).sqrt()).abs() < 1e-13);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// On an error the output is untouched.
    /// - `InvalidArgument` if a slice has the wrong length, or if a distance of the strides is too short for the batch.
    /// - `TooLarge` if no array could hold `nfields` fields.
    /// - `Unsupported` for analysis or its adjoint on a grid that does not allow it.
    /// - `OutOfMemory` if the system refuses memory for the scratch.
    pub fn apply(&self, operation: Operation, nfields: usize, input: &[T], output: &mut [T]) -> Result<()> {
        self.apply_to(operation, Quantity::Scalar, nfields, &[input], &mut [output])
    }

    /// [`Plan::apply_to`] with [`Quantity::Winds`].
    #[doc(hidden)]
    pub fn apply_winds(
        &self,
        operation: Operation,
        radius: f64,
        nfields: usize,
        input: [&[T]; 2],
        mut output: [&mut [T]; 2],
    ) -> Result<()> {
        self.apply_to(operation, Quantity::Winds { radius }, nfields, &input, &mut output)
    }

    /// [`Plan::apply_to`] with [`Quantity::Potentials`].
    #[doc(hidden)]
    pub fn apply_potentials(
        &self,
        operation: Operation,
        radius: f64,
        nfields: usize,
        input: [&[T]; 2],
        mut output: [&mut [T]; 2],
    ) -> Result<()> {
        self.apply_to(operation, Quantity::Potentials { radius }, nfields, &input, &mut output)
    }

    /// [`Plan::apply_to`] with [`Quantity::Spin`].
    #[doc(hidden)]
    pub fn apply_spin(
        &self,
        operation: Operation,
        spin: usize,
        nfields: usize,
        input: [&[T]; 2],
        mut output: [&mut [T]; 2],
    ) -> Result<()> {
        self.apply_to(operation, Quantity::Spin(spin), nfields, &input, &mut output)
    }

    /// [`Plan::apply_to`] with [`Quantity::Gradient`].
    #[doc(hidden)]
    pub fn gradient(
        &self,
        radius: f64,
        nfields: usize,
        coefficients: &[T],
        mut output: [&mut [T]; 2],
    ) -> Result<()> {
        self.apply_to(
            Operation::Synthesis,
            Quantity::Gradient { radius },
            nfields,
            &[coefficients],
            &mut output,
        )
    }

    /// The adjoint of [`Plan::gradient`].
    #[doc(hidden)]
    pub fn adjoint_gradient(
        &self,
        radius: f64,
        nfields: usize,
        input: [&[T]; 2],
        coefficients: &mut [T],
    ) -> Result<()> {
        self.apply_to(
            Operation::AdjointSynthesis,
            Quantity::Gradient { radius },
            nfields,
            &input,
            &mut [coefficients],
        )
    }

    /// Like [`Plan::synthesize_into`], into a new array. Each row of both arrays is the scalars of one field.
    #[doc(hidden)]
    pub fn synthesize(&self, coefficients: ArrayView2<T>) -> Result<Array2<T>> {
        self.apply_to_rows(Operation::Synthesis, coefficients)
    }

    /// The same for analysis.
    #[doc(hidden)]
    pub fn analyze(&self, values: ArrayView2<T>) -> Result<Array2<T>> {
        self.apply_to_rows(Operation::Analysis, values)
    }

    fn apply_to_rows(&self, operation: Operation, input: ArrayView2<T>) -> Result<Array2<T>> {
        let (plan, nfields) = (self.without_strides(), input.nrows());
        let [from, to] = plan.arrays.lengths(operation, 1)?;
        require!(
            input.ncols() == from,
            "the input has rows of {} scalars; a field has {from}",
            input.ncols()
        );
        let mut output = memory::filled(plan.arrays.lengths(operation, nfields)?[1], T::zero())?;
        match input.as_slice() {
            Some(input) => plan.apply(operation, nfields, input, &mut output)?,
            None => plan.apply(operation, nfields, &memory::collect(input.iter().copied())?, &mut output)?,
        }
        Ok(Array2::from_shape_vec((nfields, to), output).expect("the length is that of the shape"))
    }

    /// What an operation touches of each input and of each output.
    pub(crate) fn footprints(&self, operation: Operation, nfields: usize) -> Result<[Footprint; 2]> {
        self.arrays.lengths(operation, nfields).map(|_| self.arrays.footprints(operation, nfields))
    }

    /// Checks a request that has the right number of arrays.
    pub(super) fn check(&self, request: &Request<T>) -> Result<()> {
        let lengths = self.arrays.lengths(request.operation, request.nfields)?;
        request.check(self.spectrum().lmax, lengths, &Stages::Both)
    }

    /// Carries out a request that was checked against some arrays.
    pub(crate) fn run(&self, arrays: &Arrays, request: &Request<T>) -> Result<()> {
        self.run_extent(arrays, request, Extent::WHOLE)
    }

    /// The same for a part of the transform. Only a plan on rings can leave out a stage.
    pub(super) fn run_extent(&self, arrays: &Arrays, request: &Request<T>, extent: Extent) -> Result<()> {
        match (&self.points, &self.matrix, extent.stages) {
            _ if request.nfields == 0 => Ok(()),
            (Some(points), ..) => points.run(arrays, request, extent.top_degree),
            (None, Some(matrix), Stages::Both) => self.run_with_matrix(matrix, arrays, request, extent),
            _ => self.engine.run(arrays, request, extent),
        }
    }

    /// The matrix serves scalar fields, unless their analysis resamples. It also gives the values that go with
    /// derivatives, which must have the same bits.
    fn run_with_matrix(
        &self,
        matrix: &Matrix<T>,
        arrays: &Arrays,
        request: &Request<T>,
        extent: Extent,
    ) -> Result<()> {
        let (engine, operation) = (&self.engine, request.operation);
        // Any call warms the matrix, and none can fail once it has begun to write.
        let mut team = matrix.team(&engine.pool)?;
        match request.quantity {
            Quantity::Scalar if !operation.integrates() || engine.analysis()? == Analysis::Quadrature => {}
            Quantity::ScalarDerivatives { .. } if operation.makes_grid() => {
                engine.run(arrays, request, extent)?
            }
            _ => return engine.run(arrays, request, extent),
        }
        matrix.run(&mut team, (&engine.grid, arrays), request, extent.top_degree);
        Ok(())
    }

    /// Checks a request, and carries it out.
    pub(crate) fn transform(&self, request: &Request<T>) -> Result<()> {
        self.check(request)?;
        self.run(&self.arrays, request)
    }
}
