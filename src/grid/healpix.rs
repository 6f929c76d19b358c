//! The HEALPix grid.

use std::f64::consts::PI;

use super::{Grid, Kind, PointOrder, Ring, check_count, check_points};
use crate::base::error::{Result, require};
use crate::base::extended::Extended;
use crate::base::{limits, memory};

const EVEN_BITS: u64 = u64::MAX / 3;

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

    /// The grid of [`Grid::healpix`], with fields in NESTED order. What it reports of its rings is the same as in
    /// RING order, but the points of a ring do not follow one another in a field.
    ///
    /// ```
    /// let grid = bfsht::Grid::healpix_nested(4)?;
    /// assert!(grid.points() == 192 && grid.description().contains("NESTED"));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Grid::healpix`], and `InvalidArgument` if `nside` is not a power of two.
    pub fn healpix_nested(nside: usize) -> Result<Self> {
        check_count("nside", nside, limits::RINGS / 4)?;
        require!(nside.is_power_of_two(), "nside is {nside}; in NESTED order it must be a power of two");
        Ok(Self { order: PointOrder::Nested, ..Self::healpix(nside)? })
    }

    /// Calls `visit` with the index on the circle and the index in NESTED order of each point of a ring.
    ///
    /// The twelve faces lie in three rows of four. Pixel (x, y) of a face counts from its southern corner, x to the
    /// north-east and y to the north-west, and its number interleaves their bits. A ring crosses a face along a line
    /// of constant x + y.
    pub(crate) fn for_each_nested(&self, ring: usize, mut visit: impl FnMut(usize, usize)) {
        let (nside, len, i) =
            (self.rings.len().div_ceil(4), self.rings[ring].len, self.northern_rank(ring) + 1);
        for row in 0..3 {
            let Some(sum) = ((row + 2) * nside - 1).checked_sub(i).filter(|&sum| sum < 2 * nside - 1) else {
                continue;
            };
            let (first_x, last_x) = (sum.saturating_sub(nside - 1), sum.min(nside - 1));
            for column in 0..4 {
                // In half spacings, the pixel lies x − y east of the middle of its face.
                let middle = (2 * column + usize::from(row != 1)) * len / 4;
                let mut index = (2 * len + middle + 2 * first_x - sum) / 2 % len;
                let (mut x, mut y) = (spread(first_x), spread(sum - first_x));
                for _ in first_x..=last_x {
                    visit(index, (4 * row + column) * nside * nside + (x | y << 1) as usize);
                    index = if index + 1 < len { index + 1 } else { 0 };
                    (x, y) = (x.wrapping_sub(EVEN_BITS) & EVEN_BITS, y.wrapping_sub(1) & EVEN_BITS);
                }
            }
        }
    }
}

/// The bits of a number, moved to the even places.
fn spread(number: usize) -> u64 {
    (0..32).map(|bit| (number as u64 >> bit & 1) << (2 * bit)).sum()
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
