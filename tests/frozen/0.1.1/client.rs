//! A Rust program written for bfsht 0.1.1, of what that release added. Never edit it.

use bfsht::ndarray::{Array1, Array2};
use bfsht::{Butterfly, Complex, Element, Grid, Kernel, Operation, Options, Plan, Result};

const ROWS: usize = 30;
const COLS: usize = 20;

fn zeros<E: Element<f64> + Default>(len: usize) -> Array1<E> {
    Array1::default(len)
}

/// Each call on arrays is undone by its analysis.
fn arrays() -> Result<()> {
    let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    let [mut a, b, mut c, mut d] = [(); 4].map(|()| zeros::<Complex<f64>>(plan.spectrum().count()));
    let at = plan.spectrum().index(3, 2)?;
    a[at] = Complex::new(1.0, -2.0);
    let [mut u, mut v] = [(); 2].map(|()| Array2::<f64>::zeros((16, 8)).reversed_axes());
    plan.synthesize_into(&a, &mut u)?;
    plan.analyze_into(&u, &mut c)?;
    plan.apply_views(Operation::Analysis, &u.view(), &mut d.view_mut())?;
    assert!((c[at] - a[at]).norm() < 1e-13 && c == d);
    plan.apply_winds_views(Operation::Synthesis, 2.0, [&b, &a], [&mut u, &mut v])?;
    plan.apply_winds_views(Operation::Analysis, 2.0, [&u, &v], [&mut c, &mut d])?;
    assert!((d[at] - a[at]).norm() < 1e-13 && c[at].norm() < 1e-13);
    plan.apply_spin_views(Operation::Synthesis, 2, [&a, &b], [&mut u, &mut v])?;
    plan.apply_spin_views(Operation::Analysis, 2, [&u, &v], [&mut c, &mut d])?;
    assert!((c[at] - a[at]).norm() < 1e-13 && d[at].norm() < 1e-13);
    Ok(())
}

/// A solid body on a file's grid, with one point missing.
fn data() -> Result<()> {
    assert_eq!(Grid::healpix_nested(2)?.points(), 48);
    let grid = Grid::from_coordinates(&[-45.0, 0.0, 45.0], &[180.0, 90.0, 0.0, -90.0])?;
    let plan: Plan = Plan::new(&grid, 1, &Options::new().plain_quadrature(true))?;
    assert!(!grid.description().is_empty() && plan.trusted_degree(1e-9)? == Some(1));
    let mut u: Vec<f64> = grid.latitudes().iter().flat_map(|latitude| [latitude.cos(); 4]).collect();
    let (v, mut weights, [mut a, mut b, mut c, mut d]) = ([0.0; 12], [1.0; 12], [[0.0; 6]; 4]);
    (u[0], weights[0]) = (f64::NAN, 0.0);
    let masked = plan.with_point_weights(&weights)?;
    masked.least_squares_winds(1.0, 1, [&u, &v], [&mut a, &mut b], 1e-13, 50)?;
    masked.least_squares_potentials(1.0, 1, [&u, &v], [&mut c, &mut b], 1e-13, 50)?;
    masked.least_squares_spin(1, 1, [&u, &v], [&mut d, &mut b], 1e-13, 50)?;
    let z = 2.046653415892977;
    assert!((a[2] - 2.0 * z).abs() + (c[2] + z).abs() + (d[2] + 2f64.sqrt() * z).abs() < 1e-9);
    Ok(())
}

/// Degree 1 and order 0 in a rectangle, on two Gauss rings, where Y(1,0) has the value `y` and the slope `slope`.
fn arrays_of_models() -> Result<()> {
    use bfsht::{Quantity, Spectrum};
    let (y, slope) = (0.282_094_791_773_878_14, 0.398_942_280_401_432_7);
    let (a, zero) = ([0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0], [0.0; 8]);
    let plain: Plan = Plan::new(&Grid::gauss(2, 4)?, 1, &Options::new())?;
    let placed = plain.with_coefficient_places(&[0, 6], None, 4, 8)?;
    let ([mut f, mut east, mut north], derivatives) =
        ([zero; 3], Quantity::ScalarDerivatives { radius: 1.0 });
    let columns = placed.with_latitude_fastest(0)?;
    columns.apply_to(Operation::Synthesis, derivatives, 1, &[&a], &mut [&mut f, &mut east, &mut north])?;
    assert!((f[1] + y).abs() < 1e-13 && (north[1] - slope).abs() < 1e-13);

    let (mut blocks, winds) = ([0.0; 32], Quantity::WindDerivatives { radius: 1.0 });
    let scaled = placed.with_point_blocks(4, 16)?.with_cos_latitude(true)?;
    scaled.apply_within(Operation::Synthesis, winds, 1, &[&a, &zero], &mut blocks, &[0, 4, 8, 12])?;
    assert!((blocks[19] - slope / 6_f64.sqrt()).abs() < 1e-13);

    let ([mut u, mut v], high) = ([[0.0; 12]; 2], Spectrum::new(2, &Options::new())?);
    plain.spectrum().cos_winds(
        &high,
        Operation::Synthesis,
        1.0,
        1,
        [&a[2..], &zero[2..]],
        [&mut u, &mut v],
    )?;
    assert!((u[0] - 1.0 / 3_f64.sqrt()).abs() < 1e-13);
    assert_eq!(Spectrum::new(4, &Options::new().order_step(2))?.order_step(), 2);
    Ok(())
}

