//! One pass through both stages.
//!
//! With a field for each thread, the threads take whole fields and never meet. Otherwise they divide the
//! blocks and then the strips. Either way a thread writes only its own cells, coefficients and rings, which
//! is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::orders::{LaneBlock, LaneSlot};
use super::rings::{Derivative, LaneStrip};
use super::{LaneTeam, LaneWorkspace, Lanes, MOST_SLOTS, RingWeights};
use crate::arrays::Stages;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::base::timers::Clock;
use crate::call::Call;
use crate::kernel::Real;
use crate::series::{self, BlockTask};

/// A call takes one more thread for each this many grid points.
const POINTS_PER_THREAD: usize = 1 << 14;

impl<T: Real> Lanes<T> {
    /// Makes the buffer large enough. A pass takes any number of fields.
    pub fn reserve(&self, call: &Call<T>, buffer: &mut Aligned<T>) -> Result<usize> {
        buffer.ensure(self.slots_at_once(call.route.components) * self.slot_len()).map(|()| usize::MAX)
    }

    pub fn run(&self, call: &Call<T>, team: &mut LaneTeam<T>, buffer: &mut [T]) {
        let (fields, points) = (call.fields, call.grid.points() * call.route.components);
        let together = self.slots_at_once(call.route.components) / call.route.components;
        let threads = (points.saturating_mul(fields) / POINTS_PER_THREAD).clamp(1, team.size());
        if !call.makes_grid() {
            // SAFETY: no other thread is at work.
            unsafe { series::clear_missing_orders(call) };
        }
        // A few fields that do not divide evenly would leave threads idle.
        if threads > 1
            && (fields.is_multiple_of(threads) || fields >= 2 * threads || points < POINTS_PER_THREAD)
        {
            // Each thread gets the same number of shares, of sizes as even as can be.
            let shares = fields.div_ceil(together).next_multiple_of(threads).min(fields);
            return team.spread(threads, 0..shares, |workspace, share| {
                let call = &call.of_fields(share * fields / shares..(share + 1) * fields / shares);
                let mut buffer = std::mem::take(&mut workspace.spectra);
                let spectra = &Shared::new(&mut buffer);
                for is_legendre in [call.makes_grid(), !call.makes_grid()] {
                    if is_legendre {
                        call.blocks.iter().for_each(|&block| self.block(call, block, spectra, workspace));
                    } else {
                        self.slot_strips(call).for_each(|strip| self.strip(call, strip, spectra, workspace));
                    }
                }
                workspace.spectra = buffer;
            });
        }
        let spectra = &Shared::new(buffer);
        for first in (0..fields).step_by(together) {
            let call = &call.of_fields(first..fields.min(first + together));
            for is_legendre in [call.makes_grid(), !call.makes_grid()] {
                if is_legendre {
                    let _timer = Clock::Legendre.start();
                    team.spread(threads, call.blocks.iter(), |scratch, &block| {
                        self.block(call, block, spectra, scratch)
                    });
                } else {
                    let _timer = Clock::Fourier.start();
                    team.spread(threads, self.slot_strips(call), |scratch, strip| {
                        self.strip(call, strip, spectra, scratch)
                    });
                }
            }
        }
    }

    /// Each field and component, with each strip.
    fn slot_strips(&self, call: &Call<T>) -> impl Iterator<Item = [usize; 3]> + Send + use<T> {
        let strips = self.strips();
        call.each_slot()
            .flat_map(move |(field, component)| (0..strips).map(move |strip| [field, component, strip]))
    }

