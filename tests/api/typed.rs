//! The calls that take `Complex`: any quantity and least squares on arrays, and spectra and rotations on slices.

use std::f64::consts::{FRAC_PI_2, PI};

use bfsht::ndarray::{Array1, Array2, ShapeBuilder};
use bfsht::{
    Complex, ErrorKind, Grid, Layout, Normalization, Operation, Options, Plan, Quantity, Rotation, Spectrum,
};

const ZERO: Complex<f64> = Complex::ZERO;

/// In Schmidt's normalization and without the phase, a(1,1) = 1/√2 is the field x = sin θ cos φ.
fn schmidt() -> Options {
    Options::new().normalization(Normalization::Schmidt).condon_shortley(false)
}

fn x_coefficients(spectrum: &Spectrum) -> Vec<Complex<f64>> {
    let mut a = vec![ZERO; spectrum.count()];
    a[spectrum.index(1, 1).unwrap()].re = 0.5_f64.sqrt();
    a
}

fn assert_close<'a>(found: impl IntoIterator<Item = &'a Complex<f64>>, expected: &[Complex<f64>]) {
    let found: Vec<_> = found.into_iter().collect();
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(&a, b)| (a - b).norm() < 1e-11), "{found:?}");
}

#[test]
fn one_input_gives_three_outputs_in_either_order_of_storage() {
    let plan: Plan = Plan::new(&Grid::gauss(6, 12).unwrap(), 4, &schmidt()).unwrap();
    let (a, theta) = (Array1::from(x_coefficients(&plan.spectrum())), plan.grid().colatitudes());
    let quantity = Quantity::ScalarDerivatives { radius: 2.0 };
    for by_columns in [false, true] {
        let [mut f, mut east, mut north] = [(); 3].map(|()| Array2::<f64>::zeros((6, 12).set_f(by_columns)));
        plan.apply_to_views(Operation::Synthesis, quantity, [&a], [&mut f, &mut east, &mut north]).unwrap();
        for (at @ (ring, point), value) in f.indexed_iter() {
            let (theta, phi) = (theta[ring], PI * point as f64 / 6.0);
            assert!((value - theta.sin() * phi.cos()).abs() < 1e-14);
            assert!((east[at] + phi.sin() / 2.0).abs() < 1e-14);
            assert!((north[at] + theta.cos() * phi.cos() / 2.0).abs() < 1e-14);
        }
        let error = plan.apply_to_views(Operation::Synthesis, quantity, [&a], [&mut f]).unwrap_err();
        assert!(error.to_string().starts_with("there are 1 outputs"), "{error}");
        let mut short = Array2::zeros((5, 12));
        let error =
            plan.apply_to_views(Operation::Synthesis, quantity, [&a], [&mut f, &mut short, &mut north]);
        assert!(error.unwrap_err().to_string().contains("[6, 12] and [5, 12]"));
    }
}

#[test]
fn a_scalar_comes_with_the_wind_of_its_potential() {
    let plan: Plan = Plan::new(&Grid::gauss(6, 12).unwrap(), 4, &schmidt()).unwrap();
    let (x, theta) = (Array1::from(x_coefficients(&plan.spectrum())), plan.grid().colatitudes());
    let [mut f, mut u, mut v] = [(); 3].map(|()| Array2::<f64>::zeros((6, 12).f()));
    let [mut a, mut vorticity, mut divergence] = [(); 3].map(|()| Array1::zeros(x.len()));
    let quantity = Quantity::ScalarPotentials { radius: 1.0 };
    plan.apply_to_views(Operation::Synthesis, quantity, [&x, &vorticity, &x], [&mut f, &mut u, &mut v])
        .unwrap();
    for (at @ (ring, point), value) in f.indexed_iter() {
        let (theta, phi) = (theta[ring], PI * point as f64 / 6.0);
        assert!((value - theta.sin() * phi.cos()).abs() < 1e-14);
        assert!((u[at] + phi.sin()).abs() < 1e-14 && (v[at] + theta.cos() * phi.cos()).abs() < 1e-14);
    }
    let (quantity, outputs) =
        (Quantity::ScalarWinds { radius: 1.0 }, [&mut *a, &mut vorticity, &mut divergence]);
    plan.apply_to_views(Operation::Analysis, quantity, [&f, &u, &v], outputs).unwrap();
    assert_close(&a, x.as_slice().unwrap());
    assert_close(&vorticity, &[ZERO; 15]);
    assert_close(&divergence.map(|a| a / -2.0), x.as_slice().unwrap());
}

