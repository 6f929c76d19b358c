//! Batches, strides and threads change where and by whom the work is done, not its result.

use bfsht::ErrorKind::InvalidArgument;
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Method, Options, Plan, Strides};

use crate::support::plans::{METHODS, OPERATIONS, apply, lengths, random_input, to_grid};
use crate::support::spectra::LAYOUTS;
use crate::support::strided::Padding;
use crate::support::{assert_close, assert_refused};

/// One grid whose rings differ in length, and one whose analysis resamples.
fn grids(lmax: usize) -> [Grid; 2] {
    let poles = Grid::equiangular(Equiangular::Poles, lmax + 2, 2 * lmax + 1).unwrap();
    [Grid::octahedral(lmax / 2 + 1).unwrap().with_south_first(true), poles]
}

#[test]
fn a_batch_equals_its_fields_one_by_one() {
    for grid in grids(21) {
        for (layout, method) in LAYOUTS.into_iter().cycle().zip(METHODS) {
            let plan = Plan::new(&grid, 21, &Options::new().layout(layout).method(method)).unwrap();
            for (op, nfields) in OPERATIONS.into_iter().flat_map(|op| [0, 2, 3, 8, 17, 67].map(|n| (op, n))) {
                let input = random_input(&plan, op, 1, nfields);
                let fields = input.chunks(lengths(&plan, op, 1).0);
                let one_by_one: Vec<f64> = fields.flat_map(|field| apply(&plan, op, field)).collect();
                assert_close(&apply(&plan, op, &input), &one_by_one, 2e-15, (layout, method, op, nfields));
            }
        }
    }
}

#[test]
fn a_nan_stays_in_its_own_field_and_its_own_call() {
    for (grid, method) in grids(21).iter().flat_map(|grid| METHODS.map(|method| (grid, method))) {
        let plan = Plan::new(grid, 21, &Options::new().method(method)).unwrap();
        for op in OPERATIONS {
            let (each_in, each_out) = lengths(&plan, op, 1);
            let clean = random_input(&plan, op, 2, 3);
            let expected = apply(&plan, op, &clean);
            let mut spoilt = clean.clone();
            spoilt[each_in..2 * each_in].fill(f64::NAN);
            let output = apply(&plan, op, &spoilt);
            assert!(output[..each_out] == expected[..each_out], "{method:?}, {op:?}");
            assert!(output[2 * each_out..] == expected[2 * each_out..], "{method:?}, {op:?}");
            assert!(apply(&plan, op, &clean) == expected, "{method:?}, {op:?}");
        }
    }
}

