//! The sums over the degrees of one pair of series, at every β, by the recurrence
//!
//! ```text
//! r(l+1) d(l+1) = (2l + 1) (cos β − mn / (l (l+1))) d(l) − r(l) d(l−1),        r(l)² = (l² − m²) (l² − n²) / l²
//! ```
//!
//! It starts at l = max(|m|, n), where d = ± √binomial(2l, |m + n|) sin(β/2)^|m − n| cos(β/2)^|m + n|. The series of −n
//! shares it, since d(l,m,−n)(β) = (−1)^(l+m) d(l,m,n)(π − β).

use num_complex::Complex64;

use super::shape::{Shape, parity};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::Ring;
use crate::kernel::DoubleKernels;
use crate::kernel::wigner::{ANGLES_AT_ONCE, PartialSums, SERIES, WignerRecurrence, WignerTerm};

/// A function that starts with a smaller power of sin(β/2) or cos(β/2) stays negligible up to the highest degree.
const LEAST_POWER: f64 = 1e-200;

pub struct DegreeSums {
    kernels: &'static DoubleKernels,
    lmax: usize,
    nbeta: usize,
    /// Those and their padding.
    angles: usize,
    cosines: [Vec<f64>; 2],
    /// For each exponent up to 2 lmax, the power of sin(β/2) at each angle, and that of cos(β/2).
    powers: [Vec<f64>; 2],
    /// √binomial(2l, k), at l² + k.
    binomials: Vec<f64>,
    /// √((l² − m²) / l) and its inverse, for each m and each l up to lmax + 1. They are 0 up to l = m.
    roots: Vec<[f64; 2]>,
}

#[derive(Default)]
pub struct DegreeWorkspace {
    steps: Aligned<[f64; 3]>,
    terms: Aligned<WignerTerm>,
    partial: Aligned<PartialSums>,
    firsts: Aligned<f64>,
    sums: Aligned<f64>,
}

impl DegreeSums {
    pub fn bytes(shape: &Shape) -> usize {
        (4 * (shape.nbeta + ANGLES_AT_ONCE) + 3 * (shape.lmax + 2)) * (shape.lmax + 1) * size_of::<f64>()
    }

    pub fn new(shape: &Shape, rings: &[Ring], kernels: &'static DoubleKernels) -> Result<Self> {
        let (lmax, nbeta, angles) = (shape.lmax, shape.nbeta, shape.nbeta.next_multiple_of(ANGLES_AT_ONCE));
        let padded = |part: fn(Extended) -> f64| {
            memory::collect((0..angles).map(|beta| rings.get(beta).map_or(0.0, |ring| part(ring.cos))))
        };
        let mut powers =
            [memory::filled((2 * lmax + 1) * angles, 0.0)?, memory::filled((2 * lmax + 1) * angles, 0.0)?];
        for (beta, ring) in rings.iter().enumerate() {
            for (powers, base) in powers.iter_mut().zip(super::half_angle(ring)) {
                let all = std::iter::successors(Some(Extended::ONE), |&power| Some(power * base));
                let column = powers[beta..].iter_mut().step_by(angles);
                column
                    .zip(all.take_while(|power| power.hi >= LEAST_POWER))
                    .for_each(|(entry, power)| *entry = power.hi);
            }
        }
        let mut binomials = memory::with_capacity((lmax + 1).pow(2))?;
        for l in 0..=lmax {
            let mut root = Extended::ONE;
            for k in 0..=2 * l {
                binomials.push(root.hi);
                root = root * (Extended::from((2 * l - k) as f64) / (k + 1) as f64).sqrt();
            }
        }
        let roots = memory::collect((0..(lmax + 1) * (lmax + 2)).map(|i| {
            let (m, l) = (i / (lmax + 2), i % (lmax + 2));
            if l <= m {
                return [0.0; 2];
            }
            let root = (Extended::from((l * l - m * m) as f64) / l as f64).sqrt();
            [root.hi, (Extended::ONE / root).hi]
        }))?;
        let cosines = [padded(|cos| cos.hi)?, padded(|cos| cos.lo)?];
        Ok(Self { kernels, lmax, nbeta, angles, cosines, powers, binomials, roots })
    }

