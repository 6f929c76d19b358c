//! The operations that NEON builds from several instructions, lane by lane.

use std::arch::aarch64::{float32x4_t, float64x2_t};

use super::random;
use crate::base::real::Scalar;
use crate::kernel::Real;
use crate::kernel::isa::simd::Simd;

unsafe fn scalars<V: Simd>(vector: V) -> Vec<V::Scalar> {
    let mut scalars = vec![V::Scalar::default(); V::LANES];
    vector.store(scalars.as_mut_ptr());
    scalars
}

unsafe fn check<V: Simd<Scalar: Real>>() {
    let (ours, others) = (random::<V::Scalar>(1, V::LANES), random::<V::Scalar>(2, V::LANES));
    let (vector, other) = (V::load(ours.as_ptr()), V::load(others.as_ptr()));
    let zeros = vec![V::Scalar::default(); V::LANES];
    let mixed = |is_ours: &dyn Fn(usize) -> bool, rest: &[V::Scalar]| -> Vec<_> {
        (0..V::LANES).map(|i| if is_ours(i) { ours[i] } else { rest[i] }).collect()
    };
    for (from, to) in (0..=V::LANES).flat_map(|from| (0..=V::LANES).map(move |to| (from, to))) {
        let (mask, inside) = (V::lanes(from, to), |i| (from..to).contains(&i));
        let mut stored = others.clone();
        vector.store_masked(stored.as_mut_ptr(), mask);
        assert_eq!(stored, mixed(&inside, &others));
        assert_eq!(scalars(vector.select(mask, other)), stored);
        assert_eq!(scalars(V::load_masked(ours.as_ptr(), mask)), mixed(&inside, &zeros));
        assert_eq!(V::any(mask), from < to);
    }
    for limit in ours.iter().map(|x| x.widen().abs()).chain([0.0]) {
        let mask = vector.exceeds(V::splat(V::Scalar::narrow(limit)));
        let above = |i: usize| ours[i].widen().abs() > limit;
        assert_eq!(scalars(vector.select(mask, other)), mixed(&above, &others));
        assert_eq!(scalars(V::load_masked(ours.as_ptr(), mask)), mixed(&above, &zeros));
        assert_eq!(V::any(mask), (0..V::LANES).any(above));
    }
    for run in (1..=9).map(|len| random::<V::Scalar>(3, len)) {
        for index in 0..run.len() {
            assert_eq!(scalars(V::splat_from(run.as_ptr(), run.len(), index)), vec![run[index]; V::LANES]);
        }
    }
}

#[test]
fn masks_and_factors_reach_the_right_lanes() {
    // SAFETY: every AArch64 processor has NEON, and each pointer has the scalars that are asked for.
    unsafe {
        check::<float64x2_t>();
        check::<float32x4_t>();
        check::<<float64x2_t as Simd>::Quad>();
    }
}
