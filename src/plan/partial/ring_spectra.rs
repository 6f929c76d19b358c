//! The exchanges of a partial plan: between the cells that the stages work on and the Fourier coefficients of single
//! rings, which callers see.
//!
//! A cell holds the parts E and O of a ring pair. The Fourier stage reads N = E + O and S = E − O, and its transpose
//! writes E = N + S and O = N − S.
#![allow(unsafe_code)]

use crate::base::error::Result;
use crate::base::memory;
use crate::engine::Engine;
use crate::engine::call::{Call, Pass, Slot};
use crate::engine::exchange::{Exchange, Stages};
use crate::kernel::Real;
use crate::recipe::Recipe;
use crate::recipe::pairs::RingPair;
use crate::stage::buffer::{Buffer, BufferLayout, Column, PairValues, join_order_zero, split_order_zero};
use crate::stage::lanes::values::StripValues;

/// The sign of O on the northern and on the southern ring.
const SIGNS: [f64; 2] = [1.0, -1.0];

/// Writes `factor · (E + sign · O)` of each column to a ring.
fn write_ring<T: Real>(values: &PairValues<T>, columns: &[Column], factor: f64, sign: f64, ring: &mut [T]) {
    let (for_even, for_odd) = (T::narrow(factor), T::narrow(sign * factor));
    for (value, &column) in ring.as_chunks_mut::<2>().0.iter_mut().zip(columns) {
        let [even, odd] = values.get(column);
        *value = if column.is_zero {
            split_order_zero(factor * (join_order_zero(&even) + sign * join_order_zero(&odd)))
        } else {
            [0, 1].map(|i| for_even * even[i] + for_odd * odd[i])
        };
    }
}

/// The transpose of [`write_ring`] for both rings, of which a missing one is zero.
fn read_rings<T: Real>(
    rings: [Option<&[T]>; 2],
    factor: f64,
    columns: &[Column],
    values: &mut PairValues<T>,
) {
    let narrow = T::narrow(factor);
    for (index, &column) in columns.iter().enumerate() {
        if column.is_zero {
            let [north, south] = rings.map(|ring| factor * ring.map_or(0.0, join_order_zero));
            values.set_order_zero([north + south, north - south]);
        } else {
            let value = |ring: &[T]| [narrow * ring[2 * index], narrow * ring[2 * index + 1]];
            let [north, south] = rings.map(|ring| ring.map_or([T::zero(); 2], value));
            values.set(column, [[0, 1].map(|i| north[i] + south[i]), [0, 1].map(|i| north[i] - south[i])]);
        }
    }
}

/// The caller's side of the Legendre stage: the plan's orders on every ring of the grid.
pub struct AllRings {
    pub orders: Vec<usize>,
    /// For each of them.
    columns: Vec<Column>,
    /// The rings of each pair.
    pairs: Vec<[Option<usize>; 2]>,
}

impl AllRings {
    /// `blocks` are those of the `orders`, and both ascend.
    pub fn new(recipe: &Recipe, pairs: &[RingPair], blocks: &[usize], orders: &[usize]) -> Result<Self> {
        let size = recipe.block_size;
        let column = |&m: &usize| Column::new(size, blocks.partition_point(|&block| block < m / size), m);
        Ok(Self {
            orders: memory::collect(orders.iter().copied())?,
            columns: memory::collect(orders.iter().map(column))?,
            pairs: memory::collect(pairs.iter().map(|pair| pair.rings))?,
        })
    }

    /// Where the caller's array has two rings of a field.
    fn starts<T: Real>(&self, call: &Call<T>, slot: Slot, rings: [Option<usize>; 2]) -> [Option<usize>; 2] {
        rings.map(|ring| Some((slot.field * call.engine.grid.ring_count() + ring?) * 2 * self.orders.len()))
    }
}

impl<T: Real> Exchange<T> for AllRings {
    fn stages(&self) -> Stages {
        Stages::Legendre
    }

