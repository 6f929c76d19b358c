//! The sweeps of lowering, a chunk of degrees at a time.

use std::ops::Range;

use super::exchange::exchange;
use super::prefetch::SeriesPrefetcher;
use super::{BELOW, CHUNK, LoweringArgs, SWEEPS};
use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

/// Degrees whose factors are computed together, which the compiler turns into whole vectors.
const FACTOR_BATCH: usize = 8;

/// Lowers a group or, with `RAISE`, does the transpose. [`super::Group`] has checked all that it assumes.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the arguments must come from [`super::Group`], which
/// checks the series, the panels and the scratch.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn lower<V: Simd, const RAISE: bool>(args: &LoweringArgs<V::Scalar>) {
    let args = *args;
    let group = args.group;
    // The exchange takes whole squares of degrees, and the sweeps take them in pairs.
    let count = (group.factors.lmax + 1 - group.base).next_multiple_of((V::LANES / 2).max(2));
    let is_large = group.factors.lmax > const { V::TUNING.caches.series_degree };
    let (chunks, bundles) = (count.div_ceil(CHUNK), group.bundles());
    let calls = (bundles * args.width / V::LANES / 4).max(1);
    let per_call = group.starts.len().div_ceil(calls);
    for chunk in 0..chunks {
        let low = CHUNK * if RAISE { chunk } else { chunks - 1 - chunk };
        let high = count.min(low + CHUNK);
        if chunk == 0 && !RAISE && is_large {
            SeriesPrefetcher::new(low, per_call).finish(&args);
        }
        let next = if RAISE { low + CHUNK } else { low.saturating_sub(CHUNK) };
        let mut prefetcher = if chunk + 1 < chunks && is_large {
            SeriesPrefetcher::new(next, per_call)
        } else {
            SeriesPrefetcher::IDLE
        };
        if !RAISE {
            exchange::<V, RAISE>(&args, low, high);
        }
        for bundle in 0..bundles {
            let bundle = if RAISE { bundle } else { bundles - 1 - bundle };
            let low = low.max(2 * SWEEPS * bundle);
            if low < high {
                sweep_bundle::<V, RAISE>(&args, bundle, low, high, &mut prefetcher);
            }
        }
        prefetcher.finish(&args);
        if RAISE {
            exchange::<V, RAISE>(&args, low, high);
        }
    }
}

/// Takes the degrees `low..high` through the sweeps to the orders `base + 2 (SWEEPS · bundle + k)`.
#[cfg_attr(optimised, inline(always))]
unsafe fn sweep_bundle<V: Simd, const RAISE: bool>(
    args: &LoweringArgs<V::Scalar>,
    bundle: usize,
    low: usize,
    high: usize,
    prefetcher: &mut SeriesPrefetcher,
) {
    let (group, tables) = (args.group, args.group.factors);
    let from_low = |table: &[f64]| table.as_ptr().wrapping_add(group.base + low);
    let (sine, norm, norm_pair) =
        (from_low(&tables.sine), from_low(&tables.norm), from_low(&tables.norm_pair));
    let (ratio, product) = (from_low(&tables.ratio), from_low(&tables.product));
    let mut first_lanes = [0; SWEEPS];
    for k in 0..SWEEPS {
        let mu = group.base + 2 * (SWEEPS * bundle + k);
        let rise = (mu as isize + 2 - group.first).max(0) as u32;
        first_lanes[k] = 2 * rise.div_ceil(2 * group.order_step as u32) as usize;
        let twice = f64::from(2 * mu as i32 + 2);
        let (sine, norm, norm_pair) = (sine.add(BELOW).wrapping_sub(mu), norm.add(mu), norm_pair.add(mu));
        for batch in 0..(high - low).div_ceil(FACTOR_BATCH) {
            let at =
                |table: *const f64| &*table.wrapping_add(FACTOR_BATCH * batch).cast::<[f64; FACTOR_BATCH]>();
            let (sine, norm, next_norm) = (at(sine), at(norm), at(norm.add(2)));
            let (norm_pair, ratio, product) = (at(norm_pair), at(ratio), at(product));
            // s(l), s(l) c(l+2) / c(l) and c(l) c(l+2).
            let mut factors = [[V::Scalar::default(); FACTOR_BATCH]; 3];
            for i in 0..FACTOR_BATCH {
                factors[0][i] = V::Scalar::narrow(sine[i] * norm[i]);
                factors[1][i] = V::Scalar::narrow(sine[i] * next_norm[i] * ratio[i]);
                factors[2][i] = V::Scalar::narrow(norm_pair[i] * product[i] * twice);
            }
            for j in 0..3 {
                *args.sweep_factors.add((3 * k + j) * CHUNK + FACTOR_BATCH * batch).cast() = factors[j];
            }
        }
    }
    let mut column = first_lanes[0] / V::LANES * V::LANES;
    while column < args.width {
        prefetcher.fetch(args);
        let mut masks = [V::lanes(0, 0); SWEEPS];
        for k in 0..SWEEPS {
            masks[k] = V::lanes(first_lanes[k].saturating_sub(column).min(V::LANES), V::LANES);
        }
        let carries = args.carries.add(2 * SWEEPS * (bundle * args.width + column));
        let (at, count) = (low / 2 * args.stride + column, (high - low) / 2);
        let rows = [args.panels[0].add(at), args.panels[1].add(at)];
        column += V::LANES;
        // The sweeps that all the vector's columns take, and those that any does.
        let (mut whole, mut taken) = (0, 0);
        for k in 0..SWEEPS {
            whole += usize::from(first_lanes[k] + V::LANES <= column);
            taken += usize::from(first_lanes[k] < column);
        }
        if whole < SWEEPS {
            // A vector of two orders mostly has one of the first two cases.
            match (whole, taken) {
                (1, 2) if V::LANES == 4 => {
                    sweep_columns::<V, RAISE, 1, 2, 1>(args, rows, 0..2, count, carries, masks)
                }
                (3, _) if V::LANES == 4 => {
                    sweep_columns::<V, RAISE, 3, SWEEPS, 1>(args, rows, 0..2, count, carries, masks)
                }
                _ => sweep_columns::<V, RAISE, 0, SWEEPS, 1>(args, rows, 0..2, count, carries, masks),
            }
        } else if column < args.width {
            // Two vectors share each factor that is loaded. Sixteen registers hold the carries of one parity.
            if V::MANY_REGISTERS {
                sweep_columns::<V, RAISE, SWEEPS, SWEEPS, 2>(args, rows, 0..2, count, carries, masks);
            } else {
                sweep_columns::<V, RAISE, SWEEPS, SWEEPS, 2>(args, rows, 0..1, count, carries, masks);
                sweep_columns::<V, RAISE, SWEEPS, SWEEPS, 2>(args, rows, 1..2, count, carries, masks);
            }
            column += V::LANES;
        } else {
            sweep_columns::<V, RAISE, SWEEPS, SWEEPS, 1>(args, rows, 0..2, count, carries, masks);
        }
    }
}

