//! Coefficients with the field index fastest.
//!
//! A cache line of them holds one scalar of many fields, so taking field after field would fetch each line many
//! times. Instead a few fields at a time are copied to contiguous arrays, and transformed there.
#![allow(unsafe_code)]

use std::ops::Range;

use super::Engine;
use super::arrays::Arrays;
use super::call::Request;
use super::exchange::InPlace;
use crate::base::aligned::Aligned;
use crate::base::both::Both;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::kernel::panel::{Panel, line};
use crate::kernel::transpose::Transposition;
use crate::kernel::{Direction, Real};

/// The fields that are copied together fill this many cache lines, unless the copies would exceed so many bytes.
const LINES: usize = 3;
const MOST_BYTES: usize = 1 << 28;
/// Scalars of each field that a thread copies at a time.
const SCALARS_AT_ONCE: usize = 1 << 13;

/// Where some fields lie in the caller's array and in the copy.
struct FieldCopy {
    fields: Range<usize>,
    /// The scalars of a field, and the distance between them in the caller's array.
    len: usize,
    step: usize,
    /// The distance between fields in the copy.
    distance: usize,
}

impl<T: Real> Engine<T> {
    /// Carries out a request for both stages, whose lengths were checked.
    pub fn run_whole(&self, arrays: &Arrays, request: Request<T>) -> Result<()> {
        let Some(contiguous) = arrays.contiguous() else { return self.run(arrays, request, &InPlace) };
        let (components, distance) = (request.quantity.components(), contiguous.coefficient_len(1)?);
        let at_once = (MOST_BYTES / (components * distance * size_of::<T>())).min(LINES * line::<T>());
        self.workspaces.coefficients.with(|copies| {
            // The copies get their full size at once, so that one field warms the plan for any batch. They only save
            // time, so a call does without them if their memory cannot be had.
            if at_once > 1
                && copies[..components].iter_mut().all(|copy| copy.ensure(at_once * distance).is_ok())
            {
                self.run_copied(arrays, contiguous, request, at_once, copies)
            } else {
                self.run(arrays, request, &InPlace)
            }
        })
    }

    /// Takes `at_once` fields at a time through the copies, whose layout is `contiguous`.
    fn run_copied(
        &self,
        arrays: &Arrays,
        contiguous: &Arrays,
        request: Request<T>,
        at_once: usize,
        copies: &mut [Aligned<T>; 2],
    ) -> Result<()> {
        let Request { operation, quantity, nfields, inputs, mut outputs } = request;
        let (len, step) = (self.spectrum.len(), arrays.coefficients(&self.spectrum, 0, nfields).step);
        let distance = contiguous.coefficient_len(1)?;
        self.with_runner(contiguous, operation, quantity, at_once.min(nfields), &InPlace, |runner| {
            for first in (0..nfields).step_by(at_once) {
                let part = FieldCopy { fields: first..nfields.min(first + at_once), len, step, distance };
                let grid_start = first * arrays.grid_distance;
                if operation.makes_grid() {
                    for (input, copy) in inputs.iter().zip(&mut *copies) {
                        if let Some(input) = input {
                            // SAFETY: copying forwards only reads the input.
                            self.copy(&part, &unsafe { Shared::read_only(input) }, copy, Direction::Forward);
                        }
                    }
                    let grids = outputs.both_mut(|output| Some(&mut output.as_mut()?[grid_start..]));
                    runner.run(
                        part.fields.len(),
                        [0, 1].both(|i| inputs[i].and(Some(&copies[i][..]))),
                        grids,
                    )?;
                } else {
                    let [first, second] = &mut *copies;
                    let wanted = [(&outputs[0], first), (&outputs[1], second)]
                        .both(|(output, copy)| output.as_ref().and(Some(&mut copy[..])));
                    runner.run(
                        part.fields.len(),
                        inputs.both(|input| Some(&input?[grid_start..])),
                        wanted,
                    )?;
                    for (output, copy) in outputs.iter_mut().zip(&mut *copies) {
                        if let Some(output) = output {
                            self.copy(&part, &Shared::new(output), copy, Direction::Transposed);
                        }
                    }
                }
            }
            Ok(())
        })
    }

    /// From the caller's array to the copy or, transposed, back.
    fn copy(&self, part: &FieldCopy, array: &Shared<T>, copy: &mut [T], direction: Direction) {
        let (FieldCopy { fields, len, step, distance }, copy) = (part, Shared::new(copy));
        let threads = self.pool.threads().min(len.div_ceil(SCALARS_AT_ONCE));
        self.pool.for_each(threads, (0..*len).step_by(SCALARS_AT_ONCE), Some, |_, first| {
            let scalars = SCALARS_AT_ONCE.min(len - first);
            // SAFETY: each range of scalars goes to one thread.
            let panels = unsafe {
                Transposition {
                    interleaved: Panel::within(
                        array,
                        first * step + fields.start,
                        scalars,
                        fields.len(),
                        *step,
                    ),
                    fields: Panel::within(&copy, first, fields.len(), scalars, *distance),
                }
            };
            panels.copy(self.kernels, direction);
        });
    }
}
