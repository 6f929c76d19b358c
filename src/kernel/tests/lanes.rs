//! The kernels of small degrees.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Tested, assert_close, every, random};
use crate::base::aligned::Aligned;
use crate::kernel::Stores;
use crate::kernel::lanes::fft::{LaneFft, StripAhead};
use crate::kernel::lanes::rings::StripRings;
use crate::kernel::lanes::series::{CoupleFactors, row_factors, terms_len};
use crate::kernel::lanes::sums::{CoupleSums, TABLE_OVERRUN, TableStrip};
use crate::kernel::lanes::{CELL, LaneKernels, MOST_LANES};

fn every_with_lanes<T: Tested>() -> impl Iterator<Item = (String, &'static LaneKernels<T>)> {
    every::<T>().filter_map(|(name, kernels)| Some((name, kernels.lanes.as_ref()?)))
}

fn dot<T: Tested>(a: &[T], b: &[T]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.widen() * b.widen()).sum()
}

/// P(l, m)(cos θ) for l from m to `lmax`.
fn legendre(m: usize, lmax: usize, theta: f64) -> Vec<f64> {
    let e = |l: usize| (((l * l - m * m) as f64) / (4 * l * l - 1) as f64).sqrt();
    let sectoral = (1..=m).fold(0.5f64.sqrt(), |p, k| p * theta.sin() * (1.0 + 0.5 / k as f64).sqrt());
    let (mut carried, mut values) = (0.0, vec![sectoral]);
    for l in m + 1..=lmax {
        let last = values[l - m - 1];
        values.push((theta.cos() * last - carried) / e(l));
        carried = e(l) * last;
    }
    values.truncate(lmax + 1 - m);
    values
}

fn check_series<T: Tested>() {
    for (name, kernels) in every_with_lanes::<T>() {
        for (m, lmax) in [(0, 0), (0, 1), (0, 8), (4, 4), (4, 11), (10, 22)] {
            let rows: Vec<_> = (0..(lmax - m) / 2 + 1).map(|row| row_factors(m, row)).collect();
            let degrees: Vec<f64> = random(1, lmax + 1 - m);
            let factors = CoupleFactors { rows: &rows, degrees: &degrees, orders: [0.5, -1.0] };
            let series = [0, 1].map(|half| random::<T>(2 + half, 2 * (degrees.len() - half)));
            let mut terms = vec![T::zero(); terms_len(rows.len())];
            kernels.solve(&factors, [Some(&series[0]), None], &mut terms);
            kernels.solve(&factors, [None, Some(&series[1])], &mut terms);
            let theta = 0.9;
            let table = legendre(m, lmax, theta);
            for (half, part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let term = |row: usize, k: usize| terms[half * terms.len() / 2 + 4 * row + k + part].widen();
                let sum: f64 =
                    (0..rows.len()).map(|j| table[2 * j] * (term(j, 0) + theta.cos() * term(j, 2))).sum();
                let functions = legendre(m + half, lmax, theta).into_iter().enumerate();
                let expected: f64 =
                    functions.map(|(i, p)| p * degrees[i + half] * series[half][2 * i + part].widen()).sum();
                let actual = T::narrow(sum * theta.sin().powi(half as i32));
                assert_close(actual, expected * factors.orders[half], 20.0, (&name, m, lmax, half));
            }
            let (other, mut back) =
                (random::<T>(4, terms.len()), series.clone().map(|s| vec![T::nan(); s.len()]));
            kernels.solve_transposed(&factors, &other, back.each_mut().map(|series| Some(&mut series[..])));
            let transposed = dot(&back[0], &series[0]) + dot(&back[1], &series[1]);
            assert_close(T::narrow(transposed), dot(&terms, &other), 50.0, (&name, m, lmax));
        }
    }
}

#[test]
fn terms_give_the_series_of_two_orders() {
    check_series::<f64>();
    check_series::<f32>();
}

