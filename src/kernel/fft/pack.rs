//! Moving a ring pair in and out of one complex FFT: north is its real part, south its imaginary.
//!
//! The Legendre stage keeps a ring pair's Fourier coefficients in blocks of consecutive orders. A block of
//! `block_size` orders is four segments of as many scalars: the parts symmetric (E) and antisymmetric (O)
//! about the equator for its even orders, then the same for its odd orders. North is E + O and south is E −
//! O.

use super::Means;
use super::complex::ComplexVector;
use super::phases::Phases;
use crate::base::real::Scalar;
use crate::kernel::isa::hints::fence;
use crate::kernel::isa::simd::Simd;
use crate::kernel::panel::line;
use crate::kernel::{Kernels, Stores};

/// The orders that the kernels move when asked for `orders`: a whole line of each parity.
pub fn rounded_orders<T>(orders: usize) -> usize {
    orders.next_multiple_of(line::<T>())
}

/// What multiplies a ring pair's coefficients on their way in or out.
#[derive(Clone, Copy)]
pub struct PairFactors<'a, T> {
    /// For the northern and the southern ring.
    pub weights: [T; 2],
    /// A real factor for each order.
    pub gains: Option<&'a [T]>,
    /// They multiply z(k) by exp(ikφ) in both directions.
    pub phases: Option<&'a Phases<T>>,
    /// Whether z(k) is also multiplied by ik. Unpacking then adds to the blocks.
    pub differentiates: bool,
}

/// A ring pair's coefficients in blocks, and as the complex spectrum z of north + i · south.
#[derive(Clone, Copy)]
pub struct PackArgs<'a, T> {
    blocks: *mut T,
    block_size: usize,
    /// The real and the imaginary parts of z.
    spectrum: [*mut T; 2],
    placement: Placement,
    factors: PairFactors<'a, T>,
    streams: bool,
}

/// Where a spectrum lies in its arrays: z(m) at `up + m` and z(−m) at `down − m`.
#[derive(Clone, Copy)]
pub struct Placement {
    pub up: usize,
    pub down: usize,
    /// A result of [`rounded_orders`].
    pub orders: usize,
}

impl Placement {
    #[cfg_attr(optimised, inline(always))]
    fn checked<'a, T>(
        self,
        (blocks, len): (*mut T, usize),
        block_size: usize,
        spectrum: [&mut [T]; 2],
        factors: PairFactors<'a, T>,
    ) -> PackArgs<'a, T> {
        let Self { up, down, orders } = self;
        assert!(block_size.is_multiple_of(line::<T>()) && orders.is_multiple_of(line::<T>()));
        assert!(4 * orders.next_multiple_of(block_size) <= len && orders <= down);
        assert!(factors.gains.is_none_or(|gains| orders <= gains.len()));
        let spectrum = spectrum.map(|part| part[..(up + orders).max(down + 1)].as_mut_ptr());
        PackArgs { blocks, block_size, spectrum, placement: self, factors, streams: false }
    }

    /// Forms z from the blocks, with their factors. z(0) is left to be replaced, and z(−orders) is zero.
    #[inline]
    pub fn pack<T: Scalar>(
        self,
        kernels: &Kernels<T>,
        blocks: &[T],
        block_size: usize,
        factors: PairFactors<T>,
        spectrum: [&mut [T]; 2],
    ) {
        let args = self.checked((blocks.as_ptr().cast_mut(), blocks.len()), block_size, spectrum, factors);
        // SAFETY: the bounds were checked, packing only reads the blocks, and the processor can run it.
        unsafe { (kernels.pack)(&args) }
    }

    /// Splits z into the spectra of the rings, conjugates and weights them, and stores their sum as E and
    /// their difference as O. z(0) must be at `down` too. The blocks are streamed only if they start on a
    /// line.
    #[inline]
    pub fn unpack<T: Scalar>(
        self,
        kernels: &Kernels<T>,
        spectrum: [&mut [T]; 2],
        factors: PairFactors<T>,
        blocks: &mut [T],
        block_size: usize,
        stores: Stores,
    ) {
        let streams = stores == Stores::Streamed && blocks.as_ptr().addr().is_multiple_of(64);
        let args = PackArgs {
            streams,
            ..self.checked((blocks.as_mut_ptr(), blocks.len()), block_size, spectrum, factors)
        };
        // SAFETY: the bounds were checked, and the processor can run the kernel.
        unsafe { (kernels.unpack)(&args) }
        if streams {
            fence();
        }
    }
}

