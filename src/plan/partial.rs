//! The two stages of a transform as operations of their own, each on a subset.

use std::fmt;

use crate::arrays::{Arrays, RingSpectra, Stages};
use crate::base::error::{Result, require};
use crate::base::{float, memory};
use crate::call::Extent;
use crate::call::Quantity;
use crate::call::{Data, Request};
use crate::engine::Engine;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::kernel::panel::line;
use crate::options::Operation;
use crate::options::Options;
use crate::recipe::outline::Outline;
use crate::recipe::{Path, Recipe, choose, lanes};

/// The Legendre stage for some orders and the Fourier stage for some rings, for a program that moves the
/// data between them itself. [`Partition`](crate::Partition) proposes balanced subsets.
///
/// Between the stages a real field is F(m, ring), with f = F(0) + 2 Re Σ F(m) exp(imφ) over m > 0. In each
/// array one field follows another, and within a field:
///
/// | Array | Holds |
/// |---|---|
/// | coefficients | for each of the plan's orders, the complex a(l, m) for l from m to `lmax` |
/// | F at the Legendre stage | for each ring of the grid, the complex F of the plan's orders |
/// | F at the Fourier stage | for each of the plan's rings, the complex F for m from 0 to `mmax` |
/// | grid values | the points of each of the plan's rings |
///
/// Give both stages the same [`Operation`]; together they then equal [`Plan::apply`](crate::Plan::apply). In
/// single precision the imaginary part of F(0) carries what rounding took from the real part. Like a plan,
/// it is immutable, and many threads may apply it at once.
pub struct PartialPlan<T: Real = f64> {
    engine: Engine<T>,
    arrays: Arrays,
    orders: Vec<usize>,
    rings: Vec<usize>,
    /// Those of the Fourier stage.
    all_orders: Vec<usize>,
}

/// Which half of a transform.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Legendre,
    Fourier,
}

fn check_subset(name: &str, subset: &[usize], count: usize) -> Result<()> {
    for (i, &item) in subset.iter().enumerate() {
        require!(item < count, "{name}[{i}] is {item}; it must be at most {}", count - 1);
        require!(i == 0 || subset[i - 1] < item, "{name}[{i}] is {item}; it must be above the one before it");
    }
    Ok(())
}

/// The best recipe for `orders`, with smaller blocks if that makes all of theirs whole.
fn recipe_for<T: Real>(outline: &Outline<T>, options: &Options, orders: &[usize]) -> Result<Recipe> {
    let count = outline.spectrum.mmax + 1;
    let together = choose::pooled(options, count / orders.len().max(1));
    let best = choose::best_for_legendre(outline, &together)?;
    let leaves_blocks_whole = |&size: &usize| {
        let mut blocks = orders.chunk_by(|a, b| a / size == b / size);
        blocks.all(|held| held.len() == size.min(count - held[0] / size * size))
    };
    let mut sizes = (1..=best.block_size / line::<T>()).rev().map(|lines| lines * line::<T>());
    match sizes.find(leaves_blocks_whole) {
        Some(size) if best.path == Path::Lanes => lanes::recipe_of_size(outline, best.tolerance, size),
        Some(size) if size != best.block_size => choose::best_of_size(outline, &together, size),
        _ => Ok(best),
    }
}

