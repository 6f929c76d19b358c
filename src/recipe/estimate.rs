//! The bytes and the time that the parts of a plan are expected to take.
//!
//! Sizes come out within about 5%. Times are good only for comparing one choice with another.

use super::outline::Outline;
use super::pairs::RingPair;
use super::{Block, Recipe, Sharing};
use crate::kernel::Real;
use crate::kernel::fft::phases::Phases;
use crate::kernel::fft::ring::{self, Algorithm};
use crate::kernel::merge::MergeRow;
use crate::legendre::recurrence::first_ring_pair;
use crate::options::Method;

/// What one method costs for one block.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub method: Method,
    pub sharing: Sharing,
    pub bytes: f64,
    /// For one field.
    pub seconds: f64,
    pub build_seconds: f64,
}

/// A block, by the sizes that its costs depend on.
pub struct BlockSizes<'a, T: Real> {
    outline: &'a Outline<'a, T>,
    recipe: &'a Recipe,
    block: usize,
    /// Those of one table.
    rows: f64,
    cols: f64,
    /// The rows that are not negligible, on average over the columns.
    live_rows: f64,
}

impl<'a, T: Real> BlockSizes<'a, T> {
    pub fn new(outline: &'a Outline<T>, recipe: &'a Recipe, block: usize) -> Self {
        let (base, angles) =
            (recipe.base(block, 0), &outline.pairs.angles[recipe.blocks[block].first_pair..]);
        let rows = angles.len() as f64;
        let live = |quarter: usize| {
            rows - first_ring_pair(angles, base + (recipe.lmax - base) * quarter / 4, base, recipe.tolerance)
                as f64
        };
        // Simpson's rule.
        let live_rows = (live(0) + 4.0 * live(1) + 2.0 * live(2) + 4.0 * live(3) + rows) / 12.0;
        Self { outline, recipe, block, rows, cols: recipe.columns(block, 0, 0) as f64, live_rows }
    }

    /// The estimate for a method, with a shared table or without, whichever has the least `seconds`.
    pub fn best(&self, method: Method, seconds: impl Fn(&Estimate) -> f64) -> Estimate {
        let separate = self.estimate(method, Sharing::Separate);
        if method == Method::Recurrence || !self.recipe.allows_sharing::<T>() {
            return separate;
        }
        let shared = self.estimate(method, Sharing::Shared);
        if seconds(&shared) < seconds(&separate) { shared } else { separate }
    }

    fn estimate(&self, method: Method, sharing: Sharing) -> Estimate {
        let model = &self.outline.model;
        let mut total = Estimate { method, sharing, bytes: 0.0, seconds: 0.0, build_seconds: 0.0 };
        if method == Method::Recurrence {
            return Estimate { seconds: self.recurrence_seconds(), ..total };
        }
        let (scalar, is_shared) = (size_of::<T>() as f64, sharing == Sharing::Shared);
        let (words, build_entry) = if method == Method::Butterfly {
            (
                self.butterfly_words(),
                (model.build_butterfly_digits + self.digits()) * model.build_butterfly_entry,
            )
        } else {
            (self.dense_words(), model.build_dense_entry)
        };
        for shape in self.recipe.shapes(self.block, sharing).iter().filter(|shape| shape.rows() > 0) {
            let (rows, size) = (shape.rows() as f64, self.recipe.block_size);
            let (words, width, build_entry) = match (is_shared, shape.is_patch) {
                (false, _) => (words, self.recipe.group_width::<T>(self.block), build_entry),
                (true, false) => (words * model.shared_growth, 4 * size, build_entry * model.shared_build),
                (true, true) => (rows * self.cols * model.patch_fill, size, model.build_dense_entry),
            };
            total.bytes += words * (scalar + model.index_bytes) + 8.0 * rows + 8.0 * self.cols + 200.0;
            total.seconds += self.product_seconds(words, width as f64 * scalar);
            total.build_seconds += build_entry * rows * self.cols * model.slowness + model.build_table;
        }
        if is_shared {
            total.bytes += (self.cols + 1.0) * size_of::<MergeRow<T>>() as f64;
            let row_bytes = 4.0 * self.recipe.block_size as f64 * scalar;
            total.seconds += (self.rows + self.cols) * row_bytes * model.merge_byte * model.slowness;
        }
        let plan_bytes = total.bytes * self.recipe.blocks.len() as f64;
        let waiting = total.bytes / model.memory_rate * plan_bytes / (plan_bytes + model.half_cached_bytes);
        total.seconds += waiting + self.lowering_seconds() + model.table_block;
        total.build_seconds += total.bytes * model.build_byte;
        total
    }

    fn digits(&self) -> f64 {
        -self.recipe.tolerance.log10()
    }

