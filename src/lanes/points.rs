//! Moving a strip's rings between the FFT's work array and the caller's array.
//!
//! The kernels reach real rings directly if those are contiguous, lie in runs of whole vectors, or have the latitude
//! fastest. Any other ring, and a missing one, has a contiguous stand-in.
#![allow(unsafe_code)]

use super::Lanes;
use super::strip::Strip;
use crate::arrays::ComplexPart;
use crate::arrays::{Points, Spacing};
use crate::base::shared::{Shared, Source};
use crate::kernel::lanes::MOST_LANES;
use crate::kernel::lanes::columns::{ColumnSide, StripColumns};
use crate::kernel::lanes::fft::StripAhead;
use crate::kernel::lanes::rings::{ByRing, RingMeans, StripRings};
use crate::kernel::panel::padded;
use crate::kernel::runs::Runs;
use crate::kernel::{Real, Stores};

/// The rings of one strip of one field.
pub(super) struct StripPoints<'a, T: 'static> {
    pub stages: &'a Lanes<T>,
    pub strip: &'a Strip,
    pub points: Points<'a>,
    pub part: ComplexPart,
}

/// Where the kernel that transposes finds each ring.
struct Starts<T> {
    starts: ByRing<*mut T>,
    runs: Option<Runs>,
    left: ByRing<usize>,
}

impl<T> Starts<T> {
    fn rings<'a>(&'a self, means: Option<&'a RingMeans<T>>, stores: Stores) -> StripRings<'a, T> {
        StripRings { starts: &self.starts, runs: self.runs.map(|runs| (runs, &self.left)), means, stores }
    }
}

