//! The iterative analysis.

use bfsht::ErrorKind::InvalidArgument;
use bfsht::Operation::{AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Convergence, Grid, Layout, Method, Normalization, Options, Plan, Real, Result, RingTruncation};

use crate::spin_cases::{Kind, Pair, kept, random_pair, slices};
use crate::spin_sums;
use crate::support::direct::Direct;
use crate::support::plans::{all_grids, apply, random_input};
use crate::support::spectra::{LAYOUTS, conventions, random_coefficients, value_len};
use crate::support::strided::Padding;
use crate::support::{assert_close, assert_refused, garbage, narrow, norm, random, relative_error, widen};

pub fn fit(plan: &Plan, values: &[f64], tolerance: f64, max_iterations: usize) -> (Vec<f64>, Convergence) {
    let nfields = values.len() / plan.grid_len(1).unwrap();
    let mut coefficients = garbage(plan.coefficient_len(nfields).unwrap());
    let outcome = plan.least_squares(nfields, values, &mut coefficients, tolerance, max_iterations).unwrap();
    (coefficients, outcome)
}

/// Fits a batch of pairs in at most `most` iterations.
pub fn try_fit_pairs<T: Real>(
    kind: Kind,
    plan: &Plan<T>,
    values: [&[T]; 2],
    output: [&mut [T]; 2],
    (tolerance, most): (f64, usize),
) -> Result<Convergence> {
    let nfields = values[0].len() / plan.grid_len(1).unwrap();
    match kind {
        Kind::Winds(radius) => plan.least_squares_winds(radius, nfields, values, output, tolerance, most),
        Kind::Potentials(radius) => {
            plan.least_squares_potentials(radius, nfields, values, output, tolerance, most)
        }
        Kind::Spin(spin) => plan.least_squares_spin(spin, nfields, values, output, tolerance, most),
    }
}

pub fn fit_pairs(kind: Kind, plan: &Plan, values: &Pair, stop: (f64, usize)) -> (Pair, Convergence) {
    let len = plan.coefficient_len(values[0].len() / plan.grid_len(1).unwrap()).unwrap();
    let [mut a, mut b] = [garbage(len), garbage(len)];
    let outcome = try_fit_pairs(kind, plan, slices(values), [&mut a, &mut b], stop).unwrap();
    ([a, b], outcome)
}

/// Unevenly spaced rings with no weights, which determine degree 12.
fn unweighted_rings() -> Grid {
    let theta: Vec<f64> =
        (0..24).zip(random(1, 24)).map(|(i, x)| 0.13 * (f64::from(i) + 0.5 + 0.4 * x)).collect();
    let nlon: Vec<usize> = theta.iter().map(|theta| 8 + (24.0 * theta.sin()) as usize).collect();
    Grid::rings(&theta, &nlon, &random(2, 24), None).unwrap()
}

#[test]
fn band_limited_fields_come_back_in_every_convention() {
    for grid in [Grid::healpix(6).unwrap(), unweighted_rings()] {
        for options in conventions() {
            let plan = Plan::new(&grid, 12, &options.mmax(10)).unwrap();
            let expected = random_coefficients(&plan.spectrum(), 3, 1);
            let (result, outcome) =
                fit(&plan, &Direct::new(&grid).synthesis(&plan.spectrum(), &expected), 1e-13, 40);
            assert!(outcome.converged && outcome.residual <= 1.1e-13, "{outcome:?}");
            assert_close(&result, &expected, 5e-13, plan.spectrum());
        }
    }
}

#[test]
fn other_fields_leave_a_residual_orthogonal_to_every_harmonic() {
    for layout in LAYOUTS {
        let plan = Plan::new(&unweighted_rings(), 12, &Options::new().layout(layout)).unwrap();
        let values = random_input(&plan, Analysis, 4, 1);
        // A tolerance that rounding forbids must do no harm.
        for tolerance in [1e-13, 1e-300] {
            let (result, outcome) = fit(&plan, &values, tolerance, 1000);
            let closest = apply(&plan, Synthesis, &result);
            let residual: Vec<f64> = values.iter().zip(&closest).map(|(a, b)| a - b).collect();
            let gradient = |values: &[f64]| norm(&apply(&plan, AdjointSynthesis, values));
            assert!(gradient(&residual) <= 1e-12 * gradient(&values), "{layout:?}");
            assert!(outcome.converged && outcome.iterations < 60, "{outcome:?}");
            assert!(
                (outcome.residual - relative_error(&closest, &values)).abs() < 1e-14
                    && outcome.residual > 0.5
            );
        }
    }
}

