//! Grids whose rings are equally spaced in colatitude.
//!
//! With rings π/n apart, the weights of all three kinds come from one truncated square wave,
//!
//! ```text
//! S(θ) = Σ sin(kθ)/k   over odd k < n,        weight = (2/n) · (2 sin θ · S(θ) + end term),
//! ```
//!
//! which is the usual cosine series summed by parts. S is close to π/4 on every ring off the poles, so one
//! FFT gives even the small polar weights to full relative accuracy.

use rustfft::FftDirection;
use rustfft::num_complex::Complex64;

use super::{Grid, Kind, Ring, check_rectangle};
use crate::base::error::{Result, require};
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::Compiled;

/// Where the rings of an equiangular grid lie; i runs from 0 to nlat − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equiangular {
    /// θ = πi/(nlat − 1), with both poles, and Clenshaw-Curtis weights. Analysis needs nlat > lmax + 1.
    Poles,
    /// θ = π(i + ½)/nlat, with the weights of Fejér's first rule. Analysis needs nlat > lmax.
    Midpoints,
    /// θ = πi/nlat, with the north pole only, whose weight is 0. Analysis needs nlat > lmax. With
    /// nlat > 2·lmax + 1 it is the sum with these weights, as in SHTOOLS.
    DriscollHealy,
}

impl Equiangular {
    /// The term that summation by parts leaves over, on ring `i` with spacing π/`n`.
    fn end_term(self, n: usize, i: usize, sin: f64, cos: f64) -> f64 {
        let sign = if i.is_multiple_of(2) { 1.0 } else { -1.0 };
        let (even, n) = (n.is_multiple_of(2), n as f64);
        match self {
            Self::Poles if even => sign * n / (n * n - 1.0),
            Self::Poles => sign * cos / n,
            Self::Midpoints if !even => sign * sin / n,
            // A lone pole has to carry the whole sphere.
            Self::DriscollHealy if n == 1.0 => 1.0,
            Self::Midpoints | Self::DriscollHealy => 0.0,
        }
    }
}

impl Grid {
    /// `nlat` equally spaced rings of `nlon` points. Analysis is exact for `nlon > 2·mmax` and the number of
    /// rings that the `kind` states.
    ///
    /// ```
    /// use bfsht::{Equiangular, Grid};
    ///
    /// // Every 45°, from pole to pole.
    /// let grid = Grid::equiangular(Equiangular::Poles, 5, 8)?;
    /// assert_eq!(grid.latitudes()[1].to_degrees().round(), 45.0);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if `nlat` or `nlon` is 0, or if a grid with both poles has only one ring.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn equiangular(kind: Equiangular, nlat: usize, nlon: usize) -> Result<Self> {
        check_rectangle(nlat, nlon)?;
        let poles = kind == Equiangular::Poles;
        require!(!poles || nlat > 1, "nlat is {nlat}; a grid with both poles needs at least 2 rings");
        let n = nlat - usize::from(poles);
        // Ring i lies at θ = π · step(i) / half_turn.
        let midpoints = kind == Equiangular::Midpoints;
        let half_turn = if midpoints { 2 * n } else { n };
        let step = |i: usize| if midpoints { 2 * i + 1 } else { i };
        let wave = square_wave(n, 2 * half_turn)?;

        let mut rings: Vec<Ring> = memory::with_capacity(nlat)?;
        for i in 0..nlat {
            let k = step(i);
            if 2 * k > half_turn {
                rings.push(rings[n - usize::from(midpoints) - i].mirrored());
                continue;
            }
            let (sin, cos) = if 2 * k == half_turn {
                (Extended::ONE, Extended::ZERO)
            } else {
                (Extended::PI * k as f64 / half_turn as f64).sin_cos()
            };
            let sum = sin.scaled(2.0) * wave[k].re + kind.end_term(n, i, sin.hi, cos.hi);
            let share = if poles && k == 0 { 1.0 } else { 2.0 };
            rings.push(Ring::weighted(cos, sin, nlon, sum * share / n as f64));
        }
        Self::new(Kind::Equiangular(kind), rings)
    }
}

/// S(2πj/`period`) in the real part of entry j.
fn square_wave(n: usize, period: usize) -> Result<Vec<Complex64>> {
    let mut wave = memory::filled(period, Complex64::ZERO)?;
    for k in (1..n).step_by(2) {
        wave[k].im = 1.0 / k as f64;
    }
    let fft = f64::fft_maker()(period, FftDirection::Forward)?;
    fft.process_with_scratch(&mut wave, &mut memory::filled(fft.get_inplace_scratch_len(), Complex64::ZERO)?);
    Ok(wave)
}
