//! Values with their derivatives, and winds times the cosine of the latitude.

use std::f64::consts::{PI, TAU};

use bfsht::ErrorKind::{InvalidArgument, Unsupported};
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{
    Equiangular, Grid, Layout, Method, Normalization, Operation, Options, Plan, Quantity, Real, Spectrum,
};

use crate::support::plans::{all_grids, coefficient_dot, to_grid};
use crate::support::quantities::*;
use crate::support::reference::Reference;
use crate::support::spectra::{conventions, four_pi, value_len};
use crate::support::{
    assert_close, assert_refused, garbage, max_abs, max_error, narrow, norm, random, widen,
};

/// sin θ for each scalar of a batch on the grid.
fn sines<T: Real>(plan: &Plan<T>) -> impl Iterator<Item = f64> {
    let (grid, width) = (plan.grid(), value_len(&plan.spectrum()));
    let rings = grid.colatitudes().into_iter().zip(grid.ring_lengths());
    rings
        .flat_map(move |(theta, len)| vec![theta.min(PI - theta).sin(); len * width])
        .collect::<Vec<_>>()
        .into_iter()
        .cycle()
}

fn times_cos<T: Real>(plan: &Plan<T>, values: &[f64], power: i32) -> Vec<f64> {
    values.iter().zip(sines(plan)).map(|(value, sin)| value * sin.powi(power)).collect()
}

/// The coefficients of the derivative by longitude.
fn by_longitude(spectrum: &Spectrum, a: &[f64]) -> Vec<f64> {
    let scalar = |i: usize| {
        let (field, own) = (i / spectrum.len() * spectrum.len(), i % spectrum.len());
        if spectrum.layout() == Layout::Real {
            let (l, m) = spectrum.degree_order(own).unwrap();
            return m as f64 * a[field + spectrum.index(l, -m).unwrap()];
        }
        let m = spectrum.degree_order(own / 2).unwrap().1 as f64;
        if own % 2 == 0 { -m * a[i + 1] } else { m * a[i - 1] }
    };
    (0..a.len()).map(scalar).collect()
}

fn has_pole(grid: &Grid) -> bool {
    grid.colatitudes().iter().any(|&theta| theta == 0.0 || theta == PI)
}

/// Against the separate transforms, which other tests hold to direct sums, and against the plain derivative by longitude.
fn check_values<T: Real>(plan: &Plan<T>, exact: &Plan, limit: f64) {
    let (spectrum, scaled) = (plan.spectrum(), plan.with_cos_latitude(true).unwrap());
    let inputs = random_inputs(plan, WINDS, Synthesis, 3);
    let wide: Vec<_> = inputs.iter().map(|a| widened(a)).collect();
    let check = |plan: &Plan<T>, quantity, expected: &[Vec<f64>]| {
        let inputs = &inputs[..array_counts(quantity, Synthesis).0];
        for (index, actual) in transform(plan, quantity, Synthesis, 3, inputs).iter().enumerate() {
            let error = max_error(&widened(actual), &expected[index]) / max_abs(&expected[index]).max(1.0);
            assert!(error <= limit, "{error:e} in array {index} of {quantity:?} by {plan:?}");
        }
    };
    let [values, gradient] =
        [Quantity::Scalar, GRADIENT].map(|quantity| transform(exact, quantity, Synthesis, 3, &wide[..1]));
    let all_times_cos =
        |arrays: &[Vec<f64>], power| arrays.iter().map(|x| times_cos(plan, x, power)).collect::<Vec<_>>();
    check(plan, SCALAR_DERIVATIVES, &[values.clone(), gradient.clone()].concat());
    check(&scaled, SCALAR_DERIVATIVES, &[values.clone(), all_times_cos(&gradient, 1)].concat());
    check(&scaled, GRADIENT, &all_times_cos(&gradient, 1));
    check(&scaled, Quantity::Scalar, &values);
    assert!(
        transform(plan, SCALAR_DERIVATIVES, Synthesis, 3, &inputs[..1])[0]
            == transform(plan, Quantity::Scalar, Synthesis, 3, &inputs[..1])[0]
    );

    let winds = transform(exact, WINDS, Synthesis, 3, &wide);
    let turned: Vec<Vec<f64>> =
        wide.iter().map(|a| by_longitude(&spectrum, a).iter().map(|a| a / RADIUS).collect()).collect();
    let slopes = transform(exact, WINDS, Synthesis, 3, &turned);
    check(&scaled, WIND_DERIVATIVES, &all_times_cos(&[winds.clone(), slopes.clone()].concat(), 1));
    if !has_pole(plan.grid()) {
        check(plan, WIND_DERIVATIVES, &[winds, all_times_cos(&slopes, -1)].concat());
    }
}

