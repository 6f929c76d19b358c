//! The sizes of the arrays, and where each coefficient lies.
//!
//! Both forms are sums over some orders m, and over n ≥ 0, of **pairs** of series:
//!
//! ```text
//! exp(−imα) Σ [ p(l) d(l,m,n)(β) exp(−inγ) + q(l) d(l,m,−n)(β) exp(inγ) ]
//! ```
//!
//! A complex function has every m. A real one is the real part of the sum over m ≥ 0, whose p and q come of the four
//! coefficients of ±m and ±n.

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::ops::RangeInclusive;

use num_complex::Complex64;

use crate::base::error::{Result, require};
use crate::base::limits;

/// Beyond this, functions that matter would underflow at their first degree.
const HIGHEST_DEGREE: usize = 512;
/// The most values of one angle.
const MOST_ANGLES: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Complex,
    Real { condon_shortley: bool },
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub lmax: usize,
    pub nmax: usize,
    pub nalpha: usize,
    pub nbeta: usize,
    pub ngamma: usize,
    pub form: Form,
}

/// (−1)^n.
pub fn parity(n: isize) -> f64 {
    if n % 2 == 0 { 1.0 } else { -1.0 }
}

impl Shape {
    pub fn new(lmax: usize, nmax: usize, [nalpha, nbeta, ngamma]: [usize; 3], form: Form) -> Result<Self> {
        limits::check("lmax", lmax, HIGHEST_DEGREE)?;
        require!(nmax <= lmax, "nmax is {nmax}; it must be at most lmax, which is {lmax}");
        for (name, count) in [("nalpha", nalpha), ("nbeta", nbeta), ("ngamma", ngamma)] {
            require!(count > 0, "{name} is 0; it must be at least 1");
            limits::check(name, count, MOST_ANGLES)?;
        }
        Ok(Self { lmax, nmax, nalpha, nbeta, ngamma, form })
    }

    /// An angle that has too few values for analysis: the name of their number, that number, and the least that will do.
    pub fn shortfall(&self) -> Option<(&'static str, usize, usize)> {
        let alpha = ("nalpha", self.nalpha, 2 * self.lmax + 1);
        let angles =
            [alpha, ("nbeta", self.nbeta, self.lmax + 1), ("ngamma", self.ngamma, 2 * self.nmax + 1)];
        angles.into_iter().find(|(_, count, least)| count < least)
    }

    /// The scalars of a coefficient or of a value.
    pub fn parts(&self) -> usize {
        if self.form == Form::Complex { 2 } else { 1 }
    }

    pub fn points(&self) -> usize {
        self.nbeta * self.nalpha * self.ngamma
    }

    pub fn count(&self) -> usize {
        self.degree_start(self.lmax + 1)
    }

    /// The scalars of one field's coefficients, and of its values.
    pub fn lengths(&self) -> [usize; 2] {
        [self.parts() * self.count(), self.parts() * self.points()]
    }

    /// The coefficients before a degree.
    #[inline]
    pub fn degree_start(&self, l: usize) -> usize {
        let square = l.min(self.nmax + 1);
        (4 * square.pow(3) - square) / 3 + (l * l - square * square) * (2 * self.nmax + 1)
    }

    /// The index of a coefficient that exists.
    #[inline]
    pub fn index(&self, l: usize, m: isize, n: isize) -> usize {
        let top = l.min(self.nmax);
        self.degree_start(l) + l.wrapping_add_signed(m) * (2 * top + 1) + top.wrapping_add_signed(n)
    }

    /// The orders m that have pairs of series.
    pub fn orders(&self) -> RangeInclusive<isize> {
        let lmax = self.lmax as isize;
        if self.form == Form::Complex { -lmax..=lmax } else { 0..=lmax }
    }

    /// What analysis multiplies a degree by: 1 / ∫ |D|² = (2l + 1) / 8π².
    pub fn analysis_factor(l: usize) -> f64 {
        (2 * l + 1) as f64 / (8.0 * PI * PI)
    }

    /// What multiplies the real coefficients in p and in q.
    #[inline]
    fn real_factors(m: isize, n: isize, condon_shortley: bool) -> [f64; 2] {
        let size = |order: isize| if order == 0 { FRAC_1_SQRT_2 } else { 1.0 };
        let factor = size(m) * size(n) * if condon_shortley { 1.0 } else { parity(m - n) };
        [factor, factor * parity(n)]
    }

    /// p(l) and q(l), from a field's `scalar(index)`.
    #[inline]
    pub fn read(&self, l: usize, m: isize, n: isize, scalar: impl Fn(usize) -> f64) -> [Complex64; 2] {
        let Form::Real { condon_shortley } = self.form else {
            let complex = |index: usize| Complex64::new(scalar(2 * index), scalar(2 * index + 1));
            let index = self.index(l, m, n);
            return [complex(index), if n > 0 { complex(index - 2 * n as usize) } else { Complex64::ZERO }];
        };
        let real = |exists: bool, m: isize, n: isize| if exists { scalar(self.index(l, m, n)) } else { 0.0 };
        let (own, both) = (real(true, m, n), real(m > 0 && n > 0, -m, -n));
        let (minus_m, minus_n) = (real(m > 0, -m, n), real(n > 0, m, -n));
        let [p, q] = Self::real_factors(m, n, condon_shortley);
        [Complex64::new(own + both, minus_m - minus_n) * p, Complex64::new(own - both, minus_m + minus_n) * q]
    }

    /// The transpose of [`Self::read`]. Each scalar of a field is `put` by one m and n.
    #[inline]
    pub fn write(
        &self,
        l: usize,
        m: isize,
        n: isize,
        [p, q]: [Complex64; 2],
        mut put: impl FnMut(usize, f64),
    ) {
        let Form::Real { condon_shortley } = self.form else {
            for (n, value) in [(n, p), (-n, q)].into_iter().take(if n > 0 { 2 } else { 1 }) {
                put(2 * self.index(l, m, n), value.re);
                put(2 * self.index(l, m, n) + 1, value.im);
            }
            return;
        };
        let factors = Self::real_factors(m, n, condon_shortley);
        let (p, q) = (p * factors[0], q * factors[1]);
        put(self.index(l, m, n), p.re + q.re);
        if m > 0 {
            put(self.index(l, -m, n), p.im + q.im);
        }
        if n > 0 {
            put(self.index(l, m, -n), q.im - p.im);
        }
        if m > 0 && n > 0 {
            put(self.index(l, -m, -n), p.re - q.re);
        }
    }
}
