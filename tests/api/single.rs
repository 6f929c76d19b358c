//! Single precision, against double precision.

use bfsht::{Grid, Method, Normalization, Operation, Options, Plan};

use crate::spin_cases::{Kind, METHODS, grids, kept, lengths, random_pair, slices};
use crate::support::spectra::LAYOUTS;
use crate::support::{garbage, narrow, random, relative_error, widen};
use crate::winds::gradient;

const OPERATIONS: [Operation; 4] =
    [Operation::Synthesis, Operation::Analysis, Operation::AdjointSynthesis, Operation::AdjointAnalysis];
const LIMIT: f64 = 2e-6;
const RADIUS: f64 = 6.371e6;

fn compare_every_operation(name: &str, grid: &Grid, lmax: usize, options: &Options, nfields: usize) {
    let single = Plan::<f32>::new(grid, lmax, options).unwrap();
    let double = Plan::<f64>::new(grid, lmax, options).unwrap();
    let compare = |what: &str, actual: &[f32], expected: &[f64]| {
        let error = relative_error(&widen(actual), expected);
        assert!(error < LIMIT, "{what}: {error:e}; {name} grid, {options:?}");
    };
    for operation in OPERATIONS {
        let (input_len, output_len) = lengths(&double, operation, nfields);
        let input = random_pair(1, input_len);
        let rounded = slices(&input).map(narrow);
        let outputs = || [vec![f32::NAN; output_len], vec![f32::NAN; output_len]];

        let ([mut a, mut b], mut expected) = (outputs(), garbage(output_len));
        single.apply(operation, nfields, &rounded[0], &mut a).unwrap();
        double.apply(operation, nfields, &input[0], &mut expected).unwrap();
        compare(&format!("scalar {operation:?}"), &a, &expected);

        if operation == Operation::Synthesis {
            single.gradient(RADIUS, nfields, &rounded[0], [&mut a, &mut b]).unwrap();
            compare("gradient", &[a, b].concat(), &gradient(&double, RADIUS, &input[0]).concat());
        } else if operation == Operation::AdjointSynthesis {
            single.adjoint_gradient(RADIUS, nfields, slices(&rounded), &mut b).unwrap();
            double.adjoint_gradient(RADIUS, nfields, slices(&input), &mut expected).unwrap();
            compare("adjoint gradient", &b, &expected);
        }
        for kind in
            [Kind::Winds(RADIUS), Kind::Potentials(RADIUS), Kind::Spin(1), Kind::Spin(2), Kind::Spin(7)]
        {
            let [mut a, mut b] = outputs();
            kind.apply(&single, operation, nfields, slices(&rounded), [&mut a, &mut b]).unwrap();
            let expected = kind.run(&double, operation, nfields, &input).concat();
            compare(&format!("{kind:?} {operation:?}"), &[a, b].concat(), &expected);
        }
    }
}

#[test]
fn every_operation_on_every_grid() {
    for (name, grid, _) in grids(21) {
        for method in METHODS {
            compare_every_operation(name, &grid, 21, &Options::new().method(method), 3);
        }
    }
}

#[test]
fn every_layout_with_fewer_orders_and_threads() {
    let grid = Grid::gauss(40, 75).unwrap();
    for layout in LAYOUTS {
        for method in METHODS {
            let options = Options::new().normalization(Normalization::Schmidt).condon_shortley(false);
            let options = options.layout(layout).method(method).mmax(30).threads(2);
            compare_every_operation("Gauss", &grid, 37, &options, 2);
        }
    }
}

/// Here the harmonics of high order fall far below the range of `f32` near the poles.
#[test]
fn every_operation_at_degree_255() {
    let grid = Grid::gauss(256, 512).unwrap();
    for method in [Method::Butterfly, Method::Recurrence] {
        compare_every_operation("Gauss", &grid, 255, &Options::new().method(method), 1);
    }
}

fn round_trip_error(plan: &Plan<f32>) -> f64 {
    let coefficients = narrow(&kept(&plan.spectrum(), 0, &random(2, plan.spectrum().len())));
    let (mut field, mut back) = (vec![f32::NAN; plan.grid().points()], vec![f32::NAN; coefficients.len()]);
    plan.apply(Operation::Synthesis, 1, &coefficients, &mut field).unwrap();
    plan.apply(Operation::Analysis, 1, &field, &mut back).unwrap();
    relative_error(&widen(&back), &widen(&coefficients))
}

#[test]
fn a_round_trip_at_degree_1023_with_under_half_of_the_same_tables() {
    let grid = Grid::gauss(1024, 2048).unwrap();
    let plan = Plan::<f32>::new(&grid, 1023, &Options::new()).unwrap();
    let error = round_trip_error(&plan);
    // At this tolerance double precision has separate tables too. By default it shares them, and is smaller.
    let separate = Options::new().tolerance(4e-15);
    let (single, double) = (plan.bytes(), Plan::<f64>::estimate_bytes(&grid, 1023, &separate).unwrap());
    println!("error {error:.1e}; {single} bytes against {double}");
    assert!(error <= LIMIT, "{error:e}");
    assert!(2 * single < double, "{single} bytes against {double}");
    assert!(single < Plan::<f64>::estimate_bytes(&grid, 1023, &Options::new()).unwrap());
}

/// Only the widest groups fit this limit. Their highest order goes through 128 sweeps of rotations, whose
/// errors must average out.
#[test]
fn the_widest_groups_keep_their_accuracy() {
    let options = Options::new().method(Method::Butterfly).memory_limit(7_000_000);
    let plan = Plan::<f32>::new(&Grid::gauss(1024, 2048).unwrap(), 1023, &options).unwrap();
    assert!(plan.description().contains("in groups of 128"), "{}", plan.description());
    let error = round_trip_error(&plan);
    assert!(error <= 9e-7, "{error:e}");
}

/// Any bias in order 0, such as one weight rounded to `f32`, would grow a thousandfold.
#[test]
fn the_global_mean_survives_1000_round_trips() {
    for (grid, lmax) in [(Grid::gauss(64, 128), 63), (Grid::gauss(45, 90), 42), (Grid::octahedral(24), 23)] {
        let grid = grid.unwrap();
        let weights = grid.weights().unwrap();
        let mean = |field: &[f32]| {
            let rings = grid.ring_offsets().into_iter().zip(grid.ring_lengths()).zip(&weights);
            let sums = rings.map(|((start, len), w)| w * widen(&field[start..][..len]).iter().sum::<f64>());
            sums.sum::<f64>() / (4.0 * std::f64::consts::PI)
        };
        for method in [Method::Auto, Method::Butterfly, Method::Recurrence] {
            let plan = Plan::<f32>::new(&grid, lmax, &Options::new().method(method)).unwrap();
            let mut field: Vec<f32> = random(3, grid.points()).iter().map(|x| (300.0 + x) as f32).collect();
            let mut coefficients = vec![f32::NAN; plan.spectrum().len()];
            let before = mean(&field);
            for _ in 0..1000 {
                plan.apply(Operation::Analysis, 1, &field, &mut coefficients).unwrap();
                plan.apply(Operation::Synthesis, 1, &coefficients, &mut field).unwrap();
            }
            let drift = (mean(&field) / before - 1.0).abs();
            println!("degree {lmax}, {method:?}: {drift:.1e}");
            assert!(drift < 1e-6, "degree {lmax}, {method:?}: the mean moved by {drift:e} of itself");
        }
    }
}
