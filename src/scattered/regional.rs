//! Regional grids, whose points are interpolated where that is better than an FFT of each ring's whole circle.

use super::Design;
use crate::base::error::Result;
use crate::base::limits;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::options::{Method, Options};
use crate::recipe::choose::memory_limit;
use crate::recipe::estimate::pair_seconds;
use crate::recipe::outline::Outline;

/// Seconds for one coefficient on one ring pair. It only has to be right to within a factor of about two.
const LEGENDRE_TERM: f64 = 0.12e-9;
/// The tables and the scratch of a long FFT cost about as much as this many of its transforms.
const FFT_PLANNING: f64 = 4.0;

/// The options with which the points of a grid are interpolated, or `None` if its rings serve better.
pub fn interpolation_options<T: Real>(
    grid: &Grid,
    lmax: usize,
    options: &Options,
) -> Result<Option<Options>> {
    if grid.as_scattered().is_some() {
        return Ok(Some(options.clone()));
    }
    if !grid.is_regional() || grid.points() > limits::SCATTERED_POINTS {
        return Ok(None);
    }
    let outline = Outline::<T>::new(grid, lmax, options)?;
    let pairs = &outline.pairs.list;
    // Only rings can drop orders.
    if pairs[0].orders < outline.spectrum.waves() {
        return Ok(None);
    }
    // On rings this method means dense tables, and not one matrix for all the points.
    let method = if options.method == Method::Dense { Method::Auto } else { options.method };
    let options = Options { method, ..options.clone() };
    let design = Design::choose::<T>(grid, lmax, &options)?;

    // Both ways have a Legendre transform and an FFT for each of their ring pairs.
    let per_pair = |outline: &Outline<T>| {
        let terms = outline.spectrum.orders().map(|m| lmax + 1 - m).sum::<usize>();
        pair_seconds(outline, &outline.pairs.list[0]) + terms as f64 * LEGENDRE_TERM
    };
    let inner = design.inner::<T>(grid, &options)?;
    let equiangular = Outline::<T>::new(&inner.grid, lmax, &inner.options)?;
    let on_rings = pairs.len() as f64 * per_pair(&outline) + FFT_PLANNING * pair_seconds(&outline, &pairs[0]);
    let interpolated =
        equiangular.pairs.list.len() as f64 * per_pair(&equiangular) + design.window_seconds(grid);

    let is_better = grid.free_step().is_some() || interpolated < on_rings;
    let fits = design.bytes::<T>(grid) + inner.bytes <= memory_limit(&options);
    Ok((is_better && fits).then_some(options))
}
