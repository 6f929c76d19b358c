//! A distributed plan, its sizes and its transforms.

use std::fmt;
use std::rc::Rc;
use std::sync::Mutex;

use super::cells::CellRoutes;
use super::communicator::Communicator;
use super::fields::FieldOwners;
use super::points::PointRoutes;
use super::stretches::Stretches;
use crate::arrays::{Arrays, Footprint, Stages};
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail};
use crate::base::memory;
use crate::call::{Data, Quantity, Request};
use crate::engine::Engine;
use crate::kernel::Real;
use crate::options::{Method, Operation};
use crate::recipe::partition::Partition;

/// A plan whose orders and rings are divided among the ranks of a communicator. It needs the feature `mpi`.
///
/// A rank holds the tables and the coefficients of its orders and the grid values of its rings, laid out as
/// for a [`PartialPlan`](crate::PartialPlan). [`DistributedPlan::partition`] says which they are. With
/// [`DistributedPlan::divided`] it holds the coefficients of only some fields. `nfields` always counts all of them.
///
/// Making it, dropping it, its `with_` methods and every method that takes fields are
/// collective: all ranks call them in the
/// same order. If an argument is wrong on one rank, or differs between ranks, all get an error and no output
/// is touched. The other ranks' error is of the kind [`Mpi`](crate::ErrorKind::Mpi), and quotes the cause.
pub struct DistributedPlan<T: Real = f64> {
    pub(super) core: Rc<Core<T>>,
    pub(super) stretches: Rc<Stretches>,
    /// `None` if each rank's points are those of its Fourier stage.
    pub(super) points: Option<Rc<PointRoutes>>,
    pub(super) owners: Rc<FieldOwners>,
    pub(super) arrays: Arrays,
}

/// What the handles of a plan share.
pub(super) struct Core<T: Real> {
    pub comm: Communicator,
    pub engine: Engine<T>,
    pub cells: CellRoutes,
    /// With a part for each rank.
    pub partition: Partition,
    pub orders: Vec<usize>,
    pub reproducible: bool,
    pub scratch: Mutex<PipelineScratch<T>>,
}

/// The two buffers of each kind, which are kept between calls.
#[derive(Default)]
pub(super) struct PipelineScratch<T> {
    pub cells: [Aligned<T>; 2],
    pub points: [Aligned<T>; 2],
}

impl<T: Real> DistributedPlan<T> {
    pub(crate) fn comm(&self) -> &Communicator {
        &self.core.comm
    }

    /// Who has which orders, and which rings unless the ranks list [their own](DistributedPlan::with_stretches). Part
    /// `p` is rank `p` of the communicator.
    pub fn partition(&self) -> &Partition {
        &self.core.partition
    }

    /// The bytes that this rank's plan holds, apart from scratch.
    pub fn bytes(&self) -> usize {
        self.core.engine.bytes
    }

    /// The fields of a batch whose coefficients this rank holds, ascending.
    ///
    /// # Errors
    /// `InvalidArgument` if the plan has the owners of another number of fields, and `OutOfMemory` if the system
    /// refuses memory.
    pub fn fields(&self, nfields: usize) -> Result<Vec<usize>> {
        let (count, group) = (self.own_fields(nfields)?, self.core.cells.group);
        memory::collect((0..count).map(|index| self.owners.field(group, index, nfields)))
    }

    /// The number of [`Self::fields`].
    pub(crate) fn own_fields(&self, nfields: usize) -> Result<usize> {
        self.owners.check(nfields).map(|()| self.owners.count(self.core.cells.group, nfields))
    }

