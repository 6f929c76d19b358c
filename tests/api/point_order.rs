//! Fields whose rings do not simply run eastward once round the globe: the columns of files, and NESTED order.

use bfsht::ErrorKind::{InvalidArgument, Unsupported};
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Grid, Method, Options, PartialPlan, Partition, Plan, RingTruncation, Spectrum, Strides};
use ndarray::Array2;

use crate::spin_cases::{Kind, dot, random_pair};
use crate::support::direct::Direct;
use crate::support::plans::{
    METHODS, OPERATIONS, apply, coefficient_dot, global_longitudes, random_input, sequence, spaced_latitudes,
    to_grid,
};
use crate::support::spectra::{LAYOUTS, random_coefficients, value_len};
use crate::support::{assert_close, assert_refused, garbage, narrow, random, widen};

/// The direct sums at the coordinates themselves.
fn at_coordinates(latitude: &[f64], longitude: &[f64]) -> Direct {
    let points = latitude.iter().flat_map(|north| longitude.iter().map(move |east| (90.0 - north, *east)));
    let (theta, phi): (Vec<f64>, Vec<f64>) =
        points.map(|(theta, phi)| (theta.to_radians(), phi.to_radians())).collect();
    Direct::points(&theta, &phi)
}

#[test]
fn every_run_of_longitudes_matches_the_direct_sums() {
    let jumping: Vec<f64> = sequence(0.0, 11.25, 32).iter().map(|x| (x + 180.0) % 360.0 - 180.0).collect();
    let cases = [
        (jumping, "eastward from longitude 0", true),
        (sequence(180.0, -11.25, 32), "westward from longitude 180", true),
        (sequence(-180.0, 11.25, 33), "1 column repeated", true),
        (sequence(7.0, -14.4, 28), "westward from longitude 7, with 3 columns repeated", true),
        (sequence(-30.0, 2.5, 29), "at 29 of 144", false),
        (sequence(350.0, 0.7, 21), "at 21 of 3600", false),
        (sequence(40.0, -0.11, 9), "westward from longitude 40, at 9 of 36000", false),
        (sequence(0.0, 50.0, 7), "at 7 of 36", false),
    ];
    let latitude = spaced_latitudes(17, [0.0; 2]);
    for (case, (longitude, words, is_global)) in cases.into_iter().enumerate() {
        let (grid, direct) =
            (Grid::from_coordinates(&latitude, &longitude).unwrap(), at_coordinates(&latitude, &longitude));
        let text = grid.description();
        assert!(text.contains(words) && text.contains("regional") != is_global, "{text}");
        assert_eq!(grid.ring_lengths(), [longitude.len(); 17]);
        for (lmax, layout) in [7, 12, 12].into_iter().zip(LAYOUTS) {
            let options =
                Options::new().layout(layout).method(METHODS[(case + lmax) % 4]).threads(1 + case % 2);
            let plan = Plan::new(&grid, lmax, &options).unwrap();
            let spectrum = plan.spectrum();
            let coefficients = random_coefficients(&spectrum, 1, 1);
            let (field, noise) =
                (direct.synthesis(&spectrum, &coefficients), random_input(&plan, Analysis, 2, 1));
            assert_close(&apply(&plan, Synthesis, &coefficients), &field, 5e-14, &plan);
            let sums = direct.adjoint_synthesis(&spectrum, &noise);
            assert_close(&apply(&plan, AdjointSynthesis, &noise), &sums, 5e-14, &plan);

            let (single, mut values) =
                (Plan::<f32>::new(&grid, lmax, &options).unwrap(), narrow(&garbage(field.len())));
            single.apply(Synthesis, 1, &narrow(&coefficients), &mut values).unwrap();
            assert_close(&widen(&values), &field, 1e-6, &single);

            let mut back = garbage(spectrum.len());
            if !is_global {
                assert_refused(plan.apply(Analysis, 1, &field, &mut back), Unsupported, &["regional"]);
                continue;
            }
            assert_close(&apply(&plan, Analysis, &field), &coefficients, 5e-14, &plan);
            let forward = coefficient_dot(&spectrum, &apply(&plan, Analysis, &noise), &coefficients);
            assert!(
                (forward - dot(&noise, &apply(&plan, AdjointAnalysis, &coefficients))).abs() < 1e-13,
                "{plan:?}"
            );
            plan.least_squares(1, &field, &mut back, 1e-14, 100).unwrap();
            assert_close(&back, &coefficients, 1e-12, &plan);
        }
    }
}

