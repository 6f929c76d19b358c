//! Arrays as models hold them: each gives the bits of the plain layout, and leaves its gaps alone.

use bfsht::ErrorKind::{InvalidArgument, TooLarge, Unsupported};
use bfsht::Operation::{Analysis, Synthesis};
use bfsht::{Equiangular, Grid, Kernel, Layout, Method, Options, Plan, Quantity, Real, Strides};

use crate::support::plans::{lengths, listed_rings, spaced_latitudes, to_grid};
use crate::support::quantities::*;
use crate::support::spectra::value_len;
use crate::support::{assert_close, assert_refused, random};

/// A handle, with the index that its arrays have for each scalar of the plain ones, by the documented formulas.
#[derive(Clone)]
struct Case<T: Real> {
    plan: Plan<T>,
    nfields: usize,
    grid: Vec<usize>,
    coefficients: Vec<Option<usize>>,
}

impl<T: Real> Case<T> {
    fn plain(plan: &Plan<T>, nfields: usize) -> Self {
        let (coefficients, values) = lengths(plan, Synthesis, nfields);
        Self {
            plan: plan.clone(),
            nfields,
            grid: (0..values).collect(),
            coefficients: (0..coefficients).map(Some).collect(),
        }
    }

    /// With point p of field f at `place(f, p)`.
    fn with_points(self, plan: Plan<T>, place: impl Fn(usize, usize) -> usize) -> Self {
        let (points, width) = (plan.grid().points(), value_len(&plan.spectrum()));
        let grid =
            (0..self.grid.len()).map(|i| place(i / width / points, i / width % points) + i % width).collect();
        Self { plan, grid, ..self }
    }

    fn latitude_fastest(self, gap: usize) -> Self {
        let (nlat, width) = (self.plan.grid().ring_count(), value_len(&self.plan.spectrum()));
        let (nlon, distance) = (self.plan.grid().points() / nlat, nlat * width + gap);
        let plan = self.plan.with_latitude_fastest(if gap == 0 { 0 } else { distance }).unwrap();
        self.with_points(plan, |field, point| (field * nlon + point % nlon) * distance + point / nlon * width)
    }

    fn blocks(self, n: usize, gap: usize) -> Self {
        let width = value_len(&self.plan.spectrum());
        let distance = self.nfields * n * width + gap;
        let plan = self.plan.with_point_blocks(n, if gap == 0 { 0 } else { distance }).unwrap();
        self.with_points(plan, |field, point| point / n * distance + (field * n + point % n) * width)
    }

    fn places(
        self,
        first: impl Fn(usize) -> usize,
        top: impl Fn(usize) -> usize,
        step: usize,
        len: usize,
    ) -> Self {
        let spectrum = self.plan.spectrum();
        let (firsts, tops): (Vec<_>, Vec<_>) = (0..=spectrum.mmax()).map(|m| (first(m), top(m))).unzip();
        let place = |i: usize| {
            let (l, m) = spectrum.degree_order(i % spectrum.len() / 2).unwrap();
            let m = m as usize;
            (l <= top(m)).then(|| i / spectrum.len() * len + first(m) + (l - m) * step + i % 2)
        };
        let plan = self.plan.with_coefficient_places(&firsts, Some(&tops), step, len).unwrap();
        Self { plan, coefficients: (0..self.coefficients.len()).map(place).collect(), ..self }
    }

    fn field_fastest(self, gap: usize) -> Self {
        let (len, distance) = (self.plan.coefficient_len(1).unwrap(), self.nfields + gap);
        let plan = self
            .plan
            .with_strides(Strides::new().field_fastest(true).coefficient_distance(distance))
            .unwrap();
        let coefficients =
            self.coefficients.iter().map(|i| i.map(|i| i % len * distance + i / len)).collect();
        Self { plan, coefficients, ..self }
    }

