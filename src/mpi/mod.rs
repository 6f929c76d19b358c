//! Transforms distributed over the ranks of an MPI communicator.
//!
//! Each rank has an engine for its part of a [`Partition`](crate::Partition). Every
//! collective call first does all that can fail on its own rank, and then starts with one reduction in which
//! the ranks learn of each other's failures and compare their arguments. So all go on, or none does.

mod agreement;
pub(crate) mod communicator;
mod exchange;
mod gather;
mod plan;

pub use gather::Space;
pub use plan::DistributedPlan;
