use super::{Tested, assert_close, every, random};
use crate::base::shared::{Shared, Source};
use crate::kernel::Direction;
use crate::kernel::sheet::ports::{Fields, Ports};
use crate::kernel::sheet::{Rows, Sheet, SheetMap};

/// A product from the rows after the spare one to every other row beyond them, and then folds of its results.
fn check<T: Tested>(rows: usize, columns: usize, fold: usize) {
    let (entries, target) = (random::<f64>(1, rows * columns), |row: usize| 1 + columns + 2 * row);
    let mut map = SheetMap::<T>::new(target(rows), rows * columns).unwrap();
    let matrix = map.add_matrix(rows, columns);
    (0..columns).for_each(|j| map.set_column(&matrix, j, |i| entries[i * columns + j]));
    map.push_product(matrix, Rows::from(1), Rows { first: target(0), step: 2 }).unwrap();
    if fold > 1 {
        map.push_fold(fold, (0..rows).map(target)).unwrap();
    }
    // The first result has no scalar, and the sources are in reverse.
    let sources = Ports::new((1..=columns).rev().collect(), 0..0).unwrap();
    let results = Ports::new((1..rows).map(target).collect(), (0..rows).map(target)).unwrap();
    let entry = |result: usize, source: usize| -> f64 {
        let (row, sign) = (result + 1, |a: usize, b: usize| (-1f64).powi((a & b).count_ones() as i32));
        (0..fold)
            .map(|i| sign(row % fold, i) * entries[(row - row % fold + i + 1) * columns - 1 - source])
            .sum()
    };
    for (name, kernels) in every::<T>() {
        let width = kernels.sheet_width();
        for (direction, from, to) in
            [(Direction::Forward, &sources, &results), (Direction::Transposed, &results, &sources)]
        {
            for fields in [1, width / 2, width - 1, width] {
                let [from_len, to_len] = [from, to].map(|ports| ports.rows().len());
                let (input, factors) =
                    (random::<T>(2, fields * from_len), random::<T>(3, from_len.max(to_len)));
                let (mut scalars, mut output) =
                    (vec![T::nan(); map.rows() * width], vec![T::nan(); fields * (to_len + 1) - 1]);
                let mut sheet = Sheet::new(kernels, &mut scalars, fields);
                sheet.load(from, &factors, Source::new(&input), Fields { start: 0, distance: from_len });
                sheet.apply(&map, direction);
                // SAFETY: the output is borrowed exclusively.
                unsafe {
                    sheet.store(
                        to,
                        &factors,
                        &Shared::new(&mut output),
                        Fields { start: 0, distance: to_len + 1 },
                    )
                };
                for (input, output) in input.chunks(from_len).zip(output.chunks(to_len + 1)) {
                    for i in 0..to_len {
                        let entry =
                            |j| if direction == Direction::Forward { entry(i, j) } else { entry(j, i) };
                        let sum: f64 =
                            (0..from_len).map(|j| entry(j) * (input[j] * factors[j]).widen()).sum();
                        assert_close(
                            output[i],
                            sum * factors[i].widen(),
                            4.0,
                            (&name, rows, columns, fields),
                        );
                    }
                    assert!(output[to_len..].iter().all(|gap| gap.is_nan()));
                }
            }
        }
    }
}

#[test]
fn fields_go_through_a_product_and_a_fold_in_both_directions() {
    for (rows, columns, fold) in [(2, 1, 2), (3, 5, 1), (4, 6, 4), (13, 3, 1), (24, 19, 8)] {
        check::<f64>(rows, columns, fold);
        check::<f32>(rows, columns, fold);
    }
}
