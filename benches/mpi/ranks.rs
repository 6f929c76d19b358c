//! What runs on the two ranks.

use std::time::{Duration, Instant};

use bfsht::{DistributedPlan, Division, Grid, Operation, Options, Plan, RingTruncation, Space, Strides};
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use crate::{Outcome, Settings};

const DIRECTIONS: [(&str, Operation); 2] =
    [("Synthesis", Operation::Synthesis), ("Analysis", Operation::Analysis)];

/// What is transformed, and by how many field groups.
struct Case {
    grid: Grid,
    lmax: usize,
    options: Options,
    fields: usize,
    groups: usize,
    /// The points of a block, for arrays as ecTrans has them, with the field index fastest.
    block_points: Option<usize>,
}

/// The fastest turns in each direction, in seconds, and the bytes of the plan and of its largest share.
struct Measured {
    one: [f64; 2],
    two: [f64; 2],
    bytes: [f64; 2],
}

fn greatest(world: &SimpleCommunicator, value: f64) -> f64 {
    let mut most = 0.0;
    world.all_reduce_into(&value, &mut most, SystemOperation::max());
    most
}

/// Waits for the other rank asleep. MPI's own waiting spins, which would slow a rank that works alone.
fn rest(world: &SimpleCommunicator) {
    let mut barrier = world.immediate_barrier();
    while let Err(pending) = barrier.test() {
        barrier = pending;
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The seconds of the second of two transforms between coefficients and grid values, so that it starts warm.
fn time(
    direction: usize,
    [coefficients, values]: &mut [Vec<f64>; 2],
    back: &mut [f64],
    start: impl Fn(),
    apply: impl Fn(Operation, &[f64], &mut [f64]) -> bfsht::Result<()>,
) -> Outcome<f64> {
    let (input, output) = if direction == 0 { (&*coefficients, &mut values[..]) } else { (&*values, back) };
    apply(DIRECTIONS[direction].1, input, output)?;
    start();
    let clock = Instant::now();
    apply(DIRECTIONS[direction].1, input, output)?;
    Ok(clock.elapsed().as_secs_f64())
}

/// Rank 0 alone and both ranks take turns, and must have the same results.
fn measure(world: &SimpleCommunicator, case: &Case, rounds: usize) -> Outcome<Measured> {
    let &Case { ref grid, lmax, ref options, fields, groups, block_points } = case;
    let mut plan =
        DistributedPlan::<f64>::divided(world, grid, lmax, options, Division::new().field_groups(groups))?;
    let mut alone = (world.rank() == 0).then(|| Plan::<f64>::new(grid, lmax, options)).transpose()?;
    let (mut generator, mut whole) = (fastrand::Rng::with_seed(1), [Vec::new(), Vec::new()]);
    let mut expected = whole.clone();
    if let Some(alone) = &alone {
        whole[0] = (0..alone.coefficient_len(fields)?).map(|_| generator.f64() - 0.5).collect();
        expected = [whole[0].clone(), vec![0.0; alone.grid_len(fields)?]];
        let [back, values] = &mut expected;
        alone.apply(Operation::Synthesis, fields, &whole[0], values)?;
        alone.apply(Operation::Analysis, fields, values, back)?;
    }
    if let Some(points) = block_points {
        let strides = Strides::new().field_fastest(true);
        plan = plan.with_strides(strides)?.with_point_blocks(points, 0)?;
        alone = alone.map(|alone| alone.with_strides(strides)?.with_point_blocks(points, 0)).transpose()?;
    }
    whole[1] = vec![0.0; alone.as_ref().map_or(Ok(0), |alone| alone.grid_len(fields))?];
    let mut part = [vec![0.0; plan.coefficient_len(fields)?], vec![0.0; plan.grid_len(fields)?]];
    plan.scatter(Space::Spectral, 0, fields, &whole[0], &mut part[0])?;
    let (mut whole_back, mut part_back) = (whole[0].clone(), part[0].clone());

    let (mut one, mut two) = ([f64::INFINITY; 2], [f64::INFINITY; 2]);
    for direction in (0..rounds).flat_map(|_| [0, 1]) {
        if let Some(alone) = &alone {
            let seconds = time(
                direction,
                &mut whole,
                &mut whole_back,
                || (),
                |op, from, to| alone.apply(op, fields, from, to),
            )?;
            one[direction] = one[direction].min(seconds);
        }
        rest(world);
        let seconds = time(
            direction,
            &mut part,
            &mut part_back,
            || world.barrier(),
            |op, from, to| plan.apply(op, fields, from, to),
        )?;
        two[direction] = two[direction].min(greatest(world, seconds));
    }
    for (space, part, expected) in
        [(Space::Grid, &part[1], &expected[1]), (Space::Spectral, &part_back, &expected[0])]
    {
        let mut gathered = vec![f64::NAN; expected.len()];
        plan.gather(space, 0, fields, part, &mut gathered)?;
        let error: f64 = gathered.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
        if error.is_nan() || error > 1e-26 * expected.iter().map(|b| b * b).sum::<f64>() {
            return Err(
                format!("the results of two ranks differ from those of one, in {space:?} space").into()
            );
        }
    }
    let bytes = [alone.map_or(0.0, |alone| alone.bytes() as f64), greatest(world, plan.bytes() as f64)];
    Ok(Measured { one, two, bytes })
}

fn verdict(ratio: f64, holds: bool, target: &str) -> String {
    format!("{ratio:.2}{}", if holds { String::new() } else { format!(" (misses {target})") })
}

/// The table for a model's batch in its arrays, with the ranks dividing the orders and then the fields.
fn as_a_model(world: &SimpleCommunicator, settings: &Settings, peer: [f64; 2]) -> Outcome<String> {
    let &Settings { octahedral: lmax, fields, block_points, rounds, .. } = settings;
    let mut text = format!(
        "| T{lmax}, {fields} fields, blocks of {block_points} | Divided by | One process | Two ranks | Over one process | \
         ecTrans, two ranks | Over ecTrans |\n|---|---|---|---|---|---|---|\n"
    );
    for (groups, shape) in [(1, "orders"), (2, "fields")] {
        let (grid, options) =
            (Grid::octahedral(lmax + 1)?, Options::new().ring_truncation(RingTruncation::Ifs));
        let case = Case { grid, lmax, options, fields, groups, block_points: Some(block_points) };
        let Measured { one, two, .. } = measure(world, &case, rounds.min(5))?;
        for (i, (name, _)) in DIRECTIONS.iter().enumerate() {
            let [one, ours, theirs] = [one[i], two[i], peer[i]].map(|seconds| 1e3 * seconds);
            let over_one = verdict(one / ours, one >= 1.6 * ours, "1.6");
            let over_peer = verdict(theirs / ours, theirs >= 3.0 * ours, "3");
            text += &format!(
                "| {name} | {shape} | {one:.0} ms | {ours:.0} ms | {over_one} | {theirs:.0} ms | {over_peer} |\n"
            );
        }
    }
    Ok(text)
}

pub fn run(settings: &Settings, peer: [f64; 2]) -> Outcome<()> {
    let universe = mpi::initialize().ok_or("MPI starts once")?;
    let world = universe.world();
    let report = || -> Outcome<String> {
        let (mut text, lmax) = (String::new(), settings.degree);
        if lmax > 0 {
            let grid = Grid::gauss(lmax + 1, 2 * lmax + 2)?;
            let case = Case { grid, lmax, options: Options::new(), fields: 1, groups: 1, block_points: None };
            let Measured { one, two, bytes } = measure(&world, &case, settings.rounds)?;
            text += &format!(
                "| Degree {lmax}, one field | One process | Two ranks | Ratio |\n|---|---|---|---|\n"
            );
            for (i, (name, _)) in DIRECTIONS.iter().enumerate() {
                let ratio = verdict(one[i] / two[i], one[i] >= 1.6 * two[i], "1.6");
                text += &format!("| {name} | {:.2} ms | {:.2} ms | {ratio} |\n", 1e3 * one[i], 1e3 * two[i]);
            }
            let share = verdict(bytes[1] / bytes[0], bytes[1] <= 0.6 * bytes[0], "0.6");
            text += &format!(
                "| Plan, on the fuller rank | {:.1} MB | {:.1} MB | {share} |\n\n",
                bytes[0] / 1e6,
                bytes[1] / 1e6
            );
        }
        if settings.octahedral > 0 {
            text += &as_a_model(&world, settings, peer)?;
        }
        Ok(text)
    };
    match report() {
        Ok(text) if world.rank() == 0 => print!("{text}"),
        Ok(_) => {}
        Err(error) => {
            eprintln!("{error}");
            world.abort(1);
        }
    }
    Ok(())
}
