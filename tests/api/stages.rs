//! Partitions, and the two stages on their own.

use std::f64::consts::{PI, TAU};

use bfsht::{ErrorKind, Grid, Layout, Method, Operation, Options, PartialPlan, Partition, Plan, Real};

use crate::support::parts::*;
use crate::support::{assert_close, assert_refused, garbage, random};

/// The orders and the rings of a part.
type Subsets = [Vec<usize>; 2];

fn proposed<T: Real>(grid: &Grid, lmax: usize, options: &Options, parts: usize) -> Vec<Subsets> {
    let partition = Partition::new::<T>(grid, lmax, options, parts).unwrap();
    (0..parts).map(|part| [partition.orders(part).unwrap(), partition.rings(part).unwrap()]).collect()
}

/// Parts that split groups of orders and mirror pairs of rings.
fn scattered(counts: [usize; 2], parts: usize) -> Vec<Subsets> {
    let (mut generator, mut subsets) = (fastrand::Rng::with_seed(7), vec![Subsets::default(); parts]);
    for (kind, count) in counts.into_iter().enumerate() {
        (0..count).for_each(|item| subsets[generator.usize(..parts)][kind].push(item));
    }
    subsets
}

/// Takes fields through both stages of every part, with the transposition between them done here.
fn check_joined<T: Real>(whole: &Plan<T>, options: &Options, subsets: &[Subsets], limit: f64) {
    let (grid, lmax, nfields) = (whole.grid(), whole.spectrum().lmax(), 2);
    let (nlat, count) = (grid.ring_count(), whole.spectrum().mmax() + 1);
    let plans: Vec<_> = subsets
        .iter()
        .map(|[orders, rings]| PartialPlan::<T>::new(grid, lmax, options, orders, rings).unwrap())
        .collect();
    // The places of a part in the whole F(field, ring, m).
    let between = |rings: &[usize], orders: &[usize]| -> Vec<usize> {
        let rings = (0..nfields).flat_map(|field| rings.iter().map(move |ring| field * nlat + ring));
        rings
            .flat_map(|ring| orders.iter().flat_map(move |m| [0, 1].map(|i| 2 * (ring * count + m) + i)))
            .collect()
    };
    let (all_rings, all_orders): (Vec<_>, Vec<_>) = ((0..nlat).collect(), (0..count).collect());
    for (operation, winds) in
        OPERATIONS.into_iter().flat_map(|operation| [(operation, false), (operation, true)])
    {
        let [mut data, expected] = whole_transform(whole, operation, nfields, winds);
        for (is_last, is_legendre) in [(false, to_grid(operation)), (true, !to_grid(operation))] {
            let len = if is_last { expected[0].len() } else { 2 * nfields * nlat * count };
            let mut results = vec![vec![T::nan(); len]; data.len()];
            for (plan, [orders, rings]) in plans.iter().zip(subsets) {
                let mut places = if is_legendre {
                    [order_places(whole, orders, nfields), between(&all_rings, orders)]
                } else {
                    [ring_places(grid, rings, nfields), between(rings, &all_orders)]
                };
                places.rotate_left(usize::from(is_last));
                let inputs: Vec<_> = data.iter().map(|input| pick(input, &places[0])).collect();
                let mut outputs = vec![vec![T::nan(); places[1].len()]; inputs.len()];
                match (is_legendre, &mut outputs[..]) {
                    (true, [a, b]) => {
                        plan.legendre_winds(operation, RADIUS, nfields, [&inputs[0], &inputs[1]], [a, b])
                    }
                    (true, one) => plan.legendre(operation, nfields, &inputs[0], &mut one[0]),
                    (false, all) => inputs
                        .iter()
                        .zip(all)
                        .try_for_each(|(from, to)| plan.fourier(operation, nfields, from, to)),
                }
                .unwrap();
                for (result, output) in results.iter_mut().zip(outputs) {
                    places[1].iter().zip(output).for_each(|(&place, value)| result[place] = value);
                }
            }
            data = results;
        }
        for (actual, expected) in data.iter().zip(&expected) {
            let error = error_of_part(actual, expected, &(0..expected.len()).collect::<Vec<_>>());
            assert!(
                error <= limit,
                "{error:e} for {operation:?}, winds {winds}, {} parts of {whole:?}",
                plans.len()
            );
        }
    }
}

