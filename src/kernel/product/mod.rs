//! The product of a small matrix with gathered rows of a panel, where a transform spends most of its time.

pub mod blas;
pub mod prefetch;
pub mod quarters;
mod tile;
pub mod vector;

use self::prefetch::{PrefetchSchedule, Upcoming};
use self::quarters::QuarterFactors;
use self::tile::Slab;
use super::isa::simd::Simd;
use super::panel::line;
use super::{Direction, Stores};

/// Set in a row index whose row holds nothing yet, so that it counts as zero.
pub const FRESH: u32 = 1 << 31;

/// Rows of a panel, picked by indices from which [`FRESH`] is masked off.
#[derive(Clone, Copy)]
pub struct Picked<T> {
    pub base: *mut T,
    pub stride: usize,
    pub indices: *const u32,
    /// [`FRESH`], or 0 if marked rows hold a value all the same.
    pub fresh: u32,
}

impl<T> Picked<T> {
    /// The index of the `i`th picked row. `i` must be in bounds.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn index(&self, i: usize) -> usize {
        (*self.indices.add(i) & !FRESH) as usize
    }

    /// The `i`th picked row. `i` and its index must be in bounds.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn row(&self, i: usize) -> *mut T {
        self.base.add(self.index(i) * self.stride)
    }

    /// Whether the `i`th picked row counts as zero. `i` must be in bounds.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn is_fresh(&self, i: usize) -> bool {
        *self.indices.add(i) & self.fresh != 0
    }
}

/// `target[i] = start[i] + Σ matrix(i, j) · source[j]`, for `i < rows` and `j < inner`, on rows of `width`
/// scalars. The matrix is row-major, or column-major if the direction is transposed.
///
/// All of that memory must be valid, and `width` must be a whole number of cache lines. The result is
/// that formula if no row that is written is also a source row or another row's start.
#[derive(Clone, Copy)]
pub struct PanelProduct<T> {
    pub rows: usize,
    pub inner: usize,
    pub width: usize,
    pub matrix: *const T,
    pub direction: Direction,
    pub source: Picked<T>,
    pub start: Option<Picked<T>>,
    pub target: Picked<T>,
    /// If transposed: rows to which the source rows are also added, where the two are not the same row.
    pub add_source_to: Option<Picked<T>>,
    /// If forward: how to write the target. To be streamed, its rows must start on cache lines.
    pub stores: Stores,
    /// If forward: the factors by which each target row is multiplied last, at its index. A quarter of a row must be
    /// a whole number of cache lines.
    pub target_factors: Option<*const QuarterFactors<T>>,
    pub upcoming: Upcoming<T>,
}

/// Scalars of scratch that [`multiply`] needs, in whole lines: an offset for each source row, at any alignment.
pub fn scratch_len<T>(inner: usize) -> usize {
    ((inner + 1) * size_of::<usize>()).div_ceil(size_of::<T>()).next_multiple_of(line::<T>())
}

/// Carries out only the `add_source_to` of a [`PanelProduct`], under its conditions.
#[cfg_attr(optimised, inline(always))]
unsafe fn add_source_rows<V: Simd>(product: &PanelProduct<V::Scalar>) {
    let Some(rows) = product.add_source_to else { return };
    for j in 0..product.inner {
        let (from, to) = (product.source.row(j), rows.row(j));
        if to == from {
            continue;
        }
        for index in 0..product.width / line::<V::Scalar>() {
            for v in 0..line::<V::Scalar>() / V::LANES {
                let at = index * line::<V::Scalar>() + v * V::LANES;
                V::load(to.add(at)).add(V::load(from.add(at))).store(to.add(at));
            }
        }
    }
}

/// Whether a tile leaves some registers free. Factors in lanes would take them.
const fn has_spare_registers<V: Simd>() -> bool {
    V::MANY_REGISTERS && !V::TUNING.tile.by_lane
}

/// Carries out a [`PanelProduct`], under its conditions, by cutting it into slabs of tiles. `TRANSPOSED` is as the
/// product says, and `scratch` has [`scratch_len`] scalars.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the product must meet the conditions of [`PanelProduct`].
#[cfg_attr(optimised, inline(always))]
pub unsafe fn multiply<V: Simd, const TRANSPOSED: bool>(
    product: &PanelProduct<V::Scalar>,
    scratch: &mut [V::Scalar],
) {
    let shape = const { V::TUNING.tile };
    let vectors = product.width / V::LANES;
    let slabs = product.rows.div_ceil(shape.rows);
    // The first slab adds the source rows as it reads them, unless that would push its sums out of the
    // registers, or there is no slab.
    if TRANSPOSED && (!const { has_spare_registers::<V>() } || slabs == 0) {
        add_source_rows::<V>(product);
    }
    let all_tiles = slabs * (vectors / shape.vectors + (vectors % shape.vectors).count_ones() as usize);
    if all_tiles == 0 {
        return;
    }
    let adds_source = product.add_source_to.is_some();
    let offsets = &mut scratch.align_to_mut::<usize>().1[..product.inner];
    for (j, offset) in offsets.iter_mut().enumerate() {
        *offset = product.source.row(j).byte_offset_from_unsigned(product.source.base);
    }
    let mut schedule = PrefetchSchedule::new(&product.upcoming, product.rows, slabs, all_tiles);

    // Slabs of nearly equal height keep a short one from running at low efficiency. The shorter come first.
    let (height, taller) = (product.rows / slabs, product.rows % slabs);
    let mut vector = 0;
    while vector < vectors {
        let span = shape.vectors.min(1 << (vectors - vector).ilog2());
        let tiles = match shape.slab {
            Some(slab) if product.inner <= slab.most_source_rows => {
                (vectors - vector).min(slab.bytes / size_of::<V>()) / span
            }
            _ => 1,
        };
        let (column, mut row) = (vector * V::LANES, 0);
        schedule.start_columns();
        for index in 0..slabs {
            let height = height + usize::from(index + taller >= slabs);
            let prefetcher = schedule.next_slab(column, tiles, product.inner);
            let slab = Slab { offsets, row, column, tiles, prefetcher };
            if TRANSPOSED && const { has_spare_registers::<V>() } && adds_source && index == 0 {
                slab.multiply::<V, TRANSPOSED, true>(product, height, span);
            } else {
                slab.multiply::<V, TRANSPOSED, false>(product, height, span);
            }
            row += height;
        }
        vector += span * tiles;
    }
}