/// Without point weights the iteration has no FFTs, and folds the orders itself. Equal weights make it take the FFTs.
#[test]
fn equal_weights_give_the_same_iterates_as_none() {
    let options = [
        Options::new(),
        Options::new().layout(Layout::Real).ring_truncation(RingTruncation::Ifs),
        Options::new().order_step(3),
    ];
    let nested = ("NESTED", Grid::healpix_nested(8).unwrap());
    for ((name, grid), options) in all_grids(21)
        .iter()
        .chain([&nested])
        .flat_map(|grid| options.iter().map(move |options| (grid, options)))
    {
        let plan = Plan::new(grid, 21, &options.clone().method(Method::Recurrence)).unwrap();
        let weighted = plan.with_point_weights(&vec![1.0; grid.points()]).unwrap();
        let values = [1, 2].map(|seed| random_input(&plan, Analysis, seed, 1));
        let [(result, outcome), (expected, other)] =
            [&plan, &weighted].map(|plan| fit(plan, &values[0], 1e-9, 4));
        assert_close(&result, &expected, 1e-12, (name, options));
        assert!(outcome.iterations == other.iterations && (outcome.residual - other.residual).abs() < 1e-13);
        if *name == "one pole" {
            // There only order 2 has a spin of 2, and a plan that drops it has nothing to fit.
            continue;
        }
        let [result, expected] =
            [&plan, &weighted].map(|plan| fit_pairs(Kind::Spin(2), plan, &values, (1e-9, 4)).0.concat());
        assert_close(&result, &expected, 1e-12, (name, options));
    }
}

#[test]
fn healpix_is_fitted_to_rounding_at_a_degree_that_its_rings_fold() {
    let grid = Grid::healpix(16).unwrap().with_first_longitude(0.7).unwrap();
    let plan = Plan::new(&grid, 40, &Options::new()).unwrap();
    let expected = random_coefficients(&plan.spectrum(), 3, 1);
    let values = Direct::new(&grid).synthesis(&plan.spectrum(), &expected);
    let (result, outcome) = fit(&plan, &values, 1e-14, 60);
    assert!(outcome.converged && outcome.residual < 2e-14, "{outcome:?}");
    assert_close(&result, &expected, 5e-14, outcome);

    let (single, mut result) = (Plan::<f32>::new(&grid, 40, &Options::new()).unwrap(), narrow(&result));
    assert!(single.least_squares(1, &narrow(&values), &mut result, 1e-7, 60).unwrap().converged);
    assert_close(&widen(&result), &expected, 1e-6, "single precision");
}

#[test]
fn one_point_gives_the_function_of_least_mean_square() {
    // That is the reproducing kernel, with a(l,m) = f conj(Y(l,m)) · 4π/(lmax + 1)².
    let grid = Grid::rings(&[0.8], &[1], &[0.3], None).unwrap();
    let orthonormal = bfsht::Spectrum::new(5, &Options::new()).unwrap();
    let kernel = Direct::new(&grid).adjoint_synthesis(&orthonormal, &[2.0 * std::f64::consts::PI / 9.0]);
    let plan =
        Plan::new(&grid, 5, &Options::new().layout(Layout::Real).normalization(Normalization::Schmidt))
            .unwrap();
    let mut expected = garbage(36);
    orthonormal.convert(&plan.spectrum(), 1, &kernel, &mut expected).unwrap();
    let (result, outcome) = fit(&plan, &[2.0], 1e-14, 10);
    assert_close(&result, &expected, 1e-14, outcome);
    assert!(outcome.converged && outcome.iterations == 1);
}

#[test]
fn running_out_of_iterations_is_reported_for_the_worst_field() {
    let plan = Plan::new(&Grid::healpix(4).unwrap(), 10, &Options::new()).unwrap();
    let field = apply(&plan, Synthesis, &random_coefficients(&plan.spectrum(), 5, 1));
    let values = [field.clone(), vec![0.0; field.len()]].concat();
    let mut last = 1.0;
    for limit in 1..4 {
        let (_, outcome) = fit(&plan, &values, 1e-12, limit);
        assert!(!outcome.converged && outcome.iterations == limit && outcome.residual < last, "{outcome:?}");
        last = outcome.residual;
    }
    for values in [&values[field.len()..], &[]] {
        let (result, outcome) = fit(&plan, values, 1e-12, 5);
        assert!(result.iter().all(|&a| a == 0.0));
        assert_eq!((outcome.iterations, outcome.residual, outcome.converged), (0, 0.0, true));
    }
}

