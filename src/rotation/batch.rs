//! The loop over a batch, and its division among the threads.
//!
//! A thread writes only its own degrees of its own fields. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use super::angles::turn_factors;
use super::degrees::{couples_below, read_degrees, write_degrees};
use super::recurrence::{SwapRecurrence, SwapSteps};
use super::tables::SwapTables;
use super::wigner::exponent_of;
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail};
use crate::base::shared::Shared;
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::kernel::rotation::{Couple, CoupleTurn, TableRotation, couples};
use crate::kernel::wide::power_of_two;
use crate::kernel::{DoubleKernels, Real};
use crate::options::Options;
use crate::recipe::choose::memory_limit;
use crate::spectrum::Spectrum;

/// The degrees that a thread takes at a time from the recurrence. They share cache lines in the packed layout.
const DEGREES_AT_ONCE: usize = 16;
/// The scalars that a thread takes at a time from the tables, which are also the fewest worth waking it for.
const SCALARS_AT_ONCE: usize = 1 << 13;

/// The part of a rotation that is the same in both precisions.
pub struct Rotator {
    pub spectrum: Spectrum,
    kernels: &'static DoubleKernels,
    tables: SwapTables,
    recurrence: SwapRecurrence,
    pool: Pool,
    workspaces: Workspaces<RotationWorkspace>,
}

#[derive(Default)]
struct RotationWorkspace {
    /// For the tables: the three turns; and the scratch of one degree, followed by all those of a field.
    turns: Aligned<CoupleTurn>,
    couples: Aligned<Couple>,
    /// For the recurrence: the orders of the three turns, and one degree of scratch and of each part of a field.
    orders: Aligned<Complex64>,
    steps: SwapSteps,
}

/// The arguments of a call, checked.
struct RotationCall<'a, T> {
    angles: &'a [[f64; 3]],
    input: &'a [T],
    output: Shared<'a, T>,
}

impl Rotator {
    pub fn new(
        spectrum: Spectrum,
        kernels: &'static DoubleKernels,
        tolerance: f64,
        options: &Options,
    ) -> Result<Self> {
        let (limit, bytes) = (memory_limit(options), SwapRecurrence::bytes(spectrum.lmax));
        if bytes > limit {
            fail!(MemoryLimit, "the rotation needs {bytes} bytes; the memory limit is {limit}");
        }
        let pool = options.pool()?;
        Ok(Self {
            spectrum,
            kernels,
            tables: SwapTables::new(spectrum.lmax, limit - bytes)?,
            recurrence: SwapRecurrence::new(kernels, spectrum.lmax, tolerance)?,
            workspaces: Workspaces::new(pool.threads())?,
            pool,
        })
    }

    /// Rotates a batch whose lengths and angles were checked.
    #[inline(never)]
    pub fn run<T: Real>(&self, angles: &[[f64; 3]], input: &[T], output: &mut [T]) -> Result<()> {
        let (lmax, len, stored) = (self.spectrum.lmax, self.spectrum.len(), self.tables.degrees);
        let (nfields, threads) = (input.len() / len, input.len().div_ceil(SCALARS_AT_ONCE));
        let call = RotationCall { angles, input, output: Shared::new(output) };
        let mut team = self.workspaces.team(&self.pool, |workspace| {
            workspace.turns.ensure(3 * couples(stored))?;
            workspace.couples.ensure(couples(stored) + 2 * couples_below(stored))?;
            workspace.orders.ensure(6 * (lmax + 1))?;
            workspace.steps.prepare(lmax)
        })?;
        if stored > 0 {
            let at_once = SCALARS_AT_ONCE.div_ceil(len);
            team.spread(threads, (0..nfields).step_by(at_once), |workspace, first| {
                self.by_tables(&call, first..nfields.min(first + at_once), workspace);
            });
        }
        // The highest degrees take longest, so they go first.
        let runs = (lmax + 1 - stored).div_ceil(DEGREES_AT_ONCE);
        team.spread(threads, 0..nfields * runs, |workspace, item| {
            let end = lmax + 1 - item % runs * DEGREES_AT_ONCE;
            let degrees = end.saturating_sub(DEGREES_AT_ONCE).max(stored)..end;
            self.by_recurrence(&call, item / runs, degrees, workspace);
        });
        Ok(())
    }

