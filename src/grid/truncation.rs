//! The highest order that each ring keeps.

use super::{Grid, Ring};
use crate::options::RingTruncation;

impl Grid {
    /// The highest order kept on each ring, in storage order, and at most `lmax`. `None` keeps no order.
    pub(crate) fn order_limits(&self, lmax: usize, truncation: RingTruncation) -> Vec<Option<usize>> {
        let limits = match truncation {
            RingTruncation::None => vec![Some(lmax); self.rings.len()],
            RingTruncation::Ifs => ifs_limits(self, lmax),
        };
        limits.into_iter().map(|limit| limit.min(Some(lmax))).collect()
    }
}

/// IFS tells linear, quadratic and cubic grids apart by the number of rings for each degree.
fn ifs_limits(grid: &Grid, lmax: usize) -> Vec<Option<usize>> {
    let (rings, nlat) = (&grid.rings, grid.rings.len());
    if lmax + 1 >= nlat || rings.iter().all(|ring| ring.len == rings[0].len) {
        return (0..nlat).map(|ring| Some((grid.circle(ring) - 1) / 2)).collect();
    }
    let quadratic = lmax + 1 >= 2 * nlat / 3;
    let (slope, margin) = if quadratic { (3 * (nlat - 1 - lmax) / nlat, 0) } else { (1, 1) };
    let own_limit = |ring: &Ring| {
        let points_per_wave = 2.0 + slope as f64 * (ring.sin * ring.sin).hi;
        (((ring.len - 1) as f64 / points_per_wave) as usize).checked_sub(margin)
    };
    let own: Vec<_> = rings.iter().map(own_limit).collect();

    // A running maximum from each pole. Rings at one latitude start with their largest limit, so that the
    // order of storage does not matter.
    let mut from_poles: Vec<usize> = (0..nlat).collect();
    from_poles.sort_unstable_by(|&a, &b| {
        rings[b].cos.hi.abs().total_cmp(&rings[a].cos.hi.abs()).then(own[b].cmp(&own[a]))
    });
    let mut limits = own.clone();
    for hemisphere in [1.0, -1.0] {
        let mut highest = None;
        for &i in from_poles.iter().filter(|&&i| hemisphere * rings[i].cos.hi >= 0.0) {
            highest = highest.max(own[i]);
            limits[i] = limits[i].max(highest);
        }
    }
    limits
}
