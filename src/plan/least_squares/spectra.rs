//! A field on whole rings, held as its Fourier coefficients, so that an iteration needs no FFTs.
//!
//! Synthesis is a Legendre stage and then a Fourier stage F. A field u is held as the cells z = Fᵀu, and the norm of its
//! **rest**, which is what no cell reaches. On a ring of n points from the longitude φ, FᵀF only folds the orders:
//!
//! ```text
//! (FᵀF c)(k) = n Σⱼ c(k + jn) exp(ijnφ),      with c(−m) = conj c(m).
//! ```
//!
//! So the orders up to n/2 determine z, and its other orders are their **aliases**.
#![allow(unsafe_code)]

use std::ops::Range;

use num_complex::Complex64;

use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::trig::phase;
use crate::blocks::buffer::{Buffer, BufferLayout, PairValues};
use crate::call::{Data, Extent, Quantity};
use crate::engine::Step;
use crate::kernel::Real;
use crate::options::Operation;
use crate::plan::Plan;
use crate::recipe::Path;
use crate::recipe::pairs::RingPair;

/// The parts E and O of one order on a ring pair.
type Parts = [Complex64; 2];

/// The memory of [`Spectra`].
#[derive(Default)]
pub struct SpectraMemory<T> {
    cells: Aligned<T>,
    orders: Aligned<Parts>,
}

pub struct Spectra<'a, T: Real> {
    plan: &'a Plan<T>,
    quantity: Quantity,
    layout: BufferLayout,
    /// The field's z over `scale`, and other cells on their way through a stage.
    own: &'a mut [T],
    passing: &'a mut [T],
    scale: f64,
    rest: f64,
    /// Those of one ring pair.
    orders: &'a mut [Parts],
}

/// What divides a vector by its norm, unless that is 0.
pub fn reciprocal(norm: f64) -> f64 {
    norm.max(f64::MIN_POSITIVE.sqrt()).recip()
}

/// The orders of one ring pair.
struct Ring<'a> {
    pair: &'a RingPair,
    order_step: usize,
    /// Those that it carries, and how many of them determine the others.
    carried: usize,
    distinct: usize,
}

impl Ring<'_> {
    /// exp(imφ).
    fn phase(&self, m: usize) -> Complex64 {
        phase(m * self.order_step, self.pair.first_longitude)
    }

    /// The order n/2, if it is carried. It is an alias of its own negative.
    fn nyquist(&self) -> Option<usize> {
        Some(self.pair.len / 2).filter(|&half| 2 * half == self.pair.len && half < self.carried)
    }

    /// Each multiple of n above 0, with its phase and with the aliases that are nearest to it.
    fn aliases(&self) -> impl Iterator<Item = (usize, Complex64, Range<usize>)> {
        let len = self.pair.len;
        let around =
            (1..).map(move |j| (j * len, j * len - (len - 1) / 2..self.carried.min(j * len + len / 2 + 1)));
        around
            .take_while(|(_, orders)| !orders.is_empty())
            .map(|(middle, orders)| (middle, self.phase(middle), orders))
    }

    /// Adds the aliases to their orders. That leaves half the sum of order n/2, without its negatives.
    fn fold(&self, orders: &mut [Parts]) {
        for (middle, turn, aliases) in self.aliases() {
            for m in aliases {
                let turned = orders[m].map(|part| part * turn);
                for (sum, value) in orders[m.abs_diff(middle)].iter_mut().zip(turned) {
                    *sum += match m.cmp(&middle) {
                        std::cmp::Ordering::Less => value.conj(),
                        std::cmp::Ordering::Equal => (2.0 * value.re).into(),
                        std::cmp::Ordering::Greater => value,
                    };
                }
            }
        }
    }

    /// Sets the aliases from their orders.
    fn unfold(&self, orders: &mut [Parts]) {
        for (middle, turn, aliases) in self.aliases() {
            for m in aliases {
                let own = orders[m.abs_diff(middle)];
                orders[m] = own.map(|part| if m < middle { part.conj() } else { part } * turn.conj());
            }
        }
    }

    /// Sets z to FᵀF c + `factor` · z, and returns the squared norm of its field.
    fn combine<T: Real>(
        &self,
        z: &mut PairValues<T>,
        factor: f64,
        c: &mut PairValues<T>,
        orders: &mut [Parts],
    ) -> f64 {
        let (orders, gain) = (&mut orders[..self.carried], 2.0 * self.pair.len as f64);
        c.read_orders(orders, |_, c| gain * c);
        self.fold(orders);
        if let Some(half) = self.nyquist() {
            orders[half] = orders[half].map(|part| 2.0 * part);
        }
        let distinct = &mut orders[..self.distinct];
        z.read_orders(distinct, |folded, z| folded + factor * z);
        // The conditions on z are imposed on the whole sum, or else the iteration would magnify its rounding.
        if let Some(half) = self.nyquist() {
            let turn = self.phase(self.pair.len);
            distinct[half] = distinct[half].map(|part| 0.5 * (part + (part * turn).conj()));
        }
        if self.pair.rings.contains(&None) {
            let sign = if self.pair.rings[0].is_some() { 1.0 } else { -1.0 };
            for parts in &mut *distinct {
                let even = 0.5 * (parts[0] + sign * parts[1]);
                *parts = [even, sign * even];
            }
        }
        let square = |[even, odd]: &Parts| even.norm_sqr() + odd.norm_sqr();
        let once = square(&distinct[0]) + self.nyquist().map_or(0.0, |half| square(&distinct[half]));
        let squares = 2.0 * distinct.iter().map(square).sum::<f64>() - once;
        self.unfold(orders);
        z.write_orders(orders);
        squares / gain
    }

    /// Sets c so that FᵀF c is z.
    fn invert<T: Real>(&self, z: &mut PairValues<T>, c: &mut PairValues<T>, orders: &mut [Parts]) {
        let (orders, gain) = (&mut orders[..self.distinct], 2.0 * self.pair.len as f64);
        z.read_orders(orders, |_, z| z / gain);
        if let Some(half) = self.nyquist() {
            orders[half] = orders[half].map(|part| 0.5 * part);
        }
        c.clear();
        c.write_orders(orders);
    }
}

