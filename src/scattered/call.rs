//! The caller's arrays, one real field at a time.
#![allow(unsafe_code)]

use std::ops::Range;

use crate::arrays::{Arrays, ComplexPart, RealField};
use crate::base::error::{Result, fail};
use crate::call::{Quantity, Request};
use crate::grid::Scattered;
use crate::kernel::Real;
use crate::spectrum::Spectrum;

/// A request that was checked.
pub struct PointCall<'a, T> {
    pub points: Scattered<'a>,
    /// The points of each ring of a regional grid, or all those of a scattered one.
    pub row_len: usize,
    pub spectrum: &'a Spectrum,
    pub arrays: &'a Arrays,
    pub request: Request<'a, T>,
    /// Higher degrees count as 0, and are set to 0.
    pub top_degree: usize,
}

/// One field of one array or, if that is complex, its real or its imaginary part.
#[derive(Clone, Copy)]
pub struct RealPart {
    pub field: usize,
    pub array: usize,
    pub part: ComplexPart,
}

impl<T: Real> PointCall<'_, T> {
    fn coefficients(&self, RealPart { field, part, .. }: RealPart) -> RealField<'_> {
        RealField {
            layout: self.arrays.coefficients.layout(self.spectrum, self.request.nfields).field(field),
            part,
        }
    }

    /// Copies the series of one wave out of the input.
    pub fn read_wave(&self, part: RealPart, wave: usize, series: &mut [T]) {
        let input = self.request.data.inputs[part.array].expect("the call has all its inputs");
        self.coefficients(part).read(input, wave, series);
        self.cut(wave, series);
    }

    fn cut(&self, wave: usize, series: &mut [T]) {
        let kept =
            (self.top_degree.min(self.spectrum.lmax) + 1).saturating_sub(wave * self.spectrum.order_step);
        series[2 * kept..].fill(T::zero());
    }

    /// Stores the series of one wave. Wave 0 also zeroes the orders that do not exist.
    ///
    /// # Safety
    /// No other thread may touch those orders of this field meanwhile.
    pub unsafe fn write_wave(&self, part: RealPart, wave: usize, series: &mut [T]) {
        self.cut(wave, series);
        let output = self.request.data.outputs[part.array].as_ref().expect("the call has all its outputs");
        let field = self.coefficients(part);
        // SAFETY: the caller's contract.
        unsafe {
            field.write(output, wave, series);
            if wave == 0 {
                field.clear_missing_orders(output);
            }
        }
    }

    /// The power of sin θ by which the caller's values in an array differ from those that are interpolated.
    fn sine_power(&self, array: usize) -> i32 {
        let Request { operation, quantity, .. } = self.request;
        let is_scaled =
            self.arrays.choices.cos_latitude && quantity.radius().is_some() && is_odd(quantity, array);
        match (is_scaled, operation.integrates()) {
            (true, false) => 1,
            (true, true) => -1,
            (false, _) if is_wind_derivative(quantity, array) => -1,
            (false, _) => 0,
        }
    }

    /// Refuses what the points do not allow. `pole` is a point that lies on one.
    pub fn check(&self, pole: Option<usize>) -> Result<()> {
        let Request { operation, quantity, .. } = self.request;
        if operation.integrates() && !self.points.has_weights() {
            fail!(
                Unsupported,
                "the grid's points have no weights, which analysis needs; make the grid with point_weight, or use \
                 the least-squares analysis"
            );
        }
        pole.map_or(Ok(()), |point| {
            quantity.check_pole(operation, self.arrays.choices.cos_latitude, "point", point)
        })
    }

    /// A point's value times its power of sin θ and, if the operation integrates, its weight.
    fn scaled(&self, point: usize, sine_power: i32, value: T) -> T {
        let weight = self.points.weight(point).filter(|_| self.request.operation.integrates());
        let sine = if sine_power == 0 { 1.0 } else { self.points.colatitude(point).sin().powi(sine_power) };
        T::narrow(value.widen() * weight.unwrap_or(1.0) * sine)
    }

    /// Whether the values of a real field follow one another.
    #[inline]
    fn has_no_gaps(&self) -> bool {
        let batch = self.arrays.grid.points(self.request.nfields);
        batch.is_in_place() && batch.ring_starts.get(1).is_none_or(|&second| second == self.row_len)
    }

    /// Calls `put(point, value)` for some points of the input.
    pub fn read_values(&self, part: RealPart, points: Range<usize>, mut put: impl FnMut(usize, T)) {
        let input = self.request.data.inputs[part.array].expect("the call has all its inputs");
        let (field, power) =
            (self.arrays.grid.points(self.request.nfields).field(part.field), self.sine_power(part.array));
        if self.has_no_gaps() && power == 0 && !self.request.operation.integrates() {
            let values = input.get(field.index(0, points.start)..field.index(0, points.end));
            points.zip(values).for_each(|(point, &value)| put(point, value));
        } else {
            for point in points {
                let index = field.index(point / self.row_len, point % self.row_len) + part.part as usize;
                put(point, self.scaled(point, power, input.get(index..index + 1)[0]));
            }
        }
    }

    /// The transpose of [`Self::read_values`].
    ///
    /// # Safety
    /// No other thread may touch these points of this field meanwhile.
    pub unsafe fn write_values(&self, part: RealPart, points: Range<usize>, get: impl Fn(usize) -> T) {
        let output = self.request.data.outputs[part.array].as_ref().expect("the call has all its outputs");
        let (field, power) =
            (self.arrays.grid.points(self.request.nfields).field(part.field), self.sine_power(part.array));
        if self.has_no_gaps() && power == 0 && !self.request.operation.integrates() {
            // SAFETY: the caller's contract.
            let values = unsafe {
                output.part(field.index(0, points.start)..field.index(0, points.start) + points.len())
            };
            points.zip(values).for_each(|(point, value)| *value = get(point));
        } else {
            for point in points {
                let index = field.index(point / self.row_len, point % self.row_len) + part.part as usize;
                // SAFETY: as above.
                unsafe { *output.at(index) = self.scaled(point, power, get(point)) };
            }
        }
    }
}

/// Whether an array of grid values changes sign beyond a pole, as those of an odd spin do.
pub fn is_odd(quantity: Quantity, array: usize) -> bool {
    quantity.spin() % 2 == 1 && !(quantity.has_scalar() && array == 0)
}

/// Whether it is the eastward derivative of a wind. That is infinite on the poles, so it is interpolated times sin θ.
pub fn is_wind_derivative(quantity: Quantity, array: usize) -> bool {
    matches!(quantity, Quantity::WindDerivatives { .. }) && array >= 2
}
