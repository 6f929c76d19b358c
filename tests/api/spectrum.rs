//! Indices, conversions, filters, spectra and evaluation at scattered points.

use std::f64::consts::{FRAC_PI_2, PI};

use bfsht::ErrorKind::{InvalidArgument, TooLarge};
use bfsht::{Grid, Layout, Options, Spectrum};
use npyz::num_complex::Complex64;

use crate::support::direct::Direct;
use crate::support::reference::Reference;
use crate::support::spectra::{LAYOUTS, conventions, fill_unused, four_pi, random_coefficients, value_len};
use crate::support::{assert_close, assert_refused, garbage, max_error, narrow, random, widen};

fn spectra(lmax: usize, mmax: usize) -> Vec<Spectrum> {
    conventions().into_iter().map(|options| Spectrum::new(lmax, &options.mmax(mmax)).unwrap()).collect()
}

fn convert(from: &Spectrum, to: &Spectrum, input: &[f64]) -> Vec<f64> {
    let nfields = input.len() / from.len();
    let mut output = garbage(nfields * to.len());
    from.convert(to, nfields, &fill_unused(from, input, f64::NAN), &mut output).unwrap();
    output
}

fn evaluate(spectrum: &Spectrum, theta: &[f64], phi: &[f64], coefficients: &[f64]) -> Vec<f64> {
    let nfields = coefficients.len() / spectrum.len();
    let mut values = garbage(nfields * theta.len() * value_len(spectrum));
    spectrum
        .evaluate(theta, phi, nfields, &fill_unused(spectrum, coefficients, f64::NAN), &mut values)
        .unwrap();
    values
}

fn complex_values(spectrum: &Spectrum, values: &[f64]) -> Vec<Complex64> {
    values.chunks(value_len(spectrum)).map(|z| Complex64::new(z[0], *z.get(1).unwrap_or(&0.0))).collect()
}

#[test]
fn indices_run_through_the_layout_in_order() {
    for (lmax, mmax) in [(0, 0), (1, 0), (7, 7), (12, 5)] {
        for layout in LAYOUTS {
            let spectrum = Spectrum::new(lmax, &Options::new().layout(layout).mmax(mmax)).unwrap();
            let places: Vec<(usize, isize)> = match layout {
                Layout::Packed => (0..=mmax).flat_map(|m| (m..=lmax).map(move |l| (l, m as isize))).collect(),
                _ => (0..=lmax).flat_map(|l| (-(l as isize)..=l as isize).map(move |m| (l, m))).collect(),
            };
            assert_eq!(spectrum.count(), places.len());
            for (index, &(l, m)) in places.iter().enumerate() {
                assert_eq!((spectrum.index(l, m), spectrum.degree_order(index)), (Ok(index), Ok((l, m))));
            }
        }
    }
    let huge = Spectrum::new(200_000, &Options::new()).unwrap();
    for (l, m) in [(200_000, 0), (1, 1), (123_456, 123_456), (200_000, 199_999)] {
        assert_eq!(huge.degree_order(huge.index(l, m).unwrap()), Ok((l, m)));
    }
}

#[test]
fn conversion_keeps_the_function() {
    let points = Direct::new(&Grid::healpix(2).unwrap());
    for from in spectra(5, 4) {
        let input = random_coefficients(&from, 1, 2);
        let values = complex_values(&from, &points.synthesis(&from, &input[from.len()..]));
        assert_eq!(convert(&from, &from, &input), input);
        for to in spectra(7, 6) {
            let output = convert(&from, &to, &input);
            let expected: Vec<f64> =
                values.iter().flat_map(|z| [z.re, z.im].into_iter().take(value_len(&to))).collect();
            assert_close(&points.synthesis(&to, &output[to.len()..]), &expected, 2e-15, (from, to));
            assert_eq!(output, fill_unused(&to, &output, 0.0));
        }
    }
}

#[test]
fn truncation_keeps_the_low_degrees_and_orders() {
    for (from, to) in spectra(9, 8).into_iter().zip(spectra(6, 3)) {
        let input = random_coefficients(&from, 2, 1);
        let width = to.len() / to.count();
        let kept = (0..to.len()).map(|i| {
            let (l, m) = to.degree_order(i / width).unwrap();
            input[width * from.index(l, m).unwrap() + i % width]
        });
        assert_eq!(convert(&from, &to, &input), fill_unused(&to, &kept.collect::<Vec<_>>(), 0.0));
    }
}

