//! The kernels as a share of the measured multiply-add peak, the time by stage, and BLAS against the kernels.
//!
//! `make bench-kernels ARGS='511 1023'` chooses the degrees.

use std::hint::black_box;
use std::time::Instant;

use bfsht::timers::{Clock, take};
use bfsht::{Butterfly, Grid, Kernel, Method, Operation, Options, Plan, Real, Result};

/// Each case runs for at least this long, and at least this often.
const SECONDS: f64 = 2.5;
const ROUNDS: usize = 5;

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn random(len: usize) -> Vec<f64> {
    let mut generator = fastrand::Rng::with_seed(1);
    (0..len).map(|_| generator.f64() - 0.5).collect()
}

/// A function that times `$chains` independent chains of multiply-adds, on vectors of `$lanes` doubles.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! chains {
    ($name:ident, $features:literal, $splat:ident, |$sum:ident, $factor:ident| $step:expr, $lanes:literal, $chains:literal) => {
        #[target_feature(enable = $features)]
        fn $name() -> f64 {
            const STEPS: usize = 100_000;
            let ($factor, mut sums) = black_box(($splat(0.5), [$splat(0.25); $chains]));
            let start = Instant::now();
            for _ in 0..STEPS {
                for chain in &mut sums {
                    let $sum = *chain;
                    *chain = $step;
                }
            }
            black_box(sums);
            (STEPS * $chains * $lanes) as f64 / start.elapsed().as_secs_f64()
        }
    };
}

/// Double-precision multiply-adds a second in a loop of nothing else. The best of a few short runs counts, so
/// that an interruption cannot flatter a share. For BLAS it is that of the widest vectors there are.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
fn peak(kernel: Kernel) -> f64 {
    use std::arch::x86_64::{_mm256_fmadd_pd, _mm256_set1_pd, _mm512_fmadd_pd, _mm512_set1_pd};

    chains!(wide, "avx512f", _mm512_set1_pd, |sum, factor| _mm512_fmadd_pd(sum, factor, factor), 8, 12);
    chains!(narrow, "avx2,fma", _mm256_set1_pd, |sum, factor| _mm256_fmadd_pd(sum, factor, factor), 4, 12);
    let once = |_| match (
        kernel != Kernel::Avx2 && is_x86_feature_detected!("avx512f"),
        is_x86_feature_detected!("fma"),
    ) {
        // SAFETY: the processor has these instructions.
        (true, _) => unsafe { wide() },
        // SAFETY: as above.
        (_, true) => unsafe { narrow() },
        _ => f64::NAN,
    };
    (0..3).map(once).fold(f64::NAN, f64::max)
}

