use std::collections::HashMap;
use std::sync::Arc;

use num_complex::Complex;
use rustfft::FftDirection;

use super::{Tested, assert_close, every, random};
use crate::base::aligned::Aligned;
use crate::base::extended::Extended;
use crate::kernel::fft::pack::{PairFactors, Placement};
use crate::kernel::fft::phases::Phases;
use crate::kernel::fft::{Ahead, Chirp, Means, Transform};
use crate::kernel::panel::line;
use crate::kernel::{Compiled, Stores};

/// sin and cos of 2πk/len for each k.
pub fn circle_points(len: usize) -> Vec<(Extended, Extended)> {
    (0..len).map(|k| (Extended::PI * (2 * k) as f64 / len as f64).sin_cos()).collect()
}

/// Σ z(k) exp(2πi kt/len) over the entries `(k, z)`. In plain doubles it would be less accurate than the FFT.
pub fn fourier_sum(
    entries: impl Iterator<Item = (usize, Complex<f64>)>,
    t: usize,
    points: &[(Extended, Extended)],
) -> Complex<f64> {
    let (re, im) = entries.fold((Extended::ZERO, Extended::ZERO), |(re, im), (k, z)| {
        let (sin, cos) = points[k * t % points.len()];
        (re + cos * z.re - sin * z.im, im + sin * z.re + cos * z.im)
    });
    Complex::new(re.hi, im.hi)
}

fn fft<T: Tested>(len: usize) {
    let (values, points) = ([1, 2].map(|seed| random::<T>(seed, len)), circle_points(len));
    let z = |k: usize| (k, Complex::new(values[0][k].widen(), values[1][k].widen()));
    let roundings = 12.0 * (len as f64).sqrt();
    // The tables of kernels share the direct sums, which take longer than the FFTs.
    let (mut at_points, mut at_frequencies) = (HashMap::new(), HashMap::new());
    for (name, kernels) in every::<T>() {
        let Some(kernels) = &kernels.fft else { continue };
        let (orders, direct) = (if len.is_multiple_of(2) { len / 4 } else { len }, kernels.has_length(len));
        let circle = if direct { len } else { kernels.convolution_len(len, orders) };
        let transform = Arc::new(Transform::new(kernels, circle).unwrap());
        let exact = f64::fft_maker()(circle, FftDirection::Inverse).unwrap();
        let chirp = (!direct).then(|| {
            let chirp = Chirp::new(transform.clone(), exact, len, orders);
            let mut tables = vec![T::nan(); chirp.tables_len()];
            chirp.make_tables(&mut tables, &mut Aligned::zeroed(chirp.scratch_len()).unwrap());
            (chirp, tables)
        });
        // Each frequency that the ring carries, and its place in the work array.
        let carried = (0..len).filter(|&k| direct || k.min(len - k) < orders);
        let places: Vec<_> = carried.map(|k| (k, if k <= len / 2 { k } else { k + circle - len })).collect();

        // Rings at any offset from a cache line, written through the caches and past them.
        for (offset, stores) in [(0, Stores::Cached), (0, Stores::Streamed), (3, Stores::Streamed)] {
            let mut work = [0, 1].map(|_| vec![T::zero(); circle]);
            places.iter().for_each(|&(k, at)| (work[0][at], work[1][at]) = (values[0][k], values[1][k]));
            let mut rings = [0, 1].map(|_| Aligned::<T>::zeroed(len + 16).unwrap());
            let (work, out) = (
                work.each_mut().map(|part| &mut part[..]),
                rings.each_mut().map(|ring| &mut ring[offset..offset + len]),
            );
            let (means, ahead) = (
                Means { large: [T::one(), -T::one()], ..Means::default() },
                Ahead { stores, ..Ahead::default() },
            );
            match &chirp {
                Some((chirp, tables)) => chirp.synthesize(work, means, out, tables, &ahead),
                None => transform.synthesize(work, means, out, &ahead),
            }
            for t in (0..len).filter(|t| t % 13 == 0 || *t < 17 || t + 17 > len) {
                let sum = || fourier_sum(places.iter().map(|&(k, _)| z(k)), t, &points);
                let expected = *at_points.entry((direct, t)).or_insert_with(sum);
                assert_close(rings[0][offset + t], expected.re + 1.0, roundings, (&name, len, t, offset));
                assert_close(rings[1][offset + t], expected.im - 1.0, roundings, (&name, len, t, offset));
            }
            assert!(
                rings.iter().all(|ring| ring[..offset].iter().chain(&ring[offset + len..]).all(T::is_zero))
            );
        }

        let mut work = [0, 1].map(|_| vec![T::nan(); circle]);
        let (rings, out) =
            (values.each_ref().map(|ring| &ring[..]), work.each_mut().map(|part| &mut part[..]));
        match &chirp {
            Some((chirp, tables)) => chirp.project(rings, [T::zero(); 2], out, tables, &Ahead::default()),
            None => transform.project(rings, [T::zero(); 2], out, &Ahead::default()),
        }
        for &(k, at) in places.iter().step_by(7) {
            let expected =
                *at_frequencies.entry(k).or_insert_with(|| fourier_sum((0..len).map(z), k, &points));
            assert_close(work[0][at], expected.re, roundings, (&name, len, k));
            assert_close(work[1][at], expected.im, roundings, (&name, len, k));
        }
    }
}

