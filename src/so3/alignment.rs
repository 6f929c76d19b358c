//! The rotation at which the real part of a correlation is highest.
//!
//! The highest peaks on the grid are each climbed by Newton's method. A step is a further small turn exp(−iω·J), where
//! J is the angular momentum, so no orientation is special. With h the rotated field and f its target,
//!
//! ```text
//! gradient(j) = Im ⟨f, J(j) h⟩          −Hessian(j, k) = Re ⟨J(j) f, J(k) h⟩, made symmetric
//! ```

use std::array::from_fn;
use std::f64::consts::TAU;
use std::mem::take;

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::So3;
use super::correlation::FieldPairs;
use super::shape::Shape;
use crate::base::error::{Result, fail, require};
use crate::base::{float, memory};
use crate::kernel::Real;
use crate::options::{Layout, Options};
use crate::rotation::{Rotation, euler_angles};
use crate::spectrum::{Number, Spectrum};

/// The most peaks that are climbed.
const PEAKS: usize = 24;
const MOST_STEPS: usize = 100;
/// The least that is added to the diagonal of the negated Hessian, over (lmax + 1)². A field with an axis of symmetry
/// has a flat ridge.
const LEAST_DAMPING: f64 = 1e-12;
/// A step that loses less than this is taken, since the loss may be rounding.
const ROUNDING: f64 = 1e-14;
/// After a step that expects to gain less than this, the next would change nothing.
const LAST_GAIN: f64 = 1e-24;

type Matrix = [[f64; 3]; 3];

impl<T: Real> So3<T> {
    /// The Euler angles with which a [`Rotation`] takes the `moving` fields closest to their `target`, in the 2-norm
    /// over the sphere and all `nfields` fields. Also the real part of the [correlation](So3::correlate) there, over the
    /// product of the two norms, which is 1 for a perfect match.
    ///
    /// It refines the highest peaks that the grid shows, so the angles are not limited to those of the grid.
    ///
    /// ```
    /// use bfsht::{Layout, Options, Rotation, So3, Spectrum};
    ///
    /// let options = Options::new().layout(Layout::Real);
    /// let spectrum = Spectrum::new(2, &options)?;
    /// let (moving, mut target) = ([0.0, 1.0, 2.0, 0.5, 3.0, -1.0, 0.0, 2.0, 1.0], [0.0; 9]);
    /// Rotation::new(&spectrum, &options)?.apply_into(&[[0.3, 1.0, -2.0]], 1, &moving, &mut target)?;
    /// let (angles, overlap) = So3::new_real(2, 2, [10, 6, 10], &options)?.align(&spectrum, 1, &moving, &target)?;
    /// assert!((angles[2] + 2.0).abs() < 1e-12 && (overlap - 1.0).abs() < 1e-14);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`So3::correlate`]. It is `InvalidArgument` too if the fields of either slice are all 0 or are not
    /// finite, or if the grid is too small for the analysis of the spectrum's degrees and orders.
    pub fn align<E: Number<Real = T>>(
        &self,
        spectrum: &Spectrum,
        nfields: usize,
        moving: &[E],
        target: &[E],
    ) -> Result<([f64; 3], f64)> {
        self.align_scalars(spectrum, nfields, [spectrum.scalars(moving)?, spectrum.scalars(target)?])
    }

    #[inline(never)]
    fn align_scalars(
        &self,
        spectrum: &Spectrum,
        nfields: usize,
        fields: [&[T]; 2],
    ) -> Result<([f64; 3], f64)> {
        let _float = float::Standard::enter();
        let (shape, mut pairs) = (&self.0.shape, self.pairs(spectrum, nfields, fields)?);
        if let Some((name, count, least)) =
            (Shape { lmax: spectrum.lmax, nmax: spectrum.mmax, ..*shape }).shortfall()
        {
            fail!(
                InvalidArgument,
                "{name} is {count}; to show the peaks of this spectrum it must be at least {least}"
            );
        }
        for (name, fields) in [("moving", &mut pairs.moving), ("target", &mut pairs.target)] {
            require!(
                fields.iter().all(|scalar| scalar.is_finite()),
                "the {name} fields have a coefficient that is not finite"
            );
            require!(
                normalize(fields) > 0.0,
                "the {name} fields are 0, so no rotation is better than another"
            );
        }
        // No rotation changes the means, and large ones would drown the peaks in their rounding.
        let of_means = remove_means(&mut pairs);
        let share = normalize(&mut pairs.moving) * normalize(&mut pairs.target);
        if share == 0.0 {
            return Ok(([0.0; 3], of_means));
        }
        let mut values = memory::filled(shape.lengths()[1], T::zero())?;
        self.correlate_pairs(&pairs, &mut values)?;
        let mut climber = Climber::new(&pairs, &self.0.options)?;
        let mut best = ([0.0; 3], f64::NEG_INFINITY);
        for [beta, alpha, gamma] in peaks(shape, &values)? {
            let ring = &self.0.betas.ring_list()[beta];
            let [alpha, gamma] =
                [(alpha, shape.nalpha), (gamma, shape.ngamma)].map(|(i, n)| TAU * i as f64 / n as f64);
            let turns =
                [[0.0, 0.0, alpha], [0.0, ring.sin.hi.atan2(ring.cos.hi), 0.0], [0.0, 0.0, gamma]].map(turn);
            let summit = climber.climb(multiply(&turns[0], &multiply(&turns[1], &turns[2])))?;
            if summit.1 > best.1 {
                best = summit;
            }
        }
        Ok((best.0, of_means + share * best.1))
    }
}

