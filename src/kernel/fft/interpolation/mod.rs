//! Rings of n = 4q points, whatever the factors of q, by interpolation from a finer ring of N points.
//!
//! N is about twice the number of frequencies and has only small factors. [`super::window`] has the method;
//! this module arranges it so that the vectors need few shuffles and the weights are few.
//!
//! Split Σ z(k) exp(ikφ) by the residue r of k modulo 4 into four series hᵣ(φ). Then hᵣ(φ + π/2) = iʳ hᵣ(φ),
//! so their values at ±φ give the ring at eight longitudes, by two DFTs of length 4. Both rings of points are
//! symmetric under that group, so the eight share their weights, and φ need only run from 0 to π/4. A **row**
//! is the 16 scalars at one φ:
//!
//! ```text
//! | Re hᵣ(φ) | Re hᵣ(−φ) | Im hᵣ(φ) | Im hᵣ(−φ) |      r = 0, 1, 2, 3
//! ```
//!
//! Synthesis has four steps:
//!
//! 1. The DFT of each lane, which holds one residue of k modulo the lanes.
//! 2. Lane r times exp(irφ), summed over the lanes that are alike modulo 4, gives the rows of the finer ring.
//! 3. A [`WeightBand`] of weights takes those to the rows of the ring.
//! 4. Squares of rows are transposed, and the DFTs of length 4 give the points.
//!
//! Analysis is the transpose, with a band of its own that holds the same weights, so that it too sums in
//! registers. Vectors of two lanes take two residues in place of four.

mod band;
pub(in crate::kernel) mod rows;

use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex;

use self::band::{Polynomials, RowWeights, WeightBand};
use super::prefetch::WHOLE;
use super::window::{EXACT_TERMS, InterpolationWindow, SAMPLES_PER_WAVE};
use super::{Ahead, FftKernels, Means, Parts, VerticalFft, parts, read_parts, unit_root};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::Direction;

/// The number of series hᵣ.
const fn residues(lanes: usize) -> usize {
    if lanes < 4 { lanes } else { 4 }
}

/// The scalars in a row.
const fn row_len(lanes: usize) -> usize {
    4 * residues(lanes)
}

/// The rows of a ring of `len` points, with both ends.
fn row_count(lanes: usize, len: usize) -> usize {
    len / (2 * residues(lanes)) + 1
}

/// The part of the time that the lanes' DFT takes, out of [`WHOLE`].
const PASSES_SHARE: usize = 6;

/// What a finer ring costs for each point apart from its passes, counted in passes.
const PASSES_BESIDES: usize = 3;

/// Some lengths of finer rings with their costs, which take long to find and which many rings share.
pub struct FineCosts([[usize; 2]; Self::PLACES]);

impl FineCosts {
    /// A prime, so that lengths with small factors spread over the places.
    const PLACES: usize = 251;
    pub const NONE: Self = Self([[0; 2]; Self::PLACES]);
}

impl<T> FftKernels<T> {
    /// Whether there is an [`Interpolation`] for rings of this length.
    pub fn interpolates(&self, len: usize) -> bool {
        len.is_multiple_of(residues(self.lanes)) && row_count(self.lanes, len) >= self.lanes
    }

