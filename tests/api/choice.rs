//! What the cost model promises: estimates, the memory limit, and no tables for a few transforms.

use bfsht::Operation::Synthesis;
use bfsht::{Equiangular, ErrorKind, Grid, Method, Options, Plan};

use crate::support::assert_close;
use crate::support::plans::{apply, random_input};
use crate::support::quantities::{all_transforms, random_inputs, transform};

fn global_grids() -> [(Grid, usize); 5] {
    [
        (Grid::gauss(64, 128).unwrap(), 63),
        (Grid::gauss(150, 300).unwrap(), 149),
        (Grid::octahedral(80).unwrap(), 79),
        (Grid::healpix(48).unwrap(), 96),
        (Grid::equiangular(Equiangular::Poles, 361, 720).unwrap(), 359),
    ]
}

#[test]
fn the_estimate_is_within_a_tenth() {
    for (grid, lmax) in global_grids() {
        for method in [Method::Auto, Method::Butterfly, Method::Dense] {
            let options = Options::new().method(method);
            let estimate = Plan::<f64>::estimate_bytes(&grid, lmax, &options).unwrap() as f64;
            let bytes = Plan::<f64>::new(&grid, lmax, &options).unwrap().bytes() as f64;
            assert!((estimate / bytes - 1.0).abs() < 0.1, "{lmax}, {method:?}: {estimate} for {bytes}");
        }
    }
}

#[test]
fn a_butterfly_that_cannot_fit_is_refused_at_once_with_a_size_that_does() {
    for (grid, lmax) in global_grids() {
        let options = Options::new().method(Method::Butterfly);
        let never_begun = options.clone().memory_limit(1000).progress(|_| panic!("the plan was begun"));
        let error = Plan::<f64>::new(&grid, lmax, &never_begun).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::MemoryLimit);
        let needed = error.to_string().split(' ').find_map(|word| word.parse().ok()).unwrap();
        assert!(Plan::<f64>::new(&grid, lmax, &options.memory_limit(needed)).unwrap().bytes() <= needed);
    }
}

#[test]
fn the_automatic_method_is_right_under_any_limit() {
    let grid = Grid::gauss(256, 512).unwrap();
    let free = Plan::new(&grid, 255, &Options::new()).unwrap();
    let least = Plan::<f64>::new(&grid, 255, &Options::new().method(Method::Recurrence)).unwrap().bytes();
    let input = random_input(&free, Synthesis, 1, 1);
    let expected = apply(&free, Synthesis, &input);
    for limit in (0..=12).map(|step| least + (free.bytes() - least) * step * step / 144) {
        let plan = Plan::new(&grid, 255, &Options::new().memory_limit(limit)).unwrap();
        assert!(plan.bytes() <= limit, "{plan:?} is over {limit}");
        assert_close(&apply(&plan, Synthesis, &input), &expected, 1e-13, &plan);
    }
}

#[test]
fn tables_are_built_only_for_enough_transforms() {
    let grid = Grid::gauss(512, 1024).unwrap();
    let has_tables = |count| {
        let plan = Plan::<f64>::new(&grid, 511, &Options::new().expected_transforms(count)).unwrap();
        plan.description().contains("in groups of")
    };
    assert_eq!([1, 100_000].map(has_tables), [false, true]);
}

/// A plan for one transform takes each field alone, and any other lets up to four share the recurrence.
#[test]
fn sharing_the_recurrence_changes_no_bit() {
    let (grid, options) = (Grid::gauss(281, 43).unwrap(), Options::new().mmax(21).method(Method::Recurrence));
    let [alone, sharing] = [1, 100]
        .map(|count| Plan::<f64>::new(&grid, 280, &options.clone().expected_transforms(count)).unwrap());
    for ((quantity, op), nfields) in all_transforms().zip([7, 2, 5].into_iter().cycle()) {
        let inputs = random_inputs(&alone, quantity, op, nfields);
        let [expected, result] =
            [&alone, &sharing].map(|plan| transform(plan, quantity, op, nfields, &inputs));
        assert!(result == expected, "{quantity:?}, {op:?}");
    }
}
