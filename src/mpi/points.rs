//! Between the rings of the Fourier stages and the points that the ranks own.
//!
//! The Fourier stage then works on a **band buffer**, with one ring after another. A **link** is what one band and one
//! rank have in common: some **pieces**, each of which is one run of points on both sides. A **layer** is one array
//! of one field. A link with long pieces sends each from where it lies in the band buffer. Any other is packed, with
//! all the layers of a pass in one message.
//!
//! ```text
//! buffer:  | the band, layer after layer | packed links of the band | links of the rank's points, for each group |
//! ```

use std::ops::Range;

use super::cells::CellRoutes;
use super::communicator::Message;
use super::stretches::Stretches;
use crate::arrays::GridArrays;
use crate::base::error::Result;
use crate::base::memory;
use crate::grid::Grid;

/// A piece of this many points is worth a message of its own.
const LONG_PIECE: usize = 1 << 13;

/// The caller's array is visited in tiles of this many points, with all the layers of each. In an array of short
/// blocks, neighbouring fields share their pages and cache lines.
const TILE: usize = 1 << 13;

#[derive(Clone, Copy)]
struct Piece {
    /// Its start in a layer of the band buffer, and its index among the pieces of the rank that owns it.
    in_band: usize,
    index: usize,
    len: usize,
}

struct Link {
    /// The rank that owns the points or, for that rank, the part that has the band.
    peer: usize,
    pieces: Vec<Piece>,
    /// Its points, and those of the links before it.
    len: usize,
    before: usize,
}

impl Link {
    fn is_packed(&self) -> bool {
        self.len < LONG_PIECE * self.pieces.len()
    }

    /// Each of some layers with each piece, and where that is in a packed message that starts at `start`.
    fn runs(&self, start: usize, layers: usize) -> impl Iterator<Item = (usize, Piece, Range<usize>)> {
        let all = (0..layers).flat_map(|layer| self.pieces.iter().map(move |&piece| (layer, piece)));
        all.scan(start, |end, (layer, piece)| {
            *end += piece.len;
            Some((layer, piece, *end - piece.len..*end))
        })
    }

    /// Its messages: one, or else one for each run, which `place` locates.
    fn messages(
        &self,
        (rank, start, layers): (usize, usize, usize),
        place: impl Fn(usize, Piece, Range<usize>) -> Range<usize>,
    ) -> impl Iterator<Item = Message> {
        let (packed, apart) = if self.is_packed() { (layers, 0) } else { (0, layers) };
        let runs = self.runs(start, apart).map(move |(layer, piece, run)| (rank, place(layer, piece, run)));
        runs.chain([(rank, start..start + packed * self.len)])
    }
}

/// Sorts pieces, each with its peer, into links.
fn links(mut pieces: Vec<(usize, Piece)>) -> Result<Vec<Link>> {
    pieces.sort_unstable_by_key(|(peer, piece)| (*peer, piece.index));
    let mut end = 0;
    memory::try_collect(pieces.chunk_by(|a, b| a.0 == b.0).map(|alike| {
        let pieces = memory::collect(alike.iter().map(|(_, piece)| *piece))?;
        let len = pieces.iter().map(|piece| piece.len).sum();
        end += len;
        Ok(Link { peer: alike[0].0, pieces, len, before: end - len })
    }))
}

/// One rank's links.
pub struct PointRoutes {
    rank: usize,
    groups: usize,
    /// The rings of its band in the band buffer, and their points.
    pub band: GridArrays,
    pub band_len: usize,
    of_band: Vec<Link>,
    /// The pieces of its points, in the order of its array, and their sum.
    pub piece_lengths: Vec<usize>,
    points: usize,
    of_points: Vec<Link>,
}

/// The layers of a pass: the most that a group can have, and those that each has.
#[derive(Clone, Copy)]
pub struct Layers<'a> {
    pub most: usize,
    pub of_group: &'a dyn Fn(usize) -> usize,
}

/// A tile of one layer of a group's fields at the rank's own points, and where the buffer has it.
pub struct PointRun {
    pub group: usize,
    pub layer: usize,
    pub piece: usize,
    /// Its first point within that piece.
    pub first: usize,
    pub in_buffer: Range<usize>,
}

