//! The dense matrix that is folded by the mirrors of its points, against direct sums.

use std::f64::consts::TAU;

use bfsht::Operation::{Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Kernel, Layout, Method, Options, Plan, Quantity, Strides, Subset};

use crate::scattered::check;
use crate::support::direct::Direct;
use crate::support::plans::{OPERATIONS, apply, lengths, random_input};
use crate::support::spectra::{LAYOUTS, conventions, random_coefficients};
use crate::support::{assert_close, garbage, narrow, random, widen};

/// The orbits of the octahedral group, as a Lebedev rule has them: of 6, 12, 8, 24, 24 and 48 points. They are shuffled.
fn octahedral_points(seed: u64) -> Vec<[f64; 3]> {
    let seeds = [[1, 0, 0], [1, 1, 0], [1, 1, 1], [2, 2, 5], [3, 7, 0], [1, 4, 6]];
    let mut points = Vec::new();
    for point in seeds {
        for axes in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
            let signed = |signs: i32, i: usize| point[axes[i]] * (1 - 2 * (signs >> i & 1));
            points.extend((0..8).map(|signs| [0, 1, 2].map(|i| signed(signs, i))));
        }
    }
    points.sort_unstable();
    points.dedup();
    fastrand::Rng::with_seed(seed).shuffle(&mut points);
    points.into_iter().map(|point| point.map(f64::from)).collect()
}

/// With weights that have no symmetry, and each angle as `saved` gives it.
fn grid_of(points: &[[f64; 3]], saved: fn(f64) -> f64) -> Grid {
    let colatitude: Vec<f64> = points.iter().map(|[x, y, z]| saved(x.hypot(*y).atan2(*z))).collect();
    let longitude: Vec<f64> = points.iter().map(|[x, y, _]| saved(y.atan2(*x).rem_euclid(TAU))).collect();
    let weights: Vec<f64> = random(1, points.len()).iter().map(|x| 2.0 + x).collect();
    Grid::scattered(&colatitude, &longitude, Some(&weights)).unwrap()
}

fn exact(angle: f64) -> f64 {
    angle
}

/// The blocks of the plan's matrix, or 0 if it has none.
fn blocks<T: bfsht::Real>(plan: &Plan<T>) -> usize {
    let description = plan.description();
    match description.split_once("dense matrix folded into ") {
        Some((_, rest)) => rest[..1].parse().unwrap(),
        None => description.contains("dense matrix").into(),
    }
}

#[test]
fn every_convention_on_a_rule_and_on_rings() {
    let grids = [grid_of(&octahedral_points(1), exact), Grid::gauss(9, 18).unwrap()];
    for (index, options) in conventions().into_iter().enumerate() {
        for grid in &grids {
            let plan = Plan::new(grid, 8, &options.clone().mmax([8, 8, 3][index % 3])).unwrap();
            assert_eq!(blocks(&plan), 8);
            check(&plan, 3e-15);
        }
    }
}

#[test]
fn it_takes_the_mirrors_that_the_points_have() {
    let all = octahedral_points(2);
    let some = |keep: fn(&[f64; 3]) -> bool| all.iter().copied().filter(keep).collect::<Vec<_>>();
    let skewed = all.iter().map(|&[x, y, z]| [x + 0.3 * y + 0.01, y + 0.2 * z + 0.02, z + 0.03]);
    for (points, expected) in [
        (some(|[_, _, z]| *z > 0.0), 4),
        (some(|[x, y, _]| *x > 0.0 && *y < 0.0), 2),
        (skewed.collect(), 1),
        // Only the inversion is left.
        (all.iter().map(|&[x, y, z]| [x + 0.3 * y, y + 0.21 * z, z + 0.17 * x]).collect(), 2),
        // Some images are missing, or are there twice.
        (all[7..].to_vec(), 8),
        ([&all[..], &all[..20], &[[0.1, 0.2, 0.3]]].concat(), 8),
    ] {
        let plan = Plan::new(&grid_of(&points, exact), 12, &Options::new().method(Method::Dense)).unwrap();
        assert_eq!(blocks(&plan), expected);
        check(&plan, 5e-15);
    }
}

#[test]
fn twelve_digits_are_recognised_and_fewer_are_taken_as_they_are() {
    let in_radians = |angle: f64| format!("{angle:.11e}").parse().unwrap();
    let in_degrees = |angle: f64| format!("{:.11e}", angle.to_degrees()).parse::<f64>().unwrap().to_radians();
    let (points, options) = (octahedral_points(3), Options::new().layout(Layout::Real));
    for saved in [in_radians, in_degrees] {
        let plan = Plan::new(&grid_of(&points, saved), 9, &options).unwrap();
        assert_eq!(plan.bytes(), Plan::<f64>::new(&grid_of(&points, exact), 9, &options).unwrap().bytes());
        assert_eq!(blocks(&plan), 8);
        check(&plan, 9.0 * 2e-11);
    }
    let coarse = |angle: f64| format!("{angle:.6}").parse::<f64>().unwrap().abs();
    let away_from_poles: Vec<_> = points.into_iter().filter(|[x, y, _]| x.hypot(*y) > 0.0).collect();
    check(&Plan::new(&grid_of(&away_from_poles, coarse), 9, &options).unwrap(), 5e-15);
}

