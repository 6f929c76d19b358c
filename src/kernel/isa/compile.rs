//! The macros that compile every kernel for one instruction set.

/// A function that calls a generic kernel, compiled with the given attribute. Profiles show its name.
macro_rules! entry {
    ($entry:ident [$($attribute:meta)?] $kernel:expr, ($($name:ident: $type:ty),*) $(-> $result:ty)?) => {{
        $(#[$attribute])?
        unsafe fn $entry($($name: $type),*) $(-> $result)? {
            $kernel($($name),*)
        }
        $entry
    }};
}

/// Makes a module with the tables `DOUBLE` and `SINGLE`, from the vector types of the two precisions.
/// With `use_blas`, products are left to BLAS and the QR to LAPACK. With `use_rustfft`, so are FFTs to
/// RustFFT.
macro_rules! kernel_tables {
    (mod $module:ident {
        kind: $kind:ident, features: $features:tt, double: $double:ty, single: $single:ty,
        use_blas: $blas:literal, use_rustfft: $rustfft:literal,
    }) => {
        mod $module {
            use $crate::base::extended::Extended;
            use $crate::kernel::fft::pack::{self, PackArgs};
            use $crate::kernel::fft::{Means, fft_kernels};
            use $crate::kernel::isa::compile::{entry, kernel_tables};
            use $crate::kernel::isa::simd::Simd;
            use $crate::kernel::isa::table::{Directed, DoubleKernels, Kernels};
            use $crate::kernel::lowering::{LoweringArgs, sweeps};
            use $crate::kernel::merge::{self, MergeRow, MergedSeries};
            use $crate::kernel::panel::Panel;
            use $crate::kernel::points::{self, PointBand, Taps};
            use $crate::kernel::product::quarters::{self, ScaledCopy};
            use $crate::kernel::product::{self, PanelProduct, vector};
            use $crate::kernel::recurrence::batch::{self, OrderBatch};
            use $crate::kernel::recurrence::series::{self, Factors};
            use $crate::kernel::recurrence::{self, Rings, Terms};
            use $crate::kernel::runs::{self, RunCopy};
            use $crate::kernel::transpose::{self, Transposition};
            use $crate::kernel::winds::{self, WindArgs};
            use $crate::kernel::{qr, wide};

            const SUM_VECTORS: usize = <$double>::TUNING.tile.sum_vectors;
            const PROJECT_VECTORS: usize = <$double>::TUNING.tile.project_vectors;

            static WIDE: DoubleKernels = DoubleKernels {
                power: entry!(power $features wide::power, (a: [&[f64]; 2], b: usize, c: [&mut [f64]; 2], d: &mut [i64])),
                qr: if $blas {
                    None
                } else {
                    Some(entry!(pivoted_qr $features qr::factor::<$double>, (a: &mut [f64], b: &mut [usize], c: &mut [f64], d: &mut [f64])))
                },
                advance: entry!(advance $features wide::advance, (a: &mut wide::ExtendedTerms, b: [Extended; 3], c: &mut [f64])),
                coefficients: entry!(coefficients $features series::coefficients::<$double>, (a: &Factors, b: &mut Terms)),
                sum: entry!(sum $features recurrence::sum::<$double, SUM_VECTORS>, (a: &mut Rings, b: &Terms)),
                project: entry!(project $features recurrence::project::<$double, PROJECT_VECTORS>, (a: &mut Rings, b: &mut Terms, c: &mut [f64])),
                rotation: $crate::kernel::rotation::rotation_kernels!($features, $double),
            };
            pub static DOUBLE: Kernels<f64> = kernel_tables!(@table $kind, $features, $blas, $rustfft, $double, $double, f64);
            pub static SINGLE: Kernels<f32> = kernel_tables!(@table $kind, $features, $blas, $rustfft, $double, $single, f32);
        }
    };
    (@table $kind:ident, $features:tt, $blas:literal, $rustfft:literal, $double:ty, $v:ty, $t:ty) => {
        Kernels {
            kind: $crate::options::Kernel::$kind,
            tuning: &<$v>::TUNING,
            product: if $blas {
                None
            } else {
                Some(Directed {
                    forward: entry!(product $features product::multiply::<$v, false>, (a: &PanelProduct<$t>, b: &mut [$t])),
                    transposed: entry!(product_transposed $features product::multiply::<$v, true>, (a: &PanelProduct<$t>, b: &mut [$t])),
                })
            },
            vector: Directed {
                forward: entry!(vector $features vector::multiply::<$v>, (a: *const $t, b: &[$t], c: &mut [$t], d: *const $t)),
                transposed: entry!(vector_transposed $features vector::multiply_transposed::<$v>, (a: *const $t, b: &[$t], c: &mut [$t], d: *const $t)),
            },
            scaled_copy: entry!(scaled_copy $features quarters::copy::<$v>, (a: &ScaledCopy<$t>)),
            merge: Directed {
                forward: entry!(merge $features merge::merge::<$v, false>, (a: &MergedSeries<$t>, b: &[MergeRow<$t>])),
                transposed: entry!(merge_transposed $features merge::merge::<$v, true>, (a: &MergedSeries<$t>, b: &[MergeRow<$t>])),
            },
            transpose: Directed {
                forward: entry!(deinterleave_fields $features transpose::copy::<$v, false>, (a: &Transposition<$t>)),
                transposed: entry!(interleave_fields $features transpose::copy::<$v, true>, (a: &Transposition<$t>)),
            },
            runs: Directed {
                forward: entry!(scatter_runs $features runs::copy::<$v, false>, (a: &RunCopy<$t>)),
                transposed: entry!(gather_runs $features runs::copy::<$v, true>, (a: &RunCopy<$t>)),
            },
            points: Directed {
                forward: entry!(gather_points $features points::interpolate::<$v, false>, (a: &Taps<$t>, b: &mut PointBand<$t>)),
                transposed: entry!(scatter_points $features points::interpolate::<$v, true>, (a: &Taps<$t>, b: &mut PointBand<$t>)),
            },
            winds: Directed {
                forward: entry!(lower_winds $features winds::lower::<$double, $v, false>, (a: &WindArgs<$t>)),
                transposed: entry!(raise_winds $features winds::lower::<$double, $v, true>, (a: &WindArgs<$t>)),
            },
            lower: entry!(lower $features sweeps::lower::<$v, false>, (a: &LoweringArgs<$t>)),
            raise: entry!(raise $features sweeps::lower::<$v, true>, (a: &LoweringArgs<$t>)),
            pack: entry!(pack $features pack::pack::<$v, false>, (a: &PackArgs<$t>)),
            unpack: entry!(unpack $features pack::pack::<$v, true>, (a: &PackArgs<$t>)),
            interleave: entry!(interleave $features pack::interleave::<$v>, (a: [&[$t]; 2], b: [$t; 2], c: &mut [$t])),
            separate: entry!(separate $features pack::separate::<$v>, (a: &[$t], b: Means<$t>, c: [&mut [$t]; 2])),
            ring_sum: entry!(ring_sum $features pack::sum::<$double, $t>, (a: &[$t]) -> f64),
            mix: entry!(mix $features series::mix::<$double, $t>, (a: &Factors, b: &[$t], c: &mut Terms)),
            unmix: entry!(unmix $features series::unmix::<$double, $t>, (a: &Factors, b: &Terms, c: &mut [$t])),
            store_batch: entry!(store_batch $features batch::exchange::<$double, $t, false>, (a: OrderBatch, b: &mut Panel<$t>)),
            load_batch: entry!(load_batch $features batch::exchange::<$double, $t, true>, (a: OrderBatch, b: &mut Panel<$t>)),
            fft: if $rustfft {
                None
            } else {
                Some(fft_kernels!($features, $v, $t))
            },
            lanes: if $rustfft { None } else { Some($crate::kernel::lanes::lane_kernels!($features, $v, $t)) },
            double: &WIDE,
        }
    };
}

pub(in crate::kernel) use {entry, kernel_tables};
