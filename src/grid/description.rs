//! A grid in words.

use super::{Equiangular, Grid, Kind, PointOrder, Ring};
use crate::base::extended::Extended;

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gauss => "a Gauss grid",
            Self::ReducedGauss => "a reduced Gauss grid",
            Self::Equiangular(Equiangular::Poles) => "an equiangular grid with poles",
            Self::Equiangular(Equiangular::Midpoints) => "an equiangular grid of midpoints",
            Self::Equiangular(Equiangular::DriscollHealy) => "a Driscoll-Healy grid",
            Self::EquallySpaced => "a global grid of equally spaced rings",
            Self::Irregular => "a global grid of irregular rings",
            Self::Regional => "a regional grid",
            Self::Healpix => "a HEALPix grid",
            Self::Listed => "a grid of listed rings",
        }
    }
}

impl Grid {
    /// One line for people to read: the kind of grid, its size and the order of its points. It shows what
    /// [`Grid::from_coordinates`] recognised.
    ///
    /// ```
    /// assert_eq!(
    ///     bfsht::Grid::gauss(2, 4)?.description(),
    ///     "a Gauss grid: 2 rings from latitude 35.2644 to -35.2644, 8 points, eastward from longitude 0"
    /// );
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    pub fn description(&self) -> String {
        if self.as_scattered().is_some() {
            return format!("a scattered grid: {}", counted(self.points, "point"));
        }
        let (nlat, first) = (self.rings.len(), &self.rings[0]);
        let latitude = |ring: &Ring| degrees(Extended::angle(ring.cos, ring.sin));
        let mut text = format!(
            "{}: {} from latitude {} to {}, {}",
            self.kind.name(),
            counted(nlat, "ring"),
            latitude(first),
            latitude(&self.rings[nlat - 1]),
            counted(self.points, "point"),
        );
        let start = degrees(first.first_longitude);
        match self.order {
            PointOrder::Nested => text += ", in NESTED order",
            PointOrder::Eastward if self.kind == Kind::Healpix => text += ", in RING order",
            PointOrder::Eastward if self.kind == Kind::Listed => {}
            PointOrder::Eastward => text += &format!(", eastward from longitude {start}"),
            PointOrder::Columns { circle, step } => {
                let way = if 2 * step > circle { "westward" } else { "eastward" };
                text += &format!(", {way} from longitude {start}");
                if let Some(step) = self.free_step {
                    text += &format!(", at {} longitudes {:.6} apart", first.len, step.abs().to_degrees());
                } else if first.len > circle {
                    text += &format!(", with {} repeated", counted(first.len - circle, "column"));
                } else if first.len < circle {
                    text += &format!(", at {} of {circle} equally spaced longitudes", first.len);
                }
            }
        }
        text
    }
}

/// An angle in degrees, to four decimals.
fn degrees(radians: f64) -> f64 {
    // Adding 0 takes the sign from −0.
    (radians.to_degrees() * 1e4).round() / 1e4 + 0.0
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
