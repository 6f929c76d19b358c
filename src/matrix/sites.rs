//! The points of a grid, whether they lie on rings or are scattered.

use std::f64::consts::TAU;

use crate::arrays::Reordering;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::Grid;
use crate::legendre::columns::Point;
use crate::options::Operation;

#[derive(Clone, Copy)]
enum Colatitude {
    Angle(f64),
    Ring { cos: Extended, sin: Extended },
}

#[derive(Clone, Copy)]
pub struct Site {
    colatitude: Colatitude,
    pub longitude: f64,
    /// 0 if the grid has no weights.
    pub weight: f64,
}

impl Site {
    /// Its x, y and z.
    pub fn direction(&self) -> [f64; 3] {
        let (sin, cos) = match self.colatitude {
            Colatitude::Angle(angle) => angle.sin_cos(),
            Colatitude::Ring { cos, sin } => (sin.hi, cos.hi),
        };
        let (y, x) = self.longitude.sin_cos();
        [sin * x, sin * y, cos]
    }

    /// Its row in a matrix of Legendre functions.
    pub fn point(&self) -> Point {
        let (sin, cos) = match self.colatitude {
            Colatitude::Angle(angle) => Extended::from(angle).sin_cos(),
            Colatitude::Ring { cos, sin } => (sin, cos),
        };
        Point { cos, sin, scale: Extended::ONE }
    }
}

/// Whether a field holds each point of its rings' circles once, in whatever order.
pub fn holds_circles(grid: &Grid) -> bool {
    grid.free_step().is_none() && grid.circle(0) == grid.ring_list()[0].len
}

/// For each point of a field, its index among the [`sites`].
pub fn site_of_each_point(grid: &Grid) -> Result<Vec<usize>> {
    let mut sites = memory::collect(0..grid.points())?;
    if let Some(reordering) = Reordering::new(grid, Operation::Synthesis).filter(|_| !grid.is_regional()) {
        let (len, mut start) = (grid.ring_list()[0].len, 0);
        for (ring, own) in grid.ring_list().iter().enumerate() {
            reordering.for_each_point(ring, |index, ring, point| {
                sites[ring * len + point] = start + index.expect("synthesis ignores no point");
            });
            start += own.len;
        }
    }
    Ok(sites)
}

/// Those of a scattered or regional grid in its own order. Any other must hold just its circles, which are listed eastward,
/// so that its bits do not depend on the order of its points.
pub fn sites(grid: &Grid, order_step: usize) -> Result<Vec<Site>> {
    if grid.is_regional() {
        return sites(&grid.to_scattered(order_step)?, order_step);
    }
    if let Some(points) = grid.as_scattered() {
        return memory::collect((0..points.len()).map(|point| Site {
            colatitude: Colatitude::Angle(points.colatitude(point)),
            longitude: points.longitude(point),
            weight: points.weight(point).unwrap_or(0.0),
        }));
    }
    let mut sites = memory::with_capacity(grid.points())?;
    for ring in grid.ring_list() {
        sites.extend((0..ring.len).map(|point| Site {
            colatitude: Colatitude::Ring { cos: ring.cos, sin: ring.sin },
            longitude: ring.first_longitude + TAU * point as f64 / (ring.len as f64 * order_step as f64),
            weight: ring.weight.unwrap_or(0.0),
        }));
    }
    Ok(sites)
}
