//! Up to what degree the quadrature sum of scattered points inverts synthesis.
//!
//! As on rings, the weights integrate a function of degree 2L as ∫ (1 + ε) does, and the root mean square of ε is the
//! error of a field of degree L. Here 1 + ε is found as it is defined: it is the analysis of the constant 1.

use super::PointEngine;
use crate::arrays::Arrays;
use crate::base::error::Result;
use crate::base::{limits, memory};
use crate::call::{Data, Quantity, Request};
use crate::grid::{Grid, last_within};
use crate::options::{Normalization, Operation, Options};
use crate::spectrum::Spectrum;

/// Each try goes to this many times the degree of the one before, so that a poor rule costs little.
const GROWTH: usize = 4;
/// The analysis that measures an error cannot see a smaller one than this.
const LEAST_ERROR: f64 = 1e-13;

/// The highest degree of the spectrum at which the error is at most `error`, if the points have weights.
pub fn trusted_degree(grid: &Grid, spectrum: &Spectrum, error: f64) -> Result<Option<usize>> {
    if grid.weight_ratio().is_none() {
        return Ok(None);
    }
    let (highest, error) = (spectrum.lmax.min(limits::DEGREE / 2), error.max(LEAST_ERROR));
    let mut top = GROWTH.min(highest);
    loop {
        let power = error_power(grid, spectrum, top, error / 10.0)?;
        let squares = (0..=top).map(|l| if l == 0 { power[0] } else { power[2 * l - 1] + power[2 * l] });
        let degree = last_within(squares, error * error);
        if degree != Some(top) || top == highest {
            return Ok(degree);
        }
        top = highest.min(GROWTH * top);
    }
}

/// The power of ε at each degree up to 2 · `top`, in the orders that products of the spectrum's harmonics have.
fn error_power(grid: &Grid, spectrum: &Spectrum, top: usize, tolerance: f64) -> Result<Vec<f64>> {
    let options = Options::new().mmax(2 * spectrum.mmax.min(top)).order_step(spectrum.order_step);
    let options = options.normalization(Normalization::FourPi).tolerance(tolerance).expected_transforms(1);
    let engine = PointEngine::<f64>::new(grid, 2 * top, &options)?;
    let products = engine.design.spectrum;
    let (ones, mut series) = (memory::filled(grid.points(), 1.0)?, memory::filled(products.len(), 0.0)?);
    let data = Data::new([&ones[..]], [&mut series[..]]);
    let request = Request { operation: Operation::Analysis, quantity: Quantity::Scalar, nfields: 1, data };
    engine.run(&Arrays::plain(grid, &products)?, &request, usize::MAX)?;
    series[0] -= 1.0;
    let mut power = memory::filled(2 * top + 1, 0.0)?;
    products.power(1, &series, &mut power).map(|()| power)
}
