//! Functions of an orientation, on the group SO(3). `docs/orientations.md` defines their coefficients.
//!
//! Small degrees go through [`matrices`] with many fields side by side, and the others through [`ffts`]. Which it is
//! depends on the sizes alone, so a field's bits do not depend on its batch.

mod alignment;
mod correlation;
mod degrees;
mod ffts;
mod matrices;
mod shape;

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use self::ffts::ByFfts;
use self::matrices::ByMatrices;
use self::shape::{Form, Shape};
use crate::arrays::product;
use crate::base::error::{Result, fail, require};
use crate::base::extended::Extended;
use crate::base::threads::Pool;
use crate::base::{float, memory};
use crate::grid::{Grid, Ring};
use crate::kernel::{Kernels, Real};
use crate::options::{Operation, Options};
use crate::recipe::choose::memory_limit;
use crate::spectrum::Number;

/// Transforms of functions of an orientation, in double or single precision.
///
/// With the Euler angles of a [`Rotation`](crate::Rotation) and the d of [`wigner_d`](crate::wigner_d),
///
/// ```text
/// f(α, β, γ) = Σ c(l,m,n) exp(−imα) d(l,m,n)(β) exp(−inγ)        l ≤ lmax, |m| ≤ l, |n| ≤ min(l, nmax)
/// ```
///
/// The coefficients run degree after degree, with m and then n ascending and n fastest. The values are
/// `f[nbeta][nalpha][ngamma]`. α and γ are equally spaced from 0, and β ascends through the Gauss nodes.
///
/// It is immutable, and many threads may apply it at once. Clones share their tables, and repeating a transform
/// allocates nothing.
///
/// ```
/// use bfsht::{Complex, Grid, Operation, Options, So3};
///
/// let so3: So3 = So3::new(2, 2, [5, 3, 5], &Options::new())?;
/// let (mut c, mut f) = (vec![Complex::ZERO; so3.count()], vec![Complex::ZERO; 3 * 5 * 5]);
/// // d(1,0,0) is cos β.
/// c[so3.index(1, 0, 0)?] = Complex::ONE;
/// so3.apply(Operation::Synthesis, 1, &c, &mut f)?;
/// assert!((f[0] - Grid::gauss(3, 1)?.colatitudes()[0].cos()).norm() < 1e-15);
/// # Ok::<(), bfsht::Error>(())
/// ```
#[derive(Clone)]
pub struct So3<T: Real = f64>(Arc<Transform<T>>);

struct Transform<T: Real> {
    shape: Shape,
    /// The values of β, as rings of one point.
    betas: Grid,
    options: Options,
    method: Method<T>,
    pool: Pool,
}

enum Method<T: Real> {
    Matrices(ByMatrices<T>),
    Ffts(ByFfts<T>),
}

/// sin(β/2) and cos(β/2).
fn half_angle(ring: &Ring) -> [Extended; 2] {
    [Extended::ONE - ring.cos, Extended::ONE + ring.cos].map(|twice_square| twice_square.scaled(0.5).sqrt())
}

/// The weight of each point at one β.
fn weight(shape: &Shape, ring: &Ring) -> f64 {
    ring.weight.expect("a Gauss grid has weights") * TAU / (shape.nalpha * shape.ngamma) as f64
}

impl<T: Real> So3<T> {
    /// Prepares transforms of complex functions on a grid of `[nalpha, nbeta, ngamma]` angles. Of the options it takes
    /// the threads, the kernel, the memory limit and `plain_quadrature`.
    ///
    /// Any grid allows synthesis. Analysis needs `nalpha > 2·lmax`, `nbeta > lmax` and `ngamma > 2·nmax`.
    ///
    /// # Errors
    /// - `InvalidArgument` if `nmax` is above `lmax`, an angle has no values, or an option has a wrong value.
    /// - `TooLarge` if `lmax` is above 512, or an angle has more than 4096 values.
    /// - `Unsupported` if the processor lacks a forced kernel.
    /// - `MemoryLimit` if its tables and the scratch of one call would not fit in the memory limit.
    /// - `OutOfMemory` if the system refuses memory or a thread.
    pub fn new(lmax: usize, nmax: usize, angles: [usize; 3], options: &Options) -> Result<Self> {
        Self::of_shape(Shape::new(lmax, nmax, angles, Form::Complex)?, options)
    }

    /// Like [`So3::new`], for real functions, which take half the work.
    ///
    /// Their coefficients are real and have the same indices. Each multiplies the entry (m, n) of
    /// [`real_rotation_matrix`](crate::real_rotation_matrix), with the option `condon_shortley`.
    ///
    /// # Errors
    /// Those of [`So3::new`].
    pub fn new_real(lmax: usize, nmax: usize, angles: [usize; 3], options: &Options) -> Result<Self> {
        let form = Form::Real { condon_shortley: options.condon_shortley };
        Self::of_shape(Shape::new(lmax, nmax, angles, form)?, options)
    }

