//! The points of a regional grid, one by one.

use std::f64::consts::TAU;

use super::{Grid, Kind, PointOrder};
use crate::base::error::{Result, require};
use crate::base::memory;

impl Grid {
    pub(crate) fn is_regional(&self) -> bool {
        self.kind == Kind::Regional
    }

    /// The step from column to column in radians, if the grid is regional and its circle only comes close to that.
    pub(crate) fn free_step(&self) -> Option<f64> {
        self.free_step
    }

    /// A regional grid from a plan file, with its free step.
    pub(crate) fn with_free_step(self, free_step: Option<f64>) -> Result<Self> {
        require!(
            free_step.is_none_or(|step| step.abs() <= TAU),
            "the step of its longitudes is out of range"
        );
        Ok(Self { free_step, ..self })
    }

    /// The points of a regional grid as a scattered one. With an order step, a circle is one sector of the globe.
    pub(crate) fn to_scattered(&self, order_step: usize) -> Result<Self> {
        let (first, circle) = (&self.rings[0], self.circle(0) as u64);
        let east_of_first = |column: usize| match (self.free_step, self.order) {
            (Some(step), _) => column as f64 * step,
            (None, PointOrder::Columns { step, .. }) => {
                TAU * (column as u64 * step as u64 % circle) as f64 / circle as f64
            }
            (None, _) => TAU * column as f64 / circle as f64,
        };
        let columns =
            (0..first.len).map(|column| first.first_longitude + east_of_first(column) / order_step as f64);
        let columns = memory::collect(columns)?;
        let (mut colatitude, mut longitude) =
            (memory::with_capacity(self.points)?, memory::with_capacity(self.points)?);
        for ring in &self.rings {
            colatitude.extend(std::iter::repeat_n(ring.colatitude(), ring.len));
            longitude.extend_from_slice(&columns);
        }
        Self::of_lists(colatitude, longitude, None)
    }
}
