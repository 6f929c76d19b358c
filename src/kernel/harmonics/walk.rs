//! The recurrence of the real solid harmonics, a degree at a time, with a point in each lane.
//!
//! With F(l,m) = C + iS for the real harmonics of the orders m and −m, and the factors of a [`HarmonicStep`],
//!
//! ```text
//! F(l,m) = rise · z F(l−1,m) + fall · r² F(l−2,m)        F(l,l) = rise · (x + iy) F(l−1,l−1)
//! ∂F/∂x = A + B       ∂F/∂y = i (A − B)       ∂F/∂z = along · F(l−1,m)
//! A = lower · F(l−1,m−1)       B = upper · F(l−1,m+1)
//! ```
//!
//! For m = 0, A is conj B. Nothing is divided, so the axis is no special case.

use crate::kernel::isa::simd::Simd;

/// The factors that lead to one degree and one order m ≥ 0. Degree 0 has its value in `rise`.
#[derive(Clone, Copy)]
pub struct HarmonicStep {
    pub rise: f64,
    pub fall: f64,
    pub lower: f64,
    pub along: f64,
    pub upper: f64,
}

/// The degrees that [`Walk::head`] can take.
pub(super) const LONGEST_HEAD: usize = 7;

/// The vectors that a walk needs for its rows.
pub(super) fn row_vectors(lmax: usize) -> usize {
    LONGEST_HEAD * LONGEST_HEAD + 3 * (2 * lmax + 1)
}

/// Where the solid harmonics are taken, and what multiplies them.
#[derive(Clone, Copy)]
pub(super) struct Arguments<D> {
    pub xyz: [D; 3],
    pub factor: D,
    /// Gradients are multiplied by this as well.
    pub gradient_factor: D,
}

/// What is done with the harmonics.
pub(super) trait Visitor<D> {
    /// Whether it needs their gradients. If not, it gets zeros.
    const GRADIENTS: bool;

    /// One harmonic. `SINE` says that its order is −m.
    unsafe fn visit<const SINE: bool>(&mut self, l: usize, m: usize, value: D, gradient: [D; 3]);
}

/// The harmonics of one vector of points.
///
/// The first `HEAD` degrees, whose loops are short, are unrolled, and their rows follow one another. The later ones
/// take turns in three rows after those.
#[derive(Clone, Copy)]
pub(super) struct Walk<D, const HEAD: usize> {
    lmax: usize,
    steps: *const HarmonicStep,
    rows: *mut D,
    at: Arguments<D>,
    square: D,
}

impl<D: Simd<Scalar = f64>, const HEAD: usize> Walk<D, HEAD> {
    /// `steps` has degree after degree with the orders from 0, and `rows` has [`row_vectors`].
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn new(lmax: usize, steps: *const HarmonicStep, rows: *mut D, at: Arguments<D>) -> Self {
        Self { lmax, steps, rows, at, square: dot(at.xyz, at.xyz) }
    }

