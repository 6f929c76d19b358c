//! Lowering a group of orders to one base order by orthogonal sweeps, and its transpose.
//!
//! A series of order μ + 2 is a series of order μ with the same top degree. Down each parity of the degree
//! l, with a carry t that starts at 0, the coefficient x becomes `c t − s x` and the carry `c x + s t`:
//!
//! ```text
//! s = √((l−μ−1)(l−μ)) · B(l+μ)    c = √((2μ+2)(2l+1)) · B(l+μ)    B(j) = 1 / √((j+1)(j+2))
//! ```
//!
//! Carrying u = t / c instead saves one of the four multiplications. Each column of the panel is one
//! order, so a sweep vectorises along its rows, with a mask for the columns that are at μ already.

mod exchange;
mod prefetch;
pub(super) mod sweeps;

use bytemuck::fill_zeroes;

use super::Kernels;
use super::panel::{Panel, line};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;

/// The sweeps of a **bundle**, which go over the rows together.
const SWEEPS: usize = 4;
/// Degrees that go through all their sweeps while they are in the first-level cache.
const CHUNK: usize = 64;
/// A bundle starts at the degree of its lowest order, this far below that of its highest.
const BELOW: usize = 2 * SWEEPS;
/// The degrees are rounded up to whole vectors, so tables and panels reach this far past `lmax`.
pub const OVERRUN: usize = 32;

/// The factors of the sweeps, which separate into tables of one index each. They are doubles in either
/// precision: all sweeps share an entry, so its rounding error would add up instead of averaging out.
pub struct LoweringFactors {
    lmax: usize,
    /// √((n−1) n) at n + BELOW, and 0 for negative n.
    sine: Vec<f64>,
    /// B(j).
    norm: Vec<f64>,
    /// B(j) · B(j+2).
    norm_pair: Vec<f64>,
    /// √((2l+5) / (2l+1)).
    ratio: Vec<f64>,
    /// √((2l+1)(2l+5)).
    product: Vec<f64>,
}

impl LoweringFactors {
    pub fn new(lmax: usize) -> Result<Self> {
        let table = |len: usize, square: fn(f64) -> f64| {
            memory::collect((0..len + 2 * OVERRUN).map(|i| square(i as f64).sqrt()))
        };
        Ok(Self {
            lmax,
            sine: table(lmax, |i| (i - BELOW as f64).max(1.0) * (i - BELOW as f64 - 1.0).max(0.0))?,
            norm: table(2 * lmax, |j| 1.0 / ((j + 1.0) * (j + 2.0)))?,
            norm_pair: table(2 * lmax, |j| 1.0 / ((j + 1.0) * (j + 2.0) * (j + 3.0) * (j + 4.0)))?,
            ratio: table(lmax, |l| (2.0 * l + 5.0) / (2.0 * l + 1.0))?,
            product: table(lmax, |l| (2.0 * l + 1.0) * (2.0 * l + 5.0))?,
        })
    }
}

/// Series of evenly spaced orders of one parity, and the order that they are lowered to.
pub struct Group<'a, T> {
    pub factors: &'a LoweringFactors,
    pub base: usize,
    /// Column `j` has the order `first + 2j · order_step`, or `base` if that is more. It has the parity of `base`.
    pub first: isize,
    pub order_step: usize,
    /// Where each column's complex coefficients start in their array. They run from its order to `lmax`.
    pub starts: &'a [usize],
    /// The factor for each degree, from 0 to `lmax + OVERRUN`.
    pub scale: &'a [T],
}

impl<T: Scalar> Group<'_, T> {
    #[cfg_attr(optimised, inline(always))]
    fn order(&self, column: usize) -> usize {
        (self.first + (2 * column * self.order_step) as isize).max(self.base as isize) as usize
    }

    #[cfg_attr(optimised, inline(always))]
    fn bundles(&self) -> usize {
        (self.order(self.starts.len().saturating_sub(1)) - self.base).div_ceil(2 * SWEEPS)
    }

    /// Scalars of scratch for a group that rises at most `span` orders above its base, on rows of `width`.
    pub fn scratch_len(span: usize, width: usize) -> usize {
        3 * SWEEPS * CHUNK + span.div_ceil(2 * SWEEPS) * 2 * SWEEPS * width
    }

    /// Checks all that the kernels assume.
    fn checked(
        &self,
        series: *mut T,
        len: usize,
        panels: &mut [Panel<T>; 2],
        scratch: &mut [T],
    ) -> LoweringArgs<'_, T> {
        let (lmax, width, stride) = (self.factors.lmax, panels[0].width, panels[0].stride);
        assert!(self.base <= lmax && self.scale.len() > lmax + OVERRUN && 2 * self.starts.len() <= width);
        assert!(width.is_multiple_of(line::<T>()) && (self.first - self.base as isize) % 2 == 0);
        for (column, start) in self.starts.iter().enumerate() {
            assert!(self.order(column) <= lmax && start + 2 * (lmax + 1 - self.order(column)) <= len);
        }
        for panel in &*panels {
            assert!(
                panel.width == width
                    && panel.stride == stride
                    && 2 * panel.rows >= lmax - self.base + OVERRUN
            );
        }
        let scratch = &mut scratch[..Self::scratch_len(2 * SWEEPS * self.bundles(), width)];
        let (factors, carries) = scratch.split_at_mut(3 * SWEEPS * CHUNK);
        fill_zeroes(carries);
        let panels = [panels[0].base, panels[1].base];
        LoweringArgs {
            group: self,
            scale: self.scale[self.base..].as_ptr(),
            end: lmax + 1 - self.base,
            series,
            panels,
            width,
            stride,
            sweep_factors: factors.as_mut_ptr(),
            carries: carries.as_mut_ptr(),
        }
    }

    /// Fills the panels with the series in the base order: degree `base + 2i + p` goes to row `i` of panel `p`.
    pub fn lower(&self, kernels: &Kernels<T>, series: &[T], panels: &mut [Panel<T>; 2], scratch: &mut [T]) {
        let args = self.checked(series.as_ptr().cast_mut(), series.len(), panels, scratch);
        // SAFETY: the bounds were checked, lowering only reads the series, and the processor can run it.
        unsafe { (kernels.lower)(&args) }
    }

    /// The transpose of [`Group::lower`]. It overwrites the panels.
    pub fn raise(
        &self,
        kernels: &Kernels<T>,
        panels: &mut [Panel<T>; 2],
        series: &mut [T],
        scratch: &mut [T],
    ) {
        let args = self.checked(series.as_mut_ptr(), series.len(), panels, scratch);
        // SAFETY: the bounds were checked, and the processor can run the kernel.
        unsafe { (kernels.raise)(&args) }
    }
}

/// A group with its memory, checked. Below, `n` is a degree less the base order.
#[derive(Clone, Copy)]
pub struct LoweringArgs<'a, T> {
    group: &'a Group<'a, T>,
    /// The scale from the base order on, and the first `n` that is past `lmax`.
    scale: *const T,
    end: usize,
    series: *mut T,
    panels: [*mut T; 2],
    width: usize,
    stride: usize,
    /// Scratch: the factors of one bundle over a chunk, and the carries between chunks.
    sweep_factors: *mut T,
    carries: *mut T,
}