#[test]
fn joined_stages_equal_the_whole_transform() {
    for (grid, lmax, options) in cases() {
        let whole = Plan::<f64>::new(&grid, lmax, &options).unwrap();
        check_joined(&whole, &options, &proposed::<f64>(&grid, lmax, &options, 7), 5e-14);
        check_joined(
            &whole,
            &options,
            &scattered([whole.spectrum().mmax() + 1, grid.ring_count()], 2),
            5e-14,
        );
        let whole = Plan::<f32>::new(&grid, lmax, &options).unwrap();
        check_joined(&whole, &options, &proposed::<f32>(&grid, lmax, &options, 3), 2e-6);
    }
}

#[test]
fn the_legendre_stage_gives_the_closed_forms() {
    let grid = Grid::gauss(5, 9).unwrap().with_first_longitude(1.0).unwrap();
    let plan = PartialPlan::<f64>::new(&grid, 2, &Options::new(), &[1, 2], &[]).unwrap();
    let mut spectra = garbage(5 * 2 * 2);
    plan.legendre(Operation::Synthesis, 1, &[1.0, 0.0, 0.0, 2.0, 3.0, -4.0], &mut spectra).unwrap();
    let expected = grid.colatitudes().into_iter().flat_map(|theta| {
        let (sin, cos) = theta.sin_cos();
        let (y11, y21) = (-(3.0 / (8.0 * PI)).sqrt() * sin, -(15.0 / (8.0 * PI)).sqrt() * sin * cos);
        let y22 = (15.0 / (32.0 * PI)).sqrt() * sin * sin;
        [y11, 2.0 * y21, 3.0 * y22, -4.0 * y22]
    });
    assert_close(&spectra, &expected.collect::<Vec<_>>(), 1e-14, "Y(1,1), Y(2,1) and Y(2,2)");
}

/// The rings next to the pole get high orders too, which no Legendre stage would give them.
#[test]
fn the_fourier_stage_equals_the_direct_sum() {
    let (grid, rings, count) =
        (Grid::octahedral(40).unwrap().with_first_longitude(0.25).unwrap(), [0, 3, 39, 76], 80);
    let plan = PartialPlan::<f64>::new(&grid, count - 1, &Options::new(), &[], &rings).unwrap();
    let spectra = random(1, 2 * count * rings.len());
    let mut expected = Vec::new();
    for (ring, spectrum) in rings.into_iter().zip(spectra.chunks(2 * count)) {
        let len = grid.ring_lengths()[ring];
        expected.extend((0..len).map(|j| {
            let term = |m: usize| {
                let (sin, cos) = (0.25 * m as f64 + TAU * (m * j % len) as f64 / len as f64).sin_cos();
                spectrum[2 * m] * cos - spectrum[2 * m + 1] * sin
            };
            spectrum[0] + 2.0 * (1..count).map(term).sum::<f64>()
        }));
    }
    let mut values = garbage(plan.grid_len(1).unwrap());
    plan.fourier(Operation::Synthesis, 1, &spectra, &mut values).unwrap();
    assert_close(&values, &expected, 1e-14, rings);
}

#[test]
fn a_partition_is_complete_and_balanced() {
    let (grid, lmax) = (Grid::octahedral(1280).unwrap(), 1279);
    for parts in [1, 2, 5, 16, 2000] {
        let partition =
            Partition::new::<f64>(&grid, lmax, &Options::new().method(Method::Butterfly), parts).unwrap();
        let (mut orders, mut rings) = (Vec::new(), Vec::new());
        for part in 0..partition.parts() {
            let own = partition.rings(part).unwrap();
            assert!(own.iter().zip(own.iter().rev()).all(|(north, south)| north + south == 2559));
            rings.extend(own);
            orders.extend(partition.orders(part).unwrap());
        }
        assert!(orders.chunks(8).all(|run| run[0] % 8 == 0 && run[7] == run[0] + 7));
        orders.sort_unstable();
        rings.sort_unstable();
        assert!(orders.into_iter().eq(0..1280) && rings.into_iter().eq(0..2560));
        let loads: Vec<_> = (0..parts).map(|part| partition.load(part).unwrap()).collect();
        assert_eq!(loads[0].sent_bytes == 0, parts == 1);
        for kind in (0..3).filter(|_| parts <= 16) {
            let costs = loads
                .iter()
                .map(|load| [load.legendre_seconds, load.fourier_seconds, load.bytes as f64][kind]);
            let (most, mean) = (costs.clone().fold(0.0, f64::max), costs.sum::<f64>() / parts as f64);
            assert!(
                most <= 1.3 * mean,
                "cost {kind} of {parts} parts is up to {most}, and {mean} on average"
            );
        }
    }
}

