//! Analysis by least squares, for grids with no exact rule.
//!
//! This is Paige and Saunders's LSQR on A = S D, where S is the synthesis and D divides each degree by the
//! normalization. So the iterates are the same functions in every convention, and where the points leave a
//! choice they tend to the function of least mean square.

use super::Plan;
use crate::base::error::{Result, fail, require};
use crate::base::memory;
use crate::engine::call::{Data, Request};
use crate::engine::{Operation, Quantity};
use crate::kernel::Real;
use crate::options::Layout;

/// How far [`Plan::least_squares`] got. Each value is the worst over the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// Iterations taken, each of one synthesis and one adjoint synthesis.
    pub iterations: usize,
    /// The 2-norm of the values less the synthesis of the result, over that of the values.
    pub residual: f64,
    /// Whether the tolerance was reached.
    pub converged: bool,
}

impl Convergence {
    const AT_ONCE: Self = Self { iterations: 0, residual: 0.0, converged: true };
}

impl<T: Real> Plan<T> {
    /// Finds the coefficients whose synthesis S is closest to `values`, in the plain sum of squares over the
    /// points. It works on any grid and uses no weights.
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
    /// - `InvalidArgument` if a slice has the wrong length, a value is not finite, the tolerance is not above 0 and
    ///   below 1, or `max_iterations` is 0.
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
        require!(
            tolerance.is_finite() && tolerance > 0.0 && tolerance < 1.0,
            "the tolerance of least squares is {tolerance:e}; it must be above 0 and below 1"
        );
        require!(max_iterations > 0, "max_iterations is 0; it must be at least 1");
        let data = Data::of_slices([Some(values), None], [Some(&mut *coefficients), None]);
        Request { operation: Operation::AdjointSynthesis, quantity: Quantity::Scalar, nfields, data }
            .check(&self.engine.spectrum, &self.arrays)?;
        let mut worst = Convergence::AT_ONCE;
        if nfields == 0 {
            return Ok(worst);
        }
        for field in 0..nfields {
            if let Some(i) = self.grid_indices(field, nfields).find(|&i| !values[i].is_finite()) {
                fail!(InvalidArgument, "values[{i}] is {}; it must be finite", values[i].widen());
            }
        }

        let mut solver = Solver::new(self)?;
        let tolerance = tolerance.max(T::epsilon().widen());
        for field in 0..nfields {
            // Scaled to a largest value of 1, no square overflows, and none that matters underflows.
            let samples = || self.grid_indices(field, nfields).map(|i| values[i].widen());
            let scale = samples().fold(f64::MIN_POSITIVE, |largest, x| largest.max(x.abs()));
            let outcome = solver.solve(|| samples().map(|x| x / scale), tolerance, max_iterations)?;
            let layout = self.arrays.coefficients.field(&self.engine.spectrum, field, nfields);
            layout
                .for_each_scalar(|own, index| coefficients[index] = T::narrow(solver.x[own].widen() * scale));
            worst.iterations = worst.iterations.max(outcome.iterations);
            worst.residual = worst.residual.max(outcome.residual);
            worst.converged &= outcome.converged;
        }
        Ok(worst)
    }

    /// Where the scalars of a field on the grid lie in the caller's array.
    fn grid_indices(&self, field: usize, nfields: usize) -> impl Iterator<Item = usize> {
        let points = self.arrays.grid.points(nfields).field(field);
        let rings = self.grid().ring_list().iter().enumerate();
        let firsts =
            rings.flat_map(move |(index, ring)| (0..ring.len).map(move |point| points.index(index, point)));
        firsts.flat_map(move |first| first..first + points.value_len)
    }
}

/// The vectors of LSQR for one field.
struct Solver<T: Real> {
    /// For arrays without gaps.
    plan: Plan<T>,
    /// Which scalars of the coefficients the caller's array has. The others stay 0.
    is_held: Vec<bool>,
    /// D, degree by degree.
    preconditioner: Vec<f64>,
    /// The latest left and right vectors of the bidiagonalization of A.
    u: Vec<T>,
    v: Vec<T>,
    /// The direction of the next step, and the solution.
    w: Vec<T>,
    x: Vec<T>,
    /// The grid side and the coefficient side of each transform.
    values: Vec<T>,
    coefficients: Vec<T>,
}

impl<T: Real> Solver<T> {
    fn new(plan: &Plan<T>) -> Result<Self> {
        let spectrum = plan.spectrum();
        let mut is_held = memory::filled(spectrum.len(), false)?;
        plan.arrays.coefficients.field(&spectrum, 0, 1).for_each_scalar(|own, _| is_held[own] = true);
        let plan = plan.without_strides();
        let on_grid = || memory::filled(plan.grid_len(1)?, T::zero());
        let in_spectrum = || memory::filled(spectrum.len(), T::zero());
        Ok(Self {
            preconditioner: memory::collect((0..spectrum.lmax + 1).map(|l| spectrum.norm(l).recip()))?,
            u: on_grid()?,
            v: in_spectrum()?,
            w: in_spectrum()?,
            x: in_spectrum()?,
            values: on_grid()?,
            coefficients: in_spectrum()?,
            is_held,
            plan,
        })
    }

