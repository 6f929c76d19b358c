//! The sum of a series at scattered points.
//!
//! The usual recurrence in x = cos θ loses l² roundings near a pole, where x holds few digits of θ. This one
//! is Reinsch's form of it, in u = 1 − |cos θ|. With E(m) = 0 and r = sqrt((2l+3)(l+m+1) / ((2l+1)(l−m+1))),
//!
//! ```text
//! E(l+1) = r · ((l−m) E(l) − (2l+1) u P(l)) / (l+m+1)          P(l+1) = r P(l) + E(l+1)
//! ```
//!
//! and its error is of the size that rounding θ itself causes. Southern points take the sign (−1)^(l−m).
//!
//! P(m,m) is a multiple of sinᵐ θ, which underflows long before P(lmax,m) is negligible. So each point
//! carries a count of factors 2⁻⁶⁰⁰ that its values have been spared, and adds nothing while that is not 0.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::ops::Range;

use rustfft::num_complex::Complex64;

use super::{Number, Spectrum, check_len};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::{check_colatitudes, check_column, moderate, within_poles};
use crate::kernel::Real;
use crate::kernel::vectorised;
use crate::kernel::wide::power_of_two;

/// Points that go through the recurrence side by side.
const LANES: usize = 32;
/// Degrees between two checks for growth. A step multiplies by less than 2¹⁰.
const STEPS: usize = 32;
/// Points that share the recurrence's factors and one reading of the coefficients.
const POINTS: usize = 32 * LANES;
/// Real fields that share the recurrence's values.
const PARTS: usize = 16;
/// Orders after which exp(imφ) is computed afresh.
const RESEED: usize = 16;

const SHIFT: f64 = power_of_two(600);
const SMALL: f64 = power_of_two(-500);

/// One value for each point of a set.
type PerPoint = [f64; LANES];

impl Spectrum {
    /// The values of `nfields` fields at points with the given colatitudes and longitudes, in radians.
    ///
    /// `values` holds all points of one field, then those of the next; in the complex layout they are complex.
    /// The sums are taken in double precision, and cost about `lmax`² operations for each point. They use
    /// the kernel of the options that made the spectrum, or portable loops if the processor lacks it.
    ///
    /// ```
    /// use bfsht::{Layout, Normalization, Options, Spectrum};
    ///
    /// let spectrum = Spectrum::new(1, &Options::new().layout(Layout::Real).normalization(Normalization::Schmidt))?;
    /// let mut height = [0.0];
    /// spectrum.evaluate_into(&[1.0], &[2.0], 1, &[0.0, 0.0, 1.0, 0.0], &mut height)?;
    /// assert!((height[0] - 1f64.cos()).abs() < 1e-15);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if a slice has the wrong length, a colatitude is not from 0 to π, or a longitude is not
    ///   finite.
    /// - `OutOfMemory` if the system refuses memory for the scratch.
    pub fn evaluate_into<E: Number>(
        &self,
        colatitude: &[f64],
        longitude: &[f64],
        nfields: usize,
        coefficients: &[E],
        values: &mut [impl Number<Real = E::Real>],
    ) -> Result<()> {
        self.evaluate(
            colatitude,
            longitude,
            nfields,
            self.scalars(coefficients)?,
            self.value_scalars(values)?,
        )
    }

