use std::array::from_fn;

use super::{Tested, assert_close, every, random};
use crate::kernel::Direction;
use crate::kernel::panel::Panel;
use crate::kernel::recurrence::batch::{BATCH, OrderBatch};
use crate::kernel::recurrence::series::{STEP_MULTIPLE, StepFactors};
use crate::kernel::recurrence::{KEPT_VALUES, MOST_SLOTS, PARTIAL_SUMS, Parts, Rings, TILE, Terms};
use crate::kernel::wide::power_of_two;

/// The arrays of [`Terms`]: a, the two b, and the coefficients of some slots.
fn terms(count: usize, slots: usize, arrays: &mut [Vec<f64>; 4]) -> Terms<'_> {
    let [a, equatorial, polar, values] = arrays.each_mut().map(|array| &mut array[..]);
    Terms { count, coefficients: Parts { values, stride: a.len(), slots }, a, b: [equatorial, polar] }
}

/// One entry of the arrays of all slots.
fn entry(parts: &Parts, part: usize, index: usize) -> f64 {
    parts.values[part * parts.stride + index]
}

/// Checks a sum of terms, of which the kernels may leave out the negligible.
fn assert_sum(actual: f64, terms: impl Iterator<Item = f64>, case: impl std::fmt::Debug) {
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    assert!((actual - sum).abs() <= 1e-13 * size + 1e-35, "{case:?}: {actual} is not {sum}");
}

#[test]
fn the_recurrence_and_its_transpose_match_plain_steps() {
    let (count, len) = (150, 3 * TILE);
    // On the polar rings q starts scaled, and grows by about 2⁸ a step. On the others it oscillates.
    let y: Vec<f64> = random::<f64>(1, len).iter().map(|y| y + 0.5).collect();
    let exponents: Vec<i64> = (0..len).map(|i| if i < TILE { -790 - i as i64 } else { 0 }).collect();
    let (cos, start) = (random::<f64>(2, len), 1.5);
    let mut arrays: [Vec<f64>; 4] =
        from_fn(|seed| random(seed, (count + 2) * if seed < 3 { 1 } else { 4 * MOST_SLOTS }));
    for (array, middle) in arrays.iter_mut().zip([2.0, -1.0, 230.0]) {
        array.iter_mut().for_each(|value| *value = middle + 0.01 * *value);
    }
    let ring = |i: usize| {
        let (mut q, b) =
            (vec![0.0, start * power_of_two(exponents[i])], &arrays[if i < TILE { 2 } else { 1 }]);
        (0..count).for_each(|k| q.push((arrays[0][k] * y[i] + b[k]) * q[k + 1] - q[k]));
        q.split_off(1)
    };
    let q: Vec<Vec<f64>> = (0..len).map(ring).collect();
    let function = |part: usize, i: usize, k: usize| if part % 4 < 2 { q[i][k] } else { q[i][k] * cos[i] };
    let inputs = random::<f64>(10, 4 * MOST_SLOTS * len);

    for (name, kernels) in every::<f64>() {
        let directions = [Direction::Forward, Direction::Transposed].into_iter();
        for (direction, slots) in directions.flat_map(|way| (1..=MOST_SLOTS).map(move |slots| (way, slots))) {
            let (mut arrays, mut sums) = (arrays.clone(), inputs.clone());
            let mut state = [0; 3].map(|_| vec![f64::NAN; len]);
            let mut rings = Rings {
                y: &y,
                cos: &cos,
                polar: TILE,
                first: 0,
                start,
                mantissas: &mut vec![1.0; len],
                exponents: &mut exponents.clone(),
                step: &y,
                state: state.each_mut().map(|array| &mut array[..]),
                marks: &mut vec![-1; len],
                sums: Parts { values: &mut sums, stride: len, slots },
                negligible: 1e-40,
            };
            let mut terms = terms(count, slots, &mut arrays);
            if direction == Direction::Forward {
                kernels.double().sum(&mut rings, &mut terms, &mut [f64::NAN; KEPT_VALUES]);
                for (part, i) in (0..4 * slots).flat_map(|part| (0..len).map(move |i| (part, i))) {
                    let series =
                        (0..count).map(|k| entry(&terms.coefficients, part, k) * function(part, i, k));
                    assert_sum(entry(&rings.sums, part, i), series, (&name, direction, part, i));
                }
            } else {
                let mut partial = [0.0; PARTIAL_SUMS];
                kernels.double().project(&mut rings, &mut terms, &mut partial);
                for (part, k) in (0..4 * slots).flat_map(|part| (0..count).map(move |k| (part, k))) {
                    let products = (0..len).map(|i| inputs[part * len + i] * function(part, i, k));
                    assert_sum(entry(&terms.coefficients, part, k), products, (&name, direction, part, k));
                }
                assert!(partial.iter().all(|&sum| sum == 0.0), "{name}");
            }
        }
    }
}

