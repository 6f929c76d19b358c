//! Small degrees: three stages of small matrices on a sheet, with fields in the vector lanes.
//!
//! At each β a function is a sum of cos mα or sin mα, times cos nγ or sin nγ, for m, n ≥ 0. Each of those four
//! choices, for the real or the imaginary part, is a **plane** of amplitudes. The first stage sums over the degrees
//! to the planes. The next two take each plane, in place, to half of the angles γ and α. A fold of the four planes
//! then gives the values at ±α and ±γ.
#![allow(unsafe_code)]

use std::f64::consts::TAU;

use ndarray::Array2;
use num_complex::Complex64;

use super::shape::{Form, Shape};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::shared::{Shared, Source};
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::grid::Ring;
use crate::kernel::sheet::ports::{Fields, Ports};
use crate::kernel::sheet::{Rows, SPARE_ROW, Sheet, SheetMap, SheetMatrix};
use crate::kernel::{Direction, Kernels, Real};
use crate::options::Operation;
use crate::rotation::small_d;

/// Up to these sizes a sheet stays in the caches, and a field alone loses little by filling only one lane.
const HIGHEST_DEGREE: usize = 12;
const MOST_POINTS: usize = 1 << 13;
/// The rows that a thread takes at a time, which are also the fewest worth waking it for.
const ROWS_AT_ONCE: usize = 1 << 13;

/// The angle α or γ.
#[derive(Clone, Copy)]
struct Axis {
    orders: usize,
    angles: usize,
    /// 1 if it has only order 0, and so no sines, and otherwise 2.
    functions: usize,
    /// The angles that are computed. The others are their negatives.
    computed: usize,
}

impl Axis {
    fn new(top: usize, angles: usize) -> Self {
        let (functions, computed) = if top == 0 { (1, angles) } else { (2, angles / 2 + 1) };
        Self { orders: top + 1, angles, functions, computed }
    }

    /// Its entries in a plane.
    fn len(&self) -> usize {
        self.orders.max(self.computed)
    }

    /// The computed angle that gives one, and 1 if it does so as its negative.
    fn image(&self, angle: usize) -> (usize, usize) {
        if angle < self.computed { (angle, 0) } else { (self.angles - angle, 1) }
    }

    /// The matrices of the cosines and of the sines.
    fn matrices<T: Real>(&self, map: &mut SheetMap<T>) -> [SheetMatrix; 2] {
        [f64::cos, f64::sin].map(|function| {
            let matrix = map.add_matrix(self.computed, self.orders);
            for order in 0..self.orders {
                // From −π to π, where rounding the angle does least harm.
                let steps = |angle| {
                    ((order * angle + self.angles / 2) % self.angles) as f64 - (self.angles / 2) as f64
                };
                map.set_column(&matrix, order, |angle| function(TAU * steps(angle) / self.angles as f64));
            }
            matrix
        })
    }
}

/// Which of α and γ have the sine, and whether it is the imaginary part, each as 0 or 1.
#[derive(Clone, Copy, PartialEq)]
struct Plane {
    alpha: usize,
    gamma: usize,
    part: usize,
}

impl Plane {
    /// A coefficient's scalar reaches only the planes of one kind.
    fn kind(&self) -> usize {
        (self.alpha + self.gamma + self.part) % 2
    }
}

/// The rows of the sheet: the spare one, the coefficients, the planes, and one plane between its two stages.
struct RowPlan {
    shape: Shape,
    alpha: Axis,
    gamma: Axis,
    /// One kind after the other.
    planes: Vec<Plane>,
}

/// One scalar of a field's coefficients.
#[derive(Clone, Copy)]
struct Scalar {
    l: usize,
    /// The order of its pair of series.
    m: isize,
    index: usize,
}

