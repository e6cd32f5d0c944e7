//! Refuses a batch that will not fit in memory, since a failed allocation aborts the process.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use nodealer_circuit_gen::Circuit;

use crate::failure::Failure;

const MEGABYTE: usize = 1_000_000;

/// A little more than both players hold at their peak.
fn needed_bytes(circuit: &Circuit, batch: usize) -> usize {
    let [host, guest] = circuit.inputs();
    let gates = batch.saturating_mul(circuit.stats().and + host + guest);
    [
        16 * MEGABYTE,
        gates.saturating_mul(1000),
        // A small batch has larger buckets.
        gates.min(400_000) * 400,
        batch.saturating_mul(2000 + circuit.outputs().len().saturating_mul(200)),
        circuit.wires().saturating_mul(100),
    ]
    .into_iter()
    .fold(0, usize::saturating_add)
}

pub(super) fn check(circuit: &Circuit, batch: usize) -> Result<(), Failure> {
    let needed = needed_bytes(circuit, batch);
    if can_reserve(needed) && free_bytes().is_none_or(|free| needed <= free) {
        return Ok(());
    }
    Err(Failure::usage(format_args!(
        "a batch of {batch} needs about {} MB of memory, which is more than this process can \
         have: lower --batch, or use a smaller circuit",
        needed / MEGABYTE
    )))
}

/// Tests for a limit on the address space, without touching a page.
fn can_reserve(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_reserved = probe.try_reserve_exact(bytes).is_ok();
    black_box(probe);
    is_reserved
}

/// Linux lets a process reserve more than the machine or its control groups will give it.
fn free_bytes() -> Option<usize> {
    let field = |path: &str, name: &str| {
        let text = fs::read_to_string(path).ok()?;
        Some(text.lines().find_map(|line| line.strip_prefix(name))?.trim().to_owned())
    };
    let available = field("/proc/meminfo", "MemAvailable:")
        .and_then(|text| text.strip_suffix(" kB")?.parse::<usize>().ok()?.checked_mul(1024));
    let group = field("/proc/self/cgroup", "0::/").unwrap_or_default();
    let limits = Path::new(&group)
        .ancestors()
        .map(|group| group.join("memory.max"))
        .chain(["memory/memory.limit_in_bytes".into()])
        .filter_map(|file| fs::read_to_string(Path::new("/sys/fs/cgroup").join(file)).ok())
        .filter_map(|limit| limit.trim().parse().ok());
    limits.chain(available).min()
}
