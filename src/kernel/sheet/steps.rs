//! The loops of a [`SheetMap`].

use super::{Rows, SheetMap, Step, Strips, VECTORS};
use crate::kernel::Direction;
use crate::kernel::isa::simd::Simd;

/// The fields in a row.
pub const fn width<V: Simd>() -> usize {
    VECTORS * V::LANES
}

/// Applies a map or its transpose to the first `fields` lanes of a sheet.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn apply<V: Simd>(
    map: &SheetMap<V::Scalar>,
    direction: Direction,
    sheet: &mut [V::Scalar],
    fields: usize,
) {
    let sheet = sheet[..map.rows * width::<V>()].as_mut_ptr();
    if fields > V::LANES {
        apply_to_vectors::<V, VECTORS>(map, direction, sheet);
    } else {
        apply_to_vectors::<V, 1>(map, direction, sheet);
    }
}

/// On the first `N` vectors of each row. The steps were checked against the rows when they were added.
#[cfg_attr(optimised, inline(always))]
unsafe fn apply_to_vectors<V: Simd, const N: usize>(
    map: &SheetMap<V::Scalar>,
    direction: Direction,
    sheet: *mut V::Scalar,
) {
    let (is_forward, entries) = (direction == Direction::Forward, map.entries.as_ptr());
    for index in 0..map.steps.len() {
        match &map.steps[if is_forward { index } else { map.steps.len() - 1 - index }] {
            Step::Product { matrix, source, target } => {
                let (strips, from, to) = if is_forward {
                    (&matrix.forward, source, target)
                } else {
                    (&matrix.transposed, target, source)
                };
                multiply::<V, N>(entries, strips, sheet, *from, *to);
            }
            Step::Fold { size, listed } => {
                let rows = &map.folded_rows[listed.clone()];
                match size {
                    2 => fold::<V, N, 2>(sheet, rows),
                    4 => fold::<V, N, 4>(sheet, rows),
                    _ => fold::<V, N, 8>(sheet, rows),
                }
            }
        }
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn multiply<V: Simd, const N: usize>(
    entries: *const V::Scalar,
    strips: &Strips,
    sheet: *mut V::Scalar,
    source: Rows,
    target: Rows,
) {
    let from = (sheet.wrapping_add(source.first * width::<V>()).cast_const(), source.step * width::<V>());
    let mut row = 0;
    while row < strips.rows {
        let (start, height) = strips.strip(row);
        let to = (sheet.add((target.first + row * target.step) * width::<V>()), target.step * width::<V>());
        match height {
            1 => tile::<V, N, 1>(entries.add(start), strips.columns, from, to),
            2 => tile::<V, N, 2>(entries.add(start), strips.columns, from, to),
            3 => tile::<V, N, 3>(entries.add(start), strips.columns, from, to),
            4 => tile::<V, N, 4>(entries.add(start), strips.columns, from, to),
            5 => tile::<V, N, 5>(entries.add(start), strips.columns, from, to),
            _ => tile::<V, N, 6>(entries.add(start), strips.columns, from, to),
        }
        row += height;
    }
}

/// The product of one strip. The source and the target are a first row, and the scalars from each to the next.
#[cfg_attr(optimised, inline(always))]
unsafe fn tile<V: Simd, const N: usize, const HEIGHT: usize>(
    mut strip: *const V::Scalar,
    columns: usize,
    (mut source, source_stride): (*const V::Scalar, usize),
    (mut target, target_stride): (*mut V::Scalar, usize),
) {
    let mut sums = [[V::zero(); N]; HEIGHT];
    for _ in 0..columns {
        let mut fields = [V::zero(); N];
        for v in 0..N {
            fields[v] = V::load(source.add(v * V::LANES));
        }
        for i in 0..HEIGHT {
            let entry = V::splat_from(strip, HEIGHT, i);
            for v in 0..N {
                sums[i][v] = entry.mul_add(fields[v], sums[i][v]);
            }
        }
        (strip, source) = (strip.add(HEIGHT), source.wrapping_add(source_stride));
    }
    for i in 0..HEIGHT {
        for v in 0..N {
            sums[i][v].store(target.add(v * V::LANES));
        }
        target = target.wrapping_add(target_stride);
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn fold<V: Simd, const N: usize, const SIZE: usize>(sheet: *mut V::Scalar, rows: &[usize]) {
    for rows in rows.as_chunks::<SIZE>().0 {
        let mut starts = [sheet; SIZE];
        for i in 0..SIZE {
            starts[i] = sheet.add(rows[i].wrapping_mul(width::<V>()));
        }
        for v in 0..N {
            let mut values = [V::zero(); SIZE];
            for i in 0..SIZE {
                values[i] = V::load(starts[i].add(v * V::LANES));
            }
            let values = folded(values);
            for i in 0..SIZE {
                values[i].store(starts[i].add(v * V::LANES));
            }
        }
    }
}

/// From the sums of up to 8 classes to the values at the images of a point, and `SIZE` times the way back.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn folded<V: Simd, const SIZE: usize>(mut values: [V; SIZE]) -> [V; SIZE] {
    fold_bit::<V, SIZE, 1>(&mut values);
    fold_bit::<V, SIZE, 2>(&mut values);
    fold_bit::<V, SIZE, 4>(&mut values);
    values
}

/// The sum and the difference of each two values whose indices differ in one bit.
#[cfg_attr(optimised, inline(always))]
unsafe fn fold_bit<V: Simd, const SIZE: usize, const BIT: usize>(values: &mut [V; SIZE]) {
    if BIT < SIZE {
        for pair in 0..SIZE / 2 {
            let i = 2 * pair - pair % BIT;
            (values[i], values[i + BIT]) = (values[i].add(values[i + BIT]), values[i].sub(values[i + BIT]));
        }
    }
}
