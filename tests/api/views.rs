//! Transforms on `ndarray` arrays.

use std::f64::consts::PI;

use bfsht::ndarray::{Array, Array1, Array2, Array3, Array4, Axis, Dimension, ShapeBuilder, s};
use bfsht::{Complex, ErrorKind, Grid, Layout, Operation, Options, Plan, Strides};
use bytemuck::{Pod, cast_slice, cast_slice_mut};

const LMAX: usize = 9;
const NLAT: usize = 12;
const NLON: usize = 20;

fn plan(options: &Options) -> Plan {
    Plan::new(&Grid::gauss(NLAT, NLON).unwrap(), LMAX, options).unwrap()
}

fn random<A: Pod, D: Dimension>(shape: impl ShapeBuilder<Dim = D>, seed: u64) -> Array<A, D> {
    let (mut array, mut generator) = (Array::from_elem(shape, A::zeroed()), fastrand::Rng::with_seed(seed));
    cast_slice_mut::<A, f64>(array.as_slice_memory_order_mut().unwrap()).fill_with(|| generator.f64() - 0.5);
    array
}

fn scalars<'a, A: Pod>(elements: impl IntoIterator<Item = &'a A>) -> Vec<f64> {
    cast_slice(&elements.into_iter().copied().collect::<Vec<A>>()).to_vec()
}

#[test]
fn a_field_is_indexed_by_ring_and_then_by_longitude() {
    let plan = plan(&Options::new());
    let mut coefficients = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
    coefficients[plan.spectrum().index(2, 1).unwrap()] = Complex::new(0.0, 1.0);
    let mut field = Array2::<f64>::zeros((NLAT, NLON).f());
    plan.synthesize_into(&coefficients, &mut field).unwrap();
    let colatitudes = plan.grid().colatitudes();
    for ((ring, point), value) in field.indexed_iter() {
        let (theta, phi) = (colatitudes[ring], 2.0 * PI * point as f64 / NLON as f64);
        let exact = (15.0 / (2.0 * PI)).sqrt() * theta.sin() * theta.cos() * phi.sin();
        assert!((value - exact).abs() < 1e-14, "{ring} {point}");
    }
}

#[test]
fn any_strides_give_the_bits_of_the_slices_and_leave_the_gaps_alone() {
    let plain = plan(&Options::new());
    // The plan's own strides must play no part.
    let (plan, count) =
        (plain.with_strides(Strides::new().ring_distance(NLON + 3)).unwrap(), plain.spectrum().count());
    for operation in [Operation::Synthesis, Operation::AdjointAnalysis] {
        let stored: Array3<Complex<f64>> = random((count, 3, 4), 1);
        let input = stored.slice(s![.., ..;-1, ..;2]).reversed_axes();
        let mut expected = vec![0.0; 6 * NLAT * NLON];
        plain.apply(operation, 6, &scalars(input), &mut expected).unwrap();

        let mut padded = Array4::from_elem((2, 3, NLAT, 2 * NLON), 7.0);
        plan.apply_views(operation, &input, &mut padded.slice_mut(s![.., .., ..;-1, ..;2])).unwrap();
        assert_eq!(scalars(padded.slice(s![.., .., ..;-1, ..;2])), expected);
        assert!(padded.slice(s![.., .., .., 1..;2]).iter().all(|&gap| gap == 7.0));

        let mut flat = Array3::<f64>::zeros((2, 3, NLAT * NLON));
        plan.apply_views(operation, &input.as_standard_layout(), &mut flat).unwrap();
        assert_eq!(scalars(&flat), expected);
    }
    for operation in [Operation::Analysis, Operation::AdjointSynthesis] {
        let one: Array2<f64> = random((NLAT, NLON), 2);
        let input = one.broadcast((2, NLAT, NLON)).unwrap();
        let (mut expected, mut output) =
            (vec![0.0; 4 * count], Array2::<Complex<f64>>::zeros((2, count).f()));
        plain.apply(operation, 2, &scalars(input), &mut expected).unwrap();
        plan.apply_views(operation, &input, &mut output).unwrap();
        assert_eq!(scalars(&output), expected);
    }
}

#[test]
fn winds_and_spins_can_lie_interleaved() {
    let plan = plan(&Options::new());
    let [a, b]: [Array2<Complex<f64>>; 2] = [3, 4].map(|seed| random((2, plan.spectrum().count()), seed));
    let [mut first, mut second] = [(); 2].map(|()| vec![0.0; 2 * NLAT * NLON]);
    let mut both = Array4::<f64>::zeros((2, NLAT, NLON, 2));
    for spin in [None, Some(2)] {
        let (mut u, mut v) = both.multi_slice_mut((s![.., .., .., 0], s![.., .., .., 1]));
        let (operation, input, output) =
            (Operation::Synthesis, [&scalars(&a)[..], &scalars(&b)[..]], [&mut first[..], &mut second[..]]);
        match spin {
            None => {
                plan.apply_winds(operation, 3.0, 2, input, output).unwrap();
                plan.apply_winds_views(operation, 3.0, [&a, &b], [&mut u, &mut v]).unwrap();
            }
            Some(spin) => {
                plan.apply_spin(operation, spin, 2, input, output).unwrap();
                plan.apply_spin_views(operation, spin, [&a, &b], [&mut u, &mut v]).unwrap();
            }
        }
        assert_eq!([0, 1].map(|i| scalars(both.index_axis(Axis(3), i))), [first.clone(), second.clone()]);
    }
}

