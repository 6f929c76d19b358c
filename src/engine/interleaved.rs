//! Coefficients with the field index fastest.
//!
//! A cache line of them holds one scalar of many fields, so taking field after field would fetch each line many
//! times. Instead a few fields at a time are copied to contiguous arrays, and transformed there.
#![allow(unsafe_code)]

use std::ops::Range;

use super::Engine;
use super::arrays::{Arrays, FieldCopies};
use super::call::Request;
use super::exchange::InPlace;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::shared::{Shared, Source};
use crate::kernel::panel::{Panel, line};
use crate::kernel::transpose::Transposition;
use crate::kernel::{Direction, Real};

/// The fields that are copied together fill this many cache lines, unless the copies would exceed so many bytes.
const LINES: usize = 3;
const MOST_BYTES: usize = 1 << 28;
/// A copy takes one more thread for each this many scalars of a field.
const SCALARS_PER_THREAD: usize = 1 << 13;

/// Where some fields lie in the caller's array and in the copy.
pub struct FieldCopy<'a> {
    pub fields: Range<usize>,
    /// The scalars of a field, and the distance between them in the caller's array.
    pub runs: &'a [Range<usize>],
    pub step: usize,
    /// The distance between fields in the copy.
    pub distance: usize,
}

/// The fields that are copied together, if each has so many `arrays` of `distance` scalars.
pub fn copied_at_once<T>(arrays: usize, distance: usize) -> usize {
    (MOST_BYTES / arrays / (distance.max(1) * size_of::<T>())).min(LINES * line::<T>())
}

impl<T: Real> Engine<T> {
    /// Carries out a request for both stages, whose lengths were checked.
    #[inline(never)]
    pub fn run_whole(&self, arrays: &Arrays, request: Request<T>) -> Result<()> {
        let Some(layout) = arrays.coefficients.copies() else { return self.run(arrays, request, &InPlace) };
        let ([count, _], distance) = (request.quantity.arrays(), layout.arrays.len(1)?);
        let at_once = copied_at_once::<T>(count, distance);
        self.workspaces.coefficients.with(|copies| {
            // The copies get their full size at once, so that one field warms the plan for any batch. They only save
            // time, so a call does without them if their memory cannot be had.
            let copies = &mut copies[..count];
            if at_once > 1 && copies.iter_mut().all(|copy| copy.ensure(at_once * distance).is_ok()) {
                self.run_copied(arrays, layout, request, at_once, copies)
            } else {
                self.run(arrays, request, &InPlace)
            }
        })
    }

    /// Takes `at_once` fields at a time through the copies, one for each array of coefficients.
    fn run_copied(
        &self,
        arrays: &Arrays,
        layout: &FieldCopies,
        request: Request<T>,
        at_once: usize,
        copies: &mut [Aligned<T>],
    ) -> Result<()> {
        let Request { operation, quantity, nfields, data } = request;
        let (step, distance) =
            (arrays.coefficients.field(&self.spectrum, 0, nfields).step, layout.arrays.len(1)?);
        self.with_runner(arrays, operation, quantity, nfields, &InPlace, &mut |runner| {
            for first in (0..nfields).step_by(at_once) {
                let part = FieldCopy {
                    fields: first..nfields.min(first + at_once),
                    runs: &layout.runs,
                    step,
                    distance,
                };
                // SAFETY: the engine writes only through `Shared::part` and `Shared::pointer`.
                let (points, mut copied) = (arrays.grid.points(nfields).field(first), unsafe { data.lend() });
                for (index, copy) in copies.iter_mut().enumerate() {
                    if let (true, Some(input)) = (operation.makes_grid(), data.inputs[index]) {
                        // SAFETY: copying forwards only reads the input.
                        self.copy(&part, &unsafe { input.as_shared() }, copy, Direction::Forward);
                        copied.inputs[index] = Some(Source::new(copy));
                    } else {
                        copied.outputs[index] = Some(Shared::new(copy));
                    }
                }
                runner.run_in(&layout.arrays, points, part.fields.len(), &copied)?;
                if !operation.makes_grid() {
                    for (output, copy) in data.outputs.iter().flatten().zip(&mut *copies) {
                        self.copy(&part, output, copy, Direction::Transposed);
                    }
                }
            }
            Ok(())
        })
    }

    /// From the caller's array to the copy or, transposed, back.
    pub fn copy(&self, part: &FieldCopy, array: &Shared<T>, copy: &mut [T], direction: Direction) {
        let (FieldCopy { fields, runs, step, distance }, copy) = (part, Shared::new(copy));
        let threads = self.pool.threads().min(distance.div_ceil(SCALARS_PER_THREAD));
        self.pool.for_each(threads, runs.iter(), Some, |_, run| {
            // SAFETY: each run goes to one thread.
            let panels = unsafe {
                Transposition {
                    interleaved: Panel::within(
                        array,
                        run.start * step + fields.start,
                        run.len(),
                        fields.len(),
                        *step,
                    ),
                    fields: Panel::within(&copy, run.start, fields.len(), run.len(), *distance),
                }
            };
            panels.copy(self.kernels, direction);
        });
    }
}
