//! Dividing the orders and the rings of a plan into balanced parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Recipe;
use super::choose::{self, pooled};
use super::estimate::{self, Estimate};
use super::outline::Outline;
use super::pairs::RingPair;
use crate::base::error::{Result, require};
use crate::base::{float, limits, memory};
use crate::grid::Grid;
use crate::kernel::Real;
use crate::kernel::panel::line;
use crate::options::{Method, Options};

/// Smaller blocks need more tables, so the slowest part must take less than this of its time with them.
const WORTH_SPLITTING: f64 = 0.9;
/// The time in which a part's Fourier stage collects one order of one ring pair, in double precision.
const ORDER_COPY_SECONDS: f64 = 2.5e-9;

/// A division of a transform's orders and rings into parts of about equal cost.
///
/// A part has whole blocks of consecutive orders, which share their tables, and a band of rings
/// with its mirror image. Where there are more parts than blocks or pairs of rings, some have none.
///
/// ```
/// let (grid, options) = (bfsht::Grid::gauss(64, 128)?, bfsht::Options::new());
/// let partition = bfsht::Partition::new::<f64>(&grid, 63, &options, 2)?;
/// let (orders, rings) = (partition.orders(0)?, partition.rings(0)?);
/// let plan = bfsht::PartialPlan::<f64>::new(&grid, 63, &options, &orders, &rings)?;
/// assert_eq!(plan.grid_len(1)?, 128 * rings.len());
/// # Ok::<(), bfsht::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Partition {
    pub(crate) recipe: Recipe,
    /// The part that has each block.
    pub(crate) owners: Vec<usize>,
    /// This many consecutive parts have the same blocks, each for its own fields.
    field_groups: usize,
    /// Part `p` has the pairs from entry `p` to the next.
    pub(crate) bands: Vec<usize>,
    pairs: Vec<RingPair>,
    /// What each block and each ring pair is expected to cost.
    block_costs: Vec<Estimate>,
    pair_seconds: Vec<f64>,
    /// The bytes that every part holds, and those of an FFT for each of its points.
    common_bytes: f64,
    fft_bytes: f64,
    scalar_bytes: usize,
}

/// What the cost model expects of one part of a [`Partition`]. Times are for one scalar field on one thread.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// The bytes of its plan.
    pub bytes: usize,
    /// The bytes of one field that its Legendre stage hands to the Fourier stages of the other parts.
    pub sent_bytes: usize,
    /// The time of its Legendre stage.
    pub legendre_seconds: f64,
    /// The time of its Fourier stage.
    pub fourier_seconds: f64,
}

/// Gives each block to the part with the least work so far, the longest first, and returns the most work
/// that a part has. Blocks with tables go before the others, which balances the memory too.
fn deal(recipe: &Recipe, costs: &[Estimate], parts: usize) -> Result<(Vec<usize>, f64)> {
    // The bits of non-negative numbers sort as the numbers do.
    let mut blocks = memory::collect(0..costs.len())?;
    blocks.sort_unstable_by_key(|&block| {
        (recipe.blocks[block].method == Method::Recurrence, Reverse(costs[block].seconds.to_bits()), block)
    });
    let idle = (0..parts.min(costs.len())).map(|part| Reverse((0, part)));
    let mut work = BinaryHeap::from(memory::collect(idle)?);
    let (mut owners, mut most) = (memory::filled(costs.len(), 0)?, 0.0_f64);
    for block in blocks {
        let mut least = work.peek_mut().expect("there is a part");
        let Reverse((bits, part)) = *least;
        let seconds = f64::from_bits(bits) + costs[block].seconds;
        (*least, owners[block], most) = (Reverse((seconds.to_bits(), part)), part, most.max(seconds));
    }
    Ok((owners, most))
}

/// The bounds of `parts` stretches of about equal sum. An item goes where its middle lies.
fn cut(costs: &[f64], parts: usize) -> Result<Vec<usize>> {
    let (total, mut end, mut before) = (costs.iter().sum::<f64>(), 0, 0.0);
    memory::collect((0..parts + 1).map(|part| {
        while end < costs.len()
            && (part == parts || before + 0.5 * costs[end] < total * part as f64 / parts as f64)
        {
            before += costs[end];
            end += 1;
        }
        end
    }))
}

/// The points of the distinct FFTs of some pairs.
fn fft_points(pairs: &[RingPair]) -> Result<f64> {
    let mut lengths = memory::collect(pairs.iter().map(|pair| pair.len))?;
    lengths.sort_unstable();
    lengths.dedup();
    Ok(lengths.iter().sum::<usize>() as f64)
}

fn block_costs<T: Real>(outline: &Outline<T>, recipe: &Recipe) -> Result<Vec<Estimate>> {
    memory::collect((0..recipe.blocks.len()).map(|block| estimate::block(outline, recipe, block)))
}