/// A quarter turn about y takes the field z to x, which is 1 at the first point and 0 at the second.
fn turned_points() -> Result<()> {
    use bfsht::{Layout, Normalization, Rotation, euler_angles, real_rotation_matrix, wigner_d};

    let options = Options::new().layout(Layout::Real).normalization(Normalization::Schmidt).condon_shortley(false);
    let plan: Plan = Plan::new(&Grid::scattered(&[0f64.acos(), 0.0], &[0.0, 1.0], None)?, 1, &options)?;
    let rotation: Rotation = Rotation::new(&plan.spectrum(), &options)?;
    let angles = euler_angles(&[[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]])?;
    let (mut x, mut values) = (vec![0.0; rotation.spectrum().len()], [0.0; 2]);
    rotation.apply(&[angles], 1, &[0.0, 0.0, 1.0, 0.0], &mut x)?;
    plan.apply(Operation::Synthesis, 1, &x, &mut values)?;
    assert!((values[0] - 1.0).abs() + values[1].abs() < 1e-9);
    let (d, r) = (wigner_d(1, angles[1])?, real_rotation_matrix(1, angles, false)?);
    assert!((d[(2, 1)] + 0.5f64.sqrt()).abs() + (r[(2, 1)] - 1.0).abs() < 1e-9);
    Ok(())
}

/// In single precision, Y(1,0) gives a zonal wind in proportion to its slope, and changes sign upside down.
fn pairs_in_single_precision() -> Result<()> {
    use bfsht::{Quantity, Rotation};
    let plan = Plan::<f32>::new(&Grid::gauss(2, 4)?, 1, &Options::new())?;
    let (a, zero, slope) = ([0.0, 0.0, 1.0, 0.0, 0.0, 0.0], [0.0; 6], 0.398_942_28_f32);
    for (quantity, size) in [
        (Quantity::Winds { radius: 1.0 }, slope / 2.0),
        (Quantity::Potentials { radius: 1.0 }, slope),
        (Quantity::Spin(1), slope / 2_f32.sqrt()),
    ] {
        let [mut u, mut v] = [[f32::NAN; 8]; 2];
        plan.apply_to(Operation::Synthesis, quantity, 1, &[&a, &zero], &mut [&mut u, &mut v])?;
        assert!((u[0].abs() - size).abs() + v[0].abs() < 1e-6, "{quantity:?}");
    }
    let (rotation, mut turned) = (Rotation::<f32>::new(&plan.spectrum(), &Options::new())?, zero);
    rotation.apply(&[[0.0, std::f64::consts::PI, 0.0]], 1, &a, &mut turned)?;
    assert!((turned[2] + 1.0).abs() < 1e-6);
    Ok(())
}

fn main() -> Result<()> {
    pairs_in_single_precision()?;
    turned_points()?;
    arrays_of_models()?;
    arrays()?;
    data()?;
    // The matrix with the entries scale · i · j, counted from 1.
    let (scale, mut asked) = (0.5, 0);
    let butterfly = Butterfly::from_columns(ROWS, COLS, &Options::new(), |first, count, values| {
        for (at, value) in values.iter_mut().enumerate() {
            *value = scale * ((at % ROWS + 1) * (first + at / ROWS + 1)) as f64;
        }
        asked += count;
        Ok(())
    })?;
    assert_eq!(asked, COLS);
    assert_ne!(Kernel::Neon, Kernel::Auto);
    let mut y = [f64::NAN; ROWS];
    butterfly.apply(1, &[1.0; COLS], &mut y)?;
    for (i, y) in y.iter().enumerate() {
        assert!((y - 105.0 * (i + 1) as f64).abs() < 1e-9, "row {i} is {y}");
    }
    Ok(())
}
