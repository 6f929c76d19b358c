//! The swap of the low degrees, stored in the order in which the kernel reads it.

use super::wigner::small_d;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::kernel::rotation::{Couple, couples};

/// Up to this degree all tables together stay in the caches.
const HIGHEST_DEGREE: usize = 64;

/// The tables of the degrees from 0 on, one after another.
pub struct SwapTables {
    pub degrees: usize,
    pub entries: Aligned<Couple>,
}

impl SwapTables {
    /// As many as fit in `bytes`.
    pub fn new(lmax: usize, bytes: usize) -> Result<Self> {
        let len = |degrees: usize| (0..degrees).map(|l| couples(l).pow(2)).sum::<usize>();
        let fits = |degrees: &usize| len(*degrees) * size_of::<Couple>() <= bytes;
        let degrees = (1..=lmax.min(HIGHEST_DEGREE) + 1).take_while(fits).count();
        let mut entries = Aligned::zeroed(len(degrees))?;
        for l in 0..degrees {
            fill(l, &mut entries[len(l)..len(l + 1)])?;
        }
        Ok(Self { degrees, entries })
    }
}

fn fill(l: usize, table: &mut [Couple]) -> Result<()> {
    let root = Extended::from(0.5).sqrt();
    let d = small_d(l, root, root)?;
    for k in 0..=l {
        let sign = if (l - k).is_multiple_of(2) { 1.0 } else { -1.0 };
        for m in 0..=l {
            let factor = if m == 0 { sign } else { 2.0 * sign };
            table[m / 2 * couples(l) + k / 2][2 * (k % 2) + (l - k + m) % 2] = factor * d[(l + m, l + k)];
        }
    }
    Ok(())
}
