//! Making a matrix: the rows of its sheet, its entries, and the factors of each layout.

use std::f64::consts::{SQRT_2, TAU};

use super::mirrors::{Mirrors, Orbits};
use super::sites::{Site, site_of_each_point, sites};
use super::{Matrix, MatrixShape, OPERATIONS, Side};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::base::trig::phase;
use crate::grid::Grid;
use crate::kernel::sheet::ports::Ports;
use crate::kernel::sheet::{Rows, SPARE_ROW, SheetMap, SheetMatrix};
use crate::kernel::{Kernels, Real};
use crate::legendre::columns::Columns;
use crate::legendre::quadrature::Parity;
use crate::options::{Layout, Operation};
use crate::spectrum::Spectrum;

/// A real harmonic: the real part of Y(l, m), or its imaginary part.
#[derive(Clone, Copy)]
struct Harmonic {
    class: usize,
    /// Its column in the matrix of that class.
    column: usize,
}

/// The harmonics of one degree and order. Order 0 has no sine.
struct Term {
    l: usize,
    m: usize,
    cosine: Harmonic,
    sine: Option<Harmonic>,
}

/// The rows of the sheet. After the spare one come the harmonics, and then the images of the orbits. Both are in the
/// order of the classes, and for a complex field are there twice.
struct RowPlan {
    /// Order after order.
    terms: Vec<Term>,
    class_sizes: [usize; 8],
    shape: MatrixShape,
}

impl RowPlan {
    fn new(spectrum: &Spectrum, mirrors: Mirrors, shape: MatrixShape) -> Result<Self> {
        let (mut terms, mut class_sizes) = (Vec::new(), [0; 8]);
        for m in spectrum.orders() {
            for l in m..=spectrum.lmax {
                let mut harmonic = |sine: usize| {
                    let class = mirrors.class((m + sine) % 2 + 2 * sine + 4 * ((l - m) % 2));
                    class_sizes[class] += 1;
                    Harmonic { class, column: class_sizes[class] - 1 }
                };
                let term = Term { l, m, cosine: harmonic(0), sine: (m > 0).then(|| harmonic(1)) };
                memory::push(&mut terms, term)?;
            }
        }
        Ok(Self { terms, class_sizes, shape })
    }

    fn harmonic(&self, part: usize, Harmonic { class, column }: Harmonic) -> usize {
        SPARE_ROW + 1 + part * self.shape.columns + self.class_sizes[..class].iter().sum::<usize>() + column
    }

    fn image(&self, part: usize, image: usize, orbit: usize) -> usize {
        let MatrixShape { parts, columns, orbits, images, .. } = self.shape;
        SPARE_ROW + 1 + parts * columns + (part * images + image) * orbits + orbit
    }

    fn len(&self) -> usize {
        self.image(self.shape.parts, 0, 0)
    }

    /// The rows of a complex a(l, m) and of a(l, −m). With the phase taken out of the latter, the coefficient of the
    /// cosine is their sum, and that of the sine is i times their difference: two folds of two rows.
    fn complex_rows(&self, cosine: Harmonic, sine: Harmonic) -> [[usize; 2]; 2] {
        [
            [self.harmonic(0, cosine), self.harmonic(0, sine)],
            [self.harmonic(1, sine), self.harmonic(1, cosine)],
        ]
    }
}

impl<T: Real> Matrix<T> {
    /// For calls on one thread.
    pub fn new(grid: &Grid, spectrum: Spectrum, kernels: &'static Kernels<T>) -> Result<Self> {
        let sites = sites(grid, spectrum.order_step)?;
        let (orbits, shape) = MatrixShape::with_orbits(&sites, &spectrum)?;
        let plan = RowPlan::new(&spectrum, orbits.mirrors, shape)?;
        let mut map = SheetMap::new(plan.len(), shape.entries())?;
        let matrices = plan.class_sizes.map(|columns| map.add_matrix(shape.orbits, columns));
        let firsts = memory::collect(orbits.firsts.iter().map(|&point| sites[point]))?;
        fill(&mut map, &matrices, &plan.terms, &firsts, &spectrum, kernels)?;
        push_steps(&mut map, &matrices, &plan)?;
        let (coefficients, degrees) = coefficients(&plan, &spectrum)?;
        let (values, sheets) = (values(&plan, &orbits, grid, &sites)?, Workspaces::new(1)?);
        Ok(Self { shape, spectrum, kernels, map, coefficients, values, degrees, sheets })
    }

    /// For calls on the threads of a pool.
    pub fn for_pool(self, pool: &Pool) -> Result<Self> {
        Ok(Self { sheets: Workspaces::new(pool.threads())?, ..self })
    }
}

/// Sets the matrix of each class to its harmonics at some points.
fn fill<T: Real>(
    map: &mut SheetMap<T>,
    matrices: &[SheetMatrix; 8],
    terms: &[Term],
    sites: &[Site],
    spectrum: &Spectrum,
    kernels: &Kernels<T>,
) -> Result<()> {
    let points = memory::collect(sites.iter().map(Site::point))?;
    let mut legendre = memory::filled(sites.len(), 0.0)?;
    for order in terms.chunk_by(|a, b| a.m == b.m) {
        let m = order[0].m;
        let phases = memory::collect(sites.iter().map(|site| phase(m, site.longitude)))?;
        let of_parity = |parity| Columns::new(kernels.double(), m, parity, &points);
        let mut functions = [of_parity(Parity::Even)?, of_parity(Parity::Odd)?];
        for &Term { l, cosine, sine, .. } in order {
            functions[(l - m) % 2].fill(&mut legendre);
            let factor = spectrum.norm(l) * spectrum.phase(m);
            map.set_column(&matrices[cosine.class], cosine.column, |i| factor * legendre[i] * phases[i].re);
            if let Some(sine) = sine {
                map.set_column(&matrices[sine.class], sine.column, |i| factor * legendre[i] * phases[i].im);
            }
        }
    }
    Ok(())
}

