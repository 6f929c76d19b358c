//! How many processes of a parallel job share this node, by what their launcher puts in the environment.

/// The count for this node from Open MPI, and from Hydra, which starts MPICH and Intel MPI.
const MPI_COUNTS: [&str; 2] = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"];

/// At least 1.
pub fn local_ranks() -> usize {
    count(|name| std::env::var(name).ok())
}

fn count(variable: impl Fn(&str) -> Option<String>) -> usize {
    // Inside a Slurm job `mpirun` has `srun` start one daemon on each node, so its own count comes first.
    for name in MPI_COUNTS {
        if let Some(ranks) = variable(name).and_then(|text| positive(&text)) {
            return ranks;
        }
    }
    // Only `srun` sets this. SLURM_TASKS_PER_NODE is also set for a lone program in a batch script.
    let Some(list) = variable("SLURM_STEP_TASKS_PER_NODE") else { return 1 };
    let node = variable("SLURM_NODEID").and_then(|text| text.parse().ok());
    slurm_tasks(&list, node.unwrap_or(0)).unwrap_or(1)
}

fn positive(text: &str) -> Option<usize> {
    text.trim().parse().ok().filter(|&number| number > 0)
}

/// The entry for a node in a list such as "4(x2),3", which means 4, 4, 3.
fn slurm_tasks(list: &str, mut node: usize) -> Option<usize> {
    for run in list.split(',') {
        let (tasks, nodes) = match run.split_once("(x") {
            Some((tasks, rest)) => (tasks, positive(rest.strip_suffix(')')?)?),
            None => (run, 1),
        };
        if node < nodes {
            return positive(tasks);
        }
        node -= nodes;
    }
    None
}