    fn check(&self, plain: &Plan<T>, name: &str) {
        let grid: Vec<_> = self.grid.iter().copied().map(Some).collect();
        for (quantity, op) in all_transforms() {
            let (from, to) =
                if to_grid(op) { (&self.coefficients, &grid) } else { (&grid, &self.coefficients) };
            let (from_len, to_len) = lengths(&self.plan, op, self.nfields);
            let placed = |values: &Vec<T>, places: &[Option<usize>], len: usize| {
                let mut array = vec![T::nan(); len];
                values
                    .iter()
                    .zip(places)
                    .for_each(|(&value, place)| place.iter().for_each(|&i| array[i] = value));
                array
            };
            let mut inputs = random_inputs(plain, quantity, op, self.nfields);
            for input in &mut inputs {
                input
                    .iter_mut()
                    .zip(from)
                    .filter(|(_, place)| place.is_none())
                    .for_each(|(a, _)| *a = T::zero());
            }
            let own: Vec<_> = inputs.iter().map(|input| placed(input, from, from_len)).collect();
            let actual = transform(&self.plan, quantity, op, self.nfields, &own);
            for (actual, expected) in actual.iter().zip(transform(plain, quantity, op, self.nfields, &inputs))
            {
                assert!(expected.iter().all(|value| value.is_finite()));
                let bits =
                    |values: &[T]| values.iter().map(|value| value.widen().to_bits()).collect::<Vec<_>>();
                assert!(
                    bits(actual) == bits(&placed(&expected, to, to_len)),
                    "{name}: {op:?} of {quantity:?} by {plain:?}"
                );
            }
        }
    }
}

/// Plans on both paths, with rings of one length, in each order and with and without an equator.
fn rectangular<T: Real>() -> Vec<Plan<T>> {
    let (options, gauss) = (Options::new, |nlat, nlon| Grid::gauss(nlat, nlon).unwrap());
    let unordered: Vec<f64> = random(3, 21).iter().map(|x| x.acos()).collect();
    let westward: Vec<f64> = (0..=24).map(|j| -15.0 * f64::from(j)).collect();
    let cases = [
        (gauss(32, 64), 21, options()),
        (gauss(45, 96).with_south_first(true).with_first_longitude(0.4).unwrap(), 40, options().threads(2)),
        (gauss(37, 75), 30, options().method(Method::Dense)),
        (
            gauss(40, 80).with_south_first(true),
            25,
            options().method(Method::Recurrence).threads(2).order_step(3),
        ),
        (gauss(19, 40), 12, options().kernel(Kernel::Blas)),
        (gauss(18, 48), 14, options().layout(Layout::Complex)),
        (gauss(18, 38), 14, options().layout(Layout::Complex)),
        (gauss(3, 16), 2, options().layout(Layout::Real)),
        (Grid::equiangular(Equiangular::Midpoints, 20, 40).unwrap(), 17, options()),
        (
            Grid::from_coordinates(&spaced_latitudes(23, [1.0; 2]), &westward).unwrap(),
            11,
            options().threads(2),
        ),
        (Grid::rings(&unordered, &[32; 21], &[0.0; 21], Some(&[0.1; 21])).unwrap(), 9, options()),
    ];
    let plan = |(grid, lmax, options): (Grid, usize, Options)| Plan::new(&grid, lmax, &options).unwrap();
    let mut plans: Vec<_> = cases.into_iter().map(plan).collect();
    plans.extend(Plan::new(&gauss(34, 64), 21, &options().kernel(Kernel::Avx2)));
    plans
}

fn check_grid_layouts<T: Real>() {
    for plan in rectangular::<T>() {
        for gap in [0, 3] {
            Case::plain(&plan, 2).latitude_fastest(gap).check(&plan, "latitude fastest");
        }
    }
    let reduced =
        [Grid::octahedral(12).unwrap(), Grid::healpix_nested(4).unwrap(), listed_rings(&[0.3, 2.0, 1.1], 30)];
    let reduced = reduced.iter().map(|grid| Plan::new(grid, 11, &Options::new().threads(2)).unwrap());
    for plan in rectangular::<T>().into_iter().chain(reduced) {
        for (points, gap) in [(16, 0), (24, 48), (7, 5), (1, 0), (5000, 1)] {
            Case::plain(&plan, 3).blocks(points, gap).check(&plan, "blocks");
        }
    }
}

#[test]
fn grid_values_with_the_latitude_fastest_or_in_blocks() {
    check_grid_layouts::<f64>();
    check_grid_layouts::<f32>();
}

