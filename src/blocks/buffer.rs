//! The Fourier coefficients between the two stages.
//!
//! Of each order, a ring pair has a part E that is symmetric about the equator and a part O that is antisymmetric:
//! the northern ring has E + O and the southern one E − O. A **cell** is one block of orders on one ring pair. It
//! has four **segments**, each with a complex number for every other order:
//!
//! ```text
//! | E of the even orders | O of the even orders | E of the odd orders | O of the odd orders |
//! ```
//!
//! A **slot** is one component of one field, and has a cell for each block and ring pair. The Legendre stage takes
//! the cells of one block, as [`BlockValues`], and the Fourier stage those of one ring pair, as [`PairValues`].
//! Cells on which a block is negligible are neither written nor read.
//!
//! With an order step, what is called an order here and in the Fourier stage is a wave: the order over that step.
//! Order 0 is held as [`split_order_zero`] says.
#![allow(unsafe_code)]

use std::ops::Range;

use num_complex::Complex64;

use crate::arrays::{join_order_zero, split_order_zero};
use crate::base::real::Scalar;
use crate::base::shared::Shared;
use crate::kernel::panel::{Panel, padded};
use crate::recipe::Recipe;

/// The scalars in a cell.
pub fn cell_len(block_size: usize) -> usize {
    4 * block_size
}

/// Where a cell has the segment of the even (0) or odd (1) orders, and of E (0) or O (1).
fn segment_start(block_size: usize, group: usize, parity: usize) -> usize {
    (2 * group + parity) * block_size
}

/// Where the cells lie in a buffer. Distances count scalars.
#[derive(Clone, Copy, Debug)]
pub struct BufferLayout {
    pub block_size: usize,
    pairs: usize,
    slot_distance: usize,
    block_distance: usize,
    pair_distance: usize,
    pub len: usize,
}

impl BufferLayout {
    /// One slot after another, and in each one ring pair after another with its `blocks` cells.
    pub fn by_pairs<T>(block_size: usize, pairs: usize, blocks: usize, slots: usize) -> Self {
        let pair_distance = padded::<T>(blocks * cell_len(block_size));
        let slot_distance = pairs * pair_distance;
        let block_distance = cell_len(block_size);
        Self { block_size, pairs, slot_distance, block_distance, pair_distance, len: slots * slot_distance }
    }

    /// A list of `stacks` **stacks**, each of the cells of all slots for one block and ring pair. It starts with
    /// one block after another on all the ring pairs, so a block on a band of rings is one stretch.
    #[cfg(feature = "mpi")]
    pub fn by_blocks<T>(recipe: &Recipe, stacks: usize, slots: usize) -> Self {
        let (block_size, pairs) = (recipe.block_size, recipe.pairs);
        let slot_distance = cell_len(block_size);
        let pair_distance = padded::<T>(slots * slot_distance);
        let block_distance = pairs * pair_distance;
        Self { block_size, pairs, slot_distance, block_distance, pair_distance, len: stacks * pair_distance }
    }

    /// The scalars of some stacks of [`Self::by_blocks`].
    #[cfg(feature = "mpi")]
    pub fn stretch(&self, stacks: Range<usize>) -> Range<usize> {
        stacks.start * self.pair_distance..stacks.end * self.pair_distance
    }
}

/// A buffer whose blocks or ring pairs are divided among threads.
pub struct Buffer<'a, T> {
    values: Shared<'a, T>,
    pub layout: BufferLayout,
    /// If it is laid out by blocks: the stack of each block on ring pair 0, which may have wrapped below 0.
    pub origins: &'a [usize],
}

impl<'a, T> Buffer<'a, T> {
    pub fn new(values: &'a mut [T], layout: BufferLayout) -> Self {
        Self { values: Shared::new(&mut values[..layout.len]), layout, origins: &[] }
    }

    /// A buffer that is laid out [`BufferLayout::by_blocks`].
    #[cfg(feature = "mpi")]
    pub fn with_origins(self, origins: &'a [usize]) -> Self {
        Self { origins, ..self }
    }

