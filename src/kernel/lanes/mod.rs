//! The kernels of small degrees, whose vector lanes are ring pairs from the tables to the end of the FFT.
//!
//! | Module | What it does |
//! |---|---|
//! | [`series`] | takes the series of two orders to the **terms** of one table |
//! | [`sums`] | multiplies those with the table, and packs the results as spectra |
//! | [`fft`] | transforms the spectra, with no shuffles |
//! | [`rings`] | transposes the results into the caller's rings |
//! | [`columns`] | stores them with the latitude fastest instead |
//! | [`derivative`] | differentiates the spectra along the rings |
//!
//! Each has a transpose, for analysis. A **couple** is an even order and the next, which share a table. A
//! **strip** is as many ring pairs as a vector has lanes. Between the sums and the FFT a strip has a **cell**
//! of four vectors for each order m, where z is the spectrum of the northern ring plus i times the southern
//! one:
//!
//! ```text
//! | Re z(m) | Im z(m) | Re z(−m) | Im z(−m) |
//! ```

pub mod columns;
pub(super) mod derivative;
pub mod fft;
pub(super) mod passes;
pub mod rings;
pub mod series;
pub mod sums;

use self::columns::StripColumns;
use self::fft::{LaneFft, StripAhead};
use self::rings::{ByRing, StripRings};
use self::series::CoupleFactors;
use self::sums::CoupleSums;
use super::Directed;

/// The most lanes that a vector has.
pub const MOST_LANES: usize = 16;
/// The vectors in a cell.
pub const CELL: usize = 4;

/// The strips that synthesis takes at a time, with so many vector registers.
pub const fn tile_strips(registers: usize) -> usize {
    if registers >= 32 { 4 } else { 3 }
}

/// The rows that analysis takes at a time.
pub const fn tile_rows(registers: usize) -> usize {
    if registers >= 32 { 6 } else { 3 }
}

type Solve<T> = unsafe fn(&CoupleFactors, [Option<&[T]>; 2], &mut [T]);
type SolveTransposed<T> = unsafe fn(&CoupleFactors, &[T], [Option<&mut [T]>; 2]);
type RunPasses<T> = unsafe fn(&LaneFft<T>, &mut [T], &mut [T], &StripAhead);
type MoveRings<T> = unsafe fn(&LaneFft<T>, *mut T, &StripRings<T>);
type MoveColumns<T> = unsafe fn(&LaneFft<T>, *mut T, &StripColumns<T>);
type Differentiate<T> = unsafe fn(&mut [T], Option<&[T]>, &[T]);

/// These kernels for one instruction set, which the processor is known to have.
pub struct LaneKernels<T> {
    pub lanes: usize,
    pub registers: usize,
    pub(super) solve: Solve<T>,
    pub(super) solve_transposed: SolveTransposed<T>,
    pub(super) sum: unsafe fn(&CoupleSums<T>, &[T]),
    pub(super) project: unsafe fn(&CoupleSums<T>, &mut [T], &mut [T]),
    pub(super) fft: Directed<RunPasses<T>>,
    pub(super) rings: Directed<MoveRings<T>>,
    pub(super) columns: Directed<MoveColumns<T>>,
    pub(super) center: unsafe fn(&LaneFft<T>, &mut [T]) -> ByRing<f64>,
    pub(super) differentiate: Differentiate<T>,
}

/// The [`LaneKernels`] on vectors `$v` of scalars `$t`.
macro_rules! lane_kernels {
    ($features:tt, $v:ty, $t:ty) => {{
        use $crate::kernel::lanes::columns::{self, StripColumns};
        use $crate::kernel::lanes::fft::{LaneFft, StripAhead};
        use $crate::kernel::lanes::rings::{self, ByRing, StripRings};
        use $crate::kernel::lanes::series::{self, CoupleFactors};
        use $crate::kernel::lanes::sums::{self, CoupleSums};
        use $crate::kernel::lanes::{LaneKernels, derivative, passes, tile_rows, tile_strips};
        const STRIPS: usize = tile_strips(<$v>::TUNING.registers);
        const ROWS: usize = tile_rows(<$v>::TUNING.registers);
        LaneKernels {
            lanes: <$v>::LANES,
            registers: <$v>::TUNING.registers,
            solve: entry!(lanes_solve $features series::solve::<<$v as Simd>::Quad, $t>, (a: &CoupleFactors, b: [Option<&[$t]>; 2], c: &mut [$t])),
            solve_transposed: entry!(lanes_solve_transposed $features series::solve_transposed::<<$v as Simd>::Quad, $t>, (a: &CoupleFactors, b: &[$t], c: [Option<&mut [$t]>; 2])),
            sum: entry!(lanes_sum $features sums::sum::<$v, STRIPS>, (a: &CoupleSums<$t>, b: &[$t])),
            project: entry!(lanes_project $features sums::project::<$v, ROWS>, (a: &CoupleSums<$t>, b: &mut [$t], c: &mut [$t])),
            fft: Directed {
                forward: entry!(lanes_fft $features passes::transform::<$v, false>, (a: &LaneFft<$t>, b: &mut [$t], c: &mut [$t], d: &StripAhead)),
                transposed: entry!(lanes_fft_transposed $features passes::transform::<$v, true>, (a: &LaneFft<$t>, b: &mut [$t], c: &mut [$t], d: &StripAhead)),
            },
            rings: Directed {
                forward: entry!(lanes_store $features rings::exchange::<$v, false>, (a: &LaneFft<$t>, b: *mut $t, c: &StripRings<$t>)),
                transposed: entry!(lanes_load $features rings::exchange::<$v, true>, (a: &LaneFft<$t>, b: *mut $t, c: &StripRings<$t>)),
            },
            columns: Directed {
                forward: entry!(lanes_store_columns $features columns::exchange::<$v, false>, (a: &LaneFft<$t>, b: *mut $t, c: &StripColumns<$t>)),
                transposed: entry!(lanes_load_columns $features columns::exchange::<$v, true>, (a: &LaneFft<$t>, b: *mut $t, c: &StripColumns<$t>)),
            },
            center: entry!(lanes_center $features rings::center::<$v>, (a: &LaneFft<$t>, b: &mut [$t]) -> ByRing<f64>),
            differentiate: entry!(lanes_differentiate $features derivative::differentiate::<$v>, (a: &mut [$t], b: Option<&[$t]>, c: &[$t])),
        }
    }};
}
pub(super) use lane_kernels;
