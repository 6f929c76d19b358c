//! Seeded draws of grid, convention, method, precision, layout of arrays, quantity and operation.
//!
//! Only the synthesis S has a reference. The other results are checked by their products with a random probe p, such
//! as ⟨Sᵀf, p⟩ = ⟨f, S p⟩.

mod arrays;
mod grids;
mod reference;

use std::ops::Range;

use bfsht::ErrorKind::Unsupported;
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Convergence, Kernel, Operation, Plan, Quantity, Real, Result};
use fastrand::Rng;

use self::arrays::Arranged;
use self::grids::{Rule, Sampling};
use self::reference::{Batches, Reference};
use crate::spin_cases::dot;
use crate::support::plans::{METHODS, OPERATIONS, coefficient_dot, to_grid};
use crate::support::quantities::{
    GRADIENT, RADIUS, SCALAR_DERIVATIVES, WIND_DERIVATIVES, WINDS, array_counts, widened,
};
use crate::support::spectra::{conventions, value_len};
use crate::support::strided::Places;
use crate::support::{assert_refused, norm, random};

struct Case<'a, T: Real> {
    rng: Rng,
    sampling: &'a Sampling,
    reference: Reference<'a>,
    arrays: Arranged<T>,
    nfields: usize,
    /// Of a relative error.
    limit: f64,
}

impl<'a, T: Real> Case<'a, T> {
    fn draw(mut rng: Rng, sampling: &'a Sampling, lmax: usize, quantity: Quantity) -> Self {
        let options = rng.choice(conventions()).unwrap().order_step(sampling.order_step);
        let options = if rng.usize(..4) == 0 { options.mmax(rng.usize(..=lmax)) } else { options };
        let kernel = if rng.usize(..4) == 0 { Kernel::Blas } else { Kernel::Auto };
        let options = options.method(rng.choice(METHODS).unwrap()).kernel(kernel).threads(rng.usize(1..3));
        let cos_latitude = rng.bool();
        let plan = Plan::<T>::new(&sampling.grid, lmax, &options).unwrap();
        let plan = plan.with_cos_latitude(cos_latitude).unwrap();
        let reference =
            Reference { points: &sampling.points, spectrum: plan.spectrum(), quantity, cos_latitude };
        let nfields = if lmax < 5 { rng.choice([1, 4, 9, 26]).unwrap() } else { rng.usize(1..4) };
        let arrays = Arranged::draw(&mut rng, plan, nfields, sampling.has_rings);
        let limit = if size_of::<T>() == 4 { 1e-5 } else { 1e-12 };
        Self { rng, sampling, reference, arrays, nfields, limit }
    }

    /// Random coefficients, and grid values that have nothing to do with them.
    fn noise(&mut self) -> [Batches; 2] {
        let (coefficients, values) = array_counts(self.reference.quantity, Synthesis);
        [(coefficients, &self.arrays.in_spectrum), (values, &self.arrays.on_grid)]
            .map(|(count, at)| (0..count).map(|_| random(self.rng.u64(..), at.places.len())).collect())
    }

    /// Makes a call on arrays in the plan's layout, whose gaps must be neither read nor written.
    fn call<R>(
        &self,
        op: Operation,
        inputs: &Batches,
        call: impl FnOnce(&[&[T]], &mut [&mut [T]]) -> Result<R>,
    ) -> Result<(Batches, R)> {
        let mut sides: [&Places; 2] = [&self.arrays.on_grid, &self.arrays.in_spectrum];
        sides.rotate_left(usize::from(to_grid(op)));
        let narrowed = |array: Vec<f64>| array.into_iter().map(T::narrow).collect::<Vec<T>>();
        let inputs: Vec<_> = inputs.iter().map(|input| narrowed(sides[0].spread(input))).collect();
        let mut outputs = vec![narrowed(sides[1].blank()); array_counts(self.reference.quantity, op).1];
        let outcome = call(
            &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        )?;
        Ok((outputs.iter().map(|output| sides[1].gather(&widened(output))).collect(), outcome))
    }

    fn apply(&self, op: Operation, inputs: &Batches) -> Result<Batches> {
        let (plan, quantity) = (&self.arrays.plan, self.reference.quantity);
        Ok(self.call(op, inputs, |from, to| plan.apply_to(op, quantity, self.nfields, from, to))?.0)
    }

