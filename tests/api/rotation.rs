//! Rotations, against closed forms, the values at turned points, and the Wigner matrices.

use std::f64::consts::{FRAC_PI_2, PI};

use bfsht::ErrorKind::{InvalidArgument, MemoryLimit, TooLarge};
use bfsht::ndarray::{Array2, ArrayView1, arr2, s};
use bfsht::{Kernel, Layout, Options, Rotation, Spectrum, euler_angles, real_rotation_matrix, wigner_d};

use crate::support::spectra::{LAYOUTS, conventions, fill_unused, random_coefficients, value_len};
use crate::support::{assert_close, assert_refused, garbage, max_error, narrow, random, widen};

/// Above the degrees that have tables.
const BOTH_METHODS: usize = 75;
const SPECIAL_BETAS: [f64; 7] = [0.0, PI, 1e-10, PI - 1e-10, FRAC_PI_2, -0.7, 11.0];

fn orbitals() -> Options {
    Options::new().layout(Layout::Real).condon_shortley(false)
}

fn rotation(lmax: usize, options: &Options) -> Rotation {
    Rotation::new(&Spectrum::new(lmax, options).unwrap(), options).unwrap()
}

fn rotate(rotation: &Rotation, angles: &[[f64; 3]], input: &[f64]) -> Vec<f64> {
    let mut output = garbage(input.len());
    rotation.apply(angles, input.len() / rotation.spectrum().len(), input, &mut output).unwrap();
    output
}

fn random_angles(seed: u64, count: usize) -> Vec<[f64; 3]> {
    random(seed, 3 * count).chunks(3).map(|x| [7.0 * x[0], 4.0 * x[1], 7.0 * x[2]]).collect()
}

/// Rz(α) Ry(β) Rz(γ).
fn matrix([alpha, beta, gamma]: [f64; 3]) -> Array2<f64> {
    let about_z = |(sin, cos): (f64, f64)| arr2(&[[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]]);
    let (sin, cos) = beta.sin_cos();
    let about_y = arr2(&[[cos, 0.0, sin], [0.0, 1.0, 0.0], [-sin, 0.0, cos]]);
    product(&product(&about_z(alpha.sin_cos()), &about_y), &about_z(gamma.sin_cos()))
}

fn product(a: &Array2<f64>, b: &Array2<f64>) -> Array2<f64> {
    Array2::from_shape_fn((a.nrows(), b.ncols()), |(i, j)| (&a.row(i) * &b.column(j)).sum())
}

fn times(matrix: &Array2<f64>, vector: &[f64]) -> Vec<f64> {
    matrix.rows().into_iter().map(|row| (&row * &ArrayView1::from(vector)).sum()).collect()
}

fn angles_of(matrix: &Array2<f64>) -> bfsht::Result<[f64; 3]> {
    euler_angles(&[0, 1, 2].map(|i| [0, 1, 2].map(|j| matrix[(i, j)])))
}

fn entries(matrix: &Array2<f64>) -> Vec<f64> {
    matrix.iter().copied().collect()
}

#[test]
fn degrees_1_and_2_turn_as_a_vector_and_a_tensor() {
    // The field is v·x + xᵀQx, up to a factor for each degree.
    let coefficients = |v: &[f64], q: &Array2<f64>| {
        let squares = [3f64.sqrt() * q[(2, 2)] / 2.0, (q[(0, 0)] - q[(1, 1)]) / 2.0];
        vec![0.5, v[1], v[2], v[0], q[(0, 1)], q[(1, 2)], squares[0], q[(0, 2)], squares[1]]
    };
    let (v, q) = ([0.3, -0.8, 0.5], arr2(&[[0.7, 0.2, -0.4], [0.2, -0.9, 0.6], [-0.4, 0.6, 0.2]]));
    let input = coefficients(&v, &q);
    for angles in random_angles(1, 20).into_iter().chain(SPECIAL_BETAS.map(|beta| [0.4, beta, -1.3])) {
        let r = matrix(angles);
        let expected = coefficients(&times(&r, &v), &product(&product(&r, &q), &r.t().to_owned()));
        assert_close(&rotate(&rotation(2, &orbitals()), &[angles], &input), &expected, 2e-15, angles);
        for (l, orders) in [(0, 0..1), (1, 1..4), (2, 4..9)] {
            let turned = times(&real_rotation_matrix(l, angles, false).unwrap(), &input[orders.clone()]);
            assert_close(&turned, &expected[orders], 2e-15, (l, angles));
        }
    }
}

