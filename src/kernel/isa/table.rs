//! The lists of the kernels, and the tables that hold them for one instruction set. The modules that fill the
//! tables take the kernels' names from here.
//!
//! A list gives each kernel's signature and its generic code, in which `V` is a vector of `T` and `D` one of doubles.
//! A checked kernel checks its own bounds, and gets a safe method. A directed one is compiled with its transpose.
#![allow(clippy::type_complexity)]

use super::tuning::Tuning;
pub(in crate::kernel) use crate::base::extended::Extended;
use crate::kernel::fft::FftKernels;
pub(in crate::kernel) use crate::kernel::fft::Means;
pub(in crate::kernel) use crate::kernel::fft::pack::{self, PackArgs};
pub(in crate::kernel) use crate::kernel::harmonics::{self, PointHarmonics};
use crate::kernel::lanes::LaneKernels;
pub(in crate::kernel) use crate::kernel::lowering::{LoweringArgs, sweeps};
pub(in crate::kernel) use crate::kernel::merge::{self, MergeRow, MergedSeries};
pub(in crate::kernel) use crate::kernel::octants::{self, OctantProduct};
pub(in crate::kernel) use crate::kernel::panel::Panel;
pub(in crate::kernel) use crate::kernel::points::{self, PointRows, Taps};
pub(in crate::kernel) use crate::kernel::product::quarters::{self, ScaledCopy};
pub(in crate::kernel) use crate::kernel::product::{self, PanelProduct, vector};
pub(in crate::kernel) use crate::kernel::recurrence::batch::{self, OrderBatch};
pub(in crate::kernel) use crate::kernel::recurrence::series::{self, StepFactors};
pub(in crate::kernel) use crate::kernel::recurrence::{self, Rings, Terms};
pub(in crate::kernel) use crate::kernel::rotation::{self, ColumnSums, TableRotation};
pub(in crate::kernel) use crate::kernel::runs::{self, RunCopy};
pub(in crate::kernel) use crate::kernel::sheet::ports::{self, Exchange};
pub(in crate::kernel) use crate::kernel::sheet::{SheetMap, steps};
pub(in crate::kernel) use crate::kernel::transpose::{self, Transposition};
pub(in crate::kernel) use crate::kernel::wigner::{self, PartialSums, WignerRecurrence, WignerTerm};
pub(in crate::kernel) use crate::kernel::winds::{self, WindArgs};
pub(in crate::kernel) use crate::kernel::{Directed, Direction, qr, wide};
use crate::options::Kernel;

macro_rules! scalar_kernels {
    ($then:ident $table:tt) => { $then! { $table
        checked {
            interleave(rings: [&[T]; 2], added: [T; 2], pairs: &mut [T]) = pack::interleave::<V>;
            separate(pairs: &[T], means: Means<T>, rings: [&mut [T]; 2]) = pack::separate::<V>;
            ring_sum(ring: &[T]) -> f64 = pack::sum::<D, T>;
            mix(factors: &StepFactors, series: &[T], terms: &mut Terms, slot: usize) = series::mix::<D, T>;
            unmix(factors: &StepFactors, terms: &mut Terms, slot: usize, series: &mut [T]) = series::unmix::<D, T>;
            store_batch(batch: OrderBatch, panel: &mut Panel<T>) = batch::exchange::<D, T, false>;
            load_batch(batch: OrderBatch, panel: &mut Panel<T>) = batch::exchange::<D, T, true>;
            harmonics(task: &mut PointHarmonics<T>, values: &mut [T], gradients: &mut [T], staging: &mut [T]) =
                harmonics::values::write::<D, T>;
            harmonics_of_one(task: &PointHarmonics<T>, values: &mut [T]) = harmonics::values::write_one::<D, T>;
            harmonic_sums(task: &PointHarmonics<T>, series: &[f64], values: &mut [T]) = harmonics::sums::series::<D, T>;
            harmonic_slopes(task: &mut PointHarmonics<T>, series: &[f64], values: &mut [T], gradients: &mut [[T; 3]]) =
                harmonics::sums::series_with_gradients::<D, T>;
            moments(task: &mut PointHarmonics<T>, charges: &[T], dipoles: &[[T; 3]], sums: &mut [f64]) =
                harmonics::sums::moments::<D, T>;
            multiply_fields(product: &OctantProduct<T>, factors: [&[T]; 2], result: &mut [T], scratch: &mut [T]) =
                octants::multiply::<V>;
            sheet_width() -> usize = steps::width::<V>;
            sheet_steps(map: &SheetMap<T>, direction: Direction, sheet: &mut [T], fields: usize) = steps::apply::<V>;
            clear_rows(rows: &[usize], sheet: &mut [T]) = ports::clear::<V>;
        }
        unchecked {
            vector(matrix: *const T, x: &[T], y: &mut [T], ahead: *const T) = vector::multiply::<V>;
            vector_transposed(matrix: *const T, x: &[T], y: &mut [T], ahead: *const T) = vector::multiply_transposed::<V>;
            scaled_copy(copy: &ScaledCopy<T>) = quarters::copy::<V>;
            lower(args: &LoweringArgs<T>) = sweeps::lower::<V, false>;
            raise(args: &LoweringArgs<T>) = sweeps::lower::<V, true>;
            pack(args: &PackArgs<T>) = pack::pack::<V, false>;
            unpack(args: &PackArgs<T>) = pack::pack::<V, true>;
        }
        directed {
            merge, merge_transposed(series: &MergedSeries<T>, rows: &[MergeRow<T>]) = merge::merge::<V, TRANSPOSED>;
            transpose, transpose_back(panels: &Transposition<T>) = transpose::copy::<V, TRANSPOSED>;
            load_sheet, store_sheet(exchange: &Exchange<T>) = ports::exchange::<V, TRANSPOSED>;
            runs, runs_back(copy: &RunCopy<T>) = runs::copy::<V, TRANSPOSED>;
            points, points_transposed(taps: &Taps<T>, rows: &mut PointRows<T>) = points::interpolate::<V, TRANSPOSED>;
            winds, winds_transposed(args: &WindArgs<T>) = winds::lower::<D, V, TRANSPOSED>;
        }
    }};
}

