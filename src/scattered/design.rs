//! The choice between the matrix and interpolation, and how the memory limit is shared. Nothing is timed.

use super::interpolation::PointInterpolation;
use super::sampling::Sampling;
use crate::base::error::Result;
use crate::base::limits;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::matrix::MatrixShape;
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
/// Counted before it is folded.
const MOST_ENTRIES: usize = i32::MAX as usize;

/// What a plan for scattered points holds beside its inner engine, as plain data.
#[derive(Clone, Copy)]
pub struct Design {
    pub spectrum: Spectrum,
    pub sampling: Sampling,
    pub matrix: Option<MatrixShape>,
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
        let plain = Self { spectrum, sampling, matrix: None };
        if options.method == Method::Dense {
            return plain.with_matrix(grid);
        }
        // The search for mirrors is left out where not even all of them would help.
        if options.method == Method::Auto
            && MatrixShape::unfolded(grid.points(), &spectrum).entries() <= MOST_ENTRIES
            && plain.is_faster::<T>(MatrixShape::smallest(grid.points(), &spectrum), grid, options)
        {
            let dense = plain.with_matrix(grid)?;
            if dense.matrix.is_some_and(|shape| plain.is_faster::<T>(shape, grid, options))
                && dense.bytes::<T>(grid) + dense.inner::<T>(grid, options)?.bytes <= memory_limit(options)
            {
                return Ok(dense);
            }
        }
        Ok(plain)
    }

    /// The same design with a matrix, unless that is beyond the library's limit.
    pub fn with_matrix(self, grid: &Grid) -> Result<Self> {
        let entries = MatrixShape::unfolded(grid.points(), &self.spectrum).entries();
        limits::check("the number of entries in the dense matrix", entries, MOST_ENTRIES)?;
        Ok(Self { matrix: Some(MatrixShape::new(grid, &self.spectrum)?), ..self })
    }

    /// Whether a matrix is faster than interpolation.
    fn is_faster<T: Real>(&self, matrix: MatrixShape, grid: &Grid, options: &Options) -> bool {
        let (sampling, count) = (&self.sampling, grid.points());
        let is_cached = matrix.entries() <= CACHED_BYTES / size_of::<T>();
        let building = options.expected_transforms.map_or(0.0, |uses| BUILD_ENTRY / uses as f64);
        let entry = building + if is_cached { CACHED_ENTRY } else { UNCACHED_ENTRY };
        let samples = (sampling.fans().min(count) * sampling.fan_rows()) as f64 * sampling.row_len() as f64;
        matrix.entries() as f64 * entry < self.window_seconds(grid) + samples * ROW_SAMPLE
    }

    /// For all the points of one field to take their samples.
    pub fn window_seconds(&self, grid: &Grid) -> f64 {
        grid.points() as f64 * self.sampling.window.width.pow(2) as f64 * TAP
    }

    /// The bytes without the inner engine.
    pub fn bytes<T: Real>(&self, grid: &Grid) -> usize {
        self.matrix.map_or(0, |shape| shape.bytes::<T>())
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