#[test]
fn filters_and_laplacians_scale_each_degree() {
    let radius = 6.4e6;
    for spectrum in spectra(9, 6) {
        let input = random_coefficients(&spectrum, 3, 3);
        let check = |apply: &dyn Fn(&mut [f64]) -> bfsht::Result<()>, factor: &dyn Fn(f64) -> f64| {
            let mut output = fill_unused(&spectrum, &input, f64::NAN);
            apply(&mut output).unwrap();
            let degree =
                |i| spectrum.degree_order(i % spectrum.len() * spectrum.count() / spectrum.len()).unwrap().0;
            let expected: Vec<f64> = (0..input.len()).map(|i| input[i] * factor(degree(i) as f64)).collect();
            assert_close(&output, &expected, 5e-16, spectrum);
        };
        let factors: Vec<f64> = (0..10).map(|l| f64::from(l).cos()).collect();
        check(&|a| spectrum.filter(&factors, 3, a), &f64::cos);
        let eigenvalue = |l: f64| -l * (l + 1.0) / (radius * radius);
        check(&|a| spectrum.laplacian(radius, 3, a), &eigenvalue);
        check(&|a| spectrum.inverse_laplacian(radius, 3, a), &|l| {
            if l > 0.0 { 1.0 / eigenvalue(l) } else { 0.0 }
        });
    }
}

#[test]
fn spectra_are_the_mean_products_of_each_degree() {
    let (lmax, nlon) = (6, 13);
    let grid = Grid::gauss(lmax + 1, nlon).unwrap();
    let (points, weights) = (Direct::gauss(&grid), grid.weights().unwrap());
    for spectrum in spectra(lmax, 4) {
        let [a, b] = [4, 5].map(|seed| fill_unused(&spectrum, &random(seed, 2 * spectrum.len()), f64::NAN));
        let mean_products = |a: &[f64], b: &[f64], width: usize| {
            let mut means = Vec::new();
            for (a, b) in a.chunks(spectrum.len()).zip(b.chunks(spectrum.len())) {
                for l in 0..=lmax {
                    let mut part = a.to_vec();
                    let only: Vec<f64> = (0..=lmax).map(|k| f64::from(k == l)).collect();
                    spectrum.filter(&only, 1, &mut part).unwrap();
                    let [f, g] =
                        [&part, b].map(|c| complex_values(&spectrum, &points.synthesis(&spectrum, c)));
                    let sum: Complex64 = (0..f.len()).map(|i| f[i] * g[i].conj() * weights[i / nlon]).sum();
                    means.extend([sum.re, sum.im].iter().take(width).map(|x| x / (4.0 * PI)));
                }
            }
            means
        };
        let mut power = garbage(2 * (lmax + 1));
        spectrum.power(2, &a, &mut power).unwrap();
        assert_close(&power, &mean_products(&a, &a, 1), 5e-15, spectrum);
        let mut cross = garbage(power.len() * value_len(&spectrum));
        spectrum.cross_power(2, &a, &b, &mut cross).unwrap();
        assert_close(&cross, &mean_products(&a, &b, value_len(&spectrum)), 5e-15, spectrum);
    }
}

#[test]
fn evaluation_matches_the_direct_sum_in_every_convention() {
    let mut theta: Vec<f64> = random(6, 40).iter().map(|x| x.acos()).collect();
    theta[..5].copy_from_slice(&[0.0, PI, FRAC_PI_2, 1e-200, PI - 1e-9]);
    let phi: Vec<f64> = random(7, 40).iter().map(|x| 10.0 * x).collect();
    for spectrum in [spectra(0, 0), spectra(1, 1), spectra(40, 37)].concat() {
        let coefficients = random_coefficients(&spectrum, 8, 1);
        let expected = Direct::points(&theta, &phi).synthesis(&spectrum, &coefficients);
        assert_close(&evaluate(&spectrum, &theta, &phi, &coefficients), &expected, 1e-14, spectrum);
        let mut single = narrow(&garbage(expected.len()));
        spectrum.evaluate(&theta, &phi, 1, &narrow(&coefficients), &mut single).unwrap();
        assert_close(&widen(&single), &expected, 2e-7, spectrum);
    }
}

#[test]
fn evaluation_takes_many_fields_and_points() {
    let theta: Vec<f64> = random(9, 1100).iter().map(|x| x.acos()).collect();
    let phi = random(10, 1100);
    for layout in LAYOUTS {
        let spectrum = Spectrum::new(3, &Options::new().layout(layout)).unwrap();
        let coefficients = random_coefficients(&spectrum, 11, 19);
        let points = Direct::points(&theta, &phi);
        let expected: Vec<f64> = coefficients
            .chunks(spectrum.len())
            .flat_map(|field| points.synthesis(&spectrum, field))
            .collect();
        assert_close(&evaluate(&spectrum, &theta, &phi, &coefficients), &expected, 2e-15, layout);
        assert!(evaluate(&spectrum, &[], &[], &coefficients).is_empty());
        assert!(evaluate(&spectrum, &theta, &phi, &[]).is_empty());
    }
}

