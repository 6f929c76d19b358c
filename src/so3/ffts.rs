//! Any degree, one field at a time: the sums over the degrees, an FFT in γ, and an FFT in α.
//!
//! Between the stages a field is a complex row of the angles γ for each order m and each β. Threads divide the orders
//! in one stage and the angles β in the other, and whichever comes first has its index slowest.
#![allow(unsafe_code)]

use std::sync::Arc;

use num_complex::{Complex, Complex64};
use rustfft::{Fft, FftDirection};

use super::degrees::{DegreeSums, DegreeWorkspace};
use super::shape::{Form, Shape};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::reuse::Reusable;
use crate::base::shared::Shared;
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::grid::Ring;
use crate::kernel::{Kernels, Real};
use crate::options::Operation;

/// The complex columns of a plane that go through the FFT in α together. Two real columns are one complex one.
const COLUMNS: usize = 8;

/// The FFTs in α and in γ, of one direction.
struct Ffts<T> {
    alpha: Arc<dyn Fft<T>>,
    gamma: Arc<dyn Fft<T>>,
}

pub struct ByFfts<T: Real> {
    shape: Shape,
    sums: DegreeSums,
    /// Of a point at each β.
    weights: Vec<f64>,
    to_grid: Ffts<T>,
    from_grid: Ffts<T>,
    rows: Reusable<Aligned<Complex<T>>>,
    workspaces: Workspaces<Workspace<T>>,
}

#[derive(Default)]
struct Workspace<T> {
    degrees: DegreeWorkspace,
    columns: Aligned<Complex<T>>,
    scratch: Aligned<Complex<T>>,
}

/// Where an FFT of `len` points has an order.
fn bin(order: isize, len: usize) -> usize {
    order.rem_euclid(len as isize) as usize
}

fn times_i<T: Real>(value: Complex<T>) -> Complex<T> {
    Complex::new(-value.im, value.re)
}

impl<T: Real> ByFfts<T> {
    /// The complex numbers between the stages.
    fn rows_len(shape: &Shape) -> usize {
        shape.orders().count() * shape.nbeta * shape.ngamma
    }

    /// About its bytes, with the rows of one call.
    pub fn bytes(shape: &Shape) -> usize {
        DegreeSums::bytes(shape) + Self::rows_len(shape) * size_of::<Complex<T>>()
    }

    pub fn new(shape: &Shape, rings: &[Ring], kernels: &Kernels<T>, threads: usize) -> Result<Self> {
        let mut make = T::fft_maker();
        let mut ffts = |direction| -> Result<_> {
            Ok(Ffts { alpha: make(shape.nalpha, direction)?, gamma: make(shape.ngamma, direction)? })
        };
        Ok(Self {
            shape: *shape,
            sums: DegreeSums::new(shape, rings, kernels.double())?,
            weights: memory::collect(rings.iter().map(|ring| super::weight(shape, ring)))?,
            to_grid: ffts(FftDirection::Forward)?,
            from_grid: ffts(FftDirection::Inverse)?,
            rows: Reusable::new(),
            workspaces: Workspaces::new(threads)?,
        })
    }

    fn prepare(&self, workspace: &mut Workspace<T>) -> Result<()> {
        let ffts = [&self.to_grid, &self.from_grid].into_iter().flat_map(|ffts| [&ffts.alpha, &ffts.gamma]);
        workspace.scratch.ensure(ffts.map(|fft| fft.get_inplace_scratch_len()).fold(0, usize::max))?;
        workspace.columns.ensure(COLUMNS * self.shape.nalpha)?;
        self.sums.prepare(&mut workspace.degrees)
    }

    /// Transforms a batch whose lengths were checked.
    pub fn run(&self, pool: &Pool, operation: Operation, input: &[T], output: &mut [T]) -> Result<()> {
        let (shape, mut rows) = (&self.shape, self.rows.lease()?);
        rows.ensure(Self::rows_len(shape))?;
        let mut team = self.workspaces.team(pool, |workspace| self.prepare(workspace))?;
        let [coefficients, values] = shape.lengths();
        let [from, to] = operation.ordered(coefficients, values);
        let (threads, plane_len, integrates) = (pool.threads(), values / shape.nbeta, operation.integrates());
        for (input, output) in input.chunks(from).zip(output.chunks_mut(to)) {
            if operation.makes_grid() {
                let items = shape.orders().zip(rows.chunks_mut(shape.nbeta * shape.ngamma));
                team.spread(threads, items, |workspace, (m, rows)| {
                    self.sum_order(m, integrates, input, rows, workspace)
                });
                team.spread(threads, output.chunks_mut(plane_len).enumerate(), |workspace, (beta, plane)| {
                    self.sum_plane(beta, &rows, plane, workspace);
                });
            } else {
                let items =
                    input.chunks(plane_len).zip(rows.chunks_mut(shape.orders().count() * shape.ngamma));
                team.spread(threads, items, |workspace, (plane, rows)| {
                    self.project_plane(plane, rows, workspace)
                });
                let output = Shared::new(output);
                team.spread(threads, shape.orders().enumerate(), |workspace, (index, m)| {
                    // SAFETY: each order goes to one thread.
                    unsafe {
                        self.project_order(m, integrates, &rows[index * shape.ngamma..], &output, workspace)
                    };
                });
            }
        }
        Ok(())
    }

    /// What multiplies a degree, and what multiplies a value of β.
    fn factors(&self, integrates: bool) -> (impl Fn(usize) -> f64, impl Fn(usize) -> f64) {
        (
            move |l| if integrates { Shape::analysis_factor(l) } else { 1.0 },
            move |beta: usize| if integrates { self.weights[beta] } else { 1.0 },
        )
    }

