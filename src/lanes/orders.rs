//! The Legendre stage for one block of orders and a few slots.
//!
//! A block touches only its own cells of the spectra. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use num_complex::Complex64;

use super::zonal::ZonalTask;
use super::{Lanes, RingWeights};
use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::kernel::lanes::CELL;
use crate::kernel::lanes::series::{CoupleFactors, terms_len};
use crate::kernel::lanes::sums::CoupleSums;
use crate::legendre::spin::scalar_order;
use crate::series::BlockTask;

/// One block of some slots.
pub struct LaneBlock<'a, T: 'static> {
    pub stages: &'a Lanes<T>,
    pub task: &'a BlockTask<'a, T>,
    pub weights: RingWeights,
    /// A factor for each wave.
    pub phases: Option<&'a [Complex64]>,
    pub spectra: &'a Shared<'a, T>,
}

/// A slot that takes part in a block's sums.
#[derive(Clone, Copy)]
pub struct LaneSlot<T> {
    pub index: usize,
    /// The address of some series to prefetch.
    pub upcoming: Option<*const T>,
}

/// One or two orders of a block whose scalar series are of the same couple.
struct Member {
    /// Its index among those of the block.
    index: usize,
    couple: usize,
    /// The wave in each half of the couple.
    waves: [Option<usize>; 2],
    /// The stretch of the block's series for each half. The second follows the first.
    series: [Range<usize>; 2],
}

/// Multiplies complex numbers by a phase.
fn turn<T: Real>(terms: &mut [T], phase: Complex64) {
    for term in terms.as_chunks_mut::<2>().0 {
        let turned = Complex64::new(term[0].widen(), term[1].widen()) * phase;
        *term = [T::narrow(turned.re), T::narrow(turned.im)];
    }
}

