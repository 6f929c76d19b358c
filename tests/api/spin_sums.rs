//! Spin-weighted series by direct sums of Wigner's d functions, which share nothing with the library.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use bfsht::{Grid, Layout, Normalization, Options, Spectrum};
use npyz::num_complex::Complex64;

use crate::support::max_error;

/// Calls `visit` with each degree l and the matrix of d(l; m, n)(θ), at row l − m and column l − n.
///
/// Risbo's recursion couples one spin ½ at a time. It mixes bounded values only, so it is stable.
fn wigner_matrices(lmax: usize, theta: f64, mut visit: impl FnMut(usize, &[Vec<f64>])) {
    let (s, c) = (theta / 2.0).sin_cos();
    let root: Vec<f64> = (0..=2 * lmax).map(|i| (i as f64).sqrt()).collect();
    let mut d = vec![vec![1.0]];
    visit(0, &d);
    for j in 1..=2 * lmax {
        let mut next = vec![vec![0.0; j + 1]; j + 1];
        let falling: Vec<f64> = (0..j).map(|k| root[j - k] / j as f64).collect();
        let rising: Vec<f64> = (0..j).map(|k| root[k + 1] / j as f64).collect();
        for (i, row) in d.iter().enumerate() {
            add_product(&mut next[i], root[j - i] * c, &falling, row);
            add_product(&mut next[i][1..], -root[j - i] * s, &rising, row);
            add_product(&mut next[i + 1], root[i + 1] * s, &falling, row);
            add_product(&mut next[i + 1][1..], root[i + 1] * c, &rising, row);
        }
        d = next;
        if j % 2 == 0 {
            visit(j / 2, &d);
        }
    }
}

fn add_product(sums: &mut [f64], factor: f64, a: &[f64], b: &[f64]) {
    for (k, sum) in sums[..b.len()].iter_mut().enumerate() {
        *sum += factor * a[k] * b[k];
    }
}