#[test]
fn strided_arrays_give_the_same_values_and_keep_their_padding() {
    for (grid, layout) in grids(14).iter().flat_map(|grid| LAYOUTS.map(|layout| (grid, layout))) {
        let tight = Plan::new(grid, 14, &Options::new().layout(layout).mmax(12)).unwrap();
        for (padding, nfields) in
            Padding::ALL.into_iter().flat_map(|padding| [1, 5, 19].map(|n| (padding, n)))
        {
            let (plan, [on_grid, in_spectrum]) = padding.apply_to(&tight, nfields);
            for op in OPERATIONS {
                let (from, to) =
                    if to_grid(op) { (&in_spectrum, &on_grid) } else { (&on_grid, &in_spectrum) };
                assert_eq!(lengths(&plan, op, nfields), (from.len, to.len));
                let input = random_input(&tight, op, 3, nfields);
                let mut output = to.blank();
                plan.apply(op, nfields, &from.spread(&input), &mut output).unwrap();
                assert_close(
                    &to.gather(&output),
                    &apply(&tight, op, &input),
                    2e-15,
                    (layout, padding, op, nfields),
                );
            }
        }
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for (grid, method) in grids(110).iter().flat_map(|grid| METHODS.map(|method| (grid, method))) {
        let plans =
            [1, 2, 5].map(|n| Plan::new(grid, 110, &Options::new().method(method).threads(n)).unwrap());
        for (op, nfields) in OPERATIONS.into_iter().zip([1, 5, 2, 1]) {
            let input = random_input(&plans[0], op, 4, nfields);
            let [one, two, five] = plans.each_ref().map(|plan| apply(plan, op, &input));
            assert!(one == two && one == five, "{method:?}, {op:?}");
        }
    }
}

#[test]
fn many_threads_can_apply_one_plan_at_once() {
    for (grid, threads) in grids(60).iter().zip([1, 3]) {
        let plan = Plan::new(grid, 60, &Options::new().method(Method::Butterfly).threads(threads)).unwrap();
        std::thread::scope(|scope| {
            for (seed, op) in (5..).zip(OPERATIONS) {
                let (plan, input) = (&plan, random_input(&plan, op, seed, 2));
                let expected = apply(plan, op, &input);
                scope.spawn(move || {
                    (0..10).for_each(|_| assert!(apply(plan, op, &input) == expected, "{op:?}"))
                });
            }
        });
    }
}

#[test]
fn wrong_lengths_and_strides_are_refused_and_change_nothing() {
    let plan: Plan = Plan::new(&Grid::gauss(4, 8).unwrap(), 3, &Options::new()).unwrap();
    let (input, mut output) = ([1.0; 64], [7.0; 64]);
    let mut refused = |plan: &Plan, op, nfields, from: usize, to: usize, words: &[&str]| {
        assert_refused(plan.apply(op, nfields, &input[..from], &mut output[..to]), InvalidArgument, words);
    };
    refused(&plan, Synthesis, 1, 19, 32, &["19", "20"]);
    refused(&plan, Synthesis, 2, 40, 63, &["63", "64"]);
    refused(&plan, Analysis, 1, 20, 32, &["20", "32"]);
    refused(&plan, AdjointSynthesis, 0, 32, 20, &["32"]);
    let narrow = plan.with_strides(Strides::new().field_fastest(true).coefficient_distance(1)).unwrap();
    refused(&narrow, Synthesis, 2, 20, 64, &["distance"]);
    assert!(plan.apply(Synthesis, usize::MAX, &input[..20], &mut output[..32]).is_err());
    assert_eq!(output, [7.0; 64]);

    let strided = |strides: Strides| plan.with_strides(strides).map(drop);
    assert_refused(strided(Strides::new().ring_distance(7)), InvalidArgument, &["ring", "7", "8"]);
    assert_refused(strided(Strides::new().grid_distance(31)), InvalidArgument, &["grid", "31", "32"]);
    assert_refused(strided(Strides::new().coefficient_distance(19)), InvalidArgument, &["19", "20"]);
    assert!(
        plan.with_strides(Strides::new().ring_distance(usize::MAX))
            .and_then(|plan| plan.grid_len(1))
            .is_err()
    );
}

#[test]
fn analysis_is_refused_with_the_size_that_it_needs() {
    let equiangular = |kind, nlat| Grid::equiangular(kind, nlat, 21).unwrap();
    for (grid, words) in [
        (Grid::gauss(10, 21).unwrap(), ["nlat is 10", "11 rings"]),
        (Grid::gauss(11, 20).unwrap(), ["nlon is 20", "21 points"]),
        (equiangular(Equiangular::Poles, 11), ["nlat is 11", "12 rings"]),
        (equiangular(Equiangular::Midpoints, 10), ["nlat is 10", "11 rings"]),
        (equiangular(Equiangular::DriscollHealy, 10), ["nlat is 10", "11 rings"]),
        (Grid::rings(&[1.0], &[21], &[0.0], None).unwrap(), ["no weights", "point_weight"]),
    ] {
        let plan = Plan::new(&grid, 10, &Options::new()).unwrap();
        for op in [Analysis, AdjointAnalysis] {
            let mut output = vec![7.0; lengths(&plan, op, 1).1];
            assert_refused(
                plan.apply(op, 1, &random_input(&plan, op, 6, 1), &mut output),
                bfsht::ErrorKind::Unsupported,
                &words,
            );
            plan.apply(op, 0, &[], &mut []).unwrap();
            assert!(output.iter().all(|&x| x == 7.0));
        }
    }
}
