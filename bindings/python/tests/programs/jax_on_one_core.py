"""Transforms large arrays under jit while XLA has a single thread, with JAX's default of single precision."""

import os

import jax
import numpy as np

import bfsht
import bfsht.jax

os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
plan = bfsht.jax.Plan(bfsht.Plan(bfsht.Grid.octahedral(24), 23))
smooth = jax.jit(lambda fields: 2 * plan.synthesize(plan.analyze(fields / 2)))
fields = smooth(np.ones((128, *plan.grid.shape)))
for _ in range(10):
    fields = smooth(fields)
assert fields.dtype == np.float32 and np.allclose(fields, 1, atol=1e-3)
