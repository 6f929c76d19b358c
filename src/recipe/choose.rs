//! Choosing a recipe from the estimates. The choice is deterministic: nothing is timed.

use super::estimate::{self, BlockSizes, Estimate, fixed_bytes};
use super::lanes::{self, LaneShape};
use super::outline::Outline;
use super::{LARGEST_BLOCK, Path, Recipe};
use crate::base::error::{Result, fail};
use crate::base::{machine, memory};
use crate::grid::Grid;
use crate::kernel::Real;
use crate::kernel::panel::line;
use crate::options::{Method, Options};

/// Estimated tables must fit with this much to spare, since the estimate may be low.
const MARGIN: f64 = 1.05;
/// The sizes of block that are tried, in cache lines.
const BLOCK_LINES: [usize; 10] = [1, 2, 3, 4, 5, 6, 8, 12, 16, 32];
/// Tables of more bytes than this for each byte of a scalar are large.
const LARGE_TABLES: f64 = 7e7;
/// Larger blocks have fewer tables. While those are large, or an order step asks for less memory, halving
/// them is worth this factor in time.
const SLOWDOWN_TO_HALVE_TABLES: f64 = 1.05;
/// With an order step the table of the lanes shrinks little, so that path must be this many times as fast.
const GAIN_OF_LANES_WITH_A_STEP: f64 = 1.25;
/// The transforms that a plan is taken to serve if their number is unlimited, so that building still breaks ties.
const MANY_TRANSFORMS: f64 = 1e4;

pub fn memory_limit(options: &Options) -> usize {
    options.memory_limit.unwrap_or_else(|| machine::memory() / 2)
}

fn uses(options: &Options) -> f64 {
    options.expected_transforms.map_or(MANY_TRANSFORMS, |count| count as f64)
}

/// A recipe, with the bytes of its tables and its seconds for each field, building included.
struct Candidate {
    recipe: Recipe,
    bytes: f64,
    seconds: f64,
}

/// The estimates for one block.
struct Alternatives {
    block: usize,
    /// The fastest of those that the options allow.
    best: Estimate,
    recurrence: Estimate,
    butterfly: Estimate,
}

/// The best methods for one size of block, with tables of at most `room` bytes unless they are forced.
fn candidate<T: Real>(
    outline: &Outline<T>,
    options: &Options,
    block_size: usize,
    room: f64,
) -> Result<Candidate> {
    let tolerance = options.tolerance.max(if T::SINGLE { 1e-7 } else { 1e-16 });
    let mut recipe = Recipe::new(&outline.pairs.angles, &outline.spectrum, block_size, tolerance)?;
    let uses = uses(options);
    let seconds = |estimate: &Estimate| estimate.seconds + estimate.build_seconds / uses;
    let mut blocks = memory::collect((0..recipe.blocks.len()).map(|block| {
        let sizes = BlockSizes::new(outline, &recipe, block);
        let all @ [recurrence, _, butterfly] =
            [Method::Recurrence, Method::Dense, Method::Butterfly].map(|method| sizes.best(method, seconds));
        let allowed =
            all.into_iter().filter(|estimate| [Method::Auto, estimate.method].contains(&options.method));
        let best = allowed.min_by(|a, b| seconds(a).total_cmp(&seconds(b))).unwrap_or(recurrence);
        Alternatives { block, best, recurrence, butterfly }
    }))?;
    // Tables go first to the blocks where they save the most time for each byte.
    let worth =
        |block: &Alternatives| (block.recurrence.seconds - seconds(&block.best)) / (block.best.bytes + 1.0);
    blocks.sort_unstable_by(|a, b| worth(b).total_cmp(&worth(a)).then(a.block.cmp(&b.block)));
    let (mut bytes, mut total) = (0.0, 0.0);
    for Alternatives { block, best, recurrence, butterfly } in blocks {
        let fits =
            |estimate: &Estimate| bytes + estimate.bytes <= room && seconds(estimate) <= recurrence.seconds;
        let choice = if options.method == Method::Auto {
            [best, butterfly].into_iter().find(fits).unwrap_or(recurrence)
        } else {
            best
        };
        (recipe.blocks[block].method, recipe.blocks[block].sharing) = (choice.method, choice.sharing);
        (bytes, total) = (bytes + choice.bytes, total + seconds(&choice));
    }
    Ok(Candidate { recipe, bytes, seconds: total })
}

