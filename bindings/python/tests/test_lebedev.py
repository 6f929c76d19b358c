"""SciPy's Lebedev rules, as they come and as a file would give them."""

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.special import sph_harm_y
from support import close

import bfsht


@pytest.mark.parametrize(("lmax", "digits", "limit"), [(8, 17, 1e-13), (8, 12, 1e-10), (29, 12, 1e-9)])
def test_a_shuffled_rule_is_folded_and_exact(lmax, digits, limit, tmp_path):
    points, weights = lebedev_rule(2 * lmax + 1)
    generator = np.random.default_rng(lmax)
    np.savetxt(tmp_path / "rule", generator.permutation(np.c_[points.T, weights]), f"%.{digits}f")
    x, y, z, weights = np.loadtxt(tmp_path / "rule").T
    colatitude, longitude = np.arccos(z), np.arctan2(y, x)
    plan = bfsht.Plan(bfsht.Grid.scattered(colatitude, longitude, weights), lmax, layout="complex")
    assert "folded into 8 blocks" in plan.description
    harmonics = sph_harm_y(
        plan.spectrum.degrees[:, None], plan.spectrum.orders[:, None], colatitude, longitude
    )
    identity = np.eye(len(harmonics))
    close(plan.synthesize(identity), harmonics, limit)
    close(plan.analyze(harmonics), identity, limit)
