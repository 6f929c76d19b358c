//! Distributed plans against single-process ones. `make test-mpi` runs this on several numbers of ranks.

#[rustfmt::skip]
#[path = "../frozen/0.1.1/mpi_client.rs"]
mod frozen;
mod model;
#[allow(dead_code, unused_imports)]
#[path = "../api/support/mod.rs"]
mod support;

use bfsht::{
    DistributedPlan, ErrorKind, Grid, Kernel, Layout, Method, Operation, Options, Plan, Real, Result, Space,
};
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::*;
use support::parts::*;
use support::{assert_refused, random};

type Comm = SimpleCommunicator;

/// The message of a panic that a test provokes.
const PLANNED_PANIC: &str = "a planned panic";

/// This rank's places in whole coefficients and in whole grid values.
fn places<T: Real>(
    comm: &Comm,
    plan: &DistributedPlan<T>,
    whole: &Plan<T>,
    nfields: usize,
) -> [Vec<usize>; 2] {
    let (partition, rank) = (plan.partition(), comm.rank() as usize);
    let orders = order_places(whole, &partition.orders(rank).unwrap(), nfields);
    [orders, ring_places(whole.grid(), &partition.rings(rank).unwrap(), nfields)]
}

fn check_transforms<T: Real>(comm: &Comm, plan: &DistributedPlan<T>, whole: &Plan<T>, limit: f64) {
    // Seven fields take several exchanges on the larger grids, the last with fewer fields than the others.
    for (operation, nfields, winds) in
        OPERATIONS.into_iter().flat_map(|op| [(op, 7, false), (op, 2, true), (op, 0, false)])
    {
        let mut places = places(comm, plan, whole, nfields);
        places.rotate_left(usize::from(!to_grid(operation)));
        let [inputs, expected] = whole_transform(whole, operation, nfields, winds);
        let inputs: Vec<_> = inputs.iter().map(|input| pick(input, &places[0])).collect();
        let mut outputs = vec![vec![T::nan(); places[1].len()]; inputs.len()];
        match &mut outputs[..] {
            [a, b] => plan.apply_winds(operation, RADIUS, nfields, [&inputs[0], &inputs[1]], [a, b]).unwrap(),
            one => plan.apply(operation, nfields, &inputs[0], &mut one[0]).unwrap(),
        }
        for (output, expected) in outputs.iter().zip(&expected) {
            let error = error_of_part(output, expected, &places[1]) * f64::from(comm.size()).sqrt();
            assert!(error <= limit, "{error:e} for {operation:?}, winds {winds}, {plan:?} against {whole:?}");
        }
    }
}

/// The parts are what the partition says, and together they are the whole.
fn check_scatter_and_gather<T: Real>(
    comm: &Comm,
    plan: &DistributedPlan<T>,
    whole: &Plan<T>,
    nfields: usize,
) {
    let (root, lens) = (comm.size() as usize - 1, [whole.coefficient_len(nfields), whole.grid_len(nfields)]);
    for ((space, len), places) in
        [Space::Spectral, Space::Grid].into_iter().zip(lens).zip(places(comm, plan, whole, nfields))
    {
        let fields: Vec<T> = random(3, len.unwrap()).into_iter().map(T::narrow).collect();
        let on_root = if comm.rank() as usize == root { &fields[..] } else { &[] };
        let (mut part, mut back) = (vec![T::nan(); places.len()], vec![T::nan(); on_root.len()]);
        plan.scatter(space, root, nfields, on_root, &mut part).unwrap();
        plan.gather(space, root, nfields, &part, &mut back).unwrap();
        assert!(part == pick(&fields, &places) && back == on_root, "{space:?} on {plan:?}");
    }
}

fn check_case<T: Real>(comm: &Comm, grid: &Grid, lmax: usize, options: &Options, limit: f64) {
    let plan = DistributedPlan::<T>::new(comm, grid, lmax, options).unwrap();
    let whole = Plan::<T>::new(grid, lmax, &options.clone().threads(1)).unwrap();
    check_transforms(comm, &plan, &whole, limit);
    check_scatter_and_gather(comm, &plan, &whole, 2);
}

