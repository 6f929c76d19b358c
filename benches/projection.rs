//! What the partition and the cost model expect of 137 levels on many ranks. It times nothing and needs no MPI.

use bfsht::{Grid, Load, Options, Partition, Result, RingTruncation};

const LEVELS: usize = 137;
const MEMORY_PER_RANK: usize = 2 << 30;
/// The network: the seconds that a rank spends on each message, and the bytes that it sends in a second.
const LATENCY: f64 = 2e-6;
const BANDWIDTH: f64 = 1e9;
/// The fields of a group that are taken to travel together.
const FIELDS_AT_ONCE: usize = 4;

/// The row of the table for so many ranks.
fn row(grid: &Grid, lmax: usize, ranks: usize) -> Result<String> {
    let options = Options::new().ring_truncation(RingTruncation::Ifs).memory_limit(MEMORY_PER_RANK);
    let groups = Partition::propose_field_groups::<f64>(grid, lmax, &options, ranks, LEVELS)?;
    let (parts, fields) = (ranks / groups, LEVELS.div_ceil(groups));
    let partition = Partition::new::<f64>(grid, lmax, &options, parts)?;
    let loads = (0..parts).map(|part| partition.load(part)).collect::<Result<Vec<_>>>()?;
    let most = |cost: fn(&Load) -> f64| loads.iter().map(cost).fold(0.0, f64::max);
    let slowest = |cost| fields as f64 * most(cost);
    // The mean is over all the ranks, with those that have no part.
    let balance = |cost| LEVELS as f64 * loads.iter().map(cost).sum::<f64>() / ranks as f64 / slowest(cost);
    let computing = slowest(|load| load.legendre_seconds) + slowest(|load| load.fourier_seconds);

    // Each block goes to every other part. A block is as long as the shortest run of orders, but for the last.
    let orders = (0..parts).map(|part| partition.orders(part)).collect::<Result<Vec<_>>>()?;
    let runs =
        |orders: &Vec<usize>| orders.chunk_by(|a, b| a + 1 == *b).map(<[usize]>::len).collect::<Vec<_>>();
    let block = orders.iter().flat_map(runs).filter(|len| len % 8 == 0).min().unwrap_or(8);
    let blocks = orders.iter().map(|orders| orders.len().div_ceil(block)).max().unwrap_or(0);
    // In the worst case every point of a band goes to another rank, as with a division of the model's own.
    let messages = fields.div_ceil(FIELDS_AT_ONCE) * (blocks * (parts - 1) + 2 * groups);
    let bytes = slowest(|load| load.sent_bytes as f64) + (fields * grid.points() * 8 / parts) as f64;
    let exchange = messages as f64 * LATENCY + bytes / BANDWIDTH;
    Ok(format!(
        "| {ranks} | {parts} × {groups} | {:.2} | {:.2} | {:.0} MB | {:.1} MB | {:.1} ms | {:.1} ms |",
        balance(|load| load.legendre_seconds),
        balance(|load| load.fourier_seconds),
        most(|load| load.bytes as f64) / 1e6,
        bytes / 1e6,
        1e3 * computing,
        1e3 * exchange,
    ))
}

fn main() -> Result<()> {
    for lmax in [1279, 7999] {
        let grid = Grid::octahedral(lmax + 1)?;
        println!(
            "| T{lmax}: ranks | Orders × fields | Legendre balance | Fourier balance | Plan per rank | Sent per rank | \
             Computing | Exchange |\n|---|---|---|---|---|---|---|---|"
        );
        for power in 6..=15 {
            println!("{}", row(&grid, lmax, 1 << power)?);
        }
        println!();
    }
    Ok(())
}