/// ⟨A x, y⟩ = ⟨x, Aᵀ y⟩.
fn check_adjoint<T: Real>(plan: &Plan<T>, quantity: Quantity, [forward, back]: [Operation; 2], limit: f64) {
    let (x, y) = (random_inputs(plan, quantity, forward, 2), random_inputs(plan, quantity, back, 2));
    let flat = |arrays: &[Vec<T>]| widened(&arrays.concat());
    let (image, pulled) =
        (flat(&transform(plan, quantity, forward, 2, &x)), flat(&transform(plan, quantity, back, 2, &y)));
    let on_grid: f64 = image.iter().zip(flat(&y)).map(|(a, b)| a * b).sum();
    let difference = on_grid - coefficient_dot(&plan.spectrum(), &flat(&x), &pulled);
    assert!(difference.abs() <= limit * norm(&image).max(1.0), "{difference:e} for {quantity:?} by {plan:?}");
}

fn check_plan<T: Real>(grid: &Grid, lmax: usize, options: &Options, limit: f64) {
    let plan = Plan::<T>::new(grid, lmax, options).unwrap();
    check_values(&plan, &Plan::new(grid, lmax, &options.clone().method(Method::Recurrence)).unwrap(), limit);
    let (scaled, adjoints) = (plan.with_cos_latitude(true).unwrap(), [Synthesis, AdjointSynthesis]);
    check_adjoint(&plan, SCALAR_DERIVATIVES, adjoints, limit);
    [SCALAR_DERIVATIVES, WIND_DERIVATIVES, WINDS]
        .into_iter()
        .for_each(|quantity| check_adjoint(&scaled, quantity, adjoints, limit));
    if !has_pole(grid) {
        check_adjoint(&plan, WIND_DERIVATIVES, adjoints, limit);
        check_adjoint(&scaled, WINDS, [AdjointAnalysis, Analysis], limit);
    }
}

#[test]
fn derivatives_and_their_adjoints_on_every_grid() {
    for (_, grid) in all_grids(13) {
        check_plan::<f64>(&grid, 13, &Options::new(), 1e-13);
        check_plan::<f32>(&grid, 13, &Options::new().method(Method::Dense), 1e-5);
    }
    let near_poles =
        Grid::rings(&[1e-9, 1e-4, 1.0, PI - 1e-9], &[40; 4], &[0.1; 4], Some(&[1.0; 4])).unwrap();
    let [plan, exact] = [Method::Dense, Method::Recurrence]
        .map(|method| Plan::new(&near_poles, 19, &Options::new().method(method)).unwrap());
    let a = random_inputs(&plan, GRADIENT, Synthesis, 1);
    let actual = transform::<f64>(&plan, SCALAR_DERIVATIVES, Synthesis, 1, &a);
    assert_close(
        &actual[1..].concat(),
        &transform(&exact, GRADIENT, Synthesis, 1, &a).concat(),
        1e-13,
        "next to the poles",
    );
}

#[test]
fn derivatives_in_every_convention_and_on_both_paths() {
    let turned = Grid::gauss(21, 48).unwrap().with_first_longitude(0.7).unwrap();
    for options in conventions() {
        check_plan::<f64>(&turned, 20, &options, 1e-13);
    }
    for (grid, lmax) in [(Grid::gauss(128, 256).unwrap(), 127), (Grid::octahedral(100).unwrap(), 99)] {
        check_plan::<f64>(&grid, lmax, &Options::new().threads(2), 1e-12);
        check_plan::<f32>(&grid, lmax, &Options::new(), 2e-5);
    }
}

/// x = cos(lat) cos(lon) has the gradient (−sin(lon), −sin(lat) cos(lon)), on the poles too.
#[test]
fn the_derivatives_of_a_coordinate_have_their_closed_forms() {
    let options =
        Options::new().layout(Layout::Real).normalization(Normalization::Schmidt).condon_shortley(false);
    for grid in [Grid::gauss(6, 16).unwrap(), Grid::equiangular(Equiangular::Poles, 7, 16).unwrap()] {
        let plan = Plan::new(&grid, 1, &options).unwrap();
        let actual = transform(&plan, SCALAR_DERIVATIVES, Synthesis, 1, &[vec![0.0, 0.0, 0.0, RADIUS]]);
        for (i, lat) in grid.latitudes().into_iter().flat_map(|lat| [lat; 16]).enumerate() {
            let lon = TAU * i as f64 / 16.0;
            let expected = [RADIUS * lat.cos() * lon.cos(), -lon.sin(), -lat.sin() * lon.cos()];
            assert!(max_error(&[0, 1, 2].map(|array| actual[array][i]), &expected) < 1e-14, "point {i}");
        }
    }
}

