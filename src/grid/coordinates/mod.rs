//! Grids from the coordinate arrays of a data file, which are in degrees and usually rounded.

mod axis;
mod latitudes;
mod longitudes;
mod points;

use self::axis::Axis;
use self::longitudes::Longitudes;
use super::{Grid, Kind, PointOrder, Ring, check_count, check_rectangle};
use crate::base::error::Result;
use crate::base::{float, limits};

/// No latitude is moved by more than this share of the spacing, and no longitude by more than twice that. The outer
/// rings of a Gauss grid lie a quarter of it from the midpoints, so no latitudes can pass for both.
const MOST_SHIFT: f64 = 0.12;

impl Grid {
    /// The grid of a file's `latitude` and `longitude` arrays, in degrees. Fields are `f[nlat][nlon]` in the
    /// file's own order: from the north or the south, eastward or westward from any longitude, and with or without
    /// a repeated last column.
    ///
    /// Gauss latitudes and equally spaced ones are recognised though they were rounded, and their exact values are
    /// used. Other latitudes that cover the globe get computed weights. A regional grid allows no analysis but least
    /// squares. [`Grid::description`] says which it is, and `docs/grids.md` gives the rules.
    ///
    /// The arrays may also have a latitude and a longitude for each point, as GRIB readers give them. Regular, reduced
    /// Gauss and HEALPix grids are then recognised, and any other points are [scattered](Grid::scattered).
    ///
    /// ```
    /// use bfsht::Grid;
    ///
    /// let grid = Grid::from_coordinates(&[-59.44, -19.88, 19.88, 59.44], &[0.0, 90.0, 180.0, 270.0])?;
    /// assert_eq!(grid, Grid::gauss(4, 4)?.with_south_first(true));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if an array is empty, a value is not finite, the angles are in radians, the latitudes
    ///   are out of order or beyond the poles, or the longitudes are not equally spaced.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn from_coordinates(latitude: &[f64], longitude: &[f64]) -> Result<Self> {
        let _float = float::Standard::enter();
        if points::are_listed(latitude, longitude) {
            check_count("the number of points", latitude.len(), limits::SCATTERED_POINTS)?;
            return points::grid(latitude, longitude);
        }
        Self::from_sides(latitude, longitude)
    }

    /// The grid with each of the longitudes on each of the latitudes.
    fn from_sides(latitude: &[f64], longitude: &[f64]) -> Result<Self> {
        check_rectangle(latitude.len(), longitude.len())?;
        let (mut latitude, longitude) =
            (Axis::new("latitude", latitude)?, Axis::new("longitude", longitude)?);
        let is_south_first = latitudes::prepare(&mut latitude)?;
        let nlon = longitude.degrees.len();
        let Longitudes { first, circle, step, free_step } = Longitudes::new(longitude)?;
        let (kind, mut rings) = latitudes::rings(&latitude, circle, nlon >= circle)?;
        for ring in &mut rings {
            *ring = Ring { len: nlon, first_longitude: first.to_radians(), ..*ring };
            if kind == Kind::Regional {
                ring.weight = None;
            }
        }
        if is_south_first {
            rings.reverse();
        }
        let is_plain = nlon == circle && step == 1 % circle;
        let order = if is_plain { PointOrder::Eastward } else { PointOrder::Columns { circle, step } };
        let free_step = free_step.map(f64::to_radians);
        Ok(Self { reversed: is_south_first, order, free_step, ..Self::new(kind, rings)? })
    }
}
