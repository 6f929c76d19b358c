//! What is known of a strip before a call.

use crate::base::extended::Extended;
use crate::kernel::lanes::MOST_LANES;
use crate::kernel::lanes::rings::ByRing;
use crate::recipe::pairs::RingPair;

pub struct Strip {
    /// The lanes that have a ring pair.
    pub pairs: usize,
    /// The index in the grid of each ring, or 0 if it is missing.
    pub rings: ByRing<u32>,
    is_present: ByRing<bool>,
    /// Whether every lane has both rings.
    pub is_full: bool,
    /// The lowest and the highest index on each side.
    pub ends: [[usize; 2]; 2],
    /// For each side, if the rings of both are neighbours in the grid.
    pub neighbours: Option<[Neighbours; 2]>,
    /// sin θ, and 1 in the lanes with no ring pair.
    pub sines: [f64; MOST_LANES],
    /// The couples that matter on it.
    pub couples: usize,
}

/// Rings that follow one another in the grid, as scalars of a vector.
#[derive(Clone, Copy)]
pub struct Neighbours {
    /// The ring that its first scalar would be.
    pub origin: isize,
    /// The scalars that are rings.
    pub from: usize,
    pub to: usize,
    /// Whether they are in the reverse of the order of the lanes.
    pub is_reversed: bool,
}

impl Neighbours {
    /// For the ring in each lane.
    fn of(lanes: usize, ring: &dyn Fn(usize) -> Option<usize>) -> Option<Self> {
        let in_order = |is_reversed: bool| {
            let at = |scalar: usize| ring(if is_reversed { lanes - 1 - scalar } else { scalar });
            let from = (0..lanes).find(|&scalar| at(scalar).is_some()).unwrap_or(0);
            let to = (0..lanes).rfind(|&scalar| at(scalar).is_some()).map_or(0, |last| last + 1);
            let origin = at(from).map_or(0, |ring| ring as isize - from as isize);
            let follow = (from..to)
                .all(|scalar| at(scalar) == origin.checked_add_unsigned(scalar).map(isize::cast_unsigned));
            follow.then_some(Self { origin, from, to, is_reversed })
        };
        in_order(false).or_else(|| in_order(true))
    }
}

impl Strip {
    /// Its lanes take the ring pairs from the last to the first, and the `angles` from the first on.
    pub fn new(pairs: &[RingPair], angles: &[[Extended; 2]], lanes: usize, couples: usize) -> Self {
        let ring = |side: usize, lane: usize| pairs.iter().nth_back(lane)?.rings[side];
        let ends = [0, 1].map(|side| {
            let rings = || pairs.iter().filter_map(|pair| pair.rings[side]);
            Some([rings().min()?, rings().max()?])
        });
        let [north, south] = [0, 1].map(|side| Neighbours::of(lanes, &|lane| ring(side, lane)));
        let mut strip = Self {
            pairs: pairs.len(),
            rings: [[0; MOST_LANES]; 2],
            is_present: [[false; MOST_LANES]; 2],
            is_full: (0..lanes).all(|lane| ring(0, lane).and(ring(1, lane)).is_some()),
            ends: [0, 1].map(|side| ends[side].or(ends[1 - side]).unwrap_or([0; 2])),
            neighbours: north.zip(south).map(Into::into),
            sines: [1.0; MOST_LANES],
            couples,
        };
        for (lane, [_, sin]) in angles[..pairs.len()].iter().enumerate() {
            strip.sines[lane] = sin.hi;
            for side in 0..2 {
                strip.rings[side][lane] = ring(side, lane).unwrap_or(0) as u32;
                strip.is_present[side][lane] = ring(side, lane).is_some();
            }
        }
        strip
    }

    /// The northern (0) or southern (1) ring in a lane.
    pub fn ring(&self, side: usize, lane: usize) -> Option<usize> {
        self.is_present[side][lane].then_some(self.rings[side][lane] as usize)
    }
}
