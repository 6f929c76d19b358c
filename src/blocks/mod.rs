//! The path of blocks, which serves every grid and degree.
//!
//! The [`legendre`] stage sums over degrees, a block of orders at a time, and the [`fourier`] stage over orders, a ring
//! pair at a time. The [`buffer`] holds the cells between them, and is where a distributed plan sends its messages.

pub mod buffer;
mod exchange;
mod fourier;
pub mod legendre;
mod orders;
mod rings;

use std::ops::Range;

use num_complex::Complex64;

use self::buffer::{Buffer, BufferLayout, PairValues};
use self::fourier::{FourierStage, FourierWorkspace, stand_ins};
use self::legendre::resample::Resampler;
use self::legendre::tables::Tables;
use self::legendre::{LegendreStage, LegendreWorkspace};
use crate::arrays::{Points, Spacing, Stages};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::team::{Team, Workspaces};
use crate::base::threads::Pool;
use crate::call::{Call, Geometry, Route};
use crate::grid::Analysis;
use crate::kernel::Real;
use crate::kernel::panel::line;
use crate::kernel::recurrence::MOST_SLOTS;
use crate::options::{Method, Options};
use crate::recipe::outline::Outline;
use crate::recipe::pairs::RingPair;
use crate::recipe::{Recipe, choose, estimate};
use crate::series::{BlockSeries, Form};

/// The slots of a pass share each table of either stage. More than this many gain little more.
const PASS_SLOTS: usize = 8;
/// The most bytes of the buffer, unless one field or those that share a recurrence need more.
const BUFFER_BYTES: usize = 256 << 20;

/// The scratch of one thread.
#[derive(Default)]
pub struct BlockWorkspace<T> {
    /// For each field of those that share a recurrence.
    series: [BlockSeries<T>; MOST_SLOTS],
    legendre: LegendreWorkspace<T>,
    resample: Aligned<Complex64>,
    fourier: FourierWorkspace<T>,
    /// Stand-ins for the northern and the southern rings that are missing or not contiguous.
    rings: [Aligned<T>; 2],
    /// A stand-in for a ring pair whose cells are not contiguous.
    pair: Aligned<T>,
}

pub type BlockTeam<'a, T> = Team<'a, BlockWorkspace<T>>;

pub struct Blocks<T: Real> {
    pub legendre: LegendreStage<T>,
    fourier: FourierStage<T>,
    /// What takes the place of quadrature weights on equally spaced rings.
    resampler: Option<Resampler>,
    /// Every ring pair of the grid, with only the rings of the Fourier stage. Those outside the band have none.
    pairs: Vec<RingPair>,
    band: Range<usize>,
    /// The rings of each pair, whether or not the Fourier stage has them.
    all_rings: Vec<[Option<usize>; 2]>,
    /// Whether the tables leave the caches between one field and the next.
    is_large: bool,
    /// Whether the plan expects only one transform.
    is_short_lived: bool,
    /// The most slots of a pass, and of those the most that share a recurrence.
    pass_slots: usize,
    sharing_slots: usize,
    workspaces: Workspaces<BlockWorkspace<T>>,
}

/// The most slots of a pass, in a plan of so many `bytes`. Each takes a field of scratch, which must fit in what the plan
/// leaves of its memory limit.
fn pass_slots<T: Real>(recipe: &Recipe, bytes: usize, options: &Options) -> usize {
    let field_bytes = (recipe.pairs * size_of::<T>()).saturating_mul(PairValues::<T>::len(recipe));
    let fitting = 1 + choose::memory_limit(options).saturating_sub(bytes) / field_bytes;
    let expected = options.expected_transforms.unwrap_or(u64::MAX).min(PASS_SLOTS as u64) as usize;
    fitting.min(expected)
}

/// How many of those share a recurrence. Their scratch would be wasted if most blocks have tables.
fn sharing_slots(recipe: &Recipe, pass_slots: usize) -> usize {
    let recurring = recipe.blocks.iter().filter(|block| block.method == Method::Recurrence).count();
    if 4 * recurring < recipe.blocks.len() { 1 } else { pass_slots.min(MOST_SLOTS) }
}

impl<T: Real> Blocks<T> {
    /// For a plan of so many `bytes`, on so many `threads`.
    pub fn new(
        outline: &Outline<T>,
        (recipe, geometry): (&Recipe, &Geometry),
        tables: Vec<Tables<T>>,
        (bytes, threads): (usize, usize),
        options: &Options,
    ) -> Result<Self> {
        let Outline { grid, kernels, pairs, .. } = outline;
        let resamples = matches!(geometry.analysis, Ok(Analysis::Resampled));
        let pass_slots = pass_slots::<T>(recipe, bytes, options);
        Ok(Self {
            pass_slots,
            sharing_slots: sharing_slots(recipe, pass_slots),
            legendre: LegendreStage::new(kernels, recipe, &pairs.angles, tables)?,
            fourier: FourierStage::new(kernels, &pairs.list, recipe)?,
            resampler: resamples.then(|| Resampler::new(grid, recipe, &pairs.all_rings)).transpose()?,
            pairs: memory::collect(pairs.list.iter().copied())?,
            band: pairs.band(),
            all_rings: memory::collect(pairs.all_rings.iter().copied())?,
            is_short_lived: options.expected_transforms == Some(1),
            is_large: bytes > kernels.tuning.caches.plan_bytes,
            workspaces: Workspaces::new(threads.min(estimate::useful_threads(recipe, grid.points())))?,
        })
    }

