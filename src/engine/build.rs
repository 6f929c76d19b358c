//! Making an engine.

use std::f64::consts::TAU;

use super::route::Geometry;
use super::team::Workspaces;
use super::{Engine, Scales};
use crate::base::error::{ErrorKind, Result, fail};
use crate::base::memory;
use crate::base::threads::Pool;
use crate::grid::Analysis;
use crate::kernel::Real;
use crate::legendre::roots::Roots;
use crate::options::{Layout, Method, Options};
use crate::recipe::outline::Outline;
use crate::recipe::{Path, Recipe, choose, estimate};
use crate::stage::fourier::FourierStage;
use crate::stage::lanes::LaneStages;
use crate::stage::legendre::LegendreStage;
use crate::stage::legendre::resample::Resampler;
use crate::stage::legendre::tables::{Tables, build, table_bytes};
use crate::stage::legendre::task::Scale;

impl<T: Real> Engine<T> {
    /// The engine for all the orders and rings.
    pub fn whole(outline: Outline<T>, options: &Options) -> Result<Self> {
        let recipe = choose::for_whole(&outline, options)?;
        let blocks = memory::collect(0..recipe.blocks.len())?;
        Self::build(outline, recipe, blocks, options)
    }

    /// The engine for some `blocks` of a recipe and some `rings`, both ascending.
    pub fn subset(
        mut outline: Outline<T>,
        recipe: Recipe,
        blocks: Vec<usize>,
        rings: &[usize],
        options: &Options,
    ) -> Result<Self> {
        let layout = outline.spectrum.layout;
        if layout != Layout::Packed {
            fail!(
                Unsupported,
                "the layout is {layout:?}; a plan for some of the orders needs the packed one"
            );
        }
        outline.pairs.keep_rings(rings);
        let recipe = choose::for_blocks(&outline, recipe, &blocks, options)?;
        Self::build(outline, recipe, blocks, options)
    }

    /// Builds the tables of a recipe, which has them for `blocks` alone.
    pub fn build(
        outline: Outline<T>,
        mut recipe: Recipe,
        blocks: Vec<usize>,
        options: &Options,
    ) -> Result<Self> {
        options.report(0.0)?;
        let pool = Pool::new(options.threads)?;
        let mut tables = build::build(&recipe, &outline.pairs.angles, &pool, options)?;
        enforce_limit(&outline, options, &mut recipe, &mut tables)?;
        let engine = Self::assemble_reporting(outline, recipe, blocks, tables, pool, options)?;
        options.report(1.0)?;
        Ok(engine)
    }

    /// The engine with this recipe and the tables of its blocks. The table of [`Path::Lanes`] is built here,
    /// for an outline that must allow it.
    pub fn assemble(
        outline: Outline<T>,
        recipe: Recipe,
        blocks: Vec<usize>,
        tables: Vec<Tables<T>>,
        pool: Pool,
    ) -> Result<Self> {
        Self::assemble_reporting(outline, recipe, blocks, tables, pool, &Options::new())
    }

    /// [`Self::assemble`], with the progress going to `options`.
    fn assemble_reporting(
        outline: Outline<T>,
        recipe: Recipe,
        blocks: Vec<usize>,
        tables: Vec<Tables<T>>,
        pool: Pool,
        options: &Options,
    ) -> Result<Self> {
        let bytes = estimate::fixed_bytes(&outline) + table_bytes(&tables);
        // On the path for small degrees, each call chooses its threads by the size of its batch.
        let (lanes, useful_threads) = match recipe.path {
            Path::Blocks => (None, estimate::useful_threads(&recipe, outline.grid.points())),
            Path::Lanes => {
                let stages = LaneStages::new(&outline.with_all_rings()?, &recipe, &blocks, &pool, options)?;
                (Some(stages), pool.threads())
            }
        };
        let resampler = match outline.analysis() {
            Ok(Analysis::Resampled) => Ok(Some(Resampler::new(outline.grid, &outline.spectrum)?)),
            Ok(Analysis::Quadrature) => Ok(None),
            Err(refusal) if refusal.kind() == ErrorKind::Unsupported => Err(refusal),
            Err(failure) => return Err(failure),
        };
        let Outline { grid, spectrum, ring_truncation, plain_quadrature, kernels, pairs, .. } = outline;
        let (lmax, order_step) = (spectrum.lmax, spectrum.order_step);
        Ok(Self {
            grid: grid.try_clone()?,
            spectrum,
            ring_truncation,
            plain_quadrature,
            kernels,
            blocks,
            band: pairs.band(),
            fourier: FourierStage::new(kernels, &pairs.list, &recipe)?,
            legendre: LegendreStage::new(kernels, &recipe, &pairs.angles, tables)?,
            bytes: bytes + lanes.as_ref().map_or(0, |lanes| lanes.bytes),
            lanes,
            pairs: pairs.list,
            resampler,
            scales: Scales {
                synthesis: Scale::new(lmax, |l| spectrum.norm(l))?,
                analysis: Scale::new(lmax, |l| 1.0 / (TAU * spectrum.norm(l)))?,
                ones: Scale::new(lmax, |_| 1.0)?,
            },
            roots: Roots::new(lmax, order_step)?,
            geometry: Geometry::new(grid, &pairs.angles, &recipe),
            workspaces: Workspaces::new(pool.threads().min(useful_threads))?,
            recipe,
            pool,
        })
    }
}

/// Holds tables that came out larger than estimated to the limit. An automatic plan gives up its last ones.
fn enforce_limit<T: Real>(
    outline: &Outline<T>,
    options: &Options,
    recipe: &mut Recipe,
    tables: &mut [Tables<T>],
) -> Result<()> {
    let limit = choose::memory_limit(options);
    let mut bytes = estimate::fixed_bytes(outline) + table_bytes(tables);
    if bytes > limit && options.method == Method::Auto {
        for (block, tables) in recipe.blocks.iter_mut().zip(tables).rev() {
            if bytes > limit {
                bytes -= std::mem::take(tables).bytes();
                block.use_recurrence();
            } else {
                // Those that were given up are freed only when none that shared their memory is left in it.
                build::gather(std::slice::from_mut(tables), &Pool::new(1)?)?;
            }
        }
    }
    choose::check_limit(bytes, 0.0, options)
}