fn series<T: Tested>() {
    let steps = 3 * STEP_MULTIPLE;
    let tables: [Vec<f64>; 15] =
        from_fn(|seed| random::<f64>(seed, 2 * steps).iter().map(|x| 1.0 + 0.5 * x).collect());
    let separated = |first: usize| from_fn(|i| &tables[first + i][..steps]);
    let at = |first: usize, k: usize| tables[first..first + 3].iter().map(|table| table[k]).product::<f64>();
    let factors = StepFactors {
        order: 1,
        square: separated(0),
        norm: separated(3),
        couplings: [separated(6), separated(9)],
        numerator: &tables[12][..steps],
        reciprocal: &tables[13][..steps],
        scale: &tables[14],
        sign: -1.0,
    };
    // What the degree n above the order gives to step k, in the part of its parity.
    let mixing = |k: usize, n: usize| {
        let table = match n.checked_sub(2 * k) {
            Some(0) => 6,
            Some(1) => 3,
            Some(2) => 9,
            _ => return 0.0,
        };
        -factors.scale[n] * at(table, k)
    };
    for (name, kernels) in every::<T>() {
        for degrees in [1, 2 * steps - 11, 2 * steps] {
            let mut arrays = [1, 1, 1, 8].map(|arrays| vec![f64::NAN; arrays * steps]);
            let (mut terms, mut series) = (terms(steps, 2, &mut arrays), random::<T>(degrees, 2 * degrees));
            kernels.double().coefficients(&factors, &mut terms);
            kernels.mix(&factors, &series, &mut terms, 1);
            for k in 0..steps {
                let (a, numerator, reciprocal) = (at(0, k), factors.numerator[k], factors.reciprocal[k]);
                assert_close(terms.a[k], a, 8.0, (&name, k));
                assert_close(terms.b[0][k], (3.0 - numerator) * a * reciprocal, 8.0, (&name, k));
                assert_close(terms.b[1][k], numerator * a * reciprocal, 8.0, (&name, k));
                for part in 0..4 {
                    let given = (part / 2..degrees)
                        .step_by(2)
                        .map(|n| mixing(k, n) * series[2 * n + part % 2].widen());
                    assert_close(
                        entry(&terms.coefficients, 4 + part, k),
                        given.sum(),
                        8.0,
                        (&name, degrees, part, k),
                    );
                }
            }
            series.fill(T::nan());
            kernels.unmix(&factors, &mut terms, 1, &mut series);
            for (index, &value) in series.iter().enumerate() {
                let given =
                    (0..steps).map(|k| mixing(k, index / 2) * entry(&terms.coefficients, 4 + index % 4, k));
                assert_close(value, given.sum(), 16.0, (&name, degrees, index));
            }
        }
    }
}

#[test]
fn the_terms_of_a_series_match_their_formulas() {
    series::<f64>();
    series::<f32>();
}

fn batches<T: Tested>() {
    let (stride, width) = (40, 16);
    for (name, kernels) in every::<T>() {
        for (rows, columns) in [(0..40, 0..BATCH), (3..37, 3..3 + BATCH), (5..30, 6..8)] {
            let (held, stored) = (random::<f64>(1, 4 * BATCH * stride), random::<T>(2, stride * width));
            let (mut expected_held, mut expected_stored) = (held.clone(), stored.clone());
            for (row, i) in rows.clone().flat_map(|row| (0..2 * columns.len()).map(move |i| (row, i))) {
                let (in_batch, in_panel) =
                    ((i / 2 * 4 + i % 2) * stride + row, row * width + 2 * columns.start + i);
                expected_stored[in_panel] = T::narrow(held[in_batch]);
                expected_held[in_batch] = stored[in_panel].widen();
            }
            let (mut values, mut panel) = (held.clone(), stored.clone());
            let batch = OrderBatch {
                values: &mut values,
                stride,
                distance: 4 * stride,
                rows: rows.clone(),
                columns: columns.clone(),
            };
            kernels.store_batch(batch, &mut Panel::new(&mut panel, stride, width, width));
            assert!(panel == expected_stored && values == held, "{name}");
            panel.copy_from_slice(&stored);
            let batch = OrderBatch { values: &mut values, stride, distance: 4 * stride, rows, columns };
            kernels.load_batch(batch, &mut Panel::new(&mut panel, stride, width, width));
            assert!(values == expected_held && panel == stored, "{name}");
        }
    }
}

#[test]
fn batches_move_only_their_own_rows_and_columns() {
    batches::<f64>();
    batches::<f32>();
}
