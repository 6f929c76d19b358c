//! The loop over a batch, and its division among the threads.
//!
//! A thread writes only its own degrees of its own fields. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use num_complex::Complex64;

use super::angles::turn_factors;
use super::recurrence::{SwapRecurrence, SwapSteps};
use super::tables;
use super::wigner::exponent_of;
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail};
use crate::base::shared::Shared;
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::kernel::panel::line;
use crate::kernel::rotation::{DegreeRotation, FIELDS, OrderLanes, SwapTile};
use crate::kernel::wide::power_of_two;
use crate::kernel::{DoubleKernels, Real, prefetch};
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
    /// For the degrees from 0 on.
    tables: Vec<Vec<SwapTile>>,
    recurrence: SwapRecurrence,
    pool: Pool,
    workspaces: Workspaces<RotationWorkspace>,
}

/// Each buffer holds five arrays of orders: the factors of the three turns, and two more.
#[derive(Default)]
struct RotationWorkspace {
    lanes: Aligned<OrderLanes>,
    /// It has a sixth, for the imaginary part of a complex field.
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
            tables: tables::build(spectrum.lmax, limit - bytes)?,
            recurrence: SwapRecurrence::new(kernels, spectrum.lmax, tolerance)?,
            workspaces: Workspaces::new(pool.threads())?,
            pool,
        })
    }

    /// Rotates a batch whose lengths and angles were checked.
    #[inline(never)]
    pub fn run<T: Real>(&self, angles: &[[f64; 3]], input: &[T], output: &mut [T]) -> Result<()> {
        let (lmax, len, stored) = (self.spectrum.lmax, self.spectrum.len(), self.tables.len());
        let (nfields, threads) = (input.len() / len, input.len().div_ceil(SCALARS_AT_ONCE));
        let call = RotationCall { angles, input, output: Shared::new(output) };
        let mut team = self.workspaces.team(&self.pool, |workspace| {
            workspace.lanes.ensure(5 * (stored + 1))?;
            workspace.orders.ensure(6 * (lmax + 1))?;
            workspace.steps.prepare(lmax)
        })?;
        if stored > 0 {
            let side_by_side = FIELDS / self.spectrum.value_len();
            let at_once = SCALARS_AT_ONCE.div_ceil(len * side_by_side) * side_by_side;
            team.spread(threads, 0..nfields.div_ceil(at_once), |workspace, item| {
                for first in (item * at_once..nfields.min((item + 1) * at_once)).step_by(side_by_side) {
                    self.by_tables(&call, first..nfields.min(first + side_by_side), workspace);
                }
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

    /// The degrees that have tables, of as many fields as fill the lanes.
    fn by_tables<T: Real>(
        &self,
        call: &RotationCall<T>,
        fields: Range<usize>,
        workspace: &mut RotationWorkspace,
    ) {
        let (spectrum, len, parts) = (&self.spectrum, self.spectrum.len(), self.spectrum.value_len());
        let [gamma, beta, alpha, orders, scratch] = workspace.lanes.stretches(self.tables.len() + 1);
        if self.tables.len() > spectrum.lmax {
            // The processor cannot foresee the order in which the degrees are read.
            call.input[fields.start * len..fields.end * len]
                .iter()
                .step_by(line::<T>())
                .for_each(|at| prefetch(at));
        }
        let mut turns = [gamma, beta, alpha];
        for (index, field) in fields.clone().enumerate() {
            turn_factors(self.angles(call, field), self.tables.len() - 1, |turn, m, factor| {
                let ([re, im], lanes) = (&mut turns[turn][m], index * parts..(index + 1) * parts);
                // One lane, or two for a complex field.
                (re[lanes.start], re[lanes.end - 1]) = (factor.re, factor.re);
                (im[lanes.start], im[lanes.end - 1]) = (factor.im, factor.im);
            });
        }
        let turns = turns.map(|factors| &*factors);
        for (degree, table) in self.tables.iter().enumerate() {
            // Lanes that hold no field must not keep numbers that shrink from call to call, as those get slow.
            if fields.len() * parts < FIELDS {
                orders[..=degree].fill(OrderLanes::default());
            }
            for (index, field) in fields.clone().enumerate() {
                spectrum.read_degree(&call.input[field * len..], degree, |m, part, a| {
                    let lane = (index * parts + part) % FIELDS;
                    (orders[m][0][lane], orders[m][1][lane]) = (a.re, a.im);
                });
            }
            self.kernels.rotate(&mut DegreeRotation {
                degree,
                fields: fields.len() * parts,
                table,
                turns,
                orders,
                scratch,
            });
            for (index, field) in fields.clone().enumerate() {
                let get = |m: usize, part: usize| {
                    let lane = (index * parts + part) % FIELDS;
                    Complex64::new(orders[m][0][lane], orders[m][1][lane])
                };
                // SAFETY: the degrees with tables of these fields are this thread's.
                unsafe { spectrum.write_degree(&call.output, field * len, degree, get) };
            }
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
