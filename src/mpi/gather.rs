//! Between whole fields on one rank and their parts on all.

use std::ops::Range;

use super::agreement::{Argument, Collective};
use super::communicator::Message;
use super::plan::DistributedPlan;
use crate::arrays::product;
use crate::base::error::{Result, require};
use crate::base::memory;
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

/// Room for one field on its way, which takes one message for each rank however many runs the rank has.
struct Transit<T> {
    /// This rank's part, without gaps.
    part: Vec<T>,
    /// The parts of all the ranks, one after another. Only the root has this and what follows.
    packed: Vec<T>,
    /// The runs of a whole field in that order, with their owners.
    runs: Vec<Message>,
    /// Where `packed` has the part of each rank.
    shares: Vec<Message>,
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
        let Transit { part: mut plain, mut packed, runs, mut shares } =
            self.transit(Collective::Scatter, space, root, nfields, [whole.len(), part.len()])?;
        self.for_each_field(space, nfields, &mut shares, &mut |field, own, shares| {
            for [in_whole, in_packed] in places(&runs, field * packed.len()) {
                packed[in_packed].copy_from_slice(&whole[in_whole]);
            }
            let Some(own) = own else { return self.comm().scatter(root, &packed, shares, &mut []) };
            self.comm().scatter(root, &packed, shares, &mut plain)?;
            let index = self.indices(space, own, nfields);
            plain.iter().enumerate().for_each(|(i, &value)| part[index(i)] = value);
            Ok(())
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
        let Transit { part: mut plain, mut packed, runs, mut shares } =
            self.transit(Collective::Gather, space, root, nfields, [whole.len(), part.len()])?;
        self.for_each_field(space, nfields, &mut shares, &mut |field, own, shares| {
            if let Some(own) = own {
                let index = self.indices(space, own, nfields);
                plain.iter_mut().enumerate().for_each(|(i, value)| *value = part[index(i)]);
            }
            self.comm().gather(root, if own.is_some() { &plain } else { &[] }, shares, &mut packed)?;
            for [in_whole, in_packed] in places(&runs, field * packed.len()) {
                whole[in_whole].copy_from_slice(&packed[in_packed]);
            }
            Ok(())
        })
    }

    /// Calls `visit` with each field, its index in this rank's part if it has one, and the shares of the ranks that
    /// have it. For coefficients, `shares` are at first those of field group 0.
    fn for_each_field(
        &self,
        space: Space,
        nfields: usize,
        shares: &mut [Message],
        visit: &mut FieldVisit,
    ) -> Result<()> {
        if space == Space::Grid {
            return (0..nfields).try_for_each(|field| visit(field, Some(field), shares));
        }
        for group in 0..self.core.cells.groups {
            for index in 0..self.owners.count(group, nfields) {
                let own = (group == self.core.cells.group).then_some(index);
                visit(self.owners.field(group, index, nfields), own, shares)?;
            }
            shares.iter_mut().for_each(|(owner, _)| *owner += 1);
        }
        Ok(())
    }

    /// Where the caller's array has each scalar of this rank's part of a field, given the field's index in that array.
    pub(super) fn indices(&self, space: Space, field: usize, nfields: usize) -> impl Fn(usize) -> usize {
        let own = self.owners.count(self.core.cells.group, nfields);
        let coefficients = self.arrays.coefficients.layout(&self.core.engine.spectrum, own).field(field);
        let points = self.arrays.grid.points(nfields).field(field);
        move |i| if space == Space::Spectral { coefficients.at(i) } else { points.index(0, i) }
    }

    /// The scalars in `nfields` whole fields, and in this rank's part of them.
    pub(crate) fn whole_and_part(&self, space: Space, nfields: usize) -> Result<[usize; 2]> {
        let engine = &self.core.engine;
        Ok(match space {
            Space::Spectral => [product(nfields, engine.spectrum.len())?, self.coefficient_len(nfields)?],
            Space::Grid => [product(nfields, engine.grid.points())?, self.grid_len(nfields)?],
        })
    }

    pub(super) fn check_part(&self, space: Space, nfields: usize, len: usize) -> Result<()> {
        check_len("part", len, nfields, self.whole_and_part(space, nfields)?[1])
    }

    pub(crate) fn check_root(&self, root: usize) -> Result<()> {
        require!(
            root < self.comm().size,
            "root is {root}; it must be below {}, the number of ranks",
            self.comm().size
        );
        Ok(())
    }

    /// Starts a call on a batch, with what this rank has `prepared` for it and up to two more arguments.
    pub(super) fn begin<R>(
        &self,
        call: Collective,
        nfields: usize,
        more: &[Argument],
        prepared: Result<R>,
    ) -> Result<R> {
        let mut arguments = [Argument::Count("nfields", nfields); 5];
        arguments[1..3].copy_from_slice(&[self.owners.argument(), self.stretches.argument()]);
        arguments[3..][..more.len()].copy_from_slice(more);
        self.comm().all_succeed(call, &arguments, prepared)
    }

    /// Starts a scatter or a gather, given the lengths of the whole and of the part.
    fn transit(
        &self,
        call: Collective,
        space: Space,
        root: usize,
        nfields: usize,
        lens: [usize; 2],
    ) -> Result<Transit<T>> {
        let prepare = || {
            self.check_root(root)?;
            if self.comm().rank == root {
                check_len("whole", lens[0], nfields, self.whole_and_part(space, nfields)?[0])?;
            }
            self.check_part(space, nfields, lens[1])?;
            let runs = if self.comm().rank == root { self.runs(space)? } else { Vec::new() };
            let (mut shares, mut end) = (memory::with_capacity(runs.len().min(self.comm().size))?, 0);
            for of_owner in runs.chunk_by(|a, b| a.0 == b.0) {
                let start = end;
                end += of_owner.iter().map(|(_, run)| run.len()).sum::<usize>();
                shares.push((of_owner[0].0, start..end));
            }
            let part_len = match space {
                Space::Spectral => self.arrays.coefficients.places().field_len,
                Space::Grid => self.stretches.own().map(|stretch| stretch.count).sum(),
            };
            self.comm().reserve(shares.len() + 1, end.max(part_len) * size_of::<T>())?;
            let [part, packed] = [part_len, end].map(|len| memory::filled(len, T::zero()));
            Ok(Transit { part: part?, packed: packed?, runs, shares })
        };
        self.begin(
            call,
            nfields,
            &[Argument::Code("the space", space as u64), Argument::Count("root", root)],
            prepare(),
        )
    }

    /// The runs of a whole field with their owners: rank after rank, and each rank's in the order of its array.
    /// Coefficients are given to field group 0.
    fn runs(&self, space: Space) -> Result<Vec<Message>> {
        let (engine, cells) = (&self.core.engine, &self.core.cells);
        if space == Space::Spectral {
            let mut runs =
                memory::collect(cells.partition.owners.iter().enumerate().map(|(block, owner)| {
                    (owner * cells.groups, engine.spectrum.packed_range(engine.recipe.waves_of(block)))
                }))?;
            runs.sort_unstable_by_key(|(owner, run)| (*owner, run.start));
            return Ok(runs);
        }
        let offsets = engine.grid.ring_offsets();
        memory::collect(self.stretches.all.iter().map(|&(owner, stretch)| {
            let start = offsets[stretch.ring] + stretch.first;
            (owner, start..start + stretch.count)
        }))
    }
}

type FieldVisit<'a> = dyn FnMut(usize, Option<usize>, &[Message]) -> Result<()> + 'a;

/// Where each run is in whole fields, given where its field starts, and where it is when the runs are packed.
fn places(runs: &[Message], field_start: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
    runs.iter().scan(0, move |end, (_, run)| {
        *end += run.len();
        Some([field_start + run.start..field_start + run.end, *end - run.len()..*end])
    })
}

fn check_len(name: &str, len: usize, nfields: usize, needed: usize) -> Result<()> {
    require!(len == needed, "the length of {name} is {len}; with nfields = {nfields} it must be {needed}");
    Ok(())
}
