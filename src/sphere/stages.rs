//! The stages of a transform, each spread over the plan's threads.
//!
//! Threads write disjoint parts of one array: the columns of their blocks, the coefficients of their orders,
//! or their rings. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_complex::Complex;

use super::coefficients::Field;
use super::legendre_stage::{self, Scale, Task};
use super::plan::Core;
use super::resample::Resampler;
use super::{fourier, strides::Arrays};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::kernel::panel::{Panel, padded};
use crate::legendre::spin::{SpinOrder, SpinPair};

/// Scalars of a field that a thread takes at a time in the Fourier stage.
const FOURIER_SHARE: usize = 1 << 14;

/// The scratch of one thread.
#[derive(Default)]
pub struct Worker<T> {
    legendre: legendre_stage::Scratch<T>,
    fourier: fourier::Scratch<T>,
    resample: Aligned<Complex<f64>>,
    /// The series of a block for each component, when the caller's array cannot serve as it is.
    series: [Aligned<T>; 2],
    /// One order of a spin field, and a stand-in for each of its components.
    pairs: Aligned<SpinPair>,
    components: [Aligned<T>; 2],
    /// A stand-in for a ring that is missing or not contiguous.
    rings: [Aligned<T>; 2],
    /// A stand-in for a row whose blocks are not contiguous.
    row: Aligned<T>,
}

/// How the arrays of a call lie, which decides the stand-ins that its threads need.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Whether the coefficients of a block are one stretch of the packed layout.
    pub contiguous: bool,
    /// Whether the blocks of a row follow one another.
    pub whole_rows: bool,
}

/// What stays the same over the fields of one call.
pub struct Stages<'a, T: Real> {
    pub core: &'a Core<T>,
    pub arrays: &'a Arrays,
    pub workers: &'a [Mutex<Worker<T>>],
    /// 0 for scalars, which have one component; otherwise there are two.
    pub spin: usize,
    /// For scalars, the factor for each degree. Otherwise ones.
    pub scale: &'a Scale<T>,
    /// For spins, the factor for each degree, and one for each component.
    pub factors: &'a [f64],
    pub signs: [f64; 2],
    /// Whether the rings get their quadrature weights.
    pub weighted: bool,
    /// What takes the place of those weights on a small equiangular grid.
    pub resampler: Option<&'a Resampler>,
    /// Whether every row holds every block, as resampling needs.
    pub all_rows: bool,
}

/// Where one component of some blocks lies between the stages, on all the rows. The block at position `p`
/// has its four runs for row `r` at `start + p · block_distance + r · row_distance`.
pub struct Columns<'a, T> {
    pub values: &'a Shared<'a, T>,
    pub start: usize,
    pub block_distance: usize,
    pub row_distance: usize,
}

impl<'a, T> Columns<'a, T> {
    /// A buffer in which each row has one block of `width` orders after another.
    pub fn in_rows(values: &'a Shared<'a, T>, width: usize, row_distance: usize) -> Self {
        Self { values, start: 0, block_distance: 4 * width, row_distance }
    }
}

/// Where the Fourier stage finds its rows.
pub trait Source<T>: Sync {
    /// The blocks of a row, up to its `live` orders. They are put together in `room` if they must be.
    fn row<'a>(&'a self, row: usize, live: usize, room: &'a mut [T]) -> &'a [T];
}

/// Where the Fourier stage leaves its rows.
pub trait Sink<T>: Sync {
    /// Has `fill` write the blocks of a row, up to its `live` orders, either in their place or in `room`.
    ///
    /// # Safety
    /// No other thread may touch that row meanwhile.
    unsafe fn row(&self, row: usize, live: usize, room: &mut [T], fill: impl FnOnce(&mut [T]));
}

/// An array of whole rows, a fixed distance apart.
pub struct WholeRows<A>(pub A, pub usize);

impl<T: Real> Source<T> for WholeRows<&[T]> {
    fn row<'a>(&'a self, row: usize, _: usize, _: &'a mut [T]) -> &'a [T] {
        &self.0[row * self.1..]
    }
}

impl<T: Real> Sink<T> for WholeRows<Shared<'_, T>> {
    unsafe fn row(&self, row: usize, _: usize, _: &mut [T], fill: impl FnOnce(&mut [T])) {
        // SAFETY: the row is the caller's.
        fill(unsafe { self.0.part(row * self.1, self.1) })
    }
}

/// The scalars from one row to the next in a buffer of `blocks` blocks of `width` orders.
pub fn row_stride<T>(blocks: usize, width: usize) -> usize {
    padded::<T>(4 * blocks * width)
}

