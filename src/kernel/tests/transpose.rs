use super::{Tested, every, random};
use crate::kernel::Direction;
use crate::kernel::panel::Panel;
use crate::kernel::transpose::Transposition;

fn transposing<T: Tested>() {
    for (name, kernels) in every::<T>() {
        for (count, len) in [(1, 1), (3, 37), (16, 32), (21, 18)] {
            let (step, distance) = (count + 2, len + 5);
            for direction in [Direction::Forward, Direction::Transposed] {
                let (mut short, mut long) = (random::<T>(1, len * step), random::<T>(2, count * distance));
                let (mut expected_short, mut expected_long) = (short.clone(), long.clone());
                for (field, scalar) in
                    (0..count).flat_map(|field| (0..len).map(move |scalar| (field, scalar)))
                {
                    match direction {
                        Direction::Forward => {
                            expected_long[field * distance + scalar] = short[scalar * step + field]
                        }
                        Direction::Transposed => {
                            expected_short[scalar * step + field] = long[field * distance + scalar]
                        }
                    }
                }
                let (interleaved, fields) =
                    (Panel::new(&mut short, len, count, step), Panel::new(&mut long, count, len, distance));
                Transposition { interleaved, fields }.copy(kernels, direction);
                assert!(
                    short == expected_short && long == expected_long,
                    "{name}, {count} x {len}, {direction:?}"
                );
            }
        }
    }
}

#[test]
fn fields_are_copied_both_ways_and_the_gaps_are_left_alone() {
    transposing::<f64>();
    transposing::<f32>();
}
