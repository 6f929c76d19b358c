//! Long batches with the field index fastest, which are copied a few fields at a time.

use bfsht::{Grid, Layout, Operation, Options, Plan, Real, Strides};

use crate::support::plans::{OPERATIONS, lengths, to_grid};
use crate::support::random;

const GAP: f64 = 7.0;

/// Fields that follow one another, with the field index made fastest and `distance` between their scalars.
fn interleaved<T: Real>(fields: &[T], nfields: usize, distance: usize) -> Vec<T> {
    let len = fields.len() / nfields;
    let value = |at: usize| {
        if at % distance < nfields { fields[at % distance * len + at / distance] } else { T::narrow(GAP) }
    };
    (0..len * distance).map(value).collect()
}

/// Scalars, and then winds.
fn outputs<T: Real>(plan: &Plan<T>, operation: Operation, nfields: usize, [a, b]: [&[T]; 2]) -> [Vec<T>; 3] {
    let [mut scalar, mut c, mut d] =
        [(); 3].map(|()| vec![T::narrow(GAP); lengths(plan, operation, nfields).1]);
    plan.apply(operation, nfields, a, &mut scalar).unwrap();
    plan.apply_winds(operation, 2.0, nfields, [a, b], [&mut c, &mut d]).unwrap();
    [scalar, c, d]
}

fn assert_same_bits<T: Real>(lmax: usize, options: &Options, batches: &[usize]) {
    let plain = Plan::<T>::new(&Grid::octahedral(lmax + 1).unwrap(), lmax, options).unwrap();
    for (&nfields, gap) in batches.iter().zip([0, 3].into_iter().cycle()) {
        let distance = nfields + gap;
        let plan =
            plain.with_strides(Strides::new().field_fastest(true).coefficient_distance(distance)).unwrap();
        for operation in OPERATIONS {
            let len = lengths(&plain, operation, nfields).0;
            let mut inputs =
                [1, 2].map(|seed| random(seed, len).into_iter().map(T::narrow).collect::<Vec<T>>());
            let mut expected = outputs(&plain, operation, nfields, [&inputs[0], &inputs[1]]);
            let coefficients: &mut [Vec<T>] = if to_grid(operation) { &mut inputs } else { &mut expected };
            coefficients.iter_mut().for_each(|fields| *fields = interleaved(fields, nfields, distance));
            let actual = outputs(&plan, operation, nfields, [&inputs[0], &inputs[1]]);
            assert!(actual == expected, "{operation:?} of {nfields} fields, {plan:?}");
        }
    }
}

#[test]
fn any_batch_has_the_bits_of_the_plain_layout_and_leaves_the_gaps_alone() {
    for layout in [Layout::Packed, Layout::Real, Layout::Complex] {
        let options = Options::new().layout(layout).mmax(5);
        assert_same_bits::<f64>(6, &options, &[1, 1, 2, 8, 9, 24, 25, 51]);
        assert_same_bits::<f32>(6, &options, &[3, 16, 17, 48, 49, 101]);
    }
}

#[test]
fn threads_copy_a_long_field_in_parts() {
    assert_same_bits::<f64>(99, &Options::new().threads(3), &[2, 3]);
}
