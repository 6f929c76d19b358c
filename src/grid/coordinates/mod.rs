//! Grids from the coordinate arrays of a data file, which are in degrees and usually rounded.

mod latitudes;
mod longitudes;

use self::longitudes::Longitudes;
use super::{Grid, Kind, PointOrder, Ring, check_rectangle};
use crate::base::error::{Result, require};
use crate::base::{float, memory};

/// Any coordinate may be this far from its true value: GRIB 1 cuts them off at thousandths of a degree. The rest
/// is for float32.
const ROUNDING: f64 = 1.05e-3;
/// No coordinate is moved by more than this share of the spacing. The outer rings of a Gauss grid lie a quarter
/// of it from the midpoints, so no latitudes can pass for both.
const MOST_SHIFT: f64 = 0.12;
/// The most decimals that float32 keeps of every angle.
const MOST_DECIMALS: i32 = 4;
/// What arithmetic in double precision leaves of an angle in degrees.
const NOISE: f64 = 1e-9;

impl Grid {
    /// The grid of a file's `latitude` and `longitude` arrays, in degrees. Fields are `f[nlat][nlon]` in the
    /// file's own order: from the north or the south, eastward or westward from any longitude, and with or without
    /// a repeated last column.
    ///
    /// Gauss latitudes and equally spaced ones are recognised though they were rounded, and their exact values are
    /// used. Other latitudes that cover the globe get computed weights. A regional grid allows no analysis but least
    /// squares. [`Grid::description`] says which it is, and `docs/grids.md` gives the rules.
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
    /// - `Unsupported` if weights must be computed, and LAPACK takes 64-bit integers.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn from_coordinates(latitude: &[f64], longitude: &[f64]) -> Result<Self> {
        let _float = float::Standard::enter();
        check_rectangle(latitude.len(), longitude.len())?;
        let (mut latitude, longitude) =
            (Axis::new("latitude", latitude)?, Axis::new("longitude", longitude)?);
        let is_south_first = latitudes::check(&latitude)?;
        if is_south_first {
            latitude.degrees.reverse();
        }
        let nlon = longitude.degrees.len();
        let Longitudes { first, circle, step } = Longitudes::new(longitude)?;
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
        Ok(Self { reversed: is_south_first, order, ..Self::new(kind, rings)? })
    }
}

/// How far rounding to so many decimals can move a value.
fn half_digit(decimals: i32) -> f64 {
    0.5 * 10f64.powi(-decimals) + NOISE
}

/// How far values in float32 can drift if each is the one before plus a step. It is 0 for other values.
fn drift(values: &[f64]) -> f64 {
    if values.iter().any(|&value| f64::from(value as f32) != value) {
        return 0.0;
    }
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    values.len() as f64 * largest * f64::from(f32::EPSILON) / 2.0
}

/// One coordinate array.
struct Axis {
    degrees: Vec<f64>,
    /// The fewest decimals that write all the values, if they are few.
    decimals: Option<i32>,
    /// How far rounding may have moved a value.
    rounding: f64,
}

impl Axis {
    /// Short decimals that went through float32 are restored.
    fn new(name: &str, values: &[f64]) -> Result<Self> {
        for (i, value) in values.iter().enumerate() {
            require!(value.abs() <= 1e6, "{name}[{i}] is {value:?}; it must be an angle in degrees");
        }
        let rounded =
            |value: f64, decimals: i32| (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
        let is_written = |value: f64, decimals: i32| {
            let decimal = rounded(value, decimals);
            (decimal - value).abs() <= NOISE || f64::from(decimal as f32) == value
        };
        let decimals =
            (0..=MOST_DECIMALS).find(|&count| values.iter().all(|&value| is_written(value, count)));
        let restored = |&value: &f64| decimals.map_or(value, |count| rounded(value, count));
        let rounding = decimals.map_or_else(|| drift(values), half_digit).max(ROUNDING);
        Ok(Self { degrees: memory::collect(values.iter().map(restored))?, decimals, rounding })
    }

    /// From the first value to the last, over the number of steps. A single value has the step 0.
    fn mean_step(&self) -> f64 {
        let last = self.degrees.len() - 1;
        (self.degrees[last] - self.degrees[0]) / last.max(1) as f64
    }

    /// How far a value may be moved.
    fn slack(&self) -> f64 {
        self.rounding.min(MOST_SHIFT * self.mean_step().abs())
    }

    /// The largest distance of a value from `expected` of its index.
    fn distance(&self, expected: impl Fn(usize) -> f64) -> f64 {
        self.degrees.iter().enumerate().map(|(i, value)| (value - expected(i)).abs()).fold(0.0, f64::max)
    }

    /// The largest distance of a value from the sequence with this start and step.
    fn distance_from_line(&self, first: f64, step: f64) -> f64 {
        self.distance(|i| first + i as f64 * step)
    }

    /// The same from the sequence through the first and the last value, which are rounded too.
    fn scatter(&self) -> f64 {
        self.distance_from_line(self.degrees[0], self.mean_step())
    }

    /// Whether the values could be angles in radians of a global grid, which are never equally spaced short decimals.
    fn may_be_radians(&self) -> bool {
        self.degrees.len() > 2 && (self.decimals.is_none_or(|count| count > 2) || self.scatter() > NOISE)
    }
}
