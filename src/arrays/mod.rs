//! Where the fields of a batch lie in the caller's arrays.

mod coefficients;
mod copies;
mod field;
mod footprint;
mod grid;
mod places;
mod points;
mod reorder;
mod spectra;

use std::sync::Arc;

pub use self::coefficients::CoefficientArrays;
pub use self::field::{ComplexPart, RealField};
pub use self::footprint::Footprint;
pub use self::grid::{Arrangement, GridArrays};
pub use self::places::{FieldLayout, Places};
pub use self::points::{Points, Spacing};
pub use self::reorder::Reordering;
pub use self::spectra::{RingSpectra, Stages, join_order_zero, split_order_zero};
use crate::base::error::{Result, fail, require};
use crate::grid::Grid;
use crate::options::Operation;
use crate::spectrum::Spectrum;

/// Distances within the arrays of a batch, for [`Plan::with_strides`](crate::Plan::with_strides).
///
/// They count scalars, two for a complex number, and 0 means that there is no gap. What lies in the gaps is
/// neither read nor written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Strides {
    grid_distance: usize,
    ring_distance: usize,
    coefficient_distance: usize,
    field_fastest: bool,
}

impl Strides {
    /// Arrays with no gaps, in which one field follows another.
    pub fn new() -> Self {
        Self::default()
    }

    /// From the grid values of one field to those of the next.
    pub fn grid_distance(self, grid_distance: usize) -> Self {
        Self { grid_distance, ..self }
    }

    /// From the start of one ring to that of the next.
    pub fn ring_distance(self, ring_distance: usize) -> Self {
        Self { ring_distance, ..self }
    }

    /// From the coefficients of one field to those of the next. With [`Strides::field_fastest`] it is the
    /// array's leading dimension instead: the distance from one scalar of a field to its next.
    pub fn coefficient_distance(self, coefficient_distance: usize) -> Self {
        Self { coefficient_distance, ..self }
    }

    /// Whether the field is the fastest index of the coefficients, as in IFS. Scalar `i` of field `f` is then
    /// at `i · distance + f`, where the distance is the number of fields unless it is given.
    pub fn field_fastest(self, field_fastest: bool) -> Self {
        Self { field_fastest, ..self }
    }
}

/// All that a caller has chosen of its arrays, but for the places of the coefficients.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    pub strides: Strides,
    pub arrangement: Arrangement,
    /// Whether winds and derivatives on the grid are times the cosine of the latitude.
    pub cos_latitude: bool,
}

/// Choices that were checked against a grid and a spectrum.
#[derive(Clone, Debug)]
pub struct Arrays {
    pub choices: Choices,
    pub grid: GridArrays,
    pub coefficients: CoefficientArrays,
}

/// `count · each`, if an array can be that long.
pub fn product(count: usize, each: usize) -> Result<usize> {
    match count.checked_mul(each) {
        Some(len) if len <= isize::MAX as usize / 8 => Ok(len),
        _ => fail!(TooLarge, "an array of {count} times {each} scalars is too large"),
    }
}

/// The distance asked for, or `least` for 0.
fn distance(name: &str, asked: usize, least: usize) -> Result<usize> {
    require!(asked == 0 || asked >= least, "the {name} is {asked}; it must be 0 or at least {least}");
    Ok(asked.max(least))
}

impl Arrays {
    /// Arrays with no gaps.
    pub fn plain(grid: &Grid, spectrum: &Spectrum) -> Result<Self> {
        Self::new(Choices::default(), Arc::new(Places::of_layout(spectrum, &|_| true)?), grid, spectrum)
    }

    pub fn new(choices: Choices, places: Arc<Places>, grid: &Grid, spectrum: &Spectrum) -> Result<Self> {
        Ok(Self {
            choices,
            grid: GridArrays::new(choices.arrangement, choices.strides, grid, spectrum.value_len())?,
            coefficients: CoefficientArrays::new(places, choices.strides, spectrum)?,
        })
    }

    /// Arrays with no gaps that hold only the ascending `orders` and `rings`.
    pub fn of_subset(grid: &Grid, spectrum: &Spectrum, orders: &[usize], rings: &[usize]) -> Result<Self> {
        let places = Places::of_layout(spectrum, &|m| orders.binary_search(&m).is_ok())?;
        Ok(Self {
            choices: Choices::default(),
            grid: GridArrays::of_subset(grid, rings)?,
            coefficients: CoefficientArrays::new(Arc::new(places), Strides::new(), spectrum)?,
        })
    }

    /// The lengths of an operation's input and output.
    pub fn lengths(&self, operation: Operation, nfields: usize) -> Result<[usize; 2]> {
        Ok(operation.ordered(self.coefficients.len(nfields)?, self.grid.len(nfields)?))
    }

    /// What it touches of an input and of an output, for a batch whose lengths were found.
    pub fn footprints(&self, operation: Operation, nfields: usize) -> [Footprint; 2] {
        operation.ordered(self.coefficients.footprint(nfields), self.grid.footprint(nfields))
    }
}
