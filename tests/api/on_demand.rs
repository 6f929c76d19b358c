//! Plans whose FFTs make their tables on demand: for few transforms, or under a memory limit.

use std::f64::consts::PI;

use bfsht::Operation::{AdjointSynthesis, Synthesis};
use bfsht::{ErrorKind, Grid, Method, Options, Plan, Real};

use crate::support::direct::Direct;
use crate::support::plans::{apply, random_input};
use crate::support::quantities::{all_transforms, random_inputs, transform, widened};
use crate::support::spectra::random_coefficients;
use crate::support::{assert_close, assert_refused, random};

/// Rings for every kind of FFT. Some have no mirror image, and some share their length or their first longitude.
fn varied_rings() -> Grid {
    let lengths = [7, 96, 100, 100, 128, 199, 200, 201, 201, 243, 268, 100, 302, 404, 480];
    let north: Vec<f64> = (0..lengths.len()).map(|i| 0.1 + 0.1 * i as f64).collect();
    let colatitudes: Vec<f64> = north.iter().copied().chain(north.iter().map(|theta| PI - theta)).collect();
    let longitudes: Vec<f64> = (0..lengths.len()).map(|i| (i / 2 % 3) as f64).collect();
    let count = colatitudes.len() - 3;
    let weights = vec![1e-3; count];
    Grid::rings(
        &colatitudes[..count],
        &lengths.repeat(2)[..count],
        &longitudes.repeat(2)[..count],
        Some(&weights),
    )
    .unwrap()
}

fn recurrence() -> Options {
    Options::new().method(Method::Recurrence)
}

#[test]
fn rings_of_every_length_match_the_direct_sums() {
    for (grid, lmax) in [(varied_rings(), 3), (varied_rings(), 70), (Grid::healpix(32).unwrap(), 20)] {
        let plan = Plan::new(&grid, lmax, &recurrence().expected_transforms(1)).unwrap();
        let (direct, spectrum) = (Direct::new(&grid), plan.spectrum());
        let (coefficients, values) = (random_coefficients(&spectrum, 1, 1), random(2, grid.points()));
        assert_close(
            &apply(&plan, Synthesis, &coefficients),
            &direct.synthesis(&spectrum, &coefficients),
            1e-14,
            lmax,
        );
        let expected = direct.adjoint_synthesis(&spectrum, &values);
        assert_close(&apply(&plan, AdjointSynthesis, &values), &expected, 1e-14, lmax);
    }
}

fn check_against_stored_tables<T: Real>(limit: f64) {
    let stored = Plan::<T>::new(&varied_rings(), 40, &recurrence()).unwrap();
    let plan = Plan::<T>::new(&varied_rings(), 40, &recurrence().memory_limit(stored.bytes() - 1)).unwrap();
    for (quantity, op) in all_transforms() {
        let inputs = random_inputs(&plan, quantity, op, 3);
        let [result, expected] =
            [&plan, &stored].map(|plan| widened(&transform(plan, quantity, op, 3, &inputs).concat()));
        assert_close(&result, &expected, limit, (quantity, op));
    }
}

#[test]
fn every_transform_agrees_with_stored_tables_in_both_precisions() {
    check_against_stored_tables::<f64>(5e-15);
    check_against_stored_tables::<f32>(1e-6);
}

#[test]
fn large_reduced_grids_need_little_memory() {
    let uneven: Vec<usize> = (0..2000).map(|ring: usize| 17 + 3 * ring.min(1999 - ring)).collect();
    for (grid, lmax, limit) in [
        (Grid::octahedral(1280).unwrap(), 1279, 3_000_000),
        (Grid::healpix(8192).unwrap(), 8, 20_000_000),
        (Grid::reduced_gauss(&uneven).unwrap(), 999, 6_000_000),
    ] {
        assert!(Plan::<f64>::estimate_bytes(&grid, lmax, &recurrence()).unwrap() > 10 * limit);
        for options in [Options::new().memory_limit(limit), recurrence().expected_transforms(1)] {
            let estimate = Plan::<f64>::estimate_bytes(&grid, lmax, &options).unwrap();
            assert!(estimate <= limit, "{estimate} at degree {lmax}");
        }
        let options = recurrence().memory_limit(limit);
        assert!(Plan::<f64>::new(&grid, lmax, &options).unwrap().bytes() <= limit);
        assert_refused(
            Plan::<f64>::new(&grid, lmax, &options.memory_limit(limit / 10)),
            ErrorKind::MemoryLimit,
            &[],
        );
    }
}

#[test]
fn a_file_keeps_the_bits_and_loads_under_a_lower_limit() {
    let (folder, grid) = (tempfile::tempdir().unwrap(), Grid::octahedral(60).unwrap());
    let [stored, on_demand] = [recurrence(), recurrence().expected_transforms(1)]
        .map(|options| Plan::new(&grid, 30, &options).unwrap());
    let (path, input) = (folder.path().join("saved.plan"), random_input(&stored, Synthesis, 1, 1));
    for (saved, limit, expected) in [
        (&on_demand, usize::MAX, &on_demand),
        (&stored, stored.bytes(), &stored),
        (&stored, stored.bytes() - 1, &on_demand),
    ] {
        saved.save(&path).unwrap();
        let loaded = Plan::load(&path, &Options::new().memory_limit(limit)).unwrap();
        assert_eq!(loaded.bytes(), expected.bytes());
        assert!(apply(&loaded, Synthesis, &input) == apply(expected, Synthesis, &input));
    }
}
