//! Plans that are divided as a forecast model divides them: by fields too, with its own points, in its own arrays.

use bfsht::{
    DistributedPlan, Division, Equiangular, ErrorKind, Grid, Method, Normalization, Operation, Options, Plan,
    Quantity, Real, RingTruncation, Space, Stretch, Strides,
};
use fastrand::Rng;
use mpi::traits::*;

use crate::support::parts::{error_of_part, order_places, pick, ring_places, to_grid};
use crate::support::quantities::{RADIUS, all_transforms, array_counts, random_inputs, transform};
use crate::support::{assert_refused, random};
use crate::{Comm, assert_last_failed};

const GAP: f64 = 7.0;

/// The choices of a model. All ranks draw the same.
#[derive(Debug)]
struct Model {
    nfields: usize,
    owners: Option<Vec<usize>>,
    stretches: Option<Vec<Vec<Stretch>>>,
    block_points: Option<usize>,
    field_fastest: bool,
    /// Added to the distance between blocks or fields.
    padding: usize,
}

/// Cuts every ring in up to three. Neighbours tend to have one owner, and the last of several ranks may get nothing.
fn random_stretches(rng: &mut Rng, grid: &Grid, ranks: usize) -> Vec<Vec<Stretch>> {
    let (mut lists, owners, mut owner) = (vec![Vec::new(); ranks], (ranks - rng.usize(..2)).max(1), 0);
    for (ring, len) in grid.ring_lengths().into_iter().enumerate() {
        let mut cuts = [0, rng.usize(..=len), rng.usize(..=len), len];
        cuts.sort_unstable();
        for ends in cuts.windows(2) {
            owner = if rng.bool() { rng.usize(..owners) } else { owner };
            lists[owner].push(Stretch { ring, first: ends[0], count: ends[1] - ends[0] });
        }
    }
    rng.shuffle(&mut lists[0]);
    lists
}

impl Model {
    /// The bits of `choices` say which it makes.
    fn new(rng: &mut Rng, choices: usize, grid: &Grid, [ranks, groups, nfields]: [usize; 3]) -> Self {
        Self {
            nfields,
            owners: (choices & 1 > 0).then(|| (0..nfields).map(|_| rng.usize(..groups)).collect()),
            stretches: (choices & 2 > 0).then(|| random_stretches(rng, grid, ranks)),
            block_points: (choices & 4 > 0).then(|| rng.usize(1..40)),
            field_fastest: choices & 8 > 0,
            padding: rng.usize(..3),
        }
    }

    /// Its handle, and where this rank's scalars are.
    fn handle<T: Real>(
        &self,
        comm: &Comm,
        base: &DistributedPlan<T>,
        whole: &Plan<T>,
    ) -> (DistributedPlan<T>, [Places; 2]) {
        let (rank, grid, nfields) = (comm.rank() as usize, whole.grid(), self.nfields);
        let mut plan = base.with_strides(Strides::new()).unwrap();
        let mut points = ring_places(grid, &base.partition().rings(rank).unwrap(), 1);
        if let Some(lists) = &self.stretches {
            plan = plan.with_stretches(&lists[rank]).unwrap();
            let offsets = grid.ring_offsets();
            points = lists[rank]
                .iter()
                .flat_map(|own| (offsets[own.ring] + own.first..).take(own.count))
                .collect();
        }
        if let Some(owners) = &self.owners {
            plan = plan.with_field_owners(owners).unwrap();
        }
        let fields = plan.fields(nfields).unwrap();
        let scalars = order_places(whole, &base.partition().orders(rank).unwrap(), 1);
        let distance = self.padding + if self.field_fastest { fields.len() } else { scalars.len() };
        let strides = Strides::new().field_fastest(self.field_fastest).coefficient_distance(distance);
        plan = match self.block_points {
            Some(n) => plan
                .with_strides(strides)
                .unwrap()
                .with_point_blocks(n, n * nfields.max(1) + self.padding)
                .unwrap(),
            None => plan.with_strides(strides.grid_distance(points.len() + self.padding)).unwrap(),
        };
        let spectral = Places::new(
            plan.coefficient_len(nfields).unwrap(),
            &fields,
            &scalars,
            whole.spectrum().len(),
            &|own, i| {
                if self.field_fastest { i * distance + own } else { own * distance + i }
            },
        );
        let all: Vec<usize> = (0..nfields).collect();
        let gridded = Places::new(
            plan.grid_len(nfields).unwrap(),
            &all,
            &points,
            grid.points(),
            &|field, p| match self.block_points {
                Some(n) => p / n * (n * nfields + self.padding) + field * n + p % n,
                None => field * (points.len() + self.padding) + p,
            },
        );
        (plan, [spectral, gridded])
    }
}

