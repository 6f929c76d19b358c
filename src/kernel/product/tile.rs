//! The arithmetic of a product, one register tile at a time.
//!
//! A tile loads its sums from the start rows, adds each source row times a column of the matrix, in the order
//! of the source rows, and stores the sums. So a result does not depend on the shape of the tiles.

use super::PanelProduct;
use super::prefetch::SlabPrefetcher;
use crate::kernel::Stores;
use crate::kernel::isa::hints::opaque;
use crate::kernel::isa::simd::Simd;

/// The source rows of one step of an unrolled loop.
const UNROLLED: usize = 4;

/// What a slab reads in place of a start row that counts as zero.
#[repr(align(64))]
struct Zeros([u8; 512]);
static ZEROS: Zeros = Zeros([0; _]);

/// A **slab** is some tiles side by side: the same rows of a product, and consecutive columns.
pub(super) struct Slab<'a, T> {
    /// Where each source row starts, in bytes from their base.
    pub offsets: &'a [usize],
    pub row: usize,
    pub column: usize,
    pub tiles: usize,
    pub prefetcher: SlabPrefetcher<'a, T>,
}

impl<T: Copy> Slab<'_, T> {
    /// Carries out the slab's part of a product and, with `ADDS_SOURCE`, of its `add_source_to`.
    ///
    /// The slab has `height` rows and its tiles have `span` vectors, which must lie within the product.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn multiply<V: Simd<Scalar = T>, const TRANSPOSED: bool, const ADDS_SOURCE: bool>(
        self,
        product: &PanelProduct<T>,
        height: usize,
        span: usize,
    ) {
        const {
            let tile = V::TUNING.tile;
            assert!(matches!(tile.rows, 1..=6) && matches!(tile.vectors, 2 | 4));
            if let Some(slab) = tile.slab {
                assert!(tile.vectors * size_of::<V>() <= slab.bytes && slab.bytes <= size_of::<Zeros>());
            }
        }
        macro_rules! of_span {
            ($span:literal) => {
                match height {
                    6 => self.in_tiles::<V, TRANSPOSED, ADDS_SOURCE, 6, $span>(product),
                    5 => self.in_tiles::<V, TRANSPOSED, ADDS_SOURCE, 5, $span>(product),
                    4 => self.in_tiles::<V, TRANSPOSED, ADDS_SOURCE, 4, $span>(product),
                    3 => self.in_tiles::<V, TRANSPOSED, ADDS_SOURCE, 3, $span>(product),
                    2 => self.in_tiles::<V, TRANSPOSED, ADDS_SOURCE, 2, $span>(product),
                    _ => self.in_tiles::<V, TRANSPOSED, ADDS_SOURCE, 1, $span>(product),
                }
            };
        }
        match span {
            4 if const { V::TUNING.tile.vectors == 4 } => of_span!(4),
            // Shorter vectors come in pairs, since rows are whole lines.
            1 if const { size_of::<V>() == 64 } => of_span!(1),
            _ => of_span!(2),
        }
    }

    /// [`Slab::multiply`], in tiles of `ROWS` rows and `SPAN` vectors.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn in_tiles<
        V: Simd<Scalar = T>,
        const TRANSPOSED: bool,
        const ADDS_SOURCE: bool,
        const ROWS: usize,
        const SPAN: usize,
    >(
        self,
        product: &PanelProduct<T>,
    ) {
        let Self { offsets, row, column, tiles, mut prefetcher } = self;
        let (mut starts, mut targets) = ([ZEROS.0.as_ptr().cast::<T>(); ROWS], [product.target.base; ROWS]);
        for i in 0..ROWS {
            targets[i] = product.target.row(row + i).add(column);
            if let Some(start) = &product.start {
                let from = start.row(row + i).add(column).cast_const();
                starts[i] = std::hint::select_unpredictable(start.is_fresh(row + i), starts[i], from);
            }
        }
        // Two pointers and a step address all six rows. Hiding how they move keeps the compiler to that, where
        // it would otherwise run out of registers.
        let inner = product.inner;
        let add_source_to = if ADDS_SOURCE { product.add_source_to } else { None };
        let (row_step, inner_step) = if TRANSPOSED { (1, product.rows) } else { (inner, 1) };
        let row_bytes = row_step * size_of::<T>();
        let row_bytes =
            if TRANSPOSED { row_bytes } else { opaque(std::ptr::without_provenance::<u8>(row_bytes)).addr() };
        for tile in 0..tiles {
            let at = opaque(std::ptr::without_provenance::<u8>(tile * SPAN * V::LANES)).addr();
            prefetcher.before_tile(at, SPAN * size_of::<V>());
            let mut sums = [[V::zero(); SPAN]; ROWS];
            for i in 0..ROWS {
                for v in 0..SPAN {
                    sums[i][v] = V::load(starts[i].add(at + v * V::LANES));
                }
            }
            let source = product.source.base.add(column + at);
            let first = product.matrix.wrapping_add(row * row_step);
            let (mut entries, mut left) = ([first, first.wrapping_add(3 * row_step)], offsets);
            macro_rules! source_rows {
                ($count:expr) => {
                    while let Some((these, rest)) = left.split_first_chunk::<{ $count }>() {
                        for (j, &offset) in these.iter().enumerate() {
                            let from = source.byte_add(offset);
                            let mut values = [V::zero(); SPAN];
                            for v in 0..SPAN {
                                values[v] = V::load(from.add(v * V::LANES));
                            }
                            for i in 0..ROWS {
                                let entry = if !TRANSPOSED {
                                    V::splat_from(entries[i / 3].byte_add(i % 3 * row_bytes).add(j), 1, 0)
                                } else if const { V::TUNING.tile.by_lane } {
                                    V::splat_from(entries[0].add(j * inner_step), ROWS, i)
                                } else {
                                    V::splat_from(entries[0].add(j * inner_step + i), 1, 0)
                                };
                                for v in 0..SPAN {
                                    sums[i][v] = entry.mul_add(values[v], sums[i][v]);
                                }
                            }
                            if let Some(rows) = add_source_to {
                                let to = rows.row(inner - left.len() + j).add(column + at);
                                if to != from {
                                    for v in 0..SPAN {
                                        V::load(to.add(v * V::LANES))
                                            .add(values[v])
                                            .store(to.add(v * V::LANES));
                                    }
                                }
                            }
                            prefetcher.after_source_row::<V>(source, offset, tiles);
                        }
                        for half in 0..if TRANSPOSED { 1 } else { ROWS.div_ceil(3) } {
                            entries[half] = opaque(entries[half].wrapping_add($count * inner_step));
                        }
                        prefetcher.after_source_rows($count);
                        left = rest;
                    }
                };
            }
            // With few registers a source row is so little work that the steps of the loop count.
            if const { !V::MANY_REGISTERS && ROWS >= 5 } {
                source_rows!(UNROLLED);
            }
            source_rows!(1);
            if !TRANSPOSED && let Some(factors) = product.target_factors {
                // The loop on the sums must be simple enough to unroll, or they would never stay in registers.
                let (mut quarters, mut rows) = ([0; SPAN], [factors.cast::<T>(); ROWS]);
                for v in 0..SPAN {
                    for quarter in 1..4 {
                        quarters[v] +=
                            usize::from(4 * (column + at + v * V::LANES) >= quarter * product.width);
                    }
                }
                for i in 0..ROWS {
                    rows[i] = factors.add(product.target.index(row + i)).cast();
                }
                for i in 0..ROWS {
                    for v in 0..SPAN {
                        sums[i][v] = sums[i][v].mul(V::splat(*rows[i].add(quarters[v])));
                    }
                }
            }
            if !TRANSPOSED && product.stores == Stores::Streamed {
                for i in 0..ROWS {
                    for v in 0..SPAN {
                        sums[i][v].stream(targets[i].add(at + v * V::LANES));
                    }
                }
            } else {
                for i in 0..ROWS {
                    for v in 0..SPAN {
                        sums[i][v].store(targets[i].add(at + v * V::LANES));
                    }
                }
            }
        }
    }
}
