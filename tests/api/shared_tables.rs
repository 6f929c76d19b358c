//! Blocks whose four panels share one table. Its results are divided by cos θ and sin θ, so these tests look at
//! each ring on its own, and most of all next to the equator and the poles.

use std::f64::consts::{FRAC_PI_2, PI};

use bfsht::Operation::{AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Grid, Method, Options, Plan, Spectrum};

use crate::support::direct::Direct;
use crate::support::plans::{apply, random_input};
use crate::support::{assert_close, max_abs, max_error, random};

const SHARED: &str = "sharing one table";

/// A plan that shares tables, and one whose tolerance is just too tight for that.
fn shared_and_separate(grid: &Grid, lmax: usize, options: &Options) -> [Plan; 2] {
    let plans =
        [1e-14, 4e-15].map(|tolerance| Plan::new(grid, lmax, &options.clone().tolerance(tolerance)).unwrap());
    assert_eq!(plans.each_ref().map(|plan| plan.description().contains(SHARED)), [true, false], "{plans:?}");
    plans
}

/// White and red spectra, and single harmonics of each parity at low, middle and top degrees.
fn spectra(spectrum: &Spectrum) -> Vec<(String, Vec<f64>)> {
    let (lmax, white) = (spectrum.lmax(), random(1, spectrum.len()));
    let redden =
        |(i, value): (usize, &f64)| value / (1.0 + spectrum.degree_order(i / 2).unwrap().0 as f64).powf(1.5);
    let mut spectra =
        vec![("red".into(), white.iter().enumerate().map(redden).collect()), ("white".into(), white)];
    for m in [1, 2, 3, spectrum.mmax()] {
        for l in [m, m + 1, lmax / 2, lmax] {
            let mut single = vec![0.0; spectrum.len()];
            single[2 * spectrum.index(l, m as isize).unwrap()] = 1.0;
            spectra.push((format!("degree {l}, order {m}"), single));
        }
    }
    spectra
}

/// Each ring's error is within 10 times that of separate tables, or within 1e-14 of the field's largest value.
fn assert_each_ring(plans: &[Plan; 2], direct: &Direct, rings: &[usize]) {
    let (spectrum, len) = (plans[0].spectrum(), plans[0].grid().ring_lengths()[0]);
    let direct = direct.select(rings);
    for (name, coefficients) in spectra(&spectrum) {
        let fields = plans.each_ref().map(|plan| apply(plan, Synthesis, &coefficients));
        for (&ring, exact) in rings.iter().zip(direct.synthesis(&spectrum, &coefficients).chunks(len)) {
            let [shared, separate] =
                fields.each_ref().map(|field| max_error(&field[ring * len..][..len], exact));
            let limit = (10.0 * separate).max(1e-14 * max_abs(&fields[1]));
            assert!(shared <= limit, "{name}, ring {ring}: {shared:.1e} is above {limit:.1e}");
        }
    }
}

#[test]
fn each_ring_of_a_gauss_grid_is_as_accurate_as_with_separate_tables() {
    let grid = Grid::gauss(512, 72).unwrap();
    let plans = shared_and_separate(&grid, 511, &Options::new().method(Method::Butterfly).mmax(31));
    let rings: Vec<usize> = (0..24).chain((24..244).step_by(20)).chain(244..258).collect();
    assert_each_ring(&plans, &Direct::gauss(&grid), &rings);
}

/// Equally spaced rings with the equator and both poles, and rings 10⁻⁹ from those.
fn grid_with_edges() -> Grid {
    let edges = [0.0, 1e-9, FRAC_PI_2 - 1e-9, FRAC_PI_2, FRAC_PI_2 + 1e-9, PI - 1e-9, PI];
    let theta: Vec<f64> = edges.into_iter().chain((1..150).map(|i| i as f64 * PI / 300.0)).collect();
    Grid::rings(&theta, &vec![64; theta.len()], &vec![0.0; theta.len()], None).unwrap()
}

#[test]
fn rings_on_and_next_to_the_equator_and_the_poles_are_accurate() {
    let grid = grid_with_edges();
    for method in [Method::Butterfly, Method::Dense] {
        let plans = shared_and_separate(&grid, 200, &Options::new().method(method).mmax(31));
        let (direct, rings): (_, Vec<usize>) = (Direct::new(&grid), (0..16).chain(150..156).collect());
        assert_each_ring(&plans, &direct, &rings);
        let values = random_input(&plans[0], AdjointSynthesis, 2, 1);
        let exact = direct.adjoint_synthesis(&plans[0].spectrum(), &values);
        assert_close(&apply(&plans[0], AdjointSynthesis, &values), &exact, 3e-14, method);
    }
}

#[test]
fn every_spin_agrees_with_the_recurrence() {
    let grid = Grid::gauss(131, 261).unwrap();
    let [shared, _] = shared_and_separate(&grid, 130, &Options::new().method(Method::Dense));
    let recurrence: Plan = Plan::new(&grid, 130, &Options::new().method(Method::Recurrence)).unwrap();
    for (operation, spin) in
        [Synthesis, Analysis].into_iter().flat_map(|op| [1, 2, 3, 20, 130].map(|spin| (op, spin)))
    {
        let [a, b] = [3, 4].map(|seed| random_input(&shared, operation, seed, 1));
        let [actual, expected] = [&shared, &recurrence].map(|plan| {
            let [mut c, mut d] = [(); 2].map(|()| apply(plan, operation, &a));
            plan.apply_spin(operation, spin, 1, [&a, &b], [&mut c, &mut d]).unwrap();
            [c, d].concat()
        });
        assert_close(&actual, &expected, 3e-14, (operation, spin));
    }
}

#[test]
fn single_precision_keeps_separate_tables() {
    let plan =
        Plan::<f32>::new(&Grid::gauss(256, 512).unwrap(), 255, &Options::new().method(Method::Butterfly))
            .unwrap();
    assert!(!plan.description().contains(SHARED), "{plan:?}");
}
