//! Grids of every kind and order of points, with where each point of a field lies.

use std::f64::consts::{PI, TAU};

use bfsht::Grid;
use fastrand::Rng;

use crate::support::plans::{quadrature_grids, resampled_grids, spaced_latitudes};

/// What analysis is on a grid.
pub enum Rule {
    /// The sum with a weight for each point.
    Sum(Vec<f64>),
    /// The inverse of synthesis.
    Exact,
    Refused,
}

pub struct Sampling {
    pub grid: Grid,
    /// θ and φ, in the order of a field.
    pub points: Vec<[f64; 2]>,
    pub rule: Rule,
    pub order_step: usize,
    /// Whether a field holds one ring after another.
    pub has_rings: bool,
}

impl Sampling {
    pub fn draw(rng: &mut Rng, lmax: usize) -> Self {
        match rng.usize(..10) {
            0..3 => Self::of_rings(rng.choice(quadrature_grids(lmax)).unwrap().1, 1),
            3 => {
                Self { rule: Rule::Exact, ..Self::of_rings(rng.choice(resampled_grids(lmax)).unwrap().1, 1) }
            }
            4 => {
                let step = rng.usize(1..4);
                Self::of_rings(
                    Grid::gauss(lmax + rng.usize(1..4), 2 * (lmax / step) + rng.usize(1..9)).unwrap(),
                    step,
                )
            }
            5..7 => Self::nested(rng, (lmax / 2 + 1).next_power_of_two()),
            7..9 => Self::of_a_file(rng, lmax),
            _ => Self::scattered(rng),
        }
    }

    fn of_rings(grid: Grid, order_step: usize) -> Self {
        let (theta, first, weight) = (grid.colatitudes(), grid.first_longitudes(), grid.weights());
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for (ring, len) in grid.ring_lengths().into_iter().enumerate() {
            points.extend(
                (0..len).map(|j| [theta[ring], first[ring] + TAU * j as f64 / (order_step * len) as f64]),
            );
            weights.resize(points.len(), weight.as_ref().map_or(f64::NAN, |weight| weight[ring]));
        }
        Self { grid, points, rule: Rule::Sum(weights), order_step, has_rings: true }
    }

    /// A pixel's number is that of its face, and then the bits of its place (x, y) in the face, interleaved.
    fn nested(rng: &mut Rng, nside: usize) -> Self {
        let (theta, turn) = (Grid::healpix(nside).unwrap().colatitudes(), rng.choice([0.0, 0.4]).unwrap());
        let even_bits = |bits: usize| (0..8).map(|i| (bits >> (2 * i) & 1) << i).sum::<usize>();
        let centre = |pixel: usize| {
            let (face, bits) = (pixel / nside.pow(2), pixel % nside.pow(2));
            let (x, y) = (even_bits(bits), even_bits(bits >> 1));
            let ring = (face / 4 + 2) * nside - x - y - 1;
            let quarter = ring.min(nside).min(4 * nside - ring) as f64;
            let middle = (2 * (face % 4) + usize::from(face / 4 != 1)) as f64;
            [theta[ring - 1], turn + PI / 4.0 * (middle + (x as f64 - y as f64) / quarter)]
        };
        let grid = Grid::healpix_nested(nside).unwrap().with_south_first(rng.bool());
        let count = grid.points();
        Self {
            grid: grid.with_first_longitude(turn).unwrap(),
            points: (0..count).map(centre).collect(),
            rule: Rule::Sum(vec![4.0 * PI / count as f64; count]),
            order_step: 1,
            has_rings: false,
        }
    }

    /// Columns that run either way from any longitude, and repeat some or cover only a region.
    fn of_a_file(rng: &mut Rng, lmax: usize) -> Self {
        let mut latitude = spaced_latitudes(lmax + rng.usize(3..6), [rng.choice([0.0, 0.5]).unwrap(); 2]);
        if rng.bool() {
            latitude.reverse();
        }
        let circle = 2 * lmax + rng.usize(6..12);
        let nlon = rng.choice([circle / 2, circle, circle + 1, circle + 2]).unwrap();
        let (first, step) =
            (f64::from(rng.i32(-180..180)), rng.choice([-360.0, 360.0]).unwrap() / circle as f64);
        let longitude: Vec<f64> = (0..nlon).map(|j| first + step * j as f64).collect();
        let row = |north: f64| longitude.iter().map(move |&east| [90.0 - north, east].map(f64::to_radians));
        Self {
            grid: Grid::from_coordinates(&latitude, &longitude).unwrap(),
            points: latitude.iter().copied().flat_map(row).collect(),
            rule: if nlon < circle { Rule::Refused } else { Rule::Exact },
            order_step: 1,
            has_rings: true,
        }
    }

    fn scattered(rng: &mut Rng) -> Self {
        let count = rng.usize(1..60);
        let mut list = |top: f64| (0..count).map(|_| top * (0.02 + 0.96 * rng.f64())).collect::<Vec<_>>();
        let (theta, phi, mut weights) = (list(PI), list(TAU), list(1.0));
        let (is_weighted, is_reversed) = (rng.bool(), rng.bool());
        let grid = Grid::scattered(&theta, &phi, is_weighted.then_some(&weights)).unwrap();
        let mut points: Vec<_> = theta.into_iter().zip(phi).map(|(theta, phi)| [theta, phi]).collect();
        if is_reversed {
            points.reverse();
            weights.reverse();
        }
        let rule = if is_weighted { Rule::Sum(weights) } else { Rule::Refused };
        Self { grid: grid.with_south_first(is_reversed), points, rule, order_step: 1, has_rings: false }
    }

    pub fn has_pole(&self) -> bool {
        self.points.iter().any(|[theta, _]| theta.sin() < 1e-14)
    }
}
