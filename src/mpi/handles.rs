//! Handles on a distributed plan's tables for a model's own division and arrays. Each keeps the other choices of the
//! handle that it starts from.

use std::rc::Rc;
use std::sync::Arc;

use super::agreement::Collective;
use super::fields::FieldOwners;
use super::plan::{Core, DistributedPlan};
use super::points::PointRoutes;
use super::stretches::{Stretch, Stretches};
use crate::arrays::{Arrangement, Arrays, Choices, CoefficientArrays, GridArrays, Places, Strides};
use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::Real;

impl<T: Real> DistributedPlan<T> {
    /// A plan with the same tables, in which this rank has the grid values of these stretches, one after another.
    /// Together the ranks must list each point of the grid once. A rank may list none.
    ///
    /// # Errors
    /// - `InvalidArgument` if a stretch is not within a ring, or if the stretches overlap or leave a gap.
    /// - `OutOfMemory` if the system refuses memory, and `Mpi` if a call to MPI or another rank fails.
    pub fn with_stretches(&self, stretches: &[Stretch]) -> Result<Self> {
        let Core { comm, engine, cells, .. } = &*self.core;
        let stretches = Stretches::collect(comm, &engine.grid, stretches)?;
        let points = PointRoutes::new(&stretches, cells, &engine.grid, comm.rank);
        let points = Some(Rc::new(comm.all_succeed(Collective::Stretches, &[], points)?));
        Self::handle(self.core.clone(), Rc::new(stretches), points, self.owners.clone(), self.arrays.choices)
    }

    /// A plan with the same tables, for batches of `owners.len()` fields in which field group `owners[f]` has the
    /// coefficients of field f, as with ecTrans's `KVSETSC`. Groups are counted from 0.
    ///
    /// # Errors
    /// - `InvalidArgument` if an owner is not a field group, or if the ranks' lists differ.
    /// - `OutOfMemory` if the system refuses memory, and `Mpi` if a call to MPI or another rank fails.
    pub fn with_field_owners(&self, owners: &[usize]) -> Result<Self> {
        let owners =
            FieldOwners::listed(self.core.cells.groups, owners).map_err(|error| self.comm().refuse(error))?;
        self.with(self.arrays.choices, Rc::new(owners))
    }

    /// [`Plan::with_strides`](crate::Plan::with_strides) for this rank's arrays. Each rank may have its own.
    ///
    /// # Errors
    /// Those of [`Plan::with_strides`](crate::Plan::with_strides), `InvalidArgument` for a ring distance, and `Mpi` if
    /// a call to MPI or another rank fails.
    pub fn with_strides(&self, strides: Strides) -> Result<Self> {
        self.with(Choices { strides, ..self.arrays.choices }, self.owners.clone())
    }

    /// [`Plan::with_point_blocks`](crate::Plan::with_point_blocks) for this rank's points. Each rank may have its own.
    ///
    /// # Errors
    /// Those of [`Plan::with_point_blocks`](crate::Plan::with_point_blocks), and `Mpi` if a call to MPI or another rank
    /// fails.
    pub fn with_point_blocks(&self, block_points: usize, block_distance: usize) -> Result<Self> {
        let arrangement = Arrangement::Blocks { points: block_points, distance: block_distance };
        self.with(Choices { arrangement, ..self.arrays.choices }, self.owners.clone())
    }

    /// As [`Plan::with_cos_latitude`](crate::Plan::with_cos_latitude).
    ///
    /// # Errors
    /// `OutOfMemory` if the system refuses memory, and `Mpi` if a call to MPI or another rank fails.
    pub fn with_cos_latitude(&self, cos_latitude: bool) -> Result<Self> {
        self.with(Choices { cos_latitude, ..self.arrays.choices }, self.owners.clone())
    }

    fn with(&self, choices: Choices, owners: Rc<FieldOwners>) -> Result<Self> {
        Self::handle(self.core.clone(), self.stretches.clone(), self.points.clone(), owners, choices)
    }

    /// Lays out this rank's arrays, collectively. With `points`, the pieces of its points take the place of rings.
    pub(super) fn handle(
        core: Rc<Core<T>>,
        stretches: Rc<Stretches>,
        points: Option<Rc<PointRoutes>>,
        owners: Rc<FieldOwners>,
        choices: Choices,
    ) -> Result<Self> {
        let Core { comm, engine, orders, .. } = &*core;
        let lay_out = || {
            let grid = if let Some(routes) = &points {
                GridArrays::of_lengths(choices, &routes.piece_lengths)?
            } else {
                let mut lengths = memory::filled(engine.grid.ring_count(), 0)?;
                stretches.own().for_each(|stretch| lengths[stretch.ring] = stretch.count);
                GridArrays::of_lengths(choices, &lengths)?
            };
            let places = Places::of_layout(&engine.spectrum, &|m| orders.binary_search(&m).is_ok())?;
            let coefficients = CoefficientArrays::new(Arc::new(places), choices.strides, &engine.spectrum)?;
            Ok(Arrays { choices, grid, coefficients })
        };
        let arrays = comm.all_succeed(Collective::Handle, &[owners.argument()], lay_out())?;
        Ok(Self { core, stretches, points, owners, arrays })
    }
}
