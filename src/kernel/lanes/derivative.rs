//! The derivative along the rings of a strip, which multiplies z(m) by im.

use super::{CELL, LaneKernels};
use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

impl<T> LaneKernels<T> {
    /// Differentiates the cells in place, with a factor for each lane. With `added`, it adds their derivative to the
    /// cells instead. The cells of analysis hold conjugates, so for them this is the adjoint.
    pub fn differentiate(&self, cells: &mut [T], added: Option<&[T]>, factors: &[T]) {
        assert!(factors.len() >= self.lanes && added.is_none_or(|added| added.len() >= cells.len()));
        // SAFETY: the lengths were checked, and the processor can run the kernel.
        unsafe { (self.differentiate)(cells, added, factors) }
    }
}

/// See [`LaneKernels::differentiate`].
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through
/// `LaneKernels::differentiate` or its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn differentiate<V: Simd>(
    cells: &mut [V::Scalar],
    added: Option<&[V::Scalar]>,
    factors: &[V::Scalar],
) {
    let (orders, to) = (cells.len() / (CELL * V::LANES), cells.as_mut_ptr());
    let from = added.map_or(to.cast_const(), <[_]>::as_ptr);
    let (factors, one, mut order) = (V::load(factors.as_ptr()), V::splat(V::Scalar::narrow(1.0)), V::zero());
    for m in 0..orders {
        let (from, to) = (from.add(m * CELL * V::LANES), to.add(m * CELL * V::LANES));
        let up = factors.mul(order);
        let down = V::zero().sub(up);
        let mut parts = [V::zero(); CELL];
        for i in 0..CELL {
            parts[i] = V::load(from.add((i ^ 1) * V::LANES)).mul(if i == 0 || i == 3 { down } else { up });
        }
        for i in 0..CELL {
            let at = to.add(i * V::LANES);
            (if added.is_some() { parts[i].add(V::load(at)) } else { parts[i] }).store(at);
        }
        order = order.add(one);
    }
}