/// Scales some finite fields to a norm of 1 together, unless they are 0. Returns the norm that they had.
fn normalize(fields: &mut [f64]) -> f64 {
    let largest = fields.iter().fold(0.0, |largest, scalar| scalar.abs().max(largest));
    if largest == 0.0 {
        return 0.0;
    }
    let norm = fields.iter().map(|scalar| (scalar / largest).powi(2)).sum::<f64>().sqrt();
    fields.iter_mut().for_each(|scalar| *scalar = *scalar / largest / norm);
    largest * norm
}

/// Sets degree 0 of every field to 0, and returns what it added to the real part of the correlation.
fn remove_means(pairs: &mut FieldPairs) -> f64 {
    let mut sum = 0.0;
    for start in (0..pairs.moving.len()).step_by(pairs.spectrum.len()) {
        for scalar in start..start + pairs.spectrum.value_len() {
            sum += take(&mut pairs.moving[scalar]) * take(&mut pairs.target[scalar]);
        }
    }
    sum
}

/// The indices of β, α and γ of the highest points that have no higher neighbour, from the highest down.
fn peaks<T: Real>(shape: &Shape, values: &[T]) -> Result<Vec<[usize; 3]>> {
    let Shape { nalpha, nbeta, ngamma, .. } = *shape;
    let height =
        |[beta, alpha, gamma]: [usize; 3]| values[((beta * nalpha + alpha) * ngamma + gamma) * shape.parts()];
    let around =
        |index: usize, count: usize| [index + count - 1, index, index + 1].map(|index| index % count);
    let is_peak = |point @ [beta, alpha, gamma]: [usize; 3]| {
        let (alphas, gammas) = (around(alpha, nalpha), around(gamma, ngamma));
        let is_below = |beta| (0..9).all(|i| height([beta, alphas[i / 3], gammas[i % 3]]) <= height(point));
        (beta.saturating_sub(1)..nbeta.min(beta + 2)).all(is_below)
    };
    let mut peaks = memory::with_capacity(PEAKS + 1)?;
    for (beta, alpha) in (0..nbeta).flat_map(|beta| (0..nalpha).map(move |alpha| (beta, alpha))) {
        for point in (0..ngamma).map(|gamma| [beta, alpha, gamma]) {
            if peaks.get(PEAKS - 1).is_none_or(|&lowest| height(point) > height(lowest)) && is_peak(point) {
                peaks.insert(peaks.partition_point(|&peak| height(peak) >= height(point)), point);
                peaks.truncate(PEAKS);
            }
        }
    }
    Ok(peaks)
}

/// The correlation at one rotation, and its derivatives by a further turn.
struct Slope {
    angles: [f64; 3],
    height: f64,
    gradient: [f64; 3],
    /// The negated Hessian.
    curvature: Matrix,
}

/// The fields in the complex layout, where J is simplest.
struct Climber {
    rotation: Rotation,
    nfields: usize,
    moving: Vec<f64>,
    target: Vec<f64>,
    rotated: Vec<f64>,
    /// Half of √((l + m)(l − m + 1)), at the index of (l, m). It is 0 where a degree begins.
    ladder: Vec<f64>,
}

impl Climber {
    fn new(pairs: &FieldPairs, &Options { kernel, threads, openmp, .. }: &Options) -> Result<Self> {
        let options = Options { layout: Layout::Complex, kernel, threads, openmp, ..Options::new() };
        let (spectrum, nfields) = (Spectrum::new(pairs.spectrum.lmax, &options)?, pairs.nfields);
        let zeros = || memory::filled(nfields * spectrum.len(), 0.0);
        let (mut moving, mut target) = (zeros()?, zeros()?);
        pairs.spectrum.convert(&spectrum, nfields, &pairs.moving, &mut moving)?;
        pairs.spectrum.convert(&spectrum, nfields, &pairs.target, &mut target)?;
        let ladder = memory::collect((0..spectrum.count() + 1).map(|index| {
            let (l, from_lowest) = (index.isqrt(), index - index.isqrt().pow(2));
            0.5 * ((from_lowest * (2 * l + 1 - from_lowest)) as f64).sqrt()
        }))?;
        Ok(Self {
            rotation: Rotation::new(&spectrum, &options)?,
            nfields,
            moving,
            target,
            rotated: zeros()?,
            ladder,
        })
    }

