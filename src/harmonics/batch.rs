//! The division of a call's points among the threads.

use std::mem;

use bytemuck::cast_slice;

use super::steps;
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail};
use crate::base::team::{Team, Workspaces};
use crate::base::threads::Pool;
use crate::kernel::harmonics::sums::sums_len;
use crate::kernel::harmonics::values::staging_len;
use crate::kernel::harmonics::{HarmonicStep, MOST_LANES, PointHarmonics, rows_len};
use crate::kernel::{Kernels, Real};
use crate::options::{Options, Radial};
use crate::recipe::choose::memory_limit;
use crate::spectrum::Spectrum;

/// The fewest harmonics, counted over the points, that are worth waking a thread for.
const LEAST_PIECE: usize = 1 << 16;
/// The pieces that a call has for each thread, so that all end at about the same time.
const PIECES_PER_THREAD: usize = 4;
/// The same for moments. Their pieces set the order of their sums, so they must not depend on the threads.
const MOST_MOMENT_PIECES: usize = 256;
/// The fewest points that outweigh adding up a piece's moments.
const LEAST_MOMENT_POINTS: usize = 256;
/// Results of more bytes are stored past the caches.
const STREAMED_BYTES: usize = 12 << 20;

/// What the calls of [`super::Harmonics`] share. Their arguments must have been checked.
pub struct PointLoops<T: 'static> {
    pub spectrum: Spectrum,
    pub radial: Radial,
    pub kernels: &'static Kernels<T>,
    steps: Vec<HarmonicStep>,
    pool: Pool,
    workspaces: Workspaces<PointWorkspace<T>>,
}

#[derive(Default)]
struct PointWorkspace<T> {
    rows: Aligned<f64>,
    staging: Aligned<T>,
    sums: Aligned<f64>,
    /// Whole series in double precision, which the caller lends to all its threads.
    series: Aligned<f64>,
}

/// Consecutive pieces of `len` items, and after the last one empty pieces.
fn pieces<E>(items: &mut [E], len: usize) -> impl Iterator<Item = &mut [E]> {
    items.chunks_mut(len).chain(std::iter::repeat_with(Default::default))
}

impl<T: Real> PointLoops<T> {
    pub fn new(spectrum: Spectrum, radial: Radial, options: &Options) -> Result<Self> {
        let (limit, bytes) = (memory_limit(options), steps::count(spectrum.lmax) * size_of::<HarmonicStep>());
        if bytes > limit {
            fail!(MemoryLimit, "the harmonics need {bytes} bytes; the memory limit is {limit}");
        }
        let (kernels, pool) = (Kernels::select(options.kernel)?, options.pool()?);
        let (steps, workspaces) = (steps::build(&spectrum)?, Workspaces::new(pool.threads())?);
        Ok(Self { spectrum, radial, kernels, steps, pool, workspaces })
    }