/// Takes one bundle down (with `RAISE`, up) `SPAN` vectors of columns, for one parity or both at once. They take its
/// first `TAKEN` sweeps, of which those from `WHOLE` on have masks.
#[cfg_attr(optimised, inline(always))]
unsafe fn sweep_columns<
    V: Simd,
    const RAISE: bool,
    const WHOLE: usize,
    const TAKEN: usize,
    const SPAN: usize,
>(
    args: &LoweringArgs<V::Scalar>,
    rows: [*mut V::Scalar; 2],
    parities: Range<usize>,
    count: usize,
    carries: *mut V::Scalar,
    masks: [V::Mask; SWEEPS],
) {
    let mut carry = [[V::zero(); 2 * SWEEPS]; SPAN];
    for v in 0..SPAN {
        for i in 0..2 * TAKEN {
            if parities.contains(&(i % 2)) {
                carry[v][i] = V::load(carries.add((2 * SWEEPS * v + i) * V::LANES));
            }
        }
    }
    for row in 0..count {
        let row = if RAISE { row } else { count - 1 - row };
        for parity in parities.clone() {
            let at = rows[parity].add(row * args.stride);
            let mut values = [V::zero(); SPAN];
            for v in 0..SPAN {
                values[v] = V::load(at.add(v * V::LANES));
            }
            for k in 0..TAKEN {
                let k = if RAISE { k } else { TAKEN - 1 - k };
                let factors = args.sweep_factors.add(3 * k * CHUNK + 2 * row + parity);
                let s = V::splat(*factors);
                let (keep, give) = (V::splat(*factors.add(CHUNK)), V::splat(*factors.add(2 * CHUNK)));
                for v in 0..SPAN {
                    let (x, u) = (values[v], &mut carry[v][2 * k + parity]);
                    let swept;
                    if RAISE {
                        swept = s.neg_mul_add(x, *u);
                        *u = keep.mul_add(*u, give.mul(x));
                    } else {
                        swept = s.neg_mul_add(x, give.mul(*u));
                        *u = keep.mul_add(*u, x);
                    }
                    values[v] = if k >= WHOLE { swept.select(masks[k], x) } else { swept };
                }
            }
            for v in 0..SPAN {
                values[v].store(at.add(v * V::LANES));
            }
        }
    }
    for v in 0..SPAN {
        for i in 0..2 * TAKEN {
            if parities.contains(&(i % 2)) {
                carry[v][i].store(carries.add((2 * SWEEPS * v + i) * V::LANES));
            }
        }
    }
}