/// Where one rank's scalars are in its array of `len`, and in the whole fields.
struct Places {
    len: usize,
    own: Vec<usize>,
    whole: Vec<usize>,
}

impl Places {
    fn new(
        len: usize,
        fields: &[usize],
        scalars: &[usize],
        whole_len: usize,
        index: &dyn Fn(usize, usize) -> usize,
    ) -> Self {
        let own = (0..fields.len()).flat_map(|own| (0..scalars.len()).map(move |i| index(own, i))).collect();
        let whole =
            fields.iter().flat_map(|field| scalars.iter().map(move |i| field * whole_len + i)).collect();
        Self { len, own, whole }
    }

    fn part_of<T: Real>(&self, whole: &[T]) -> Vec<T> {
        let mut part = vec![T::narrow(GAP); self.len];
        self.own.iter().zip(&self.whole).for_each(|(&own, &place)| part[own] = whole[place]);
        part
    }

    /// The scalars of an output, whose gaps must be untouched.
    fn values<T: Real>(&self, mut part: Vec<T>) -> Vec<T> {
        let values = pick(&part, &self.own);
        self.own.iter().for_each(|&own| part[own] = T::narrow(GAP));
        assert!(part.iter().all(|value| value.widen() == GAP), "a gap was written");
        values
    }
}

/// This rank's outputs for its part of whole inputs.
fn transform_part<T: Real>(
    (plan, [spectral, gridded]): &(DistributedPlan<T>, [Places; 2]),
    (quantity, op): (Quantity, Operation),
    nfields: usize,
    inputs: &[Vec<T>],
) -> Vec<Vec<T>> {
    let (from, to) = if to_grid(op) { (spectral, gridded) } else { (gridded, spectral) };
    let parts: Vec<_> = inputs.iter().map(|input| from.part_of(input)).collect();
    let mut outputs = vec![vec![T::narrow(GAP); to.len]; array_counts(quantity, op).1];
    let mut slices: Vec<_> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
    plan.apply_to(op, quantity, nfields, &parts.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut slices)
        .unwrap();
    outputs.into_iter().map(|output| to.values(output)).collect()
}

fn check_transform<T: Real>(
    handle: &(DistributedPlan<T>, [Places; 2]),
    whole: &Plan<T>,
    model: &Model,
    (quantity, op): (Quantity, Operation),
    limit: f64,
) {
    let inputs = random_inputs(whole, quantity, op, model.nfields);
    let outputs = transform_part(handle, (quantity, op), model.nfields, &inputs);
    for (output, expected) in outputs.iter().zip(transform(whole, quantity, op, model.nfields, &inputs)) {
        let error = error_of_part(output, &expected, &handle.1[usize::from(to_grid(op))].whole);
        assert!(
            error <= limit,
            "{error:e} for {op:?} of {quantity:?}, {:?} against {whole:?}, {model:?}",
            handle.0
        );
    }
}

