//! Paige and Saunders's LSQR, for one field.
//!
//! It works on A = R S D, where S is the synthesis, R multiplies each point by the root of its weight, and D divides
//! each degree by the normalization. So the iterates are the same functions in every convention, and where the
//! points leave a choice they tend to the function of least mean square. Each vector holds one component after another.
//!
//! With a damping d, A has a row Λ below those for each coefficient, whose value is to be 0. The mean square of a field is
//! ‖x‖²/2, so with W the sum of the weights, that row would hold √(W d/2), and the other rows of its column about √(W/2).
//! D also divides each degree by √(1 + d), so that a strong damping does not slow the iteration.
//!
//! Without R, the left vector is kept as [`Spectra`] if the plan allows it.

use super::spectra::{Spectra, SpectraMemory, reciprocal};
use super::{Convergence, Stop};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::call::{Data, Quantity, Request};
use crate::grid::{Grid, PointOrder};
use crate::kernel::Real;
use crate::options::{Layout, Operation};
use crate::plan::Plan;
use crate::spectrum::Spectrum;

/// The memory of the iteration, which a plan keeps between calls.
#[derive(Default)]
pub struct Vectors<T> {
    on_grid: Aligned<T>,
    in_spectrum: Aligned<T>,
    damped: Aligned<T>,
    factors: Aligned<f64>,
    spectra: SpectraMemory<T>,
}

/// The rows of A that a damping adds.
struct DampedRows<'a, T> {
    /// Λ, for each scalar of the coefficients.
    diagonal: &'a [T],
    /// The part of the left vector that belongs to these rows.
    u: &'a mut [T],
}

impl<'a, T: Real> DampedRows<'a, T> {
    /// `factors` is scratch with an entry for each degree.
    fn new(
        plan: &Plan<T>,
        damping: &[f64],
        len: usize,
        factors: &mut [f64],
        memory: &'a mut Aligned<T>,
    ) -> Result<Self> {
        let spectrum = plan.spectrum();
        let weight = match &plan.weight_roots {
            Some(roots) => squares(roots) / spectrum.value_len() as f64,
            None => plan.grid().points() as f64,
        };
        for (factor, d) in factors.iter_mut().zip(damping) {
            *factor = (weight / 2.0 * (d / (1.0 + d))).sqrt();
        }
        memory.ensure(2 * len)?;
        let [diagonal, u] = memory.stretches(len);
        diagonal.fill(T::one());
        filter(&spectrum, factors, diagonal)?;
        Ok(Self { diagonal, u })
    }

    /// u = Λ v − α u.
    fn advance(&mut self, v: &[T], alpha: f64) {
        for ((u, entry), v) in self.u.iter_mut().zip(self.diagonal).zip(v) {
            *u = T::narrow(entry.widen() * v.widen() - alpha * u.widen());
        }
    }

    /// Adds Λ u to v.
    fn add_adjoint(&self, v: &mut [T]) {
        for ((v, &entry), &u) in v.iter_mut().zip(self.diagonal).zip(&*self.u) {
            *v += entry * u;
        }
    }
}