fn check_sums<T: Tested>(name: &str, kernels: &LaneKernels<T>, rows: usize, count: usize) {
    let (lanes, multiple) = (kernels.lanes, kernels.row_multiple());
    let mut end = rows * lanes;
    let strips: Vec<_> = (0..count)
        .map(|strip| {
            let first_row = (rows - 1).min(2 * strip + count) / multiple * multiple;
            end += (rows - first_row) * lanes;
            TableStrip { first_row, origin: end - rows * lanes }
        })
        .collect();
    let (mut table, factors) = (random::<T>(1, end), random::<T>(2, 4 * lanes * count));
    table.resize(end + TABLE_OVERRUN * lanes, T::nan());
    let (cell_len, terms) = (CELL * lanes, random::<T>(3, terms_len(rows)));
    let mut cells = vec![T::nan(); 2 * cell_len * count];
    let start = cells.as_mut_ptr();
    let couple = CoupleSums {
        table: &table,
        rows,
        strips: &strips,
        factors: &factors,
        cells: [Some(start), Some(start.wrapping_add(cell_len))],
        strip_distance: 2 * cell_len,
        ahead: std::ptr::null(),
        ahead_step: 8,
        series_ahead: Some(std::ptr::null()),
    };
    let (mut back, mut scratch) = (vec![T::nan(); terms.len()], vec![T::nan(); 2 * cell_len * count]);
    // SAFETY: the strips describe the table, and the cells are this test's.
    unsafe { kernels.sum(&couple, &terms) };
    // SAFETY: as above.
    unsafe { kernels.project(&couple, &mut back, &mut scratch) };
    for half in 0..2 {
        let first_term = half * terms.len() / 2;
        let mut projected = vec![Complex64::ZERO; 2 * rows];
        for (index, lane) in (0..count).flat_map(|index| (0..lanes).map(move |lane| (index, lane))) {
            let TableStrip { first_row, origin } = strips[index];
            let entry = |row: usize| table[origin + row * lanes + lane].widen();
            let factor = |parity: usize| factors[(4 * index + 2 * half + parity) * lanes + lane].widen();
            let term = |at: usize| {
                Complex64::new(terms[first_term + at].widen(), terms[first_term + at + 1].widen())
            };
            let [even, odd] = [0, 1].map(|parity| {
                (first_row..rows)
                    .map(|row| term(4 * row + 2 * parity) * entry(row) * factor(parity))
                    .sum::<Complex64>()
            });
            let (north, south) = (even + odd, even - odd);
            let (up, down) = (north + Complex64::I * south, north.conj() + Complex64::I * south.conj());
            for (i, expected) in [up.re, up.im, down.re, down.im].into_iter().enumerate() {
                assert_close(
                    cells[(2 * index + half) * cell_len + i * lanes + lane],
                    expected,
                    4.0,
                    (name, rows, count),
                );
            }
            // The cells are read as sums with exp(+imφ), so they come back conjugated.
            for row in first_row..rows {
                projected[2 * row] += 4.0 * even.conj() * factor(0) * entry(row);
                projected[2 * row + 1] += 4.0 * odd.conj() * factor(1) * entry(row);
            }
        }
        for (i, expected) in projected.iter().flat_map(|sum| [sum.re, sum.im]).enumerate() {
            assert_close(back[first_term + i], expected, 20.0, (name, rows, count, i));
        }
    }
}

#[test]
fn sums_and_projections_match_plain_loops() {
    for (rows, count) in [(1, 1), (2, 2), (7, 3), (12, 1), (13, 5), (22, 9)] {
        every_with_lanes::<f64>().for_each(|(name, kernels)| check_sums(&name, kernels, rows, count));
        every_with_lanes::<f32>().for_each(|(name, kernels)| check_sums(&name, kernels, rows, count));
    }
}

fn check_fft<T: Tested>(name: &str, kernels: &LaneKernels<T>, len: usize, skew: usize, stores: Stores) {
    let (lanes, orders) = (kernels.lanes, if skew == 0 { len.div_ceil(2) } else { len / 3 });
    let (fft, spectrum) =
        (LaneFft::new(kernels, len).unwrap(), random::<T>(len, (orders + 1) * CELL * lanes));
    let (mut cells, mut work) = (spectrum.clone(), vec![T::nan(); fft.work_len()]);
    let mut values = Aligned::<T>::zeroed(2 * MOST_LANES * len + skew).unwrap();
    let start = values.as_mut_ptr();
    let ring = |side: usize, lane: usize| skew + (2 * lane + side) * len;
    let starts = [0, 1].map(|side| std::array::from_fn(|lane| start.wrapping_add(ring(side, lane))));
    let rings = StripRings { starts: &starts, runs: None, means: None, stores };
    kernels.fft(&fft, &mut cells, &mut work, &StripAhead::default());
    // SAFETY: the rings are this test's.
    unsafe { kernels.store_rings(&fft, &work, &rings) };
    work.fill(T::nan());
    // SAFETY: as above.
    unsafe { kernels.load_rings(&fft, &mut work, &rings) };
    kernels.fft_transposed(&fft, &mut cells, &mut work, &StripAhead::default());

    let roots: Vec<_> = (0..len).map(|k| Complex64::cis(TAU * k as f64 / len as f64)).collect();
    for lane in [0, 1, lanes - 1] {
        let at = |m: usize, is_negative: bool| {
            (CELL * m + if is_negative && m > 0 { 2 } else { 0 }) * lanes + lane
        };
        let z = |at: usize| Complex64::new(spectrum[at].widen(), spectrum[at + lanes].widen());
        for point in 0..len {
            let wave = |m: usize| {
                z(at(m, false)) * roots[m * point % len] + z(at(m, true)) * roots[m * point % len].conj()
            };
            let expected = z(at(0, false)) + (1..orders).map(wave).sum::<Complex64>();
            for (side, expected) in [expected.re, expected.im].into_iter().enumerate() {
                assert_close(values[ring(side, lane) + point], expected, len as f64, (name, len, point));
            }
        }
        // The transpose after the transform negates the frequencies.
        for (m, is_negative) in (0..orders).flat_map(|m| [(m, false), (m, true)]) {
            let (expected, at) = (
                z(at(m, !is_negative)) * len as f64,
                (CELL * m + 2 * usize::from(is_negative)) * lanes + lane,
            );
            assert_close(cells[at], expected.re, 4.0 * len as f64, (name, len, m));
            assert_close(cells[at + lanes], expected.im, 4.0 * len as f64, (name, len, m));
        }
    }
}

#[test]
fn ffts_match_plain_sums() {
    let lengths = [16, 18, 20, 25, 27, 30, 32, 45, 48, 50, 64, 75, 81, 96, 128, 150, 160, 192, 256, 360, 512];
    for (i, len) in lengths.into_iter().enumerate() {
        let (skew, stores) = (i % 3, [Stores::Streamed, Stores::Cached][i % 2]);
        every_with_lanes::<f64>().for_each(|(name, kernels)| check_fft(&name, kernels, len, skew, stores));
        every_with_lanes::<f32>().for_each(|(name, kernels)| check_fft(&name, kernels, len, skew, stores));
    }
}
