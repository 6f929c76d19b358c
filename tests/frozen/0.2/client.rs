//! A Rust program written for bfsht 0.2: callbacks with a context, and `ndarray` arrays. Never edit it.

use bfsht::ndarray::{Array1, Array2};
use bfsht::{Butterfly, Complex, Element, Grid, Operation, Options, Plan, Result};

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

fn main() -> Result<()> {
    arrays()?;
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
    let mut y = [f64::NAN; ROWS];
    butterfly.apply(1, &[1.0; COLS], &mut y)?;
    for (i, y) in y.iter().enumerate() {
        assert!((y - 105.0 * (i + 1) as f64).abs() < 1e-9, "row {i} is {y}");
    }
    Ok(())
}