fn push_steps<T: Real>(map: &mut SheetMap<T>, matrices: &[SheetMatrix; 8], plan: &RowPlan) -> Result<()> {
    let MatrixShape { parts, orbits, images, .. } = plan.shape;
    if parts == 2 {
        let rows = plan.terms.iter().filter_map(|term| Some(plan.complex_rows(term.cosine, term.sine?)));
        map.push_fold(2, rows.flat_map(|[east, west]| [east[0], west[0], west[1], east[1]]))?;
    }
    for part in 0..parts {
        for (class, &matrix) in matrices[..images].iter().enumerate() {
            let harmonics = Rows::from(plan.harmonic(part, Harmonic { class, column: 0 }));
            map.push_product(matrix, harmonics, Rows::from(plan.image(part, class, 0)))?;
        }
        if images > 1 {
            map.push_fold(images, (0..orbits * images).map(|i| plan.image(part, i % images, i / images)))?;
        }
    }
    Ok(())
}

/// One scalar of a field's coefficients.
#[derive(Clone, Copy)]
struct Coefficient {
    row: usize,
    degree: usize,
    factor: f64,
    /// Whether it stands for its negative order too, and so counts twice on its way to the grid.
    is_doubled: bool,
}

/// With the degree of each scalar.
fn coefficients<T: Real>(plan: &RowPlan, spectrum: &Spectrum) -> Result<(Side<T>, Vec<usize>)> {
    let unused = Coefficient { row: SPARE_ROW, degree: 0, factor: 1.0, is_doubled: false };
    let mut scalars = memory::filled(spectrum.len(), unused)?;
    for &Term { l, m, cosine, sine } in &plan.terms {
        let is_doubled = spectrum.layout == Layout::Packed && m > 0;
        let mut put =
            |scalar, row, factor| scalars[scalar] = Coefficient { row, degree: l, factor, is_doubled };
        let (east, west) = (spectrum.index(l, m as isize)?, || spectrum.index(l, -(m as isize)));
        match (spectrum.layout, sine) {
            (Layout::Packed, None) => put(2 * east, plan.harmonic(0, cosine), 1.0),
            (Layout::Packed, Some(sine)) => {
                put(2 * east, plan.harmonic(0, cosine), 1.0);
                put(2 * east + 1, plan.harmonic(0, sine), -1.0);
            }
            (Layout::Real, None) => put(east, plan.harmonic(0, cosine), 1.0),
            (Layout::Real, Some(sine)) => {
                put(east, plan.harmonic(0, cosine), SQRT_2);
                put(west()?, plan.harmonic(0, sine), SQRT_2);
            }
            (Layout::Complex, None) => {
                (0..2).for_each(|part| put(2 * east + part, plan.harmonic(part, cosine), 1.0));
            }
            (Layout::Complex, Some(sine)) => {
                let [east_rows, west_rows] = plan.complex_rows(cosine, sine);
                for part in 0..2 {
                    put(2 * east + part, east_rows[part], 1.0);
                    put(2 * west()? + part, west_rows[part], spectrum.phase(m));
                }
            }
        }
    }
    let factor = |operation: Operation, scalar: usize| {
        let Coefficient { degree, factor, is_doubled, .. } = scalars[scalar];
        let square = if operation.integrates() { TAU * spectrum.norm(degree).powi(2) } else { 1.0 };
        factor / square * if is_doubled && operation.makes_grid() { 2.0 } else { 1.0 }
    };
    let ports = Ports::new(memory::collect(scalars.iter().map(|scalar| scalar.row))?, 0..0)?;
    Ok((side(ports, factor)?, memory::collect(scalars.iter().map(|scalar| scalar.degree))?))
}

fn values<T: Real>(plan: &RowPlan, orbits: &Orbits, grid: &Grid, sites: &[Site]) -> Result<Side<T>> {
    let (parts, site_of) = (plan.shape.parts, site_of_each_point(grid)?);
    let rows = memory::collect((0..parts * sites.len()).map(|scalar| {
        let (orbit, image) = orbits.images[site_of[scalar / parts]];
        plan.image(scalar % parts, image, orbit)
    }))?;
    let weight = |operation: Operation, scalar: usize| {
        if operation.integrates() { sites[site_of[scalar / parts]].weight } else { 1.0 }
    };
    side(Ports::new(rows, plan.image(0, 0, 0)..plan.len())?, weight)
}

fn side<T: Real>(ports: Ports, factor: impl Fn(Operation, usize) -> f64) -> Result<Side<T>> {
    let mut factors = [const { Vec::new() }; 4];
    for (factors, operation) in factors.iter_mut().zip(OPERATIONS) {
        *factors =
            memory::collect((0..ports.rows().len()).map(|scalar| T::narrow(factor(operation, scalar))))?;
    }
    Ok(Side { ports, factors })
}
