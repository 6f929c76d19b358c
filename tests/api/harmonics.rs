//! Harmonics at Cartesian points, against closed forms, direct sums in extended precision and Coulomb's law.

use bfsht::ErrorKind::{InvalidArgument, MemoryLimit, TooLarge};
use bfsht::{Harmonics, Kernel, Layout, Normalization, Options, Radial, Spectrum};

use crate::support::direct::Direct;
use crate::support::spectra::{conventions, fill_unused, random_coefficients};
use crate::support::{assert_close, assert_refused, garbage, max_abs, max_error, narrow, random, widen};

const RADIALS: [Radial; 3] = [Radial::None, Radial::Regular, Radial::Irregular];

fn real() -> Options {
    Options::new().layout(Layout::Real).condon_shortley(false)
}

fn prepare(lmax: usize, radial: Radial, options: &Options) -> Harmonics {
    Harmonics::new(&Spectrum::new(lmax, options).unwrap(), radial, options).unwrap()
}

/// Points at distances from 0.8 to 1.2, of which the first lie on the axes.
fn cloud(seed: u64, npoints: usize) -> Vec<[f64; 3]> {
    let axes = [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
    let numbers = random(seed, 4 * npoints);
    let point = |(i, &[x, y, z, stretch]): (usize, &[f64; 4])| {
        let point = *axes.get(i).unwrap_or(&[x, y, z]);
        point.map(|x| x * (1.0 + 0.2 * stretch) / length(point))
    };
    numbers.as_chunks().0.iter().enumerate().map(point).collect()
}

fn length([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

fn values(harmonics: &Harmonics, points: &[[f64; 3]]) -> (Vec<f64>, Vec<f64>) {
    let len = points.len() * harmonics.spectrum().count();
    let (mut alone, mut values, mut gradients) = (garbage(len), garbage(len), garbage(3 * len));
    harmonics.values_into(points, &mut alone, None).unwrap();
    harmonics.values_into(points, &mut values, Some(&mut gradients)).unwrap();
    assert!(alone == values);
    (values, gradients)
}

fn sum(harmonics: &Harmonics, points: &[[f64; 3]], series: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (mut alone, mut values) = (garbage(points.len()), garbage(points.len()));
    let mut gradients = garbage(3 * points.len());
    let series = fill_unused(&harmonics.spectrum(), series, f64::NAN);
    harmonics.sum_into(points, &series, &mut alone, None).unwrap();
    harmonics.sum_into(points, &series, &mut values, Some(gradients.as_chunks_mut().0)).unwrap();
    assert!(max_error(&alone, &values) <= 1e-14 * max_abs(&values).max(1.0));
    let mut last = garbage(points.len().min(1));
    harmonics.sum_into(&points[points.len() - last.len()..], &series, &mut last, None).unwrap();
    assert!(alone.ends_with(&last));
    (values, gradients)
}

fn moments(harmonics: &Harmonics, points: &[[f64; 3]], charges: &[f64], dipoles: Option<&[f64]>) -> Vec<f64> {
    let mut moments = garbage(harmonics.spectrum().count());
    harmonics.moments_into(points, charges, dipoles.map(|all| all.as_chunks().0), &mut moments).unwrap();
    moments
}

/// Each harmonic at one point, from its angles.
fn direct(spectrum: &Spectrum, radial: Radial, [x, y, z]: [f64; 3]) -> Vec<f64> {
    let on_sphere = Direct::points(&[x.hypot(y).atan2(z)], &[y.atan2(x)]).adjoint_synthesis(spectrum, &[1.0]);
    let power = |l: i32| match radial {
        Radial::None => 0,
        Radial::Regular => l,
        _ => -l - 1,
    };
    on_sphere
        .iter()
        .enumerate()
        .map(|(i, value)| value * length([x, y, z]).powi(power(i.isqrt() as i32)))
        .collect()
}

/// The matrix with these rows, times a vector.
fn times(rows: &[f64], vector: &[f64]) -> Vec<f64> {
    rows.chunks(vector.len()).map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

/// The same for its transpose.
fn transposed_times(rows: &[f64], vector: &[f64]) -> Vec<f64> {
    let len = rows.len() / vector.len();
    (0..len).map(|i| vector.iter().enumerate().map(|(row, x)| rows[row * len + i] * x).sum()).collect()
}

#[test]
fn the_lowest_degrees_are_the_textbook_polynomials() {
    let harmonics = prepare(2, Radial::Regular, &real().normalization(Normalization::Schmidt));
    let root = 3f64.sqrt();
    for [x, y, z] in [[0.5, -2.0, 3.0], [0.0, 0.0, -1.5], [0.0; 3]] {
        let (found, gradients) = values(&harmonics, &[[x, y, z]]);
        let zonal = z * z - (x * x + y * y) / 2.0;
        let expected =
            [1.0, y, z, x, root * x * y, root * y * z, zonal, root * x * z, root * (x * x - y * y) / 2.0];
        assert_close(&found, &expected, 4e-16, z);
        let expected = [
            [0.0, 0.0, 0.0, 1.0, root * y, 0.0, -x, root * z, root * x],
            [0.0, 1.0, 0.0, 0.0, root * x, root * z, -y, 0.0, -root * y],
            [0.0, 0.0, 1.0, 0.0, 0.0, root * y, 2.0 * z, root * x, 0.0],
        ];
        assert_close(&gradients, expected.as_flattened(), 4e-16, z);
    }
}

#[test]
fn values_match_the_direct_ones_in_every_convention() {
    let points = cloud(1, 11);
    let mut all = conventions();
    all.retain(|options| Spectrum::new(0, options).unwrap().layout() == Layout::Real);
    all.extend([real().mmax(3), real().kernel(Kernel::Blas)]);
    for (options, radial) in all.iter().flat_map(|options| RADIALS.map(|radial| (options, radial))) {
        let harmonics = prepare(12, radial, options);
        let expected: Vec<f64> =
            points.iter().flat_map(|&x| direct(&harmonics.spectrum(), radial, x)).collect();
        assert_close(&values(&harmonics, &points).0, &expected, 5e-15, &harmonics);
    }
}

#[test]
fn an_order_step_leaves_the_other_harmonics_zero() {
    let (points, all) = (cloud(1, 5), prepare(7, Radial::None, &real()));
    let (stepped, spectrum) = (prepare(7, Radial::None, &real().order_step(3)), all.spectrum());
    let kept = |(i, &value): (usize, &f64)| {
        if spectrum.degree_order(i % 64).unwrap().1 % 3 == 0 { value } else { 0.0 }
    };
    let expected = <[_; 2]>::from(values(&all, &points))
        .map(|list| list.iter().enumerate().map(kept).collect::<Vec<_>>());
    assert!(values(&stepped, &points) == expected.into());
}

#[test]
fn gradients_are_the_derivatives_of_the_values() {
    const STEP: f64 = 1.0 / 1024.0;
    let points = cloud(2, 9);
    for options in
        [real(), real().condon_shortley(true).normalization(Normalization::Schmidt), real().mmax(4)]
    {
        for radial in RADIALS {
            let harmonics = prepare(10, radial, &options);
            let count = harmonics.spectrum().count();
            let mut expected = Vec::new();
            for (point, axis) in points.iter().flat_map(|point| [0, 1, 2].map(|axis| (point, axis))) {
                let stencil = [-3.0, -2.0, -1.0, 1.0, 2.0, 3.0].map(|steps| {
                    let mut moved = *point;
                    moved[axis] += steps * STEP;
                    moved
                });
                let weights = [-1.0, 9.0, -45.0, 45.0, -9.0, 1.0].map(|weight| weight / (60.0 * STEP));
                expected.extend(transposed_times(&values(&harmonics, &stencil).0, &weights));
            }
            assert_eq!(expected.len(), 3 * count * points.len());
            assert_close(&values(&harmonics, &points).1, &expected, 2e-12, &harmonics);
        }
    }
}

#[test]
fn sums_and_moments_are_products_with_the_values_at_any_size() {
    let mut generator = fastrand::Rng::with_seed(3);
    for seed in 0..120 {
        let (lmax, npoints) = (seed as usize % 12, generator.usize(1..20));
        let options = match generator.u8(..5) {
            0 => real().mmax(generator.usize(..=lmax)).order_step(generator.usize(1..3)),
            1 => real().kernel(Kernel::Blas),
            _ => real().condon_shortley(true),
        };
        let harmonics = prepare(lmax, RADIALS[generator.usize(..3)], &options);
        let (spectrum, points) = (harmonics.spectrum(), cloud(seed, npoints));
        let (matrix, gradients) = values(&harmonics, &points);
        let case = (&harmonics, npoints);
        let close = |actual: &[f64], expected: &[f64], entries: &[f64]| {
            assert!(max_error(actual, expected) <= 1e-14 * max_abs(entries).max(1.0), "{case:?}");
        };
        // The last point has the same bits alone, whose values without gradients have a kernel of their own.
        let (alone, gradient) = values(&harmonics, &points[npoints - 1..]);
        assert!(matrix.ends_with(&alone) && gradients.ends_with(&gradient), "{case:?}");

        let series = random_coefficients(&spectrum, seed, 1);
        let (sums, slopes) = sum(&harmonics, &points, &series);
        close(&sums, &times(&matrix, &series), &matrix);
        close(&slopes, &times(&gradients, &series), &gradients);

        let (charges, dipoles) = (random(seed + 1, npoints), random(seed + 2, 3 * npoints));
        let mut expected = transposed_times(&matrix, &charges);
        close(&moments(&harmonics, &points, &charges, None), &expected, &matrix);
        expected.iter_mut().zip(transposed_times(&gradients, &dipoles)).for_each(|(sum, term)| *sum += term);
        close(&moments(&harmonics, &points, &charges, Some(&dipoles)), &expected, &gradients);
    }
}

#[test]
fn both_expansions_of_charges_and_dipoles_give_coulombs_law() {
    let options = real().normalization(Normalization::Schmidt);
    let [regular, irregular] =
        [Radial::Regular, Radial::Irregular].map(|radial| prepare(40, radial, &options));
    let outer = cloud(4, 30).iter().map(|point| point.map(|x| 5.0 * x)).collect::<Vec<_>>();
    let mut inner = cloud(5, 30);
    inner[7] = [0.0; 3];
    let (charges, dipoles) = (random(6, 30), random(7, 90));
    for (sources, first, targets, second) in
        [(&inner, &regular, &outer, &irregular), (&outer, &irregular, &inner, &regular)]
    {
        let (mut potentials, mut gradients) = (vec![0.0; 30], vec![0.0; 90]);
        for (i, j) in (0..30).flat_map(|i| (0..30).map(move |j| (i, j))) {
            let (apart, dipole) =
                ([0, 1, 2].map(|axis| targets[i][axis] - sources[j][axis]), &dipoles[3 * j..][..3]);
            let (r, along) = (length(apart), times(dipole, &apart)[0]);
            potentials[i] += charges[j] / r + along / r.powi(3);
            for axis in 0..3 {
                gradients[3 * i + axis] +=
                    (dipole[axis] - (charges[j] + 3.0 * along / (r * r)) * apart[axis]) / r.powi(3);
            }
        }
        let found = sum(second, targets, &moments(first, sources, &charges, Some(&dipoles)));
        assert_close(&found.0, &potentials, 3e-15, first);
        assert_close(&found.1, &gradients, 3e-15, first);
    }
}

#[test]
fn the_highest_degree_neither_underflows_nor_overflows() {
    let harmonics = prepare(1000, Radial::None, &real());
    let spectrum = harmonics.spectrum();
    // At sin θ = 1/e, sinᵐ θ is smallest at the last order that counts.
    let (point, mut found) = ([0.3, 0.213, 0.93], garbage(spectrum.count()));
    harmonics.values_into(&[point], &mut found, None).unwrap();
    assert!(max_error(&found, &direct(&spectrum, Radial::None, point)) < 1e-12);
    let (points, series) = ([point, [0.0, 0.0, 1.0], [1e-3, 0.0, -1.0]], random(15, spectrum.count()));
    let (mut matrix, mut sums) = (garbage(3 * series.len()), garbage(3));
    harmonics.values_into(&points, &mut matrix, None).unwrap();
    harmonics.sum_into(&points, &series, &mut sums, None).unwrap();
    assert_close(&sums, &times(&matrix, &series), 1e-11, "sums");
    assert_refused(
        Harmonics::<f64>::new(&Spectrum::new(1001, &real()).unwrap(), Radial::None, &real()),
        TooLarge,
        &["1000"],
    );
}

#[test]
fn a_direction_may_have_any_length() {
    let (harmonics, points) = (prepare(8, Radial::None, &real()), cloud(8, 6));
    let (expected, gradients) = values(&harmonics, &points);
    for scale in [2f64.powi(-1000), 2f64.powi(-520), 2f64.powi(520), 2f64.powi(1000)] {
        let found =
            values(&harmonics, &points.iter().map(|point| point.map(|x| scale * x)).collect::<Vec<_>>());
        assert!(found.0 == expected);
        assert_close(&found.1.iter().map(|x| scale * x).collect::<Vec<_>>(), &gradients, 1e-15, scale);
    }
}

#[test]
fn single_precision_is_the_double_one_rounded() {
    let options = real().mmax(8);
    let points = narrow(cloud(9, 21).as_flattened());
    let (wide, points) = (widen(&points), points.as_chunks().0);
    for radial in RADIALS {
        let (double, wide) = (prepare(9, radial, &options), wide.as_chunks().0);
        let single = Harmonics::<f32>::new(&double.spectrum(), radial, &options).unwrap();
        let (mut first, mut second) = (narrow(&garbage(2100)), narrow(&garbage(6300)));
        single.values_into(points, &mut first, Some(&mut second)).unwrap();
        let expected = values(&double, wide);
        assert!(first == narrow(&expected.0) && second == narrow(&expected.1));

        let series = narrow(&random(10, 100));
        let (sums, slopes) = (&mut first[..21], &mut second[..63]);
        single.sum_into(points, &series, sums, Some(slopes.as_chunks_mut().0)).unwrap();
        let expected = sum(&double, wide, &widen(&series));
        assert!(sums == narrow(&expected.0) && slopes == narrow(&expected.1));

        let mut found = narrow(&garbage(100));
        single.moments_into(points, sums, Some(slopes.as_chunks().0), &mut found).unwrap();
        assert_eq!(found, narrow(&moments(&double, wide, &widen(sums), Some(&widen(slopes)))));
    }
}

#[test]
fn large_calls_have_the_bits_of_small_ones_on_any_threads() {
    // The values alone are more than the caches hold.
    let points = cloud(11, 27_001);
    let (series, charges, dipoles) = (random(12, 81), random(13, points.len()), random(14, 3 * points.len()));
    let [one, three] = [1, 3].map(|threads| prepare(8, Radial::Irregular, &real().threads(threads)));
    let (mut matrix, mut gradients, mut total) = (Vec::new(), Vec::new(), vec![0.0; 81]);
    for ((points, charges), dipoles) in points.chunks(100).zip(charges.chunks(100)).zip(dipoles.chunks(300)) {
        let (some, their_gradients) = values(&one, points);
        matrix.extend(some);
        gradients.extend(their_gradients);
        total
            .iter_mut()
            .zip(moments(&one, points, charges, Some(dipoles)))
            .for_each(|(sum, term)| *sum += term);
    }
    let expected = (matrix, gradients);
    assert!(values(&one, &points) == expected && values(&three, &points) == expected);
    assert!(sum(&one, &points, &series) == sum(&three, &points, &series));
    let found = moments(&three, &points, &charges, Some(&dipoles));
    assert_eq!(found, moments(&one, &points, &charges, Some(&dipoles)));
    assert_close(&found, &total, 1e-14, "moments");

    // In single precision, and into arrays that start inside a cache line.
    let single = Harmonics::<f32>::new(&one.spectrum(), Radial::Irregular, &real()).unwrap();
    let narrowed = narrow(points.as_flattened());
    let expected = values(&one, widen(&narrowed).as_chunks().0);
    let (mut found, mut gradients) = (vec![7.0; expected.0.len() + 2], vec![7.0; expected.1.len() + 6]);
    let outputs = (&mut found[1..][..expected.0.len()], &mut gradients[3..][..expected.1.len()]);
    single.values_into(narrowed.as_chunks().0, outputs.0, Some(outputs.1)).unwrap();
    assert!(found == [&[7.0], &narrow(&expected.0)[..], &[7.0]].concat());
    assert!(gradients == [&[7.0; 3], &narrow(&expected.1)[..], &[7.0; 3]].concat());
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    let new = |options: &Options| {
        Harmonics::<f64>::new(&Spectrum::new(20, options).unwrap(), Radial::None, options)
    };
    assert_refused(new(&Options::new()), InvalidArgument, &["Packed", "real layout"]);
    assert_refused(new(&real().memory_limit(1000)), MemoryLimit, &["1000"]);

    let refused = |result: bfsht::Result<()>, words: &[&str]| assert_refused(result, InvalidArgument, words);
    let (good, series) = ([[1.0, 2.0, 3.0]; 2], [1.0; 4]);
    let (mut output, mut gradients) = ([7.0; 8], [[7.0; 3]; 8]);
    for radial in RADIALS {
        let harmonics = prepare(1, radial, &real());
        let mut bad = vec![([0.0, f64::NAN, 1.0], "finite"), ([f64::NEG_INFINITY, 0.0, 0.0], "finite")];
        if radial != Radial::Regular {
            bad.push(([0.0, -0.0, 0.0], "the origin"));
        }
        for (point, cause) in bad {
            let (points, words) = ([good[0], point], ["point 1", cause]);
            refused(harmonics.values_into(&points, &mut output, None), &words);
            refused(harmonics.sum_into(&points, &series, &mut output[..2], None), &words);
            refused(harmonics.moments_into(&points, &[1.0; 2], None, &mut output[..4]), &words);
        }
        refused(harmonics.values_into(&good, &mut output[1..], None), &["values has length 7", "8"]);
        refused(harmonics.values_into(&good, &mut output, Some(&mut [])), &["gradients has length 0", "24"]);
        refused(harmonics.sum_into(&good, &series[1..], &mut output[..2], None), &["coefficients"]);
        refused(harmonics.sum_into(&good, &series, &mut output[..2], Some(&mut gradients)), &["gradients"]);
        refused(harmonics.moments_into(&good, &[1.0], None, &mut output[..4]), &["charges"]);
        refused(harmonics.moments_into(&good, &[1.0; 2], Some(&[]), &mut output[..4]), &["dipoles"]);
        assert!(values(&harmonics, &[]).0.is_empty() && sum(&harmonics, &[], &series).0.is_empty());
        assert_eq!(moments(&harmonics, &[], &[], None), [0.0; 4]);
    }
    assert!(output == [7.0; 8] && gradients == [[7.0; 3]; 8]);
}
