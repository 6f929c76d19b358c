//! The rings of a grid as mirror pairs, which share their Legendre functions and one complex FFT.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::Grid;
use crate::kernel::fft::ring::{self, Algorithm, RingDesign};
use crate::kernel::{Kernels, Real};
use crate::options::RingTruncation;
use crate::spectrum::Spectrum;

/// A northern ring and its mirror image. Either may be missing; the equator counts as northern.
#[derive(Clone, Copy, Debug)]
pub struct RingPair {
    /// The indices in the grid of the northern and the southern ring.
    pub rings: [Option<usize>; 2],
    /// The points on the circle of each.
    pub len: usize,
    pub first_longitude: f64,
    /// They carry the waves below this.
    pub orders: usize,
    pub algorithm: Algorithm,
    /// Whether the plan holds the tables of its FFT, or else makes them on demand where it can.
    pub is_stored: bool,
}

impl RingPair {
    pub fn has_rings(&self) -> bool {
        self.rings != [None, None]
    }

    pub fn fft(&self) -> RingDesign {
        let Self { len, orders, algorithm, is_stored, .. } = *self;
        RingDesign { len, orders, algorithm, is_stored }
    }
}

/// Where the FFTs of the rings get their tables.
#[derive(Clone, Copy, PartialEq)]
pub enum FftTables {
    Stored,
    /// Each pass makes them again, one ring pair at a time.
    OnDemand,
}

/// The ring pairs of a grid, from the pole to the equator.
pub struct RingPairs {
    pub list: Vec<RingPair>,
    /// The rings of each, even after [`Self::keep_rings`].
    pub all_rings: Vec<[Option<usize>; 2]>,
    /// cos θ and sin θ of each northern ring.
    pub angles: Vec<[Extended; 2]>,
    /// The points on the longest circle, even after [`Self::keep_rings`].
    longest: usize,
}

impl RingPairs {
    /// Their FFTs are RustFFT's until [`Self::choose_ffts`].
    pub fn new(grid: &Grid, spectrum: &Spectrum, truncation: RingTruncation) -> Result<Self> {
        grid.announce_copy()?;
        let (rings, limits) = (grid.ring_list(), grid.order_limits(spectrum.lmax, truncation));
        let orders = |ring: usize| limits[ring].map_or(0, |limit| spectrum.waves().min(limit + 1));
        let is_southern = |ring: usize| rings[ring].cos.hi < 0.0;
        // Rings can pair only if this is the same. The bits of non-negative numbers sort as the numbers do.
        let key = |index: usize| {
            let ring = &rings[index];
            let cos = if is_southern(index) { -ring.cos } else { ring.cos };
            let bits = |value: f64| (value + 0.0).to_bits();
            let angle = [bits(ring.sin.hi), !bits(cos.hi), bits(ring.sin.lo), bits(cos.lo)];
            (angle, ring.len, bits(ring.first_longitude), orders(index))
        };
        let mut sorted = memory::collect(0..rings.len())?;
        sorted.sort_unstable_by_key(|&ring| (key(ring), is_southern(ring), ring));

        let mut pairs = Self {
            list: memory::with_capacity(rings.len())?,
            all_rings: Vec::new(),
            angles: memory::with_capacity(rings.len())?,
            longest: (0..rings.len()).map(|ring| grid.circle(ring)).max().unwrap_or(0),
        };
        for alike in sorted.chunk_by(|&a, &b| key(a) == key(b)) {
            let (north, south) = alike.split_at(alike.partition_point(|&ring| !is_southern(ring)));
            let ring = &rings[alike[0]];
            for i in 0..north.len().max(south.len()) {
                pairs.list.push(RingPair {
                    rings: [north.get(i).copied(), south.get(i).copied()],
                    len: grid.circle(alike[0]),
                    first_longitude: ring.first_longitude,
                    orders: orders(alike[0]),
                    algorithm: Algorithm::General,
                    is_stored: true,
                });
                pairs.angles.push([if north.is_empty() { -ring.cos } else { ring.cos }, ring.sin]);
            }
        }
        Ok(Self { all_rings: memory::collect(pairs.list.iter().map(|pair| pair.rings))?, ..pairs })
    }

    /// Chooses the FFT of each pair. The longest rings always store their tables, since on most grids many share those.
    pub fn choose_ffts<T: Real>(&mut self, kernels: &Kernels<T>, tables: FftTables) {
        let mut design = ring::designer(kernels);
        for pair in &mut self.list {
            pair.is_stored = tables == FftTables::Stored || pair.len == self.longest;
            pair.algorithm = design(pair.len, pair.orders, pair.is_stored).algorithm;
        }
    }

    /// Takes out all but the ascending `rings`. A pair that is left with none needs only the shortest FFT.
    pub fn keep_rings(&mut self, rings: &[usize]) {
        for pair in &mut self.list {
            pair.rings = pair.rings.map(|ring| ring.filter(|ring| rings.binary_search(ring).is_ok()));
            if !pair.has_rings() {
                (pair.len, pair.first_longitude, pair.orders, pair.algorithm) =
                    (1, 0.0, 1, Algorithm::General);
            }
        }
    }

    /// The pairs outside this range have no rings.
    pub fn band(&self) -> Range<usize> {
        let first = self.list.iter().position(RingPair::has_rings).unwrap_or(0);
        first..self.list.iter().rposition(RingPair::has_rings).map_or(0, |last| last + 1)
    }
}