    fn carry(&self, call: &Call<T>, pass: &Pass, buffer: &mut Buffer<T>) -> Result<()> {
        let (len, buffer) = (2 * self.orders.len(), &*buffer);
        let items = pass.slots().flat_map(|slot| (0..self.pairs.len()).map(move |pair| (slot, pair)));
        call.team.spread(items, |_, (slot, pair)| {
            // SAFETY: each ring pair goes to one thread.
            let mut values = unsafe { buffer.pair(slot.index, pair) };
            let starts = self.starts(call, slot, self.pairs[pair]);
            if call.operation.makes_grid() {
                let output = call.output(slot.component);
                let live = call.live_waves(pair, slot.component);
                let stored = 2 * self.orders.partition_point(|&m| m < live);
                for (start, sign) in starts.into_iter().zip(SIGNS) {
                    let Some(start) = start else { continue };
                    // SAFETY: each ring is in one pair.
                    let (ring, negligible) = unsafe { output.part(start, len) }.split_at_mut(stored);
                    write_ring(&values, &self.columns, 1.0, sign, ring);
                    negligible.fill(T::zero());
                }
            } else {
                let input = call.input(slot.component);
                values.clear();
                read_rings(
                    starts.map(|start| Some(input.get(start?..start? + len))),
                    1.0,
                    &self.columns,
                    &mut values,
                );
            }
        });
        Ok(())
    }

    fn carry_strip(&self, call: &Call<T>, slot: Slot, values: &mut StripValues<T>) {
        let len = 2 * self.orders.len();
        let live = &self.orders[..self.orders.partition_point(|&m| m < values.live_orders())];
        for (lane, rings) in values.rings().enumerate() {
            let starts = self.starts(call, slot, rings);
            if call.operation.makes_grid() {
                let output = call.output(slot.component);
                for (side, start) in starts.into_iter().enumerate() {
                    let Some(start) = start else { continue };
                    // SAFETY: each ring is in one strip.
                    let (ring, negligible) = unsafe { output.part(start, len) }.split_at_mut(2 * live.len());
                    values.read(lane, side, live, ring);
                    negligible.fill(T::zero());
                }
            } else {
                let input = call.input(slot.component);
                values.write(lane, live, starts.map(|start| Some(input.get(start?..start? + len))));
            }
        }
    }
}

/// The caller's side of the Fourier stage: every order on the plan's rings.
pub struct AllOrders {
    /// Ascending.
    pub rings: Vec<usize>,
    /// For each order.
    columns: Vec<Column>,
}

impl AllOrders {
    pub fn new(recipe: &Recipe, rings: &[usize]) -> Result<Self> {
        let column = |m: usize| Column::new(recipe.block_size, m / recipe.block_size, m);
        let columns = memory::collect((0..recipe.waves).map(column))?;
        Ok(Self { rings: memory::collect(rings.iter().copied())?, columns })
    }
}

impl<T: Real> Exchange<T> for AllOrders {
    fn stages(&self) -> Stages {
        Stages::Fourier
    }

    fn layout(&self, engine: &Engine<T>, _: usize) -> BufferLayout {
        BufferLayout::empty::<T>(&engine.recipe)
    }

    fn lends_copies(&self) -> bool {
        true
    }

    unsafe fn lend_pair(
        &self,
        call: &Call<T>,
        _: &Buffer<T>,
        slot: Slot,
        pair: usize,
        stand_in: &mut PairValues<T>,
        work: &mut dyn FnMut(&mut PairValues<T>),
    ) {
        let len = 2 * self.columns.len();
        let start = |ring: usize| {
            (slot.field * self.rings.len() + self.rings.partition_point(|&own| own < ring)) * len
        };
        let starts = call.engine.pairs[pair].rings.map(|ring| ring.map(start));
        if call.operation.makes_grid() {
            let input = call.input(0);
            read_rings(
                starts.map(|start| Some(input.get(start?..start? + len))),
                0.5,
                &self.columns,
                stand_in,
            );
            return work(stand_in);
        }
        work(stand_in);
        let output = call.output(0);
        for (start, sign) in starts.into_iter().zip(SIGNS) {
            let Some(start) = start else { continue };
            // SAFETY: each ring is in one pair, and that pair is the caller's.
            write_ring(stand_in, &self.columns, 0.5, sign, unsafe { output.part(start, len) });
        }
    }
}
