//! Scalar transforms against direct sums and closed forms, on every kind of grid and in every convention.

use std::f64::consts::PI;
use std::fmt::Debug;

use bfsht::Operation::{AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Layout, Method, Normalization, Options, Plan, RingTruncation};
use ndarray::{Array2, s};
use npyz::num_complex::Complex64;

use crate::support::direct::Direct;
use crate::support::plans::{METHODS, apply, quadrature_grids, random_input, resampled_grids};
use crate::support::spectra::{LAYOUTS, conventions, fill_unused, random_coefficients};
use crate::support::{assert_close, max_error, random};

/// Five times the default tolerance.
const LIMIT: f64 = 5e-14;

/// Compares synthesis and its adjoint with the direct sums, and analysis too if it is a quadrature.
#[track_caller]
fn check_sums(plan: &Plan, direct: &Direct, quadrature: bool, case: impl Debug) {
    let spectrum = plan.spectrum();
    let case = (case, spectrum);
    // One value may be small by chance, so the relative error is taken over enough fields to have a few.
    let nfields = 16usize.div_ceil(plan.grid().ring_count());
    let coefficients = fill_unused(&spectrum, &random(1, nfields * spectrum.len()), f64::NAN);
    let fields = coefficients.chunks(spectrum.len());
    let expected: Vec<f64> = fields.flat_map(|field| direct.synthesis(&spectrum, field)).collect();
    assert_close(&apply(plan, Synthesis, &coefficients), &expected, LIMIT, (Synthesis, &case));

    let values = random_input(plan, Analysis, 2, 1);
    let mut sums = vec![(AdjointSynthesis, direct.adjoint_synthesis(&spectrum, &values))];
    sums.extend(quadrature.then(|| (Analysis, direct.analysis(&spectrum, &values))));
    for (op, expected) in sums {
        let result = apply(plan, op, &values);
        assert_close(&result, &expected, LIMIT, (op, &case));
        assert!(
            result == fill_unused(&spectrum, &result, 0.0),
            "unused places are not 0 for {:?}",
            (op, &case)
        );
    }
}

#[track_caller]
fn check_round_trip(plan: &Plan, case: impl Debug) {
    let coefficients = random_coefficients(&plan.spectrum(), 3, 1);
    let back = apply(plan, Analysis, &apply(plan, Synthesis, &coefficients));
    assert_close(&back, &coefficients, LIMIT, ("round trip", case, plan.spectrum()));
}

#[test]
fn every_grid_and_method_matches_the_direct_sums() {
    for (lmax, layout) in [0, 1, 2, 3, 20, 37].into_iter().zip(LAYOUTS.into_iter().cycle()) {
        for (name, grid) in quadrature_grids(lmax) {
            for method in METHODS {
                let plan = Plan::new(&grid, lmax, &Options::new().method(method).layout(layout)).unwrap();
                check_sums(&plan, &Direct::new(&grid), true, (name, method));
            }
        }
    }
}

#[test]
fn every_convention_and_highest_order_matches_the_direct_sums() {
    for (lmax, mmax) in [(0, 0), (1, 1), (2, 2), (9, 0), (9, 1), (18, 7), (19, 19)] {
        let gauss = Grid::gauss(lmax + 1, 2 * mmax + 1).unwrap();
        for options in conventions() {
            for grid in [&gauss, &Grid::healpix(3).unwrap()] {
                let plan = Plan::new(grid, lmax, &options.clone().mmax(mmax)).unwrap();
                check_sums(&plan, &Direct::new(grid), true, grid.points());
            }
        }
    }
}

