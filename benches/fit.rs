//! Fits the numbers of the cost model to this machine, and prints them beside those in `src/recipe/model.rs`.
//!
//! It builds plans with every method and several sizes of block, and measures their bytes, the time to build them and
//! the time of each stage. Gauss-Newton steps then minimise the squared logarithms of expected over measured, with a
//! weak pull towards the present numbers, so that one that the plans do not determine stays where it is.
//!
//! `make bench-fit ARGS='avx2 63 255'` chooses the kernel and the degrees.

use std::time::Instant;

use bfsht::fitting::{CostModel, Costs, Trial};
use bfsht::timers::{Clock, take};
use bfsht::{Grid, Kernel, Method, Operation, Options, Plan, Real, Result};
use ndarray::{Array1, Array2};
use ndarray_linalg::Solve;

/// Each plan is timed for at least this long, and the fastest round counts.
const SECONDS: f64 = 0.15;
/// Changing a number by the factor e costs as much as this squared residual.
const PULL: f64 = 0.02;
/// The path for small degrees is timed on a batch of this many fields, since it is chosen for batches.
const BATCH: usize = 8;
const STEPS: usize = 12;
/// Plans with more bytes of tables than this are left out.
const LARGEST: f64 = 1.5e9;

/// One plan: what was measured, and what a model expects.
struct Sample<'a> {
    measured: Costs,
    expected: Box<dyn FnMut(CostModel) -> Costs + 'a>,
}

/// The seconds of the Legendre and the Fourier stage for each field, as the mean of synthesis and analysis.
fn stage_seconds<T: Real>(plan: &Plan<T>, nfields: usize) -> Result<[f64; 2]> {
    let (mut coefficients, mut values) =
        (vec![T::one(); plan.coefficient_len(nfields)?], vec![T::one(); plan.grid_len(nfields)?]);
    let (start, mut rounds, mut least) = (Instant::now(), 0, [f64::INFINITY; 2]);
    while rounds < 3 || start.elapsed().as_secs_f64() < SECONDS {
        plan.apply(Operation::Synthesis, nfields, &coefficients, &mut values)?;
        plan.apply(Operation::Analysis, nfields, &values, &mut coefficients)?;
        for (least, stage) in least.iter_mut().zip([Clock::Legendre, Clock::Fourier]) {
            *least = least.min(take(stage).0 / (2 * nfields) as f64);
        }
        rounds += 1;
    }
    Ok(least)
}

fn sample<'a, T: Real>(
    grid: &'a Grid,
    lmax: usize,
    options: &Options,
    size: usize,
) -> Result<Option<Sample<'a>>> {
    let mut trial = Trial::<T>::new(grid, lmax, options, size)?;
    if size > lmax + 1 || trial.expected(trial.model()).bytes > LARGEST {
        return Ok(None);
    }
    measure(trial, 1).map(Some)
}

fn lanes_sample<'a, T: Real>(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Option<Sample<'a>>> {
    Trial::<T>::of_lanes(grid, lmax, options)?.map(|trial| measure(trial, BATCH)).transpose()
}

fn measure<T: Real>(mut trial: Trial<T>, nfields: usize) -> Result<Sample> {
    let start = Instant::now();
    let (plan, bytes) = trial.build()?;
    let build_seconds = start.elapsed().as_secs_f64();
    let [legendre_seconds, fourier_seconds] = stage_seconds(&plan, nfields)?;
    let measured = Costs { bytes: bytes as f64, build_seconds, legendre_seconds, fourier_seconds };
    let expected = trial.expected(trial.model());
    println!(
        "| {} | {:.2} | {build_seconds:.3} | {:.4} | {:.4} | {:.4} | {:.4} |",
        plan.description().replace('\n', "; "),
        1e-6 * measured.bytes,
        1e3 * legendre_seconds,
        1e3 * expected.legendre_seconds,
        1e3 * fourier_seconds,
        1e3 * expected.fourier_seconds,
    );
    Ok(Sample { measured, expected: Box::new(move |model| trial.expected(model)) })
}

/// The logarithms of expected over measured. A plan without tables has no bytes, and a short build is mostly FFTs.
fn residuals(samples: &mut [Sample], model: CostModel) -> Array1<f64> {
    let mut residuals = Vec::new();
    for Sample { measured, expected } in samples {
        let expected = expected(model);
        residuals.push((expected.legendre_seconds / measured.legendre_seconds).ln());
        residuals.push((expected.fourier_seconds / measured.fourier_seconds).ln());
        if measured.bytes > 0.0 {
            // Sizes have no noise, and the memory limit depends on them.
            residuals.push(3.0 * (expected.bytes / measured.bytes).ln());
        }
        if measured.bytes > 1e7 {
            residuals.push((expected.build_seconds / measured.build_seconds).ln());
        }
    }
    Array1::from(residuals)
}