#[test]
fn wigner_d_has_its_closed_forms_even_where_it_is_tiny() {
    for beta in SPECIAL_BETAS.into_iter().chain([0.9, 1e-60]) {
        let ((s, c), (sin, cos), root) = ((beta / 2.0).sin_cos(), beta.sin_cos(), 0.5f64.sqrt());
        let one = [[c * c, root * sin, s * s], [-root * sin, cos, root * sin], [s * s, -root * sin, c * c]];
        let two = wigner_d(2, beta).unwrap();
        let top = [s.powi(4), -s * s * sin, 0.375f64.sqrt() * sin * sin, -c * c * sin, c.powi(4)];
        let inner = [s * s * (2.0 * cos + 1.0), -1.5f64.sqrt() * sin * cos, c * c * (2.0 * cos - 1.0)];
        let actual =
            [entries(&wigner_d(1, beta).unwrap()), two.row(4).to_vec(), two.slice(s![3, 1..4]).to_vec()];
        for (actual, expected) in actual.concat().iter().zip([one.as_flattened(), &top, &inner].concat()) {
            assert!(
                (actual - expected).abs() <= 2e-15 * expected.abs(),
                "{actual} is not {expected} at {beta}"
            );
        }
        assert!((two[(2, 2)] - (1.5 * cos * cos - 0.5)).abs() < 1e-15);
    }
    assert_eq!(wigner_d(40, 0.0).unwrap(), Array2::eye(81));
}

#[test]
fn the_result_has_the_same_values_at_the_turned_points_in_every_convention() {
    let (colatitude, longitude): (Vec<f64>, Vec<f64>) =
        random(2, 24).chunks(2).map(|x| (x[0].acos(), PI * x[1])).unzip();
    for (seed, options) in (0..).zip(conventions()) {
        let (rotation, angles) = (rotation(BOTH_METHODS, &options), random_angles(seed, 1));
        let spectrum = rotation.spectrum();
        let input = random_coefficients(&spectrum, seed, 1);
        let output = rotate(&rotation, &angles, &fill_unused(&spectrum, &input, f64::NAN));
        assert_eq!(output, fill_unused(&spectrum, &output, 0.0));

        let turn = |(theta, phi): (&f64, &f64)| {
            let x =
                times(&matrix(angles[0]), &[theta.sin() * phi.cos(), theta.sin() * phi.sin(), theta.cos()]);
            (x[0].hypot(x[1]).atan2(x[2]), x[1].atan2(x[0]))
        };
        let (turned_colatitude, turned_longitude): (Vec<f64>, Vec<f64>) =
            colatitude.iter().zip(&longitude).map(turn).unzip();
        let [mut before, mut after] = [0, 1].map(|_| garbage(12 * value_len(&spectrum)));
        spectrum.evaluate(&colatitude, &longitude, 1, &input, &mut before).unwrap();
        spectrum.evaluate(&turned_colatitude, &turned_longitude, 1, &output, &mut after).unwrap();
        assert_close(&after, &before, 5e-14, spectrum);
    }
}

/// The matrices come from another recurrence, in 32 digits.
#[test]
fn each_degree_is_multiplied_by_its_matrix_with_every_kernel() {
    let lmax = 201;
    for (index, beta) in SPECIAL_BETAS.into_iter().enumerate() {
        let (angles, phase) = ([2.1, beta, -0.6], index % 2 == 0);
        let options = orbitals().condon_shortley(phase);
        let input = random(3, (lmax + 1) * (lmax + 1));
        let orders = |l: usize| l * l..(l + 1) * (l + 1);
        let expected = [3, 16, 63, 64, 65, 66, 200, 201]
            .map(|l| (l, times(&real_rotation_matrix(l, angles, phase).unwrap(), &input[orders(l)])));
        for kernel in [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas] {
            let options = options.clone().kernel(kernel);
            let Ok(rotation) = Rotation::new(&Spectrum::new(lmax, &options).unwrap(), &options) else {
                assert_ne!(kernel, Kernel::Blas);
                continue;
            };
            let output = rotate(&rotation, &[angles], &input);
            for (l, expected) in &expected {
                assert_close(&output[orders(*l)], expected, 1e-14, (l, beta, kernel));
            }
        }
    }
}

/// Beyond degree 1022 the corner of the swap is below the smallest number.
#[test]
fn a_high_degree_agrees_with_its_matrix() {
    let (l, angles) = (1100, [0.3, 1.9, -2.2]);
    let input = random(4, (l + 1) * (l + 1));
    let output = rotate(&rotation(l, &orbitals()), &[angles], &input);
    let expected = times(&real_rotation_matrix(l, angles, false).unwrap(), &input[l * l..]);
    assert_close(&output[l * l..], &expected, 3e-14, l);
}