#[test]
fn each_field_has_its_own_scale_in_both_precisions() {
    let grid = unweighted_rings();
    let plan = Plan::new(&grid, 12, &Options::new()).unwrap();
    let expected = random_coefficients(&plan.spectrum(), 6, 1);
    let field = apply(&plan, Synthesis, &expected);
    let scaled =
        |scales: [f64; 3]| scales.iter().flat_map(|s| field.iter().map(move |x| x * s)).collect::<Vec<_>>();
    let check = |result: &[f64], scales: [f64; 3], limit: f64| {
        for (result, scale) in result.chunks(expected.len()).zip(scales) {
            assert_close(&result.iter().map(|a| a / scale).collect::<Vec<_>>(), &expected, limit, scale);
        }
    };
    check(&fit(&plan, &scaled([1e250, 1e-250, 1.0]), 1e-13, 40).0, [1e250, 1e-250, 1.0], 5e-13);

    let single = Plan::<f32>::new(&grid, 12, &Options::new()).unwrap();
    let mut result = narrow(&garbage(3 * expected.len()));
    let outcome =
        single.least_squares(3, &narrow(&scaled([1e30, 1e-30, 1.0])), &mut result, 1e-6, 40).unwrap();
    assert!(outcome.converged && outcome.residual < 2e-6, "{outcome:?}");
    check(&widen(&result), [1e30, 1e-30, 1.0], 5e-6);
}

#[test]
fn strides_are_honoured() {
    for layout in LAYOUTS {
        let tight = Plan::new(&Grid::healpix(3).unwrap(), 5, &Options::new().layout(layout)).unwrap();
        let values = random_input(&tight, Analysis, 7, 3);
        for padding in Padding::ALL {
            let (plan, [on_grid, in_spectrum]) = padding.apply_to(&tight, 3);
            let mut result = in_spectrum.blank();
            let outcome = plan.least_squares(3, &on_grid.spread(&values), &mut result, 1e-10, 30).unwrap();
            assert_eq!(
                (in_spectrum.gather(&result), outcome),
                fit(&tight, &values, 1e-10, 30),
                "{padding:?}"
            );
        }
    }
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    let plan = Plan::new(&Grid::healpix(1).unwrap(), 1, &Options::new()).unwrap();
    let (mut values, mut result) = ([1.0; 24], [7.0; 12]);
    for tolerance in [0.0, -1.0, 1.0, f64::NAN] {
        assert_refused(
            plan.least_squares(2, &values, &mut result, tolerance, 5),
            InvalidArgument,
            &["tolerance"],
        );
    }
    assert_refused(
        plan.least_squares(2, &values, &mut result, 1e-9, 0),
        InvalidArgument,
        &["max_iterations"],
    );
    assert_refused(plan.least_squares(2, &values[1..], &mut result, 1e-9, 5), InvalidArgument, &["23", "24"]);
    assert_refused(plan.least_squares(2, &values, &mut result[1..], 1e-9, 5), InvalidArgument, &["11", "12"]);
    values[20] = f64::INFINITY;
    assert_refused(
        plan.least_squares(2, &values, &mut result, 1e-9, 5),
        InvalidArgument,
        &["values[20] is inf"],
    );
    assert_eq!(result, [7.0; 12]);
}

#[test]
fn winds_potentials_and_spin_come_back_in_both_precisions() {
    let grid = unweighted_rings();
    for options in conventions().into_iter().step_by(5) {
        let plan = Plan::new(&grid, 12, &options).unwrap();
        let (spectrum, single) = (plan.spectrum(), Plan::<f32>::new(&grid, 12, &options).unwrap());
        for (kind, lowest) in [(Kind::Winds(6.371e6), 1), (Kind::Potentials(6.371e6), 1), (Kind::Spin(3), 3)]
        {
            let expected = random_pair(8, 2 * spectrum.len()).map(|a| kept(&spectrum, lowest, &a));
            let values = kind.run(&plan, Synthesis, 2, &expected);
            let (result, outcome) = fit_pairs(kind, &plan, &values, (1e-13, 60));
            assert!(outcome.converged && outcome.residual <= 1.1e-13, "{kind:?}: {outcome:?}");
            assert_close(&result.concat(), &expected.concat(), 2e-12, (kind, spectrum));

            let ([mut a, mut b], values) =
                (result.map(|a| narrow(&garbage(a.len()))), values.map(|x| narrow(&x)));
            let outcome =
                try_fit_pairs(kind, &single, slices(&values), [&mut a, &mut b], (1e-6, 60)).unwrap();
            assert!(outcome.converged, "{kind:?}: {outcome:?}");
            assert_close(&widen(&[a, b].concat()), &expected.concat(), 2e-5, (kind, spectrum));
        }
    }
}