    /// The block at `position` among those of the buffer. Its segments are used up to `width` scalars.
    ///
    /// # Safety
    /// Nothing else may touch that block of that slot while the result lives.
    pub unsafe fn block(&self, slot: usize, position: usize, width: usize) -> BlockValues<'a, T> {
        let BufferLayout { block_size, pairs, slot_distance, block_distance, pair_distance, .. } =
            self.layout;
        let start = slot * slot_distance + position * block_distance;
        // SAFETY: these are the cells of the caller's block.
        let cells = unsafe { Panel::within(&self.values, start, pairs, cell_len(block_size), pair_distance) };
        BlockValues { cells, block_size, width: width.min(block_size) }
    }

    /// One ring pair of a buffer that is laid out [`BufferLayout::by_pairs`].
    ///
    /// # Safety
    /// Nothing else may touch that ring pair of that slot while the result lives.
    pub unsafe fn pair(&self, slot: usize, pair: usize) -> PairValues<'a, T> {
        let BufferLayout { block_size, slot_distance, pair_distance, .. } = self.layout;
        let start = slot * slot_distance + pair * pair_distance;
        // SAFETY: these are the cells of the caller's ring pair.
        let cells = unsafe { self.values.part(start..start + pair_distance) };
        PairValues { cells, block_size }
    }

    /// One cell of a buffer that has origins.
    ///
    /// # Safety
    /// Nothing else may touch that cell while the result lives.
    pub unsafe fn cell(&self, slot: usize, block: usize, pair: usize) -> &'a mut [T] {
        let BufferLayout { block_size, slot_distance, pair_distance, .. } = self.layout;
        let start = slot * slot_distance + self.origins[block].wrapping_add(pair) * pair_distance;
        // SAFETY: the cell is the caller's.
        unsafe { self.values.part(start..start + cell_len(block_size)) }
    }
}

/// One block on all the ring pairs.
pub struct BlockValues<'a, T> {
    cells: Panel<'a, T>,
    block_size: usize,
    width: usize,
}

impl<T: Scalar> BlockValues<'_, T> {
    /// E (parity 0) or O (1) of the even (group 0) or odd (1) orders, with a row for each ring pair.
    pub fn segment(&mut self, group: usize, parity: usize) -> Panel<'_, T> {
        let start = segment_start(self.block_size, group, parity);
        self.cells.columns(start..start + self.width)
    }

    /// All four segments in their full width, with a row for each ring pair.
    pub fn cells(&mut self) -> Panel<'_, T> {
        self.cells.rows_from(0)
    }

    /// What the four segments of a ring pair hold from an even `index` among the block's orders on.
    pub fn segments_from(&mut self, pair: usize, index: usize) -> impl Iterator<Item = &mut [T]> {
        let width = self.width;
        self.cells.row(pair).chunks_exact_mut(self.block_size).map(move |segment| &mut segment[index..width])
    }

    /// E and O of an order of this block.
    pub fn get(&mut self, pair: usize, order: Column) -> [Complex64; 2] {
        let cell = self.cells.row(pair);
        order.parts().map(|part| match &cell[part] {
            parts if order.is_zero => join_order_zero(parts).into(),
            parts => Complex64::new(parts[0].widen(), parts[1].widen()),
        })
    }

    /// The reverse of [`Self::get`].
    pub fn set(&mut self, pair: usize, order: Column, values: [Complex64; 2]) {
        let cell = self.cells.row(pair);
        for (part, value) in order.parts().into_iter().zip(values) {
            let parts =
                if order.is_zero { split_order_zero(value.re) } else { [value.re, value.im].map(T::narrow) };
            cell[part].copy_from_slice(&parts);
        }
    }

    /// Where its cells have a wave, given its first.
    pub fn column(&self, wave: usize, first: usize) -> Column {
        Column::new(self.block_size, 0, wave - first, wave == 0)
    }
}

/// Where the cells of a ring pair have one order.
#[derive(Clone, Copy)]
pub struct Column {
    /// The first scalars of E and of O.
    starts: [usize; 2],
    pub is_zero: bool,
}

impl Column {
    /// For the order at an `index` within the block at `position` among the cells.
    pub fn new(block_size: usize, position: usize, index: usize, is_zero: bool) -> Self {
        let within = position * cell_len(block_size) + index / 2 * 2;
        Self { starts: [0, 1].map(|parity| within + segment_start(block_size, index % 2, parity)), is_zero }
    }