/// Messages are cut at 4 MiB. A band of this grid is longer, and so is a block of the second on a band.
fn long_messages_are_split(comm: &Comm) {
    let options = Options::new().method(Method::Recurrence);
    let grid = Grid::gauss(16, 1 << 18).unwrap();
    let (plan, whole) = (
        DistributedPlan::new(comm, &grid, 1, &options).unwrap(),
        Plan::<f64>::new(&grid, 1, &options).unwrap(),
    );
    check_scatter_and_gather(comm, &plan, &whole, 1);

    let colatitudes: Vec<f64> = (1..=40_000).map(|ring| f64::from(ring) * 3e-5).collect();
    let grid = Grid::rings(&colatitudes, &[3; 40_000], &[0.0; 40_000], None).unwrap();
    let (plan, whole) = (
        DistributedPlan::new(comm, &grid, 1, &options).unwrap(),
        Plan::<f64>::new(&grid, 1, &options).unwrap(),
    );
    let ([inputs, expected], places) =
        (whole_transform(&whole, Operation::Synthesis, 1, false), places(comm, &plan, &whole, 1));
    let mut values = vec![f64::NAN; places[1].len()];
    plan.apply(Operation::Synthesis, 1, &pick(&inputs[0], &places[0]), &mut values).unwrap();
    assert!(error_of_part(&values, &expected[0], &places[1]) <= 5e-14);
}

fn each_rank_holds_its_share(comm: &Comm) {
    let (grid, options) = (Grid::gauss(384, 768).unwrap(), Options::new().method(Method::Butterfly));
    let whole = Plan::<f64>::new(&grid, 383, &options).unwrap().bytes();
    let share = DistributedPlan::<f64>::new(comm, &grid, 383, &options).unwrap().bytes();
    assert!(share <= whole * 6 / 10, "{share} of {whole} bytes");
}

/// The kernel, the threads and the memory limit may differ, and with them what each rank would choose.
fn ranks_may_differ_in_their_means(comm: &Comm) {
    let (grid, lmax, limit) = (Grid::gauss(200, 400).unwrap(), 199, 300_000);
    let own =
        [Options::new().memory_limit(limit), Options::new().kernel(Kernel::Blas).threads(2), Options::new()];
    let plan = DistributedPlan::<f64>::new(comm, &grid, lmax, &own[comm.rank() as usize % 3]).unwrap();
    assert!(comm.rank() > 0 || plan.bytes() <= limit);
    check_transforms(comm, &plan, &Plan::new(&grid, lmax, &Options::new()).unwrap(), 5e-14);
}

/// The last rank has its own error, and the others are told of it.
#[track_caller]
fn assert_last_failed<T: std::fmt::Debug>(comm: &Comm, result: Result<T>, kind: ErrorKind, words: &str) {
    if comm.rank() == comm.size() - 1 {
        assert_refused(result, kind, &[words]);
    } else {
        assert_refused(result, ErrorKind::Mpi, &[&format!("rank {} failed", comm.size() - 1), words]);
    }
}

fn a_bad_plan_fails_everywhere(comm: &Comm) {
    let (grid, last, invalid) =
        (Grid::gauss(64, 128).unwrap(), comm.rank() == comm.size() - 1, ErrorKind::InvalidArgument);
    let with =
        |odd: Options| DistributedPlan::<f64>::new(comm, &grid, 63, &if last { odd } else { Options::new() });
    assert_last_failed(comm, with(Options::new().tolerance(-1.0)), invalid, "tolerance is -1");
    assert_last_failed(comm, with(Options::new().memory_limit(1)), ErrorKind::MemoryLimit, "memory limit");
    assert_last_failed(
        comm,
        with(Options::new().progress(|done| done < 1.0)),
        ErrorKind::Cancelled,
        "cancelled",
    );
    let real = DistributedPlan::<f64>::new(comm, &grid, 63, &Options::new().layout(Layout::Real));
    assert_refused(real, ErrorKind::Unsupported, &["packed"]);
    let points = Grid::scattered(&[0.5, 1.0], &[0.0, 2.0], None).unwrap();
    let scattered = DistributedPlan::<f64>::new(comm, &points, 3, &Options::new());
    assert_refused(scattered, ErrorKind::Unsupported, &["scattered"]);
    if comm.size() == 1 {
        return;
    }
    assert_refused(with(Options::new().mmax(5)), invalid, &["mmax is 5 on one rank and 63 on another"]);
    assert_refused(
        with(Options::new().tolerance(1e-9)),
        invalid,
        &["tolerance is 1e-14 on one rank and 1e-9"],
    );
    assert_refused(with(Options::new().condon_shortley(false)), invalid, &["phase differs"]);
    let (options, turned) = (Options::new(), grid.with_first_longitude(f64::from(last)).unwrap());
    assert_refused(DistributedPlan::<f64>::new(comm, &turned, 63, &options), invalid, &["grid differs"]);
    assert_refused(
        DistributedPlan::<f64>::new(comm, &grid, 62 + usize::from(last), &options),
        invalid,
        &["lmax is 62"],
    );
    let single = || DistributedPlan::<f32>::new(comm, &grid, 63, &options).map(drop);
    assert_refused(
        if last { single() } else { with(Options::new()).map(drop) },
        invalid,
        &["precision differs"],
    );
}