    /// The length of the [`FineRing`] for rings of `len` points and the orders below `orders`: the cheapest
    /// that is long enough. A much shorter one than the ring would make the window span much of it.
    ///
    /// Rings that store no weights choose among fewer lengths, since the finer rings are most of what their plan holds.
    pub fn fine_len(&self, [len, orders]: [usize; 2], is_stored: bool, known: &mut FineCosts) -> usize {
        // The error rises steeply at the very edge of the window's band, so the highest order stays off it.
        let edge = orders.min(len / 2 + 1);
        let step = self.lanes.max(2 * residues(self.lanes));
        let least = (SAMPLES_PER_WAVE * edge).max(len / 4).max(64).next_multiple_of(step);
        let powers = |base: usize| {
            successors(Some(1), move |power| Some(power * base)).take_while(|&power| power < least)
        };
        let odd_parts = powers(3)
            .flat_map(|threes| powers(5).map(move |fives| threes * fives))
            .filter(|&odd| odd * step < 2 * least && (is_stored || odd <= 5));
        let lengths = odd_parts.map(|odd| odd * step * least.div_ceil(odd * step).next_power_of_two());
        let mut cost = |fine: usize| {
            let place = &mut known.0[fine % FineCosts::PLACES];
            if place[0] != fine {
                let passes = self.radices(fine).map_or(0, |radices| radices.list().len());
                *place = [fine, fine * (PASSES_BESIDES + passes)];
            }
            place[1]
        };
        lengths
            .filter(|&fine| 2 * fine <= 3 * least)
            .min_by_key(|&fine| cost(fine))
            .expect("a power of 2 or thrice one")
    }
}

/// The tables that depend on N alone.
pub struct FineRing<T: 'static> {
    fft: VerticalFft<T>,
    /// For each row from [`Self::MARGIN`] before the first, where the lanes' DFT leaves φ and −φ.
    places: Vec<[u32; 2]>,
    /// For those rows, a vector of the real parts of exp(irφ) and one of the imaginary parts.
    turns: Aligned<T>,
    /// The gain of each frequency up to N/2. Those beyond the band have 0.
    gains: Aligned<T>,
}

impl<T: Scalar> FineRing<T> {
    /// The rows that the window reaches beyond either end.
    const MARGIN: usize = InterpolationWindow::of_precision::<T>().width / 2 + 1;

    /// For a result of [`FftKernels::fine_len`].
    pub fn new(kernels: &'static FftKernels<T>, len: usize) -> Result<Self> {
        let lanes = kernels.lanes;
        assert!(len.is_multiple_of(2 * residues(lanes)) && len >= Self::MARGIN);
        let fft = VerticalFft::split(kernels, len)?;
        // exp(πik/N). Each quarter of the circle is the one before times i.
        let mut roots: Vec<Complex<f64>> = memory::with_capacity(2 * len)?;
        roots.extend((0..len / 2).map(|k| unit_root(k as u64, 2 * len as u64)));
        (0..3 * len / 2).for_each(|k| roots.push(Complex::new(-roots[k].im, roots[k].re)));
        let points = (0..row_count(lanes, len) + 2 * Self::MARGIN).map(|row| row + len - Self::MARGIN);
        let places = memory::collect(points.clone().map(|point| {
            let up = point % fft.points;
            [fft.places[up], fft.places[fft.points - up]]
        }))?;
        let mut turns = Aligned::zeroed(2 * lanes * places.len())?;
        for (point, turn) in points.zip(turns.chunks_exact_mut(2 * lanes)) {
            for r in 0..lanes {
                let root = roots[2 * (r * point % len)];
                (turn[r], turn[lanes + r]) = (T::narrow(root.re), T::narrow(root.im));
            }
        }
        let (mut gains, gain) =
            (Aligned::zeroed(len / 2 + 1)?, InterpolationWindow::of_precision::<T>().gain());
        for k in 0..=len / SAMPLES_PER_WAVE {
            let roots = &roots;
            gains[k] = T::narrow(gain(move |j| roots[j * k % (2 * len)].re));
        }
        Ok(Self { fft, places, turns, gains })
    }

    /// About the bytes that one of this length holds.
    pub fn bytes(kernels: &FftKernels<T>, len: usize) -> usize {
        let rows = row_count(kernels.lanes, len) + 2 * Self::MARGIN;
        let scalars = 2 * kernels.lanes * rows + len / 2 + 2 * len / kernels.lanes;
        scalars * size_of::<T>() + 8 * rows + 4 * len / kernels.lanes + 512
    }
}

/// What the interpolations of a plan share.
struct Common<T> {
    polynomials: Polynomials,
    /// The weights of all that store them, which get huge pages if they lie together.
    weights: Aligned<T>,
}