    /// The values, each times a factor for its point.
    fn weighted(&self, values: &Batches, weight: impl Fn(usize) -> f64) -> Batches {
        let point = |i: usize| i / value_len(&self.reference.spectrum) % self.sampling.points.len();
        values
            .iter()
            .map(|array| array.iter().enumerate().map(|(i, x)| x * weight(point(i))).collect())
            .collect()
    }

    /// The 1 is the size of the inputs, for results that are small by chance.
    #[track_caller]
    fn assert_equal(&self, found: &Batches, expected: &Batches) {
        let error = norm(&difference(found, expected).concat()) / (norm(&expected.concat()) + 1.0);
        assert!(error <= self.limit, "the error is {error:e}");
    }

    /// Asserts ⟨a, b⟩ = ⟨f, g⟩, for two sets of coefficients and two of grid values.
    #[track_caller]
    fn assert_products(&self, coefficients: [&Batches; 2], values: [&Batches; 2]) {
        let ([a, b], [f, g]) = (coefficients.map(|x| x.concat()), values.map(|x| x.concat()));
        let difference = coefficient_dot(&self.reference.spectrum, &a, &b) - dot(&f, &g);
        let error = difference.abs() / (norm(&a) * norm(&b) + norm(&f) * norm(&g) + 1.0);
        assert!(error <= self.limit, "the products differ by {error:e}");
    }

    fn is_refused(&self, op: Operation) -> bool {
        let (Reference { quantity, cos_latitude, .. }, has_pole) =
            (&self.reference, self.sampling.has_pole());
        if matches!(op, Analysis | AdjointAnalysis) {
            matches!(self.sampling.rule, Rule::Refused)
                || (has_pole && self.reference.ring_factor(0.0) == 0.0)
        } else {
            has_pole && *quantity == WIND_DERIVATIVES && !cos_latitude
        }
    }

    fn check_transform(&mut self, op: Operation) {
        let ([a, f], [probe, _]) = (self.noise(), self.noise());
        if self.is_refused(op) {
            return assert_refused(self.apply(op, if to_grid(op) { &a } else { &f }), Unsupported, &[]);
        }
        let apply = |inputs: &Batches| self.apply(op, inputs).unwrap();
        let synthesis = |coefficients: &Batches| self.reference.synthesis(coefficients);
        let by_norms = |coefficients: &Batches| self.reference.times_squared_norms(coefficients, -1);
        let sum_weights = |values: &Batches, weights: &[f64]| {
            self.weighted(values, |p| {
                weights[p] / self.reference.ring_factor(self.sampling.points[p][0]).powi(2)
            })
        };
        match (op, &self.sampling.rule) {
            (Synthesis, _) => self.assert_equal(&apply(&a), &synthesis(&a)),
            (AdjointSynthesis, _) => self.assert_products([&apply(&f), &probe], [&f, &synthesis(&probe)]),
            (Analysis, Rule::Sum(weights)) => {
                self.assert_products(
                    [&apply(&f), &probe],
                    [&f, &sum_weights(&synthesis(&by_norms(&probe)), weights)],
                );
            }
            (_, Rule::Sum(weights)) => {
                self.assert_equal(&apply(&a), &sum_weights(&synthesis(&by_norms(&a)), weights))
            }
            (Analysis, _) => self.assert_equal(&apply(&synthesis(&a)), &self.reference.used(&a)),
            _ => self.assert_products([&a, &self.reference.used(&probe)], [&apply(&a), &synthesis(&probe)]),
        }
    }

    fn fit(&self, plan: &Plan<T>, values: &Batches, tolerance: f64) -> (Batches, Convergence) {
        let (nfields, most) = (self.nfields, 60);
        let fit = |from: &[&[T]], to: &mut [&mut [T]]| match (self.reference.quantity, from, to) {
            (Quantity::Spin(spin), &[q, u], [e, b]) => {
                plan.least_squares_spin(spin, nfields, [q, u], [e, b], tolerance, most)
            }
            (WINDS, &[u, v], [a, b]) => {
                plan.least_squares_winds(RADIUS, nfields, [u, v], [a, b], tolerance, most)
            }
            (_, &[u, v], [a, b]) => {
                plan.least_squares_potentials(RADIUS, nfields, [u, v], [a, b], tolerance, most)
            }
            (_, _, to) => plan.least_squares(nfields, from[0], to[0], tolerance, most),
        };
        self.call(Analysis, values, fit).unwrap()
    }

