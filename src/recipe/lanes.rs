//! The path for small degrees, with ring pairs in the vector lanes: where it is possible, and what it costs.

use std::ops::Range;

use super::outline::Outline;
use super::pairs::RingPair;
use super::{Path, Recipe};
use crate::base::error::Result;
use crate::base::memory;
use crate::grid::{Analysis, PointOrder};
use crate::kernel::Real;
use crate::kernel::fft::radices::Radices;
use crate::kernel::lanes::factors::{SeriesFactors, rows};
use crate::kernel::lanes::table::{FACTORS, Piece, STRIPS};
use crate::kernel::lanes::{LaneKernels, projected_rows};
use crate::kernel::panel::line;
use crate::legendre::polar::is_negligible;

/// Beyond this degree the table fits no cache, and the errors of the running sums, which grow as its root,
/// pass 8e-7 in single precision.
const HIGHEST_DEGREE: usize = 511;
/// No ring is longer, which keeps the places of an FFT within 32 bits and the search for its radices short.
const LONGEST_RING: usize = 1 << 13;
/// Below this degree the blocks are wider, since their series are short.
const SHORT_SERIES: usize = 128;
const WIDE_BLOCK: usize = 16;
/// About the bytes of the lists for a ring pair, and for a couple.
const PAIR_BYTES: usize = 90;
const COUPLE_BYTES: usize = 40;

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
        && len <= LONGEST_RING
        && outline
            .kernels
            .lanes
            .as_ref()
            .is_some_and(|kernels| Radices::of_any(len, kernels.registers).is_some())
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

/// The entries that the table keeps: one couple after another, and in each one tile after another from the pole on.
pub struct LaneShape {
    pub lanes: usize,
    pub tiles: usize,
    /// The tiles with two strips, which are all but perhaps the last.
    pub whole_tiles: usize,
    /// For each couple, its scalars in the table; none if the table leaves it out.
    pub couples: Vec<Range<usize>>,
    /// For each couple, one for each tile.
    pub pieces: Vec<Piece>,
    /// For each tile, the couples that matter on it. They are the first ones.
    pub live_couples: Vec<usize>,
    /// The rows of all couples.
    rows: usize,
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
        let (lmax, angles) = (recipe.lmax, &outline.pairs.angles);
        let &LaneKernels { lanes, registers, .. } = kernels(outline);
        let (strips, count) = (recipe.pairs.div_ceil(lanes), (recipe.waves - 1) * recipe.order_step / 2 + 1);
        let tiles = strips.div_ceil(STRIPS);
        let mut shape = Self {
            lanes,
            tiles,
            whole_tiles: strips / STRIPS,
            couples: memory::with_capacity(count)?,
            pieces: memory::filled(count * tiles, Piece { first_row: usize::MAX, start: 0 })?,
            live_couples: memory::filled(tiles, 0)?,
            rows: (0..count).map(|couple| rows(2 * couple, lmax)).sum(),
            all_scalars: 0,
        };
        // The running sums of a couple's terms can be this many times its coefficients.
        let (tolerance, mut end) = (recipe.tolerance / (lmax + 1) as f64, 0);
        for couple in 0..count {
            let (order, rows, start, mut first_row) = (2 * couple, rows(2 * couple, lmax), end, 0);
            for tile in (0..tiles).rev() {
                let angle = angles[angles.len().min((tile + 1) * STRIPS * lanes) - 1].map(|value| value.hi);
                while first_row < rows && is_negligible(order + 2 * first_row, order, angle, tolerance) {
                    first_row += 1;
                }
                if first_row == rows || shape.live_couples[tile] < couple {
                    break;
                }
                (shape.pieces[couple * tiles + tile].first_row, shape.live_couples[tile]) =
                    (first_row, couple + 1);
            }
            for tile in 0..tiles {
                let (row_len, piece) = (shape.row_len(tile), &mut shape.pieces[couple * tiles + tile]);
                let kept = rows.saturating_sub(piece.first_row);
                piece.start =
                    end + if kept > 0 { piece.first_row % projected_rows(registers) * row_len } else { 0 };
                end = piece.start + kept * row_len;
            }
            shape.all_scalars += end - start;
            if order > 0 && !(order..order + 3).any(is_held) {
                end = start;
            }
            shape.couples.push(start..end);
        }
        Ok(shape)
    }

    /// The scalars in a row of a tile.
    pub fn row_len(&self, tile: usize) -> usize {
        self.lanes * if tile < self.whole_tiles { STRIPS } else { 1 }
    }

    /// The scalars in the table.
    pub fn table_len(&self) -> usize {
        self.couples.last().map_or(0, |couple| couple.end) + STRIPS * self.lanes
    }

    /// Whether the table has the couples of a spin.
    pub fn serves(&self, spin: usize) -> bool {
        spin <= 1 || self.table_len() == self.all_scalars + STRIPS * self.lanes
    }

    /// The ring pairs in all its lanes.
    fn pairs(&self) -> usize {
        (self.tiles + self.whole_tiles) * self.lanes
    }

    /// The bytes that the path adds to a plan.
    pub fn bytes<T: Real>(&self, outline: &Outline<T>) -> usize {
        let (scalar, pairs) = (size_of::<T>(), self.pairs());
        let indices = size_of_val(&self.pieces[..]) + self.couples.len() * COUPLE_BYTES;
        let zonal = if T::SINGLE { (outline.spectrum.lmax + 3) * pairs * size_of::<f64>() } else { 0 };
        let rings = self.tiles * 5 * FACTORS * self.lanes * scalar + pairs * PAIR_BYTES;
        let fft = outline.pairs.list[0].len * (2 * scalar + size_of::<u32>());
        self.table_len() * scalar + self.rows * SeriesFactors::BYTES_PER_ROW + indices + zonal + rings + fft
    }

    /// The seconds of the Legendre stage for one field alone. A batch waits less for the table, but a default must suit both.
    pub fn legendre_seconds<T: Real>(&self, outline: &Outline<T>) -> f64 {
        let model = &outline.model;
        let (bytes, step) = ((self.all_scalars * size_of::<T>()) as f64, outline.spectrum.order_step as f64);
        // With an order step, each order is alone in its couple.
        let (orders, couples) = (1.0 / step, (2.0 / step).min(1.0));
        // An entry serves eight multiply-adds, and a vector holds as many bytes in either precision.
        let products = orders * bytes / model.lanes_product_rate;
        let waiting =
            (couples * bytes - orders * model.lanes_cached_bytes).max(0.0) / model.lanes_memory_rate;
        products + waiting + couples * self.rows as f64 * model.lanes_row
    }

    /// The same for the Fourier stage.
    pub fn fourier_seconds<T: Real>(&self, outline: &Outline<T>) -> f64 {
        let len = outline.pairs.list[0].len;
        let cost = Radices::of_any(len, kernels(outline).registers).map_or(0, |radices| radices.cost);
        // The model's time for a point is that with three passes, and includes moving it.
        let points = (self.pairs() * len * (cost + 20)) as f64 / 72.0;
        points * outline.model.lanes_point * size_of::<T>() as f64 / 8.0
    }

    pub fn build_seconds<T: Real>(&self, outline: &Outline<T>) -> f64 {
        let model = &outline.model;
        let entries = (self.rows * self.pairs()) as f64;
        entries * model.lanes_build_entry + self.rows as f64 * model.lanes_build_row
    }
}
