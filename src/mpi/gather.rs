//! Between whole fields on one rank and their parts on all.

use std::ops::Range;

use super::agreement::{Argument, Collective};
use super::communicator::Message;
use super::plan::DistributedPlan;
use crate::base::error::{Result, require};
use crate::base::memory;
use crate::engine::arrays::product;
use crate::kernel::Real;

/// Which side of the transform the fields are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// Coefficients, whose whole is in the packed layout.
    Spectral,
    /// Grid values.
    Grid,
}

/// The stretches that make up one field, and where this rank's are in its part.
struct Stretches {
    /// With their owners. A rank that is not the root lists only its own.
    of_whole: Vec<Message>,
    whole_len: usize,
    part_len: usize,
    rank: usize,
    root: usize,
}

impl Stretches {
    /// This rank's stretches, in the whole and in its part.
    fn own(&self, field: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
        let own = self.of_whole.iter().filter(|(owner, _)| *owner == self.rank);
        own.scan(field * self.part_len, move |end, (_, whole)| {
            *end += whole.len();
            Some([self.shifted(whole, field), *end - whole.len()..*end])
        })
    }

    fn shifted(&self, stretch: &Range<usize>, field: usize) -> Range<usize> {
        field * self.whole_len + stretch.start..field * self.whole_len + stretch.end
    }

    /// The messages of the whole, which only the root has.
    fn whole_messages(&self, field: usize) -> impl Iterator<Item = Message> {
        let foreign = self.of_whole.iter().filter(|(owner, _)| *owner != self.rank);
        foreign.map(move |(owner, stretch)| (*owner, self.shifted(stretch, field)))
    }

    /// The messages of the part, which only the other ranks have.
    fn part_messages(&self, field: usize) -> impl Iterator<Item = Message> {
        self.own(field).filter(|_| self.rank != self.root).map(|[_, part]| (self.root, part))
    }

    /// What the root copies instead.
    fn copies(&self, field: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
        self.own(field).filter(|_| self.rank == self.root)
    }
}

impl<T: Real> DistributedPlan<T> {
    /// Gives each rank its `part` of the `whole` fields on the rank `root`. Elsewhere `whole` is not used.
    ///
    /// # Errors
    /// - `InvalidArgument` if `root` is not a rank, a slice has the wrong length, or the ranks' arguments differ.
    /// - `Mpi` if a call to MPI fails, or if another rank fails.
    pub fn scatter(
        &self,
        space: Space,
        root: usize,
        nfields: usize,
        whole: &[T],
        part: &mut [T],
    ) -> Result<()> {
        let stretches = self.begin(Collective::Scatter, space, root, nfields, [whole.len(), part.len()])?;
        (0..nfields).try_for_each(|field| {
            stretches.copies(field).for_each(|[from, to]| part[to].copy_from_slice(&whole[from]));
            self.comm
                .exchange((whole, stretches.whole_messages(field)), (part, stretches.part_messages(field)))
        })
    }

    /// The reverse of [`DistributedPlan::scatter`].
    ///
    /// # Errors
    /// Those of [`DistributedPlan::scatter`].
    pub fn gather(
        &self,
        space: Space,
        root: usize,
        nfields: usize,
        part: &[T],
        whole: &mut [T],
    ) -> Result<()> {
        let stretches = self.begin(Collective::Gather, space, root, nfields, [whole.len(), part.len()])?;
        (0..nfields).try_for_each(|field| {
            stretches.copies(field).for_each(|[to, from]| whole[to].copy_from_slice(&part[from]));
            self.comm
                .exchange((part, stretches.part_messages(field)), (whole, stretches.whole_messages(field)))
        })
    }

    /// The scalars in `nfields` whole fields, and in this rank's part of them.
    pub(crate) fn lengths(&self, space: Space, nfields: usize) -> Result<[usize; 2]> {
        let engine = &self.engine;
        Ok(match space {
            Space::Spectral => [product(nfields, engine.spectrum.len())?, self.coefficient_len(nfields)?],
            Space::Grid => [product(nfields, engine.grid.points())?, self.grid_len(nfields)?],
        })
    }

    pub(crate) fn check_root(&self, root: usize) -> Result<()> {
        require!(
            root < self.comm.size,
            "root is {root}; it must be below {}, the number of ranks",
            self.comm.size
        );
        Ok(())
    }

    fn begin(
        &self,
        call: Collective,
        space: Space,
        root: usize,
        nfields: usize,
        lens: [usize; 2],
    ) -> Result<Stretches> {
        let stretches =
            self.stretches(space, root, nfields, lens).map_err(|error| self.comm.refuse(error))?;
        let arguments = [
            Argument::Code("the space", space as u64),
            Argument::Count("root", root),
            Argument::Count("nfields", nfields),
        ];
        self.comm.agree(call, &arguments).map(|()| stretches)
    }

    fn stretches(&self, space: Space, root: usize, nfields: usize, lens: [usize; 2]) -> Result<Stretches> {
        let (partition, grid, rank) = (self.partition(), &self.engine.grid, self.comm.rank);
        self.check_root(root)?;
        let arrays = ["whole", "part"].into_iter().zip(lens).zip(self.lengths(space, nfields)?);
        for ((name, len), needed) in arrays.skip(usize::from(rank != root)) {
            require!(
                len == needed,
                "the length of {name} is {len}; with nfields = {nfields} it must be {needed}"
            );
        }
        let owners = if rank == root { 0..self.comm.size } else { rank..rank + 1 };
        let mut of_whole = memory::with_capacity(partition.owners.len().max(grid.ring_count()))?;
        if space == Space::Spectral {
            let blocks = partition.owners.iter().enumerate().filter(|(_, owner)| owners.contains(owner));
            let recipe = &partition.recipe;
            of_whole.extend(
                blocks.map(|(block, &owner)| {
                    (owner, self.engine.spectrum.packed_range(recipe.waves_of(block)))
                }),
            );
        } else {
            let offsets = grid.ring_offsets();
            let offset = |ring: usize| offsets.get(ring).copied().unwrap_or(grid.points());
            for owner in owners {
                let rings = partition.rings(owner)?;
                let neighbours = rings.chunk_by(|a, b| a + 1 == *b);
                of_whole.extend(
                    neighbours.map(|rings| (owner, offset(rings[0])..offset(rings[0] + rings.len()))),
                );
            }
        }
        let [whole_len, part_len] = self.lengths(space, 1)?;
        self.comm.reserve(of_whole.len(), whole_len * size_of::<T>())?;
        Ok(Stretches { of_whole, whole_len, part_len, rank, root })
    }
}
