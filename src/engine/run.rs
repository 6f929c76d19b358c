//! The loop over a batch.

use super::arrays::{Arrangement, Arrays, CoefficientArrays};
use super::call::{Call, Data, Pass, Request, Weighting};
use super::exchange::{Exchange, Stages};
use super::lanes::LaneSchedule;
use super::route::Route;
use super::team::{CallWorkspace, Team, Workspace};
use super::{Engine, Operation, Quantity};
use crate::base::error::Result;
use crate::base::float;
use crate::base::timers::{Clock, timed};
use crate::kernel::Real;
use crate::spectrum::series::ComplexPart;
use crate::stage::buffer::{Buffer, PairValues};
use crate::stage::fourier::stand_ins;
use crate::stage::legendre::series::SpinFactors;
use crate::stage::legendre::task::Scale;
use crate::stage::points::{Points, Reordering, Repeats};

/// An operation for which all scratch is ready, so that only its exchange can still fail.
pub struct Runner<'a, T: Real> {
    pub setting: Setting<'a, T>,
    arrays: &'a Arrays,
    lanes: Option<LaneSchedule<'a, T>>,
    /// The fields of a pass.
    at_once: usize,
    buffer: &'a mut [T],
}

/// What the calls of a runner have in common.
#[derive(Clone, Copy)]
pub struct Setting<'a, T: Real> {
    engine: &'a Engine<T>,
    exchange: &'a dyn Exchange<T>,
    team: Team<'a, T>,
    operation: Operation,
    quantity: Quantity,
    pub route: Route,
    weighting: Weighting<'a>,
    spin_factors: &'a [f64],
}

impl<'a, T: Real> Setting<'a, T> {
    /// The call on some arrays.
    pub fn call(
        self,
        coefficients: &'a CoefficientArrays,
        points: Points<'a>,
        nfields: usize,
        data: &'a Data<'a, T>,
    ) -> Call<'a, T> {
        let Self { engine, team, operation, quantity, route, weighting, .. } = self;
        let repeats = if operation.integrates() { Repeats::Ignored } else { Repeats::Count };
        Call {
            engine,
            coefficients,
            points: Points { reordering: Reordering::new(&engine.grid, repeats), ..points },
            team,
            operation,
            route,
            nfields,
            data,
            scale: engine.norms(operation),
            spin_factors: SpinFactors {
                kernel: engine.kernels.kind,
                roots: &engine.roots,
                degrees: self.spin_factors,
                components: quantity.signs(),
            },
            weighting,
            stores_all: self.stores_all(),
        }
    }

    /// Resampling fills every cell, and a caller's own values need not be negligible near the poles.
    pub fn stores_all(&self) -> bool {
        matches!(self.weighting, Weighting::Resampled(_)) || self.exchange.stages() == Stages::Fourier
    }
}

impl<T: Real> Runner<'_, T> {
    /// Transforms a batch, which may be one of several. Its arrays must be long enough.
    #[inline(never)]
    pub fn run(&mut self, nfields: usize, data: &Data<T>) -> Result<()> {
        self.run_in(&self.arrays.coefficients, self.arrays.grid.points(nfields), nfields, data)
    }

    /// Like [`Self::run`], for fields that lie otherwise than those of a whole batch.
    pub(super) fn run_in(
        &mut self,
        coefficients: &CoefficientArrays,
        points: Points,
        nfields: usize,
        data: &Data<T>,
    ) -> Result<()> {
        let (Setting { engine, exchange, .. }, at_once) = (self.setting, self.at_once);
        let (call, components) =
            (self.setting.call(coefficients, points, nfields, data), self.setting.route.components);
        for first in (0..nfields).step_by(at_once) {
            for part in ComplexPart::all(engine.spectrum.value_len()) {
                let pass = Pass { fields: first..nfields.min(first + at_once), components, part };
                if let Some(lanes) = &self.lanes {
                    call.run_lanes(lanes, &pass, self.buffer, exchange);
                } else {
                    let layout = exchange.layout(engine, components * pass.fields.len());
                    call.run_pass(&pass, &mut Buffer::new(self.buffer, layout), exchange)?;
                }
            }
        }
        Ok(())
    }
}

impl<T: Real> Engine<T> {
    /// Carries out a request whose lengths were checked. If it fails before the exchange carries anything,
    /// the outputs are untouched.
    pub fn run(&self, arrays: &Arrays, request: Request<T>, exchange: &dyn Exchange<T>) -> Result<()> {
        let Request { operation, quantity, nfields, data } = request;
        self.with_runner(arrays, operation, quantity, nfields, exchange, &mut |runner| {
            runner.run(nfields, &data)
        })
    }

