//! The loops between the lanes' DFT and the rings. [`super::Interpolation`] has checked all that they assume.

use super::band::{TILE_VECTORS, tile_rows};
use super::{FineRing, InterpolationArgs, PASSES_SHARE, residues, row_len};
use crate::kernel::fft::across::with_mean;
use crate::kernel::fft::codelets::dft;
use crate::kernel::fft::complex::ComplexVector;
use crate::kernel::fft::prefetch::{AheadPrefetcher, Fetch, WHOLE};
use crate::kernel::fft::{Means, Parts};
use crate::kernel::isa::hints::align_stack;
use crate::kernel::isa::simd::Simd;

/// `LANES` rows one after another or, transposed, a vector for each scalar of a row.
type Square<V> = [V; 16];

/// The part of the time of analysis that loading the points takes, out of [`WHOLE`].
const LOADING_SHARE: usize = 3;

/// The vectors in a row.
const fn row_vectors<V: Simd>() -> usize {
    row_len(V::LANES) / V::LANES
}

/// From rows to a vector for each of their scalars or, with `BACK`, the reverse.
#[cfg_attr(optimised, inline(always))]
unsafe fn transposed<V: Simd, const BACK: bool>(from: Square<V>) -> Square<V> {
    let mut to = from;
    for v in 0..row_vectors::<V>() {
        let mut square = [V::zero(); 16];
        for i in 0..V::LANES {
            square[i] = from[if BACK { v * V::LANES + i } else { i * row_vectors::<V>() + v }];
        }
        V::transpose(&mut square);
        for i in 0..V::LANES {
            to[if BACK { i * row_vectors::<V>() + v } else { v * V::LANES + i }] = square[i];
        }
    }
    to
}

/// `x · conj(turn)`.
#[cfg_attr(optimised, inline(always))]
unsafe fn turned_back<V: Simd>(x: ComplexVector<V>, turn: ComplexVector<V>) -> ComplexVector<V> {
    x.swapped().mul(turn).swapped()
}

/// The sums of neighbouring fours of lanes: those of `a`, and then those of `b`.
#[cfg_attr(optimised, inline(always))]
unsafe fn sum_fours<V: Simd>(a: V, b: V) -> V {
    let (even, odd) = a.unzip::<4>(b);
    even.add(odd)
}

/// From the lanes' DFT to the rows of the finer ring that synthesis needs.
#[cfg_attr(optimised, inline(always))]
unsafe fn make_fine_rows<V: Simd>(args: &InterpolationArgs<V::Scalar>) {
    let (fine, sources) = (&*args.tables.fine, args.tables.to_ring.sources());
    let (work, rows, turns) = (args.work, args.rows, fine.turns.as_ptr());
    let first = FineRing::<V::Scalar>::MARGIN.wrapping_add_signed(sources.start);
    for (row, &[up, down]) in fine.places[first..][..sources.len()].iter().enumerate() {
        let turn = ComplexVector::<V>::from_table(turns, first + row);
        let up = ComplexVector::load(work, up as usize).mul(turn);
        let down = turned_back(ComplexVector::load(work, down as usize), turn);
        let mut x = [up.re, down.re, up.im, down.im];
        if V::LANES >= 8 {
            (x[0], x[1]) = (sum_fours(x[0], x[1]), sum_fours(x[2], x[3]));
        }
        if V::LANES == 16 {
            x[0] = sum_fours(x[0], x[1]);
        }
        for v in 0..row_vectors::<V>() {
            x[v].store(rows.add(row * row_len(V::LANES) + v * V::LANES));
        }
    }
}

/// Quarter `index` of a row, repeated over the lanes.
#[cfg_attr(optimised, inline(always))]
unsafe fn repeated<V: Simd>(row: *const V::Scalar, index: usize) -> V {
    let at = index * residues(V::LANES);
    let x = V::load(row.add(at / V::LANES * V::LANES));
    if V::LANES > 4 { x.permute(x, |i| at % V::LANES + i % 4) } else { x }
}

