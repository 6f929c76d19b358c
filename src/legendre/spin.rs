//! Spin-weighted series as scalar ones.
//!
//! The harmonics of spin ±s and order m are, in θ, the orthonormal Jacobi functions
//! (1−x)^(α/2) (1+x)^(β/2) P(α,β) with {α, β} = {|m−s|, m+s}, and Legendre functions of order ν are those with
//! α = β = ν. A series with β + 2 is also one with β and the same top degree, through an orthogonal
//! sweep. Down the degrees, with h = (α+β)/2, g = (β−α)/2 and a carry t, the coefficient x becomes
//! `c t + s x` and the carry `c x − s t`:
//!
//! ```text
//! s² = (l−h)(l−g) / d      c² = (β+1)(2l+1) / d      d = (l+g+1)(l+h+1)
//! ```
//!
//! For α the same holds with the two exchanged and s negated. So for m ≥ s, both Q and U are scalar series of
//! order m − s. Nothing is divided by sin θ, no degree above the top one is needed, and poles are not special.

use super::roots::Roots;
use crate::base::real::Scalar;
use crate::kernel::lanes::series::scalar_order;
use crate::kernel::{Direction, vectorised};
use crate::options::Kernel;

/// Degrees whose factors are worked out together. The tables of roots reach twice this far past their end.
const CHUNK: usize = 24;

/// The coefficients of one degree: two complex numbers.
pub type SpinPair = [f64; 4];

/// One sweep, or its transpose. The series of spin +s, in the first half of each pair, has α and
/// β the other way round, so its sines have the opposite sign.
#[inline(always)]
fn sweep(
    roots: &Roots,
    series: &mut [SpinPair],
    [kept, lowered]: [usize; 2],
    sign: f64,
    direction: Direction,
) {
    let transposed = direction == Direction::Transposed;
    let h = (kept + lowered) / 2;
    let (series, edge) = (&mut series[h..], roots.root[lowered + 1]);
    let (chunks, mut carry) = (series.len().div_ceil(CHUNK), [0.0; 4]);
    for chunk in 0..chunks {
        // The factors of a chunk are worked out together, so that the sweep itself has little to do.
        let n = CHUNK * if transposed { chunk } else { chunks - 1 - chunk };
        let (above, across) = (&roots.root[n..][..CHUNK], &roots.root[kept + n..][..CHUNK]);
        let (first, second) =
            (&roots.inverse[lowered + 1 + n..][..CHUNK], &roots.inverse[2 * h + 1 + n..][..CHUNK]);
        let odd = &roots.root[2 * (h + n) + 1..][..2 * CHUNK];
        let (mut sines, mut cosines) = ([0.0; CHUNK], [0.0; CHUNK]);
        for i in 0..CHUNK {
            let norm = first[i] * second[i];
            (sines[i], cosines[i]) = (above[i] * across[i] * norm, edge * odd[2 * i] * norm);
        }
        let (signs, count) = ([-sign, -sign, sign, sign], CHUNK.min(series.len() - n));
        for i in 0..count {
            let i = if transposed { i } else { count - 1 - i };
            let (x, t, c) = (series[n + i], carry, cosines[i]);
            let s = [signs[0] * sines[i], signs[1] * sines[i], signs[2] * sines[i], signs[3] * sines[i]];
            series[n + i] = [
                c * t[0] + s[0] * x[0],
                c * t[1] + s[1] * x[1],
                c * t[2] + s[2] * x[2],
                c * t[3] + s[3] * x[3],
            ];
            carry = [
                c * x[0] - s[0] * t[0],
                c * x[1] - s[1] * t[1],
                c * x[2] - s[2] * t[2],
                c * x[3] - s[3] * t[3],
            ];
        }
    }
}

/// The sweeps from (|m−s|, m+s) to the scalar order, in order.
fn sweeps(m: usize, spin: usize) -> impl DoubleEndedIterator<Item = ([usize; 2], f64)> {
    let (low, order) = (m.abs_diff(spin), scalar_order(m, spin));
    let first = (order..m + spin).step_by(2).rev().map(move |beta| ([low, beta], 1.0));
    first.chain((order..low).step_by(2).rev().map(move |alpha| ([order, alpha], -1.0)))
}