    /// The residual must be the one reported and, if the fit converged, orthogonal to every series.
    fn check_least_squares(&mut self) -> bool {
        let [probe, f] = self.noise();
        let (mut plan, mut weights) = (self.arrays.plan.clone(), vec![1.0; self.sampling.points.len()]);
        if self.rng.bool() {
            weights[1..].fill_with(|| (2.0 * self.rng.f64() - 0.2).max(0.0));
            plan = plan.with_point_weights(&weights).unwrap();
        }
        let masked = self.weighted(&f, |p| if weights[p] > 0.0 { 1.0 } else { f64::NAN });
        let tolerance = 100.0 * self.limit;
        let (result, outcome) = self.fit(&plan, &masked, tolerance);
        self.assert_equal(&result, &self.reference.used(&result));

        let by_roots = |values: &Batches| self.weighted(values, |p| weights[p].sqrt());
        let (r, f) = (by_roots(&difference(&f, &self.reference.synthesis(&result))), by_roots(&f));
        let field_norm = |values: &Batches, field: usize| {
            let len = values[0].len() / self.nfields;
            values.iter().map(|array| norm(&array[field * len..][..len])).fold(0.0, f64::hypot)
        };
        let residuals = (0..self.nfields).map(|field| field_norm(&r, field) / field_norm(&f, field));
        let worst = residuals.map(f64::abs).max_by(f64::total_cmp).unwrap();
        assert!((outcome.residual - worst).abs() <= tolerance, "{outcome:?}, but the residual is {worst}");
        if outcome.converged {
            let series = by_roots(&self.reference.synthesis(&probe)).concat();
            let (product, scale) = (dot(&r.concat(), &series), norm(&f.concat()) * (norm(&series) + 1.0));
            assert!(
                product.abs() <= 10.0 * tolerance * scale,
                "the residual has a part of {:e}",
                product / scale
            );
        }
        outcome.converged
    }
}

fn difference(a: &Batches, b: &Batches) -> Batches {
    assert_eq!(a.concat().len(), b.concat().len());
    a.iter().zip(b).map(|(a, b)| a.iter().zip(b).map(|(a, b)| a - b).collect()).collect()
}

/// Draws a case, and checks a transform or else least squares. Returns whether a fit converged.
fn check<T: Real>(seed: u64, degrees: Range<usize>, is_fit: bool) -> bool {
    let mut rng = Rng::with_seed(seed);
    let lmax = rng.usize(degrees);
    let sampling = Sampling::draw(&mut rng, lmax);
    let (potentials, spin) = (Quantity::Potentials { radius: RADIUS }, Quantity::Spin(rng.usize(1..=lmax)));
    let quantities =
        [Quantity::Scalar, WINDS, potentials, spin, GRADIENT, SCALAR_DERIVATIVES, WIND_DERIVATIVES];
    let (quantity, op) = if is_fit || rng.usize(..3) > 0 {
        (quantities[rng.usize(..4)], rng.choice(OPERATIONS).unwrap())
    } else {
        (quantities[rng.usize(4..7)], rng.choice([Synthesis, AdjointSynthesis]).unwrap())
    };
    let mut case = Case::<T>::draw(rng, &sampling, lmax, quantity);
    // The last of these is shown with a failure.
    let (name, cos_latitude) =
        (if is_fit { "least squares".into() } else { format!("{op:?}") }, case.reference.cos_latitude);
    println!(
        "seed {seed}: {name} of {} {quantity:?}, cos_latitude {cos_latitude}, {:?}",
        case.nfields, case.arrays.plan
    );
    if is_fit {
        return case.check_least_squares();
    }
    case.check_transform(op);
    false
}

/// Every fourth seed is in single precision. Returns the number of fits that converged.
fn check_seeds(seeds: Range<u64>, degrees: Range<usize>, is_fit: bool) -> usize {
    let one =
        |seed: u64| if seed % 4 == 3 { check::<f32> } else { check::<f64> }(seed, degrees.clone(), is_fit);
    seeds.map(|seed| usize::from(one(seed))).sum()
}

#[test]
fn transforms_of_low_degree() {
    check_seeds(0..1200, 1..13, false);
}

#[test]
fn transforms_with_several_blocks_of_orders() {
    check_seeds(2000..2048, 16..40, false);
}

#[test]
fn least_squares() {
    // Regions and a few scattered points hardly determine a series, so not every fit converges.
    let converged = check_seeds(3000..3400, 1..8, true);
    assert!(converged > 320, "{converged} fits converged");
}