/// These are large enough to be prefetched, and to be written past the caches if they start on a line.
#[test]
fn large_batches_at_every_alignment() {
    let nfields = 27;
    for (grid, method) in [(Grid::gauss(128, 256), Method::Auto), (Grid::gauss(128, 256), Method::Dense)] {
        let plan = Plan::<f64>::new(&grid.unwrap(), 20, &Options::new().method(method)).unwrap();
        let inputs = random_inputs(&plan, Quantity::Scalar, Synthesis, nfields);
        let expected = &transform(&plan, Quantity::Scalar, Synthesis, nfields, &inputs)[0];
        for case in
            [Case::plain(&plan, nfields).latitude_fastest(0), Case::plain(&plan, nfields).blocks(16, 0)]
        {
            let mut room = vec![0.0; expected.len() + 16];
            for skew in [0, 2] {
                let start = room.as_ptr().align_offset(64) + skew;
                let values = &mut room[start..][..expected.len()];
                case.plan.apply(Synthesis, nfields, &inputs[0], values).unwrap();
                assert!(
                    case.grid.iter().zip(expected).all(|(&i, &value)| values[i] == value),
                    "{method:?}, {skew}"
                );
            }
        }
    }
}

fn check_places<T: Real>() {
    let grid = Grid::gauss(32, 64).unwrap();
    let options = Options::new().mmax(13);
    for options in
        [options.clone(), options.clone().method(Method::Butterfly).threads(2), options.order_step(2)]
    {
        let plan = Plan::<T>::new(&grid, 21, &options).unwrap();
        let (plain, triangle) = (|| Case::plain(&plan, 3), |_| 21);
        let by_orders = || plain().places(|m| 2 * m, |m| (m + 8).min(21), 30, 270);
        by_orders().check(&plan, "a rhomboid with the order fastest");
        by_orders()
            .field_fastest(2)
            .blocks(16, 16)
            .check(&plan, "the same with the field fastest, and blocks");
        plain().places(|m| 46 * m + 1, triangle, 2, 700).check(&plan, "a rectangle with the degree fastest");
        plain().places(|m| m * (45 - m), triangle, 2, 434).field_fastest(0).check(&plan, "the packed places");
        let backwards =
            plain().places(|m| 100 * (13 - m), |m| if m % 5 == 2 { 0 } else { 21 - m % 3 }, 4, 1400);
        backwards.latitude_fastest(0).check(&plan, "missing orders, in reverse");
    }
}

#[test]
fn coefficients_at_the_callers_places() {
    check_places::<f64>();
    check_places::<f32>();
}

#[test]
fn least_squares_fits_only_the_degrees_that_are_held() {
    let plan = Plan::<f64>::new(&Grid::healpix(6).unwrap(), 9, &Options::new()).unwrap();
    let case = Case::plain(&plan, 2).places(|m| 2 * m, |m| (m + 3).min(9), 20, 80).blocks(10, 7);
    let values = random(1, case.plan.grid_len(2).unwrap());
    let mut fit = vec![0.0; 160];
    assert!(case.plan.least_squares(2, &values, &mut fit, 1e-13, 100).unwrap().converged);
    // The residual of a best fit has no part in any degree that is held.
    let fitted = &transform(&case.plan, Quantity::Scalar, Synthesis, 2, &[fit])[0];
    let [left, whole] = [fitted.clone(), values].map(|values| {
        let parts =
            &transform(&case.plan, Quantity::Scalar, bfsht::Operation::AdjointSynthesis, 2, &[values])[0];
        case.coefficients.iter().flatten().map(|&i| parts[i]).collect::<Vec<_>>()
    });
    assert_close(&left, &whole, 1e-11, "the normal equations");
}

