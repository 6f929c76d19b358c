//! Householder QR with column pivoting, for the small blocks of a butterfly.
//!
//! It is the factorization of LAPACK's dgeqp3, which at these sizes makes several calls for each column and
//! step, and so takes most of the time of planning. Here each step reads and writes the remaining columns once: it
//! applies the reflection of the step before, and finds their products with its own normal on the way. Entries must
//! be of moderate size, since nothing is scaled.

use super::isa::simd::Simd;

/// Columns that are reflected together.
const TILE: usize = 4;
/// Below this a squared norm counts as zero.
const VANISHING: f64 = 1e-280;
/// Each step subtracts from the squared norms, which loses digits. They are summed afresh once the largest has fallen
/// by this factor.
const MOST_FALL: f64 = 1e-7;

/// The scalars of scratch for a matrix with so many columns, `stride` apart.
pub fn scratch_len(stride: usize, cols: usize) -> usize {
    2 * (stride + cols)
}

/// A matrix part of the way through its factorization. Normals have length √2, and are zero above their step's row.
struct Factorization {
    a: *mut f64,
    stride: usize,
    /// The row of this step, and its normal.
    row: usize,
    normal: *mut f64,
    /// The normal of the step before, whose reflection is still owed, and its product with each remaining column.
    owed: *mut f64,
    products: *mut f64,
}

impl Factorization {
    /// The first vector of a column that either normal touches.
    #[cfg_attr(optimised, inline(always))]
    fn first<V: Simd>(&self) -> usize {
        self.row.saturating_sub(1) / V::LANES
    }

    /// Reflects `COUNT` columns as is owed. Returns their squared norms from this step's row on or, without `SQUARES`,
    /// their products with its normal.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn visit<V: Simd<Scalar = f64>, const COUNT: usize, const SQUARES: bool>(
        &self,
        column: usize,
    ) -> [f64; TILE] {
        let (columns, first) = (self.a.add(column * self.stride), self.first::<V>());
        let (mut products, mut sums) = ([V::zero(); TILE], [V::zero(); TILE]);
        for i in 0..COUNT {
            products[i] = V::splat(*self.products.add(column + i));
        }
        macro_rules! reflect {
            ($vector:expr, $value:ident => $counted:expr) => {
                let at = $vector * V::LANES;
                let (owed, normal) = (V::load(self.owed.add(at)), V::load(self.normal.add(at)));
                for i in 0..COUNT {
                    let entries = columns.add(i * self.stride + at);
                    let $value = products[i].neg_mul_add(owed, V::load(entries));
                    $value.store(entries);
                    sums[i] = $value.mul_add(if SQUARES { $counted } else { normal }, sums[i]);
                }
            };
        }
        reflect!(first, value => value.select(V::lanes(self.row - first * V::LANES, V::LANES), V::zero()));
        for vector in first + 1..self.stride / V::LANES {
            reflect!(vector, value => value);
        }
        V::sums(sums)
    }

    /// Reflects `COUNT` columns, after which they owe nothing, and sets their squared norms.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn settle<V: Simd<Scalar = f64>, const COUNT: usize>(&self, column: usize, squares: &mut [f64]) {
        let sums = self.visit::<V, COUNT, true>(column);
        for i in 0..COUNT {
            (squares[column + i], *self.products.add(column + i)) = (sums[i], 0.0);
        }
    }

    /// Takes `COUNT` columns through this step, and subtracts what it leaves in its row from their squared norms.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn step<V: Simd<Scalar = f64>, const COUNT: usize>(&self, column: usize, squares: &mut [f64]) {
        let (products, head) = (self.visit::<V, COUNT, false>(column), *self.normal.add(self.row));
        for i in 0..COUNT {
            let entry = *self.a.add((column + i) * self.stride + self.row) - products[i] * head;
            squares[column + i] = (squares[column + i] - entry * entry).abs();
            *self.products.add(column + i) = products[i];
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn swap<V: Simd<Scalar = f64>>(&self, left: usize, right: usize) {
        std::ptr::swap(self.products.add(left), self.products.add(right));
        let (left, right) = (self.a.add(left * self.stride), self.a.add(right * self.stride));
        for vector in 0..self.stride / V::LANES {
            let (left, right) = (left.add(vector * V::LANES), right.add(vector * V::LANES));
            let held = V::load(left);
            V::load(right).store(left);
            held.store(right);
        }
    }

    /// Sets the normal that reflects this step's column onto the diagonal.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn eliminate<V: Simd<Scalar = f64>>(&self, squares: &mut [f64]) {
        self.settle::<V, 1>(self.row, squares);
        let (square, column) = (squares[self.row], self.a.add(self.row * self.stride));
        let head = column.add(self.row);
        let diagonal = -square.sqrt().copysign(*head);
        let scale = 1.0 / (square - diagonal * *head).sqrt();
        *head -= diagonal;
        for vector in self.first::<V>()..self.stride / V::LANES {
            let kept = V::lanes(self.row.saturating_sub(vector * V::LANES), V::LANES);
            let values = V::load_masked(column.add(vector * V::LANES), kept);
            values.mul(V::splat(scale)).store(self.normal.add(vector * V::LANES));
        }
        *head = diagonal;
    }
}

