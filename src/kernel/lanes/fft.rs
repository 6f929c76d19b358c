//! The plan of a complex FFT, with exp(+2πi jk/n), that does the same in every lane.
//!
//! It decimates in frequency. The first pass reads a strip's cells and leaves one **branch** of the work
//! array for each of its outputs; the later ones work within the branches, in place. A point of the work
//! array is a vector of real parts and one of imaginary parts. The points end up out of order, which costs
//! [`super::rings`] nothing.

use super::{CELL, LaneKernels, MOST_LANES};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::runs::Runs;

/// The radices of the passes with twiddle factors, and of the last pass, which has none.
const TWIDDLED_RADICES: [usize; 4] = [8, 5, 4, 3];
const LAST_RADICES: [usize; 10] = [16, 15, 12, 10, 8, 6, 5, 4, 3, 2];
/// No ring is longer, which keeps all offsets within 32 bits and the search for radices short.
const LONGEST: usize = 1 << 13;
const MOST_PASSES: usize = 8;

/// The radices of a length, from the last pass to the first.
#[derive(Clone, Copy, Debug)]
pub struct Radices {
    list: [usize; MOST_PASSES],
    pub passes: usize,
    cost: usize,
}

impl Radices {
    /// The cheapest with so many vector registers, if the length has any.
    pub fn of(len: usize, registers: usize) -> Option<Self> {
        if !(MOST_LANES..=LONGEST).contains(&len) {
            return None;
        }
        let none = Self { list: [0; MOST_PASSES], passes: 0, cost: 0 };
        let lasts = LAST_RADICES.into_iter().filter(|&radix| radix < len && len.is_multiple_of(radix));
        let all = lasts.filter_map(|radix| none.with(radix, registers).completed(len / radix, 0, registers));
        all.min_by_key(|radices| radices.cost)
    }

    fn with(mut self, radix: usize, registers: usize) -> Self {
        self.list[self.passes] = radix;
        // A pass costs more the more of its points do not fit in the registers.
        let spilled = (2 * radix + 2).saturating_sub(registers);
        Self { passes: self.passes + 1, cost: self.cost + 16 + spilled, ..self }
    }

    /// With passes for the factor `rest`, whose radices are among those from index `from` on.
    fn completed(self, rest: usize, from: usize, registers: usize) -> Option<Self> {
        if rest == 1 {
            return Some(self);
        }
        let fitting = (from..TWIDDLED_RADICES.len())
            .filter(|&i| self.passes < MOST_PASSES && rest.is_multiple_of(TWIDDLED_RADICES[i]));
        let all = fitting.filter_map(|i| {
            self.with(TWIDDLED_RADICES[i], registers).completed(rest / TWIDDLED_RADICES[i], i, registers)
        });
        all.min_by_key(|radices| radices.cost)
    }
}

/// One pass: DFTs of `radix` points that are `stride` points apart.
#[derive(Clone, Copy)]
pub(super) struct LanePass {
    pub radix: usize,
    pub stride: usize,
    /// Where its twiddle factors start. Each of `stride` DFTs has one for all its outputs but the first.
    pub twiddles: usize,
}

/// Memory to prefetch during an FFT. It need not be valid.
#[derive(Clone, Copy, Default)]
pub struct StripAhead {
    /// The addresses of some northern rings and of some southern ones, and the bytes of each.
    pub rings: [usize; 2],
    pub ring_bytes: usize,
    /// Unless their gap is 0, the rings start with a run, and lie in runs of bytes.
    pub ring_runs: Runs,
    /// The same for the cells of a strip.
    pub cells: usize,
    pub cell_bytes: usize,
}

pub struct LaneFft<T> {
    pub(super) len: usize,
    pub(super) lanes: usize,
    pub(super) passes: Vec<LanePass>,
    pub(super) twiddles: Vec<[T; 2]>,
    /// Where a strip would have each input of the first pass if it had all orders, in the order of their use.
    pub(super) frequencies: Vec<u32>,
    /// Where the work array has each point of the ring.
    pub(super) points: Vec<u32>,
    /// The scalars from one branch to the next: an odd number of points, which spreads them over a cache's
    /// sets.
    pub(super) branch_distance: usize,
}

impl<T: Scalar> LaneFft<T> {
    /// For a length that has [`Radices`].
    pub fn new(kernels: &LaneKernels<T>, len: usize) -> Result<Self> {
        let radices = Radices::of(len, kernels.registers).expect("the length has radices");
        let (mut passes, mut twiddles) =
            (memory::with_capacity(radices.passes)?, memory::with_capacity(len)?);
        let roots = memory::collect((0..len / 2 + 1).map(|k| {
            let (sin, cos) = (Extended::PI * (2 * k) as f64 / len as f64).sin_cos();
            [T::narrow(cos.hi), T::narrow(sin.hi)]
        }))?;
        let root = |k: usize| if 2 * k <= len { roots[k] } else { [roots[len - k][0], -roots[len - k][1]] };
        let mut span = len;
        for &radix in radices.list[..radices.passes].iter().rev() {
            let stride = span / radix;
            passes.push(LanePass { radix, stride, twiddles: twiddles.len() });
            for k in 0..stride {
                twiddles.extend((1..radix).map(|output| root(k * output * (len / span))));
            }
            span = stride;
        }
        let (first, lanes) = (passes[0], kernels.lanes);
        let branch_distance = (first.stride | 1) * 2 * lanes;
        let frequencies = memory::collect((0..len).map(|i| {
            let k = i / first.radix + i % first.radix * first.stride;
            (lanes * if 2 * k <= len { CELL * k } else { CELL * (len - k) + 2 }) as u32
        }))?;
        let points = memory::collect((0..len).map(|point| {
            let (mut offset, mut rest) = (point % first.radix * branch_distance, point / first.radix);
            for pass in &passes[1..] {
                offset += rest % pass.radix * pass.stride * 2 * lanes;
                rest /= pass.radix;
            }
            offset as u32
        }))?;
        Ok(Self { len, lanes, passes, twiddles, frequencies, points, branch_distance })
    }

    /// The scalars in the work array.
    pub fn work_len(&self) -> usize {
        self.passes[0].radix * self.branch_distance
    }
}

impl<T: Scalar> LaneKernels<T> {
    fn check_fft(&self, fft: &LaneFft<T>, cells: &[T], work: &[T]) {
        let orders = cells.len() / (CELL * self.lanes) - 1;
        assert!(
            fft.lanes == self.lanes
                && work.len() >= fft.work_len()
                && orders > 0
                && 2 * orders <= fft.len + 1
        );
    }

    /// From the cells of some orders to the work array. Their frequencies must be distinct on the ring, and
    /// the others are taken as zero. One more cell follows them, as scratch. Of order 0 only z(+0) is read.
    pub fn fft(&self, fft: &LaneFft<T>, cells: &mut [T], work: &mut [T], upcoming: &StripAhead) {
        self.check_fft(fft, cells, work);
        // SAFETY: the lengths were checked, and the processor can run the kernel.
        unsafe { (self.fft.forward)(fft, cells, work, upcoming) }
    }

    /// The transpose of [`Self::fft`], which also copies z(+0) to z(−0). It overwrites the work array.
    pub fn fft_transposed(&self, fft: &LaneFft<T>, cells: &mut [T], work: &mut [T], upcoming: &StripAhead) {
        self.check_fft(fft, cells, work);
        // SAFETY: as above.
        unsafe { (self.fft.transposed)(fft, cells, work, upcoming) }
    }
}
