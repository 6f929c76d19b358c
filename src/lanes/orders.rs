//! Between the caller's coefficients and the terms, one block at a time.
#![allow(unsafe_code)]

use std::ops::Range;

use num_complex::Complex64;

use super::LaneWorkspace;
use super::pass::LanePass;
use crate::arrays::Stages;
use crate::base::shared::Shared;
use crate::kernel::lanes::HIGHEST_SPIN;
use crate::kernel::lanes::factors::rows;
use crate::kernel::lanes::project::Projection;
use crate::kernel::lanes::series::RunningSums;
use crate::kernel::{Direction, Real};
use crate::series::BlockTask;

impl<T: Real> LanePass<'_, T> {
    fn terms_start(&self, wave: usize) -> usize {
        self.lanes.terms_start(self.schedule, wave)
    }

    /// Those of a block's waves that take part.
    pub fn live(&self, block: usize) -> Range<usize> {
        let waves = self.call.waves_of(block);
        waves.start..waves.end.min(self.waves.end).max(waves.start)
    }

    /// Between the series of some waves of a field and their terms, which begin at `start`.
    ///
    /// # Safety
    /// The series must be those of [`crate::series::BlockSeries`] for the waves' block, and nothing else may touch the
    /// terms.
    unsafe fn solve(&self, waves: Range<usize>, series: [*mut T; 3], terms: Shared<T>, start: usize) {
        let (Self { lanes, call, schedule, jobs, .. }, spin) = (self, self.call.route.spin);
        let len = self.terms_start(waves.end) - self.terms_start(waves.start);
        let of_series = |index: usize| terms.pointer(start + index * schedule.terms_len, len);
        let scales = [jobs.scales(0), jobs.scales(1), jobs.scales(2)];
        let direction = if call.makes_grid() { Direction::Forward } else { Direction::Transposed };
        let (factors, top, spare_rows) = (&lanes.factors, call.top_degree, schedule.spare_rows);
        let sums = |spin: usize, series: [*mut T; 2], scales, terms: [usize; 2]| RunningSums {
            factors,
            waves: waves.clone(),
            spin,
            top,
            series,
            scales,
            terms: terms.map(of_series),
            spare_rows,
        };
        let (scalar, winds, last) =
            (lanes.kernels.scalar.get(direction), lanes.kernels.winds.get(direction), schedule.series - 1);
        // SAFETY: the caller's, and `pointer` has checked the terms.
        unsafe {
            if !call.makes_grid() {
                self.shift(waves.clone(), terms, start);
            }
            if call.route.has_scalar {
                scalar(&sums(0, [series[0]; 2], [scales[0]; 2], [0; 2]));
            }
            if (1..=HIGHEST_SPIN).contains(&spin) {
                winds(&sums(spin, [series[1], series[2]], [scales[1], scales[2]], [last - 1, last]));
            } else if spin > 0 {
                (0..2).for_each(|index| {
                    scalar(&sums(spin, [series[1 + index]; 2], [scales[1]; 2], [index; 2]))
                });
            }
            if call.makes_grid() {
                self.shift(waves.clone(), terms, start);
            }
        }
    }

    /// Shifts such terms to the first longitude of the rings, or back. That belongs to the Fourier stage.
    unsafe fn shift(&self, waves: Range<usize>, terms: Shared<T>, start: usize) {
        let (Some(phases), Stages::Both) = (&self.lanes.phases, self.call.stages) else { return };
        for wave in waves.clone() {
            let phase = if self.call.makes_grid() { phases[wave] } else { phases[wave].conj() };
            let [from, to] =
                [wave, wave + 1].map(|wave| start + self.terms_start(wave) - self.terms_start(waves.start));
            for offset in (0..self.schedule.series).map(|index| index * self.schedule.terms_len) {
                // SAFETY: the caller's.
                for term in unsafe { terms.part(from + offset..to + offset) }.as_chunks_mut::<2>().0 {
                    let shifted = Complex64::new(term[0].widen(), term[1].widen()) * phase;
                    *term = [T::narrow(shifted.re), T::narrow(shifted.im)];
                }
            }
        }
    }

    /// The means of a field's scalar on all rings.
    ///
    /// # Safety
    /// Nothing else may touch them while the result lives.
    #[allow(clippy::mut_from_ref)]
    pub unsafe fn means(&self, field: usize) -> &mut [f64] {
        // SAFETY: the caller's.
        unsafe {
            self.means.part(field * self.lanes.ring_places.len()..(field + 1) * self.lanes.ring_places.len())
        }
    }

    /// From the coefficients of a block to its terms.
    ///
    /// # Safety
    /// No other thread may touch that block meanwhile.
    pub unsafe fn read_block(&self, block: usize, workspace: &mut LaneWorkspace<T>) {
        let (Self { lanes, call, schedule, .. }, waves) = (self, self.live(block));
        if waves.is_empty() {
            return;
        }
        for field in 0..call.fields {
            let series = workspace.series.read(call, block, field);
            let start = field * schedule.series * schedule.terms_len + self.terms_start(waves.start);
            // SAFETY: the caller's. The series are only read.
            unsafe {
                self.solve(
                    waves.clone(),
                    series.map(|series| series.as_ptr().cast_mut()),
                    self.between,
                    start,
                );
                if let (0, Some(zonal), true) = (waves.start, lanes.zonal(0), call.route.has_scalar) {
                    zonal.synthesize(call, &series[0][..2 * (call.top_degree + 1)], self.means(field));
                }
            }
        }
    }

    /// From the parts of a block to its coefficients.
    ///
    /// # Safety
    /// No other thread may touch that block meanwhile.
    pub unsafe fn write_block(&self, block: usize, workspace: &mut LaneWorkspace<T>) {
        let (Self { lanes, call, schedule, .. }, waves) = (self, self.live(block));
        let LaneWorkspace { series, terms, zonal: scratch, .. } = workspace;
        let (jobs, distance) = (self.jobs.of_waves(waves.clone()), schedule.terms_len);
        let skipped = self.terms_start(waves.start) - self.terms_start(block * call.recipe.block_size);
        let terms = Shared::new(&mut terms[..call.fields * schedule.series * distance]);
        let (table, tile_distance) = (lanes.table(), lanes.tile_distance);
        let parts = self.between.pointer(0, call.slots() * table.tiles * tile_distance);
        // SAFETY: the jobs lie within the parts and the terms. The rest is the caller's.
        unsafe {
            (lanes.kernels.project)(&Projection {
                table,
                jobs,
                rows: rows(0, call.top_degree),
                parts,
                tile_distance,
                terms: terms.pointer(0, 0),
            });
            for field in 0..call.fields {
                let start = field * schedule.series * distance;
                if schedule.series > call.route.components {
                    // Of a scalar's gradient only the northward component was projected.
                    terms.part(start + distance..start + 2 * distance).fill(T::zero());
                }
                let mut targets = series.targets(call, block, field);
                self.solve(
                    waves.clone(),
                    targets.each_mut().map(|target| target.as_mut_ptr()),
                    terms,
                    start + skipped,
                );
                if let (0, Some(zonal), true) = (waves.start, lanes.zonal(0), call.route.has_scalar) {
                    zonal.project(
                        call,
                        self.means(field),
                        &mut targets[0][..2 * (call.top_degree + 1)],
                        scratch,
                    );
                }
                if waves.end < call.waves_of(block).end {
                    // Only a higher spin has series that start at another degree than their order.
                    let task = BlockTask::new(
                        call,
                        block,
                        if call.route.spin > HIGHEST_SPIN { call.route.spin } else { 0 },
                    );
                    let (_, first) = task.series().nth(waves.len()).expect("the block has more waves");
                    targets
                        .iter_mut()
                        .filter(|target| !target.is_empty())
                        .for_each(|target| target[first.start..].fill(T::zero()));
                }
                series.write(call, block, field);
            }
        }
    }
}
