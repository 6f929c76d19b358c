//! One block of one component.

use std::ops::Range;

use crate::call::{Call, Scale};
use crate::kernel::lanes::series::scalar_order;
use crate::kernel::{MemoryRange, Real};
use crate::recipe::Recipe;

/// One block at one spin. Its series follow one another in one array, each with the complex coefficients
/// from the degree `scalar_order(m, spin)` on. At spin 0 that is a stretch of the packed layout.
#[derive(Clone, Copy)]
pub struct BlockTask<'a, T> {
    pub recipe: &'a Recipe,
    pub block: usize,
    /// In a call on one order it has only that wave, and uses no tables.
    pub only_wave: Option<usize>,
    pub spin: usize,
    pub scale: &'a Scale<T>,
    pub condon_shortley: bool,
    /// Coefficients that will be read or written after its tables have run.
    pub upcoming: MemoryRange,
}

impl<'a, T: Real> BlockTask<'a, T> {
    pub fn new(call: &Call<'a, T>, block: usize, spin: usize) -> Self {
        Self {
            recipe: call.recipe,
            block,
            only_wave: call.order(),
            spin,
            scale: if spin == 0 { call.factors.norms(call.route) } else { &call.factors.ones },
            condon_shortley: call.coefficients.spectrum.condon_shortley,
            upcoming: MemoryRange::default(),
        }
    }
}

impl<T> BlockTask<'_, T> {
    pub fn waves(&self) -> Range<usize> {
        self.only_wave.map_or_else(|| self.recipe.waves_of(self.block), |wave| wave..wave + 1)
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

    /// The Condon-Shortley phase of order `m`.
    pub fn sign(&self, m: usize) -> f64 {
        if self.condon_shortley && m % 2 == 1 { -1.0 } else { 1.0 }
    }

    /// The scalars in the series of order `m`.
    pub fn series_len(&self, m: usize) -> usize {
        2 * (self.recipe.lmax + 1).saturating_sub(scalar_order(m, self.spin))
    }

    /// Each wave, with the stretch of the task's array that holds its series.
    pub fn series(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.waves().scan(0, |end, wave| {
            let start = *end;
            *end += self.series_len(self.order(wave));
            Some((wave, start..*end))
        })
    }
}
