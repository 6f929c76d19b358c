//! The loops of a rotation of the sphere, which always run in double precision. `src/rotation/mod.rs` defines the
//! swap and the turns that they carry out.

use super::isa::simd::Simd;

/// The real fields that go through a table side by side.
pub const FIELDS: usize = 8;
/// The orders of a result that are held in registers together.
pub const TILE_ORDERS: usize = 4;
/// The most columns that one run of the recurrence has.
const MOST_COLUMNS: usize = 32;
/// What a column starts from. It grows by less than 2²⁵⁰, so this keeps its products with orders near 1 in range.
const START: f64 = super::wide::power_of_two(-96);

/// The real and the imaginary part of one order, for each of [`FIELDS`] fields.
pub type OrderLanes = [[f64; FIELDS]; 2];
/// For each order k of a tile, the entries that take an even order and the next to Re b(k) and to Im b(k).
pub type SwapTile = [[f64; 2]; TILE_ORDERS];

/// The rotation of one degree l of several fields.
pub struct DegreeRotation<'a> {
    pub degree: usize,
    /// The fields from this one on need not be rotated.
    pub fields: usize,
    /// The swap: for the orders k from l down, a tile at a time, the tiles of the even orders m from 0 up.
    pub table: &'a [SwapTile],
    /// The factor of each order in the three turns.
    pub turns: [&'a [OrderLanes]; 3],
    /// The orders from 0 to l and one more, which is overwritten.
    pub orders: &'a mut [OrderLanes],
    /// As many again.
    pub scratch: &'a mut [OrderLanes],
}

/// The length of [`DegreeRotation::table`].
pub const fn table_len(degree: usize) -> usize {
    (degree + 1).div_ceil(TILE_ORDERS) * (degree / 2 + 1)
}

/// Turns, swaps, turns, swaps and turns, in place. Each lane does the same arithmetic as a field alone.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn rotate<V: Simd<Scalar = f64>>(rotation: &mut DegreeRotation) {
    let l = rotation.degree;
    let (orders, scratch) = (&mut rotation.orders[..l + 2], &mut rotation.scratch[..l + 2]);
    let table = &rotation.table[..table_len(l)];
    orders[l + 1] = [[0.0; FIELDS]; 2];
    scratch[l + 1] = [[0.0; FIELDS]; 2];
    for vector in 0..rotation.fields.min(FIELDS).div_ceil(V::LANES) {
        let lane = vector * V::LANES;
        turn::<V>(rotation.turns[0], &mut orders[..=l], lane);
        swap::<V>(table, orders, &mut scratch[..=l], lane);
        turn::<V>(rotation.turns[1], &mut scratch[..=l], lane);
        swap::<V>(table, scratch, &mut orders[..=l], lane);
        turn::<V>(rotation.turns[2], &mut orders[..=l], lane);
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn load<V: Simd<Scalar = f64>>([re, im]: &OrderLanes, lane: usize) -> [V; 2] {
    [V::load(re.as_ptr().add(lane)), V::load(im.as_ptr().add(lane))]
}

#[cfg_attr(optimised, inline(always))]
unsafe fn store<V: Simd<Scalar = f64>>([re, im]: [V; 2], order: &mut OrderLanes, lane: usize) {
    re.store(order[0].as_mut_ptr().add(lane));
    im.store(order[1].as_mut_ptr().add(lane));
}

#[cfg_attr(optimised, inline(always))]
unsafe fn turn<V: Simd<Scalar = f64>>(factors: &[OrderLanes], orders: &mut [OrderLanes], lane: usize) {
    let factors = &factors[..orders.len()];
    for m in 0..orders.len() {
        let ([re, im], [cos, sin]) = (load::<V>(&orders[m], lane), load::<V>(&factors[m], lane));
        store([re.mul_sub(cos, im.mul(sin)), re.mul_add(sin, im.mul(cos))], &mut orders[m], lane);
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn swap<V: Simd<Scalar = f64>>(
    table: &[SwapTile],
    from: &[OrderLanes],
    to: &mut [OrderLanes],
    lane: usize,
) {
    let (l, couples) = (to.len() - 1, from.as_chunks::<2>().0);
    let count = l / 2 + 1;
    for slab in 0..to.len().div_ceil(TILE_ORDERS) {
        let (tiles, couples) = (&table[slab * count..][..count], &couples[..count]);
        let mut sums = [[V::zero(); 2]; TILE_ORDERS];
        for index in 0..count {
            let couple = [load::<V>(&couples[index][0], lane), load::<V>(&couples[index][1], lane)];
            for i in 0..TILE_ORDERS {
                for part in 0..2 {
                    let entry = V::splat_from(tiles[index][i].as_ptr(), 2, part);
                    sums[i][part] = entry.mul_add(couple[(i + part) % 2][part], sums[i][part]);
                }
            }
        }
        for i in 0..TILE_ORDERS {
            if let Some(k) = l.checked_sub(slab * TILE_ORDERS + i) {
                store(sums[i], &mut to[k], lane);
            }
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