impl<T: Real> LaneBlock<'_, T> {
    #[inline(always)]
    fn for_each_member(&self, mut visit: impl FnMut(&Member)) {
        let (task, waves, spin) = (self.task, self.task.waves(), self.task.spin);
        let (mut wave, mut index, mut start) = (waves.start, 0, 0);
        while wave < waves.end {
            let order = scalar_order(task.order(wave), spin);
            let has_next = wave + 1 < waves.end && scalar_order(task.order(wave + 1), spin) == order + 1;
            let mut halves =
                if order % 2 == 1 { [None, Some(wave)] } else { [Some(wave), has_next.then_some(wave + 1)] };
            let [first, second] = halves.map(|wave| wave.map_or(0, |wave| task.series_len(task.order(wave))));
            let (middle, end) = (start + first, start + first + second);
            let next = halves[1].unwrap_or(wave) + 1;
            if wave == 0 && self.stages.zonal(spin).is_some() {
                halves[0] = None;
            }
            visit(&Member { index, couple: order / 2, waves: halves, series: [start..middle, middle..end] });
            (wave, index, start) = (next, index + 1, end);
        }
    }

    /// With `factor` on all terms.
    #[inline(always)]
    fn factors(&self, member: &Member, factor: f64) -> CoupleFactors<'_> {
        let is_negated = |wave: Option<usize>| {
            self.task.condon_shortley && wave.is_some_and(|wave| self.task.order(wave) % 2 == 1)
        };
        let couple = &self.stages.shape.couples[member.couple];
        CoupleFactors {
            rows: &self.stages.row_factors[couple.rows_before..][..couple.rows],
            degrees: &self.task.scale.wide[2 * member.couple..=self.task.recipe.lmax],
            orders: member.waves.map(|wave| if is_negated(wave) { -factor } else { factor }),
        }
    }

    /// Where the scratch has a member's terms.
    fn terms(&self, slot: usize, member: &Member) -> Range<usize> {
        let start = (slot * self.stages.block_couples + member.index) * self.stages.terms_distance;
        start..start + terms_len(self.stages.shape.couples[member.couple].rows)
    }

    /// The cell of a wave on strip 0. Those on the other strips are within the spectra too.
    fn cell(&self, slot: usize, wave: usize) -> *mut T {
        let stages = self.stages;
        let first = self.spectra.pointer(slot * stages.slot_len(), stages.slot_len());
        first.wrapping_add(wave * CELL * stages.kernels.lanes)
    }

    fn zonal_task(&self, slot: usize) -> ZonalTask<'_, T> {
        ZonalTask {
            kernel: self.stages.outer.kind,
            weighted: self.weights.quadrature,
            scale: &self.task.scale.wide,
            cell: self.cell(slot, 0),
            strip_distance: self.stages.strip_distance,
            lanes: self.stages.kernels.lanes,
        }
    }

    /// The slots each prefetch a part of the next couple's table, and their own `upcoming` series.
    #[inline(always)]
    fn sums(&self, position: usize, member: &Member, slots: &[LaneSlot<T>]) -> CoupleSums<'_, T> {
        let (stages, LaneSlot { index: slot, upcoming }, slots) = (self.stages, slots[position], slots.len());
        let (couple, table) = (&stages.shape.couples[member.couple], &stages.table[..]);
        let factors = &stages.ring_factors[usize::from(self.weights.quadrature)]
            [usize::from(self.weights.cos_latitude)][..];
        let (ahead, ahead_step) = if stages.is_large {
            let part = couple.scalars.end + couple.scalars.len() * position / slots;
            (table.as_ptr().wrapping_add(part), (stages.kernels.lanes * size_of::<T>()).div_ceil(2 * slots))
        } else {
            (factors.as_ptr(), 0)
        };
        CoupleSums {
            table,
            rows: couple.rows,
            strips: &couple.strips,
            factors,
            cells: member.waves.map(|wave| Some(self.cell(slot, wave?))),
            strip_distance: stages.strip_distance,
            ahead: ahead.cast(),
            ahead_step,
            series_ahead: upcoming.map(|series| series.wrapping_add(member.series[0].start)),
        }
    }

    /// Takes the block's series of one slot to its terms.
    ///
    /// # Safety
    /// Nothing else may touch the block's cells of that slot meanwhile.
    pub unsafe fn read(&self, slot: usize, series: &[T], all_terms: &mut [T]) {
        self.for_each_member(|member| {
            let terms = &mut all_terms[self.terms(slot, member)];
            let halves = [0, 1].map(|half| member.waves[half].map(|_| &series[member.series[half].clone()]));
            self.stages.kernels.solve(&self.factors(member, 1.0), halves, terms);
            let (first, second) = terms.split_at_mut(terms.len() / 2);
            for (wave, terms) in member.waves.into_iter().zip([first, second]) {
                match (wave, self.phases) {
                    (Some(0), _) => {
                        terms.as_chunks_mut::<2>().0.iter_mut().for_each(|term| term[1] = T::zero())
                    }
                    (Some(wave), Some(phases)) => turn(terms, phases[wave]),
                    _ => {}
                }
            }
        });
        if let (0, Some(zonal)) = (self.task.block, self.stages.zonal(self.task.spin)) {
            // SAFETY: order 0 is of the block.
            unsafe { zonal.synthesize(&self.zonal_task(slot), &series[..self.task.series_len(0)]) };
        }
    }

    /// From the terms of the slots to their cells.
    ///
    /// # Safety
    /// Nothing else may touch the block's cells of those slots meanwhile.
    pub unsafe fn sum(&self, slots: &[LaneSlot<T>], terms: &[T]) {
        self.for_each_member(|member| {
            for (position, slot) in slots.iter().enumerate() {
                // SAFETY: the strips were made with the table, and the cells are the block's.
                unsafe {
                    self.stages
                        .kernels
                        .sum(&self.sums(position, member, slots), &terms[self.terms(slot.index, member)])
                };
            }
        });
    }

    /// From the cells to the terms, for [`Self::write`].
    ///
    /// # Safety
    /// As for [`Self::sum`].
    pub unsafe fn project(&self, slots: &[LaneSlot<T>], terms: &mut [T], work: &mut [T]) {
        self.for_each_member(|member| {
            for (position, slot) in slots.iter().enumerate() {
                let terms = &mut terms[self.terms(slot.index, member)];
                // SAFETY: the strips were made with the table, and the cells are the block's.
                unsafe { self.stages.kernels.project(&self.sums(position, member, slots), terms, work) };
            }
        });
    }

    /// Takes the terms of one slot to the block's series.
    ///
    /// # Safety
    /// As for [`Self::read`].
    pub unsafe fn write(&self, slot: usize, series: &mut [T], all_terms: &mut [T], scratch: &mut [f64]) {
        self.for_each_member(|member| {
            let terms = &mut all_terms[self.terms(slot, member)];
            if let Some(phases) = self.phases {
                let (first, second) = terms.split_at_mut(terms.len() / 2);
                for (wave, terms) in member.waves.into_iter().zip([first, second]) {
                    wave.into_iter().for_each(|wave| turn(terms, phases[wave].conj()));
                }
            }
            let [first, second] = &member.series;
            let (first, second) = series[first.start..second.end].split_at_mut(first.len());
            let halves = [member.waves[0].map(|_| first), member.waves[1].map(|_| second)];
            // A projection gives twice the sums.
            self.stages.kernels.solve_transposed(&self.factors(member, 0.5), terms, halves);
        });
        if let (0, Some(zonal)) = (self.task.block, self.stages.zonal(self.task.spin)) {
            let series = &mut series[..self.task.series_len(0)];
            // SAFETY: order 0 is of the block.
            unsafe { zonal.project(&self.zonal_task(slot), series, scratch) };
        }
    }
}
