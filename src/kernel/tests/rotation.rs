use std::array::from_fn;

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::{assert_close, every, random};
use crate::kernel::rotation::{
    ColumnSums, DegreeRotation, FIELDS, OrderLanes, SwapTile, TILE_ORDERS, table_len,
};

fn random_orders(seed: usize, count: usize) -> Vec<OrderLanes> {
    cast_slice(&random::<f64>(seed, 2 * FIELDS * count)).to_vec()
}

fn lane(orders: &[OrderLanes], lane: usize) -> Vec<Complex64> {
    orders.iter().map(|[re, im]| Complex64::new(re[lane], im[lane])).collect()
}

fn swap(table: &[SwapTile], from: &[Complex64]) -> Vec<Complex64> {
    let l = from.len() - 1;
    let sum = |below: usize| {
        let terms = from.iter().enumerate().map(|(m, a)| {
            let [re, im] = table[below / TILE_ORDERS * (l / 2 + 1) + m / 2][below % TILE_ORDERS];
            if (below + m).is_multiple_of(2) {
                Complex64::new(re * a.re, 0.0)
            } else {
                Complex64::new(0.0, im * a.im)
            }
        });
        terms.sum()
    };
    (0..=l).rev().map(sum).collect()
}

#[test]
fn a_degree_is_turned_and_swapped_in_each_lane() {
    for (degree, fields) in [(0, 1), (1, 8), (4, 3), (7, 5), (10, 8)] {
        let table: Vec<SwapTile> =
            cast_slice(&random::<f64>(1, 2 * TILE_ORDERS * table_len(degree))).to_vec();
        let (turns, input): ([_; 3], _) =
            (from_fn(|turn| random_orders(2 + turn, degree + 1)), random_orders(5, degree + 2));
        for (name, kernels) in every::<f64>() {
            let (orders, scratch) = (&mut input.clone(), &mut vec![[[f64::NAN; FIELDS]; 2]; degree + 2]);
            let factors = turns.each_ref().map(|turn| &turn[..]);
            kernels.double().rotate(&mut DegreeRotation {
                degree,
                fields,
                table: &table,
                turns: factors,
                orders,
                scratch,
            });
            for field in 0..fields {
                let turn = |turn: usize, a: Vec<Complex64>| -> Vec<_> {
                    lane(&turns[turn], field).iter().zip(a).map(|(factor, a)| factor * a).collect()
                };
                let expected = turn(2, swap(&table, &turn(1, swap(&table, &turn(0, lane(&input, field))))));
                for (actual, expected) in lane(orders, field).iter().zip(expected) {
                    assert_close((actual - expected).norm(), 0.0, 2.0, (&name, degree, field));
                }
            }
        }
    }
}

#[test]
fn each_column_follows_its_recurrence() {
    let factors: Vec<[f64; 2]> =
        random::<f64>(6, 14).chunks(2).map(|x| [0.01 + 0.01 * x[0], 0.01 + 0.01 * x[1]]).collect();
    let terms: Vec<[f64; 2]> = cast_slice(&random::<f64>(7, 14)).to_vec();
    for (name, kernels) in every::<f64>() {
        let (kernels, mut first, mut sums) = (kernels.double(), ColumnSums::default(), ColumnSums::default());
        kernels.sum_columns(71, &[], &[], &mut first);
        kernels.sum_columns(71, &factors, &terms, &mut sums);
        for column in 0..kernels.rotation_columns {
            let (k, mut u, mut v, mut u_sum, mut v_sum) = ((71 - 2 * column) as f64, -1.0, 0.0, 0.0, 0.0);
            for ([a, b], [x, y]) in factors.iter().zip(&terms) {
                u = a * k * k * v - u;
                v = b * u - v;
                (u_sum, v_sum) = (u_sum + x * u, v_sum + y * v);
            }
            for (actual, expected) in
                [sums.u, sums.v, sums.u_sum, sums.v_sum].iter().zip([u, v, u_sum, v_sum])
            {
                assert_close(actual[column] / -first.u[column], expected, 50.0, (&name, column));
            }
        }
    }
}
