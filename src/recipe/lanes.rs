//! The path for small degrees, with ring pairs in the vector lanes: where it is possible, and what it costs.

use super::outline::Outline;
use super::pairs::RingPair;
use super::{Path, Recipe};
use crate::base::error::Result;
use crate::base::memory;
use crate::grid::{Analysis, PointOrder};
use crate::kernel::Real;
use crate::kernel::lanes::fft::Radices;
use crate::kernel::lanes::series::RowFactors;
use crate::kernel::lanes::sums::{TABLE_OVERRUN, TableStrip};
use crate::kernel::lanes::{CELL, LaneKernels};
use crate::kernel::panel::line;
use crate::legendre::polar::is_negligible;

/// Beyond this degree the table fits no cache, and the errors of the running sums, which grow as its root,
/// pass 8e-7 in single precision.
const HIGHEST_DEGREE: usize = 511;
/// Below this degree the blocks are wider, since their series are short.
const SHORT_SERIES: usize = 128;
const WIDE_BLOCK: usize = 16;
/// About the bytes that list the rings of a strip.
const STRIP_BYTES: usize = 400;

/// The weight of a pair's rings. They must have the same.
pub fn weight<T: Real>(outline: &Outline<T>, pair: &RingPair) -> Option<f64> {
    let weights = pair.rings.map(|ring| Some(outline.grid.ring_list()[ring?].weight.unwrap_or(0.0)));
    match weights {
        [Some(north), Some(south)] if north != south => None,
        [north, south] => north.or(south),
    }
}

/// Whether a plan can take this path. The instruction set must have its kernels. The rings must be alike in length
/// and first longitude, hold just their circles, and carry all orders with no aliasing. Analysis that resamples takes
/// the blocks instead, which have no tables, so the degree must then be low for the number of rings.
pub fn allows<T: Real>(outline: &Outline<T>) -> bool {
    let (lmax, waves, pairs) = (outline.spectrum.lmax, outline.spectrum.waves(), &outline.pairs.list);
    let RingPair { len, first_longitude, .. } = pairs[0];
    let is_alike = |pair: &RingPair| {
        (pair.len, pair.first_longitude, pair.orders) == (len, first_longitude, waves)
            && weight(outline, pair).is_some()
    };
    lmax <= HIGHEST_DEGREE
        && 2 * (waves - 1) < len
        && outline.kernels.lanes.as_ref().is_some_and(|kernels| Radices::of(len, kernels.registers).is_some())
        && pairs.iter().all(is_alike)
        && outline.grid.point_order() == PointOrder::Eastward
        && (outline.grid.ring_count() > 2 * lmax || !matches!(outline.analysis(), Ok(Analysis::Resampled)))
}

/// The recipe of this path, for an outline that allows it.
pub fn recipe<T: Real>(outline: &Outline<T>, tolerance: f64) -> Result<Recipe> {
    let block_size = if outline.spectrum.lmax < SHORT_SERIES { WIDE_BLOCK } else { line::<T>() };
    recipe_of_size(outline, tolerance, block_size)
}

/// Like [`recipe`], with blocks of a given size.
pub fn recipe_of_size<T: Real>(outline: &Outline<T>, tolerance: f64, block_size: usize) -> Result<Recipe> {
    Ok(Recipe {
        path: Path::Lanes,
        ..Recipe::new(&outline.pairs.angles, &outline.spectrum, block_size, tolerance)?
    })
}

/// What the table has of one couple.
pub struct CoupleShape {
    pub rows: usize,
    /// The rows of the couples before it.
    pub rows_before: usize,
    /// Those on which it is not negligible. No couple has more than the one before.
    pub strips: Vec<TableStrip>,
    /// Its scalars in the table, which has one couple after another; none if the table leaves it out.
    pub scalars: std::ops::Range<usize>,
}

/// The entries that the table keeps. Strips and their lanes count the ring pairs from the equator.
pub struct LaneShape {
    pub lanes: usize,
    pub couples: Vec<CoupleShape>,
    /// The scalars that the table would have if it left out no couple.
    all_scalars: usize,
}

pub fn kernels<T: Real>(outline: &Outline<T>) -> &'static LaneKernels<T> {
    outline.kernels.lanes.as_ref().expect("the outline allows the path")
}

impl LaneShape {
    /// For all the blocks.
    pub fn new<T: Real>(outline: &Outline<T>, recipe: &Recipe) -> Result<Self> {
        Self::of_blocks(outline, recipe, &memory::collect(0..recipe.blocks.len())?)
    }