#[test]
fn rotations_compose_and_undo_each_other_and_keep_the_power_of_each_degree() {
    for (seed, layout) in (0..).zip(LAYOUTS) {
        let rotation = rotation(BOTH_METHODS, &Options::new().layout(layout));
        let spectrum = rotation.spectrum();
        // Degrees of very unlike size must not leak into each other.
        let mut input = random_coefficients(&spectrum, seed, 1);
        let sizes: Vec<f64> = (0..=BOTH_METHODS).map(|l| 10f64.powi(l as i32 % 3 * 40 - 40)).collect();
        spectrum.filter(&sizes, 1, &mut input).unwrap();
        for pair in random_angles(seed, 8).chunks(2) {
            let (once, [alpha, beta, gamma]) = (rotate(&rotation, &pair[..1], &input), pair[0]);
            let both = angles_of(&product(&matrix(pair[1]), &matrix(pair[0]))).unwrap();
            assert_close(
                &rotate(&rotation, &pair[1..], &once),
                &rotate(&rotation, &[both], &input),
                5e-14,
                pair,
            );
            assert_close(&rotate(&rotation, &[[-gamma, -beta, -alpha]], &once), &input, 1e-14, pair);
            let [mut before, mut after] = [0, 1].map(|_| garbage(BOTH_METHODS + 1));
            spectrum.power(1, &input, &mut before).unwrap();
            spectrum.power(1, &once, &mut after).unwrap();
            assert!(before.iter().zip(after).all(|(before, after)| (after / before - 1.0).abs() < 1e-14));
        }
    }
}

#[test]
fn a_field_has_the_same_bits_in_any_batch_and_on_any_threads() {
    for (lmax, nfields) in [(0, 3), (8, 301), (BOTH_METHODS, 11)] {
        for layout in LAYOUTS {
            let options = Options::new().layout(layout);
            let (alone, threaded) = (rotation(lmax, &options), rotation(lmax, &options.threads(3)));
            let (len, angles) = (alone.spectrum().len(), random_angles(5, nfields));
            let mut input = random_coefficients(&alone.spectrum(), 6, nfields);
            // A spoilt field spoils neither its neighbours nor the next call.
            input[len..2 * len].fill(f64::NAN);
            let (own, same) = (rotate(&threaded, &angles, &input), rotate(&threaded, &angles[..1], &input));
            for field in (0..nfields).filter(|&field| field != 1) {
                let scalars = field * len..(field + 1) * len;
                assert_eq!(
                    own[scalars.clone()],
                    rotate(&alone, &angles[field..=field], &input[scalars.clone()])
                );
                assert_eq!(same[scalars.clone()], rotate(&alone, &angles[..1], &input[scalars]));
            }
        }
    }
}

#[test]
fn single_precision_a_tolerance_and_a_memory_limit_give_what_they_promise() {
    let (lmax, angles) = (300, random_angles(7, 1));
    let exact = rotation(lmax, &Options::new());
    let input = widen(&narrow(&random_coefficients(&exact.spectrum(), 8, 1)));
    let expected = rotate(&exact, &angles, &input);

    let mut output = vec![f32::NAN; input.len()];
    let single = Rotation::<f32>::new(&exact.spectrum(), &Options::new()).unwrap();
    single.apply(&angles, 1, &narrow(&input), &mut output).unwrap();
    assert_close(&widen(&output), &expected, 6e-8, "single");
    for tolerance in [1e-3, 1e-6, 1e-10] {
        let output = rotate(&rotation(lmax, &Options::new().tolerance(tolerance)), &angles, &input);
        assert_close(&output, &expected, tolerance, tolerance);
    }
    // The least limit leaves no room for any table.
    let least = 32 * (lmax + 1);
    for limit in [least, 50_000] {
        let output = rotate(&rotation(lmax, &Options::new().memory_limit(limit)), &angles, &input);
        assert_close(&output, &expected, 1e-14, limit);
    }
    let refused = Rotation::<f64>::new(&exact.spectrum(), &Options::new().memory_limit(least - 1));
    assert_refused(refused, MemoryLimit, &[&least.to_string()]);
}

