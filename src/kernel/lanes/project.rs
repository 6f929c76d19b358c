//! The transpose of [`super::sums`], in two steps: from the spectra of a tile to its parts E and O, and from the parts
//! of all the tiles to the terms.

use std::ops::Range;

use super::table::{FACTORS, Job, PARTS, Piece, STRIPS, Table, alike};
use crate::base::real::Scalar;
use crate::kernel::fft::complex::ComplexVector;
use crate::kernel::isa::hints::{align_stack, prefetch, prefetch_lines};
use crate::kernel::isa::simd::Simd;

/// One array of grid values on one tile.
pub struct Unpacking<'a, T> {
    /// The results of its FFTs. A tile of one strip has only the first.
    pub spectra: [*mut T; 2],
    pub is_whole: bool,
    /// Where those have each frequency, and frequency 0 again.
    pub places: &'a [u32],
    /// The tile's ring factors.
    pub factors: *const T,
    pub waves: usize,
    /// Wave w is in this half of its couple: `(first + w · step) % 2`.
    pub halves: [usize; 2],
    /// For an eastward derivative, what multiplies it besides the wave. It is added to the parts.
    pub derivative: Option<f64>,
    /// [`PARTS`] vectors for each wave.
    pub parts: *mut T,
}

/// The rings A and B of an FFT, each twice.
#[cfg_attr(optimised, inline(always))]
unsafe fn rings<V: Simd>(spectrum: *mut V::Scalar, [up, down]: [u32; 2]) -> [ComplexVector<V>; 2] {
    let parts = [spectrum, spectrum.add(V::LANES)];
    let (up, down) =
        (ComplexVector::<V>::load(parts, up as usize), ComplexVector::<V>::load(parts, down as usize));
    [
        ComplexVector { re: down.re.add(up.re), im: down.im.sub(up.im) },
        ComplexVector { re: down.im.add(up.im), im: up.re.sub(down.re) },
    ]
}

/// From the two sides of each strip to the parts of one wave. A `derivative` is multiplied by −i and its factor, and added.
#[cfg_attr(optimised, inline(always))]
unsafe fn store_parts<V: Simd>(
    sides: [[ComplexVector<V>; STRIPS]; 2],
    factors: *const V::Scalar,
    derivative: Option<f64>,
    parts: *mut V::Scalar,
) {
    for strip in 0..STRIPS {
        let (f, g) =
            (V::load(factors.add(2 * strip * V::LANES)), V::load(factors.add((2 * strip + 1) * V::LANES)));
        let (even, odd) = (sides[0][strip].add(sides[1][strip]), sides[0][strip].sub(sides[1][strip]));
        let mut values = [even.re.mul(f), even.im.mul(f), odd.re.mul(g), odd.im.mul(g)];
        let parts = parts.add(4 * strip * V::LANES);
        if let Some(factor) = derivative {
            let (factor, [a, b, c, d]) = (V::splat(V::Scalar::narrow(factor)), values);
            let old = |k: usize| parts.add(k * V::LANES);
            values = [
                factor.mul_add(b, V::load(old(0))),
                factor.neg_mul_add(a, V::load(old(1))),
                factor.mul_add(d, V::load(old(2))),
                factor.neg_mul_add(c, V::load(old(3))),
            ];
        }
        for k in 0..4 {
            values[k].store(parts.add(k * V::LANES));
        }
    }
}

