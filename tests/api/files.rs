//! Saving and loading plans.

mod failures;
mod format;
mod fuzz;
mod image;
mod scattered;

use std::fs;
use std::path::{Path, PathBuf};

use bfsht::{
    Equiangular, ErrorKind, Grid, Kernel, Method, Operation, Options, Plan, Real, Result, RingTruncation,
    Strides,
};
use tempfile::TempDir;

use crate::support::plans::{spaced, spaced_latitudes};
use crate::support::spectra::conventions;
use crate::support::{assert_close, assert_refused, random};

const OPERATIONS: [Operation; 4] =
    [Operation::Synthesis, Operation::Analysis, Operation::AdjointSynthesis, Operation::AdjointAnalysis];

/// A path in a new folder, which is removed with the first value.
fn scratch_path() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.plan");
    (folder, path)
}

fn saved_bytes<T: Real>(plan: &Plan<T>) -> Vec<u8> {
    let (_folder, path) = scratch_path();
    plan.save(&path).unwrap();
    fs::read(path).unwrap()
}

fn small_plan<T: Real>(method: Method) -> Plan<T> {
    Plan::new(&Grid::gauss(24, 48).unwrap(), 23, &Options::new().method(method)).unwrap()
}

/// The outcomes of reading a file and of mapping it.
#[allow(unsafe_code)]
fn load_both<T: Real>(path: &Path, options: &Options) -> [Result<Plan<T>>; 2] {
    // SAFETY: no test writes to a file in place while it has a plan from it.
    [Plan::load(path, options), unsafe { Plan::load_mapped(path, options) }]
}

/// An operation on seeded fields: scalars for spin 0, winds for spin 1. The outputs follow one another.
fn transform<T: Real>(plan: &Plan<T>, operation: Operation, spin: usize, seed: u64) -> Result<Vec<f64>> {
    let mut lens = [plan.coefficient_len(1)?, plan.grid_len(1)?];
    if matches!(operation, Operation::Analysis | Operation::AdjointSynthesis) {
        lens.reverse();
    }
    let input: Vec<T> = random(seed, 2 * lens[0]).into_iter().map(T::narrow).collect();
    let mut output = vec![T::narrow(f64::NAN); if spin == 0 { lens[1] } else { 2 * lens[1] }];
    let ((a, b), (c, d)) = (input.split_at(lens[0]), output.split_at_mut(lens[1]));
    match spin {
        0 => plan.apply(operation, 1, a, c)?,
        1 => plan.apply_winds(operation, 2.5, 1, [a, b], [c, d])?,
        _ => plan.apply_spin(operation, spin, 1, [a, b], [c, d])?,
    }
    Ok(output.into_iter().map(T::widen).collect())
}

/// The bits, or the refusal, of each operation on scalars, on winds and at spin 5.
fn results<T: Real>(plan: &Plan<T>, seed: u64) -> Vec<Result<Vec<u64>>> {
    let cases = OPERATIONS.into_iter().flat_map(|operation| [0, 1, 5].map(|spin| (operation, spin)));
    let bits = |values: Vec<f64>| values.into_iter().map(f64::to_bits).collect();
    cases.map(|(operation, spin)| transform(plan, operation, spin, seed).map(bits)).collect()
}

/// Rings in no order: poles, the equator, mirror pairs that can and cannot share a row, and a repeated ring.
fn irregular_grid(band: usize, weighted: bool) -> Grid {
    use std::f64::consts::PI;
    let mut rings = vec![(PI, 1, 0.0), (PI / 2.0, 9, 0.25), (0.0, 3, 0.0), (0.002, 4, 0.0)];
    rings.extend([(PI - 0.7, 8, 0.0), (0.7, 7, 0.0), (0.7, 8, 0.5), (0.7, 8, 0.0), (0.7, 8, 0.0)]);
    for i in 0..band {
        let theta = 0.3 + 0.3 * (i * 37 % band) as f64 / band as f64;
        let sides = [theta, PI - theta, theta, PI - theta];
        rings.extend(
            sides[i % 3..][..1 + i % 3 / 2].iter().map(|&theta| (theta, 5 + i % 7, 0.1 * (i % 4) as f64)),
        );
    }
    let (theta, len, first): (Vec<f64>, Vec<usize>, Vec<f64>) = rings.into_iter().collect();
    let weights: Vec<f64> = (0..theta.len()).map(|i| 0.01 + 0.001 * (i % 5) as f64).collect();
    Grid::rings(&theta, &len, &first, weighted.then_some(&weights)).unwrap()
}

