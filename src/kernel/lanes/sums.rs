//! The sums over degrees, from the terms to the spectra of the rings.
//!
//! With E and O the sums of the even and the odd part of an order, the first side of a ring pair has f · E + g · O and
//! the second f · E − g · O. The factor f is the ring's weight, times sin θ for a couple's second order, and g = f · cos θ.

use std::ops::Range;

use super::table::{FACTORS, Job, PARTS, Piece, STRIPS, Table, alike};
use crate::base::real::Scalar;
use crate::kernel::fft::complex::ComplexVector;
use crate::kernel::isa::hints::{align_stack, prefetch_near};
use crate::kernel::isa::simd::Simd;

/// An eastward derivative, beside the array that it is taken of.
#[derive(Clone, Copy, Default)]
pub struct Derivative {
    /// What multiplies it besides the wave.
    pub factor: f64,
    /// The scalars from that array's spectra to its own, and the same for the ring factors.
    pub spectra: usize,
    pub factors: isize,
}

pub struct Sums<'a, T> {
    pub table: Table<'a, T>,
    /// In the order of their couples.
    pub jobs: &'a [Job],
    /// The rows of couple 0. Each further couple has one less.
    pub rows: usize,
    pub band: Range<usize>,
    /// The couples that matter on the band. The jobs of the others write nothing.
    pub couples: usize,
    pub terms: *const T,
    pub factors: *const T,
    /// Each array has two for each tile of the band.
    pub spectra: *mut T,
    /// The scalars from one spectrum to the next.
    pub spectrum_len: usize,
    pub derivative: Derivative,
}

/// The real and the imaginary part of E and then of O, for each strip.
type TileSums<V> = [[V; 4]; STRIPS];

/// Writes each job's two frequencies to the spectra of each tile. With `RINGS` it writes [`PARTS`] vectors for each
/// tile instead: for each strip, the real and the imaginary part of the first side and then of the second.
///
/// # Safety
/// The processor must have the instruction set of `V`, for which the table must have been made. The terms of each job
/// must be valid, and so must its factors and its spectra, which nothing else may touch.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn sum<V: Simd, const RINGS: bool>(args: &Sums<V::Scalar>) {
    align_stack();
    let (band, mut jobs) = (args.band.clone(), args.jobs);
    while !jobs.is_empty() && (jobs[0].couple as usize) < args.couples {
        // The terms of a couple stay in the first-level cache for the tiles of a band.
        let (run, rest) = jobs.split_at(if band.len() > 1 { alike(jobs) } else { jobs.len() });
        for tile in band.clone() {
            let work = TileWork {
                args,
                pieces: args.table.pieces.as_ptr().add(tile),
                next_pieces: args.table.pieces.as_ptr().add(if tile + 1 < band.end {
                    tile + 1
                } else {
                    band.start
                }),
                is_last: tile + 1 == band.end,
                factors: args.factors.add(tile * FACTORS * V::LANES),
                spectra: args
                    .spectra
                    .add((tile - band.start) * if RINGS { PARTS * V::LANES } else { 2 * args.spectrum_len }),
            };
            if tile < args.table.whole_tiles {
                work.run_all::<V, STRIPS, RINGS>(run);
            } else {
                work.run_all::<V, 1, RINGS>(run);
            }
        }
        jobs = rest;
    }
}

/// One tile.
struct TileWork<'a, T> {
    args: &'a Sums<'a, T>,
    /// Its piece of couple 0, and that of the tile that comes next. After the last of a band the couple changes too.
    pieces: *const Piece,
    next_pieces: *const Piece,
    is_last: bool,
    factors: *const T,
    spectra: *mut T,
}

