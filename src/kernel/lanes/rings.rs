//! Between the points of an FFT, whose lanes are rings, and the caller's array.

use super::MOST_RINGS;
use crate::base::real::Scalar;
use crate::kernel::fft::complex::ComplexVector;
use crate::kernel::isa::hints::{align_stack, prefetch};
use crate::kernel::isa::simd::Simd;
use crate::kernel::runs::Runs;

/// The two parts take turns at this many points, since rings of 4096 bytes all share one set of the cache.
const POINTS_AT_ONCE: usize = 128;

/// In single precision, what is added to all points of each ring as they are stored: first a small part, then a large
/// one.
pub type RingMeans<T> = [[T; MOST_RINGS]; 2];

/// Rings whose points follow one another.
pub struct RingMove<'a, T> {
    /// The points of the FFT, in their natural order.
    pub work: *mut T,
    pub len: usize,
    pub starts: &'a [*mut T; MOST_RINGS],
    /// If the rings lie in runs of whole vectors: those, and the scalars from each start to the end of its run.
    pub runs: Option<(Runs, &'a [usize; MOST_RINGS])>,
    pub means: Option<&'a RingMeans<T>>,
}

/// Rings of an array with the latitude fastest.
pub struct ColumnMove<'a, T> {
    pub work: *mut T,
    pub len: usize,
    /// For the real and the imaginary part: where a whole vector would start in the first column, and the lanes from
    /// and up to which it has rings.
    pub parts: [(*mut T, [usize; 2]); 2],
    /// The scalars from one column to the next.
    pub distance: usize,
    pub means: Option<&'a RingMeans<T>>,
}

/// The means of the real (0) or the imaginary (1) part.
#[cfg_attr(optimised, inline(always))]
unsafe fn means_of<V: Simd>(means: Option<&RingMeans<V::Scalar>>, part: usize) -> [V; 2] {
    match means {
        Some([small, large]) => {
            [V::load(&small[part * V::LANES..][0]), V::load(&large[part * V::LANES..][0])]
        }
        None => [V::zero(); 2],
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn with_means<V: Simd>(values: V, [small, large]: [V; 2]) -> V {
    if V::Scalar::SINGLE { values.add(small).add(large) } else { values }
}

/// Moves `LANES` points from `first` on, of one part.
#[cfg_attr(optimised, inline(always))]
unsafe fn square<V: Simd, const LOADS: bool>(
    work: *mut V::Scalar,
    starts: &[*mut V::Scalar; 16],
    first: usize,
    means: [V; 2],
) {
    let mut square = [V::zero(); 16];
    for i in 0..V::LANES {
        square[i] = if LOADS {
            V::load(starts[i].wrapping_add(first))
        } else {
            with_means(V::load(work.add(2 * (first + i) * V::LANES)), means)
        };
    }
    V::transpose(&mut square);
    for i in 0..V::LANES {
        square[i].store(if LOADS {
            work.add(2 * (first + i) * V::LANES)
        } else {
            starts[i].wrapping_add(first)
        });
    }
}

/// Writes the rings from the points or, with `LOADS`, the reverse.
///
/// # Safety
/// The processor must have the instruction set of `V`. The points must be valid, and so must the ring of each lane,
/// which nothing else may write meanwhile. Several lanes may have the same ring.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn rings<V: Simd, const LOADS: bool>(args: &RingMove<V::Scalar>) {
    align_stack();
    let RingMove { work, len, starts: all_starts, runs, means } = *args;
    if len < V::LANES {
        for at in 0..2 * V::LANES * len {
            let (lane, point) = (at % (2 * V::LANES), work.add(at));
            let ring = all_starts[lane].add(at / (2 * V::LANES));
            let [small, large] =
                means.map_or([V::Scalar::default(); 2], |means| [means[0][lane], means[1][lane]]);
            if LOADS { *point = *ring } else { *ring = *point + small + large }
        }
        return;
    }
    let at_once = if runs.is_some() { len } else { POINTS_AT_ONCE };
    for from in (0..len).step_by(at_once) {
        for part in 0..2 {
            let (work, means, mut starts) =
                (work.add(part * V::LANES), means_of::<V>(means, part), [work; 16]);
            for i in 0..V::LANES {
                starts[i] = all_starts[part * V::LANES + i];
            }
            if let Some((runs, all_left)) = runs {
                let mut left = [0; 16];
                for i in 0..V::LANES {
                    left[i] = all_left[part * V::LANES + i];
                }
                for first in (0..len).step_by(V::LANES) {
                    square::<V, LOADS>(work, &starts, first, means);
                    for i in 0..V::LANES {
                        prefetch(starts[i].wrapping_add(first + 2 * (runs.len + runs.gap)));
                        let ends = left[i] == V::LANES;
                        left[i] = if ends { runs.len } else { left[i] - V::LANES };
                        starts[i] = starts[i].wrapping_add(if ends { runs.gap } else { 0 });
                    }
                }
                continue;
            }
            // The last square overlaps the one before, unless the lanes divide the length.
            let (mut first, end) = (from, len.min(from + at_once));
            while first + V::LANES <= end {
                square::<V, LOADS>(work, &starts, first, means);
                first += V::LANES;
            }
            if first < end {
                square::<V, LOADS>(work, &starts, end - V::LANES, means);
            }
        }
    }
}

/// The same for columns. Lanes with no ring are loaded as zeros.
///
/// # Safety
/// As for [`rings`], with the rings valid in all the columns.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn columns<V: Simd, const LOADS: bool>(args: &ColumnMove<V::Scalar>) {
    let ColumnMove { work, len, parts, distance, means } = *args;
    let means = [means_of::<V>(means, 0), means_of::<V>(means, 1)];
    let present = [V::lanes(parts[0].1[0], parts[0].1[1]), V::lanes(parts[1].1[0], parts[1].1[1])];
    for j in 0..len {
        for part in 0..2 {
            let (point, column) =
                (work.add((2 * j + part) * V::LANES), parts[part].0.wrapping_add(j * distance));
            match (LOADS, parts[part].1 == [0, V::LANES]) {
                (true, true) => V::load(column).store(point),
                (true, false) => V::load_masked(column, present[part]).store(point),
                (false, true) => with_means(V::load(point), means[part]).store(column),
                (false, false) => with_means(V::load(point), means[part]).store_masked(column, present[part]),
            }
        }
    }
}

