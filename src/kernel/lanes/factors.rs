//! The factors of the running sums and of the sweeps in [`super::series`], row by row.

use crate::base::error::Result;
use crate::base::memory;

/// The numbers of one row: for the sine and then for the cosine, for the even part and then for the odd one,
/// the factor of the row's own input and that of the result of the row above.
pub(super) type RowFactors = [f64; 8];

/// The factors of a row of the couple with this even order.
fn row_factors(order: usize, row: usize) -> RowFactors {
    let (m, l) = (order as f64, (order + 2 * row) as f64);
    // Each square is a ratio of integers that doubles hold exactly, so a factor is rounded only twice.
    let e = |l: f64| [l * l - m * m, 4.0 * l * l - 1.0];
    let a = |l: f64| [(l + m + 1.0) * (l + m + 2.0), (2.0 * l + 1.0) * (2.0 * l + 3.0)];
    let b = |l: f64| [(l - m) * (l - m - 1.0), 4.0 * l * l - 1.0];
    let over = |above: [f64; 2], below: [f64; 2]| (above[0] * below[1] / (above[1] * below[0])).sqrt();
    let one = [1.0; 2];
    [
        over(one, a(l)),
        over(b(l + 2.0), a(l)),
        over(one, a(l + 1.0)),
        over(b(l + 3.0), a(l + 1.0)),
        1.0,
        0.0,
        over(one, e(l + 1.0)),
        -over(e(l + 2.0), e(l + 1.0)),
    ]
}

/// s and c of a sweep, at the lower and the upper degree of a row.
pub(super) type SweepFactors = [f64; 4];

/// Those of the sweep of [`crate::legendre::spin`] that keeps α and ends at β, in the rows of an order.
fn sweep_factors([alpha, beta]: [usize; 2], order: usize, row: usize) -> SweepFactors {
    let h = (alpha + beta) / 2;
    let at = |l: usize| {
        let Some(n) = l.checked_sub(h) else { return [0.0; 2] };
        let below = ((beta + 1 + n) * (l + h + 1)) as f64;
        [n * (alpha + n), (beta + 1) * (2 * l + 1)].map(|above| (above as f64 / below).sqrt())
    };
    let ([a, b], [c, d]) = (at(order + 2 * row), at(order + 2 * row + 1));
    [a, b, c, d]
}

/// The rows of the couple with an order, up to a top degree.
pub fn rows(order: usize, top: usize) -> usize {
    top / 2 + 1 - order / 2
}

/// The factors of all rows.
pub struct SeriesFactors {
    pub(super) lmax: usize,
    pub(super) order_step: usize,
    /// The rows before each couple, and before the end.
    starts: Vec<usize>,
    rows: Vec<RowFactors>,
    /// The last sweep to each order, and the one that spin 2 takes before it. Each has the first and then the second
    /// order of each couple, and then order 0 of spin 2, which lowers both exponents.
    sweeps: [Vec<SweepFactors>; 2],
}

impl SeriesFactors {
    pub const BYTES_PER_ROW: usize = size_of::<RowFactors>() + 4 * size_of::<SweepFactors>();

    pub fn new(lmax: usize, order_step: usize, couples: usize) -> Result<Self> {
        let starts =
            memory::collect((0..couples + 1).map(|couple| couple * (2 * rows(0, lmax) + 1 - couple) / 2))?;
        let sweep_rows = 2 * starts[couples] + rows(0, lmax);
        let mut all = memory::with_capacity(starts[couples] + 1)?;
        let (mut last, mut earlier) =
            (memory::with_capacity(sweep_rows)?, memory::with_capacity(sweep_rows)?);
        for order in 0..2 * couples {
            for row in 0..rows(order, lmax) {
                last.push(sweep_factors([order, order], order, row));
                earlier.push(sweep_factors([order, order + 2], order, row));
                if order % 2 == 0 {
                    all.push(row_factors(order, row));
                }
            }
        }
        for row in 0..rows(0, lmax) {
            let [a, b, c, d] = last[row];
            last.push([-a, b, -c, d]);
            earlier.push(sweep_factors([2, 0], 0, row));
        }
        // A row's last factor is loaded together with the scalar after it.
        all.push([0.0; 8]);
        Ok(Self { lmax, order_step, starts, rows: all, sweeps: [last, earlier] })
    }

    /// Those of an order's row 0, with its sweeps. `is_zonal` asks for the sweeps of spin 2's order 0.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn of(&self, order: usize, is_zonal: bool) -> (*const RowFactors, [*const SweepFactors; 2]) {
        let start = self.starts[order / 2];
        let sweep = if is_zonal {
            2 * self.starts[self.starts.len() - 1]
        } else {
            2 * start + order % 2 * rows(order, self.lmax)
        };
        let [last, earlier] = &self.sweeps;
        (
            self.rows.as_ptr().wrapping_add(start),
            [last.as_ptr().wrapping_add(sweep), earlier.as_ptr().wrapping_add(sweep)],
        )
    }
}
