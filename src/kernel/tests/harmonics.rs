use num_complex::Complex64;

use super::{Tested, assert_close, every, random};
use crate::base::aligned::Aligned;
use crate::kernel::harmonics::sums::sums_len;
use crate::kernel::harmonics::values::staging_len;
use crate::kernel::harmonics::{HarmonicStep, PointHarmonics, rows_len};
use crate::options::Radial;

/// The values at one point, and then their derivatives along each axis.
fn plain(lmax: usize, steps: &[HarmonicStep], [x, y, z]: [f64; 3]) -> [Vec<f64>; 4] {
    let mut rows = vec![vec![Complex64::ZERO; lmax + 2]; lmax + 3];
    let mut lists = [(); 4].map(|()| vec![0.0; (lmax + 1) * (lmax + 1)]);
    for (step, (l, m)) in steps.iter().zip((0..=lmax).flat_map(|l| (0..=l).map(move |m| (l, m)))) {
        let (older, last) = (&rows[l], &rows[l + 1]);
        let value = match l {
            0 => step.rise.into(),
            _ if m == l => step.rise * Complex64::new(x, y) * last[m - 1],
            _ => step.rise * z * last[m] + step.fall * (x * x + y * y + z * z) * older[m],
        };
        let b = step.upper * last[m + 1];
        let a = if m == 0 { b.conj() } else { step.lower * last[m - 1] };
        for (list, entry) in
            lists.iter_mut().zip([value, a + b, Complex64::I * (a - b), step.along * last[m]])
        {
            list[l * (l + 1) - m] = entry.im;
            list[l * (l + 1) + m] = entry.re;
        }
        rows[l + 2][m] = value;
    }
    lists
}

fn check<T: Tested>(lmax: usize, npoints: usize) {
    let count = (lmax + 1) * (lmax + 1);
    let step = |&[rise, fall, lower, along, upper]: &[f64; 5]| HarmonicStep {
        rise: 1.0 + rise,
        fall,
        lower,
        along,
        upper,
    };
    let steps: Vec<_> = random(1, 5 * (count + lmax + 1) / 2).as_chunks().0.iter().map(step).collect();
    let (xyz, charges, dipoles) =
        (random::<T>(2, 3 * npoints), random::<T>(3, npoints), random::<T>(4, 3 * npoints));
    let (points, series) = (xyz.as_chunks().0, random::<f64>(5, count));
    let expected: Vec<_> = points.iter().map(|point| plain(lmax, &steps, point.map(T::widen))).collect();
    for (name, kernels) in every::<T>() {
        let (rows, case) = (&mut Aligned::zeroed(rows_len(lmax)).unwrap(), (&name, lmax, npoints));
        let task = &mut PointHarmonics { lmax, radial: Radial::Regular, steps: &steps, points, rows };
        for staged in [0, staging_len(count)] {
            let [values, gradients] = &mut [1, 3].map(|lists| vec![T::nan(); lists * npoints * count]);
            kernels.harmonics(task, values, gradients, &mut vec![T::nan(); staged]);
            let in_order =
                expected.iter().map(|lists| &lists[..1]).chain(expected.iter().map(|lists| &lists[1..]));
            for (&actual, &expected) in values.iter().chain(&*gradients).zip(in_order.flatten().flatten()) {
                assert_close(actual, expected, 8.0, case);
            }
        }

        let (values, gradients) = (&mut vec![T::nan(); npoints], &mut vec![[T::nan(); 3]; npoints]);
        kernels.harmonic_slopes(task, &series, values, gradients);
        for ((&value, &[x, y, z]), lists) in values.iter().zip(&*gradients).zip(&expected) {
            for (actual, list) in [value, x, y, z].into_iter().zip(lists) {
                assert_close(actual, list.iter().zip(&series).map(|(f, c)| f * c).sum(), 16.0, case);
            }
        }

        kernels.harmonic_sums(task, &series, values);
        for (&actual, lists) in values.iter().zip(&expected) {
            assert_close(actual, lists[0].iter().zip(&series).map(|(f, c)| f * c).sum(), 16.0, case);
        }
        let (one, values) =
            (PointHarmonics { points: &points[..1], rows: &mut [], ..*task }, &mut vec![T::nan(); count]);
        kernels.harmonics_of_one(&one, values);
        values
            .iter()
            .zip(&expected[0][0])
            .for_each(|(&actual, &expected)| assert_close(actual, expected, 8.0, case));

        let sums = &mut Aligned::zeroed(sums_len(count)).unwrap();
        sums.fill(f64::NAN);
        kernels.moments(task, &charges, dipoles.as_chunks().0, sums);
        for i in 0..count {
            let weight =
                |point: usize, list| if list == 0 { charges[point] } else { dipoles[3 * point + list - 1] };
            let terms = (0..4 * npoints).map(|k| weight(k / 4, k % 4).widen() * expected[k / 4][k % 4][i]);
            assert_close(sums[i], terms.sum(), 4.0 * npoints as f64, case);
        }
    }
}

#[test]
fn harmonics_follow_their_recurrence_and_reach_every_output() {
    // The last has several stages.
    for (lmax, npoints) in [(0, 9), (1, 8), (2, 1), (6, 3), (7, 17), (10, 61)] {
        check::<f64>(lmax, npoints);
        check::<f32>(lmax, npoints);
    }
}