#[test]
fn awkward_gauss_sizes_are_right() {
    let next_to_powers =
        [15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129].map(|lmax| (lmax, lmax + 1, 2 * lmax + 2));
    let odd_and_prime = [(40, 41, 83), (50, 67, 101), (100, 103, 211), (12, 13, 1009)];
    let many_rings = [(0, 700, 1), (3, 1001, 8), (24, 600, 49)];
    for (lmax, nlat, nlon) in [&next_to_powers[..], &odd_and_prime, &many_rings].concat() {
        let grid = Grid::gauss(nlat, nlon).unwrap();
        let direct = Direct::gauss(&grid);
        for method in [Method::Auto, Method::Butterfly] {
            let plan = Plan::new(&grid, lmax, &Options::new().method(method)).unwrap();
            check_sums(&plan, &direct, true, (nlat, nlon, method));
            check_round_trip(&plan, (nlat, nlon, method));
        }
    }
}

#[test]
fn grids_too_small_for_the_degree_give_exact_values() {
    for (nlat, nlon) in [(1, 1), (2, 2), (3, 3), (5, 4), (8, 16), (70, 45), (9, 120)] {
        let grid = Grid::gauss(nlat, nlon).unwrap().with_first_longitude(0.4).unwrap();
        for (layout, method) in LAYOUTS.into_iter().flat_map(|layout| METHODS.map(|method| (layout, method)))
        {
            let plan = Plan::new(&grid, 60, &Options::new().layout(layout).method(method)).unwrap();
            check_sums(&plan, &Direct::gauss(&grid), false, (nlat, nlon, method));
        }
    }
}

/// Most of these are interpolated. They fold many orders, one, or none, and some are cut off below their
/// stored orders.
#[test]
fn rings_with_large_prime_factors_are_right() {
    let lengths = [68, 104, 124, 148, 164, 172, 188, 268, 332, 404];
    let north: Vec<f64> = (0..lengths.len()).map(|i| 1.5 - 0.1 * i as f64).collect();
    let colatitudes: Vec<f64> = north.iter().copied().chain(north.iter().map(|theta| PI - theta)).collect();
    let longitudes = lengths.map(|len| if len % 3 == 1 { 0.0 } else { PI / len as f64 });
    let grid = Grid::rings(&colatitudes, &lengths.repeat(2), &longitudes.repeat(2), None).unwrap();
    let limits: Vec<usize> = lengths.repeat(2).iter().map(|len| (len - 1) / 2).collect();
    for (truncation, direct) in [
        (RingTruncation::None, Direct::new(&grid)),
        (RingTruncation::Ifs, Direct::new(&grid).truncated(&limits)),
    ] {
        let options = Options::new().method(Method::Recurrence).ring_truncation(truncation);
        check_sums(&Plan::new(&grid, 82, &options).unwrap(), &direct, false, truncation);
    }
}

#[test]
fn equiangular_analysis_is_exact_up_to_its_limits() {
    for lmax in [0, 1, 2, 3, 8, 33] {
        for (name, grid) in resampled_grids(lmax) {
            for (layout, method) in LAYOUTS.into_iter().zip(METHODS) {
                for mmax in [lmax / 2, lmax] {
                    let options = Options::new().layout(layout).method(method).mmax(mmax);
                    let plan = Plan::new(&grid, lmax, &options).unwrap();
                    check_sums(&plan, &Direct::new(&grid), false, (name, method));
                    check_round_trip(&plan, (name, method));
                }
            }
        }
    }
    for (kind, nlat, nlon, lmax) in [
        (Equiangular::Poles, 73, 144, 71),
        (Equiangular::Poles, 96, 192, 94),
        (Equiangular::Poles, 361, 720, 359),
        (Equiangular::Midpoints, 180, 360, 179),
        (Equiangular::DriscollHealy, 128, 128, 63),
    ] {
        let grid = Grid::equiangular(kind, nlat, nlon).unwrap();
        for method in [Method::Auto, Method::Butterfly] {
            check_round_trip(
                &Plan::new(&grid, lmax, &Options::new().method(method)).unwrap(),
                (kind, method),
            );
        }
    }
}

