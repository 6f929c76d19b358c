use super::{Tested, assert_close, every, random};
use crate::kernel::lowering::{Group, LoweringFactors, OVERRUN};
use crate::kernel::panel::{Panel, line};

/// One sweep of plain arithmetic from order `mu + 2` to `mu`. Entry n has the degree of the order plus n.
fn lowered(series: &[f64], mu: usize) -> Vec<f64> {
    let (mut a, mu) = ([series, &[0.0, 0.0]].concat(), mu as f64);
    for index in (0..series.len()).rev() {
        let n = index as f64;
        let d = (n + 2.0 * mu + 3.0) * (n + 2.0 * mu + 4.0);
        let (s, c) =
            (((n + 1.0) * (n + 2.0) / d).sqrt(), ((2.0 * mu + 2.0) * (2.0 * n + 2.0 * mu + 5.0) / d).sqrt());
        (a[index], a[index + 2]) = (c * a[index] + s * a[index + 2], c * a[index + 2] - s * a[index]);
    }
    a
}

fn lowering<T: Tested>() {
    for ((name, kernels), (lmax, base, first, columns)) in every::<T>().flat_map(|kernels| {
        [(5, 0, 0, 3), (140, 31, 33, 16), (203, 1, -3, 21), (77, 10, 40, 5), (12, 4, 6, 2)]
            .map(|case| (kernels.clone(), case))
    }) {
        let order = |column: usize| (first + 2 * column as isize).max(base as isize) as usize;
        let starts: Vec<usize> =
            (0..=columns).map(|end| (0..end).map(|column| 2 * (lmax + 1 - order(column))).sum()).collect();
        let (series, factors) = (random::<T>(lmax, starts[columns]), LoweringFactors::new(lmax).unwrap());
        let scale = vec![T::one(); lmax + OVERRUN + 1];
        let group = Group {
            factors: &factors,
            base,
            first,
            order_step: 1,
            starts: &starts[..columns],
            scale: &scale,
        };
        let (width, rows) = ((2 * columns).next_multiple_of(line::<T>()), (lmax + OVERRUN).div_ceil(2));
        let mut slots = [0, 1].map(|_| vec![T::nan(); rows * width]);
        let mut panels = slots.each_mut().map(|slots| Panel::new(slots, rows, width, width));
        let mut scratch = vec![T::nan(); Group::<T>::scratch_len(lmax, width)];
        group.lower(kernels, &series, &mut panels, &mut scratch);
        for at in 0..2 * columns {
            let own: Vec<f64> = series[starts[at / 2] + at % 2..starts[at / 2 + 1]]
                .iter()
                .step_by(2)
                .map(|a| a.widen())
                .collect();
            let expected =
                (base..order(at / 2)).step_by(2).rev().fold(own, |series, mu| lowered(&series, mu));
            for (n, expected) in expected.into_iter().enumerate() {
                assert_close(panels[n % 2].row(n / 2)[at], expected, 40.0, (&name, lmax, at, n));
            }
        }
        // The sweeps are orthogonal, so the transpose undoes them.
        let mut raised = vec![T::nan(); series.len()];
        group.raise(kernels, &mut panels, &mut raised, &mut scratch);
        raised.iter().zip(&series).for_each(|(&back, a)| assert_close(back, a.widen(), 80.0, (&name, lmax)));
    }
}

#[test]
fn lowering_matches_plain_sweeps_and_raising_undoes_it() {
    lowering::<f64>();
    lowering::<f32>();
}