/// The part of the left vector that belongs to the damped rows, which is empty if there are none.
fn damped_part<'a, T>(rows: &'a mut Option<DampedRows<T>>) -> &'a mut [T] {
    rows.as_mut().map_or(&mut [], |rows| rows.u)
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
    /// What takes the place of `u`, which then keeps its first value.
    spectra: Option<Spectra<'a, T>>,
    damped: Option<DampedRows<'a, T>>,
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
        let has_spectra = !cos_latitude && Spectra::suit(plan);
        let damped = plan.damping.as_ref().map(|damping| {
            DampedRows::new(plan, damping, spectrum_len, &mut vectors.factors, &mut vectors.damped)
        });
        Ok(Self {
            damped: damped.transpose()?,
            spectra: has_spectra.then(|| Spectra::new(plan, quantity, &mut vectors.spectra)).transpose()?,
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
    pub fn solve(&mut self, load: &dyn Fn(&mut [T]), stop: Stop) -> Result<Convergence> {
        let (spectrum, Stop { tolerance, max_iterations, watch }) = (self.plan.spectrum(), stop);
        for (l, factor) in self.factors.iter_mut().enumerate() {
            let damping = self.plan.damping.as_ref().map_or(0.0, |damping| damping[l]);
            *factor = (spectrum.norm(l) * (1.0 + damping).sqrt()).recip();
        }
        damped_part(&mut self.damped).fill(T::zero());
        load(self.u);
        self.v.fill(T::zero());
        self.x.fill(T::zero());
        let size = squares(self.u).sqrt();
        if size == 0.0 {
            return Ok(Convergence::AT_ONCE);
        }
        let starts_from_mean = self.damped.is_some() && self.quantity == Quantity::Scalar;
        if starts_from_mean {
            self.fit_constant()?;
        }
        let first_misfit = self.normalize_left();
        if let Some(spectra) = &mut self.spectra {
            spectra.load(&data(self.quantity, self.u, self.coefficients))?;
            spectra.project(&data(self.quantity, self.coefficients, self.values))?;
            spectra.set_rest(distance(self.u, 1.0, self.values));
        }
        let mut alpha = self.next_right(0.0)?;
        self.w.copy_from_slice(self.v);

        // `misfit` is ‖r‖, `diagonal` the last entry of the rotated bidiagonal matrix, and their product ‖Aᵀr‖.
        let (mut misfit, mut diagonal, mut operator_norm) = (first_misfit, alpha, 0.0f64);
        let (mut iterations, mut converged) = (0, alpha == 0.0);
        while !converged && iterations < max_iterations {
            watch()?;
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
        let factor = if self.spectra.is_some() && !starts_from_mean {
            size
        } else {
            load(self.u);
            1.0
        };
        Ok(Convergence { iterations, residual: distance(self.u, factor, self.values) / size, converged })
    }

    /// Sets x to the best constant, and the left vector to its residual. Holes are filled slowly, so they had better start
    /// at the mean than at 0, which may be 288 K away.
    fn fit_constant(&mut self) -> Result<()> {
        for part in 0..self.plan.spectrum().value_len() {
            self.coefficients.fill(T::zero());
            self.coefficients[part] = T::one();
            self.multiply()?;
            let damped = self.damped.as_mut().expect("the plan has a damping");
            let entry = damped.diagonal[part];
            let product: f64 = self.values.iter().zip(&*self.u).map(|(a, b)| a.widen() * b.widen()).sum();
            self.x[part] = T::narrow(product * reciprocal(squares(self.values) + entry.widen().powi(2)));
            combine(self.u, 1.0, self.values, -self.x[part].widen());
            damped.u[part] = -entry * self.x[part];
        }
        Ok(())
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
        if let Some(damped) = &mut self.damped {
            damped.advance(self.v, alpha);
        }
        self.coefficients.copy_from_slice(self.v);
        let Some(spectra) = &mut self.spectra else {
            self.multiply()?;
            combine(self.u, -alpha, self.values, 1.0);
            return Ok(self.normalize_left());
        };
        let (spectrum, damped) = (self.plan.spectrum(), damped_part(&mut self.damped));
        filter(&spectrum, self.factors, self.coefficients)?;
        let arrays = data(self.quantity, self.coefficients, self.values);
        let beta = spectra.combine(-alpha, coefficient_squares(&spectrum, damped), &arrays)?;
        divide(damped, beta);
        Ok(beta)
    }

    /// Divides u and the part of the damped rows by their norm, and returns it.
    fn normalize_left(&mut self) -> f64 {
        let damped = damped_part(&mut self.damped);
        let norm = (squares(self.u) + coefficient_squares(&self.plan.spectrum(), damped)).sqrt();
        divide(self.u, norm);
        divide(damped, norm);
        norm
    }

    /// α v = Aᵀ u − β v, returning α.
    fn next_right(&mut self, beta: f64) -> Result<f64> {
        let spectrum = self.plan.spectrum();
        let scale = self.adjoint()?;
        filter(&spectrum, self.factors, self.coefficients)?;
        // What the caller's array does not hold stays 0.
        let layout = self.plan.arrays.coefficients.layout(&spectrum, 1).field(0);
        for (v, product) in
            self.v.chunks_exact_mut(spectrum.len()).zip(self.coefficients.chunks_exact(spectrum.len()))
        {
            layout.for_each_scalar(|own, _| {
                v[own] = T::narrow(scale * product[own].widen() - beta * v[own].widen())
            });
        }
        if let Some(damped) = &self.damped {
            damped.add_adjoint(self.v);
        }
        let alpha = coefficient_squares(&spectrum, self.v).sqrt();
        divide(self.v, alpha);
        Ok(alpha)
    }

    /// Sets the coefficients to Sᵀ R u, but for a factor, which it returns.
    fn adjoint(&mut self) -> Result<f64> {
        if let Some(spectra) = &mut self.spectra {
            return spectra.adjoint(&data(self.quantity, self.values, self.coefficients));
        }
        let weighted = if self.plan.weight_roots.is_some() || self.cos_latitude {
            self.values.copy_from_slice(self.u);
            self.weigh();
            &*self.values
        } else {
            &*self.u
        };
        transform(self.plan, Operation::AdjointSynthesis, self.quantity, weighted, self.coefficients)?;
        Ok(1.0)
    }

    /// values = A · coefficients, which are spoilt.
    fn multiply(&mut self) -> Result<()> {
        filter(&self.plan.spectrum(), self.factors, self.coefficients)?;
        if let Some(spectra) = &mut self.spectra {
            return spectra.synthesize(&data(self.quantity, self.coefficients, self.values));
        }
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

/// [`Spectrum::filter`] for coefficients whose unused places are 0 already, which is far faster in the packed layout.
fn filter<T: Real>(spectrum: &Spectrum, factors: &[f64], coefficients: &mut [T]) -> Result<()> {
    if spectrum.layout != Layout::Packed {
        return spectrum.filter(factors, coefficients.len() / spectrum.len(), coefficients);
    }
    for component in coefficients.chunks_exact_mut(spectrum.len()) {
        for wave in 0..spectrum.waves() {
            let series = component[spectrum.packed_range(wave..wave + 1)].as_chunks_mut::<2>().0;
            for (parts, factor) in series.iter_mut().zip(&factors[wave * spectrum.order_step..]) {
                *parts = parts.map(|part| T::narrow(part.widen() * factor));
            }
        }
    }
    Ok(())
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

/// The arrays of one field with no gaps.
fn data<'a, T: Real>(quantity: Quantity, input: &'a [T], output: &'a mut [T]) -> Data<'a, T> {
    let inputs = input.chunks_exact(input.len() / quantity.arrays()[0]);
    Data::new(inputs, output.chunks_exact_mut(output.len() / quantity.arrays()[0]))
}

/// Transforms such a field.
fn transform<T: Real>(
    plan: &Plan<T>,
    operation: Operation,
    quantity: Quantity,
    input: &[T],
    output: &mut [T],
) -> Result<()> {
    let data = data(quantity, input, output);
    plan.run(&plan.plain_arrays, &Request { operation, quantity, nfields: 1, data })
}

/// x = a x + b y.
fn combine<T: Real>(x: &mut [T], a: f64, y: &[T], b: f64) {
    x.iter_mut().zip(y).for_each(|(x, y)| *x = T::narrow(a * x.widen() + b * y.widen()));
}

/// ‖a x − y‖², in independent partial sums so that it vectorises.
fn squared_distance<T: Real>(x: &[T], a: f64, y: &[T]) -> f64 {
    let mut sums = [0.0; 8];
    let mut add = |x: &[T], y: &[T]| {
        for ((sum, x), y) in sums.iter_mut().zip(x).zip(y) {
            *sum += (a * x.widen() - y.widen()).powi(2);
        }
    };
    let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<8>(), y.as_chunks::<8>());
    x.iter().zip(y).for_each(|(x, y)| add(x, y));
    add(x_rest, y_rest);
    sums.iter().sum()
}

fn distance<T: Real>(x: &[T], a: f64, y: &[T]) -> f64 {
    squared_distance(x, a, y).sqrt()
}

fn squares<T: Real>(x: &[T]) -> f64 {
    squared_distance(x, 0.0, x)
}

/// The squared norm of coefficients. In the packed layout the orders above 0 count twice.
fn coefficient_squares<T: Real>(spectrum: &Spectrum, x: &[T]) -> f64 {
    let once = if spectrum.layout == Layout::Packed { 2 * (spectrum.lmax + 1) } else { spectrum.len() };
    x.chunks_exact(spectrum.len()).map(|x| squares(&x[..once]) + 2.0 * squares(&x[once..])).sum()
}

fn divide<T: Real>(x: &mut [T], norm: f64) {
    let factor = reciprocal(norm);
    x.iter_mut().for_each(|x| *x = T::narrow(x.widen() * factor));
}