/// Every kind of grid. At degree 35 some need resampling, and some allow no analysis.
fn grids() -> Vec<Grid> {
    let equiangular = |kind, nlat| Grid::equiangular(kind, nlat, 72).unwrap();
    let uneven: Vec<f64> = spaced_latitudes(73, [0.0; 2]).iter().map(|x| x.clamp(-89.0, 89.0)).collect();
    let westward: Vec<f64> = (0..=72).map(|j| -5.0 * f64::from(j)).collect();
    vec![
        irregular_grid(30, true),
        Grid::gauss(37, 75).unwrap(),
        Grid::octahedral(36).unwrap(),
        Grid::healpix(5).unwrap(),
        equiangular(Equiangular::Poles, 37),
        equiangular(Equiangular::Midpoints, 38),
        equiangular(Equiangular::DriscollHealy, 72),
        irregular_grid(0, false),
        Grid::gauss(1, 1).unwrap(),
        Grid::reduced_gauss(&[3, 9, 20, 7]).unwrap(),
        Grid::healpix_nested(4).unwrap(),
        spaced(37, [1.0, 0.0], 72),
        spaced(37, [0.3, 0.6], 72),
        Grid::from_coordinates(&uneven, &westward).unwrap(),
        Grid::from_coordinates(&[10.0, 20.0], &[5.0, 12.0, 19.0]).unwrap(),
        Grid::from_coordinates(&[10.0, 20.0], &[5.0, 5.0 - 2f64.sqrt()]).unwrap(),
        Grid::from_coordinates(&[10.0, 20.0], &[5.0, 5.01, 5.02]).unwrap(),
    ]
}

fn assert_survives<T: Real>(grid: &Grid, lmax: usize, options: &Options) {
    let (_folder, path) = scratch_path();
    let plan = Plan::<T>::new(grid, lmax, options).unwrap();
    plan.save(&path).unwrap();
    let expected = results(&plan, 1);
    assert!(expected[0].as_ref().unwrap().iter().all(|&bits| f64::from_bits(bits).is_finite()));
    for loaded in load_both::<T>(&path, &Options::new()) {
        let loaded = loaded.unwrap_or_else(|error| panic!("{error} for {plan:?}"));
        assert_eq!((loaded.grid(), loaded.spectrum()), (grid, plan.spectrum()));
        assert_eq!(loaded.description(), plan.description());
        assert!(results(&loaded, 1) == expected, "the results differ for {plan:?}");
    }
}

#[test]
fn every_grid_method_and_convention_gives_the_same_bits() {
    let (mut rng, conventions) = (fastrand::Rng::with_seed(6), conventions());
    let mut conventions = conventions.iter().cycle();
    for grid in grids() {
        for method in [Method::Auto, Method::Butterfly, Method::Dense, Method::Recurrence] {
            let turn = if rng.bool() { 0.0 } else { 7.0 * rng.f64() };
            let grid = grid.with_first_longitude(turn).unwrap().with_south_first(rng.bool());
            let truncation = if rng.bool() { RingTruncation::Ifs } else { RingTruncation::None };
            let options = conventions.next().unwrap().clone().method(method).ring_truncation(truncation);
            let options = options.mmax(if rng.bool() { 35 } else { rng.usize(..35) });
            let options = options.plain_quadrature(method == Method::Dense);
            assert_survives::<f64>(&grid, 35, &options);
            assert_survives::<f32>(&grid, 35, &options);
        }
    }
}

#[test]
fn the_lowest_degrees_and_empty_tables_give_the_same_bits() {
    let polar = Grid::rings(&[0.0, 0.001], &[1, 4], &[0.0; 2], None).unwrap();
    for method in [Method::Butterfly, Method::Dense, Method::Recurrence] {
        for lmax in [0, 1, 2, 16, 17, 70] {
            assert_survives::<f64>(&polar, lmax, &Options::new().method(method));
            assert_survives::<f32>(&Grid::gauss(3, 5).unwrap(), lmax, &Options::new().method(method));
        }
    }
}

