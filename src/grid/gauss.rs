//! Grids whose rings lie at the Gauss-Legendre nodes.

use super::{Grid, Kind, Ring, check_count, check_lengths, check_points, check_rectangle};
use crate::base::error::Result;
use crate::base::{limits, memory};
use crate::legendre::quadrature::gauss_legendre;

impl Grid {
    /// `nlat` Gauss rings of `nlon` points. Analysis is exact for `nlat > lmax` and `nlon > 2·mmax`.
    ///
    /// ```
    /// let grid = bfsht::Grid::gauss(4, 8)?;
    /// assert_eq!((grid.ring_count(), grid.points()), (4, 32));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if `nlat` or `nlon` is 0.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn gauss(nlat: usize, nlon: usize) -> Result<Self> {
        check_rectangle(nlat, nlon)?;
        Self::on_gauss_nodes(nlat, |_| nlon)
    }

    /// Gauss rings with the given lengths, from north to south. Analysis is the quadrature sum; if all the
    /// lengths are equal, this is [`Grid::gauss`].
    ///
    /// ```
    /// let grid = bfsht::Grid::reduced_gauss(&[4, 8, 8, 4])?;
    /// assert_eq!(grid.ring_offsets(), [0, 4, 12, 20]);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if there are no rings or a length is 0.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn reduced_gauss(nlon: &[usize]) -> Result<Self> {
        check_lengths(nlon)?;
        Self::on_gauss_nodes(nlon.len(), |i| nlon[i])
    }

    /// ECMWF's grid O`n`: 2`n` Gauss rings of 20, 24, ... points, counted from each pole.
    ///
    /// ```
    /// let grid = bfsht::Grid::octahedral(3)?;
    /// assert_eq!(grid.ring_lengths(), [20, 24, 28, 28, 24, 20]);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if `n` is 0.
    /// - `TooLarge` if the grid is beyond the library's limits.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn octahedral(n: usize) -> Result<Self> {
        check_count("n", n, limits::RINGS / 2)?;
        check_points(4 * n as u64 * (n as u64 + 9))?;
        Self::on_gauss_nodes(2 * n, |i| 20 + 4 * i.min(2 * n - 1 - i))
    }

    fn on_gauss_nodes(nlat: usize, len: impl Fn(usize) -> usize) -> Result<Self> {
        let nodes = gauss_legendre(nlat)?;
        let rings = memory::collect((0..nlat).map(|i| {
            let node = &nodes[i.min(nlat - 1 - i)];
            let ring = Ring::weighted(node.cos, node.sin, len(i), node.weight);
            if i < nodes.len() { ring } else { ring.mirrored() }
        }))?;
        let full = (1..nlat).all(|i| len(i) == len(0));
        Self::new(if full { Kind::Gauss } else { Kind::ReducedGauss }, rings)
    }
}
