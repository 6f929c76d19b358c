//! Both stages for small degrees, with ring pairs in the vector lanes. [`crate::kernel::lanes`] has the
//! mathematics.
//!
//! Nothing compresses at these degrees, so the table is dense. It has only the even degrees of the even
//! orders, and each vector of it serves eight multiply-adds. The Legendre stage takes a block of [`orders`]
//! on all rings, for a few fields that share each couple's table while it is in the cache. The Fourier stage
//! takes one strip of [`rings`] through an FFT on the same lanes, and transposes once.
//!
//! Between the stages, the **spectra** of a slot have one strip after another, each with a cell for every
//! wave and one to spare. Cells in which an order is negligible are neither written nor read.

mod orders;
mod pass;
mod points;
mod rings;
mod strip;
mod table;
mod values;
mod zonal;

use num_complex::Complex64;

use self::strip::Strip;
use self::zonal::ZonalSums;
use crate::arrays::FieldLayout;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::team::{Team, Workspaces};
use crate::base::threads::Pool;
use crate::base::trig::phase;
use crate::call::Route;
use crate::kernel::lanes::fft::LaneFft;
use crate::kernel::lanes::series::{RowFactors, row_factors, terms_len};
use crate::kernel::lanes::{CELL, LaneKernels};
use crate::kernel::panel::padded;
use crate::kernel::{Kernels, Real};
use crate::options::Options;
use crate::recipe::Recipe;
use crate::recipe::lanes::{self, LaneShape};
use crate::recipe::outline::Outline;
use crate::series::BlockSeries;

/// The most slots that go through the stages together.
pub const MOST_SLOTS: usize = 4;

/// The scratch of one thread.
#[derive(Default)]
pub struct LaneWorkspace<T> {
    series: BlockSeries<T>,
    /// The fields between the stages, if the thread has them to itself.
    spectra: Aligned<T>,
    /// For each slot, the terms of each couple of a block.
    terms: Aligned<T>,
    /// The FFT's work array, or the scratch of a projection.
    work: Aligned<T>,
    /// A stand-in for each ring of a strip that is missing or not contiguous.
    rings: Aligned<T>,
    /// The cells of a derivative, before they are added to a strip's.
    derivative: Aligned<T>,
    zonal: Aligned<f64>,
}

pub type LaneTeam<'a, T> = Team<'a, LaneWorkspace<T>>;

/// What multiplies each ring.
#[derive(Clone, Copy)]
pub struct RingWeights {
    /// Its quadrature weight.
    pub quadrature: bool,
    /// The cosine of its latitude or, with the quadrature weight, the inverse of that.
    pub cos_latitude: bool,
}

