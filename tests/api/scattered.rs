//! Scattered points, against direct sums.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use bfsht::ErrorKind::{InvalidArgument, MemoryLimit, Unsupported};
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::ndarray::{Array2, s};
use bfsht::{Grid, Kernel, Layout, Method, Operation, Options, PartialPlan, Plan, Quantity, Strides};

use crate::spin_cases::{Case, Kind, dot, kept, slices};
use crate::spin_sums;
use crate::support::direct::Direct;
use crate::support::plans::{OPERATIONS, apply, coefficient_dot, lengths, random_input, to_grid};
use crate::support::reference::Reference;
use crate::support::spectra::{LAYOUTS, conventions, fill_unused, four_pi, random_coefficients};
use crate::support::strided::Padding;
use crate::support::{assert_close, assert_refused, garbage, max_error, narrow, norm, random, widen};

/// The first takes the matrix, and the second interpolates.
const WAYS: [Method; 2] = [Method::Dense, Method::Butterfly];

/// On and next to the poles, twice the same, on the equator and on the first meridian, and far round the sphere.
const AWKWARD: [(f64, f64); 12] = [
    (0.0, 0.0),
    (0.0, 2.0),
    (PI, -1.0),
    (1e-9, 4.0),
    (PI - 1e-3, PI),
    (1.0, 5.0),
    (1.0, 5.0),
    (FRAC_PI_2, 0.0),
    (0.3, -1e-17),
    (2.0, TAU),
    (0.7, -40.0),
    (2.9, 12345.678),
];

/// The awkward points and some random ones, with weights.
fn grid(seed: u64, count: usize) -> Grid {
    let others = random(seed, 2 * count);
    let points = AWKWARD.into_iter().chain(others.chunks(2).map(|x| (x[0].acos(), 7.0 * x[1])));
    let (colatitude, longitude): (Vec<f64>, Vec<f64>) = points.unzip();
    let weights: Vec<f64> = random(seed + 1, colatitude.len()).iter().map(|x| 0.5 + x).collect();
    Grid::scattered(&colatitude, &longitude, Some(&weights)).unwrap()
}

/// Checks three operations on one field against direct sums, and the fourth by its adjoint identity.
#[track_caller]
pub fn check(plan: &Plan, limit: f64) {
    let (direct, spectrum) = (Direct::new(plan.grid()), plan.spectrum());
    let (coefficients, values) = (random_coefficients(&spectrum, 1, 1), random_input(plan, Analysis, 2, 1));
    let with_unused = fill_unused(&spectrum, &coefficients, f64::NAN);
    let [field, from_adjoint] = [Synthesis, AdjointAnalysis].map(|op| apply(plan, op, &with_unused));
    let [adjoint, analysed] = [AdjointSynthesis, Analysis].map(|op| apply(plan, op, &values));
    assert_close(&field, &direct.synthesis(&spectrum, &coefficients), limit, plan);
    assert_close(&adjoint, &direct.adjoint_synthesis(&spectrum, &values), limit, plan);
    assert_close(&analysed, &direct.analysis(&spectrum, &values), limit, plan);
    for (on_grid, in_spectrum) in [(field, adjoint), (from_adjoint, analysed)] {
        let gap = dot(&on_grid, &values) - coefficient_dot(&spectrum, &coefficients, &in_spectrum);
        assert!(
            gap.abs() < 1e-14 * norm(&on_grid) * norm(&values),
            "the adjoint is off by {gap:e}: {plan:?}"
        );
        assert_eq!(in_spectrum, fill_unused(&spectrum, &in_spectrum, 0.0));
    }
}

#[test]
fn every_tolerance_is_kept_at_each_awkward_point_too() {
    let (grid, lmax) = (grid(1, 100), 95);
    let spectrum = bfsht::Spectrum::new(lmax, &Options::new()).unwrap();
    // The highest degree alone is the hardest case.
    let mut top = random_coefficients(&spectrum, 3, 1);
    spectrum.filter(&(0..=lmax).map(|l| f64::from(l == lmax)).collect::<Vec<_>>(), 1, &mut top).unwrap();
    let expected = Direct::new(&grid).synthesis(&spectrum, &top);
    let size = norm(&expected) / (expected.len() as f64).sqrt();
    for tolerance in (3..=14).map(|digits| 10f64.powi(-digits)) {
        let plan =
            Plan::new(&grid, lmax, &Options::new().method(Method::Butterfly).tolerance(tolerance)).unwrap();
        check(&plan, 5.0 * tolerance);
        let error = max_error(&apply(&plan, Synthesis, &top), &expected) / size;
        assert!(error < 5.0 * tolerance, "{error:e} at {tolerance:e}");
    }
}

