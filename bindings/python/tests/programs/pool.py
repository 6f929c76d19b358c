"""Analyses sin(latitude) in a pool of processes, and prints the largest error."""

import multiprocessing
import sys

import numpy as np

import bfsht

if __name__ == "__main__":
    plan = bfsht.Plan(bfsht.Grid.gauss(8, 16), 1, layout="real", normalization="schmidt")
    with multiprocessing.get_context(sys.argv[1]).Pool(1) as pool:
        results = pool.map(plan.analyze, [np.sin(plan.grid.point_latitudes)] * 3)
    print(abs(np.array(results) - [0, 0, 1, 0]).max())
