//! Contiguous copies of coefficients that have the field index fastest.
//!
//! A cache line of them holds one scalar of many fields, so taking field after field would fetch each line many
//! times. Instead a few fields at a time are copied, and transformed in the copies.
#![allow(unsafe_code)]

use std::ops::Range;

use super::places::{FieldLayout, Places};
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::base::threads::Pool;
use crate::kernel::panel::{Panel, line, padded};
use crate::kernel::transpose::Transposition;
use crate::kernel::{Direction, Kernels, Real};
use crate::spectrum::Spectrum;

/// The fields that are copied together fill this many cache lines, unless the copies would exceed so many bytes.
const LINES: usize = 3;
const MOST_BYTES: usize = 1 << 28;
/// A thread copies this many scalars of each field at a time.
const SCALARS_AT_ONCE: usize = 1 << 13;

#[derive(Clone, Debug)]
pub struct FieldCopies {
    /// The scalars of a field that are not gaps.
    runs: Vec<Range<usize>>,
    /// From one field of a copy to the next. An odd number of cache lines, or of pairs of them, spreads the fields over
    /// the sets of a cache.
    pub distance: usize,
}

impl FieldCopies {
    pub fn new(places: &Places, spectrum: &Spectrum) -> Result<Self> {
        Ok(Self { runs: places.runs(spectrum, SCALARS_AT_ONCE)?, distance: padded::<f32>(places.extent) })
    }

    /// The fields that are best copied together, if each has so many `arrays`.
    pub fn at_once<T>(&self, arrays: usize) -> usize {
        (MOST_BYTES / arrays / (self.distance.max(1) * size_of::<T>())).min(LINES * line::<T>())
    }

    /// Where a copy has its first field.
    pub fn layout<'a>(&self, batch: FieldLayout<'a>) -> FieldLayout<'a> {
        FieldLayout { start: 0, step: 1, field_distance: self.distance, ..batch }
    }

    /// Copies `count` fields, of which the first lies as `first` says, from the array or, transposed, to it.
    ///
    /// # Safety
    /// Nothing else may touch those fields meanwhile. Forwards, the array is only read.
    pub unsafe fn copy<T: Real>(
        &self,
        (kernels, pool): (&Kernels<T>, &Pool),
        (first, count): (FieldLayout, usize),
        array: Shared<T>,
        copy: &mut [T],
        direction: Direction,
    ) {
        let (copy, step) = (Shared::new(copy), first.step);
        pool.for_each(self.distance.div_ceil(SCALARS_AT_ONCE), self.runs.iter(), |run| {
            // SAFETY: each run goes to one thread.
            let panels = unsafe {
                Transposition {
                    interleaved: Panel::within(&array, first.at(run.start), run.len(), count, step),
                    fields: Panel::within(&copy, run.start, count, run.len(), self.distance),
                }
            };
            panels.copy(kernels, direction);
        });
    }
}
