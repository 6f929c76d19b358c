//! The factors that turn a ring's spectrum to the longitude of its first point.

use super::codelets::ComplexVector;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::trig::phase;
use crate::kernel::isa::simd::Simd;

/// A multiple of any vector's lanes.
const FINE: usize = 32;

/// exp(imφ) for a first longitude φ, as the product of two short tables.
pub struct Phases<T> {
    /// The real and the imaginary parts for m below [`FINE`].
    fine: [[T; FINE]; 2],
    /// For the multiples of [`FINE`].
    coarse: Vec<[T; 2]>,
}

impl<T: Scalar> Phases<T> {
    /// For so many multiples of `order_step`.
    pub fn new(longitude: f64, order_step: usize, orders: usize) -> Result<Self> {
        let at = |m: usize| {
            let phase = phase(m * order_step, longitude);
            [phase.re, phase.im].map(T::narrow)
        };
        let fine: [_; FINE] = std::array::from_fn(at);
        Ok(Self {
            fine: [0, 1].map(|part| fine.map(|phase| phase[part])),
            coarse: memory::collect((0..orders.div_ceil(FINE)).map(|step| at(step * FINE)))?,
        })
    }

    /// About the bytes that those of `orders` orders hold.
    pub fn bytes(orders: usize) -> usize {
        size_of::<Self>() + 64 + orders.div_ceil(FINE) * size_of::<[T; 2]>()
    }

    /// Those of the orders from `m` on, which is a multiple of the lanes.
    #[cfg_attr(optimised, inline(always))]
    pub(super) unsafe fn vector<V: Simd<Scalar = T>>(&self, m: usize) -> ComplexVector<V> {
        let [re, im] = self.coarse[m / FINE];
        let fine = ComplexVector {
            re: V::load(self.fine[0].as_ptr().add(m % FINE)),
            im: V::load(self.fine[1].as_ptr().add(m % FINE)),
        };
        fine.mul(ComplexVector { re: V::splat(re), im: V::splat(im) })
    }
}