#[test]
fn the_real_and_complex_layouts_have_their_own_elements() {
    let real = plan(&Options::new().layout(Layout::Real));
    let coefficients: Array1<f64> = random(real.spectrum().count(), 5);
    let (mut field, mut again) =
        (Array2::<f64>::zeros((NLAT, NLON)), Array1::<f64>::zeros(coefficients.len()));
    real.synthesize_into(&coefficients, &mut field).unwrap();
    real.analyze_into(&field, &mut again).unwrap();
    assert!((again - coefficients).iter().all(|error| error.abs() < 1e-14));

    let complex = plan(&Options::new().layout(Layout::Complex));
    let coefficients: Array1<Complex<f64>> = random(complex.spectrum().count(), 6);
    let (mut field, mut expected) =
        (Array2::<Complex<f64>>::zeros((NLAT, NLON).f()), vec![0.0; 2 * NLAT * NLON]);
    complex.synthesize_into(&coefficients, &mut field).unwrap();
    complex.apply(Operation::Synthesis, 1, &scalars(&coefficients), &mut expected).unwrap();
    assert_eq!(scalars(&field), expected);
}

#[test]
fn wrong_shapes_and_elements_are_named() {
    let plan = plan(&Options::new());
    let count = plan.spectrum().count();
    let coefficients = Array2::<Complex<f64>>::zeros((2, count));
    let refusal = |result: bfsht::Result<()>| {
        let error = result.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        error.to_string()
    };
    let mut transposed = Array3::from_elem((2, NLON, NLAT), 7.0);
    assert!(
        refusal(plan.synthesize_into(&coefficients, &mut transposed))
            .contains("[2], and then [12, 20] or [240]")
    );
    assert!(transposed.iter().all(|&value| value == 7.0));
    let mut three = Array3::<f64>::zeros((3, NLAT, NLON));
    assert!(refusal(plan.synthesize_into(&coefficients, &mut three)).contains("[3, 12, 20]"));
    assert!(refusal(plan.synthesize_into(&coefficients.t(), &mut three)).contains("must have 55 entries"));
    assert!(
        refusal(plan.synthesize_into(&Array2::<f64>::zeros((3, count)), &mut three))
            .contains("must be complex")
    );
    let mut two = Array3::<f64>::zeros((2, NLAT, NLON));
    let unlike = plan.apply_spin_views(
        Operation::Synthesis,
        1,
        [&coefficients, &coefficients],
        [&mut two, &mut three],
    );
    assert!(refusal(unlike).contains("components of the output"));

    let reduced: Plan = Plan::new(&Grid::healpix(2).unwrap(), LMAX, &Options::new()).unwrap();
    assert!(refusal(reduced.synthesize_into(&coefficients, &mut two)).contains("rings differ in length"));
    let none = coefficients.slice(s![..0, ..;-1]);
    plan.synthesize_into(&none, &mut Array3::<f64>::zeros((0, NLAT, NLON).f())).unwrap();
}

#[test]
fn of_the_plans_choices_only_the_cosine_of_the_latitude_applies() {
    let plan = plan(&Options::new()).with_point_blocks(7, 0).unwrap().with_cos_latitude(true).unwrap();
    let divergence = Array1::<Complex<f64>>::zeros(plan.spectrum().count());
    // A solid body, u = sin θ.
    let mut vorticity = divergence.clone();
    vorticity[plan.spectrum().index(1, 0).unwrap()].re = 4.0 * (PI / 3.0).sqrt();
    let colatitudes = plan.grid().colatitudes();
    for is_column_major in [false, true] {
        let [mut u, mut v] =
            [(); 2].map(|()| Array2::from_elem((NLAT, NLON).set_f(is_column_major), f64::NAN));
        plan.apply_winds_views(Operation::Synthesis, 1.0, [&vorticity, &divergence], [&mut u, &mut v])
            .unwrap();
        assert!(u.indexed_iter().all(|((ring, _), u)| (u - colatitudes[ring].sin().powi(2)).abs() < 1e-14));

        let [mut first, mut second] = [(); 2].map(|()| divergence.clone());
        plan.apply_winds_views(Operation::Analysis, 1.0, [&u, &v], [&mut first, &mut second]).unwrap();
        assert!((first - &vorticity).iter().chain(&second).all(|error| error.norm() < 1e-13));
    }
}