/// The sign between the series of spin −s and its Jacobi functions, apart from (−1)^m.
fn minus_sign(m: usize, spin: usize) -> f64 {
    if m.min(spin).is_multiple_of(2) { -1.0 } else { 1.0 }
}

/// One order of a spin field.
pub struct SpinOrder<'a> {
    /// The instruction set of the loops.
    pub kernel: Kernel,
    pub roots: &'a Roots,
    pub m: usize,
    pub spin: usize,
    /// A factor for each degree from 0, and one for each of E and B.
    pub factors: &'a [f64],
    pub signs: [f64; 2],
    /// Scratch, with a pair for each degree from 0 to the last.
    pub pairs: &'a mut [SpinPair],
}

impl SpinOrder<'_> {
    /// Turns (E, B), from degree `m` on, into the scalar series of (Q, U).
    pub fn into_scalar<T: Scalar>(self, [e, b]: [&[T]; 2], [q, u]: [&mut [T]; 2]) {
        let Self { kernel, roots, m, spin, factors, signs, pairs } = self;
        let (order, first, sign) = (scalar_order(m, spin), m.max(spin), minus_sign(m, spin));
        let [e, b] = [e, b].map(|series| &series.as_chunks::<2>().0[first - m..]);
        pairs[order..first].fill([0.0; 4]);
        vectorised(
            kernel,
            #[inline(always)]
            || {
                for (((pair, factor), e), b) in pairs[first..].iter_mut().zip(&factors[first..]).zip(e).zip(b)
                {
                    // Half of −(E + iB) and of ±(E − iB).
                    let (for_e, for_b) = (0.5 * signs[0] * factor, 0.5 * signs[1] * factor);
                    let (er, ei) = (for_e * e[0].widen(), for_e * e[1].widen());
                    let (br, bi) = (for_b * b[0].widen(), for_b * b[1].widen());
                    *pair = [bi - er, -ei - br, sign * (er + bi), sign * (ei - br)];
                }
                for (exponents, sign) in sweeps(m, spin) {
                    sweep(roots, pairs, exponents, sign, Direction::Forward);
                }
                let outputs = q.as_chunks_mut::<2>().0.iter_mut().zip(u.as_chunks_mut::<2>().0);
                for (&[pr, pi, mr, mi], (q, u)) in pairs[order..].iter().zip(outputs) {
                    *q = [T::narrow(pr + mr), T::narrow(pi + mi)];
                    *u = [T::narrow(pi - mi), T::narrow(mr - pr)];
                }
            },
        );
    }

    /// The adjoint of [`SpinOrder::into_scalar`]. It gives zeros below the spin.
    pub fn into_spin<T: Scalar>(self, [q, u]: [&[T]; 2], outputs: [&mut [T]; 2]) {
        let Self { kernel, roots, m, spin, factors, signs, pairs } = self;
        let (order, first, sign) = (scalar_order(m, spin), m.max(spin), minus_sign(m, spin));
        let [e, b] = outputs.map(|series| {
            let (below, rest) = series.split_at_mut(2 * (first - m));
            below.fill(T::zero());
            rest.as_chunks_mut::<2>().0
        });
        vectorised(
            kernel,
            #[inline(always)]
            || {
                for ((pair, q), u) in
                    pairs[order..].iter_mut().zip(q.as_chunks::<2>().0).zip(u.as_chunks::<2>().0)
                {
                    let (qr, qi, ur, ui) = (q[0].widen(), q[1].widen(), u[0].widen(), u[1].widen());
                    *pair = [qr - ui, qi + ur, qr + ui, qi - ur];
                }
                for (exponents, sign) in sweeps(m, spin).rev() {
                    sweep(roots, pairs, exponents, sign, Direction::Transposed);
                }
                for (((&[pr, pi, mr, mi], factor), e), b) in
                    pairs[first..].iter().zip(&factors[first..]).zip(e).zip(b)
                {
                    let (for_e, for_b) = (0.5 * signs[0] * factor, 0.5 * signs[1] * factor);
                    *e = [T::narrow(for_e * (sign * mr - pr)), T::narrow(for_e * (sign * mi - pi))];
                    *b = [T::narrow(for_b * (-pi - sign * mi)), T::narrow(for_b * (pr + sign * mr))];
                }
            },
        );
    }
}
