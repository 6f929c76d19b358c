//! Where the grid values of a batch lie.

use super::footprint::{Comb, Footprint};
use super::points::{Points, Spacing};
use super::{Choices, Strides, distance, product};
use crate::base::error::{Result, fail, require};
use crate::base::memory;
use crate::grid::{Grid, PointOrder};
use crate::kernel::runs::Runs;

/// The caller's choice of how to hold a field. Distances count scalars, and 0 means no gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arrangement {
    #[default]
    Rings,
    LatitudeFastest {
        longitude_distance: usize,
    },
    Blocks {
        points: usize,
        distance: usize,
    },
}

/// An arrangement and strides that were checked against a grid.
#[derive(Clone, Debug)]
pub struct GridArrays {
    ring_starts: Vec<usize>,
    value_len: usize,
    shape: Shape,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    /// One field after another, each with its extent and the gaps between its rings or columns.
    Fields { spacing: Spacing, distance: usize, extent: usize, gaps: Option<Comb> },
    /// `count` blocks, each with `len` scalars of every field. A distance of 0 depends on the batch.
    Blocks { count: usize, len: usize, distance: usize },
}

impl Shape {
    /// Blocks of `points` points, `asked` scalars apart, for fields of `total` points.
    fn blocks(points: usize, asked: usize, strides: Strides, total: usize, value_len: usize) -> Result<Self> {
        check_unused("grid distance", strides.grid_distance, "point blocks")?;
        check_unused("ring distance", strides.ring_distance, "point blocks")?;
        require!(points > 0, "block_points is 0; a block must have at least 1 point");
        let (count, len) = (total.div_ceil(points), product(points, value_len)?);
        product(count, distance("block distance", asked, len)?)?;
        Ok(Self::Blocks { count, len, distance: asked })
    }
}

/// Where each of some rings starts, given the scalars from each to the next.
fn starts(distances: impl ExactSizeIterator<Item = usize>) -> Result<Vec<usize>> {
    let mut end = 0;
    memory::collect(distances.map(|distance| {
        end += distance;
        end - distance
    }))
}

impl GridArrays {
    pub fn new(arrangement: Arrangement, strides: Strides, grid: &Grid, value_len: usize) -> Result<Self> {
        let (rings, scalars) = (grid.ring_list(), grid.points() * value_len);
        let lengths = || rings.iter().map(|ring| ring.len * value_len);
        let fields = |spacing, field_len, extent, gaps| -> Result<Shape> {
            Ok(Shape::Fields {
                spacing,
                distance: distance("grid distance", strides.grid_distance, field_len)?,
                extent,
                gaps,
            })
        };
        if grid.point_order() == PointOrder::Nested {
            check_unused("ring distance", strides.ring_distance, "NESTED order")?;
            let is_latitude_fastest = matches!(arrangement, Arrangement::LatitudeFastest { .. });
            require!(!is_latitude_fastest, "the grid is in NESTED order, so the latitude cannot be fastest");
        }
        if grid.as_scattered().is_some() {
            check_unused("ring distance", strides.ring_distance, "scattered points")?;
            let has_columns = matches!(arrangement, Arrangement::LatitudeFastest { .. });
            require!(!has_columns, "the grid is scattered; the latitude can be fastest only on rings");
        }
        let (ring_starts, shape) = match arrangement {
            Arrangement::Rings if strides.ring_distance == 0 => {
                (starts(lengths())?, fields(Spacing::Rings, scalars, scalars, None)?)
            }
            Arrangement::Rings => {
                let width = lengths().max().unwrap_or(0);
                let period = distance("ring distance", strides.ring_distance, width)?;
                let field_len = product(rings.len(), period)?;
                let extent = field_len - period + lengths().next_back().unwrap_or(0);
                (
                    starts(lengths().map(|_| period))?,
                    fields(Spacing::Rings, field_len, extent, Some(Comb { period, width }))?,
                )
            }
            Arrangement::LatitudeFastest { longitude_distance } => {
                check_unused("ring distance", strides.ring_distance, "the latitude fastest")?;
                let (nlon, width) = (common_length(grid)?, rings.len() * value_len);
                let period = distance("longitude distance", longitude_distance, width)?;
                let (field_len, spacing) = (product(nlon, period)?, Spacing::Columns { distance: period });
                let shape =
                    fields(spacing, field_len, field_len - period + width, Some(Comb { period, width }))?;
                (starts(lengths().map(|_| value_len))?, shape)
            }
            Arrangement::Blocks { points, distance: asked } => {
                (starts(lengths())?, Shape::blocks(points, asked, strides, grid.points(), value_len)?)
            }
        };
        Ok(Self { ring_starts, value_len, shape })
    }