/// Takes vectors of the even and of the odd orders to the real and the imaginary parts of all, or back.
#[cfg_attr(optimised, inline(always))]
unsafe fn exchange<V: Simd>(a: V, b: V) -> (V, V) {
    let first = |i: usize| if i.is_multiple_of(2) { i } else { i - 1 + V::LANES };
    (a.permute(b, first), a.permute(b, |i| first(i) + 1))
}

/// The real and imaginary parts of both rings from order `m` on, times their phases and, if
/// `differentiates`, im; or times the conjugates of those.
#[cfg_attr(optimised, inline(always))]
unsafe fn turned<V: Simd, const CONJUGATE: bool>(
    mut rings: [(V, V); 2],
    phases: Option<&Phases<V::Scalar>>,
    differentiates: bool,
    m: usize,
) -> [(V, V); 2] {
    if differentiates {
        let mut steps = [V::Scalar::default(); 16];
        for lane in 0..V::LANES {
            steps[lane] = V::Scalar::narrow(lane as f64);
        }
        let orders = V::load(steps.as_ptr()).add(V::splat(V::Scalar::narrow(m as f64)));
        let (up, down) =
            if CONJUGATE { (V::zero().sub(orders), orders) } else { (orders, V::zero().sub(orders)) };
        for ring in &mut rings {
            *ring = (ring.1.mul(down), ring.0.mul(up));
        }
    }
    if let Some(phases) = phases {
        let mut phase = phases.vector::<V>(m);
        if CONJUGATE {
            phase.im = V::zero().sub(phase.im);
        }
        for ring in &mut rings {
            let ComplexVector { re, im } = ComplexVector { re: ring.0, im: ring.1 }.mul(phase);
            *ring = (re, im);
        }
    }
    rings
}

/// z(m) = N + iS and z(−m) = conj(N − iS) or, with `UNPACK`, N and S from the z of their conjugates.
/// [`Placement`] has checked all that it assumes.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the arguments must come from [`Placement`], which checks
/// the cells and the spectrum.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn pack<V: Simd, const UNPACK: bool>(args: &PackArgs<V::Scalar>) {
    let PackArgs {
        blocks,
        block_size,
        spectrum,
        placement: Placement { up, down, orders },
        factors: PairFactors { weights, gains, phases, differentiates },
        streams,
    } = *args;
    let factor = V::splat(V::Scalar::narrow(if UNPACK { 0.5 } else { 1.0 }));
    let weights = (V::splat(weights[0]).mul(factor), V::splat(weights[1]).mul(factor));
    // z(−m) is stored a step late, when the order after its vector is known, so that the store is aligned.
    let late = |i: usize| V::LANES - i;
    let mut before = [V::zero(); 2];
    let (mut block, mut column) = (blocks, 0);
    for step in 0..orders / V::LANES {
        let (m, at) = (step * V::LANES, block.add(column));
        let segments = [at, at.add(block_size), at.add(2 * block_size), at.add(3 * block_size)];
        let (north_weight, south_weight) = match gains {
            Some(gains) => {
                let gain = V::load(gains.as_ptr().add(m));
                (weights.0.mul(gain), weights.1.mul(gain))
            }
            None => weights,
        };
        if UNPACK {
            let (plus_re, plus_im) = (V::load(spectrum[0].add(up + m)), V::load(spectrum[1].add(up + m)));
            let from = down + 1 - m - V::LANES;
            let (minus_re, minus_im) = (V::load(spectrum[0].add(from)), V::load(spectrum[1].add(from)));
            let reversed = |i: usize| V::LANES - 1 - i;
            let (minus_re, minus_im) =
                (minus_re.permute(minus_re, reversed), minus_im.permute(minus_im, reversed));
            let north = (plus_re.add(minus_re).mul(north_weight), minus_im.sub(plus_im).mul(north_weight));
            let south = (plus_im.add(minus_im).mul(south_weight), plus_re.sub(minus_re).mul(south_weight));
            let [north, south] = turned::<V, true>([north, south], phases, differentiates, m);
            let even = exchange(north.0.add(south.0), north.1.add(south.1));
            let odd = exchange(north.0.sub(south.0), north.1.sub(south.1));
            let values = [even.0, odd.0, even.1, odd.1];
            for i in 0..4 {
                if differentiates {
                    values[i].add(V::load(segments[i])).store(segments[i]);
                } else if streams {
                    values[i].stream(segments[i]);
                } else {
                    values[i].store(segments[i]);
                }
            }
        } else {
            let (even, odd) = (
                exchange(V::load(segments[0]), V::load(segments[2])),
                exchange(V::load(segments[1]), V::load(segments[3])),
            );
            let north = (even.0.add(odd.0).mul(north_weight), even.1.add(odd.1).mul(north_weight));
            let south = (even.0.sub(odd.0).mul(south_weight), even.1.sub(odd.1).mul(south_weight));
            let [north, south] = turned::<V, false>([north, south], phases, differentiates, m);
            north.0.sub(south.1).store(spectrum[0].add(up + m));
            north.1.add(south.0).store(spectrum[1].add(up + m));
            let minus = [north.0.add(south.1), south.0.sub(north.1)];
            if step > 0 {
                for part in 0..2 {
                    before[part].permute(minus[part], late).store(spectrum[part].add(down - m));
                }
            }
            before = minus;
        }
        column += V::LANES;
        if column == block_size {
            (block, column) = (block.add(4 * block_size), 0);
        }
    }
    if !UNPACK && orders > 0 {
        for part in 0..2 {
            before[part].permute(V::zero(), late).store(spectrum[part].add(down - orders));
        }
    }
}