/// Scatter, gather and the sums over whole fields, against the whole fields themselves.
fn check_whole_fields<T: Real>(
    comm: &Comm,
    (plan, places): &(DistributedPlan<T>, [Places; 2]),
    whole: &Plan<T>,
    nfields: usize,
) {
    let (root, grid, degrees) = (comm.size() as usize / 2, whole.grid(), whole.spectrum().lmax() + 1);
    let [a, f] = [whole.spectrum().len(), grid.points()]
        .map(|len| random(5, nfields * len).into_iter().map(T::narrow).collect::<Vec<_>>());
    for ((space, fields), places) in [(Space::Spectral, &a), (Space::Grid, &f)].into_iter().zip(places) {
        let on_root = if comm.rank() as usize == root { &fields[..] } else { &[] };
        let (mut part, mut back) = (vec![T::narrow(GAP); places.len], vec![T::nan(); on_root.len()]);
        plan.scatter(space, root, nfields, on_root, &mut part).unwrap();
        plan.gather(space, root, nfields, &part, &mut back).unwrap();
        assert!(part == places.part_of(fields) && back == on_root, "{space:?} on {plan:?}");
    }
    let [mut power, mut expected, mut norms, mut statistics] =
        [degrees, degrees, 1, 3].map(|each| vec![T::nan(); each * nfields]);
    whole.spectrum().power(nfields, &a, &mut expected).unwrap();
    plan.power(nfields, &places[0].part_of(&a), &mut power).unwrap();
    plan.norms(nfields, &places[0].part_of(&a), &mut norms).unwrap();
    plan.statistics(nfields, &places[1].part_of(&f), &mut statistics).unwrap();
    let limit = 50.0 * T::epsilon().widen();
    assert!(
        power.iter().zip(&expected).all(|(own, whole)| (own.widen() / whole.widen() - 1.0).abs() <= limit)
    );
    let rings = grid.weights().unwrap().into_iter().zip(grid.ring_lengths());
    let weights: Vec<f64> =
        rings.flat_map(|(weight, len)| vec![weight / (4.0 * std::f64::consts::PI); len]).collect();
    for (field, values) in f.chunks(grid.points()).enumerate() {
        let total: f64 = expected[field * degrees..][..degrees].iter().map(|power| power.widen()).sum();
        assert!((norms[field].widen() / total.sqrt() - 1.0).abs() <= limit);
        let values = values.iter().map(|value| value.widen());
        let mean: f64 = values.clone().zip(&weights).map(|(value, weight)| value * weight).sum();
        assert!((statistics[3 * field].widen() - mean).abs() <= limit);
        assert_eq!(statistics[3 * field + 1].widen(), values.clone().fold(f64::INFINITY, f64::min));
        assert_eq!(statistics[3 * field + 2].widen(), values.fold(f64::NEG_INFINITY, f64::max));
    }
}

fn transforms() -> Vec<(Quantity, Operation)> {
    let more = [Quantity::Potentials { radius: RADIUS }, Quantity::Spin(11)];
    all_transforms()
        .chain(
            more.into_iter()
                .flat_map(|quantity| [(quantity, Operation::Synthesis), (quantity, Operation::Analysis)]),
        )
        .collect()
}

/// Every number of field groups, with every mixture of a model's choices and every transform.
pub fn every_shape_matches_one_process<T: Real>(comm: &Comm, limit: f64) {
    let ifs = Options::new().normalization(Normalization::FourPi).ring_truncation(RingTruncation::Ifs);
    let cases = [
        (Grid::octahedral(40).unwrap(), 39, ifs.method(Method::Dense)),
        (Grid::gauss(35, 72).unwrap().with_south_first(true), 34, Options::new().threads(2)),
        (Grid::equiangular(Equiangular::Midpoints, 24, 48).unwrap(), 22, Options::new().mmax(17)),
    ];
    let (ranks, mut rng, transforms) = (comm.size() as usize, Rng::with_seed(18), transforms());
    for groups in 1..=ranks {
        let (grid, lmax, options) = &cases[(groups + ranks) % cases.len()];
        let base =
            DistributedPlan::<T>::divided(comm, grid, *lmax, options, Division::new().field_groups(groups))
                .unwrap();
        let plain = Plan::<T>::new(grid, *lmax, &options.clone().threads(1)).unwrap();
        let first = rng.usize(..16);
        for (index, &transform) in transforms.iter().enumerate() {
            let nfields = [1, 2, 5, 7, 0][rng.usize(..5)];
            let model = Model::new(&mut rng, first + index, grid, [ranks, groups, nfields]);
            let ((plan, places), cos_latitude) = (model.handle(comm, &base, &plain), rng.bool());
            if let Some(owners) = &model.owners {
                let own: Vec<_> =
                    (0..nfields).filter(|&field| owners[field] == comm.rank() as usize % groups).collect();
                assert_eq!(plan.fields(nfields).unwrap(), own);
            }
            let handle = (plan.with_cos_latitude(cos_latitude).unwrap(), places);
            check_transform(
                &handle,
                &plain.with_cos_latitude(cos_latitude).unwrap(),
                &model,
                transform,
                limit,
            );
            if index % 5 == 0 {
                check_whole_fields(comm, &handle, &plain, nfields);
            }
        }
    }
}

