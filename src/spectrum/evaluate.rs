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

use rustfft::num_complex::Complex64;

use super::order_terms::{OrderTerms, TABLE_DEGREES};
use super::{Number, Spectrum, check_len};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::{check_colatitudes, check_column, moderate, within_poles};
use crate::kernel::Real;
use crate::kernel::vectorised;
use crate::kernel::wide::power_of_two;

/// Points that go through the recurrence side by side.
const SET: usize = 32;
/// Up to this many are quicker one by one.
const LONE_POINTS: usize = 3;
/// Degrees between two checks for growth. A step multiplies by less than 2¹⁰.
const STEPS: usize = 32;
/// Points that share the recurrence's factors and one reading of the coefficients.
const POINTS: usize = 32 * SET;
/// Real fields that share the recurrence's values.
const PARTS: usize = 16;
/// Orders after which exp(imφ) is computed afresh.
const RESEED: usize = 16;
/// The coefficients of one order that fit on the stack.
const STACK_TERMS: usize = 64;
/// The degree from which a second rounding of a point's place would show.
const PRECISE_DEGREE: usize = 64;

const SHIFT: f64 = power_of_two(600);
const SMALL: f64 = power_of_two(-500);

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

        let mut sum = Evaluation {
            spectrum: self,
            colatitude,
            longitude,
            coefficients,
            values,
            nparts: nfields * width,
        };
        let (nsteps, nterms) = (self.lmax + 1, (self.lmax + 1) * sum.nparts.min(PARTS));
        if nterms <= STACK_TERMS {
            let steps: &mut [_] =
                if self.lmax < TABLE_DEGREES { &mut [] } else { &mut [[0.0; 3]; STACK_TERMS] };
            sum.all_points(steps, &mut [Complex64::ZERO; STACK_TERMS])
        } else {
            sum.all_points(
                &mut memory::filled(nsteps, [0.0; 3])?,
                &mut memory::filled(nterms, Complex64::ZERO)?,
            )
        }
    }
}

/// The arguments of a call, checked.
struct Evaluation<'a, T> {
    spectrum: &'a Spectrum,
    colatitude: &'a [f64],
    longitude: &'a [f64],
    coefficients: &'a [T],
    values: &'a mut [T],
    /// The real fields. A complex field is two.
    nparts: usize,
}

impl<T: Real> Evaluation<'_, T> {
    /// The arguments are room for [`OrderTerms`]. Few points need no more memory, whose check would outlast their sums.
    fn all_points(&mut self, steps: &mut [[f64; 3]], terms: &mut [Complex64]) -> Result<()> {
        let npoints = self.colatitude.len();
        if npoints <= LONE_POINTS {
            (0..npoints).for_each(|point| self.sum_sets(&[point], &mut [PointSet::<1>::EMPTY], steps, terms));
        } else if npoints <= SET {
            let points: [usize; SET] = from_fn(|point| point);
            self.sum_sets(&points[..npoints], &mut [PointSet::<SET>::EMPTY], steps, terms);
        } else {
            // Points at like distances from a pole stop at like orders.
            let mut sorted = memory::collect(0..npoints)?;
            sorted.sort_unstable_by_key(|&i| (self.colatitude[i] - FRAC_PI_2).abs().to_bits());
            let mut sets = memory::filled(npoints.min(POINTS).div_ceil(SET), PointSet::<SET>::EMPTY)?;
            for points in sorted.chunks(POINTS) {
                self.sum_sets(points, &mut sets[..points.len().div_ceil(SET)], steps, terms);
            }
        }
        Ok(())
    }

    /// All the fields at as many points as the sets have room for.
    fn sum_sets<const LANES: usize>(
        &mut self,
        points: &[usize],
        sets: &mut [PointSet<LANES>],
        steps: &mut [[f64; 3]],
        terms: &mut [Complex64],
    ) {
        let (spectrum, npoints, width) = (self.spectrum, self.colatitude.len(), self.spectrum.value_len());
        let units = [spectrum.unit(0, 0), spectrum.unit(0, 1)];
        let (mut tile, mut series) = ([[0.0; LANES]; STEPS], [[[0.0; LANES]; 2]; PARTS]);
        for first in (0..self.nparts).step_by(PARTS) {
            let parts = first..self.nparts.min(first + PARTS);
            vectorised(
                spectrum.kernel,
                #[inline(always)]
                || {
                    for (set, points) in sets.iter_mut().zip(points.chunks(LANES)) {
                        set.start(points, self.colatitude, self.longitude, spectrum.lmax, parts.len());
                    }
                    for m in 0..spectrum.mmax + 1 {
                        let order = OrderTerms::load(
                            spectrum,
                            (m, units[m.min(1)]),
                            self.coefficients,
                            parts.clone(),
                            steps,
                            terms,
                        );
                        for set in sets.iter_mut().filter(|set| !set.finished) {
                            set.add(&order, &mut tile, &mut series[..parts.len()]);
                        }
                    }
                },
            );
            for (set, points) in sets.iter().zip(points.chunks(LANES)) {
                for (part, sums) in parts.clone().zip(&set.sums) {
                    for (point, sum) in points.iter().zip(sums) {
                        self.values[(part / width * npoints + point) * width + part % width] =
                            T::narrow(sum.hi);
                    }
                }
            }
        }
    }
}

