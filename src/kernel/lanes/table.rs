//! The table, and the list of what a call multiplies it with.

/// The vectors of a tile in one row of the table.
pub const STRIPS: usize = 2;
/// The vectors that a tile has for one order between the stages of analysis: for each strip, the real and the
/// imaginary part of E and then of O.
pub const PARTS: usize = 4 * STRIPS;
/// The vectors of a tile's ring factors: for each order of a couple and each strip, f and g.
pub const FACTORS: usize = 2 * STRIPS * 2;

/// Where the table has one couple on one tile: a vector for each strip, row after row. Row j is P(m + 2j, m) for the
/// couple's even order m.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// The first row that is not negligible, or `usize::MAX`. It does not grow from one tile to the next. Zeros lead
    /// up to it from a multiple of [`super::projected_rows`].
    pub first_row: usize,
    /// The index of that row's first scalar.
    pub start: usize,
}

#[derive(Clone, Copy)]
pub struct Table<'a, T> {
    /// One row of a tile follows the last piece. It is read, and does not count.
    pub entries: &'a [T],
    /// For each couple, one for each tile from the pole on.
    pub pieces: &'a [Piece],
    pub tiles: usize,
    /// The tiles with two strips, which are all but perhaps the last.
    pub whole_tiles: usize,
}

/// One order of one slot. Its places count scalars.
#[derive(Clone, Copy, Default)]
pub struct Job {
    pub couple: u32,
    /// The couple of the next jobs that have another.
    pub next_couple: u32,
    /// Where its terms start.
    pub terms: u32,
    /// In synthesis, where the first spectrum of a band has its frequencies m and −m, or the first is where its single
    /// rings start. In analysis the first is where tile 0 has its parts.
    pub places: [u32; 2],
    /// Where tile 0 has its ring factors.
    pub factors: u32,
    pub wave: u16,
    /// The jobs of a couple each prefetch a share of the next piece: the bytes for each row, and those of the jobs before.
    pub ahead_step: u16,
    pub ahead_start: u16,
    /// Whether an eastward derivative is wanted too.
    pub has_derivative: bool,
}

/// The jobs at the start of a list that have the same couple.
#[cfg_attr(optimised, inline(always))]
pub fn alike(jobs: &[Job]) -> usize {
    let mut count = 1;
    while count < jobs.len() && jobs[count].couple == jobs[0].couple {
        count += 1;
    }
    count
}
