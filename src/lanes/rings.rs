//! Between the terms or the parts and the caller's rings, through the FFTs.
//!
//! The last pass of an FFT stores a whole tile's columns itself. The kernels that move points reach other real rings if
//! those are contiguous, lie in runs of whole vectors, or have the latitude fastest. Any other ring, and a missing one,
//! has a contiguous stand-in.
#![allow(unsafe_code)]

use std::ops::Range;

use super::LaneWorkspace;
use super::pass::LanePass;
use super::tile::FftRings;
use crate::arrays::{Points, Spacing, split_order_zero};
use crate::base::shared::Shared;
use crate::base::timers::Clock;
use crate::call::GridArray;
use crate::kernel::fft::{Interleaved, Lines};
use crate::kernel::lanes::MOST_RINGS;
use crate::kernel::lanes::project::Unpacking;
use crate::kernel::lanes::rings::{ColumnMove, RingMeans, RingMove};
use crate::kernel::lanes::sums::Sums;
use crate::kernel::lanes::table::FACTORS;
use crate::kernel::panel::padded;
use crate::kernel::{Direction, Real};

/// One array of one field.
struct Values<'a, T> {
    /// An input is only read.
    array: Shared<'a, T>,
    points: Points<'a>,
    /// The array's start. It was checked to hold all the rings.
    base: *mut T,
    /// The scalars from one column to the next, if a real field has the latitude fastest.
    column_distance: Option<usize>,
    /// The bytes from one point of an FFT to the next, if its rings are prefetched. Contiguous ones count as having no gaps.
    ahead_step: Option<usize>,
}