/// The greatest of some non-negative numbers. Their bits sort as they do, and integers vectorise.
#[cfg_attr(optimised, inline(always))]
fn greatest(values: &[f64]) -> f64 {
    f64::from_bits(values.iter().fold(0, |greatest, value| value.to_bits().max(greatest)))
}

/// Overwrites the column-major matrix `a` with R, on and above the diagonal. Its columns are a whole number of cache
/// lines apart, and are padded with zeros. `order` is permuted as they are. The scratch has
/// [`scratch_len`].
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn factor<V: Simd<Scalar = f64>>(a: &mut [f64], order: &mut [usize], scratch: &mut [f64]) {
    let (stride, cols) = (a.len() / order.len(), order.len());
    assert!(stride > 0 && stride.is_multiple_of(8) && a.len() == stride * cols);
    bytemuck::fill_zeroes(&mut scratch[..scratch_len(stride, cols)]);
    let (scratch, squares) = scratch[..scratch_len(stride, cols)].split_at_mut(2 * stride + cols);
    let (a, normal) = (a.as_mut_ptr(), scratch.as_mut_ptr());
    let mut qr = Factorization {
        a,
        stride,
        row: 0,
        normal,
        owed: normal.add(stride),
        products: normal.add(2 * stride),
    };
    let mut last_exact = 0.0;
    for k in 0..cols {
        qr.row = k;
        let mut largest = greatest(&squares[k..]);
        // In the first step the squares are all zero.
        if k == stride || largest < VANISHING.max(MOST_FALL * last_exact) {
            let tiled = cols - (cols - k) / TILE * TILE;
            for j in k..tiled {
                qr.settle::<V, 1>(j, squares);
            }
            for j in (tiled..cols).step_by(TILE) {
                qr.settle::<V, TILE>(j, squares);
            }
            largest = greatest(&squares[k..]);
            last_exact = largest;
        }
        // Below the last row every norm is zero.
        if largest < VANISHING {
            return (k..cols).for_each(|j| a.add(j * stride + k).write_bytes(0, stride - k));
        }
        let pivot = k + squares[k..].iter().position(|&square| square == largest).unwrap_or(0);
        if pivot != k {
            qr.swap::<V>(k, pivot);
            order.swap(k, pivot);
            squares[pivot] = squares[k];
        }
        qr.eliminate::<V>(squares);
        let tiles = (cols - k - 1) / TILE;
        for j in k + 1..cols - tiles * TILE {
            qr.step::<V, 1>(j, squares);
        }
        // Every other step goes backwards, and so starts with the columns that are still in the cache.
        for tile in 0..tiles {
            let from_end = if k % 2 == 0 { tiles - tile } else { tile + 1 };
            qr.step::<V, TILE>(cols - from_end * TILE, squares);
        }
        std::mem::swap(&mut qr.normal, &mut qr.owed);
    }
}