#[test]
fn regional_longitudes_in_single_precision_are_restored() {
    for (step, circle) in [(0.1, "3600"), (1.0 / 3.0, "1080"), (0.11, "36000"), (1.0 / 120.0, "43200")] {
        let longitude: Vec<f64> = sequence(130.0, step, 100).iter().map(|&x| (x as f32).into()).collect();
        let text = Grid::from_coordinates(&[50.0, 51.0], &longitude).unwrap().description();
        assert!(text.contains(&format!("100 of {circle} ")), "{text}");
    }
}

#[test]
fn a_regional_map_with_any_step_is_interpolated_where_its_points_are() {
    let latitude = sequence(48.3, -0.7, 6);
    for (case, step) in
        [2f64.sqrt(), -11.3 / 999.0, 1e-3 + 1e-10, 1.0 / 3600.0, -0.0275].into_iter().enumerate()
    {
        let (longitude, order_step) = (sequence(5.1, step, 200), 1 + case % 3);
        let grid = Grid::from_coordinates(&latitude, &longitude).unwrap();
        let options =
            Options::new().order_step(order_step).layout(LAYOUTS[case % 3]).method(METHODS[case % 4]);
        let plan = Plan::new(&grid, 24, &options).unwrap();
        assert!(plan.grid() == &grid && plan.description().contains("by interpolation"), "{plan:?}");
        assert!(Plan::<f64>::estimate_bytes(&grid, 24, &options).unwrap() < 2 * plan.bytes());

        let direct = at_coordinates(&latitude, &sequence(5.1, step / order_step as f64, 200));
        let spectrum = plan.spectrum();
        let (coefficients, noise) =
            (random_coefficients(&spectrum, 1, 1), random_input(&plan, Analysis, 2, 1));
        let (field, sums) = (apply(&plan, Synthesis, &coefficients), apply(&plan, AdjointSynthesis, &noise));
        let whole = Spectrum::new(24, &options.order_step(1)).unwrap();
        let (mut spread, mut expected) = (garbage(whole.len()), garbage(sums.len()));
        spectrum.convert(&whole, 1, &coefficients, &mut spread).unwrap();
        whole.convert(&spectrum, 1, &direct.adjoint_synthesis(&whole, &noise), &mut expected).unwrap();
        assert_close(&field, &direct.synthesis(&whole, &spread), 2e-13, &plan);
        assert_close(&sums, &expected, 2e-13, &plan);
        assert_refused(plan.apply(Analysis, 1, &field, &mut garbage(sums.len())), Unsupported, &["regional"]);

        // Its arrays are still those of rings.
        let width = value_len(&spectrum);
        let padded = plan.with_strides(Strides::new().ring_distance(203 * width)).unwrap();
        for (plan, [down, along]) in [(padded, [203, 1]), (plan.with_latitude_fastest(0).unwrap(), [1, 6])] {
            let index = |scalar: usize| {
                (scalar / width / 200 * down + scalar / width % 200 * along) * width + scalar % width
            };
            let mut values = garbage(plan.grid_len(1).unwrap());
            plan.apply(Synthesis, 1, &coefficients, &mut values).unwrap();
            assert_close(
                &(0..field.len()).map(|k| values[index(k)]).collect::<Vec<_>>(),
                &field,
                1e-14,
                &plan,
            );
            noise.iter().enumerate().for_each(|(k, &value)| values[index(k)] = value);
            let mut back = garbage(sums.len());
            plan.apply(AdjointSynthesis, 1, &values, &mut back).unwrap();
            assert_close(&back, &sums, 1e-14, &plan);
        }
    }
}

#[test]
fn a_regional_map_stays_on_its_rings_where_they_serve_better() {
    let map =
        |step: f64| Grid::from_coordinates(&sequence(0.0, 0.1, 300), &sequence(0.0, step, 100)).unwrap();
    let is_on_rings = |grid: &Grid, options: Options| {
        !Plan::<f64>::new(grid, 12, &options.method(Method::Recurrence))
            .unwrap()
            .description()
            .contains("interpolation")
    };
    assert!(is_on_rings(&map(2.5), Options::new()) && !is_on_rings(&map(0.1), Options::new()));
    assert!(is_on_rings(&map(0.1), Options::new().memory_limit(1 << 20)));
    let short = Grid::from_coordinates(&sequence(0.0, 0.01, 3000), &[0.0, 30.0]).unwrap();
    assert!(is_on_rings(&short, Options::new().ring_truncation(RingTruncation::Ifs)));
}

