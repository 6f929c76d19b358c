use super::{assert_close, every, random};
use crate::kernel::panel::padded;

#[test]
fn the_qr_matches_lapack() {
    for ((name, kernels), (rows, cols)) in every::<f64>()
        .flat_map(|kernels| [(1, 5), (9, 1), (37, 22), (16, 41)].map(|shape| (kernels.clone(), shape)))
    {
        let Some(factor) = kernels.double().qr() else { continue };
        let (mut expected, stride) = (random::<f64>(rows, rows * cols), padded::<f64>(rows));
        let mut a: Vec<f64> =
            expected.chunks(rows).flat_map(|column| [column, &vec![0.0; stride - rows]].concat()).collect();
        let mut squares: Vec<f64> =
            expected.chunks(rows).map(|column| column.iter().map(|x| x * x).sum()).collect();
        let mut order: Vec<usize> = (0..cols).collect();
        factor(&mut a, &mut order, &mut squares, &mut vec![f64::NAN; stride]);
        let pivots = crate::lapack::pivoted_qr(rows, cols, &mut expected).unwrap();
        assert_eq!(order[..rows.min(cols)], pivots[..rows.min(cols)]);
        for (j, column) in order.iter().enumerate() {
            let theirs = pivots.iter().position(|pivot| pivot == column).unwrap();
            for i in 0..rows.min(j + 1) {
                assert_close(
                    a[j * stride + i].abs(),
                    expected[theirs * rows + i].abs(),
                    100.0,
                    (&name, rows, i, j),
                );
            }
        }
    }
}

#[test]
fn powers_keep_their_digits_far_below_the_range_of_doubles() {
    // 0.75^100000 = 2^(100000 log2 0.75), where 100000 log2 0.75 = −41504 + 0.250072115618145374.
    for (name, kernels) in every::<f64>() {
        let (mut hi, mut lo, mut exponents) = ([0.0; 2], [0.0; 2], [0; 2]);
        kernels.double().power([&[0.75, 0.0], &[0.0; 2]], 100_000, [&mut hi, &mut lo], &mut exponents);
        assert_close(hi[0], 0.250_072_115_618_145_4_f64.exp2(), 2.0, &name);
        assert_eq!((exponents[0], hi[1]), (-41504, 0.0));
    }
}
