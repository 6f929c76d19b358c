//! Grids of points that lie on no rings.
//!
//! Such a grid has one stand-in ring that holds all its points, so that arrays are laid out on it as on any other.
//! Only that ring's length counts, and its first longitude, which is the turn of the whole grid.

use std::f64::consts::PI;
use std::sync::Arc;

use super::listed::ROUNDING;
use super::{
    Equiangular, Grid, Kind, Ring, check_colatitudes, check_column, check_count, moderate, within_poles,
};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::{limits, memory};

/// The caller's lists.
#[derive(Debug, PartialEq)]
pub(super) struct PointLists {
    colatitude: Vec<f64>,
    longitude: Vec<f64>,
    weight: Option<Vec<f64>>,
}

pub(super) type SharedLists = Arc<PointLists>;

/// The points of a scattered grid, in the order in which a field holds them.
#[derive(Clone, Copy)]
pub(crate) struct Scattered<'a> {
    lists: &'a PointLists,
    /// What has been done to the grid since it was made from the lists.
    pub reversed: bool,
    pub turn: f64,
}

impl Scattered<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.lists.colatitude.len()
    }

    #[inline]
    fn listed(&self, point: usize) -> usize {
        if self.reversed { self.len() - 1 - point } else { point }
    }

    #[inline]
    pub fn colatitude(&self, point: usize) -> f64 {
        self.lists.colatitude[self.listed(point)]
    }

    pub fn latitude(&self, point: usize) -> f64 {
        (Extended::PI.scaled(0.5) - self.colatitude(point)).hi
    }

    #[inline]
    pub fn longitude(&self, point: usize) -> f64 {
        self.lists.longitude[self.listed(point)] + self.turn
    }

    pub fn has_weights(&self) -> bool {
        self.lists.weight.is_some()
    }

    #[inline]
    pub fn weight(&self, point: usize) -> Option<f64> {
        Some(self.lists.weight.as_ref()?[self.listed(point)])
    }

    /// The first point that lies on a pole, to within rounding.
    pub fn pole(&self) -> Option<usize> {
        (0..self.len()).find(|&point| !(ROUNDING..PI - ROUNDING).contains(&self.colatitude(point)))
    }

    /// The colatitudes, the longitudes and the weights as they were given. The last is empty if there are none.
    pub fn lists(&self) -> [&[f64]; 3] {
        [&self.lists.colatitude, &self.lists.longitude, self.lists.weight.as_deref().unwrap_or(&[])]
    }
}

impl Grid {
    /// Any points, with angles in radians. A field holds them in this order. With `point_weight`, analysis is their
    /// quadrature sum; without it the grid allows no analysis but least squares.
    ///
    /// To the queries of a grid, each point is a ring of length 1.
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, Plan};
    ///
    /// let grid = Grid::scattered(&[0.0, 2.0], &[0.0, -7.5], None)?;
    /// let plan: Plan = Plan::new(&grid, 1, &Options::new())?;
    /// let mut values = [0.0; 2];
    /// // A multiple of cos θ.
    /// plan.apply(Operation::Synthesis, 1, &[0.0, 0.0, 1.0, 0.0, 0.0, 0.0], &mut values)?;
    /// assert!((values[1] / values[0] - 2f64.cos()).abs() < 1e-13);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if there are no points, the lists differ in length, a value is not finite, or a colatitude
    ///   is not from 0 to π.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn scattered(colatitude: &[f64], longitude: &[f64], point_weight: Option<&[f64]>) -> Result<Self> {
        let npoints = colatitude.len();
        check_count("npoints, the number of points,", npoints, limits::SCATTERED_POINTS)?;
        check_colatitudes(colatitude)?;
        check_column("longitude", longitude, npoints)?;
        point_weight.map_or(Ok(()), |weights| check_column("point_weight", weights, npoints))?;
        Self::of_lists(
            memory::collect(colatitude.iter().map(|theta| within_poles(*theta)))?,
            memory::collect(longitude.iter().map(|&phi| moderate(phi)))?,
            point_weight.map(|weights| memory::collect(weights.iter().copied())).transpose()?,
        )
    }

    /// Takes lists that have been checked.
    pub(super) fn of_lists(
        colatitude: Vec<f64>,
        longitude: Vec<f64>,
        weight: Option<Vec<f64>>,
    ) -> Result<Self> {
        let stand_in = Ring {
            cos: Extended::ZERO,
            sin: Extended::ONE,
            len: colatitude.len(),
            first_longitude: 0.0,
            weight: None,
        };
        Ok(Self {
            scattered: Some(Arc::new(PointLists { colatitude, longitude, weight })),
            ..Self::new(Kind::Listed, memory::filled(1, stand_in)?)?
        })
    }

    /// The points, if the grid is scattered.
    pub(crate) fn as_scattered(&self) -> Option<Scattered<'_>> {
        let lists = self.scattered.as_ref()?;
        Some(Scattered { lists, reversed: self.reversed, turn: self.rings[0].first_longitude })
    }

    /// The bytes of the lists of the points, which a regional grid does not hold itself.
    pub(crate) fn list_bytes(&self) -> usize {
        let has_weights = self.as_scattered().is_some_and(|points| points.has_weights());
        self.points * size_of::<f64>() * if has_weights { 3 } else { 2 }
    }

    /// The length and sin θ of each ring, of which a scattered grid has one for each point.
    pub(crate) fn ring_sines(&self) -> impl Iterator<Item = (usize, f64)> {
        (0..self.ring_count()).map(|ring| match self.as_scattered() {
            Some(points) => (1, points.colatitude(ring).sin()),
            None => (self.rings[ring].len, self.rings[ring].sin.hi),
        })
    }

    /// An equiangular grid of midpoints, whose analysis is the plain sum over its points.
    pub(crate) fn unweighted_midpoints(nlat: usize, nlon: usize) -> Result<Self> {
        let mut rings = Self::equiangular(Equiangular::Midpoints, nlat, nlon)?.rings;
        rings.iter_mut().for_each(|ring| ring.weight = Some(1.0));
        Self::new(Kind::Listed, rings)
    }
}
