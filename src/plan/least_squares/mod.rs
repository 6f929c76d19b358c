//! Analysis by least squares, for grids with no exact rule and for fields with missing values.

mod solver;
mod spectra;

use std::sync::Arc;

use self::solver::Solver;
pub(super) use self::solver::Vectors;
use super::Plan;
use crate::base::error::{Result, fail, require};
use crate::base::{float, memory};
use crate::call::{Data, Quantity, Request};
use crate::kernel::Real;
use crate::options::Operation;

/// How far [`Plan::least_squares`] got. Each value is the worst over the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// Iterations taken, each of one synthesis and one adjoint synthesis.
    pub iterations: usize,
    /// The 2-norm of the values less the synthesis of the result, over that of the values. Both norms have the
    /// point weights, if there are any.
    pub residual: f64,
    /// Whether the tolerance was reached. It is not if every point has the weight 0.
    pub converged: bool,
}

impl Convergence {
    const AT_ONCE: Self = Self { iterations: 0, residual: 0.0, converged: true };
    /// Zeros are returned, which say nothing of the field.
    const NO_POINTS: Self = Self { iterations: 0, residual: 1.0, converged: false };
}

/// How far below 0 rounding may leave a weight, relative to the largest. In single precision the cosine of 90° is
/// −4.4e-8, and on a polar cap the largest cosine is itself small.
const WEIGHT_ROUNDING: f64 = 4e-6;

/// When the iteration ends.
#[derive(Clone, Copy)]
pub(crate) struct Stop<'a> {
    tolerance: f64,
    max_iterations: usize,
    /// It is called before each iteration, and its error ends the call.
    watch: &'a dyn Fn() -> Result<()>,
}

impl Stop<'_> {
    pub fn new(tolerance: f64, max_iterations: usize) -> Self {
        Self { tolerance, max_iterations, watch: &|| Ok(()) }
    }
}

