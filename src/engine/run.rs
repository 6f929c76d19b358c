//! The choice of the path, and the loop over a batch.
#![allow(unsafe_code)]

use std::ops::Range;

use super::Engine;
use crate::arrays::{Arrays, ComplexPart, Points, Reordering, Stages};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::float;
use crate::base::reuse::Lease;
use crate::base::shared::{Shared, Source};
use crate::blocks::BlockTeam;
use crate::blocks::buffer::Buffer;
use crate::call::{Call, Data, Extent, Quantity, Request, Route};
use crate::grid::Analysis;
use crate::kernel::{Direction, Real};
use crate::lanes::{LaneTeam, Lanes, Schedule, series_form};
use crate::options::Operation;
use crate::series::Form;

/// What a call has besides the scratch of its threads.
#[derive(Default)]
pub struct CallScratch<T> {
    /// On the path of blocks, the fields between the stages.
    buffer: Aligned<T>,
    spin_factors: Aligned<f64>,
    /// For each array of coefficients with the field index fastest, a copy of some fields.
    copies: [Aligned<T>; 3],
}

/// The path of a call, with its threads.
enum Path<'a, T: Real> {
    Blocks(BlockTeam<'a, T>),
    Lanes(&'a Lanes<T>, Schedule, LaneTeam<'a, T>),
}

/// What a pass runs.
pub enum Step<'a, T> {
    /// All the stages that the arrays have.
    All,
    /// One stage of the path of blocks, on a buffer of the caller's.
    Legendre(Buffer<'a, T>),
    /// The points are those of the first field of the pass.
    Fourier(Buffer<'a, T>, Points<'a>),
}

/// One operation on one quantity, with its threads and their scratch.
pub struct Runner<'a, T: Real> {
    engine: &'a Engine<T>,
    arrays: &'a Arrays,
    pub route: Route,
    extent: Extent<'a>,
    path: Path<'a, T>,
    scratch: Lease<'a, CallScratch<T>>,
    /// The fields that the copies hold, or 0 if the coefficients are used where they lie.
    copied: usize,
    _float: float::Standard,
}

impl<T: Real> Engine<T> {
    /// Carries out a request that was checked. If it fails, the outputs are untouched.
    #[inline(never)]
    pub fn run(&self, arrays: &Arrays, request: &Request<T>, extent: Extent) -> Result<()> {
        self.runner(arrays, request.operation, request.quantity, extent)?.run(request.nfields, &request.data)
    }

    /// How it integrates the rings, or why the grid does not allow it.
    pub fn analysis(&self) -> Result<Analysis> {
        self.geometry.analysis.clone()
    }

    /// Chooses the path, and gets its threads ready.
    #[inline(never)]
    pub fn runner<'a>(
        &'a self,
        arrays: &'a Arrays,
        operation: Operation,
        quantity: Quantity,
        extent: Extent<'a>,
    ) -> Result<Runner<'a, T>> {
        let _float = float::Standard::enter();
        let route = Route::new(&self.geometry, operation, quantity, arrays.choices.cos_latitude)?;
        let mut path = None;
        if let Some(lanes) = &self.lanes
            && lanes.serves(route.spin)
            && !matches!(extent.stages, Stages::Fourier(_))
        {
            let schedule = lanes.schedule(&self.recipe, &route);
            let team = lanes.team(&self.pool, (&self.recipe, &route), &schedule)?;
            // Only the blocks can resample. Such a call has still warmed the lanes for the other operations.
            path =
                (route.analysis != Some(Analysis::Resampled)).then_some(Path::Lanes(lanes, schedule, team));
        }
        let path = match path {
            Some(path) => path,
            None => {
                Path::Blocks(self.blocks.team(&self.pool, (&self.recipe, &route), &arrays.grid.points(1))?)
            }
        };
        let mut scratch = self.scratch.lease()?;
        scratch.spin_factors.ensure(self.spectrum.lmax + 1)?;
        if route.spin > 0 && (matches!(path, Path::Blocks(_)) || series_form(&route) == Form::Scalars) {
            scratch
                .spin_factors
                .iter_mut()
                .zip(self.factors.of_spin(&route))
                .for_each(|(to, factor)| *to = factor);
        }
        Ok(Runner { engine: self, arrays, route, extent, path, scratch, copied: 0, _float })
    }

    /// The call on a whole batch.
    fn call<'a>(
        &'a self,
        (arrays, route, extent): (&'a Arrays, &'a Route, Extent<'a>),
        spin_factors: &'a [f64],
        nfields: usize,
        data: &'a Data<'a, T>,
    ) -> Call<'a, T> {
        let reordering = Reordering::new(&self.grid, route.operation);
        Call {
            grid: &self.grid,
            kernels: self.kernels,
            recipe: &self.recipe,
            blocks: match extent.stages {
                Stages::Order(spectra) => &self.held[spectra.orders[0] / self.recipe.block_size..][..1],
                _ => &self.held,
            },
            factors: &self.factors,
            spin_factors,
            route,
            stages: extent.stages,
            top_degree: extent.top_degree.min(self.recipe.lmax),
            data,
            coefficients: arrays.coefficients.layout(&self.spectrum, nfields),
            points: Points { reordering, ..arrays.grid.points(nfields) },
            first_field: 0,
            fields: nfields,
            batch: nfields,
            part: ComplexPart::Real,
        }
    }
}