impl RowPlan {
    fn new(shape: Shape) -> Result<Self> {
        let (alpha, gamma) = (Axis::new(shape.lmax, shape.nalpha), Axis::new(shape.nmax, shape.ngamma));
        let all = (0..8).map(|i| Plane { alpha: i % 2, gamma: i / 2 % 2, part: i / 4 });
        let exists = |plane: &Plane| {
            plane.alpha < alpha.functions && plane.gamma < gamma.functions && plane.part < shape.parts()
        };
        let mut planes = memory::collect(all.filter(exists))?;
        planes.sort_unstable_by_key(|plane| (plane.kind(), plane.part, plane.gamma, plane.alpha));
        Ok(Self { shape, alpha, gamma, planes })
    }

    /// From one entry of a plane to the next in γ. It is odd, so that a plane uses all of the cache.
    fn step(&self) -> usize {
        (self.planes.len() * self.shape.nbeta) | 1
    }

    fn entry(&self, plane: Plane, beta: usize, alpha: usize, gamma: usize) -> usize {
        let plane = self.planes.iter().position(|&other| other == plane).expect("it is one of them");
        let first = SPARE_ROW + 1 + self.shape.lengths()[0];
        first + (alpha * self.gamma.len() + gamma) * self.step() + plane * self.shape.nbeta + beta
    }

    fn between(&self, m: usize, gamma: usize) -> usize {
        self.entry(self.planes[0], 0, self.alpha.len(), 0) + m * self.gamma.computed + gamma
    }

    /// The scalars of the orders ±m and ±n that reach one kind of plane.
    fn scalars(&self, m: isize, n: isize, kind: usize) -> Result<Vec<Scalar>> {
        let (shape, mut scalars) = (&self.shape, Vec::new());
        let signed = |order: isize| [order, -order].into_iter().take(if order > 0 { 2 } else { 1 });
        for (own_m, own_n) in signed(m).flat_map(|m| signed(n).map(move |n| (m, n))) {
            for l in m.max(n) as usize..=shape.lmax {
                let index = shape.index(l, own_m, own_n);
                if shape.form == Form::Complex {
                    memory::push(&mut scalars, Scalar { l, m: own_m, index: 2 * index + kind })?;
                } else if usize::from((own_m < 0) != (own_n < 0)) == kind {
                    memory::push(&mut scalars, Scalar { l, m, index })?;
                }
            }
        }
        Ok(scalars)
    }

    /// What a scalar of the orders ±n adds to a plane, given the matrix d of its degree.
    fn amplitude(&self, Scalar { l, m, index }: Scalar, n: isize, plane: Plane, d: &Array2<f64>) -> f64 {
        let [p, q] = self.shape.read(l, m, n, |scalar| f64::from(scalar == index));
        let term = |coefficient: Complex64, n: isize| {
            let of_sine =
                |order: isize, sine: usize| Complex64::new(0.0, -order.signum() as f64).powu(sine as u32);
            let d = d[(l.wrapping_add_signed(m), l.wrapping_add_signed(n))];
            coefficient * d * of_sine(m, plane.alpha) * of_sine(n, plane.gamma)
        };
        let sum = term(p, n) + term(q, -n);
        [sum.re, sum.im][plane.part]
    }

