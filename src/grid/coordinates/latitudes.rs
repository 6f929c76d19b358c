//! Recognising the rings of a file.

use std::f64::consts::{FRAC_PI_2, PI};

use super::MOST_SHIFT;
use super::axis::{Axis, NOISE, ROUNDING};
use crate::base::error::{Result, require};
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::weights::computed_weights;
use crate::grid::{Equiangular, Gap, Grid, Kind, Ring};

/// Irregular rings cover the globe if neither pole is further from them than this many of their widest spacings.
/// Rings of equal areas need 1.4.
const WIDEST_GAP: f64 = 2.0;

/// Refuses what cannot be latitudes in degrees, and puts them in order from north to south. Says whether they ran the
/// other way.
pub(super) fn prepare(axis: &mut Axis) -> Result<bool> {
    axis.take_as_steps(MOST_SHIFT);
    axis.exclude_ties();
    restore_step(axis);
    check_range(&axis.degrees)?;
    let (values, ascends) = (&axis.degrees, axis.mean_step() > 0.0);
    for (i, pair) in values.windows(2).enumerate() {
        let [this, next] = [pair[0], pair[1]].map(|value| value.clamp(-90.0, 90.0));
        require!(
            if ascends { next > this } else { next < this },
            "the latitudes are not in order: latitude[{i}] is {this} and the next is {next}; they must all increase \
             or all decrease"
        );
    }
    require!(
        !is_in_radians(axis),
        "the latitudes run from {} to {}, as those of the globe do in radians; they must be in degrees",
        values[0],
        values[values.len() - 1]
    );
    if ascends {
        axis.reverse();
    }
    Ok(ascends)
}

pub(super) fn check_range(latitudes: &[f64]) -> Result<()> {
    for (i, value) in latitudes.iter().enumerate() {
        require!(
            value.abs() <= 90.0 + ROUNDING,
            "latitude[{i}] is {value}; it must be from -90 to 90 degrees north, and not a colatitude or a longitude"
        );
    }
    Ok(())
}

/// Replaces latitudes that were computed from the rounded step of a global grid, and may even pass its far pole.
fn restore_step(axis: &mut Axis) {
    let (nlat, way) = (axis.degrees.len(), axis.mean_step().signum());
    let latitude = |gaps: [Gap; 2], i: usize| way * (Gap::colatitude(nlat, gaps, i).to_degrees() - 90.0);
    let is_meant = |&gaps: &[Gap; 2]| {
        (axis.degrees[0] - latitude(gaps, 0)).abs() <= axis.slack(0)
            && axis.has_rounded_step(Gap::meridian(nlat, gaps))
    };
    if let Some(gaps) = Gap::pairs().find(is_meant) {
        axis.degrees.iter_mut().enumerate().for_each(|(i, value)| *value = latitude(gaps, i));
    }
}

/// Whether the values are those of a usual global grid, as latitudes or colatitudes in radians.
fn is_in_radians(axis: &Axis) -> bool {
    let (nlat, way) = (axis.degrees.len(), axis.mean_step().signum());
    let matches = |centre: f64, [before, after]: [f64; 2]| {
        let spacing = PI / (nlat as f64 - 1.0 + before + after);
        let first = centre - way * (FRAC_PI_2 - before * spacing);
        // Gauss rings lie within a sixtieth of the spacing from those with gaps of three quarters.
        axis.distance_from_line(first, way * spacing) <= spacing / 50.0 + 1e-4
    };
    let mut gaps = Gap::pairs().map(|gaps| gaps.map(|gap| gap as usize as f64 / 2.0)).chain([[0.75; 2]]);
    axis.may_be_radians() && gaps.any(|gaps| matches(0.0, gaps) || matches(FRAC_PI_2, gaps))
}

/// The kind and the rings of latitudes that run from north to south, with weights for `circle` points on each.
/// `go_round` says whether the longitudes cover the globe.
pub(super) fn rings(axis: &Axis, circle: usize, go_round: bool) -> Result<(Kind, Vec<Ring>)> {
    let (kind, mut rings) = recognise(axis, circle)?;
    if kind == Kind::Regional || !go_round {
        return Ok((Kind::Regional, rings));
    }
    if rings[0].weight.is_none() {
        let weights = computed_weights(&rings)?;
        for (ring, weight) in rings.iter_mut().zip(weights) {
            *ring = Ring::weighted(ring.cos, ring.sin, circle, weight.into());
        }
    }
    Ok((kind, rings))
}

