//! Recognising a grid from a latitude and a longitude for each of its points, as GRIB readers give them.

use std::f64::consts::{PI, TAU};

use super::axis::{Axis, NOISE};
use super::{MOST_SHIFT, latitudes, longitudes};
use crate::base::error::{ErrorKind, Result, require};
use crate::base::memory;
use crate::grid::{Grid, Kind, PointOrder};

/// The points of the globe span at least this share of the range of each angle.
const LEAST_SPAN: f64 = 0.85;

/// Whether two arrays of one length list points, and are not the sides of a square grid. The latitudes of a side are in
/// order, and its longitudes run one way, and less than twice round the globe.
pub(super) fn are_listed(latitude: &[f64], longitude: &[f64]) -> bool {
    let steps = || longitude.windows(2).map(|pair| longitudes::shortest(pair[1] - pair[0]));
    let is_side = (latitude.is_sorted_by(|a, b| a < b) || latitude.is_sorted_by(|a, b| a > b))
        && (steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0))
        && steps().sum::<f64>().abs() < 720.0;
    latitude.len() == longitude.len() && !is_side
}

/// The grid whose fields hold these points in this order.
pub(super) fn grid(latitude: &[f64], longitude: &[f64]) -> Result<Grid> {
    let points = Coordinates {
        latitude: Axis::new("latitude", latitude)?,
        longitude: Axis::new("longitude", longitude)?,
    };
    if let Some(grid) = points.healpix()? {
        return Ok(grid);
    }
    let rings = || latitude.chunk_by(|a, b| (a - b).abs() <= NOISE);
    let nlat = rings().count();
    // Rings of one point are no evidence of anything.
    if 2 * nlat <= latitude.len() {
        let latitudes = memory::collect(rings().map(|ring| ring[0]))?;
        let lengths = memory::collect(rings().map(<[f64]>::len))?;
        if let Some(grid) = regular(&latitudes, &lengths, longitude)? {
            return Ok(grid);
        }
        if let Some(grid) = points.reduced_gauss(&lengths)? {
            return Ok(grid);
        }
    }
    latitudes::check_range(latitude)?;
    check_degrees(latitude, longitude)?;
    let colatitude =
        memory::collect(latitude.iter().map(|north| (90.0 - north.clamp(-90.0, 90.0)).to_radians()))?;
    Grid::scattered(&colatitude, &memory::collect(longitude.iter().map(|east| east.to_radians()))?, None)
}

/// The grid of rings that all have the same longitudes, if those and the latitudes can be its sides.
fn regular(latitudes: &[f64], lengths: &[usize], longitude: &[f64]) -> Result<Option<Grid>> {
    let first = &longitude[..lengths[0]];
    let is_first =
        |ring: &[f64]| ring.iter().zip(first).all(|(a, b)| longitudes::shortest(a - b).abs() <= NOISE);
    if lengths.iter().any(|&len| len != first.len()) || !longitude.chunks(first.len()).all(is_first) {
        return Ok(None);
    }
    match Grid::from_sides(latitudes, first) {
        Err(refusal) if refusal.kind() == ErrorKind::InvalidArgument => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Refuses points that fill just the ranges of the globe in radians.
fn check_degrees(latitude: &[f64], longitude: &[f64]) -> Result<()> {
    let range = |values: &[f64]| values.iter().fold([f64::MAX, f64::MIN], |[a, b], &x| [a.min(x), b.max(x)]);
    let fills = |[least, most]: [f64; 2], span: f64| {
        let starts_at = |start: f64| least >= start - 1e-4 && most <= start + span + 1e-4;
        most - least >= LEAST_SPAN * span && (starts_at(0.0) || starts_at(-span / 2.0))
    };
    let ([south, north], [west, east]) = (range(latitude), range(longitude));
    require!(
        !(fills([south, north], PI) && fills([west, east], TAU)),
        "the latitudes run from {south} to {north} and the longitudes from {west} to {east}, as those of the globe \
         do in radians; they must be in degrees"
    );
    Ok(())
}

struct Coordinates {
    latitude: Axis,
    longitude: Axis,
}

impl Coordinates {
    /// In RING order from either pole or in NESTED order, and turned by any angle.
    fn healpix(&self) -> Result<Option<Grid>> {
        let count = self.latitude.degrees.len();
        let nside = (count / 12).isqrt();
        if count != 12 * nside * nside {
            return Ok(None);
        }
        let from_north = Grid::healpix(nside)?;
        from_north.announce_copy()?;
        let from_south = from_north.with_south_first(true);
        let nested = nside.is_power_of_two().then(|| Grid::healpix_nested(nside)).transpose()?;
        for grid in [from_north, from_south].into_iter().chain(nested) {
            if self.lie_on(&grid) {
                return Ok(Some(grid));
            }
            // The first pixel lies at 45° in every order.
            let turn = self.longitude.degrees[0] - 45.0;
            for turn in [45.0 * (turn / 45.0).round(), turn] {
                let turned = grid.with_first_longitude(turn.to_radians())?;
                if self.lie_on(&turned) {
                    return Ok(Some(turned));
                }
            }
        }
        Ok(None)
    }

    /// From either pole. Each ring runs eastward from a longitude of its own.
    fn reduced_gauss(&self, lengths: &[usize]) -> Result<Option<Grid>> {
        let (nlat, north) = (lengths.len(), self.latitude.degrees[0]);
        // Gauss rings take long to compute, and the first lies about three quarters of a spacing from its pole.
        if nlat < 2 || !(0.5..1.0).contains(&((90.0 - north.abs()) * nlat as f64 / 180.0)) {
            return Ok(None);
        }
        let is_south_first = north < 0.0;
        let from_north = (0..nlat).map(|i| lengths[if is_south_first { nlat - 1 - i } else { i }]);
        let mut rings = Grid::reduced_gauss(&memory::collect(from_north)?)?.rings;
        if is_south_first {
            rings.reverse();
        }
        let mut start = 0;
        for ring in &mut rings {
            let (own, slack) = (self.longitude.degrees[start], self.longitude.slack(start));
            let round = longitudes::round_first(own, ring.len);
            ring.first_longitude = if (round - own).abs() <= slack { round } else { own }.to_radians();
            start += ring.len;
        }
        let grid = Grid { reversed: is_south_first, ..Grid::new(Kind::ReducedGauss, rings)? };
        Ok(self.lie_on(&grid).then_some(grid))
    }

    /// Whether rounding explains how the points differ from those of a grid that has as many.
    fn lie_on(&self, grid: &Grid) -> bool {
        let (spacing, mut start) = (180.0 / grid.rings.len() as f64, 0);
        grid.rings.iter().enumerate().all(|(i, ring)| {
            let (north, step) = (90.0 - ring.colatitude().to_degrees(), 360.0 / ring.len as f64);
            let mut fits = true;
            let mut compare = |index: usize, point: usize| {
                let east = ring.first_longitude.to_degrees() + index as f64 * step;
                let (up, along) =
                    (self.latitude.degrees[point] - north, self.longitude.degrees[point] - east);
                fits &= up.abs() <= self.latitude.slack(point).min(MOST_SHIFT * spacing)
                    && longitudes::shortest(along).abs()
                        <= self.longitude.slack(point).min(2.0 * MOST_SHIFT * step);
            };
            if grid.order == PointOrder::Nested {
                grid.for_each_nested(i, compare);
            } else {
                (0..ring.len).for_each(|index| compare(index, start + index));
            }
            start += ring.len;
            fits
        })
    }
}
