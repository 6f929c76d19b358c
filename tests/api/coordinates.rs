//! Grids from the coordinate arrays of files.

use std::f64::consts::PI;

use bfsht::ErrorKind::{InvalidArgument, TooLarge, Unsupported};
use bfsht::Operation::{Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Layout, Options, Plan};

use crate::support::direct::Direct;
use crate::support::plans::{apply, global_longitudes, sequence, spaced, spaced_latitudes};
use crate::support::spectra::random_coefficients;
use crate::support::{assert_close, assert_refused, garbage, max_error, random};

fn degrees(radians: Vec<f64>) -> Vec<f64> {
    radians.into_iter().map(f64::to_degrees).collect()
}

fn mapped(values: &[f64], change: impl Fn(f64) -> f64) -> Vec<f64> {
    values.iter().map(|&value| change(value)).collect()
}

/// The ways in which files spoil an angle.
const ROUNDINGS: [fn(f64) -> f64; 7] = [
    |x| x,
    |x| (x as f32).into(),
    |x| (x * 1e2).round() / 1e2,
    |x| (((x * 1e2).round() / 1e2) as f32).into(),
    |x| (x * 1e3).trunc() / 1e3,
    |x| (x * 1e4).round() / 1e4,
    |x| format!("{x:.5e}").parse().unwrap(),
];

#[test]
fn rounded_coordinates_give_the_exact_grid() {
    let equiangular = |kind, nlat, nlon| Grid::equiangular(kind, nlat, nlon).unwrap();
    for (grid, words) in [
        (Grid::gauss(2, 4).unwrap(), "Gauss"),
        (Grid::gauss(94, 192).unwrap(), "Gauss"),
        (Grid::gauss(1280, 2560).unwrap(), "Gauss"),
        (equiangular(Equiangular::Poles, 192, 288), "with poles"),
        (equiangular(Equiangular::Poles, 1801, 3600), "with poles"),
        (equiangular(Equiangular::Midpoints, 256, 512), "midpoints"),
        (spaced(720, [0.0, 1.0], 1440), "equally spaced"),
        (spaced(127, [1.0, 1.0], 256), "equally spaced"),
        (spaced(64, [0.5, 0.0], 127), "equally spaced"),
    ] {
        let nlon = grid.ring_lengths()[0];
        for (case, spoil) in ROUNDINGS.into_iter().enumerate() {
            let grid = grid.with_south_first(case % 2 == 1);
            let first = [0.0, -180.0, 180.0 / nlon as f64][case % 3];
            let longitude = mapped(&global_longitudes(nlon), |x| spoil(x + first));
            let found =
                Grid::from_coordinates(&mapped(&degrees(grid.latitudes()), spoil), &longitude).unwrap();
            let text = found.description();
            assert!(text.contains(words) && text.contains("eastward"), "{case}: {text}");
            assert!(
                found.latitudes() == grid.latitudes() && found.weights() == grid.weights(),
                "{case}: {text}"
            );
            assert!((found.first_longitudes()[0] - first.to_radians()).abs() < 1e-15, "{case}: {text}");
        }
    }
}

#[test]
fn steps_that_were_added_up_in_single_precision_give_the_exact_grid() {
    let exact = Grid::equiangular(Equiangular::Poles, 1801, 3600).unwrap().with_first_longitude(-PI).unwrap();
    let added = |first: f32, step: f32, count: usize| -> Vec<f64> {
        std::iter::successors(Some(first), |x| Some(x + step)).take(count).map(f64::from).collect()
    };
    // NumPy's arange multiplies the rounded difference of the first two values.
    let multiplied = |first: f32, step: f32, count: usize| -> Vec<f64> {
        (0..count).map(|i| (first + i as f32 * ((first + step) - first)).into()).collect()
    };
    for sequence in [added, multiplied] {
        let grid = Grid::from_coordinates(&sequence(90.0, -0.1, 1801), &sequence(-180.0, 0.1, 3600)).unwrap();
        assert_eq!(grid.description(), exact.description());
    }
}

