//! Interpolation from equally spaced rows of samples to scattered points, and its transpose.
//!
//! A point takes a square of w × w samples, multiplied by the [window](super::fft::window) in both directions. The
//! factor of each of the w **taps** is a polynomial in the point's offset from the samples, and a vector holds
//! several taps.

use super::fft::window::{self, InterpolationWindow};
use super::isa::simd::Simd;
use super::{Direction, Kernels};
use crate::base::real::Scalar;

/// The taps of the widest window. A row must have this many samples from any point's first on.
pub const MOST_TAPS: usize = window::MOST_TAPS;
/// The terms of a polynomial. One more than the width, or this many, add nothing to the window's own error.
const MOST_TERMS: usize = 13;
/// The points that go through the loops together, which covers the latency of their sums.
const POINTS: usize = 4;

type TapFactors<T> = [T; MOST_TAPS];

/// The samples that one point takes.
#[derive(Clone, Copy, Default)]
pub struct Stencil<T> {
    /// The index of the first.
    pub start: u32,
    /// From −1 to 1, across the rows and along them: see [`Taps::locate`].
    pub offsets: [T; 2],
}

/// A window as polynomials.
#[repr(C, align(64))]
pub struct Taps<T> {
    /// From the highest power down. Those beyond the width are 0.
    polynomials: [TapFactors<T>; MOST_TERMS],
    terms: usize,
    width: usize,
}

impl<T: Scalar> Taps<T> {
    pub fn new(window: InterpolationWindow) -> Self {
        let (width, terms) = (window.width, MOST_TERMS.min(window.width + 1));
        assert!(width <= MOST_TAPS);
        let mut polynomials = [[T::zero(); MOST_TAPS]; MOST_TERMS];
        for (narrowed, powers) in polynomials[..terms].iter_mut().rev().zip(window.polynomials(terms)) {
            *narrowed = powers.map(T::narrow);
        }
        Self { polynomials, terms, width }
    }

    /// The first sample that a point takes and its offset, if it lies at `whole + rest` samples. `rest` is small, and
    /// carries the digits that `whole` lacks.
    pub fn locate(&self, whole: f64, rest: f64) -> (i64, T) {
        let half = self.width as f64 / 2.0;
        let before = (whole - half).floor();
        (before as i64 + 1, T::narrow(2.0 * (whole - (before + half) + rest) - 1.0))
    }

    /// From the rows to the points' values or, transposed, adds the values to the rows.
    pub fn apply(&self, kernels: &Kernels<T>, direction: Direction, mut piece: PointRows<T>) {
        // SAFETY: the kernel checks its own bounds, and the processor can run it.
        unsafe { kernels.points.get(direction)(self, &mut piece) }
    }
}

/// Some rows, and the points that take their samples from them.
pub struct PointRows<'a, T> {
    pub rows: &'a mut [T],
    pub stride: usize,
    pub stencils: &'a [Stencil<T>],
    pub values: &'a mut [T],
}

/// [`Taps::apply`].
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn interpolate<V: Simd, const TRANSPOSED: bool>(
    taps: &Taps<V::Scalar>,
    piece: &mut PointRows<V::Scalar>,
) {
    let (count, stride, width) = (piece.stencils.len(), piece.stride, taps.width);
    let last_start = piece.rows.len().checked_sub((width - 1) * stride + MOST_TAPS).expect("a stencil fits");
    let (values, vectors) = (&mut piece.values[..count], width.div_ceil(V::LANES));
    let mut factors = [[[V::Scalar::default(); MOST_TAPS]; 2]; POINTS];
    for set in 0..count.div_ceil(POINTS) {
        let first = set * POINTS;
        let present = POINTS.min(count - first);
        let mut stencils = [piece.stencils[first]; POINTS];
        let mut corners = [piece.rows.as_mut_ptr(); POINTS];
        for p in 0..POINTS {
            stencils[p] = piece.stencils[first + p.min(present - 1)];
            assert!(stencils[p].start as usize <= last_start);
            corners[p] = corners[p].add(stencils[p].start as usize);
        }
        for v in 0..vectors {
            evaluate::<V>(taps, &stencils, v * V::LANES, &mut factors);
        }
        if TRANSPOSED {
            for p in 0..present {
                let [across, along] = &factors[p];
                for v in 0..vectors {
                    let row = V::load(along.as_ptr().add(v * V::LANES)).mul(V::splat(values[first + p]));
                    for i in 0..width {
                        let at = corners[p].add(i * stride + v * V::LANES);
                        row.mul_add(V::splat(*across.as_ptr().add(i)), V::load(at)).store(at);
                    }
                }
            }
        } else {
            let mut totals = [V::zero(); POINTS];
            for v in 0..vectors {
                let mut sums = [V::zero(); POINTS];
                for i in 0..width {
                    for p in 0..POINTS {
                        let samples = V::load(corners[p].add(i * stride + v * V::LANES));
                        sums[p] = samples.mul_add(V::splat(*factors[p][0].as_ptr().add(i)), sums[p]);
                    }
                }
                for p in 0..POINTS {
                    totals[p] = sums[p].mul_add(V::load(factors[p][1].as_ptr().add(v * V::LANES)), totals[p]);
                }
            }
            let totals = V::sums(totals);
            for p in 0..POINTS {
                if p < present {
                    values[first + p] = totals[p];
                }
            }
        }
    }
}

/// One vector of the factors of each point in each direction, from the tap `first` on.
#[cfg_attr(optimised, inline(always))]
unsafe fn evaluate<V: Simd>(
    taps: &Taps<V::Scalar>,
    stencils: &[Stencil<V::Scalar>; POINTS],
    first: usize,
    factors: &mut [[TapFactors<V::Scalar>; 2]; POINTS],
) {
    let mut sums = [[V::load(taps.polynomials[0].as_ptr().add(first)); 2]; POINTS];
    for term in 1..taps.terms.min(MOST_TERMS) {
        let coefficient = V::load(taps.polynomials[term].as_ptr().add(first));
        for p in 0..POINTS {
            for axis in 0..2 {
                sums[p][axis] = sums[p][axis].mul_add(V::splat(stencils[p].offsets[axis]), coefficient);
            }
        }
    }
    for p in 0..POINTS {
        for axis in 0..2 {
            sums[p][axis].store(factors[p][axis].as_mut_ptr().add(first));
        }
    }
}
