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

/// The two entries of a kernel that has `TRANSPOSED` among its generic arguments.
macro_rules! directed {
    ($forward:ident, $transposed:ident $($kernel:tt)*) => {
        Directed {
            forward: { const TRANSPOSED: bool = false; entry!($forward $($kernel)*) },
            transposed: { const TRANSPOSED: bool = true; entry!($transposed $($kernel)*) },
        }
    };
}

/// Fills a table: the fields that are given, and an entry for each kernel of a list in [`super::table`].
macro_rules! fill {
    (
        { $features:tt $table:ident { $($fields:tt)* } }
        checked { $($checked:ident $checked_arguments:tt $(-> $result:ty)? = $checked_kernel:expr;)* }
        unchecked { $($name:ident $arguments:tt = $kernel:expr;)* }
        directed { $($forward:ident, $transposed:ident $both_arguments:tt = $both:expr;)* }
    ) => {
        $table {
            $($fields)*
            $($checked: entry!($checked $features $checked_kernel, $checked_arguments $(-> $result)?),)*
            $($name: entry!($name $features $kernel, $arguments),)*
            $($forward: directed!($forward, $transposed $features $both, $both_arguments),)*
        }
    };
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
            use $crate::kernel::fft::fft_kernels;
            use $crate::kernel::isa::compile::{directed, entry, fill, kernel_tables};
            use $crate::kernel::isa::simd::Simd;
            use $crate::kernel::isa::table::*;
            use $crate::kernel::lanes::lane_kernels;

            type D = $double;
            const COLUMN_VECTORS: usize = rotation::column_vectors(D::TUNING.registers);

            static WIDE: DoubleKernels = double_kernels!(fill { $features DoubleKernels {
                rotation_columns: COLUMN_VECTORS * D::LANES,
                qr: if $blas {
                    None
                } else {
                    Some(entry!(pivoted_qr $features qr::factor::<D>, (a: &mut [f64], b: &mut [usize], c: &mut [f64])))
                },
            }});
            pub static DOUBLE: Kernels<f64> = kernel_tables!(@table $kind, $features, $blas, $rustfft, $double, f64);
            pub static SINGLE: Kernels<f32> = kernel_tables!(@table $kind, $features, $blas, $rustfft, $single, f32);
        }
    };
    (@table $kind:ident, $features:tt, $blas:literal, $rustfft:literal, $v:ty, $t:ty) => {{
        type V = $v;
        type T = $t;
        scalar_kernels!(fill { $features Kernels {
            kind: $crate::options::Kernel::$kind,
            tuning: &V::TUNING,
            product: if $blas {
                None
            } else {
                Some(directed!(product, product_transposed $features product::multiply::<V, TRANSPOSED>, (a: &PanelProduct<T>, b: &mut [T])))
            },
            fft: if $rustfft { None } else { Some(fft_kernels!($features, $v, $t)) },
            lanes: if $rustfft { None } else { Some(lane_kernels!($features, $v, $t)) },
            double: &WIDE,
        }})
    }};
}

pub(in crate::kernel) use {directed, entry, fill, kernel_tables};
