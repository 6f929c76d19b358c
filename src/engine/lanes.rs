//! A pass on the path for small degrees.
//!
//! With a field for each thread, the threads take whole fields and never meet. Otherwise they divide the
//! blocks and then the strips. Either way a thread writes only its own cells, coefficients and rings, which
//! is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::Engine;
use super::call::{Call, Pass, Slot, Weighting};
use super::exchange::{Exchange, Stages};
use super::route::Route;
use super::team::Workspace;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::base::timers::{Clock, timed};
use crate::kernel::Real;
use crate::stage::lanes::orders::{LaneBlock, LaneSlot};
use crate::stage::lanes::rings::{Derivative, LaneStrip};
use crate::stage::lanes::{LaneStages, MOST_SLOTS, RingWeights};
use crate::stage::legendre::task::BlockTask;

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
    /// `None` unless the engine takes this path. A spin that its table cannot serve takes the recurrence.
    pub fn new(engine: &'a Engine<T>, route: Route, nfields: usize) -> Option<Self> {
        let (stages, components) =
            (engine.lanes.as_ref().filter(|stages| stages.serves(route.spin))?, route.components);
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
            self.clear_missing_orders(pass);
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
        let own = call.memory(recipe.waves_of(block), slot.field, slot.component)?.address;
        let longest_block = call.engine.spectrum.packed_range(recipe.waves_of(0)).len();
        Some(std::ptr::without_provenance::<T>(own).wrapping_add(if call.operation.makes_grid() {
            longest_block
        } else {
            0
        }))
    }

    /// The sums of a block for the components that have the spin of `task`.
    fn sums<'b>(&'b self, task: &'b BlockTask<'b, T>) -> LaneBlock<'b, T> {
        let Self { call, stages, ref spectra, exchange, .. } = *self;
        // Weights and phases belong to the Fourier stage, and are applied here only if that follows.
        let has_fourier = exchange.stages() == Stages::Both;
        let weights = RingWeights {
            quadrature: has_fourier && !matches!(call.weighting, Weighting::None),
            cos_latitude: call.route.cos_latitude && task.spin > 0,
        };
        LaneBlock {
            stages,
            task,
            weights,
            phases: if has_fourier { stages.phases.as_deref() } else { None },
            spectra,
        }
    }

    fn block(&self, block: usize, workspace: &mut Workspace<T>) {
        let Self { call, pass, .. } = *self;
        let Workspace { series: series_scratch, scalar, lanes: scratch, .. } = workspace;
        // Scalars and components with a spin have series of different orders, and are summed apart.
        let kind = |component: usize| usize::from(call.route.spin_of(component) > 0);
        let tasks = [call.task(block, 0), call.task(block, pass.components - 1)];
        let sums = [self.sums(&tasks[0]), self.sums(&tasks[1])];
        let (mut slots, mut counts) = ([[LaneSlot { index: 0, upcoming: None }; MOST_SLOTS]; 2], [0; 2]);
        for slot in pass.slots() {
            let kind = kind(slot.component);
            slots[kind][counts[kind]] = LaneSlot { index: slot.index, upcoming: self.upcoming(slot, block) };
            counts[kind] += 1;
        }
        let kinds =
            (0..2).filter(|&kind| counts[kind] > 0).map(|kind| (&sums[kind], &slots[kind][..counts[kind]]));
        // SAFETY: each block of a field goes to one thread.
        unsafe {
            if call.operation.makes_grid() {
                for field in pass.fields.clone() {
                    call.read_series(pass, (block, field), series_scratch, &mut |component, series| {
                        sums[kind(component)].read(pass.slot(field, component).index, series, scratch)
                    });
                }
                kinds.for_each(|(sums, slots)| sums.sum(slots, scratch));
            } else {
                kinds.for_each(|(sums, slots)| sums.project(slots, scratch));
                for field in pass.fields.clone() {
                    call.write_series(
                        pass,
                        (block, field),
                        (series_scratch, scalar),
                        &mut |component, series| {
                            sums[kind(component)].write(pass.slot(field, component).index, series, scratch)
                        },
                    );
                }
            }
        }
    }

    fn strip(&self, slot: Slot, strip: usize, workspace: &mut Workspace<T>) {
        let Self { call, stages, pass, ref spectra, exchange } = *self;
        let (route, points) = (call.route, call.points.field(slot.field));
        let field_bytes = call.engine.grid.points() * points.value_len * size_of::<T>();
        let rings = LaneStrip {
            stages,
            strip,
            slot: slot.index,
            spin: route.spin_of(slot.component),
            spectra,
            points,
            part: pass.part,
            batch_bytes: call.nfields * route.parts.len() * field_bytes,
        };
        if exchange.stages() == Stages::Legendre {
            // SAFETY: each strip of a slot goes to one thread.
            return exchange.carry_strip(call, slot, &mut unsafe { rings.values() });
        }
        let factor = |sin: f64| route.derivative_factor(sin);
        for part in route.parts.iter().filter(|part| part.component == slot.component) {
            let derivative: Derivative = if part.is_derivative { Some(&factor) } else { None };
            // SAFETY: each strip of a slot goes to one thread, and each ring is in one strip.
            unsafe {
                if call.operation.makes_grid() {
                    rings.synthesize(call.output(part.array), derivative, &mut workspace.lanes);
                } else {
                    rings.project(call.input(part.array), derivative, &mut workspace.lanes);
                }
            }
        }
    }
}
