//! The tables of compiled kernels, and safe calls of those that check their own bounds.

use super::tuning::Tuning;
use crate::base::extended::Extended;
use crate::kernel::fft::pack::PackArgs;
use crate::kernel::fft::{FftKernels, Means};
use crate::kernel::lanes::LaneKernels;
use crate::kernel::lowering::LoweringArgs;
use crate::kernel::merge::{MergeRow, MergedSeries};
use crate::kernel::panel::Panel;
use crate::kernel::points::{PointBand, Taps};
use crate::kernel::product::PanelProduct;
use crate::kernel::product::quarters::ScaledCopy;
use crate::kernel::recurrence::batch::OrderBatch;
use crate::kernel::recurrence::series::Factors;
use crate::kernel::recurrence::{Rings, Terms};
use crate::kernel::rotation::RotationKernels;
use crate::kernel::runs::RunCopy;
use crate::kernel::transpose::Transposition;
use crate::kernel::wide;
use crate::kernel::winds::WindArgs;
use crate::options::Kernel;

/// A kernel and its transpose.
pub struct Directed<F> {
    pub forward: F,
    pub transposed: F,
}

/// The kernels of one instruction set, which the processor is known to have.
pub struct Kernels<T: 'static> {
    pub kind: Kernel,
    pub tuning: &'static Tuning,
    /// `None` leaves the products to BLAS.
    pub(in crate::kernel) product: Option<Directed<Multiply<T>>>,
    pub(in crate::kernel) vector: Directed<MultiplyVector<T>>,
    pub(in crate::kernel) scaled_copy: unsafe fn(&ScaledCopy<T>),
    pub(in crate::kernel) merge: Directed<Merge<T>>,
    pub(in crate::kernel) transpose: Directed<unsafe fn(&Transposition<T>)>,
    pub(in crate::kernel) runs: Directed<unsafe fn(&RunCopy<T>)>,
    pub(in crate::kernel) points: Directed<Interpolate<T>>,
    pub(in crate::kernel) winds: Directed<unsafe fn(&WindArgs<T>)>,
    pub(in crate::kernel) lower: unsafe fn(&LoweringArgs<T>),
    pub(in crate::kernel) raise: unsafe fn(&LoweringArgs<T>),
    pub(in crate::kernel) pack: unsafe fn(&PackArgs<T>),
    pub(in crate::kernel) unpack: unsafe fn(&PackArgs<T>),
    pub(in crate::kernel) interleave: Interleave<T>,
    pub(in crate::kernel) separate: Separate<T>,
    pub(in crate::kernel) ring_sum: unsafe fn(&[T]) -> f64,
    pub(in crate::kernel) mix: unsafe fn(&Factors, &[T], &mut Terms),
    pub(in crate::kernel) unmix: unsafe fn(&Factors, &Terms, &mut [T]),
    pub(in crate::kernel) store_batch: unsafe fn(OrderBatch, &mut Panel<T>),
    pub(in crate::kernel) load_batch: unsafe fn(OrderBatch, &mut Panel<T>),
    /// `None` leaves all FFTs to RustFFT.
    pub fft: Option<FftKernels<T>>,
    /// `None` leaves small degrees to the other kernels.
    pub lanes: Option<LaneKernels<T>>,
    pub(in crate::kernel) double: &'static DoubleKernels,
}

type Multiply<T> = unsafe fn(&PanelProduct<T>, &mut [T]);
type Merge<T> = unsafe fn(&MergedSeries<T>, &[MergeRow<T>]);
type MultiplyVector<T> = unsafe fn(*const T, &[T], &mut [T], *const T);
type Interpolate<T> = unsafe fn(&Taps<T>, &mut PointBand<T>);
type Interleave<T> = unsafe fn([&[T]; 2], [T; 2], &mut [T]);
type Separate<T> = unsafe fn(&[T], Means<T>, [&mut [T]; 2]);
type Qr = unsafe fn(&mut [f64], &mut [usize], &mut [f64], &mut [f64]);
type Power = unsafe fn([&[f64]; 2], usize, [&mut [f64]; 2], &mut [i64]);

