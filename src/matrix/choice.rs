//! What a matrix costs, and whether a plan on rings gains by one. Nothing is timed.

use super::mirrors::Orbits;
use super::sites::{Site, holds_circles, sites};
use crate::base::error::Result;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::options::{Method, Options};
use crate::recipe::choose::memory_limit;
use crate::recipe::outline::Outline;
use crate::spectrum::Spectrum;

// `make bench ARGS=small-grids` times plans on both sides of these limits.
/// Up to this degree a field alone, which fills only one lane, is about as fast as on the path of lanes.
const HIGHEST_DEGREE_ON_RINGS: usize = 15;
/// The same holds only up to this many entries for each point, which a grid without mirrors passes sooner,
const MOST_ENTRIES_PER_POINT: usize = 48;
/// and while the sheet stays in the second-level cache.
const MOST_POINTS_ON_RINGS: usize = 2048;
/// Building a matrix takes as long as it saves in about this many transforms.
const LEAST_TRANSFORMS: u64 = 200;

/// The sizes of a matrix, as plain data.
#[derive(Clone, Copy)]
pub struct MatrixShape {
    pub orbits: usize,
    /// Those that each orbit has room for, which is also the number of classes.
    pub images: usize,
    /// The real numbers that determine a real field.
    pub columns: usize,
    /// 2 for complex fields, and otherwise 1.
    pub parts: usize,
    points: usize,
    /// The scalars in the coefficients of a field.
    scalars: usize,
}

impl MatrixShape {
    /// Looks for the mirrors of the points.
    pub fn new(grid: &Grid, spectrum: &Spectrum) -> Result<Self> {
        Ok(Self::with_orbits(&sites(grid, spectrum.order_step)?, spectrum)?.1)
    }

    pub(super) fn with_orbits(sites: &[Site], spectrum: &Spectrum) -> Result<(Orbits, Self)> {
        let unfolded = Self::unfolded(sites.len(), spectrum);
        let orbits = Orbits::find(sites, unfolded.columns)?;
        let shape = Self { orbits: orbits.firsts.len(), images: orbits.mirrors.images(), ..unfolded };
        Ok((orbits, shape))
    }

    /// For points with no mirrors.
    pub fn unfolded(points: usize, spectrum: &Spectrum) -> Self {
        let columns = spectrum.orders().map(|m| (spectrum.lmax + 1 - m) * if m == 0 { 1 } else { 2 }).sum();
        Self {
            orbits: points,
            images: 1,
            columns,
            parts: spectrum.value_len(),
            points,
            scalars: spectrum.len(),
        }
    }

    /// The smallest that any mirrors could give.
    pub fn smallest(points: usize, spectrum: &Spectrum) -> Self {
        Self { orbits: points.div_ceil(8), images: 8, ..Self::unfolded(points, spectrum) }
    }

    pub fn entries(&self) -> usize {
        self.orbits.saturating_mul(self.columns)
    }

    /// Those of the matrix and its transpose, and of the rows and factors of the scalars.
    pub fn bytes<T>(&self) -> usize {
        let (index, scalars) = (size_of::<usize>(), self.parts * self.points + self.scalars);
        let lists =
            scalars * (2 * index + 4 * size_of::<T>()) + self.parts * self.orbits * self.images * index;
        self.entries().saturating_mul(2 * size_of::<T>()).saturating_add(lists).min(isize::MAX as usize)
    }

    /// Whether a matrix gives what a plan on these rings would. They must hold just their circles, with every order.
    pub fn suits<T: Real>(outline: &Outline<T>) -> bool {
        holds_circles(outline.grid)
            && outline.pairs.list.iter().all(|pair| pair.orders == outline.spectrum.waves())
            && outline.spectrum.lmax <= HIGHEST_DEGREE_ON_RINGS
            && outline.grid.points() <= MOST_POINTS_ON_RINGS
    }

    /// The matrix of a plan on rings, if it gains by one.
    pub fn on_rings<T: Real>(outline: &Outline<T>, options: &Options) -> Result<Option<Self>> {
        let is_brief = options.expected_transforms.is_some_and(|count| count < LEAST_TRANSFORMS);
        if options.method != Method::Auto || is_brief || !Self::suits(outline) {
            return Ok(None);
        }
        let shape = Self::new(outline.grid, &outline.spectrum)?;
        Ok((shape.entries() <= MOST_ENTRIES_PER_POINT * shape.points).then_some(shape))
    }

    /// Whether the memory limit has room for it beside an engine of so many `bytes`.
    pub fn fits<T>(&self, bytes: usize, options: &Options) -> bool {
        bytes + self.bytes::<T>() <= memory_limit(options)
    }

    /// For a plan's description.
    pub fn description(&self) -> String {
        let folded =
            if self.images > 1 { format!(" folded into {} blocks", self.images) } else { String::new() };
        format!("scalars by a dense matrix{folded}")
    }
}
