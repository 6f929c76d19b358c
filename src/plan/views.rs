//! The transforms of a plan, on `ndarray` arrays.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use ndarray::{ArrayRef, ArrayViewD, ArrayViewMutD, Axis, Dimension};
use num_complex::Complex;

use super::{Convergence, Plan, Stop};
use crate::base::error::{Result, fail, require};
use crate::base::memory;
use crate::call::Extent;
use crate::call::Quantity;
use crate::call::{Data, Request};
use crate::kernel::Real;
use crate::options::Layout;
use crate::options::Operation;
use crate::spectrum::Number;

/// An element of the arrays of a `Plan<T>`: `T` or `Complex<T>`.
///
/// | [`Layout`] | Coefficients | Grid values |
/// |---|---|---|
/// | `Packed`, the default | `Complex<T>` | `T` |
/// | `Real` | `T` | `T` |
/// | `Complex` | `Complex<T>` | `Complex<T>` |
pub trait Element<T: Real>: Number {}

impl<T: Real> Element<T> for T {}
impl<T: Real> Element<T> for Complex<T> {}

/// What the checks need to know of one side of a transform.
struct Side<'a> {
    shape: &'a [usize],
    is_complex: bool,
}

impl<T: Real> Plan<T> {
    /// Computes grid values from coefficients. It is [`Plan::apply_views`] with [`Operation::Synthesis`].
    ///
    /// ```
    /// use bfsht::ndarray::{Array1, Array2};
    /// use bfsht::{Complex, Grid, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(32, 64)?, 31, &Options::new())?;
    /// let mut coefficients = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
    /// coefficients[plan.spectrum().index(3, 2)?] = Complex::new(1.0, -0.5);
    /// let mut field = Array2::<f64>::zeros((32, 64));
    /// plan.synthesize_into(&coefficients, &mut field)?;
    ///
    /// let mut again = Array1::<Complex<f64>>::zeros(coefficients.len());
    /// plan.analyze_into(&field, &mut again)?;
    /// assert!((again - coefficients).iter().all(|difference| difference.norm() < 1e-14));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::apply_views`].
    pub fn synthesize_into<I: Element<T>, O: Element<T>>(
        &self,
        coefficients: &ArrayRef<I, impl Dimension>,
        values: &mut ArrayRef<O, impl Dimension>,
    ) -> Result<()> {
        self.apply_views(Operation::Synthesis, coefficients, values)
    }

    /// Computes coefficients from grid values. It is [`Plan::apply_views`] with [`Operation::Analysis`];
    /// [`Plan::synthesize_into`] has an example.
    ///
    /// # Errors
    /// Those of [`Plan::apply_views`].
    pub fn analyze_into<I: Element<T>, O: Element<T>>(
        &self,
        values: &ArrayRef<I, impl Dimension>,
        coefficients: &mut ArrayRef<O, impl Dimension>,
    ) -> Result<()> {
        self.apply_views(Operation::Analysis, values, coefficients)
    }

    /// [`Plan::apply`] on arrays or views with any strides.
    ///
    /// The coefficients have the shape `(.., count)`, with the count of [`Spectrum::count`](crate::Spectrum::count).
    /// The grid values have the shape `(.., nlat, nlon)` or, on any grid, `(.., points)`. The leading axes are the
    /// batch: there can be any number of them, and they are the same on both sides. [`Element`] gives the types.
    ///
    /// Arrays in the standard (row-major) layout are used where they lie. Others are copied one field at a time,
    /// into memory that the call allocates. The plan's own [`Strides`](crate::Strides) play no part.
    ///
    /// ```
    /// use bfsht::ndarray::{Array2, Array3};
    /// use bfsht::{Complex, Grid, Operation, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(32, 64)?, 31, &Options::new())?;
    /// // Five levels, held as (longitude, latitude, level).
    /// let model = Array3::from_shape_fn((64, 32, 5), |(_, _, level)| level as f64);
    /// let mut coefficients = Array2::<Complex<f64>>::zeros((5, plan.spectrum().count()));
    /// plan.apply_views(Operation::Analysis, &model.t(), &mut coefficients)?;
    /// assert!((coefficients[[2, 0]].re - 4.0 * std::f64::consts::PI.sqrt()).abs() < 1e-13);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// On an error the output is untouched.
    /// - `InvalidArgument` if a shape or a type of element is not the plan's.
    /// - `Unsupported` for analysis or its adjoint on a grid that does not allow it.
    /// - `OutOfMemory` if there is none for the scratch.
    pub fn apply_views<I: Element<T>, O: Element<T>>(
        &self,
        operation: Operation,
        input: &ArrayRef<I, impl Dimension>,
        output: &mut ArrayRef<O, impl Dimension>,
    ) -> Result<()> {
        self.apply_to_views(operation, Quantity::Scalar, [input], [output])
    }

