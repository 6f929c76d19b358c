//! Least squares with a damping, against a dense solve.

use std::f64::consts::PI;

use bfsht::ErrorKind::InvalidArgument;
use bfsht::Operation::Synthesis;
use bfsht::{Grid, Layout, Method, Options, Plan};

use crate::least_squares::{fit, fit_pairs};
use crate::spin_cases::{Kind, kept, random_pair};
use crate::support::direct::Direct;
use crate::support::plans::apply;
use crate::support::spectra::{conventions, random_coefficients};
use crate::support::{assert_close, assert_refused, max_error, narrow, random, widen};

const LMAX: usize = 5;
const DAMPING: [f64; LMAX + 1] = [0.05, 1e-3, 0.0, 0.2, 3.0, 1e9];

/// Solves the normal equations by elimination. The columns belong to orthonormal harmonics, each with its damping.
fn dense_fit(columns: &[(Vec<f64>, f64)], weights: &[f64], total_weight: f64, values: &[f64]) -> Vec<f64> {
    let mean =
        |x: &[f64], y: &[f64]| (0..x.len()).map(|i| weights[i] * x[i] * y[i]).sum::<f64>() / total_weight;
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (i, (column, damping)) in columns.iter().enumerate() {
        rows.push(columns.iter().map(|other| mean(column, &other.0)).chain([mean(column, values)]).collect());
        rows[i][i] += damping / (4.0 * PI);
    }
    for i in 0..rows.len() {
        let pivot: Vec<f64> = rows[i].iter().map(|entry| entry / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[columns.len()]).collect()
}

fn unit(index: usize, len: usize) -> Vec<f64> {
    (0..len).map(|i| f64::from(i == index)).collect()
}

/// Rings that fold orders, whose iteration has no FFTs unless there are weights; and fewer points than coefficients.
fn cases() -> Vec<(Grid, Option<Vec<f64>>)> {
    let theta: Vec<f64> = random(1, 20).iter().map(|x| 1.0 + x).collect();
    let holes = random(2, 48).iter().map(|x| x.max(0.0) * 1e6).collect();
    vec![
        (Grid::healpix(2).unwrap(), None),
        (Grid::healpix(2).unwrap(), Some(holes)),
        (Grid::scattered(&theta, &random(3, 20), None).unwrap(), None),
    ]
}

fn damped<T: bfsht::Real>(grid: &Grid, weights: Option<&[f64]>, options: &Options) -> Plan<T> {
    let plan = Plan::new(grid, LMAX, &options.clone().method(Method::Recurrence)).unwrap();
    let plan = plan.with_damping(&DAMPING).unwrap();
    weights.map_or(plan.clone(), |weights| plan.with_point_weights(weights).unwrap())
}

#[test]
fn a_scalar_is_the_same_function_in_every_convention() {
    for (grid, weights) in cases() {
        let real = bfsht::Spectrum::new(LMAX, &Options::new().layout(Layout::Real)).unwrap();
        let direct = match grid.ring_count() == grid.points() {
            true => Direct::points(&grid.colatitudes(), &grid.first_longitudes()),
            false => Direct::new(&grid),
        };
        let column = |i: usize| (direct.synthesis(&real, &unit(i, real.len())), DAMPING[i.isqrt()]);
        let columns: Vec<_> = (0..real.len()).map(column).collect();
        let (values, all) = (random(4, grid.points()), weights.clone().unwrap_or(vec![1.0; grid.points()]));
        let solution = dense_fit(&columns, &all, all.iter().sum(), &values);

        for options in conventions() {
            let plan: Plan = damped(&grid, weights.as_deref(), &options);
            let mut expected = vec![0.0; plan.spectrum().len()];
            real.convert(&plan.spectrum(), 1, &solution, &mut expected).unwrap();
            let values = match plan.spectrum().layout() {
                Layout::Complex => values.iter().flat_map(|&x| [x, 0.0]).collect(),
                _ => values.clone(),
            };
            // The second field must not see what the first left.
            let (found, outcome) = fit(&plan, &values.repeat(2), 1e-14, 200);
            assert!(outcome.converged, "{outcome:?}");
            assert_close(&found, &expected.repeat(2), 1e-10, (grid.description(), plan.spectrum()));

            let (single, mut found) = (damped::<f32>(&grid, weights.as_deref(), &options), narrow(&expected));
            found.fill(f32::NAN);
            assert!(single.least_squares(1, &narrow(&values), &mut found, 1e-7, 200).unwrap().converged);
            assert_close(&widen(&found), &expected, 1e-3, "single precision");
        }
    }
}

#[test]
fn winds_potentials_and_spin_are_damped_by_the_mean_square_of_both_components() {
    for (grid, weights) in cases() {
        let plan: Plan = damped(&grid, weights.as_deref(), &Options::new().layout(Layout::Real));
        let (len, all) = (plan.spectrum().len(), weights.unwrap_or(vec![1.0; grid.points()]));
        let values = random_pair(5, grid.points());
        for (kind, spin) in [(Kind::Winds(6.4e6), 1), (Kind::Potentials(0.5), 1), (Kind::Spin(2), 2)] {
            // The harmonics of a spin are orthonormal, and those of spin 1 are all winds.
            let mut columns = Vec::new();
            for i in spin * spin..len {
                for pair in [[unit(i, len), vec![0.0; len]], [vec![0.0; len], unit(i, len)]] {
                    columns.push((
                        Kind::Spin(spin).run(&plan, Synthesis, 1, &pair).concat(),
                        DAMPING[i.isqrt()],
                    ));
                }
            }
            let solution = dense_fit(&columns, &all.repeat(2), all.iter().sum(), &values.concat());
            let value = |p: usize| columns.iter().zip(&solution).map(|(column, a)| a * column.0[p]).sum();
            let expected: Vec<f64> = (0..2 * grid.points()).map(value).collect();
            let (found, outcome) = fit_pairs(kind, &plan, &values, (1e-14, 300));
            assert_eq!(found[0], kept(&plan.spectrum(), spin, &found[0]));
            assert_close(&kind.run(&plan, Synthesis, 1, &found).concat(), &expected, 1e-10, (kind, outcome));
        }
    }
}

#[test]
fn a_whole_field_shrinks_by_degree_in_one_iteration() {
    let grid = Grid::gauss(8, 16).unwrap();
    let weights: Vec<f64> = grid.weights().unwrap().iter().flat_map(|&weight| [weight; 16]).collect();
    let plan: Plan = damped(&grid, Some(&weights), &Options::new().mmax(4));
    let mut expected = random_coefficients(&plan.spectrum(), 6, 1);
    let values = apply(&plan, Synthesis, &expected);
    assert_close(
        &fit(&plan.with_damping(&[0.0; LMAX + 1]).unwrap(), &values, 1e-12, 9).0,
        &expected,
        1e-13,
        "replaced",
    );

    plan.spectrum().filter(&DAMPING.map(|d| 1.0 / (1.0 + d)), 1, &mut expected).unwrap();
    let (found, outcome) = fit(&plan, &values, 1e-12, 9);
    assert_close(&found, &expected, 1e-13, outcome);
    let misfit: Vec<f64> = apply(&plan, Synthesis, &found).iter().zip(&values).map(|(a, b)| a - b).collect();
    let squares = |x: &[f64]| x.iter().zip(&weights).map(|(x, w)| w * x * x).sum::<f64>();
    assert!(
        outcome.iterations == 1
            && (outcome.residual - (squares(&misfit) / squares(&values)).sqrt()).abs() < 1e-14
    );
}

#[test]
fn a_hole_starts_at_the_mean() {
    let grid = Grid::gauss(16, 32).unwrap();
    let latitudes = grid.point_latitudes().unwrap();
    let weights: Vec<f64> = latitudes.iter().map(|&latitude| f64::from(latitude > 0.5)).collect();
    let damping: Vec<f64> = (0..16).map(|l| 1e-5 * f64::from(l * (l + 1))).collect();
    let plan: Plan = Plan::new(&grid, 15, &Options::new().layout(Layout::Complex)).unwrap();
    let plan = plan.with_point_weights(&weights).unwrap().with_damping(&damping).unwrap();
    for (variation, limit) in [(0.0, 1e-10), (1.0, 2.0)] {
        let values: Vec<f64> = latitudes.iter().flat_map(|x| [288.0 + variation * x.sin(), -50.0]).collect();
        let found = apply(&plan, Synthesis, &fit(&plan, &values, 1e-10, 3).0);
        assert!(max_error(&found, &values) < limit, "{variation}");
    }
}

#[test]
fn a_bad_damping_is_refused() {
    let plan: Plan = Plan::new(&Grid::healpix(1).unwrap(), 1, &Options::new()).unwrap();
    assert_refused(plan.with_damping(&[1.0; 3]), InvalidArgument, &["3 values", "2"]);
    for bad in [-1e-9, f64::NAN, f64::INFINITY] {
        assert_refused(plan.with_damping(&[0.0, bad]), InvalidArgument, &["damping[1]"]);
    }
}
