//! Between the caller's coefficients and the terms, one block at a time.
#![allow(unsafe_code)]

use std::ops::Range;

use num_complex::Complex64;

use super::pass::LanePass;
use super::{LaneWorkspace, Lanes, jobs};
use crate::arrays::Stages;
use crate::base::shared::Shared;
use crate::call::Call;
use crate::kernel::lanes::HIGHEST_SPIN;
use crate::kernel::lanes::project::Projection;
use crate::kernel::lanes::series::RunningSums;
use crate::kernel::{Direction, Real};
use crate::series::BlockTask;

impl<T: Real> Lanes<T> {
    /// The factors of the degrees, as [`RunningSums`] takes them: for a scalar, and for the two series of a spin.
    pub(super) fn fill_scales<'a>(&self, call: &Call<T>, scales: &'a mut [f64]) -> [&'a [f64]; 3] {
        let (route, len) = (call.route, call.recipe.lmax + 3);
        let (scalar, spin) = scales.as_chunks_mut::<2>().0[..3 * len].split_at_mut(len);
        let (first, second) = spin.split_at_mut(len);
        // A projection gives twice the sums.
        let factor = if call.makes_grid() { 1.0 } else { 0.5 };
        let fill = |scales: &mut [[f64; 2]], degrees: &[f64], [re, im]: [f64; 2]| {
            scales.iter_mut().zip(degrees).for_each(|(scale, degree)| *scale = [re * degree, im * degree]);
        };
        if route.has_scalar {
            fill(scalar, &call.factors.norms(route).wide, [factor; 2]);
        }
        // The ring factors have the phase of the scalar series' order, which differs from m by the spin.
        let factor =
            if call.coefficients.spectrum.condon_shortley && route.spin % 2 == 1 { -factor } else { factor };
        if route.spin > HIGHEST_SPIN {
            first.fill([factor; 2]);
        } else if route.spin > 0 {
            let [for_e, for_b] = route.quantity.signs().map(|sign| -sign * factor);
            fill(first, call.spin_factors, [for_e; 2]);
            fill(second, call.spin_factors, [for_b, -for_b]);
        }
        [scalar, first, second].map(|scales| scales.as_flattened())
    }
}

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
        let (Self { lanes, call, schedule, scales, .. }, spin) = (self, self.call.route.spin);
        let len = self.terms_start(waves.end) - self.terms_start(waves.start);
        let of_series = |index: usize| terms.pointer(start + index * schedule.terms_len, len);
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
        let (jobs, distance) = (jobs::of_waves(self.jobs, waves.clone()), schedule.terms_len);
        let terms = Shared::new(&mut terms[..call.fields * schedule.series * distance]);
        let (table, tile_distance) = (lanes.table(), lanes.tile_distance);
        let parts = self.between.pointer(0, call.slots() * table.tiles * tile_distance);
        // SAFETY: the jobs lie within the parts and the terms. The rest is the caller's.
        unsafe {
            (lanes.kernels.project)(&Projection {
                table,
                jobs,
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
                self.solve(waves.clone(), targets.each_mut().map(|target| target.as_mut_ptr()), terms, start);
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
