//! The correlation of two fields on the sphere over all rotations.
//!
//! A rotation multiplies the orthonormal coefficients of each degree by the matrix whose entries are the functions of
//! the transform. So the correlation has the coefficients c(l,m,n) = conj target(l,m) · moving(l,n).

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use super::So3;
use super::shape::Form;
use crate::base::error::{Result, require};
use crate::base::{float, memory};
use crate::kernel::Real;
use crate::options::{Layout, Operation, Options};
use crate::spectrum::{Number, Spectrum};

/// Some moving fields and their targets, in double precision and in the orthonormal harmonics of the transform's form.
pub(super) struct FieldPairs {
    pub spectrum: Spectrum,
    pub nfields: usize,
    pub moving: Vec<f64>,
    pub target: Vec<f64>,
}

impl<T: Real> So3<T> {
    /// The correlation ∫ conj target(x) · moving(R⁻¹x) dx over the sphere, at each rotation R of the grid. Each slice
    /// holds the coefficients of `nfields` fields, such as the shells of a molecule, whose correlations are added.
    ///
    /// # Errors
    /// On an error the output is untouched.
    /// - `InvalidArgument` if a slice has the wrong length or type, if the spectrum's `lmax` or `mmax` is above the
    ///   transform's `lmax` or `nmax`, or if the fields are complex and the transform is for real functions.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn correlate<E: Number<Real = T>, V: Number<Real = T>>(
        &self,
        spectrum: &Spectrum,
        nfields: usize,
        moving: &[E],
        target: &[E],
        values: &mut [V],
    ) -> Result<()> {
        let _float = float::Standard::enter();
        self.check_type::<V>()?;
        let pairs = self.pairs(spectrum, nfields, [spectrum.scalars(moving)?, spectrum.scalars(target)?])?;
        self.correlate_pairs(&pairs, cast_slice_mut(values))
    }

    #[inline(never)]
    pub(super) fn pairs(
        &self,
        spectrum: &Spectrum,
        nfields: usize,
        [moving, target]: [&[T]; 2],
    ) -> Result<FieldPairs> {
        let (shape, Spectrum { lmax, mmax, layout, .. }) = (&self.0.shape, *spectrum);
        require!(
            lmax <= shape.lmax,
            "the spectrum's lmax is {lmax}; it must be at most the transform's, {}",
            shape.lmax
        );
        require!(
            mmax <= shape.nmax,
            "the spectrum's mmax is {mmax}; it must be at most nmax, which is {}",
            shape.nmax
        );
        let options = match shape.form {
            Form::Complex => Options::new().layout(Layout::Complex),
            Form::Real { condon_shortley } => {
                require!(
                    layout != Layout::Complex,
                    "the fields are complex; the transform is for real functions"
                );
                Options::new().layout(Layout::Real).condon_shortley(condon_shortley)
            }
        };
        let own = Spectrum::new(lmax, &options)?;
        let convert = |name: &str, fields: &[T]| {
            spectrum.check_batch(name, fields.len(), nfields)?;
            let mut converted = memory::filled(nfields.saturating_mul(own.len()), 0.0)?;
            let wide = memory::collect(fields.iter().map(|scalar| scalar.widen()))?;
            spectrum.convert(&own, nfields, &wide, &mut converted).map(|()| converted)
        };
        Ok(FieldPairs {
            spectrum: own,
            nfields,
            moving: convert("moving", moving)?,
            target: convert("target", target)?,
        })
    }

    #[inline(never)]
    pub(super) fn correlate_pairs(&self, pairs: &FieldPairs, values: &mut [T]) -> Result<()> {
        let (shape, parts) = (&self.0.shape, self.0.shape.parts());
        let mut coefficients = memory::filled(shape.lengths()[0], T::zero())?;
        let mut row = memory::filled(parts * (2 * shape.nmax + 1), 0.0)?;
        for l in 0..=pairs.spectrum.lmax {
            let (zonal, top) = (l * (l + 1), l.min(shape.nmax));
            let row = &mut row[..parts * (2 * top + 1)];
            let degree = coefficients[parts * shape.degree_start(l)..].chunks_mut(row.len());
            for (index, coefficients) in (zonal - l..=zonal + l).zip(degree) {
                row.fill(0.0);
                for start in (0..pairs.nfields).map(|field| field * pairs.spectrum.len()) {
                    let target = &pairs.target[start + parts * index..][..parts];
                    add_products(row, target, &pairs.moving[start + parts * (zonal - top)..][..row.len()]);
                }
                coefficients
                    .iter_mut()
                    .zip(&*row)
                    .for_each(|(coefficient, sum)| *coefficient = T::narrow(*sum));
            }
        }
        self.apply_to_scalars(Operation::Synthesis, 1, &coefficients, values)
    }
}

/// Adds the conjugate of one real or complex number times some others to their `sums`.
fn add_products(sums: &mut [f64], factor: &[f64], others: &[f64]) {
    if let &[re, im] = factor {
        let terms = cast_slice::<_, Complex64>(others).iter().map(|other| Complex64::new(re, -im) * other);
        cast_slice_mut::<_, Complex64>(sums).iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    } else {
        sums.iter_mut().zip(others).for_each(|(sum, other)| *sum += factor[0] * other);
    }
}
