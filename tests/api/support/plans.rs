//! Grids to test on, and calls of a plan that allocate their output.

use std::f64::consts::{FRAC_PI_2, PI};

use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Layout, Method, Operation, Plan, Spectrum};

use super::{garbage, random};

pub const OPERATIONS: [Operation; 4] = [Synthesis, Analysis, AdjointSynthesis, AdjointAnalysis];
pub const METHODS: [Method; 4] = [Method::Auto, Method::Butterfly, Method::Recurrence, Method::Dense];

/// Whether an operation goes from coefficients to the grid.
pub fn to_grid(op: Operation) -> bool {
    matches!(op, Synthesis | AdjointAnalysis)
}

/// The lengths of the input and of the output.
pub fn lengths<T: bfsht::Real>(plan: &Plan<T>, op: Operation, nfields: usize) -> (usize, usize) {
    let (coefficients, values) = (plan.coefficient_len(nfields).unwrap(), plan.grid_len(nfields).unwrap());
    if to_grid(op) { (coefficients, values) } else { (values, coefficients) }
}

/// Input for `nfields` fields, with no structure: on the grid it is not band-limited.
pub fn random_input(plan: &Plan, op: Operation, seed: u64, nfields: usize) -> Vec<f64> {
    random(seed, lengths(plan, op, nfields).0)
}

/// Transforms all the fields in `input`, into a buffer that held garbage.
#[track_caller]
pub fn apply(plan: &Plan, op: Operation, input: &[f64]) -> Vec<f64> {
    let nfields = input.len() / lengths(plan, op, 1).0;
    let mut output = garbage(lengths(plan, op, nfields).1);
    plan.apply(op, nfields, input, &mut output).unwrap();
    output
}

/// The inner product of coefficients, in which the packed layout counts m > 0 twice.
pub fn coefficient_dot(spectrum: &Spectrum, a: &[f64], b: &[f64]) -> f64 {
    let twice =
        |i: usize| spectrum.layout() == Layout::Packed && i % spectrum.len() > 2 * spectrum.lmax() + 1;
    let terms: Vec<f64> =
        a.iter().zip(b).enumerate().map(|(i, (a, b))| if twice(i) { 2.0 * a * b } else { a * b }).collect();
    // In one running sum, the rounding of 10⁵ terms would exceed the errors under test.
    terms.chunks(256).map(|chunk| chunk.iter().sum::<f64>()).sum()
}

/// Rings with unlike lengths, first longitudes and positive weights.
pub fn listed_rings(colatitude: &[f64], longest: usize) -> Grid {
    let nlat = colatitude.len();
    let nlon: Vec<usize> = (0..nlat).map(|i| longest - i * 7 % longest).collect();
    let weights: Vec<f64> =
        random(1, nlat).iter().map(|x| (1.5 + x) * 8.0 / (nlat * longest) as f64).collect();
    Grid::rings(colatitude, &nlon, &random(2, nlat), Some(&weights)).unwrap()
}

/// Equally spaced latitudes in degrees, whose distances from the north and the south pole are these spacings.
pub fn spaced_latitudes(nlat: usize, [north, south]: [f64; 2]) -> Vec<f64> {
    let spacing = 180.0 / ((nlat - 1) as f64 + north + south);
    (0..nlat).map(|i| 90.0 - (i as f64 + north) * spacing).collect()
}

/// Longitudes in degrees, eastward from 0 round the globe.
pub fn global_longitudes(nlon: usize) -> Vec<f64> {
    (0..nlon).map(|j| 360.0 * j as f64 / nlon as f64).collect()
}

/// The grid of both.
pub fn spaced(nlat: usize, gaps: [f64; 2], nlon: usize) -> Grid {
    Grid::from_coordinates(&spaced_latitudes(nlat, gaps), &global_longitudes(nlon)).unwrap()
}

