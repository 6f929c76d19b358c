use super::{Tested, assert_close, every, random};
use crate::kernel::winds::{WindFactors, WindOrders};
use crate::legendre::roots::Roots;
use crate::legendre::spin::SpinOrder;
use crate::options::Kernel;

/// The reference is the plain sweep for any spin, one order at a time.
fn sweeping<T: Tested>() {
    for (lmax, orders) in [(1, 1..2), (6, 1..7), (37, 1..10), (37, 20..23), (37, 30..38)] {
        let (factors, roots, scale) =
            (WindFactors::new(lmax, 1).unwrap(), Roots::new(lmax, 1).unwrap(), random::<f64>(1, lmax + 1));
        let winds =
            WindOrders { factors: &factors, waves: orders.clone(), scale: &scale, signs: [1.0, -1.0] };
        let series = |seed: usize, below: usize| -> Vec<Vec<T>> {
            orders.clone().map(|m| random(seed + 4 * m, 2 * (lmax + 1 + below - m))).collect()
        };
        let [e, b, q, u] = [series(0, 0), series(1, 0), series(2, 1), series(3, 1)];
        let mut expected = [e.clone(), b.clone(), q.clone(), u.clone()];
        for (i, m) in orders.clone().enumerate() {
            let [to_e, to_b, to_q, to_u] = expected.each_mut().map(|series| &mut series[i][..]);
            let [first, second] = &mut [(); 2].map(|()| vec![[0.0; 4]; lmax + 1]);
            let order = |pairs| SpinOrder {
                kernel: Kernel::Blas,
                roots: &roots,
                m,
                spin: 1,
                factors: &scale,
                signs: winds.signs,
                pairs,
            };
            order(first).into_scalar([&e[i], &b[i]], [to_q, to_u]);
            order(second).into_spin([&q[i], &u[i]], [to_e, to_b]);
        }
        let [e, b, q, u] = [e, b, q, u].map(|series| series.concat());
        for (name, kernels) in every::<T>() {
            let mut actual = [&e, &b, &q, &u].map(|series| vec![T::nan(); series.len()]);
            let [to_e, to_b, to_q, to_u] = &mut actual;
            winds.lower(kernels, [&e, &b], [to_q, to_u]);
            winds.raise(kernels, [&q, &u], [to_e, to_b]);
            for (actual, expected) in actual.concat().into_iter().zip(expected.concat().concat()) {
                assert_close(actual, expected.widen(), 8.0, (&name, lmax, &orders));
            }
        }
    }
}

#[test]
fn winds_in_the_lanes_match_the_sweep_for_any_spin() {
    sweeping::<f64>();
    sweeping::<f32>();
}
