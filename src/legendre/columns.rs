//! The normalized associated Legendre functions of one order and parity, as a stream of matrix columns.
//!
//! They come from the recurrence in x² of Tygert's section 3.3, in double-double arithmetic with explicit
//! exponents, and are rounded once. So they are right to the last place at any degree.

use super::quadrature::Parity;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::DoubleKernels;
use crate::kernel::wide::{ExtendedTerms, Split};

/// A row of the matrix: a colatitude, and a factor of moderate size for all its entries.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub cos: Extended,
    pub sin: Extended,
    pub scale: Extended,
}

/// Column `j` is `scale · P(first_degree + 2j, order)(cos θ)` at each point.
pub struct Columns {
    kernels: &'static DoubleKernels,
    order: f64,
    degree: f64,
    /// The paper's c for the degree before.
    coupling: Extended,
    terms: ExtendedTerms,
}

/// The two parts of each number.
pub fn split(values: impl ExactSizeIterator<Item = Extended> + Clone) -> Result<Split> {
    Ok(Split {
        hi: memory::collect(values.clone().map(|x| x.hi))?,
        lo: memory::collect(values.map(|x| x.lo))?,
    })
}

/// The squares of P(m, m) / sinᵐθ for m = 0, 1, 2 and so on.
pub fn sectoral_squares() -> impl Iterator<Item = Extended> {
    (0..).scan(Extended::from(0.5), |square, m: u32| {
        let current = *square;
        *square = current * (2.0 * f64::from(m) + 3.0) / (2.0 * f64::from(m) + 2.0);
        Some(current)
    })
}

/// ε(l)² = (l² − m²) / (4l² − 1), in x P(l) = ε(l+1) P(l+1) + ε(l) P(l−1).
fn coupling_square(l: f64, m: f64) -> Extended {
    Extended::product(l - m, l + m) / Extended::product(2.0 * l - 1.0, 2.0 * l + 1.0)
}

impl Columns {
    /// The degrees `order`, `order + 2`, … or, for odd parity, those between them.
    pub fn new(
        kernels: &'static DoubleKernels,
        order: usize,
        parity: Parity,
        points: &[Point],
    ) -> Result<Self> {
        let odd = parity == Parity::Odd;
        let zeros = || split(points.iter().map(|_| Extended::ZERO));
        let (mut powers, mut exponents) = (zeros()?, memory::filled(points.len(), 0)?);
        let sines = split(points.iter().map(|point| point.sin))?;
        kernels.power([&sines.hi, &sines.lo], order, [&mut powers.hi, &mut powers.lo], &mut exponents);

        let m = order as f64;
        let square = sectoral_squares().nth(order).expect("the sequence has no end");
        let norm = (square * if odd { 2.0 * m + 3.0 } else { 1.0 }).sqrt();
        let current = split(points.iter().enumerate().map(|(i, point)| {
            let sectoral = Extended { hi: powers.hi[i], lo: powers.lo[i] } * norm * point.scale;
            if odd { sectoral * point.cos } else { sectoral }
        }))?;
        let x = split(points.iter().map(|point| point.cos * point.cos))?;
        let terms = ExtendedTerms { x, before: zeros()?, current, exponents };
        Ok(Self { kernels, order: m, degree: m + f64::from(u8::from(odd)), coupling: Extended::ZERO, terms })
    }

    /// Fills `out` with the next columns, as many as it has room for.
    pub fn fill(&mut self, out: &mut [f64]) {
        for column in out.chunks_exact_mut(self.terms.exponents.len().max(1)) {
            let [below, at, above] =
                [0.0, 1.0, 2.0].map(|step| coupling_square(self.degree + step, self.order));
            let coupling = (at * above).sqrt();
            let factors = [below + at, Extended::ONE / coupling, self.coupling / coupling];
            self.kernels.advance(&mut self.terms, factors, column);
            (self.degree, self.coupling) = (self.degree + 2.0, coupling);
        }
    }
}
