//! Between the coefficients of vorticity ζ and divergence δ, and those of U = u cos(lat) and V = v cos(lat).
//!
//! With e(l)² = (l² − m²) / (4l² − 1), the combinations Z = ζ ∓ iδ and W = U ± iV of one order m are related by
//!
//! ```text
//! W(l) = radius · (± m Z(l) / (l (l+1)) − e(l) Z(l−1) / l + e(l+1) Z(l+1) / (l+1))
//! ```
//!
//! That is a real tridiagonal matrix with more rows than columns. The way back solves it by least squares, with plane
//! rotations: the recurrence from the top degree would magnify rounding exponentially.

use num_complex::Complex64;

use super::degrees::check_radius;
use super::terms::Term;
use super::{Number, Spectrum};
use crate::base::error::{Error, Result, require};
use crate::base::memory;
use crate::options::{Layout, Operation};

impl Spectrum {
    /// Transforms between the coefficients of (vorticity, divergence) in this spectrum and those of the (eastward,
    /// northward) wind times the cosine of the latitude in `winds`, which must have the same layout.
    ///
    /// [`Operation::Synthesis`] leads to the winds, as ecTrans's `VORDIV_TO_UV` does. They reach one degree higher, so
    /// they are whole only if `winds` does too. [`Operation::Analysis`] leads back, to the vorticity and divergence of
    /// degrees below `winds.lmax()` whose winds are closest. What a spectrum lacks is dropped or taken as 0.
    ///
    /// ```
    /// use bfsht::{Layout, Normalization, Operation, Options, Spectrum};
    ///
    /// let options = Options::new().layout(Layout::Real).normalization(Normalization::Schmidt);
    /// let (spectrum, winds) = (Spectrum::new(1, &options)?, Spectrum::new(2, &options)?);
    /// // The vorticity 2 sin(lat) is that of u = cos(lat), and cos²(lat) has the mean 2/3.
    /// let (mut u, mut v) = ([0.0_f64; 9], [0.0; 9]);
    /// spectrum.cos_winds(&winds, Operation::Synthesis, 1.0, 1, [&[0.0, 0.0, 2.0, 0.0], &[0.0; 4]], [&mut u, &mut v])?;
    /// assert!((u[0] - 2.0 / 3.0).abs() < 1e-15 && v == [0.0; 9]);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if the layouts differ, a slice has the wrong length, or the radius is not positive and finite.
    /// - `OutOfMemory` if the system refuses memory for the scratch.
    #[inline(never)]
    pub fn cos_winds<E: Number>(
        &self,
        winds: &Spectrum,
        operation: Operation,
        radius: f64,
        nfields: usize,
        input: [&[E]; 2],
        output: [&mut [E]; 2],
    ) -> Result<()> {
        let input = [self.scalars(input[0])?, self.scalars(input[1])?];
        let [a, b] = output;
        let mut output = [self.scalars_mut(a)?, self.scalars_mut(b)?];
        check_radius(radius)?;
        let layouts = [self.layout, winds.layout];
        require!(
            layouts[0] == layouts[1],
            "the spectra have the layouts {layouts:?}; they must have the same"
        );
        let (from, to) = if operation.makes_grid() { (self, winds) } else { (winds, self) };
        input.iter().try_for_each(|input| from.check_batch("input", input.len(), nfields))?;
        output.iter().try_for_each(|output| to.check_batch("output", output.len(), nfields))?;

        let top = if operation.integrates() { winds.lmax.saturating_sub(1) } else { self.lmax };
        let mut step = OrderStep::new(operation, top, from.lmax.max(to.lmax))?;
        let is_adjoint = matches!(operation, Operation::AdjointSynthesis | Operation::AdjointAnalysis);
        let unit = |spectrum: &Spectrum, l, m| {
            if is_adjoint { 1.0 / spectrum.unit(l, m) } else { spectrum.unit(l, m) }
        };
        let scale = if operation.integrates() { 1.0 / radius } else { radius };
        let (mut factors_in, mut factors_out) =
            (memory::filled(from.lmax + 1, 0.0)?, memory::filled(to.lmax + 1, 0.0)?);
        output.iter_mut().for_each(|output| output.fill(E::Real::default()));
        for m in to.orders().filter(|&m| from.has_order(m)) {
            step.prepare(m);
            (m..=from.lmax).for_each(|l| factors_in[l] = unit(from, l, m) * scale);
            (m..=to.lmax).for_each(|l| factors_out[l] = 1.0 / unit(to, l, m));
            for field in 0..nfields {
                let input = input.map(|input| &input[field * from.len()..]);
                step.clear();
                for (l, &factor) in factors_in.iter().enumerate().skip(m) {
                    step.set(l, input.map(|input| from.term(input, l, m).map(|a| a * factor)));
                }
                step.run(self.layout == Layout::Complex);
                for (l, &factor) in factors_out.iter().enumerate().skip(m) {
                    let [first, second] = step.get(l).map(|term| term.map(|a| a * factor));
                    to.set_term(&mut output[0][field * to.len()..], l, m, step.mirrored(first, self.layout));
                    to.set_term(&mut output[1][field * to.len()..], l, m, step.mirrored(second, self.layout));
                }
            }
        }
        Ok(())
    }
}

