use std::array::from_fn;

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::{assert_close, every, random};
use crate::kernel::rotation::{ColumnSums, Couple, CoupleTurn, TableRotation, couples};

fn random_couples(seed: usize, count: usize) -> Vec<Couple> {
    cast_slice(&random::<f64>(seed, 4 * count)).to_vec()
}

/// With the order that an even degree does not have.
fn swap(l: usize, table: &[Couple], from: &[Complex64]) -> Vec<Complex64> {
    let term = |k: usize, m: usize| {
        let part = (l + k + m) % 2;
        let entry = table[m / 2 * couples(l) + k / 2][2 * (k % 2) + part];
        [Complex64::new(entry * from[m].re, 0.0), Complex64::new(0.0, entry * from[m].im)][part]
    };
    (0..from.len()).map(|k| (0..from.len()).map(|m| term(k, m)).sum()).collect()
}

#[test]
fn each_degree_is_turned_and_swapped() {
    let degrees = 36;
    let tables: Vec<_> = (0..degrees).map(|l| random_couples(l, couples(l).pow(2))).collect();
    let input: Vec<_> = (0..degrees).map(|l| random_couples(100 + l, couples(l))).collect();
    let factors: [Vec<Complex64>; 3] =
        from_fn(|turn| cast_slice(&random_couples(200 + turn, degrees / 2)).to_vec());
    let turns = factors.each_ref().map(|factors| -> Vec<CoupleTurn> {
        factors
            .as_chunks()
            .0
            .iter()
            .map(|[a, b]| [[a.re, a.re, b.re, b.re], [-a.im, a.im, -b.im, b.im]])
            .collect()
    });
    let turn = |turn: usize, a: &[Complex64]| -> Vec<_> {
        a.iter().zip(&factors[turn]).map(|(a, b)| a * b).collect()
    };
    let rotate = |(l, table): (usize, &Vec<Couple>)| {
        turn(2, &swap(l, table, &turn(1, &swap(l, table, &turn(0, cast_slice(&input[l]))))))
    };
    let expected: Vec<Complex64> = tables.iter().enumerate().flat_map(rotate).collect();
    for (name, kernels) in every::<f64>() {
        let (orders, scratch) = (&mut input.concat(), &mut vec![[f64::NAN; 4]; degrees / 2]);
        let turns = turns.each_ref().map(|turn| &turn[..]);
        kernels.double().rotate(&mut TableRotation {
            tables: &tables.concat(),
            degrees,
            turns,
            orders,
            scratch,
        });
        for (actual, expected) in cast_slice::<_, Complex64>(orders).iter().zip(&expected).skip(2) {
            assert_close((actual - expected).norm(), 0.0, 2.0, &name);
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