fn drop_imaginary_parts<T: Real>(series: &mut [T]) {
    series.as_chunks_mut::<2>().0.iter_mut().for_each(|value| value[1] = T::zero());
}

impl<T: Real> Worker<T> {
    /// Makes the scratch large enough for a call, so that the stages cannot fail.
    pub fn prepare(
        &mut self,
        core: &Core<T>,
        spin: usize,
        Shape { contiguous, whole_rows }: Shape,
        resampler: Option<&Resampler>,
    ) -> Result<()> {
        let recipe = &core.legendre.recipe;
        self.row.ensure(if whole_rows { 0 } else { row_stride::<T>(recipe.blocks.len(), recipe.width) })?;
        core.legendre.prepare(&mut self.legendre)?;
        core.fourier.prepare(&mut self.fourier)?;
        if let Some(resampler) = resampler {
            resampler.prepare(&mut self.resample)?;
        }
        let copies = if spin > 0 { 2 } else { usize::from(!contiguous) };
        for series in &mut self.series[..copies] {
            series.ensure(recipe.orders(0).len() * 2 * (recipe.lmax + 1))?;
        }
        let degrees = if spin > 0 { recipe.lmax + 1 } else { 0 };
        self.pairs.ensure(degrees)?;
        self.components.iter_mut().try_for_each(|component| component.ensure(2 * degrees))?;
        self.rings.iter_mut().try_for_each(|ring| ring.ensure(core.fourier.longest))
    }
}

