//! What `benches/fit.rs` needs to compare the cost model with real plans. It exists only with the feature `timers`,
//! and is not a stable interface.

use super::Plan;
use crate::base::error::Result;
use crate::base::{float, memory};
use crate::engine::Engine;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::options::Options;
use crate::recipe::lanes::{self, LaneShape};
pub use crate::recipe::model::CostModel;
use crate::recipe::outline::Outline;
use crate::recipe::{Path, Recipe, choose, estimate};

/// What a plan takes, as expected or as measured.
#[derive(Clone, Copy, Debug, Default)]
pub struct Costs {
    /// Of its tables.
    pub bytes: f64,
    /// To build its tables.
    pub build_seconds: f64,
    /// For one field.
    pub legendre_seconds: f64,
    /// For one field.
    pub fourier_seconds: f64,
}

/// A recipe with blocks of a given size.
pub struct Trial<'a, T: Real> {
    outline: Outline<'a, T>,
    recipe: Recipe,
    options: Options,
}

impl<'a, T: Real> Trial<'a, T> {
    /// The options should force a method.
    pub fn new(grid: &'a Grid, lmax: usize, options: &Options, block_size: usize) -> Result<Self> {
        let outline = Outline::new(grid, lmax, options)?;
        Ok(Self {
            recipe: choose::best_of_size(&outline, options, block_size)?,
            outline,
            options: options.clone(),
        })
    }

    /// The recipe of the path for small degrees, if the grid and the kernel allow it.
    pub fn of_lanes(grid: &'a Grid, lmax: usize, options: &Options) -> Result<Option<Self>> {
        let outline = Outline::new(grid, lmax, options)?;
        if !lanes::allows(&outline) {
            return Ok(None);
        }
        let recipe = lanes::recipe(&outline, choose::best(&outline, options)?.tolerance)?;
        Ok(Some(Self { recipe, outline, options: options.clone() }))
    }

    /// The numbers that the library has for the kernel.
    pub fn model(&self) -> CostModel {
        CostModel::new(self.outline.kernels.tuning)
    }

    /// What these numbers expect.
    pub fn expected(&mut self, model: CostModel) -> Costs {
        self.outline.model = model;
        if self.recipe.path == Path::Lanes {
            let (outline, shape) =
                (&self.outline, LaneShape::new(&self.outline, &self.recipe).expect("it is small"));
            return Costs {
                bytes: shape.bytes(outline) as f64,
                build_seconds: shape.build_seconds(outline),
                legendre_seconds: shape.legendre_seconds(outline),
                fourier_seconds: shape.fourier_seconds(outline),
            };
        }
        let mut costs = Costs::default();
        for block in 0..self.recipe.blocks.len() {
            let estimate = estimate::block(&self.outline, &self.recipe, block);
            costs.bytes += estimate.bytes;
            costs.build_seconds += estimate.build_seconds;
            costs.legendre_seconds += estimate.seconds;
        }
        costs.fourier_seconds =
            self.outline.pairs.list.iter().map(|pair| estimate::pair_seconds(&self.outline, pair)).sum();
        costs
    }

    /// The plan, and the bytes of its tables.
    pub fn build(&self) -> Result<(Plan<T>, usize)> {
        let _float = float::Standard::enter();
        let outline = Outline::new(self.outline.grid, self.recipe.lmax, &self.options)?;
        let blocks = memory::collect(0..self.recipe.blocks.len())?;
        let engine = Engine::build(outline, self.recipe.clone(), blocks, &self.options)?;
        let bytes = engine.bytes - estimate::fixed_bytes(&self.outline);
        Ok((Plan::around(engine, false)?, bytes))
    }
}