#[test]
fn a_spin_from_direct_sums_comes_back() {
    let plan = Plan::new(&unweighted_rings(), 12, &Options::new()).unwrap();
    let expected = random_pair(9, plan.spectrum().len()).map(|a| kept(&plan.spectrum(), 2, &a));
    let values = spin_sums::synthesis(plan.grid(), &plan.spectrum(), 2, slices(&expected));
    let (result, outcome) = fit_pairs(Kind::Spin(2), &plan, &values, (1e-13, 60));
    assert_close(&result.concat(), &expected.concat(), 5e-13, outcome);
}

#[test]
fn polarization_on_healpix_takes_six_steps() {
    let plan = Plan::new(&Grid::healpix(64).unwrap(), 128, &Options::new()).unwrap();
    let expected = random_pair(10, plan.spectrum().len()).map(|a| kept(&plan.spectrum(), 2, &a));
    let values = Kind::Spin(2).run(&plan, Synthesis, 1, &expected);
    let error = |result: Pair| relative_error(&result.concat(), &expected.concat());
    let sum = error(Kind::Spin(2).run(&plan, Analysis, 1, &values));
    let fitted = error(fit_pairs(Kind::Spin(2), &plan, &values, (1e-14, 6)).0);
    println!("the quadrature sum has an error of {sum:.1e}, and six steps of {fitted:.1e}");
    assert!(sum > 1e-3 && fitted < 1e-10, "{sum:e}, {fitted:e}");
}

#[test]
fn the_weighted_residual_is_orthogonal_to_every_harmonic() {
    for layout in LAYOUTS {
        let plain = Plan::new(&unweighted_rings(), 8, &Options::new().layout(layout)).unwrap();
        let weights: Vec<f64> =
            random(11, plain.grid().points()).iter().map(|x| (x + 0.7).max(0.0) * 1e30).collect();
        let plan = plain.with_point_weights(&weights).unwrap();
        let weight = |i: usize| weights[i / value_len(&plain.spectrum())];
        let masked = |values: &[f64]| {
            values
                .iter()
                .enumerate()
                .map(|(i, &x)| if weight(i) > 0.0 { x } else { f64::NAN })
                .collect::<Vec<_>>()
        };
        let weighted = |values: &[f64], closest: &[f64]| {
            (0..values.len()).map(|i| weight(i) * (values[i] - closest[i])).collect::<Vec<_>>()
        };
        let values = random_pair(12, plain.grid_len(1).unwrap());

        let (result, outcome) = fit(&plan, &masked(&values[0]), 1e-13, 200);
        let (closest, zero) = (apply(&plan, Synthesis, &result), vec![0.0; values[0].len()]);
        let direct = Direct::new(plan.grid());
        let gradient =
            |fit: &[f64]| norm(&direct.adjoint_synthesis(&plan.spectrum(), &weighted(&values[0], fit)));
        assert!(
            outcome.converged && gradient(&closest) <= 1e-12 * gradient(&zero),
            "{layout:?}: {outcome:?}"
        );
        let squares =
            |fit: &[f64]| (0..fit.len()).map(|i| weight(i) * (values[0][i] - fit[i]).powi(2)).sum::<f64>();
        assert!((outcome.residual - (squares(&closest) / squares(&zero)).sqrt()).abs() < 1e-14);

        let kind = Kind::Winds(3.0);
        let (result, outcome) = fit_pairs(kind, &plan, &values.each_ref().map(|x| masked(x)), (1e-13, 200));
        let gradient = |fit: &Pair| {
            norm(
                &kind
                    .run(&plan, AdjointSynthesis, 1, &[0, 1].map(|i| weighted(&values[i], &fit[i])))
                    .concat(),
            )
        };
        let closest = kind.run(&plan, Synthesis, 1, &result);
        assert!(
            outcome.converged && gradient(&closest) <= 1e-12 * gradient(&[zero.clone(), zero]),
            "{layout:?}"
        );
    }
}