impl<'a, T: Real> Spectra<'a, T> {
    /// Whether a plan's fields can be held so: they must be real, and on whole rings with no point weights. The path of
    /// lanes has no cells, and nor has a dense matrix.
    pub fn suit(plan: &Plan<T>) -> bool {
        let engine = &plan.engine;
        let mut rings = engine.grid.ring_list().iter().enumerate();
        plan.points.is_none()
            && plan.matrix.is_none()
            && plan.weight_roots.is_none()
            && engine.recipe.path == Path::Blocks
            && engine.spectrum.value_len() == 1
            && rings.all(|(index, ring)| ring.len == engine.grid.circle(index))
    }

    pub fn new(plan: &'a Plan<T>, quantity: Quantity, memory: &'a mut SpectraMemory<T>) -> Result<Self> {
        let (recipe, slots) = (&plan.engine.recipe, quantity.arrays()[1]);
        let layout = BufferLayout::by_pairs::<T>(recipe.block_size, recipe.pairs, recipe.blocks.len(), slots);
        memory.cells.ensure(2 * layout.len)?;
        memory.orders.ensure(recipe.waves)?;
        let [own, passing] = memory.cells.stretches(layout.len);
        Ok(Self { plan, quantity, layout, own, passing, scale: 1.0, rest: 0.0, orders: &mut memory.orders })
    }

    /// Runs one stage of an operation. A synthesis has the passing cells, and
    /// its adjoint those of the field.
    fn run(&mut self, operation: Operation, stage: Stage, data: &Data<T>) -> Result<()> {
        let arrays = &self.plan.plain_arrays;
        let cells = if operation.makes_grid() { &mut *self.passing } else { &mut *self.own };
        let step = match stage {
            Stage::Legendre => Step::Legendre(Buffer::new(cells, self.layout)),
            Stage::Fourier => Step::Fourier(Buffer::new(cells, self.layout), arrays.grid.points(1)),
        };
        self.plan.engine.runner(arrays, operation, self.quantity, Extent::WHOLE)?.pass(0..1, 1, data, step);
        Ok(())
    }

    /// Calls `visit` with each ring pair of each component: its own cells, its passing ones, and scratch for its orders.
    fn for_each_pair(
        &mut self,
        mut visit: impl FnMut(Ring, &mut PairValues<T>, &mut PairValues<T>, &mut [Parts]),
    ) {
        let (recipe, pairs) = (&self.plan.engine.recipe, self.plan.engine.blocks.pairs());
        let (own, passing) = (Buffer::new(self.own, self.layout), Buffer::new(self.passing, self.layout));
        for slot in 0..self.quantity.arrays()[1] {
            for (index, pair) in pairs.iter().enumerate() {
                let carried = pair.orders.min(recipe.live_waves(index, self.quantity.spin()));
                let ring = Ring {
                    pair,
                    order_step: recipe.order_step,
                    carried,
                    distinct: carried.min(pair.len / 2 + 1),
                };
                if carried > 0 {
                    // SAFETY: the buffers are borrowed exclusively, and each ring pair is taken once.
                    let [mut own, mut passing] =
                        [&own, &passing].map(|cells| unsafe { cells.pair(slot, index) });
                    visit(ring, &mut own, &mut passing, self.orders);
                }
            }
        }
    }

    /// Takes its cells from the input of an adjoint synthesis. [`Self::project`] and [`Self::set_rest`] must follow.
    pub fn load(&mut self, data: &Data<T>) -> Result<()> {
        self.scale = 1.0;
        self.run(Operation::AdjointSynthesis, Stage::Fourier, data)
    }

    /// Writes the field without its rest to the output of a synthesis.
    pub fn project(&mut self, data: &Data<T>) -> Result<()> {
        self.for_each_pair(|ring, own, passing, orders| ring.invert(own, passing, orders));
        self.run(Operation::Synthesis, Stage::Fourier, data)
    }

    pub fn set_rest(&mut self, norm: f64) {
        self.rest = norm;
    }

    /// Becomes the synthesis of the input plus `factor` times itself, divided by its norm. Returns that norm, whose
    /// square includes `other_squares` from the rows of a damping.
    pub fn combine(&mut self, factor: f64, other_squares: f64, data: &Data<T>) -> Result<f64> {
        self.run(Operation::Synthesis, Stage::Legendre, data)?;
        let (rest, factor) = (self.rest * factor.abs(), self.scale * factor);
        let mut squares = rest * rest + other_squares;
        self.for_each_pair(|ring, own, passing, orders| {
            squares += ring.combine(own, factor, passing, orders)
        });
        self.scale = reciprocal(squares.sqrt());
        self.rest = rest * self.scale;
        Ok(squares.sqrt())
    }

    /// Writes its adjoint synthesis to the output, but for a factor, which it returns.
    pub fn adjoint(&mut self, data: &Data<T>) -> Result<f64> {
        self.run(Operation::AdjointSynthesis, Stage::Legendre, data).map(|()| self.scale)
    }

    /// A whole synthesis, which spares the plan a buffer of its own.
    pub fn synthesize(&mut self, data: &Data<T>) -> Result<()> {
        self.run(Operation::Synthesis, Stage::Legendre, data)?;
        self.run(Operation::Synthesis, Stage::Fourier, data)
    }
}

enum Stage {
    Legendre,
    Fourier,
}