    /// The coefficient of order m at an index, in J(x), J(y) and J(z) times a field.
    fn momentum(&self, field: &[Complex64], index: usize, m: f64) -> [Complex64; 3] {
        let raised = field[index.saturating_sub(1)] * self.ladder[index];
        let lowered = field[(index + 1).min(field.len() - 1)] * self.ladder[index + 1];
        let across = raised - lowered;
        [raised + lowered, Complex64::new(across.im, -across.re), field[index] * m]
    }

    fn slope(&mut self, rotation: &Matrix) -> Result<Slope> {
        let (angles, spectrum) = (euler_angles(rotation)?, self.rotation.spectrum());
        self.rotation.apply(&[angles], self.nfields, &self.moving, &mut self.rotated)?;
        let (mut height, mut gradient, mut products) = (0.0, [0.0; 3], [[0.0; 3]; 3]);
        let [targets, rotated] =
            [&self.target, &self.rotated].map(|all| cast_slice(all).chunks(spectrum.count()));
        for (f, h) in targets.zip(rotated) {
            for l in 0..=spectrum.lmax {
                for index in l * l..(l + 1) * (l + 1) {
                    let m = index as f64 - (l * (l + 1)) as f64;
                    let (of_f, of_h) = (self.momentum(f, index, m), self.momentum(h, index, m));
                    height += (f[index].conj() * h[index]).re;
                    for j in 0..3 {
                        gradient[j] += (f[index].conj() * of_h[j]).im;
                        (0..3).for_each(|k| products[j][k] += (of_f[j].conj() * of_h[k]).re);
                    }
                }
            }
        }
        let curvature = from_fn(|j| from_fn(|k| products[j][k].midpoint(products[k][j])));
        Ok(Slope { angles, height, gradient, curvature })
    }

    /// The angles and the height of the summit above a rotation. Steps are damped until they lead upward.
    fn climb(&mut self, mut rotation: Matrix) -> Result<([f64; 3], f64)> {
        let degrees = (self.rotation.spectrum().lmax + 1) as f64;
        let (mut here, least) = (self.slope(&rotation)?, LEAST_DAMPING * degrees * degrees);
        let mut damping = least;
        for _ in 0..MOST_STEPS {
            // A longer step could leave this peak.
            let Some(step) =
                solve(&here.curvature, damping, here.gradient).filter(|step| length(step) <= 2.0 / degrees)
            else {
                damping = (4.0 * damping).max(0.25 * length(&here.gradient) * degrees);
                continue;
            };
            let (turned, gain) = (multiply(&turn(step), &rotation), dot(&step, &here.gradient));
            let there = self.slope(&turned)?;
            if there.height >= here.height - ROUNDING {
                (rotation, here, damping) = (turned, there, least.max(damping / 64.0));
            } else {
                damping = (4.0 * damping).max(length(&here.gradient) / length(&step));
            }
            if gain < LAST_GAIN {
                break;
            }
        }
        Ok((here.angles, here.height))
    }
}

fn dot(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn length(vector: &[f64; 3]) -> f64 {
    dot(vector, vector).sqrt()
}

fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
    from_fn(|i| from_fn(|j| dot(&a[i], &b.map(|row| row[j]))))
}

/// The right-handed turn about a vector by its length, by Rodrigues's formula.
fn turn(vector: [f64; 3]) -> Matrix {
    let angle = length(&vector);
    let axis @ [x, y, z] = vector.map(|component| if angle > 0.0 { component / angle } else { 0.0 });
    let ((sin, cos), cross) = (angle.sin_cos(), [[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]]);
    from_fn(|i| from_fn(|j| cos * f64::from(i == j) + sin * cross[i][j] + (1.0 - cos) * axis[i] * axis[j]))
}

/// Solves (matrix + damping) x = right by elimination, if that is positive definite.
fn solve(matrix: &Matrix, damping: f64, mut right: [f64; 3]) -> Option<[f64; 3]> {
    let mut rows: Matrix = from_fn(|i| from_fn(|j| matrix[i][j] + damping * f64::from(i == j)));
    for pivot in 0..3 {
        if rows[pivot][pivot] <= 0.0 {
            return None;
        }
        for other in (0..3).filter(|&other| other != pivot) {
            let factor = rows[other][pivot] / rows[pivot][pivot];
            rows[other] = from_fn(|j| rows[other][j] - factor * rows[pivot][j]);
            right[other] -= factor * right[pivot];
        }
    }
    Some(from_fn(|i| right[i] / rows[i][i]))
}
