//! The Legendre functions of one order at one colatitude.

use std::f64::consts::PI;

use bfsht::ErrorKind::InvalidArgument;
use bfsht::{Options, Spectrum};

use crate::support::direct::norm_factor;
use crate::support::spectra::conventions;
use crate::support::{assert_close, assert_refused, garbage};

/// Values, derivatives and eastward derivatives for all the degrees of an order.
fn functions(spectrum: &Spectrum, m: usize, theta: f64) -> [Vec<f64>; 3] {
    let mut all = [(); 3].map(|()| garbage(spectrum.lmax() + 1 - m));
    let [values, derivatives, eastward] = &mut all;
    spectrum.legendre_into(m, theta, values, Some(derivatives), Some(eastward)).unwrap();
    all
}

#[test]
fn degree_3_has_its_closed_forms() {
    for options in conventions() {
        let spectrum = Spectrum::new(3, &options).unwrap();
        for theta in [0.0, 1e-9, 0.7, PI / 2.0, 2.6, PI] {
            let (s, c) = f64::sin_cos(theta);
            // The square of the norm, the function, its derivative, and m times it over sin θ.
            let forms = [
                (7.0 / 8.0, [5.0 * c.powi(3) - 3.0 * c, s * (3.0 - 15.0 * c * c), 0.0]),
                (21.0 / 32.0, [s * (5.0 * c * c - 1.0), c * (15.0 * c * c - 11.0), 5.0 * c * c - 1.0]),
                (105.0 / 16.0, [s * s * c, s * (3.0 * c * c - 1.0), 2.0 * s * c]),
                (35.0 / 32.0, [s.powi(3), 3.0 * s * s * c, 3.0 * s * s]),
            ];
            for (m, (square, form)) in forms.into_iter().enumerate() {
                let phase = if spectrum.condon_shortley() && m % 2 == 1 { -1.0 } else { 1.0 };
                let factor = phase * norm_factor(&spectrum, 3) * f64::sqrt(square);
                for (column, expected) in functions(&spectrum, m, theta).iter().zip(form) {
                    assert!((column[3 - m] - factor * expected).abs() < 2e-14, "{spectrum:?}, {m}, {theta}");
                }
            }
        }
    }
}

/// Over the orders of a degree, Σ |Y|² = (2l+1) / 4π, and each part of the gradient has l(l+1)/2 times that. At this
/// degree the sums need orders whose sinᵐθ underflows.
#[test]
fn a_high_degree_obeys_the_addition_theorem() {
    let l = 2500;
    let spectrum = Spectrum::new(l, &Options::new()).unwrap();
    for theta in [0.0, 1e-200, 1e-4, 0.38, 1.5, 2.9, PI] {
        let mut sums = [0.0; 3];
        for m in 0..=l {
            for (sum, column) in sums.iter_mut().zip(functions(&spectrum, m, theta)) {
                *sum +=
                    if m == 0 { 1.0 } else { 2.0 } * column[l - m].powi(2) * 4.0 * PI / (2 * l + 1) as f64;
            }
        }
        let gradient = (l * (l + 1) / 2) as f64;
        assert_close(&[sums[0], sums[1] / gradient, sums[2] / gradient], &[1.0; 3], 2e-12, theta);
    }
}

#[test]
fn fewer_degrees_are_the_first_and_more_are_refused() {
    let spectrum = Spectrum::new(9, &Options::new().order_step(2).mmax(6)).unwrap();
    let mut values = [7.0; 3];
    let mut refused = |m, theta, len, words| {
        let result = spectrum.legendre_into(m, theta, &mut values, Some(&mut garbage(len)), None);
        assert_refused(result, InvalidArgument, &[words]);
    };
    refused(3, 1.0, 3, "the order m is 3");
    refused(8, 1.0, 3, "the order m is 8");
    refused(2, f64::NAN, 3, "is NaN");
    refused(2, 1.0, 4, "derivatives has length 4");
    assert_eq!(values, [7.0; 3]);
    assert_refused(
        spectrum.legendre_into(6, 1.0, &mut [0.0; 5], None, None),
        InvalidArgument,
        &["only 4 degrees"],
    );
    spectrum.legendre_into(4, 1.0, &mut values, None, None).unwrap();
    assert_eq!(values, functions(&spectrum, 4, 1.0)[0][..3]);
}
