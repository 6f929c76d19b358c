//! The division of a batch among the threads, and the steps of a pass.
//!
//! With a field for each thread, the threads take whole fields and never meet. Otherwise they divide the blocks and
//! the tiles. Either way a thread writes only its own terms, parts, coefficients and rings, which is what the `unsafe`
//! here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::jobs::JobList;
use super::{LaneTeam, LaneWorkspace, Lanes, PassScratch, Schedule};
use crate::arrays::{RingSpectra, Spacing};
use crate::base::shared::Shared;
use crate::base::timers::Clock;
use crate::call::Call;
use crate::kernel::Real;
use crate::series;

/// A call takes one more thread for each this many grid points.
const POINTS_PER_THREAD: usize = 1 << 14;

/// Who works on a pass.
enum Workers<'a, 'b, T> {
    Alone(&'a mut LaneWorkspace<T>),
    /// With the number of its threads that do.
    Team(&'a mut LaneTeam<'b, T>, usize),
}

impl<T: Real> Workers<'_, '_, T> {
    fn own(&mut self) -> &mut LaneWorkspace<T> {
        match self {
            Self::Alone(workspace) => workspace,
            Self::Team(team, _) => team.own(),
        }
    }

    fn spread<I: Iterator + Send>(&mut self, items: I, work: impl Fn(&mut LaneWorkspace<T>, I::Item) + Sync) {
        match self {
            Self::Alone(workspace) => items.for_each(|item| work(workspace, item)),
            Self::Team(team, threads) => team.spread(*threads, items, work),
        }
    }
}

/// The fields that go through the stages together, with what their threads share.
pub(super) struct LanePass<'a, T: Real> {
    pub lanes: &'a Lanes<T>,
    pub call: &'a Call<'a, T>,
    pub schedule: &'a Schedule,
    /// The waves that are not above the call's top degree.
    pub waves: Range<usize>,
    pub jobs: &'a JobList,
    /// What the caller has in place of rings, if the call needs no FFTs.
    pub spectra: Option<RingSpectra<'a>>,
    pub between: Shared<'a, T>,
    pub means: Shared<'a, f64>,
}

impl<T: Real> Lanes<T> {
    /// Transforms any number of fields.
    pub fn run(&self, call: &Call<T>, schedule: &Schedule, team: &mut LaneTeam<T>) {
        let (fields, together) = (call.fields, schedule.fields);
        let points = call.route.components
            * if call.order().is_some() { self.ring_places.len() } else { call.grid.points() };
        let threads = (points.saturating_mul(fields) / POINTS_PER_THREAD).clamp(1, team.size());
        // A few fields that do not divide evenly would leave threads idle.
        if threads > 1
            && (fields.is_multiple_of(threads) || fields >= 2 * threads || points < POINTS_PER_THREAD)
        {
            // Each thread gets the same number of shares, of sizes as even as can be.
            let shares = fields.div_ceil(together).next_multiple_of(threads).min(fields);
            return team.spread(threads, 0..shares, |workspace, share| {
                let own = share * fields / shares..(share + 1) * fields / shares;
                self.pass(&call.of_fields(own), schedule, Workers::Alone(workspace));
            });
        }
        if fields <= together {
            return self.pass(call, schedule, Workers::Team(team, threads));
        }
        for first in (0..fields).step_by(together) {
            self.pass(
                &call.of_fields(first..fields.min(first + together)),
                schedule,
                Workers::Team(team, threads),
            );
        }
    }

    fn pass(&self, call: &Call<T>, schedule: &Schedule, mut workers: Workers<T>) {
        let mut scratch = std::mem::take(&mut workers.own().pass);
        let PassScratch { between, jobs, means } = &mut scratch;
        let spectra = self.spectra(call);
        let pass = LanePass {
            lanes: self,
            call,
            schedule,
            waves: call.waves(),
            jobs: jobs.of(self, call, schedule, spectra.is_none()),
            spectra,
            between: Shared::new(between),
            means: Shared::new(means),
        };
        let (tiles, band) = (self.shape.tiles, schedule.band);
        // SAFETY: each block, tile or wave goes to one thread.
        unsafe {
            if call.makes_grid() {
                Clock::Lowering.time(|| {
                    workers.spread(call.blocks.iter(), |workspace, &block| pass.read_block(block, workspace))
                });
                if let Some(spectra) = pass.spectra {
                    workers.spread(
                        spectra
                            .orders
                            .chunks(call.recipe.block_size)
                            .zip((0..).step_by(call.recipe.block_size)),
                        |workspace, (waves, first)| {
                            (first..).zip(waves).for_each(|(index, &wave)| {
                                pass.write_order(&spectra, index, wave, workspace)
                            });
                        },
                    );
                } else {
                    // The bands at the equator take longest, so they go first.
                    workers.spread((0..tiles).step_by(band).rev(), |workspace, first| {
                        pass.synthesize_band(first..tiles.min(first + band), workspace);
                    });
                }
            } else {
                series::clear_missing_orders(call);
                if let Some(spectra) = pass.spectra {
                    workers.spread(call.blocks.iter(), |workspace, &block| {
                        pass.read_orders(&spectra, block, workspace)
                    });
                } else {
                    let _timer = Clock::Fourier.start();
                    // In point blocks the fields of a tile share their pages of memory.
                    let (slots, is_by_tile) =
                        (call.slots(), matches!(call.points.spacing, Spacing::Blocks(_)));
                    workers.spread(0..slots * tiles, |workspace, item| {
                        let (slot, tile) = if is_by_tile {
                            (item % slots, item / slots)
                        } else {
                            (item / tiles, item % tiles)
                        };
                        let components = call.route.components;
                        pass.project_tile((slot / components, slot % components), tile, workspace);
                    });
                }
                let _timer = Clock::Legendre.start();
                workers.spread(call.blocks.iter(), |workspace, &block| pass.write_block(block, workspace));
            }
        }
        workers.own().pass = scratch;
    }
}
