//! Grids from the caller's own list of rings.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{Grid, Kind, Ring, check_lengths, moderate};
use crate::base::error::{Result, require};
use crate::base::extended::Extended;
use crate::base::memory;

/// How far rounding may have moved a colatitude: two units in the last place of π.
pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The poles as single precision gives them: π/2 less its rounded value, and the rounded π. Both lie beyond the pole.
const SINGLE_NORTH: f64 = FRAC_PI_2 - std::f32::consts::FRAC_PI_2 as f64;
const SINGLE_SOUTH: f64 = std::f32::consts::PI as f64;

impl Grid {
    /// Any rings, in any order, with angles in radians. `point_weight` holds, for each ring, the quadrature
    /// weight of one of its points; without it the grid allows no analysis but least squares.
    ///
    /// A colatitude within rounding (9·10⁻¹⁶) of a pole, of the equator or of the mirror image of a northern
    /// ring is taken to be exactly there. One that single precision has rounded beyond a pole is that pole.
    ///
    /// ```
    /// // Two rings in the northern hemisphere, with no weights.
    /// let grid = bfsht::Grid::rings(&[0.5, 1.0], &[6, 12], &[0.0, 0.0], None)?;
    /// assert_eq!((grid.points(), grid.weights()), (18, None));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if there are no rings, the lists differ in length, a ring is empty, a value is not finite,
    ///   or a colatitude is not from 0 to π.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn rings(
        colatitude: &[f64],
        nlon: &[usize],
        first_longitude: &[f64],
        point_weight: Option<&[f64]>,
    ) -> Result<Self> {
        let nlat = colatitude.len();
        let nlon_len = nlon.len();
        require!(
            nlon_len == nlat,
            "nlon has {nlon_len} values; it must have {nlat}, one for each colatitude"
        );
        check_lengths(nlon)?;
        check_colatitudes(colatitude)?;
        check_column("first_longitude", first_longitude, nlat)?;
        point_weight.map_or(Ok(()), |weights| check_column("point_weight", weights, nlat))?;

        let mut sorted = memory::collect(colatitude.iter().copied())?;
        sorted.sort_unstable_by(f64::total_cmp);
        let rings = (0..nlat).map(|i| {
            let (sin, cos) = snapped_sin_cos(within_poles(colatitude[i]), &sorted);
            let weight = point_weight.map(|weights| weights[i]);
            Ring { cos, sin, len: nlon[i], first_longitude: moderate(first_longitude[i]), weight }
        });
        Self::new(Kind::Listed, memory::collect(rings)?)
    }
}

/// Checks that each colatitude is between 0 and π, give or take rounding.
pub(crate) fn check_colatitudes(colatitude: &[f64]) -> Result<()> {
    for (i, theta) in colatitude.iter().enumerate() {
        require!(
            (-ROUNDING..=SINGLE_SOUTH).contains(theta) || (theta - SINGLE_NORTH).abs() <= ROUNDING,
            "colatitude[{i}] is {theta:?}; it must be from 0 to pi, in radians from the north pole"
        );
    }
    Ok(())
}

/// A checked colatitude, or the pole if rounding has taken it beyond one.
pub(crate) fn within_poles(colatitude: f64) -> f64 {
    colatitude.clamp(0.0, PI)
}

/// Checks that there is one finite value for each colatitude.
pub(crate) fn check_column(name: &str, values: &[f64], nlat: usize) -> Result<()> {
    let len = values.len();
    require!(len == nlat, "{name} has {len} values; it must have {nlat}, one for each colatitude");
    for (i, value) in values.iter().enumerate() {
        require!(value.is_finite(), "{name}[{i}] is {value}; it must be finite");
    }
    Ok(())
}

/// The sine and cosine of `theta`, one of the `sorted` colatitudes. Of two mirror rings the northern one
/// sets the place, since the smaller angle has the smaller rounding error.
fn snapped_sin_cos(theta: f64, sorted: &[f64]) -> (Extended, Extended) {
    if (theta - FRAC_PI_2).abs() <= ROUNDING / 2.0 {
        return (Extended::ONE, Extended::ZERO);
    }
    let north = theta < FRAC_PI_2;
    let mut from_pole = if north { theta.into() } else { Extended::PI - theta };
    if !north {
        let next = sorted.partition_point(|&other| other < from_pole.hi - ROUNDING);
        if let Some(&mirror) = sorted.get(next).filter(|&&other| other <= from_pole.hi + ROUNDING) {
            from_pole = mirror.into();
        }
    }
    let (sin, cos) = if from_pole.hi <= ROUNDING { Extended::ZERO } else { from_pole }.sin_cos();
    (sin, if north { cos } else { -cos })
}