    fn recurrence_seconds(&self) -> f64 {
        let (model, waves) = (&self.outline.model, self.recipe.waves_of(self.block));
        // A step takes six operations on each ring pair that matters, and two on the others.
        let operations = 2.0 * self.rows + 4.0 * self.live_rows + model.recurrence_step_waste;
        let per_step = operations / model.recurrence_rate + model.recurrence_step;
        let steps = (self.recipe.lmax + 2
            - ((waves.start + waves.end - 1) * self.recipe.order_step).div_ceil(2))
            as f64
            / 2.0;
        let per_order = steps * per_step + model.recurrence_start * self.rows + model.recurrence_order;
        waves.len() as f64 * per_order + model.recurrence_block * self.rows
    }

    fn dense_words(&self) -> f64 {
        (self.outline.model.dense_padding * self.cols * self.live_rows).min(self.cols * self.rows) + 1.0
    }

    /// A smooth minimum of the dense table's words and those of a large butterfly.
    fn butterfly_words(&self) -> f64 {
        let model = &self.outline.model;
        let excess = model.rank_excess + model.rank_excess_per_digit * self.digits();
        let levels = (1.0 + self.cols.min(self.rows) / (model.first_level_columns * excess)).log2();
        let large = excess * (model.words_per_row * self.rows + self.cols * levels) + 1.0;
        let (dense, sharpness) = (self.dense_words(), model.crossover_sharpness);
        dense / (1.0 + (dense / model.dense_padding / large).powf(sharpness)).powf(1.0 / sharpness)
    }

    fn lowering_seconds(&self) -> f64 {
        let model = &self.outline.model;
        let scalars = 2.0 * self.recipe.group_width::<T>(self.block) as f64 * (2.0 * self.cols + 8.0);
        let sweeps = ((self.recipe.waves_of(self.block).len() * self.recipe.order_step) as f64 + 8.0) / 4.0;
        let precision = (size_of::<T>() as f64 / 8.0).powf(model.lowering_precision_exponent);
        scalars * (model.panel_copy + model.lowering_sweep * sweeps) * precision * model.slowness
    }

    /// The product of a table of so many words with a panel.
    fn product_seconds(&self, words: f64, row_bytes: f64) -> f64 {
        let model = &self.outline.model;
        let is_narrow = row_bytes < self.outline.kernels.tuning.rates.narrow_bytes as f64;
        let penalty = if is_narrow { model.narrow_panel_penalty } else { 1.0 };
        words * (row_bytes + model.weight_load_bytes) / 8.0 / model.product_rate * penalty
    }
}

/// The estimate for the method that a recipe has for a block.
pub fn block<T: Real>(outline: &Outline<T>, recipe: &Recipe, block: usize) -> Estimate {
    let Block { method, sharing, .. } = recipe.blocks[block];
    BlockSizes::new(outline, recipe, block).estimate(method, sharing)
}

/// The seconds that the Fourier stage takes for one ring pair of one field.
pub fn pair_seconds<T: Real>(outline: &Outline<T>, pair: &RingPair) -> f64 {
    let model = &outline.model;
    let per_point = match pair.algorithm {
        Algorithm::Direct(primes) => model.fft_direct_point + model.fft_prime_point * primes as f64,
        Algorithm::Interpolation(circle) => {
            model.fft_interpolated_point + model.fft_fine_point * circle as f64 / pair.len as f64
        }
        Algorithm::General if ring::suits_rustfft(pair.len) => model.fft_general_point,
        Algorithm::General => 3.0 * model.fft_general_point,
        Algorithm::Convolution(circle) => model.fft_general_point * circle as f64 / pair.len as f64,
    };
    model.fft_pair + pair.len as f64 * per_point * size_of::<T>() as f64 / 8.0
}

/// The bytes of a plan without tables: its rings, the tables of one index, and those of the FFTs.
pub fn fixed_bytes<T: Real>(outline: &Outline<T>) -> usize {
    let pairs = &outline.pairs.list;
    let ffts = ring::table_bytes(outline.kernels, pairs.iter().map(RingPair::fft));
    let turned = pairs
        .chunk_by(|a, b| a.first_longitude == b.first_longitude)
        .filter(|alike| alike[0].first_longitude != 0.0 && alike[alike.len() - 1].is_stored);
    let phases = turned.count() * Phases::<T>::bytes(outline.spectrum.waves());
    let rings = 184 * outline.grid.ring_count() + outline.grid.resampling_bytes();
    8192 + rings + 376 * (outline.spectrum.lmax + 1) + ffts + phases
}

/// Threads beyond this many would wait for each other longer than they work.
pub fn useful_threads(recipe: &Recipe, points: usize) -> usize {
    (points + recipe.pairs * (recipe.lmax + 1) * recipe.waves / 256).div_ceil(1 << 14)
}