#[test]
fn winds_times_the_cosine_come_back_and_spins_stay_as_they_are() {
    let midpoints = Grid::equiangular(Equiangular::Midpoints, 32, 64).unwrap();
    for grid in [Grid::gauss(32, 64).unwrap(), Grid::gauss(32, 67).unwrap(), midpoints] {
        let plain = Plan::<f64>::new(&grid, 30, &Options::new()).unwrap();
        let plan = plain.with_cos_latitude(true).unwrap();
        let a = transform(&plain, WINDS, Analysis, 2, &random_inputs(&plain, WINDS, Analysis, 2));
        assert_close(
            &transform(&plan, WINDS, Analysis, 2, &transform(&plan, WINDS, Synthesis, 2, &a)).concat(),
            &a.concat(),
            1e-13,
            &plan,
        );
        let spin = |plan: &Plan| transform(plan, Quantity::Spin(1), Synthesis, 2, &a);
        assert!(spin(&plan) == spin(&plain));
        let undone = plan.with_cos_latitude(false).unwrap();
        assert!(transform(&undone, WINDS, Synthesis, 2, &a) == transform(&plain, WINDS, Synthesis, 2, &a));
    }
}

#[test]
fn what_has_no_value_is_refused() {
    let plan =
        Plan::<f64>::new(&Grid::equiangular(Equiangular::Poles, 5, 8).unwrap(), 2, &Options::new()).unwrap();
    let (a, [u, v, du, dv]) = ([0.0; 12], &mut [[7.0; 40]; 4]);
    assert_refused(
        plan.apply_to(Synthesis, WIND_DERIVATIVES, 1, &[&a, &a], &mut [u, v, du, dv]),
        Unsupported,
        &["ring 0", "pole", "cos(latitude)"],
    );
    let scaled = plan.with_cos_latitude(true).unwrap();
    assert_refused(
        scaled.apply_to(AdjointAnalysis, WINDS, 1, &[&a, &a], &mut [u, v]),
        Unsupported,
        &["ring 0", "pole"],
    );
    assert_refused(
        plan.apply_to(AdjointAnalysis, GRADIENT, 1, &[&a], &mut [u, v]),
        Unsupported,
        &["only synthesis"],
    );
    let flat = Quantity::ScalarDerivatives { radius: 0.0 };
    assert_refused(plan.apply_to(Synthesis, flat, 1, &[&a], &mut [u, v, du]), InvalidArgument, &["radius"]);
    assert!(*u == [7.0; 40]);
}

fn cos_winds(spectra: [&Spectrum; 2], op: Operation, radius: f64, input: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let [from, to] = if to_grid(op) { spectra } else { [spectra[1], spectra[0]] };
    let nfields = input[0].len() / from.len();
    let (mut a, mut b) = (garbage(nfields * to.len()), garbage(nfields * to.len()));
    spectra[0].cos_winds(spectra[1], op, radius, nfields, [&input[0], &input[1]], [&mut a, &mut b]).unwrap();
    vec![a, b]
}

#[test]
fn the_step_in_coefficients_gives_the_winds_of_the_grid_and_leads_back() {
    let stepped = [Options::new().order_step(3), Options::new().mmax(5).layout(Layout::Complex)];
    for (options, lmax) in
        conventions().into_iter().chain(stepped).map(|options| (options, 17)).chain([(Options::new(), 400)])
    {
        let grid = Grid::gauss(lmax + 2, 2 * lmax + 4).unwrap();
        let [plan, higher] = [lmax, lmax + 1].map(|lmax| Plan::new(&grid, lmax, &options).unwrap());
        let (spectrum, winds) = (&plan.spectrum(), &higher.spectrum());
        let a = transform(&plan, WINDS, Analysis, 2, &random_inputs(&plan, WINDS, Analysis, 2));
        let b = cos_winds([spectrum, winds], Synthesis, RADIUS, &a);
        for (b, wind) in b.iter().zip(transform(&plan, WINDS, Synthesis, 2, &a)) {
            let expected = transform(&higher, Quantity::Scalar, Analysis, 2, &[times_cos(&plan, &wind, 1)]);
            assert_close(b, &expected[0], 1e-13, spectrum);
        }
        assert_close(
            &cos_winds([spectrum, winds], Analysis, RADIUS, &b).concat(),
            &a.concat(),
            1e-13,
            spectrum,
        );

        for [forward, back] in [[Synthesis, AdjointSynthesis], [AdjointAnalysis, Analysis]] {
            let [x, y] = [spectrum, winds].map(|spectrum| [1, 2].map(|seed| random(seed, spectrum.len())));
            let image = cos_winds([spectrum, winds], forward, RADIUS, &x).concat();
            let pulled = cos_winds([spectrum, winds], back, RADIUS, &y).concat();
            let difference =
                coefficient_dot(winds, &image, &y.concat()) - coefficient_dot(spectrum, &x.concat(), &pulled);
            assert!(
                difference.abs() < 1e-13 * norm(&image),
                "{difference:e} for {forward:?} in {spectrum:?}"
            );
        }
    }
    let [packed, real] = [Layout::Packed, Layout::Real]
        .map(|layout| Spectrum::new(0, &Options::new().layout(layout)).unwrap());
    let mixed = packed.cos_winds::<f64>(&real, Synthesis, 1.0, 0, [&[], &[]], [&mut [], &mut []]);
    assert_refused(mixed, InvalidArgument, &["layouts", "Packed", "Real"]);
    assert_eq!(cos_winds([&real, &real], Analysis, 1.0, &[vec![1.0], vec![1.0]]), [[0.0], [0.0]]);
}

