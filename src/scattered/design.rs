//! The choice between the matrix and interpolation, and how the memory limit is shared. Nothing is timed.

use super::interpolation::PointInterpolation;
use super::matrix::{self, PointMatrix};
use super::sampling::Sampling;
use crate::base::error::Result;
use crate::base::limits;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::options::{Layout, Method, Options};
use crate::recipe::choose::{estimate_bytes, memory_limit};
use crate::recipe::outline::Outline;
use crate::spectrum::Spectrum;

// Seconds for one field in double precision, on Zen 5. `make bench ARGS=points-auto` times both sides of the choice.
/// For an entry of a matrix that stays in the caches, in a batch; of a larger one, for a field alone; and to build it.
const CACHED_ENTRY: f64 = 0.05e-9;
const UNCACHED_ENTRY: f64 = 0.6e-9;
const BUILD_ENTRY: f64 = 4e-9;
/// For one of the samples that a point takes.
const TAP: f64 = 0.09e-9;
/// For a sample of a row, including the transform on the equiangular grid.
const ROW_SAMPLE: f64 = 4e-9;

/// The largest matrix that is taken to stay in the caches.
const CACHED_BYTES: usize = 24 << 20;
/// BLAS counts in 32 bits.
const MOST_ENTRIES: usize = i32::MAX as usize;

/// What a plan for scattered points holds beside its inner engine, as plain data.
#[derive(Clone, Copy)]
pub struct Design {
    pub spectrum: Spectrum,
    pub sampling: Sampling,
    pub has_matrix: bool,
}

/// The arguments of an inner engine, and about its bytes.
pub struct Inner {
    pub grid: Grid,
    pub options: Options,
    pub bytes: usize,
}

impl Design {
    pub fn choose<T: Real>(grid: &Grid, lmax: usize, options: &Options) -> Result<Self> {
        options.check()?;
        let spectrum = Spectrum::new(lmax, options)?;
        let sampling = Sampling::new::<T>([lmax, spectrum.mmax], grid.points(), options.tolerance);
        let dense = Self { spectrum, sampling, has_matrix: true };
        let has_matrix = match options.method {
            Method::Dense => true,
            Method::Auto
                if dense.entries(grid) <= MOST_ENTRIES && dense.matrix_is_faster::<T>(grid, options) =>
            {
                dense.bytes::<T>(grid) + dense.inner::<T>(grid, options)?.bytes <= memory_limit(options)
            }
            _ => false,
        };
        Ok(Self { has_matrix, ..dense })
    }

    /// Those of the matrix, if it has one.
    fn entries(&self, grid: &Grid) -> usize {
        if self.has_matrix { grid.points().saturating_mul(matrix::columns(&self.spectrum)) } else { 0 }
    }

    fn matrix_is_faster<T: Real>(&self, grid: &Grid, options: &Options) -> bool {
        let (sampling, count) = (&self.sampling, grid.points());
        let is_cached = PointMatrix::<T>::bytes(&self.spectrum, count) <= CACHED_BYTES;
        let building = options.expected_transforms.map_or(0.0, |uses| BUILD_ENTRY / uses as f64);
        let entry = building + if is_cached { CACHED_ENTRY } else { UNCACHED_ENTRY };
        let samples = (sampling.fans().min(count) * sampling.fan_rows()) as f64 * sampling.row_len() as f64;
        self.entries(grid) as f64 * entry < self.window_seconds(grid) + samples * ROW_SAMPLE
    }

    /// For all the points of one field to take their samples.
    pub fn window_seconds(&self, grid: &Grid) -> f64 {
        grid.points() as f64 * self.sampling.window.width.pow(2) as f64 * TAP
    }

    /// Refuses a matrix that BLAS could not take.
    pub fn check(&self, grid: &Grid) -> Result<()> {
        limits::check("the number of entries in the dense matrix", self.entries(grid), MOST_ENTRIES)
    }

    /// The bytes without the inner engine.
    pub fn bytes<T: Real>(&self, grid: &Grid) -> usize {
        let matrix = if self.has_matrix { PointMatrix::<T>::bytes(&self.spectrum, grid.points()) } else { 0 };
        matrix.min(isize::MAX as usize)
            + grid.list_bytes()
            + PointInterpolation::<T>::bytes(&self.sampling, grid.points())
    }

    /// The inner engine has every order, in the packed layout, and the memory that is left.
    pub fn inner<T: Real>(&self, grid: &Grid, options: &Options) -> Result<Inner> {
        let options = Options {
            layout: Layout::Packed,
            order_step: 1,
            memory_limit: Some(memory_limit(options).saturating_sub(self.bytes::<T>(grid)).max(1)),
            method: if options.method == Method::Dense { Method::Auto } else { options.method },
            ..options.clone()
        };
        let grid = self.sampling.grid()?;
        let bytes = estimate_bytes(&Outline::<T>::new(&grid, self.spectrum.lmax, &options)?, &options)?;
        Ok(Inner { grid, options, bytes })
    }
}