/// What a row of the finer ring gives to the lanes from φ or, with `DOWN`, from −φ.
#[cfg_attr(optimised, inline(always))]
unsafe fn fine_term<V: Simd, const DOWN: bool>(
    rows: *const V::Scalar,
    turns: *const V::Scalar,
    row: usize,
) -> ComplexVector<V> {
    let (turn, row) = (ComplexVector::from_table(turns, row), rows.add(row * row_len(V::LANES)));
    if DOWN {
        turned_back(ComplexVector { re: repeated(row, 1), im: repeated(row, 3) }, turn)
    } else {
        ComplexVector { re: repeated(row, 0), im: repeated(row, 2) }.mul(turn)
    }
}

/// The transpose of [`make_fine_rows`], over one period: −π/4 ≤ φ < π/4.
#[cfg_attr(optimised, inline(always))]
unsafe fn sum_fine_rows<V: Simd>(args: &InterpolationArgs<V::Scalar>) {
    let (fine, margin) = (&*args.tables.fine, FineRing::<V::Scalar>::MARGIN);
    let (work, rows, turns) = (args.work, args.rows, fine.turns.as_ptr().add(2 * V::LANES * margin));
    let (vectors, places) = (fine.fft.points, fine.fft.places.as_ptr());
    if V::LANES <= 4 {
        for j in 0..vectors / 2 {
            fine_term::<V, false>(rows, turns, j).store(work, *places.add(j) as usize);
            fine_term::<V, true>(rows, turns, j + 1).store(work, *places.add(vectors - 1 - j) as usize);
        }
    } else {
        for j in 0..vectors {
            let mut sum =
                fine_term::<V, false>(rows, turns, j).add(fine_term::<V, true>(rows, turns, vectors - j));
            if V::LANES == 16 {
                let up = fine_term::<V, false>(rows, turns, vectors + j);
                sum = sum.add(up.add(fine_term::<V, true>(rows, turns, 2 * vectors - j)));
            }
            sum.store(work, *places.add(j) as usize);
        }
    }
}

/// Writes the points of the rows from `first` on to rings of `len` points.
#[cfg_attr(optimised, inline(always))]
unsafe fn store_points<V: Simd>(
    rows: Square<V>,
    first: usize,
    rings: Parts<V::Scalar>,
    len: usize,
    means: Means<V::Scalar>,
) {
    let (count, scalars) = (residues(V::LANES), transposed::<V, false>(rows));
    let (mut up, mut down) = ([ComplexVector::<V>::zero(); 16], [ComplexVector::<V>::zero(); 16]);
    for r in 0..count {
        up[r] = ComplexVector { re: scalars[r], im: scalars[2 * count + r] };
        down[r] = ComplexVector { re: scalars[count + r], im: scalars[3 * count + r] }.reversed();
    }
    dft(&mut up, count);
    dft(&mut down, count);
    for s in 0..count {
        with_mean(up[s], means).store(rings, s * (len / count) + first);
        let (x, at) =
            (with_mean(down[(s + 1) % count], means), (s + 1) * (len / count) + 1 - first - V::LANES);
        if s + 1 == count && first == 0 {
            // The last lane is the ring's first point again.
            x.re.store_masked(rings[0].add(at), V::lanes(0, V::LANES - 1));
            x.im.store_masked(rings[1].add(at), V::lanes(0, V::LANES - 1));
        } else {
            x.store(rings, at);
        }
    }
}

/// A pair of rings that can be read across their ends.
struct PeriodicRings<T> {
    rings: Parts<T>,
    len: isize,
    /// The last vector of each ring and then its first.
    seams: Parts<T>,
}

impl<T> PeriodicRings<T> {
    /// The points from `at` on, which is less than a turn outside the ring.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load<V: Simd<Scalar = T>>(&self, at: isize) -> ComplexVector<V> {
        let last = self.len - V::LANES as isize;
        if at as usize <= last as usize {
            return ComplexVector::load(self.rings, at as usize);
        }
        let at = if at < 0 { at + self.len } else { at - if at >= self.len { self.len } else { 0 } };
        let (parts, at) = if at <= last { (self.rings, at) } else { (self.seams, at - last) };
        ComplexVector::load(parts, at as usize)
    }
}