#[test]
fn analysis_ignores_a_repeated_column_and_arrays_have_it() {
    let latitude = spaced_latitudes(12, [0.5; 2]);
    let [plain, repeating] = [global_longitudes(24), sequence(0.0, 15.0, 25)].map(|longitude| {
        Plan::new(&Grid::from_coordinates(&latitude, &longitude).unwrap(), 11, &Options::new()).unwrap()
    });
    let values = random(1, 12 * 24);
    let array = Array2::from_shape_fn((12, 25), |(i, j)| if j < 24 { values[24 * i + j] } else { f64::NAN });
    let mut result = ndarray::Array1::<bfsht::Complex<f64>>::zeros(plain.spectrum().count());
    repeating.analyze_into(&array, &mut result).unwrap();
    let scalars: Vec<f64> = result.iter().flat_map(|a| [a.re, a.im]).collect();
    assert_eq!(scalars, apply(&plain, Analysis, &values));
}

/// The index in RING order of each pixel in NESTED order, for nside 2, from `nest2ring` of healpy 1.20.
const NEST_TO_RING: [usize; 48] = [
    13, 5, 4, 0, 15, 7, 6, 1, 17, 9, 8, 2, 19, 11, 10, 3, 28, 20, 27, 12, 30, 22, 21, 14, 32, 24, 23, 16, 34,
    26, 25, 18, 44, 37, 36, 29, 45, 39, 38, 31, 46, 41, 40, 33, 47, 43, 42, 35,
];

#[test]
fn nested_order_is_healpys_for_every_operation() {
    for layout in LAYOUTS {
        let [ring, nested] = [Grid::healpix(2), Grid::healpix_nested(2)]
            .map(|grid| Plan::new(&grid.unwrap(), 5, &Options::new().layout(layout)).unwrap());
        let width = value_len(&ring.spectrum());
        let reordered = |fields: &[f64]| -> Vec<f64> {
            let pixels = fields
                .chunks(48 * width)
                .flat_map(|field| NEST_TO_RING.map(|p| &field[p * width..][..width]));
            pixels.flatten().copied().collect()
        };
        for op in OPERATIONS {
            let input = random_pair(1, random_input(&ring, op, 1, 3).len());
            let [scalar, spin] =
                [apply(&ring, op, &input[0]), Kind::Spin(2).run(&ring, op, 3, &input).concat()];
            let (input, expected) = match to_grid(op) {
                true => (input, [reordered(&scalar), reordered(&spin)]),
                false => (input.map(|fields| reordered(&fields)), [scalar, spin]),
            };
            let found = [apply(&nested, op, &input[0]), Kind::Spin(2).run(&nested, op, 3, &input).concat()];
            assert!(found == expected, "{layout:?}, {op:?}");
        }
    }
}

/// The coordinates y, z and x of each pixel, times √(3/4π).
fn directions(grid: &Grid) -> Vec<[f64; 3]> {
    let plan = Plan::new(grid, 1, &Options::new().layout(bfsht::Layout::Real).threads(2)).unwrap();
    let axes = apply(&plan, Synthesis, &[0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    (0..grid.points()).map(|p| [0, 1, 2].map(|axis| axes[axis * grid.points() + p])).collect()
}

#[test]
fn four_nested_pixels_lie_in_their_parent_from_south_to_north() {
    let distance =
        |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt() / 0.4886;
    for nside in [1, 2, 4, 8, 64] {
        let [parents, children] = [nside, 2 * nside].map(|nside| Grid::healpix_nested(nside).unwrap());
        // Reversing the lists of rings moves no pixel.
        let (parents, children) = (directions(&parents.with_south_first(true)), directions(&children));
        for (&parent, four) in parents.iter().zip(children.chunks(4)) {
            let &[south, east, west, north] = four else { unreachable!() };
            assert!(
                four.iter().all(|&child| distance(child, parent) < 0.6 / nside as f64),
                "{nside}: {four:?}"
            );
            assert!(
                south[1] < east[1] && west[1] < north[1] && west[2] * east[0] > west[0] * east[2],
                "{nside}: {four:?}"
            );
        }
    }
}

#[test]
fn nested_order_is_refused_where_rings_must_lie_together() {
    assert_refused(Grid::healpix_nested(6), InvalidArgument, &["nside is 6", "power of two"]);
    assert_refused(Grid::healpix_nested(0), InvalidArgument, &["nside is 0"]);
    let (grid, options) = (Grid::healpix_nested(2).unwrap(), Options::new());
    let plan: Plan = Plan::new(&grid, 3, &options).unwrap();
    assert_refused(
        plan.with_strides(Strides::new().ring_distance(8)).map(drop),
        InvalidArgument,
        &["NESTED"],
    );
    assert_refused(plan.with_latitude_fastest(0).map(drop), InvalidArgument, &["NESTED"]);
    assert_refused(Partition::new::<f64>(&grid, 3, &options, 2), Unsupported, &["NESTED"]);
    let partial = PartialPlan::<f64>::new(&grid, 3, &options, &[0, 1], &[0, 1]);
    assert_refused(partial.map(drop), Unsupported, &["NESTED"]);
}
