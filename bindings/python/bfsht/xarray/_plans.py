"""The few plans that a process keeps, each with the tables that pay for the work that it gets."""

import os
import threading
from dataclasses import dataclass

import numpy as np

from .._grid import Grid
from ._transforms import Transforms, build

# The oldest plans go when either limit is passed. The newest two stay, since regridding needs both.
MOST_PLANS, MOST_BYTES, FEWEST_PLANS = 8, 2**30, 2
# A plan is built again when it gets this many times the work that it was built for.
GROWTH = 4


@dataclass(frozen=True)
class Request:
    """What a plan must do. Unlike a plan, it is cheap to send to another process."""

    grid: Grid
    lmax: int
    # How many transforms it makes for each field of the job. A wind counts twice.
    cost: int


@dataclass
class Entry:
    transforms: Transforms
    expected: int
    served: int


class Plans:
    def __init__(self) -> None:
        # From the least to the most recently used.
        self.entries: dict[tuple[Grid, int, bool], Entry] = {}
        self.unlock()

    def unlock(self) -> None:
        """The child of a fork needs a new lock, since the thread that held the old one is gone."""
        self.lock = threading.Lock()

    def get(self, request: Request, single: bool, job_fields: int, fields: int) -> Transforms:
        """A plan for the next `fields` of a job. The threads of one job wait for one of them to build it."""
        key = request.grid, request.lmax, single
        with self.lock:
            entry = self.entries.pop(key, None)
            served = (entry.served if entry else 0) + fields * request.cost
            expected = max(job_fields * request.cost, served, 1)
            if entry is None or expected > GROWTH * entry.expected:
                dtype = np.float32 if single else np.float64
                entry = Entry(build(request.grid, request.lmax, dtype, expected), expected, served)
            entry.served = served
            self.entries[key] = entry
            self.trim()
            return entry.transforms

    def trim(self) -> None:
        while len(self.entries) > FEWEST_PLANS and (
            len(self.entries) > MOST_PLANS
            or sum(entry.transforms.bytes for entry in self.entries.values()) > MOST_BYTES
        ):
            del self.entries[next(iter(self.entries))]


PLANS = Plans()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=PLANS.unlock)