fn sign(power: usize) -> f64 {
    if power.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// One field's coefficient of the orthonormal Y(l,m) with the Condon-Shortley phase, for m of either sign.
fn standard(spectrum: &Spectrum, scalars: &[f64], l: usize, m: isize) -> Complex64 {
    let order = m.unsigned_abs();
    let at = |m: isize| spectrum.index(l, m).unwrap();
    let pair = |index: usize| Complex64::new(scalars[2 * index], scalars[2 * index + 1]);
    let phase = if spectrum.condon_shortley() { sign(order) } else { 1.0 };
    // The coefficient of N P(l,|m|) exp(imφ).
    let plain = match spectrum.layout() {
        _ if order > spectrum.mmax() || !order.is_multiple_of(spectrum.order_step()) => Complex64::ZERO,
        Layout::Complex => pair(at(m)) * if m > 0 { phase } else { 1.0 },
        Layout::Packed if m == 0 => pair(at(0)).re.into(),
        Layout::Real if m == 0 => scalars[at(0)].into(),
        layout => {
            let positive = match layout {
                Layout::Packed => pair(at(m.abs())),
                _ => Complex64::new(scalars[at(m.abs())], -scalars[at(-m.abs())]) * FRAC_1_SQRT_2,
            };
            phase * if m > 0 { positive } else { positive.conj() }
        }
    };
    let squared_norm = match spectrum.normalization() {
        Normalization::Orthonormal => 0.5 / PI,
        Normalization::FourPi => 2.0,
        Normalization::Schmidt => 2.0 / (2 * l + 1) as f64,
        _ => 1.0,
    };
    plain * (2.0 * PI * squared_norm).sqrt() * if m > 0 { sign(order) } else { 1.0 }
}

/// The Fourier coefficients of Q + iU and Q − iU at one colatitude, order m at lmax − m.
///
/// Q + iU = −Σ (E + iB) Y(s; l, m) and Q − iU = −(−1)^s Σ (E − iB) Y(−s; l, m), where
/// Y(s; l, m) = (−1)^s √((2l+1)/4π) d(l; m, −s)(θ) exp(imφ).
pub fn fourier_sums(
    theta: f64,
    spectrum: &Spectrum,
    spin: usize,
    [e, b]: [&[f64]; 2],
) -> Vec<[Complex64; 2]> {
    let lmax = spectrum.lmax();
    let mut sums = vec![[Complex64::ZERO; 2]; 2 * lmax + 1];
    wigner_matrices(lmax, theta, |l, d| {
        let scale = -((2 * l + 1) as f64 / (4.0 * PI)).sqrt();
        for (i, row) in d.iter().enumerate().filter(|_| l >= spin) {
            let m = l as isize - i as isize;
            let (e, ib) = (standard(spectrum, e, l, m), Complex64::I * standard(spectrum, b, l, m));
            sums[lmax - l + i][0] += (e + ib) * scale * sign(spin) * row[l + spin];
            sums[lmax - l + i][1] += (e - ib) * scale * row[l - spin];
        }
    });
    sums
}

/// Q and U from their [`fourier_sums`], with `wave(m)` for exp(imφ).
pub fn at_longitude(sums: &[[Complex64; 2]], wave: impl Fn(isize) -> Complex64) -> [Complex64; 2] {
    let (mut plus, mut minus) = (Complex64::ZERO, Complex64::ZERO);
    for (i, sum) in sums.iter().enumerate() {
        let wave = wave((sums.len() / 2) as isize - i as isize);
        plus += sum[0] * wave;
        minus += sum[1] * wave;
    }
    [(plus + minus) / 2.0, (minus - plus) * Complex64::I / 2.0]
}

/// Q and U of one field on one ring.
pub fn ring(grid: &Grid, ring: usize, spectrum: &Spectrum, spin: usize, field: [&[f64]; 2]) -> [Vec<f64>; 2] {
    let sums = fourier_sums(grid.colatitudes()[ring], spectrum, spin, field);
    let (len, first) = (grid.ring_lengths()[ring] as isize, grid.first_longitudes()[ring]);
    let parts = if spectrum.layout() == Layout::Complex { 2 } else { 1 };
    let mut values = [Vec::new(), Vec::new()];
    for point in 0..len {
        let wave =
            |m: isize| Complex64::cis(m as f64 * first + 2.0 * PI * (m * point % len) as f64 / len as f64);
        for (values, z) in values.iter_mut().zip(at_longitude(&sums, wave)) {
            values.extend_from_slice(&[z.re, z.im][..parts]);
        }
    }
    values
}

/// Q and U of a batch of fields on the whole grid.
pub fn synthesis(grid: &Grid, spectrum: &Spectrum, spin: usize, [e, b]: [&[f64]; 2]) -> [Vec<f64>; 2] {
    let mut values = [Vec::new(), Vec::new()];
    for (e, b) in e.chunks(spectrum.len()).zip(b.chunks(spectrum.len())) {
        for index in 0..grid.ring_count() {
            let [q, u] = ring(grid, index, spectrum, spin, [e, b]);
            values[0].extend(q);
            values[1].extend(u);
        }
    }
    values
}

#[test]
fn the_sums_have_the_signs_of_ducc0() {
    // Q and U for spins 1 to 4 from ducc0.sht.synthesis of ducc0 0.42, at θ = 0.7 and φ = 0.4, for degree 4
    // with scalar i of E equal to sin(i) and that of B to cos(2i).
    const DUCC0: [[f64; 2]; 4] = [
        [1.222455117891054, -0.24083245926091745],
        [-1.029316307107262, 0.9534515319752705],
        [0.8605151432747871, -0.34201575089984076],
        [-0.5723535436924563, -0.4915217125481264],
    ];
    let grid = Grid::rings(&[0.7], &[1], &[0.4], None).unwrap();
    let spectrum = Spectrum::new(4, &Options::new()).unwrap();
    let (e, b): (Vec<f64>, Vec<f64>) = (0..30).map(f64::from).map(|i| (i.sin(), (2.0 * i).cos())).unzip();
    for (spin, expected) in (1..).zip(DUCC0) {
        let actual = synthesis(&grid, &spectrum, spin, [&e, &b]).concat();
        assert!(max_error(&actual, &expected) < 1e-14, "spin {spin}: {actual:?}");
    }
}
