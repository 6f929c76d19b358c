"""Sends itself Ctrl-C during a least squares that would take hours, and then uses the plan again."""

import os
import signal
import threading

import numpy as np

import bfsht

plan = bfsht.Plan(bfsht.Grid.gauss(128, 256), 127)
noise = np.random.default_rng(0).normal(size=plan.grid.shape)
northern = np.ma.masked_where(plan.grid.point_latitudes < 0, noise)
# A background job inherits a SIGINT that is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    plan.least_squares([northern] * 20, tolerance=1e-300, max_iterations=10**9)
except KeyboardInterrupt:
    print(plan.least_squares(noise)[1].converged)
