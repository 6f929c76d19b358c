//! The latitude and the longitude of each point.

use std::f64::consts::TAU;

use super::{Grid, PointOrder};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::{float, memory};

impl Grid {
    /// Each point's angle north of the equator, in radians and in the order in which a field holds the points.
    ///
    /// ```
    /// let grid = bfsht::Grid::healpix_nested(2)?;
    /// // The first base pixel, from its southern corner to the pole.
    /// for (latitude, height) in grid.point_latitudes()?.iter().zip([4.0, 8.0, 8.0, 11.0]) {
    ///     assert!((latitude.sin() - height / 12.0).abs() < 1e-15);
    /// }
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `OutOfMemory` if the system refuses memory.
    pub fn point_latitudes(&self) -> Result<Vec<f64>> {
        let _float = float::Standard::enter();
        if let Some(points) = self.as_scattered() {
            return memory::collect((0..self.points).map(|point| points.latitude(point)));
        }
        let latitudes = memory::collect(self.rings.iter().map(|ring| Extended::angle(ring.cos, ring.sin)))?;
        self.each_point(|ring, _| latitudes[ring])
    }

    /// Each point's longitude, in radians and in the order in which a field holds the points. Along a ring they run
    /// on from its first longitude with no jump, so they may be negative or above 2π.
    ///
    /// ```
    /// let grid = bfsht::Grid::from_coordinates(&[10.0], &[20.0, 5.0, 350.0])?;
    /// assert!((grid.point_longitudes()?[2].to_degrees() + 10.0).abs() < 1e-13);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `OutOfMemory` if the system refuses memory.
    pub fn point_longitudes(&self) -> Result<Vec<f64>> {
        let _float = float::Standard::enter();
        if let Some(points) = self.as_scattered() {
            return memory::collect((0..self.points).map(|point| points.longitude(point)));
        }
        let steps = memory::collect((0..self.rings.len()).map(|ring| self.longitude_step(ring)))?;
        self.each_point(|ring, column| self.rings[ring].first_longitude + column as f64 * steps[ring])
    }

    /// From one point of a ring to the next, which is negative if the ring runs westward.
    fn longitude_step(&self, ring: usize) -> f64 {
        let points = match self.order {
            PointOrder::Columns { circle, step } => {
                let most_westward = (circle - 1) / 2;
                ((step + most_westward) % circle) as f64 - most_westward as f64
            }
            PointOrder::Eastward | PointOrder::Nested => 1.0,
        };
        self.free_step.unwrap_or(TAU * points / self.circle(ring) as f64)
    }

    /// The field that holds `value(ring, column)`, on a grid of rings.
    fn each_point(&self, value: impl Fn(usize, usize) -> f64) -> Result<Vec<f64>> {
        let (mut field, mut start) = (memory::filled(self.points, 0.0)?, 0);
        for (ring, len) in self.rings.iter().map(|ring| ring.len).enumerate() {
            if self.order == PointOrder::Nested {
                self.for_each_nested(ring, |column, point| field[point] = value(ring, column));
            } else {
                (0..len).for_each(|column| field[start + column] = value(ring, column));
            }
            start += len;
        }
        Ok(field)
    }
}
