//! Two ranks against one process, and against ecTrans on two ranks. It starts them with the command in MPIRUN.

mod ectrans;
mod ranks;

use std::error::Error;
use std::process::Command;

use lexopt::prelude::*;

type Outcome<T> = Result<T, Box<dyn Error>>;

const USAGE: &str = "\
Options, each 0 to skip its part:
  --degree L      two ranks against one on a Gauss grid (2047)
  --octahedral L  against ecTrans on the grid O(L+1) (319)
and:
  --fields N      fields on the octahedral grid (137)
  --block N       points in each of its blocks (32)
  --rounds N      timed turns of each contestant, of which the fastest counts (15)";

struct Settings {
    degree: usize,
    octahedral: usize,
    fields: usize,
    block_points: usize,
    rounds: usize,
    /// Set when the program starts itself on the ranks: ecTrans's seconds for synthesis and for analysis.
    peer: Option<[f64; 2]>,
}

fn settings() -> Outcome<Settings> {
    let mut settings =
        Settings { degree: 2047, octahedral: 319, fields: 137, block_points: 32, rounds: 15, peer: None };
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("degree") => settings.degree = parser.value()?.parse()?,
            Long("octahedral") => settings.octahedral = parser.value()?.parse()?,
            Long("fields") => settings.fields = parser.value()?.parse::<usize>()?.max(2),
            Long("block") => settings.block_points = parser.value()?.parse()?,
            Long("rounds") => settings.rounds = parser.value()?.parse::<usize>()?.max(1),
            Long("peer") => settings.peer = Some([parser.value()?.parse()?, parser.value()?.parse()?]),
            Long("bench") => {}
            _ => {
                println!("{USAGE}");
                std::process::exit(if argument == Long("help") { 0 } else { 2 });
            }
        }
    }
    Ok(settings)
}

/// The start of a command that runs a program on two ranks of one thread each.
fn on_two_ranks() -> Outcome<Command> {
    let launcher = std::env::var("MPIRUN").unwrap_or("mpirun".into());
    let mut words = launcher.split_whitespace();
    let mut command = Command::new(words.next().ok_or("MPIRUN is empty")?);
    command.args(words).args(["-np", "2"]).env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
    Ok(command)
}

fn main() -> Outcome<()> {
    let settings = settings()?;
    if let Some(peer) = settings.peer {
        return ranks::run(&settings, peer);
    }
    let peer = if settings.octahedral > 0 { ectrans::fastest(&settings)? } else { [0.0; 2] };
    let mut command = on_two_ranks()?;
    command.arg(std::env::current_exe()?).args(std::env::args().skip(1));
    let status = command.arg("--peer").args(peer.map(|seconds| seconds.to_string())).status()?;
    if status.success() { Ok(()) } else { Err(format!("the ranks ended with {status}").into()) }
}
