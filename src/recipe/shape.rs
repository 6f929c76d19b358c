//! Choosing how many groups of ranks divide the fields of a batch.

use super::partition::Partition;
use crate::base::error::{Result, require};
use crate::base::float;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::options::Options;

/// The network that is assumed: the seconds that a rank spends on each message, and the bytes that it sends in a second.
const LATENCY: f64 = 2e-6;
const BANDWIDTH: f64 = 1e9;

impl Partition {
    /// The number of field groups with which so many `ranks` are expected to transform a batch of `nfields` fastest.
    ///
    /// Each group transforms its share of the fields on a partition into `ranks / groups` parts, rounded down. The
    /// messages are taken to cost 2 µs each, and 1 ns for each byte. It builds no tables.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Partition};
    ///
    /// // 64 orders are too few to keep 256 ranks busy.
    /// let groups = Partition::propose_field_groups::<f64>(&Grid::octahedral(64)?, 63, &Options::new(), 256, 137)?;
    /// assert!(groups > 4);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Partition::new`].
    pub fn propose_field_groups<T: Real>(
        grid: &Grid,
        lmax: usize,
        options: &Options,
        ranks: usize,
        nfields: usize,
    ) -> Result<usize> {
        let _float = float::Standard::enter();
        require!(ranks > 0, "ranks is 0; it must be at least 1");
        let (mut best, mut groups) = ((f64::INFINITY, 1), 1);
        while groups <= ranks {
            let (parts, most) = (ranks / groups, nfields.div_ceil(groups));
            let partition = Self::new::<T>(grid, lmax, options, parts)?;
            let (mut legendre, mut fourier, mut bytes, mut blocks) = (0.0_f64, 0.0_f64, 0, 0);
            for part in 0..parts {
                let load = partition.load(part)?;
                (legendre, fourier) =
                    (legendre.max(load.legendre_seconds), fourier.max(load.fourier_seconds));
                (bytes, blocks) = (bytes.max(load.sent_bytes), blocks.max(partition.blocks(part).count()));
            }
            // A band's values go to the other groups, which have as many points of it.
            bytes += grid.points() * size_of::<T>() / parts * (groups - 1) / groups;
            let messages = blocks * (parts - 1) + groups - 1;
            let seconds =
                most as f64 * (legendre + fourier + bytes as f64 / BANDWIDTH) + messages as f64 * LATENCY;
            if seconds < best.0 {
                best = (seconds, groups);
            }
            if most <= 1 {
                break;
            }
            // More groups help only once the fullest has fewer fields.
            groups = nfields.div_ceil(most - 1);
        }
        Ok(best.1)
    }
}
