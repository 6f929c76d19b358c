//! How much memory this process may use.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::launcher;

/// Assumed where the system does not say.
const FALLBACK: usize = 2 << 30;

/// This process's share of the machine's memory or of the control group's limit, or `ulimit` if that is less.
pub fn memory() -> usize {
    share_of_memory(1)
}

/// [`memory`] for one of several processes, which share the machine and the control group but not `ulimit`.
/// The launcher's count holds if it is larger, since a communicator need not have all ranks of a node.
pub fn share_of_memory(processes: usize) -> usize {
    (node_memory() / processes.max(launcher::local_ranks())).min(process_limit())
}

/// [`memory`] as if this process had the node to itself. It is the same on like nodes, however many ranks each has.
pub fn undivided_memory() -> usize {
    node_memory().min(process_limit())
}

fn node_memory() -> usize {
    // No lock, which `fork` could copy while it is held.
    static BYTES: AtomicUsize = AtomicUsize::new(0);
    if BYTES.load(Ordering::Relaxed) == 0 {
        let cgroups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let bytes = physical().unwrap_or(FALLBACK).min(cgroup_limit(Path::new("/sys/fs/cgroup"), &cgroups));
        BYTES.store(bytes, Ordering::Relaxed);
    }
    BYTES.load(Ordering::Relaxed)
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn process_limit() -> usize {
    let [address_space, data] = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: getrlimit only writes the structure, and on failure not even that.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    });
    address_space.min(data)
}

#[cfg(not(unix))]
fn process_limit() -> usize {
    usize::MAX
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn physical() -> Option<usize> {
    // SAFETY: sysconf only reads a setting.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    Some(usize::try_from(pages).ok()?.saturating_mul(usize::try_from(size).ok()?))
}

#[cfg(not(unix))]
fn physical() -> Option<usize> {
    None
}

/// The least limit on the cgroups that `/proc/self/cgroup` lists and on those above them, in either version
/// of the hierarchy. A container sees its own cgroup as the root.
fn cgroup_limit(root: &Path, cgroups: &str) -> usize {
    let files = cgroups.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", cgroup] => Some(("", cgroup, "memory.max")),
        [_, kinds, cgroup] if kinds.split(',').any(|kind| kind == "memory") => {
            Some(("memory", cgroup, "memory.limit_in_bytes"))
        }
        _ => None,
    });
    let paths = files.flat_map(|(tree, cgroup, file)| {
        Path::new(cgroup.trim_start_matches('/'))
            .ancestors()
            .map(move |cgroup| root.join(tree).join(cgroup).join(file))
    });
    paths
        .filter_map(|path| std::fs::read_to_string(path).ok()?.trim().parse().ok())
        .min()
        .unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_above_the_cgroup_counts() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        for (file, text) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "5000\n"),
            ("memory/old/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
        ] {
            std::fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            std::fs::write(root.join(file), text).unwrap();
        }
        assert_eq!(cgroup_limit(root, "0::/job/step\n"), 5000);
        assert_eq!(cgroup_limit(root, "3:cpu:/job\n4:memory:/old\n"), 7000);
        assert_eq!(cgroup_limit(root, "0::/other\n"), usize::MAX);
    }
}