#[test]
fn ffts_match_direct_sums() {
    for len in [16, 64, 72, 120, 128, 201, 256, 257, 432, 512, 998, 1200, 2560] {
        fft::<f64>(len);
        fft::<f32>(len);
    }
}

fn packing<T: Tested>() {
    let (weights, i) = ([0.75, -1.25], Complex::<f64>::I);
    for (name, kernels) in every::<T>() {
        for (block_lines, order_lines, stores, longitude) in [
            (1, 1, Stores::Cached, None),
            (2, 5, Stores::Cached, Some(0.375)),
            (3, 4, Stores::Streamed, Some(-2.0)),
        ] {
            let (block_size, orders) = (block_lines * line::<T>(), order_lines * line::<T>());
            let placement = Placement { up: 1, down: 2 * orders + 4, orders };
            let Placement { up, down, .. } = placement;
            let phases = longitude.map(|longitude| Phases::new(longitude, 1, orders).unwrap());
            let gains = (stores == Stores::Cached).then(|| random::<T>(3, orders));
            let factors = PairFactors {
                differentiates: false,
                weights: weights.map(T::narrow),
                gains: gains.as_deref(),
                phases: phases.as_ref(),
            };
            let factor = |m: usize| {
                Complex::cis(m as f64 * longitude.unwrap_or(0.0))
                    * gains.as_ref().map_or(1.0, |gains| gains[m].widen())
            };
            // The symmetric and the antisymmetric part of an order.
            let parts = |blocks: &[T], m: usize| {
                let segment = 4 * (m / block_size) + 2 * (m % 2);
                let at = [segment, segment + 1].map(|segment| segment * block_size + m % block_size / 2 * 2);
                at.map(|at| Complex::new(blocks[at].widen(), blocks[at + 1].widen()))
            };
            let z = |spectrum: &[Vec<T>; 2], at: usize| {
                Complex::new(spectrum[0][at].widen(), spectrum[1][at].widen())
            };
            let check = |actual: Complex<f64>, expected: Complex<f64>, m: usize| {
                assert_close(T::narrow(actual.re), expected.re, 4.0, (&name, orders, m));
                assert_close(T::narrow(actual.im), expected.im, 4.0, (&name, orders, m));
            };

            let blocks = random::<T>(orders, 4 * orders.next_multiple_of(block_size));
            let mut spectrum = [0, 1].map(|_| vec![T::nan(); down + 1]);
            let out = spectrum.each_mut().map(|part| &mut part[..]);
            placement.pack(kernels, &blocks, block_size, factors, out);
            for m in 1..orders {
                let [even, odd] = parts(&blocks, m).map(|part| part * factor(m));
                let (north, south) = ((even + odd) * weights[0], (even - odd) * weights[1]);
                check(z(&spectrum, up + m), north + i * south, m);
                check(z(&spectrum, down - m), north.conj() + i * south.conj(), m);
            }
            assert_eq!(z(&spectrum, down - orders), Complex::ZERO, "{name}");

            let mut spectrum = [1, 2].map(|seed| random::<T>(seed, down + 1));
            let mut blocks = Aligned::<T>::zeroed(blocks.len()).unwrap();
            let from = spectrum.each_mut().map(|part| &mut part[..]);
            placement.unpack(kernels, from, factors, &mut blocks, block_size, stores);
            for m in 0..orders {
                let (plus, minus) =
                    (z(&spectrum, up + m) * factor(m), z(&spectrum, down - m).conj() * factor(m));
                let north = ((plus + minus) / 2.0).conj() * weights[0];
                let south = ((plus - minus) / (2.0 * i)).conj() * weights[1];
                let [even, odd] = parts(&blocks, m);
                check(even, north + south, m);
                check(odd, north - south, m);
            }
        }
    }
}

#[test]
fn packing_and_unpacking_match_their_formulas() {
    packing::<f64>();
    packing::<f32>();
}

fn interleaving<T: Tested>() {
    let means = Means { small: [0.125, -0.25].map(T::narrow), large: [1.0, 3.0].map(T::narrow) };
    for (name, kernels) in every::<T>() {
        for len in [1, 16, 71] {
            let (rings, mut pairs) = ([1, 2].map(|seed| random::<T>(seed, len)), vec![T::nan(); 2 * len]);
            kernels.interleave([&rings[0], &rings[1]], means.large, &mut pairs);
            let mut apart = [0, 1].map(|_| vec![T::nan(); len]);
            kernels.separate(&pairs, means, apart.each_mut().map(|ring| &mut ring[..]));
            for (at, &value) in pairs.iter().enumerate() {
                let (ring, t) = (at % 2, at / 2);
                assert_eq!(value, rings[ring][t] + means.large[ring], "{name}");
                assert_eq!(apart[ring][t], value + means.small[ring] + means.large[ring], "{name}");
            }
            let sum = rings[0].iter().map(|value| value.widen()).sum();
            assert_close(kernels.ring_sum(&rings[0]), sum, 8.0, &name);
        }
    }
}

#[test]
fn rings_are_interleaved_separated_and_summed() {
    interleaving::<f64>();
    interleaving::<f32>();
}
