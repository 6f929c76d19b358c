//! The sums over degrees for one block of orders, through tables or the recurrence.

use std::ops::Range;

use super::recipe::{Recipe, WIDEST};
use super::tables::Tables;
use super::{join_order_zero, split_order_zero};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::timers::{Stage, timed};
use crate::kernel::lowering::{Group, LoweringFactors, OVERRUN};
use crate::kernel::panel::{Panel, line, padded};
use crate::kernel::program::{NextProgram, Program};
use crate::kernel::recurrence::batch::{BATCH, OrderBatch};
use crate::kernel::{Direction, Kernels, Real};
use crate::legendre::recurrence::{self, Recurrence, Series};
use crate::legendre::roots::Roots;
use crate::legendre::spin::scalar_order;

/// A factor for each degree, in double precision and in that of the fields.
pub struct Scale<T> {
    pub wide: Vec<f64>,
    /// As it is, and negated.
    narrow: [Vec<T>; 2],
}

impl<T: Real> Scale<T> {
    pub fn new(lmax: usize, factor: impl Fn(usize) -> f64) -> Result<Self> {
        let wide = memory::collect((0..lmax + OVERRUN + 1).map(|l| if l <= lmax { factor(l) } else { 0.0 }))?;
        let narrow = |sign: f64| memory::collect(wide.iter().map(|&factor| T::narrow(sign * factor)));
        Ok(Self { narrow: [narrow(1.0)?, narrow(-1.0)?], wide })
    }
}

/// One block at one spin. Its series follow one another in one array, each with the complex coefficients
/// from the degree `scalar_order(m, spin)` on. At spin 0 that is a stretch of the packed layout.
#[derive(Clone, Copy)]
pub struct Task<'a, T> {
    pub block: usize,
    pub spin: usize,
    pub scale: &'a Scale<T>,
    pub condon_shortley: bool,
}

/// The scratch of one thread.
#[derive(Default)]
pub struct Scratch<T> {
    /// The slots of the tables for the two parities of the degree.
    panels: [Aligned<T>; 2],
    spare: Aligned<T>,
    recurrence: recurrence::RecurrenceWorkspace,
}

/// The even or the odd orders of a task.
struct Half {
    /// Its lowest order, and how many it has.
    first: usize,
    count: usize,
    /// Where each series starts in the task's array.
    starts: [usize; WIDEST / 2],
    sign: f64,
}

pub struct LegendreStage<T: 'static> {
    pub recipe: Recipe,
    pub tables: Vec<Tables<T>>,
    pub roots: Roots,
    recurrence: Recurrence<T>,
    factors: LoweringFactors,
    kernels: &'static Kernels<T>,
    /// The rows of a panel and the scalars of other scratch that the tables need.
    panel_rows: usize,
    spare_len: usize,
}

