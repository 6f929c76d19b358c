//! Contiguous stand-ins for the rings that the FFT cannot use where they lie.
//!
//! With the latitude fastest, a cache line holds one point of several rings. So those rings go through the FFT as one
//! **batch of rings**, and are transposed together.
#![allow(unsafe_code)]

use std::ops::Range;

use crate::arrays::ComplexPart;
use crate::arrays::{Points, Spacing};
use crate::base::shared::{Shared, Source};
use crate::kernel::panel::{Panel, line, padded};
use crate::kernel::transpose::Transposition;
use crate::kernel::{Direction, Kernels, Real};
use crate::recipe::pairs::RingPair;

/// The most ring pairs that are copied together.
pub fn pairs_at_once<T>(points: &Points) -> usize {
    if matches!(points.spacing, Spacing::Columns { .. }) { line::<T>() } else { 1 }
}

/// The scalars in the stand-ins of one side, for rings of up to `longest` points. The last is for a missing ring.
pub fn side_len<T>(points: &Points, longest: usize) -> usize {
    (pairs_at_once::<T>(points) + 1) * padded::<T>(longest)
}

/// The stand-ins of some ring pairs of one field.
pub struct StandIns<'a, T: 'static> {
    kernels: &'static Kernels<T>,
    points: Points<'a>,
    part: ComplexPart,
    pairs: &'a [RingPair],
    /// For the northern and the southern rings: their indices, if they are neighbours in each column.
    neighbours: [Option<Range<usize>>; 2],
    sides: [&'a mut [T]; 2],
    distance: usize,
}

impl<'a, T: Real> StandIns<'a, T> {
    /// For at most [`pairs_at_once`] pairs, which then have one length.
    pub fn new(
        kernels: &'static Kernels<T>,
        points: Points<'a>,
        part: ComplexPart,
        pairs: &'a [RingPair],
        sides: [&'a mut [T]; 2],
    ) -> Self {
        let neighbours = [0, 1].map(|side| {
            if points.value_len > 1 || pairs.len() == 1 || points.reordering.is_some() {
                return None;
            }
            let rings = || pairs.iter().filter_map(|pair| pair.rings[side]);
            Some(rings().min()?..rings().max()? + 1).filter(|range| range.len() == rings().count())
        });
        Self { kernels, points, part, pairs, neighbours, sides, distance: padded::<T>(pairs[0].len) }
    }

    /// Where a side has the stand-in of one of the pairs.
    fn row(&self, index: usize, side: usize) -> Range<usize> {
        let row = match (self.pairs[index].rings[side], &self.neighbours[side]) {
            (None, _) => self.pairs.len(),
            (Some(ring), Some(neighbours)) => ring - neighbours.start,
            (Some(_), None) => index,
        };
        row * self.distance..row * self.distance + self.pairs[index].len
    }

    /// Where the FFT writes the rings of one of the pairs. [`Self::scatter`] must follow.
    ///
    /// # Safety
    /// Nothing else may touch those rings of the output while the result lives.
    pub unsafe fn targets<'b>(&'b mut self, index: usize, output: &Shared<'b, T>) -> [&'b mut [T]; 2] {
        let (rows, pair, points) = ([self.row(index, 0), self.row(index, 1)], self.pairs[index], self.points);
        let [north, south] = &mut self.sides;
        [(0, north), (1, south)].map(|(side, stand_ins)| match pair.rings[side] {
            // SAFETY: the caller's.
            Some(ring) if points.is_in_place() => unsafe {
                output.part(points.index(ring, 0)..points.index(ring, 0) + pair.len)
            },
            _ => &mut stand_ins[rows[side].clone()],
        })
    }

    /// Where the FFT reads them, after [`Self::gather`].
    pub fn sources<'b>(&'b self, index: usize, input: Source<'b, T>) -> [&'b [T]; 2] {
        let pair = &self.pairs[index];
        [0, 1].map(|side| match pair.rings[side] {
            Some(ring) if self.points.is_in_place() => input.get(self.points.span(ring, pair.len)),
            _ => &self.sides[side][self.row(index, side)],
        })
    }

    /// Fills the stand-ins from the array. Those of missing rings are zero.
    pub fn gather(&mut self, input: Source<T>) {
        for side in 0..2 {
            // SAFETY: transposing forwards only reads the array.
            let is_done = unsafe { self.transpose(side, &input.as_shared(), Direction::Forward) };
            for (index, pair) in self.pairs.iter().enumerate() {
                let row = self.row(index, side);
                match pair.rings[side] {
                    None => self.sides[side][row].fill(T::zero()),
                    Some(_) if is_done || self.points.is_in_place() => {}
                    Some(ring) => {
                        self.points.gather(self.kernels, input, ring, self.part, &mut self.sides[side][row])
                    }
                }
            }
        }
    }

    /// Copies the stand-ins to the array.
    ///
    /// # Safety
    /// Nothing else may touch the rings of these pairs meanwhile.
    pub unsafe fn scatter(&mut self, output: &Shared<T>) {
        for side in 0..2 {
            // SAFETY: the caller's.
            if self.points.is_in_place() || unsafe { self.transpose(side, output, Direction::Transposed) } {
                continue;
            }
            for (index, pair) in self.pairs.iter().enumerate() {
                if let (Some(ring), row) = (pair.rings[side], self.row(index, side)) {
                    // SAFETY: the caller's.
                    unsafe {
                        self.points.scatter(self.kernels, output, ring, self.part, &mut self.sides[side][row])
                    };
                }
            }
        }
    }

    /// Copies all the rings of a side from the array or, transposed, to it, if they are neighbours.
    unsafe fn transpose(&mut self, side: usize, array: &Shared<T>, direction: Direction) -> bool {
        let (Some(rings), Spacing::Columns { distance }) = (&self.neighbours[side], self.points.spacing)
        else {
            return false;
        };
        let (start, len) = (self.points.index(rings.start, 0), self.pairs[0].len);
        // SAFETY: the rings are the caller's.
        let interleaved = unsafe { Panel::within(array, start, len, rings.len(), distance) };
        let fields = Panel::new(self.sides[side], rings.len(), len, self.distance);
        Transposition { interleaved, fields }.copy(self.kernels, direction);
        true
    }
}