    /// Gets all that batches of up to `nfields` need, and lends it to `work`.
    #[inline(never)]
    pub fn with_runner(
        &self,
        arrays: &Arrays,
        operation: Operation,
        quantity: Quantity,
        nfields: usize,
        exchange: &dyn Exchange<T>,
        work: &mut dyn FnMut(&mut Runner<T>) -> Result<()>,
    ) -> Result<()> {
        let weighting = self.weighting(operation)?;
        let _float = float::Standard::enter();
        let route = Route::new(self.geometry, operation, quantity, arrays.choices.cos_latitude)?;
        let (components, copies) =
            (route.components, self.copied_components(&arrays.coefficients, route, nfields));
        let has_legendre = exchange.stages() != Stages::Fourier;
        let schedule = if has_legendre { LaneSchedule::new(self, route, nfields) } else { None };
        // Only the blocks can resample. Such a call still warms the lanes for the other operations.
        let lanes = schedule.filter(|_| !matches!(weighting, Weighting::Resampled(_)));
        let prepare = |workspace: &mut Workspace<T>| {
            workspace.series.prepare(&self.recipe, copies)?;
            if route.has_scalar && route.spin > 0 {
                workspace.scalar.ensure(self.spectrum.packed_range(self.recipe.waves_of(0)).len())?;
            }
            if let Some(schedule) = &schedule {
                schedule.prepare(workspace)?;
            }
            if lanes.is_none() {
                self.prepare(workspace, weighting, &arrays.grid.points(nfields))
            } else {
                Ok(())
            }
        };
        self.workspaces.with(&self.pool, prepare, |CallWorkspace { buffer, factors }, team| {
            factors.ensure(self.spectrum.lmax + 1)?;
            if quantity.spin() > 0 {
                fill_spin_factors(factors, &self.norms(operation).wide, operation, quantity);
            }
            if let Some(schedule) = &schedule {
                buffer.ensure(schedule.spectra_len())?;
            }
            let at_once = match &lanes {
                Some(lanes) => lanes.fields_at_once(),
                None => {
                    let has_blocks = matches!(arrays.choices.arrangement, Arrangement::Blocks { .. });
                    exchange.begin(self, components, has_blocks, buffer)?
                }
            };
            let (engine, spin_factors) = (self, &factors[..]);
            let setting =
                Setting { engine, exchange, team, operation, quantity, route, weighting, spin_factors };
            work(&mut Runner { setting, arrays, lanes, at_once, buffer })
        })
    }

    fn norms(&self, operation: Operation) -> &Scale<T> {
        if operation.integrates() { &self.scales.analysis } else { &self.scales.synthesis }
    }

    /// How an operation weights the rings, or why the grid does not allow it.
    fn weighting(&self, operation: Operation) -> Result<Weighting<'_>> {
        if !operation.integrates() {
            return Ok(Weighting::None);
        }
        match &self.resampler {
            Ok(None) => Ok(Weighting::Quadrature),
            Ok(Some(resampler)) => Ok(Weighting::Resampled(resampler)),
            Err(refusal) => Err(refusal.clone()),
        }
    }

    /// How many components of a block the Legendre stage cannot take from where they lie.
    fn copied_components(&self, coefficients: &CoefficientArrays, route: Route, nfields: usize) -> usize {
        let layout = coefficients.field(&self.spectrum, 0, nfields);
        let is_in_place = |&block: &usize| layout.stretch(self.recipe.waves_of(block)).is_some();
        if route.spin > 0 { 2 } else { usize::from(!self.blocks.iter().all(is_in_place)) }
    }

    /// Makes a workspace large enough for the stages of the blocks, so that they cannot fail.
    fn prepare(&self, workspace: &mut Workspace<T>, weighting: Weighting, points: &Points) -> Result<()> {
        self.legendre.prepare(&mut workspace.legendre)?;
        if let Weighting::Resampled(resampler) = weighting {
            resampler.prepare(&mut workspace.resample)?;
        }
        self.fourier.prepare(&mut workspace.fourier)?;
        workspace.pair.ensure(PairValues::<T>::len(&self.recipe))?;
        let side_len = stand_ins::side_len::<T>(points, self.fourier.longest);
        workspace.rings.iter_mut().try_for_each(|side| side.ensure(side_len))
    }
}

/// The factor of each degree from the spin on: the normalization's, and that from the quantity to E and B.
fn fill_spin_factors(factors: &mut [f64], norms: &[f64], operation: Operation, quantity: Quantity) {
    for (l, (factor, norm)) in factors.iter_mut().zip(norms).enumerate().skip(quantity.spin()) {
        *factor = if operation.integrates() { norm / quantity.factor(l) } else { norm * quantity.factor(l) };
    }
}

impl<T: Real> Call<'_, T> {
    fn run_pass(&self, pass: &Pass, buffer: &mut Buffer<T>, exchange: &dyn Exchange<T>) -> Result<()> {
        let has_legendre = exchange.stages() != Stages::Fourier;
        let has_fourier = exchange.stages() != Stages::Legendre;
        let makes_grid = self.operation.makes_grid();
        if makes_grid && has_legendre {
            self.run_legendre(pass, buffer);
        } else if !makes_grid && has_fourier {
            self.run_fourier(pass, buffer, exchange);
        }
        exchange.carry(self, pass, buffer)?;
        if makes_grid && has_fourier {
            self.run_fourier(pass, buffer, exchange);
        } else if !makes_grid && has_legendre {
            self.run_legendre(pass, buffer);
        }
        Ok(())
    }

    /// The Legendre stage of a pass, in the call's direction.
    pub fn run_legendre(&self, pass: &Pass, buffer: &mut Buffer<T>) {
        if self.operation.makes_grid() {
            timed(Clock::Legendre, || 0, || self.synthesize_orders(pass, buffer));
        } else {
            timed(Clock::Legendre, || 0, || self.project_orders(pass, buffer));
        }
    }

    /// The Fourier stage of a pass, in the call's direction.
    pub fn run_fourier(&self, pass: &Pass, buffer: &mut Buffer<T>, exchange: &dyn Exchange<T>) {
        if self.operation.makes_grid() {
            timed(Clock::Fourier, || 0, || self.synthesize_rings(pass, buffer, exchange));
        } else {
            timed(Clock::Fourier, || 0, || self.project_rings(pass, buffer, exchange));
        }
    }
}