/// The bytes that the tables may be estimated at.
fn room<T: Real>(outline: &Outline<T>, options: &Options) -> f64 {
    memory_limit(options).saturating_sub(fixed_bytes(outline)) as f64 / MARGIN
}

/// The fastest candidate that fits, or else the smallest.
fn best_candidate<T: Real>(outline: &Outline<T>, options: &Options) -> Result<Candidate> {
    let room = room(outline, options);
    let mut best = candidate(outline, options, line::<T>(), room)?;
    for lines in BLOCK_LINES.windows(2) {
        let [before, block_size] = [lines[0], lines[1]].map(|lines| lines * line::<T>());
        if before >= outline.spectrum.waves() || block_size > LARGEST_BLOCK {
            break;
        }
        let next = candidate(outline, options, block_size, room)?;
        let is_large = best.bytes > LARGE_TABLES * size_of::<T>() as f64;
        let saves_much = next.bytes < best.bytes && (is_large || outline.spectrum.order_step > 1);
        let halvings = if saves_much { (best.bytes / next.bytes).log2().min(1.0) } else { 0.0 };
        if best.bytes > room
            || (next.bytes <= room && next.seconds < best.seconds * SLOWDOWN_TO_HALVE_TABLES.powf(halvings))
        {
            best = next;
        }
    }
    Ok(best)
}

/// [`best_candidate`], or the path for small degrees if an automatic plan is expected to gain by it. Only a whole plan
/// has the Fourier stage of that path.
fn either_path<T: Real>(outline: &Outline<T>, options: &Options, is_whole: bool) -> Result<Candidate> {
    let blocks = best_candidate(outline, options)?;
    if options.method != Method::Auto || !lanes::allows(outline) {
        return Ok(blocks);
    }
    let by_pairs: f64 = outline.pairs.list.iter().map(|pair| estimate::pair_seconds(outline, pair)).sum();
    // The shape takes a while to find, and a few transforms cannot repay even this part of its entries.
    let Recipe { lmax, waves, order_step, pairs, .. } = blocks.recipe;
    let entries = pairs as f64 * (lmax * (waves - 1) * order_step / 8) as f64;
    if entries * outline.model.lanes_build_entry / uses(options) > blocks.seconds + by_pairs {
        return Ok(blocks);
    }
    let recipe = lanes::recipe(outline, blocks.recipe.tolerance)?;
    let shape = LaneShape::new(outline, &recipe)?;
    let (bytes, seconds) = (
        shape.bytes(outline),
        shape.legendre_seconds(outline) + shape.build_seconds(outline) / uses(options),
    );
    let saved = if is_whole { by_pairs - shape.fourier_seconds(outline) } else { 0.0 };
    let gain = if outline.spectrum.order_step > 1 { GAIN_OF_LANES_WITH_A_STEP } else { 1.0 };
    let is_faster = gain * (seconds + by_pairs - saved) < blocks.seconds + by_pairs;
    let wins = is_faster && fixed_bytes(outline) + bytes <= memory_limit(options);
    Ok(if wins { Candidate { recipe, bytes: bytes as f64, seconds } } else { blocks })
}

fn whole_candidate<T: Real>(outline: &Outline<T>, options: &Options) -> Result<Candidate> {
    either_path(outline, options, true)
}

/// The recipe, on either path, whose Legendre stage is expected to be fastest.
pub fn best_for_legendre<T: Real>(outline: &Outline<T>, options: &Options) -> Result<Recipe> {
    Ok(either_path(outline, options, false)?.recipe)
}

/// The recipe of blocks that is expected to be fastest, within the memory limit if there is one that is.
pub fn best<T: Real>(outline: &Outline<T>, options: &Options) -> Result<Recipe> {
    Ok(best_candidate(outline, options)?.recipe)
}

