//! The demo itself, apart from `main` so that the tests can run it.

mod arguments;
mod npy;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use bfsht::{Grid, Operation, Options, Plan};

use arguments::Arguments;

/// Any failure, as a message for the user.
pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const DEFAULT_DEGREE: usize = 2047;
/// The first call of a plan allocates its scratch memory, so the fastest of a few is reported.
const REPEATS: usize = 3;
const OVERFLOW: &str = "the coefficients are too large: their sums overflow double precision";

/// Runs the demo with these command-line arguments, and writes its report to `out`.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>, out: &mut impl Write) -> Outcome<()> {
    let Some(arguments) = Arguments::parse(lexopt::Parser::from_args(arguments))? else {
        return Ok(out.write_all(arguments::HELP.as_bytes())?);
    };
    let given = arguments.input.as_deref().map(npy::read_coefficients).transpose()?;
    let lmax = given.as_ref().map_or(arguments.degree.unwrap_or(DEFAULT_DEGREE), |given| given.lmax);
    let nlat = arguments.nlat.unwrap_or(lmax.saturating_add(1));
    let nlon = arguments.nlon.unwrap_or(nlat.saturating_mul(2));
    writeln!(out, "Degree {lmax} on the Gauss grid of {nlat} x {nlon}")?;

    let start = Instant::now();
    let plan: Plan = Plan::new(&Grid::gauss(nlat, nlon)?, lmax, &with_progress_bar(arguments.options))?;
    writeln!(out, "{}\n", plan.description().trim_end())?;
    writeln!(out, "Plan        {:.3?}, {:.1} MB", start.elapsed(), plan.bytes() as f64 / 1e6)?;

    let len = plan.coefficient_len(1)?;
    let mut coefficients = given.map_or_else(|| white_noise(len), |given| given.scalars);
    // A real field has no imaginary part at order 0.
    coefficients.chunks_exact_mut(2).take(lmax + 1).for_each(|pair| pair[1] = 0.0);
    let mut field = zeros(plan.grid_len(1)?)?;
    writeln!(out, "Synthesis   {}", timed(&plan, Operation::Synthesis, &coefficients, &mut field)?)?;

    if !field.iter().all(|value| value.is_finite()) {
        return Err(OVERFLOW.into());
    }

    if nlat > lmax && nlon > 2 * lmax {
        let mut back = zeros(len)?;
        writeln!(out, "Analysis    {}", timed(&plan, Operation::Analysis, &field, &mut back)?)?;
        if !back.iter().all(|value| value.is_finite()) {
            return Err(OVERFLOW.into());
        }
        writeln!(out, "Error       {:.1e} (round trip, relative, 2-norm)", error(&back, &coefficients))?;
    } else {
        writeln!(out, "Analysis    skipped: it needs a grid of at least {} x {}", lmax + 1, 2 * lmax + 1)?;
    }
    if let Some(path) = &arguments.output {
        npy::write_grid(path, [nlat, nlon], &field)?;
        writeln!(out, "Wrote {}: north to south, and east from longitude 0", path.display())?;
    }
    Ok(())
}

/// Draws the bar on standard error: in place on a terminal, and as a growing line in a log.
fn with_progress_bar(options: Options) -> Options {
    const WIDTH: usize = 40;
    let terminal = io::stderr().is_terminal();
    // One more than the cells drawn, so that 0 means that the bar has not begun.
    let drawn = AtomicUsize::new(0);
    options.progress(move |fraction| {
        let cells = (fraction * WIDTH as f64) as usize;
        let before = drawn.fetch_max(cells + 1, Ordering::Relaxed);
        if before <= cells {
            if terminal {
                eprint!("\rPlanning [{:WIDTH$}] {:3.0}%", "#".repeat(cells), 100.0 * fraction);
            } else {
                let label = if before == 0 { "Planning " } else { "" };
                eprint!("{label}{}", "#".repeat(cells + 1 - before.max(1)));
            }
            if cells == WIDTH {
                eprintln!();
            }
        }
        true
    })
}

fn timed(plan: &Plan, operation: Operation, input: &[f64], output: &mut [f64]) -> Outcome<String> {
    let mut fastest = std::time::Duration::MAX;
    for _ in 0..REPEATS {
        let start = Instant::now();
        plan.apply(operation, 1, input, output)?;
        fastest = fastest.min(start.elapsed());
    }
    Ok(format!("{fastest:.3?}"))
}

fn zeros(len: usize) -> Outcome<Vec<f64>> {
    let mut values = Vec::new();
    values.try_reserve_exact(len).map_err(|_| format!("there is no memory for {len} values"))?;
    values.resize(len, 0.0);
    Ok(values)
}

fn white_noise(len: usize) -> Vec<f64> {
    let mut generator = fastrand::Rng::with_seed(1);
    (0..len).map(|_| generator.f64() - 0.5).collect()
}

fn error(actual: &[f64], expected: &[f64]) -> f64 {
    // Scaled to a largest value of 1, no square overflows, and none that matters underflows.
    let scale = expected.iter().fold(f64::MIN_POSITIVE, |largest, b| largest.max(b.abs()));
    let difference: f64 = actual.iter().zip(expected).map(|(a, b)| ((a - b) / scale).powi(2)).sum();
    let norm: f64 = expected.iter().map(|b| (b / scale).powi(2)).sum();
    (difference / norm.max(f64::MIN_POSITIVE)).sqrt()
}