    fn parts(self) -> [Range<usize>; 2] {
        self.starts.map(|start| start..start + 2)
    }
}

/// One ring pair, with one cell after another.
pub struct PairValues<'a, T> {
    cells: &'a mut [T],
    block_size: usize,
}

impl<'a, T: Scalar> PairValues<'a, T> {
    /// The scalars of a ring pair with all the blocks of a recipe.
    pub fn len(recipe: &Recipe) -> usize {
        recipe.blocks.len() * cell_len(recipe.block_size)
    }

    /// A ring pair in memory of the caller's own.
    pub fn new(recipe: &Recipe, cells: &'a mut [T]) -> Self {
        Self { cells: &mut cells[..Self::len(recipe)], block_size: recipe.block_size }
    }

    /// The cells that hold the orders below `orders`.
    pub fn cells(&mut self, orders: usize) -> &mut [T] {
        &mut self.cells[..orders.div_ceil(self.block_size) * cell_len(self.block_size)]
    }

    /// Each of those cells.
    pub fn each_cell(&mut self, orders: usize) -> impl Iterator<Item = &mut [T]> {
        let len = cell_len(self.block_size);
        self.cells(orders).chunks_exact_mut(len)
    }

    pub fn clear(&mut self) {
        self.cells.fill(T::zero());
    }

    /// The real and imaginary parts of E and of O, as they are stored.
    pub fn get(&self, order: Column) -> [[T; 2]; 2] {
        order.starts.map(|start| [self.cells[start], self.cells[start + 1]])
    }

    /// The reverse of [`Self::get`].
    pub fn set(&mut self, order: Column, values: [[T; 2]; 2]) {
        for (part, value) in order.parts().into_iter().zip(values) {
            self.cells[part].copy_from_slice(&value);
        }
    }

    /// Calls `visit` with each of the first orders: its entry among `values`, and the scalars of its E and its O.
    #[inline]
    fn for_each_order<V>(&mut self, values: &mut [V], mut visit: impl FnMut(&mut V, [&mut [T; 2]; 2])) {
        let block_size = self.block_size;
        for (cell, values) in self.each_cell(values.len()).zip(values.chunks_mut(block_size)) {
            for (group, segments) in cell.chunks_exact_mut(2 * block_size).enumerate() {
                let (even, odd) = segments.as_chunks_mut().0.split_at_mut(block_size / 2);
                let count = (values.len() + 1 - group) / 2;
                for (column, parts) in even[..count].iter_mut().zip(odd).enumerate() {
                    visit(&mut values[2 * column + group], parts.into());
                }
            }
        }
    }

    /// Sets each of `values` to `change` of itself and of E or O of its order. There must be some.
    pub fn read_orders(
        &mut self,
        values: &mut [[Complex64; 2]],
        change: impl Fn(Complex64, Complex64) -> Complex64,
    ) {
        let zeroth = [0, 1].map(|part| change(values[0][part], self.order_zero()[part].into()));
        self.for_each_order(values, |values, parts| {
            for (value, &mut [re, im]) in values.iter_mut().zip(parts) {
                *value = change(*value, Complex64::new(re.widen(), im.widen()));
            }
        });
        values[0] = zeroth;
    }

    /// Sets E and O of the first orders, of which there must be some. It only reads the values.
    pub fn write_orders(&mut self, values: &mut [[Complex64; 2]]) {
        self.for_each_order(values, |values, [even, odd]| {
            [*even, *odd] = values.map(|value| [T::narrow(value.re), T::narrow(value.im)])
        });
        self.set_order_zero(values[0].map(|value| value.re));
    }

    /// E and O of order 0.
    pub fn order_zero(&self) -> [f64; 2] {
        self.get(Column::new(self.block_size, 0, 0, true)).map(|parts| join_order_zero(&parts))
    }

    /// The reverse of [`Self::order_zero`].
    pub fn set_order_zero(&mut self, values: [f64; 2]) {
        self.set(Column::new(self.block_size, 0, 0, true), values.map(split_order_zero));
    }
}