    /// [`Plan::apply_to_views`] with [`Quantity::Winds`].
    #[doc(hidden)]
    pub fn apply_winds_views<I: Element<T>, O: Element<T>>(
        &self,
        operation: Operation,
        radius: f64,
        input: [&ArrayRef<I, impl Dimension>; 2],
        output: [&mut ArrayRef<O, impl Dimension>; 2],
    ) -> Result<()> {
        self.apply_to_views(operation, Quantity::Winds { radius }, input, output)
    }

    /// [`Plan::apply_to_views`] with [`Quantity::Spin`].
    #[doc(hidden)]
    pub fn apply_spin_views<I: Element<T>, O: Element<T>>(
        &self,
        operation: Operation,
        spin: usize,
        input: [&ArrayRef<I, impl Dimension>; 2],
        output: [&mut ArrayRef<O, impl Dimension>; 2],
    ) -> Result<()> {
        self.apply_to_views(operation, Quantity::Spin(spin), input, output)
    }

    /// [`Plan::apply_to`] on arrays that are as for [`Plan::apply_views`]: any operation on any [`Quantity`].
    ///
    /// ```
    /// use bfsht::ndarray::{Array1, Array2};
    /// use bfsht::{Complex, Grid, Operation, Options, Plan, Quantity};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(32, 64)?, 31, &Options::new())?;
    /// let divergence = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
    /// let mut vorticity = divergence.clone();
    /// vorticity[plan.spectrum().index(1, 0)?].re = 1e-5;
    /// let [mut u, mut v] = [(); 2].map(|()| Array2::<f64>::zeros((32, 64)));
    /// let winds = Quantity::Winds { radius: 6.371e6 };
    /// plan.apply_to_views(Operation::Synthesis, winds, [&vorticity, &divergence], [&mut u, &mut v])?;
    /// // The atmosphere turns eastward as a solid body.
    /// assert!(u.iter().all(|&u| u > 0.0) && v.iter().all(|v| v.abs() < 1e-12));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::apply_views`] and [`Plan::apply_to`], and `InvalidArgument` if the inputs, or the outputs, differ
    /// in shape.
    pub fn apply_to_views<I: Element<T>, O: Element<T>, const N: usize, const M: usize>(
        &self,
        operation: Operation,
        quantity: Quantity,
        inputs: [&ArrayRef<I, impl Dimension>; N],
        outputs: [&mut ArrayRef<O, impl Dimension>; M],
    ) -> Result<()> {
        let (inputs, mut outputs) =
            (inputs.map(|a| a.view().into_dyn()), outputs.map(|a| a.view_mut().into_dyn()));
        let axes = self.check_views(operation, quantity, &inputs, &outputs)?;
        let nfields: usize = inputs[0].shape()[..axes].iter().product();
        if nfields == 0 {
            return Ok(());
        }
        let is_standard = inputs.iter().all(|view| view.is_standard_layout())
            && outputs.iter().all(|view| view.is_standard_layout());
        if is_standard {
            let inputs =
                inputs.iter().map(|view| cast_slice(view.as_slice().expect("the layout is standard")));
            let outputs = outputs.iter_mut().map(|view| view.as_slice_mut().expect("the layout is standard"));
            let data = Data::new(inputs, outputs.map(cast_slice_mut));
            return self.run(&self.plain_arrays, &Request { operation, quantity, nfields, data });
        }
        // One runner serves all the fields, so that only the first can fail.
        let runner = (self.points.is_none() && self.matrix.is_none())
            .then(|| self.engine.runner(&self.plain_arrays, operation, quantity, Extent::WHOLE));
        let mut runner = runner.transpose()?;
        through_copies(&inputs, &mut outputs, axes, |inputs, outputs| {
            let data = Data::new(inputs.map(cast_slice), outputs.map(cast_slice_mut));
            match &mut runner {
                Some(runner) => runner.run(1, &data),
                None => self.run(&self.plain_arrays, &Request { operation, quantity, nfields: 1, data }),
            }
        })
    }

