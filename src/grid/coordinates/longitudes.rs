//! Recognising the columns of a file.

use std::f64::consts::TAU;

use super::MOST_SHIFT;
use super::axis::{Axis, NOISE};
use crate::base::error::{Result, fail, require};

/// The most points of the circle on which the columns of a regional grid lie. It allows steps of a second of arc.
const LARGEST_CIRCLE: usize = 1 << 21;
/// A few units in the last place of a longitude in degrees.
const LAST_PLACES: f64 = 3e-13;

/// Column j is point j · `step` mod `circle` of those that go eastward round the globe from the `first` longitude.
pub(super) struct Longitudes {
    /// In degrees.
    pub first: f64,
    pub circle: usize,
    /// Below `circle`, and coprime to it.
    pub step: usize,
    /// The true step in degrees, if the columns only come close to those points.
    pub free_step: Option<f64>,
}

impl Longitudes {
    pub fn new(mut axis: Axis) -> Result<Self> {
        if axis.degrees.len() == 1 {
            return Ok(Self { first: axis.degrees[0], circle: 1, step: 0, free_step: None });
        }
        unwrap(&mut axis.degrees);
        axis.take_as_steps(2.0 * MOST_SHIFT);
        check_degrees(&axis)?;
        match Self::global(&axis) {
            Some(columns) => Ok(columns),
            None => Self::regional(&axis),
        }
    }

    /// Columns that are so many points of the circle apart.
    fn columns(axis: &Axis, first: f64, points: usize, circle: usize) -> Self {
        let step = if axis.mean_step() < 0.0 { circle - points } else { points };
        Self { first, circle, step, free_step: None }
    }

    fn global(axis: &Axis) -> Option<Self> {
        let (nlon, own_first) = (axis.degrees.len(), axis.degrees[0]);
        let circle = (360.0 / axis.mean_step().abs()).round() as usize;
        if circle <= nlon {
            let (round, step) =
                (round_first(own_first, circle), (360.0 / circle as f64).copysign(axis.mean_step()));
            let first =
                if axis.fits(|j| round + j as f64 * step) { Some(round) } else { axis.start_with(step) };
            if let Some(first) = first {
                return Some(Self::columns(axis, first, 1, circle));
            }
        }
        // The last column may repeat the first.
        let circle = [nlon, nlon - 1].into_iter().find(|&circle| axis.has_rounded_step(circle))?;
        let round = round_first(own_first, circle);
        let first = if (round - own_first).abs() <= axis.slack(0) { round } else { own_first };
        Some(Self::columns(axis, first, 1, circle))
    }

    /// The step is the simplest fraction of 360° that fits as well as the values agree with each other, if any does.
    fn regional(axis: &Axis) -> Result<Self> {
        check_even(axis)?;
        let (nlon, own_first, share) = (axis.degrees.len(), axis.degrees[0], axis.mean_step().abs() / 360.0);
        let nearest = (share.recip().round() as usize).min(LARGEST_CIRCLE.max(nlon));
        let limit = LAST_PLACES + 4.0 * axis.scatter();
        for (points, circle) in [(1, nearest)].into_iter().chain(convergents(share)) {
            let step = (360.0 * points as f64 / circle as f64).copysign(axis.mean_step());
            if circle > nlon
                && axis.distance_from_line(own_first, step) <= limit
                && let Some(first) = axis.start_with(step)
            {
                return Ok(Self::columns(axis, first, points, circle));
            }
        }
        let Some((points, circle)) = convergents(share).last().filter(|&(_, circle)| circle > nlon) else {
            fail!(
                InvalidArgument,
                "the step of the longitudes is {} degrees, which is near no fraction of 360 with a denominator from \
                 {nlon} to {LARGEST_CIRCLE}; make a scattered grid of these points instead",
                axis.mean_step().abs()
            );
        };
        Ok(Self { free_step: Some(axis.mean_step()), ..Self::columns(axis, own_first, points, circle) })
    }
}

/// Adds whole turns, so that no step is longer than half of one.
fn unwrap(degrees: &mut [f64]) {
    for i in 1..degrees.len() {
        degrees[i] += 360.0 * ((degrees[i - 1] - degrees[i]) / 360.0 + 0.5).floor();
    }
}

/// The same angle from −180° to 180°.
pub(super) fn shortest(degrees: f64) -> f64 {
    degrees - 360.0 * (degrees / 360.0).round()
}

/// The multiple of half the step of a circle that is nearest to a longitude. Most grids start on one.
pub(super) fn round_first(longitude: f64, circle: usize) -> f64 {
    (longitude * circle as f64 / 180.0).round() * 180.0 / circle as f64
}

fn check_degrees(axis: &Axis) -> Result<()> {
    let (values, nlon, step) = (&axis.degrees, axis.degrees.len(), axis.mean_step().abs());
    let goes_round = |count: usize| (count as f64 * step / TAU - 1.0).abs() < 1e-3;
    require!(
        !(axis.may_be_radians()
            && values[0].abs() < 1.01 * TAU
            && (goes_round(nlon) || goes_round(nlon - 1))),
        "the longitudes run from {} to {}, as those of the globe do in radians; they must be in degrees",
        values[0],
        values[nlon - 1]
    );
    require!(
        step > NOISE || !axis.is_even(),
        "the longitudes all lie on one meridian; each must differ from the one before"
    );
    Ok(())
}

fn check_even(axis: &Axis) -> Result<()> {
    let (values, nlon) = (&axis.degrees, axis.degrees.len());
    if !axis.is_even() {
        let after = |j: usize| values[j + 1] - values[j];
        let oddness = |j: &usize| (after(*j) - axis.mean_step()).abs();
        let j = (0..nlon - 1).max_by(|a, b| oddness(a).total_cmp(&oddness(b))).unwrap_or(0);
        fail!(
            InvalidArgument,
            "the longitudes are not equally spaced: the step after longitude[{j}] is {:.6} degrees, and their mean \
             step is {:.6}. Points along a track make a scattered grid",
            after(j),
            axis.mean_step()
        );
    }
    Ok(())
}

/// The numerators and denominators of the convergents of a continued fraction for `share`, which is between 0 and 1.
fn convergents(share: f64) -> impl Iterator<Item = (usize, usize)> {
    let (mut rest, mut before, mut last) = (share, (1, 0), (0, 1));
    std::iter::from_fn(move || {
        let inverse = rest.recip().min(2.0 * LARGEST_CIRCLE as f64);
        let whole = inverse as usize;
        rest = inverse.fract();
        (before, last) = (last, (before.0 + whole * last.0, before.1 + whole * last.1));
        (last.1 <= LARGEST_CIRCLE).then_some(last)
    })
}