    /// The angles for coefficients without the phase. That is half a turn about z, which reverses the y axis.
    fn angles<T>(&self, call: &RotationCall<T>, field: usize) -> [f64; 3] {
        let [alpha, beta, gamma] = call.angles[field.min(call.angles.len() - 1)];
        [alpha, if self.spectrum.condon_shortley { -beta } else { beta }, gamma]
    }

    /// The degrees that have tables, of some fields.
    fn by_tables<T: Real>(
        &self,
        call: &RotationCall<T>,
        fields: Range<usize>,
        workspace: &mut RotationWorkspace,
    ) {
        let (spectrum, degrees, tables) = (&self.spectrum, self.tables.degrees, &self.tables.entries[..]);
        let (turns, each_turn) = (&mut workspace.turns[..], couples(degrees));
        let (scratch, all) = workspace.couples.split_at_mut(each_turn);
        let each_part = couples_below(degrees);
        for field in fields {
            let start = field * spectrum.len();
            read_degrees(spectrum, degrees, &call.input[start..], cast_slice_mut(all));
            turn_factors(self.angles(call, field), degrees - 1, |turn, m, Complex64 { re, im }| {
                let [cos, sin] = &mut turns[turn * each_turn + m / 2];
                (cos.as_chunks_mut().0[m % 2], sin.as_chunks_mut().0[m % 2]) = ([re, re], [-im, im]);
            });
            for part in 0..spectrum.value_len() {
                let (turns, orders) = (
                    [&turns[..], &turns[each_turn..], &turns[2 * each_turn..]],
                    &mut all[part * each_part..],
                );
                self.kernels.rotate(&mut TableRotation { tables, degrees, turns, orders, scratch });
            }
            // SAFETY: the degrees with tables of these fields are this thread's.
            unsafe { write_degrees(spectrum, degrees, cast_slice(all), &call.output, start) };
        }
    }

    /// Some degrees of one field.
    fn by_recurrence<T: Real>(
        &self,
        call: &RotationCall<T>,
        field: usize,
        degrees: Range<usize>,
        workspace: &mut RotationWorkspace,
    ) {
        let (spectrum, start) = (&self.spectrum, field * self.spectrum.len());
        let [gamma, beta, alpha, scratch, real, imaginary] = workspace.orders.stretches(degrees.end);
        let (mut turns, mut parts) = ([gamma, beta, alpha], [real, imaginary]);
        turn_factors(self.angles(call, field), degrees.end - 1, |turn, m, factor| turns[turn][m] = factor);
        for l in degrees {
            spectrum.read_degree(&call.input[start..], l, |m, part, a| parts[part][m] = a);
            for orders in &mut parts[..spectrum.value_len()] {
                self.rotate_degree(&turns, &mut orders[..=l], &mut scratch[..=l], &mut workspace.steps);
            }
            // SAFETY: these degrees of this field are this thread's.
            unsafe { spectrum.write_degree(&call.output, start, l, |m, part| parts[part][m]) };
        }
    }

    fn rotate_degree(
        &self,
        turns: &[&mut [Complex64]; 3],
        orders: &mut [Complex64],
        scratch: &mut [Complex64],
        steps: &mut SwapSteps,
    ) {
        let turn = |factors: &[Complex64], orders: &mut [Complex64]| {
            orders.iter_mut().zip(factors).for_each(|(order, factor)| *order *= factor);
        };
        // The recurrence multiplies by numbers far from 1, so the largest order is brought near 1 meanwhile.
        let largest =
            orders.iter().fold(0.0f64, |largest, order| largest.max(order.re.abs().max(order.im.abs())));
        let scale = |exponent: i64, orders: &mut [Complex64]| {
            orders.iter_mut().for_each(|order| *order = order.scale(power_of_two(exponent)));
        };
        scale(-exponent_of(largest), orders);
        turn(turns[0], orders);
        self.recurrence.swap(orders, scratch, steps);
        turn(turns[1], scratch);
        self.recurrence.swap(scratch, orders, steps);
        turn(turns[2], orders);
        scale(exponent_of(largest), orders);
    }
}