/// The rings have weights only if a formula gives them.
fn recognise(axis: &Axis, circle: usize) -> Result<(Kind, Vec<Ring>)> {
    let (values, nlat) = (&axis.degrees, axis.degrees.len());
    let distance = |colatitude: &dyn Fn(usize) -> f64| axis.distance(|i| 90.0 - colatitude(i).to_degrees());
    let fits = |colatitude: &dyn Fn(usize) -> f64| axis.fits(|i| 90.0 - colatitude(i).to_degrees());
    // One ring is no evidence of a spacing.
    if nlat > 1 {
        if let Some(gaps) = Gap::pairs().find(|&gaps| fits(&|i| Gap::colatitude(nlat, gaps, i))) {
            return with_gaps(nlat, gaps, circle);
        }
        // Gauss rings take long to compute, so their asymptotic places come first.
        let spacing = PI / (nlat as f64 + 0.5);
        if distance(&|i| (i as f64 + 0.75) * spacing) <= 2.0 * MOST_SHIFT * spacing.to_degrees() {
            let rings = Grid::gauss(nlat, circle)?.rings;
            if fits(&|i| rings[i].colatitude()) {
                return Ok((Kind::Gauss, rings));
            }
        }
    }

    let (north, south) = (values[0].min(90.0), values[nlat - 1].max(-90.0));
    let (gap, spacing) = ((90.0 - north).max(90.0 + south), -axis.mean_step());
    if gap <= spacing + NOISE && axis.is_even() {
        let last = (nlat - 1) as f64;
        let latitude = |i: f64| (Extended::product(north, last - i) + Extended::product(south, i)) / last;
        return Ok((Kind::EquallySpaced, memory::collect((0..nlat).map(|i| ring_at(latitude(i as f64))))?));
    }
    let widest = values.windows(2).map(|pair| pair[0] - pair[1]).fold(0.0, f64::max);
    let kind = if gap <= WIDEST_GAP * widest { Kind::Irregular } else { Kind::Regional };
    Ok((kind, memory::collect(values.iter().map(|value| ring_at(value.clamp(-90.0, 90.0).into())))?))
}

fn with_gaps(nlat: usize, gaps: [Gap; 2], circle: usize) -> Result<(Kind, Vec<Ring>)> {
    let equiangular = |kind, nlat| Grid::equiangular(kind, nlat, circle).map(|grid| (grid.kind, grid.rings));
    // The pole of a Driscoll-Healy grid has no weight, so its other rings are symmetric.
    let rings = match gaps {
        [Gap::None, Gap::None] => return equiangular(Equiangular::Poles, nlat),
        [Gap::Half, Gap::Half] => return equiangular(Equiangular::Midpoints, nlat),
        [Gap::None, Gap::Whole] => equiangular(Equiangular::DriscollHealy, nlat)?.1,
        [Gap::Whole, Gap::None] => {
            let (_, rings) = equiangular(Equiangular::DriscollHealy, nlat)?;
            memory::collect(rings.iter().rev().map(|ring| ring.mirrored()))?
        }
        [Gap::Whole, Gap::Whole] => {
            let (_, mut rings) = equiangular(Equiangular::DriscollHealy, nlat + 1)?;
            rings.remove(0);
            rings
        }
        [north, _] => {
            let meridian = Gap::meridian(nlat, gaps) as f64;
            let latitude = |i: usize| 90.0 * (meridian - (4 * i + 2 * north as usize) as f64);
            memory::collect((0..nlat).map(|i| ring_at(Extended::from(latitude(i)) / meridian)))?
        }
    };
    Ok((Kind::EquallySpaced, rings))
}

/// A ring of one point with no weight, at a latitude in degrees. Opposite latitudes give exact mirror images.
fn ring_at(latitude: Extended) -> Ring {
    let is_southern = latitude.hi < 0.0;
    let from_pole = Extended::from(90.0) - if is_southern { -latitude } else { latitude };
    let (sin, cos) = if latitude.hi == 0.0 {
        (Extended::ONE, Extended::ZERO)
    } else if from_pole.hi <= NOISE {
        (Extended::ZERO, Extended::ONE)
    } else {
        (Extended::PI * from_pole / 180.0).sin_cos()
    };
    let ring = Ring { cos, sin, len: 1, first_longitude: 0.0, weight: None };
    if is_southern { ring.mirrored() } else { ring }
}