/// sin θ, 1 − |cos θ|, and the sign of cos θ. From [`PRECISE_DEGREE`] on they are right to rounding.
#[inline(always)]
fn meridian_place(colatitude: f64, lmax: usize) -> [f64; 3] {
    if lmax < PRECISE_DEGREE {
        let (sin, cos) = colatitude.sin_cos();
        let versine = if cos.abs() < 0.5 { 1.0 - cos.abs() } else { sin * sin / (1.0 + cos.abs()) };
        return [sin, versine, 1f64.copysign(cos)];
    }
    let (sin, cos) = Extended::from(colatitude).sin_cos();
    let hemisphere = 1f64.copysign(cos.hi);
    [sin.hi.max(0.0), (sin * sin / (cos * hemisphere + 1.0)).hi, hemisphere]
}

/// Up to `LANES` points, and their sums over the orders so far. A point's sums do not depend on `LANES`.
#[derive(Clone)]
struct PointSet<const LANES: usize> {
    sin: [f64; LANES],
    /// 1 − |cos θ|.
    versine: [f64; LANES],
    /// 1 in the north and −1 in the south.
    hemisphere: [f64; LANES],
    longitude: [f64; LANES],
    /// exp(iφ).
    turn: [Complex64; LANES],
    /// exp(imφ).
    wave: [Complex64; LANES],
    /// P(m,m) · `SHIFT`^`spared`.
    sectoral: [f64; LANES],
    spared: [u32; LANES],
    /// Whether an order was negligible at every degree and point; then so are all higher ones.
    finished: bool,
    sums: [[Extended; LANES]; PARTS],
}

impl<const LANES: usize> PointSet<LANES> {
    const EMPTY: Self = Self {
        sin: [0.0; LANES],
        versine: [0.0; LANES],
        hemisphere: [0.0; LANES],
        longitude: [0.0; LANES],
        turn: [Complex64::ZERO; LANES],
        wave: [Complex64::ZERO; LANES],
        sectoral: [0.0; LANES],
        spared: [0; LANES],
        finished: false,
        sums: [[Extended::ZERO; LANES]; PARTS],
    };

    /// Begins the sums of some points. Spare lanes repeat the last.
    #[inline(always)]
    fn start(&mut self, points: &[usize], colatitude: &[f64], longitude: &[f64], lmax: usize, nparts: usize) {
        let (mut place, mut angle, mut turn) = ([0.0; 3], 0.0, Complex64::ONE);
        for lane in 0..LANES {
            if let Some(&point) = points.get(lane) {
                place = meridian_place(within_poles(colatitude[point]), lmax);
                angle = moderate(longitude[point]);
                turn = Complex64::cis(angle);
            }
            [self.sin[lane], self.versine[lane], self.hemisphere[lane]] = place;
            (self.longitude[lane], self.turn[lane]) = (angle, turn);
        }
        (self.wave, self.sectoral) = ([Complex64::ONE; LANES], [FRAC_1_SQRT_2; LANES]);
        (self.spared, self.finished) = ([0; LANES], false);
        self.sums[..nparts].fill([Extended::ZERO; LANES]);
    }

    /// Steps P(m,m) and exp(imφ) from order m − 1 to m.
    #[inline(always)]
    fn raise_order(&mut self, m: usize, growth: f64) {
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

    /// Adds the next order to the sums. `tile` is scratch, and `series` has zeros for each field, which it gets back.
    #[inline(always)]
    fn add(
        &mut self,
        order: &OrderTerms,
        tile: &mut [[f64; LANES]; STEPS],
        series: &mut [[[f64; LANES]; 2]],
    ) {
        if order.m > 0 {
            self.raise_order(order.m, order.growth());
        }
        self.finished = !self.sum_degrees(order, tile, series);
        for (sums, series) in self.sums.iter_mut().zip(series) {
            let [re, im] = std::mem::replace(series, [[0.0; LANES]; 2]);
            for (lane, (sum, wave)) in sums.iter_mut().zip(self.wave).enumerate() {
                *sum = *sum + (re[lane] * wave.re - im[lane] * wave.im);
            }
        }
    }

    /// Adds Σ c P over the degrees to the real and imaginary `series` of each field, and tells whether any P
    /// was large enough to count.
    #[inline(always)]
    fn sum_degrees(
        &self,
        order: &OrderTerms,
        tile: &mut [[f64; LANES]; STEPS],
        series: &mut [[[f64; LANES]; 2]],
    ) -> bool {
        let (mut p, mut e, mut spared) = (self.sectoral, [0.0; LANES], self.spared);
        let mut counted = false;
        for (chunk, steps) in order.steps.chunks(STEPS).enumerate() {
            let even: [f64; LANES] = spared.map(|count| if count == 0 { 1.0 } else { 0.0 });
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
                for (part, sums) in series.iter_mut().enumerate() {
                    let first = part * order.steps.len() + chunk * STEPS;
                    add_products(tile, &order.coefficients[first..][..steps.len()], sums);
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
fn add_products<const LANES: usize>(
    rows: &[[f64; LANES]],
    coefficients: &[Complex64],
    sums: &mut [[f64; LANES]; 2],
) {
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