impl<T: Real> LegendreStage<T> {
    pub fn new(
        kernels: &'static Kernels<T>,
        recipe: Recipe,
        angles: &[[Extended; 2]],
        tables: Vec<Tables<T>>,
    ) -> Result<Self> {
        let (lmax, width) = (recipe.lmax, recipe.width);
        let programs = || tables.iter().flatten();
        let slots = programs().map(|program| program.code().slots.max((lmax + OVERRUN).div_ceil(2)));
        let spare = programs().map(|program| program.scratch_len(kernels, width));
        // Order 0 in single precision is as accurate as in double.
        let tolerance = if T::SINGLE { recipe.tolerance.min(1e-9) } else { recipe.tolerance };
        Ok(Self {
            roots: Roots::new(lmax)?,
            recurrence: Recurrence::new(kernels, angles, [lmax, recipe.mmax], tolerance)?,
            factors: LoweringFactors::new(lmax)?,
            kernels,
            panel_rows: slots.max().unwrap_or(0),
            spare_len: spare.max().map_or(0, |len| len.max(Group::<T>::scratch_len(2 * width, width))),
            recipe,
            tables,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut Scratch<T>) -> Result<()> {
        for panel in &mut scratch.panels {
            panel.ensure(self.panel_rows * padded::<T>(self.recipe.width))?;
        }
        scratch.spare.ensure(self.spare_len)?;
        self.recurrence.prepare(&mut scratch.recurrence)
    }

    /// The scalars in the series of order `m`.
    pub fn series_len(&self, m: usize, spin: usize) -> usize {
        if spin > self.recipe.lmax { 0 } else { 2 * (self.recipe.lmax + 1 - scalar_order(m, spin)) }
    }

    /// The scalars of a block's runs that hold its orders, in whole lines.
    pub fn active_width(&self, block: usize) -> usize {
        self.recipe.orders(block).len().next_multiple_of(line::<T>())
    }

    fn half(&self, task: &Task<T>, parity: usize) -> Half {
        let orders = self.recipe.orders(task.block);
        let sign = if task.condon_shortley && parity == 1 { -1.0 } else { 1.0 };
        let mut half = Half { first: orders.start + parity, count: 0, starts: [0; WIDEST / 2], sign };
        let mut start = 0;
        for m in orders {
            let len = self.series_len(m, task.spin);
            if m % 2 == parity && len > 0 {
                half.starts[half.count] = start;
                half.count += 1;
            }
            start += len;
        }
        half
    }

    /// The tables for a half and how to lower it to them, unless it takes the recurrence.
    fn group<'a>(&'a self, task: &Task<'a, T>, half: &'a Half) -> Option<(&'a [Program<T>], Group<'a, T>)> {
        let (server, group) = (self.recipe.server(task.block, task.spin), (half.first + task.spin) % 2);
        let programs = self.tables[server].get(2 * group..2 * group + 2).filter(|_| half.count > 0)?;
        let group = Group {
            factors: &self.factors,
            base: self.recipe.base(server, group),
            first: half.first as isize - task.spin as isize,
            starts: &half.starts[..half.count],
            scale: &task.scale.narrow[usize::from(half.sign < 0.0)],
        };
        Some((programs, group))
    }

    /// The columns of a half that take the recurrence, in batches. With tables that is only order 0 of a
    /// scalar in single precision.
    fn batches(task: &Task<T>, half: &Half, has_tables: bool) -> impl Iterator<Item = Range<usize>> + use<T> {
        let count =
            if has_tables { usize::from(T::SINGLE && half.first == 0 && task.spin == 0) } else { half.count };
        (0..count).step_by(BATCH).map(move |first| first..count.min(first + BATCH))
    }

    /// The series of a column, and its place in the task's array.
    fn series<'a>(&self, task: &Task<'a, T>, half: &Half, column: usize) -> (Series<'a>, Range<usize>) {
        let (m, start) = (half.first + 2 * column, half.starts[column]);
        let (order, slot) = (scalar_order(m, task.spin), column % BATCH);
        (
            Series { order, scale: &task.scale.wide, sign: half.sign, slot },
            start..start + self.series_len(m, task.spin),
        )
    }

    /// Moves the values of a batch to the runs or, with `LOAD`, from them.
    fn exchange<const LOAD: bool>(
        &self,
        half: &Half,
        columns: &Range<usize>,
        first_row: usize,
        runs: &mut [Panel<T>; 2],
        scratch: &mut recurrence::RecurrenceWorkspace,
    ) {
        let (values, stride) = self.recurrence.batch(scratch);
        let rows = first_row..self.recipe.rows;
        for (parity, run) in runs.iter_mut().enumerate() {
            let values = &mut values[2 * parity * stride..];
            let batch = OrderBatch { values, stride, rows: rows.clone(), columns: columns.clone() };
            if LOAD {
                self.kernels.load_batch(batch, run)
            } else {
                self.kernels.store_batch(batch, run)
            }
            for row in if half.first + columns.start == 0 { rows.clone() } else { 0..0 } {
                if LOAD {
                    (values[row], values[stride + row]) = (join_order_zero(run.row(row)), 0.0);
                } else {
                    run.row(row)[..2].copy_from_slice(&split_order_zero(values[row]));
                }
            }
        }
    }

