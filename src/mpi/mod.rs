//! Transforms distributed over the ranks of an MPI communicator.
//!
//! The ranks form field groups. Each group transforms its own fields, and each of its ranks has an engine for one part
//! of a [`Partition`](crate::Partition). Cells move within a group, and points between all ranks. Every
//! collective call first does all that can fail on its own rank, and then starts with one reduction in which
//! the ranks learn of each other's failures and compare their arguments. So all go on, or none does.

mod agreement;
mod cells;
pub(crate) mod communicator;
mod create;
mod fields;
mod gather;
mod handles;
mod norms;
mod pipeline;
mod plan;
mod points;
mod stretches;

pub use create::Division;
pub use gather::Space;
pub use plan::DistributedPlan;
pub use stretches::Stretch;
