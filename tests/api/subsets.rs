//! The calls that do more or less than a plain one: a scalar with a wind, a top degree, and one order.

use std::f64::consts::TAU;

use bfsht::{Equiangular, ErrorKind, Grid, Layout, Method, Operation, Options, Plan, Quantity, Real, Subset};
use num_complex::Complex64;

use crate::support::plans::{OPERATIONS, lengths, to_grid};
use crate::support::quantities::{
    GRADIENT, RADIUS, SCALAR_DERIVATIVES, SCALAR_WINDS, WINDS, all_transforms, array_counts, random_inputs,
    transform, widened,
};
use crate::support::{assert_refused, max_abs, max_error, random};

const LMAX: usize = 21;

/// Plans on both paths, with grids of whole rings that can have any order.
fn ring_plans<T: Real>() -> Vec<Plan<T>> {
    let turned = Grid::gauss(23, 45).unwrap().with_south_first(true).with_first_longitude(-2.5).unwrap();
    let grids =
        [Grid::gauss(32, 64).unwrap(), turned, Grid::equiangular(Equiangular::Midpoints, 22, 44).unwrap()];
    let options = [
        Options::new(),
        Options::new().order_step(3).condon_shortley(false).threads(2),
        Options::new().method(Method::Dense),
        Options::new().method(Method::Recurrence).mmax(13),
    ];
    grids
        .iter()
        .flat_map(|grid| options.iter().map(|options| Plan::new(grid, LMAX, options).unwrap()))
        .collect()
}

/// Those, and plans on reduced grids and on points.
fn all_plans<T: Real>() -> Vec<Plan<T>> {
    let theta: Vec<f64> = random(1, 300).iter().map(|x| x.acos()).collect();
    let points = Grid::scattered(&theta, &random(2, 300), Some(&[0.04; 300])).unwrap();
    let others =
        [Grid::octahedral(22).unwrap(), points].map(|grid| Plan::new(&grid, LMAX, &Options::new()).unwrap());
    ring_plans().into_iter().chain(others).collect()
}

/// The degree and the order of each scalar of a packed field.
fn harmonics<T: Real>(plan: &Plan<T>) -> Vec<(usize, usize)> {
    let orders = (0..=plan.spectrum().mmax()).step_by(plan.spectrum().order_step());
    orders.flat_map(|m| (m..=LMAX).flat_map(move |l| [(l, m); 2])).collect()
}

fn replaced<T: Real>(arrays: &[Vec<T>], is_replaced: &[bool], filler: T) -> Vec<Vec<T>> {
    let pick = |(&value, &is_replaced): (&T, &bool)| if is_replaced { filler } else { value };
    arrays.iter().map(|array| array.iter().zip(is_replaced.iter().cycle()).map(pick).collect()).collect()
}

/// The outputs of a length, which held NaN.
fn subset_of<T: Real>(
    plan: &Plan<T>,
    (quantity, op): (Quantity, Operation),
    (subset, nfields, len): (Subset, usize, usize),
    inputs: &[Vec<T>],
) -> bfsht::Result<Vec<Vec<T>>> {
    let mut outputs = vec![vec![T::nan(); len]; array_counts(quantity, op).1];
    let inputs: Vec<&[T]> = inputs.iter().map(Vec::as_slice).collect();
    let mut slices: Vec<&mut [T]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
    plan.apply_subset(op, quantity, subset, nfields, &inputs, &mut slices)?;
    Ok(outputs)
}

#[track_caller]
fn assert_alike<T: Real>(actual: &[Vec<T>], expected: &[Vec<T>], case: impl std::fmt::Debug) {
    let (actual, expected) = (widened(&actual.concat()), widened(&expected.concat()));
    let limit = if size_of::<T>() == 4 { 2e-5 } else { 1e-13 } * max_abs(&expected).max(1.0);
    assert!(max_error(&actual, &expected) <= limit, "{case:?}: {:e}", max_error(&actual, &expected));
}

fn scalar_with_wind<T: Real>() {
    let potentials = (Quantity::ScalarPotentials { radius: RADIUS }, Quantity::Potentials { radius: RADIUS });
    for plan in all_plans::<T>() {
        for ((both, wind), op) in
            [(SCALAR_WINDS, WINDS), potentials].into_iter().flat_map(|q| OPERATIONS.map(|op| (q, op)))
        {
            let inputs = random_inputs(&plan, both, op, 3);
            let apart = [
                transform(&plan, Quantity::Scalar, op, 3, &inputs[..1]),
                transform(&plan, wind, op, 3, &inputs[1..]),
            ];
            let together = transform(&plan, both, op, 3, &inputs);
            assert_alike(&together[..1], &apart[0], (both, op, &plan));
            assert_alike(&together[1..], &apart[1], (both, op, &plan));
        }
    }
}

#[test]
fn a_scalar_with_a_wind_gives_what_two_calls_do() {
    scalar_with_wind::<f64>();
    scalar_with_wind::<f32>();
}