    /// Appends the sums over the degrees, and returns the row and the degree of each scalar.
    fn push_degrees<T: Real>(&self, map: &mut SheetMap<T>, rings: &[Ring]) -> Result<Vec<(usize, usize)>> {
        let Shape { lmax, nmax, nbeta, .. } = self.shape;
        let wigner = memory::try_collect((0..(lmax + 1) * nbeta).map(|i| {
            let [sin, cos] = super::half_angle(&rings[i % nbeta]);
            small_d(i / nbeta, sin, cos)
        }))?;
        let (mut rows, mut next) = (memory::filled(self.shape.lengths()[0], (0, 0))?, SPARE_ROW + 1);
        for (m, n) in (0..=lmax).flat_map(|m| (0..=nmax).map(move |n| (m, n))) {
            for planes in self.planes.chunk_by(|a, b| a.kind() == b.kind()) {
                let scalars = self.scalars(m as isize, n as isize, planes[0].kind())?;
                let matrix = map.add_matrix(planes.len() * nbeta, scalars.len());
                for (column, &scalar) in scalars.iter().enumerate() {
                    rows[scalar.index] = (next + column, scalar.l);
                    map.set_column(&matrix, column, |row| {
                        self.amplitude(
                            scalar,
                            n as isize,
                            planes[row / nbeta],
                            &wigner[scalar.l * nbeta + row % nbeta],
                        )
                    });
                }
                map.push_product(matrix, Rows::from(next), Rows::from(self.entry(planes[0], 0, m, n)))?;
                next += scalars.len();
            }
        }
        Ok(rows)
    }

    /// Appends the sums over the orders, and the folds.
    fn push_orders<T: Real>(&self, map: &mut SheetMap<T>) -> Result<()> {
        let (alpha, gamma, step) = (&self.alpha, &self.gamma, self.step());
        let (in_alpha, in_gamma) = (alpha.matrices(map), gamma.matrices(map));
        for (beta, part) in
            (0..self.shape.nbeta).flat_map(|beta| (0..self.shape.parts()).map(move |part| (beta, part)))
        {
            for &plane in self.planes.iter().filter(|plane| plane.part == part) {
                for m in 0..alpha.orders {
                    let amplitudes = Rows { first: self.entry(plane, beta, m, 0), step };
                    map.push_product(in_gamma[plane.gamma], amplitudes, Rows::from(self.between(m, 0)))?;
                }
                for angle in 0..gamma.computed {
                    let orders = Rows { first: self.between(0, angle), step: gamma.computed };
                    let values = Rows { first: self.entry(plane, beta, 0, angle), step: step * gamma.len() };
                    map.push_product(in_alpha[plane.alpha], orders, values)?;
                }
            }
            if alpha.functions > 1 {
                map.push_fold(alpha.functions * gamma.functions, self.images(beta, part))?;
            }
        }
        Ok(())
    }

    /// The rows of all the images of each computed α and γ.
    fn images(&self, beta: usize, part: usize) -> impl Iterator<Item = usize> {
        let (images, across) = (self.alpha.functions * self.gamma.functions, self.gamma.computed);
        (0..self.alpha.computed * across * images).map(move |i| {
            let (point, image) = (i / images, i % images);
            self.entry(
                Plane { alpha: image % 2, gamma: image / 2, part },
                beta,
                point / across,
                point % across,
            )
        })
    }

    fn value_ports(&self) -> Result<Ports> {
        let (Shape { nalpha, nbeta, ngamma, .. }, parts) = (self.shape, self.shape.parts());
        let rows = memory::collect((0..self.shape.lengths()[1]).map(|scalar| {
            let (point, part) = (scalar / parts, scalar % parts);
            let (alpha, gamma) =
                (self.alpha.image(point / ngamma % nalpha), self.gamma.image(point % ngamma));
            self.entry(
                Plane { alpha: alpha.1, gamma: gamma.1, part },
                point / ngamma / nalpha,
                alpha.0,
                gamma.0,
            )
        }))?;
        Ports::new(rows, (0..nbeta * parts).flat_map(|i| self.images(i / parts, i % parts)))
    }

    /// Those of all the matrices, or a few more.
    fn entries(&self) -> usize {
        let of_axis = |axis: &Axis| 2 * axis.computed * axis.orders;
        let degrees = self.shape.lengths()[0] * self.planes.len().div_ceil(2) * self.shape.nbeta;
        degrees + of_axis(&self.alpha) + of_axis(&self.gamma)
    }
}

/// The coefficients or the values of a field.
struct Side<T> {
    ports: Ports,
    /// What multiplies each scalar, in an operation that does not integrate and in one that does.
    factors: [Vec<T>; 2],
}

