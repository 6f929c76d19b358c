//! The path of lanes, for small degrees. [`crate::kernel::lanes`] has the mathematics.
//!
//! Nothing compresses at these degrees, so the table is dense. It has only the even degrees of the even orders, and
//! each vector of it serves eight multiply-adds for each component.
//!
//! ```text
//! synthesis:   coefficients ─▶ terms ─▶ for each band of tiles: spectra ─▶ FFTs ─▶ rings
//! analysis:    for each tile: rings ─▶ FFTs ─▶ parts;   for each block: parts ─▶ terms ─▶ coefficients
//! ```

mod jobs;
mod orders;
mod pass;
mod rings;
mod spectra;
mod table;
mod tile;
mod zonal;

use std::ops::Range;

use num_complex::Complex64;

use self::jobs::JobLists;
use self::tile::{FftRings, Sides};
use self::zonal::ZonalSums;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::team::{Team, Workspaces};
use crate::base::threads::Pool;
use crate::base::trig::phase;
use crate::call::{Call, GridArray, Route};
use crate::kernel::fft::VerticalFft;
use crate::kernel::lanes::factors::{SeriesFactors, rows};
use crate::kernel::lanes::project::OVERRUN_ROWS;
use crate::kernel::lanes::sums::{Derivative, Sums};
use crate::kernel::lanes::table::{FACTORS, Job, PARTS, STRIPS, Table};
use crate::kernel::lanes::{HIGHEST_SPIN, LaneKernels};
use crate::kernel::panel::padded;
use crate::kernel::{Kernels, Real};
use crate::options::Options;
use crate::recipe::Recipe;
use crate::recipe::lanes::{self, LaneShape};
use crate::recipe::outline::Outline;
use crate::series::{BlockSeries, Form};

/// The most slots that go through the stages together.
const MOST_PASS_SLOTS: usize = 4;
/// The ring factors that a plan keeps: whether they have the quadrature weight, and their power of sin θ.
const RING_FACTORS: [(bool, i32); 5] = [(false, 0), (false, 1), (false, -1), (true, 0), (true, -1)];

/// What the threads of a pass share.
#[derive(Default)]
struct PassScratch<T> {
    /// The terms of all orders in synthesis, and the parts of all tiles in analysis.
    between: Aligned<T>,
    jobs: JobLists,
    /// Order 0 of each field's scalar on each ring, if that is summed apart.
    means: Aligned<f64>,
}

/// The scratch of one thread.
#[derive(Default)]
pub struct LaneWorkspace<T> {
    pass: PassScratch<T>,
    series: BlockSeries<T>,
    /// In analysis, the terms of one block.
    terms: Aligned<T>,
    spectra: Aligned<T>,
    fft: Aligned<T>,
    /// A stand-in for each ring of an FFT that is missing or not contiguous.
    rings: Aligned<T>,
    zonal: Aligned<f64>,
}

pub type LaneTeam<'a, T> = Team<'a, LaneWorkspace<T>>;

pub struct Lanes<T: 'static> {
    kernels: &'static LaneKernels<T>,
    /// The table of kernels that those are part of.
    outer: &'static Kernels<T>,
    shape: LaneShape,
    entries: Aligned<T>,
    factors: SeriesFactors,
    /// For each wave, the rows of terms before it, without spare ones.
    rows_before: Vec<usize>,
    /// For each of [`RING_FACTORS`], those of each tile.
    ring_factors: Aligned<T>,
    /// exp(imφ) for each wave, unless the first longitude φ is 0.
    phases: Option<Vec<Complex64>>,
    /// Only in single precision.
    zonal: Option<ZonalSums>,
    /// For each ring, the index of its real part among the vectors of single rings.
    ring_places: Vec<usize>,
    /// The first strips, whose first sides are the first rings and whose second sides are the last ones, backwards.
    mirrored_strips: usize,
    fft: VerticalFft<T>,
    ffts: Vec<FftRings>,
    /// The scalars from one spectrum to the next, and from the parts of one tile to those of the next.
    spectrum_len: usize,
    tile_distance: usize,
    workspaces: Workspaces<LaneWorkspace<T>>,
    pub bytes: usize,
}

/// How the calls on one quantity divide their work.
#[derive(Clone, Copy)]
pub struct Schedule {
    /// The fields that go through the stages together.
    fields: usize,
    /// The tiles that synthesis takes through all orders together.
    band: usize,
    /// The series of a field: one for a scalar, and two for a spin.
    series: usize,
    /// The scalars from the terms of one series to those of the next, and the rows that each order has to spare.
    terms_len: usize,
    spare_rows: usize,
}