fn top_degrees<T: Real>() {
    for (index, plan) in all_plans::<T>().into_iter().enumerate() {
        for (turn, (quantity, op)) in
            all_transforms().chain([(Quantity::Spin(5), Operation::Synthesis)]).enumerate()
        {
            let top = [0, 1, 2, 7, 10, LMAX - 1, LMAX][(index + turn) % 7];
            let is_above: Vec<bool> = harmonics(&plan).iter().map(|&(l, _)| l > top).collect();
            let mut inputs = random_inputs(&plan, quantity, op, 2);
            let expected = if to_grid(op) {
                let expected = transform(&plan, quantity, op, 2, &replaced(&inputs, &is_above, T::zero()));
                inputs = replaced(&inputs, &is_above, T::nan());
                expected
            } else {
                replaced(&transform(&plan, quantity, op, 2, &inputs), &is_above, T::zero())
            };
            let call = (Subset::new().top_degree(top), 2, lengths(&plan, op, 2).1);
            let actual = subset_of(&plan, (quantity, op), call, &inputs).unwrap();
            assert_alike(&actual, &expected, (quantity, op, top, &plan));
            assert!(to_grid(op) || actual == replaced(&actual, &is_above, T::zero()));
        }
    }
}

#[test]
fn degrees_above_the_top_one_count_as_zero_and_are_set_to_zero() {
    top_degrees::<f64>();
    top_degrees::<f32>();
}

/// exp(imφ) at each point of a ring.
fn waves(grid: &Grid, m: usize, step: usize) -> Vec<Complex64> {
    let (len, first) = (grid.points() / grid.ring_count(), grid.first_longitudes()[0]);
    (0..len).map(|j| Complex64::cis(m as f64 * (first + TAU * j as f64 / (step * len) as f64))).collect()
}

/// F(m) of each ring, by direct sums.
fn on_rings<T: Real>(values: &[T], waves: &[Complex64]) -> Vec<T> {
    let mean = |ring: &[T]| {
        ring.iter().zip(waves).map(|(value, wave)| value.widen() * wave.conj()).sum::<Complex64>()
            / waves.len() as f64
    };
    values.chunks(waves.len()).map(mean).flat_map(|z| [z.re, z.im].map(T::narrow)).collect()
}

fn single_orders<T: Real>() {
    let has_orders = |&(quantity, _): &(Quantity, Operation)| {
        array_counts(quantity, Operation::Synthesis).1 < 4 && quantity != SCALAR_DERIVATIVES
    };
    for (index, plan) in ring_plans::<T>().into_iter().enumerate() {
        for (turn, (quantity, op)) in all_transforms().filter(has_orders).enumerate() {
            let step = plan.spectrum().order_step();
            let m = [0, 1, 2, 3, 8, LMAX][(index + turn) % 6].min(plan.spectrum().mmax()) / step * step;
            let top = [LMAX, 12, 2][(index / 2 + turn) % 3];
            let (all, waves) = (harmonics(&plan), waves(plan.grid(), m, step));
            let of_order = |array: &Vec<T>| -> Vec<T> {
                array
                    .iter()
                    .zip(all.iter().cycle())
                    .filter(|(_, (_, order))| *order == m)
                    .map(|(value, _)| *value)
                    .collect()
            };
            let (inputs, subset) = (random_inputs(&plan, quantity, op, 3), Subset::new().top_degree(top));
            let whole =
                subset_of(&plan, (quantity, op), (subset, 3, lengths(&plan, op, 3).1), &inputs).unwrap();
            let (own, expected): (Vec<_>, Vec<_>) = if to_grid(op) {
                (
                    inputs.iter().map(of_order).collect(),
                    whole.iter().map(|values| on_rings(values, &waves)).collect(),
                )
            } else {
                (
                    inputs.iter().map(|values| on_rings(values, &waves)).collect(),
                    whole.iter().map(of_order).collect(),
                )
            };
            // The adjoints are those of the calls for one order, which have no sum along the ring.
            let factor = match op {
                Operation::AdjointSynthesis => 1.0 / waves.len() as f64,
                Operation::AdjointAnalysis => waves.len() as f64,
                _ => 1.0,
            };
            let scaled =
                |array: &Vec<T>| array.iter().map(|value| T::narrow(factor * value.widen())).collect();
            let expected: Vec<Vec<T>> = expected.iter().map(scaled).collect();
            let actual =
                subset_of(&plan, (quantity, op), (subset.order(m), 3, expected[0].len()), &own).unwrap();
            assert_alike(&actual, &expected, (quantity, op, m, top, &plan));
        }
    }
}

#[test]
fn one_order_is_that_of_the_whole_transform() {
    single_orders::<f64>();
    single_orders::<f32>();
}

#[test]
fn subsets_that_a_plan_lacks_are_refused() {
    let (grid, op) = (Grid::gauss(8, 16).unwrap(), Operation::Synthesis);
    let call = |options: Options, quantity, subset, len| {
        let plan: Plan = Plan::new(&grid, 7, &options).unwrap();
        subset_of(&plan, (quantity, op), (subset, 1, 16), &[vec![0.0; len]])
    };
    let (order, invalid) = (Subset::new().order(3), ErrorKind::InvalidArgument);
    call(Options::new(), GRADIENT, order, 10).unwrap();
    assert_refused(call(Options::new(), GRADIENT, order, 9), invalid, &["9", "10"]);
    assert_refused(
        call(Options::new(), GRADIENT, order.top_degree(8), 10),
        invalid,
        &["top degree is 8", "7"],
    );
    assert_refused(call(Options::new().mmax(2), GRADIENT, order, 10), invalid, &["order is 3", "mmax"]);
    assert_refused(call(Options::new().order_step(2), GRADIENT, order, 10), invalid, &["order step"]);
    assert_refused(
        call(Options::new().layout(Layout::Real), GRADIENT, order, 10),
        ErrorKind::Unsupported,
        &["packed"],
    );
    assert_refused(
        call(Options::new(), SCALAR_DERIVATIVES, order, 10),
        ErrorKind::Unsupported,
        &["Gradient"],
    );
}
