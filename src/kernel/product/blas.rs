//! The panel product through BLAS, which needs its rows gathered first.

use std::ptr::copy_nonoverlapping;

use super::{PanelProduct, add_source_rows};
use crate::base::real::Scalar;
use crate::kernel::Direction;
use crate::kernel::isa::portable::Portable;
use crate::lapack;

/// Scalars of scratch that [`multiply`] needs.
pub fn scratch_len(rows: usize, inner: usize, width: usize) -> usize {
    (rows + inner) * width
}

/// Carries out a [`PanelProduct`], under its conditions.
pub unsafe fn multiply<T: Scalar>(product: &PanelProduct<T>, scratch: &mut [T]) {
    let &PanelProduct { rows, inner, width, .. } = product;
    let (source, sums) = scratch[..scratch_len(rows, inner, width)].split_at_mut(inner * width);
    add_source_rows::<Portable<T>>(product);
    for (j, row) in source.chunks_exact_mut(width).enumerate() {
        copy_nonoverlapping(product.source.row(j), row.as_mut_ptr(), width);
    }
    for (i, row) in sums.chunks_exact_mut(width).enumerate() {
        match &product.start {
            Some(start) if !start.is_fresh(i) => copy_nonoverlapping(start.row(i), row.as_mut_ptr(), width),
            _ => row.fill(T::zero()),
        }
    }
    let matrix = std::slice::from_raw_parts(product.matrix, rows * inner);
    let transposed = product.direction == Direction::Transposed;
    lapack::multiply_add([width, rows, inner], source, matrix, transposed, sums);
    for (i, row) in sums.chunks_exact_mut(width).enumerate() {
        if let Some(factors) = product.target_factors {
            for (quarter, factor) in
                row.chunks_exact_mut(width / 4).zip(*factors.add(product.target.index(i)))
            {
                quarter.iter_mut().for_each(|sum| *sum *= factor);
            }
        }
        copy_nonoverlapping(row.as_ptr(), product.target.row(i), width);
    }
}