impl<T: Real> Lanes<T> {
    /// For an outline that [`lanes::allows`], with a table for the ascending `blocks`. Progress is reported from the
    /// calling thread.
    pub fn new(
        outline: &Outline<T>,
        recipe: &Recipe,
        blocks: &[usize],
        pool: &Pool,
        options: &Options,
    ) -> Result<Self> {
        let (kernels, shape) = (lanes::kernels(outline), LaneShape::of_blocks(outline, recipe, blocks)?);
        let (lanes, list, angles) = (kernels.lanes, &outline.pairs.list, &outline.pairs.angles);
        let is_south_first =
            list.iter().any(|pair| matches!(pair.rings, [Some(north), Some(south)] if south < north));
        let sides = |[north, south]: Sides| if is_south_first { [south, north] } else { [north, south] };
        let pairs = memory::collect(list.iter().map(|pair| sides(pair.rings)))?;
        let weights = memory::collect(list.iter().map(|pair| lanes::weight(outline, pair).unwrap_or(0.0)))?;
        let signs = [is_south_first, outline.spectrum.condon_shortley]
            .map(|negates| if negates { -1.0 } else { 1.0 });
        let (double, mut before) = (outline.kernels.double(), 0);
        let rows_before = memory::collect((0..recipe.waves + 1).map(|wave| {
            let own = if wave < recipe.waves { rows(wave * recipe.order_step, recipe.lmax) } else { 0 };
            before += own;
            before - own
        }))?;
        let (len, longitude) = (list[0].len, list[0].first_longitude);
        let phases = (0..recipe.waves).map(|wave| phase(wave * recipe.order_step, longitude));
        Ok(Self {
            kernels,
            outer: outline.kernels,
            entries: table::build(double, (&shape, recipe.lmax), angles, pool, options)?,
            factors: SeriesFactors::new(recipe.lmax, recipe.order_step, shape.couples.len())?,
            rows_before,
            ring_factors: ring_factors(&shape, angles, &weights, signs)?,
            phases: (longitude != 0.0).then(|| memory::collect(phases)).transpose()?,
            zonal: T::SINGLE.then(|| ZonalSums::new(outline, weights)).transpose()?,
            ring_places: tile::ring_places(&pairs, lanes, outline.grid.ring_count())?,
            mirrored_strips: tile::mirrored_pairs(&pairs, outline.grid.ring_count()) / lanes,
            fft: VerticalFft::interleaved(
                outline.kernels.fft.as_ref().expect("the outline allows the path"),
                len,
            )?,
            ffts: FftRings::all(&pairs, lanes)?,
            spectrum_len: padded::<T>(2 * lanes * len),
            tile_distance: padded::<T>(recipe.waves * PARTS * lanes),
            workspaces: Workspaces::new(pool.threads())?,
            bytes: shape.bytes(outline),
            shape,
        })
    }

    /// Whether its table has what a spin needs. With an order step it may not.
    pub fn serves(&self, spin: usize) -> bool {
        self.shape.serves(spin)
    }