#[test]
fn a_part_holds_its_own_tables_within_its_own_limit() {
    let (grid, lmax, options) = (Grid::octahedral(256).unwrap(), 255, Options::new().method(Method::Dense));
    let whole = Plan::<f64>::new(&grid, lmax, &options).unwrap().bytes();
    for [orders, rings] in proposed::<f64>(&grid, lmax, &options, 2) {
        let make = |options: Options| PartialPlan::<f64>::new(&grid, lmax, &options, &orders, &rings);
        let [with_tables, without] = [Method::Dense, Method::Recurrence]
            .map(|method| make(Options::new().method(method)).unwrap().bytes());
        assert!(with_tables <= whole * 6 / 10, "{with_tables} of {whole} bytes");
        let least = make(Options::new().method(Method::Recurrence).expected_transforms(1)).unwrap().bytes();
        let limit = least + (with_tables - without) / 10;
        assert_refused(make(options.clone().memory_limit(limit)), ErrorKind::MemoryLimit, &["memory limit"]);
        assert!(make(Options::new().memory_limit(limit)).unwrap().bytes() <= limit);
    }
}

#[test]
fn bad_arguments_are_refused() {
    let (grid, options, invalid) = (Grid::gauss(4, 8).unwrap(), Options::new(), ErrorKind::InvalidArgument);
    assert_refused(Partition::new::<f64>(&grid, 3, &options, 0), invalid, &["parts is 0"]);
    assert_refused(Partition::new::<f64>(&grid, 3, &options, usize::MAX), ErrorKind::TooLarge, &["parts"]);
    assert_refused(Partition::new::<f64>(&grid, 3, &options, 2).unwrap().rings(2), invalid, &["part is 2"]);
    let make = |orders: &[usize], rings: &[usize]| PartialPlan::<f64>::new(&grid, 3, &options, orders, rings);
    assert_refused(make(&[0, 4], &[]), invalid, &["orders[1] is 4", "at most 3"]);
    assert_refused(make(&[], &[2, 2]), invalid, &["rings[1] is 2", "above"]);
    let real = PartialPlan::<f64>::new(&grid, 3, &Options::new().layout(Layout::Real), &[0], &[0]);
    assert_refused(real, ErrorKind::Unsupported, &["packed"]);

    let (plan, mut output) = (make(&[3], &[1]).unwrap(), [7.0; 8]);
    assert_refused(
        plan.legendre(Operation::Synthesis, 1, &[0.0; 4], &mut output),
        invalid,
        &["input length is 4", "are 2 scalars"],
    );
    assert_refused(
        plan.fourier(Operation::Analysis, 2, &[0.0; 16], &mut output),
        invalid,
        &["output length is 8"],
    );
    assert_refused(
        plan.fourier(Operation::Synthesis, usize::MAX, &[], &mut output),
        ErrorKind::TooLarge,
        &[],
    );
    let winds =
        plan.legendre_winds(Operation::Synthesis, 0.0, 1, [&[0.0; 2]; 2], [&mut output, &mut [0.0; 8]]);
    assert_refused(winds, invalid, &["radius"]);
    let coarse = PartialPlan::<f64>::new(&grid, 4, &options, &[4], &[]).unwrap();
    let analysis = coarse.legendre(Operation::Analysis, 1, &[0.0; 8], &mut output[..2]);
    assert_refused(analysis, ErrorKind::Unsupported, &["nlat"]);
    assert_eq!(output, [7.0; 8]);
    plan.legendre(Operation::Synthesis, 0, &[], &mut []).unwrap();
}
