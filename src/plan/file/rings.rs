//! The rings of a grid in a file.

use super::container::{Section, Writer};
use super::records::{ORDERINGS, OrderRecord, RingRecord};
use crate::base::error::Result;
use crate::base::{limits, memory};
use crate::grid::{Grid, Kind, Origin, PointOrder};

/// The records of the rings, and that of the order of their points if there is one.
pub fn put_rings(grid: &Grid, writer: &mut Writer) -> Result<()> {
    let origin = grid.origin();
    for (ring, &unturned) in grid.ring_list().iter().zip(origin.unturned) {
        writer.put(&[RingRecord::new(ring, unturned)])?;
    }
    writer.put(OrderRecord::new(origin.order).as_slice())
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
    let origin = Origin {
        kind,
        reversed,
        order: order.first().map_or(PointOrder::Eastward, OrderRecord::order),
        unturned: &memory::collect(records.iter().map(|record| record.unturned))?,
    };
    Grid::from_parts(memory::collect(records.iter().map(|record| record.ring(weighted)))?, origin)
}
