//! The highest exact degree of a grid, and the coordinates of its points.

use bfsht::ErrorKind::Unsupported;
use bfsht::Operation::{Analysis, Synthesis};
use bfsht::{Grid, Layout, Normalization, Options, Plan};

use crate::support::plans::{all_grids, apply, sequence};
use crate::support::spectra::random_coefficients;
use crate::support::{garbage, max_error, relative_error};

fn grids() -> Vec<Grid> {
    let others = [
        Grid::healpix_nested(4),
        Grid::octahedral(16),
        Grid::gauss(1, 1),
        Grid::gauss(12, 9),
        Grid::from_coordinates(&sequence(-75.0, 15.0, 11), &sequence(180.0, -30.0, 13)),
        Grid::from_coordinates(&[40.0, 41.0], &sequence(5.0, 7.0, 9)),
        Grid::from_coordinates(&[40.0, 41.0], &sequence(5.0, -0.1f64.sqrt(), 9)),
        Grid::scattered(&[0.3, 2.0, 1.0], &[-1.0, 9.0, 0.0], None),
    ];
    all_grids(9).into_iter().map(|(_, grid)| grid).chain(others.map(Result::unwrap)).collect()
}

#[test]
fn the_points_are_where_a_synthesis_puts_y_z_and_x() {
    let options =
        Options::new().layout(Layout::Real).normalization(Normalization::Schmidt).condon_shortley(false);
    for grid in grids() {
        for grid in [grid.with_south_first(true).with_first_longitude(0.7).unwrap(), grid] {
            let (latitudes, longitudes) = (grid.point_latitudes().unwrap(), grid.point_longitudes().unwrap());
            let value =
                |(lat, lon): (&f64, &f64)| lat.cos() * (lon.sin() + 3.0 * lon.cos()) + 2.0 * lat.sin();
            let expected: Vec<f64> = latitudes.iter().zip(&longitudes).map(value).collect();
            let found = apply(&Plan::new(&grid, 1, &options).unwrap(), Synthesis, &[0.0, 1.0, 2.0, 3.0]);
            assert!(max_error(&found, &expected) < 1e-12, "{}", grid.description());
        }
    }
}

#[test]
fn analysis_is_exact_up_to_the_degree_of_a_grid_and_little_further() {
    for grid in grids() {
        // Infinite if analysis is refused.
        let error = |lmax: usize| {
            let plan = Plan::new(&grid, lmax, &Options::new()).unwrap();
            let given = random_coefficients(&plan.spectrum(), 1, 1);
            let mut found = garbage(given.len());
            match plan.apply(Analysis, 1, &apply(&plan, Synthesis, &given), &mut found) {
                Ok(()) => relative_error(&found, &given),
                Err(refusal) => {
                    assert_eq!(refusal.kind(), Unsupported);
                    f64::INFINITY
                }
            }
        };
        let (lmax, name) = (grid.lmax().unwrap(), grid.description());
        assert!(lmax.is_none_or(|lmax| error(lmax) < 1e-10), "{name}: {lmax:?}");
        // On short rings the estimate is cautious.
        let margin = if name.contains("reduced") { 4 } else { 1 };
        assert!(error(lmax.map_or(0, |lmax| lmax + margin)) > 1e-10, "{name}: {lmax:?}");
    }
}