    /// Leaves the fit to the `samples` in `x`.
    fn solve<I>(
        &mut self,
        samples: impl Fn() -> I,
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence>
    where
        I: Iterator<Item = f64>,
    {
        self.u.iter_mut().zip(samples()).for_each(|(u, sample)| *u = T::narrow(sample));
        self.v.fill(T::zero());
        self.x.fill(T::zero());
        let size = normalize(&mut self.u, 0);
        if size == 0.0 {
            return Ok(Convergence::AT_ONCE);
        }
        let mut alpha = self.next_right(0.0)?;
        self.w.copy_from_slice(&self.v);

        // `misfit` is ‖r‖, `diagonal` the last entry of the rotated bidiagonal matrix, and their product ‖Aᵀr‖.
        let (mut misfit, mut diagonal, mut operator_norm) = (size, alpha, 0.0f64);
        let (mut iterations, mut converged) = (0, alpha == 0.0);
        while !converged && iterations < max_iterations {
            iterations += 1;
            let beta = self.next_left(alpha)?;
            operator_norm = operator_norm.max(alpha.hypot(beta));
            alpha = self.next_right(beta)?;

            let rho = diagonal.hypot(beta);
            let (cos, sin) = (diagonal / rho, beta / rho);
            combine(&mut self.x, 1.0, &self.w, cos * misfit / rho);
            combine(&mut self.w, -sin * alpha / rho, &self.v, 1.0);
            (misfit, diagonal) = (sin * misfit, -cos * alpha);
            converged = misfit <= tolerance * size || diagonal.abs() <= tolerance * operator_norm;
        }

        // The recurrence's ‖r‖ goes on falling where rounding holds the true one up.
        self.plan.spectrum().filter(&self.preconditioner, 1, &mut self.x)?;
        self.plan.apply(Operation::Synthesis, 1, &self.x, &mut self.values)?;
        let squares: f64 =
            samples().zip(&self.values).map(|(sample, fit)| (sample - fit.widen()).powi(2)).sum();
        Ok(Convergence { iterations, residual: squares.sqrt() / size, converged })
    }

    /// β u = A v − α u, returning β.
    fn next_left(&mut self, alpha: f64) -> Result<f64> {
        self.coefficients.copy_from_slice(&self.v);
        self.plan.spectrum().filter(&self.preconditioner, 1, &mut self.coefficients)?;
        self.plan.apply(Operation::Synthesis, 1, &self.coefficients, &mut self.values)?;
        combine(&mut self.u, -alpha, &self.values, 1.0);
        Ok(normalize(&mut self.u, 0))
    }

    /// α v = Aᵀ u − β v, returning α.
    fn next_right(&mut self, beta: f64) -> Result<f64> {
        let spectrum = self.plan.spectrum();
        self.plan.apply(Operation::AdjointSynthesis, 1, &self.u, &mut self.coefficients)?;
        spectrum.filter(&self.preconditioner, 1, &mut self.coefficients)?;
        self.coefficients
            .iter_mut()
            .zip(&self.is_held)
            .filter(|(_, held)| !**held)
            .for_each(|(a, _)| *a = T::zero());
        combine(&mut self.v, -beta, &self.coefficients, 1.0);
        let doubled =
            if spectrum.layout == Layout::Packed { spectrum.len() - 2 * (spectrum.lmax + 1) } else { 0 };
        Ok(normalize(&mut self.v, doubled))
    }
}

/// x = a x + b y.
fn combine<T: Real>(x: &mut [T], a: f64, y: &[T], b: f64) {
    x.iter_mut().zip(y).for_each(|(x, y)| *x = T::narrow(a * x.widen() + b * y.widen()));
}

/// Scales `x` to norm 1, unless it is 0, and returns the norm that it had. The last `doubled` scalars count
/// twice, as the orders above 0 of the packed layout do.
fn normalize<T: Real>(x: &mut [T], doubled: usize) -> f64 {
    let squares = |x: &[T]| x.iter().map(|x| x.widen().powi(2)).sum::<f64>();
    let (once, twice) = x.split_at(x.len() - doubled);
    let norm = (squares(once) + 2.0 * squares(twice)).sqrt();
    let factor = norm.max(f64::MIN_POSITIVE.sqrt()).recip();
    x.iter_mut().for_each(|x| *x = T::narrow(x.widen() * factor));
    norm
}