#[test]
fn ifs_truncation_drops_the_orders_of_its_rule() {
    // The northern rings of a grid of 12; the fourth is shorter than the third.
    let lengths = [2, 9, 14, 10, 16, 19];
    let mirrored = |half: [usize; 6]| half.into_iter().chain(half.into_iter().rev()).collect::<Vec<_>>();
    let grid = Grid::reduced_gauss(&mirrored(lengths)).unwrap();
    // sin²θ is 0.037, 0.183, 0.407, 0.655, 0.865 and 0.984.
    for (lmax, limits) in [(11, [0, 4, 6, 4, 7, 9]), (9, [0, 4, 6, 6, 7, 9]), (7, [0, 3, 5, 5, 5, 6])] {
        for (layout, method) in LAYOUTS.into_iter().zip(METHODS) {
            let options = Options::new().ring_truncation(RingTruncation::Ifs).layout(layout).method(method);
            let plan = Plan::new(&grid, lmax, &options).unwrap();
            check_sums(&plan, &Direct::new(&grid).truncated(&mirrored(limits)), true, method);
        }
    }

    // The cubic rule leaves the rings of two points no order at all.
    let plan = Plan::new(&grid, 5, &Options::new().ring_truncation(RingTruncation::Ifs)).unwrap();
    let coefficients = random_coefficients(&plan.spectrum(), 4, 1);
    let direct = Direct::new(&grid).truncated(&mirrored([0, 2, 4, 4, 4, 5]));
    let mut expected = direct.synthesis(&plan.spectrum(), &coefficients);
    expected[..2].fill(0.0);
    expected[grid.points() - 2..].fill(0.0);
    assert_close(&apply(&plan, Synthesis, &coefficients), &expected, LIMIT, "cubic");
}

/// The values of `function(θ, φ)` on a grid.
fn sample<T>(grid: &Grid, function: impl Fn(f64, f64) -> T) -> Vec<T> {
    let (theta, lengths, first) = (grid.colatitudes(), grid.ring_lengths(), grid.first_longitudes());
    let points = (0..theta.len()).flat_map(|i| (0..lengths[i]).map(move |j| (i, j)));
    points.map(|(i, j)| function(theta[i], first[i] + 2.0 * PI * j as f64 / lengths[i] as f64)).collect()
}

fn unit_vector(len: usize, index: usize) -> Vec<f64> {
    (0..len).map(|i| f64::from(i == index)).collect()
}

#[test]
fn real_harmonics_of_degree_one_are_y_z_x() {
    let grid = Grid::gauss(4, 7).unwrap();
    for (phase, sign) in [(false, 1.0), (true, -1.0)] {
        let plan = Plan::new(&grid, 1, &Options::new().layout(Layout::Real).condon_shortley(phase)).unwrap();
        for axis in 0..3 {
            let yzx = |t: f64, p: f64| [sign * t.sin() * p.sin(), t.cos(), sign * t.sin() * p.cos()];
            let expected = sample(&grid, |t, p| (0.75 / PI).sqrt() * yzx(t, p)[axis]);
            assert_close(
                &apply(&plan, Synthesis, &unit_vector(4, axis + 1)),
                &expected,
                2e-15,
                (phase, axis),
            );
        }
    }
}

/// P(l,m)(cos θ), orthonormal on (−1, 1), from the explicit polynomial of Rodrigues's formula.
fn closed_legendre(l: usize, m: usize, theta: f64) -> f64 {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let term = |k: usize| {
        let power = l - m - 2 * k;
        let size = factorial(2 * (l - k)) / (factorial(k) * factorial(l - k) * factorial(power));
        (-1f64).powi(k as i32) * size * theta.cos().powi(power as i32)
    };
    let scale = ((l as f64 + 0.5) * factorial(l - m) / factorial(l + m)).sqrt() / 2f64.powi(l as i32);
    scale * theta.sin().powi(m as i32) * (0..=(l - m) / 2).map(term).sum::<f64>()
}