#[test]
fn a_printed_table_of_gauss_latitudes_is_recognised() {
    // The northern rings of T21 to three decimals, and its longitudes from the date line on.
    let north = [
        85.761, 80.269, 74.745, 69.213, 63.679, 58.143, 52.607, 47.070, 41.532, 35.995, 30.458, 24.920,
        19.382, 13.844, 8.307, 2.769,
    ];
    let latitude: Vec<f64> = north.into_iter().chain(north.into_iter().rev().map(|x| -x)).collect();
    let grid =
        Grid::from_coordinates(&latitude, &mapped(&global_longitudes(64), |x| (x + 180.0) % 360.0)).unwrap();
    assert_eq!(
        grid.description(),
        "a Gauss grid: 32 rings from latitude 85.7606 to -85.7606, 2048 points, eastward from longitude 180"
    );
}

#[test]
fn other_global_latitudes_get_weights_that_integrate_polynomials() {
    let half_polar = mapped(&spaced_latitudes(46, [0.0; 2]), |x| x.clamp(-89.0, 89.0));
    let jittered: Vec<f64> =
        spaced_latitudes(65, [0.5; 2]).iter().zip(random(1, 65)).map(|(x, r)| x + 0.6 * r).collect();
    let with_poles =
        [vec![-90.0], degrees(Grid::gauss(40, 1).unwrap().with_south_first(true).latitudes()), vec![90.0]];
    let equal_areas: Vec<f64> = (0..200).map(|i| (0.995 - 0.01 * f64::from(i)).asin().to_degrees()).collect();
    // Rings of equal areas are equally spaced in cos θ, where rules of a high degree are wild.
    for (latitude, least) in [(half_polar, 22), (jittered, 32), (with_poles.concat(), 20), (equal_areas, 20)]
    {
        let grid = Grid::from_coordinates(&latitude, &global_longitudes(96)).unwrap();
        assert!(grid.description().contains("irregular"), "{}", grid.description());
        assert!(max_error(&degrees(grid.latitudes()), &latitude) < 1e-13);
        let (theta, weights) = (grid.colatitudes(), grid.weights().unwrap());
        for k in 0..=2 * least {
            let sum: f64 =
                theta.iter().zip(&weights).map(|(theta, w)| 96.0 * w * (k as f64 * theta).cos()).sum();
            let exact = if k % 2 == 0 { 4.0 * PI / (1.0 - (k * k) as f64) } else { 0.0 };
            assert!((sum - exact).abs() < 2e-13, "{} rings, degree {k}: {sum} for {exact}", theta.len());
        }
        assert!(96.0 * weights.iter().map(|w| w.abs()).sum::<f64>() < 10.0 * 4.0 * PI);

        let plan = Plan::new(&grid, least, &Options::new()).unwrap();
        let coefficients = random_coefficients(&plan.spectrum(), 2, 1);
        let field = Direct::new(&grid).synthesis(&plan.spectrum(), &coefficients);
        assert_close(&apply(&plan, Analysis, &field), &coefficients, 1e-13, &plan);

        let beyond = Plan::new(&grid, 47, &Options::new()).unwrap();
        let outcome = beyond.apply(Analysis, 1, &field, &mut garbage(beyond.spectrum().len()));
        assert_refused(outcome, Unsupported, &["irregular", "up to degree", "plain_quadrature"]);
    }
}

#[test]
fn latitudes_that_are_only_near_a_known_kind_stay_as_they_are() {
    let mut latitude = degrees(Grid::gauss(32, 1).unwrap().latitudes());
    latitude[7] += 0.01;
    for (latitude, words) in [(latitude, "irregular"), (spaced_latitudes(32, [0.75; 2]), "equally spaced")] {
        let grid =
            Grid::from_coordinates(&latitude, &mapped(&global_longitudes(64), |x| x + 0.0005)).unwrap();
        assert!(grid.description().contains(words), "{}", grid.description());
        assert!(max_error(&degrees(grid.latitudes()), &latitude) < 1e-13);
        assert!((grid.first_longitudes()[0].to_degrees() - 0.0005).abs() < 1e-15);
    }
}