/// Writes twice the parts of each wave.
///
/// # Safety
/// The processor must have the instruction set of `V`. The factors must be valid, the spectra at all their places, and
/// the parts for all the waves, which must be below half the ring's length.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn unpack<V: Simd>(args: &Unpacking<V::Scalar>) {
    let Unpacking { spectra, is_whole, places, factors, waves, halves, derivative, parts } = *args;
    for wave in 0..waves {
        let places = [*places.get_unchecked(wave), *places.get_unchecked(places.len() - 1 - wave)];
        let mut sides = [rings::<V>(spectra[0], places), [ComplexVector::zero(); STRIPS]];
        if is_whole {
            let [a, b] = rings::<V>(spectra[1], places);
            sides[1] = [b.reversed(), a.reversed()];
        } else {
            sides[1][0] = sides[0][1].reversed();
        }
        let factors = factors.add((halves[0] + wave * halves[1]) % 2 * FACTORS / 2 * V::LANES);
        let parts = parts.add(wave * PARTS * V::LANES);
        prefetch_lines(parts.wrapping_add(8 * PARTS * V::LANES), PARTS * size_of::<V>() / 64);
        store_parts(sides, factors, derivative.map(|factor| factor * wave as f64), parts);
    }
}

/// One wave on single rings, as [`super::sums::sum`] writes it.
pub struct RingUnpacking<T> {
    /// All three pointers are for tile 0.
    pub values: *mut T,
    pub factors: *const T,
    pub parts: *mut T,
    pub tiles: Range<usize>,
    /// The scalars from the parts of one tile to those of the next.
    pub tile_distance: usize,
}

/// Writes the parts of that wave.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the values, the factors and the parts must be valid on the
/// tiles.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn unpack_rings<V: Simd>(args: &RingUnpacking<V::Scalar>) {
    let RingUnpacking { values, factors, parts, ref tiles, tile_distance } = *args;
    for tile in tiles.clone() {
        let mut sides = [[ComplexVector::<V>::zero(); STRIPS]; 2];
        for at in 0..2 * STRIPS {
            sides[at % 2][at / 2] =
                ComplexVector::load([values, values.add(V::LANES)], (tile * PARTS + 2 * at) * V::LANES);
        }
        store_parts(sides, factors.add(tile * FACTORS * V::LANES), None, parts.add(tile * tile_distance));
    }
}

pub struct Projection<'a, T> {
    pub table: Table<'a, T>,
    /// In the order of their couples.
    pub jobs: &'a [Job],
    /// The rows of couple 0. Each further couple has one less.
    pub rows: usize,
    pub parts: *const T,
    /// The scalars from the parts of a job on one tile to those on the next.
    pub tile_distance: usize,
    pub terms: *mut T,
}

/// The rows that a projection may write beyond those of a job.
pub const OVERRUN_ROWS: usize = 4;

/// Writes the terms of each job.
///
/// # Safety
/// The processor must have the instruction set of `V`, for which the table must have been made. The parts of each job
/// must be valid on the tiles where it is not negligible, and its terms with [`OVERRUN_ROWS`].
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn project<V: Simd, const ROWS: usize>(args: &Projection<V::Scalar>) {
    align_stack();
    let (Table { entries, pieces, tiles, .. }, mut jobs) = (args.table, args.jobs);
    while !jobs.is_empty() {
        let (run, rest) = jobs.split_at(alike(jobs));
        let (couple, next) = (run[0].couple as usize, run[0].next_couple as usize * tiles);
        let (own, rows) = (&pieces[couple * tiles..][..tiles], args.rows - couple);
        let mut block = RowBlock {
            args,
            pieces: own,
            first_tile: tiles,
            row: 0,
            ahead: entries.as_ptr().wrapping_add(pieces[next].start).cast(),
            step: ROWS * STRIPS * size_of::<V>() / run.len().max(2),
        };
        // Two jobs at a time share the table in the first-level cache, where the parts of more would not fit.
        for together in run.chunks(2) {
            (block.first_tile, block.row) = (tiles, 0);
            while block.row < rows {
                while block.first_tile > 0 && own[block.first_tile - 1].first_row < block.row + ROWS {
                    block.first_tile -= 1;
                }
                for job in together {
                    match rows - block.row {
                        1 if ROWS == 3 => block.run::<V, 1>(job),
                        1 | 2 => block.run::<V, 2>(job),
                        3 | 4 if ROWS > 4 => block.run::<V, 4>(job),
                        _ => block.run::<V, ROWS>(job),
                    }
                }
                block.row += ROWS;
            }
        }
        jobs = rest;
    }
}

