//! Every n-th order on a sector, against whole fields with that symmetry.

use std::f64::consts::TAU;

use bfsht::ErrorKind::{InvalidArgument, Unsupported};
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{
    Equiangular, Grid, Layout, Method, Options, PartialPlan, Partition, Plan, Quantity, Real, Spectrum,
};

use crate::support::direct::Direct;
use crate::support::plans::{METHODS, apply, spaced, to_grid};
use crate::support::quantities::*;
use crate::support::spectra::{conventions, random_coefficients, value_len};
use crate::support::{assert_close, assert_refused, garbage, random};

fn converted<T: Real>(from: &Spectrum, to: &Spectrum, coefficients: &[T]) -> Vec<T> {
    let nfields = coefficients.len() / from.len();
    let mut result = vec![T::nan(); nfields * to.len()];
    from.convert(to, nfields, coefficients, &mut result).unwrap();
    result
}

/// `grid(n)` has n times as many points on each ring as the sector.
fn check_sector<T: Real>(
    grid: &dyn Fn(usize) -> Grid,
    lmax: usize,
    options: &Options,
    step: usize,
    limit: f64,
) {
    let whole = Plan::<f64>::new(&grid(step), lmax, &options.clone().method(Method::Recurrence)).unwrap();
    let plan = Plan::<T>::new(&grid(1), lmax, &options.clone().order_step(step)).unwrap();
    let (width, lengths) = (value_len(&plan.spectrum()), plan.grid().ring_lengths());
    // The scalar of the sector that each scalar of the whole grid repeats.
    let rings = lengths.iter().zip(plan.grid().ring_offsets());
    let sources: Vec<usize> = rings
        .flat_map(|(&len, start)| (0..step * len * width).map(move |i| start * width + i % (len * width)))
        .collect();
    let repeated = |values: &Vec<T>| sources.iter().map(|&i| values[i].widen()).collect::<Vec<_>>();
    let spread = |a: &Vec<T>| converted(&plan.spectrum(), &whole.spectrum(), &widened(a));
    let high_spins =
        [3, lmax.min(2 * step + 31)].map(|spin| [Synthesis, Analysis].map(|op| (Quantity::Spin(spin), op)));
    for (quantity, op) in all_transforms().chain(high_spins.into_iter().flatten()) {
        let has_pole = plan.grid().colatitudes()[0] == 0.0;
        if has_pole && quantity == WIND_DERIVATIVES {
            continue;
        }
        let inputs = random_inputs(&plan, quantity, op, 1);
        let whole_inputs: Vec<_> =
            inputs.iter().map(|x| if to_grid(op) { spread(x) } else { repeated(x) }).collect();
        // The whole grid has each point `step` times, with that share of its weight.
        let factor = match op {
            AdjointSynthesis => 1.0 / step as f64,
            AdjointAnalysis => step as f64,
            _ => 1.0,
        };
        let expected = transform(&whole, quantity, op, 1, &whole_inputs);
        for (actual, expected) in transform(&plan, quantity, op, 1, &inputs).iter().zip(expected) {
            assert!(actual.iter().all(|value| value.is_finite()));
            let actual = if to_grid(op) { repeated(actual) } else { spread(actual) };
            let expected: Vec<_> = expected.iter().map(|value| value * factor).collect();
            // Next to a pole, the derivative of a wind magnifies errors.
            let limit = if quantity == WIND_DERIVATIVES { 4.0 * limit } else { limit };
            assert_close(&actual, &expected, limit, (quantity, op, &plan));
        }
    }
}

#[test]
fn a_sector_equals_the_whole_field_that_repeats_it() {
    for step in [2, 3, 4, 7, 100] {
        let gauss = |copies: usize| {
            Grid::gauss(91, copies * (2 * (90 / step) + 2)).unwrap().with_first_longitude(0.3).unwrap()
        };
        for method in METHODS {
            check_sector::<f64>(&gauss, 90, &Options::new().method(method), step, 2e-13);
        }
        check_sector::<f32>(&gauss, 90, &Options::new().method(Method::Dense).threads(2), step, 3e-6);
    }
}

#[test]
fn a_sector_on_the_path_of_lanes() {
    for step in [2, 3, 5, 8] {
        let gauss = |copies: usize| Grid::gauss(64, copies * 48).unwrap().with_first_longitude(-0.2).unwrap();
        let plan = Plan::<f64>::new(&gauss(1), 42, &Options::new().order_step(step)).unwrap();
        assert!(plan.kernel() == bfsht::Kernel::Blas || plan.description().contains("lanes"), "{plan:?}");
        check_sector::<f64>(&gauss, 42, &Options::new(), step, 2e-13);
        check_sector::<f32>(&gauss, 42, &Options::new().threads(2), step, 3e-6);
    }
}