/// The tables for one length of ring and one [`FineRing`].
pub struct Interpolation<T: 'static> {
    fine: Arc<FineRing<T>>,
    len: usize,
    to_ring: WeightBand,
    to_fine: WeightBand,
    common: Arc<Common<T>>,
    /// Where the weights of `to_ring` start, if they are stored. Those of `to_fine` follow.
    first_weight: Option<usize>,
}

/// An interpolation with arrays that are long enough.
pub struct InterpolationArgs<'a, T: 'static> {
    tables: &'a Interpolation<T>,
    weights: *const T,
    work: Parts<T>,
    rings: Parts<T>,
    rows: *mut T,
    means: Means<T>,
    ahead: &'a Ahead,
}

impl<T: Scalar> Interpolation<T> {
    /// One for each of some lengths that [`FftKernels::interpolates`], with its finer ring and whether it stores its
    /// weights.
    pub fn all(rings: &[(usize, Arc<FineRing<T>>, bool)]) -> Result<Vec<Self>> {
        let (mut all, mut count) = (memory::with_capacity(rings.len())?, 0);
        if rings.is_empty() {
            return Ok(all);
        }
        let polynomials = RowWeights::<T>::WINDOW.polynomials(EXACT_TERMS);
        let empty = Arc::new(Common { polynomials, weights: Aligned::default() });
        for &(len, ref fine, is_stored) in rings {
            let (kernels, fine_len) = (fine.fft.kernels, fine.fft.len());
            assert!(kernels.interpolates(len));
            let to_ring = WeightBand::to_ring::<T>(kernels.lanes, len, fine_len);
            let to_fine = WeightBand::to_fine::<T>(kernels.lanes, len, fine_len);
            let (margin, reached) = (FineRing::<T>::MARGIN as isize, to_ring.sources());
            assert!(reached.start >= -margin && reached.end + margin <= fine.places.len() as isize);
            let reached = to_fine.sources();
            assert!(reached.start.unsigned_abs().max(reached.end as usize + kernels.lanes) <= len);
            let first_weight = is_stored.then_some(count);
            all.push(Self { fine: fine.clone(), len, to_ring, to_fine, common: empty.clone(), first_weight });
            if is_stored {
                count += to_ring.weight_count() + to_fine.weight_count();
            }
        }
        let (mut weights, stored) = (Aligned::zeroed(count)?, all.iter().filter(|tables| tables.is_stored()));
        let mut scratch = Aligned::zeroed(stored.clone().map(Self::scratch_len).max().unwrap_or(0))?;
        for tables in stored {
            let rows = tables.row_weights(&mut scratch);
            for direction in [Direction::Forward, Direction::Transposed] {
                tables.fill(&rows, direction, &mut weights[tables.weight_range(direction)]);
            }
        }
        let common = Arc::new(Common { polynomials, weights });
        all.iter_mut().for_each(|tables| tables.common = common.clone());
        Ok(all)
    }

    fn is_stored(&self) -> bool {
        self.first_weight.is_some()
    }

    /// The scalars of its [`RowWeights`].
    fn row_weights_len(&self) -> usize {
        self.to_fine.sources().end as usize * RowWeights::<T>::WINDOW.width
    }