/// The kernels that work in double precision or more, whatever the type of the fields.
pub struct DoubleKernels {
    pub(in crate::kernel) power: Power,
    /// `None` leaves the QR to LAPACK.
    pub(in crate::kernel) qr: Option<Qr>,
    pub(in crate::kernel) advance: unsafe fn(&mut wide::ExtendedTerms, [Extended; 3], &mut [f64]),
    pub(in crate::kernel) coefficients: unsafe fn(&Factors, &mut Terms),
    pub(in crate::kernel) sum: unsafe fn(&mut Rings, &Terms),
    pub(in crate::kernel) project: unsafe fn(&mut Rings, &mut Terms, &mut [f64]),
    pub rotation: RotationKernels,
}

/// Safe calls of the kernels that check their own bounds.
macro_rules! checked {
    ($(#[$doc:meta] fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[$doc]
        pub fn $name(&self, $($argument: $type),*) $(-> $result)? {
            // SAFETY: tables of kernels are handed out only if the processor can run them.
            unsafe { (self.$name)($($argument),*) }
        }
    )*};
}

impl<T> Kernels<T> {
    /// Whether products go through BLAS.
    pub fn uses_blas(&self) -> bool {
        self.product.is_none()
    }

    pub fn double(&self) -> &'static DoubleKernels {
        self.double
    }

    checked! {
        /// See [`crate::kernel::fft::pack::interleave`].
        fn interleave(rings: [&[T]; 2], added: [T; 2], pairs: &mut [T]);
        /// See [`crate::kernel::fft::pack::separate`].
        fn separate(pairs: &[T], means: Means<T>, rings: [&mut [T]; 2]);
        /// See [`crate::kernel::fft::pack::sum`].
        fn ring_sum(ring: &[T]) -> f64;
        /// See [`crate::kernel::recurrence::series::mix`].
        fn mix(factors: &Factors, series: &[T], terms: &mut Terms);
        /// See [`crate::kernel::recurrence::series::unmix`].
        fn unmix(factors: &Factors, terms: &Terms, series: &mut [T]);
        /// See [`crate::kernel::recurrence::batch::exchange`].
        fn store_batch(batch: OrderBatch, panel: &mut Panel<T>);
        /// See [`crate::kernel::recurrence::batch::exchange`].
        fn load_batch(batch: OrderBatch, panel: &mut Panel<T>);
    }
}

impl DoubleKernels {
    /// [`crate::kernel::qr::factor`], unless that is left to LAPACK.
    #[allow(clippy::type_complexity)]
    pub fn qr(&self) -> Option<impl Fn(&mut [f64], &mut [usize], &mut [f64], &mut [f64])> {
        let factor = self.qr?;
        // SAFETY: the kernel checks its own bounds, and the processor can run it.
        Some(move |a: &mut [f64], order: &mut [usize], squares: &mut [f64], scratch: &mut [f64]| unsafe {
            factor(a, order, squares, scratch)
        })
    }

    checked! {
        /// See [`wide::power`].
        fn power(base: [&[f64]; 2], power: usize, mantissas: [&mut [f64]; 2], exponents: &mut [i64]);
        /// See [`wide::advance`].
        fn advance(terms: &mut wide::ExtendedTerms, factors: [Extended; 3], out: &mut [f64]);
        /// See [`crate::kernel::recurrence::series::coefficients`].
        fn coefficients(factors: &Factors, terms: &mut Terms);
        /// See [`crate::kernel::recurrence::sum`].
        fn sum(rings: &mut Rings, terms: &Terms);
        /// See [`crate::kernel::recurrence::project`].
        fn project(rings: &mut Rings, terms: &mut Terms, partial: &mut [f64]);
    }
}
