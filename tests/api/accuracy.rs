//! The error at degrees where the tables are compressed: tolerances, methods, kernels and precisions.

use bfsht::Operation::{Analysis, Synthesis};
use bfsht::{Equiangular, ErrorKind, Grid, Kernel, Method, Operation, Options, Plan};

use crate::spin_cases::{Kind, scaled};
use crate::support::direct::Direct;
use crate::support::plans::{METHODS, OPERATIONS, all_grids, apply, lengths, random_input};
use crate::support::spectra::{LAYOUTS, four_pi, random_coefficients};
use crate::support::{assert_close, garbage, max_abs, max_error, narrow, random, widen};

/// An operation, its input and the output expected.
type Case = (Operation, Vec<f64>, Vec<f64>);

/// A Gauss grid, with an input and its direct sum for synthesis and for analysis.
fn gauss_case(lmax: usize) -> (Grid, [Case; 2]) {
    let grid = Grid::gauss(lmax + 1, 2 * lmax + 2).unwrap();
    let spectrum = bfsht::Spectrum::new(lmax, &Options::new()).unwrap();
    let coefficients = random_coefficients(&spectrum, 1, 1);
    let values = Direct::gauss(&grid).synthesis(&spectrum, &coefficients);
    (grid, [(Synthesis, coefficients.clone(), values.clone()), (Analysis, values, coefficients)])
}

fn apply_single(plan: &Plan<f32>, op: Operation, nfields: usize, input: &[f64]) -> Vec<f64> {
    let mut output = narrow(&garbage(lengths(plan, op, nfields).1));
    plan.apply(op, nfields, &narrow(input), &mut output).unwrap();
    widen(&output)
}

#[test]
fn the_error_is_within_five_times_the_tolerance() {
    let (grid, cases) = gauss_case(383);
    let mut bytes = Vec::new();
    for tolerance in (3..=14).map(|digits| 0.1f64.powi(digits)) {
        let plan =
            Plan::new(&grid, 383, &Options::new().method(Method::Butterfly).tolerance(tolerance)).unwrap();
        for (op, input, expected) in &cases {
            assert_close(&apply(&plan, *op, input), expected, 5.0 * tolerance, (op, tolerance));
        }
        bytes.push(plan.bytes());
    }
    assert!(bytes[0] < bytes[11], "a looser tolerance should make smaller tables: {bytes:?}");
}

#[test]
fn the_tolerance_holds_on_every_grid_and_operation() {
    let lmax = 140;
    for (name, grid) in all_grids(lmax) {
        let exact = Plan::new(&grid, lmax, &Options::new().method(Method::Dense)).unwrap();
        for tolerance in [1e-3, 1e-8] {
            let plan = Plan::new(&grid, lmax, &Options::new().method(Method::Butterfly).tolerance(tolerance))
                .unwrap();
            for op in OPERATIONS {
                let input = random_input(&plan, op, 2, 1);
                let case = (name, op, tolerance);
                assert_close(&apply(&plan, op, &input), &apply(&exact, op, &input), 5.0 * tolerance, case);
            }
        }
    }
}

/// Vorticity is a derivative of the wind, so the tolerance holds for it only when divided by √(l(l+1)).
#[test]
fn the_tolerance_holds_for_the_energy_of_winds_with_a_red_spectrum() {
    let (lmax, grid) = (140, Grid::gauss(141, 282).unwrap());
    let exact = Plan::new(&grid, lmax, &Options::new().method(Method::Dense)).unwrap();
    let spectrum = exact.spectrum();
    let red = |l: usize, _| if l == 0 { 0.0 } else { (l as f64).powi(-2) };
    let input = [1, 2].map(|seed| scaled(&spectrum, &random_coefficients(&spectrum, seed, 1), red));
    let winds = Kind::Winds(1.0).run(&exact, Synthesis, 1, &input);
    let weight = |l: usize, _| ((l * (l + 1)).max(1) as f64).sqrt().recip();
    let weighted = |pair: &[Vec<f64>; 2]| scaled(&spectrum, &pair.concat(), weight);
    for tolerance in [1e-3, 1e-6, 1e-10, 1e-14] {
        let options = Options::new().method(Method::Butterfly).tolerance(tolerance);
        let plan = Plan::new(&grid, lmax, &options).unwrap();
        let there = Kind::Winds(1.0).run(&plan, Synthesis, 1, &input);
        assert_close(&there.concat(), &winds.concat(), 5.0 * tolerance, tolerance);
        let back = Kind::Winds(1.0).run(&plan, Analysis, 1, &winds);
        assert_close(&weighted(&back), &weighted(&input), 5.0 * tolerance, tolerance);
    }
}

#[test]
fn every_method_and_kernel_matches_the_direct_sum_in_both_precisions() {
    // The rings fill their last tile, or leave various parts of it empty.
    [57, 63, 86, 127, 200].into_iter().for_each(check_methods_and_kernels);
}

