//! Making a distributed plan.

use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::agreement::{Argument, Collective, fingerprint};
use super::cells::CellRoutes;
use super::communicator::Communicator;
use super::fields::FieldOwners;
use super::plan::{Core, DistributedPlan};
use super::points::PointRoutes;
use super::stretches::Stretches;
use crate::arrays::Choices;
use crate::base::error::{Result, fail, require};
use crate::base::{float, machine, memory};
use crate::engine::Engine;
use crate::grid::{Grid, Resolution};
use crate::kernel::{Kernels, Real};
use crate::options::{Method, Options};
use crate::recipe::outline::Outline;
use crate::recipe::partition::Partition;
use crate::spectrum::Spectrum;

/// How [`DistributedPlan::divided`] divides the work among the ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Division {
    field_groups: usize,
    reproducible: bool,
}

impl Default for Division {
    fn default() -> Self {
        Self { field_groups: 1, reproducible: false }
    }
}

impl Division {
    /// The ranks divide only the orders, into the blocks that suit their number.
    pub fn new() -> Self {
        Self::default()
    }

    /// Divides the coefficients of a batch by fields too, as ecTrans's `NPRTRV` does. Rank r is in group r mod
    /// `field_groups`, and the ranks of a group divide the orders of its fields. If the groups do not divide the number
    /// of ranks, those that are left over get no orders. [`Partition::propose_field_groups`] proposes a number.
    pub fn field_groups(self, field_groups: usize) -> Self {
        Self { field_groups, ..self }
    }

    /// Whether results have the same bits for any number of ranks, groups and threads, on one kind of processor.
    ///
    /// The tables then depend on neither the ranks nor the memory limit, so a plan that does not fit is refused. A spin
    /// above 2 needs [`Method::Recurrence`].
    pub fn reproducible(self, reproducible: bool) -> Self {
        Self { reproducible, ..self }
    }
}

fn grid_fingerprint(grid: &Grid, resolution: Resolution) -> u64 {
    let whole = fingerprint((grid.point_order(), grid.analysis(resolution, false).ok()));
    grid.ring_list().iter().fold(whole, |before, ring| {
        let numbers = [Some(ring.cos.hi), Some(ring.sin.hi), Some(ring.first_longitude), ring.weight];
        fingerprint((before, ring.len, numbers.map(|number| number.map(|number| (number + 0.0).to_bits()))))
    })
}

/// Runs `build` with a progress callback whose panic is an error, since the other ranks would wait for one that unwinds.
fn without_panic<R>(options: &Options, build: impl FnOnce(&Options) -> Result<R>) -> Result<R> {
    let Some(progress) = options.progress.clone() else { return build(options) };
    let has_panicked = Arc::new(AtomicBool::new(false));
    let flag = has_panicked.clone();
    let result = build(&options.clone().progress(move |done| {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| progress.0(done)));
        flag.fetch_or(outcome.is_err(), Ordering::Relaxed);
        outcome.unwrap_or(false)
    }));
    if has_panicked.load(Ordering::Relaxed) {
        fail!(Callback, "the progress callback panicked");
    }
    result
}

