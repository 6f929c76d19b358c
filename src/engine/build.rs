//! Making an engine.

use super::Engine;
use crate::base::error::{Result, fail};
use crate::base::memory;
use crate::base::reuse::Reusable;
use crate::base::threads::Pool;
use crate::blocks::Blocks;
use crate::blocks::legendre::tables::{Tables, build, table_bytes};
use crate::call::{Factors, Geometry};
use crate::kernel::Real;
use crate::lanes::Lanes;
use crate::options::{Layout, Method, Options};
use crate::recipe::outline::Outline;
use crate::recipe::{Path, Recipe, choose, estimate};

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
        let recipe = choose::for_blocks(&mut outline, recipe, &blocks, options)?;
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
        let pool = options.pool()?;
        let mut tables = build::build(&recipe, &outline.pairs.angles, &pool, options)?;
        enforce_limit(&outline, options, &mut recipe, &mut tables)?;
        let engine = Self::assemble(outline, recipe, blocks, tables, pool, options)?;
        options.report(1.0)?;
        Ok(engine)
    }

    /// The engine with this recipe and the tables of its blocks. The table of [`Path::Lanes`] is built here,
    /// for an outline that must allow it, with the progress going to `options`.
    pub fn assemble(
        outline: Outline<T>,
        recipe: Recipe,
        held: Vec<usize>,
        tables: Vec<Tables<T>>,
        pool: Pool,
        options: &Options,
    ) -> Result<Self> {
        let (bytes, geometry) =
            (estimate::fixed_bytes(&outline) + table_bytes(&tables), Geometry::new(&outline, &recipe)?);
        let lanes = match recipe.path {
            Path::Blocks => None,
            Path::Lanes => Some(Lanes::new(&outline.with_all_rings()?, &recipe, &held, &pool, options)?),
        };
        let Outline { grid, spectrum, ring_truncation, plain_quadrature, kernels, .. } = outline;
        Ok(Self {
            blocks: Blocks::new(&outline, (&recipe, &geometry), tables, (bytes, pool.threads()), options)?,
            bytes: bytes + lanes.as_ref().map_or(0, |lanes| lanes.bytes),
            grid: grid.try_clone()?,
            factors: Factors::new(&spectrum)?,
            scratch: Reusable::new(),
            spectrum,
            ring_truncation,
            plain_quadrature,
            kernels,
            recipe,
            held,
            lanes,
            geometry,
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