impl<'a, T: Real> LanePass<'a, T> {
    fn values(&self, field: usize, array: GridArray) -> Values<'a, T> {
        let call = self.call;
        let whole = if call.makes_grid() {
            call.output(array.index)
        } else {
            // SAFETY: nothing is written to an input.
            unsafe { call.input(array.index).as_shared() }
        };
        let (lanes, points) = (self.lanes, call.points.field(field));
        let batch_bytes = call.batch * call.route.arrays.len() * call.grid.points() * size_of::<T>();
        Values {
            array: whole,
            base: whole.pointer(0, points.span(lanes.ring_places.len() - 1, lanes.fft.points).end),
            column_distance: match points.spacing {
                Spacing::Columns { distance } if points.value_len == 1 => Some(distance),
                _ => None,
            },
            ahead_step: match points.spacing {
                _ if batch_bytes <= lanes.outer.tuning.caches.lane_field_bytes => None,
                Spacing::Rings => Some(2 * lanes.kernels.lanes * size_of::<T>()),
                Spacing::Columns { distance } => Some(distance * size_of::<T>()),
                Spacing::Blocks(_) => None,
            },
            points,
        }
    }

    /// The waves of a spin that matter on a tile.
    pub fn live_waves(&self, tile: usize, spin: usize) -> usize {
        let (orders, step) = (2 * self.lanes.shape.live_couples[tile] + spin, self.call.recipe.order_step);
        self.waves.end.min(if step == 1 { orders } else { orders.div_ceil(step) })
    }

    /// From the terms to the rings of some tiles.
    ///
    /// # Safety
    /// No other thread may touch those rings meanwhile, or write the terms.
    pub unsafe fn synthesize_band(&self, band: Range<usize>, workspace: &mut LaneWorkspace<T>) {
        let (Self { lanes, call, .. }, route) = (self, self.call.route);
        let (spectrum_len, arrays) = (lanes.spectrum_len, route.arrays.len());
        let (array_len, ffts) =
            (2 * self.schedule.band * spectrum_len, 2 * band.start..lanes.ffts.len().min(2 * band.end));
        let spectra = workspace.spectra[..call.fields * arrays * array_len].as_mut_ptr();
        let (jobs, terms) = (self.jobs.of_waves(self.waves.clone()), self.between.pointer(0, 0));
        let sums = Sums {
            derivative: self.jobs.derivative,
            ..lanes.sums(call, jobs, band.clone(), [terms, spectra])
        };
        // SAFETY: the jobs were listed for these terms and spectra.
        Clock::Tables.time(|| unsafe { lanes.kernels.sum[0](&sums) });

        let (_timer, places) = (Clock::Fourier.start(), &lanes.fft.places[..=lanes.fft.points]);
        for field in 0..call.fields {
            for (index, &array) in route.arrays.iter().enumerate() {
                let (spin, values) = (route.spin_of(array.component), &self.values(field, array));
                let (live, is_zonal) = (self.live_waves(band.end - 1, spin), lanes.zonal(spin).is_some());
                for fft in ffts.clone() {
                    let spectrum = spectra.wrapping_add(
                        (field * arrays + index) * array_len + (fft - ffts.start) * spectrum_len,
                    );
                    // SAFETY: the spectrum lies in the scratch, and the rings are the caller's.
                    unsafe {
                        (lanes.kernels.clear)(spectrum, &places[live..(places.len() - live).max(live)]);
                        let mut means = None;
                        if is_zonal {
                            (lanes.kernels.clear)(spectrum, &places[..1]);
                            means = (!array.is_derivative).then(|| self.ring_means(field, &lanes.ffts[fft]));
                        }
                        let outer = self.outer(values, &lanes.ffts[fft]);
                        let ahead = self.lines(values, &values.points, &lanes.ffts[fft]);
                        let scratch = workspace.fft.as_mut_ptr();
                        Interleaved { fft: &lanes.fft, work: spectrum, outer, scratch, ahead }
                            .run(Direction::Transposed);
                        if outer.is_none() {
                            self.move_points(
                                values,
                                &lanes.ffts[fft],
                                spectrum,
                                means.as_ref(),
                                &mut workspace.rings,
                            );
                        }
                    }
                }
            }
        }
    }

    /// From the rings of one tile of one slot to its parts.
    ///
    /// # Safety
    /// No other thread may touch those parts meanwhile.
    pub unsafe fn project_tile(
        &self,
        (field, component): (usize, usize),
        tile: usize,
        workspace: &mut LaneWorkspace<T>,
    ) {
        let (Self { lanes, call, .. }, route) = (self, self.call.route);
        let (spin, ffts) = (route.spin_of(component), 2 * tile..lanes.ffts.len().min(2 * tile + 2));
        let first = workspace.spectra[..2 * lanes.spectrum_len].as_mut_ptr();
        let spectra = [first, first.wrapping_add(lanes.spectrum_len)];
        let start = (call.slot(field, component) * lanes.shape.tiles + tile) * lanes.tile_distance;
        for &array in route.arrays.iter().filter(|array| array.component == component) {
            let values = &self.values(field, array);
            for (fft, work) in ffts.clone().zip(spectra) {
                let (rings, scratch) = (&lanes.ffts[fft], workspace.fft.as_mut_ptr());
                let ahead = match lanes.ffts.get(fft + 1) {
                    Some(next) => self.lines(values, &values.points, next),
                    None => self.lines(values, &values.points.field(1), &lanes.ffts[0]),
                };
                // SAFETY: the spectrum lies in the scratch, and the means are those of the tile's rings.
                unsafe {
                    let outer = self.outer(values, rings);
                    if outer.is_none() {
                        self.move_points(values, rings, work, None, &mut workspace.rings);
                    }
                    if lanes.zonal(spin).is_some() && !array.is_derivative {
                        let mut sums = [0.0; MOST_RINGS];
                        (lanes.kernels.center)(
                            std::slice::from_raw_parts_mut(work, 2 * lanes.kernels.lanes * lanes.fft.points),
                            &mut sums,
                        );
                        for (ring, sum) in
                            (0..MOST_RINGS).filter_map(|lane| Some((rings.ring(lane)?, sums[lane])))
                        {
                            *self.means.at(field * lanes.ring_places.len() + ring) = sum;
                        }
                    }
                    Interleaved { fft: &lanes.fft, work, outer, scratch, ahead }.run(Direction::Forward);
                }
            }
            let unpacking = Unpacking {
                spectra,
                is_whole: ffts.len() == 2,
                places: &lanes.fft.places[..=lanes.fft.points],
                factors: lanes.ring_factors
                    [lanes.ring_factors_start(route, array, true) + tile * FACTORS * lanes.kernels.lanes..]
                    .as_ptr(),
                waves: self.live_waves(tile, spin),
                halves: [spin, call.recipe.order_step],
                derivative: array.is_derivative.then(|| route.derivative_factor(1.0)),
                parts: self.between.pointer(start, lanes.tile_distance),
            };
            // SAFETY: the FFTs have filled the spectra, and the parts are the caller's.
            unsafe { (lanes.kernels.unpack)(&unpacking) };
        }
    }

    /// The means of an FFT's rings, each in two parts. They are added after the FFT, which then rounds only what varies
    /// along the ring.
    ///
    /// # Safety
    /// No other thread may touch those means meanwhile.
    unsafe fn ring_means(&self, field: usize, rings: &FftRings) -> RingMeans<T> {
        let mut means = [[T::zero(); MOST_RINGS]; 2];
        for (lane, ring) in (0..MOST_RINGS).filter_map(|lane| Some((lane, rings.ring(lane)?))) {
            // SAFETY: the caller's.
            [means[1][lane], means[0][lane]] =
                split_order_zero(unsafe { *self.means.at(field * self.lanes.ring_places.len() + ring) });
        }
        means
    }

    /// The first column of an FFT's rings and the distance to the next, if its outer pass can reach them.
    fn outer(&self, values: &Values<T>, rings: &FftRings) -> Option<(*mut T, usize)> {
        let is_direct = !T::SINGLE && rings.is_whole && self.lanes.fft.has_outer_pass();
        let distance = values.column_distance.filter(|_| is_direct)?;
        Some((values.base.wrapping_add(values.points.start + rings.lowest), distance))
    }

    /// What to prefetch of an FFT's rings, in the field that has these `points`.
    fn lines(&self, values: &Values<T>, points: &Points, rings: &FftRings) -> Lines {
        let Some(step) = values.ahead_step else { return Lines::default() };
        let next = values.base.wrapping_add(points.index(rings.lowest, 0)).addr();
        Lines { next, step, end: next.wrapping_add(self.lanes.fft.points * step) }
    }

    /// From the points of an FFT to its rings or, in analysis, the reverse. Missing rings are loaded as zeros.
    ///
    /// # Safety
    /// The points must be valid, and no other thread may write those rings meanwhile.
    unsafe fn move_points(
        &self,
        values: &Values<T>,
        rings: &FftRings,
        work: *mut T,
        means: Option<&RingMeans<T>>,
        stand_ins: &mut [T],
    ) {
        let (Self { lanes, call, .. }, &Values { array, ref points, base, column_distance, .. }) =
            (self, values);
        let (len, width) = (lanes.fft.points, lanes.kernels.lanes);
        let direction = if call.makes_grid() { Direction::Forward } else { Direction::Transposed };
        if let (Some(distance), Some(parts)) = (column_distance, rings.neighbours) {
            let parts =
                parts.map(|(origin, lanes)| (base.wrapping_add(points.start).wrapping_offset(origin), lanes));
            // SAFETY: the rings were checked to lie in the array.
            return unsafe {
                lanes.kernels.columns.get(direction)(&ColumnMove { work, len, parts, distance, means })
            };
        }
        let (is_direct, runs) = match points.spacing {
            _ if points.value_len > 1 => (false, None),
            Spacing::Rings => (true, None),
            Spacing::Blocks(runs) if runs.len.is_multiple_of(width) && len.is_multiple_of(width) => {
                (true, Some(runs))
            }
            _ => (false, None),
        };
        let (mut starts, mut left, distance) =
            ([base; MOST_RINGS], [usize::MAX; MOST_RINGS], padded::<T>(len));
        for (lane, stand_in) in stand_ins.chunks_exact_mut(distance).take(2 * width).enumerate() {
            match rings.ring(lane) {
                Some(ring) if is_direct => {
                    starts[lane] = base.wrapping_add(points.index(ring, 0));
                    left[lane] = runs.map_or(usize::MAX, |runs| points.left_in_run(ring, runs));
                    continue;
                }
                _ if call.makes_grid() => {}
                // SAFETY: the array is an input.
                Some(ring) => points.gather(
                    lanes.outer,
                    unsafe { array.as_source() },
                    ring,
                    call.part,
                    &mut stand_in[..len],
                ),
                None => stand_in.fill(T::zero()),
            }
            starts[lane] = stand_in.as_mut_ptr();
        }
        let runs = runs.map(|runs| (runs, &left));
        // SAFETY: each ring is a stand-in, or was checked to lie in the array.
        unsafe { lanes.kernels.rings.get(direction)(&RingMove { work, len, starts: &starts, runs, means }) };
        if call.makes_grid() && !is_direct {
            for (lane, stand_in) in stand_ins.chunks_exact_mut(distance).take(2 * width).enumerate() {
                if let Some(ring) = rings.ring(lane) {
                    // SAFETY: the ring is the caller's.
                    unsafe { points.scatter(lanes.outer, &array, ring, call.part, &mut stand_in[..len]) };
                }
            }
        }
    }
}
