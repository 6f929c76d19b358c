//! The factors that turn a ring's spectrum to the longitude of its first point.

use super::complex::ComplexVector;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::trig::phase;
use crate::kernel::isa::simd::Simd;

/// A multiple of any vector's lanes.
const FINE: usize = 32;

/// exp(imφ) for a first longitude φ, as the product of two short tables.
#[derive(Default)]
pub struct Phases<T> {
    /// The real and the imaginary parts for m below [`FINE`].
    fine: [[T; FINE]; 2],
    /// For the multiples of [`FINE`].
    coarse: Vec<[T; 2]>,
}

impl<T: Scalar> Phases<T> {
    /// For so many multiples of `order_step`.
    pub fn new(longitude: f64, order_step: usize, orders: usize) -> Result<Self> {
        let mut phases = Self::default();
        phases.reserve(orders)?;
        phases.set(longitude, order_step, orders);
        Ok(phases)
    }

    /// Makes room for so many orders.
    pub fn reserve(&mut self, orders: usize) -> Result<()> {
        if self.coarse.len() < orders.div_ceil(FINE) {
            self.coarse = memory::filled(orders.div_ceil(FINE), [T::zero(); 2])?;
        }
        Ok(())
    }

    /// Computes those of the first `orders`, for which it must have room.
    pub fn set(&mut self, longitude: f64, order_step: usize, orders: usize) {
        let at = |m: usize| {
            let phase = phase(m * order_step, longitude);
            [phase.re, phase.im].map(T::narrow)
        };
        (0..FINE).for_each(|m| [self.fine[0][m], self.fine[1][m]] = at(m));
        (0..orders.div_ceil(FINE)).for_each(|step| self.coarse[step] = at(step * FINE));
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