    /// Threads whose scratch is large enough, so that the stages cannot fail.
    pub fn team<'a>(
        &'a self,
        pool: &'a Pool,
        (recipe, route): (&Recipe, &Route),
        points: &Points,
    ) -> Result<BlockTeam<'a, T>> {
        self.workspaces.team(pool, |workspace| {
            let series = &mut workspace.series[..self.sharing_fields(route)];
            series.iter_mut().try_for_each(|series| series.prepare(recipe, route, Form::Scalars))?;
            self.legendre.prepare(&mut workspace.legendre, self.sharing_slots.max(2))?;
            if let Some(resampler) = self.resampler(route) {
                resampler.prepare(&mut workspace.resample)?;
            }
            self.fourier.prepare(&mut workspace.fourier)?;
            workspace.pair.ensure(PairValues::<T>::len(recipe))?;
            let side_len = stand_ins::side_len::<T>(points, self.fourier.longest);
            workspace.rings.iter_mut().try_for_each(|side| side.ensure(side_len))
        })
    }

    /// How many fields share a recurrence. The two components of a spin always do.
    fn sharing_fields(&self, route: &Route) -> usize {
        if route.spin == 0 { self.sharing_slots } else { (self.sharing_slots / 2).max(1) }
    }

    pub fn pairs(&self) -> &[RingPair] {
        &self.pairs
    }

    pub fn stores_fft_tables(&self) -> bool {
        self.pairs.iter().all(|pair| pair.is_stored)
    }

    fn resampler(&self, route: &Route) -> Option<&Resampler> {
        self.resampler.as_ref().filter(|_| route.operation.integrates())
    }

    /// The buffer of so many slots. A Fourier stage that runs alone needs none.
    fn layout(call: &Call<T>, slots: usize) -> BufferLayout {
        let blocks = if matches!(call.stages, Stages::Fourier(_)) { 0 } else { call.blocks.len() };
        let block_size = if call.order().is_some() { line::<T>() } else { call.recipe.block_size };
        BufferLayout::by_pairs::<T>(block_size, call.recipe.pairs, blocks, slots)
    }

    /// Makes the buffer large enough, and returns how many fields make one pass. It gets room for a full pass, so that
    /// a call on one field warms the plan for any batch. What that leaves untouched takes no memory.
    pub fn reserve(&self, call: &Call<T>, buffer: &mut Aligned<T>) -> Result<usize> {
        let field_len = Self::layout(call, call.route.components).len;
        // While the tables stay in the caches, more fields would only push each other out. But in point blocks
        // neighbouring fields share their pages of memory.
        let shares = self.is_large || matches!(call.points.spacing, Spacing::Blocks(_));
        if matches!(call.stages, Stages::Both) {
            let fitting = BUFFER_BYTES / (field_len * size_of::<T>());
            let for_tables =
                if shares { self.pass_slots.div_ceil(call.route.components).min(fitting) } else { 1 };
            let at_once = for_tables.max(self.sharing_fields(call.route));
            // Longer passes only save time, so a call does without them if their memory cannot be had.
            if at_once > 1 && buffer.ensure(at_once * field_len).is_ok() {
                return Ok(at_once);
            }
        }
        if self.is_short_lived && buffer.is_empty() {
            *buffer = Aligned::short_lived(field_len)?;
        }
        buffer.ensure(field_len).map(|()| 1)
    }

    /// Takes one pass through its stages.
    pub fn run(&self, call: &Call<T>, team: &mut BlockTeam<T>, buffer: &mut [T]) {
        let buffer = &mut Buffer::new(buffer, Self::layout(call, call.slots()));
        match (call.stages, call.makes_grid()) {
            (Stages::Both, true) => {
                self.legendre(call, team, buffer);
                self.fourier(call, team, buffer);
            }
            (Stages::Both, false) => {
                self.fourier(call, team, buffer);
                self.legendre(call, team, buffer);
            }
            (Stages::Legendre(spectra) | Stages::Order(spectra), true) => {
                self.legendre(call, team, buffer);
                exchange::copy_spectra(call, team, buffer, spectra, &self.all_rings);
            }
            (Stages::Legendre(spectra) | Stages::Order(spectra), false) => {
                exchange::copy_spectra(call, team, buffer, spectra, &self.all_rings);
                self.legendre(call, team, buffer);
            }
            (Stages::Fourier(_), _) => self.fourier(call, team, buffer),
        }
    }
}
