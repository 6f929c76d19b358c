//! The bytes and the time that the parts of a plan are expected to take.
//!
//! The formulas were fitted to plans from degree 31 to 4095 with tolerances from 1e-14 to 1e-3, on Zen 5 and
//! Zen 3. Sizes come out within about 5%. Times are good only for comparing one choice with another.

use super::plan::Outline;
use super::recipe::Recipe;
use super::ring_fft::Algorithm;
use super::rows::Row;
use crate::kernel::Real;
use crate::kernel::panel::line;
use crate::legendre::recurrence::first_ring_pair;
use crate::options::Method;

/// What one method costs for one block.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub method: Method,
    pub bytes: f64,
    /// Seconds for one field, and for building.
    pub seconds: f64,
    pub build_seconds: f64,
}

/// The recurrence, dense tables and butterflies for a block.
pub fn block<T: Real>(outline: &Outline<T>, recipe: &Recipe, block: usize) -> [Estimate; 3] {
    let (base, orders) = (recipe.base(block, 0), recipe.orders(block));
    let (rows, cols) =
        ((recipe.rows - recipe.blocks[block].first_row) as f64, recipe.columns(block, 0, 0) as f64);
    // The rows that matter, on average over the degrees, by Simpson's rule.
    let angles = &outline.rows.angles[recipe.blocks[block].first_row..];
    let live = |quarter: usize| {
        rows - first_ring_pair(angles, base + (recipe.lmax - base) * quarter / 4, base, recipe.tolerance)
            as f64
    };
    let mean_rows = (live(0) + 4.0 * live(1) + 2.0 * live(2) + 4.0 * live(3) + rows) / 12.0;
    let rates = outline.kernels.tuning.rates;
    let (product_rate, recurrence_rate, slowness) = (rates.product, rates.recurrence, rates.slowness());

    // A step takes six operations on each ring that matters and two on the others, in whole tiles.
    let steps = (recipe.lmax + 2 - (orders.start + orders.end) / 2) as f64 / 2.0;
    let per_step = (2.0 * rows + 4.0 * mean_rows + 150.0) / recurrence_rate + 3e-9;
    let seconds = orders.len() as f64 * (steps * per_step + 1.5e-9 * rows + 1.6e-7) + 1e-8 * rows;
    let recurrence = Estimate { method: Method::Recurrence, bytes: 0.0, seconds, build_seconds: 0.0 };

    // A butterfly's ranks exceed the count of oscillations by an amount that grows with the digits kept.
    let digits = -recipe.tolerance.log10();
    let excess = 12.3 + 4.09 * digits;
    let dense = (1.04 * cols * mean_rows).min(cols * rows) + 1.0;
    let levels = (1.0 + cols.min(rows) / (0.03 * excess)).log2();
    let butterfly = dense
        / (1.0 + (dense / 1.04 / (excess * (0.196 * rows + cols * levels) + 1.0)).powf(1.453))
            .powf(1.0 / 1.453);

    let (scalar, width) = (size_of::<T>() as f64, orders.len().next_multiple_of(line::<T>()) as f64);
    let sweeps = (orders.len() as f64 + 8.0) / 4.0;
    let rotations =
        2.0 * width * (2.0 * cols + 8.0) * (0.5e-9 + 0.085e-9 * sweeps) * (scalar / 8.0).powf(0.7) * slowness;
    let narrowness = rates.narrowness((width * scalar) as usize);
    let with_tables = |method: Method, words: f64, build_seconds: f64| {
        let bytes = 4.0 * (words * (scalar + 0.27) + 8.0 * rows + 8.0 * cols + 200.0);
        // Narrow panels make poor use of each weight that is loaded. Large plans come from main memory, and the
        // arithmetic hides less of the wait.
        let products = 4.0 * words * (width * scalar + 48.0) / 8.0 / product_rate * narrowness;
        let whole = bytes * recipe.blocks.len() as f64;
        let seconds = products + bytes / 30e9 * whole / (whole + 5e8) + rotations + 1e-6;
        Estimate { method, bytes, seconds, build_seconds: 4.0 * (build_seconds + 2e-6) + bytes * 0.4e-9 }
    };
    let entries = rows * cols * slowness;
    [
        recurrence,
        with_tables(Method::Dense, dense, 4e-9 * entries),
        with_tables(Method::Butterfly, butterfly, (27.0 + digits) * 0.45e-9 * entries),
    ]
}

fn algorithm<T: Real>(outline: &Outline<T>, row: &Row) -> Algorithm {
    Algorithm::choose(outline.kernels, row.len, row.orders)
}

/// The seconds that the Fourier stage takes for one row of one field.
pub fn row_seconds<T: Real>(outline: &Outline<T>, row: usize) -> f64 {
    let row = &outline.rows.rows[row];
    let per_point = match algorithm(outline, row) {
        Algorithm::Direct => 1.6e-9,
        Algorithm::General => 3.5e-9,
        Algorithm::Convolution(circle) => 3.5e-9 * circle as f64 / row.len as f64,
    };
    1e-7 + row.len as f64 * per_point * size_of::<T>() as f64 / 8.0
}

/// The bytes of a plan without tables: its rings, the tables of one index, and those of the FFTs.
pub fn fixed_bytes<T: Real>(outline: &Outline<T>) -> usize {
    let rows = &outline.rows.rows;
    let tables = |rows: &[Row]| algorithm(outline, &rows[0]).table_len(rows[0].len) * 2 * size_of::<T>();
    let ffts: usize = rows.chunk_by(|a, b| a.len == b.len).map(tables).sum();
    let turned = rows
        .chunk_by(|a, b| a.first_longitude == b.first_longitude)
        .filter(|rows| rows[0].first_longitude != 0.0);
    let phases = turned.count() * (600 + outline.spectrum.mmax / 2);
    8192 + 160 * outline.grid.ring_count() + 280 * (outline.spectrum.lmax + 1) + ffts + phases
}