/// The matrix from Z to W for one sign. Arrays have degree l at index l + 1, with zeros around.
struct Tridiagonal {
    /// The factors of Z(l−1), Z(l) and Z(l+1) in W(l).
    rows: Vec<[f64; 3]>,
    /// The cosine and the sine of the three rotations that take each row into the triangle.
    rotations: Vec<[[f64; 2]; 3]>,
    /// The rows of that triangle, from the diagonal on.
    triangle: Vec<[f64; 3]>,
}

impl Tridiagonal {
    fn new(len: usize) -> Result<Self> {
        let zeros = || memory::filled(len, [0.0; 3]);
        Ok(Self { rows: zeros()?, rotations: memory::filled(len, [[1.0, 0.0]; 3])?, triangle: zeros()? })
    }

    /// For the order ±m, and Z of degrees up to `top`.
    fn fill(&mut self, m: usize, sign: f64, top: usize) {
        let (order, columns) = (m as f64, m.max(1)..=top);
        let e = |l: f64| ((l * l - order * order) / (4.0 * l * l - 1.0)).sqrt();
        self.rows.fill([0.0; 3]);
        for column in columns {
            let l = column as f64;
            self.rows[column + 2][0] = -e(l + 1.0) / (l + 1.0);
            self.rows[column + 1][1] = sign * order / (l * (l + 1.0));
            self.rows[column][2] = e(l) / l;
        }
    }

    /// Finds the triangle and the rotations.
    fn factor(&mut self, indices: std::ops::Range<usize>) {
        self.triangle.fill([0.0; 3]);
        for i in indices {
            let mut row = self.rows[i];
            for (j, rotation) in self.rotations[i].iter_mut().enumerate() {
                let own = self.triangle[i + j - 1];
                let length = (own[0] * own[0] + row[0] * row[0]).sqrt();
                let [c, s] = if length == 0.0 { [1.0, 0.0] } else { [own[0] / length, row[0] / length] };
                self.triangle[i + j - 1] = [length, c * own[1] + s * row[1], c * own[2] + s * row[2]];
                (row, *rotation) = ([c * row[1] - s * own[1], c * row[2] - s * own[2], 0.0], [c, s]);
            }
        }
    }

    /// The quotient by a diagonal entry of the triangle, or 0 for a degree that Z lacks.
    fn divided(&self, i: usize, value: Complex64) -> Complex64 {
        if self.triangle[i][0] == 0.0 { Complex64::ZERO } else { value / self.triangle[i][0] }
    }