    /// The scalars in the coefficients of this rank's orders, for its fields of a batch of `nfields`.
    pub fn coefficient_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.coefficients.len(self.own_fields(nfields)?)
    }

    /// The grid values at this rank's points, for `nfields` fields.
    pub fn grid_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.grid.len(nfields)
    }

    /// The lengths of an operation's input and output.
    pub(crate) fn lengths(&self, operation: Operation, nfields: usize) -> Result<[usize; 2]> {
        Ok(operation.ordered(self.coefficient_len(nfields)?, self.grid_len(nfields)?))
    }

    /// What an operation touches of each input and of each output.
    pub(crate) fn footprints(&self, operation: Operation, nfields: usize) -> Result<[Footprint; 2]> {
        self.lengths(operation, nfields)?;
        let coefficients = self.arrays.coefficients.footprint(self.own_fields(nfields)?);
        Ok(operation.ordered(coefficients, self.arrays.grid.footprint(nfields)))
    }

    /// [`Plan::apply`](crate::Plan::apply) on this rank's part of each field. [`DistributedPlan::new`] has an
    /// example.
    ///
    /// # Errors
    /// Those of [`Plan::apply`](crate::Plan::apply), `InvalidArgument` if the ranks' arguments differ, and `Mpi` if a
    /// call to MPI or another rank fails.
    pub fn apply(&self, operation: Operation, nfields: usize, input: &[T], output: &mut [T]) -> Result<()> {
        self.apply_to(operation, Quantity::Scalar, nfields, &[input], &mut [output])
    }

    /// [`Self::apply_to`] with [`Quantity::Winds`], on this rank's part of each field.
    ///
    /// # Errors
    /// Those of [`Plan::apply_to`](crate::Plan::apply_to), `InvalidArgument` if the ranks' arguments differ, and
    /// `Mpi` if a call to MPI or another rank fails.
    pub fn apply_winds(
        &self,
        operation: Operation,
        radius: f64,
        nfields: usize,
        input: [&[T]; 2],
        mut output: [&mut [T]; 2],
    ) -> Result<()> {
        self.apply_to(operation, Quantity::Winds { radius }, nfields, &input, &mut output)
    }

    /// [`Plan::apply_to`](crate::Plan::apply_to) on this rank's part of each field: potentials, spin, gradients and
    /// derivatives.
    ///
    /// # Errors
    /// Those of [`Plan::apply_to`](crate::Plan::apply_to) and of [`DistributedPlan::apply`].
    pub fn apply_to(
        &self,
        operation: Operation,
        quantity: Quantity,
        nfields: usize,
        inputs: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<()> {
        let request = Request::of_lists(operation, quantity, nfields, inputs, outputs).and_then(|request| {
            request.check(
                self.core.engine.spectrum.lmax,
                self.lengths(operation, nfields)?,
                &Stages::Both,
            )?;
            Ok(request)
        });
        self.run(request)
    }

    /// [`Plan::apply_within`](crate::Plan::apply_within) on this rank's part of each field, for outputs that lie between
    /// each other in one array.
    ///
    /// # Errors
    /// Those of [`Plan::apply_within`](crate::Plan::apply_within) and of [`DistributedPlan::apply`].
    pub fn apply_within(
        &self,
        operation: Operation,
        quantity: Quantity,
        nfields: usize,
        inputs: &[&[T]],
        output: &mut [T],
        starts: &[usize],
    ) -> Result<()> {
        let request = quantity.check_counts(operation, [inputs.len(), starts.len()]).and_then(|()| {
            let data = Data::within(self.footprints(operation, nfields)?, inputs, output, starts)?;
            Ok(Request { operation, quantity, nfields, data })
        });
        self.run(request)
    }

    /// Carries out a request whose arrays were checked, or tells the other ranks why there is none.
    pub(crate) fn run(&self, request: Result<Request<T>>) -> Result<()> {
        let checked = request.and_then(|request| self.check(&request).map(|()| request));
        self.transform(&checked.map_err(|error| self.comm().refuse(error))?)
    }

    fn check(&self, Request { operation, quantity, .. }: &Request<T>) -> Result<()> {
        let (recipe, spin) = (&self.core.partition.recipe, quantity.spin());
        quantity.check(*operation, recipe.lmax)?;
        // Such a spin uses the tables of an earlier block, but only on a rank that happens to have them.
        if self.core.reproducible
            && spin > 2
            && recipe.blocks.iter().any(|block| block.method != Method::Recurrence)
        {
            fail!(
                Unsupported,
                "spin is {spin}; above 2, a reproducible plan needs the method of the recurrence"
            );
        }
        Ok(())
    }
}

impl<T: Real> fmt::Debug for DistributedPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "DistributedPlan(rank {} of {}, {} bytes)",
            self.comm().rank,
            self.comm().size,
            self.bytes()
        )
    }
}
