//! The rings of a grid in a file.

use super::container::{Section, Writer};
use super::records::{ORDERINGS, OrderRecord, RingRecord};
use crate::base::error::Result;
use crate::base::{limits, memory};
use crate::grid::{Grid, Kind, Origin, PointOrder};

pub fn records(grid: &Grid) -> impl Iterator<Item = RingRecord> {
    grid.ring_list()
        .iter()
        .zip(grid.origin().unturned)
        .map(|(ring, &unturned)| RingRecord::new(ring, unturned))
}

/// The records of the rings, and that of the order of their points if there is one.
pub fn put_rings(grid: &Grid, writer: &mut Writer) -> Result<()> {
    records(grid).try_for_each(|record| writer.put(&[record]))?;
    writer.put(OrderRecord::new(grid.origin().order).as_slice())
}

/// `ordering` is a code of [`ORDERINGS`].
pub fn read_grid(
    section: &mut Section,
    kind: Kind,
    rings: u32,
    ordering: u32,
    weighted: bool,
) -> Result<Grid> {
    limits::check("the number of rings", rings as usize, limits::RINGS)?;
    let records: Vec<RingRecord> = section.records(rings.into(), "rings")?;
    let (reversed, has_order) = ORDERINGS.decode(ordering)?;
    let order: Vec<OrderRecord> = section.records(has_order.into(), "order of the points")?;
    grid(kind, &records, &order, reversed, weighted)
}

/// `order` has one record or none.
pub fn grid(
    kind: Kind,
    records: &[RingRecord],
    order: &[OrderRecord],
    reversed: bool,
    weighted: bool,
) -> Result<Grid> {
    let origin = Origin {
        kind,
        reversed,
        order: order.first().map_or(PointOrder::Eastward, OrderRecord::order),
        unturned: &memory::collect(records.iter().map(|record| record.unturned))?,
    };
    Grid::from_parts(memory::collect(records.iter().map(|record| record.ring(weighted)))?, origin)
}