fn check_methods_and_kernels(lmax: usize) {
    let (grid, cases) = gauss_case(lmax);
    for kernel in [Kernel::Auto, Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas] {
        for method in METHODS {
            let options = Options::new().kernel(kernel).method(method);
            let double = match Plan::new(&grid, lmax, &options) {
                Err(error) if error.kind() == ErrorKind::Unsupported && !has(kernel) => continue,
                plan => plan.unwrap(),
            };
            assert!(double.kernel() != Kernel::Auto && [Kernel::Auto, double.kernel()].contains(&kernel));
            let single = Plan::new(&grid, lmax, &options).unwrap();
            for (op, input, expected) in &cases {
                assert_close(&apply(&double, *op, input), expected, 5e-14, (lmax, op, kernel, method));
                assert_close(
                    &apply_single(&single, *op, 1, input),
                    expected,
                    5e-6,
                    (lmax, op, kernel, method, "f32"),
                );
            }
        }
    }
}

/// Whether this processor can run a kernel.
fn has(kernel: Kernel) -> bool {
    match kernel {
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx512 => is_x86_feature_detected!("avx512vl") && is_x86_feature_detected!("avx512dq"),
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
        Kernel::Neon => cfg!(target_arch = "aarch64"),
        _ => matches!(kernel, Kernel::Auto | Kernel::Blas),
    }
}

#[test]
fn single_precision_follows_double_on_every_grid() {
    for ((name, grid), layout) in all_grids(30).into_iter().zip(LAYOUTS.into_iter().cycle()) {
        let options = Options::new().layout(layout);
        let (single, double) =
            (Plan::new(&grid, 30, &options).unwrap(), Plan::new(&grid, 30, &options).unwrap());
        for op in OPERATIONS {
            let input = random_input(&double, op, 3, 3);
            assert_close(
                &apply_single(&single, op, 3, &input),
                &apply(&double, op, &input),
                5e-6,
                (name, op),
            );
        }
    }
}

#[test]
fn degree_1023_matches_the_direct_sum_and_comes_back() {
    let grid = Grid::gauss(1024, 2048).unwrap();
    let plan = Plan::new(&grid, 1023, &Options::new().method(Method::Butterfly)).unwrap();
    let coefficients = random_coefficients(&plan.spectrum(), 4, 1);
    let values = apply(&plan, Synthesis, &coefficients);
    assert_close(&apply(&plan, Analysis, &values), &coefficients, 5e-14, "round trip");

    let rings: Vec<usize> = (0..1024).step_by(93).collect();
    let expected = Direct::gauss(&grid).select(&rings).synthesis(&plan.spectrum(), &coefficients);
    let sampled: Vec<f64> = rings.iter().flat_map(|i| &values[2048 * i..][..2048]).copied().collect();
    assert_close(&sampled, &expected, 5e-14, "every 93rd ring, from pole to pole");
}

#[test]
fn very_large_and_very_small_fields_keep_their_accuracy() {
    let grid = Grid::equiangular(Equiangular::Poles, 92, 181).unwrap();
    for method in METHODS {
        let plan = Plan::new(&grid, 90, &Options::new().method(method)).unwrap();
        for op in OPERATIONS {
            let input = random_input(&plan, op, 5, 1);
            let expected = apply(&plan, op, &input);
            for scale in [1e-250, 1e250] {
                let output = apply(&plan, op, &input.iter().map(|x| x * scale).collect::<Vec<_>>());
                let output: Vec<f64> = output.iter().map(|x| x / scale).collect();
                assert_close(&output, &expected, 1e-14, (method, op, scale));
            }
        }
    }
}

#[test]
fn the_mean_of_a_field_is_not_compressed() {
    let options = four_pi().method(Method::Butterfly).tolerance(1e-6);
    let plan = Plan::new(&Grid::gauss(512, 8).unwrap(), 511, &options.mmax(3)).unwrap();
    let mut coefficients = vec![0.0; plan.coefficient_len(1).unwrap()];
    coefficients[0] = 300.0;
    assert!(max_error(&apply(&plan, Synthesis, &coefficients), &[300.0; 512 * 8]) < 3e-13);
}

/// Tall blocks of a table are decomposed from sums of their rows, unless the rings are unevenly spread.
#[test]
fn tables_of_many_rings_keep_the_tolerance_on_each() {
    let (count, lmax) = (900, 100);
    let even = (0..count).map(|i| (f64::from(i) + 0.5) * 1.57 / f64::from(count));
    // Most rings lie in one thin band.
    let lone = (0..count)
        .map(|i| if i % 30 == 0 { 0.01 + f64::from(i) * 1.7e-3 } else { 0.8 + f64::from(i) * 1e-9 });
    for colatitudes in [even.collect::<Vec<_>>(), lone.collect()] {
        let grid =
            Grid::rings(&colatitudes, &vec![1; colatitudes.len()], &random(1, colatitudes.len()), None)
                .unwrap();
        let spectrum = bfsht::Spectrum::new(lmax, &Options::new()).unwrap();
        let coefficients = random_coefficients(&spectrum, 2, 1);
        let expected = Direct::new(&grid).synthesis(&spectrum, &coefficients);
        for tolerance in [1e-5, 1e-9, 1e-14] {
            let plan = Plan::new(&grid, lmax, &Options::new().method(Method::Butterfly).tolerance(tolerance))
                .unwrap();
            let error = max_error(&apply(&plan, Synthesis, &coefficients), &expected) / max_abs(&expected);
            assert!(error < 2.0 * tolerance, "{error:e} at {tolerance:e}");
        }
    }
}