    #[inline(never)]
    fn of_shape(shape: Shape, options: &Options) -> Result<Self> {
        let _float = float::Standard::enter();
        options.check()?;
        let (kernels, limit) = (Kernels::<T>::select(options.kernel)?, memory_limit(options));
        let is_small = ByMatrices::<T>::suits(&shape);
        let bytes = if is_small { ByMatrices::bytes(&shape, kernels)? } else { ByFfts::<T>::bytes(&shape) };
        if bytes > limit {
            fail!(MemoryLimit, "the transform needs {bytes} bytes; the memory limit is {limit}");
        }
        memory::headroom(bytes)?;
        let (betas, pool) = (Grid::gauss(shape.nbeta, 1)?, options.pool()?);
        let method = if is_small {
            Method::Matrices(ByMatrices::new(&shape, betas.ring_list(), kernels, pool.threads())?)
        } else {
            Method::Ffts(ByFfts::new(&shape, betas.ring_list(), kernels, pool.threads())?)
        };
        Ok(Self(Arc::new(Transform { shape, betas, options: options.clone(), method, pool })))
    }

    /// The coefficients of one function; a complex one counts once.
    pub fn count(&self) -> usize {
        self.0.shape.count()
    }

    /// The index of c(l, m, n), counted in coefficients from 0.
    ///
    /// # Errors
    /// `InvalidArgument` if there is no such coefficient.
    pub fn index(&self, l: usize, m: isize, n: isize) -> Result<usize> {
        let (lmax, top) = (self.0.shape.lmax, self.0.shape.nmax.min(l));
        require!(l <= lmax, "the degree l is {l}; it must be at most lmax, which is {lmax}");
        require!(m.unsigned_abs() <= l, "the order m is {m}; at degree {l} it must be from -{l} to {l}");
        require!(
            n.unsigned_abs() <= top,
            "the order n is {n}; at degree {l} it must be from -{top} to {top}"
        );
        Ok(self.0.shape.index(l, m, n))
    }

    /// The scalars in the coefficients of `nfields` functions, and in their values.
    pub(crate) fn lengths(&self, nfields: usize) -> Result<[usize; 2]> {
        let [coefficients, values] = self.0.shape.lengths();
        Ok([product(nfields, coefficients)?, product(nfields, values)?])
    }

    /// Transforms `nfields` functions, which follow one another. A slice holds complex numbers as such or as pairs of
    /// scalars. The adjoints are with respect to the plain sums over the values and over the coefficients.
    ///
    /// # Errors
    /// On an error the output is untouched.
    /// - `InvalidArgument` if a slice has the wrong length, or is complex where the functions are real.
    /// - `TooLarge` if no array could hold `nfields` functions.
    /// - `Unsupported` for analysis or its adjoint on a grid that is too small.
    /// - `OutOfMemory` if the system refuses memory for the scratch.
    pub fn apply<E: Number<Real = T>>(
        &self,
        operation: Operation,
        nfields: usize,
        input: &[E],
        output: &mut [E],
    ) -> Result<()> {
        self.check_type::<E>()?;
        self.apply_to_scalars(operation, nfields, cast_slice(input), cast_slice_mut(output))
    }

    fn check_type<E: Number>(&self) -> Result<()> {
        require!(
            self.0.shape.form == Form::Complex || size_of::<E>() == size_of::<E::Real>(),
            "the array is complex; a transform of real functions needs real ones"
        );
        Ok(())
    }

    #[inline(never)]
    fn apply_to_scalars(
        &self,
        operation: Operation,
        nfields: usize,
        input: &[T],
        output: &mut [T],
    ) -> Result<()> {
        let _float = float::Standard::enter();
        let (Transform { shape, options, method, pool, .. }, [coefficients, values]) =
            (&*self.0, self.lengths(nfields)?);
        let sides = operation.ordered(("coefficients", coefficients), ("values", values));
        for ((side, len), (what, needed)) in
            [("input", input.len()), ("output", output.len())].into_iter().zip(sides)
        {
            require!(
                len == needed,
                "the {side} length is {len}; the {what} of this batch are {needed} scalars"
            );
        }
        if let Some((name, count, least)) =
            shape.shortfall().filter(|_| operation.integrates() && !options.plain_quadrature)
        {
            fail!(
                Unsupported,
                "{name} is {count}; analysis to lmax = {} and nmax = {} needs at least {least}; the option \
                 plain_quadrature allows an inexact one",
                shape.lmax,
                shape.nmax
            );
        }
        match method {
            Method::Matrices(method) => method.run(pool, operation, nfields, input, output),
            Method::Ffts(method) => method.run(pool, operation, input, output),
        }
    }
}

impl<T: Real> fmt::Debug for So3<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("So3").field(&self.0.shape).finish()
    }
}
