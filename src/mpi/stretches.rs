//! Which rank has each point of the grid.

use super::agreement::{Argument, Collective, fingerprint};
use super::communicator::{Communicator, Reduction};
use crate::base::error::{Result, require};
use crate::base::memory;
use crate::grid::Grid;
use crate::recipe::partition::Partition;

/// Consecutive points of one ring, for [`DistributedPlan::with_stretches`](crate::DistributedPlan::with_stretches).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stretch {
    /// The ring, counted from 0 in the grid's order.
    pub ring: usize,
    /// The first point, counted from 0 along the ring.
    pub first: usize,
    /// The number of points.
    pub count: usize,
}

/// The stretches of all the ranks, which cover the grid once. None is empty.
pub(super) struct Stretches {
    /// With their owners: rank after rank, and each rank's in the order of its array.
    pub all: Vec<(usize, Stretch)>,
    rank: usize,
    fingerprint: u64,
}

impl Stretches {
    /// The whole rings of each part.
    pub fn of_partition(partition: &Partition, grid: &Grid, rank: usize) -> Result<Self> {
        let mut all = memory::with_capacity(grid.ring_count())?;
        for owner in 0..partition.parts() {
            let whole = |ring: usize| (owner, Stretch { ring, first: 0, count: grid.ring_list()[ring].len });
            all.extend(partition.rings(owner)?.into_iter().map(whole));
        }
        Ok(Self { all, rank, fingerprint: 0 })
    }

    /// Tells each rank's stretches to all. It fails on all of them, or on none.
    pub fn collect(comm: &Communicator, grid: &Grid, own: &[Stretch]) -> Result<Self> {
        let counts = check_each(grid, own).and_then(|()| memory::filled(comm.size, 0));
        let mut counts = comm.all_succeed(Collective::Stretches, &[], counts)?;
        counts[comm.rank] = own.len() as i64;
        comm.reduce(Reduction::Sum, &mut counts)?;
        let [before, total] = [comm.rank, comm.size].map(|end| counts[..end].iter().sum::<i64>() as usize);
        let room = || Ok((memory::filled(total, [0; 4])?, memory::with_capacity(total)?));
        let (mut words, mut all) = comm.all_succeed(Collective::Stretches, &[], room())?;
        for (words, stretch) in words[before..].iter_mut().zip(own) {
            *words = [stretch.ring, stretch.first, stretch.count, comm.rank].map(|word| word as i64);
        }
        comm.reduce(Reduction::Sum, words.as_flattened_mut())?;
        words.retain(|[_, _, count, _]| *count > 0);
        all.extend(words.iter().map(|words| {
            let [ring, first, count, owner] = words.map(|word| word as usize);
            (owner, Stretch { ring, first, count })
        }));
        words.sort_unstable();
        check_cover(grid, &words)?;
        Ok(Self { fingerprint: fingerprint(&all), all, rank: comm.rank })
    }

    pub fn argument(&self) -> Argument {
        Argument::Code("the division of the grid", self.fingerprint)
    }

    /// This rank's, in the order of its array.
    pub fn own(&self) -> impl Iterator<Item = Stretch> {
        let first = self.all.partition_point(|(owner, _)| *owner < self.rank);
        self.all[first..].iter().take_while(|(owner, _)| *owner == self.rank).map(|(_, stretch)| *stretch)
    }
}

fn check_each(grid: &Grid, stretches: &[Stretch]) -> Result<()> {
    let rings = grid.ring_list();
    for (index, &Stretch { ring, first, count }) in stretches.iter().enumerate() {
        require!(
            ring < rings.len(),
            "stretch {index} is on ring {ring}; counted from 0, it must be below {}",
            rings.len()
        );
        let len = rings[ring].len;
        require!(
            first <= len && count <= len - first,
            "stretch {index} has {count} points from point {first} on; ring {ring} has {len} (all counted from 0)"
        );
    }
    Ok(())
}

/// Refuses gaps and overlaps. `sorted` has the ring, the first point, the count and the owner of each stretch.
fn check_cover(grid: &Grid, sorted: &[[i64; 4]]) -> Result<()> {
    let mut rest = sorted.iter().map(|words| words.map(|word| word as usize)).peekable();
    for (ring, len) in grid.ring_list().iter().map(|ring| ring.len).enumerate() {
        let (mut end, mut last_owner) = (0, 0);
        while let Some([_, first, count, owner]) =
            rest.next_if(|stretch| stretch[0] == ring && stretch[1] <= end)
        {
            require!(
                first == end,
                "stretches of ranks {last_owner} and {owner} overlap at point {first} of ring {ring} (counted from 0); \
                 each point must have one owner"
            );
            (end, last_owner) = (first + count, owner);
        }
        require!(
            end == len,
            "the stretches leave a gap at point {end} of ring {ring} (counted from 0); each point must have one owner"
        );
    }
    Ok(())
}
