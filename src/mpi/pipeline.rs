//! A batch on its way through the stages and the two exchanges.
//!
//! Each pass takes three steps, with messages under way between them. In synthesis they are the Legendre stage, the
//! Fourier stage, and the delivery of points to the caller's array; analysis takes them in reverse. In one **beat** a rank
//! takes the first step of one pass, the second of the pass before, and the third of the one before that. So it computes while
//! its messages travel, and two buffers of each kind alternate. It waits for what it has sent only when it
//! needs that buffer again, which lets the ranks drift apart.
#![allow(unsafe_code)]

use std::ops::Range;

use super::agreement::{Argument, Collective, fingerprint};
use super::communicator::{Traffic, Way};
use super::plan::{Core, DistributedPlan, PipelineScratch};
use super::points::{Layers, PointRoutes, PointRun};
use crate::arrays::{ComplexPart, Points};
use crate::base::error::Result;
use crate::base::reuse::lock;
use crate::base::shared::{Shared, Source};
use crate::blocks::buffer::{BufferLayout, cell_len};
use crate::call::{Extent, Quantity, Request};
use crate::engine::{Runner, Step};
use crate::grid::Analysis;
use crate::kernel::Real;

/// A pass has at least this many slots, which share each table,
const LEAST_SLOTS: usize = 4;
/// and more until a typical message has this many bytes,
const MESSAGE_BYTES: usize = 1 << 16;
/// unless its typical buffers would have more than this many.
const BUFFER_BYTES: usize = 1 << 26;

struct Pipeline<'a, T: Real> {
    plan: &'a DistributedPlan<T>,
    request: &'a Request<'a, T>,
    /// It is dropped before the scratch is free again.
    traffic: Traffic<'a>,
    scratch: &'a mut PipelineScratch<T>,
    runner: Runner<'a, T>,
    /// The fields of a group in one pass.
    at_once: usize,
}

/// The channel of a pass's cells.
fn cell_channel(pass: usize) -> usize {
    pass % 2
}

fn point_channel(pass: usize) -> usize {
    2 + pass % 2
}

impl<T: Real> DistributedPlan<T> {
    /// Carries out a request that was checked on this rank.
    pub(super) fn transform(&self, request: &Request<T>) -> Result<()> {
        let (Core { comm, .. }, &Request { operation, quantity, nfields, .. }) = (&*self.core, request);
        let arguments = [
            Argument::Code("the quantity", fingerprint(std::mem::discriminant(&quantity))),
            Argument::Code("the operation", operation as u64),
            Argument::Count("nfields", nfields),
            Argument::Number("radius", quantity.radius().unwrap_or(0.0)),
            Argument::Count("spin", quantity.spin()),
            Argument::Code("the factor cos(latitude)", self.arrays.choices.cos_latitude.into()),
            self.owners.argument(),
            self.stretches.argument(),
        ];
        let scratch = &mut *lock(&self.core.scratch);
        // The other ranks wait for this one's agreement, so a failure before it must take its place.
        let (runner, at_once) = self.prepare(scratch, request).map_err(|error| comm.refuse(error))?;
        comm.agree(Collective::Transform, &arguments)?;
        Pipeline { plan: self, request, traffic: comm.traffic(), scratch, runner, at_once }.run()
    }

    /// The fields of a group in one pass. Their number is the same on all ranks.
    fn fields_at_once(&self, components: usize, quantity: Quantity) -> usize {
        let Core { engine, cells, .. } = &*self.core;
        let (recipe, parts) = (&engine.recipe, cells.partition.parts());
        let block_bytes = components * recipe.pairs * cell_len(recipe.block_size) * size_of::<T>();
        let mut bytes = 2 * recipe.blocks.len().div_ceil(parts) * block_bytes;
        if self.points.is_some() {
            bytes += 2 * quantity.arrays()[1] * engine.grid.points().div_ceil(parts) * size_of::<T>();
        }
        MESSAGE_BYTES
            .div_ceil(block_bytes.div_ceil(parts))
            .max(LEAST_SLOTS / components)
            .min(BUFFER_BYTES / bytes)
    }

