//! The sizes of the grids between which scattered points are interpolated.

use crate::base::error::{Result, require};
use crate::base::real::Scalar;
use crate::grid::{Grid, Ring};
use crate::kernel::fft::window::{InterpolationWindow, SAMPLES_PER_WAVE};
use crate::kernel::panel::padded;
use crate::kernel::points::MOST_TAPS;

/// The great circles that are taken from the rings together.
pub const CIRCLES_AT_ONCE: usize = 8;
/// The most circles in a fan, whose rows should stay in the last-level cache.
const WIDEST_FAN: usize = 128;
/// Wider fans repeat fewer circles, but there should be this many for the threads.
const FANS: usize = 16;
/// Where the points outnumber the samples by more than this, more circles cost little and give more fans.
const POINTS_PER_SAMPLE: usize = 16;

#[derive(Clone, Copy)]
pub struct Sampling {
    pub lmax: usize,
    pub window: InterpolationWindow,
    /// The rings of the equiangular grid. A great circle crosses each twice.
    pub rings: usize,
    /// The great circles through the poles, which are half the points of a ring.
    pub circles: usize,
    /// The circles in a **fan**, which one thread takes. The number of fans is even.
    pub fan_circles: usize,
}

/// The least number from `least` on with no prime factor above 5.
pub fn smooth(least: usize) -> usize {
    let without = |n: usize, prime: usize| {
        (0..usize::BITS).fold(n, |n, _| if n.is_multiple_of(prime) { n / prime } else { n })
    };
    (least.max(1)..)
        .find(|&n| [2, 3, 5].into_iter().fold(n, without) == 1)
        .expect("powers of two have no end")
}

impl Sampling {
    pub fn new<T: Scalar>([lmax, mmax]: [usize; 2], points: usize, tolerance: f64) -> Self {
        let rings = smooth(lmax + 1);
        let for_threads = (points / (POINTS_PER_SAMPLE * SAMPLES_PER_WAVE * rings)).min(FANS * WIDEST_FAN);
        let least = (SAMPLES_PER_WAVE / 2 * (mmax + 1)).max(for_threads);
        let fan_circles = 1 << (least / FANS).clamp(MOST_TAPS, WIDEST_FAN).ilog2();
        let circles = 2 * fan_circles * smooth(least.div_ceil(2 * fan_circles));
        Self { lmax, window: InterpolationWindow::of_tolerance::<T>(tolerance), rings, circles, fan_circles }
    }

    /// The equiangular grid.
    pub fn grid(&self) -> Result<Grid> {
        Grid::unweighted_midpoints(self.rings, 2 * self.circles)
    }

    /// Checks all that interpolation assumes of a sampling from a file, and of the grid that came with it.
    pub fn check(&self, grid: &Grid, mmax: usize) -> Result<()> {
        let Self { lmax, window: InterpolationWindow { width }, rings, circles, fan_circles } = *self;
        require!(
            (2..=MOST_TAPS).contains(&width),
            "the width of its window is {width}; it must be from 2 to {MOST_TAPS}"
        );
        require!(
            fan_circles.is_power_of_two() && (MOST_TAPS..=WIDEST_FAN).contains(&fan_circles),
            "its fans have {fan_circles} circles; that must be a power of 2 from {MOST_TAPS} to {WIDEST_FAN}"
        );
        let is_alike = |ring: &Ring| ring.len == 2 * circles && ring.weight == Some(1.0);
        require!(
            rings > lmax
                && circles > 2 * mmax
                && circles.is_multiple_of(2 * fan_circles)
                && grid.ring_list().iter().all(is_alike),
            "its rings are not those from which scattered points are interpolated"
        );
        Ok(())
    }

    pub fn fans(&self) -> usize {
        self.circles / self.fan_circles
    }

    /// The samples of a circle as the rings give it.
    pub fn coarse_len(&self) -> usize {
        2 * self.rings
    }

    /// The samples of a circle as the points take it.
    pub fn fine_len(&self) -> usize {
        SAMPLES_PER_WAVE * self.rings
    }

    /// The circles that the points of a fan reach, each of which is a row. The last are also the next fan's first.
    pub fn fan_rows(&self) -> usize {
        (self.fan_circles + self.window.width - 1).next_multiple_of(CIRCLES_AT_ONCE)
    }

    /// A row repeats the first samples of its circle after the last.
    pub fn row_len(&self) -> usize {
        self.fine_len() + MOST_TAPS
    }

    pub fn row_stride<T>(&self) -> usize {
        padded::<T>(self.row_len())
    }

    pub fn ring_stride<T>(&self) -> usize {
        padded::<T>(2 * self.circles)
    }

    /// What a frequency must be multiplied by, on a circle of `len` samples, for the window to give it back.
    pub fn gains(&self, len: usize, frequencies: usize) -> impl ExactSizeIterator<Item = f64> {
        let gain = self.window.gain();
        (0..frequencies)
            .map(move |k| gain(move |j: usize| (std::f64::consts::PI * (j * k) as f64 / len as f64).cos()))
    }
}