    /// Applies an operation to `x`, which it overwrites, and adds the result to `y`, which must be zero. The rows
    /// outside `indices` are zero.
    fn apply(
        &self,
        operation: Operation,
        indices: std::ops::Range<usize>,
        x: &mut [Complex64],
        y: &mut [Complex64],
    ) {
        let Self { rows, rotations, triangle } = self;
        match operation {
            Operation::Synthesis => {
                indices.for_each(|i| y[i] = (0..3).map(|j| x[i + j - 1] * rows[i][j]).sum())
            }
            Operation::AdjointSynthesis => {
                indices.for_each(|i| (0..3).for_each(|j| y[i + j - 1] += x[i] * rows[i][j]));
            }
            Operation::Analysis => {
                for i in indices.clone() {
                    for (j, &[c, s]) in rotations[i].iter().enumerate() {
                        (y[i + j - 1], x[i]) = (y[i + j - 1] * c + x[i] * s, x[i] * c - y[i + j - 1] * s);
                    }
                }
                for i in indices.rev() {
                    y[i] = self.divided(i, y[i] - y[i + 1] * triangle[i][1] - y[i + 2] * triangle[i][2]);
                }
            }
            Operation::AdjointAnalysis => {
                for i in indices.clone() {
                    let solved = self.divided(i, x[i]);
                    (x[i], x[i + 1], x[i + 2]) =
                        (solved, x[i + 1] - solved * triangle[i][1], x[i + 2] - solved * triangle[i][2]);
                }
                for i in indices.rev() {
                    for (j, &[c, s]) in rotations[i].iter().enumerate().rev() {
                        (x[i + j - 1], y[i]) = (x[i + j - 1] * c - y[i] * s, y[i] * c + x[i + j - 1] * s);
                    }
                }
            }
        }
    }
}

/// The step for one order of one field.
struct OrderStep {
    operation: Operation,
    m: usize,
    /// The top degree of Z.
    top: usize,
    /// For +m and for −m.
    matrices: [Tridiagonal; 2],
    /// The combination with the upper and with the lower sign, of the eastward and of the westward waves.
    inputs: [[Vec<Complex64>; 2]; 2],
    outputs: [[Vec<Complex64>; 2]; 2],
}

impl OrderStep {
    fn new(operation: Operation, top: usize, lmax: usize) -> Result<Self> {
        let len = lmax + 5;
        let pair =
            || Ok::<_, Error>([memory::filled(len, Complex64::ZERO)?, memory::filled(len, Complex64::ZERO)?]);
        let matrices = [Tridiagonal::new(len)?, Tridiagonal::new(len)?];
        Ok(Self { operation, m: 0, top, matrices, inputs: [pair()?, pair()?], outputs: [pair()?, pair()?] })
    }

    /// The indices of the degrees of W.
    fn indices(&self) -> std::ops::Range<usize> {
        self.m + 1..self.top + 3
    }

    fn prepare(&mut self, m: usize) {
        self.m = m;
        let indices = self.indices();
        for (matrix, sign) in self.matrices.iter_mut().zip([1.0, -1.0]) {
            matrix.fill(m, sign, self.top);
            if self.operation.integrates() {
                matrix.factor(indices.clone());
            }
        }
    }

    fn clear(&mut self) {
        let all = self.inputs.iter_mut().chain(&mut self.outputs).flatten();
        all.for_each(|series| series[self.m..].fill(Complex64::ZERO));
    }

    /// The i in the input's combination with the upper sign. The output's has the opposite.
    fn signed_i(&self) -> Complex64 {
        if self.operation.makes_grid() { -Complex64::I } else { Complex64::I }
    }

    fn set(&mut self, l: usize, [a, b]: [Term; 2]) {
        let signed_i = self.signed_i();
        for (series, (a, b)) in self.inputs.iter_mut().zip([(a.east, b.east), (a.west, b.west)]) {
            (series[0][l + 1], series[1][l + 1]) = (a + signed_i * b, a - signed_i * b);
        }
    }

    /// The westward waves of a real field follow from the eastward ones.
    fn run(&mut self, has_west: bool) {
        let indices = self.indices();
        for west in 0..1 + usize::from(has_west) {
            for lower in 0..2 {
                let (x, y) = (&mut self.inputs[west][lower], &mut self.outputs[west][lower]);
                self.matrices[lower ^ west].apply(self.operation, indices.clone(), x, y);
            }
        }
    }

    fn get(&self, l: usize) -> [Term; 2] {
        let [east, west] = self.outputs.each_ref().map(|[upper, lower]| {
            [(upper[l + 1] + lower[l + 1]) * 0.5, (upper[l + 1] - lower[l + 1]) * (self.signed_i() * 0.5)]
        });
        [0, 1].map(|i| Term { east: east[i], west: west[i] })
    }

    /// A term with the westward wave that [`Self::run`] left out.
    fn mirrored(&self, term: Term, layout: Layout) -> Term {
        if layout == Layout::Complex || self.m == 0 { term } else { Term { west: term.east.conj(), ..term } }
    }
}
