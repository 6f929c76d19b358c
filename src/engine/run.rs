//! The loop over a batch.

use super::arrays::Arrays;
use super::call::{Call, Pass, Request, Weighting};
use super::exchange::{Exchange, Stages};
use super::lanes::LaneSchedule;
use super::team::{CallWorkspace, Workspace};
use super::{Engine, Operation, Quantity};
use crate::base::error::Result;
use crate::base::float;
use crate::base::shared::Shared;
use crate::base::timers::{Clock, timed};
use crate::kernel::Real;
use crate::spectrum::series::ComplexPart;
use crate::stage::buffer::{Buffer, PairValues};
use crate::stage::legendre::series::SpinFactors;

impl<T: Real> Engine<T> {
    /// Carries out a request whose lengths were checked. If it fails before the exchange carries anything,
    /// the outputs are untouched.
    pub fn run(&self, arrays: &Arrays, request: Request<T>, exchange: &dyn Exchange<T>) -> Result<()> {
        let Request { operation, quantity, nfields, inputs, outputs } = request;
        let weighting = self.weighting(operation)?;
        let _float = float::Standard::enter();
        let copies = self.copied_components(arrays, quantity, nfields);
        let lanes = LaneSchedule::new(self, quantity.components(), nfields);
        let prepare = |workspace: &mut Workspace<T>| {
            workspace.series.prepare(&self.recipe, copies)?;
            match &lanes {
                Some(lanes) => lanes.prepare(workspace),
                None => self.prepare(workspace, weighting),
            }
        };
        self.workspaces.with(&self.pool, prepare, |CallWorkspace { buffer, factors }, team| {
            let (components, spin) = (quantity.components(), quantity.spin());
            let at_once =
                lanes.map_or(exchange.fields_at_once(self, components), |lanes| lanes.fields_at_once());
            let largest = exchange.layout(self, components * exchange.buffered_fields(at_once, nfields));
            buffer.ensure(lanes.map_or(largest.len, |lanes| lanes.spectra_len()))?;
            factors.ensure(self.spectrum.lmax + 1)?;
            let norms = if operation.integrates() { &self.scales.analysis } else { &self.scales.synthesis };
            if spin > 0 {
                fill_spin_factors(factors, &norms.wide, operation, quantity);
            }
            let call = Call {
                engine: self,
                arrays,
                team,
                operation,
                nfields,
                inputs,
                outputs: outputs.map(|output| output.map(Shared::new)),
                spin,
                scale: if spin == 0 { norms } else { &self.scales.ones },
                spin_factors: SpinFactors {
                    kernel: self.kernels.kind,
                    roots: &self.roots,
                    degrees: factors,
                    components: quantity.signs(),
                },
                weighting,
                // Resampling fills every cell, and a caller's own values need not be negligible near the
                // poles.
                stores_all: matches!(weighting, Weighting::Resampled(_))
                    || exchange.stages() == Stages::Fourier,
            };
            exchange.begin(largest)?;
            for first in (0..nfields).step_by(at_once) {
                for part in ComplexPart::all(self.spectrum.value_len()) {
                    let pass = Pass { fields: first..nfields.min(first + at_once), components, part };
                    if let Some(lanes) = &lanes {
                        call.run_lanes(lanes, &pass, buffer);
                    } else {
                        let layout = exchange.layout(self, components * pass.fields.len());
                        call.run_pass(&pass, &mut Buffer::new(buffer, layout), exchange)?;
                    }
                }
            }
            Ok(())
        })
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
    fn copied_components(&self, arrays: &Arrays, quantity: Quantity, nfields: usize) -> usize {
        let layout = arrays.coefficients(&self.spectrum, 0, nfields);
        let is_in_place = |&block: &usize| layout.stretch(self.recipe.orders(block)).is_some();
        if quantity.spin() == 0 && self.blocks.iter().all(is_in_place) { 0 } else { quantity.components() }
    }

    /// Makes a workspace large enough for the stages of the blocks, so that they cannot fail.
    fn prepare(&self, workspace: &mut Workspace<T>, weighting: Weighting) -> Result<()> {
        self.legendre.prepare(&mut workspace.legendre)?;
        if let Weighting::Resampled(resampler) = weighting {
            resampler.prepare(&mut workspace.resample)?;
        }
        self.fourier.prepare(&mut workspace.fourier)?;
        workspace.pair.ensure(PairValues::<T>::len(&self.recipe))?;
        workspace.rings.iter_mut().try_for_each(|ring| ring.ensure(self.fourier.longest))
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
        if self.operation.makes_grid() {
            if has_legendre {
                timed(Clock::Legendre, || 0, || self.synthesize_orders(pass, buffer));
            }
            exchange.carry(self, pass, buffer)?;
            if has_fourier {
                timed(Clock::Fourier, || 0, || self.synthesize_rings(pass, buffer, exchange));
            }
        } else {
            if has_fourier {
                timed(Clock::Fourier, || 0, || self.project_rings(pass, buffer, exchange));
            }
            exchange.carry(self, pass, buffer)?;
            if has_legendre {
                timed(Clock::Legendre, || 0, || self.project_orders(pass, buffer));
            }
        }
        Ok(())
    }
}
