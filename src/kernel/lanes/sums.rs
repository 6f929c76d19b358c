//! The sums over degrees, from the terms to the spectra of the rings.
//!
//! With E and O the sums of the even and the odd part of an order, the first side of a ring pair has f · E + g · O and
//! the second f · E − g · O. The factor f is the ring's weight, times sin θ for a couple's second order, and g = f · cos θ.

use std::ops::Range;

use super::table::{FACTORS, Job, PARTS, Piece, STRIPS, Table, alike};
use crate::base::real::Scalar;
use crate::kernel::fft::codelets::ComplexVector;
use crate::kernel::isa::hints::{align_stack, prefetch_near};
use crate::kernel::isa::simd::Simd;

/// The spectra of one array of grid values.
#[derive(Clone, Copy)]
pub struct Target<T> {
    /// The ring factors of all the tiles.
    pub factors: *const T,
    /// Two for each tile of the band.
    pub spectra: *mut T,
}

/// Where the sums of a slot go.
#[derive(Clone, Copy)]
pub struct Targets<T> {
    pub own: Target<T>,
    /// Its eastward derivative, with what multiplies that besides the wave.
    pub derivative: Option<(Target<T>, f64)>,
}

pub struct Sums<'a, T> {
    pub table: Table<'a, T>,
    /// In the order of their couples. Those that are negligible on the whole band are left out.
    pub jobs: &'a [Job],
    pub band: Range<usize>,
    pub terms: *const T,
    pub slots: &'a [Targets<T>],
    /// The scalars from one spectrum to the next.
    pub spectrum_len: usize,
}

/// The real and the imaginary part of E and then of O, for each strip.
type TileSums<V> = [[V; 4]; STRIPS];

/// Writes each job's two frequencies to the spectra of each tile. With `RINGS` it writes [`PARTS`] vectors for each
/// tile instead: for each strip, the real and the imaginary part of the first side and then of the second.
///
/// # Safety
/// The processor must have the instruction set of `V`, for which the table must have been made. The terms of each job
/// must be valid, and so must the factors and the spectra of its slot, which nothing else may touch.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn sum<V: Simd, const RINGS: bool>(args: &Sums<V::Scalar>) {
    align_stack();
    let (Table { entries, pieces, whole_tiles, .. }, band, mut jobs) =
        (args.table, args.band.clone(), args.jobs);
    while !jobs.is_empty() {
        let (run, rest) = jobs.split_at(alike(jobs));
        let (own, following) = (pieces.as_ptr().add(run[0].pieces), rest.first().unwrap_or(&jobs[0]).pieces);
        if (*own.add(band.end - 1)).first_row == usize::MAX {
            return;
        }
        // The jobs of a run each prefetch a share of the next piece.
        let step = (STRIPS * size_of::<V>()) >> run.len().ilog2();
        for tile in band.clone() {
            let next = if tile + 1 < band.end {
                own.add(tile + 1)
            } else {
                pieces.as_ptr().add(following + band.start)
            };
            let mut work = TileWork {
                args,
                tile,
                piece: *own.add(tile),
                ahead: entries.as_ptr().wrapping_add((*next).start).cast(),
                step,
            };
            let mut index = 0;
            while V::MANY_REGISTERS && index + 1 < run.len() && tile < whole_tiles {
                work.run::<V, 2, STRIPS, RINGS>([&run[index], &run[index + 1]]);
                index += 2;
            }
            for job in &run[index..] {
                if tile < whole_tiles {
                    work.run::<V, 1, STRIPS, RINGS>([job]);
                } else {
                    work.run::<V, 1, 1, RINGS>([job]);
                }
            }
        }
        jobs = rest;
    }
}

/// One couple on one tile.
struct TileWork<'a, T> {
    args: &'a Sums<'a, T>,
    tile: usize,
    piece: Piece,
    /// What is prefetched, and the bytes by which that moves on for each row of each job.
    ahead: *const u8,
    step: usize,
}

impl<T: Scalar> TileWork<'_, T> {
    /// Some jobs, on a tile of `WIDTH` strips.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn run<V: Simd<Scalar = T>, const JOBS: usize, const WIDTH: usize, const RINGS: bool>(
        &mut self,
        jobs: [&Job; JOBS],
    ) {
        let (Sums { table, terms, slots, .. }, rows) = (self.args, jobs[0].rows);
        let (mut sums, mut entries) =
            ([[[V::zero(); 4]; STRIPS]; JOBS], table.entries.as_ptr().add(self.piece.start));
        let mut row = self.piece.first_row.min(rows);
        // A single strip takes two rows at a time, to have as many sums under way.
        while row + STRIPS / WIDTH <= rows {
            for line in 0..(JOBS * size_of::<V>()).div_ceil(64) {
                prefetch_near(self.ahead.wrapping_add(64 * line));
            }
            self.ahead = self.ahead.wrapping_add(JOBS * self.step);
            let vectors = [V::load(entries), V::load(entries.add(V::LANES))];
            for job in 0..JOBS {
                let terms = terms.add(jobs[job].terms + 4 * row);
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
                    sums[0][k] =
                        V::load(entries).mul_add(V::splat(*terms.add(job.terms + 4 * row + k)), sums[0][k]);
                }
            }
            let targets = slots.get_unchecked(job.slot);
            if let (Some((target, factor)), false) = (targets.derivative, RINGS) {
                let up = V::splat(T::narrow(factor * job.wave as f64));
                let (down, mut turned) = (V::zero().sub(up), sums);
                for strip in 0..WIDTH {
                    let [a, b, c, d] = sums[strip];
                    turned[strip] = [b.mul(down), a.mul(up), d.mul(down), c.mul(up)];
                }
                self.pack::<V, WIDTH, RINGS>(job, turned, target);
            }
            self.pack::<V, WIDTH, RINGS>(job, sums, targets.own);
        }
    }

    /// From the sums to the spectra.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn pack<V: Simd<Scalar = T>, const WIDTH: usize, const RINGS: bool>(
        &self,
        job: &Job,
        sums: TileSums<V>,
        target: Target<T>,
    ) {
        let factors = target.factors.add((self.tile * FACTORS + job.half * FACTORS / 2) * V::LANES);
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
        let (index, len) = (self.tile - self.args.band.start, self.args.spectrum_len);
        if RINGS {
            let parts = target.spectra.add(index * PARTS * V::LANES);
            for strip in 0..WIDTH {
                for side in 0..2 {
                    sides[side][strip].store([parts, parts.add(V::LANES)], (4 * strip + 2 * side) * V::LANES);
                }
            }
        } else if WIDTH == 1 {
            store(sides[0][0], sides[1][0].reversed(), target.spectra.add(2 * index * len), job.places);
        } else {
            let (reversed, places) = ([sides[1][1].reversed(), sides[1][0].reversed()], job.places);
            store(sides[0][0], sides[0][1], target.spectra.add(2 * index * len), places);
            store(reversed[0], reversed[1], target.spectra.add((2 * index + 1) * len), places);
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
