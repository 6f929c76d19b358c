//! What the Legendre stage is asked to do for one block.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::MemoryRange;
use crate::kernel::Real;
use crate::kernel::lowering::OVERRUN;
use crate::legendre::spin::scalar_order;
use crate::recipe::{LARGEST_BLOCK, Recipe};

/// A factor for each degree, in double precision and in that of the fields.
pub struct Scale<T> {
    pub wide: Vec<f64>,
    narrow: Vec<T>,
    negated: Vec<T>,
}

impl<T: Real> Scale<T> {
    pub fn new(lmax: usize, factor: impl Fn(usize) -> f64) -> Result<Self> {
        let wide = memory::collect((0..lmax + OVERRUN + 1).map(|l| if l <= lmax { factor(l) } else { 0.0 }))?;
        let narrow = |sign: f64| memory::collect(wide.iter().map(|&factor| T::narrow(sign * factor)));
        Ok(Self { narrow: narrow(1.0)?, negated: narrow(-1.0)?, wide })
    }

    /// The factors times a sign of ±1.
    pub fn narrow(&self, sign: f64) -> &[T] {
        if sign < 0.0 { &self.negated } else { &self.narrow }
    }
}

/// One block at one spin. Its series follow one another in one array, each with the complex coefficients
/// from the degree `scalar_order(m, spin)` on. At spin 0 that is a stretch of the packed layout.
#[derive(Clone, Copy)]
pub struct BlockTask<'a, T> {
    pub recipe: &'a Recipe,
    pub block: usize,
    pub spin: usize,
    pub scale: &'a Scale<T>,
    pub condon_shortley: bool,
    /// Coefficients that will be read or written after its tables have run.
    pub upcoming: MemoryRange,
}

/// The even or the odd waves of a task that have a series. Each is one complex column of a panel.
pub struct GroupOrders {
    /// 0 for the even waves and 1 for the odd ones.
    pub group: usize,
    /// The lowest order.
    pub first: usize,
    pub count: usize,
    /// Where each series starts in the task's array.
    pub starts: [usize; LARGEST_BLOCK / 2],
    /// The Condon-Shortley phase.
    pub sign: f64,
}

impl<T> BlockTask<'_, T> {
    pub fn waves(&self) -> Range<usize> {
        self.recipe.waves_of(self.block)
    }

    pub fn order(&self, wave: usize) -> usize {
        wave * self.recipe.order_step
    }

    pub fn first_pair(&self) -> usize {
        self.recipe.first_pair(self.block, self.spin)
    }

    /// The block whose tables it uses.
    pub fn table_block(&self) -> usize {
        self.recipe.table_block(self.block, self.spin)
    }

    /// The group of those tables that one of its own groups uses: the parity of the order of its series.
    pub fn table_group(&self, group: usize) -> usize {
        (self.order(group) + self.spin) % 2
    }

    /// The scalars in the series of order `m`.
    pub fn series_len(&self, m: usize) -> usize {
        let lmax = self.recipe.lmax;
        if self.spin > lmax { 0 } else { 2 * (lmax + 1 - scalar_order(m, self.spin)) }
    }

    /// Each wave, with the stretch of the task's array that holds its series.
    pub fn series(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.waves().scan(0, |end, wave| {
            let start = *end;
            *end += self.series_len(self.order(wave));
            Some((wave, start..*end))
        })
    }

    pub fn group(&self, group: usize) -> GroupOrders {
        let first = self.order(self.waves().start + group);
        let sign = if self.condon_shortley && first % 2 == 1 { -1.0 } else { 1.0 };
        let mut orders = GroupOrders { group, first, count: 0, starts: [0; LARGEST_BLOCK / 2], sign };
        for (wave, stretch) in self.series() {
            if wave % 2 == group && !stretch.is_empty() {
                orders.starts[orders.count] = stretch.start;
                orders.count += 1;
            }
        }
        orders
    }
}