/// Subtracts its mean from each ring of some points, and gives the sums, which it takes in double precision.
///
/// # Safety
/// The processor must have the instruction set of `V`.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn center<V: Simd>(work: &mut [V::Scalar], sums: &mut [f64; MOST_RINGS]) {
    let (len, work, mut totals) = (work.len() / (2 * V::LANES), work.as_mut_ptr(), [0.0; MOST_RINGS]);
    for j in 0..len {
        for ring in 0..2 * V::LANES {
            totals[ring] += (*work.add(2 * j * V::LANES + ring)).widen();
        }
    }
    let mut means = [V::Scalar::default(); MOST_RINGS];
    for ring in 0..2 * V::LANES {
        means[ring] = V::Scalar::narrow(totals[ring] / len as f64);
    }
    let means = [V::load(means.as_ptr()), V::load(means.as_ptr().add(V::LANES))];
    for j in 0..len {
        for part in 0..2 {
            let at = work.add((2 * j + part) * V::LANES);
            V::load(at).sub(means[part]).store(at);
        }
    }
    *sums = totals;
}

/// One wave on the rings of some strips, whose first sides are the first rings of an array and whose second sides are its
/// last ones, backwards.
pub struct WaveMove<T> {
    /// As [`super::sums::sum`] writes single rings.
    pub values: *mut T,
    pub strips: usize,
    /// The start and the end of the array. It has a complex number for each ring, or only the real part.
    pub ends: [*mut T; 2],
    pub is_complex: bool,
    pub factor: T,
}

/// Writes the array from the values times the factor or, with `LOADS`, the reverse.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the values and the rings of the strips must be valid.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn wave<V: Simd, const LOADS: bool>(args: &WaveMove<V::Scalar>) {
    let WaveMove { values, strips, ends, is_complex, factor } = *args;
    let (factor, len) = (V::splat(factor), V::LANES << usize::from(is_complex));
    for strip in 0..strips {
        for side in 0..2 {
            let (parts, at) = ([values, values.add(V::LANES)], (4 * strip + 2 * side) * V::LANES);
            let rings = if side == 0 { ends[0].add(strip * len) } else { ends[1].sub((strip + 1) * len) };
            let mut value = if !LOADS {
                ComplexVector::<V>::load(parts, at)
            } else if is_complex {
                let (re, im) = V::load(rings).unzip::<1>(V::load(rings.add(V::LANES)));
                ComplexVector { re, im }
            } else {
                ComplexVector { re: V::load(rings), im: V::zero() }
            };
            if side == 1 {
                value = value.reversed();
            }
            let (re, im) = (value.re.mul(factor), value.im.mul(factor));
            if LOADS {
                ComplexVector { re, im }.store(parts, at);
            } else if is_complex {
                let (low, high) = re.zip::<1>(im);
                low.store(rings);
                high.store(rings.add(V::LANES));
            } else {
                re.store(rings);
            }
        }
    }
}