/// The two ways of the manual.
#[test]
fn a_masked_healpy_map_is_fitted_or_analysed_as_healpy_does() {
    const UNSEEN: f64 = -1.6375e30;
    let plan = Plan::new(&Grid::healpix(16).unwrap(), 16, &Options::new()).unwrap();
    let expected = random_coefficients(&plan.spectrum(), 13, 1);
    let mut map = apply(&plan, Synthesis, &expected);
    // A band of three rings at the equator.
    map[1440..1632].fill(UNSEEN);
    assert!(norm(&apply(&plan, Analysis, &map)) > 1e29);

    let weights: Vec<f64> = map.iter().map(|&x| f64::from(x != UNSEEN)).collect();
    let (result, outcome) = fit(&plan.with_point_weights(&weights).unwrap(), &map, 1e-13, 100);
    assert_close(&result, &expected, 1e-11, outcome);
    // Zeros in the mask keep the large scales, roughly.
    let zeroed: Vec<f64> = map.iter().map(|&x| if x == UNSEEN { 0.0 } else { x }).collect();
    let error = relative_error(&apply(&plan, Analysis, &zeroed), &expected);
    assert!((0.05..0.5).contains(&error), "{error}");
}

#[test]
fn bad_weights_and_pairs_are_refused_and_change_nothing() {
    let plan = Plan::new(&Grid::healpix(1).unwrap(), 1, &Options::new()).unwrap();
    assert_refused(plan.with_point_weights(&[1.0; 11]), InvalidArgument, &["11 weights", "12"]);
    for bad in [-1.0, -1e-5, f64::NAN, f64::INFINITY] {
        let weights = [&[1.0; 11][..], &[bad]].concat();
        assert_refused(plan.with_point_weights(&weights), InvalidArgument, &["weight[11]"]);
    }
    let (good, mut bad, [mut a, mut b]) = ([1.0; 12], [1.0; 12], [[7.0; 6]; 2]);
    bad[3] = f64::NAN;
    for (kind, second, words) in [
        (Kind::Winds(1.0), &bad[..], ["v[3] is NaN", "weight 0"]),
        (Kind::Spin(1), &bad, ["U[3] is NaN", "weight 0"]),
        (Kind::Potentials(0.0), &good, ["radius", "0"]),
        (Kind::Spin(2), &good, ["spin is 2", "lmax"]),
        (Kind::Spin(0), &good, ["spin is 0", "lmax"]),
        (Kind::Winds(1.0), &good[1..], ["11", "12"]),
    ] {
        assert_refused(
            try_fit_pairs(kind, &plan, [&good, second], [&mut a, &mut b], (1e-9, 5)),
            InvalidArgument,
            &words,
        );
    }
    assert_eq!([a, b], [[7.0; 6]; 2]);

    // With no degree that has winds, the field of least mean square is 0.
    let constant = Plan::new(plan.grid(), 0, &Options::new()).unwrap();
    let (result, outcome) = fit_pairs(Kind::Winds(1.0), &constant, &random_pair(1, 12), (1e-9, 5));
    assert!(result.concat() == [0.0; 4] && outcome.converged && (outcome.residual - 1.0).abs() < 1e-15);
}

#[test]
fn a_field_with_no_point_left_has_not_converged() {
    let plan = Plan::new(&Grid::healpix(1).unwrap(), 1, &Options::new()).unwrap();
    let (plan, values) = (plan.with_point_weights(&[0.0; 12]).unwrap(), [garbage(24), garbage(24)]);
    let (scalar, winds) =
        (fit(&plan, &values[0], 1e-9, 5), fit_pairs(Kind::Winds(1.0), &plan, &values, (1e-9, 5)));
    for (result, outcome) in [scalar, (winds.0.concat(), winds.1)] {
        assert!(result.iter().all(|&a| a == 0.0));
        assert_eq!((outcome.iterations, outcome.residual, outcome.converged), (0, 1.0, false));
    }
}

#[test]
fn a_weight_that_rounding_made_negative_is_zero() {
    let plan = Plan::new(&unweighted_rings(), 4, &Options::new()).unwrap();
    let mut values = random_input(&plan, Analysis, 14, 1);
    values[0] = f64::NAN;
    let on_pole = f64::from(90f32.to_radians().cos());
    assert!(on_pole < 0.0);
    // Cosines on the globe and on a cap of one degree, and the areas of cells in square metres.
    for (pole, others) in [(on_pole, 1.0), (on_pole, 0.017), (on_pole * 1e10, 1e10)] {
        let [rounded, exact] = [pole, 0.0].map(|first| {
            let weights = [vec![first], vec![others; values.len() - 1]].concat();
            fit(&plan.with_point_weights(&weights).unwrap(), &values, 1e-10, 50)
        });
        assert_eq!(rounded, exact);
    }
    assert_refused(plan.with_point_weights(&vec![on_pole; values.len()]), InvalidArgument, &["weight[0]"]);
}