#[test]
fn weighted_least_squares_of_winds_solves_its_normal_equations_in_every_layout() {
    let grid = Grid::equiangular(Equiangular::Poles, 14, 20).unwrap();
    let weights: Vec<f64> = random(2, grid.points()).iter().map(|x| (x + 0.8).max(0.0)).collect();
    for step in [1, 2] {
        let plan = Plan::<f64>::new(&grid, 9, &Options::new().order_step(step)).unwrap();
        // The weights stay with a handle, and do not follow the order of its fields.
        let plain = || Case::plain(&plan.with_point_weights(&weights).unwrap(), 2);
        let rhomboid = || plain().places(|m| 2 * m, |m| (m + 3).min(9), 20, 80);
        for (index, case) in
            [plain().latitude_fastest(3), rhomboid().blocks(16, 7), rhomboid().field_fastest(1)]
                .into_iter()
                .enumerate()
        {
            let plan = case.plan.with_cos_latitude(index == 1).unwrap();
            let placed = |value: &dyn Fn(f64, usize) -> f64| {
                let mut array = vec![f64::NAN; plan.grid_len(2).unwrap()];
                weights.iter().cycle().zip(&case.grid).for_each(|(&weight, &i)| array[i] = value(weight, i));
                array
            };
            let winds = random_inputs(&plan, WINDS, Analysis, 2);
            let [u, v] =
                [0, 1].map(|c| placed(&|weight, i| if weight > 0.0 { winds[c][i] } else { f64::NAN }));
            let [mut a, mut b] = [(); 2].map(|()| vec![f64::NAN; plan.coefficient_len(2).unwrap()]);
            let outcome =
                plan.least_squares_winds(RADIUS, 2, [&u, &v], [&mut a, &mut b], 1e-14, 500).unwrap();
            let written = a.iter().filter(|a| !a.is_nan()).count();
            assert!(
                outcome.converged && written == case.coefficients.iter().flatten().count(),
                "{outcome:?}"
            );

            let [left, whole] = [transform(&plan, WINDS, Synthesis, 2, &[a, b]), winds].map(|winds| {
                let weighted = [0, 1].map(|c| placed(&|weight, i| weight * winds[c][i]));
                let parts = transform(&plan, WINDS, bfsht::Operation::AdjointSynthesis, 2, &weighted);
                parts.concat().into_iter().filter(|part| !part.is_nan()).collect::<Vec<_>>()
            });
            assert_close(&left, &whole, 1e-11, (step, index));
        }
    }
}

#[test]
fn the_arrays_of_a_call_can_lie_between_each_other() {
    let plain = Plan::<f64>::new(&Grid::octahedral(8).unwrap(), 7, &Options::new()).unwrap();
    let (n, levels, points) = (12, 2, plain.grid().points());
    let plan = plain.with_point_blocks(n, 9 * n).unwrap();
    let inputs = random_inputs(&plain, WIND_DERIVATIVES, Synthesis, levels);
    let inputs_ref = [&inputs[0][..], &inputs[1][..]];
    let (mut array, fields) = (vec![f64::NAN; points.div_ceil(n) * 9 * n], [7, 0, 2, 5]);
    let starts = fields.map(|field| field * n);
    plan.apply_within(Synthesis, WIND_DERIVATIVES, levels, &inputs_ref, &mut array, &starts).unwrap();
    for (first, expected) in
        fields.iter().zip(transform(&plain, WIND_DERIVATIVES, Synthesis, levels, &inputs))
    {
        for (i, &value) in expected.iter().enumerate() {
            let (field, point) = (first + i / points, i % points);
            assert_eq!(array[point / n * 9 * n + field * n + point % n], value);
        }
    }
    assert_eq!(array.iter().filter(|value| !value.is_nan()).count(), 8 * points);

    // Back to vorticity and divergence, which take turns in an array with the field index fastest.
    let plan = plan.with_strides(Strides::new().field_fastest(true).coefficient_distance(4)).unwrap();
    let mut both = vec![f64::NAN; 4 * plain.spectrum().len()];
    plan.apply_within(Analysis, WINDS, levels, &[&array[7 * n..], &array], &mut both, &[0, 2]).unwrap();
    let winds = transform(&plain, WINDS, Synthesis, levels, &inputs);
    let expected = transform(&plain, WINDS, Analysis, levels, &winds).concat();
    assert!(
        expected.iter().enumerate().all(|(i, &a)| both[i % (both.len() / 4) * 4 + i / (both.len() / 4)] == a)
    );

    let mut within = |starts: [usize; 2]| {
        plan.apply_within(Analysis, WINDS, levels, &[&array, &array], &mut both, &starts)
    };
    assert_refused(within([1, 2]), InvalidArgument, &["output 1 overlaps output 0"]);
    assert_refused(within([0, 3]), InvalidArgument, &["output 1 starts at scalar 3"]);
    assert_refused(within([0, usize::MAX]), InvalidArgument, &["output 1 starts"]);
}