/// Checks the arguments on all ranks.
fn agree<T: Real>(
    comm: &Communicator,
    grid: &Grid,
    lmax: usize,
    options: &Options,
    division: Division,
) -> Result<()> {
    let Division { field_groups, reproducible } = division;
    let check = || {
        require!(
            (1..=comm.size).contains(&field_groups),
            "field_groups is {field_groups}; it must be from 1 to {}, the number of ranks",
            comm.size
        );
        options.check()?;
        Ok((Spectrum::new(lmax, options)?.resolution(), Kernels::<T>::select(options.kernel)?.kind))
    };
    let (resolution, kernel) = check().map_err(|error| comm.refuse(error))?;
    let if_reproducible = |code: u64| if reproducible { code } else { 0 };
    comm.agree(
        Collective::Create,
        &[
            Argument::Code("the precision", T::SINGLE.into()),
            Argument::Count("lmax", lmax),
            Argument::Count("mmax", resolution.mmax),
            Argument::Code("the grid", grid_fingerprint(grid, resolution)),
            Argument::Code("the layout", options.layout as u64),
            Argument::Code("the normalization", options.normalization as u64),
            Argument::Code("the Condon-Shortley phase", options.condon_shortley.into()),
            Argument::Code("the ring truncation", options.ring_truncation as u64),
            Argument::Code("the option plain_quadrature", options.plain_quadrature.into()),
            Argument::Code("the method", options.method as u64),
            Argument::Number("tolerance", options.tolerance),
            Argument::Count("field_groups", field_groups),
            Argument::Code("reproducible", reproducible.into()),
            Argument::Code("the kernel of a reproducible plan", if_reproducible(kernel as u64)),
            Argument::Code(
                "the number of expected transforms of a reproducible plan",
                if_reproducible(options.expected_transforms.unwrap_or(0)),
            ),
        ],
    )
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
        Self::divided(comm, grid, lmax, options, Division::new())
    }

    /// [`DistributedPlan::new`], with the ranks as a grid of orders by fields, or with reproducible results.
    ///
    /// # Errors
    /// Those of [`DistributedPlan::new`], and `InvalidArgument` if there are no field groups, or more than ranks.
    pub fn divided(
        comm: &impl mpi::topology::Communicator,
        grid: &Grid,
        lmax: usize,
        options: &Options,
        division: Division,
    ) -> Result<Self> {
        #[allow(unsafe_code)]
        // SAFETY: the handle is live while it is borrowed.
        let comm = unsafe { Communicator::duplicate(comm.as_raw())? };
        Self::on(comm, grid, lmax, options, division)
    }

    pub(crate) fn on(
        comm: Communicator,
        grid: &Grid,
        lmax: usize,
        options: &Options,
        division: Division,
    ) -> Result<Self> {
        let _float = float::Standard::enter();
        agree::<T>(&comm, grid, lmax, options, division)?;
        let Division { field_groups, reproducible } = division;
        let default_limit = machine::share_of_memory(comm.ranks_on_node()?) / 2;
        let options = &options.clone().memory_limit(options.memory_limit.unwrap_or(default_limit));
        let divide = if reproducible { Partition::reproducible::<T> } else { Partition::new::<T> };
        let proposal =
            divide(grid, lmax, options, comm.size / field_groups).and_then(|own| Ok((own.choices()?, own)));
        let (mut choices, own) = comm.all_succeed(Collective::Create, &[], proposal)?;
        comm.broadcast(0, &mut choices)?;
        let built = without_panic(options, |options| {
            if reproducible && own.choices()? != choices {
                fail!(
                    Unsupported,
                    "this rank would choose other tables than rank 0; a reproducible plan needs one kind of processor"
                );
            }
            let cells =
                CellRoutes::new(own.with_choices::<T>(grid, options, &choices)?, comm.rank, field_groups)?;
            let engine = engine_of_part(&cells, grid, options, reproducible)?;
            let partition = cells.partition.for_ranks(comm.size, field_groups)?;
            let stretches = Stretches::of_partition(&partition, grid, comm.rank)?;
            let points = (field_groups > 1)
                .then(|| PointRoutes::new(&stretches, &cells, grid, comm.rank))
                .transpose()?;
            Ok((partition.orders(comm.rank)?, cells, engine, partition, stretches, points))
        });
        let (orders, cells, engine, partition, stretches, points) =
            comm.all_succeed(Collective::Create, &[], built)?;
        let core = Core { comm, engine, cells, partition, orders, reproducible, scratch: Mutex::default() };
        let owners = Rc::new(FieldOwners::even(field_groups));
        Self::handle(Rc::new(core), Rc::new(stretches), points.map(Rc::new), owners, Choices::default())
    }
}

fn engine_of_part<T: Real>(
    cells: &CellRoutes,
    grid: &Grid,
    options: &Options,
    reproducible: bool,
) -> Result<Engine<T>> {
    let (partition, recipe) = (&cells.partition, cells.partition.recipe.clone());
    let blocks = memory::collect(partition.blocks(cells.part))?;
    let rings = if cells.has_part() { partition.rings(cells.part)? } else { Vec::new() };
    // The recipe has the methods. Only an automatic plan would give up tables to keep the memory limit.
    let options = &options.clone().method(if reproducible { Method::Butterfly } else { options.method });
    let outline = Outline { adapts_ffts: !reproducible, ..Outline::new(grid, recipe.lmax, options)? };
    Engine::subset(outline, recipe, blocks, &rings, options)
}