impl<T: Real> Side<T> {
    fn new(ports: Ports, integrating: impl Fn(usize) -> f64) -> Result<Self> {
        let len = ports.rows().len();
        let factors =
            [memory::filled(len, T::one())?, memory::collect((0..len).map(|i| T::narrow(integrating(i))))?];
        Ok(Self { ports, factors })
    }
}

pub struct ByMatrices<T: Real> {
    kernels: &'static Kernels<T>,
    map: SheetMap<T>,
    coefficients: Side<T>,
    values: Side<T>,
    sheets: Workspaces<Aligned<T>>,
}

impl<T: Real> ByMatrices<T> {
    pub fn suits(shape: &Shape) -> bool {
        shape.lmax <= HIGHEST_DEGREE
            && shape.points() <= MOST_POINTS
            && shape.nbeta <= 4 * (HIGHEST_DEGREE + 1)
    }

    /// About its bytes, with one sheet.
    pub fn bytes(shape: &Shape, kernels: &Kernels<T>) -> Result<usize> {
        let plan = RowPlan::new(*shape)?;
        let row = (kernels.sheet_width() + 2) * size_of::<T>() + 4 * size_of::<usize>();
        Ok(2 * plan.entries() * size_of::<T>() + plan.between(plan.alpha.orders, 0) * row)
    }

    pub fn new(shape: &Shape, rings: &[Ring], kernels: &'static Kernels<T>, threads: usize) -> Result<Self> {
        let plan = RowPlan::new(*shape)?;
        let mut map = SheetMap::new(plan.between(plan.alpha.orders, 0), plan.entries())?;
        let scalars = plan.push_degrees(&mut map, rings)?;
        plan.push_orders(&mut map)?;
        let ports = Ports::new(memory::collect(scalars.iter().map(|&(row, _)| row))?, 0..0)?;
        let coefficients = Side::new(ports, |scalar| Shape::analysis_factor(scalars[scalar].1))?;
        let each_beta = shape.lengths()[1] / shape.nbeta;
        let values =
            Side::new(plan.value_ports()?, |scalar| super::weight(shape, &rings[scalar / each_beta]))?;
        Ok(Self { kernels, map, coefficients, values, sheets: Workspaces::new(threads)? })
    }

    /// Transforms a batch whose lengths were checked.
    pub fn run(
        &self,
        pool: &Pool,
        operation: Operation,
        nfields: usize,
        input: &[T],
        output: &mut [T],
    ) -> Result<()> {
        let (width, integrates) = (self.kernels.sheet_width(), usize::from(operation.integrates()));
        let mut team = self.sheets.team(pool, |sheet| sheet.ensure(self.map.rows() * width))?;
        let [from, to] = operation.ordered(&self.coefficients, &self.values);
        let direction = if operation.makes_grid() { Direction::Forward } else { Direction::Transposed };
        let [from_len, to_len] = [from, to].map(|side| side.ports.rows().len());
        let at_once = ROWS_AT_ONCE.div_ceil(self.map.rows()) * width;
        let items = input.chunks(at_once * from_len).zip(output.chunks_mut(at_once * to_len));
        team.spread(nfields.div_ceil(at_once), items, |scalars, (input, output)| {
            for (input, output) in input.chunks(width * from_len).zip(output.chunks_mut(width * to_len)) {
                let mut sheet = Sheet::new(self.kernels, scalars, input.len() / from_len);
                let [sources, targets] = [from_len, to_len].map(|distance| Fields { start: 0, distance });
                sheet.load(&from.ports, &from.factors[integrates], Source::new(input), sources);
                sheet.apply(&self.map, direction);
                // SAFETY: the output is borrowed exclusively.
                unsafe { sheet.store(&to.ports, &to.factors[integrates], &Shared::new(output), targets) };
            }
        });
        Ok(())
    }
}
