//! A field from its coefficients, and back.

use bfsht::ndarray::{Array1, Array2};
use bfsht::{Complex, Grid, Options, Plan};

fn main() -> bfsht::Result<()> {
    let grid = Grid::gauss(256, 512)?;
    let plan: Plan = Plan::new(&grid, 255, &Options::new())?;
    let mut coefficients = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
    let mut field = Array2::<f64>::zeros((256, 512));
    coefficients[plan.spectrum().index(3, 2)?] = Complex::new(1.0, 0.0); // degree 3, order 2
    plan.synthesize_into(&coefficients, &mut field)?;
    plan.analyze_into(&field, &mut coefficients)?;
    println!("a(3,2) = {:.12}", coefficients[plan.spectrum().index(3, 2)?].re);
    Ok(())
}