impl<T: Real> PartialPlan<T> {
    /// Plans the Legendre stage for `orders` and the Fourier stage for `rings`, which count from 0 in the
    /// grid's order. Both lists ascend, and either may be empty. The layout must be the packed one.
    ///
    /// Any subsets work. But orders share their tables and their work in blocks of 8 or more, and a ring
    /// shares its FFT with its mirror image, so a piece of either costs as much as the whole.
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, PartialPlan};
    ///
    /// // With all four orders and all four rings, nothing has to move between the stages.
    /// let all = [0, 1, 2, 3];
    /// let plan: PartialPlan = PartialPlan::new(&Grid::gauss(4, 8)?, 3, &Options::new(), &all, &all)?;
    /// let mut coefficients = vec![0.0; plan.coefficient_len(1)?];
    /// coefficients[0] = (4.0 * std::f64::consts::PI).sqrt();
    /// let (mut between, mut field) = (vec![0.0; 2 * 4 * 4], vec![0.0; plan.grid_len(1)?]);
    /// plan.legendre(Operation::Synthesis, 1, &coefficients, &mut between)?;
    /// plan.fourier(Operation::Synthesis, 1, &between, &mut field)?;
    /// assert!(field.iter().all(|value| (value - 1.0).abs() < 1e-13));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::new`](crate::Plan::new), and:
    /// - `InvalidArgument` if a list does not ascend, or names an order or a ring that does not exist.
    /// - `Unsupported` if the layout is not the packed one.
    #[inline(never)]
    pub fn new(
        grid: &Grid,
        lmax: usize,
        options: &Options,
        orders: &[usize],
        rings: &[usize],
    ) -> Result<Self> {
        let _float = float::Standard::enter();
        let outline = Outline::<T>::to_divide(grid, lmax, options)?;
        check_subset("orders", orders, outline.spectrum.mmax + 1)?;
        check_subset("rings", rings, grid.ring_count())?;
        let recipe = recipe_for(&outline, options, orders)?;
        let mut blocks = memory::collect(orders.iter().map(|m| m / recipe.block_size))?;
        blocks.dedup();
        Ok(Self {
            arrays: Arrays::of_subset(grid, &outline.spectrum, orders, rings)?,
            orders: memory::collect(orders.iter().copied())?,
            rings: memory::collect(rings.iter().copied())?,
            all_orders: memory::collect(0..outline.spectrum.mmax + 1)?,
            engine: Engine::subset(outline, recipe, blocks, rings, options)?,
        })
    }

    /// The bytes that the plan holds, apart from scratch.
    pub fn bytes(&self) -> usize {
        self.engine.bytes
    }

    /// The scalars in the coefficients of its orders, for `nfields` fields.
    pub fn coefficient_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.coefficients.len(nfields)
    }

    /// The grid values on its rings, for `nfields` fields.
    pub fn grid_len(&self, nfields: usize) -> Result<usize> {
        self.arrays.grid.len(nfields)
    }

    /// The Legendre stage of an operation: between the coefficients of the plan's orders and their F on all
    /// the rings. [`PartialPlan::new`] has an example.
    ///
    /// # Errors
    /// Those of [`Plan::apply`](crate::Plan::apply). On an error the output is untouched.
    pub fn legendre(
        &self,
        operation: Operation,
        nfields: usize,
        input: &[T],
        output: &mut [T],
    ) -> Result<()> {
        let data = Data::new([input], [output]);
        self.run(Stage::Legendre, Request { operation, quantity: Quantity::Scalar, nfields, data })
    }

    /// The Legendre stage of [`Quantity::Winds`]: between the coefficients of
    /// (vorticity, divergence) and the F of (eastward, northward) wind. Their Fourier stage is that of scalars.
    ///
    /// # Errors
    /// Those of [`Plan::apply_to`](crate::Plan::apply_to).
    pub fn legendre_winds(
        &self,
        operation: Operation,
        radius: f64,
        nfields: usize,
        input: [&[T]; 2],
        output: [&mut [T]; 2],
    ) -> Result<()> {
        let (quantity, data) = (Quantity::Winds { radius }, Data::new(input, output));
        self.run(Stage::Legendre, Request { operation, quantity, nfields, data })
    }

    /// The Fourier stage of an operation: between the F of all orders on the plan's rings and their grid
    /// values. [`PartialPlan::new`] has an example.
    ///
    /// # Errors
    /// Those of [`Plan::apply`](crate::Plan::apply). On an error the output is untouched.
    pub fn fourier(&self, operation: Operation, nfields: usize, input: &[T], output: &mut [T]) -> Result<()> {
        let data = Data::new([input], [output]);
        self.run(Stage::Fourier, Request { operation, quantity: Quantity::Scalar, nfields, data })
    }

    /// The lengths of a stage's input and output.
    pub(crate) fn lengths(&self, stage: Stage, operation: Operation, nfields: usize) -> Result<[usize; 2]> {
        let spectra = self.spectra(stage).len(nfields)?;
        Ok(match stage {
            Stage::Legendre => operation.ordered(self.coefficient_len(nfields)?, spectra),
            Stage::Fourier => operation.ordered(spectra, self.grid_len(nfields)?),
        })
    }

    /// How the caller holds F at a stage.
    fn spectra(&self, stage: Stage) -> RingSpectra<'_> {
        match stage {
            Stage::Legendre => {
                RingSpectra { orders: &self.orders, ring_count: self.engine.grid.ring_count(), rings: None }
            }
            Stage::Fourier => RingSpectra {
                orders: &self.all_orders,
                ring_count: self.rings.len(),
                rings: Some(&self.rings),
            },
        }
    }

    fn run(&self, stage: Stage, request: Request<T>) -> Result<()> {
        let lengths = self.lengths(stage, request.operation, request.nfields)?;
        let stages = match stage {
            Stage::Legendre => Stages::Legendre(self.spectra(stage)),
            Stage::Fourier => Stages::Fourier(self.spectra(stage)),
        };
        request.check(self.engine.spectrum.lmax, lengths, &stages)?;
        // An empty subset has no work for any number of fields.
        let nfields = if lengths == [0, 0] { 0 } else { request.nfields };
        self.engine.run(&self.arrays, &Request { nfields, ..request }, Extent { stages, ..Extent::WHOLE })
    }
}

impl<T: Real> fmt::Debug for PartialPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "PartialPlan({} orders, {} rings, {} bytes)",
            self.orders.len(),
            self.rings.len(),
            self.bytes()
        )
    }
}