/// Interleaves two rings into complex numbers, adding a constant to each.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn interleave<V: Simd>(rings: [&[V::Scalar]; 2], added: [V::Scalar; 2], pairs: &mut [V::Scalar]) {
    let len = rings[0].len();
    assert!(rings[1].len() == len && pairs.len() == 2 * len);
    for vector in 0..len / V::LANES {
        let i = vector * V::LANES;
        let north = V::load(rings[0].as_ptr().add(i)).add(V::splat(added[0]));
        let (low, high) = north.zip::<1>(V::load(rings[1].as_ptr().add(i)).add(V::splat(added[1])));
        low.store(pairs.as_mut_ptr().add(2 * i));
        high.store(pairs.as_mut_ptr().add(2 * i + V::LANES));
    }
    for i in len / V::LANES * V::LANES..len {
        (pairs[2 * i], pairs[2 * i + 1]) = (rings[0][i] + added[0], rings[1][i] + added[1]);
    }
}

/// Separates complex numbers into two rings, adding its mean to each.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn separate<V: Simd>(
    pairs: &[V::Scalar],
    Means { small, large }: Means<V::Scalar>,
    [north, south]: [&mut [V::Scalar]; 2],
) {
    let len = north.len();
    assert!(south.len() == len && pairs.len() == 2 * len);
    for vector in 0..len / V::LANES {
        let i = vector * V::LANES;
        let from = pairs.as_ptr().add(2 * i);
        let (re, im) = V::load(from).unzip::<1>(V::load(from.add(V::LANES)));
        re.add(V::splat(small[0])).add(V::splat(large[0])).store(north.as_mut_ptr().add(i));
        im.add(V::splat(small[1])).add(V::splat(large[1])).store(south.as_mut_ptr().add(i));
    }
    for i in len / V::LANES * V::LANES..len {
        north[i] = pairs[2 * i] + small[0] + large[0];
        south[i] = pairs[2 * i + 1] + small[1] + large[1];
    }
}

/// The sum of a ring in double precision, whose vectors are `V`.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn sum<V: Simd<Scalar = f64>, T: Scalar>(ring: &[T]) -> f64 {
    let (mut sums, chunks) = ([V::zero(); 4], ring.chunks_exact(4 * V::LANES));
    let mut rest = chunks.remainder();
    for chunk in chunks {
        for i in 0..4 {
            sums[i] = sums[i].add(widened(&chunk[i * V::LANES..]));
        }
    }
    while rest.len() >= V::LANES {
        (sums[0], rest) = (sums[0].add(widened(rest)), &rest[V::LANES..]);
    }
    let [a, b, c, d] = V::sums(sums);
    (a + b) + (c + d) + rest.iter().map(|value| value.widen()).sum::<f64>()
}

/// The first vector of `values`, in double precision.
#[cfg_attr(optimised, inline(always))]
unsafe fn widened<V: Simd<Scalar = f64>, T: Scalar>(values: &[T]) -> V {
    let mut lanes = [0.0; 8];
    for lane in 0..V::LANES {
        lanes[lane] = values[lane].widen();
    }
    V::load(lanes.as_ptr())
}
