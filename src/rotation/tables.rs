//! The swap of the low degrees, stored in the order in which the kernel reads it.

use super::wigner::small_d;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::kernel::rotation::{SwapTile, TILE_ORDERS, table_len};

/// Up to this degree all tables together stay in the second-level cache, and a field alone loses little by filling
/// only one lane.
const HIGHEST_DEGREE: usize = 64;

/// The tables of the degrees from 0 on, as many as fit in `bytes`.
pub fn build(lmax: usize, bytes: usize) -> Result<Vec<Vec<SwapTile>>> {
    let top = lmax.min(HIGHEST_DEGREE);
    let (mut tables, mut used) = (memory::with_capacity(top + 1)?, 0);
    for l in 0..=top {
        used += table_len(l) * size_of::<SwapTile>() + size_of::<Vec<SwapTile>>();
        if used > bytes {
            break;
        }
        tables.push(table(l)?);
    }
    Ok(tables)
}

fn table(l: usize) -> Result<Vec<SwapTile>> {
    let root = Extended::from(0.5).sqrt();
    let (d, couples) = (small_d(l, root, root)?, l / 2 + 1);
    let mut tiles = memory::filled(table_len(l), SwapTile::default())?;
    for below in 0..=l {
        let sign = if below.is_multiple_of(2) { 1.0 } else { -1.0 };
        for m in 0..=l {
            let tile = &mut tiles[below / TILE_ORDERS * couples + m / 2];
            let factor = if m == 0 { sign } else { 2.0 * sign };
            tile[below % TILE_ORDERS][(below + m) % 2] = factor * d[(l + m, 2 * l - below)];
        }
    }
    Ok(tiles)
}
