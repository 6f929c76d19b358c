//! The FFT's compiled loops for one instruction set.

use std::ops::Range;

use super::interpolation::InterpolationArgs;
use super::{Ahead, FftArgs, Means, ModulateArrays, Parts, VerticalFft};
use crate::kernel::Directed;

/// The loops of one instruction set, which the processor is known to have.
pub struct FftKernels<T: 'static> {
    pub(in crate::kernel) lanes: usize,
    /// Of a pass. Larger ones would spill more than they save.
    pub(in crate::kernel) largest_radix: usize,
    pub(in crate::kernel) vertical: Directed<Vertical<T>>,
    pub(in crate::kernel) across: Directed<Across<T>>,
    pub(in crate::kernel) interpolate: Directed<unsafe fn(&InterpolationArgs<T>)>,
    pub(in crate::kernel) filter: unsafe fn(&FftArgs<T>, *const T, T),
    pub(in crate::kernel) modulate: Modulate<T>,
}

type Vertical<T> = unsafe fn(&VerticalFft<T>, Parts<T>, &Ahead, Range<usize>);
type Across<T> = unsafe fn(&FftArgs<T>, Parts<T>, Means<T>, &Ahead, Range<usize>);
type Modulate<T> = unsafe fn(ModulateArrays<T>, usize, [T; 2], Means<T>);

/// The [`FftKernels`] of the vector type `$v` with scalars `$t`.
macro_rules! fft_kernels {
    ($features:tt, $v:ty, $t:ty) => {{
        use std::ops::Range;

        use $crate::kernel::fft::interpolation::{InterpolationArgs, rows};
        use $crate::kernel::fft::{Ahead, FftArgs, FftKernels, VerticalFft, ModulateArrays, passes};
        FftKernels {
            lanes: <$v>::LANES,
            largest_radix: if <$v>::MANY_REGISTERS { 10 } else { 8 },
            vertical: Directed {
                forward: entry!(fft_passes $features passes::vertical::<$v, false>, (a: &VerticalFft<$t>, b: [*mut $t; 2], c: &Ahead, d: Range<usize>)),
                transposed: entry!(fft_passes_transposed $features passes::vertical::<$v, true>, (a: &VerticalFft<$t>, b: [*mut $t; 2], c: &Ahead, d: Range<usize>)),
            },
            across: Directed {
                forward: entry!(fft_finish $features passes::across::<$v, false>, (a: &FftArgs<$t>, b: [*mut $t; 2], c: Means<$t>, d: &Ahead, e: Range<usize>)),
                transposed: entry!(fft_start $features passes::across::<$v, true>, (a: &FftArgs<$t>, b: [*mut $t; 2], c: Means<$t>, d: &Ahead, e: Range<usize>)),
            },
            interpolate: Directed {
                forward: entry!(fft_interpolate $features rows::synthesize::<$v>, (a: &InterpolationArgs<$t>)),
                transposed: entry!(fft_interpolate_transposed $features rows::project::<$v>, (a: &InterpolationArgs<$t>)),
            },
            filter: entry!(fft_filter $features passes::filter::<$v>, (a: &FftArgs<$t>, b: *const $t, c: $t)),
            modulate: entry!(fft_modulate $features passes::modulate::<$v>, (a: ModulateArrays<$t>, b: usize, c: [$t; 2], d: Means<$t>)),
        }
    }};
}

pub(in crate::kernel) use fft_kernels;
