//! Reading a plan, and checking all that the transforms assume of it.

use std::ops::Range;
use std::sync::Arc;

use super::container::{
    ALIGNMENT, FFTS_ON_DEMAND, MATRIX, ORDER_STEP, Part, REGIONAL, Reader, SCATTERED, Section, invalid,
};
use super::records::{
    BlockRecord, FLAGS, KINDS, LAYOUTS, METHODS, NORMALIZATIONS, PATHS, RecipeRecord, StepRecord,
    SummaryRecord, TRUNCATIONS, TableRecord, WEIGHTINGS, size,
};
use super::rings::read_grid;
use super::{dataflow, entries};
use crate::base::error::{ErrorKind, Result, fail, require};
use crate::base::extended::Extended;
use crate::base::memory;
use crate::blocks::legendre::tables::Tables;
use crate::engine::Engine;
use crate::kernel::Real;
use crate::kernel::merge::MergeRow;
use crate::kernel::panel::line;
use crate::kernel::program::{Code, Program, Step, Store, StoredEntries};
use crate::matrix::MatrixShape;
use crate::options::{Method, Options};
use crate::plan::{AnyPlan, Plan};
use crate::recipe::lanes::{self, LaneShape};
use crate::recipe::outline::Outline;
use crate::recipe::{self, Block, LARGEST_BLOCK, Recipe, Sharing, TableShape, choose, estimate};
use crate::scattered::PointEngine;
use crate::spectrum::Spectrum;

/// An outline of up to this many bytes is read under any memory limit, so that a refusal can give the plan's size.
const SMALL_OUTLINE: usize = 1 << 20;

/// The least cos θ or sin θ that a file may ask to divide by.
const LEAST_DIVISOR: f64 = 1e-6;

/// Loads a plan in the precision of the file. That is opened only once, since another process may replace it.
pub fn load_any(reader: &Reader, options: &Options) -> Result<AnyPlan> {
    if reader.is_single_precision() {
        load(reader, options).map(AnyPlan::Single)
    } else {
        load(reader, options).map(AnyPlan::Double)
    }
}

#[inline(never)]
pub fn load<T: Real>(reader: &Reader, options: &Options) -> Result<Plan<T>> {
    let Options { threads, openmp, kernel, memory_limit, .. } = *options;
    let options = Options { threads, openmp, kernel, memory_limit, ..Options::new() };
    // The ranks of a node share the mapped pages, so the default limit is not divided among them.
    let options = if reader.may_map() { choose::undivided(&options) } else { options };
    options.check()?;
    if reader.is_single_precision() != T::SINGLE {
        let [is, wanted] = if T::SINGLE { ["double", "single"] } else { ["single", "double"] };
        fail!(BadFile, "the file holds a plan in {is} precision; it cannot be loaded in {wanted} precision");
    }
    // The options are sound, so from here on a refused value is the file's.
    read_plan(reader, options).map_err(|error| match error.kind() {
        ErrorKind::InvalidArgument | ErrorKind::TooLarge => invalid(error),
        _ => error,
    })
}