    /// From the coefficients to the rows of one order.
    fn sum_order(
        &self,
        m: isize,
        integrates: bool,
        field: &[T],
        rows: &mut [Complex<T>],
        workspace: &mut Workspace<T>,
    ) {
        let (shape, (of_degree, of_beta)) = (&self.shape, self.factors(integrates));
        rows.fill(Complex::default());
        for n in 0..=shape.nmax as isize {
            let bins = [bin(n, shape.ngamma), bin(-n, shape.ngamma)];
            let pair = |l| shape.read(l, m, n, |scalar| field[scalar].widen() * of_degree(l));
            self.sums.sum((m, n), &mut workspace.degrees, pair, |beta, sums| {
                for (bin, sum) in bins.into_iter().zip(sums) {
                    let sum = sum * of_beta(beta);
                    rows[beta * shape.ngamma + bin] += Complex::new(T::narrow(sum.re), T::narrow(sum.im));
                }
            });
        }
        self.to_grid.gamma.process_with_scratch(rows, &mut workspace.scratch);
    }

    /// The transpose of the sums of [`Self::sum_order`]. `rows` begins with this order's first.
    ///
    /// # Safety
    /// No other thread may touch the coefficients of this order meanwhile.
    unsafe fn project_order(
        &self,
        m: isize,
        integrates: bool,
        rows: &[Complex<T>],
        field: &Shared<T>,
        workspace: &mut Workspace<T>,
    ) {
        let (shape, (of_degree, of_beta)) = (&self.shape, self.factors(integrates));
        let distance = shape.orders().count() * shape.ngamma;
        for n in 0..=shape.nmax as isize {
            let bins = [bin(n, shape.ngamma), bin(-n, shape.ngamma)];
            let widen = |value: Complex<T>| Complex64::new(value.re.widen(), value.im.widen());
            let values = |beta| bins.map(|bin| widen(rows[beta * distance + bin]) * of_beta(beta));
            self.sums.project((m, n), &mut workspace.degrees, values, |l, pair| {
                // SAFETY: the scalars are of this order.
                shape.write(l, m, n, pair, |scalar, value| unsafe {
                    *field.at(scalar) = T::narrow(value * of_degree(l))
                });
            });
        }
    }

    /// The first complex column of each block of a plane, and its columns.
    fn blocks(&self) -> impl Iterator<Item = (usize, usize)> + use<T> {
        let columns = (self.shape.parts() * self.shape.ngamma).div_ceil(2);
        (0..columns).step_by(COLUMNS).map(move |first| (first, COLUMNS.min(columns - first)))
    }

    /// From the rows of all orders to the values at one β.
    fn sum_plane(&self, beta: usize, rows: &[Complex<T>], plane: &mut [T], workspace: &mut Workspace<T>) {
        let (Shape { nalpha, nbeta, ngamma, form, .. }, half) = (self.shape, T::narrow(0.5));
        for (first, count) in self.blocks() {
            let columns = &mut workspace.columns[..count * nalpha];
            columns.fill(Complex::default());
            for (m, rows) in self.shape.orders().zip(rows.chunks(nbeta * ngamma)) {
                let (row, east, west) = (&rows[beta * ngamma..][..ngamma], bin(m, nalpha), bin(-m, nalpha));
                for (index, column) in (first..).zip(columns.chunks_exact_mut(nalpha)) {
                    if form == Form::Complex {
                        column[east] += row[index];
                    } else {
                        let (real, imaginary) =
                            (row[2 * index], row.get(2 * index + 1).copied().unwrap_or_default());
                        column[east] += (real + times_i(imaginary)) * half;
                        column[west] += (real.conj() + times_i(imaginary.conj())) * half;
                    }
                }
            }
            self.to_grid.alpha.process_with_scratch(columns, &mut workspace.scratch);
            for (alpha, values) in plane.chunks_exact_mut(self.shape.parts() * ngamma).enumerate() {
                for (scalars, column) in values[2 * first..].chunks_mut(2).zip(columns.chunks_exact(nalpha)) {
                    scalars[0] = column[alpha].re;
                    if let Some(second) = scalars.get_mut(1) {
                        *second = column[alpha].im;
                    }
                }
            }
        }
    }

    /// The transpose of [`Self::sum_plane`], and of the FFT in γ, to the rows of one β.
    fn project_plane(&self, plane: &[T], rows: &mut [Complex<T>], workspace: &mut Workspace<T>) {
        let (Shape { nalpha, ngamma, form, .. }, half) = (self.shape, T::narrow(0.5));
        for (first, count) in self.blocks() {
            let columns = &mut workspace.columns[..count * nalpha];
            for (alpha, values) in plane.chunks_exact(self.shape.parts() * ngamma).enumerate() {
                for (scalars, column) in values[2 * first..].chunks(2).zip(columns.chunks_exact_mut(nalpha)) {
                    column[alpha] = Complex::new(scalars[0], scalars.get(1).copied().unwrap_or_default());
                }
            }
            self.from_grid.alpha.process_with_scratch(columns, &mut workspace.scratch);
            for (m, row) in self.shape.orders().zip(rows.chunks_exact_mut(ngamma)) {
                let (east, west) = (bin(m, nalpha), bin(-m, nalpha));
                for (index, column) in (first..).zip(columns.chunks_exact(nalpha)) {
                    if form == Form::Complex {
                        row[index] = column[east];
                    } else {
                        row[2 * index] = (column[east] + column[west].conj()) * half;
                        if let Some(second) = row.get_mut(2 * index + 1) {
                            *second = times_i(column[west].conj() - column[east]) * half;
                        }
                    }
                }
            }
        }
        self.from_grid.gamma.process_with_scratch(rows, &mut workspace.scratch);
    }
}