#[test]
fn least_squares_finds_the_potential_of_winds_with_a_gap() {
    let grid = Grid::gauss(6, 12).unwrap();
    let weights: Vec<f64> = (0..72).map(|point| f64::from(point != 13)).collect();
    let plan: Plan = Plan::new(&grid, 3, &schmidt()).unwrap().with_point_weights(&weights).unwrap();
    // The plan's own layout plays no part.
    let (plan, theta) = (plan.with_latitude_fastest(0).unwrap(), grid.colatitudes());
    let (x, phi) = (x_coefficients(&plan.spectrum()), |point: usize| PI * point as f64 / 6.0);
    for by_columns in [false, true] {
        // Two levels, which are the gradients of x and of 2x.
        let shape = (2, 72).set_f(by_columns);
        let mut u = Array2::from_shape_fn(shape, |(level, p)| -(level as f64 + 1.0) * phi(p % 12).sin());
        let v = Array2::from_shape_fn((2, 72), |(level, p)| {
            -(level as f64 + 1.0) * theta[p / 12].cos() * phi(p % 12).cos()
        });
        u.column_mut(13).fill(f64::NAN);
        let mut stream = Array2::from_elem((2, x.len()), Complex::I);
        let mut potential = Array2::from_elem((2, x.len()).set_f(by_columns), Complex::I);
        let mut fit =
            |quantity| plan.least_squares_views(quantity, [&u, &v], [&mut stream, &mut potential], 1e-13, 99);
        assert_eq!(fit(Quantity::Gradient { radius: 1.0 }).unwrap_err().kind(), ErrorKind::Unsupported);
        assert!(fit(Quantity::Potentials { radius: 1.0 }).unwrap().converged);
        assert_close(&stream, &[ZERO; 20]);
        assert_close(potential.row(0), &x);
        assert_close(&potential.row(1).map(|a| a / 2.0), &x);
    }
}

#[test]
fn spectra_and_rotations_take_complex_coefficients() {
    let spectrum = Spectrum::new(2, &schmidt()).unwrap();
    let x = x_coefficients(&spectrum);
    let mut a = x.clone();
    spectrum.laplacian(1.0, 1, &mut a).unwrap();
    spectrum.filter(&[1.0, 3.0, 1.0], 1, &mut a).unwrap();
    let (mut power, mut cross) = ([0.0; 3], [0.0; 3]);
    spectrum.power_into(1, &a, &mut power).unwrap();
    spectrum.cross_power_into(1, &a, &x, &mut cross).unwrap();
    // The mean of x² is 1/3.
    assert!((power[1] - 12.0).abs() < 1e-13 && (cross[1] + 2.0).abs() < 1e-13);
    spectrum.inverse_laplacian(1.0, 1, &mut a).unwrap();
    assert_close(&a.iter().map(|a| a / 3.0).collect::<Vec<_>>(), &x);

    // A quarter turn about z takes x to y, which is the second coefficient of the real layout.
    let rotation: Rotation = Rotation::new(&spectrum, &schmidt()).unwrap();
    rotation.apply_into(&[[FRAC_PI_2, 0.0, 0.0]], 1, &x, &mut a).unwrap();
    let (real, mut y, mut value) =
        (Spectrum::new(1, &schmidt().layout(Layout::Real)).unwrap(), [0.0; 4], [0.0]);
    spectrum.convert_into(&real, 1, &a, &mut y).unwrap();
    assert!(y.iter().zip([0.0, 1.0, 0.0, 0.0]).all(|(found, y)| (found - y).abs() < 1e-14));
    spectrum.evaluate_into(&[1.0], &[2.0], 1, &a, &mut value).unwrap();
    assert!((value[0] - 1f64.sin() * 2f64.sin()).abs() < 1e-14);

    // The vorticity 2 sin(lat) is that of u = cos(lat), and cos²(lat) has the mean 2/3.
    let [mut vorticity, mut u, mut v] = [[ZERO; 6]; 3];
    vorticity[1].re = 2.0;
    spectrum
        .cos_winds(&spectrum, Operation::Synthesis, 1.0, 1, [&vorticity, &[ZERO; 6]], [&mut u, &mut v])
        .unwrap();
    assert!((u[0].re - 2.0 / 3.0).abs() < 1e-15 && v == [ZERO; 6]);
}

#[test]
fn complex_slices_are_refused_where_the_layout_is_real() {
    let real = Spectrum::new(1, &Options::new().layout(Layout::Real)).unwrap();
    let error = real.laplacian(1.0, 1, &mut [Complex::<f32>::ONE; 2]).unwrap_err();
    assert_eq!(error.to_string(), "the coefficients are complex; in the Real layout they must be real");
    let packed = Spectrum::new(1, &Options::new()).unwrap();
    let error = packed.evaluate_into(&[1.0; 2], &[1.0; 2], 1, &[ZERO; 3], &mut [ZERO]).unwrap_err();
    assert_eq!(error.to_string(), "the results are complex; in the Packed layout they must be real");
}
