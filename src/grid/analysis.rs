//! Which analysis a grid allows, and up to what degree.

use super::{Equiangular, Gap, Grid, Kind};
use crate::base::error::{Result, fail};
use crate::base::limits;

/// Computed weights count as exact where their error is below this.
pub(crate) const EXACT: f64 = 1e-10;

/// How the integrals over colatitude are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Analysis {
    /// The sum over the rings, with their weights.
    Quadrature,
    /// The integral of the series in θ that takes the values on the rings. Equally spaced rings determine
    /// twice the degree that their weights integrate, so only this is exact for every field that they resolve.
    Resampled,
}

/// The harmonics of a plan. With an order step above 1, a ring stands for that many copies of itself.
#[derive(Clone, Copy)]
pub(crate) struct Resolution {
    pub lmax: usize,
    pub mmax: usize,
    pub order_step: usize,
}

impl Grid {
    /// The analysis of these harmonics, or as `Unsupported` the reason why there is none.
    pub(crate) fn analysis(&self, resolution: Resolution, plain_quadrature: bool) -> Result<Analysis> {
        let Resolution { lmax, mmax, order_step } = resolution;
        const REMEDY: &str = "the option plain_quadrature allows an inexact one";
        if self.kind == Kind::Regional {
            fail!(
                Unsupported,
                "the grid is regional, and analysis needs one that covers the globe; least squares can fit its values"
            );
        }
        if self.rings[0].weight.is_none() {
            fail!(
                Unsupported,
                "the grid's rings have no weights, which analysis needs; make the grid with \
                 point_weight, or use the least-squares analysis"
            );
        }
        if plain_quadrature || !self.kind.is_exact() {
            return Ok(Analysis::Quadrature);
        }
        let (nlat, nlon) = (self.rings.len(), self.circle(0));
        let least_nlat = lmax + self.spare_rings();
        if self.kind == Kind::Irregular {
            let exact = self.latitude_degree(lmax, EXACT)?.unwrap_or(0);
            if exact < lmax {
                fail!(
                    Unsupported,
                    "lmax is {lmax}; the weights of these {nlat} irregular rings allow analysis up to degree {exact}. \
                     Least squares goes further, and {REMEDY}"
                );
            }
        } else if nlat < least_nlat {
            let name = self.kind.name();
            fail!(
                Unsupported,
                "nlat is {nlat}; analysis to lmax = {lmax} on {name} needs at least {least_nlat} rings; {REMEDY}"
            );
        }
        let least = 2 * (mmax / order_step) + 1;
        if nlon < least {
            fail!(
                Unsupported,
                "nlon is {nlon}; analysis to mmax = {mmax} needs at least {least} points on a ring; {REMEDY}"
            );
        }
        Ok(match self.kind {
            // The sum is the analysis of SHTOOLS, at the sizes that it has.
            Kind::Equiangular(Equiangular::DriscollHealy) if nlat > 2 * lmax + 1 => Analysis::Quadrature,
            Kind::Equiangular(_) | Kind::EquallySpaced => Analysis::Resampled,
            _ => Analysis::Quadrature,
        })
    }

    /// How many more rings than its degree an exact analysis needs.
    fn spare_rings(&self) -> usize {
        if self.gaps() == Some([Gap::None; 2]) { 2 } else { 1 }
    }

    /// No analysis with all orders is exact above this degree. Where analysis is exact or refused, it is the highest that
    /// is allowed.
    pub(crate) fn degree_bound(&self) -> Result<usize> {
        if self.as_scattered().is_some() {
            // There must be a point for each coefficient.
            return Ok((self.points.isqrt() - 1).min(limits::DEGREE));
        }
        let longest = (0..self.rings.len()).map(|ring| self.circle(ring)).fold(1, usize::max);
        let bound =
            self.rings.len().saturating_sub(self.spare_rings()).min((longest - 1) / 2).min(limits::DEGREE);
        Ok(if self.kind == Kind::Irregular {
            self.latitude_degree(bound, EXACT)?.unwrap_or(0)
        } else {
            bound
        })
    }
}

impl Kind {
    /// Whether analysis is either exact or refused.
    pub(super) fn is_exact(self) -> bool {
        matches!(self, Self::Gauss | Self::Equiangular(_) | Self::EquallySpaced | Self::Irregular)
    }
}
