use super::{Tested, assert_close, every, random};
use crate::kernel::Direction;
use crate::kernel::fft::window::InterpolationWindow;
use crate::kernel::points::{MOST_TAPS, PointRows, Stencil, Taps};

const ROWS: usize = 20;
const STRIDE: usize = 37;

/// The polynomials stand in for the window to within its own error, which is about a digit for each tap.
fn interpolation_is_the_sum_with_the_window<T: Tested>() {
    for width in [3, 4, 7, 8, 13, 16]
        .into_iter()
        .filter(|&width| width <= InterpolationWindow::of_precision::<T>().width)
    {
        let (window, count) = (InterpolationWindow { width }, width + 2);
        let (taps, half) = (Taps::<T>::new(window), width as f64 / 2.0);
        let room = [ROWS - width, STRIDE - MOST_TAPS].map(|room| room as f64);
        let places: Vec<[f64; 2]> = random::<f64>(width, 2 * count)
            .chunks(2)
            .map(|x| [0, 1].map(|i| half - 1.0 + (x[i] + 0.5) * room[i]))
            .collect();
        let stencil = |place: &[f64; 2]| {
            let [(row, across), (column, along)] = place.map(|x| taps.locate(x, 0.0));
            Stencil { start: (row * STRIDE as i64 + column) as u32, offsets: [across, along] }
        };
        let stencils: Vec<_> = places.iter().map(stencil).collect();
        let factor = |point: usize, sample: usize| {
            let [row, column] = places[point];
            window.weight((sample / STRIDE) as f64 - row, 1.0)
                * window.weight((sample % STRIDE) as f64 - column, 1.0)
        };
        let roundings = 40.0 + 10f64.powi(2 - width as i32) / T::epsilon().widen();
        let (samples, given) = (random::<T>(1, ROWS * STRIDE), random::<T>(2, count));
        for (name, kernels) in every::<T>() {
            let (mut rows, mut values) = (samples.clone(), vec![T::nan(); count]);
            let piece =
                PointRows { rows: &mut rows, stride: STRIDE, stencils: &stencils, values: &mut values };
            taps.apply(kernels, Direction::Forward, piece);
            for (point, &value) in values.iter().enumerate() {
                let expected = samples.iter().enumerate().map(|(i, x)| factor(point, i) * x.widen()).sum();
                assert_close(value, expected, roundings, (&name, width, point));
            }
            let piece = PointRows {
                rows: &mut rows,
                stride: STRIDE,
                stencils: &stencils,
                values: &mut given.clone(),
            };
            taps.apply(kernels, Direction::Transposed, piece);
            for (i, &sample) in rows.iter().enumerate() {
                let added: f64 =
                    given.iter().enumerate().map(|(point, x)| factor(point, i) * x.widen()).sum();
                assert_close(sample, samples[i].widen() + added, roundings, (&name, width, i));
            }
        }
    }
}

#[test]
fn interpolation_in_both_precisions() {
    interpolation_is_the_sum_with_the_window::<f64>();
    interpolation_is_the_sum_with_the_window::<f32>();
}
