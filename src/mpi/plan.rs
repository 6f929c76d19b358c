//! Making a distributed plan, and its transforms.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::agreement::{Argument, Collective};
use super::communicator::Communicator;
use super::exchange::{AllToAll, Routes};
use crate::base::error::Result;
use crate::base::{float, machine, memory};
use crate::engine::arrays::Arrays;
use crate::engine::call::{Data, Request};
use crate::engine::{Engine, Operation, Quantity};
use crate::grid::{Grid, Harmonics};
use crate::kernel::Real;
use crate::options::Options;
use crate::recipe::outline::Outline;
use crate::recipe::partition::Partition;
use crate::spectrum::Spectrum;

/// A plan whose orders and rings are divided among the ranks of a communicator. It needs the feature `mpi`.
///
/// A rank holds the tables and the coefficients of its orders and the grid values of its rings, laid out as
/// for a [`PartialPlan`](crate::PartialPlan). [`DistributedPlan::partition`] says which they are.
///
/// Making it, dropping it, and every method that takes fields are collective: all ranks call them in the
/// same order. If an argument is wrong on one rank, or differs between ranks, all get an error and no output
/// is touched. The other ranks' error is of the kind [`Mpi`](crate::ErrorKind::Mpi), and quotes the cause.
pub struct DistributedPlan<T: Real = f64> {
    pub(crate) comm: Communicator,
    pub(super) engine: Engine<T>,
    arrays: Arrays,
    routes: Routes,
}

fn fingerprint(grid: &Grid, harmonics: Harmonics) -> u64 {
    let mut hasher = DefaultHasher::new();
    for ring in grid.ring_list() {
        let numbers = [Some(ring.cos.hi), Some(ring.sin.hi), Some(ring.first_longitude), ring.weight];
        (ring.len, numbers.map(|number| number.map(|number| (number + 0.0).to_bits()))).hash(&mut hasher);
    }
    (grid.point_order(), grid.analysis(harmonics, false).ok()).hash(&mut hasher);
    hasher.finish()
}