/// Checks both directions for each complex harmonic, given its factor in front of P(l,|m|) exp(imφ).
fn check_complex_harmonics(plan: &Plan, factor: impl Fn(isize) -> f64) {
    let spectrum = plan.spectrum();
    for index in 0..spectrum.count() {
        let (l, m) = spectrum.degree_order(index).unwrap();
        let harmonic =
            |t, p: f64| Complex64::cis(m as f64 * p) * factor(m) * closed_legendre(l, m.unsigned_abs(), t);
        let values: Vec<f64> = sample(plan.grid(), harmonic).iter().flat_map(|z| [z.re, z.im]).collect();
        let unit = unit_vector(spectrum.len(), 2 * index);
        assert_close(&apply(plan, Synthesis, &unit), &values, 1e-14, (l, m));
        assert_close(&apply(plan, Analysis, &values), &unit, 1e-14, (l, m));
    }
}

#[test]
fn complex_harmonics_match_their_closed_forms() {
    for (lmax, phase) in [(4, false), (4, true), (5, false), (5, true)] {
        let options = Options::new().layout(Layout::Complex).condon_shortley(phase);
        let plan = Plan::new(&Grid::gauss(lmax + 1, 2 * lmax + 2).unwrap(), lmax, &options).unwrap();
        check_complex_harmonics(&plan, |m| {
            (if phase && m % 2 == 1 { -1.0 } else { 1.0 }) / (2.0 * PI).sqrt()
        });
    }
}

#[test]
fn the_papers_grid_and_expansion_are_reproduced() {
    let options =
        Options::new().layout(Layout::Complex).normalization(Normalization::Legendre).condon_shortley(false);
    let plan = |l: usize| {
        let grid = Grid::gauss(2 * l, 4 * l - 1).unwrap().with_south_first(true);
        Plan::new(&grid.with_first_longitude(PI / (4 * l - 1) as f64).unwrap(), 2 * l - 1, &options).unwrap()
    };
    let small = plan(3);
    // cos θ ascends through the zeros of P(2l,0), and φ(j) = 2π(j + ½)/(4l − 1).
    let theta = small.grid().colatitudes();
    assert!(theta.is_sorted_by(|a, b| a.cos() < b.cos()));
    assert!(theta.iter().all(|&theta| closed_legendre(6, 0, theta).abs() < 2e-14));
    let phi: Vec<f64> = (0..66).map(|j| 2.0 * PI * (f64::from(j % 11) + 0.5) / 11.0).collect();
    assert!(max_error(&sample(small.grid(), |_, phi| phi), &phi) < 2e-15);
    check_complex_harmonics(&small, |_| 1.0);

    let large = plan(40);
    assert_eq!(large.spectrum().count(), 4 * 40 * 40);
    check_sums(&large, &Direct::gauss(large.grid()), true, "l = 40");
    check_round_trip(&large, "l = 40");
}

#[test]
fn array_views_hold_one_field_in_each_row() {
    let plan: Plan = Plan::new(&Grid::gauss(8, 16).unwrap(), 7, &Options::new()).unwrap();
    let flat = |array: &Array2<f64>| array.iter().copied().collect::<Vec<_>>();
    let coefficients = random_coefficients(&plan.spectrum(), 5, 4);
    let coefficients = Array2::from_shape_vec((4, plan.spectrum().len()), coefficients).unwrap();
    let every_other = coefficients.slice(s![..;-2, ..]);
    let values = plan.synthesize(every_other).unwrap();
    assert_eq!(values.dim(), (2, 128));
    assert_close(
        &flat(&values),
        &apply(&plan, Synthesis, &flat(&every_other.to_owned())),
        1e-15,
        "synthesize",
    );
    assert_close(
        &flat(&plan.analyze(values.view()).unwrap()),
        &flat(&every_other.to_owned()),
        LIMIT,
        "analyze",
    );
    assert!(plan.analyze(values.t()).is_err());
}