#[test]
fn the_step_in_coefficients_gives_ecmwfs_winds() {
    let Some(data) = Reference::open("ifs") else { return };
    let (spectrum, expected) = (Spectrum::new(20, &four_pi()).unwrap(), data.scalars("uv_coslat_T20"));
    let input: Vec<_> =
        data.scalars("vorticity_divergence_T20").chunks(spectrum.len()).map(<[f64]>::to_vec).collect();
    let error = max_error(&cos_winds([&spectrum; 2], Synthesis, 6371229.0, &input).concat(), &expected);
    println!("uv_coslat_T20 from the step in coefficients: {error:.2e} of {:.3}", max_abs(&expected));
    assert!(error < 3e-6);
    let (mut u, mut v) = (vec![0.0; spectrum.len()], vec![0.0; spectrum.len()]);
    spectrum
        .cos_winds(
            &spectrum,
            Synthesis,
            6371229.0,
            1,
            [&narrow(&input[0]), &narrow(&input[1])],
            [&mut u, &mut v],
        )
        .unwrap();
    assert!(max_error(&widen(&[u, v].concat()), &expected) < 3e-6);
}

/// The largest errors of the eastward derivatives in single precision, on a field whose large scales dominate.
#[test]
fn eastward_derivatives_are_as_accurate_near_the_poles_as_the_gradient() {
    let poles = Grid::equiangular(Equiangular::Poles, 181, 360).unwrap();
    let grids =
        [Grid::octahedral(160).unwrap(), Grid::gauss(192, 384).unwrap(), Grid::healpix(64).unwrap(), poles];
    for (grid, method) in grids.iter().flat_map(|grid| [(grid, Method::Auto), (grid, Method::Butterfly)]) {
        let options = Options::new().method(method);
        let (exact, plan) =
            (Plan::<f64>::new(grid, 159, &options).unwrap(), Plan::new(grid, 159, &options).unwrap());
        let spectrum = exact.spectrum();
        let red = |seed| -> Vec<f32> {
            let weight = |i: usize| (spectrum.degree_order(i / 2).unwrap().0 as f64 + 1.0).powi(-2);
            random(seed, spectrum.len()).iter().enumerate().map(|(i, a)| (a * weight(i)) as f32).collect()
        };
        let (a, wide) = ([red(1), red(2)], [widen(&red(1)), widen(&red(2))]);
        let expected = &transform(&exact, GRADIENT, Synthesis, 1, &wide[..1])[0];
        let error = |quantity, array: usize| {
            max_error(&widen(&transform(&plan, quantity, Synthesis, 1, &a[..1])[array]), expected)
        };
        let (together, alone) = (error(SCALAR_DERIVATIVES, 1), error(GRADIENT, 0));
        println!("{together:.1e} with the values and {alone:.1e} without, on {}", grid.description());
        assert!(together < 5.0 * alone, "{together:e} and {alone:e} by {plan:?}");

        // The derivative of a wind grows as 1 / cos(latitude), and its error no faster.
        if !has_pole(grid) {
            let expected = transform(&exact, WIND_DERIVATIVES, Synthesis, 1, &wide);
            for (actual, expected) in
                transform(&plan, WIND_DERIVATIVES, Synthesis, 1, &a).iter().zip(expected).skip(2)
            {
                let [actual, expected] = [widen(actual), expected].map(|values| times_cos(&plan, &values, 1));
                let error = max_error(&actual, &expected) / max_abs(&expected);
                println!("{error:.1e} for a wind");
                assert!(error < 3e-6, "{error:e} by {plan:?}");
            }
        }
    }
}
