//! A pass on the path for small degrees.
//!
//! With a field for each thread, the threads take whole fields and never meet. Otherwise they divide the
//! blocks and then the strips. Either way a thread writes only its own cells, coefficients and rings, which
//! is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::Engine;
use super::call::{Call, Pass, Slot, Weighting};
use super::exchange::{Exchange, Stages};
use super::team::Workspace;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::base::timers::{Clock, timed};
use crate::kernel::Real;
use crate::spectrum::layout::packed_range;
use crate::stage::lanes::orders::LaneBlock;
use crate::stage::lanes::rings::{FieldRings, LaneStrip};
use crate::stage::lanes::{LaneStages, MOST_SLOTS};
use crate::stage::legendre::series::BlockSeries;

/// A call takes one more thread for each this many grid points.
const POINTS_PER_THREAD: usize = 1 << 14;
/// When threads take whole fields, a pass has this many turns for each.
const TURNS: usize = 16;

/// How a call divides its fields.
#[derive(Clone, Copy)]
pub struct LaneSchedule<'a, T: 'static> {
    stages: &'a LaneStages<T>,
    slots: usize,
    /// The fields that fill those slots.
    together: usize,
    threads: usize,
    by_fields: bool,
    /// Whether some batch would go by fields. The scratch of the first call must serve it too.
    has_pool: bool,
}

impl<'a, T: Real> LaneSchedule<'a, T> {
    /// `None` unless the engine takes this path.
    pub fn new(engine: &'a Engine<T>, components: usize, nfields: usize) -> Option<Self> {
        let stages = engine.lanes.as_ref()?;
        let (slots, points) = (stages.slots_at_once(components), engine.grid.points() * components);
        let threads = (points.saturating_mul(nfields) / POINTS_PER_THREAD).clamp(1, engine.pool.threads());
        // A few fields that do not divide evenly would leave threads idle.
        let by_fields = threads > 1
            && (nfields.is_multiple_of(threads) || nfields >= 2 * threads || points < POINTS_PER_THREAD);
        Some(Self {
            stages,
            slots,
            together: slots / components,
            threads,
            by_fields,
            has_pool: engine.pool.threads() > 1,
        })
    }

    pub fn fields_at_once(&self) -> usize {
        self.together * if self.by_fields { TURNS * self.threads } else { 1 }
    }

    /// The scalars in the spectra of the fields that go together.
    pub fn spectra_len(&self) -> usize {
        self.slots * self.stages.slot_len()
    }

    /// Makes a workspace large enough, apart from its series.
    pub fn prepare(&self, workspace: &mut Workspace<T>) -> Result<()> {
        if self.has_pool {
            workspace.spectra.ensure(self.spectra_len())?;
        }
        self.stages.prepare(&mut workspace.lanes, self.slots)
    }
}

/// Some fields that go through the stages together.
struct LanePassWork<'a, T: Real> {
    call: &'a Call<'a, T>,
    stages: &'a LaneStages<T>,
    pass: &'a Pass,
    spectra: Shared<'a, T>,
    exchange: &'a dyn Exchange<T>,
}

impl<T: Real> Call<'_, T> {
    pub(super) fn run_lanes(
        &self,
        schedule: &LaneSchedule<T>,
        pass: &Pass,
        spectra: &mut [T],
        exchange: &dyn Exchange<T>,
    ) {
        let (team, stages, fields) = (self.team.at_most(schedule.threads), schedule.stages, &pass.fields);
        if !self.operation.makes_grid() {
            self.clear_high_orders(pass);
        }
        if schedule.by_fields {
            // Each thread gets the same number of turns, of sizes as even as can be.
            let turns =
                fields.len().div_ceil(schedule.together).next_multiple_of(schedule.threads).min(fields.len());
            let first = |turn: usize| fields.start + turn * fields.len() / turns;
            return team.spread(0..turns, |workspace, turn| {
                let pass = &Pass { fields: first(turn)..first(turn + 1), ..pass.clone() };
                let mut spectra = std::mem::take(&mut workspace.spectra);
                LanePassWork { call: self, stages, pass, spectra: Shared::new(&mut spectra), exchange }
                    .alone(workspace);
                workspace.spectra = spectra;
            });
        }
        let work = LanePassWork { call: self, stages, pass, spectra: Shared::new(spectra), exchange };
        let orders = || team.spread(work.blocks(), |workspace, block| work.block(block, workspace));
        let rings =
            || team.spread(work.strips(), |workspace, (slot, strip)| work.strip(slot, strip, workspace));
        if self.operation.makes_grid() {
            timed(Clock::Legendre, || 0, orders);
            timed(Clock::Fourier, || 0, rings);
        } else {
            timed(Clock::Fourier, || 0, rings);
            timed(Clock::Legendre, || 0, orders);
        }
    }
}