    fn table(&self) -> Table<'_, T> {
        let LaneShape { ref pieces, tiles, whole_tiles, .. } = self.shape;
        Table { entries: &self.entries, pieces, tiles, whole_tiles }
    }

    /// The sums of some jobs on a band.
    fn sums<'a>(
        &'a self,
        call: &Call<T>,
        jobs: &'a [Job],
        band: Range<usize>,
        [terms, spectra]: [*mut T; 2],
    ) -> Sums<'a, T> {
        Sums {
            table: self.table(),
            jobs,
            rows: rows(0, call.top_degree),
            couples: self.shape.live_couples[band.end - 1],
            band,
            terms,
            factors: self.ring_factors.as_ptr(),
            spectra,
            spectrum_len: self.spectrum_len,
            derivative: Derivative::default(),
        }
    }

    pub fn schedule(&self, recipe: &Recipe, route: &Route) -> Schedule {
        let caches = &self.outer.tuning.caches;
        let waves = if route.operation.makes_grid() { recipe.waves } else { recipe.waves_of(0).len() };
        let series = usize::from(route.has_scalar) + if route.spin > 0 { 2 } else { 0 };
        let spare_rows = route.spin.div_ceil(2) + if route.operation.makes_grid() { 0 } else { OVERRUN_ROWS };
        let terms_len = padded::<T>(4 * (self.rows_before[waves] + waves * spare_rows));
        // Fields share a table that leaves the first-level cache between one and the next.
        let is_large = size_of_val(&self.entries[..]) > caches.lane_table_bytes;
        let fields = if is_large { MOST_PASS_SLOTS >> (route.components - 1) } else { 1 };
        // One tile at a time reads all the terms again, which pays only while those stay in the second-level one.
        let tile_bytes = fields * route.arrays.len() * 2 * self.spectrum_len * size_of::<T>();
        let terms_bytes = fields * series * 4 * self.rows_before[recipe.waves] * size_of::<T>();
        let is_cached = terms_bytes + tile_bytes <= caches.panel_bytes;
        let band = if is_cached { 1 } else { self.shape.tiles.min(4) };
        Schedule { fields, band, series, terms_len, spare_rows }
    }

    /// The scalars of terms before those of a wave.
    fn terms_start(&self, schedule: &Schedule, wave: usize) -> usize {
        4 * (self.rows_before[wave] + wave * schedule.spare_rows)
    }

    /// Threads whose scratch is large enough for any batch, in either direction.
    pub fn team<'a>(
        &'a self,
        pool: &'a Pool,
        (recipe, route): (&Recipe, &Route),
        schedule: &Schedule,
    ) -> Result<LaneTeam<'a, T>> {
        let (lanes, slots) = (self.kernels.lanes, schedule.fields * route.components);
        let (block_waves, spare_rows) = (recipe.waves_of(0).len(), route.spin.div_ceil(2) + OVERRUN_ROWS);
        let terms = |waves: usize| {
            schedule.fields
                * schedule.series
                * padded::<T>(4 * (self.rows_before[waves] + waves * spare_rows))
        };
        let spectra = (schedule.fields * route.arrays.len() * schedule.band * 2 * self.spectrum_len)
            .max(slots * self.shape.tiles * PARTS * lanes);
        self.workspaces.team(pool, |workspace| {
            workspace.series.prepare(recipe, route, series_form(route))?;
            workspace
                .pass
                .between
                .ensure(terms(recipe.waves).max(slots * self.shape.tiles * self.tile_distance))?;
            workspace.pass.jobs.ensure(recipe.waves, recipe.lmax)?;
            if let Some(zonal) = &self.zonal {
                workspace.pass.means.ensure(schedule.fields * self.ring_places.len())?;
                workspace.zonal.ensure(zonal.scratch_len())?;
            }
            workspace.terms.ensure(terms(block_waves))?;
            workspace.spectra.ensure(spectra)?;
            workspace.fft.ensure(self.fft.scratch_len())?;
            workspace.rings.ensure(2 * lanes * padded::<T>(self.fft.points))
        })
    }

    /// Where the ring factors of an array start. Without `weights` they are only those of the Legendre stage.
    fn ring_factors_start(&self, route: &Route, array: GridArray, weights: bool) -> usize {
        let (integrates, is_scaled) = (route.operation.integrates(), route.is_scaled(array.component));
        let power = match (is_scaled, integrates) {
            (true, false) => 1,
            (true, true) => -1,
            (false, _) => -i32::from(array.is_derivative && !route.cos_latitude),
        };
        let wanted = if weights { (integrates, power) } else { (false, 0) };
        let index = RING_FACTORS.iter().position(|&kind| kind == wanted).expect("the plan has them");
        index * self.shape.tiles * FACTORS * self.kernels.lanes
    }

    /// The sums of order 0, if they are taken apart from the others.
    fn zonal(&self, spin: usize) -> Option<&ZonalSums> {
        self.zonal.as_ref().filter(|_| T::SINGLE && spin == 0)
    }
}

/// The form in which the path takes a call's series.
pub fn series_form(route: &Route) -> Form {
    if route.spin > HIGHEST_SPIN { Form::Scalars } else { Form::AsGiven }
}

/// See [`crate::kernel::lanes::sums`]. The `signs` are those of cos θ on the first side, and of a couple's second order.
/// The lanes beyond the last ring pair are zero.
fn ring_factors<T: Real>(
    shape: &LaneShape,
    angles: &[[Extended; 2]],
    weights: &[f64],
    signs: [f64; 2],
) -> Result<Aligned<T>> {
    let (lanes, len) = (shape.lanes, shape.tiles * FACTORS * shape.lanes);
    let mut all = Aligned::zeroed(RING_FACTORS.len() * len)?;
    for ((is_weighted, power), factors) in RING_FACTORS.into_iter().zip(all.chunks_exact_mut(len)) {
        for (pair, (&[cos, sin], &weight)) in angles.iter().zip(weights).enumerate() {
            let own = match power {
                1 => sin,
                // No call divides on a pole.
                -1 if sin.hi > 0.0 => Extended::ONE / sin,
                _ => Extended::ONE,
            } * if is_weighted { weight } else { 1.0 };
            let (tile, strip) = (pair / (STRIPS * lanes), pair / lanes % STRIPS);
            for (half, f) in [own, own * sin * signs[1]].into_iter().enumerate() {
                let first = (tile * FACTORS + (half * STRIPS + strip) * 2) * lanes + pair % lanes;
                (factors[first], factors[first + lanes]) =
                    (T::narrow(f.hi), T::narrow((f * cos).hi * signs[0]));
            }
        }
    }
    Ok(all)
}