/// The same for NEON, whose four pipes need more sums in flight.
#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
fn peak(_: Kernel) -> f64 {
    use std::arch::aarch64::{vdupq_n_f64, vfmaq_f64};

    chains!(neon, "neon", vdupq_n_f64, |sum, factor| vfmaq_f64(sum, factor, factor), 2, 24);
    // SAFETY: every AArch64 processor has these instructions.
    (0..3).map(|_| unsafe { neon() }).fold(f64::NAN, f64::max)
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn peak(_: Kernel) -> f64 {
    f64::NAN
}

/// The kernels that this processor has, fastest first.
fn available() -> Vec<Kernel> {
    let plan = |kernel| Plan::<f64>::new(&Grid::gauss(1, 1)?, 0, &Options::new().kernel(kernel));
    [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas]
        .into_iter()
        .filter(|&kernel| plan(kernel).is_ok())
        .collect()
}

/// Prints a row for each direction.
fn stages<T: Real>(lmax: usize, kernel: Kernel, narrow: fn(f64) -> T) -> Result<()> {
    let grid = Grid::gauss(lmax + 1, 2 * lmax + 2)?;
    let plan = Plan::<T>::new(&grid, lmax, &Options::new().kernel(kernel).method(Method::Butterfly))?;
    let mut arrays = [plan.coefficient_len(1)?, grid.points()]
        .map(|len| random(len).into_iter().map(narrow).collect::<Vec<T>>());
    let (mut samples, start) = ([Vec::new(), Vec::new()], Instant::now());
    while samples[0].len() < ROUNDS || start.elapsed().as_secs_f64() < SECONDS {
        for (operation, samples) in [Operation::Synthesis, Operation::Analysis].into_iter().zip(&mut samples)
        {
            let [input, output] = &mut arrays;
            let total =
                seconds(|| plan.apply(operation, 1, input, output).expect("the lengths are the plan's"));
            let [(tables, multiply_adds), (lowering, _), (fft, _)] =
                [Clock::Tables, Clock::Lowering, Clock::Fft].map(take);
            let (rate, peak) = (multiply_adds as f64 / tables, peak(kernel) * 8.0 / size_of::<T>() as f64);
            samples.push([total, tables / total, lowering / total, fft / total, rate, peak, rate / peak]);
            arrays.swap(0, 1);
        }
    }
    for (direction, samples) in ["synthesis", "analysis"].into_iter().zip(&samples) {
        let [total, tables, lowering, fft, rate, peak, share] =
            std::array::from_fn(|i| median(samples.iter().map(|sample| sample[i])));
        let percents = [tables, lowering, fft, 1.0 - tables - lowering - fft]
            .map(|part| format!("{:.0}%", 100.0 * part));
        println!(
            "| {lmax} | {:?} | f{} | {direction} | {:.1} ms | {} | {:.1} of {:.1} | {:.0}% |",
            plan.kernel(),
            8 * size_of::<T>(),
            1e3 * total,
            percents.join(" | "),
            rate / 1e9,
            peak / 1e9,
            100.0 * share,
        );
    }
    Ok(())
}

/// Products of one shape through each kernel, in turns: a matrix that is a single block, times 32 vectors.
fn shape(rows: usize, cols: usize, kernels: &[Kernel]) -> Result<()> {
    const VECTORS: usize = 32;
    let entries = random(rows * cols);
    let build = |&kernel: &Kernel| {
        let options = Options::new().kernel(kernel).method(Method::Dense);
        Butterfly::from_columns(rows, cols, &options, |first, _, out| {
            out.copy_from_slice(&entries[first * rows..][..out.len()]);
            Ok(())
        })
    };
    let (input, mut output) = (random(VECTORS * cols), vec![0.0; VECTORS * rows]);
    let matrices = kernels.iter().map(build).collect::<Result<Vec<_>>>()?;
    let mut rates = vec![Vec::new(); kernels.len()];
    for _ in 0..200 {
        for (matrix, rates) in matrices.iter().zip(&mut rates) {
            matrix.apply(VECTORS, &input, &mut output)?;
            let (seconds, multiply_adds) = take(Clock::Tables);
            rates.push(multiply_adds as f64 / seconds);
        }
    }
    let cells: String =
        rates.into_iter().map(|rates| format!(" {:.1} |", median(rates.into_iter()) / 1e9)).collect();
    println!("| {rows} x {cols} |{cells}");
    Ok(())
}

fn main() -> Result<()> {
    let mut degrees: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    if degrees.is_empty() {
        degrees = vec![511, 1023, 2047, 4095];
    }
    println!(
        "| Degree | Kernel | Type | Direction | Time | Tables | Lowering | FFTs | Rest | Tables, G multiply-adds/s | Share of peak |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|---|");
    for &lmax in &degrees {
        stages(lmax, Kernel::Auto, |value| value)?;
    }
    let kernels = available();
    if degrees.contains(&2047) {
        stages(2047, Kernel::Auto, |value| value as f32)?;
        for &kernel in &kernels[1..] {
            stages(2047, kernel, |value| value)?;
        }
    }
    let heads: String = kernels.iter().map(|kernel| format!(" {kernel:?}, G/s |")).collect();
    println!("\n| Block, times 32 vectors |{heads}\n|---|{}", "---|".repeat(kernels.len()));
    for (rows, cols) in [(24, 24), (48, 48), (54, 120), (54, 1000), (54, 8000)] {
        shape(rows, cols, &kernels)?;
    }
    Ok(())
}
