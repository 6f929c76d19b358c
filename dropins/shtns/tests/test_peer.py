"""Every function of the drop-in against the real SHTns, over seeded combinations of the options."""

import os
from collections.abc import Callable

import numpy as np
import pytest
import scenarios
from libraries import PROTOTYPES, Library, dropin, peer
from scenarios import Results

Scenario = Callable[[Library, np.random.Generator], Results]

SEEDS = range(int(os.environ.get("BFSHT_SHTNS_SEEDS", 100)))
# Relative to the largest value of a result.
AGREEMENT = 1e-10
SCENARIOS = [
    scenarios.real_fields,
    scenarios.one_order,
    scenarios.without_fft,
    scenarios.complex_fields,
    scenarios.points,
    scenarios.operators,
    scenarios.rotations,
    scenarios.configurations,
    scenarios.reports,
    scenarios.automatic_grid,
]


def results(scenario: Scenario, library: Library, seed: int) -> list[tuple[str, np.ndarray]]:
    library.shtns_use_threads(1 + seed % 2)
    found = [
        (name, np.array(value, complex)) for name, value in scenario(library, np.random.default_rng(seed))
    ]
    # SHTns's own reset crashes once a configuration has been copied.
    if not library.is_peer:
        library.shtns_reset()
    return found


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_results_are_those_of_shtns(scenario: Scenario) -> None:
    ours, theirs = dropin(), peer()
    if scenario is scenarios.automatic_grid and b"avx2" not in theirs.shtns_get_build_info():
        pytest.skip("SHTns chooses other sizes for other instruction sets")
    for seed in SEEDS:
        pairs = zip(results(scenario, ours, seed), results(scenario, theirs, seed), strict=True)
        for (name, actual), (_, expected) in pairs:
            assert actual.shape == expected.shape, f"{name}, seed {seed}"
            assert abs(actual - expected).max() <= AGREEMENT * abs(expected).max(), f"{name}, seed {seed}"


def test_the_scenarios_call_every_function() -> None:
    library = dropin()
    for scenario in SCENARIOS:
        for seed in range(10):
            results(scenario, library, seed)
    assert library.called == set(PROTOTYPES)