impl<T: Real> Stages<'_, T> {
    pub fn spread<I: Iterator + Send>(&self, items: I, work: impl Fn(&mut Worker<T>, I::Item) + Sync) {
        let enter = |worker: usize| Some(self.workers[worker].lock().unwrap_or_else(PoisonError::into_inner));
        self.core.pool.for_each(self.workers.len(), items, enter, |worker: &mut MutexGuard<_>, item| {
            work(worker, item)
        });
    }

    fn task(&self, block: usize) -> Task<'_, T> {
        Task {
            block,
            spin: self.spin,
            scale: self.scale,
            condon_shortley: self.core.spectrum.condon_shortley,
        }
    }

    /// The runs of the block at `position`.
    ///
    /// # Safety
    /// No other thread may touch that position meanwhile.
    unsafe fn runs<'b>(
        &self,
        columns: &Columns<'b, T>,
        block: usize,
        position: usize,
    ) -> [[Panel<'b, T>; 2]; 2] {
        let (recipe, width) = (&self.core.legendre.recipe, self.core.legendre.active_width(block));
        let start = columns.start + position * columns.block_distance;
        // SAFETY: the four runs are disjoint, and within the caller's position.
        let run = |run: usize| unsafe {
            Panel::within(
                columns.values,
                start + run * recipe.width,
                recipe.rows,
                width,
                columns.row_distance,
            )
        };
        [[run(0), run(1)], [run(2), run(3)]]
    }

    /// Each order of a block, with the place of its series.
    fn series_places(&self, block: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.core.legendre.recipe.orders(block).scan(0, |end, m| {
            let start = *end;
            *end += self.core.legendre.series_len(m, self.spin);
            Some((m, start..*end))
        })
    }

    fn order<'b>(&'b self, m: usize, pairs: &'b mut [SpinPair]) -> SpinOrder<'b> {
        let (roots, pairs) = (&self.core.legendre.roots, &mut pairs[..self.core.spectrum.lmax + 1]);
        SpinOrder {
            kernel: self.core.kernels.kind,
            roots,
            m,
            spin: self.spin,
            factors: self.factors,
            signs: self.signs,
            pairs,
        }
    }

    /// Copies a block out of the caller's arrays as scalar series. A missing component is zero.
    fn gather(&self, block: usize, field: Field, inputs: [Option<&[T]>; 2], worker: &mut Worker<T>) {
        for (m, place) in self.series_places(block).filter(|(_, place)| !place.is_empty()) {
            let copy = |input: Option<&[T]>, series: &mut [T]| match input {
                Some(input) => {
                    field.read(input, m, |l, value| series.as_chunks_mut().0[l - m] = value.map(T::narrow))
                }
                None => series.fill(T::zero()),
            };
            if self.spin == 0 {
                copy(inputs[0], &mut worker.series[0][place]);
                continue;
            }
            // Order 0 is copied, since its imaginary parts must be ignored.
            let (len, start) = (self.core.legendre.series_len(m, 0), field.contiguous(m).filter(|_| m > 0));
            let [first, second] = &mut worker.components;
            let components = [(inputs[0], first), (inputs[1], second)].map(|(input, stand_in)| {
                input.zip(start).map(|(input, start)| &input[start..][..len]).unwrap_or_else(|| {
                    copy(input, &mut stand_in[..len]);
                    &stand_in[..len]
                })
            });
            let series = worker.series.each_mut().map(|series| &mut series[place.clone()]);
            self.order(m, &mut worker.pairs).into_scalar(components, series);
        }
    }

    /// The adjoint of [`Self::gather`].
    ///
    /// # Safety
    /// No other thread may touch the block's orders in the outputs meanwhile.
    unsafe fn scatter(
        &self,
        block: usize,
        field: Field,
        outputs: &[Option<Shared<T>>; 2],
        worker: &mut Worker<T>,
    ) {
        for (m, place) in self.series_places(block) {
            let copy = |series: &[T], output: &Option<Shared<T>>| {
                if let Some(output) = output {
                    // SAFETY: the order is the caller's.
                    unsafe { field.write(output, m, |l| series.as_chunks().0[l - m].map(T::widen)) };
                }
            };
            if self.spin == 0 {
                copy(&worker.series[0][place], &outputs[0]);
                continue;
            }
            let (len, start) = (self.core.legendre.series_len(m, 0), field.contiguous(m).filter(|_| m > 0));
            let [first, second] = &mut worker.components;
            let components = [(&outputs[0], first), (&outputs[1], second)].map(|(output, stand_in)| {
                // SAFETY: the order is the caller's.
                let direct =
                    output.as_ref().zip(start).map(|(output, start)| unsafe { output.part(start, len) });
                direct.unwrap_or(&mut stand_in[..len])
            });
            if place.is_empty() {
                components.into_iter().for_each(|component| component.fill(T::zero()));
            } else {
                let series = worker.series.each_mut().map(|series| {
                    let series = &mut series[place.clone()];
                    if m == 0 {
                        drop_imaginary_parts(series);
                    }
                    &*series
                });
                self.order(m, &mut worker.pairs).into_spin(series, components);
            }
            if start.is_none() {
                worker.components.iter().zip(outputs).for_each(|(stand_in, output)| copy(stand_in, output));
            }
        }
    }

    /// From coefficients to one buffer for each component. The buffers hold all the rows of `blocks`, which
    /// are distinct. `field_at(position)` finds the coefficients of a block.
    pub fn synthesize_blocks(
        &self,
        blocks: &[usize],
        field_at: impl Fn(usize) -> Field + Sync,
        inputs: [Option<&[T]>; 2],
        buffers: &[Columns<T>],
    ) {
        let legendre = &self.core.legendre;
        self.spread(blocks.iter().enumerate(), |worker, (position, &block)| {
            let field = field_at(position);
            let start = field.contiguous(legendre.recipe.orders(block).start).filter(|_| self.spin == 0);
            let direct = start.and_then(|start| Some(&inputs[0]?[start..]));
            if direct.is_none() {
                self.gather(block, field, inputs, worker);
            }
            for (buffer, series) in buffers.iter().zip(&worker.series) {
                // SAFETY: each position goes to one thread.
                let mut runs = unsafe { self.runs(buffer, block, position) };
                legendre.synthesize(
                    &self.task(block),
                    direct.unwrap_or(series),
                    &mut runs,
                    &mut worker.legendre,
                );
            }
        });
        self.resample(blocks, buffers, true);
    }

    /// The adjoint of [`Self::synthesize_blocks`].
    pub fn project_blocks(
        &self,
        blocks: &[usize],
        buffers: &[Columns<T>],
        field_at: impl Fn(usize) -> Field + Sync,
        outputs: &[Option<Shared<T>>; 2],
    ) {
        self.resample(blocks, buffers, false);
        let legendre = &self.core.legendre;
        self.spread(blocks.iter().enumerate(), |worker, (position, &block)| {
            let field = field_at(position);
            let start = field.contiguous(legendre.recipe.orders(block).start).filter(|_| self.spin == 0);
            let len = self.series_places(block).last().map_or(0, |(_, place)| place.end);
            // SAFETY: each block goes to one thread, and this stretch holds only its orders.
            let mut direct = start.and_then(|start| Some(unsafe { outputs[0].as_ref()?.part(start, len) }));
            for (buffer, series) in buffers.iter().zip(&mut worker.series) {
                // SAFETY: each position goes to one thread.
                let mut runs = unsafe { self.runs(buffer, block, position) };
                let series = direct.as_deref_mut().unwrap_or(series);
                legendre.project(&self.task(block), &mut runs, series, &mut worker.legendre);
            }
            match direct {
                // SAFETY: each block goes to one thread.
                None => unsafe { self.scatter(block, field, outputs, worker) },
                Some(series) if block == 0 => drop_imaginary_parts(&mut series[..legendre.series_len(0, 0)]),
                Some(_) => {}
            }
        });
    }

    /// Applies the weights of a small equiangular grid to buffers that have come from the Legendre stage, or
    /// else from the Fourier stage.
    fn resample(&self, blocks: &[usize], buffers: &[Columns<T>], from_legendre: bool) {
        let (recipe, Some(resampler)) = (&self.core.legendre.recipe, self.resampler) else { return };
        self.spread(blocks.iter().enumerate(), |worker, (position, &block)| {
            let first_row = if from_legendre { recipe.first_row(block, self.spin) } else { 0 };
            for buffer in buffers {
                // SAFETY: each position goes to one thread.
                let mut runs = unsafe { self.runs(buffer, block, position) };
                resampler.apply(&mut runs, recipe.orders(block), self.spin, first_row, &mut worker.resample);
            }
        });
    }

    /// The orders that are stored on a row between the stages.
    pub fn live_orders(&self, row: usize) -> usize {
        let recipe = &self.core.legendre.recipe;
        if self.all_rows { recipe.mmax + 1 } else { recipe.live_orders(row, self.spin) }
    }

    /// Calls `work` with each of `rows` that has a ring, its task, and where its rings start in a field.
    fn spread_rows(
        &self,
        rows: Range<usize>,
        work: impl Fn(&mut Worker<T>, fourier::Task, usize, [Option<usize>; 2]) + Sync,
    ) {
        let core = self.core;
        let share = FOURIER_SHARE.div_ceil(2 * core.fourier.longest);
        self.spread(rows.clone().step_by(share), |worker, first| {
            for row in first..rows.end.min(first + share) {
                let pair = &core.rows[row];
                if pair.rings == [None, None] {
                    continue;
                }
                let weight = |ring: usize| {
                    if self.weighted { core.grid.ring_list()[ring].weight.unwrap_or(0.0) } else { 1.0 }
                };
                let live = self.live_orders(row);
                let task =
                    fourier::Task { row, live, weights: pair.rings.map(|ring| ring.map_or(0.0, weight)) };
                work(worker, task, pair.len, pair.rings.map(|ring| Some(self.arrays.ring_starts[ring?])));
            }
        });
    }

    /// From all the blocks on `rows` to one field's grid values, or to one `part` of complex ones.
    pub fn synthesize_rows(&self, rows: Range<usize>, source: &impl Source<T>, part: usize, field: &mut [T]) {
        let (each, field) = (self.core.spectrum.value_len(), Shared::new(field));
        self.spread_rows(rows, |worker, task, len, starts| {
            // SAFETY: each ring is in one row, and each row goes to one thread.
            let mut rings = starts.map(|start| Some(unsafe { field.part(start?, each * len) }));
            let mut stand_ins = worker.rings.iter_mut();
            let targets = rings.each_mut().map(|ring| {
                let stand_in = &mut stand_ins.next().expect("there are two")[..len];
                ring.as_deref_mut().filter(|_| each == 1).unwrap_or(stand_in)
            });
            self.core.fourier.synthesize(
                task,
                source.row(task.row, task.live, &mut worker.row),
                targets,
                &mut worker.fourier,
            );
            for (ring, stand_in) in rings.iter_mut().zip(&worker.rings) {
                if let (Some(ring), 2) = (ring, each) {
                    ring.as_chunks_mut::<2>()
                        .0
                        .iter_mut()
                        .zip(&stand_in[..])
                        .for_each(|(point, &value)| point[part] = value);
                }
            }
        });
    }

    /// The transpose of [`Self::synthesize_rows`].
    pub fn project_rows(&self, rows: Range<usize>, field: &[T], part: usize, sink: &mut impl Sink<T>) {
        let (each, sink) = (self.core.spectrum.value_len(), &*sink);
        self.spread_rows(rows, |worker, task, len, starts| {
            let mut stand_ins = worker.rings.iter_mut();
            let rings = starts.map(|start| {
                let stand_in = &mut stand_ins.next().expect("there are two")[..len];
                match start.map(|start| &field[start..][..each * len]) {
                    Some(ring) if each == 1 => return ring,
                    Some(ring) => stand_in
                        .iter_mut()
                        .zip(ring.as_chunks::<2>().0)
                        .for_each(|(value, point)| *value = point[part]),
                    None => stand_in.fill(T::zero()),
                }
                &*stand_in
            });
            let fill = |blocks: &mut [T]| self.core.fourier.project(task, rings, blocks, &mut worker.fourier);
            // SAFETY: the sink is borrowed exclusively, and each row goes to one thread.
            unsafe { sink.row(task.row, task.live, &mut worker.row, fill) };
        });
    }
}
