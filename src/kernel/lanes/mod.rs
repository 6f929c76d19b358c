//! The kernels of small degrees, whose vector lanes are ring pairs from the table to the end of the FFT.
//!
//! | Module | What it does |
//! |---|---|
//! | [`series`] | takes the series of an order, or the two of a wind, to the **terms** of the table, with the [`factors`] |
//! | [`sums`] | multiplies those with the [`table`], and stores the results where the FFT reads them |
//! | [`project`] | is the transpose of that |
//! | [`rings`] | moves the points of an FFT to the caller's rings, if its last pass cannot store them there |
//!
//! A **couple** is an even order and the next, which share the table's entries. A **strip** is as many ring pairs as a
//! vector has lanes, and a **tile** is two strips. The FFTs take neighbouring rings as their real and their imaginary
//! part, so that a point is one stretch of an array with the latitude fastest:
//!
//! ```text
//! first FFT:    first side of strip 0                +  i · first side of strip 1
//! second FFT:   second side of strip 1, reversed     +  i · second side of strip 0, reversed
//! ```
//!
//! The last tile may have only one strip. Its one FFT then takes the first side and the reversed second side.

pub mod factors;
pub mod project;
pub mod rings;
pub mod series;
pub mod sums;
pub mod table;

use self::project::{Projection, RingUnpacking, Unpacking};
use self::rings::{ColumnMove, RingMove, WaveMove};
use self::series::RunningSums;
use self::sums::Sums;
use super::Directed;

/// The highest spin whose sweeps [`series`] takes itself.
pub const HIGHEST_SPIN: usize = 2;
/// The most rings that an FFT has.
pub const MOST_RINGS: usize = 32;

/// The rows that a projection takes at a time, with so many vector registers.
pub const fn projected_rows(registers: usize) -> usize {
    if registers >= 32 { 6 } else { 3 }
}

/// These kernels for one instruction set, which the processor is known to have.
pub struct LaneKernels<T: 'static> {
    pub lanes: usize,
    pub registers: usize,
    pub scalar: Directed<unsafe fn(&RunningSums<T>)>,
    pub winds: Directed<unsafe fn(&RunningSums<T>)>,
    /// To the spectra of FFTs, and to single rings.
    pub sum: [unsafe fn(&Sums<T>); 2],
    pub unpack: unsafe fn(&Unpacking<T>),
    pub unpack_rings: unsafe fn(&RingUnpacking<T>),
    pub project: unsafe fn(&Projection<T>),
    pub rings: Directed<unsafe fn(&RingMove<T>)>,
    pub columns: Directed<unsafe fn(&ColumnMove<T>)>,
    pub wave: Directed<unsafe fn(&WaveMove<T>)>,
    pub clear: unsafe fn(*mut T, &[u32]),
    pub center: unsafe fn(&mut [T], &mut [f64; MOST_RINGS]),
}

/// The [`LaneKernels`] on vectors `$v` of scalars `$t`.
macro_rules! lane_kernels {
    ($features:tt, $v:ty, $t:ty) => {{
        use $crate::kernel::lanes::project::{self, Projection, RingUnpacking, Unpacking};
        use $crate::kernel::lanes::rings::{self, ColumnMove, RingMove, WaveMove};
        use $crate::kernel::lanes::series::{self, RunningSums};
        use $crate::kernel::lanes::sums::{self, Sums};
        use $crate::kernel::lanes::{LaneKernels, MOST_RINGS, projected_rows};
        type Quad = <$v as Simd>::Quad;
        const ROWS: usize = projected_rows(<$v>::TUNING.registers);
        LaneKernels {
            lanes: <$v>::LANES,
            registers: <$v>::TUNING.registers,
            scalar: directed!(lanes_scalar, lanes_scalar_transposed $features series::scalar::<Quad, $t, TRANSPOSED>, (a: &RunningSums<$t>)),
            winds: directed!(lanes_winds, lanes_winds_transposed $features series::winds::<Quad, $t, TRANSPOSED>, (a: &RunningSums<$t>)),
            sum: [
                entry!(lanes_sum $features sums::sum::<$v, false>, (a: &Sums<$t>)),
                entry!(lanes_rings_sum $features sums::sum::<$v, true>, (a: &Sums<$t>)),
            ],
            unpack: entry!(lanes_unpack $features project::unpack::<$v>, (a: &Unpacking<$t>)),
            unpack_rings: entry!(lanes_rings_unpack $features project::unpack_rings::<$v>, (a: &RingUnpacking<$t>)),
            project: entry!(lanes_project $features project::project::<$v, ROWS>, (a: &Projection<$t>)),
            rings: directed!(lanes_store, lanes_load $features rings::rings::<$v, TRANSPOSED>, (a: &RingMove<$t>)),
            columns: directed!(lanes_store_columns, lanes_load_columns $features rings::columns::<$v, TRANSPOSED>, (a: &ColumnMove<$t>)),
            wave: directed!(lanes_store_wave, lanes_load_wave $features rings::wave::<$v, TRANSPOSED>, (a: &WaveMove<$t>)),
            clear: entry!(lanes_clear $features sums::clear::<$v>, (a: *mut $t, b: &[u32])),
            center: entry!(lanes_center $features rings::center::<$v>, (a: &mut [$t], b: &mut [f64; MOST_RINGS])),
        }
    }};
}
pub(super) use lane_kernels;
