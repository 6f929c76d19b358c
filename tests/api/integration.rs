//! When analysis is exact, and what a plan says when it is not.

use std::f64::consts::{PI, TAU};

use bfsht::ErrorKind::{InvalidArgument, Unsupported};
use bfsht::Operation::{AdjointAnalysis, Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Method, Options, Plan, RingTruncation, Spectrum};

use crate::spin_cases::{Kind, kept, random_pair, scaled};
use crate::support::direct::Direct;
use crate::support::plans::{METHODS, apply, coefficient_dot, random_input, spaced};
use crate::support::spectra::{LAYOUTS, random_coefficients};
use crate::support::{assert_close, assert_refused, garbage, max_abs, narrow, random, relative_error, widen};

fn plan(grid: &Grid, lmax: usize) -> Plan {
    Plan::new(grid, lmax, &Options::new()).unwrap()
}

fn truncated(from: &Spectrum, to: &Spectrum, coefficients: &[f64]) -> Vec<f64> {
    let mut result = garbage(to.len());
    from.convert(to, 1, coefficients, &mut result).unwrap();
    result
}

/// Synthesizes scalars, winds and a spin to the degree `top`, and analyses them to each of the `degrees`.
#[track_caller]
fn check_truncations(grid: &Grid, top: usize, degrees: &[usize], options: &Options) {
    let full: Plan = Plan::new(grid, top, options).unwrap();
    let spectrum = full.spectrum();
    let scalar = random_coefficients(&spectrum, 1, 1);
    let field = apply(&full, Synthesis, &scalar);
    for &lmax in degrees {
        let low: Plan = Plan::new(grid, lmax, options).unwrap();
        // What is cut off leaves its rounding errors, so the limit is relative to the whole field.
        let limit = 5e-14 * (top + 1) as f64 / (lmax + 1) as f64;
        let cut = |coefficients: &[f64]| truncated(&spectrum, &low.spectrum(), coefficients);
        assert_close(&apply(&low, Analysis, &field), &cut(&scalar), limit, &low);
        for (kind, spin) in [(Kind::Potentials(2.0), 1), (Kind::Spin(2), 2), (Kind::Spin(5), 5)] {
            if spin <= lmax {
                // The potentials of winds with a flat spectrum.
                let flat = |l: usize, _| if spin == 1 { 1.0 / (l + 1) as f64 } else { 1.0 };
                let pair = random_pair(2, spectrum.len())
                    .map(|a| kept(&spectrum, spin, &scaled(&spectrum, &a, flat)));
                let back = kind.run(&low, Analysis, 1, &kind.run(&full, Synthesis, 1, &pair));
                assert_close(&back.concat(), &pair.map(|a| cut(&a)).concat(), limit, (kind, &low));
            }
        }
    }
}

#[test]
fn a_lower_truncation_gives_the_fields_own_coefficients() {
    for (kind, nlat) in [(Equiangular::Poles, 181), (Equiangular::Midpoints, 180)] {
        let grid = Grid::equiangular(kind, nlat, 360).unwrap();
        check_truncations(&grid, 179, &[21, 42, 89, 91], &Options::new());

        let full = plan(&grid, 179);
        let coefficients = random_coefficients(&full.spectrum(), 1, 1);
        let single = Plan::<f32>::new(&grid, 42, &Options::new()).unwrap();
        let mut result = vec![0.0; single.spectrum().len()];
        single.apply(Analysis, 1, &narrow(&apply(&full, Synthesis, &coefficients)), &mut result).unwrap();
        assert_close(
            &widen(&result),
            &truncated(&full.spectrum(), &single.spectrum(), &coefficients),
            1e-6,
            kind,
        );
    }
}

#[test]
fn all_equally_spaced_rings_are_exact_to_the_degree_that_they_resolve() {
    let mut generator = fastrand::Rng::with_seed(1);
    let gaps = [0.0, 0.3, 0.5, 0.9, 1.0];
    for (case, gaps) in gaps.iter().flat_map(|&north| gaps.map(|south| [north, south])).enumerate() {
        for nlat in [2, 3, generator.usize(4..12), generator.usize(12..48)] {
            let top = nlat - 1 - usize::from(gaps == [0.0; 2]);
            let grid =
                spaced(nlat, gaps, 2 * top + 1 + generator.usize(..3)).with_south_first(generator.bool());
            let options = Options::new().layout(LAYOUTS[case % 3]);
            check_truncations(&grid, top, &[top, generator.usize(..=top)], &options);
            assert_eq!(plan(&grid, top).trusted_degree(1e-14).unwrap(), Some(top));
            let beyond = Plan::new(&grid, top + 1, &Options::new().mmax(0)).unwrap();
            let mut output = garbage(beyond.spectrum().len());
            let outcome = beyond.apply(Analysis, 1, &vec![0.0; grid.points()], &mut output);
            assert_refused(outcome, Unsupported, &["rings", "plain_quadrature"]);
        }
    }
}