    /// With entries only for the couples that the ascending `blocks` need for scalars and winds, and for order 0.
    pub fn of_blocks<T: Real>(outline: &Outline<T>, recipe: &Recipe, blocks: &[usize]) -> Result<Self> {
        let is_held = |m: usize| {
            m.is_multiple_of(recipe.order_step) && blocks.binary_search(&(m / recipe.block_span())).is_ok()
        };
        let top_order = (recipe.waves - 1) * recipe.order_step;
        let (lanes, row_multiple) = (kernels(outline).lanes, kernels(outline).row_multiple());
        // The running sums of a couple's terms can be this many times its coefficients.
        let tolerance = recipe.tolerance / (recipe.lmax + 1) as f64;
        let mut couples = memory::with_capacity(top_order / 2 + 1)?;
        let (mut most_strips, mut rows_before, mut end) = (recipe.pairs.div_ceil(lanes), 0, 0);
        let mut all_scalars = 0;
        for order in (0..=top_order).step_by(2) {
            let (rows, start) = ((recipe.lmax - order) / 2 + 1, end);
            let (mut strips, mut first_row) = (memory::with_capacity(most_strips)?, 0);
            for angle in outline.pairs.angles.iter().rev().step_by(lanes).take(most_strips) {
                let is_left_out = |first_row: usize| {
                    let degree = order + 2 * (rows.min(first_row + row_multiple) - 1);
                    is_negligible(degree, order, angle.map(|value| value.hi), tolerance)
                };
                while first_row < rows && is_left_out(first_row) {
                    first_row += row_multiple;
                }
                if first_row >= rows {
                    break;
                }
                strips.push(TableStrip { first_row, origin: end - first_row * lanes });
                end += (rows - first_row) * lanes;
            }
            most_strips = strips.len();
            all_scalars += end - start;
            if order > 0 && !(order..order + 3).any(is_held) {
                end = start;
            }
            couples.push(CoupleShape { rows, rows_before, strips, scalars: start..end });
            rows_before += rows;
        }
        Ok(Self { lanes, couples, all_scalars })
    }

    /// The scalars in the table.
    pub fn table_len(&self) -> usize {
        self.couples.last().map_or(0, |couple| couple.scalars.end) + TABLE_OVERRUN * self.lanes
    }

    /// Whether the table has the couples of a spin.
    pub fn serves(&self, spin: usize) -> bool {
        spin <= 1 || self.table_len() == self.all_scalars + TABLE_OVERRUN * self.lanes
    }

    /// The strips of the grid. Order 0 matters on all.
    pub fn strips(&self) -> usize {
        self.couples[0].strips.len()
    }

    /// The rows of all couples.
    pub fn rows(&self) -> usize {
        self.couples.iter().map(|couple| couple.rows).sum()
    }

    /// The bytes that the path adds to a plan.
    pub fn bytes<T: Real>(&self, outline: &Outline<T>) -> usize {
        let (scalar, pairs) = (size_of::<T>(), self.strips() * self.lanes);
        let strips: usize = self.couples.iter().map(|couple| couple.strips.capacity()).sum();
        let indices = strips * size_of::<TableStrip>() + self.couples.len() * size_of::<CoupleShape>();
        let zonal = if T::SINGLE { (outline.spectrum.lmax + 3) * pairs * size_of::<f64>() } else { 0 };
        let rings = pairs * 4 * CELL * scalar + self.strips() * STRIP_BYTES;
        let fft = outline.pairs.list[0].len * (2 * scalar + 2 * size_of::<u32>());
        self.table_len() * scalar + self.rows() * size_of::<RowFactors>() + indices + zonal + rings + fft
    }

    /// The seconds of the Legendre stage for one field of a batch.
    pub fn legendre_seconds<T: Real>(&self, outline: &Outline<T>) -> f64 {
        let model = &outline.model;
        let (bytes, step) = ((self.all_scalars * size_of::<T>()) as f64, outline.spectrum.order_step as f64);
        // With an order step, each order is alone in its couple.
        let (orders, couples) = (1.0 / step, (2.0 / step).min(1.0));
        // An entry serves eight multiply-adds, and a vector holds as many bytes in either precision.
        let products = orders * bytes / model.lanes_product_rate;
        let waiting = (couples * bytes - model.lanes_cached_bytes).max(0.0) / model.lanes_memory_rate;
        products + waiting + couples * self.rows() as f64 * model.lanes_row
    }

    /// The same for the Fourier stage.
    pub fn fourier_seconds<T: Real>(&self, outline: &Outline<T>) -> f64 {
        let points = (self.strips() * self.lanes * outline.pairs.list[0].len) as f64;
        points * outline.model.lanes_point * size_of::<T>() as f64 / 8.0
    }

    pub fn build_seconds<T: Real>(&self, outline: &Outline<T>) -> f64 {
        let model = &outline.model;
        let entries = (self.rows() * self.strips() * self.lanes) as f64;
        entries * model.lanes_build_entry + self.rows() as f64 * model.lanes_build_row
    }
}