    fn row_weights<'a>(&self, scratch: &'a mut [T]) -> RowWeights<'a, T> {
        let values = &mut scratch[..self.row_weights_len()];
        RowWeights::new(&self.common.polynomials, self.to_ring, [self.len, self.circle()], values)
    }

    fn fill(&self, rows: &RowWeights<T>, direction: Direction, weights: &mut [T]) {
        let lanes = self.fine.fft.kernels.lanes;
        match direction {
            Direction::Forward => self.to_ring.fill(lanes, weights, |row, fine| rows.between(row, fine)),
            Direction::Transposed => self.to_fine.fill(lanes, weights, |fine, row| rows.between(row, fine)),
        }
    }

    /// The scalars that [`Self::make_weights`] needs room for.
    pub fn weights_len(&self) -> usize {
        self.to_ring.weight_count().max(self.to_fine.weight_count())
    }

    /// Computes the weights that synthesis or analysis reads.
    pub fn make_weights(&self, direction: Direction, weights: &mut [T], scratch: &mut [T]) {
        self.fill(&self.row_weights(scratch), direction, &mut weights[..self.weight_range(direction).len()]);
    }

    fn weight_range(&self, direction: Direction) -> Range<usize> {
        let first = self.first_weight.unwrap_or(0);
        let middle = first + self.to_ring.weight_count();
        match direction {
            Direction::Forward => first..middle,
            Direction::Transposed => middle..middle + self.to_fine.weight_count(),
        }
    }

    /// The same weights, if it stores them.
    #[inline]
    pub fn stored_weights(&self, direction: Direction) -> Option<&[T]> {
        self.is_stored().then(|| &self.common.weights[self.weight_range(direction)])
    }

    /// About the bytes of the weights of one that stores them.
    pub fn weight_bytes(kernels: &FftKernels<T>, len: usize, fine_len: usize) -> usize {
        let bands = [WeightBand::to_ring::<T>, WeightBand::to_fine::<T>]
            .map(|band| band(kernels.lanes, len, fine_len));
        (bands[0].weight_count() + bands[1].weight_count()) * size_of::<T>()
    }

    /// The length of the work array.
    pub fn circle(&self) -> usize {
        self.fine.fft.len()
    }

    /// What the caller must multiply the frequencies ±k by, before synthesis and after analysis.
    pub fn gains(&self) -> &[T] {
        &self.fine.gains
    }

    /// The scalars of scratch that it needs besides the work array.
    pub fn scratch_len(&self) -> usize {
        let lanes = self.fine.fft.kernels.lanes;
        // Analysis loads whole squares of rows.
        let analysis = self.to_fine.lead() + self.to_fine.sources().len() + lanes;
        (analysis.max(self.to_ring.sources().len()) * row_len(lanes)).max(self.row_weights_len())
    }

    /// Transforms `work`, which is zero between the frequencies and is overwritten, into `rings`.
    pub fn synthesize(
        &self,
        work: [&mut [T]; 2],
        means: Means<T>,
        rings: [&mut [T]; 2],
        (weights, scratch): (&[T], &mut [T]),
        ahead: &Ahead,
    ) {
        let (fft, work) = (&self.fine.fft, parts(work, self.circle()));
        let (rings, rows) = (parts(rings, self.len), scratch[..self.scratch_len()].as_mut_ptr());
        let weights = weights[..self.to_ring.weight_count()].as_ptr();
        let args = InterpolationArgs { tables: self, weights, work, rings, rows, means, ahead };
        // SAFETY: the arrays have the lengths that `new` made the tables for, and the processor has the
        // kernels.
        unsafe {
            (fft.kernels.vertical.forward)(fft, work, ahead, 0..PASSES_SHARE);
            (fft.kernels.interpolate.forward)(&args);
        }
    }

    /// Transforms `rings`, each with a constant added, into the frequencies of `work`.
    pub fn project(
        &self,
        rings: [&[T]; 2],
        added: [T; 2],
        work: [&mut [T]; 2],
        (weights, scratch): (&[T], &mut [T]),
        ahead: &Ahead,
    ) {
        let (fft, work) = (&self.fine.fft, parts(work, self.circle()));
        let (rings, rows) = (read_parts(rings, self.len), scratch[..self.scratch_len()].as_mut_ptr());
        let means = Means { large: added, ..Means::default() };
        let weights = weights[..self.to_fine.weight_count()].as_ptr();
        let args = InterpolationArgs { tables: self, weights, work, rings, rows, means, ahead };
        // SAFETY: as in `synthesize`; the rings are only read.
        unsafe {
            (fft.kernels.interpolate.transposed)(&args);
            (fft.kernels.vertical.transposed)(fft, work, ahead, WHOLE - PASSES_SHARE..WHOLE);
        }
    }
}