fn read_plan<T: Real>(reader: &Reader, options: Options) -> Result<Plan<T>> {
    let (limit, outline_bytes) = (choose::memory_limit(&options), reader.range(Part::Outline).len());
    if outline_bytes > limit.max(SMALL_OUTLINE) {
        fail!(MemoryLimit, "the plan needs more than {outline_bytes} bytes; the memory limit is {limit}");
    }
    // Damage is reported as such before any value can be blamed.
    reader.section(Part::Outline).verify()?;
    let mut section = reader.section(Part::Outline);
    let summary: SummaryRecord = section.records(1, "summary")?[0];
    let order_step =
        if reader.has_feature(ORDER_STEP) { size(section.records(1, "order step")?[0]) } else { 1 };
    let (weighted, plain_quadrature) = WEIGHTINGS.decode(summary.weighting)?;
    let grid =
        read_grid(&mut section, KINDS.decode(summary.kind)?, summary.rings, summary.ordering, weighted)?;
    let options = Options {
        mmax: Some(summary.mmax as usize),
        order_step,
        layout: LAYOUTS.decode(summary.layout)?,
        normalization: NORMALIZATIONS.decode(summary.normalization)?,
        condon_shortley: FLAGS.decode(summary.condon_shortley)?,
        ring_truncation: TRUNCATIONS.decode(summary.ring_truncation)?,
        plain_quadrature,
        ..options
    };
    let mut outline = Outline::<T>::new(&grid, summary.lmax as usize, &options)?;
    let recipe = read_recipe(&mut section, reader.version(), &summary, &outline)?;
    let records: Vec<TableRecord> = section.records(all_tables(&recipe).count() as u64, "tables")?;
    let is_regional = reader.has_feature(REGIONAL);
    let points = reader
        .has_feature(SCATTERED)
        .then(|| super::points::read(&mut section, is_regional, &grid, &outline.spectrum))
        .transpose()?;
    section.verify()?;
    let has_matrix = reader.has_feature(MATRIX);
    require!(
        !has_matrix || MatrixShape::suits(&outline),
        "it has a dense matrix, which its rings do not allow"
    );
    let matrix = has_matrix.then(|| MatrixShape::new(&grid, &outline.spectrum)).transpose()?;

    let bytes = computed_bytes(&outline, &recipe)?.saturating_add(table_bytes::<T>(reader, &records)?);
    let bytes = bytes.saturating_add(points.as_ref().map_or(0, |(grid, design)| design.bytes::<T>(grid)));
    let bytes = bytes.saturating_add(matrix.map_or(0, |shape| shape.bytes::<T>()));
    if reader.has_feature(FFTS_ON_DEMAND) || bytes.saturating_add(estimate::fixed_bytes(&outline)) > limit {
        outline.drop_fft_tables();
    }
    let bytes = bytes.saturating_add(estimate::fixed_bytes(&outline));
    if bytes > limit {
        fail!(MemoryLimit, "the plan needs {bytes} bytes; the memory limit is {limit}");
    }
    let codes = read_codes(reader, &recipe, &records)?;
    let pool = options.pool()?;
    let tables = join_tables(&recipe, &records, codes, entries::fetch(reader, &pool)?)?;
    let blocks = memory::collect(0..recipe.blocks.len())?;
    let engine = Engine::assemble(outline, recipe, blocks, tables, pool, &options)?;
    match points {
        Some((grid, design)) => {
            Plan::around_points(PointEngine::assemble(grid, design, engine.kernels, || Ok(engine))?)
        }
        None => Plan::around(engine, has_matrix),
    }
}

fn read_recipe<T: Real>(
    section: &mut Section,
    version: u32,
    summary: &SummaryRecord,
    outline: &Outline<T>,
) -> Result<Recipe> {
    let Spectrum { lmax, order_step, .. } = outline.spectrum;
    let (waves, pairs) = (outline.spectrum.waves(), outline.pairs.list.len());
    let (block_size, tolerance, line) = (summary.block_size as usize, summary.tolerance, line::<T>());
    require!(
        summary.pairs as usize == pairs,
        "it has {} ring pairs, but its rings make {pairs}",
        summary.pairs
    );
    require!(
        (1..=LARGEST_BLOCK).contains(&block_size) && block_size.is_multiple_of(line),
        "the size of a block is {block_size}; it must be a multiple of {line} from {line} to {LARGEST_BLOCK}"
    );
    require!(
        (1e-30..1.0).contains(&tolerance),
        "the tolerance is {tolerance:e}; it must be from 1e-30 to below 1"
    );
    let records: Vec<BlockRecord> = section.records(waves.div_ceil(block_size) as u64, "blocks")?;
    let mut blocks: Vec<Block> = memory::with_capacity(records.len())?;
    for (i, record) in records.iter().enumerate() {
        // Order 0 matters on every ring pair, and higher orders on fewer and fewer.
        let (first_pair, allowed) =
            (record.first_pair as usize, blocks.last().map_or(0..=0, |last| last.first_pair..=pairs));
        require!(
            allowed.contains(&first_pair),
            "the first ring pair of block {i} is {first_pair}; it must be in {allowed:?}"
        );
        let (method, sharing) = METHODS.decode(record.method)?;
        require!(version > 1 || sharing == Sharing::Separate, "version 1 has no method {}", record.method);
        blocks.push(Block { first_pair, method, sharing });
    }
    let (unpatched, path) = if version > 1 {
        read_recipe_record(section, &outline.pairs.angles)?
    } else {
        (recipe::tables::unpatched(&outline.pairs.angles), recipe::Path::Blocks)
    };
    if path == recipe::Path::Lanes {
        require!(
            blocks.iter().all(|block| block.method == Method::Recurrence),
            "it has path 1, and yet has tables"
        );
        // A kernel without that path takes the blocks as they are.
        if lanes::allows(outline) {
            return lanes::recipe(outline, tolerance);
        }
    }
    Ok(Recipe {
        lmax,
        waves,
        order_step,
        pairs,
        block_size,
        tolerance,
        unpatched,
        blocks,
        path: recipe::Path::Blocks,
    })
}