impl<T: Scalar> TileWork<'_, T> {
    /// The jobs that matter, on a tile of `WIDTH` strips.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn run_all<V: Simd<Scalar = T>, const WIDTH: usize, const RINGS: bool>(&self, mut jobs: &[Job]) {
        while let [job, rest @ ..] = jobs
            && (job.couple as usize) < self.args.couples
        {
            jobs = rest;
            if V::MANY_REGISTERS
                && WIDTH == STRIPS
                && let [second, rest @ ..] = jobs
                && second.couple == job.couple
            {
                jobs = rest;
                self.run::<V, 2, WIDTH, RINGS>([job, second]);
            } else {
                self.run::<V, 1, WIDTH, RINGS>([job]);
            }
        }
    }

    /// Some jobs of one couple.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn run<V: Simd<Scalar = T>, const JOBS: usize, const WIDTH: usize, const RINGS: bool>(
        &self,
        jobs: [&Job; JOBS],
    ) {
        let (Sums { table, terms, derivative, .. }, couple) = (self.args, jobs[0].couple as usize);
        let (piece, rows) = (*self.pieces.add(couple * table.tiles), self.args.rows - couple);
        let (mut sums, mut entries) =
            ([[[V::zero(); 4]; STRIPS]; JOBS], table.entries.as_ptr().add(piece.start));
        let mut row = piece.first_row.min(rows);
        let next_couple = if self.is_last { jobs[0].next_couple as usize } else { couple };
        let next =
            table.entries.as_ptr().wrapping_add((*self.next_pieces.add(next_couple * table.tiles)).start);
        let mut ahead = next.wrapping_byte_add((rows - row) * jobs[0].ahead_start as usize);
        // A single strip takes two rows at a time, to have as many sums under way.
        while row + STRIPS / WIDTH <= rows {
            for line in 0..(JOBS * size_of::<V>()).div_ceil(64) {
                prefetch_near(ahead.wrapping_byte_add(64 * line));
            }
            ahead = ahead.wrapping_byte_add(JOBS * jobs[0].ahead_step as usize);
            let vectors = [V::load(entries), V::load(entries.add(V::LANES))];
            for job in 0..JOBS {
                let terms = terms.add(jobs[job].terms as usize + 4 * row);
                for k in 0..4 {
                    for strip in 0..STRIPS {
                        let term = V::splat_from(terms.add(if WIDTH == 1 { 4 * strip } else { 0 }), 4, k);
                        sums[job][strip][k] = vectors[strip].mul_add(term, sums[job][strip][k]);
                    }
                }
            }
            (row, entries) = (row + STRIPS / WIDTH, entries.add(STRIPS * V::LANES));
        }
        for (job, mut sums) in jobs.into_iter().zip(sums) {
            for k in 0..if WIDTH == 1 { 4 } else { 0 } {
                sums[0][k] = sums[0][k].add(sums[1][k]);
                if row < rows {
                    sums[0][k] = V::load(entries)
                        .mul_add(V::splat(*terms.add(job.terms as usize + 4 * row + k)), sums[0][k]);
                }
            }
            let factors = self.factors.add(job.factors as usize);
            if job.has_derivative && !RINGS {
                let up = V::splat(T::narrow(derivative.factor * f64::from(job.wave)));
                let (down, mut turned) = (V::zero().sub(up), sums);
                for strip in 0..WIDTH {
                    let [a, b, c, d] = sums[strip];
                    turned[strip] = [b.mul(down), a.mul(up), d.mul(down), c.mul(up)];
                }
                self.pack::<V, WIDTH, RINGS>(
                    job,
                    turned,
                    factors.offset(derivative.factors),
                    self.spectra.add(derivative.spectra),
                );
            }
            self.pack::<V, WIDTH, RINGS>(job, sums, factors, self.spectra);
        }
    }

    /// From the sums to the spectra.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn pack<V: Simd<Scalar = T>, const WIDTH: usize, const RINGS: bool>(
        &self,
        job: &Job,
        sums: TileSums<V>,
        factors: *const T,
        spectra: *mut T,
    ) {
        let mut sides = [[ComplexVector::<V>::zero(); STRIPS]; 2];
        for strip in 0..WIDTH {
            let (f, g) = (
                V::load(factors.add(2 * strip * V::LANES)),
                V::load(factors.add((2 * strip + 1) * V::LANES)),
            );
            let [even_re, even_im, odd_re, odd_im] = sums[strip];
            let (even_re, even_im) = (even_re.mul(f), even_im.mul(f));
            sides[0][strip] =
                ComplexVector { re: g.mul_add(odd_re, even_re), im: g.mul_add(odd_im, even_im) };
            sides[1][strip] =
                ComplexVector { re: g.neg_mul_add(odd_re, even_re), im: g.neg_mul_add(odd_im, even_im) };
        }
        let places = [job.places[0] as usize, job.places[1] as usize];
        if RINGS {
            let parts = spectra.add(places[0]);
            for strip in 0..WIDTH {
                for side in 0..2 {
                    sides[side][strip].store([parts, parts.add(V::LANES)], (4 * strip + 2 * side) * V::LANES);
                }
            }
        } else if WIDTH == 1 {
            store(sides[0][0], sides[1][0].reversed(), spectra, places);
        } else {
            let reversed = [sides[1][1].reversed(), sides[1][0].reversed()];
            store(sides[0][0], sides[0][1], spectra, places);
            store(reversed[0], reversed[1], spectra.add(self.args.spectrum_len), places);
        }
    }
}

/// Stores z(m) = A + iB and z(−m) = conj(A − iB), for the rings A and B of one FFT.
#[cfg_attr(optimised, inline(always))]
unsafe fn store<V: Simd>(
    a: ComplexVector<V>,
    b: ComplexVector<V>,
    spectrum: *mut V::Scalar,
    [up, down]: [usize; 2],
) {
    let parts = [spectrum, spectrum.add(V::LANES)];
    ComplexVector { re: a.re.sub(b.im), im: a.im.add(b.re) }.store(parts, up);
    ComplexVector { re: a.re.add(b.im), im: b.re.sub(a.im) }.store(parts, down);
}

/// Zeroes the points at some places of a spectrum.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the spectrum must be valid at those places.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn clear<V: Simd>(spectrum: *mut V::Scalar, places: &[u32]) {
    for &place in places {
        ComplexVector::<V>::zero().store([spectrum, spectrum.add(V::LANES)], place as usize);
    }
}
