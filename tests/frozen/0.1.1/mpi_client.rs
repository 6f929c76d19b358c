//! A Rust program written for bfsht 0.1.1, on a distributed plan. Never edit it.

use bfsht::{
    DistributedPlan, Division, Grid, Normalization, Operation, Options, Partition, Quantity, Result, Space,
    Stretch, Strides,
};
use mpi::traits::Communicator;

const RINGS: usize = 16;
const POINTS: usize = 32;
const LMAX: usize = 15;

/// One field, x = sin(latitude), of which each rank has a range of longitudes.
pub fn run(comm: &impl Communicator) -> Result<()> {
    let (rank, ranks) = (comm.rank() as usize, comm.size() as usize);
    let (grid, options) = (Grid::gauss(RINGS, POINTS)?, Options::new().normalization(Normalization::FourPi));
    assert_eq!(Partition::propose_field_groups::<f64>(&grid, LMAX, &options, ranks, 1)?, 1);
    let first = rank * POINTS / ranks;
    let count = (rank + 1) * POINTS / ranks - first;
    let stretches: Vec<_> = (0..RINGS).map(|ring| Stretch { ring, first, count }).collect();
    assert_eq!(Division::default(), Division::new());
    let division = Division::new().field_groups(ranks).reproducible(true);
    let plan = DistributedPlan::<f64>::divided(comm, &grid, LMAX, &options, division)?
        .with_stretches(&stretches)?
        .with_field_owners(&[ranks - 1])?
        .with_strides(Strides::new().field_fastest(true))?
        .with_point_blocks(count, 0)?
        .with_cos_latitude(true)?;
    assert_eq!(plan.fields(1)?.len(), usize::from(rank == ranks - 1));

    let (mut whole, mut own) = (vec![0.0; (LMAX + 1) * (LMAX + 2)], vec![0.0; plan.coefficient_len(1)?]);
    whole[2] = 3.0_f64.sqrt().recip();
    plan.scatter(Space::Spectral, 0, 1, &whole, &mut own)?;
    let len = plan.grid_len(1)?;
    let (mut x, mut both) = (vec![f64::NAN; len], vec![f64::NAN; 2 * len]);
    plan.apply_to(Operation::Synthesis, Quantity::Scalar, 1, &[&own], &mut [&mut x])?;
    plan.apply_within(Operation::Synthesis, Quantity::Gradient { radius: 2.0 }, 1, &[&own], &mut both, &[0, len])?;
    for (point, x) in x.iter().enumerate() {
        assert!(both[point].abs() + (both[len + point] - (1.0 - x * x) / 2.0).abs() < 1e-12);
    }

    let (mut power, mut norm, mut statistics) = ([0.0; LMAX + 1], [0.0], [0.0; 3]);
    plan.power(1, &own, &mut power)?;
    plan.norms(1, &own, &mut norm)?;
    plan.statistics(1, &both[len..], &mut statistics)?;
    assert!([power[1], norm[0] * norm[0], statistics[0]].iter().all(|third| (3.0 * third - 1.0).abs() < 1e-12));
    Ok(())
}
