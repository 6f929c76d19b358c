//! Where the caller's array has the grid values, and copying a ring that is not one stretch of it.
#![allow(unsafe_code)]

use std::ops::Range;

use super::field::ComplexPart;
use super::reorder::Reordering;
use crate::base::shared::{Shared, Source};
use crate::kernel::runs::{RunCopy, Runs};
use crate::kernel::{Direction, Kernels, Real};

const LINE: usize = 64;

/// How the points of a ring lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// One after another.
    Rings,
    /// This many scalars apart, with the latitude fastest.
    Columns { distance: usize },
    /// The scalars of a field, ring after ring, are cut into runs.
    Blocks(Runs),
}

/// The grid values of a batch. Distances count scalars.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    /// Where the first field starts.
    pub start: usize,
    pub field_distance: usize,
    /// Where each ring starts in a field; in blocks, before the field is cut.
    pub ring_starts: &'a [usize],
    pub spacing: Spacing,
    /// The scalars of a point.
    pub value_len: usize,
    /// How to get the circle of a ring from its points, if they are in another order.
    pub reordering: Option<Reordering<'a>>,
}

/// Memory to prefetch: so many bytes, which lie in runs of bytes unless their gap is 0.
pub struct PointsAhead {
    pub start: usize,
    pub bytes: usize,
    pub runs: Runs,
}

impl Points<'_> {
    /// The batch from a field on.
    pub fn field(self, field: usize) -> Self {
        Self { start: self.start + field * self.field_distance, ..self }
    }

    /// The first scalar of a point of the first field.
    pub fn index(&self, ring: usize, point: usize) -> usize {
        let first = self.ring_starts[ring];
        self.start
            + match self.spacing {
                Spacing::Rings => first + point * self.value_len,
                Spacing::Columns { distance } => first + point * distance,
                Spacing::Blocks(runs) => {
                    let scalar = first + point * self.value_len;
                    scalar + scalar / runs.len * runs.gap
                }
            }
    }

    /// Whether a real ring is one stretch of the array, so that an FFT can use it where it lies.
    pub fn is_in_place(&self) -> bool {
        self.spacing == Spacing::Rings && self.value_len == 1 && self.reordering.is_none()
    }

    /// The scalars from the first of a ring of `len` points to its last.
    pub fn span(&self, ring: usize, len: usize) -> Range<usize> {
        self.index(ring, 0)..self.index(ring, len - 1) + self.value_len
    }

    /// In blocks, the scalars from the start of a ring to the end of its run.
    pub fn left_in_run(&self, ring: usize, runs: Runs) -> usize {
        runs.len - self.ring_starts[ring] % runs.len
    }

    /// What to prefetch for `len` points of a ring from `point` on, in an array at `address`. Of a column it takes the
    /// line with that ring.
    pub fn ahead<T>(&self, address: usize, ring: usize, point: usize, len: usize) -> PointsAhead {
        let (start, scalars) =
            (address.wrapping_add(self.index(ring, point) * size_of::<T>()), len * self.value_len);
        let in_lines = |first: usize, count: usize, run_bytes: usize, period: usize| {
            let runs = Runs { len: run_bytes, gap: (period * size_of::<T>()).saturating_sub(run_bytes) };
            PointsAhead { start: first / LINE * LINE, bytes: count * run_bytes, runs }
        };
        match self.spacing {
            Spacing::Columns { distance } => in_lines(start, len, LINE, distance),
            Spacing::Blocks(runs) if runs.len < scalars => {
                let before = (self.ring_starts[ring] + point * self.value_len) % runs.len;
                let first = start.wrapping_sub(before * size_of::<T>());
                let run_bytes = (first % LINE + runs.len * size_of::<T>()).next_multiple_of(LINE);
                in_lines(first, (before + scalars).div_ceil(runs.len), run_bytes, runs.len + runs.gap)
            }
            _ => PointsAhead { start, bytes: scalars * size_of::<T>(), runs: Runs::default() },
        }
    }

    /// Copies one part of a ring of the first field out of the array.
    pub fn gather<T: Real>(
        &self,
        kernels: &Kernels<T>,
        input: Source<T>,
        ring: usize,
        part: ComplexPart,
        values: &mut [T],
    ) {
        if let Some(reordering) = &self.reordering {
            values.fill(T::zero());
            return reordering.for_each_point(ring, |index, ring, point| {
                if let Some(index) = index {
                    values[index] += input.at(self.index(ring, point) + part as usize);
                }
            });
        }
        let span = self.span(ring, values.len());
        let start = input.pointer(span.start, span.len()).cast_mut();
        // SAFETY: the span lies in the array, which is only read.
        unsafe { self.copy(kernels, start, ring, part, values, Direction::Transposed) }
    }

    /// The reverse of [`Self::gather`], which only reads the values.
    ///
    /// # Safety
    /// Nothing else may touch that ring of the array meanwhile.
    pub unsafe fn scatter<T: Real>(
        &self,
        kernels: &Kernels<T>,
        output: &Shared<T>,
        ring: usize,
        part: ComplexPart,
        values: &mut [T],
    ) {
        if let Some(reordering) = &self.reordering {
            return reordering.for_each_point(ring, |index, ring, point| {
                let value = index.map_or(T::zero(), |index| values[index]);
                // SAFETY: the point is the caller's.
                unsafe { *output.at(self.index(ring, point) + part as usize) = value };
            });
        }
        let span = self.span(ring, values.len());
        // SAFETY: the span lies in the array, and the ring is the caller's.
        unsafe {
            self.copy(kernels, output.pointer(span.start, span.len()), ring, part, values, Direction::Forward)
        }
    }

    /// From the values to the ring whose span is at `start` or, transposed, back.
    unsafe fn copy<T: Real>(
        &self,
        kernels: &Kernels<T>,
        start: *mut T,
        ring: usize,
        part: ComplexPart,
        values: &mut [T],
        direction: Direction,
    ) {
        let (runs, mut left) = match self.spacing {
            Spacing::Rings => (Runs { len: usize::MAX, gap: 0 }, usize::MAX),
            Spacing::Columns { distance } => {
                (Runs { len: self.value_len, gap: distance - self.value_len }, self.value_len)
            }
            Spacing::Blocks(runs) => (runs, self.left_in_run(ring, runs)),
        };
        if self.value_len == 1 && runs.len > 1 {
            let copy = RunCopy { ring: values.as_mut_ptr(), len: values.len(), start, left, runs };
            // SAFETY: the caller's.
            return unsafe { copy.copy(kernels, direction) };
        }
        let mut scalar = start.wrapping_add(part as usize);
        for value in values {
            // SAFETY: the scalar is of the ring.
            unsafe { if direction == Direction::Forward { *scalar = *value } else { *value = *scalar } }
            (scalar, left) = (scalar.wrapping_add(self.value_len), left - self.value_len);
            if left == 0 {
                (scalar, left) = (scalar.wrapping_add(runs.gap), runs.len);
            }
        }
    }
}