    /// The sums of a block for the components that have the spin of `task`.
    fn sums<'a>(
        &'a self,
        call: &Call<T>,
        task: &'a BlockTask<'a, T>,
        spectra: &'a Shared<'a, T>,
    ) -> LaneBlock<'a, T> {
        // Weights and phases belong to the Fourier stage, and are applied here only if that follows.
        let has_fourier = matches!(call.stages, Stages::Both);
        let weights = RingWeights {
            quadrature: has_fourier && call.route.analysis.is_some(),
            cos_latitude: call.route.cos_latitude && task.spin > 0,
        };
        LaneBlock {
            stages: self,
            task,
            weights,
            phases: self.phases.as_deref().filter(|_| has_fourier),
            spectra,
        }
    }

    fn block(&self, call: &Call<T>, block: usize, spectra: &Shared<T>, scratch: &mut LaneWorkspace<T>) {
        // Scalars and components with a spin have series of different orders, and are summed apart.
        let kind = |component: usize| usize::from(call.route.spin_of(component) > 0);
        let tasks = [0, call.route.spin].map(|spin| BlockTask::new(call, block, spin));
        let sums = [self.sums(call, &tasks[0], spectra), self.sums(call, &tasks[1], spectra)];
        let (mut slots, mut counts) = ([[LaneSlot { index: 0, upcoming: None }; MOST_SLOTS]; 2], [0; 2]);
        // Analysis prefetches the block's own coefficients, and synthesis those that follow.
        let longest_block = call.coefficients.spectrum.packed_range(call.recipe.waves_of(0)).len();
        let ahead = if call.makes_grid() { longest_block } else { 0 };
        for (field, component) in call.each_slot() {
            let own = series::memory(call, block, field, component);
            let upcoming = own.map(|own| std::ptr::without_provenance::<T>(own.address).wrapping_add(ahead));
            slots[kind(component)][counts[kind(component)]] =
                LaneSlot { index: call.slot(field, component), upcoming };
            counts[kind(component)] += 1;
        }
        let kinds =
            (0..2).filter(|&kind| counts[kind] > 0).map(|kind| (&sums[kind], &slots[kind][..counts[kind]]));
        let LaneWorkspace { series, terms, work, zonal, .. } = scratch;
        // SAFETY: each block of a field goes to one thread.
        unsafe {
            if call.makes_grid() {
                for field in 0..call.fields {
                    for (component, series) in series.read(call, block, field).into_iter().enumerate() {
                        let Some(series) = series else { continue };
                        sums[kind(component)].read(call.slot(field, component), series, terms);
                    }
                }
                kinds.for_each(|(sums, slots)| sums.sum(slots, terms));
            } else {
                kinds.for_each(|(sums, slots)| sums.project(slots, terms, work));
                for field in 0..call.fields {
                    for (component, target) in series.targets(call, block, field).into_iter().enumerate() {
                        let Some(target) = target else { continue };
                        sums[kind(component)].write(call.slot(field, component), target, terms, zonal);
                    }
                    series.write(call, block, field);
                }
            }
        }
    }

    fn strip(
        &self,
        call: &Call<T>,
        [field, component, strip]: [usize; 3],
        spectra: &Shared<T>,
        scratch: &mut LaneWorkspace<T>,
    ) {
        let (route, points) = (call.route, call.points.field(field));
        let field_bytes = call.grid.points() * points.value_len * size_of::<T>();
        let rings = LaneStrip {
            stages: self,
            strip,
            slot: call.slot(field, component),
            spin: route.spin_of(component),
            spectra,
            points,
            part: call.part,
            batch_bytes: call.batch * route.arrays.len() * field_bytes,
        };
        if let Stages::Legendre(ring_spectra) = call.stages {
            // SAFETY: each strip of a slot goes to one thread.
            return unsafe { rings.values().copy(call, ring_spectra, field, component) };
        }
        let factor = |sin: f64| route.derivative_factor(sin);
        for array in route.arrays.iter().filter(|array| array.component == component) {
            let derivative: Derivative = if array.is_derivative { Some(&factor) } else { None };
            // SAFETY: each strip of a slot goes to one thread, and each ring is in one strip.
            unsafe {
                if call.makes_grid() {
                    rings.synthesize(&call.output(array.index), derivative, scratch);
                } else {
                    rings.project(call.input(array.index), derivative, scratch);
                }
            }
        }
    }
}