/// Some rows of one couple.
struct RowBlock<'a, T> {
    args: &'a Projection<'a, T>,
    pieces: &'a [Piece],
    /// The rows are negligible on the tiles before this one.
    first_tile: usize,
    row: usize,
    /// What is prefetched of the table, and the bytes by which that moves on for each tile.
    ahead: *const u8,
    step: usize,
}

/// Adds the products of one strip, whose rows are `width` vectors apart.
#[cfg_attr(optimised, inline(always))]
unsafe fn add_strip<V: Simd, const ROWS: usize>(
    sums: &mut [V; 24],
    entries: *const V::Scalar,
    width: usize,
    parts: *const V::Scalar,
) {
    let mut rows = [V::zero(); ROWS];
    for i in 0..ROWS {
        rows[i] = V::load(entries.add(i * width * V::LANES));
    }
    for k in 0..4 {
        let part = V::load(parts.add(k * V::LANES));
        for i in 0..ROWS {
            sums[4 * i + k] = rows[i].mul_add(part, sums[4 * i + k]);
        }
    }
}

impl<T: Scalar> RowBlock<'_, T> {
    /// Writes the terms of `ROWS` rows, and whatever else fills the last vector.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn run<V: Simd<Scalar = T>, const ROWS: usize>(&mut self, job: &Job) {
        let Projection { table, parts, tile_distance, terms, .. } = *self.args;
        let (mut sums, mut parts) =
            ([V::zero(); 24], parts.wrapping_add(job.places[0] as usize + self.first_tile * tile_distance));
        let row_of = |piece: &Piece, width: usize| {
            table
                .entries
                .as_ptr()
                .add((piece.start + self.row * width * V::LANES) - piece.first_row * width * V::LANES)
        };
        // Each block of rows prefetches one line of the parts that are two waves on.
        let later = 2 * PARTS * size_of::<V>() + self.row / ROWS * 64 % (PARTS * size_of::<V>());
        for piece in self.pieces.get_unchecked(self.first_tile.min(table.whole_tiles)..table.whole_tiles) {
            prefetch_lines(self.ahead, (ROWS * size_of::<V>()).div_ceil(64));
            prefetch(parts.wrapping_byte_add(later));
            self.ahead = self.ahead.wrapping_add(self.step);
            let entries = row_of(piece, STRIPS);
            for strip in 0..STRIPS {
                add_strip::<V, ROWS>(
                    &mut sums,
                    entries.add(strip * V::LANES),
                    STRIPS,
                    parts.add(4 * strip * V::LANES),
                );
            }
            parts = parts.wrapping_add(tile_distance);
        }
        if self.first_tile.max(table.whole_tiles) < table.tiles {
            add_strip::<V, ROWS>(&mut sums, row_of(&self.pieces[table.whole_tiles], 1), 1, parts);
        }
        // Each round adds the lanes that differ in one bit, and that bit then tells two vectors' sums apart.
        macro_rules! rounds {
            ($($bit:literal)*) => {$(
                if $bit < V::LANES {
                    let count = (4 * ROWS).div_ceil($bit);
                    for i in 0..count.div_ceil(2) {
                        let (a, b) = (sums[2 * i], sums[(2 * i + 1).min(count - 1)]);
                        let kept = |lane: usize| if lane & $bit == 0 { lane } else { lane + V::LANES };
                        let moved = |lane: usize| (kept(lane) ^ $bit);
                        sums[i] = a.permute(b, kept).add(a.permute(b, moved));
                    }
                }
            )*};
        }
        rounds!(1 2 4 8);
        for i in 0..(4 * ROWS).div_ceil(V::LANES) {
            sums[i].store(terms.add(job.terms as usize + 4 * self.row + i * V::LANES));
        }
    }
}
