//! Between whole fields on one rank and their parts on all.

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

/// The runs that make up one whole field, and room for this rank's part of it without gaps.
struct Runs<T> {
    /// With the ranks that own them or, for coefficients, with the first rank of those that own them for some field.
    of_whole: Vec<Message>,
    whole_len: usize,
    part: Vec<T>,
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
        let runs = &mut self.runs(Collective::Scatter, space, root, nfields, [whole.len(), part.len()])?;
        self.for_each_field(space, nfields, &mut |field, own, shift| {
            let (comm, Runs { of_whole, whole_len, part: plain }) = (self.comm(), &mut *runs);
            let whole = if comm.rank == root { &whole[field * *whole_len..] } else { whole };
            let (mut sends, mut receives) = self.messages(of_whole, root, shift);
            comm.exchange((whole, &mut sends), (plain, &mut receives))?;
            if let Some(own) = own {
                let index = self.indices(space, own, nfields);
                plain.iter().enumerate().for_each(|(i, &value)| part[index(i)] = value);
            }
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
        let runs = &mut self.runs(Collective::Gather, space, root, nfields, [whole.len(), part.len()])?;
        self.for_each_field(space, nfields, &mut |field, own, shift| {
            let (comm, Runs { of_whole, whole_len, part: plain }) = (self.comm(), &mut *runs);
            if let Some(own) = own {
                let index = self.indices(space, own, nfields);
                plain.iter_mut().enumerate().for_each(|(i, value)| *value = part[index(i)]);
            }
            let whole = if comm.rank == root { &mut whole[field * *whole_len..] } else { &mut *whole };
            let (mut receives, mut sends) = self.messages(of_whole, root, shift);
            comm.exchange((plain, &mut sends), (whole, &mut receives))
        })
    }

    /// Calls `visit` with each field, its index in this rank's part if it has one, and what to add to the ranks of its
    /// runs.
    fn for_each_field(&self, space: Space, nfields: usize, visit: &mut FieldVisit) -> Result<()> {
        if space == Space::Grid {
            return (0..nfields).try_for_each(|field| visit(field, Some(field), 0));
        }
        for group in 0..self.core.cells.groups {
            for index in 0..self.owners.count(group, nfields) {
                let own = (group == self.core.cells.group).then_some(index);
                visit(self.owners.field(group, index, nfields), own, group)?;
            }
        }
        Ok(())
    }

    /// The messages of a whole field, which only the root has, and of this rank's part. The root sends to itself too.
    fn messages(
        &self,
        runs: &[Message],
        root: usize,
        shift: usize,
    ) -> (impl Iterator<Item = Message>, impl Iterator<Item = Message>) {
        let rank = self.comm().rank;
        let all = runs.iter().map(move |(owner, run)| (owner + shift, run.clone()));
        let of_part = all.clone().filter(move |(owner, _)| *owner == rank).scan(0, move |end, (_, run)| {
            *end += run.len();
            Some((root, *end - run.len()..*end))
        });
        (all.filter(move |_| rank == root), of_part)
    }

    /// Where the caller's array has each scalar of this rank's part of a field, given the field's index in that array.
    pub(super) fn indices(&self, space: Space, field: usize, nfields: usize) -> impl Fn(usize) -> usize {
        let own = self.owners.count(self.core.cells.group, nfields);
        let coefficients = self.arrays.coefficients.field(&self.core.engine.spectrum, field, own);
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
    fn runs(
        &self,
        call: Collective,
        space: Space,
        root: usize,
        nfields: usize,
        lens: [usize; 2],
    ) -> Result<Runs<T>> {
        let prepare = || {
            self.check_root(root)?;
            if self.comm().rank == root {
                check_len("whole", lens[0], nfields, self.whole_and_part(space, nfields)?[0])?;
            }
            self.check_part(space, nfields, lens[1])?;
            let (of_whole, part_len) = self.runs_of_whole(space)?;
            let whole_len: usize = of_whole.iter().map(|(_, run)| run.len()).sum();
            self.comm().reserve(2 * of_whole.len(), 2 * whole_len * size_of::<T>())?;
            Ok(Runs { of_whole, whole_len, part: memory::filled(part_len, T::zero())? })
        };
        self.begin(
            call,
            nfields,
            &[Argument::Code("the space", space as u64), Argument::Count("root", root)],
            prepare(),
        )
    }

    /// See [`Runs`]. It also gives the length of this rank's part.
    fn runs_of_whole(&self, space: Space) -> Result<(Vec<Message>, usize)> {
        let (engine, cells) = (&self.core.engine, &self.core.cells);
        if space == Space::Spectral {
            let runs = memory::collect(cells.partition.owners.iter().enumerate().map(|(block, owner)| {
                (owner * cells.groups, engine.spectrum.packed_range(engine.recipe.waves_of(block)))
            }))?;
            return Ok((runs, self.arrays.coefficients.places().field_len));
        }
        let (offsets, mut runs) =
            (engine.grid.ring_offsets(), memory::with_capacity::<Message>(self.stretches.all.len())?);
        for &(owner, stretch) in &self.stretches.all {
            let start = offsets[stretch.ring] + stretch.first;
            match runs.last_mut() {
                Some((last_owner, last)) if (*last_owner, last.end) == (owner, start) => {
                    last.end += stretch.count
                }
                _ => runs.push((owner, start..start + stretch.count)),
            }
        }
        Ok((runs, self.stretches.own().map(|stretch| stretch.count).sum()))
    }
}

type FieldVisit<'a> = dyn FnMut(usize, Option<usize>, usize) -> Result<()> + 'a;

fn check_len(name: &str, len: usize, nfields: usize, needed: usize) -> Result<()> {
    require!(len == needed, "the length of {name} is {len}; with nfields = {nfields} it must be {needed}");
    Ok(())
}
