//! The two stages of a transform, for one block of orders or one ring pair at a time, on one thread.
//!
//! The Legendre stage sums over degrees and the Fourier stage over orders. [`buffer`] is the data between them.
//! At small degrees, [`lanes`] has both stages in another form.

pub mod buffer;
pub mod fourier;
pub mod lanes;
pub mod legendre;
pub mod points;