/// Only the lowest orders are resampled, and the first that is not may lie anywhere in a block.
#[test]
fn high_orders_are_exact_without_resampling() {
    let gaps = [0.0, 0.5, 1.0];
    for (case, gaps) in gaps.iter().flat_map(|&north| gaps.map(|south| [north, south])).enumerate() {
        let (grid, method) = (spaced(90 + case, gaps, 180), METHODS[case % 4]);
        let options = Options::new().method(method);
        check_truncations(&grid, 88, &[26 + 2 * case, 75], &options);

        let low = Plan::new(&grid, 45, &options).unwrap();
        let (values, coefficients) = (random(1, grid.points()), random_coefficients(&low.spectrum(), 2, 1));
        let there = coefficient_dot(&low.spectrum(), &apply(&low, Analysis, &values), &coefficients);
        let back: f64 =
            apply(&low, AdjointAnalysis, &coefficients).iter().zip(&values).map(|(a, b)| a * b).sum();
        assert!((there - back).abs() < 1e-13, "{gaps:?}: {there} and {back}");
    }
}

#[test]
fn large_grids_without_both_poles_reach_their_last_degrees() {
    let one_pole = Grid::equiangular(Equiangular::DriscollHealy, 720, 1440).unwrap();
    for (grid, lmax, options) in [
        (one_pole, 719, Options::new()),
        (spaced(71, [1.0, 1.0], 144), 70, Options::new()),
        (spaced(1200, [0.3, 0.6], 8), 1199, Options::new().mmax(3)),
    ] {
        let plan = Plan::new(&grid, lmax, &options.method(Method::Dense)).unwrap();
        let coefficients = random_coefficients(&plan.spectrum(), 3, 1);
        let back = apply(&plan, Analysis, &apply(&plan, Synthesis, &coefficients));
        println!("{:.1e} on {}", relative_error(&back, &coefficients), grid.description());
        assert_close(&back, &coefficients, 5e-14, &plan);
    }
}

#[test]
fn plain_quadrature_is_the_sum_at_any_size() {
    for (grid, lmax, trusted) in [
        (Grid::equiangular(Equiangular::Poles, 19, 36).unwrap(), 18, 9),
        (Grid::equiangular(Equiangular::Poles, 19, 36).unwrap(), 7, 7),
        (Grid::equiangular(Equiangular::Midpoints, 12, 30).unwrap(), 14, 5),
        (Grid::gauss(8, 32).unwrap(), 12, 7),
        (Grid::gauss(12, 9).unwrap(), 11, 4),
        (spaced(11, [1.0, 0.0], 24), 11, 4),
    ] {
        let plan = Plan::new(&grid, lmax, &Options::new().plain_quadrature(true)).unwrap();
        let values = random_input(&plan, Analysis, 4, 1);
        let sum = Direct::new(&grid).analysis(&plan.spectrum(), &values);
        assert_close(&apply(&plan, Analysis, &values), &sum, 5e-14, &plan);
        assert_eq!(plan.trusted_degree(1e-12).unwrap(), Some(trusted), "{plan:?}");
        assert_eq!(plan.description().contains("warning"), trusted < lmax, "{plan:?}");
    }
}

/// The error, up to `degree`, of a round trip of a field with a flat spectrum up to that degree.
fn round_trip_error(plan: &Plan, degree: usize) -> f64 {
    let spectrum = plan.spectrum();
    let cut = |coefficients: &[f64]| scaled(&spectrum, coefficients, |l, _| f64::from(l <= degree));
    let mut coefficients = cut(&random(5, spectrum.len()));
    // Order 0 is real.
    coefficients[1..2 * (spectrum.lmax() + 1)].iter_mut().step_by(2).for_each(|part| *part = 0.0);
    relative_error(&cut(&apply(plan, Analysis, &apply(plan, Synthesis, &coefficients))), &coefficients)
}

