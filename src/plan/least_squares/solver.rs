//! Paige and Saunders's LSQR, for one field.
//!
//! It works on A = R S D, where S is the synthesis, R multiplies each point by the root of its weight, and D divides
//! each degree by the normalization. So the iterates are the same functions in every convention, and where the
//! points leave a choice they tend to the function of least mean square. Each vector holds one component after another.

use super::Convergence;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::call::{Data, Quantity, Request};
use crate::grid::{Grid, PointOrder};
use crate::kernel::Real;
use crate::options::{Layout, Operation};
use crate::plan::Plan;

/// The memory of the iteration, which a plan keeps between calls.
#[derive(Default)]
pub struct Vectors<T> {
    on_grid: Aligned<T>,
    in_spectrum: Aligned<T>,
    factors: Aligned<f64>,
}

pub struct Solver<'a, T: Real> {
    plan: &'a Plan<T>,
    /// A scalar or a spin. The coefficients of winds would make the iteration slow.
    quantity: Quantity,
    /// Whether the synthesis ends by multiplying with the cosine of the latitude.
    cos_latitude: bool,
    /// D, degree by degree.
    factors: &'a mut [f64],
    /// The latest left and right vectors of the bidiagonalization of A.
    u: &'a mut [T],
    v: &'a mut [T],
    /// The direction of the next step, and the solution.
    w: &'a mut [T],
    x: &'a mut [T],
    /// The grid side and the coefficient side of each transform.
    values: &'a mut [T],
    coefficients: &'a mut [T],
}

impl<'a, T: Real> Solver<'a, T> {
    pub fn new(plan: &'a Plan<T>, fitted: Quantity, vectors: &'a mut Vectors<T>) -> Result<Self> {
        let (spin, cos_latitude) =
            (fitted.spin(), plan.arrays.choices.cos_latitude && fitted.radius().is_some());
        let quantity = if spin == 0 { Quantity::Scalar } else { Quantity::Spin(spin) };
        let [spectrum_len, grid_len] =
            plan.plain_arrays.lengths(Operation::Synthesis, quantity.arrays()[0])?;
        vectors.on_grid.ensure(2 * grid_len)?;
        vectors.in_spectrum.ensure(4 * spectrum_len)?;
        vectors.factors.ensure(plan.spectrum().lmax + 1)?;
        let ([u, values], [v, w, x, coefficients]) =
            (vectors.on_grid.stretches(grid_len), vectors.in_spectrum.stretches(spectrum_len));
        Ok(Self {
            plan,
            quantity,
            cos_latitude,
            factors: &mut vectors.factors,
            u,
            v,
            w,
            x,
            values,
            coefficients,
        })
    }

    /// Fits the weighted values R f, which `load` writes to a vector.
    pub fn solve(
        &mut self,
        load: &dyn Fn(&mut [T]),
        tolerance: f64,
        max_iterations: usize,
    ) -> Result<Convergence> {
        let spectrum = self.plan.spectrum();
        self.factors.iter_mut().enumerate().for_each(|(l, factor)| *factor = spectrum.norm(l).recip());
        load(self.u);
        self.v.fill(T::zero());
        self.x.fill(T::zero());
        let size = squares(self.u).sqrt();
        if size == 0.0 {
            return Ok(Convergence::AT_ONCE);
        }
        divide(self.u, size);
        let mut alpha = self.next_right(0.0)?;
        self.w.copy_from_slice(self.v);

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
            combine(self.x, 1.0, self.w, cos * misfit / rho);
            combine(self.w, -sin * alpha / rho, self.v, 1.0);
            (misfit, diagonal) = (sin * misfit, -cos * alpha);
            converged = misfit <= tolerance * size || diagonal.abs() <= tolerance * operator_norm;
        }