/// The bytes of the recipe's tables that are not stored but computed again.
fn computed_bytes<T: Real>(outline: &Outline<T>, recipe: &Recipe) -> Result<usize> {
    let merged_rows: usize = (0..recipe.blocks.len()).map(|block| recipe.merged_rows(block)).sum();
    let lanes =
        if recipe.path == recipe::Path::Lanes { LaneShape::new(outline, recipe)?.bytes(outline) } else { 0 };
    Ok(merged_rows * size_of::<MergeRow<T>>() + lanes)
}

/// The ring pairs on which the results of shared tables are divided by both cos θ and sin θ, and the path.
fn read_recipe_record(
    section: &mut Section,
    angles: &[[Extended; 2]],
) -> Result<(Range<usize>, recipe::Path)> {
    let record: RecipeRecord = section.records(1, "recipe")?[0];
    require!(record.padding == 0, "the padding of its recipe is not zero");
    let (start, end) = (record.unpatched_start as usize, record.unpatched_end as usize);
    require!(
        start <= end
            && end <= angles.len()
            && angles[start..].iter().all(|[_, sin]| sin.hi >= LEAST_DIVISOR)
            && angles[..end].iter().all(|[cos, _]| cos.hi >= LEAST_DIVISOR),
        "the ring pairs without patches are {start} to {end} of {}; they must lie clear of the pole and the equator",
        angles.len()
    );
    Ok((start..end, PATHS.decode(record.path)?))
}

/// The tables in the order of the file.
fn all_tables(recipe: &Recipe) -> impl Iterator<Item = TableShape> {
    (0..recipe.blocks.len()).flat_map(|block| recipe.tables(block))
}

/// The bytes that the tables will take, once their counts are seen to add up to the lengths of the sections.
fn table_bytes<T>(reader: &Reader, records: &[TableRecord]) -> Result<usize> {
    let (mut code, mut entries, mut held) = (0, 0, 0);
    let (bytes, alignment) = (|count: u64, each: usize| u128::from(count) * each as u128, ALIGNMENT as u128);
    for record in records {
        let (indices, own) = (bytes(record.indices, size_of::<u32>()), bytes(record.entries, size_of::<T>()));
        code += bytes(record.steps, size_of::<StepRecord>()) + indices;
        entries += own.next_multiple_of(alignment);
        held += bytes(record.steps, size_of::<Step>()) + indices + own;
    }
    let lengths = [Part::Code, Part::Entries].map(|part| reader.range(part).len() as u128);
    require!([code.next_multiple_of(alignment), entries] == lengths, "its tables do not fill their sections");
    Ok(usize::try_from(held).unwrap_or(usize::MAX))
}

fn read_codes(reader: &Reader, recipe: &Recipe, records: &[TableRecord]) -> Result<Vec<Code>> {
    let mut section = reader.section(Part::Code);
    let read = |(record, shape): (&TableRecord, TableShape)| {
        let steps = StepRecord::steps(&section.records(record.steps, "steps")?)?;
        require!(
            !shape.is_patch || steps.iter().all(|step| step.start.is_none()),
            "a patch has a step of kind 1"
        );
        let code = Code {
            rows: shape.rows(),
            cols: shape.columns,
            variables: size(record.variables),
            steps,
            indices: section.records(record.indices, "indices")?,
        };
        dataflow::check(&code).map(|()| code)
    };
    let codes = memory::try_collect(records.iter().zip(all_tables(recipe)).map(read));
    section.verify().and(codes)
}

/// Gives each table's code its entries.
fn join_tables<T: Real>(
    recipe: &Recipe,
    records: &[TableRecord],
    codes: Vec<Code>,
    store: Store,
) -> Result<Vec<Tables<T>>> {
    let mut start = 0;
    let programs = memory::try_collect(records.iter().zip(codes).map(|(record, code)| {
        let bytes = start..start + size(record.entries) * size_of::<T>();
        start = bytes.end.next_multiple_of(ALIGNMENT);
        Program::new(code, Arc::new(StoredEntries { store: store.clone(), bytes })).map_err(invalid)
    }))?;
    let mut programs = programs.into_iter();
    memory::try_collect((0..recipe.blocks.len()).map(|block| Tables::new(recipe, block, &mut programs)))
}