    fn panels<'a>(&self, block: usize, panels: &'a mut [Aligned<T>; 2]) -> [Panel<'a, T>; 2] {
        let width = self.active_width(block);
        panels.each_mut().map(|slots| Panel::new(slots, self.panel_rows, width, padded::<T>(width)))
    }

    /// Writes the block's four runs, each [`Self::active_width`] wide, from its first row on.
    pub fn synthesize(
        &self,
        task: &Task<T>,
        series: &[T],
        runs: &mut [[Panel<T>; 2]; 2],
        scratch: &mut Scratch<T>,
    ) {
        let first_row = self.recipe.first_row(task.block, task.spin);
        for (parity, runs) in runs.iter_mut().enumerate() {
            let half = self.half(task, parity);
            let group = self.group(task, &half);
            if let Some((programs, group)) = &group {
                let mut panels = self.panels(task.block, &mut scratch.panels);
                timed(
                    Stage::Lowering,
                    || 0,
                    || group.lower(self.kernels, series, &mut panels, &mut scratch.spare),
                );
                for ((program, slots), run) in programs.iter().zip(&mut panels).zip(&mut *runs) {
                    program.run(
                        self.kernels,
                        Direction::Forward,
                        slots,
                        &mut run.rows_from(first_row),
                        None,
                        &mut scratch.spare,
                    );
                }
            } else if 2 * half.count < self.active_width(task.block) {
                for run in &mut *runs {
                    (first_row..self.recipe.rows)
                        .for_each(|row| run.row(row)[2 * half.count..].fill(T::zero()));
                }
            }
            self.recurrence.restart(&mut scratch.recurrence);
            for columns in Self::batches(task, &half, group.is_some()) {
                for (order, place) in columns.clone().map(|column| self.series(task, &half, column)) {
                    self.recurrence.sum(order, &series[place], first_row, &mut scratch.recurrence);
                }
                self.exchange::<false>(&half, &columns, first_row, runs, &mut scratch.recurrence);
            }
        }
    }

    /// The transpose of [`Self::synthesize`]. It only reads the runs.
    pub fn project(
        &self,
        task: &Task<T>,
        runs: &mut [[Panel<T>; 2]; 2],
        series: &mut [T],
        scratch: &mut Scratch<T>,
    ) {
        let first_row = self.recipe.first_row(task.block, task.spin);
        for (parity, runs) in runs.iter_mut().enumerate() {
            let half = self.half(task, parity);
            let group = self.group(task, &half);
            if let Some((programs, group)) = &group {
                let mut panels = self.panels(task.block, &mut scratch.panels);
                // The tables of a scalar run in their order, on runs that follow one another.
                let following = self.tables[task.block..].iter().take(2).flatten().skip(2 * parity + 1);
                let mut sequels = following.map(|program| NextProgram { program, shift: self.recipe.width });
                for ((program, slots), run) in programs.iter().zip(&mut panels).zip(&mut *runs) {
                    let outer = &mut run.rows_from(first_row);
                    program.run(
                        self.kernels,
                        Direction::Transposed,
                        slots,
                        outer,
                        sequels.next(),
                        &mut scratch.spare,
                    );
                }
                timed(
                    Stage::Lowering,
                    || 0,
                    || group.raise(self.kernels, &mut panels, series, &mut scratch.spare),
                );
            }
            self.recurrence.restart(&mut scratch.recurrence);
            for columns in Self::batches(task, &half, group.is_some()) {
                self.exchange::<true>(&half, &columns, first_row, runs, &mut scratch.recurrence);
                for (order, place) in columns.map(|column| self.series(task, &half, column)) {
                    self.recurrence.project(order, &mut series[place], first_row, &mut scratch.recurrence);
                }
            }
        }
    }
}