#[test]
fn a_points_value_has_the_same_bits_alone_and_among_others() {
    let theta: Vec<f64> = random(13, 40).iter().map(|x| x.acos()).collect();
    let phi = random(14, 40);
    for (lmax, layout) in [9, 70, 140].into_iter().zip(LAYOUTS) {
        let spectrum = Spectrum::new(lmax, &Options::new().layout(layout)).unwrap();
        let coefficients = random_coefficients(&spectrum, 15, 1);
        let all = evaluate(&spectrum, &theta, &phi, &coefficients);
        for n in [1, 3, 4, 32] {
            let some = evaluate(&spectrum, &theta[..n], &phi[..n], &coefficients);
            assert_eq!(some, all[..some.len()], "{n} points at degree {lmax}");
        }
    }
}

#[test]
fn evaluation_is_accurate_where_the_sectoral_functions_underflow() {
    // At θ = 0.377, sinᵐ θ is below 10⁻³⁰⁸ from m = 710 on, and orders up to 900 count.
    let (theta, phi) = ([0.0, 1e-4, 0.377, 1.5, PI - 1e-3], [1.0, 2.0, 3.0, 4.0, 5.0]);
    let spectrum = Spectrum::new(2500, &Options::new().mmax(1100)).unwrap();
    let coefficients = random_coefficients(&spectrum, 12, 1);
    let expected = Direct::points(&theta, &phi).synthesis(&spectrum, &coefficients);
    assert_close(&evaluate(&spectrum, &theta, &phi, &coefficients), &expected, 1e-13, "all points at once");
    // Alone, a point stops at its own highest order. The limit is what rounding θ, measured from the nearer
    // pole, would do to a field of this root mean square.
    let typical = 2500.0 / (6.0 * PI).sqrt();
    for i in 0..theta.len() {
        let error =
            max_error(&evaluate(&spectrum, &theta[i..=i], &phi[i..=i], &coefficients), &expected[i..=i]);
        let limit = 1e-14 + 2500.0 * theta[i].min(PI - theta[i]) * f64::EPSILON / 2.0;
        assert!(error / typical <= limit, "{error:e} at {}", theta[i]);
    }
}

#[test]
fn evaluation_matches_shtools_at_t1279() {
    let Some(data) = Reference::open("ifs") else { return };
    let (theta, phi, expected) = data.points("t1000_points");
    let values =
        evaluate(&Spectrum::new(1279, &four_pi()).unwrap(), &theta, &phi, &data.scalars("t1000_T1279"));
    let error = max_error(&values, &expected);
    println!("t1000_points: {error:.1e} K");
    assert!(error <= 2e-12);
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    assert_refused(Spectrum::new(usize::MAX, &Options::new()), TooLarge, &["lmax"]);
    assert_refused(Spectrum::new(3, &Options::new().mmax(4)), InvalidArgument, &["mmax is 4", "3"]);
    let spectrum = Spectrum::new(2, &Options::new().mmax(1)).unwrap();
    let refused = |result: bfsht::Result<()>, words: &[&str]| assert_refused(result, InvalidArgument, words);
    refused(spectrum.index(3, 0).map(drop), &["l is 3"]);
    for m in [-1, 2, isize::MIN] {
        refused(spectrum.index(2, m).map(drop), &["order", "0 to 1"]);
    }
    refused(spectrum.degree_order(5).map(drop), &["index is 5"]);

    let (input, mut output) = ([1.0; 10], [7.0; 10]);
    refused(spectrum.convert(&spectrum, 1, &input[1..], &mut output), &["input has length 9", "10"]);
    refused(spectrum.convert(&spectrum, usize::MAX, &input, &mut output), &["input"]);
    refused(spectrum.filter(&[1.0; 2], 1, &mut output), &["factors has length 2", "3"]);
    refused(spectrum.filter(&[2.0, 2.0, f64::NAN], 1, &mut output), &["factors[2]"]);
    for radius in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        refused(spectrum.laplacian(radius, 1, &mut output), &["radius"]);
        refused(spectrum.inverse_laplacian(radius, 1, &mut output), &["radius"]);
    }
    refused(spectrum.power(1, &input, &mut output), &["power has length 10", "3"]);
    refused(spectrum.cross_power(1, &input, &input[1..], &mut output[..3]), &["b has length 9"]);
    refused(spectrum.evaluate(&[45.0], &[0.0], 1, &input, &mut output[..1]), &["colatitude[0]", "radians"]);
    refused(spectrum.evaluate(&[1.0], &[f64::NAN], 1, &input, &mut output[..1]), &["longitude[0]"]);
    refused(spectrum.evaluate(&[1.0], &[], 1, &input, &mut output[..1]), &["longitude has 0"]);
    refused(spectrum.evaluate(&[1.0], &[0.0], 1, &input, &mut output), &["values has length 10"]);
    assert_eq!(output, [7.0; 10]);
}