/// Named grids on which analysis to `lmax` is a quadrature sum, exact or not.
pub fn quadrature_grids(lmax: usize) -> Vec<(&'static str, Grid)> {
    let (nlat, nlon) = (lmax + 1, 2 * lmax + 1);
    let equiangular = |kind, nlat| Grid::equiangular(kind, nlat, nlon).unwrap();
    let uneven: Vec<usize> = (0..nlat + 2).map(|i| 1 + i * 11 % (nlon + 3)).collect();
    let scattered: Vec<f64> = random(3, nlat + 4).iter().map(|x| x.acos()).collect();
    let southern: Vec<f64> = scattered.iter().map(|theta| PI - theta / 2.0).collect();
    let turned = |grid: Grid| grid.with_south_first(true).with_first_longitude(-2.5).unwrap();
    vec![
        ("Gauss", Grid::gauss(nlat, nlon).unwrap()),
        ("Gauss, reversed and turned", turned(Grid::gauss(nlat + 1, nlon + 1).unwrap())),
        ("reduced Gauss with unlike hemispheres", Grid::reduced_gauss(&uneven).unwrap()),
        ("octahedral", Grid::octahedral(nlat).unwrap()),
        ("Driscoll-Healy", equiangular(Equiangular::DriscollHealy, 2 * lmax + 2)),
        (
            "Driscoll-Healy, reversed and turned",
            turned(equiangular(Equiangular::DriscollHealy, 2 * lmax + 3)),
        ),
        ("HEALPix", Grid::healpix(lmax / 2 + 1).unwrap()),
        ("HEALPix, reversed and turned", turned(Grid::healpix(lmax / 3 + 1).unwrap())),
        ("unordered rings", listed_rings(&scattered, nlon + 2)),
        ("southern rings", listed_rings(&southern, nlon)),
        (
            "repeated rings",
            listed_rings(&[1.0, PI, 1.0, FRAC_PI_2, PI - 1.0, 0.0, FRAC_PI_2, PI - 1.0, 1.0], 12),
        ),
        ("one ring", listed_rings(&[2.0], nlon)),
        ("one point", listed_rings(&[0.7], 1)),
        ("one pole", listed_rings(&[PI], 3)),
        (
            "signed weights",
            Grid::rings(&[0.5, 1.5, 2.0], &[5, 6, 7], &[0.0; 3], Some(&[-0.5, 0.0, 1.0])).unwrap(),
        ),
    ]
}

/// Named grids of equally spaced rings, on which analysis to `lmax` is exact but is no quadrature sum.
pub fn resampled_grids(lmax: usize) -> Vec<(&'static str, Grid)> {
    let grid = |kind, nlat, nlon| Grid::equiangular(kind, nlat, nlon).unwrap();
    let turned = |grid: Grid| grid.with_south_first(true).with_first_longitude(0.3).unwrap();
    vec![
        ("fewest rings with poles", grid(Equiangular::Poles, lmax + 2, 2 * lmax + 1)),
        ("fewest midpoints", grid(Equiangular::Midpoints, lmax + 1, 2 * lmax + 1)),
        ("one more ring with poles, reversed", turned(grid(Equiangular::Poles, lmax + 3, 2 * lmax + 2))),
        ("one more midpoint, reversed", turned(grid(Equiangular::Midpoints, lmax + 2, 2 * lmax + 2))),
        ("many rings with poles", grid(Equiangular::Poles, (2 * lmax + 1).max(2), 2 * lmax + 5)),
        ("many midpoints", grid(Equiangular::Midpoints, 2 * lmax + 1, 2 * lmax + 5)),
        (
            "fewest Driscoll-Healy rings, reversed",
            turned(grid(Equiangular::DriscollHealy, lmax + 1, 2 * lmax + 1)),
        ),
        ("no poles", spaced(lmax + 2, [1.0, 1.0], 2 * lmax + 2)),
        ("one pole and an odd meridian", spaced(lmax + 2, [0.5, 0.0], 2 * lmax + 1)),
        ("uneven gaps, reversed", turned(spaced(lmax + 2, [0.3, 0.8], 2 * lmax + 1))),
    ]
}

/// Both lists.
pub fn all_grids(lmax: usize) -> Vec<(&'static str, Grid)> {
    [quadrature_grids(lmax), resampled_grids(lmax)].concat()
}

pub fn sequence(first: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|j| first + step * j as f64).collect()
}
