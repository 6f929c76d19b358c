//! Where the fields of a batch lie in the caller's arrays.

use super::Operation;
use crate::base::error::{Result, fail, require};
use crate::base::memory;
use crate::grid::Grid;
use crate::kernel::panel::padded;
use crate::spectrum::Spectrum;
use crate::spectrum::layout::{FieldLayout, HeldOrders};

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

/// Strides that were checked against a grid and a spectrum.
#[derive(Clone, Debug)]
pub struct Arrays {
    /// Where each ring starts in a field.
    pub ring_starts: Vec<usize>,
    pub grid_distance: usize,
    coefficient_distance: usize,
    field_fastest: bool,
    /// With the field index fastest: the same arrays, but with one field's coefficients after another's.
    contiguous: Option<Box<Arrays>>,
    orders: HeldOrders,
    /// The scalars in the coefficients of one field.
    coefficient_len: usize,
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
    pub fn new(strides: Strides, grid: &Grid, spectrum: &Spectrum) -> Result<Self> {
        let (rings, value_len) = (grid.ring_list(), spectrum.value_len());
        let longest = rings.iter().map(|ring| ring.len * value_len).max().unwrap_or(0);
        let ring_distance = distance("ring distance", strides.ring_distance, longest)?;
        let has_gaps = strides.ring_distance != 0;
        let field_len =
            if has_gaps { product(rings.len(), ring_distance)? } else { grid.points() * value_len };
        let mut end = 0;
        let ring_starts = memory::collect(rings.iter().map(|ring| {
            let start = end;
            end += if has_gaps { ring_distance } else { ring.len * value_len };
            start
        }))?;
        let least = if strides.field_fastest { 0 } else { spectrum.len() };
        let contiguous = if strides.field_fastest {
            // An odd number of cache lines, or of pairs of them, spreads the fields over the sets of a cache.
            let coefficient_distance = padded::<f32>(spectrum.len());
            Some(Box::new(Self::new(
                Strides { field_fastest: false, coefficient_distance, ..strides },
                grid,
                spectrum,
            )?))
        } else {
            None
        };
        Ok(Self {
            contiguous,
            ring_starts,
            grid_distance: distance("grid distance", strides.grid_distance, field_len)?,
            coefficient_distance: distance("coefficient distance", strides.coefficient_distance, least)?,
            field_fastest: strides.field_fastest,
            orders: HeldOrders::new(spectrum, |_| true)?,
            coefficient_len: spectrum.len(),
        })
    }

    /// Arrays with no gaps that hold only the ascending `orders` and `rings`.
    pub fn of_subset(grid: &Grid, spectrum: &Spectrum, orders: &[usize], rings: &[usize]) -> Result<Self> {
        let (mut ring_starts, mut end) = (memory::filled(grid.ring_count(), 0)?, 0);
        for &ring in rings {
            ring_starts[ring] = end;
            end += grid.ring_list()[ring].len;
        }
        let orders = HeldOrders::new(spectrum, |m| orders.binary_search(&m).is_ok())?;
        let coefficient_len = orders.field_len(spectrum);
        Ok(Self {
            ring_starts,
            grid_distance: end,
            coefficient_distance: coefficient_len,
            field_fastest: false,
            contiguous: None,
            orders,
            coefficient_len,
        })
    }

    pub fn contiguous(&self) -> Option<&Self> {
        self.contiguous.as_deref()
    }

    pub fn grid_len(&self, nfields: usize) -> Result<usize> {
        product(nfields, self.grid_distance)
    }

    pub fn coefficient_len(&self, nfields: usize) -> Result<usize> {
        if self.field_fastest {
            product(
                self.coefficient_len,
                distance("coefficient distance", self.coefficient_distance, nfields)?,
            )
        } else {
            product(nfields, self.coefficient_distance)
        }
    }

    /// The lengths of an operation's input and output.
    pub fn lengths(&self, operation: Operation, nfields: usize) -> Result<[usize; 2]> {
        let (coefficients, grid) = (self.coefficient_len(nfields)?, self.grid_len(nfields)?);
        Ok(if operation.makes_grid() { [coefficients, grid] } else { [grid, coefficients] })
    }

    /// Where the coefficients of a field are, in a batch whose length was checked.
    #[inline]
    pub fn coefficients<'a>(
        &'a self,
        spectrum: &'a Spectrum,
        field: usize,
        nfields: usize,
    ) -> FieldLayout<'a> {
        let (start, step) = if self.field_fastest {
            (field, self.coefficient_distance.max(nfields))
        } else {
            (field * self.coefficient_distance, 1)
        };
        FieldLayout { spectrum, orders: &self.orders, start, step }
    }
}