#[test]
fn every_convention_both_ways() {
    for (seed, options) in (0..).zip(conventions()) {
        for method in WAYS {
            let options = options.clone().method(method).mmax([9, 4, 0][seed as usize % 3]);
            check(&Plan::new(&grid(seed, 20), 9, &options).unwrap(), 2e-14);
        }
    }
}

#[test]
fn random_sizes_methods_and_kernels() {
    let mut generator = fastrand::Rng::with_seed(4);
    for seed in 0..40 {
        let lmax = if seed < 4 { seed as usize / 2 } else { generator.usize(..50) };
        let method =
            generator.choice([Method::Auto, Method::Dense, Method::Butterfly, Method::Recurrence]).unwrap();
        let kernel = generator.choice([Kernel::Auto, Kernel::Avx2, Kernel::Blas]).unwrap();
        let options = Options::new().method(method).mmax(generator.usize(lmax / 2..=lmax)).kernel(kernel);
        let grid = grid(seed, generator.usize(..60)).with_south_first(generator.bool());
        match Plan::new(&grid.with_first_longitude(generator.f64()).unwrap(), lmax, &options) {
            Ok(plan) => check(&plan, 5e-14),
            Err(error) => assert!(kernel == Kernel::Avx2 && error.kind() == Unsupported, "{error}"),
        }
    }
    for method in WAYS {
        let lone = Grid::scattered(&[2.0], &[1.0], Some(&[0.5])).unwrap();
        check(&Plan::new(&lone, 20, &Options::new().method(method)).unwrap(), 1e-13);
    }
}

#[test]
fn winds_and_spin_agree_with_their_sums_on_the_poles_too() {
    // The sums round the multiples of a longitude, so they get small ones.
    let points = grid(5, 6);
    let longitude: Vec<f64> = points.first_longitudes().iter().map(|phi| phi % 7.0).collect();
    let (colatitude, weights) = (points.colatitudes(), points.weights());
    let scattered = Grid::scattered(&colatitude, &longitude, weights.as_deref()).unwrap();
    let rings = Grid::rings(&colatitude, &points.ring_lengths(), &longitude, weights.as_deref()).unwrap();
    for (index, options) in conventions().into_iter().enumerate() {
        let case = Case::new(
            &("scattered", scattered.clone(), false),
            11,
            &options.clone().method(WAYS[index % 2]),
            2,
        );
        let spectrum = case.plan.spectrum();
        for spin in [1, 2, 3] {
            case.check(Kind::Spin(spin), |input| {
                spin_sums::synthesis(&scattered, &spectrum, spin, slices(input))
            });
        }
        let on_rings = Plan::new(&rings, 11, &options).unwrap();
        for kind in [Kind::Winds(3.0), Kind::Potentials(0.5)] {
            case.check(kind, |input| kind.run(&on_rings, Synthesis, 2, input));
            let values = [6, 7].map(|seed| random_input(&on_rings, Analysis, seed, 1));
            let [actual, expected] =
                [&case.plan, &on_rings].map(|plan| kind.run(plan, Analysis, 1, &values).concat());
            assert_close(&actual, &expected, 5e-14, kind);
        }
        let [actual, expected] = [&case.plan, &on_rings].map(|plan| {
            let [mut east, mut north] = [0, 1].map(|_| garbage(plan.grid_len(1).unwrap()));
            let mut coefficients = random_coefficients(&spectrum, 8, 1);
            plan.gradient(2.0, 1, &coefficients, [&mut east, &mut north]).unwrap();
            plan.adjoint_gradient(2.0, 1, [&east, &north], &mut coefficients).unwrap();
            [east, north, coefficients]
        });
        actual
            .iter()
            .zip(&expected)
            .for_each(|(actual, expected)| assert_close(actual, expected, 5e-14, "gradient"));
    }
}