#[test]
fn on_other_grids_and_in_other_layouts() {
    for (step, layout) in [(2, Layout::Real), (3, Layout::Complex), (4, Layout::Packed)] {
        let options = Options::new().layout(layout).mmax(17).method(Method::Dense);
        let poles = |copies: usize| Grid::equiangular(Equiangular::Poles, 23, copies * 18).unwrap();
        check_sector::<f64>(&poles, 20, &options, step, 2e-13);
        // Here synthesis can take the lanes, and analysis cannot.
        let many_rings = |copies: usize| Grid::equiangular(Equiangular::Poles, 49, copies * 32).unwrap();
        check_sector::<f64>(&many_rings, 20, &options.clone().method(Method::Auto), step, 2e-13);
        // Here the higher orders are not resampled.
        let more_rings = |copies: usize| Grid::equiangular(Equiangular::Poles, 151, copies * 48).unwrap();
        check_sector::<f64>(&more_rings, 45, &options.clone().mmax(45), step, 2e-13);
        let no_poles = |copies: usize| spaced(21, [1.0; 2], copies * 18);
        check_sector::<f64>(&no_poles, 20, &options, step, 2e-13);
        let reduced =
            |copies: usize| Grid::reduced_gauss(&[3, 5, 8, 12, 9, 8, 5, 4].map(|len| copies * len)).unwrap();
        check_sector::<f64>(&reduced, 20, &options, step, 2e-13);
    }
}

#[test]
fn the_points_of_a_ring_span_the_sector() {
    let (step, nlon) = (5, 9);
    for options in conventions() {
        let plan =
            Plan::<f64>::new(&Grid::gauss(24, nlon).unwrap(), 23, &options.clone().order_step(step)).unwrap();
        let (spectrum, whole) = (plan.spectrum(), Spectrum::new(23, &options).unwrap());
        let a = converted(&whole, &spectrum, &random_coefficients(&whole, 1, 1));
        let points =
            plan.grid().colatitudes().into_iter().flat_map(|theta| (0..nlon).map(move |j| (theta, j)));
        let (theta, phi): (Vec<_>, Vec<_>) =
            points.map(|(theta, j)| (theta, TAU * j as f64 / (step * nlon) as f64)).unzip();
        let expected = Direct::points(&theta, &phi).synthesis(&whole, &converted(&spectrum, &whole, &a));
        assert_close(&apply(&plan, Synthesis, &a), &expected, 2e-14, &plan);
        assert_close(&apply(&plan, Analysis, &expected), &a, 2e-14, &plan);
        let mut values = garbage(expected.len());
        spectrum.evaluate(&theta, &phi, 1, &a, &mut values).unwrap();
        assert_close(&values, &expected, 2e-14, spectrum);
    }
}

#[test]
fn the_packed_layout_holds_just_those_orders() {
    let spectrum = Spectrum::new(7, &Options::new().mmax(7).order_step(3)).unwrap();
    let terms = [0, 3, 6].into_iter().flat_map(|m| (m..=7).map(move |l| (l, m as isize)));
    for (index, (l, m)) in terms.enumerate() {
        assert_eq!((spectrum.index(l, m).unwrap(), spectrum.degree_order(index).unwrap()), (index, (l, m)));
    }
    assert_eq!((spectrum.count(), spectrum.order_step(), spectrum.mmax()), (8 + 5 + 2, 3, 7));
    assert_refused(spectrum.index(5, 4), InvalidArgument, &["multiple of the order step, 3"]);
}

#[test]
fn a_step_saves_memory_and_is_kept_in_a_file() {
    let bytes = |step: usize| {
        let options = Options::new().order_step(step).memory_limit(1 << 40);
        Plan::<f64>::estimate_bytes(&Grid::gauss(1024, 2048 / step).unwrap(), 1023, &options).unwrap()
    };
    assert!(2 * bytes(4) < bytes(1), "{} and {}", bytes(4), bytes(1));

    let options = Options::new().order_step(4).method(Method::Butterfly);
    let (plan, folder) =
        (Plan::new(&Grid::gauss(150, 80).unwrap(), 149, &options).unwrap(), tempfile::tempdir().unwrap());
    plan.save(folder.path().join("plan")).unwrap();
    let loaded = Plan::load(folder.path().join("plan"), &Options::new()).unwrap();
    let a = random(1, plan.spectrum().len());
    assert!(
        loaded.spectrum() == plan.spectrum() && apply(&loaded, Synthesis, &a) == apply(&plan, Synthesis, &a)
    );
}

#[test]
fn a_step_of_zero_and_divided_plans_are_refused() {
    let (grid, step) = (Grid::gauss(8, 16).unwrap(), |step| Options::new().order_step(step));
    assert_refused(Plan::<f64>::new(&grid, 7, &step(0)), InvalidArgument, &["order step is 0"]);
    assert_refused(Spectrum::new(7, &step(0)), InvalidArgument, &["order step is 0"]);
    assert_refused(
        PartialPlan::<f64>::new(&grid, 7, &step(2), &[0], &[0]),
        Unsupported,
        &["order step is 2"],
    );
    assert_refused(Partition::new::<f64>(&grid, 7, &step(2), 2), Unsupported, &["order step is 2"]);
}