#[test]
fn huge_angles_and_huge_or_tiny_fields_are_rotated_too() {
    let rotation = rotation(BOTH_METHODS, &Options::new());
    let input = random_coefficients(&rotation.spectrum(), 9, 1);
    let angles = [1e300f64, -4e17, 999_999.0];
    let expected = rotate(&rotation, &[angles.map(|angle| angle.sin().atan2(angle.cos()))], &input);
    for size in [1.0, 1e250, 1e-250, 1e300, 1e-300] {
        let scaled: Vec<f64> = input.iter().map(|a| a * size).collect();
        let output: Vec<f64> = rotate(&rotation, &[angles], &scaled).iter().map(|a| a / size).collect();
        assert_close(&output, &expected, 2e-14, size);
    }
}

#[test]
fn each_degree_has_its_own_scale() {
    let rotation = rotation(BOTH_METHODS, &orbitals());
    let (input, angles) = (random_coefficients(&rotation.spectrum(), 11, 1), random_angles(11, 1));
    let size = |index: usize| [1e300, 1e-300, 1.0][index.isqrt() % 3];
    let scaled: Vec<f64> = input.iter().enumerate().map(|(i, a)| a * size(i)).collect();
    let output: Vec<f64> =
        rotate(&rotation, &angles, &scaled).iter().enumerate().map(|(i, a)| a / size(i)).collect();
    assert_close(&output, &rotate(&rotation, &angles, &input), 2e-15, angles);
}

#[test]
fn the_angles_of_a_matrix_give_it_back() {
    let special = SPECIAL_BETAS.into_iter().flat_map(|beta| [[0.0, beta, 0.0], [2.5, beta, 3.0]]);
    for angles in random_angles(10, 200).into_iter().chain(special) {
        // Going there and back leaves rounding errors in the entries that should be 0.
        let detour = matrix([0.3, 1.1, 0.9]);
        let noisy = product(&detour.t().to_owned(), &product(&detour, &matrix(angles)));
        for (r, limit) in
            [(matrix(angles), 2e-15), (noisy.mapv(|x| f64::from(x as f32)), 3e-7), (noisy, 3e-15)]
        {
            let found @ [alpha, beta, gamma] = angles_of(&r).unwrap();
            assert!(max_error(&entries(&matrix(found)), &entries(&r)) < limit, "{angles:?} became {found:?}");
            assert!(alpha.abs() <= PI && (0.0..=PI).contains(&beta) && gamma.abs() <= PI);
        }
    }
}

#[test]
fn bad_arguments_are_refused_by_name() {
    let options = Options::new();
    let truncated = Spectrum::new(5, &options.clone().mmax(3)).unwrap();
    assert_refused(Rotation::<f64>::new(&truncated, &options), InvalidArgument, &["mmax is 3", "lmax"]);
    let stepped = Spectrum::new(6, &options.clone().order_step(3)).unwrap();
    assert_refused(
        Rotation::<f64>::new(&stepped, &options),
        InvalidArgument,
        &["order step is 3", "must be 1"],
    );

    let (rotation, input, mut output) = (rotation(1, &orbitals()), [1.0; 12], [7.0; 12]);
    let mut refuses = |angles: &[[f64; 3]], nfields, words: &[&str]| {
        assert_refused(rotation.apply(angles, nfields, &input, &mut output), InvalidArgument, words);
    };
    refuses(&[[0.0; 3]; 2], 3, &["triples of angles, is 2", "1 or the number of fields, 3"]);
    refuses(&[], 3, &["is 0"]);
    refuses(&[[0.0; 3]], 2, &["input has length 12"]);
    refuses(&[[0.0; 3], [0.0; 3], [0.0, f64::NAN, 0.0]], 3, &["triple 2", "NaN", "finite"]);
    refuses(&[[f64::INFINITY, 0.0, 0.0]], 3, &["inf", "finite"]);
    assert_eq!(output, [7.0; 12]);
    rotation.apply(&[], 0, &[], &mut []).unwrap();

    let r = matrix([0.1, 0.2, 0.3]);
    assert_refused(angles_of(&(&r * 1.001)), InvalidArgument, &["no rotation", "orthogonal"]);
    assert_refused(angles_of(&-&r), InvalidArgument, &["no rotation", "reflects"]);
    assert_refused(angles_of(&(&r * f64::NAN)), InvalidArgument, &["no rotation", "not finite"]);
    assert_refused(wigner_d(2, f64::NAN), InvalidArgument, &["beta", "finite"]);
    assert_refused(wigner_d(usize::MAX, 1.0), TooLarge, &["degree"]);
    assert_refused(real_rotation_matrix(2, [0.0, 0.0, f64::INFINITY], true), InvalidArgument, &["finite"]);
}