        // The recurrence's ‖r‖ goes on falling where rounding holds the true one up.
        self.coefficients.copy_from_slice(self.x);
        self.multiply()?;
        load(self.u);
        combine(self.u, 1.0, self.values, -1.0);
        Ok(Convergence { iterations, residual: squares(self.u).sqrt() / size, converged })
    }

    /// The coefficients of the last fit, with each degree from the spin on multiplied by a factor.
    pub fn solution(&mut self, factor: &dyn Fn(usize) -> f64) -> Result<&[T]> {
        for (l, entry) in self.factors.iter_mut().enumerate().skip(self.quantity.spin()) {
            *entry *= factor(l);
        }
        self.plan.spectrum().filter(self.factors, self.components(), self.x)?;
        Ok(self.x)
    }

    fn components(&self) -> usize {
        self.quantity.arrays()[0]
    }

    /// β u = A v − α u, returning β.
    fn next_left(&mut self, alpha: f64) -> Result<f64> {
        self.coefficients.copy_from_slice(self.v);
        self.multiply()?;
        combine(self.u, -alpha, self.values, 1.0);
        let beta = squares(self.u).sqrt();
        divide(self.u, beta);
        Ok(beta)
    }

    /// α v = Aᵀ u − β v, returning α.
    fn next_right(&mut self, beta: f64) -> Result<f64> {
        let spectrum = self.plan.spectrum();
        let weighted = if self.plan.weight_roots.is_some() || self.cos_latitude {
            self.values.copy_from_slice(self.u);
            self.weigh();
            &*self.values
        } else {
            &*self.u
        };
        transform(self.plan, Operation::AdjointSynthesis, self.quantity, weighted, self.coefficients)?;
        spectrum.filter(self.factors, self.components(), self.coefficients)?;
        // What the caller's array does not hold stays 0.
        let layout = self.plan.arrays.coefficients.layout(&spectrum, 1).field(0);
        for (v, product) in
            self.v.chunks_exact_mut(spectrum.len()).zip(self.coefficients.chunks_exact(spectrum.len()))
        {
            layout.for_each_scalar(|own, _| v[own] = T::narrow(product[own].widen() - beta * v[own].widen()));
        }

        // In the packed layout the orders above 0 count twice.
        let once = if spectrum.layout == Layout::Packed { 2 * (spectrum.lmax + 1) } else { spectrum.len() };
        let component = |v: &[T]| squares(&v[..once]) + 2.0 * squares(&v[once..]);
        let alpha = self.v.chunks_exact(spectrum.len()).map(component).sum::<f64>().sqrt();
        divide(self.v, alpha);
        Ok(alpha)
    }

    /// values = A · coefficients, which are spoilt.
    fn multiply(&mut self) -> Result<()> {
        self.plan.spectrum().filter(self.factors, self.components(), self.coefficients)?;
        transform(self.plan, Operation::Synthesis, self.quantity, self.coefficients, self.values)?;
        self.weigh();
        Ok(())
    }

    /// Multiplies the values by R, and by the cosine of the latitude if the synthesis has it.
    fn weigh(&mut self) {
        if self.cos_latitude {
            let (grid, value_len) = (self.plan.grid(), self.plan.spectrum().value_len());
            for component in self.values.chunks_exact_mut(grid.points() * value_len) {
                multiply_by_sines(grid, value_len, component);
            }
        }
        if let Some(roots) = &self.plan.weight_roots {
            for component in self.values.chunks_exact_mut(roots.len()) {
                component.iter_mut().zip(roots.iter()).for_each(|(value, &root)| *value *= root);
            }
        }
    }
}

/// Multiplies each point of a field with no gaps by its sin θ.
fn multiply_by_sines<T: Real>(grid: &Grid, value_len: usize, field: &mut [T]) {
    let mut start = 0;
    for (ring, (len, sin)) in grid.ring_sines().enumerate() {
        let mut multiply = |first: usize, count: usize| {
            let values = &mut field[first * value_len..][..count * value_len];
            values.iter_mut().for_each(|value| *value *= T::narrow(sin));
        };
        if grid.point_order() == PointOrder::Nested {
            grid.for_each_nested(ring, |_, point| multiply(point, 1));
        } else {
            multiply(start, len);
        }
        start += len;
    }
}

/// Transforms one field in arrays with no gaps.
fn transform<T: Real>(
    plan: &Plan<T>,
    operation: Operation,
    quantity: Quantity,
    input: &[T],
    output: &mut [T],
) -> Result<()> {
    let inputs = input.chunks_exact(input.len() / quantity.arrays()[0]);
    let outputs = output.chunks_exact_mut(output.len() / quantity.arrays()[0]);
    let data = Data::new(inputs, outputs);
    plan.run(&plan.plain_arrays, &Request { operation, quantity, nfields: 1, data })
}

/// x = a x + b y.
fn combine<T: Real>(x: &mut [T], a: f64, y: &[T], b: f64) {
    x.iter_mut().zip(y).for_each(|(x, y)| *x = T::narrow(a * x.widen() + b * y.widen()));
}

fn squares<T: Real>(x: &[T]) -> f64 {
    x.iter().map(|x| x.widen().powi(2)).sum()
}

/// Divides `x` by its norm, unless that is 0.
fn divide<T: Real>(x: &mut [T], norm: f64) {
    let factor = norm.max(f64::MIN_POSITIVE.sqrt()).recip();
    x.iter_mut().for_each(|x| *x = T::narrow(x.widen() * factor));
}