    /// [`Self::evaluate_into`] on scalars.
    #[doc(hidden)]
    #[inline(never)]
    pub fn evaluate<T: Real>(
        &self,
        colatitude: &[f64],
        longitude: &[f64],
        nfields: usize,
        coefficients: &[T],
        values: &mut [T],
    ) -> Result<()> {
        let (npoints, width) = (colatitude.len(), self.value_len());
        check_colatitudes(colatitude)?;
        check_column("longitude", longitude, npoints)?;
        self.check_batch("coefficients", coefficients.len(), nfields)?;
        check_len("values", values.len(), nfields, width * npoints)?;

        // Points at like distances from a pole stop at like orders.
        let mut sorted = memory::collect(0..npoints)?;
        sorted.sort_unstable_by_key(|&i| (colatitude[i] - FRAC_PI_2).abs().to_bits());
        let mut sets = memory::with_capacity(npoints.min(POINTS).div_ceil(LANES))?;
        // A complex field is two real ones.
        let nparts = nfields * width;
        let mut order = OrderTerms::new(self.lmax, nparts.min(PARTS))?;

        for first in (0..nparts).step_by(PARTS) {
            let parts = first..nparts.min(first + PARTS);
            for points in sorted.chunks(POINTS) {
                sets.clear();
                sets.extend(points.chunks(LANES).map(|points| PointSet::new(points, colatitude, longitude)));
                for m in 0..=self.mmax {
                    order.load(self, m, coefficients, parts.clone());
                    for set in sets.iter_mut().filter(|set| !set.finished) {
                        vectorised(
                            self.kernel,
                            #[inline(always)]
                            || set.add(&order),
                        );
                    }
                }
                for (set, points) in sets.iter().zip(points.chunks(LANES)) {
                    for (part, sums) in parts.clone().zip(&set.sums) {
                        for (point, sum) in points.iter().zip(sums) {
                            values[(part / width * npoints + point) * width + part % width] =
                                T::narrow(sum.hi);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// What all points need of one order.
struct OrderTerms {
    m: usize,
    /// From degree m on: the factors of E and of u·P in the next E, and r.
    steps: Vec<[f64; 3]>,
    /// For each real field, from degree m on: c in the term P · Re(c · exp(imφ)).
    coefficients: Vec<Complex64>,
}

impl OrderTerms {
    fn new(lmax: usize, nparts: usize) -> Result<Self> {
        let (steps, coefficients) =
            (memory::with_capacity(lmax + 1)?, memory::with_capacity(nparts * (lmax + 1))?);
        Ok(Self { m: 0, steps, coefficients })
    }

    fn load<T: Real>(&mut self, spectrum: &Spectrum, m: usize, coefficients: &[T], parts: Range<usize>) {
        let degrees = m..spectrum.lmax + 1;
        self.m = m;
        self.steps.clear();
        self.steps.extend(degrees.clone().map(|l| {
            let (below, above, twice) = ((l - m) as f64, (l + m + 1) as f64, (2 * l + 1) as f64);
            let ratio = ((twice + 2.0) * above / (twice * (below + 1.0))).sqrt();
            [ratio * (below / above), ratio * (twice / above), ratio]
        }));

        self.coefficients.clear();
        let width = spectrum.value_len();
        let both_signs = if m == 0 { 1.0 } else { 2.0 };
        for part in parts {
            let field = &coefficients[part / width * spectrum.len()..];
            self.coefficients.extend(degrees.clone().map(|l| {
                if !spectrum.has_order(m) {
                    return Complex64::ZERO;
                }
                let term = spectrum.term(field, l, m);
                // Im f = Re(−i f).
                let term = if part % width == 0 { term } else { term.map(|a| Complex64::new(a.im, -a.re)) };
                term.real_part(m) * (both_signs * spectrum.unit(l, m))
            }));
        }
    }
}

/// Up to `LANES` points, and their sums over the orders so far.
struct PointSet {
    sin: PerPoint,
    /// 1 − |cos θ|.
    versine: PerPoint,
    /// 1 in the north and −1 in the south.
    hemisphere: PerPoint,
    longitude: PerPoint,
    /// exp(iφ).
    turn: [Complex64; LANES],
    /// exp(imφ).
    wave: [Complex64; LANES],
    /// P(m,m) · `SHIFT`^`spared`.
    sectoral: PerPoint,
    spared: [u32; LANES],
    /// Whether an order was negligible at every degree and point; then so are all higher ones.
    finished: bool,
    sums: [[Extended; LANES]; PARTS],
}

impl PointSet {
    /// Spare lanes repeat the last point.
    fn new(points: &[usize], colatitude: &[f64], longitude: &[f64]) -> Self {
        let point = |lane: usize| points[lane.min(points.len() - 1)];
        let angles: [_; LANES] =
            from_fn(|lane| Extended::from(within_poles(colatitude[point(lane)])).sin_cos());
        let hemisphere = angles.map(|(_, cos)| 1f64.copysign(cos.hi));
        let longitude = from_fn(|lane| moderate(longitude[point(lane)]));
        Self {
            sin: angles.map(|(sin, _)| sin.hi.max(0.0)),
            versine: from_fn(|lane| {
                let (sin, cos) = angles[lane];
                (sin * sin / (cos * hemisphere[lane] + 1.0)).hi
            }),
            hemisphere,
            longitude,
            turn: longitude.map(Complex64::cis),
            wave: [Complex64::ONE; LANES],
            sectoral: [FRAC_1_SQRT_2; LANES],
            spared: [0; LANES],
            finished: false,
            sums: [[Extended::ZERO; LANES]; PARTS],
        }
    }

    /// Steps P(m,m) and exp(imφ) from order m − 1 to m.
    #[inline(always)]
    fn raise_order(&mut self, m: usize) {
        let growth = ((2 * m + 1) as f64 / (2 * m) as f64).sqrt();
        for lane in 0..LANES {
            self.sectoral[lane] *= growth * self.sin[lane];
            if self.sectoral[lane] < SMALL {
                self.sectoral[lane] *= SHIFT;
                self.spared[lane] += 1;
            }
            self.wave[lane] *= self.turn[lane];
        }
        if m.is_multiple_of(RESEED) {
            self.wave = self.longitude.map(|longitude| {
                let angle = Extended::product(m as f64, longitude);
                Complex64::cis(angle.hi) * Complex64::new(1.0, angle.lo)
            });
        }
    }

    /// Adds the next order to the sums.
    #[inline(always)]
    fn add(&mut self, order: &OrderTerms) {
        if order.m > 0 {
            self.raise_order(order.m);
        }
        let mut series = [[[0.0; LANES]; 2]; PARTS];
        let series = &mut series[..order.coefficients.len() / order.steps.len()];
        self.finished = !self.sum_degrees(order, series);
        for (sums, [re, im]) in self.sums.iter_mut().zip(series) {
            for (lane, (sum, wave)) in sums.iter_mut().zip(self.wave).enumerate() {
                *sum = *sum + (re[lane] * wave.re - im[lane] * wave.im);
            }
        }
    }

    /// Adds Σ c P over the degrees to the real and imaginary `series` of each field, and tells whether any P
    /// was large enough to count.
    #[inline(always)]
    fn sum_degrees(&self, order: &OrderTerms, series: &mut [[PerPoint; 2]]) -> bool {
        let (mut p, mut e, mut spared) = (self.sectoral, [0.0; LANES], self.spared);
        let mut tile = [[0.0; LANES]; STEPS];
        let mut counted = false;
        for (chunk, steps) in order.steps.chunks(STEPS).enumerate() {
            let even: PerPoint = spared.map(|count| if count == 0 { 1.0 } else { 0.0 });
            let signs = [even, from_fn(|lane| even[lane] * self.hemisphere[lane])];
            for (n, (row, &[keep, pull, ratio])) in tile.iter_mut().zip(steps).enumerate() {
                for lane in 0..LANES {
                    row[lane] = signs[n % 2][lane] * p[lane];
                    e[lane] = keep * e[lane] - pull * self.versine[lane] * p[lane];
                    p[lane] = ratio * p[lane] + e[lane];
                }
            }
            if spared.contains(&0) {
                counted = true;
                for (sums, field) in series.iter_mut().zip(order.coefficients.chunks_exact(order.steps.len()))
                {
                    add_products(&tile, &field[chunk * STEPS..][..steps.len()], sums);
                }
            }
            for lane in 0..LANES {
                if spared[lane] > 0 && p[lane].abs() >= SMALL * SHIFT {
                    (p[lane], e[lane], spared[lane]) = (p[lane] / SHIFT, e[lane] / SHIFT, spared[lane] - 1);
                }
            }
        }
        counted
    }
}

/// Adds Σ coefficient · row to the real and the imaginary sums, by way of partial sums, which round less.
#[inline(always)]
fn add_products(rows: &[PerPoint], coefficients: &[Complex64], sums: &mut [PerPoint; 2]) {
    let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
    for (row, c) in rows.iter().zip(coefficients) {
        for lane in 0..LANES {
            re[lane] += c.re * row[lane];
            im[lane] += c.im * row[lane];
        }
    }
    for lane in 0..LANES {
        sums[0][lane] += re[lane];
        sums[1][lane] += im[lane];
    }
}
