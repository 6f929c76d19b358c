//! Writing a plan.

use std::path::Path;

use super::container::{FFTS_ON_DEMAND, MATRIX, ORDER_STEP, Part, REGIONAL, SCATTERED, Writer};
use super::records::{
    BlockRecord, FLAGS, KINDS, LAYOUTS, METHODS, NORMALIZATIONS, ORDERINGS, OrderRecord, PATHS, RecipeRecord,
    StepRecord, SummaryRecord, TRUNCATIONS, TableRecord, WEIGHTINGS,
};
use super::replace::replace;
use super::rings::put_rings;
use crate::base::error::Result;
use crate::engine::Engine;
use crate::kernel::Real;
use crate::plan::Plan;

#[inline(never)]
pub fn save<T: Real>(plan: &Plan<T>, path: &Path) -> Result<()> {
    let (engine, points) = (&*plan.engine, plan.points.as_deref());
    let programs = || engine.blocks.legendre.tables.blocks.iter().flat_map(|tables| &tables.programs);
    replace(path, |file| {
        let features = if engine.spectrum.order_step > 1 { ORDER_STEP } else { 0 };
        let of_points =
            points.map_or(0, |points| SCATTERED | if points.grid.is_regional() { REGIONAL } else { 0 });
        let of_matrix = if plan.matrix.is_some() { MATRIX } else { 0 };
        let of_ffts = if engine.blocks.stores_fft_tables() { 0 } else { FFTS_ON_DEMAND };
        let mut writer = Writer::new(file, size_of::<T>(), features | of_points | of_matrix | of_ffts)?;
        put_outline(engine, &mut writer)?;
        if let Some(points) = points {
            super::points::put(points, &mut writer)?;
        }
        writer.end(Part::Outline)?;
        for code in programs().map(|program| program.code()) {
            code.steps.iter().try_for_each(|step| writer.put(&[StepRecord::new(step)]))?;
            writer.put(&code.indices)?;
        }
        writer.end(Part::Code)?;
        for program in programs() {
            writer.put(program.entries())?;
            writer.align()?;
        }
        writer.end(Part::Entries)?;
        writer.finish()
    })
}

/// The library's limits keep degrees, rings and ring pairs within 32 bits.
fn put_outline<T: Real>(engine: &Engine<T>, writer: &mut Writer) -> Result<()> {
    let (spectrum, recipe) = (&engine.spectrum, &engine.recipe);
    let (rings, origin) = (engine.grid.ring_list(), engine.grid.origin());
    let order = OrderRecord::new(origin.order);
    writer.put(&[SummaryRecord {
        lmax: spectrum.lmax as u32,
        mmax: spectrum.mmax as u32,
        layout: LAYOUTS.encode(spectrum.layout)?,
        normalization: NORMALIZATIONS.encode(spectrum.normalization)?,
        condon_shortley: FLAGS.encode(spectrum.condon_shortley)?,
        ring_truncation: TRUNCATIONS.encode(engine.ring_truncation)?,
        kind: KINDS.encode(origin.kind)?,
        ordering: ORDERINGS.encode((origin.reversed, order.is_some()))?,
        weighting: WEIGHTINGS.encode((rings[0].weight.is_some(), engine.plain_quadrature))?,
        rings: rings.len() as u32,
        pairs: recipe.pairs as u32,
        block_size: recipe.block_size as u32,
        tolerance: recipe.tolerance,
    }])?;
    if spectrum.order_step > 1 {
        writer.put(&[spectrum.order_step as u64])?;
    }
    put_rings(&engine.grid, writer)?;
    for block in &recipe.blocks {
        writer.put(&[BlockRecord {
            first_pair: block.first_pair as u32,
            method: METHODS.encode((block.method, block.sharing))?,
        }])?;
    }
    let (unpatched_start, unpatched_end) = (recipe.unpatched.start as u32, recipe.unpatched.end as u32);
    writer.put(&[RecipeRecord {
        unpatched_start,
        unpatched_end,
        path: PATHS.encode(recipe.path)?,
        padding: 0,
    }])?;
    for program in engine.blocks.legendre.tables.blocks.iter().flat_map(|tables| &tables.programs) {
        let code = program.code();
        writer.put(&[TableRecord {
            variables: code.variables as u64,
            steps: code.steps.len() as u64,
            indices: code.indices.len() as u64,
            entries: program.entries().len() as u64,
        }])?;
    }
    Ok(())
}
