//! The loop over a batch.
//!
//! A thread writes only its own fields, orders or points. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::PointEngine;
use super::call::{PointCall, RealPart, is_odd, is_wind_derivative};
use super::interpolation::FanTeam;
use crate::arrays::{Arrays, ComplexPart};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::float;
use crate::base::shared::Shared;
use crate::call::{Data, Extent, MOST_ARRAYS, Quantity, Request};
use crate::kernel::Real;

/// The values that a thread moves at a time.
const POINTS_AT_ONCE: usize = 1 << 15;

/// The scratch of one caller.
#[derive(Default)]
pub struct PointScratch<T> {
    /// The arrays on the two sides of the inner engine.
    coefficients: [Aligned<T>; 3],
    grids: [Aligned<T>; MOST_ARRAYS],
    /// At the sorted points.
    values: Aligned<T>,
}

impl<T: Real> PointEngine<T> {
    /// Carries out a request whose lengths were checked. If it fails, the outputs are untouched.
    #[inline(never)]
    pub fn run(&self, arrays: &Arrays, &request: &Request<T>, top_degree: usize) -> Result<()> {
        let _float = float::Standard::enter();
        if request.operation.integrates() && self.grid.is_regional() {
            self.grid.analysis(self.design.spectrum.resolution(), false)?;
        }
        let row_len = self.grid.ring_list()[0].len;
        let call = PointCall {
            points: self.points(),
            row_len,
            spectrum: &self.design.spectrum,
            arrays,
            request,
            top_degree,
        };
        call.check(self.pole)?;
        match &self.matrix {
            Some(matrix) if request.quantity == Quantity::Scalar => {
                matrix.run(&mut matrix.team(&self.inner.pool)?, (&self.grid, arrays), &request, top_degree);
                Ok(())
            }
            _ => self.interpolate(&call),
        }
    }

    /// Takes one real field at a time, with all its arrays, through the inner engine.
    fn interpolate(&self, call: &PointCall<T>) -> Result<()> {
        let Request { operation, quantity, nfields, .. } = call.request;
        let PointScratch { coefficients, grids, values } = &mut *self.scratch.lease()?;
        let (coefficients, grids) =
            (&mut coefficients[..quantity.arrays()[0]], &mut grids[..quantity.arrays()[1]]);
        let (inner, grid_len) = (&self.inner, self.inner_arrays.grid.len(1)?);
        coefficients.iter_mut().try_for_each(|packed| packed.ensure(inner.spectrum.len()))?;
        grids.iter_mut().try_for_each(|grid| grid.ensure(grid_len))?;
        values.ensure(call.points.len())?;
        let fans = &mut self.fans.team(&inner.pool, |workspace| self.interpolation.prepare(workspace))?;
        let mut runner = inner.runner(&self.inner_arrays, operation, quantity, Extent::WHOLE)?;
        for field in 0..nfields {
            for part in ComplexPart::all(call.spectrum.value_len()) {
                let of = |array: usize| RealPart { field, array, part };
                if operation.makes_grid() {
                    for (array, packed) in coefficients.iter_mut().enumerate() {
                        self.read_coefficients(call, of(array), packed);
                    }
                    runner.run(1, &data(coefficients, grids))?;
                    for (array, grid) in grids.iter_mut().enumerate() {
                        self.to_points(call, of(array), fans, grid, values);
                    }
                } else {
                    for (array, grid) in grids.iter_mut().enumerate() {
                        self.to_grid(call, of(array), fans, grid, values);
                    }
                    runner.run(1, &data(grids, coefficients))?;
                    for (array, packed) in coefficients.iter_mut().enumerate() {
                        self.write_coefficients(call, of(array), packed);
                    }
                }
            }
        }
        Ok(())
    }

