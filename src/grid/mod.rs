//! Grids on the sphere: rings of equally spaced points, held as data.

mod analysis;
mod coordinates;
mod description;
mod equiangular;
mod gauss;
mod healpix;
mod listed;
mod order;
mod parts;
mod positions;
mod regional;
mod scattered;
mod spacing;
mod truncation;
mod trust;
mod weights;

pub(crate) use analysis::{Analysis, EXACT, Resolution};
pub use equiangular::Equiangular;
pub(crate) use listed::{check_colatitudes, check_column, within_poles};
pub(crate) use order::PointOrder;
pub(crate) use parts::Origin;
pub(crate) use scattered::Scattered;
pub(crate) use spacing::Gap;
pub(crate) use trust::last_within;

use crate::base::error::{Result, fail, require};
use crate::base::extended::Extended;
use crate::base::{limits, memory};

/// One circle of latitude. Mirror rings have exactly opposite `cos` and equal `sin`; `cos` is exactly 0 on
/// the equator and `sin` exactly 0 on a pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ring {
    /// Cosine of the colatitude.
    pub cos: Extended,
    /// Sine of the colatitude.
    pub sin: Extended,
    /// Number of points that a field holds, at least 1.
    pub len: usize,
    /// Longitude of the first point, in radians.
    pub first_longitude: f64,
    /// Quadrature weight of each point. It is finite, and may be zero or negative.
    pub weight: Option<f64>,
}

impl Ring {
    /// A ring that starts at longitude 0, given its weight in a rule for ∫ d(cos θ).
    fn weighted(cos: Extended, sin: Extended, len: usize, weight: Extended) -> Self {
        let weight = Some((weight * Extended::PI.scaled(2.0) / len as f64).hi);
        Self { cos, sin, len, first_longitude: 0.0, weight }
    }

    fn colatitude(&self) -> f64 {
        Extended::angle(self.sin, self.cos)
    }

    /// The same ring on the other side of the equator.
    fn mirrored(self) -> Self {
        Self { cos: -self.cos, ..self }
    }
}

/// The family of a grid, which decides how it is analysed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Gauss,
    ReducedGauss,
    Equiangular(Equiangular),
    Healpix,
    Listed,
    /// Any other equally spaced rings that come within one spacing of each pole.
    EquallySpaced,
    /// Other latitudes of a file that cover the globe, with computed weights.
    Irregular,
    /// Coordinates of a file that do not cover the globe.
    Regional,
}

/// The points on which fields are given: rings of latitude, each with equally spaced longitudes.
///
/// A field holds ring after ring, from north to south, and each ring runs eastward from its first longitude,
/// unless the grid says otherwise.
///
/// ```
/// let grid = bfsht::Grid::octahedral(2)?;
/// assert_eq!(grid.ring_lengths(), [20, 24, 24, 20]);
/// assert_eq!(grid.ring_offsets(), [0, 20, 44, 68]);
/// # Ok::<(), bfsht::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    kind: Kind,
    /// In storage order, with the turn of `with_first_longitude` added.
    rings: Vec<Ring>,
    /// Each ring's first longitude before that turn.
    unturned: Vec<f64>,
    /// Whether the rings are in the reverse of the order in which they were made.
    reversed: bool,
    order: PointOrder,
    /// See [`Grid::free_step`].
    free_step: Option<f64>,
    points: usize,
    scattered: Option<scattered::SharedLists>,
}

impl Grid {
    /// Takes rings whose sizes have been checked.
    fn new(kind: Kind, rings: Vec<Ring>) -> Result<Self> {
        let unturned = memory::collect(rings.iter().map(|ring| ring.first_longitude))?;
        let points = rings.iter().map(|ring| ring.len).sum();
        Ok(Self {
            kind,
            rings,
            unturned,
            reversed: false,
            order: PointOrder::Eastward,
            free_step: None,
            points,
            scattered: None,
        })
    }

    /// The grid turned eastward by `radians`, which is added to each ring's own first longitude. It replaces
    /// any earlier turn.
    ///
    /// ```
    /// let grid = bfsht::Grid::gauss(2, 4)?.with_first_longitude(0.5)?;
    /// assert_eq!(grid.first_longitudes(), [0.5, 0.5]);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if `radians` is not finite, and `OutOfMemory` if the system refuses memory for the copy.
    pub fn with_first_longitude(&self, radians: f64) -> Result<Self> {
        require!(radians.is_finite(), "the first longitude is {radians}; it must be finite");
        let turn = moderate(radians);
        let turned = |(ring, own): (&Ring, &f64)| Ring { first_longitude: own + turn, ..*ring };
        Ok(Self {
            rings: memory::collect(self.rings.iter().zip(&self.unturned).map(turned))?,
            unturned: memory::collect(self.unturned.iter().copied())?,
            scattered: self.scattered.clone(),
            ..*self
        })
    }

