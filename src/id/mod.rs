//! The interpolative decomposition: a matrix as a few of its own columns times a matrix with no entry
//! above 2. It is LAPACK's pivoted QR followed by the swaps of Gu and Eisenstat.

pub(crate) mod triangle;

use ndarray::{Array2, ArrayView2, s};
use ndarray_linalg::Norm;

use self::triangle::{Swaps, Triangle, zeros};
use crate::base::error::{Result, fail, require};
use crate::base::{float, limits, memory};

/// Relative to the norm, what the QR cannot tell from zero.
const ROUNDING: f64 = f64::EPSILON / 4.0;

/// An interpolative decomposition, `a ≈ a[:, skeleton] · interpolation`.
///
/// The skeleton's columns of the interpolation matrix are the identity, and no entry is above 2 in size. At
/// rank k, with n columns, the error in the 2-norm is at most √(4k(n−k) + 1) times singular value k + 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Interpolative {
    skeleton: Vec<usize>,
    interpolation: Array2<f64>,
}

impl Interpolative {
    /// Finds a low rank at which the error is at most `tolerance` times the 2-norm of `a`, or is rounding.
    ///
    /// ```
    /// use bfsht::Interpolative;
    /// use bfsht::ndarray::array;
    ///
    /// // The last column is the sum of the other two.
    /// let a = array![[1.0, 0.0, 1.0], [0.0, 1.0, 1.0], [1.0, 1.0, 2.0]];
    /// assert_eq!(Interpolative::with_tolerance(a.view(), 1e-12)?.rank(), 2);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if the tolerance is not at least 0 and below 1, or if an entry is not finite.
    /// - `TooLarge` if the matrix is beyond the library's limits.
    /// - `Unsupported` if LAPACK takes 64-bit integers.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn with_tolerance(a: ArrayView2<f64>, tolerance: f64) -> Result<Self> {
        require!(
            (0.0..1.0).contains(&tolerance),
            "tolerance is {tolerance:e}; it must be at least 0 and below 1"
        );
        let _float = float::Standard::enter();
        let mut triangle = factor(a)?;
        let threshold = tolerance.max(ROUNDING) * triangle.norm();
        let mut t = triangle.settle_within(triangle.rank_for(threshold), threshold, Swaps::Strong)?;
        // Pivoting can also miss that a skeleton column is nearly a sum of the others, as in Kahan's matrix.
        loop {
            let rank = t.nrows();
            let norms = triangle.inverse_row_norms(rank)?;
            let Some(weakest) = (0..rank).max_by(|&i, &j| norms[i].total_cmp(&norms[j])) else { break };
            if norms[weakest] * threshold < 1.0 {
                break;
            }
            let mut smaller = triangle.try_clone()?;
            smaller.move_column(weakest, rank - 1);
            let fewer = smaller.settle_at_most(rank - 1, Swaps::Strong)?;
            if smaller.rank_for(threshold) > fewer.nrows() {
                break;
            }
            (triangle, t) = (smaller, fewer);
        }
        Self::assemble(&triangle.order, t.nrows(), &t)
    }

    /// Decomposes `a` with exactly `rank` columns.
    ///
    /// ```
    /// use bfsht::Interpolative;
    /// use bfsht::ndarray::{Axis, array};
    ///
    /// // The last column is the sum of the other two.
    /// let a = array![[1.0, 0.0, 1.0], [0.0, 1.0, 1.0], [1.0, 1.0, 2.0]];
    /// let id = Interpolative::with_rank(a.view(), 2)?;
    /// let again = a.select(Axis(1), id.skeleton()).dot(&id.interpolation());
    /// assert!((again - a).iter().all(|difference| difference.abs() < 1e-13));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if `rank` is above the number of rows or columns, and those of
    /// [`Interpolative::with_tolerance`] that concern the matrix, LAPACK and memory.
    pub fn with_rank(a: ArrayView2<f64>, rank: usize) -> Result<Self> {
        let (rows, cols) = a.dim();
        let most = rows.min(cols);
        require!(rank <= most, "rank is {rank}; a {rows} x {cols} matrix allows at most {most}");
        let _float = float::Standard::enter();
        let mut triangle = factor(a)?;
        let useful = rank.min(triangle.rank_for(ROUNDING * triangle.norm()));
        let t = triangle.settle_at_most(useful, Swaps::Strong)?;
        Self::assemble(&triangle.order, rank, &t)
    }

    /// Skeleton columns beyond the rows of `t` interpolate only themselves.
    fn assemble(order: &[usize], rank: usize, t: &Array2<f64>) -> Result<Self> {
        let useful = t.nrows();
        let mut interpolation = zeros(rank, order.len())?;
        for (position, &column) in order.iter().enumerate() {
            if position < rank {
                interpolation[[position, column]] = 1.0;
            } else {
                interpolation.slice_mut(s![..useful, column]).assign(&t.column(position - useful));
            }
        }
        Ok(Self { skeleton: memory::collect(order[..rank].iter().copied())?, interpolation })
    }

    /// The number of columns in the skeleton.
    pub fn rank(&self) -> usize {
        self.skeleton.len()
    }

    /// The indices of the chosen columns, from 0.
    pub fn skeleton(&self) -> &[usize] {
        &self.skeleton
    }

    /// The interpolation matrix, with `rank` rows and the columns of `a`.
    pub fn interpolation(&self) -> ArrayView2<'_, f64> {
        self.interpolation.view()
    }
}

/// The pivoted QR of `a`, scaled so that its largest entry is 1.
fn factor(a: ArrayView2<f64>) -> Result<Triangle> {
    let (rows, cols) = a.dim();
    limits::check("rows", rows, limits::MATRIX_SIDE)?;
    limits::check("cols", cols, limits::MATRIX_SIDE)?;
    if rows * cols > i32::MAX as usize {
        fail!(TooLarge, "the matrix is {rows} x {cols}; LAPACK takes at most {} entries", i32::MAX);
    }
    if let Some(((row, column), value)) = a.indexed_iter().find(|(_, value)| !value.is_finite()) {
        fail!(
            InvalidArgument,
            "the matrix has {value} at row {row}, column {column}; its entries must be finite"
        );
    }
    let mut scaled = zeros(rows, cols)?;
    let largest = a.norm_max();
    if largest > 0.0 {
        scaled.zip_mut_with(&a, |to, from| *to = from / largest);
    }
    let triangle =
        Triangle::new(rows, cols, scaled.as_slice_memory_order_mut().expect("a new array is contiguous"))?;
    // The vectors of `Triangle::norm`.
    memory::announce::<[f64; 4]>(cols)?;
    Ok(triangle)
}