/// The rule of 26 points, which is exact to degree 7: the faces, edges and corners of a cube.
fn lebedev() -> Grid {
    let (mut colatitude, mut longitude, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for i in (0..27).filter(|&i| i != 13) {
        let [x, y, z] = [i % 3, i / 3 % 3, i / 9].map(|digit| f64::from(digit - 1));
        colatitude.push(x.hypot(y).atan2(z));
        longitude.push(y.atan2(x));
        weights.push(4.0 * PI * [1.0 / 21.0, 4.0 / 105.0, 9.0 / 280.0][(x * x + y * y + z * z) as usize - 1]);
    }
    Grid::scattered(&colatitude, &longitude, Some(&weights)).unwrap()
}

#[test]
fn a_round_trip_on_a_lebedev_rule_is_exact() {
    for options in conventions() {
        for (method, limit) in [(Method::Auto, 2e-15), (Method::Butterfly, 2e-14)] {
            let plan = Plan::new(&lebedev(), 3, &options.clone().method(method)).unwrap();
            let coefficients = random_coefficients(&plan.spectrum(), 9, 3);
            assert_close(
                &apply(&plan, Analysis, &apply(&plan, Synthesis, &coefficients)),
                &coefficients,
                limit,
                &plan,
            );
        }
    }
}

#[test]
fn bits_depend_on_neither_the_threads_nor_the_batch() {
    for (method, count, lmax, nfields) in [(Method::Dense, 50, 6, 700), (Method::Butterfly, 70_000, 70, 2)] {
        let (grid, options) = (grid(10, count), Options::new().method(method).layout(Layout::Complex));
        let [alone, threaded] =
            [1, 3].map(|threads| Plan::new(&grid, lmax, &options.clone().threads(threads)).unwrap());
        for op in [Synthesis, Analysis] {
            let (input, (from, to)) = (random_input(&alone, op, 11, nfields), lengths(&alone, op, 1));
            // What a spoilt field leaves in the scratch must not matter.
            apply(&threaded, op, &garbage(from));
            let output = apply(&threaded, op, &input);
            assert_eq!(output, apply(&alone, op, &input));
            let last = apply(&alone, op, &input[(nfields - 1) * from..]);
            assert_eq!(output[(nfields - 1) * to..], last);
        }
    }
}

#[test]
fn many_points_in_wide_fans_agree_with_evaluation() {
    let grid = grid(12, 3000);
    let plan = Plan::new(&grid, 300, &Options::new()).unwrap();
    let (coefficients, mut expected) = (random_coefficients(&plan.spectrum(), 13, 1), garbage(grid.points()));
    plan.spectrum()
        .evaluate(&grid.colatitudes(), &grid.first_longitudes(), 1, &coefficients, &mut expected)
        .unwrap();
    assert_close(&apply(&plan, Synthesis, &coefficients), &expected, 5e-14, &plan);
    let values = random(14, grid.points());
    let gap = dot(&expected, &values)
        - coefficient_dot(&plan.spectrum(), &coefficients, &apply(&plan, AdjointSynthesis, &values));
    assert!(gap.abs() < 1e-14 * norm(&expected) * norm(&values));
}

#[test]
fn single_precision() {
    for (method, layout) in WAYS.into_iter().flat_map(|method| LAYOUTS.map(|layout| (method, layout))) {
        let (grid, options) = (grid(15, 200), Options::new().method(method).layout(layout));
        let (double, single) =
            (Plan::new(&grid, 40, &options).unwrap(), Plan::<f32>::new(&grid, 40, &options).unwrap());
        for op in OPERATIONS {
            let input = narrow(&random_input(&double, op, 16, 2));
            let mut output = vec![f32::NAN; lengths(&single, op, 2).1];
            single.apply(op, 2, &input, &mut output).unwrap();
            assert_close(&widen(&output), &apply(&double, op, &widen(&input)), 1e-6, (op, &single));
        }
    }
}

#[test]
fn padded_arrays_and_views_give_the_same_bits() {
    for (method, layout) in WAYS.into_iter().flat_map(|method| LAYOUTS.map(|layout| (method, layout))) {
        let plan = Plan::new(&grid(17, 9), 7, &Options::new().method(method).layout(layout)).unwrap();
        // These have no distance between rings.
        for padding in [Padding::ALL[0], Padding::ALL[3]] {
            let (padded, [on_grid, in_spectrum]) = padding.apply_to(&plan, 3);
            for op in OPERATIONS {
                let (from, to) =
                    if to_grid(op) { (&in_spectrum, &on_grid) } else { (&on_grid, &in_spectrum) };
                let (input, mut output) = (random_input(&plan, op, 18, 3), to.blank());
                padded.apply(op, 3, &from.spread(&input), &mut output).unwrap();
                assert_eq!(to.gather(&output), apply(&plan, op, &input));
            }
        }
    }
    let plan = Plan::new(&grid(17, 9), 7, &Options::new().method(WAYS[1]).layout(Layout::Real)).unwrap();
    let coefficients = Array2::from_shape_vec((2, 64), random(19, 128)).unwrap();
    let expected = apply(&plan, Synthesis, coefficients.as_slice().unwrap());
    let (mut plain, mut spaced) = (Array2::<f64>::zeros((2, 21)), Array2::<f64>::zeros((2, 42)));
    plan.synthesize_into(&coefficients, &mut plain).unwrap();
    plan.synthesize_into(&coefficients, &mut spaced.slice_mut(s![.., ..;2])).unwrap();
    assert!(plain.iter().eq(&expected) && spaced.slice(s![.., ..;2]).iter().eq(&expected));
}

#[test]
fn least_squares_finds_the_field_behind_the_values() {
    let points = grid(20, 800);
    let grid = Grid::scattered(&points.colatitudes(), &points.first_longitudes(), None).unwrap();
    for (method, layout) in WAYS.into_iter().zip([Layout::Complex, Layout::Real]) {
        let plan = Plan::new(&grid, 8, &Options::new().method(method).layout(layout)).unwrap();
        let coefficients = random_coefficients(&plan.spectrum(), 21, 2);
        let mut found = garbage(coefficients.len());
        let outcome =
            plan.least_squares(2, &apply(&plan, Synthesis, &coefficients), &mut found, 1e-13, 200).unwrap();
        assert!(outcome.converged);
        assert_close(&found, &coefficients, 1e-12, method);
    }
}

#[test]
fn least_squares_fits_winds_with_missing_points_also_times_the_cosine() {
    let (grid, kind) = (grid(27, 400), Kind::Winds(2.0));
    let weights: Vec<f64> = (0..grid.points()).map(|point| (point % 5) as f64).collect();
    for cos_latitude in [false, true] {
        let plan = Plan::new(&grid, 6, &Options::new().layout(Layout::Real)).unwrap();
        let plan = plan.with_cos_latitude(cos_latitude).unwrap().with_point_weights(&weights).unwrap();
        let expected = [28, 29].map(|seed| kept(&plan.spectrum(), 1, &random(seed, 49)));
        let mut winds = kind.run(&plan, Synthesis, 1, &expected);
        winds[0].iter_mut().step_by(5).for_each(|missing| *missing = f64::NAN);
        let [mut vorticity, mut divergence] = [0, 1].map(|_| garbage(49));
        plan.least_squares_winds(2.0, 1, slices(&winds), [&mut vorticity, &mut divergence], 1e-13, 300)
            .unwrap();
        assert_close(&[vorticity, divergence].concat(), &expected.concat(), 1e-11, cos_latitude);
    }
}

#[test]
fn a_rule_is_trusted_up_to_half_its_degree() {
    let plan = |grid: &Grid, lmax: usize| Plan::<f64>::new(grid, lmax, &Options::new()).unwrap();
    assert_eq!(plan(&lebedev(), 3).trusted_degree(1e-15), Ok(Some(3)));
    assert!(!plan(&lebedev(), 3).description().contains("warning"));
    assert!(plan(&lebedev(), 9).description().contains("only up to degree 3"));

    let gauss = Grid::gauss(20, 40).unwrap();
    let each_point =
        |values: Vec<f64>| -> Vec<f64> { values.into_iter().flat_map(|value| [value; 40]).collect() };
    let (colatitude, weights) = (each_point(gauss.colatitudes()), each_point(gauss.weights().unwrap()));
    let longitude: Vec<f64> = (0..800).map(|point| TAU * f64::from(point % 40) / 40.0).collect();
    let with_weights =
        |weights: Option<&[f64]>| plan(&Grid::scattered(&colatitude, &longitude, weights).unwrap(), 70);
    assert_eq!(with_weights(Some(&weights)).trusted_degree(1e-10), Ok(Some(19)));
    assert_eq!(with_weights(None).trusted_degree(1e-10), Ok(None));
    let summing_to_1: Vec<f64> = weights.iter().map(|weight| weight / (4.0 * PI)).collect();
    let description = with_weights(Some(&summing_to_1)).description();
    assert!(
        description.contains("a scattered grid: 800 points") && description.contains("0.0795775 times 4 pi")
    );
}

#[test]
fn the_temperature_at_t1279_matches_shtools() {
    let Some(data) = Reference::open("ifs") else { return };
    let (theta, phi, expected) = data.points("t1000_points");
    let plan =
        Plan::new(&Grid::scattered(&theta, &phi, None).unwrap(), 1279, &four_pi().method(WAYS[1])).unwrap();
    let error = max_error(&apply(&plan, Synthesis, &data.scalars("t1000_T1279")), &expected);
    println!("t1000 at scattered points: largest error {error:.1e}");
    assert!(error < 5.0 * 1e-14 * 310.0, "{error:e}");
}

#[test]
fn the_choice_follows_the_sizes_and_the_memory_limit() {
    let plan =
        |count: usize, lmax: usize, options: &Options| Plan::<f64>::new(&grid(22, count), lmax, options);
    let is_dense = |plan: &Plan| plan.description().contains("dense matrix");
    let (small, large) = (plan(290, 8, &Options::new()).unwrap(), plan(20_000, 60, &Options::new()).unwrap());
    assert!(is_dense(&small) && !is_dense(&large));
    let estimate = Plan::<f64>::estimate_bytes(large.grid(), 60, &Options::new()).unwrap();
    assert!(estimate.abs_diff(large.bytes()) < large.bytes() / 5);
    // Each point takes its three lists, its stencil and its position.
    let more = plan(30_000, 60, &Options::new()).unwrap().bytes() - large.bytes();
    assert_eq!(more, 10_000 * 52);

    let tight = Options::new().memory_limit(small.bytes() - 50_000);
    let limited = plan(290, 8, &tight).unwrap();
    assert!(!is_dense(&limited) && limited.bytes() <= small.bytes() - 50_000);
    assert_refused(plan(290, 8, &tight.clone().method(Method::Dense)), MemoryLimit, &["bytes"]);
    assert_refused(plan(20_000, 8, &tight), MemoryLimit, &["bytes"]);
}

#[test]
fn each_point_is_a_ring_to_the_queries() {
    let grid = Grid::scattered(&[0.5, PI, 0.0], &[7.0, -1.0, 0.0], Some(&[1.0, 2.0, 3.0])).unwrap();
    assert_eq!((grid.points(), grid.ring_count()), (3, 3));
    assert_eq!((grid.ring_lengths(), grid.ring_offsets()), (vec![1; 3], vec![0, 1, 2]));
    let changed = grid.with_south_first(true).with_first_longitude(0.25).unwrap();
    assert_eq!(
        (changed.colatitudes(), changed.first_longitudes()),
        (vec![0.0, PI, 0.5], vec![0.25, -0.75, 7.25])
    );
    assert_eq!(changed.weights(), Some(vec![3.0, 2.0, 1.0]));
    assert!(max_error(&grid.latitudes(), &[FRAC_PI_2 - 0.5, -FRAC_PI_2, FRAC_PI_2]) < 3e-16);
    let rounded = Grid::scattered(&[std::f32::consts::PI.into()], &[0.0], None).unwrap();
    assert_eq!(rounded.colatitudes(), [PI]);
    assert_eq!(Plan::<f32>::new(&changed, 2, &Options::new()).unwrap().grid(), &changed);
}

#[test]
fn bad_points_and_what_needs_rings_are_refused() {
    let refused =
        |result: bfsht::Result<Grid>, words: &[&str]| assert_refused(result, InvalidArgument, words);
    refused(Grid::scattered(&[], &[], None), &["npoints", "is 0"]);
    refused(Grid::scattered(&[1.0, f64::NAN], &[0.0; 2], None), &["colatitude[1] is NaN"]);
    refused(Grid::scattered(&[45.0], &[0.0], None), &["colatitude[0] is 45", "radians"]);
    refused(Grid::scattered(&[1.0], &[f64::INFINITY], None), &["longitude[0] is inf", "finite"]);
    refused(Grid::scattered(&[1.0], &[0.0; 2], None), &["longitude has 2 values"]);
    refused(Grid::scattered(&[1.0], &[0.0], Some(&[f64::NAN])), &["point_weight[0]", "finite"]);

    let (grid, options) = (Grid::scattered(&[1.0], &[1e300], None).unwrap(), Options::new());
    let (plan, mut output) = (Plan::new(&grid, 0, &options).unwrap(), [7.0; 2]);
    assert_refused(
        plan.apply(Analysis, 1, &[1.0], &mut output),
        Unsupported,
        &["no weights", "least-squares"],
    );
    assert_eq!(output, [7.0; 2]);
    assert_refused(plan.with_strides(Strides::new().ring_distance(2)), InvalidArgument, &["scattered"]);
    assert_refused(PartialPlan::<f64>::new(&grid, 0, &options, &[0], &[0]), Unsupported, &["scattered"]);
    assert_refused(plan.with_latitude_fastest(0), InvalidArgument, &["scattered"]);
}

#[test]
fn what_is_infinite_on_a_pole_is_refused() {
    let plan = Plan::new(&grid(1, 0).with_south_first(true), 2, &Options::new()).unwrap();
    let (series, values) = (vec![0.0; 12], vec![0.0; 12]);
    let mut outputs = [(); 4].map(|()| vec![7.0; 12]);
    let mut targets = outputs.each_mut().map(|output| &mut output[..]);
    let derivatives = Quantity::WindDerivatives { radius: 1.0 };
    let refused = plan.apply_to(Synthesis, derivatives, 1, &[&series, &series], &mut targets);
    assert_refused(refused, Unsupported, &["point 9 is on a pole", "infinite"]);
    let (scaled, winds) = (plan.with_cos_latitude(true).unwrap(), Quantity::Winds { radius: 1.0 });
    let refused = scaled.apply_to(Analysis, winds, 1, &[&values, &values], &mut targets[..2]);
    assert_refused(refused, Unsupported, &["point 9 is on a pole", "cos(latitude)"]);
    assert_eq!(outputs.concat(), [7.0; 48]);
}

/// All the outputs of one field of a quantity, one after another, from random inputs.
fn outputs(
    plan: &Plan,
    op: Operation,
    quantity: Quantity,
    [series, grids]: [usize; 2],
) -> bfsht::Result<Vec<f64>> {
    let (from, to) = if to_grid(op) { (series, grids) } else { (grids, series) };
    let inputs: Vec<_> = (0..from).map(|seed| random_input(plan, op, seed as u64, 1)).collect();
    let mut results = garbage(to * lengths(plan, op, 1).1);
    let mut targets: Vec<_> = results.chunks_mut(lengths(plan, op, 1).1).collect();
    plan.apply_to(op, quantity, 1, &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut targets)?;
    Ok(results)
}

#[test]
fn every_quantity_agrees_with_rings_of_one_point_also_times_the_cosine() {
    let radius = 2.5;
    let quantities = [
        (Quantity::Scalar, [1, 1]),
        (Quantity::Spin(1), [2, 2]),
        (Quantity::Winds { radius }, [2, 2]),
        (Quantity::Gradient { radius }, [1, 2]),
        (Quantity::ScalarDerivatives { radius }, [1, 3]),
        (Quantity::WindDerivatives { radius }, [2, 4]),
    ];
    // With and without a point on a pole.
    for (first, layout) in [(0.0, Layout::Packed), (0.02, Layout::Complex)] {
        let (colatitude, longitude, weights) =
            ([first, 0.8, 1.9, 3.0], [1.0, -2.0, 3.0, 5.5], [0.5, 1.0, 2.0, 3.0]);
        let scattered = Grid::scattered(&colatitude, &longitude, Some(&weights)).unwrap();
        let rings = Grid::rings(&colatitude, &[1; 4], &longitude, Some(&weights)).unwrap();
        for cos_latitude in [false, true] {
            let plan =
                |grid| Plan::new(grid, 13, &Options::new().layout(layout))?.with_cos_latitude(cos_latitude);
            let plans = [&scattered, &rings].map(|grid| plan(grid).unwrap());
            for ((quantity, arrays), op) in
                quantities.into_iter().flat_map(|quantity| OPERATIONS.map(|op| (quantity, op)))
            {
                match plans.each_ref().map(|plan| outputs(plan, op, quantity, arrays)) {
                    [Ok(actual), Ok(expected)] => {
                        assert_close(&actual, &expected, 5e-14, (quantity, op, cos_latitude))
                    }
                    [actual, expected] => {
                        assert_eq!(actual.unwrap_err().kind(), expected.unwrap_err().kind())
                    }
                }
            }
        }
    }
}

#[test]
fn an_order_step_leaves_out_the_other_orders() {
    for (method, layout) in WAYS.into_iter().flat_map(|method| LAYOUTS.map(|layout| (method, layout))) {
        let (grid, options) = (grid(23, 10), Options::new().method(method).layout(layout));
        let [stepped, whole] =
            [3, 1].map(|step| Plan::new(&grid, 13, &options.clone().order_step(step)).unwrap());
        let convert = |from: &Plan, to: &Plan, input: &[f64]| {
            let mut output = garbage(to.spectrum().len());
            from.spectrum().convert(&to.spectrum(), 1, input, &mut output).unwrap();
            output
        };
        let values = random_input(&whole, Analysis, 24, 1);
        let coefficients = apply(&stepped, Analysis, &values);
        assert_close(
            &coefficients,
            &convert(&whole, &stepped, &apply(&whole, Analysis, &values)),
            2e-15,
            &stepped,
        );
        let expected = apply(&whole, Synthesis, &convert(&stepped, &whole, &coefficients));
        assert_close(&apply(&stepped, Synthesis, &coefficients), &expected, 2e-15, &stepped);
    }
}

#[test]
fn point_blocks_and_coefficient_places_give_the_same_bits() {
    for method in WAYS {
        // 21 points in blocks of 4 with 3 unused scalars after each, and a rectangle of coefficients, order fastest.
        let plan = Plan::new(&grid(25, 9), 3, &Options::new().method(method)).unwrap();
        let blocked = plan
            .with_point_blocks(4, 11)
            .unwrap()
            .with_coefficient_places(&[0, 10, 20, 30], None, 8, 32)
            .unwrap();
        let on_grid =
            (0..2).flat_map(|field| (0..21).map(move |point| point / 4 * 11 + 4 * field + point % 4));
        let scalar = |i: usize| {
            plan.spectrum().degree_order(i / 2).map(|(l, m)| 8 * l + 2 * m as usize + i % 2).unwrap()
        };
        let places: [Vec<usize>; 2] =
            [(0..40).map(|i| i / 20 * 32 + scalar(i % 20)).collect(), on_grid.collect()];
        for op in OPERATIONS {
            let (from, to) = if to_grid(op) { (&places[0], &places[1]) } else { (&places[1], &places[0]) };
            let spread = |values: &[f64], places: &[usize], mut array: Vec<f64>| {
                places.iter().zip(values).for_each(|(&place, &value)| array[place] = value);
                array
            };
            let (input, (input_len, output_len)) = (random_input(&plan, op, 26, 2), lengths(&blocked, op, 2));
            let mut output = vec![7.0; output_len];
            blocked.apply(op, 2, &spread(&input, from, garbage(input_len)), &mut output).unwrap();
            assert_eq!(output, spread(&apply(&plan, op, &input), to, vec![7.0; output_len]));
        }
    }
}