#[test]
fn a_band_of_latitudes_allows_synthesis_alone() {
    let tropics: Vec<f64> = (-6..=6).map(|i| 0.25 * f64::from(i)).collect();
    for latitude in [tropics, vec![45.0], vec![90.0, 60.0, 30.0, 0.0]] {
        let grid = Grid::from_coordinates(&latitude, &global_longitudes(12)).unwrap();
        assert!(grid.description().contains("regional") && grid.weights().is_none());
        let plan = Plan::new(&grid, 9, &Options::new().plain_quadrature(true)).unwrap();
        let mut coefficients = random_coefficients(&plan.spectrum(), 3, 1);
        let theta = mapped(&latitude, |x| (90.0 - x).to_radians());
        let rings = Grid::rings(&theta, &vec![12; theta.len()], &vec![0.0; theta.len()], None).unwrap();
        let field = Direct::new(&rings).synthesis(&plan.spectrum(), &coefficients);
        assert_close(&apply(&plan, Synthesis, &coefficients), &field, 5e-14, &plan);
        assert_refused(plan.apply(Analysis, 1, &field, &mut coefficients), Unsupported, &["regional"]);
    }
}

#[test]
fn wrong_coordinates_are_refused_with_the_cause() {
    let (latitude, longitude) = (spaced_latitudes(73, [0.0; 2]), global_longitudes(144));
    let changed = |values: &[f64], i: usize, value: f64| [&values[..i], &[value], &values[i + 1..]].concat();
    let radians = |values: &[f64]| mapped(values, |x| (x.to_radians() as f32).into());
    let gauss = Grid::gauss(64, 1).unwrap();
    for (latitude, words) in [
        (radians(&latitude), "radians"),
        (radians(&latitude[..72]), "radians"),
        (gauss.latitudes(), "radians"),
        (gauss.colatitudes(), "radians"),
        (mapped(&latitude, |x| 90.0 - x), "colatitude"),
        (changed(&latitude, 5, 50.0), "not in order: latitude[5]"),
        (changed(&latitude, 5, 80.0), "not in order: latitude[4]"),
        (changed(&latitude, 9, f64::NAN), "latitude[9] is NaN"),
        (changed(&latitude, 0, 9.96921e36), "latitude[0] is 9.96921e36"),
        (vec![], "nlat is 0"),
    ] {
        assert_refused(Grid::from_coordinates(&latitude, &longitude), InvalidArgument, &[words]);
    }
    for (longitude, words) in [
        (radians(&longitude), "radians"),
        (radians(&[&longitude[..], &[360.0]].concat()), "radians"),
        (changed(&longitude, 143, 358.0), "not equally spaced: the step after longitude[142]"),
        (changed(&longitude, 7, 17.53), "not equally spaced"),
        ([&longitude[..50], &longitude[51..]].concat(), "step after longitude[49] is 5.0"),
        (vec![10.0, 10.0], "one meridian"),
        (changed(&longitude, 2, f64::INFINITY), "longitude[2] is inf"),
        (vec![], "nlon is 0"),
    ] {
        assert_refused(Grid::from_coordinates(&latitude, &longitude), InvalidArgument, &[words]);
    }
}

#[test]
fn evenly_spaced_latitudes_are_not_moved() {
    let mut cases =
        vec![sequence(84.0, -8.0, 22), sequence(89.999, -179.998 / 180.0, 181), sequence(89.88, -0.25, 720)];
    // Every n-th row of a finer grid, from each of the first rows.
    for (step, rows) in [(1.0, 181), (0.5, 361), (0.1, 1801)] {
        for (n, start) in (2..=9).flat_map(|n| (0..n).map(move |start| (n, start))) {
            cases.push(sequence(90.0, -step, rows).into_iter().skip(start).step_by(n).collect());
        }
    }
    for latitude in cases {
        for (spoil, limit) in [(ROUNDINGS[0], 1e-12), (ROUNDINGS[1], 1e-5)] {
            let grid = Grid::from_coordinates(&mapped(&latitude, spoil), &[0.0, 120.0, 240.0]).unwrap();
            assert!(max_error(&degrees(grid.latitudes()), &latitude) < limit, "{}", grid.description());
        }
    }
}

#[test]
fn whole_degrees_that_no_rounding_gives_are_not_made_even() {
    let mut latitude = sequence(85.0, -10.0, 18);
    latitude[4] += 1.0;
    let grid = Grid::from_coordinates(&latitude, &global_longitudes(36)).unwrap();
    assert!(max_error(&degrees(grid.latitudes()), &latitude) < 1e-13, "{}", grid.description());
    let mut longitude = global_longitudes(36);
    longitude[4] += 1.0;
    assert_refused(Grid::from_coordinates(&latitude, &longitude), InvalidArgument, &["not equally spaced"]);
}

