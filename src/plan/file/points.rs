//! What the file of a plan for scattered points has beyond its inner engine.

use bytemuck::{Pod, Zeroable};

use super::container::{Section, Writer};
use super::records::{FLAGS, LAYOUTS, ORDERINGS, OrderRecord, size};
use super::rings::{put_rings, read_grid};
use crate::base::error::{Result, require};
use crate::base::limits;
use crate::grid::{Grid, Kind};
use crate::kernel::Real;
use crate::kernel::fft::window::InterpolationWindow;
use crate::options::Layout;
use crate::scattered::{Design, PointEngine, Sampling};
use crate::spectrum::Spectrum;

/// It follows the records of the tables. After it come the colatitudes, the longitudes and any weights, or
/// else a [`RegionalRecord`].
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PointsRecord {
    points: u64,
    turn: f64,
    reversed: u32,
    weighted: u32,
    layout: u32,
    order_step: u32,
    width: u32,
    fan_circles: u32,
    has_matrix: u32,
    /// Zero.
    padding: u32,
}

/// It is followed by the records of the rings, as a summary is.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct RegionalRecord {
    rings: u32,
    ordering: u32,
    /// Zero if there is none.
    free_step: f64,
}

pub fn put<T: Real>(engine: &PointEngine<T>, writer: &mut Writer) -> Result<()> {
    let (points, Design { spectrum, sampling, matrix }) = (engine.points(), engine.design);
    writer.put(&[PointsRecord {
        points: points.len() as u64,
        turn: points.turn,
        reversed: FLAGS.encode(points.reversed)?,
        weighted: FLAGS.encode(points.has_weights())?,
        layout: LAYOUTS.encode(spectrum.layout)?,
        order_step: spectrum.order_step as u32,
        width: sampling.window.width as u32,
        fan_circles: sampling.fan_circles as u32,
        has_matrix: FLAGS.encode(matrix.is_some())?,
        padding: 0,
    }])?;
    let (grid, origin) = (&engine.grid, engine.grid.origin());
    if !grid.is_regional() {
        return points.lists().into_iter().try_for_each(|list| writer.put(list));
    }
    writer.put(&[RegionalRecord {
        rings: grid.ring_count() as u32,
        ordering: ORDERINGS.encode((origin.reversed, OrderRecord::new(origin.order).is_some()))?,
        free_step: grid.free_step().unwrap_or(0.0),
    }])?;
    put_rings(grid, writer)
}

fn read_scattered(section: &mut Section, record: &PointsRecord) -> Result<Grid> {
    let mut list = |name: &str| section.records::<f64>(record.points, name);
    let (colatitude, longitude) = (list("colatitudes")?, list("longitudes")?);
    let weights = FLAGS.decode(record.weighted)?.then(|| list("weights")).transpose()?;
    Ok(Grid::scattered(&colatitude, &longitude, weights.as_deref())?
        .with_first_longitude(record.turn)?
        .with_south_first(FLAGS.decode(record.reversed)?))
}

fn read_regional(section: &mut Section, record: &PointsRecord) -> Result<Grid> {
    let RegionalRecord { rings, ordering, free_step } = section.records(1, "record of the regional grid")?[0];
    let grid = read_grid(section, Kind::Regional, rings, ordering, false)?;
    require!(grid.points() as u64 == record.points, "its rings do not have {} points", record.points);
    limits::check("the number of points", grid.points(), limits::SCATTERED_POINTS)?;
    grid.with_free_step((free_step != 0.0).then_some(free_step))
}

/// The grid and the design that go with the grid and the spectrum of an inner engine.
pub fn read(
    section: &mut Section,
    is_regional: bool,
    inner_grid: &Grid,
    inner: &Spectrum,
) -> Result<(Grid, Design)> {
    let record: PointsRecord = section.records(1, "record of the points")?[0];
    require!(record.padding == 0, "the padding of the record of its points is not zero");
    let grid = if is_regional { read_regional(section, &record) } else { read_scattered(section, &record) }?;

    require!(
        inner.layout == Layout::Packed && inner.order_step == 1,
        "it has scattered points, so its summary must have the packed layout and no order step"
    );
    let mut spectrum = *inner;
    (spectrum.layout, spectrum.order_step) = (LAYOUTS.decode(record.layout)?, size(record.order_step.into()));
    require!(
        (1..=limits::DEGREE).contains(&spectrum.order_step),
        "its order step is {}",
        spectrum.order_step
    );
    let sampling = Sampling {
        lmax: inner.lmax,
        window: InterpolationWindow { width: record.width as usize },
        rings: inner_grid.ring_count(),
        circles: inner_grid.ring_list()[0].len / 2,
        fan_circles: record.fan_circles as usize,
    };
    sampling.check(inner_grid, inner.mmax)?;
    let design = Design { spectrum, sampling, matrix: None };
    let design = if FLAGS.decode(record.has_matrix)? { design.with_matrix(&grid)? } else { design };
    Ok((grid, design))
}