impl<T: Real> LanePassWork<'_, T> {
    fn blocks(&self) -> impl Iterator<Item = usize> + Send {
        self.call.engine.blocks.iter().copied()
    }

    fn strips(&self) -> impl Iterator<Item = (Slot, usize)> + Send {
        let strips = self.stages.strips();
        self.pass.slots().flat_map(move |slot| (0..strips).map(move |strip| (slot, strip)))
    }

    /// Both stages on this thread.
    fn alone(&self, workspace: &mut Workspace<T>) {
        if self.call.operation.makes_grid() {
            self.blocks().for_each(|block| self.block(block, workspace));
            self.strips().for_each(|(slot, strip)| self.strip(slot, strip, workspace));
        } else {
            self.strips().for_each(|(slot, strip)| self.strip(slot, strip, workspace));
            self.blocks().for_each(|block| self.block(block, workspace));
        }
    }

    /// The coefficients to prefetch during a block's sums: in analysis its own, and in synthesis those that
    /// follow.
    fn upcoming(&self, slot: Slot, block: usize) -> Option<*const T> {
        let (call, recipe) = (self.call, &self.call.engine.recipe);
        let start = call.real_field(slot.field, self.pass.part).layout.stretch(recipe.orders(block))?.start;
        if call.operation.makes_grid() {
            let longest_block = packed_range(recipe.lmax, recipe.orders(0)).len();
            Some(call.inputs[slot.component]?.as_ptr().wrapping_add(start + longest_block))
        } else {
            Some(call.outputs[slot.component].as_ref()?.pointer(start, 0).cast_const())
        }
    }

    fn block(&self, block: usize, workspace: &mut Workspace<T>) {
        let Self { call, stages, pass, ref spectra, exchange } = *self;
        let Workspace { series: series_scratch, lanes: scratch, .. } = workspace;
        let task = &call.task(block);
        // Weights and phases belong to the Fourier stage, and are applied here only if that follows.
        let has_fourier = exchange.stages() == Stages::Both;
        let weighted = has_fourier && !matches!(call.weighting, Weighting::None);
        let phases = if has_fourier { stages.phases.as_deref() } else { None };
        let sums = LaneBlock { stages, task, weighted, phases, spectra };
        let series = |field: usize| BlockSeries {
            task,
            field: call.real_field(field, pass.part),
            spin_factors: call.spin_factors,
        };
        let mut upcoming = [None; MOST_SLOTS];
        pass.slots().for_each(|slot| upcoming[slot.index] = self.upcoming(slot, block));
        let upcoming = &upcoming[..pass.fields.len() * pass.components];
        if call.operation.makes_grid() {
            for field in pass.fields.clone() {
                series(field).read(call.inputs, series_scratch, |component, series| {
                    // SAFETY: each block of a field goes to one thread.
                    unsafe { sums.read(pass.slot(field, component).index, series, scratch) }
                });
            }
            // SAFETY: as above.
            unsafe { sums.sum(upcoming, scratch) };
        } else {
            // SAFETY: each block of a field goes to one thread.
            unsafe {
                sums.project(upcoming, scratch);
                for field in pass.fields.clone() {
                    series(field).write(&call.outputs, series_scratch, |component, series| {
                        sums.write(pass.slot(field, component).index, series, scratch)
                    });
                }
            }
        }
    }

    fn strip(&self, slot: Slot, strip: usize, workspace: &mut Workspace<T>) {
        let Self { call, stages, pass, ref spectra, exchange } = *self;
        let (arrays, value_len) = (call.arrays, call.engine.spectrum.value_len());
        let field = FieldRings {
            start: slot.field * arrays.grid_distance,
            // Rings of one length are evenly spaced.
            ring_distance: arrays.ring_starts.get(1).copied().unwrap_or(0),
            field_distance: arrays.grid_distance,
            value_len,
            part: pass.part as usize,
            batch_bytes: call.nfields
                * pass.components
                * call.engine.grid.points()
                * value_len
                * size_of::<T>(),
        };
        let rings = LaneStrip { stages, strip, slot: slot.index, spin: call.spin, spectra, field };
        if exchange.stages() == Stages::Legendre {
            // SAFETY: each strip of a slot goes to one thread.
            exchange.carry_strip(call, slot, &mut unsafe { rings.values() });
        } else if call.operation.makes_grid() {
            let output = call.outputs[slot.component].as_ref().expect("the grid has every component");
            // SAFETY: each strip of a slot goes to one thread, and each ring is in one strip.
            unsafe { rings.synthesize(output, &mut workspace.lanes) };
        } else {
            let input = call.inputs[slot.component].expect("the grid has every component");
            // SAFETY: each strip of a slot goes to one thread.
            unsafe { rings.project(input, &mut workspace.lanes) };
        }
    }
}
