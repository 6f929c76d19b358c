//! The loops of a rotation of the sphere, which always run in double precision. `src/rotation/mod.rs` defines the
//! swap and the turns that they carry out.

use super::isa::simd::Simd;

/// The most columns that one run of the recurrence has.
const MOST_COLUMNS: usize = 32;
/// What a column starts from. It grows by less than 2²⁵⁰, so this keeps its products with orders near 1 in range.
const START: f64 = super::wide::power_of_two(-96);

/// The most couples of a result that are held in registers together.
const TILE_COUPLES: usize = 8;

/// The real and the imaginary part of an even order, and those of the next.
pub type Couple = [f64; 4];
/// The factors c + i s of a couple in one turn, as (c, c, c', c') and (−s, s, −s', s').
pub type CoupleTurn = [Couple; 2];

/// The couples of a degree. If it is even, the last has an order that does not exist and is 0.
pub const fn couples(degree: usize) -> usize {
    degree / 2 + 1
}

/// The rotation of the degrees from 0 on, of one real field.
///
/// Each part of an order of the swap's result comes of one part of one order in each couple. So once the parts of each
/// couple are put in the right lanes, the swap multiplies lane by lane.
pub struct TableRotation<'a> {
    /// The swap of each degree: for each couple of its argument, the entries for each couple of its result.
    pub tables: &'a [Couple],
    pub degrees: usize,
    /// The three turns.
    pub turns: [&'a [CoupleTurn]; 3],
    /// The couples of one degree after another.
    pub orders: &'a mut [Couple],
    /// Those of the highest degree.
    pub scratch: &'a mut [Couple],
}

/// Turns, swaps, turns, swaps and turns, in place.
///
/// # Safety
/// The processor must have the instruction set of `Q`, which has four lanes. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn rotate<Q: Simd<Scalar = f64>>(rotation: &mut TableRotation) {
    // Degree 0 stays as it is.
    let (mut start, mut tables) = (1, &rotation.tables[1..]);
    for l in 1..rotation.degrees {
        let count = couples(l);
        let (table, turns) = (&tables[..count * count], &rotation.turns);
        assert!(turns[0].len() >= count && turns[1].len() >= count && turns[2].len() >= count);
        let (orders, scratch) = (&mut rotation.orders[start..][..count], &mut rotation.scratch[..count]);
        let (mut from, mut to) = (orders.as_mut_ptr(), scratch.as_mut_ptr());
        // The lanes that take the other order of their couple: the imaginary parts if l is even, or else the real.
        let crossed = Q::load([0.0, 1.0, 0.0, 1.0, 0.0].as_ptr().add(l % 2)).exceeds(Q::zero());
        for couple in 0..count {
            store_turned(Q::load(from.add(couple).cast()), &turns[0][couple], crossed, from.add(couple));
        }
        for (turn, crossed) in [(turns[1], crossed), (turns[2], Q::lanes(0, 0))] {
            let mut first = 0;
            while first < count {
                // Two tiles of equal height are faster than a high one and a low one.
                let left = count - first;
                let height = if left <= TILE_COUPLES { left } else { left.div_ceil(2).min(TILE_COUPLES) };
                let tile = SwapTile { table: table.as_ptr().add(first), count, from, to: to.add(first) };
                let turn = turn.as_ptr().add(first);
                match height {
                    1 => tile.swap::<Q, 1>(turn, crossed),
                    2 => tile.swap::<Q, 2>(turn, crossed),
                    3 => tile.swap::<Q, 3>(turn, crossed),
                    4 => tile.swap::<Q, 4>(turn, crossed),
                    5 => tile.swap::<Q, 5>(turn, crossed),
                    6 => tile.swap::<Q, 6>(turn, crossed),
                    7 => tile.swap::<Q, 7>(turn, crossed),
                    _ => tile.swap::<Q, TILE_COUPLES>(turn, crossed),
                }
                first += height;
            }
            (from, to) = (to, from);
        }
        (start, tables) = (start + count, &tables[table.len()..]);
    }
}