#[test]
fn the_trusted_degree_is_safe_and_not_far_too_low() {
    let o48 = Grid::octahedral(48).unwrap();
    let lengths: Vec<usize> =
        o48.colatitudes().iter().map(|theta| 12 + (170.0 * theta.sin()) as usize).collect();
    for (grid, truncation, errors) in [
        (&o48, RingTruncation::None, [1e-12, 1e-6, 1e-2]),
        (&o48, RingTruncation::Ifs, [1e-12, 1e-6, 1e-2]),
        (&Grid::reduced_gauss(&lengths).unwrap(), RingTruncation::None, [1e-12, 1e-8, 1e-4]),
        (&Grid::healpix(32).unwrap(), RingTruncation::None, [1e-3, 3e-3, 1e-2]),
    ] {
        let plan = Plan::new(grid, 95, &Options::new().ring_truncation(truncation)).unwrap();
        for error in errors {
            let degree = plan.trusted_degree(error).unwrap().unwrap();
            let [at, beyond] =
                [degree, degree + degree / 2 + 4].map(|degree| round_trip_error(&plan, degree));
            println!(
                "{}: {error:e} to degree {degree}, where it is {at:.1e}; further on {beyond:.1e}",
                grid.description()
            );
            assert!(
                at <= error && beyond > error / 10.0,
                "{error:e} at {degree}: {at:e}, {beyond:e}, {plan:?}"
            );
        }
    }
}

#[test]
fn the_trusted_degree_is_safe_with_an_order_step_on_short_odd_rings() {
    for (shortest, growth, order_step) in [(1, 1, 4), (1, 2, 1), (3, 2, 3), (1, 1, 8), (5, 1, 2)] {
        let lengths: Vec<usize> = (0..96).map(|i: usize| shortest + growth * i.min(95 - i)).collect();
        let plan =
            Plan::new(&Grid::reduced_gauss(&lengths).unwrap(), 60, &Options::new().order_step(order_step))
                .unwrap();
        for error in [1e-10, 1e-8, 1e-6, 1e-3] {
            let degree = plan.trusted_degree(error).unwrap().unwrap();
            let found = round_trip_error(&plan, degree);
            assert!(found <= error, "{error:e} at {degree}: {found:e}, {plan:?}");
        }
    }
}

#[test]
fn a_reduced_grid_warns_only_beyond_its_degree() {
    let o48 = Grid::octahedral(48).unwrap();
    assert!(!plan(&o48, 47).description().contains("warning"));
    let o1280 =
        Plan::<f64>::new(&Grid::octahedral(1280).unwrap(), 1279, &Options::new().expected_transforms(1));
    assert_eq!(o1280.unwrap().trusted_degree(1e-6).unwrap(), Some(1279));

    let t159 = plan(&o48, 159);
    let degree = t159.trusted_degree(1e-6).unwrap().unwrap();
    assert!(t159.description().ends_with(&format!("only up to degree {degree}")), "{t159:?}");
    // The manual's figures.
    let spurious = max_abs(&apply(&t159, Analysis, &vec![1.0; o48.points()])[1..]);
    let losses = [47, 63, 95].map(|lmax| round_trip_error(&plan(&o48, lmax), lmax));
    println!("trusted to {degree}; a spurious {spurious:.2}; round trips {losses:?}");
    assert!((0.05..0.2).contains(&spurious) && losses[0] < 1e-10 && (0.15..0.3).contains(&losses[2]));

    assert_eq!(plan(&Grid::gauss(8, 16).unwrap(), 8).trusted_degree(0.5).unwrap(), None);
    for error in [0.0, 1.0, f64::NAN] {
        assert_refused(t159.trusted_degree(error), InvalidArgument, &["error"]);
    }
}

#[test]
fn a_sector_is_trusted_as_far_as_the_whole_grid() {
    let sector = Plan::<f64>::new(
        &Grid::gauss(40, 9).unwrap(),
        39,
        &Options::new().order_step(3).plain_quadrature(true),
    );
    // Nine points carry the orders 0, 3, ..., 12.
    let sector = sector.unwrap();
    assert_eq!(sector.trusted_degree(1e-9).unwrap(), Some(14));
    assert!(round_trip_error(&sector, 14) < 1e-14 && round_trip_error(&sector, 15) > 1e-2);
}

#[test]
fn weights_that_sum_to_two_get_a_warning_with_the_conversion() {
    let gauss = Grid::gauss(48, 96).unwrap();
    let right = gauss.weights().unwrap();
    let wrong: Vec<f64> = right.iter().map(|weight| weight * 96.0 / TAU).collect();
    let [right, wrong] = [right, wrong].map(|weights| {
        plan(&Grid::rings(&gauss.colatitudes(), &[96; 48], &[0.0; 48], Some(&weights)).unwrap(), 47)
    });
    let mean = |plan: &Plan| apply(plan, Analysis, &[1.0; 48 * 96])[0] / (4.0 * PI).sqrt();
    assert!((mean(&right) - 1.0).abs() < 1e-14 && (mean(&wrong) - 96.0 / TAU).abs() < 1e-13);
    assert_eq!([&right, &wrong].map(|plan| plan.trusted_degree(1e-12).unwrap()), [Some(47), None]);
    assert!(!right.description().contains("warning"));
    let text = wrong.description();
    assert!(text.contains("sum to 15.27887") && text.contains("2 pi w / nlon"), "{text}");
}
