//! Where the stages find their cells, when these do not simply lie in the buffer.
//!
//! A caller that runs one stage alone sees the Fourier coefficients N and S of single rings, where a cell holds the
//! parts E and O of a ring pair. The Fourier stage reads N = E + O and S = E − O, and its transpose writes E = N + S
//! and O = N − S.
#![allow(unsafe_code)]

use super::BlockTeam;
use super::buffer::{Buffer, Column, PairValues};
use crate::arrays::{RingSpectra, Stages, join_order_zero};
use crate::call::Call;
use crate::kernel::{Real, prefetch_all};

/// The cells of one slot on one ring pair.
pub struct PairCells<'a, T: Real> {
    pub call: &'a Call<'a, T>,
    pub buffer: &'a Buffer<'a, T>,
    pub pair: usize,
    pub rings: [Option<usize>; 2],
    pub field: usize,
    pub component: usize,
}

impl<'a, T: Real> PairCells<'a, T> {
    pub fn is_in_place(&self) -> bool {
        matches!(self.call.stages, Stages::Both) && self.buffer.origins.is_empty()
    }

    /// The cells for the Fourier stage: where they lie or, if that is not together, in a stand-in. A projection must
    /// then [`Self::put`] them.
    ///
    /// # Safety
    /// No other thread may touch that ring pair of that slot meanwhile.
    pub unsafe fn fetch(&self, stand_in: &'a mut [T]) -> PairValues<'a, T> {
        if self.is_in_place() {
            // SAFETY: the caller's.
            return unsafe { self.buffer.pair(self.call.slot(self.field, self.component), self.pair) };
        }
        let mut values = PairValues::new(self.call.recipe, stand_in);
        match self.call.stages {
            Stages::Fourier(spectra) if self.call.makes_grid() => self.read_rings(spectra, &mut values),
            Stages::Fourier(_) => {}
            // SAFETY: the caller's.
            _ => unsafe {
                self.stacked(&mut values, self.call.makes_grid(), |copy, cell| copy.copy_from_slice(cell))
            },
        }
        values
    }

    /// Takes the cells from a stand-in to where they belong.
    ///
    /// # Safety
    /// As for [`Self::fetch`].
    pub unsafe fn put(&self, values: &mut PairValues<T>) {
        // SAFETY: the caller's.
        unsafe {
            match self.call.stages {
                Stages::Fourier(spectra) => self.write_rings(spectra, values),
                _ if self.is_in_place() => {}
                _ => self.stacked(values, true, |copy, cell| cell.copy_from_slice(copy)),
            }
        }
    }

    /// Calls `visit` with each live cell of a stand-in, and with the same in a buffer of stacks.
    unsafe fn stacked(
        &self,
        values: &mut PairValues<T>,
        is_needed: bool,
        visit: impl Fn(&mut [T], &mut [T]),
    ) {
        let slot = self.call.slot(self.field, self.component);
        let live = if is_needed { self.call.live_waves(self.pair, self.component) } else { 0 };
        for (block, copy) in values.each_cell(live).enumerate() {
            // SAFETY: the cell is of the caller's ring pair.
            let cell = unsafe { self.buffer.cell(slot, block, self.pair) };
            // That of the next slot follows it, or else that of the next ring pair.
            prefetch_all(cell.as_ptr_range().end, cell.len());
            visit(copy, cell);
        }
    }

    /// Where the cells have each order of the caller's.
    fn columns(&self, spectra: RingSpectra<'a>) -> impl Iterator<Item = Column> {
        let (call, size, mut position) = (self.call, self.buffer.layout.block_size, 0);
        let first_order = move |position: usize| match call.stages {
            Stages::Fourier(_) => size * position,
            _ => call.waves_of(call.blocks[position]).start,
        };
        spectra.orders.iter().map(move |&m| {
            while m >= first_order(position) + size {
                position += 1;
            }
            Column::new(size, position, m - first_order(position), m == 0)
        })
    }

    /// What multiplies a ring of the caller's spectra.
    fn factor(&self, ring: usize) -> f64 {
        let Call { stages, route, grid, .. } = self.call;
        match stages {
            Stages::Fourier(_) => 0.5,
            Stages::Order(_) => {
                let points = if route.operation.integrates() { grid.circle(ring) } else { 1 };
                route.ring_factor(&grid.ring_list()[ring], route.arrays[self.component]) * points as f64
            }
            _ => 1.0,
        }
    }

    /// Writes E ± O, times its factor, to the caller's rings. Orders that are negligible there are zero.
    unsafe fn write_rings(&self, spectra: RingSpectra<'a>, values: &PairValues<T>) {
        let live = self.call.live_waves(self.pair, self.component);
        let stored = 2 * spectra.orders.partition_point(|&m| m < live);
        for (ring, sign) in self.rings.into_iter().zip([1.0, -1.0]) {
            let Some(ring) = ring else { continue };
            let (stretch, factor) =
                (spectra.of_ring(self.call.first_field + self.field, ring), self.factor(ring));
            // SAFETY: each ring is in one pair, and that pair is the caller's.
            let (ring, negligible) =
                unsafe { self.call.output(self.component).part(stretch) }.split_at_mut(stored);
            let (for_even, for_odd) = (T::narrow(factor), T::narrow(sign * factor));
            for (value, column) in ring.as_chunks_mut::<2>().0.iter_mut().zip(self.columns(spectra)) {
                let [even, odd] = values.get(column);
                *value = if column.is_zero {
                    self.call
                        .stages
                        .of_order_zero(factor * (join_order_zero(&even) + sign * join_order_zero(&odd)))
                } else {
                    [0, 1].map(|i| for_even * even[i] + for_odd * odd[i])
                };
            }
            negligible.fill(T::zero());
        }
    }

    /// The transpose of [`Self::write_rings`]. A missing ring is zero.
    fn read_rings(&self, spectra: RingSpectra<'a>, values: &mut PairValues<T>) {
        let (input, field) = (self.call.input(self.component), self.call.first_field + self.field);
        let rings =
            self.rings.map(|ring| Some((input.get(spectra.of_ring(field, ring?)), self.factor(ring?))));
        for (index, column) in self.columns(spectra).enumerate() {
            if column.is_zero {
                let value = |(ring, factor): (&[T], f64)| factor * self.call.stages.order_zero(ring);
                let [north, south] = rings.map(|ring| ring.map_or(0.0, value));
                values.set_order_zero([north + south, north - south]);
            } else {
                let value =
                    |(ring, factor): (&[T], f64)| [0, 1].map(|i| T::narrow(factor) * ring[2 * index + i]);
                let [north, south] = rings.map(|ring| ring.map_or([T::zero(); 2], value));
                values
                    .set(column, [[0, 1].map(|i| north[i] + south[i]), [0, 1].map(|i| north[i] - south[i])]);
            }
        }
    }
}

/// For a Legendre stage that runs alone: from the buffer to the caller's spectra, or back. `rings` are those of each pair.
pub fn copy_spectra<T: Real>(
    call: &Call<T>,
    team: &mut BlockTeam<T>,
    buffer: &mut Buffer<T>,
    spectra: RingSpectra,
    rings: &[[Option<usize>; 2]],
) {
    let items = call.each_slot().flat_map(|slot| rings.iter().enumerate().map(move |pair| (slot, pair)));
    team.spread(team.size(), items, |_, ((field, component), (pair, &rings))| {
        let cells = PairCells { call, buffer, pair, rings, field, component };
        // SAFETY: each ring pair goes to one thread.
        unsafe {
            let mut values = buffer.pair(call.slot(field, component), pair);
            if call.makes_grid() {
                cells.write_rings(spectra, &values);
            } else {
                values.clear();
                cells.read_rings(spectra, &mut values);
            }
        }
    });
}