impl<T: Real> StripPoints<'_, T> {
    /// Whether the kernel that transposes can reach the rings.
    fn is_direct(&self) -> bool {
        let (lanes, len) = (self.stages.kernels.lanes, self.stages.ring_len);
        self.points.value_len == 1
            && match self.points.spacing {
                Spacing::Rings => true,
                Spacing::Blocks(runs) => runs.len.is_multiple_of(lanes) && len.is_multiple_of(lanes),
                Spacing::Columns { .. } => false,
            }
    }

    /// Whether the rings can be written past the caches, and are worth it. Single lines far apart are slow that way,
    /// so a field that the second-level cache can hold is fetched instead.
    pub fn can_stream(&self, address: usize) -> bool {
        if self.points.spacing == Spacing::Rings {
            return self.is_direct();
        }
        let field_bytes = self.points.ring_starts.len() * self.stages.ring_len * size_of::<T>();
        if field_bytes <= self.stages.outer.tuning.caches.small_field_bytes {
            return false;
        }
        let is_line = |scalars: usize| (scalars * size_of::<T>()).is_multiple_of(64);
        let first = self.points.index(self.strip.ends[0][0], 0);
        let is_aligned = address.wrapping_add(first * size_of::<T>()).is_multiple_of(64);
        match self.points.spacing {
            Spacing::Rings => true,
            Spacing::Blocks(runs) => self.is_direct() && is_aligned && is_line(runs.gap),
            Spacing::Columns { distance } => {
                let is_direct = self.points.value_len == 1 && self.strip.neighbours.is_some();
                is_direct && is_aligned && is_line(distance) && is_line(self.stages.kernels.lanes)
            }
        }
    }

    /// The scalars of the array up to the last of the strip.
    fn end(&self) -> usize {
        self.points.span(self.strip.ends[0][1].max(self.strip.ends[1][1]), self.stages.ring_len).end
    }

    /// Adds the rings, in an array at `address`, to what is prefetched. Contiguous ones count as having no gaps.
    pub fn ahead(&self, ahead: StripAhead, address: usize) -> StripAhead {
        let (len, strip) = (self.stages.ring_len, self.strip);
        let [north, south] = strip.ends.map(|[lowest, highest]| match self.points.spacing {
            // The strips start at the equator, so the line that is new has the ring that is nearest to a pole.
            Spacing::Columns { .. } => {
                let is_first_half = lowest + highest < self.points.ring_starts.len();
                self.points.ahead::<T>(address, if is_first_half { lowest } else { highest }, 0, len)
            }
            _ => self.points.ahead::<T>(address, lowest, 0, strip.pairs * len),
        });
        StripAhead {
            rings: [north.start, south.start],
            ring_bytes: north.bytes,
            ring_runs: north.runs,
            ..ahead
        }
    }

    /// The rings as columns of an array at `base`, if they are.
    fn columns<'a>(
        &self,
        base: *mut T,
        means: Option<&'a RingMeans<T>>,
        stores: Stores,
    ) -> Option<StripColumns<'a, T>> {
        let (Spacing::Columns { distance }, 1) = (self.points.spacing, self.points.value_len) else {
            return None;
        };
        let sides = self.strip.neighbours?.map(|side| ColumnSide {
            origin: base.wrapping_add(self.points.start).wrapping_offset(side.origin),
            from: side.from,
            to: side.to,
            is_reversed: side.is_reversed,
        });
        Some(StripColumns { sides, distance, means, stores })
    }

    /// Where the rings are in an array at `base`, or their stand-ins.
    #[inline(always)]
    fn starts(&self, base: *mut T, stand_ins: &mut [T]) -> Starts<T> {
        let runs = match self.points.spacing {
            Spacing::Blocks(runs) if self.is_direct() => Some(runs),
            _ => None,
        };
        let mut all = Starts { starts: [[base; MOST_LANES]; 2], runs, left: [[usize::MAX; MOST_LANES]; 2] };
        if self.is_direct() {
            for side in 0..2 {
                for lane in 0..self.stages.kernels.lanes {
                    let ring = self.strip.rings[side][lane] as usize;
                    all.starts[side][lane] = base.wrapping_add(self.points.index(ring, 0));
                    if let Some(runs) = runs {
                        all.left[side][lane] = self.points.left_in_run(ring, runs);
                    }
                }
            }
        }
        self.for_each_stand_in(stand_ins, &mut |side, lane, stand_in| {
            (all.starts[side][lane], all.left[side][lane]) = (stand_in.as_mut_ptr(), usize::MAX);
        });
        all
    }

    /// Calls `visit(side, lane, stand-in)` for each ring that has one.
    #[inline(always)]
    fn for_each_stand_in(&self, stand_ins: &mut [T], visit: &mut dyn FnMut(usize, usize, &mut [T])) {
        let (len, is_direct) = (self.stages.ring_len, self.is_direct());
        if self.strip.is_full && is_direct {
            return;
        }
        for index in 0..2 * self.stages.kernels.lanes {
            let (side, lane) = (index % 2, index / 2);
            if !is_direct || self.strip.ring(side, lane).is_none() {
                visit(side, lane, &mut stand_ins[index * padded::<T>(len)..][..len]);
            }
        }
    }

    /// From the work array to the rings.
    ///
    /// # Safety
    /// Nothing else may touch those rings meanwhile.
    pub unsafe fn store(
        &self,
        work: &[T],
        means: Option<&RingMeans<T>>,
        stores: Stores,
        output: &Shared<T>,
        stand_ins: &mut [T],
    ) {
        let (stages, base) = (self.stages, output.pointer(0, self.end()));
        // SAFETY: each ring is a stand-in, or was checked to lie in the array and is the caller's.
        unsafe {
            if let Some(columns) = self.columns(base, means, stores) {
                return stages.kernels.store_columns(&stages.fft, work, &columns);
            }
            stages.kernels.store_rings(&stages.fft, work, &self.starts(base, stand_ins).rings(means, stores));
        }
        self.for_each_stand_in(stand_ins, &mut |side, lane, stand_in| {
            if let Some(ring) = self.strip.ring(side, lane) {
                // SAFETY: the ring is the caller's.
                unsafe { self.points.scatter(stages.outer, output, ring, self.part, stand_in) };
            }
        });
    }

    /// From the rings to the work array. Missing ones are zero.
    pub fn load(&self, input: Source<T>, work: &mut [T], stand_ins: &mut [T]) {
        let (stages, base) = (self.stages, input.pointer(0, self.end()).cast_mut());
        if let Some(columns) = self.columns(base, None, Stores::Cached) {
            // SAFETY: the rings were checked to lie in the array.
            return unsafe { stages.kernels.load_columns(&stages.fft, work, &columns) };
        }
        self.for_each_stand_in(stand_ins, &mut |side, lane, stand_in| match self.strip.ring(side, lane) {
            Some(ring) => self.points.gather(stages.outer, input, ring, self.part, stand_in),
            None => stand_in.fill(T::zero()),
        });
        let starts = self.starts(base, stand_ins);
        // SAFETY: each ring is a stand-in, or was checked to lie in the array.
        unsafe { stages.kernels.load_rings(&stages.fft, work, &starts.rings(None, Stores::Cached)) };
    }
}