    /// Gets all the memory of a call, and returns its runner and the fields of a group in one pass.
    fn prepare(
        &self,
        scratch: &mut PipelineScratch<T>,
        request: &Request<T>,
    ) -> Result<(Runner<'_, T>, usize)> {
        let (Core { comm, engine, cells, .. }, quantity) = (&*self.core, request.quantity);
        let mut runner = engine.runner(&self.arrays, request.operation, quantity, Extent::WHOLE)?;
        let components = runner.route.components;
        let at_once = self.fields_at_once(components, quantity).min(self.owners.most(request.nfields)).max(1);
        let (cells_len, layers) =
            (cells.layout::<T>(components * at_once).len, quantity.arrays()[1] * at_once);
        let (points_len, messages) = self
            .points
            .as_ref()
            .map_or((0, 0), |routes| (routes.buffer_len(layers), routes.messages(layers)));
        for (cells, points) in scratch.cells.iter_mut().zip(&mut scratch.points) {
            cells.ensure(cells_len)?;
            points.ensure(points_len)?;
        }
        comm.reserve(messages.max(cells.messages()), cells_len.max(points_len) * size_of::<T>())?;
        runner.reserve_copies(at_once);
        Ok((runner, at_once))
    }
}

impl<T: Real> Pipeline<'_, T> {
    fn run(mut self) -> Result<()> {
        let passes = self.plan.owners.most(self.request.nfields).div_ceil(self.at_once);
        for beat in 0..passes + 2 {
            let steps = [0, 1, 2].map(|lag| beat.checked_sub(lag).filter(|&pass| pass < passes));
            if self.request.operation.makes_grid() {
                self.synthesis_beat(steps)?;
            } else {
                self.analysis_beat(steps)?;
            }
        }
        self.traffic.finish_all()
    }

    fn synthesis_beat(&mut self, [first, second, third]: [Option<usize>; 3]) -> Result<()> {
        if let Some(pass) = first {
            self.traffic.finish(cell_channel(pass), Way::Send)?;
            self.legendre(pass);
            self.start_cells(pass)?;
        }
        if let Some(pass) = second {
            self.traffic.finish(cell_channel(pass), Way::Receive)?;
            self.traffic.finish(point_channel(pass), Way::Send)?;
            self.fourier(pass);
            self.copy_packed(pass);
            self.start_points(pass)?;
        }
        if let Some(pass) = third {
            self.traffic.finish(point_channel(pass), Way::Receive)?;
            self.copy_points(pass);
        }
        Ok(())
    }

    fn analysis_beat(&mut self, [first, second, third]: [Option<usize>; 3]) -> Result<()> {
        if let Some(pass) = first {
            self.traffic.finish(point_channel(pass), Way::Send)?;
            self.copy_points(pass);
            self.start_points(pass)?;
        }
        if let Some(pass) = second {
            self.traffic.finish(point_channel(pass), Way::Receive)?;
            self.traffic.finish(cell_channel(pass), Way::Send)?;
            self.copy_packed(pass);
            self.fourier(pass);
            self.start_cells(pass)?;
        }
        if let Some(pass) = third {
            self.traffic.finish(cell_channel(pass), Way::Receive)?;
            self.legendre(pass);
        }
        Ok(())
    }

    /// Those of a group's fields that are in a pass, counted among its own.
    fn fields(&self, group: usize, pass: usize) -> Range<usize> {
        let count = self.plan.owners.count(group, self.request.nfields);
        count.min(pass * self.at_once)..count.min((pass + 1) * self.at_once)
    }

    /// The fields that this rank's stages take in a pass, and their cells, unless there are none.
    fn own_pass(&self, pass: usize) -> Option<(Range<usize>, BufferLayout)> {
        let cells = &self.plan.core.cells;
        let fields = self.fields(cells.group, pass);
        let layout = cells.layout::<T>(self.runner.route.components * fields.len());
        (cells.has_part() && !fields.is_empty()).then_some((fields, layout))
    }

    fn legendre(&mut self, pass: usize) {
        let Core { engine, cells, .. } = &*self.plan.core;
        let Some((fields, layout)) = self.own_pass(pass).filter(|_| !engine.held.is_empty()) else { return };
        let own = self.plan.owners.count(cells.group, self.request.nfields);
        let step = Step::Legendre(cells.buffer(&mut self.scratch.cells[pass % 2], layout));
        self.runner.pass(fields, own, &self.request.data, step);
    }

    fn fourier(&mut self, pass: usize) {
        let (arrays, cells) = (&self.plan.arrays, &self.plan.core.cells);
        let Some((fields, layout)) = self.own_pass(pass) else { return };
        let &Request { operation, quantity, nfields, data } = self.request;
        let buffer = cells.buffer(&mut self.scratch.cells[pass % 2], layout);
        let Some(routes) = &self.plan.points else {
            let points = arrays.grid.points(nfields).field(fields.start);
            return self.runner.pass(fields, nfields, &data, Step::Fourier(buffer, points));
        };
        // In the band buffer the arrays lie between each other: layer = field · arrays + array.
        let (count, mut banded) = (quantity.arrays()[1], data);
        let band = &mut self.scratch.points[pass % 2][..count * fields.len() * routes.band_len];
        let (base, len) = (band.as_mut_ptr(), band.len());
        for (array, start) in (0..count).map(|array| (array, array * routes.band_len)) {
            // SAFETY: each lies in the band buffer, and the stage touches only its own layers of it.
            unsafe {
                if operation.makes_grid() {
                    banded.outputs[array] = Some(Shared::from_raw(base.add(start), len - start));
                } else {
                    banded.inputs[array] = Some(Source::from_raw(base.add(start), len - start));
                }
            }
        }
        let points = Points { field_distance: count * routes.band_len, ..routes.band.points(1) };
        self.runner.pass(fields, nfields, &banded, Step::Fourier(buffer, points));
    }

    /// The ways of the messages on the side of an exchange that is nearer to the coefficients, and on the other.
    fn ways(&self) -> [Way; 2] {
        self.request.operation.ordered(Way::Send, Way::Receive)
    }

    fn start_cells(&mut self, pass: usize) -> Result<()> {
        let (Some((_, layout)), cells) = (self.own_pass(pass), &self.plan.core.cells) else { return Ok(()) };
        let spin =
            (self.runner.route.analysis != Some(Analysis::Resampled)).then_some(self.runner.route.spin);
        let ([of_blocks, of_pairs], buffer) = (self.ways(), &raw mut *self.scratch.cells[pass % 2]);
        // SAFETY: each step waits for the messages whose stretches it reads or overwrites.
        unsafe {
            self.traffic.start(
                cell_channel(pass),
                of_pairs,
                buffer,
                &mut cells.of_own_pairs(layout, spin),
            )?;
            self.traffic.start(cell_channel(pass), of_blocks, buffer, &mut cells.of_own_blocks(layout, spin))
        }
    }

    /// Lends the routes, the layers and the buffer of a pass's points, if the plan moves any.
    fn with_points<R>(
        &mut self,
        pass: usize,
        work: impl FnOnce(&PointRoutes, Layers, &mut [T], &mut Traffic) -> R,
    ) -> Option<R> {
        let (owners, nfields, at_once) = (&self.plan.owners, self.request.nfields, self.at_once);
        let arrays = self.request.quantity.arrays()[1];
        let of_group =
            &|group| arrays * owners.count(group, nfields).saturating_sub(pass * at_once).min(at_once);
        let (routes, layers) = (self.plan.points.as_ref()?, Layers { most: arrays * at_once, of_group });
        Some(work(routes, layers, &mut self.scratch.points[pass % 2], &mut self.traffic))
    }

    fn start_points(&mut self, pass: usize) -> Result<()> {
        let ([of_band, of_points], channel) = (self.ways(), point_channel(pass));
        // SAFETY: each step waits for the messages whose stretches it reads or overwrites.
        let started = self.with_points(pass, |routes, layers, buffer, traffic| unsafe {
            let buffer = &raw mut *buffer;
            traffic.start(channel, of_points, buffer, &mut routes.point_messages(layers))?;
            traffic.start(channel, of_band, buffer, &mut routes.band_messages(layers))
        });
        started.unwrap_or(Ok(()))
    }

    /// From the band to the packed messages, or back.
    fn copy_packed(&mut self, pass: usize) {
        let makes_grid = self.request.operation.makes_grid();
        self.with_points(pass, |routes, layers, buffer, _| {
            for [in_band, in_message] in routes.packed_runs(layers) {
                if makes_grid {
                    buffer.copy_within(in_band, in_message.start);
                } else {
                    buffer.copy_within(in_message, in_band.start);
                }
            }
        });
    }

    /// From the buffer to the caller's grid values, or back.
    fn copy_points(&mut self, pass: usize) {
        let (plan, Request { operation, quantity, nfields, data }) = (self.plan, self.request);
        let (first, arrays, kernels) = (pass * self.at_once, quantity.arrays()[1], plan.core.engine.kernels);
        self.with_points(pass, |routes, layers, buffer, _| {
            for PointRun { group, layer, piece, first: point, in_buffer } in routes.point_runs(layers) {
                let field = plan.owners.field(group, first + layer / arrays, *nfields);
                let pieces = plan.arrays.grid.points(*nfields).field(field);
                let tile = Points { ring_starts: &[pieces.ring_starts[piece] + point], ..pieces };
                let values = &mut buffer[in_buffer];
                match (&data.outputs[layer % arrays], data.inputs[layer % arrays]) {
                    // SAFETY: no other thread is at work.
                    (Some(output), _) if operation.makes_grid() => unsafe {
                        tile.scatter(kernels, output, 0, ComplexPart::Real, values)
                    },
                    (_, Some(input)) => tile.gather(kernels, input, 0, ComplexPart::Real, values),
                    _ => unreachable!("the call has all its arrays"),
                }
            }
        });
    }
}
