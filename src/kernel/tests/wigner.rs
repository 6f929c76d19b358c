use bytemuck::cast_slice;

use super::{assert_close, every, random};
use crate::kernel::wigner::{ANGLES_AT_ONCE, SERIES, WignerRecurrence, WignerTerm};

#[test]
fn series_follow_their_recurrence_in_both_directions() {
    let (degrees, angles) = (7, 3 * ANGLES_AT_ONCE);
    let [high, low, firsts] = [1, 2, 3].map(|seed| random::<f64>(seed, angles));
    let (steps, terms, values) =
        (random::<f64>(4, 3 * degrees), random::<f64>(5, SERIES * degrees), random(6, SERIES * angles));
    let (steps, terms): (&[[f64; 3]], &[WignerTerm]) = (cast_slice(&steps), cast_slice(&terms));
    let function = |degree: usize, angle: usize| {
        let step = |(now, before): (f64, f64), [a, b, c]: &[f64; 3]| {
            ((a * (high[angle] + low[angle]) - b) * now - c * before, now)
        };
        steps[..degree].iter().fold((firsts[angle], 0.0), step).0
    };
    let recurrence = WignerRecurrence { steps, cosines: [&high, &low], firsts: &firsts };
    for (name, kernels) in every::<f64>() {
        let (mut sums, mut projected) = (vec![f64::NAN; SERIES * angles], vec![[f64::NAN; SERIES]; degrees]);
        kernels.double().wigner_sum(&recurrence, terms, &mut sums);
        kernels.double().wigner_project(
            &recurrence,
            &values,
            &mut projected,
            &mut vec![[f64::NAN; _]; degrees],
        );
        for series in 0..SERIES {
            for angle in 0..angles {
                let expected = (0..degrees).map(|l| terms[l][series] * function(l, angle)).sum();
                assert_close(sums[series * angles + angle], expected, 2.0, &name);
            }
            for l in 0..degrees {
                let expected =
                    (0..angles).map(|angle| values[series * angles + angle] * function(l, angle)).sum();
                assert_close(projected[l][series], expected, 4.0, &name);
            }
        }
    }
}