impl PointRoutes {
    pub(super) fn new(stretches: &Stretches, cells: &CellRoutes, grid: &Grid, rank: usize) -> Result<Self> {
        // For each ring, the part that has it and its start in that part's band buffer.
        let (mut places, mut own_rings) = (memory::filled(grid.ring_count(), (0, 0))?, Vec::new());
        for part in 0..cells.partition.parts() {
            let (rings, mut end) = (cells.partition.rings(part)?, 0);
            for &ring in &rings {
                places[ring] = (part, end);
                end += grid.ring_list()[ring].len;
            }
            if part == cells.part {
                own_rings = rings;
            }
        }
        let (mut of_band, mut of_points) = (Vec::new(), Vec::new());
        for of_owner in stretches.all.chunk_by(|a, b| a.0 == b.0) {
            let (owner, mut pieces) =
                (of_owner[0].0, memory::with_capacity::<(usize, Piece)>(of_owner.len())?);
            for (_, stretch) in of_owner {
                let (part, in_band) = (places[stretch.ring].0, places[stretch.ring].1 + stretch.first);
                match pieces.last_mut() {
                    Some((last_part, last)) if (*last_part, last.in_band + last.len) == (part, in_band) => {
                        last.len += stretch.count
                    }
                    _ => pieces.push((part, Piece { in_band, index: pieces.len(), len: stretch.count })),
                }
            }
            memory::reserve(&mut of_band, pieces.len())?;
            of_band.extend(
                pieces.iter().filter(|(part, _)| *part == cells.part).map(|&(_, piece)| (owner, piece)),
            );
            if owner == rank {
                of_points = pieces;
            }
        }
        let piece_lengths = memory::collect(of_points.iter().map(|(_, piece)| piece.len))?;
        let band = GridArrays::of_subset(grid, &own_rings)?;
        Ok(Self {
            rank,
            groups: cells.groups,
            band_len: band.len(1)?,
            band,
            of_band: links(of_band)?,
            points: piece_lengths.iter().sum(),
            piece_lengths,
            of_points: links(of_points)?,
        })
    }

    /// The scalars of a buffer in which a group has at most so many layers.
    pub fn buffer_len(&self, layers: usize) -> usize {
        layers * (2 * self.band_len + self.groups * self.points)
    }

    /// The most messages of a pass.
    pub fn messages(&self, layers: usize) -> usize {
        let count = |links: &[Link]| -> usize {
            links.iter().map(|link| if link.is_packed() { 1 } else { layers * link.pieces.len() }).sum()
        };
        count(&self.of_band) + self.groups * count(&self.of_points)
    }

    fn in_band(&self, layer: usize, piece: Piece) -> Range<usize> {
        let start = layer * self.band_len + piece.in_band;
        start..start + piece.len
    }

    /// The links of the band to other ranks, each with that rank, the start of its packed message, and its layers.
    fn band_links(&self, layers: Layers) -> impl Iterator<Item = (&Link, (usize, usize, usize))> {
        let (most, count) = (layers.most, (layers.of_group)(self.rank % self.groups));
        let foreign = self.of_band.iter().filter(|link| link.peer != self.rank);
        foreign.map(move |link| (link, (link.peer, most * (self.band_len + link.before), count)))
    }

    /// The same for the links of the rank's points, with a rank of each group. It may be this one.
    fn point_links<'a>(
        &'a self,
        layers: Layers<'a>,
    ) -> impl Iterator<Item = (&'a Link, (usize, usize, usize))> {
        (0..self.groups).flat_map(move |group| {
            self.of_points.iter().map(move |link| {
                let start = layers.most * (2 * self.band_len + group * self.points + link.before);
                (link, (link.peer * self.groups + group, start, (layers.of_group)(group)))
            })
        })
    }

    /// The band's values at the points of other ranks.
    pub fn band_messages(&self, layers: Layers) -> impl Iterator<Item = Message> {
        self.band_links(layers)
            .flat_map(|(link, ends)| link.messages(ends, |layer, piece, _| self.in_band(layer, piece)))
    }

    /// The values of other ranks' bands at this rank's points.
    pub fn point_messages<'a>(&'a self, layers: Layers<'a>) -> impl Iterator<Item = Message> {
        let foreign = self.point_links(layers).filter(|(_, (rank, ..))| *rank != self.rank);
        foreign.flat_map(|(link, ends)| link.messages(ends, |_, _, run| run))
    }

    /// Where the buffer has each piece of the packed links: in the band, and in its message.
    pub fn packed_runs(&self, layers: Layers) -> impl Iterator<Item = [Range<usize>; 2]> {
        let packed = self.band_links(layers).filter(|(link, _)| link.is_packed());
        let runs = packed.flat_map(|(link, (_, start, count))| link.runs(start, count));
        runs.map(|(layer, piece, run)| [self.in_band(layer, piece), run])
    }

    /// All the values of a pass at this rank's points. Those of its own band stay in the band.
    pub fn point_runs<'a>(&'a self, layers: Layers<'a>) -> impl Iterator<Item = PointRun> {
        self.point_links(layers).flat_map(move |(link, (rank, start, count))| {
            let tiles = link.runs(start, 1).flat_map(|(_, piece, run)| {
                (0..piece.len).step_by(TILE).map(move |first| (piece, first, run.start))
            });
            tiles.flat_map(move |(piece, first, in_message)| {
                (0..count).map(move |layer| {
                    let is_own = rank == self.rank;
                    let start =
                        if is_own { self.in_band(layer, piece).start } else { in_message + layer * link.len };
                    let in_buffer = start + first..start + piece.len.min(first + TILE);
                    PointRun { group: rank % self.groups, layer, piece: piece.index, first, in_buffer }
                })
            })
        })
    }
}