#[test]
fn coordinates_printed_to_a_few_digits_give_the_exact_grid() {
    for (nlat, digits) in [(32, 4), (64, 4), (64, 5), (160, 5), (256, 5), (640, 5), (1280, 5), (1280, 6)] {
        let print = |x: f64| format!("{x:.*e}", digits - 1).parse::<f64>().unwrap();
        for first in [0.0, -180.0] {
            let exact = Grid::gauss(nlat, 2 * nlat).unwrap();
            let longitude = mapped(&global_longitudes(2 * nlat), |x| print(x + first));
            let found =
                Grid::from_coordinates(&mapped(&degrees(exact.latitudes()), print), &longitude).unwrap();
            assert_eq!(
                found.description(),
                exact.with_first_longitude(first.to_radians()).unwrap().description()
            );
        }
    }
}

#[test]
fn the_rounded_steps_of_grib_give_the_exact_grid() {
    let steps = [(2.813, 128), (2.812, 128), (0.703, 512), (0.281, 1280), (0.07, 5120), (0.083333, 4320)];
    for ((step, circle), spoil) in
        steps.into_iter().flat_map(|case| [(case, ROUNDINGS[0]), (case, ROUNDINGS[1])])
    {
        let exact = Grid::equiangular(Equiangular::Poles, circle / 2 + 1, circle).unwrap();
        let latitude = mapped(&sequence(90.0, -step, circle / 2 + 1), spoil);
        let longitude = mapped(&sequence(0.0, step, circle + 1), spoil);
        assert!(Grid::from_coordinates(&latitude, &longitude[..circle]).unwrap() == exact, "{step}");
        let text = Grid::from_coordinates(&latitude, &longitude).unwrap().description();
        assert!(text.contains("with poles") && text.contains("1 column repeated"), "{step}: {text}");
        // The latitudes of ecCodes end on the pole.
        let latitude = [&latitude[..circle / 2], &[-90.0]].concat();
        assert!(Grid::from_coordinates(&latitude, &longitude[..circle]).unwrap() == exact, "{step}");
    }
    // Its longitudes divide the span between the rounded ends.
    let (latitude, longitude) = (sequence(88.594, -177.188 / 63.0, 64), sequence(0.0, 357.188 / 127.0, 128));
    assert!(
        Grid::from_coordinates(&latitude, &longitude).unwrap()
            == Grid::equiangular(Equiangular::Midpoints, 64, 128).unwrap()
    );
    // A window may be 2π degrees wide.
    assert!(Grid::from_coordinates(&[45.0], &sequence(250.442, PI / 32.0, 64)).is_ok());
    // These steps are meant as they stand.
    for (step, count) in [(0.7, 515), (0.125, 2860), (0.703, 500), (0.333, 1082)] {
        let text = Grid::from_coordinates(&[45.0, -45.0], &sequence(0.0, step, count)).unwrap().description();
        assert!(text.contains("regional"), "{step}: {text}");
    }
}

#[test]
fn thousands_of_offset_rings_get_weights_that_integrate_polynomials() {
    for gaps in [[0.25, 0.75], [0.01, 0.99], [0.0, 0.3], [0.9, 0.9]] {
        let grid = spaced(1500, gaps, 1);
        let (theta, weights) = (grid.colatitudes(), grid.weights().unwrap());
        for k in [0, 1, 2, 750, 1498, 1499] {
            let sum: f64 =
                theta.iter().zip(&weights).map(|(theta, w)| w * (f64::from(k) * theta).cos()).sum();
            let exact = if k % 2 == 0 { 4.0 * PI / f64::from(1 - k * k) } else { 0.0 };
            assert!((sum - exact).abs() < 1e-12, "{gaps:?}, degree {k}: {sum} for {exact}");
        }
    }
    let too_many = Grid::from_coordinates(&spaced_latitudes(70_000, [0.25, 0.75]), &[0.0]);
    assert_refused(too_many, TooLarge, &["weights", "65536"]);
}