/// The model with each number multiplied by the exponential of its entry.
fn scaled(mut model: CostModel, logarithms: &Array1<f64>) -> CostModel {
    model
        .numbers()
        .into_iter()
        .zip(logarithms)
        .for_each(|((_, number), logarithm)| *number *= logarithm.exp());
    model
}

fn fit(samples: &mut [Sample], mut present: CostModel) -> CostModel {
    const DIFFERENCE: f64 = 1e-4;
    let count = present.numbers().len();
    let mut logarithms = Array1::zeros(count);
    for _ in 0..STEPS {
        let here = residuals(samples, scaled(present, &logarithms));
        let mut slopes = Array2::zeros((count, here.len()));
        for (number, mut slope) in slopes.rows_mut().into_iter().enumerate() {
            let mut moved = logarithms.clone();
            moved[number] += DIFFERENCE;
            slope.assign(&((residuals(samples, scaled(present, &moved)) - &here) / DIFFERENCE));
        }
        let normal = slopes.dot(&slopes.t()) + PULL * Array2::eye(count);
        let step =
            normal.solve(&(slopes.dot(&here) + PULL * &logarithms)).expect("the matrix is positive definite");
        logarithms -= &(0.5 * step);
    }
    scaled(present, &logarithms)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let named =
        [("avx512", Kernel::Avx512), ("avx2", Kernel::Avx2), ("neon", Kernel::Neon), ("blas", Kernel::Blas)];
    let kernel = named.into_iter().find(|(name, _)| arguments.iter().any(|argument| argument == name));
    let options = Options::new().kernel(kernel.map_or(Kernel::Auto, |(_, kernel)| kernel)).threads(1);
    let mut degrees: Vec<usize> = arguments.iter().filter_map(|argument| argument.parse().ok()).collect();
    if degrees.is_empty() {
        degrees = vec![63, 127, 255, 319, 383, 511, 1023, 2047];
    }
    let mut grids = Vec::new();
    for &lmax in &degrees {
        grids.push((lmax, Grid::gauss(lmax + 1, 2 * lmax + 2)?, Grid::octahedral(lmax + 1)?));
    }

    println!(
        "| Plan | MB | Build, s | Legendre, ms | Expected | Fourier, ms | Expected |\n|---|---|---|---|---|---|---|"
    );
    let [recurrence, dense, butterfly] =
        [Method::Recurrence, Method::Dense, Method::Butterfly].map(|method| options.clone().method(method));
    let mut samples = Vec::new();
    for (lmax, gauss, octahedral) in &grids {
        samples.extend(sample::<f64>(gauss, *lmax, &recurrence, 16)?);
        samples.extend(sample::<f64>(octahedral, *lmax, &butterfly, 32)?);
        samples.extend(sample::<f64>(gauss, *lmax, &butterfly.clone().tolerance(1e-6), 32)?);
        samples.extend(sample::<f64>(gauss, *lmax, &dense, 32)?);
        samples.extend(lanes_sample::<f64>(gauss, *lmax, &options)?);
        samples.extend(lanes_sample::<f32>(gauss, *lmax, &options)?);
        for size in [8, 16, 32, 64] {
            samples.extend(sample::<f64>(gauss, *lmax, &butterfly, size)?);
            samples.extend(sample::<f32>(gauss, *lmax, &butterfly, 2 * size)?);
        }
    }

    let mut present = Trial::<f64>::new(&grids[0].1, grids[0].0, &options, 8)?.model();
    let mut fitted = fit(&mut samples, present);
    let [before, after] =
        [present, fitted].map(|model| residuals(&mut samples, model).pow2().mean().unwrap_or(0.0).sqrt());
    println!("\nRoot mean square of the residuals: {before:.3} at present, {after:.3} as fitted.");
    println!("\n| Number | Present | Fitted |\n|---|---|---|");
    for ((name, present), (_, fitted)) in present.numbers().into_iter().zip(fitted.numbers()) {
        println!("| {name} | {present:.3e} | {fitted:.3e} |");
    }
    Ok(())
}