pub struct Lanes<T: 'static> {
    kernels: &'static LaneKernels<T>,
    /// The table of kernels that those are part of.
    outer: &'static Kernels<T>,
    shape: LaneShape,
    table: Aligned<T>,
    /// Whether the table leaves the second-level cache between one field and the next.
    is_large: bool,
    /// For one couple after another.
    row_factors: Vec<RowFactors>,
    /// The factors of the strips, for each [`RingWeights`].
    ring_factors: [[Aligned<T>; 2]; 2],
    /// exp(imφ) for each wave, unless the first longitude φ is 0.
    pub phases: Option<Vec<Complex64>>,
    /// Only in single precision.
    zonal: Option<ZonalSums>,
    fft: LaneFft<T>,
    strips: Vec<Strip>,
    ring_len: usize,
    waves: usize,
    order_step: usize,
    /// The most couples that a block can have, and the scalars from the terms of one to the next.
    block_couples: usize,
    terms_distance: usize,
    /// The scalars from one strip of the spectra to the next.
    strip_distance: usize,
    workspaces: Workspaces<LaneWorkspace<T>>,
    pub bytes: usize,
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
        let (lanes, first) = (kernels.lanes, &outline.pairs.list[0]);
        let angles = memory::collect(outline.pairs.angles.iter().rev().copied())?;
        let weight = |pair| lanes::weight(outline, pair).unwrap_or(0.0);
        let weights = memory::collect(outline.pairs.list.iter().rev().map(weight))?;
        let mut factors = memory::with_capacity(shape.rows())?;
        for (index, couple) in shape.couples.iter().enumerate() {
            factors.extend((0..couple.rows).map(|row| row_factors(2 * index, row)));
        }
        let strips = memory::collect(outline.pairs.list.rchunks(lanes).enumerate().map(|(index, pairs)| {
            Strip::new(
                pairs,
                &angles[index * lanes..],
                lanes,
                shape.couples.partition_point(|couple| couple.strips.len() > index),
            )
        }))?;
        let sine = |i: usize| angles[i][1].hi;
        // No call divides on a pole.
        let over_sine = |i: usize| if sine(i) > 0.0 { weights[i] / sine(i) } else { 0.0 };
        let double = outline.kernels.double();
        Ok(Self {
            kernels,
            outer: outline.kernels,
            table: table::build(double, &shape, &angles, pool, options)?,
            is_large: shape.table_len() * size_of::<T>() > outline.kernels.tuning.caches.lane_table_bytes,
            row_factors: factors,
            ring_factors: [
                [ring_factors(lanes, &angles, &|_| 1.0)?, ring_factors(lanes, &angles, &sine)?],
                [ring_factors(lanes, &angles, &|i| weights[i])?, ring_factors(lanes, &angles, &over_sine)?],
            ],
            phases: phases(first.first_longitude, recipe)?,
            zonal: if T::SINGLE {
                Some(ZonalSums::new(double, recipe.lmax, &angles, weights)?)
            } else {
                None
            },
            fft: LaneFft::new(kernels, first.len)?,
            strips,
            ring_len: first.len,
            waves: recipe.waves,
            order_step: recipe.order_step,
            block_couples: recipe.waves_of(0).len() / if recipe.order_step == 1 { 2 } else { 1 } + 2,
            terms_distance: padded::<T>(terms_len(shape.couples[0].rows)),
            strip_distance: padded::<T>((recipe.waves + 1) * CELL * lanes),
            workspaces: Workspaces::new(pool.threads())?,
            bytes: shape.bytes(outline),
            shape,
        })
    }

    /// Whether its table has what a spin needs. With an order step it may not.
    pub fn serves(&self, spin: usize) -> bool {
        self.shape.serves(spin)
    }

    pub fn strips(&self) -> usize {
        self.strips.len()
    }

    /// The scalars in the spectra of one slot.
    pub fn slot_len(&self) -> usize {
        self.strips() * self.strip_distance
    }

    /// The slots that should go through the stages together. A field with a spin needs two.
    pub fn slots_at_once(&self, components: usize) -> usize {
        if self.is_large { MOST_SLOTS } else { components }
    }

    /// Threads whose scratch is large enough for any batch.
    pub fn team<'a>(
        &'a self,
        pool: &'a Pool,
        (recipe, route): (&Recipe, &Route),
        coefficients: FieldLayout,
    ) -> Result<LaneTeam<'a, T>> {
        let slots = self.slots_at_once(route.components);
        self.workspaces.team(pool, |scratch| {
            scratch.series.prepare(recipe, route, coefficients)?;
            scratch.spectra.ensure(if pool.threads() > 1 { slots * self.slot_len() } else { 0 })?;
            let lanes = self.kernels.lanes;
            scratch.terms.ensure(slots * self.block_couples * self.terms_distance)?;
            scratch.work.ensure(self.fft.work_len().max(2 * CELL * lanes * self.strips()))?;
            scratch.derivative.ensure(self.strip_distance)?;
            scratch.zonal.ensure(self.zonal.as_ref().map_or(0, ZonalSums::scratch_len))?;
            scratch.rings.ensure(2 * lanes * padded::<T>(self.ring_len))
        })
    }

    /// The sums of order 0, if they are taken apart from the others.
    fn zonal(&self, spin: usize) -> Option<&ZonalSums> {
        self.zonal.as_ref().filter(|_| spin == 0)
    }
}

/// See [`crate::kernel::lanes::sums`]. The lanes beyond the last ring pair are zero.
fn ring_factors<T: Real>(
    lanes: usize,
    angles: &[[Extended; 2]],
    weight: &dyn Fn(usize) -> f64,
) -> Result<Aligned<T>> {
    let mut factors = Aligned::zeroed(4 * angles.len().next_multiple_of(lanes))?;
    for (pair, &[cos, sin]) in angles.iter().enumerate() {
        for (i, factor) in [Extended::ONE, cos, sin, sin * cos].into_iter().enumerate() {
            factors[(pair / lanes * 4 + i) * lanes + pair % lanes] = T::narrow((factor * weight(pair)).hi);
        }
    }
    Ok(factors)
}

fn phases(longitude: f64, recipe: &Recipe) -> Result<Option<Vec<Complex64>>> {
    if longitude == 0.0 {
        return Ok(None);
    }
    memory::collect((0..recipe.waves).map(|wave| phase(wave * recipe.order_step, longitude))).map(Some)
}