    pub fn prepare(&self, workspace: &mut DegreeWorkspace) -> Result<()> {
        workspace.steps.ensure(self.lmax + 1)?;
        workspace.terms.ensure(self.lmax + 1)?;
        workspace.partial.ensure(self.lmax + 1)?;
        workspace.firsts.ensure(self.angles)?;
        workspace.sums.ensure(SERIES * self.angles)
    }

    /// The first degree, and the recurrence from there on.
    fn recurrence<'a>(
        &'a self,
        (m, n): (isize, isize),
        steps: &'a mut [[f64; 3]],
        firsts: &'a mut [f64],
    ) -> (usize, WignerRecurrence<'a>) {
        let first = m.abs().max(n) as usize;
        let roots = |order: isize| {
            self.roots[order.unsigned_abs() * (self.lmax + 2)..][first..self.lmax + 2].windows(2)
        };
        let steps = &mut steps[..self.lmax + 1 - first];
        for ((l, step), (of_m, of_n)) in (first..).zip(&mut *steps).zip(roots(m).zip(roots(n))) {
            let inverse = of_m[1][1] * of_n[1][1];
            let a = (2 * l + 1) as f64 * inverse;
            *step = [a, a * (m * n) as f64 / (l * (l + 1)).max(1) as f64, of_m[0][0] * of_n[0][0] * inverse];
        }
        let (of_sine, of_cosine) = (m.abs_diff(n), (m + n).unsigned_abs());
        let factor = self.binomials[first * first + of_cosine] * if m > n { parity(m - n) } else { 1.0 };
        let (sines, cosines) =
            (&self.powers[0][of_sine * self.angles..], &self.powers[1][of_cosine * self.angles..]);
        let firsts = &mut firsts[..self.angles];
        firsts.iter_mut().zip(sines.iter().zip(cosines)).for_each(|(first, (s, c))| *first = factor * s * c);
        (first, WignerRecurrence { steps, cosines: [&self.cosines[0], &self.cosines[1]], firsts })
    }

    /// Calls `put(beta, sums)` with the sums of the series p and q, whose terms are `pair(l)`.
    pub fn sum(
        &self,
        (m, n): (isize, isize),
        workspace: &mut DegreeWorkspace,
        pair: impl Fn(usize) -> [Complex64; 2],
        mut put: impl FnMut(usize, [Complex64; 2]),
    ) {
        let DegreeWorkspace { steps, terms, firsts, sums, .. } = workspace;
        let (first, recurrence) = self.recurrence((m, n), steps, firsts);
        let (terms, sums) = (&mut terms[..recurrence.steps.len()], &mut sums[..]);
        for (l, term) in (first..).zip(&mut *terms) {
            let [p, q] = pair(l);
            *term = bytemuck::cast([p, q * parity(l as isize + m)]);
        }
        self.kernels.wigner_sum(&recurrence, terms, sums);
        let complex = |first: usize| Complex64::new(sums[first], sums[first + self.angles]);
        for beta in 0..self.nbeta {
            put(beta, [complex(beta), complex(2 * self.angles + self.nbeta - 1 - beta)]);
        }
    }

    /// The transpose of [`Self::sum`], from `values(beta)` to `put(l, pair)`.
    pub fn project(
        &self,
        (m, n): (isize, isize),
        workspace: &mut DegreeWorkspace,
        values: impl Fn(usize) -> [Complex64; 2],
        mut put: impl FnMut(usize, [Complex64; 2]),
    ) {
        let DegreeWorkspace { steps, terms, partial, firsts, sums } = workspace;
        let (first, recurrence) = self.recurrence((m, n), steps, firsts);
        let (terms, sums) = (&mut terms[..recurrence.steps.len()], &mut sums[..]);
        sums.fill(0.0);
        for beta in 0..self.nbeta {
            for (first, value) in
                [beta, 2 * self.angles + self.nbeta - 1 - beta].into_iter().zip(values(beta))
            {
                (sums[first], sums[first + self.angles]) = (value.re, value.im);
            }
        }
        self.kernels.wigner_project(&recurrence, sums, terms, partial);
        for (l, term) in (first..).zip(&*terms) {
            let [p, q]: [Complex64; 2] = bytemuck::cast(*term);
            put(l, [p, q * parity(l as isize + m)]);
        }
    }
}