/// The latitude and the longitude of each point, from the fields y, z and x.
fn point_coordinates(grid: &Grid) -> [Vec<f64>; 2] {
    let plan = Plan::new(grid, 1, &Options::new().layout(Layout::Real).condon_shortley(false)).unwrap();
    let [y, z, x] = [1, 2, 3].map(|k| apply(&plan, Synthesis, &[0, 1, 2, 3].map(|i| f64::from(i == k))));
    let latitude = (0..grid.points()).map(|p| z[p].atan2(x[p].hypot(y[p])));
    // Noise must not decide which way a half is rounded.
    [latitude.collect(), y.iter().zip(&x).map(|(y, x)| y.atan2(*x)).collect()]
        .map(|angles| mapped(&degrees(angles), |x| (x * 1e10).round() / 1e10))
}

#[test]
fn a_grid_is_recognised_from_the_coordinates_of_its_points() {
    let grids = [
        Grid::octahedral(24),
        Grid::octahedral(5).map(|grid| grid.with_south_first(true)),
        Grid::reduced_gauss(&[20, 27, 36, 40, 45, 36, 25]),
        Grid::octahedral(4).and_then(|grid| grid.with_first_longitude(-PI)),
        Grid::gauss(24, 72),
        Grid::equiangular(Equiangular::Midpoints, 18, 64).map(|grid| grid.with_south_first(true)),
        Grid::healpix(1),
        Grid::healpix(6).map(|grid| grid.with_south_first(true)),
        Grid::healpix(16),
        Grid::healpix_nested(2),
        Grid::healpix_nested(16).and_then(|grid| grid.with_first_longitude(-PI / 4.0)),
    ];
    for grid in grids.map(Result::unwrap) {
        let [latitude, longitude] = point_coordinates(&grid);
        for (case, spoil) in ROUNDINGS.into_iter().enumerate() {
            let longitude =
                mapped(&longitude, |x| spoil(if case % 2 == 0 { x.rem_euclid(360.0) } else { x }));
            let found = Grid::from_coordinates(&mapped(&latitude, spoil), &longitude).unwrap();
            let text = format!("{case}: {} for {}", found.description(), grid.description());
            assert!(found.latitudes() == grid.latitudes() && found.weights() == grid.weights(), "{text}");
            let turns = |grid: &Grid| -> Vec<f64> {
                point_coordinates(grid)[1].iter().map(|x| (x + 1.0).to_radians().sin()).collect()
            };
            assert!(max_error(&turns(&found), &turns(&grid)) < 1e-11, "{text}");
        }
    }
}

#[test]
fn other_points_are_scattered_where_they_are() {
    let [latitude, longitude] = point_coordinates(&Grid::octahedral(3).unwrap());
    let [gauss_latitude, gauss_longitude] = point_coordinates(&Grid::gauss(4, 8).unwrap());
    let by_meridians = |values: &[f64]| (0..32).map(|p| values[p % 4 * 8 + p / 4]).collect::<Vec<_>>();
    let mut one_moved = longitude.clone();
    one_moved[50] += 0.1;
    let spiral: Vec<f64> = (0..50).map(|i| (0.98 - 0.04 * f64::from(i)).asin().to_degrees()).collect();
    for (latitude, longitude) in [
        (mapped(&random(1, 48), |x| 90.0 * x), mapped(&random(2, 48), |x| 180.0 * x)),
        (latitude[..100].to_vec(), longitude[..100].to_vec()),
        (latitude.clone(), one_moved),
        (by_meridians(&gauss_latitude), by_meridians(&gauss_longitude)),
        (spiral, mapped(&sequence(0.0, 137.507_764, 50), |x| x % 360.0)),
    ] {
        let theta = mapped(&latitude, |x| (90.0 - x).to_radians());
        let expected = Grid::scattered(&theta, &mapped(&longitude, f64::to_radians), None).unwrap();
        assert_eq!(Grid::from_coordinates(&latitude, &longitude).unwrap(), expected);
    }
    let [north, east] =
        point_coordinates(&Grid::octahedral(8).unwrap()).map(|angles| mapped(&angles, f64::to_radians));
    assert_refused(Grid::from_coordinates(&north, &east), InvalidArgument, &["radians"]);
    let colatitude = mapped(&latitude, |x| 90.0 - x);
    assert_refused(Grid::from_coordinates(&colatitude, &longitude), InvalidArgument, &["colatitude"]);
}
