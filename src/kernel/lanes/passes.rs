//! The passes of [`super::fft`].

use super::CELL;
use super::fft::{LaneFft, LanePass, StripAhead};
use crate::kernel::fft::codelets::{ComplexVector, dft_of};
use crate::kernel::isa::hints::{align_stack, prefetch, prefetch_lines};
use crate::kernel::isa::simd::Simd;
use crate::kernel::runs::Runs;

type Points<V> = [ComplexVector<V>; 16];

#[cfg_attr(optimised, inline(always))]
unsafe fn load<V: Simd>(point: *const V::Scalar) -> ComplexVector<V> {
    ComplexVector { re: V::load(point), im: V::load(point.add(V::LANES)) }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn store<V: Simd>(value: ComplexVector<V>, point: *mut V::Scalar) {
    value.re.store(point);
    value.im.store(point.add(V::LANES));
}

/// Spreads the prefetches evenly over the points of all passes.
struct Prefetcher {
    /// What is next, and the bytes by which it moves on for each point.
    rings: [*const u8; 2],
    ring_step: usize,
    /// Those of the rings, and the bytes that are done of the present one.
    runs: Runs,
    within: usize,
    cells: *const u8,
    cell_step: usize,
}

impl Prefetcher {
    #[cfg_attr(optimised, inline(always))]
    fn new<T>(fft: &LaneFft<T>, upcoming: &StripAhead) -> Self {
        let step = |bytes: usize| (bytes as u32).div_ceil((fft.len * fft.passes.len()) as u32) as usize;
        Self {
            rings: upcoming.rings.map(std::ptr::without_provenance),
            ring_step: step(upcoming.ring_bytes),
            runs: upcoming.ring_runs,
            within: 0,
            cells: std::ptr::without_provenance(upcoming.cells),
            cell_step: step(upcoming.cell_bytes),
        }
    }

    /// The counts of lines are constants. They keep up if there are two passes for the rings, and three for
    /// the cells.
    #[cfg_attr(optimised, inline(always))]
    fn advance<V>(&mut self, points: usize) {
        if self.runs.gap > 0 {
            let mut rest = points * self.ring_step;
            while rest > 0 {
                let step = rest.min(64);
                (rest, self.within) = (rest - step, self.within + step);
                let gap = if self.within >= self.runs.len { self.runs.gap } else { 0 };
                self.within -= if gap > 0 { self.runs.len } else { 0 };
                for side in 0..2 {
                    prefetch(self.rings[side]);
                    self.rings[side] = self.rings[side].wrapping_add(step + gap);
                }
            }
        } else if self.ring_step > 0 {
            for side in 0..2 {
                prefetch_lines(self.rings[side], (points * size_of::<V>()).div_ceil(2 * 64));
                self.rings[side] = self.rings[side].wrapping_add(points * self.ring_step);
            }
        }
        if self.cell_step > 0 {
            prefetch_lines(self.cells, (2 * points * size_of::<V>()).div_ceil(3 * 64));
            self.cells = self.cells.wrapping_add(points * self.cell_step);
        }
    }
}

/// A DFT followed by its twiddle factors, or the transpose of that.
#[cfg_attr(optimised, inline(always))]
unsafe fn butterfly<V: Simd, const RADIX: usize, const TRANSPOSED: bool>(
    x: &mut Points<V>,
    twiddles: *const [V::Scalar; 2],
) {
    if !TRANSPOSED {
        dft_of::<V, RADIX>(x);
    }
    for i in 1..RADIX {
        let [re, im] = *twiddles.add(i - 1);
        x[i] = x[i].mul(ComplexVector { re: V::splat(re), im: V::splat(im) });
    }
    if TRANSPOSED {
        dft_of::<V, RADIX>(x);
    }
}

/// The first pass. The point at `absent` stands for all frequencies that the cells lack.
#[cfg_attr(optimised, inline(always))]
unsafe fn first_pass<V: Simd, const RADIX: usize, const TRANSPOSED: bool>(
    fft: &LaneFft<V::Scalar>,
    cells: *mut V::Scalar,
    absent: u32,
    work: *mut V::Scalar,
    prefetcher: &mut Prefetcher,
) {
    let (frequencies, twiddles, distance) =
        (fft.frequencies.as_ptr(), fft.twiddles.as_ptr(), fft.branch_distance);
    for k in 0..fft.passes[0].stride {
        prefetcher.advance::<V>(RADIX);
        let frequency = |i: usize| cells.add((*frequencies.add(k * RADIX + i)).min(absent) as usize);
        let point = |i: usize| work.add(2 * k * V::LANES + i * distance);
        let mut x = [ComplexVector::<V>::zero(); 16];
        for i in 0..RADIX {
            x[i] = load(if TRANSPOSED { point(i) } else { frequency(i) });
        }
        butterfly::<V, RADIX, TRANSPOSED>(&mut x, twiddles.add(k * (RADIX - 1)));
        for i in 0..RADIX {
            store(x[i], if TRANSPOSED { frequency(i) } else { point(i) });
        }
    }
}

/// Consecutive branches of the work array.
#[derive(Clone, Copy)]
struct Branches<T> {
    start: *mut T,
    count: usize,
    /// The scalars in each, and from one to the next.
    len: usize,
    distance: usize,
}

#[cfg_attr(optimised, inline(always))]
unsafe fn middle_pass<V: Simd, const RADIX: usize, const TRANSPOSED: bool>(
    branches: Branches<V::Scalar>,
    stride: usize,
    twiddles: *const [V::Scalar; 2],
    prefetcher: &mut Prefetcher,
) {
    let distance = 2 * V::LANES * stride;
    for branch in 0..branches.count {
        let mut start = 0;
        while start < branches.len {
            for k in 0..stride {
                prefetcher.advance::<V>(RADIX);
                let first = branches.start.add(branch * branches.distance + start + 2 * k * V::LANES);
                let mut x = [ComplexVector::<V>::zero(); 16];
                for i in 0..RADIX {
                    x[i] = load(first.add(i * distance));
                }
                butterfly::<V, RADIX, TRANSPOSED>(&mut x, twiddles.add(k * (RADIX - 1)));
                for i in 0..RADIX {
                    store(x[i], first.add(i * distance));
                }
            }
            start += RADIX * distance;
        }
    }
}

/// The last pass, which is its own transpose.
#[cfg_attr(optimised, inline(always))]
unsafe fn last_pass<V: Simd, const RADIX: usize>(branches: Branches<V::Scalar>, prefetcher: &mut Prefetcher) {
    for branch in 0..branches.count {
        let mut start = 0;
        while start < branches.len {
            prefetcher.advance::<V>(RADIX);
            let first = branches.start.add(branch * branches.distance + start);
            let mut x = [ComplexVector::<V>::zero(); 16];
            for i in 0..RADIX {
                x[i] = load(first.add(2 * i * V::LANES));
            }
            dft_of::<V, RADIX>(&mut x);
            for i in 0..RADIX {
                store(x[i], first.add(2 * i * V::LANES));
            }
            start += 2 * RADIX * V::LANES;
        }
    }
}

/// Evaluates `$body` with the constant `$name` set to `$radix`, which is one of the list.
macro_rules! with_radix {
    ($name:ident = $radix:expr, [$($value:literal)*], $body:expr) => {
        match $radix {
            $($value => {
                const $name: usize = $value;
                $body
            })*
            _ => unreachable!("no pass has that radix"),
        }
    };
}

/// All passes but the first, on as many branches at a time as stay in the first-level cache.
#[cfg_attr(optimised, inline(always))]
unsafe fn later_passes<V: Simd, const TRANSPOSED: bool>(
    fft: &LaneFft<V::Scalar>,
    work: *mut V::Scalar,
    prefetcher: &mut Prefetcher,
) {
    let (first, passes, distance) = (fft.passes[0], &fft.passes[1..], fft.branch_distance);
    let at_once = (V::TUNING.caches.fft_bytes / (distance * size_of::<V::Scalar>())).max(1);
    let mut branch = 0;
    while branch < first.radix {
        let count = at_once.min(first.radix - branch);
        let branches = Branches {
            start: work.add(branch * distance),
            count,
            len: 2 * V::LANES * first.stride,
            distance,
        };
        for i in 0..passes.len() {
            let LanePass { radix, stride, twiddles } =
                passes[if TRANSPOSED { passes.len() - 1 - i } else { i }];
            if stride == 1 {
                with_radix!(R = radix, [2 3 4 5 6 8 10 12 15 16], last_pass::<V, R>(branches, prefetcher));
            } else {
                let twiddles = fft.twiddles.as_ptr().add(twiddles);
                with_radix!(R = radix, [3 4 5 8], {
                    middle_pass::<V, R, TRANSPOSED>(branches, stride, twiddles, prefetcher)
                });
            }
        }
        branch += count;
    }
}

/// See [`super::LaneKernels::fft`] and its transpose, which check the lengths.
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through `LaneKernels::fft` or
/// its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn transform<V: Simd, const TRANSPOSED: bool>(
    fft: &LaneFft<V::Scalar>,
    cells: &mut [V::Scalar],
    work: &mut [V::Scalar],
    upcoming: &StripAhead,
) {
    align_stack();
    let absent = cells.len() - CELL * V::LANES;
    let (cells, work, prefetcher) =
        (cells.as_mut_ptr(), work.as_mut_ptr(), &mut Prefetcher::new(fft, upcoming));
    if TRANSPOSED {
        later_passes::<V, true>(fft, work, prefetcher);
    } else {
        store(ComplexVector::<V>::zero(), cells.add(absent));
    }
    let radix = fft.passes[0].radix;
    with_radix!(R = radix, [3 4 5 8], {
        first_pass::<V, R, TRANSPOSED>(fft, cells, absent as u32, work, prefetcher)
    });
    if TRANSPOSED {
        store(load::<V>(cells), cells.add(2 * V::LANES));
    } else {
        later_passes::<V, false>(fft, work, prefetcher);
    }
}
