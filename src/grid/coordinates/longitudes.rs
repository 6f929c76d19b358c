//! Recognising the columns of a file.

use std::f64::consts::TAU;

use super::{Axis, MOST_SHIFT, NOISE, half_digit};
use crate::base::error::{Result, fail, require};

/// The most points of the circle on which the columns of a regional grid lie. It allows steps of a second of arc.
const LARGEST_CIRCLE: usize = 1 << 21;

/// Column j is point j · `step` mod `circle` of those that go eastward round the globe from the `first` longitude.
pub(super) struct Longitudes {
    /// In degrees.
    pub first: f64,
    pub circle: usize,
    /// Below `circle`, and coprime to it.
    pub step: usize,
}

impl Longitudes {
    pub fn new(mut axis: Axis) -> Result<Self> {
        let (nlon, own_first) = (axis.degrees.len(), axis.degrees[0]);
        if nlon == 1 {
            return Ok(Self { first: own_first, circle: 1, step: 0 });
        }
        unwrap(&mut axis.degrees);
        check(&axis)?;
        let is_westward = axis.mean_step() < 0.0;
        let columns = |first: f64, turns: usize, circle: usize| Self {
            first,
            circle,
            step: if is_westward { circle - turns } else { turns },
        };
        let distance = |first: f64, turns: usize, circle: usize| {
            axis.distance_from_line(first, (360.0 * turns as f64 / circle as f64).copysign(axis.mean_step()))
        };

        let share = axis.mean_step().abs() / 360.0;
        let nearest = (share.recip().round() as usize).min(LARGEST_CIRCLE.max(nlon));
        if nearest <= nlon {
            // Rounded longitudes are taken to start on a multiple of half their step, if they can.
            let half_step = 180.0 / nearest as f64;
            let round_first = (own_first / half_step).round() * 180.0 / nearest as f64;
            let own_distance = distance(own_first, 1, nearest);
            // Those that are equally spaced as they stand are moved only within a second or later decimal.
            let slack = match axis.decimals {
                _ if own_distance > NOISE => axis.slack(),
                Some(count @ 2..) => half_digit(count),
                _ => 0.0,
            };
            if distance(round_first, 1, nearest) <= slack {
                return Ok(columns(round_first, 1, nearest));
            }
            if own_distance <= 2.0 * axis.slack() {
                return Ok(columns(own_first, 1, nearest));
            }
        }

        // A regional step is a fraction of 360°: the simplest that fits as well as the values agree with each other.
        let limit = NOISE + 4.0 * axis.scatter();
        let fits = |&(turns, circle): &(usize, usize), limit: f64| {
            circle > nlon && distance(own_first, turns, circle) <= limit
        };
        let simplest =
            [(1, nearest)].into_iter().chain(convergents(share)).find(|fraction| fits(fraction, limit));
        match simplest.or_else(|| convergents(share).last().filter(|fraction| fits(fraction, axis.slack()))) {
            Some((turns, circle)) => Ok(columns(own_first, turns, circle)),
            None => fail!(
                InvalidArgument,
                "the step of the longitudes is {} degrees, which is no fraction of 360 with a denominator from \
                 {nlon} to {LARGEST_CIRCLE}; evaluate the series at these points instead",
                axis.mean_step().abs()
            ),
        }
    }
}

/// Adds whole turns, so that no step is longer than half of one.
fn unwrap(degrees: &mut [f64]) {
    for i in 1..degrees.len() {
        degrees[i] += 360.0 * ((degrees[i - 1] - degrees[i]) / 360.0 + 0.5).floor();
    }
}

/// Refuses longitudes that are in radians or not equally spaced.
fn check(axis: &Axis) -> Result<()> {
    let (values, nlon, step) = (&axis.degrees, axis.degrees.len(), axis.mean_step().abs());
    let goes_round = |count: usize| (count as f64 * step / TAU - 1.0).abs() < 1e-3;
    require!(
        !(axis.may_be_radians() && (goes_round(nlon) || goes_round(nlon - 1))),
        "the longitudes run from {} to {}, as those of the globe do in radians; they must be in degrees",
        values[0],
        values[nlon - 1]
    );
    if axis.scatter() > (2.0 * axis.slack()).min(2.0 * MOST_SHIFT * step) {
        let after = |j: usize| values[j + 1] - values[j];
        let oddness = |j: &usize| (after(*j) - axis.mean_step()).abs();
        let j = (0..nlon - 1).max_by(|a, b| oddness(a).total_cmp(&oddness(b))).unwrap_or(0);
        fail!(
            InvalidArgument,
            "the longitudes are not equally spaced: the step after longitude[{j}] is {:.6} degrees, and their mean \
             step is {:.6}",
            after(j),
            axis.mean_step()
        );
    }
    require!(step > NOISE, "the longitudes all lie on one meridian; each must differ from the one before");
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
