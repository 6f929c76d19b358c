//! A Rust program written for bfsht 0.1.2, of what that release added. Never edit it.

use bfsht::ndarray::{Array1, Array2};
use bfsht::{
    AnyPlan, Complex, Grid, Normalization, Number, Operation, Options, Plan, Quantity, Result, Rotation,
    Spectrum, Subset,
};

fn near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-11, "{actual} is not {expected}");
}

/// The coefficients of sin(latitude).
fn sine() -> Vec<Complex<f64>> {
    (0..10).map(|index| f64::from(index == 1).into()).collect()
}

fn arrays(plan: &Plan, latitude: f64) -> Result<()> {
    let [mut a, mut b, mut c] = [(); 3].map(|()| Array1::from(sine()));
    let [mut f, mut u, mut v] = [(); 3].map(|()| Array2::<f64>::zeros((4, 8)));
    let (winds, potentials) =
        (Quantity::ScalarWinds { radius: 2.0 }, Quantity::ScalarPotentials { radius: 2.0 });
    plan.apply_to_views(Operation::Synthesis, winds, [&a, &b, &c], [&mut f, &mut u, &mut v])?;
    near(u[[0, 0]], latitude.cos());
    plan.apply_to_views(Operation::Analysis, potentials, [&f, &u, &v], [&mut a, &mut b, &mut c])?;
    near(b[1].re, -2.0);
    let fit =
        plan.least_squares_views(Quantity::Winds { radius: 2.0 }, [&u, &v], [&mut b, &mut c], 1e-13, 50)?;
    assert!(fit.converged);
    near(c[1].re, 1.0);
    Ok(())
}

fn subsets(plan: &Plan, latitude: f64) -> Result<()> {
    let (mut a, mut f, low) = ([0.0; 20], [0.0; 32], Subset::new().top_degree(1));
    (a[2], a[4]) = (1.0, 5.0);
    plan.apply_subset(Operation::Synthesis, Quantity::Scalar, low, 1, &[&a], &mut [&mut f])?;
    near(f[7], latitude.sin());
    let mut rings = [0.0; 8];
    plan.apply_subset(
        Operation::Synthesis,
        Quantity::Scalar,
        low.order(0),
        1,
        &[&a[..8]],
        &mut [&mut rings],
    )?;
    near(rings[6], -latitude.sin());
    Ok(())
}

fn power<E: Number>(spectrum: &Spectrum, a: &[E]) -> Result<[E::Real; 4]> {
    let mut power = [E::Real::default(); 4];
    spectrum.power_into(1, a, &mut power).map(|()| power)
}

fn coefficients(spectrum: &Spectrum, options: &Options) -> Result<()> {
    let ([mut a, mut b, mut c], mut cross, mut value) = ([(); 3].map(|()| sine()), [0.0; 4], [0.0]);
    spectrum.laplacian(1.0, 1, &mut a)?;
    spectrum.filter(&[3.0; 4], 1, &mut a)?;
    spectrum.inverse_laplacian(1.0, 1, &mut a)?;
    near(power(spectrum, &a)?[1], 3.0);
    spectrum.cross_power_into(1, &a, &b, &mut cross)?;
    near(cross[1], 1.0);
    spectrum.cos_winds(spectrum, Operation::Synthesis, 1.0, 1, [&a, &a], [&mut b, &mut c])?;
    near(b[0].re, 1.0);
    Rotation::<f64>::new(spectrum, options)?.apply_into(&[[0.0, 1.0, 0.0]], 1, &a, &mut b)?;
    let orthonormal = Spectrum::new(3, &Options::new())?;
    spectrum.convert_into(&orthonormal, 1, &b, &mut c)?;
    orthonormal.evaluate_into(&[1.0], &[0.0], 1, &c, &mut value)?;
    near(value[0], 3.0);
    let (mut y, mut dy) = ([0.0; 2], [0.0; 2]);
    Spectrum::new(3, &options.clone().openmp(true))?.legendre_into(0, 1.0, &mut y, Some(&mut dy), None)?;
    near(y[1] - dy[1], 1f64.cos() + 1f64.sin());
    Ok(())
}

