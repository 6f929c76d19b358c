//! Finding the points that are each other's images in the planes x = 0, y = 0 and z = 0.
//!
//! A mask has a bit for each of x, y and z. A mirror is the mask of the coordinates that it negates, so half a turn
//! about an axis and the inversion count as mirrors too. The signs of a point are a mask, and so are the coordinates in
//! which a harmonic is odd.

use super::sites::Site;
use crate::base::error::Result;
use crate::base::memory;

/// How far a point's coordinates may be from those of an image. Angles with 12 digits pass, in radians or in degrees.
const TOLERANCE: f64 = 2e-11;
/// Points are sorted by their distance along this direction, which no grid favours.
const ASKEW: [f64; 3] = [0.537_612_9, 0.301_874_3, 0.787_261_1];
/// Clearing, folding and storing one image costs about as much as this many entries of the matrix.
const IMAGE_COST: usize = 3;

/// Mirrors of which none is a product of the others. Image i comes of those whose bits i has.
#[derive(Clone, Copy)]
pub struct Mirrors(&'static [usize]);

impl Mirrors {
    const NONE: Self = Self(&[]);
    /// One list for each other group of mirrors.
    #[rustfmt::skip]
    const GROUPS: [&[usize]; 15] = [
        &[1], &[2], &[4], &[3], &[5], &[6], &[7],
        &[1, 2], &[1, 4], &[2, 4], &[1, 6], &[2, 5], &[4, 3], &[3, 5],
        &[1, 2, 4],
    ];

    pub fn images(self) -> usize {
        1 << self.0.len()
    }

    /// The coordinates that an image negates.
    fn negated(self, image: usize) -> usize {
        self.0.iter().enumerate().fold(0, |mask, (bit, mirror)| mask ^ (mirror * (image >> bit & 1)))
    }

    /// The class of a harmonic that is odd in some coordinates: a bit for each mirror that negates it.
    pub fn class(self, odd: usize) -> usize {
        self.0.iter().enumerate().map(|(bit, mirror)| ((mirror & odd).count_ones() as usize % 2) << bit).sum()
    }
}

/// A point, among those that have the same coordinates but for their signs.
#[derive(Clone, Copy)]
struct Member {
    family: usize,
    signs: usize,
    point: usize,
}

/// The points, divided into **orbits**: a first point, and those of its images that the grid has.
pub struct Orbits {
    pub mirrors: Mirrors,
    pub firsts: Vec<usize>,
    /// For each point its orbit, and which image of the first point it is.
    pub images: Vec<(usize, usize)>,
}

impl Orbits {
    /// Under those mirrors that make a matrix with so many `columns` cheapest.
    pub fn find(sites: &[Site], columns: usize) -> Result<Self> {
        let members = families(sites)?;
        let cost = |orbits: &Self| orbits.firsts.len() * (columns + IMAGE_COST * orbits.mirrors.images());
        let mut best = Self::under(&members, Mirrors::NONE)?;
        // Lone points have no images.
        if members.last().is_some_and(|last| last.family + 1 < members.len()) {
            for mirrors in Mirrors::GROUPS.map(Mirrors) {
                let orbits = Self::under(&members, mirrors)?;
                if cost(&orbits) < cost(&best) {
                    best = orbits;
                }
            }
        }
        Ok(best)
    }

    fn under(members: &[Member], mirrors: Mirrors) -> Result<Self> {
        // For any signs, the least that the mirrors make of them, and as which image.
        let least: [(usize, usize); 8] = std::array::from_fn(|signs| {
            (0..mirrors.images())
                .map(|image| (signs ^ mirrors.negated(image), image))
                .fold((signs, 0), Ord::min)
        });
        let (mut firsts, mut images) = (Vec::new(), memory::filled(members.len(), (0, 0))?);
        for family in members.chunk_by(|a, b| a.family == b.family) {
            // By the least signs: the latest orbit, the image that its first point is of them, and those that it has.
            let mut latest: [Option<(usize, usize, u8)>; 8] = [None; 8];
            for &Member { signs, point, .. } in family {
                let (latest, image) = (&mut latest[least[signs].0], least[signs].1);
                // A point that repeats starts another orbit.
                if latest.is_none_or(|(.., taken)| taken >> image & 1 == 1) {
                    *latest = Some((firsts.len(), image, 0));
                    memory::push(&mut firsts, point)?;
                }
                let (orbit, first_image, taken) = latest.as_mut().expect("it was just set");
                *taken |= 1 << image;
                images[point] = (*orbit, image ^ *first_image);
            }
        }
        Ok(Self { mirrors, firsts, images })
    }
}

/// The points, family after family, and in each in the order of the grid.
fn families(sites: &[Site]) -> Result<Vec<Member>> {
    let directions = memory::collect(sites.iter().map(Site::direction))?;
    let distance = |direction: &[f64; 3]| (0..3).map(|axis| ASKEW[axis] * direction[axis].abs()).sum::<f64>();
    let mut sorted = memory::collect(directions.iter().map(distance).zip(0..))?;
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut family, mut seed) = (0, directions[sorted[0].1]);
    let mut members = memory::collect(sorted.iter().map(|&(_, point)| {
        let direction = directions[point];
        if (0..3).any(|axis| (direction[axis].abs() - seed[axis].abs()).abs() > TOLERANCE) {
            (family, seed) = (family + 1, direction);
        }
        // A point in the plane of a mirror counts as on its positive side.
        let signs = (0..3).map(|axis| usize::from(direction[axis] < -0.5 * TOLERANCE) << axis).sum();
        Member { family, signs, point }
    }))?;
    members.sort_unstable_by_key(|member| (member.family, member.point));
    Ok(members)
}
