//! The geometry and the weights of the grids, and the sizes that they refuse.

use std::f64::consts::{FRAC_PI_2, PI};

use bfsht::ErrorKind::{InvalidArgument, TooLarge};
use bfsht::{Equiangular, Grid, Normalization, Options, Spectrum};

use crate::support::{assert_refused, max_error, random, relative_error};

/// Asserts that the weights integrate cos(kθ) exactly for these k: ∫ = 4π/(1 − k²) if k is even, else 0.
#[track_caller]
fn assert_integrates(grid: &Grid, degrees: impl IntoIterator<Item = usize>) {
    let (theta, lengths, weights) = (grid.colatitudes(), grid.ring_lengths(), grid.weights().unwrap());
    for k in degrees {
        let term = |i: usize| lengths[i] as f64 * weights[i] * (k as f64 * theta[i]).cos();
        let sum: f64 = (0..theta.len()).map(term).sum();
        let exact = if k % 2 == 0 { 4.0 * PI / (1.0 - (k * k) as f64) } else { 0.0 };
        let limit = 4e-15 * (k as f64 + (theta.len() as f64).sqrt());
        assert!((sum - exact).abs() <= limit, "{} rings, degree {k}: {sum} for {exact}", theta.len());
    }
}

#[test]
fn weights_are_exact_to_the_degree_of_their_rule() {
    for nlat in (2..40).chain([73, 96, 128, 257]) {
        assert_integrates(&Grid::gauss(nlat, 5).unwrap(), 0..2 * nlat);
        assert_integrates(&Grid::equiangular(Equiangular::Poles, nlat, 5).unwrap(), 0..nlat);
        assert_integrates(&Grid::equiangular(Equiangular::Midpoints, nlat, 5).unwrap(), 0..nlat);
        assert_integrates(&Grid::equiangular(Equiangular::DriscollHealy, nlat, 5).unwrap(), 0..nlat - 1);
        assert_integrates(&Grid::octahedral(nlat).unwrap(), 0..4 * nlat);
        assert_integrates(&Grid::healpix(nlat).unwrap(), 0..2);
    }
    assert_integrates(&Grid::gauss(1, 1).unwrap(), 0..2);
    assert_integrates(&Grid::equiangular(Equiangular::Midpoints, 1, 1).unwrap(), 0..2);
    assert_integrates(&Grid::equiangular(Equiangular::DriscollHealy, 1, 1).unwrap(), 0..1);
}

#[test]
fn a_huge_equiangular_grid_has_accurate_weights() {
    let n = 200_000;
    let grid = Grid::equiangular(Equiangular::Poles, n + 1, 1).unwrap();
    assert_integrates(&grid, [0, 2, 1000]);
    let pole = 2.0 * PI / ((n as f64).powi(2) - 1.0);
    assert!(relative_error(&grid.weights().unwrap()[..1], &[pole]) < 1e-15);
}

#[test]
fn equiangular_rings_lie_where_their_kind_says() {
    for nlat in [2, 7, 96] {
        let n = nlat as f64;
        for (kind, start, spacing) in [
            (Equiangular::Poles, 0.0, PI / (n - 1.0)),
            (Equiangular::Midpoints, 0.5, PI / n),
            (Equiangular::DriscollHealy, 0.0, PI / n),
        ] {
            let grid = Grid::equiangular(kind, nlat, 4).unwrap();
            let theta: Vec<f64> = (0..nlat).map(|i| (i as f64 + start) * spacing).collect();
            let latitudes: Vec<f64> = theta.iter().map(|theta| FRAC_PI_2 - theta).collect();
            assert!(max_error(&grid.colatitudes(), &theta) < 1e-15);
            assert!(max_error(&grid.latitudes(), &latitudes) < 1e-15);
            assert_eq!((grid.ring_count(), grid.points()), (nlat, 4 * nlat));
        }
    }
}

#[test]
fn healpix_has_its_published_pixel_centres() {
    let grid = Grid::healpix(2).unwrap();
    let heights = [11.0, 8.0, 4.0, 0.0, -4.0, -8.0, -11.0].map(|z: f64| (z / 12.0).asin());
    assert!(max_error(&grid.latitudes(), &heights) < 3e-16);
    assert_eq!(grid.ring_lengths(), [4, 8, 8, 8, 8, 8, 4]);
    assert_eq!(grid.ring_offsets(), [0, 4, 12, 20, 28, 36, 44]);
    assert_eq!(grid.first_longitudes(), [2.0, 1.0, 0.0, 1.0, 0.0, 1.0, 2.0].map(|k| k * PI / 8.0));
}

#[test]
fn turning_replaces_and_reversing_is_idempotent() {
    let grid = Grid::rings(&[0.3, 2.0, 1.0], &[3, 4, 5], &[0.5, 0.0, 0.25], Some(&[1.0, 2.0, 3.0])).unwrap();
    let changed = grid.with_first_longitude(9.0).unwrap().with_south_first(true).with_south_first(true);
    let changed = changed.with_first_longitude(1.0).unwrap();
    assert_eq!(changed.colatitudes(), [1.0, 2.0, 0.3]);
    assert_eq!(changed.first_longitudes(), [1.25, 1.0, 1.5]);
    assert_eq!(changed.ring_offsets(), [0, 5, 9]);
    assert_eq!(changed.weights().unwrap(), [3.0, 2.0, 1.0]);
    assert_eq!(changed.with_south_first(false).with_first_longitude(0.0).unwrap(), grid);
    assert_eq!(Grid::reduced_gauss(&[8; 4]).unwrap(), Grid::gauss(4, 8).unwrap());
}

