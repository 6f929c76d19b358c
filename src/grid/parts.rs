//! A grid taken apart and put together again exactly, for plan files.

use std::f64::consts::PI;

use super::spacing::PLACED;
use super::{Equiangular, Gap, Grid, Kind, PointOrder, Ring, check_lengths};
use crate::base::error::{Result, require};
use crate::base::extended::Extended;
use crate::base::{limits, memory};

/// What a grid holds beside its rings.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub kind: Kind,
    /// Whether the rings are in the reverse of the order in which they were made.
    pub reversed: bool,
    pub order: PointOrder,
    /// Each ring's first longitude before the grid was turned.
    pub unturned: &'a [f64],
}

impl Grid {
    pub(crate) fn origin(&self) -> Origin<'_> {
        Origin { kind: self.kind, reversed: self.reversed, order: self.order, unturned: &self.unturned }
    }

    /// The grid with these rings in storage order, and as many unturned longitudes. Nothing is taken on trust.
    pub(crate) fn from_parts(rings: Vec<Ring>, origin: Origin) -> Result<Self> {
        let Origin { kind, reversed, order, unturned } = origin;
        check_lengths(&memory::collect(rings.iter().map(|ring| ring.len))?)?;
        for (i, (ring, own)) in rings.iter().zip(unturned).enumerate() {
            require!(is_on_circle(ring), "the cosine and sine of ring {i} are not those of a colatitude");
            // Each of a ring's own longitude and the turn has been through `moderate`.
            require!(
                own.abs() <= 1e6 && ring.first_longitude.abs() <= 2e6,
                "the first longitude of ring {i} is out of range"
            );
            require!(ring.weight.is_none_or(f64::is_finite), "the weight of ring {i} is not finite");
        }
        let grid = Self {
            reversed,
            order,
            unturned: memory::collect(unturned.iter().copied())?,
            ..Self::new(kind, rings)?
        };
        require!(
            grid.suits_order(),
            "a grid of the kind {kind:?} cannot have these rings in the order {order:?}"
        );
        for i in 0..grid.rings.len() {
            require!(grid.suits_kind(i), "ring {i} does not belong to a grid of the kind {kind:?}");
        }
        Ok(grid)
    }

    /// Whether a ring is what the analysis of the grid's kind takes it to be.
    fn suits_kind(&self, i: usize) -> bool {
        let nlat = self.rings.len();
        let (ring, first, mirror) = (&self.rings[i], &self.rings[0], &self.rings[nlat - 1 - i]);
        let regular = ring.len == first.len && ring.first_longitude == first.first_longitude;
        let mirrored = ring.cos == -mirror.cos && ring.sin == mirror.sin;
        let (from_north, north) = (self.northern_rank(i), &self.rings[self.northern_rank(0)]);
        let lies_at = |colatitude: f64| (ring.colatitude() - colatitude).abs() < PLACED;
        let has_gaps = || self.gaps().is_some_and(|gaps| lies_at(Gap::colatitude(nlat, gaps, from_north)));
        let placed = match self.kind {
            Kind::Listed => return true,
            Kind::Regional => return regular && ring.weight.is_none(),
            Kind::Gauss => regular && mirrored,
            Kind::ReducedGauss | Kind::Healpix => mirrored,
            Kind::Equiangular(Equiangular::DriscollHealy) => regular && has_gaps(),
            Kind::Equiangular(_) => regular && mirrored && has_gaps(),
            Kind::EquallySpaced => {
                let [top, bottom] = [north, &self.rings[self.northern_rank(nlat - 1)]].map(Ring::colatitude);
                let spacing = (bottom - top) / (nlat - 1) as f64;
                regular && top.max(PI - bottom) < 2.0 * spacing && lies_at(top + from_north as f64 * spacing)
            }
            Kind::Irregular => regular,
        };
        placed && ring.weight.is_some()
    }

    /// Whether the order of the points keeps every index within a field.
    fn suits_order(&self) -> bool {
        let (nlat, nlon) = (self.rings.len(), self.rings[0].len);
        match self.order {
            PointOrder::Eastward => true,
            PointOrder::Columns { circle, step } => {
                let is_whole = nlon >= circle && (step == 1 || step + 1 == circle);
                (self.kind == Kind::Regional || self.kind.is_exact() && is_whole)
                    && step < circle
                    && circle <= limits::RING_POINTS
            }
            PointOrder::Nested => {
                let nside = (nlat + 1) / 4;
                self.kind == Kind::Healpix
                    && nside.is_power_of_two()
                    && nlat + 1 == 4 * nside
                    && (0..nlat).all(|i| self.rings[i].len == 4 * nside.min(i + 1).min(nlat - i))
            }
        }
    }
}

fn is_on_circle(&Ring { cos, sin, .. }: &Ring) -> bool {
    let is_rounded = |x: Extended| x.hi.abs() <= 1.0 && x.lo.abs() <= f64::EPSILON * x.hi.abs();
    is_rounded(cos)
        && is_rounded(sin)
        && sin.hi >= 0.0
        && (cos * cos + sin * sin - Extended::ONE).hi.abs() < 1e-24
}
