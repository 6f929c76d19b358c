//! The points in the order in which they are interpolated: fan by fan, and within a fan in small squares.

use std::ops::Range;

use super::sampling::Sampling;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::grid::Scattered;
use crate::kernel::points::{MOST_TAPS, Stencil, Taps};

/// The side of a square, in samples. It divides the circles of every fan.
const SQUARE: usize = MOST_TAPS;

/// Where a point is among the sorted ones.
#[derive(Clone, Copy)]
pub struct Position(u32);

impl Position {
    const FAR: u32 = 1 << 31;

    pub fn index(self) -> usize {
        (self.0 & !Self::FAR) as usize
    }

    /// Whether it lies on the half of its circle beyond the south pole, where south and east are reversed.
    pub fn is_far(self) -> bool {
        self.0 & Self::FAR != 0
    }
}

pub struct SortedPoints<T> {
    pub stencils: Vec<Stencil<T>>,
    /// For each point of the grid.
    pub positions: Vec<Position>,
    /// Fan b has the stencils from entry b to the next.
    fan_starts: Vec<usize>,
}

/// The first circle and the first sample on it that a point takes.
struct Located<T> {
    circle: usize,
    sample: usize,
    offsets: [T; 2],
    is_far: bool,
}

impl<T: Scalar> SortedPoints<T> {
    pub const BYTES_PER_POINT: usize = size_of::<Stencil<T>>() + size_of::<Position>();

    /// Sorts by counting, in a time proportional to the points.
    pub fn new(points: Scattered, sampling: &Sampling, taps: &Taps<T>) -> Result<Self> {
        let (circles, len) = (sampling.circles, sampling.fine_len());
        // In double-double arithmetic, since a rounded position would be wrong by lmax roundings of the field.
        let per_radian =
            [2 * circles, len].map(|samples| Extended::from(samples as f64) / Extended::PI.scaled(2.0));
        let locate = |point: usize| {
            let across = per_radian[0] * points.longitude(point);
            let (meridian, across) = taps.locate(across.hi, across.lo);
            let meridian = meridian.rem_euclid(2 * circles as i64) as usize;
            let (is_far, theta) = (meridian >= circles, points.colatitude(point));
            // Sample 0 lies on the first ring, which is one sample from the pole.
            let along = per_radian[1] * if is_far { -theta } else { theta } - 1.0;
            let (sample, along) = taps.locate(along.hi, along.lo);
            let sample = sample.rem_euclid(len as i64) as usize;
            Located { circle: meridian % circles, sample, offsets: [across, along], is_far }
        };
        let squares_along = len.div_ceil(SQUARE);
        let square = |located: &Located<T>| located.circle / SQUARE * squares_along + located.sample / SQUARE;

        let mut starts = memory::filled(circles / SQUARE * squares_along + 1, 0u32)?;
        (0..points.len()).for_each(|point| starts[square(&locate(point)) + 1] += 1);
        (1..starts.len()).for_each(|square| starts[square] += starts[square - 1]);
        let fan_squares = sampling.fan_circles / SQUARE * squares_along;
        let fan_starts = memory::collect(starts.iter().step_by(fan_squares).map(|&start| start as usize))?;

        let mut stencils = memory::filled(points.len(), Stencil::default())?;
        let positions = memory::collect((0..points.len()).map(|point| {
            let located = locate(point);
            let next = &mut starts[square(&located)];
            let start = located.circle % sampling.fan_circles * sampling.row_stride::<T>() + located.sample;
            stencils[*next as usize] = Stencil { start: start as u32, offsets: located.offsets };
            *next += 1;
            Position((*next - 1) | if located.is_far { Position::FAR } else { 0 })
        }))?;
        Ok(Self { stencils, positions, fan_starts })
    }

    /// The sorted points of a fan.
    pub fn fan(&self, fan: usize) -> Range<usize> {
        self.fan_starts[fan]..self.fan_starts[fan + 1]
    }
}