macro_rules! double_kernels {
    ($then:ident $table:tt) => { $then! { $table
        checked {
            power(base: [&[f64]; 2], times: usize, mantissas: [&mut [f64]; 2], exponents: &mut [i64]) = wide::power;
            advance(terms: &mut wide::ExtendedTerms, factors: [Extended; 3], out: &mut [f64]) = wide::advance;
            coefficients(factors: &StepFactors, terms: &mut Terms) = series::coefficients::<D>;
            sum(rings: &mut Rings, terms: &mut Terms, kept: &mut [f64]) =
                recurrence::sum::<D, { D::TUNING.tile.sum_vectors }>;
            project(rings: &mut Rings, terms: &mut Terms, partial: &mut [f64]) =
                recurrence::project::<D, { D::TUNING.tile.project_vectors }>;
            rotate(field: &mut TableRotation) = rotation::rotate::<<D as Simd>::Quad>;
            sum_columns(first: usize, factors: &[[f64; 2]], terms: &[[f64; 2]], sums: &mut ColumnSums) =
                rotation::sum_columns::<D, COLUMN_VECTORS>;
            wigner_sum(recurrence: &WignerRecurrence, terms: &[WignerTerm], sums: &mut [f64]) = wigner::sum::<D>;
            wigner_project(recurrence: &WignerRecurrence, sums: &[f64], terms: &mut [WignerTerm], partial: &mut [PartialSums]) =
                wigner::project::<D>;
        }
        unchecked {}
        directed {}
    }};
}

pub(in crate::kernel) use {double_kernels, scalar_kernels};

/// Declares a table: the fields that are given, and one for each kernel of a list.
macro_rules! declare {
    (
        { $(#[$doc:meta])* pub struct $table:ident $(<$t:ident>)? { $($fields:tt)* } }
        checked { $($checked:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? = $_checked:expr;)* }
        unchecked { $($name:ident $arguments:tt = $_kernel:expr;)* }
        directed { $($forward:ident, $_transposed:ident $both_arguments:tt = $_both:expr;)* }
    ) => {
        $(#[$doc])*
        pub struct $table $(<$t: 'static>)? {
            $($fields)*
            $(pub(in crate::kernel) $checked: unsafe fn($($type),*) $(-> $result)?,)*
            $(pub(in crate::kernel) $name: unsafe fn $arguments,)*
            $(pub(in crate::kernel) $forward: Directed<unsafe fn $both_arguments>,)*
        }

        impl $(<$t>)? $table $(<$t>)? {
            $(pub fn $checked(&self, $($argument: $type),*) $(-> $result)? {
                // SAFETY: tables of kernels are handed out only if the processor can run them.
                unsafe { (self.$checked)($($argument),*) }
            })*
        }
    };
}

scalar_kernels!(declare {
    /// The kernels of one instruction set, which the processor is known to have.
    pub struct Kernels<T> {
        pub kind: Kernel,
        pub tuning: &'static Tuning,
        /// `None` leaves the products to BLAS.
        pub(in crate::kernel) product: Option<Directed<unsafe fn(&PanelProduct<T>, &mut [T])>>,
        /// `None` leaves all FFTs to RustFFT.
        pub fft: Option<FftKernels<T>>,
        /// `None` leaves small degrees to the other kernels.
        pub lanes: Option<LaneKernels<T>>,
        pub(in crate::kernel) double: &'static DoubleKernels,
    }
});

double_kernels!(declare {
    /// The kernels that work in double precision or more, whatever the type of the fields.
    pub struct DoubleKernels {
        /// The columns that `sum_columns` takes at once.
        pub rotation_columns: usize,
        /// `None` leaves the QR to LAPACK.
        pub(in crate::kernel) qr: Option<unsafe fn(&mut [f64], &mut [usize], &mut [f64])>,
    }
});

impl<T> Kernels<T> {
    /// Whether products go through BLAS.
    pub fn uses_blas(&self) -> bool {
        self.product.is_none()
    }

    pub fn double(&self) -> &'static DoubleKernels {
        self.double
    }
}

impl DoubleKernels {
    /// [`qr::factor`], unless that is left to LAPACK.
    pub fn qr(&self) -> Option<impl Fn(&mut [f64], &mut [usize], &mut [f64])> {
        let factor = self.qr?;
        // SAFETY: the kernel checks its own bounds, and the processor can run it.
        Some(move |a: &mut [f64], order: &mut [usize], scratch: &mut [f64]| unsafe {
            factor(a, order, scratch)
        })
    }
}