/// Whatever offset the check of overlap allows, the outputs share no scalar; and it allows all that fit in a gap.
#[test]
fn outputs_are_refused_just_if_they_share_a_scalar() {
    let plain = Plan::<f64>::new(&Grid::gauss(3, 5).unwrap(), 2, &Options::new()).unwrap();
    let strides =
        |grid, ring| plain.with_strides(Strides::new().grid_distance(grid).ring_distance(ring)).unwrap();
    let plans = [
        strides(34, 0),
        strides(0, 11),
        plain.with_latitude_fastest(7).unwrap(),
        plain.with_point_blocks(5, 23).unwrap(),
    ];
    for plan in plans {
        let a = random(1, plan.coefficient_len(2).unwrap());
        let written = transform(&plan, Quantity::Scalar, Synthesis, 2, std::slice::from_ref(&a)).remove(0);
        let is_touched = |i: usize| written.get(i).is_some_and(|value| !value.is_nan());
        for offset in 0..written.len() + 2 {
            let shares = (0..written.len()).any(|i| is_touched(i) && is_touched(i + offset));
            let result = plan.apply_within(Synthesis, GRADIENT, 2, &[&a], &mut vec![0.0; 200], &[0, offset]);
            assert_eq!(result.is_err(), shares, "offset {offset} in {written:?}");
        }
    }
}

#[test]
fn impossible_arrays_are_refused_with_the_cause() {
    let plan = Plan::<f64>::new(&Grid::gauss(4, 8).unwrap(), 2, &Options::new()).unwrap();
    let places = |first: &[usize], top, step, len| plan.with_coefficient_places(first, top, step, len);
    assert_refused(
        places(&[0, 5, 10], None, 2, 12),
        InvalidArgument,
        &["degree 2, order 0", "degree 1, order 1", "collide"],
    );
    assert_refused(places(&[0, 10, 20], None, 1, 0), InvalidArgument, &["degree 0, order 0", "collide"]);
    assert_refused(places(&[0, 6, 11], None, 2, 12), InvalidArgument, &["order 2 lies outside", "13"]);
    assert_refused(places(&[0, 6, 10], None, usize::MAX, 0), InvalidArgument, &["order 0 lies outside"]);
    assert_refused(places(&[0, 6], None, 2, 12), InvalidArgument, &["first has 2 values", "3"]);
    assert_refused(
        places(&[0, 6, 10], Some(&[2, 3, 2]), 2, 12),
        InvalidArgument,
        &["top degree of order 1 is 3"],
    );
    assert_refused(places(&[0, 6, 10], None, 2, usize::MAX), TooLarge, &["too large"]);
    assert_eq!(places(&[0, 6, 10], None, 0, 0).unwrap().coefficient_len(1).unwrap(), 12);
    let real = Plan::<f64>::new(plan.grid(), 2, &Options::new().layout(Layout::Real)).unwrap();
    assert_refused(real.with_coefficient_places(&[0, 6, 10], None, 2, 12), Unsupported, &["Real", "packed"]);

    assert_refused(
        plan.with_latitude_fastest(3),
        InvalidArgument,
        &["longitude distance is 3", "at least 4"],
    );
    let reduced = Plan::<f64>::new(&Grid::octahedral(2).unwrap(), 1, &Options::new()).unwrap();
    assert_refused(reduced.with_latitude_fastest(0), InvalidArgument, &["reduced", "20", "24", "latitude"]);
    assert_refused(plan.with_point_blocks(0, 0), InvalidArgument, &["block_points is 0"]);
    assert_refused(plan.with_point_blocks(8, 7), InvalidArgument, &["block distance is 7", "at least 8"]);
    assert_refused(plan.with_point_blocks(1, usize::MAX), TooLarge, &["too large"]);
    let blocks = plan.with_point_blocks(8, 16).unwrap();
    assert_refused(blocks.grid_len(3), InvalidArgument, &["block distance is 16", "3 fields", "24"]);
    assert_refused(blocks.with_latitude_fastest(0), InvalidArgument, &["point blocks"]);
    assert_refused(
        blocks.with_strides(Strides::new().grid_distance(40)),
        InvalidArgument,
        &["grid distance", "point blocks"],
    );
    assert_refused(plan.apply_to(Synthesis, WINDS, 0, &[&[]], &mut []), InvalidArgument, &["1 inputs", "2"]);
}
