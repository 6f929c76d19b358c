use super::{Tested, assert_close, every, random};
use crate::kernel::Direction;
use crate::kernel::merge::{MergedSeries, factors};
use crate::kernel::panel::{Panel, line};

const THETA: f64 = 0.9;

/// P(l, order)(cos θ) for `count` degrees from the order on.
fn legendre(order: usize, count: usize) -> Vec<f64> {
    let coupling = |l: usize| ((l * l - order * order) as f64 / (4.0 * (l * l) as f64 - 1.0).abs()).sqrt();
    let sectoral =
        (1..=order).fold(0.5f64.sqrt(), |value, m| value * THETA.sin() * (1.0 + 0.5 / m as f64).sqrt());
    let (mut before, mut current) = (0.0, sectoral);
    let step = |l: usize| {
        (before, current) = (current, (THETA.cos() * current - coupling(l) * before) / coupling(l + 1));
        before
    };
    (order..order + count).map(step).collect()
}

/// Merging a series multiplies its function by cos θ, sin θ or both; and the transpose takes the base order's
/// functions at a point to those of the series, times the same.
fn merging<T: Tested>() {
    const ROWS: usize = 11;
    let width = 2 * line::<T>();
    for ((name, kernels), base) in every::<T>().flat_map(|kernels| [0, 6].map(|base| (kernels.clone(), base)))
    {
        let of_degrees =
            |order, parity| legendre(order, 2 * ROWS).into_iter().skip(parity).step_by(2).collect::<Vec<_>>();
        let (shared, own) =
            (of_degrees(base, 0), [of_degrees(base, 1), of_degrees(base + 1, 0), of_degrees(base + 1, 1)]);
        let multipliers = [THETA.cos(), THETA.sin(), THETA.cos() * THETA.sin()];
        let merged = |direction, mut values: [Vec<T>; 3]| {
            let [odd, next_even, next_odd] =
                &mut values.each_mut().map(|values| Panel::new(values, ROWS, width, width));
            let factors = factors(base, ROWS).unwrap();
            MergedSeries { even: None, odd }.merge(kernels, direction, &factors);
            MergedSeries { even: Some(next_even), odd: next_odd }.merge(kernels, direction, &factors);
            values
        };
        let series = [1, 2, 3]
            .map(|seed| [random::<T>(seed, (ROWS - 2) * width), vec![T::zero(); 2 * width]].concat());
        let forward = merged(Direction::Forward, series.clone());
        let at_point =
            [(); 3].map(|()| shared.iter().flat_map(|&value| vec![T::narrow(value); width]).collect());
        let transposed = merged(Direction::Transposed, at_point);
        for (kind, column) in (0..3).flat_map(|kind| (0..width).map(move |column| (kind, column))) {
            let sum = |series: &[T], functions: &[f64]| -> f64 {
                series[column..].iter().step_by(width).zip(functions).map(|(a, p)| a.widen() * p).sum()
            };
            let expected = multipliers[kind] * sum(&series[kind], &own[kind]);
            assert_close(T::narrow(sum(&forward[kind], &shared)), expected, 30.0, (&name, base, kind));
            for row in 0..ROWS - 2 {
                let expected = multipliers[kind] * own[kind][row];
                assert_close(
                    transposed[kind][row * width + column],
                    expected,
                    30.0,
                    (&name, base, kind, row),
                );
            }
        }
    }
}

#[test]
fn merged_series_are_the_functions_times_cosine_and_sine() {
    merging::<f64>();
    merging::<f32>();
}
