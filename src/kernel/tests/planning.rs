use super::{assert_close, every, random};
use crate::kernel::panel::padded;
use crate::kernel::qr::scratch_len;

#[test]
fn the_qr_matches_lapack() {
    for ((name, kernels), (rows, cols)) in every::<f64>()
        .flat_map(|kernels| [(1, 5), (9, 1), (37, 22), (16, 41)].map(|shape| (kernels.clone(), shape)))
    {
        let Some(factor) = kernels.double().qr() else { continue };
        let (mut expected, stride) = (random::<f64>(rows, rows * cols), padded::<f64>(rows));
        let mut a: Vec<f64> =
            expected.chunks(rows).flat_map(|column| [column, &vec![0.0; stride - rows]].concat()).collect();
        let mut order: Vec<usize> = (0..cols).collect();
        factor(&mut a, &mut order, &mut vec![f64::NAN; scratch_len(stride, cols)]);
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

/// The norms fall by 30 orders of magnitude, or to rounding error in one step, so those found by subtraction are useless.
#[test]
fn the_qr_pivots_on_the_largest_column_however_fast_the_norms_fall() {
    let (rows, cols, stride) = (45, 31, 48);
    let (left, right) = (random::<f64>(1, rows * cols), random::<f64>(2, cols * cols));
    let spectra: [&dyn Fn(usize) -> f64; 2] =
        [&|k| 0.3_f64.powi(k as i32), &|k| if k < 3 { 1.0 } else { 1e-12 }];
    for ((name, kernels), size) in
        every::<f64>().flat_map(|kernels| spectra.map(|size| (kernels.clone(), size)))
    {
        let Some(factor) = kernels.double().qr() else { continue };
        let entry =
            |i: usize, j: usize| (0..cols).map(|k| left[k * rows + i] * size(k) * right[j * cols + k]).sum();
        let original: Vec<f64> = (0..stride * cols)
            .map(|at| if at % stride < rows { entry(at % stride, at / stride) } else { 0.0 })
            .collect();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (mut a, mut order) = (original.clone(), (0..cols).collect::<Vec<_>>());
        factor(&mut a, &mut order, &mut vec![f64::NAN; scratch_len(stride, cols)]);
        for (k, j) in (0..cols).flat_map(|j| (0..=j).map(move |k| (k, j))) {
            let (rest, diagonal) = (&a[j * stride..][k..=j], a[k * stride + k]);
            assert!(dot(rest, rest) <= 1.000_001 * diagonal * diagonal, "{name}: column {j} in step {k}");
            // RᵀR is AᵀA.
            let [of_k, of_j] = [k, j].map(|j| &original[order[j] * stride..][..stride]);
            let of_r = dot(&a[k * stride..][..=k], &a[j * stride..][..=k]);
            assert!((of_r - dot(of_k, of_j)).abs() < 1e-14 * a[0] * a[0], "{name}: columns {k} and {j}");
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