impl Partition {
    /// Divides the plan for these arguments, in the precision `T`, into `parts`. The memory limit of the
    /// options is that of each part. It builds no tables, and the same arguments give the same partition
    /// wherever the instruction set and the memory limit are the same. So that they are, the default limit is not
    /// divided among a node's ranks here.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Partition};
    ///
    /// let partition = Partition::new::<f64>(&Grid::gauss(16, 32)?, 15, &Options::new(), 2)?;
    /// assert_eq!(partition.orders(0)?.len() + partition.orders(1)?.len(), 16);
    /// assert_eq!(partition.rings(0)?.len() + partition.rings(1)?.len(), 16);
    /// println!("part 0 holds about {} bytes", partition.load(0)?.bytes);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if `parts` is 0 or an option has a wrong value.
    /// - `TooLarge` if `parts` or the degree is beyond the library's limits.
    /// - `Unsupported` if the processor lacks a forced kernel.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn new<T: Real>(grid: &Grid, lmax: usize, options: &Options, parts: usize) -> Result<Self> {
        let _float = float::Standard::enter();
        require!(parts > 0, "parts is 0; it must be at least 1");
        limits::check("parts", parts, limits::PARTS)?;
        let outline = Outline::<T>::to_divide(grid, lmax, options)?;
        // Every rank must find the same partition, even where nodes hold different numbers of ranks.
        let options = pooled(&choose::undivided(options), parts);
        let dealt = |recipe: Recipe| -> Result<_> {
            let costs = block_costs(&outline, &recipe)?;
            let (owners, slowest) = deal(&recipe, &costs, parts)?;
            let mean = costs.iter().map(|cost| cost.seconds).sum::<f64>() / parts as f64;
            Ok((recipe, owners, slowest, mean))
        };
        let (mut recipe, mut owners, mut slowest, mean) = dealt(choose::best(&outline, &options)?)?;
        let mut block_size = recipe.block_size;
        while block_size > line::<T>() && mean < WORTH_SPLITTING * slowest {
            block_size = (block_size / 2).next_multiple_of(line::<T>());
            let smaller = dealt(choose::best_of_size(&outline, &options, block_size)?)?;
            if smaller.2 < WORTH_SPLITTING * slowest {
                (recipe, owners, slowest, _) = smaller;
            }
        }
        Self::with_blocks(outline, recipe, owners, parts)
    }

    /// Divides the pairs, given the blocks.
    fn with_blocks<T: Real>(
        mut outline: Outline<T>,
        recipe: Recipe,
        owners: Vec<usize>,
        parts: usize,
    ) -> Result<Self> {
        let pairs = memory::collect(outline.pairs.list.iter().copied())?;
        let pair_seconds = memory::collect(pairs.iter().map(|pair| {
            estimate::pair_seconds(&outline, pair)
                + ORDER_COPY_SECONDS * pair.orders as f64 * size_of::<T>() as f64 / 8.0
        }))?;
        let (block_costs, all_bytes) =
            (block_costs(&outline, &recipe)?, estimate::fixed_bytes(&outline) as f64);
        outline.pairs.keep_rings(&[]);
        let common_bytes = estimate::fixed_bytes(&outline) as f64;
        Ok(Self {
            bands: cut(&pair_seconds, parts)?,
            fft_bytes: (all_bytes - common_bytes) / fft_points(&pairs)?,
            scalar_bytes: size_of::<T>(),
            field_groups: 1,
            recipe,
            owners,
            pairs,
            block_costs,
            pair_seconds,
            common_bytes,
        })
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.bands.len() - 1
    }

    /// The orders of a part, ascending.
    ///
    /// # Errors
    /// `InvalidArgument` if `part` is not below [`Partition::parts`], and `OutOfMemory` if the system refuses memory.
    pub fn orders(&self, part: usize) -> Result<Vec<usize>> {
        self.check(part)?;
        memory::collect(self.blocks(part).flat_map(|block| self.recipe.waves_of(block)))
    }

    /// The rings of a part, ascending, counted from 0 in the grid's order.
    ///
    /// # Errors
    /// `InvalidArgument` if `part` is not below [`Partition::parts`], and `OutOfMemory` if the system refuses memory.
    pub fn rings(&self, part: usize) -> Result<Vec<usize>> {
        self.check(part)?;
        let mut rings =
            memory::collect(self.pairs[self.band(part)].iter().flat_map(|pair| pair.rings).flatten())?;
        rings.sort_unstable();
        Ok(rings)
    }

    /// The memory, the traffic and the time that are expected of a part.
    ///
    /// # Errors
    /// `InvalidArgument` if `part` is not below [`Partition::parts`], and `OutOfMemory` if the system refuses memory.
    pub fn load(&self, part: usize) -> Result<Load> {
        let _float = float::Standard::enter();
        self.check(part)?;
        let (band, recipe) = (self.band(part), &self.recipe);
        let total = |cost: fn(&Estimate) -> f64| {
            self.blocks(part).fold(0.0, |sum, block| sum + cost(&self.block_costs[block]))
        };
        let foreign_pairs = |block| {
            let first = recipe.first_pair(block, 0);
            recipe.pairs - first - (first.max(band.start)..band.end).len()
        };
        let sent_pairs: usize = self.blocks(part).map(foreign_pairs).sum();
        Ok(Load {
            bytes: (self.common_bytes
                + self.fft_bytes * fft_points(&self.pairs[band.clone()])?
                + total(|cost| cost.bytes)) as usize,
            sent_bytes: sent_pairs * 4 * recipe.block_size * self.scalar_bytes,
            legendre_seconds: total(|cost| cost.seconds),
            fourier_seconds: self.pair_seconds[band].iter().fold(0.0, |sum, seconds| sum + seconds),
        })
    }

    fn check(&self, part: usize) -> Result<()> {
        require!(
            part < self.parts(),
            "part is {part}; it must be below {}, the number of parts",
            self.parts()
        );
        Ok(())
    }

    pub(crate) fn blocks(&self, part: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.owners.len()).filter(move |&block| self.owners[block] == part / self.field_groups)
    }

    /// The ring pairs of a part. Beyond the last part there are none.
    pub(crate) fn band(&self, part: usize) -> Range<usize> {
        self.bands[part.min(self.parts())]..self.bands[(part + 1).min(self.parts())]
    }
}