/// Many passes are under way one after another, with long pieces that are sent unpacked, or with short ones.
pub fn long_batches_match_one_process(comm: &Comm) {
    let (grid, lmax, ranks) = (Grid::gauss(192, 200).unwrap(), 63, comm.size() as usize);
    let (whole, mut rng) = (Plan::<f64>::new(&grid, lmax, &Options::new()).unwrap(), Rng::with_seed(19));
    for (groups, choices) in [(1, 12), (ranks, 12), (ranks.div_ceil(2), 15)] {
        let base = DistributedPlan::divided(
            comm,
            &grid,
            lmax,
            &Options::new(),
            Division::new().field_groups(groups),
        )
        .unwrap();
        let model = Model::new(&mut rng, choices, &grid, [ranks, groups, 61]);
        let handle = model.handle(comm, &base, &whole);
        for op in [Operation::Synthesis, Operation::Analysis] {
            check_transform(&handle, &whole, &model, (Quantity::Scalar, op), 5e-14);
        }
    }
}

/// Against the same kind of plan on one rank alone.
pub fn bits_do_not_depend_on_the_ranks<T: Real>(comm: &Comm) {
    let (grid, lmax, nfields, ranks) = (Grid::octahedral(96).unwrap(), 95, 3, comm.size() as usize);
    let (options, division, alone) = (Options::new(), Division::new().reproducible(true), Comm::self_comm());
    let (whole, mut rng) = (Plan::<T>::new(&grid, lmax, &options).unwrap(), Rng::with_seed(20));
    let single = DistributedPlan::divided(&alone, &grid, lmax, &options, division).unwrap();
    let single = Model { padding: 0, ..Model::new(&mut rng, 0, &grid, [1, 1, nfields]) }
        .handle(&alone, &single, &whole);
    let sums = |(plan, [spectral, gridded]): &(DistributedPlan<T>, [Places; 2])| {
        let [a, f] = [Operation::Synthesis, Operation::Analysis]
            .map(|op| random_inputs(&whole, Quantity::Scalar, op, nfields));
        let [mut power, mut norms, mut statistics] =
            [lmax + 1, 1, 3].map(|each| vec![T::nan(); each * nfields]);
        plan.power(nfields, &spectral.part_of(&a[0]), &mut power).unwrap();
        plan.norms(nfields, &spectral.part_of(&a[0]), &mut norms).unwrap();
        plan.statistics(nfields, &gridded.part_of(&f[0]), &mut statistics).unwrap();
        [power, norms, statistics]
    };
    for groups in (1..=ranks).filter(|groups| ranks % groups == 0) {
        let options = options.clone().threads(1 + groups % 2);
        let base =
            DistributedPlan::divided(comm, &grid, lmax, &options, division.field_groups(groups)).unwrap();
        for (index, transform) in all_transforms().enumerate().skip(groups % 2).step_by(2) {
            let handle = Model::new(&mut rng, index / 2 * 5, &grid, [ranks, groups, nfields])
                .handle(comm, &base, &whole);
            let (inputs, side) =
                (random_inputs(&whole, transform.0, transform.1, nfields), usize::from(to_grid(transform.1)));
            let [own, all] =
                [&handle, &single].map(|handle| transform_part(handle, transform, nfields, &inputs));
            for (own, all) in own.iter().zip(&all) {
                assert!(*own == pick(all, &handle.1[side].whole), "{transform:?} in {groups} groups");
            }
            assert!(index > 5 || sums(&handle) == sums(&single));
        }
    }
    let spin =
        single.0.apply_to(Operation::Synthesis, Quantity::Spin(3), 0, &[&[], &[]], &mut [&mut [], &mut []]);
    assert_refused(spin, ErrorKind::Unsupported, &["spin is 3", "recurrence"]);
    let tight = options.memory_limit(single.0.bytes() - 1);
    assert_refused(
        DistributedPlan::<T>::divided(&alone, &grid, lmax, &tight, division),
        ErrorKind::MemoryLimit,
        &["limit"],
    );
}

/// Winds go to the middle of one array of blocks.
pub fn outputs_may_lie_between_each_other(comm: &Comm) {
    let (grid, division) =
        (Grid::octahedral(16).unwrap(), Division::new().field_groups(comm.size() as usize));
    let base = DistributedPlan::<f64>::divided(comm, &grid, 15, &Options::new(), division).unwrap();
    let (apart, within) = (base.with_point_blocks(8, 0).unwrap(), base.with_point_blocks(8, 8 * 7).unwrap());
    let (a, len, winds) = (
        random(1, base.coefficient_len(3).unwrap()),
        apart.grid_len(3).unwrap(),
        Quantity::Winds { radius: RADIUS },
    );
    let (mut u, mut v, mut blocks) = (vec![GAP; len], vec![GAP; len], vec![GAP; len / 3 * 7]);
    apart.apply_to(Operation::Synthesis, winds, 3, &[&a, &a], &mut [&mut u, &mut v]).unwrap();
    within.apply_within(Operation::Synthesis, winds, 3, &[&a, &a], &mut blocks, &[8, 32]).unwrap();
    let expected: Vec<f64> =
        u.chunks(24).zip(v.chunks(24)).flat_map(|(u, v)| [&[GAP; 8], u, v].concat()).collect();
    assert!(blocks == expected);
}