#[test]
fn deep_butterflies_give_the_same_bits() {
    let (grid, options) = (Grid::gauss(640, 160).unwrap(), Options::new().method(Method::Butterfly).mmax(70));
    assert_survives::<f64>(&grid, 639, &options);
    assert_survives::<f32>(&grid, 639, &options.tolerance(1e-3));
}

#[test]
fn threads_read_a_large_file_in_shares() {
    let (_folder, path) = scratch_path();
    let options = Options::new().method(Method::Dense).mmax(7);
    let plan = Plan::<f64>::new(&Grid::gauss(2300, 16).unwrap(), 2299, &options).unwrap();
    plan.save(&path).unwrap();
    assert!(fs::metadata(&path).unwrap().len() > 9 << 20);
    let loaded = Plan::<f64>::load(&path, &Options::new().threads(3)).unwrap();
    assert_eq!(loaded.threads(), 3);
    assert!(results(&loaded, 2) == results(&plan, 2));
}

#[test]
fn a_file_from_one_kernel_loads_with_any_other() {
    let ((_folder, path), grid) = (scratch_path(), irregular_grid(90, true));
    let kernels = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas];
    let build =
        |kernel| Plan::<f64>::new(&grid, 80, &Options::new().method(Method::Butterfly).kernel(kernel));
    for plan in kernels.into_iter().filter_map(|kernel| build(kernel).ok()) {
        plan.save(&path).unwrap();
        for kernel in kernels {
            let loaded = Plan::<f64>::load(&path, &Options::new().kernel(kernel));
            if build(kernel).is_err() {
                assert_refused(loaded, ErrorKind::Unsupported, &["kernel"]);
                continue;
            }
            let loaded = loaded.unwrap();
            assert_eq!(loaded.kernel(), kernel);
            for operation in OPERATIONS {
                let [actual, expected] =
                    [&loaded, &plan].map(|plan| transform(plan, operation, 0, 3).unwrap());
                assert_close(&actual, &expected, if kernel == plan.kernel() { 0.0 } else { 1e-14 }, kernel);
            }
        }
    }
}

#[test]
fn other_options_and_strides_play_no_part() {
    let ((_folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Dense));
    plan.with_strides(Strides::new().ring_distance(50)).unwrap().save(&path).unwrap();
    let options = conventions().pop().unwrap().method(Method::Recurrence).mmax(99).tolerance(7.0);
    assert!(results(&Plan::<f64>::load(&path, &options).unwrap(), 4) == results(&plan, 4));
    assert_refused(Plan::<f64>::load(&path, &options.threads(usize::MAX)), ErrorKind::TooLarge, &["threads"]);
}

#[test]
fn the_memory_limit_is_that_of_the_plans_bytes() {
    for method in [Method::Butterfly, Method::Auto] {
        let ((_folder, path), plan) = (scratch_path(), small_plan::<f64>(method));
        plan.save(&path).unwrap();
        let load = |limit| load_both::<f64>(&path, &Options::new().memory_limit(limit));
        assert!(load(plan.bytes()).iter().all(Result::is_ok));
        for outcome in [1, plan.bytes() - 1].into_iter().flat_map(load) {
            assert_refused(outcome, ErrorKind::MemoryLimit, &[&format!("needs {} bytes", plan.bytes())]);
        }
    }
}

#[test]
fn a_mapped_plan_outlives_its_file_and_saves_the_same_bytes() {
    let ((folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Butterfly));
    plan.save(&path).unwrap();
    let [_, mapped] = load_both::<f64>(&path, &Options::new()).map(Result::unwrap);
    if let Ok(maps) = fs::read_to_string("/proc/self/maps") {
        let name = path.canonicalize().unwrap();
        assert!(maps.lines().any(|line| line.contains(" r--s ") && line.ends_with(name.to_str().unwrap())));
    }
    mapped.save(&path).unwrap();
    assert!(fs::read(&path).unwrap() == saved_bytes(&plan));
    small_plan::<f32>(Method::Recurrence).save(&path).unwrap();
    drop(folder);
    assert!(results(&mapped, 5) == results(&plan, 5));
}