/// Like [`best`], with blocks of a given size.
pub fn best_of_size<T: Real>(outline: &Outline<T>, options: &Options, block_size: usize) -> Result<Recipe> {
    Ok(candidate(outline, options, block_size, room(outline, options))?.recipe)
}

/// The outline of a whole plan. It drops the tables of its FFTs if the memory limit has no room for them beside those of
/// a forced method.
pub fn outline<'a, T: Real>(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Outline<'a, T>> {
    let mut outline = Outline::new(grid, lmax, options)?;
    let forced = if has_forced_tables(options) { best_candidate(&outline, options)?.bytes } else { 0.0 };
    make_room(&mut outline, forced, options);
    Ok(outline)
}

fn has_forced_tables(options: &Options) -> bool {
    matches!(options.method, Method::Dense | Method::Butterfly)
}

/// Drops the tables of the FFTs if they do not fit beside so many `estimated` bytes.
fn make_room<T: Real>(outline: &mut Outline<T>, estimated: f64, options: &Options) {
    if outline.adapts_ffts && fixed_bytes(outline) as f64 + estimated * MARGIN > memory_limit(options) as f64
    {
        outline.drop_fft_tables();
    }
}

pub fn estimate_bytes<T: Real>(outline: &Outline<T>, options: &Options) -> Result<usize> {
    Ok(fixed_bytes(outline) + whole_candidate(outline, options)?.bytes as usize)
}

/// Refuses `known` bytes and `estimated` ones if they are over the limit, and names a limit that will do.
pub fn check_limit(known: usize, estimated: f64, options: &Options) -> Result<()> {
    let limit = memory_limit(options);
    if known + estimated as usize > limit {
        let bytes = known + (estimated * MARGIN).ceil() as usize;
        fail!(MemoryLimit, "the plan needs {bytes} bytes; the memory limit is {limit}");
    }
    Ok(())
}

/// The recipe of a whole plan, on either path. It is refused at once if it is over the limit or the system
/// has not that much to give.
pub fn for_whole<T: Real>(outline: &Outline<T>, options: &Options) -> Result<Recipe> {
    let Candidate { recipe, bytes, .. } = whole_candidate(outline, options)?;
    check_limit(fixed_bytes(outline), bytes, options)?;
    memory::headroom(fixed_bytes(outline) + bytes as usize)?;
    Ok(recipe)
}

/// A recipe with tables for the ascending `blocks` alone, refused as by [`for_whole`]. An automatic plan gives up
/// its last tables to keep the memory limit, and any plan those of its FFTs as in [`outline`].
pub fn for_blocks<T: Real>(
    outline: &mut Outline<T>,
    mut recipe: Recipe,
    blocks: &[usize],
    options: &Options,
) -> Result<Recipe> {
    let mut forced = 0.0;
    if has_forced_tables(options) {
        forced = blocks.iter().map(|&block| estimate::block(outline, &recipe, block).bytes).sum();
    }
    make_room(outline, forced, options);
    let (limit, mut bytes) = (memory_limit(options) as f64, fixed_bytes(outline) as f64);
    if recipe.path == Path::Lanes {
        let table = LaneShape::of_blocks(outline, &recipe, blocks)?.bytes(outline) as f64;
        if blocks.is_empty() || bytes + table > limit {
            recipe.path = Path::Blocks;
        } else {
            bytes += table;
        }
    }
    for block in 0..recipe.blocks.len() {
        let more = estimate::block(outline, &recipe, block).bytes;
        let is_given_up = options.method == Method::Auto && bytes + more > limit;
        if is_given_up || blocks.binary_search(&block).is_err() {
            recipe.blocks[block].use_recurrence();
        } else {
            bytes += more;
        }
    }
    check_limit(0, bytes, options)?;
    memory::headroom(bytes as usize)?;
    Ok(recipe)
}

/// The options with a default limit that is not divided among the ranks of the node.
pub fn undivided(options: &Options) -> Options {
    options.clone().memory_limit(options.memory_limit.unwrap_or_else(|| machine::undivided_memory() / 2))
}

/// The options with the memory that `parts` such plans have together.
pub fn pooled(options: &Options, parts: usize) -> Options {
    options.clone().memory_limit(memory_limit(options).saturating_mul(parts))
}