/// Ranks with other processors or limits could choose differently, so all take the choices of one.
#[cfg(feature = "mpi")]
impl Partition {
    /// A copy, or an error if there is no memory for one.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        // Nothing in it takes more than 16 words for a pair, a block or a part.
        memory::announce::<[usize; 16]>(self.pairs.len() + self.owners.len() + self.bands.len())?;
        Ok(self.clone())
    }

    /// A partition whose recipe depends neither on the number of parts nor on the memory.
    pub(crate) fn reproducible<T: Real>(
        grid: &Grid,
        lmax: usize,
        options: &Options,
        parts: usize,
    ) -> Result<Self> {
        let outline = Outline::<T>::to_divide(grid, lmax, options)?;
        let recipe = choose::best(&outline, &options.clone().memory_limit(usize::MAX))?;
        let (owners, _) = deal(&recipe, &block_costs(&outline, &recipe)?, parts)?;
        Self::with_blocks(outline, recipe, owners, parts)
    }

    /// The partition with a part for each of the `ranks`, if so many field groups are each divided as this one is.
    pub(crate) fn for_ranks(&self, ranks: usize, field_groups: usize) -> Result<Self> {
        let bands = if ranks == self.parts() {
            memory::collect(self.bands.iter().copied())?
        } else {
            // Ranks with other processors expect other times, but all count the same points.
            cut(&memory::collect(self.pairs.iter().map(|pair| pair.len as f64))?, ranks)?
        };
        Ok(Self { bands, field_groups, ..self.try_clone()? })
    }

    /// The size of the blocks, the bands, and each block's owner and first pair. Zeros give all ranks one length.
    pub(crate) fn choices(&self) -> Result<Vec<u64>> {
        let blocks =
            self.owners.iter().zip(&self.recipe.blocks).flat_map(|(&owner, block)| [owner, block.first_pair]);
        let words = [self.recipe.block_size].into_iter().chain(self.bands.iter().copied()).chain(blocks);
        let most = 1 + self.bands.len() + 2 * self.recipe.waves.div_ceil(line::<f64>());
        memory::collect(words.map(|word| word as u64).chain(std::iter::repeat(0)).take(most))
    }

    /// The partition with another rank's [`Self::choices`], and this rank's own methods.
    pub(crate) fn with_choices<T: Real>(self, grid: &Grid, options: &Options, words: &[u64]) -> Result<Self> {
        if self.choices()? == words {
            return Ok(self);
        }
        let outline = Outline::<T>::new(grid, self.recipe.lmax, options)?;
        let mut recipe = choose::best_of_size(&outline, &pooled(options, self.parts()), words[0] as usize)?;
        let (bands, blocks) = words[1..].split_at(self.bands.len());
        let owners =
            memory::collect(recipe.blocks.iter_mut().zip(blocks.chunks(2)).map(|(block, words)| {
                block.first_pair = words[1] as usize;
                words[0] as usize
            }))?;
        let bands = memory::collect(bands.iter().map(|&pair| pair as usize))?;
        Ok(Self { bands, ..Self::with_blocks(outline, recipe, owners, self.parts())? })
    }
}
