//! Moving coefficients between their series, where the degrees are consecutive, and the rows of the panels.

use super::LoweringArgs;
use crate::kernel::isa::simd::Simd;

/// Transposes the degrees `low..high` from the series to the panels or, with `RAISE`, back.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn exchange<V: Simd, const RAISE: bool>(
    args: &LoweringArgs<V::Scalar>,
    low: usize,
    high: usize,
) {
    let group = args.group;
    let side = V::LANES / 2;
    let end = args.end;
    for vector in 0..args.width / V::LANES {
        // For each column, where n = 0 would be, and the first n that it has.
        let (mut origins, mut firsts) = ([args.series; 8], [end; 8]);
        for i in 0..side {
            if let Some(&start) = group.starts.get(vector * side + i) {
                firsts[i] = group.order(vector * side + i) - group.base;
                origins[i] = args.series.add(start).wrapping_sub(2 * firsts[i]);
            }
        }
        // Between these squares every column has every degree, so no masks are needed.
        let (low, high) = (low / side, high / side);
        let first_whole = firsts[side - 1].div_ceil(side).clamp(low, high);
        let end_whole = (end / side).clamp(first_whole, high);
        for square in first_whole..end_whole {
            exchange_square::<V, RAISE, false>(args, vector, square * side, &origins, &firsts);
        }
        for edge in 0..first_whole - low + high - end_whole {
            let square =
                if low + edge < first_whole { low + edge } else { low + edge - first_whole + end_whole };
            exchange_square::<V, RAISE, true>(args, vector, square * side, &origins, &firsts);
        }
    }
}

/// Exchanges as many degrees from `n` on as a vector has columns.
#[cfg_attr(optimised, inline(always))]
unsafe fn exchange_square<V: Simd, const RAISE: bool, const MASKED: bool>(
    args: &LoweringArgs<V::Scalar>,
    vector: usize,
    n: usize,
    origins: &[*mut V::Scalar; 8],
    firsts: &[usize; 8],
) {
    let side = V::LANES / 2;
    let mut values = [V::zero(); 8];
    let at = n / 2 * args.stride + vector * V::LANES;
    // A square starts at an even degree, unless it has only one.
    let first_parity = if side == 1 { n % 2 } else { 0 };
    if RAISE {
        for i in 0..side {
            let row = args.panels[first_parity + i % 2].add(at + i / 2 * args.stride);
            values[i] = V::load(row).mul(V::splat(*args.scale.add(n + i)));
        }
        V::transpose_complex(&mut values);
    }
    for i in 0..side {
        let series = origins[i].wrapping_add(2 * n);
        let present = V::lanes(2 * firsts[i].saturating_sub(n).min(side), 2 * (args.end - n).min(side));
        match (RAISE, MASKED) {
            (true, false) => values[i].store(series),
            (true, true) => values[i].store_masked(series, present),
            (false, false) => values[i] = V::load(series),
            (false, true) => values[i] = V::load_masked(series, present),
        }
    }
    if !RAISE {
        V::transpose_complex(&mut values);
        for i in 0..side {
            let row = args.panels[first_parity + i % 2].add(at + i / 2 * args.stride);
            values[i].mul(V::splat(*args.scale.add(n + i))).store(row);
        }
    }
}