impl<T: Real> Plan<T> {
    /// A plan with the same tables and arrays, whose least squares has a weight for each point. A point of weight
    /// 0 is ignored, even if it holds NaN. No other call uses the weights. A weight that rounding has made negative,
    /// by at most 4e-6 of the largest, counts as 0.
    ///
    /// They are in the grid's own order of points with no gaps, however the plan's fields are laid out. They replace
    /// any earlier ones.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::healpix(8)?, 7, &Options::new())?;
    /// let mut map = vec![1.0; plan.grid().points()];
    /// map[100..110].fill(f64::NAN);
    /// let weights: Vec<f64> = map.iter().map(|value| if value.is_nan() { 0.0 } else { 1.0 }).collect();
    /// let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
    /// plan.with_point_weights(&weights)?.least_squares(1, &map, &mut coefficients, 1e-12, 50)?;
    /// assert!((coefficients[0] - (4.0 * std::f64::consts::PI).sqrt()).abs() < 1e-10);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` unless there is a finite weight of 0 or more for each point.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn with_point_weights(&self, weights: &[f64]) -> Result<Self> {
        let _float = float::Standard::enter();
        let (len, points) = (weights.len(), self.grid().points());
        require!(len == points, "there are {len} weights; there must be {points}, one for each point");
        // A common factor changes no fit.
        let largest = weights.iter().fold(f64::MIN_POSITIVE, |largest, &weight| largest.max(weight));
        for (i, weight) in weights.iter().enumerate() {
            require!(
                weight.is_finite() && *weight >= -WEIGHT_ROUNDING * largest,
                "weight[{i}] is {weight:?}; it must be finite, and 0 or more"
            );
        }
        let value_len = self.spectrum().value_len();
        let roots =
            (0..points * value_len).map(|i| T::narrow((weights[i / value_len].max(0.0) / largest).sqrt()));
        Ok(Self { weight_roots: Some(Arc::new(memory::collect(roots)?)), ..self.clone() })
    }

    /// A plan with the same tables and arrays, whose least squares also keeps the power of each degree l small. It
    /// minimises
    ///
    /// ```text
    /// Σ w |r|² / Σ w  +  Σ damping[l] · P(l)
    /// ```
    ///
    /// where r is the residual at a point of weight w, and P(l) is the degree's share of the mean square of the fitted
    /// field over the sphere, with both components of winds or a spin. So where the points cover the sphere evenly,
    /// degree l shrinks by 1 / (1 + `damping[l]`). A damping that grows with l fills wide holes smoothly.
    ///
    /// The `lmax` + 1 values replace any earlier ones. No other call uses them.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// // One station says nothing of the degrees above 0, so they stay 0 if they have any damping.
    /// let plan: Plan = Plan::new(&Grid::scattered(&[1.0], &[2.0], None)?, 2, &Options::new())?;
    /// let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
    /// plan.with_damping(&[0.0, 0.1, 1.0])?.least_squares(1, &[288.0], &mut coefficients, 1e-12, 50)?;
    /// assert!((coefficients[0] / (4.0 * std::f64::consts::PI).sqrt() - 288.0).abs() < 1e-8);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` unless there is a finite value of 0 or more for each degree.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn with_damping(&self, damping: &[f64]) -> Result<Self> {
        let _float = float::Standard::enter();
        let (len, degrees) = (damping.len(), self.spectrum().lmax + 1);
        require!(len == degrees, "the damping has {len} values; it must have {degrees}, one for each degree");
        for (l, value) in damping.iter().enumerate() {
            require!(
                value.is_finite() && *value >= 0.0,
                "damping[{l}] is {value:?}; it must be finite, and 0 or more"
            );
        }
        let is_damped = damping.iter().any(|&value| value > 0.0);
        let copy = is_damped.then(|| memory::collect(damping.iter().copied())).transpose()?;
        Ok(Self { damping: copy.map(Arc::new), ..self.clone() })
    }

    /// Finds the coefficients whose synthesis S is closest to `values`, in the sum of squares over the points. It
    /// works on any grid. The sum has the weights of [`Plan::with_point_weights`] or none, and never those of the grid.
    /// [`Plan::with_damping`] keeps the result small where the points do not determine it.
    ///
    /// With r the residual of a field f, it stops when ‖r‖ ≤ `tolerance` · ‖f‖, or when ‖Sᵀr‖ ≤ `tolerance` ·
    /// ‖S‖ · ‖r‖, which means that no better fit exists. A tolerance below the precision of `T` counts as that
    /// precision. Running out of iterations is not an error: the result is the best fit so far.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let grid = Grid::healpix(8)?;
    /// let plan = Plan::new(&grid, 15, &Options::new())?;
    /// let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
    /// let outcome = plan.least_squares(1, &vec![1.0; grid.points()], &mut coefficients, 1e-12, 50)?;
    /// assert!(outcome.converged && outcome.residual <= 1e-12);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if a slice has the wrong length, a value that is not ignored is not finite, the
    ///   tolerance is not above 0 and below 1, or `max_iterations` is 0.
    /// - `TooLarge` if no array could hold `nfields` fields.
    /// - `OutOfMemory` if the system refuses memory for the vectors of the iteration.
    pub fn least_squares(
        &self,
        nfields: usize,
        values: &[T],
        coefficients: &mut [T],
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence> {
        let data = Data::new([values], [coefficients]);
        self.fit(Quantity::Scalar, nfields, data, Stop::new(tolerance, max_iterations))
    }

    /// [`Plan::least_squares`] for winds: the (vorticity, divergence) whose synthesis as [`Quantity::Winds`] is
    /// closest to the (eastward, northward) `values`. The sum of squares is over both components, which are times
    /// the cosine of the latitude if the plan [says so](Plan::with_cos_latitude).
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// // A solid body, u = sin θ, on three rings with no weights.
    /// let theta = [0.7, 1.5, 2.0];
    /// let plan: Plan = Plan::new(&Grid::rings(&theta, &[4; 3], &[0.0; 3], None)?, 1, &Options::new())?;
    /// let u: Vec<f64> = theta.iter().flat_map(|theta| [theta.sin(); 4]).collect();
    /// let (mut vorticity, mut divergence) = ([0.0; 6], [0.0; 6]);
    /// plan.least_squares_winds(1.0, 1, [&u, &[0.0; 12]], [&mut vorticity, &mut divergence], 1e-13, 20)?;
    /// assert!((vorticity[2] - 4.0 * (std::f64::consts::PI / 3.0).sqrt()).abs() < 1e-12);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::least_squares`], and `InvalidArgument` if the radius is not positive and finite.
    pub fn least_squares_winds(
        &self,
        radius: f64,
        nfields: usize,
        values: [&[T]; 2],
        coefficients: [&mut [T]; 2],
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence> {
        let data = Data::new(values, coefficients);
        self.fit(Quantity::Winds { radius }, nfields, data, Stop::new(tolerance, max_iterations))
    }

    /// Like [`Plan::least_squares_winds`], with the coefficients of (stream function, velocity potential).
    ///
    /// # Errors
    /// Those of [`Plan::least_squares`], and `InvalidArgument` if the radius is not positive and finite.
    pub fn least_squares_potentials(
        &self,
        radius: f64,
        nfields: usize,
        values: [&[T]; 2],
        coefficients: [&mut [T]; 2],
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence> {
        let data = Data::new(values, coefficients);
        self.fit(Quantity::Potentials { radius }, nfields, data, Stop::new(tolerance, max_iterations))
    }

    /// [`Plan::least_squares`] for a spin: the (E, B) whose synthesis as [`Quantity::Spin`] is closest to the
    /// `values` (Q, U). The sum of squares is over both components.
    ///
    /// # Errors
    /// Those of [`Plan::least_squares`], and `InvalidArgument` if the spin is not from 1 to `lmax`.
    pub fn least_squares_spin(
        &self,
        spin: usize,
        nfields: usize,
        values: [&[T]; 2],
        coefficients: [&mut [T]; 2],
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence> {
        let data = Data::new(values, coefficients);
        self.fit(Quantity::Spin(spin), nfields, data, Stop::new(tolerance, max_iterations))
    }

    /// Least squares for the Python package, and not a stable interface. It calls `watch` before each iteration, and an
    /// error from that ends the call.
    #[doc(hidden)]
    pub fn watched_least_squares(
        &self,
        quantity: Quantity,
        nfields: usize,
        values: &[&[T]],
        coefficients: &mut [&mut [T]],
        (tolerance, max_iterations): (f64, usize),
        watch: &dyn Fn() -> Result<()>,
    ) -> Result<Convergence> {
        require!(matches!(quantity.arrays(), [1, 1] | [2, 2]), "least squares does not fit {quantity:?}");
        let request = Request::of_lists(Operation::Analysis, quantity, nfields, values, coefficients)?;
        self.fit(quantity, nfields, request.data, Stop { tolerance, max_iterations, watch })
    }

    /// Least squares for any quantity, with an input and an output for each of its components.
    #[inline(never)]
    pub(crate) fn fit(
        &self,
        quantity: Quantity,
        nfields: usize,
        data: Data<T>,
        stop: Stop,
    ) -> Result<Convergence> {
        let Stop { tolerance, max_iterations, .. } = stop;
        let _float = float::Standard::enter();
        require!(
            tolerance > 0.0 && tolerance < 1.0,
            "the tolerance of least squares is {tolerance:e}; it must be above 0 and below 1"
        );
        require!(max_iterations > 0, "max_iterations is 0; it must be at least 1");
        let request = Request { operation: Operation::AdjointSynthesis, quantity, nfields, data };
        self.check(&request)?;
        if nfields == 0 {
            return Ok(Convergence::AT_ONCE);
        }
        self.check_values(&request)?;
        let stop = Stop { tolerance: tolerance.max(T::epsilon().widen()), ..stop };
        let has_points =
            self.weight_roots.as_ref().is_none_or(|roots| roots.iter().any(|root| !root.is_zero()));
        let vectors = &mut *self.vectors.lease()?;
        let mut solver = Solver::new(self, quantity, vectors)?;
        let mut worst = if has_points { Convergence::AT_ONCE } else { Convergence::NO_POINTS };
        for field in 0..nfields {
            let outcome = self.fit_field(&mut solver, &request, field, stop)?;
            worst.iterations = worst.iterations.max(outcome.iterations);
            worst.residual = worst.residual.max(outcome.residual);
            worst.converged &= outcome.converged;
        }
        Ok(worst)
    }

    /// Refuses a value that counts and is not finite.
    fn check_values(&self, request: &Request<T>) -> Result<()> {
        let names = match request.quantity {
            Quantity::Scalar => ["values"; 2],
            Quantity::Spin(_) => ["Q", "U"],
            _ => ["u", "v"],
        };
        for (values, name) in request.data.inputs.iter().flatten().zip(names) {
            let mut wrong = None;
            for field in 0..request.nfields {
                self.for_each_sample(field, request.nfields, |_, index, _| {
                    if !values.at(index).is_finite() {
                        wrong.get_or_insert(index);
                    }
                });
            }
            if let Some(index) = wrong {
                fail!(
                    InvalidArgument,
                    "{name}[{index}] is {}; it must be finite, unless with_point_weights gives its point the weight 0",
                    values.at(index).widen()
                );
            }
        }
        Ok(())
    }

    #[allow(unsafe_code)]
    fn fit_field(
        &self,
        solver: &mut Solver<T>,
        request: &Request<T>,
        field: usize,
        stop: Stop,
    ) -> Result<Convergence> {
        let Request { quantity, nfields, data: Data { inputs, .. }, .. } = *request;
        // Scaled to a largest value of 1, no square overflows, and none that matters underflows.
        let mut scale = f64::MIN_POSITIVE;
        for values in inputs.iter().flatten() {
            self.for_each_sample(field, nfields, |_, index, root| {
                let size = (root * values.at(index).widen()).abs();
                if size > scale {
                    scale = size;
                }
            });
        }
        let load = |vector: &mut [T]| {
            vector.fill(T::zero());
            let components = vector.chunks_exact_mut(self.grid().points() * self.spectrum().value_len());
            for (component, values) in components.zip(inputs.iter().flatten()) {
                self.for_each_sample(field, nfields, |own, index, root| {
                    component[own] = T::narrow(root * values.at(index).widen() / scale);
                });
            }
        };
        let outcome = solver.solve(&load, stop)?;

        // The radius is applied last, since single precision may not hold what lies between.
        let spectrum = &self.spectrum();
        let solution =
            solver.solution(&|l| quantity.factor(1) / quantity.factor(l))?.chunks_exact(spectrum.len());
        let layout = self.arrays.coefficients.layout(spectrum, nfields).field(field);
        let outputs = request.data.outputs.iter().flatten();
        for ((output, solution), sign) in outputs.zip(solution).zip(quantity.signs()) {
            let unit = sign / quantity.factor(1);
            layout.for_each_scalar(|own, index| {
                // SAFETY: no other thread is at work.
                unsafe { *output.at(index) = T::narrow(solution[own].widen() * scale * unit) }
            });
        }
        Ok(outcome)
    }

    /// Calls `visit` with each scalar of a field on the grid whose weight is not 0: its index in a field with no gaps,
    /// its index in the caller's array, and the root of its weight.
    fn for_each_sample(&self, field: usize, nfields: usize, mut visit: impl FnMut(usize, usize, f64)) {
        let (points, mut own) = (self.arrays.grid.points(nfields).field(field), 0);
        if points.is_in_place() && self.weight_roots.is_none() {
            for (ring, len) in self.grid().ring_list().iter().map(|ring| ring.len).enumerate() {
                (own..).zip(points.span(ring, len)).for_each(|(own, index)| visit(own, index, 1.0));
                own += len;
            }
            return;
        }
        for (ring, len) in self.grid().ring_list().iter().map(|ring| ring.len).enumerate() {
            for point in 0..len {
                let first = points.index(ring, point);
                for index in first..first + points.value_len {
                    let root = self.weight_roots.as_ref().map_or(1.0, |roots| roots[own].widen());
                    if root > 0.0 {
                        visit(own, index, root);
                    }
                    own += 1;
                }
            }
        }
    }
}

/// The page's sample runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/least-squares.md")]
struct Guide;