    /// [`Plan::least_squares`] for scalars, winds, potentials or a spin, on arrays that are as for
    /// [`Plan::apply_views`]. An array that is not in the standard layout is copied whole.
    ///
    /// ```
    /// use bfsht::ndarray::Array1;
    /// use bfsht::{Complex, Grid, Options, Plan, Quantity};
    ///
    /// let plan: Plan = Plan::new(&Grid::healpix(8)?, 15, &Options::new())?;
    /// let map = Array1::from_elem(plan.grid().points(), 1.0);
    /// let mut a = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
    /// assert!(plan.least_squares_views(Quantity::Scalar, [&map], [&mut a], 1e-12, 50)?.converged);
    /// assert!((a[0].re - (4.0 * std::f64::consts::PI).sqrt()).abs() < 1e-10);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::least_squares`] and [`Plan::apply_to_views`], and `Unsupported` for any other quantity.
    pub fn least_squares_views<I: Element<T>, O: Element<T>, const N: usize, const M: usize>(
        &self,
        quantity: Quantity,
        values: [&ArrayRef<I, impl Dimension>; N],
        coefficients: [&mut ArrayRef<O, impl Dimension>; M],
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence> {
        if !matches!(quantity.arrays(), [1, 1] | [2, 2]) {
            fail!(
                Unsupported,
                "the quantity is {quantity:?}; least squares fits scalars, winds, potentials or a spin"
            );
        }
        let (inputs, mut outputs) =
            (values.map(|a| a.view().into_dyn()), coefficients.map(|a| a.view_mut().into_dyn()));
        let axes = self.check_views(Operation::AdjointSynthesis, quantity, &inputs, &outputs)?;
        let nfields = inputs[0].shape()[..axes].iter().product();
        let (mut copies, mut results) = ([const { Vec::new() }; N], [const { Vec::new() }; M]);
        for (input, copy) in inputs.iter().zip(&mut copies).filter(|(input, _)| !input.is_standard_layout()) {
            *copy = memory::collect(input.iter().copied())?;
        }
        for (output, result) in
            outputs.iter().zip(&mut results).filter(|(output, _)| !output.is_standard_layout())
        {
            *result = memory::filled(output.len(), O::zeroed())?;
        }
        let from = inputs.iter().zip(&copies).map(|(input, copy)| input.as_slice().unwrap_or(copy));
        let to = outputs
            .iter_mut()
            .zip(&mut results)
            .map(|(output, result)| output.as_slice_mut().unwrap_or(result));
        let data = Data::new(from.map(cast_slice), to.map(cast_slice_mut));
        let outcome =
            self.without_strides().fit(quantity, nfields, data, Stop::new(tolerance, max_iterations))?;
        for (output, result) in outputs.iter_mut().zip(results) {
            output.iter_mut().zip(result).for_each(|(element, value)| *element = value);
        }
        Ok(outcome)
    }

    /// Checks the arguments of a call, and returns how many axes make the batch.
    fn check_views<I, O>(
        &self,
        operation: Operation,
        quantity: Quantity,
        inputs: &[ArrayViewD<I>],
        outputs: &[ArrayViewMutD<O>],
    ) -> Result<usize> {
        quantity.check_counts(operation, [inputs.len(), outputs.len()])?;
        quantity.check(operation, self.spectrum().lmax)?;
        let from = Side { shape: inputs[0].shape(), is_complex: size_of::<I>() > size_of::<T>() };
        let to = Side { shape: outputs[0].shape(), is_complex: size_of::<O>() > size_of::<T>() };
        inputs.iter().try_for_each(|input| check_alike("input", from.shape, input.shape()))?;
        outputs.iter().try_for_each(|output| check_alike("output", to.shape, output.shape()))?;
        if operation.makes_grid() { self.batch_axes(from, to) } else { self.batch_axes(to, from) }
    }

    /// Checks the two sides of a transform, and returns how many axes make the batch.
    fn batch_axes(&self, coefficients: Side, values: Side) -> Result<usize> {
        let (grid, spectrum) = (self.grid(), self.spectrum());
        let (layout, count, points) = (spectrum.layout, spectrum.count(), grid.points());
        let kind = |is_complex: bool| if is_complex { "complex" } else { "real" };
        for (name, side, is_complex) in [
            ("coefficients", &coefficients, layout != Layout::Real),
            ("grid values", &values, layout == Layout::Complex),
        ] {
            let (found, needed) = (kind(side.is_complex), kind(is_complex));
            require!(
                found == needed,
                "the {name} are {found}; in the {layout:?} layout they must be {needed}"
            );
        }
        let (coefficients, values) = (coefficients.shape, values.shape);
        require!(
            coefficients.last() == Some(&count),
            "the coefficients have the shape {coefficients:?}; their last axis must have {count} entries"
        );
        let (batch, rings) = (&coefficients[..coefficients.len() - 1], grid.ring_list());
        let (field, nlat, nlon) =
            (values.strip_prefix(batch).unwrap_or(&[]), grid.ring_count(), points / grid.ring_count());
        if rings.iter().all(|ring| ring.len == rings[0].len) {
            require!(
                field == [nlat, nlon] || field == [points],
                "the grid values have the shape {values:?}; it must be the coefficients' leading axes {batch:?}, \
                 and then [{nlat}, {nlon}] or [{points}]"
            );
        } else {
            require!(
                field == [points],
                "the grid values have the shape {values:?}; it must be the coefficients' leading axes {batch:?}, \
                 and then [{points}], since the rings differ in length"
            );
        }
        Ok(batch.len())
    }
}

/// Calls `run` on contiguous copies of each field in turn. The first `axes` axes make the batch.
fn through_copies<I: Pod, O: Pod, const N: usize, const M: usize>(
    inputs: &[ArrayViewD<I>; N],
    outputs: &mut [ArrayViewMutD<O>; M],
    axes: usize,
    mut run: impl FnMut([&[I]; N], [&mut [O]; M]) -> Result<()>,
) -> Result<()> {
    let [from_len, to_len] =
        [inputs[0].shape(), outputs[0].shape()].map(|shape| shape[axes..].iter().product::<usize>());
    let (mut from, mut to) =
        (memory::filled(N * from_len, I::zeroed())?, memory::filled(M * to_len, O::zeroed())?);
    for index in ndarray::indices(&inputs[0].shape()[..axes]) {
        for (input, copy) in inputs.iter().zip(from.chunks_exact_mut(from_len)) {
            let field = index.slice().iter().fold(input.view(), |view, &i| view.index_axis_move(Axis(0), i));
            ArrayViewMutD::from_shape(field.raw_dim(), copy).expect("it has a field's length").assign(&field);
        }
        let mut results = to.chunks_exact_mut(to_len);
        let results = [(); M].map(|()| results.next().expect("there is one for each component"));
        run(std::array::from_fn(|component| &from[component * from_len..][..from_len]), results)?;
        for (output, result) in outputs.iter_mut().zip(to.chunks_exact(to_len)) {
            let mut field =
                index.slice().iter().fold(output.view_mut(), |view, &i| view.index_axis_move(Axis(0), i));
            let shape = field.raw_dim();
            field.assign(&ArrayViewD::from_shape(shape, result).expect("it has a field's length"));
        }
    }
    Ok(())
}

fn check_alike(side: &str, first: &[usize], second: &[usize]) -> Result<()> {
    require!(
        first == second,
        "the components of the {side} have the shapes {first:?} and {second:?}; they must agree"
    );
    Ok(())
}
