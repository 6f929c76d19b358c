//! A copy past the caches, made a little at a time, so that the wait for memory hides behind other work.

use std::ptr::{copy_nonoverlapping, null, null_mut};

use crate::kernel::isa::simd::Simd;
use crate::kernel::panel::line;

/// What is left of a copy of whole cache lines.
#[derive(Clone, Copy)]
pub(super) struct Drain<T> {
    from: *const T,
    to: *mut T,
    left: usize,
}

impl<T> Drain<T> {
    pub const EMPTY: Self = Self { from: null(), to: null_mut(), left: 0 };

    /// Finishes, and takes on `len` more scalars, which must stay valid until they are copied. It copies those outside
    /// whole lines at once.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn restart<D: Simd<Scalar = f64>>(&mut self, from: *const T, to: *mut T, len: usize) {
        self.finish::<D>();
        let start = to.align_offset(64).min(len);
        let end = len - (len - start) % line::<T>();
        copy_nonoverlapping(from, to, start);
        copy_nonoverlapping(from.add(end), to.add(end), len - end);
        *self = Self { from: from.add(start), to: to.add(start), left: end - start };
    }

    /// Copies `len` scalars, which make whole vectors, if so many are left.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn advance<D: Simd<Scalar = f64>>(&mut self, len: usize) {
        let Some(left) = self.left.checked_sub(len) else { return };
        for vector in 0..len * size_of::<T>() / size_of::<D>() {
            D::load(self.from.cast::<D>().add(vector).cast()).stream(self.to.cast::<D>().add(vector).cast());
        }
        *self = Self { from: self.from.add(len), to: self.to.add(len), left };
    }

    /// Copies the rest. A fence must follow before it is read.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn finish<D: Simd<Scalar = f64>>(&mut self) {
        while self.left > 0 {
            self.advance::<D>(size_of::<D>() / size_of::<T>());
        }
    }
}