impl<T: Real> Runner<'_, T> {
    /// Transforms a batch, whose arrays must be long enough. Only the first of several can fail, and then leaves its
    /// outputs untouched.
    #[inline(never)]
    pub fn run(&mut self, nfields: usize, data: &Data<T>) -> Result<()> {
        let CallScratch { buffer, spin_factors, .. } = &mut *self.scratch;
        let at_once = match self.path {
            Path::Blocks(_) => {
                let call =
                    self.engine.call((self.arrays, &self.route, self.extent), spin_factors, nfields, data);
                self.engine.blocks.reserve(&call, buffer)?
            }
            Path::Lanes(..) => nfields,
        };
        self.reserve_copies(1);
        let (together, mut first) = (if self.copied > 0 { self.copied } else { nfields }, 0);
        while first < nfields {
            let end = first.saturating_add(at_once).min((first + 1).next_multiple_of(together)).min(nfields);
            self.pass(first..end, nfields, data, Step::All);
            first = end;
        }
        Ok(())
    }

    /// Gets the copies of coefficients that have the field index fastest, for a `multiple` of fields at a time. They get
    /// their full size at once, so that one field warms the plan for any batch. They only save time, so a call does
    /// without them if their memory cannot be had.
    pub fn reserve_copies(&mut self, multiple: usize) {
        let Some(copies) = &self.arrays.coefficients.copies else { return };
        let arrays = self.route.quantity.arrays()[0];
        let fields = (copies.at_once::<T>(arrays) / multiple).max(1) * multiple;
        let fit = self.scratch.copies[..arrays]
            .iter_mut()
            .all(|copy| copy.ensure(fields * copies.distance).is_ok());
        self.copied = if fit { fields } else { 0 };
    }

    /// Runs a step on some fields of a batch. Passes must come in order, and none may straddle the fields that are
    /// copied together: the copies are filled before the first of their passes, or emptied after the last.
    pub fn pass(&mut self, fields: Range<usize>, nfields: usize, data: &Data<T>, mut step: Step<T>) {
        let (engine, makes_grid) = (self.engine, self.route.operation.makes_grid());
        let CallScratch { buffer, spin_factors, copies } = &mut *self.scratch;
        let batch = engine.call((self.arrays, &self.route, self.extent), spin_factors, nfields, data);
        let (mut call, mut copied_data) = (batch.of_fields(fields.clone()), None);
        let is_copied = self.copied > 0 && !matches!(step, Step::Fourier(..));
        let layout = self.arrays.coefficients.copies.as_ref().filter(|_| is_copied);
        let first = if is_copied { fields.start / self.copied * self.copied } else { 0 };
        let held = (batch.coefficients.field(first), self.copied.min(nfields - first));
        let (copies, tools) =
            (&mut copies[..self.route.quantity.arrays()[0]], (engine.kernels, &engine.pool));
        if let Some(layout) = layout {
            let copied_data = copied_data.insert(*data);
            for (array, copy) in copies.iter_mut().enumerate() {
                if makes_grid && fields.start == first {
                    // SAFETY: copying forwards only reads the input.
                    unsafe {
                        layout.copy(tools, held, batch.input(array).as_shared(), copy, Direction::Forward)
                    };
                }
                if makes_grid {
                    copied_data.inputs[array] = Some(Source::new(copy));
                } else {
                    copied_data.outputs[array] = Some(Shared::new(copy));
                }
            }
            (call.coefficients, call.data) =
                (layout.layout(batch.coefficients).field(fields.start - first), copied_data);
        }
        for part in ComplexPart::all(engine.spectrum.value_len()) {
            call.part = part;
            let call = &call;
            match (&mut self.path, &mut step) {
                (Path::Lanes(lanes, schedule, team), _) => lanes.run(call, schedule, team),
                (Path::Blocks(team), Step::All) => engine.blocks.run(call, team, buffer),
                (Path::Blocks(team), Step::Legendre(cells)) => engine.blocks.legendre(call, team, cells),
                (Path::Blocks(team), Step::Fourier(cells, points)) => {
                    let points = Points { reordering: call.points.reordering, ..*points };
                    engine.blocks.fourier(&Call { points, ..*call }, team, cells);
                }
            }
        }
        if let (Some(layout), false) = (layout, makes_grid)
            && fields.end == first + held.1
        {
            for (array, copy) in copies.iter_mut().enumerate() {
                // SAFETY: no other thread is at work.
                unsafe { layout.copy(tools, held, batch.output(array), copy, Direction::Transposed) };
            }
        }
    }
}
