//! The rings in the lanes of each FFT.

use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::lanes::MOST_RINGS;
use crate::kernel::lanes::table::{PARTS, STRIPS};

/// The rings on the first and on the second side of a ring pair. The first is that whose rings ascend in the grid.
pub type Sides = [Option<usize>; 2];

pub struct FftRings {
    /// For each lane of the real part and then of the imaginary part.
    rings: [u32; MOST_RINGS],
    /// The lowest of them, and whether the others follow it in all the lanes.
    pub lowest: usize,
    pub is_whole: bool,
    /// For each part, if the rings of both are neighbours in the grid: the ring that lane 0 would have, and the lanes
    /// from and up to which it has rings.
    pub neighbours: Option<[(isize, [usize; 2]); 2]>,
}

impl FftRings {
    /// Those of all the tiles, as [`crate::kernel::lanes`] orders them.
    pub fn all(pairs: &[Sides], lanes: usize) -> Result<Vec<Self>> {
        let strips = pairs.len().div_ceil(lanes);
        memory::collect((0..strips).map(|fft| {
            let (first, is_single) = (fft / 2 * 2 * lanes, fft + 1 == strips && fft % 2 == 0);
            Self::new(lanes, |lane| {
                let side = if is_single { lane / lanes } else { fft % 2 };
                pairs.get(first + if side == 0 { lane } else { 2 * lanes - 1 - lane })?[side]
            })
        }))
    }

    fn new(lanes: usize, ring: impl Fn(usize) -> Option<usize>) -> Self {
        let neighbours = |part: usize| {
            let at = |lane: usize| ring(part * lanes + lane);
            let from = (0..lanes).find(|&lane| at(lane).is_some()).unwrap_or(0);
            let to = (0..lanes).rfind(|&lane| at(lane).is_some()).map_or(0, |last| last + 1);
            let origin = at(from).map_or(0, |ring| ring as isize - from as isize);
            let follow = (from..to).all(|lane| at(lane) == Some((origin + lane as isize) as usize));
            follow.then_some((origin, [from, to]))
        };
        let lowest = (0..2 * lanes).filter_map(&ring).min().unwrap_or(0);
        Self {
            rings: std::array::from_fn(|lane| {
                (lane < 2 * lanes).then(|| ring(lane)).flatten().map_or(u32::MAX, |ring| ring as u32)
            }),
            lowest,
            is_whole: (0..2 * lanes).all(|lane| ring(lane) == Some(lowest + lane)),
            neighbours: neighbours(0).zip(neighbours(1)).map(Into::into),
        }
    }

    pub fn ring(&self, lane: usize) -> Option<usize> {
        (self.rings[lane] != u32::MAX).then_some(self.rings[lane] as usize)
    }
}

/// Where [`crate::kernel::lanes::sums::sum`] puts the real part of each ring, if it writes single rings.
pub fn ring_places(pairs: &[Sides], lanes: usize, ring_count: usize) -> Result<Vec<usize>> {
    let mut places = memory::filled(ring_count, 0)?;
    for (pair, sides) in pairs.iter().enumerate() {
        for (side, ring) in sides.iter().enumerate() {
            if let Some(ring) = *ring {
                places[ring] = (pair / lanes * PARTS / STRIPS + 2 * side) * lanes + pair % lanes;
            }
        }
    }
    Ok(places)
}

/// How many of the first pairs are the rings i and `ring_count` − 1 − i.
pub fn mirrored_pairs(pairs: &[Sides], ring_count: usize) -> usize {
    pairs.iter().enumerate().take_while(|&(i, &sides)| sides == [Some(i), Some(ring_count - 1 - i)]).count()
}