impl<T: Real> DistributedPlan<T> {
    /// Plans the transforms of [`Plan::new`](crate::Plan::new) on a duplicate of `comm`, in the packed layout.
    ///
    /// The threads, the kernel and the memory limit are each rank's own; all else must be the same on all.
    /// By default the ranks of a node divide half of its memory. Only the calling thread calls MPI.
    ///
    /// ```no_run
    /// use bfsht::{DistributedPlan, Grid, Operation, Options};
    ///
    /// let universe = mpi::initialize().expect("MPI is initialized only once");
    /// let grid = Grid::gauss(16, 32)?;
    /// let plan: DistributedPlan = DistributedPlan::new(&universe.world(), &grid, 15, &Options::new())?;
    /// // Each rank passes its own rings, and gets the coefficients of its own orders.
    /// let field = vec![1.0; plan.grid_len(1)?];
    /// let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
    /// plan.apply(Operation::Analysis, 1, &field, &mut coefficients)?;
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::new`](crate::Plan::new), and:
    /// - `InvalidArgument` if an argument that must be the same differs between ranks.
    /// - `Unsupported` if the layout is not the packed one.
    /// - `Mpi` if a call to MPI fails, or if another rank fails.
    pub fn new(
        comm: &impl mpi::topology::Communicator,
        grid: &Grid,
        lmax: usize,
        options: &Options,
    ) -> Result<Self> {
        #[allow(unsafe_code)]
        // SAFETY: the handle is live while it is borrowed.
        let comm = unsafe { Communicator::duplicate(comm.as_raw())? };
        Self::on(comm, grid, lmax, options)
    }

    pub(crate) fn on(comm: Communicator, grid: &Grid, lmax: usize, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        let spectrum = options.check().and_then(|()| Spectrum::new(lmax, options));
        let harmonics = spectrum.map_err(|error| comm.refuse(error))?.harmonics();
        comm.agree(
            Collective::Create,
            &[
                Argument::Code("the precision", T::SINGLE.into()),
                Argument::Count("lmax", lmax),
                Argument::Count("mmax", harmonics.mmax),
                Argument::Code("the grid", fingerprint(grid, harmonics)),
                Argument::Code("the layout", options.layout as u64),
                Argument::Code("the normalization", options.normalization as u64),
                Argument::Code("the Condon-Shortley phase", options.condon_shortley.into()),
                Argument::Code("the ring truncation", options.ring_truncation as u64),
                Argument::Code("the option plain_quadrature", options.plain_quadrature.into()),
                Argument::Code("the method", options.method as u64),
                Argument::Number("tolerance", options.tolerance),
            ],
        )?;
        let default_limit = machine::share_of_memory(comm.ranks_on_node()?) / 2;
        let options = &options.clone().memory_limit(options.memory_limit.unwrap_or(default_limit));
        let proposal =
            Partition::new::<T>(grid, lmax, options, comm.size).and_then(|own| Ok((own.choices()?, own)));
        let (mut choices, own) = comm.all_succeed(proposal)?;
        comm.broadcast(0, &mut choices)?;
        let built = own.with_choices::<T>(grid, options, &choices).and_then(|partition| {
            let mut blocks = memory::with_capacity(partition.owners.len())?;
            blocks.extend(partition.blocks(comm.rank));
            let (outline, rings) = (Outline::new(grid, lmax, options)?, partition.rings(comm.rank)?);
            let arrays = Arrays::of_subset(grid, &outline.spectrum, &partition.orders(comm.rank)?, &rings)?;
            let engine = Engine::subset(outline, partition.recipe.clone(), blocks, &rings, options)?;
            Ok((engine, arrays, Routes::new(partition, comm.rank)?))
        });
        let (engine, arrays, routes) = comm.all_succeed(built)?;
        Ok(Self { comm, engine, arrays, routes })
    }

    /// Who has which orders and rings. Part `p` is rank `p` of the communicator.
    pub fn partition(&self) -> &Partition {
        &self.routes.partition
    }

    /// The bytes that this rank's plan holds, apart from scratch.
    pub fn bytes(&self) -> usize {
        self.engine.bytes()
    }

    /// The scalars in the coefficients of this rank's orders, for `nfields` fields.
    pub fn coefficient_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.coefficients.len(nfields)
    }

    /// The grid values on this rank's rings, for `nfields` fields.
    pub fn grid_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.grid.len(nfields)
    }

    /// [`Plan::apply`](crate::Plan::apply) on this rank's part of each field. [`DistributedPlan::new`] has an
    /// example.
    ///
    /// # Errors
    /// Those of [`Plan::apply`](crate::Plan::apply), `InvalidArgument` if the ranks' arguments differ, and `Mpi` if a
    /// call to MPI or another rank fails.
    pub fn apply(&self, operation: Operation, nfields: usize, input: &[T], output: &mut [T]) -> Result<()> {
        self.transform(operation, None, nfields, [Some(input), None], [Some(output), None])
    }

    /// [`Plan::apply_winds`](crate::Plan::apply_winds) on this rank's part of each field.
    ///
    /// # Errors
    /// Those of [`Plan::apply_winds`](crate::Plan::apply_winds), `InvalidArgument` if the ranks' arguments differ, and
    /// `Mpi` if a call to MPI or another rank fails.
    pub fn apply_winds(
        &self,
        operation: Operation,
        radius: f64,
        nfields: usize,
        input: [&[T]; 2],
        output: [&mut [T]; 2],
    ) -> Result<()> {
        self.transform(operation, Some(radius), nfields, input.map(Some), output.map(Some))
    }

    /// Scalars or, with a radius, winds.
    fn transform(
        &self,
        operation: Operation,
        radius: Option<f64>,
        nfields: usize,
        inputs: [Option<&[T]>; 2],
        outputs: [Option<&mut [T]>; 2],
    ) -> Result<()> {
        let (call, quantity) = match radius {
            None => (Collective::Scalars, Quantity::Scalar),
            Some(radius) => (Collective::Winds, Quantity::Winds { radius }),
        };
        let arguments = [
            Argument::Code("the operation", operation as u64),
            Argument::Count("nfields", nfields),
            Argument::Number("radius", radius.unwrap_or(0.0)),
        ];
        let request = Request { operation, quantity, nfields, data: Data::of_slices(inputs, outputs) };
        let exchange = AllToAll::new(&self.routes, &self.comm, call, &arguments);
        let result = request
            .check(&self.engine.spectrum, &self.arrays)
            .and_then(|()| self.engine.run(&self.arrays, request, &exchange));
        // The other ranks wait for this one's agreement, so a failure before it must take its place.
        result.map_err(|error| if exchange.has_begun() { error } else { self.comm.refuse(error) })
    }
}

impl<T: Real> fmt::Debug for DistributedPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DistributedPlan(rank {} of {}, {} bytes)", self.comm.rank, self.comm.size, self.bytes())
    }
}