pub fn a_bad_division_fails_everywhere(comm: &Comm) {
    let (grid, ranks, invalid) =
        (Grid::gauss(16, 32).unwrap(), comm.size() as usize, ErrorKind::InvalidArgument);
    let (rank, options) = (comm.rank() as usize, Options::new());
    let last = rank == ranks - 1;
    let divided = |groups, options: &Options| {
        DistributedPlan::<f64>::divided(comm, &grid, 15, options, Division::new().field_groups(groups))
    };
    assert_last_failed(comm, divided(if last { ranks + 1 } else { 1 }, &options), invalid, "field_groups is");
    let panicking = options.clone().progress(move |_| !last || panic!("{}", crate::PLANNED_PANIC));
    assert_last_failed(comm, divided(1, &panicking), ErrorKind::Callback, "progress callback panicked");

    let plan = divided(ranks, &options).unwrap();
    // The first rank has all but ring 15, which the last lists in two stretches.
    let with_ends = |end: usize, first: usize, count: usize| {
        let mut own: Vec<_> =
            (0..if rank == 0 { 15 } else { 0 }).map(|ring| Stretch { ring, first: 0, count: 32 }).collect();
        if last {
            own.extend([Stretch { ring: 15, first: 0, count: end }, Stretch { ring: 15, first, count }]);
        }
        plan.with_stretches(&own)
    };
    assert_refused(with_ends(10, 9, 23), invalid, &["overlap at point 9 of ring 15"]);
    assert_refused(with_ends(10, 11, 21), invalid, &["gap at point 10 of ring 15"]);
    assert_refused(with_ends(10, 10, 21), invalid, &["gap at point 31 of ring 15"]);
    assert_refused(plan.with_stretches(&[]), invalid, &["gap at point 0 of ring 0"]);
    assert_last_failed(comm, with_ends(10, 10, 23), invalid, "ring 15 has 32");
    let outside = [Stretch { ring: 15 + usize::from(last), first: 0, count: 1 }];
    assert_last_failed(comm, plan.with_stretches(&outside), invalid, "on ring 16");
    assert_last_failed(
        comm,
        plan.with_field_owners(&[0, if last { ranks } else { 0 }]),
        invalid,
        "owner of field 1",
    );
    assert_last_failed(comm, plan.with_point_blocks(usize::from(!last), 0), invalid, "block_points is 0");
    assert_last_failed(
        comm,
        plan.with_strides(Strides::new().ring_distance(40 * usize::from(last))),
        invalid,
        "ring distance",
    );
    let (listed, split) = (plan.with_field_owners(&[0, 0]).unwrap(), with_ends(10, 10, 22).unwrap());
    assert_refused(listed.apply(Operation::Synthesis, 0, &[], &mut []), invalid, &["owners of 2 fields"]);
    assert_last_failed(
        comm,
        plan.norms(0, &[], &mut [0.0][..usize::from(last)]),
        invalid,
        "result has length 1",
    );
    if ranks > 1 {
        assert_refused(divided(1 + usize::from(last), &options), invalid, &["field_groups is 1 on one rank"]);
        assert_refused(plan.with_field_owners(&[usize::from(last)]), invalid, &["owners differs"]);
        let mixed = if last { &split } else { &plan };
        assert_refused(
            mixed.apply(Operation::Synthesis, 0, &[], &mut []),
            invalid,
            &["division of the grid differs"],
        );
    }
    // A model that has blown up must see that in its norms.
    let (mut values, mut statistics) = (vec![1.0; plan.grid_len(1).unwrap()], [0.0; 3]);
    values[0] = if last { f64::NAN } else { 1.0 };
    plan.statistics(1, &values, &mut statistics).unwrap();
    assert!(statistics[0].is_nan() && statistics[1..] == [1.0, 1.0]);
}
