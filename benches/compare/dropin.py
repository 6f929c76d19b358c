"""The calls that models make, through the drop-in for SHTns and through SHTns itself."""

import ctypes
import time
import weakref
from ctypes import c_double, c_long, c_void_p
from dataclasses import replace
from pathlib import Path

import report
from calls import CALLS
from context import Context
from model_call import ModelCall, peers
from peer_shtns import Shtns, Sizes
from race import race, speedup


class DropIn(Shtns):
    """It runs on the bfsht that the process has loaded."""

    def __init__(self, path: Path) -> None:
        self.c = ctypes.CDLL(str(path))
        self.c.shtns_create.restype = c_void_p
        self.setup_seconds = 0.0

    def configure(self, sizes: Sizes, flags: int, threads: int, batch: int = 1) -> tuple[c_void_p, int]:
        start = time.perf_counter()
        self.c.shtns_use_threads(threads)
        handle = c_void_p(self.c.shtns_create(*sizes[:3], 0))
        weakref.finalize(handle, self.c.shtns_destroy, c_void_p(handle.value))
        self.c.shtns_set_many(handle, batch, c_long(0))
        size = self.c.shtns_set_grid(handle, flags, c_double(0), *sizes[3:])
        self.setup_seconds = time.perf_counter() - start
        return handle, size // batch


def run(context: Context, lmax: int) -> None:
    for index, (call, target) in enumerate(CALLS):
        if call.lmax == lmax and call.kind != "spin 2" and call.rings >= context.shtns.fewest_rings():
            _measure(context, index, call, target)


def _measure(context: Context, index: int, call: ModelCall, target: float) -> None:
    context.announce(f"drop-in: {call}")
    dropin = DropIn(context.dropin)
    ours = [replace(each, name=f"drop-in for {each.name}", peer=False) for each in peers(dropin, call)]
    rivals = peers(context.shtns, call)
    race([*ours, *rivals], context.effort)
    best = report.fastest(ours)
    cells = {
        "Call": str(call),
        "Drop-in": report.pair(map(best.seconds, (0, 1)), report.seconds),
        "Over SHTns": report.both_at_least([speedup(best, rivals, way) for way in (0, 1)], target),
        "Fastest way": best.name.partition(", ")[2],
        "Set-up": report.seconds(dropin.setup_seconds),
        "Error": report.error(best.error),
    }
    context.results.add("dropin", [index], cells)