    fn read_coefficients(&self, call: &PointCall<T>, part: RealPart, packed: &mut [T]) {
        if call.spectrum.order_step > 1 {
            packed.fill(T::zero());
        }
        for (wave, m) in call.spectrum.orders().enumerate() {
            let (series, gain) = (&mut packed[self.inner.spectrum.packed_range(m..m + 1)], self.gains[m]);
            call.read_wave(part, wave, series);
            series.iter_mut().for_each(|scalar| *scalar *= gain);
        }
    }

    fn write_coefficients(&self, call: &PointCall<T>, part: RealPart, packed: &mut [T]) {
        for (wave, m) in call.spectrum.orders().enumerate() {
            let (series, gain) = (&mut packed[self.inner.spectrum.packed_range(m..m + 1)], self.gains[m]);
            series.iter_mut().for_each(|scalar| *scalar *= gain);
            // SAFETY: no other thread is at work.
            unsafe { call.write_wave(part, wave, series) };
        }
    }

    /// From one of the inner engine's grids to the caller's array, by way of the `sorted` values.
    fn to_points(
        &self,
        call: &PointCall<T>,
        part: RealPart,
        fans: &mut FanTeam<T>,
        grid: &mut [T],
        sorted: &mut [T],
    ) {
        let far_sign = far_sign(call, part);
        self.scale_rings(call, part, grid);
        self.interpolation.gather(fans, far_sign, grid, sorted);
        let (positions, signs) = (&self.interpolation.sorted.positions, [T::one(), far_sign]);
        let get =
            |point: usize| sorted[positions[point].index()] * signs[usize::from(positions[point].is_far())];
        // SAFETY: each range of points goes to one thread.
        self.spread_points(&|points| unsafe { call.write_values(part, points, get) });
    }

    /// The transpose of [`Self::to_points`].
    fn to_grid(
        &self,
        call: &PointCall<T>,
        part: RealPart,
        fans: &mut FanTeam<T>,
        grid: &mut [T],
        sorted: &mut [T],
    ) {
        let far_sign = far_sign(call, part);
        let (positions, signs) = (&self.interpolation.sorted.positions, [T::one(), far_sign]);
        let shared = Shared::new(sorted);
        self.spread_points(&|points| {
            call.read_values(part, points, |point, value| {
                let position = positions[point];
                // SAFETY: each point goes to one thread, and has a position of its own.
                unsafe { *shared.at(position.index()) = value * signs[usize::from(position.is_far())] };
            });
        });
        self.interpolation.scatter(fans, far_sign, sorted, grid);
        self.scale_rings(call, part, grid);
    }

    /// Multiplies the eastward derivative of a wind by sin θ.
    fn scale_rings(&self, call: &PointCall<T>, part: RealPart, grid: &mut [T]) {
        if is_wind_derivative(call.request.quantity, part.array) {
            let rings = grid.chunks_exact_mut(self.design.sampling.ring_stride::<T>());
            for (values, ring) in rings.zip(self.inner.grid.ring_list()) {
                values.iter_mut().for_each(|value| *value *= T::narrow(ring.sin.hi));
            }
        }
    }

    fn spread_points(&self, work: &(dyn Fn(Range<usize>) + Sync)) {
        let count = self.grid.points();
        let (threads, firsts) = (count.div_ceil(POINTS_AT_ONCE), (0..count).step_by(POINTS_AT_ONCE));
        self.inner.pool.for_each(threads, firsts, |first| work(first..count.min(first + POINTS_AT_ONCE)));
    }
}

fn far_sign<T: Real>(call: &PointCall<T>, part: RealPart) -> T {
    if is_odd(call.request.quantity, part.array) { -T::one() } else { T::one() }
}

/// The arrays of the inner engine.
fn data<'a, T: Real>(inputs: &'a [Aligned<T>], outputs: &'a mut [Aligned<T>]) -> Data<'a, T> {
    Data::new(inputs.iter().map(|input| &input[..]), outputs.iter_mut().map(|output| &mut output[..]))
}