    /// Threads whose workspaces have the rows, and whatever else `prepare` gives them.
    fn team(
        &self,
        prepare: impl Fn(&mut PointWorkspace<T>) -> Result<()>,
    ) -> Result<Team<'_, PointWorkspace<T>>> {
        self.workspaces.team(&self.pool, |workspace| {
            workspace.rows.ensure(rows_len(self.spectrum.lmax))?;
            prepare(workspace)
        })
    }

    fn task<'a>(&'a self, points: &'a [[T; 3]], rows: &'a mut [f64]) -> PointHarmonics<'a, T> {
        PointHarmonics { lmax: self.spectrum.lmax, radial: self.radial, steps: &self.steps, points, rows }
    }

    /// The points of a piece, if there are to be at most so many pieces, and then their number.
    fn divide(&self, npoints: usize, most_pieces: usize) -> (usize, usize) {
        if npoints * self.spectrum.count() <= LEAST_PIECE || most_pieces <= 1 {
            return (npoints.max(1), 1);
        }
        let least = LEAST_PIECE.div_ceil(self.spectrum.count());
        let len = npoints.div_ceil(most_pieces).max(least).next_multiple_of(MOST_LANES);
        (len, npoints.div_ceil(len))
    }

    fn divide_among(&self, npoints: usize, threads: usize) -> (usize, usize) {
        self.divide(npoints, if threads == 1 { 1 } else { PIECES_PER_THREAD * threads })
    }

    /// Empty `gradients` ask for none.
    #[inline(never)]
    pub fn values(&self, points: &[[T; 3]], values: &mut [T], gradients: &mut [T]) -> Result<()> {
        if points.len() == 1 && gradients.is_empty() && !self.spectrum.lacks_orders() {
            self.kernels.harmonics_of_one(&self.task(points, &mut []), values);
            return Ok(());
        }
        let count = self.spectrum.count();
        let streamed =
            self.kernels.tuning.streaming && size_of_val(values) + size_of_val(gradients) > STREAMED_BYTES;
        let staged = if streamed { staging_len(count) } else { 0 };
        let mut team = self.team(|workspace| workspace.staging.ensure(staged))?;
        let (len, npieces) = self.divide_among(points.len(), team.size());
        let outputs = pieces(values, len * count).zip(pieces(gradients, 3 * len * count));
        team.spread(npieces, points.chunks(len).zip(outputs), |workspace, (points, (values, gradients))| {
            let task = &mut self.task(points, &mut workspace.rows);
            self.kernels.harmonics(task, values, gradients, &mut workspace.staging[..staged]);
            if self.spectrum.lacks_orders() {
                for list in values.chunks_mut(count).chain(gradients.chunks_mut(count)) {
                    self.spectrum.for_each_missing_order(|index| list[index] = T::zero());
                }
            }
        });
        Ok(())
    }

    /// Empty `gradients` ask for none.
    #[inline(never)]
    pub fn sum(
        &self,
        points: &[[T; 3]],
        coefficients: &[T],
        values: &mut [T],
        gradients: &mut [[T; 3]],
    ) -> Result<()> {
        let as_given = !T::SINGLE && !self.spectrum.lacks_orders();
        if as_given && gradients.is_empty() && self.divide_among(points.len(), self.pool.threads()).1 == 1 {
            // This takes no lock, which would cost as much as the sum at one point.
            self.kernels.harmonic_sums(&self.task(points, &mut []), cast_slice(coefficients), values);
            return Ok(());
        }
        let mut team = self.team(|_| Ok(()))?;
        let (len, npieces) = self.divide_among(points.len(), team.size());
        let mut sum = |team: &mut Team<PointWorkspace<T>>, series: &[f64]| {
            let outputs = pieces(values, len).zip(pieces(gradients, len));
            team.spread(
                npieces,
                points.chunks(len).zip(outputs),
                |workspace, (points, (values, gradients))| {
                    let task = &mut self.task(points, &mut workspace.rows);
                    if gradients.is_empty() {
                        self.kernels.harmonic_sums(task, series, values);
                    } else {
                        self.kernels.harmonic_slopes(task, series, values, gradients);
                    }
                },
            );
        };
        if as_given {
            sum(&mut team, cast_slice(coefficients));
            return Ok(());
        }
        with_series(&mut team, coefficients.len(), |team, series| {
            series.iter_mut().zip(coefficients).for_each(|(wide, coefficient)| *wide = coefficient.widen());
            self.spectrum.for_each_missing_order(|index| series[index] = 0.0);
            sum(team, series);
        })
    }

    /// Empty `dipoles` mean none.
    #[inline(never)]
    pub fn moments(
        &self,
        points: &[[T; 3]],
        charges: &[T],
        dipoles: &[[T; 3]],
        moments: &mut [T],
    ) -> Result<()> {
        let (npoints, count) = (points.len(), moments.len());
        let mut team = self.team(|workspace| workspace.sums.ensure(sums_len(count)))?;
        let (len, npieces) = self.divide(npoints, (npoints / LEAST_MOMENT_POINTS).min(MOST_MOMENT_PIECES));
        let sum_piece = |workspace: &mut PointWorkspace<T>, piece: usize| {
            let range = piece * len..npoints.min((piece + 1) * len);
            let (task, dipoles) =
                (&mut self.task(&points[range.clone()], &mut workspace.rows), dipoles.get(range.clone()));
            self.kernels.moments(task, &charges[range], dipoles.unwrap_or_default(), &mut workspace.sums);
        };
        let mut deliver = |sums: &[f64]| {
            moments.iter_mut().zip(sums).for_each(|(moment, &sum)| *moment = T::narrow(sum));
            self.spectrum.for_each_missing_order(|index| moments[index] = T::zero());
        };
        if npieces == 1 {
            sum_piece(team.own(), 0);
            deliver(&team.own().sums);
            return Ok(());
        }
        let at_once = npieces.min(PIECES_PER_THREAD * team.size());
        with_series(&mut team, (1 + at_once) * count, |team, series| {
            let (total, parts) = series.split_at_mut(count);
            total.fill(0.0);
            for first in (0..npieces).step_by(at_once) {
                let round = first..npieces.min(first + at_once);
                team.spread(
                    round.len(),
                    round.clone().zip(parts.chunks_mut(count)),
                    |workspace, (piece, part)| {
                        sum_piece(workspace, piece);
                        part.copy_from_slice(&workspace.sums[..count]);
                    },
                );
                for part in parts.chunks(count).take(round.len()) {
                    total.iter_mut().zip(part).for_each(|(total, part)| *total += part);
                }
            }
            deliver(total);
        })
    }
}

/// Does some work with `len` doubles of the caller's workspace.
fn with_series<T: Real>(
    team: &mut Team<PointWorkspace<T>>,
    len: usize,
    work: impl FnOnce(&mut Team<PointWorkspace<T>>, &mut [f64]),
) -> Result<()> {
    team.own().series.ensure(len)?;
    let mut series = mem::take(&mut team.own().series);
    work(team, &mut series[..len]);
    team.own().series = series;
    Ok(())
}