#[test]
fn rounded_colatitudes_snap_to_poles_equator_and_mirrors() {
    // For some of these counts the last colatitude comes out above π.
    for nlat in 2..120 {
        let theta: Vec<f64> = (0..nlat).map(|i| i as f64 * (PI / (nlat - 1) as f64)).collect();
        let grid = Grid::rings(&theta, &vec![1; nlat], &vec![0.0; nlat], None).unwrap();
        let latitudes = grid.latitudes();
        assert!(latitudes.iter().zip(latitudes.iter().rev()).all(|(north, south)| *north == -south));
        assert_eq!(latitudes[0], FRAC_PI_2);
        assert!(max_error(&grid.colatitudes(), &theta) < 1e-15);
        assert_eq!(grid.weights(), None);
    }
}

#[test]
fn the_poles_of_single_precision_are_the_poles() {
    let rounded = [FRAC_PI_2 - f64::from(std::f32::consts::FRAC_PI_2), 3.141_592_741_012_573_2, PI + 5e-8];
    let grid = Grid::rings(&rounded, &[2; 3], &[0.0; 3], None).unwrap();
    assert_eq!(grid.latitudes(), [FRAC_PI_2, -FRAC_PI_2, -FRAC_PI_2]);

    // On the poles only order 0 counts, and P(l,0) is (±1)^l √(l + ½).
    let spectrum = Spectrum::new(40, &Options::new().normalization(Normalization::Legendre)).unwrap();
    let (coefficients, mut values) = (random(1, spectrum.len()), [0.0; 3]);
    spectrum.evaluate(&rounded, &[1.0; 3], 1, &coefficients, &mut values).unwrap();
    let term = |l: i32, sign: f64| sign.powi(l) * (f64::from(l) + 0.5).sqrt() * coefficients[2 * l as usize];
    let expected = [1.0, -1.0, -1.0].map(|sign| (0..=40).map(|l| term(l, sign)).sum::<f64>());
    assert!(max_error(&values, &expected) < 1e-12, "{values:?} for {expected:?}");
    assert_refused(Grid::rings(&[PI + 1e-6], &[2], &[0.0], None), InvalidArgument, &["colatitude[0]"]);
}

#[test]
fn bad_rings_are_refused_by_name() {
    let rings = |theta: f64, nlon: usize, longitude: f64, weight: f64| {
        Grid::rings(&[1.0, theta], &[4, nlon], &[0.0, longitude], Some(&[1.0, weight]))
    };
    assert_refused(rings(45.0, 4, 0.0, 1.0), InvalidArgument, &["colatitude[1]", "45", "radians"]);
    assert_refused(rings(-1e-9, 4, 0.0, 1.0), InvalidArgument, &["colatitude[1]"]);
    assert_refused(rings(f64::NAN, 4, 0.0, 1.0), InvalidArgument, &["colatitude[1]", "NaN"]);
    assert_refused(rings(2.0, 0, 0.0, 1.0), InvalidArgument, &["nlon[1]", "empty"]);
    assert_refused(rings(2.0, usize::MAX, 0.0, 1.0), TooLarge, &["nlon[1]"]);
    assert_refused(rings(2.0, 4, f64::INFINITY, 1.0), InvalidArgument, &["first_longitude[1]"]);
    assert_refused(rings(2.0, 4, 0.0, f64::NAN), InvalidArgument, &["point_weight[1]"]);
    assert_refused(Grid::rings(&[], &[], &[], None), InvalidArgument, &["nlat"]);
    assert_refused(Grid::rings(&[1.0], &[4, 4], &[0.0], None), InvalidArgument, &["nlon has 2"]);
    assert_refused(Grid::rings(&[1.0], &[4], &[], None), InvalidArgument, &["first_longitude has 0"]);
    assert_refused(Grid::reduced_gauss(&[4, 0]), InvalidArgument, &["nlon[1]", "empty"]);
    assert_refused(
        Grid::gauss(2, 4).unwrap().with_first_longitude(f64::NAN),
        InvalidArgument,
        &["longitude"],
    );
}

#[test]
fn impossible_sizes_are_refused() {
    assert_refused(Grid::gauss(0, 4), InvalidArgument, &["nlat is 0"]);
    assert_refused(Grid::gauss(4, 0), InvalidArgument, &["nlon is 0"]);
    assert_refused(Grid::octahedral(0), InvalidArgument, &["n is 0"]);
    assert_refused(Grid::healpix(0), InvalidArgument, &["nside is 0"]);
    assert_refused(Grid::equiangular(Equiangular::Poles, 1, 4), InvalidArgument, &["nlat is 1", "2 rings"]);
    assert_refused(Grid::gauss(usize::MAX, 4), TooLarge, &["nlat"]);
    assert_refused(Grid::equiangular(Equiangular::Midpoints, 4, usize::MAX), TooLarge, &["nlon"]);
    assert_refused(Grid::gauss(1 << 20, 1 << 24), TooLarge, &["points"]);
    for size in [1 << 18, usize::MAX] {
        assert_refused(Grid::octahedral(size), TooLarge, &["at most"]);
        assert_refused(Grid::healpix(size), TooLarge, &["at most"]);
    }
}