/// Turns a couple, and stores it with the `crossed` lanes of its two orders exchanged.
#[cfg_attr(optimised, inline(always))]
unsafe fn store_turned<Q: Simd<Scalar = f64>>(
    couple: Q,
    [cos, sin]: &CoupleTurn,
    crossed: Q::Mask,
    to: *mut Couple,
) {
    let turned =
        couple.permute(couple, |i| i ^ 1).mul_add(Q::load(sin.as_ptr()), couple.mul(Q::load(cos.as_ptr())));
    turned.permute(turned, |i| i ^ 2).select(crossed, turned).store(to.cast());
}

/// Some couples of the result of a swap, which has `count` in all.
struct SwapTile {
    table: *const Couple,
    count: usize,
    from: *const Couple,
    to: *mut Couple,
}

impl SwapTile {
    /// With the turn that follows.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn swap<Q: Simd<Scalar = f64>, const HEIGHT: usize>(
        &self,
        turn: *const CoupleTurn,
        crossed: Q::Mask,
    ) {
        let (mut sums, mut entries) = ([Q::zero(); HEIGHT], self.table);
        for index in 0..self.count {
            let couple = Q::load(self.from.add(index).cast());
            for i in 0..HEIGHT {
                sums[i] = Q::load(entries.add(i).cast()).mul_add(couple, sums[i]);
            }
            entries = entries.wrapping_add(self.count);
        }
        for i in 0..HEIGHT {
            store_turned(sums[i], &*turn.add(i), crossed, self.to.add(i));
        }
    }
}

/// Where the recurrence ends, for the columns k, k − 2, k − 4 and so on.
#[derive(Default)]
pub struct ColumnSums {
    pub u: [f64; MOST_COLUMNS],
    pub v: [f64; MOST_COLUMNS],
    pub u_sum: [f64; MOST_COLUMNS],
    pub v_sum: [f64; MOST_COLUMNS],
}

/// The vectors of columns in a run: enough to cover the latency of a step, with five registers for each.
pub const fn column_vectors(registers: usize) -> usize {
    if registers >= 32 { 4 } else { 3 }
}

/// Starts each column from a small negative u and v = 0. With the factors (a, b) and the terms (x, y) of a step:
///
/// ```text
/// u ← a k² v − u          u_sum += x u          v ← b u − v          v_sum += y v
/// ```
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn sum_columns<V: Simd<Scalar = f64>, const VECTORS: usize>(
    first_column: usize,
    factors: &[[f64; 2]],
    terms: &[[f64; 2]],
    sums: &mut ColumnSums,
) {
    const { assert!(VECTORS * V::LANES <= MOST_COLUMNS) };
    let mut offsets = [0.0; MOST_COLUMNS];
    for i in 0..VECTORS * V::LANES {
        offsets[i] = 2.0 * i as f64;
    }
    let mut squares = [V::zero(); VECTORS];
    for i in 0..VECTORS {
        let k = V::splat(first_column as f64).sub(V::load(offsets.as_ptr().add(i * V::LANES)));
        squares[i] = k.mul(k);
    }
    let (mut u, mut v) = ([V::splat(-START); VECTORS], [V::zero(); VECTORS]);
    let (mut u_sum, mut v_sum) = (v, v);
    let terms = &terms[..factors.len()];
    for step in 0..factors.len() {
        let ([a, b], [x, y]) = (factors[step], terms[step]);
        for i in 0..VECTORS {
            u[i] = squares[i].mul(V::splat(a)).mul_sub(v[i], u[i]);
            u_sum[i] = u[i].mul_add(V::splat(x), u_sum[i]);
            v[i] = u[i].mul_sub(V::splat(b), v[i]);
            v_sum[i] = v[i].mul_add(V::splat(y), v_sum[i]);
        }
    }
    for i in 0..VECTORS {
        u[i].store(sums.u.as_mut_ptr().add(i * V::LANES));
        v[i].store(sums.v.as_mut_ptr().add(i * V::LANES));
        u_sum[i].store(sums.u_sum.as_mut_ptr().add(i * V::LANES));
        v_sum[i].store(sums.v_sum.as_mut_ptr().add(i * V::LANES));
    }
}