    /// Real fields with no gaps that hold only the ascending `rings`.
    pub fn of_subset(grid: &Grid, rings: &[usize]) -> Result<Self> {
        let held =
            |ring: usize| if rings.binary_search(&ring).is_ok() { grid.ring_list()[ring].len } else { 0 };
        Self::of_lengths(Choices::default(), &memory::collect((0..grid.ring_count()).map(held))?)
    }

    /// Real fields that are runs of points with these lengths, which take the place of rings.
    pub fn of_lengths(Choices { strides, arrangement, .. }: Choices, lengths: &[usize]) -> Result<Self> {
        check_unused("ring distance", strides.ring_distance, "a part of the grid")?;
        let extent = lengths.iter().sum();
        let shape = if let Arrangement::Blocks { points, distance } = arrangement {
            Shape::blocks(points, distance, strides, extent, 1)?
        } else {
            let distance = distance("grid distance", strides.grid_distance, extent)?;
            Shape::Fields { spacing: Spacing::Rings, distance, extent, gaps: None }
        };
        Ok(Self { ring_starts: starts(lengths.iter().copied())?, value_len: 1, shape })
    }

    /// The scalars of an array of `nfields` fields. Blocks end with the last scalar of their last field, so that an
    /// array can start at any field of a larger one.
    pub fn len(&self, nfields: usize) -> Result<usize> {
        match self.shape {
            Shape::Fields { distance, .. } => product(nfields, distance),
            Shape::Blocks { count, len, distance: asked } => {
                let least = product(nfields, len)?;
                require!(
                    asked == 0 || asked >= least,
                    "the block distance is {asked}; for {nfields} fields it must be 0 or at least {least}"
                );
                product(count, asked.max(least)).map(|_| self.footprint(nfields).extent)
            }
        }
    }

    /// What a batch whose length was checked touches. The last block counts as full.
    pub fn footprint(&self, nfields: usize) -> Footprint {
        match self.shape {
            Shape::Fields { distance, extent, gaps, .. } => {
                Footprint::repeated(nfields, distance, extent, gaps)
            }
            Shape::Blocks { count, len, distance } => {
                Footprint::repeated(count, distance.max(nfields * len), nfields * len, None)
            }
        }
    }

    /// The points of a batch whose length was checked.
    pub fn points(&self, nfields: usize) -> Points<'_> {
        let (spacing, field_distance) = match self.shape {
            Shape::Fields { spacing, distance, .. } => (spacing, distance),
            Shape::Blocks { len, distance, .. } => {
                (Spacing::Blocks(Runs { len, gap: distance.max(nfields.max(1) * len) - len }), len)
            }
        };
        Points {
            start: 0,
            field_distance,
            ring_starts: &self.ring_starts,
            spacing,
            value_len: self.value_len,
            reordering: None,
        }
    }
}

fn check_unused(name: &str, distance: usize, arrangement: &str) -> Result<()> {
    require!(distance == 0, "the {name} is {distance}; with {arrangement} it has no meaning, and must be 0");
    Ok(())
}

/// The length of every ring.
fn common_length(grid: &Grid) -> Result<usize> {
    let (rings, nlon) = (grid.ring_list(), grid.ring_list()[0].len);
    if let Some(other) = rings.iter().position(|ring| ring.len != nlon) {
        fail!(
            InvalidArgument,
            "the grid is reduced: ring 0 has {nlon} points and ring {other} has {}; \
             the latitude can be fastest only if all rings have one length",
            rings[other].len
        );
    }
    Ok(nlon)
}
