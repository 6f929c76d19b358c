//! The HEALPix grid.

use std::f64::consts::PI;

use super::{Grid, Kind, Ring, check_count, check_points};
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::{limits, memory};

impl Grid {
    /// The 12·`nside`² pixel centres of HEALPix, in RING order, with equal weights. `nside` need not be a
    /// power of two.
    ///
    /// ```
    /// let grid = bfsht::Grid::healpix(2)?;
    /// assert_eq!(grid.ring_lengths(), [4, 8, 8, 8, 8, 8, 4]);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if `nside` is 0.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn healpix(nside: usize) -> Result<Self> {
        check_count("nside", nside, limits::RINGS / 4)?;
        check_points(12 * (nside as u64).pow(2))?;
        let rings = (1..4 * nside).map(|i| match i > 2 * nside {
            false => northern_ring(nside, i),
            true => northern_ring(nside, 4 * nside - i).mirrored(),
        });
        Self::new(Kind::Healpix, memory::collect(rings)?)
    }
}

/// Ring `i`, counted from 1 next to the pole to 2·`nside` on the equator.
fn northern_ring(nside: usize, i: usize) -> Ring {
    let third = 3.0 * (nside as f64).powi(2);
    // 1 − cos θ is i²/(3 nside²) on the cap, and grows linearly with i in the belt.
    let drop = if i < nside { (i as f64).powi(2) } else { nside as f64 * (2 * i - nside) as f64 };
    let cos = Extended::from(third - drop) / third;
    let sin = Extended::product(drop, 2.0 * third - drop).sqrt() / third;
    let len = 4 * i.min(nside);
    let staggered = i < nside || (i - nside).is_multiple_of(2);
    let first_longitude = if staggered { PI / len as f64 } else { 0.0 };
    Ring { cos, sin, len, first_longitude, weight: Some((Extended::PI / third).hi) }
}