fn chemistry() -> Result<()> {
    use bfsht::{Harmonics, Layout, Product, Radial, wigner_3j};
    let options = Options::new().layout(Layout::Real).normalization(Normalization::Schmidt);
    let (linear, points) = (Spectrum::new(1, &options)?, [[0.0, 0.0, 2.0]]);
    let (mut moments, mut other, mut value, mut gradient) = ([0.0; 4], [0.0; 4], [0.0], [[0.0; 3]]);
    let solid: Harmonics = Harmonics::new(&linear, Radial::Regular, &options)?;
    solid.moments_into(&points, &[1.0], Some(&[[0.0, 0.0, 1.0]]), &mut moments)?;
    solid.sum_into(&points, &moments, &mut value, Some(&mut gradient))?;
    near(value[0] + gradient[0][2], 10.0);
    for (radial, expected) in [(Radial::None, 1.0), (Radial::Irregular, 0.25)] {
        Harmonics::new(&solid.spectrum(), radial, &options)?.values_into(&points, &mut other, None)?;
        near(other[2], expected);
    }
    let product: Product = Product::new(&linear, &linear, &linear, &options)?;
    product.apply_into(1, &moments, &moments, &mut other)?;
    near(other[0], 4.0);
    near(product.spectra()[2].gaunt([0; 3], [0; 3])?, 4.0 * std::f64::consts::PI);
    near(wigner_3j([2, 1, 1], [1, -1, 0])?, -0.1f64.sqrt());
    Ok(())
}

fn files(plan: &Plan) -> Result<()> {
    let path = std::env::temp_dir().join(format!("bfsht-client-0.1.2-{}.plan", std::process::id()));
    plan.save(&path)?;
    assert!(matches!(AnyPlan::load(&path, &Options::new())?, AnyPlan::Double(_)));
    std::fs::remove_file(&path).unwrap();
    assert_eq!(AnyPlan::load(&path, &Options::new()).unwrap_err().raw_os_error(), Some(2));
    Ok(())
}

/// Two shells hold z and x.
fn orientations() -> Result<()> {
    let options = Options::new().layout(bfsht::Layout::Real);
    let (so3, shells) = (bfsht::So3::<f64>::new_real(1, 1, [3, 2, 3], &options)?, Spectrum::new(1, &options)?);
    let (moving, mut values, mut c) = ([0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0], [0.0; 18], [0.0; 10]);
    so3.correlate(&shells, 1, &moving[..4], &moving[..4], &mut values)?;
    so3.apply(bfsht::Operation::Analysis, 1, &values, &mut c)?;
    near(c[so3.index(1, 0, 0)?], 1.0);
    let (angles, overlap) = so3.align(&shells, 2, &moving, &moving)?;
    near(angles[1] + overlap, 1.0);
    assert_eq!(bfsht::So3::<f32>::new(1, 0, [1, 1, 1], &options)?.count(), 4);
    Ok(())
}

fn main() -> Result<()> {
    // A latitude and a longitude for each point.
    let rings = Grid::gauss(4, 8)?.latitudes();
    let (latitude, longitude): (Vec<f64>, Vec<f64>) =
        (0..32).map(|point| (rings[point / 8].to_degrees(), 45.0 * (point % 8) as f64)).unzip();
    let options = Options::new().normalization(Normalization::Schmidt);
    let plan = Plan::new(&Grid::from_coordinates(&latitude, &longitude)?, 3, &options)?;
    assert_eq!(plan.grid().lmax()?, Some(3));
    near(plan.grid().point_latitudes()?[8], rings[1]);
    near(plan.grid().point_longitudes()?[1], 1f64.atan());
    let mut damped = [0.0; 20];
    plan.with_damping(&[1.0, 1e15, 1e15, 1e15])?.least_squares(1, &[1.0; 32], &mut damped, 1e-14, 9)?;
    near(damped[0], 0.5);
    arrays(&plan, rings[0])?;
    subsets(&plan, rings[0])?;
    coefficients(&plan.spectrum(), &options)?;
    chemistry()?;
    files(&plan)?;
    orientations()?;
    println!("the Rust client of 0.1.2 passes");
    Ok(())
}
