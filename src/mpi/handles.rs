//! Handles on a distributed plan's tables for a model's own division and arrays. Each keeps the other choices of the
//! handle that it starts from.

use std::rc::Rc;

use super::agreement::Collective;
use super::fields::FieldOwners;
use super::plan::{Core, DistributedPlan};
use super::points::PointRoutes;
use super::stretches::{Stretch, Stretches};
use crate::arrays::Strides;
use crate::arrays::{Arrangement, Choices};
use crate::base::error::Result;
use crate::kernel::Real;

impl<T: Real> DistributedPlan<T> {
    /// A plan with the same tables, in which this rank has the grid values of these stretches, one after another.
    /// Together the ranks must list each point of the grid once. A rank may list none.
    ///
    /// # Errors
    /// - `InvalidArgument` if a stretch is not within a ring, or if the stretches overlap or leave a gap.
    /// - `OutOfMemory` if the system refuses memory, and `Mpi` if a call to MPI or another rank fails.
    pub fn with_stretches(&self, stretches: &[Stretch]) -> Result<Self> {
        let Core { comm, engine, cells, orders, .. } = &*self.core;
        let stretches = Stretches::collect(comm, &engine.grid, stretches)?;
        let made = PointRoutes::new(&stretches, cells, &engine.grid, comm.rank).and_then(|points| {
            Ok(Self {
                core: self.core.clone(),
                owners: self.owners.clone(),
                arrays: stretches.arrays(Some(&points), self.arrays.choices, engine, orders)?,
                points: Some(Rc::new(points)),
                stretches: Rc::new(stretches),
            })
        });
        comm.all_succeed(Collective::Stretches, &[], made)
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
        let Core { comm, engine, orders, .. } = &*self.core;
        let arrays = self.stretches.arrays(self.points.as_deref(), choices, engine, orders);
        let arrays = comm.all_succeed(Collective::Handle, &[owners.argument()], arrays)?;
        let (core, stretches, points) = (self.core.clone(), self.stretches.clone(), self.points.clone());
        Ok(Self { core, stretches, points, owners, arrays })
    }
}