#[test]
fn small_rings_of_every_kind() {
    let turned = Grid::gauss(6, 12).unwrap().with_first_longitude(0.3).unwrap().with_south_first(true);
    let aliased = Grid::gauss(5, 4).unwrap();
    let with_poles = Grid::equiangular(Equiangular::Poles, 7, 12).unwrap();
    let others = [Grid::gauss(6, 11), Grid::gauss(1, 1), Grid::healpix(2), Grid::octahedral(3)];
    for grid in [turned, aliased, with_poles].into_iter().chain(others.map(Result::unwrap)) {
        // The one sum of degree 0 cancels.
        for (lmax, limit) in [(0, 1e-13), (1, 3e-15), (5, 3e-15)] {
            let plan = Plan::new(&grid, lmax, &Options::new().plain_quadrature(true)).unwrap();
            assert!(blocks(&plan) > 0, "{plan:?}");
            check(&plan, limit);
        }
    }
}

#[test]
fn rings_take_it_only_where_it_gains_and_fits() {
    let grid = Grid::gauss(17, 34).unwrap();
    let plan = |lmax: usize, options: Options| Plan::<f64>::new(&grid, lmax, &options).unwrap();
    let with = plan(15, Options::new());
    assert_eq!((blocks(&with), blocks(&plan(16, Options::new()))), (8, 0));
    let estimate = Plan::<f64>::estimate_bytes(&grid, 15, &Options::new()).unwrap();
    assert!(estimate.abs_diff(with.bytes()) < with.bytes() / 10);
    let all = Options::new();
    for options in [
        all.clone().method(Method::Dense),
        all.clone().expected_transforms(1),
        all.memory_limit(estimate / 2),
    ] {
        assert_eq!(blocks(&plan(15, options)), 0);
    }
}

#[test]
fn bits_depend_on_neither_the_batch_nor_the_threads_nor_the_arrays_nor_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.plan");
    let grids = [grid_of(&octahedral_points(4), exact), Grid::gauss(8, 16).unwrap()];
    for (grid, layout) in grids.iter().flat_map(|grid| LAYOUTS.map(|layout| (grid, layout))) {
        let plan = Plan::new(grid, 7, &Options::new().layout(layout)).unwrap();
        plan.save(&path).unwrap();
        let threaded = Plan::load(&path, &Options::new().threads(3)).unwrap();
        assert_eq!((blocks(&threaded), threaded.bytes()), (8, plan.bytes()));
        // For one field, these strides move nothing.
        let strided = plan.with_strides(Strides::new().field_fastest(true)).unwrap();
        let strided = strided.with_point_blocks(grid.points(), 0).unwrap();
        for op in OPERATIONS {
            let (input, (from, to)) = (random_input(&plan, op, 5, 1003), lengths(&plan, op, 1));
            // What a spoilt batch leaves in the scratch must not matter.
            apply(&threaded, op, &garbage(input.len()));
            let output = apply(&threaded, op, &input);
            for count in (1..=35).chain([1003]) {
                assert_eq!(apply(&plan, op, &input[(1003 - count) * from..]), output[(1003 - count) * to..]);
            }
            assert_eq!(apply(&strided, op, &input[..from]), output[..to]);
        }
    }
}

#[test]
fn each_kernel_in_single_precision() {
    let grid = grid_of(&octahedral_points(6), exact);
    for kernel in [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas] {
        let Ok(plan) = Plan::<f32>::new(&grid, 6, &Options::new().kernel(kernel)) else { continue };
        let (direct, spectrum) = (Direct::new(&grid), plan.spectrum());
        let coefficients = random_coefficients(&spectrum, 7, 37);
        let (mut values, mut again) =
            (vec![f32::NAN; 37 * grid.points()], vec![f32::NAN; coefficients.len()]);
        plan.apply(Synthesis, 37, &narrow(&coefficients), &mut values).unwrap();
        plan.apply(Analysis, 37, &values, &mut again).unwrap();
        for (field, values) in widen(&values).chunks(grid.points()).enumerate() {
            let own = field * spectrum.len()..(field + 1) * spectrum.len();
            assert_close(values, &direct.synthesis(&spectrum, &coefficients[own.clone()]), 5e-7, kernel);
            assert_close(&widen(&again[own]), &direct.analysis(&spectrum, values), 5e-7, kernel);
        }
    }
}

#[test]
fn a_top_degree_cuts_both_ways() {
    let plan: Plan = Plan::new(&Grid::gauss(8, 16).unwrap(), 7, &Options::new()).unwrap();
    let (spectrum, top) = (plan.spectrum(), Subset::new().top_degree(4));
    let filtered = |coefficients: &[f64], above: f64| {
        let mut coefficients = coefficients.to_vec();
        let is_above = |scalar: &usize| spectrum.degree_order(scalar / 2).unwrap().0 > 4;
        (0..spectrum.len()).filter(is_above).for_each(|scalar| coefficients[scalar] = above);
        coefficients
    };
    let (coefficients, noise) = (random_coefficients(&spectrum, 8, 1), random(9, 128));
    let (spoilt, mut values, mut cut) =
        (filtered(&coefficients, f64::NAN), garbage(128), garbage(spectrum.len()));
    plan.apply_subset(Synthesis, Quantity::Scalar, top, 1, &[&spoilt], &mut [&mut values]).unwrap();
    assert_eq!(values, apply(&plan, Synthesis, &filtered(&coefficients, 0.0)));
    plan.apply_subset(Analysis, Quantity::Scalar, top, 1, &[&noise], &mut [&mut cut]).unwrap();
    assert_eq!(cut, filtered(&apply(&plan, Analysis, &noise), 0.0));
}