    /// Order 0 in the row of a degree. The orders from −l to l lie around it.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn row(self, l: usize) -> *mut D {
        self.rows.add(if l < HEAD {
            l * (l + 1)
        } else {
            HEAD * HEAD + l % 3 * (2 * self.lmax + 1) + self.lmax
        })
    }

    /// Visits all the degrees.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn all(self, visitor: &mut impl Visitor<D>) {
        self.head(visitor);
        let mut rows = [self.row(HEAD), self.row(HEAD - 1), self.row(HEAD.saturating_sub(2))];
        let mut spare = [self.row(HEAD + 1), self.row(HEAD + 2)];
        for l in HEAD..self.lmax + 1 {
            self.degree_in(l, rows, visitor);
            (rows, spare) = ([spare[0], rows[0], rows[1]], [spare[1], rows[0]]);
        }
    }

    /// Visits the degrees below `HEAD`.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn head<W: Visitor<D>>(self, visitor: &mut W) {
        let constant = self.at.factor.mul(D::splat((*self.steps).rise));
        *self.rows = constant;
        visitor.visit::<false>(0, 0, constant, [D::zero(); 3]);
        if D::PLAIN {
            for l in 1..HEAD.min(self.lmax + 1) {
                self.degree(l, visitor);
            }
            return;
        }
        macro_rules! unrolled {
            ($($l:literal)*) => {$(
                if const { $l < HEAD } {
                    if self.lmax < $l {
                        return;
                    }
                    self.degree($l, visitor);
                }
            )*};
        }
        unrolled!(1 2 3 4 5 6);
    }

    /// Visits degree l > 0, which must be the next.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn degree(self, l: usize, visitor: &mut impl Visitor<D>) {
        self.degree_in(l, [self.row(l), self.row(l - 1), self.row(l.saturating_sub(2))], visitor);
    }

    /// C and S of an order m > 0.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn pair(row: *const D, m: usize) -> [D; 2] {
        [*row.add(m), *row.sub(m)]
    }

    /// The same, given the rows of the degrees l, l − 1 and l − 2.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn degree_in<W: Visitor<D>>(self, l: usize, [row, last, older]: [*mut D; 3], visitor: &mut W) {
        let steps = self.steps.add(l.wrapping_mul(l.wrapping_add(1)) / 2);
        let ([x, y, z], zero) = (self.at.xyz, D::zero());

        let step = *steps;
        let (mut fallen, mut above) = (zero, [zero; 2]);
        if l > 1 {
            (fallen, above) = (self.square.mul(D::splat(step.fall)).mul(*older), Self::pair(last, 1));
        }
        let zonal = z.mul(D::splat(step.rise)).mul_add(*last, fallen);
        let mut gradient = [zero; 3];
        if W::GRADIENTS {
            let (upper, along) = (self.scaled(2.0 * step.upper), self.scaled(step.along));
            gradient = [upper.mul(above[0]), upper.mul(above[1]), along.mul(*last)];
        }
        let mut below = [*last, zero];
        *row = zonal;
        visitor.visit::<false>(l, 0, zonal, gradient);

        for m in 1..l - 1 {
            let (step, here, older) = (*steps.add(m), Self::pair(last, m), Self::pair(older, m));
            let (rise, fall) = (z.mul(D::splat(step.rise)), self.square.mul(D::splat(step.fall)));
            let new = [rise.mul_add(here[0], fall.mul(older[0])), rise.mul_add(here[1], fall.mul(older[1]))];
            self.order(row, (l, m), step, new, [below, here, Self::pair(last, m.wrapping_add(1))], visitor);
            below = here;
        }
        if l > 1 {
            let (step, here) = (*steps.add(l - 1), Self::pair(last, l - 1));
            let rise = z.mul(D::splat(step.rise));
            let new = [rise.mul(here[0]), rise.mul(here[1])];
            self.order(row, (l, l - 1), step, new, [below, here, [zero; 2]], visitor);
            below = here;
        }
        let step = *steps.add(l);
        let new = sectoral([x, y], step, below);
        self.order(row, (l, l), step, new, [below, [zero; 2], [zero; 2]], visitor);
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn scaled(self, factor: f64) -> D {
        self.at.gradient_factor.mul(D::splat(factor))
    }

    /// Keeps and visits the `new` harmonics of the orders ±m, given the orders m − 1, m and m + 1 of degree l − 1.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn order<W: Visitor<D>>(
        self,
        row: *mut D,
        (l, m): (usize, usize),
        step: HarmonicStep,
        new: [D; 2],
        [below, here, above]: [[D; 2]; 3],
        visitor: &mut W,
    ) {
        (*row.add(m), *row.sub(m)) = (new[0], new[1]);
        let mut gradients = [[D::zero(); 3]; 2];
        if W::GRADIENTS {
            let (lower, along, upper) =
                (self.scaled(step.lower), self.scaled(step.along), self.scaled(step.upper));
            let (b_cos, b_sin) = (upper.mul(above[0]), upper.mul(above[1]));
            gradients = [
                [lower.mul_add(below[0], b_cos), lower.neg_mul_add(below[1], b_sin), along.mul(here[0])],
                [lower.mul_add(below[1], b_sin), lower.mul_sub(below[0], b_cos), along.mul(here[1])],
            ];
        }
        visitor.visit::<false>(l, m, new[0], gradients[0]);
        visitor.visit::<true>(l, m, new[1], gradients[1]);
    }
}

/// F(l,l) from F(l−1,l−1).
#[cfg_attr(optimised, inline(always))]
unsafe fn sectoral<D: Simd<Scalar = f64>>([x, y]: [D; 2], step: HarmonicStep, last: [D; 2]) -> [D; 2] {
    let (x, y) = (x.mul(D::splat(step.rise)), y.mul(D::splat(step.rise)));
    [y.neg_mul_add(last[1], x.mul(last[0])), y.mul_add(last[0], x.mul(last[1]))]
}

/// The same harmonics without gradients, an order at a time, which needs no rows.
pub(super) struct OrderWalk<D> {
    lmax: usize,
    steps: *const HarmonicStep,
    at: Arguments<D>,
    square: D,
    /// F(m,m) of the last order.
    first: [D; 2],
}

impl<D: Simd<Scalar = f64>> OrderWalk<D> {
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn new(lmax: usize, steps: *const HarmonicStep, at: Arguments<D>) -> Self {
        let first = [at.factor.mul(D::splat((*steps).rise)), D::zero()];
        Self { lmax, steps, at, square: dot(at.xyz, at.xyz), first }
    }

    /// F(m,m), where m must be the next order.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn begin(&mut self, m: usize) -> [D; 2] {
        if m > 0 {
            self.first =
                sectoral([self.at.xyz[0], self.at.xyz[1]], *self.steps.add(m * (m + 3) / 2), self.first);
        }
        self.first
    }

    /// Takes `N` solutions of the recurrence from degree m up, and calls `visit(l (l + 1), solutions)` at each degree.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn degrees<const N: usize>(
        &self,
        m: usize,
        first: [D; N],
        mut visit: impl FnMut(usize, [D; N]),
    ) {
        let (mut zonal, mut step) = (m * (m + 1), self.steps.add(m * (m + 3) / 2));
        let (mut here, mut older) = (first, [D::zero(); N]);
        visit(zonal, here);
        for l in m + 1..self.lmax + 1 {
            (step, zonal) = (step.add(l), zonal.wrapping_add(l.wrapping_mul(2)));
            let rise = self.at.xyz[2].mul(D::splat((*step).rise));
            let fall = self.square.mul(D::splat((*step).fall));
            for i in 0..N {
                (here[i], older[i]) = (rise.mul_add(here[i], fall.mul(older[i])), here[i]);
            }
            visit(zonal, here);
        }
    }
}

/// The scalar product in each lane.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn dot<D: Simd>(a: [D; 3], b: [D; 3]) -> D {
    a[2].mul_add(b[2], a[1].mul_add(b[1], a[0].mul(b[0])))
}
