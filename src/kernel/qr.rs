//! Householder QR with column pivoting, for the small blocks of a butterfly.
//!
//! It is the factorization of LAPACK's dgeqp3, which at these sizes makes several calls for each column and
//! step, and so takes most of the time of planning. Here each step is one visit to the remaining columns, and
//! it finds their norms afresh on the way. Entries must be of moderate size, since nothing is scaled.

use super::isa::simd::Simd;

/// Columns that are reflected together.
const GROUP: usize = 4;
/// Below this a squared norm counts as zero.
const VANISHING: f64 = 1e-280;

/// Reflects the columns at `columns` in the plane with normal `normal`, scaled to length √2, from the vector
/// that holds `row` on. Returns their squared norms below `row`.
#[inline(always)]
unsafe fn reflect<V: Simd<Scalar = f64>, const COUNT: usize>(
    columns: *mut f64,
    stride: usize,
    normal: *const f64,
    row: usize,
) -> [f64; GROUP] {
    let (first, end) = (row / V::LANES, stride / V::LANES);
    let mut sums = [[V::zero(); GROUP]; 2];
    macro_rules! add_products {
        ($vector:expr, $set:literal) => {
            let direction = V::load(normal.add($vector * V::LANES));
            for i in 0..COUNT {
                sums[$set][i] =
                    V::load(columns.add(i * stride + $vector * V::LANES)).mul_add(direction, sums[$set][i]);
            }
        };
    }
    for pair in 0..(end - first) / 2 {
        add_products!(first + 2 * pair, 0);
        add_products!(first + 2 * pair + 1, 1);
    }
    if (end - first) % 2 == 1 {
        add_products!(end - 1, 0);
    }
    for i in 0..COUNT {
        sums[0][i] = sums[0][i].add(sums[1][i]);
    }
    let products = V::sums(sums[0]);
    let mut squares = [V::zero(); GROUP];
    macro_rules! update {
        ($vector:expr, $value:ident => $counted:expr) => {
            let direction = V::load(normal.add($vector * V::LANES));
            for i in 0..COUNT {
                let at = columns.add(i * stride + $vector * V::LANES);
                let $value = V::splat(products[i]).neg_mul_add(direction, V::load(at));
                $value.store(at);
                squares[i] = $counted.mul_add($value, squares[i]);
            }
        };
    }
    update!(first, value => value.select(V::lanes(row % V::LANES + 1, V::LANES), V::zero()));
    for vector in first + 1..end {
        update!(vector, value => value);
    }
    V::sums(squares)
}

/// Overwrites the column-major matrix `a` with R, on and above the diagonal. Its columns are `normal.len()`
/// apart, a whole number of cache lines, and are padded with zeros. `order` is permuted as they are.
/// `squares` holds their squared norms, and is overwritten.
#[inline(always)]
pub unsafe fn factor<V: Simd<Scalar = f64>>(
    a: &mut [f64],
    order: &mut [usize],
    squares: &mut [f64],
    normal: &mut [f64],
) {
    let (stride, cols) = (normal.len(), order.len());
    assert!(stride.is_multiple_of(8) && a.len() == stride * cols && squares.len() == cols);
    for k in 0..stride.min(cols) {
        // The bits of non-negative numbers sort as the numbers do, and integers vectorise.
        let largest = squares[k..].iter().fold(0, |largest, square| square.to_bits().max(largest));
        let pivot = k + squares[k..].iter().position(|square| square.to_bits() == largest).unwrap_or(0);
        let square = squares[pivot];
        if square < VANISHING {
            return a[k * stride..].chunks_exact_mut(stride).for_each(|column| column[k..].fill(0.0));
        }
        if pivot != k {
            let (left, right) = (a.as_mut_ptr().add(k * stride), a.as_mut_ptr().add(pivot * stride));
            for vector in 0..stride / V::LANES {
                let (left, right) = (left.add(vector * V::LANES), right.add(vector * V::LANES));
                let held = V::load(left);
                V::load(right).store(left);
                held.store(right);
            }
            order.swap(k, pivot);
            squares[pivot] = squares[k];
        }
        let column = &mut a[k * stride..][..stride];
        let diagonal = -square.sqrt().copysign(column[k]);
        let scale = 1.0 / (square - diagonal * column[k]).sqrt();
        column[k] -= diagonal;
        let first = k / V::LANES;
        for vector in first..stride / V::LANES {
            let kept = V::lanes(if vector == first { k % V::LANES } else { 0 }, V::LANES);
            let values = V::load_masked(column.as_ptr().add(vector * V::LANES), kept);
            values.mul(V::splat(scale)).store(normal.as_mut_ptr().add(vector * V::LANES));
        }
        column[k] = diagonal;

        let mut j = k + 1;
        while j < cols {
            let columns = a.as_mut_ptr().add(j * stride);
            if j + GROUP <= cols {
                squares[j..j + GROUP].copy_from_slice(&reflect::<V, GROUP>(
                    columns,
                    stride,
                    normal.as_ptr(),
                    k,
                ));
                j += GROUP;
            } else {
                squares[j] = reflect::<V, 1>(columns, stride, normal.as_ptr(), k)[0];
                j += 1;
            }
        }
    }
}