fn a_bad_call_fails_everywhere(comm: &Comm) {
    let (grid, last, invalid) =
        (Grid::gauss(64, 128).unwrap(), comm.rank() == comm.size() - 1, ErrorKind::InvalidArgument);
    let (plan, odd) =
        (DistributedPlan::<f64>::new(comm, &grid, 63, &Options::new()).unwrap(), usize::from(last));
    let (a, len) = (vec![1.0; plan.coefficient_len(1).unwrap()], plan.grid_len(1).unwrap());
    let (mut u, mut v, synthesis) = (vec![7.0; len], vec![7.0; len], Operation::Synthesis);
    assert_last_failed(comm, plan.apply(synthesis, 1, &a, &mut u[odd..]), invalid, "output length");
    assert_last_failed(
        comm,
        plan.apply_winds(synthesis, [1.0, f64::NAN][odd], 1, [&a, &a], [&mut u, &mut v]),
        invalid,
        "radius",
    );
    assert_last_failed(
        comm,
        plan.scatter(Space::Grid, comm.size() as usize - 1, 1, &[], &mut u),
        invalid,
        "length of whole",
    );
    assert_refused(plan.gather(Space::Spectral, 99, 1, &a, &mut v), invalid, &["root is 99"]);
    if comm.size() > 1 {
        assert_refused(
            plan.apply(synthesis, odd, &a[..odd * a.len()], &mut u[..odd * len]),
            invalid,
            &["nfields is 0"],
        );
        assert_refused(
            plan.apply([synthesis, Operation::AdjointAnalysis][odd], 1, &a, &mut u),
            invalid,
            &["operation differs"],
        );
        let mixed = if last {
            plan.gather(Space::Grid, 0, 1, &v, &mut [])
        } else {
            plan.apply(synthesis, 1, &a, &mut u)
        };
        assert_refused(mixed, invalid, &["function called differs"]);
    }
    assert!(u.iter().chain(&v).all(|&value| value == 7.0));
    check_transforms(comm, &plan, &Plan::new(&grid, 63, &Options::new()).unwrap(), 5e-14);
}

fn main() {
    // A rank that unwinds would wait for the others in MPI_Finalize.
    std::panic::set_hook(Box::new(|info| {
        if !info.to_string().contains(PLANNED_PANIC) {
            eprintln!("{info}");
            std::process::exit(1)
        }
    }));
    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled).expect("MPI starts once");
    let world = universe.world();
    // Under the launcher of another MPI, each process would be a world of its own.
    if let Some(ranks) = std::env::args().find_map(|argument| argument.parse::<i32>().ok()) {
        assert_eq!(world.size(), ranks, "the launcher is not that of the MPI that was linked");
    }
    for (grid, lmax, options) in cases() {
        check_case::<f64>(&world, &grid, lmax, &options, 5e-14);
        check_case::<f32>(&world, &grid, lmax, &options, 2e-6);
    }
    frozen::run(&world).unwrap();
    a_bad_plan_fails_everywhere(&world);
    a_bad_call_fails_everywhere(&world);
    model::a_bad_division_fails_everywhere(&world);
    model::every_shape_matches_one_process::<f64>(&world, 5e-14);
    model::every_shape_matches_one_process::<f32>(&world, 2e-6);
    model::long_batches_match_one_process(&world);
    model::outputs_may_lie_between_each_other(&world);
    model::bits_do_not_depend_on_the_ranks::<f64>(&world);
    model::bits_do_not_depend_on_the_ranks::<f32>(&world);
    match world.size() {
        2 => [long_messages_are_split, each_rank_holds_its_share].iter().for_each(|test| test(&world)),
        3 => ranks_may_differ_in_their_means(&world),
        _ => {}
    }

    // Two teams have plans of their own, which outlive the teams' communicators, and then MPI itself.
    let team = world.split_by_color(Color::with_value(world.rank() % 2)).unwrap();
    let (grid, lmax) = (Grid::octahedral(20).unwrap(), 30 + world.rank() as usize % 2);
    let plan = DistributedPlan::<f64>::new(&team.duplicate(), &grid, lmax, &Options::new()).unwrap();
    check_transforms(&team, &plan, &Plan::new(&grid, lmax, &Options::new()).unwrap(), 5e-14);
    let (rank, size) = (world.rank(), world.size());
    drop(team);
    drop(universe);
    assert_refused(plan.apply(Operation::Synthesis, 0, &[], &mut []), ErrorKind::Mpi, &["finalized"]);
    if rank == 0 {
        println!("distributed plans agree with whole ones on {size} ranks");
    }
}