    /// The grid with its rings in the reverse of the order in which it was made (`true`), or in that order.
    #[must_use]
    pub fn with_south_first(&self, south_first: bool) -> Self {
        let mut grid = self.clone();
        if grid.reversed != south_first {
            grid.reversed = south_first;
            grid.rings.reverse();
            grid.unturned.reverse();
        }
        grid
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The number of rings.
    pub fn ring_count(&self) -> usize {
        if self.scattered.is_some() { self.points } else { self.rings.len() }
    }

    /// Each ring's angle from the north pole, in radians.
    pub fn colatitudes(&self) -> Vec<f64> {
        self.each_ring(Ring::colatitude, |points, point| points.colatitude(point))
    }

    /// Each ring's angle north of the equator, in radians.
    pub fn latitudes(&self) -> Vec<f64> {
        self.each_ring(|ring| Extended::angle(ring.cos, ring.sin), |points, point| points.latitude(point))
    }

    /// The number of points on each ring.
    pub fn ring_lengths(&self) -> Vec<usize> {
        self.each_ring(|ring| ring.len, |_, _| 1)
    }

    /// The index of each ring's first point in a field.
    pub fn ring_offsets(&self) -> Vec<usize> {
        let mut end = 0;
        let start = |ring: &Ring| {
            end += ring.len;
            end - ring.len
        };
        self.each_ring(start, |_, point| point)
    }

    /// The longitude of each ring's first point, in radians.
    pub fn first_longitudes(&self) -> Vec<f64> {
        self.each_ring(|ring| ring.first_longitude, |points, point| points.longitude(point))
    }

    /// For each ring, the quadrature weight of one of its points; over all points but those of repeated columns
    /// they sum to 4π. So leave such columns out of a global mean. A list of rings has the weights that it was given, or none, and a regional grid has none.
    pub fn weights(&self) -> Option<Vec<f64>> {
        self.each_ring(|ring| ring.weight, |points, point| points.weight(point))
    }

    /// A value for each ring, of which a scattered grid has one for each point.
    fn each_ring<V, C: FromIterator<V>>(
        &self,
        of_ring: impl FnMut(&Ring) -> V,
        of_point: impl Fn(Scattered, usize) -> V,
    ) -> C {
        match self.as_scattered() {
            Some(points) => (0..self.points).map(|point| of_point(points, point)).collect(),
            None => self.rings.iter().map(of_ring).collect(),
        }
    }

    /// Fails if there is no memory for a copy, or for a few arrays with an entry for each ring.
    pub(crate) fn announce_copy(&self) -> Result<()> {
        memory::announce::<(Ring, f64)>(self.rings.len())
    }

    /// A copy, if there is memory for it.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        self.announce_copy().map(|()| self.clone())
    }

    /// The rings in storage order.
    pub(crate) fn ring_list(&self) -> &[Ring] {
        &self.rings
    }
}

/// The same direction as a finite longitude, small enough to be multiplied by any order.
pub(crate) fn moderate(longitude: f64) -> f64 {
    if longitude.abs() <= 1e6 { longitude } else { longitude.sin().atan2(longitude.cos()) }
}

/// Checks a count that must lie between 1 and `limit`.
fn check_count(name: &str, count: usize, limit: usize) -> Result<()> {
    require!(count > 0, "{name} is 0; it must be at least 1");
    limits::check(name, count, limit)
}

fn check_points(points: u64) -> Result<()> {
    let limit = limits::GRID_POINTS.min(usize::MAX as u64 / 2);
    if points > limit {
        fail!(TooLarge, "the grid has {points} points; it must have at most {limit}");
    }
    Ok(())
}

/// Checks the size of a grid of equal rings.
fn check_rectangle(nlat: usize, nlon: usize) -> Result<()> {
    check_count("nlat", nlat, limits::RINGS)?;
    check_count("nlon", nlon, limits::RING_POINTS)?;
    check_points(nlat as u64 * nlon as u64)
}

/// Checks the size of a grid whose ring lengths the caller lists.
fn check_lengths(nlon: &[usize]) -> Result<()> {
    check_count("nlat, the number of rings,", nlon.len(), limits::RINGS)?;
    if let Some(i) = nlon.iter().position(|len| !(1..=limits::RING_POINTS).contains(len)) {
        require!(nlon[i] > 0, "nlon[{i}] is 0, which makes ring {i} empty; it must be at least 1");
        limits::check(format_args!("nlon[{i}]"), nlon[i], limits::RING_POINTS)?;
    }
    check_points(nlon.iter().map(|&len| len as u64).sum())
}