/// The transpose of [`store_points`], for rows that may lie beyond either end.
#[cfg_attr(optimised, inline(always))]
unsafe fn load_points<V: Simd>(
    rings: &PeriodicRings<V::Scalar>,
    first: isize,
    added: [V::Scalar; 2],
) -> Square<V> {
    let count = residues(V::LANES);
    let quarter = (rings.len as usize / count) as isize;
    let (mut up, mut down) = ([ComplexVector::<V>::zero(); 16], [ComplexVector::<V>::zero(); 16]);
    for s in 0..count {
        let start = s as isize * quarter;
        up[s] = rings.load(start + first).add(ComplexVector::<V>::splat(added));
        down[(s + 1) % count] = rings
            .load(start + quarter + 1 - first - V::LANES as isize)
            .add(ComplexVector::<V>::splat(added))
            .reversed();
    }
    dft(&mut up, count);
    dft(&mut down, count);
    let mut scalars = [V::zero(); 16];
    for r in 0..count {
        (scalars[r], scalars[2 * count + r]) = (up[r].re, up[r].im);
        (scalars[count + r], scalars[3 * count + r]) = (down[r].re, down[r].im);
    }
    transposed::<V, true>(scalars)
}

/// From the lanes' DFT in the work array to the rings, with the means added.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the rings, the work array and the rows must have the
/// lengths that the tables were made for.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn synthesize<V: Simd>(args: &InterpolationArgs<V::Scalar>) {
    align_stack();
    make_fine_rows::<V>(args);
    let InterpolationArgs { tables, weights, rings, rows, means, ahead, .. } = *args;
    let (band, len, tile) = (tables.to_ring, tables.len, tile_rows(V::LANES));
    let source = rows.offset(-band.sources().start * row_len(V::LANES) as isize);
    let mut prefetcher = AheadPrefetcher::new(ahead, PASSES_SHARE..WHOLE, band.rows / tile);
    for square in 0..band.rows / V::LANES {
        let (index, mut sums) = (square * V::LANES, [V::zero(); 16]);
        let first = band.group_start(index);
        for part in 0..V::LANES / tile {
            prefetcher.fetch::<V>(V::LANES);
            let rows = band.tile::<V>(weights, source, index + part * tile, first + part * tile);
            for v in 0..TILE_VECTORS {
                sums[part * TILE_VECTORS + v] = rows[v];
            }
        }
        store_points(sums, first, rings, len, means);
    }
}

/// The transpose of [`synthesize`], after adding the large part of the means to the rings' values.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the rings, the work array and the rows must have the
/// lengths that the tables were made for.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn project<V: Simd>(args: &InterpolationArgs<V::Scalar>) {
    align_stack();
    let InterpolationArgs { tables, weights, rings, rows, means, ahead, .. } = *args;
    let (band, len, tile) = (tables.to_fine, tables.len, tile_rows(V::LANES));
    let mut seams = [[V::zero(); 2]; 2];
    for part in 0..2 {
        seams[part] = [V::load(rings[part].add(len - V::LANES)), V::load(rings[part])];
    }
    let seams = [seams[0].as_mut_ptr().cast(), seams[1].as_mut_ptr().cast()];
    let rings = PeriodicRings { rings, len: len as isize, seams };
    let (sources, row) = (band.sources(), row_len(V::LANES) as isize);
    let (source, squares) =
        (rows.offset((band.lead() as isize - sources.start) * row), sources.len().div_ceil(V::LANES));
    let mut prefetcher = AheadPrefetcher::new(ahead, 0..LOADING_SHARE, squares);
    for square in 0..squares {
        prefetcher.fetch::<V>(V::LANES);
        let first = sources.start + (square * V::LANES) as isize;
        let square = load_points::<V>(&rings, first, means.large);
        for v in 0..row_len(V::LANES) {
            square[v].store(source.offset(first * row).add(v * V::LANES));
        }
    }

    let mut prefetcher = AheadPrefetcher::new(ahead, LOADING_SHARE..WHOLE - PASSES_SHARE, band.rows / tile);
    for index in 0..band.rows / tile {
        prefetcher.fetch::<V>(V::LANES);
        let sums = band.tile::<V>(weights, source, index * tile, index * tile);
        for v in 0..TILE_VECTORS {
            sums[v].store(rows.add((index * TILE_VECTORS + v) * V::LANES));
        }
    }
    sum_fine_rows::<V>(args);
}
