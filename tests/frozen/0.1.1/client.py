"""A Python program written for bfsht 0.1.1. Never edit it."""

import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import bfsht


def same(actual: ArrayLike, expected: ArrayLike, limit: float = 1e-11) -> None:
    np.testing.assert_allclose(np.asarray(actual), np.asarray(expected), rtol=0, atol=limit)


def grids() -> None:
    gauss = bfsht.Grid.gauss(nlat=2, nlon=4)
    assert (gauss.shape, gauss.points, gauss.ring_count) == ((2, 4), 8, 2) and gauss.description
    assert gauss == bfsht.Grid.reduced_gauss(nlon=[4, 4]) and gauss.weights is not None
    same([np.sin(gauss.latitudes), np.cos(gauss.colatitudes)], 2 * [[3**-0.5, -(3**-0.5)]])
    same(gauss.weights, np.pi / 2)
    same(gauss.with_first_longitude(radians=0.5).first_longitudes, 0.5)
    same(gauss.with_south_first(south_first=True).latitudes, -gauss.latitudes)
    same(bfsht.Grid.octahedral(n=2).ring_offsets, [0, 20, 44, 68])
    assert bfsht.Grid.healpix(nside=2).shape == bfsht.Grid.healpix_nested(nside=2).shape == (48,)
    file = bfsht.Grid.from_coordinates(latitude=[90, 0, -90], longitude=[0, 120, 240])
    same(file.latitudes, bfsht.Grid.equiangular(kind="poles", nlat=3, nlon=3).latitudes)
    rings = bfsht.Grid.rings(colatitude=[1, 2], nlon=[3, 4], first_longitude=[0, 0], point_weight=None)
    same(rings.ring_lengths, [3, 4])
    assert bfsht.Grid.scattered(colatitude=[1, 2], longitude=[0, 0], point_weight=[1, 1]).shape == (2,)


def plans() -> None:
    plan = bfsht.Plan(
        grid=bfsht.Grid.gauss(6, 12),
        lmax=3,
        dtype=np.float64,
        mmax=3,
        order_step=1,
        layout="real",
        normalization="schmidt",
        condon_shortley=False,
        ring_truncation="none",
        plain_quadrature=False,
        method="butterfly",
        expected_transforms=100,
        memory_limit=10**9,
        tolerance=1e-14,
        threads=2,
        kernel="auto",
    )
    assert plan.dtype == np.float64 and (plan.threads, plan.trusted_degree(error=1e-9)) == (2, 3)
    assert plan.bytes > 0 and plan.description
    latitude = plan.grid.latitudes[:, None] * np.ones(12)
    sin, cos, calm = np.sin(latitude), np.cos(latitude), np.zeros((6, 12))
    z, zero = np.eye(16)[plan.spectrum.index(degree=1, order=0)], np.zeros(16)

    same(plan.synthesize(coefficients=z, out=np.empty((6, 12))), sin)
    same(plan.analyze(values=[sin, 2 * sin]), [z, 2 * z])
    assert plan.analyze(sin.astype(np.float32)).dtype == np.float32
    same(plan.apply("adjoint_synthesis", sin) @ z, np.sum(sin**2))
    same(plan.analyze_winds(u=cos, v=calm, radius=2), [z, zero])
    same(plan.synthesize_winds(vorticity=z, divergence=zero, radius=2, out=(+calm, +calm)), [cos, calm])
    same(plan.apply_winds("synthesis", z, zero, radius=2), [cos, calm])
    same(plan.apply_potentials("analysis", calm, cos, radius=1), [zero, z])
    same(plan.apply_spin("analysis", *plan.apply_spin("synthesis", z, zero, spin=1), spin=1), [z, zero])
    same(plan.gradient(coefficients=z, radius=1), [calm, cos])
    same(plan.adjoint_gradient(east=calm, north=cos, radius=1) @ z, np.sum(cos**2))

    holed = np.ma.masked_array(sin, np.eye(6, 12) > 0)
    weighted = plan.with_point_weights(weights=cos)
    found, convergence = weighted.least_squares(values=holed, tolerance=1e-13, max_iterations=50)
    assert isinstance(convergence, bfsht.Convergence) and convergence.converged
    assert convergence.iterations > 0 and convergence.residual < 1e-12
    same(found, z)
    same(plan.least_squares_winds(u=cos, v=calm, radius=2)[:2], [z, zero], 1e-8)
    same(plan.least_squares_potentials(u=calm, v=cos, radius=1)[:2], [zero, z], 1e-8)
    q, u = plan.apply_spin("synthesis", z, zero, spin=1)
    same(plan.least_squares_spin(q=q, u=u, spin=1)[:2], [z, zero], 1e-8)

    with tempfile.TemporaryDirectory() as folder:
        plan.save(path=Path(folder, "plan"))
        loaded = bfsht.Plan.load(path=f"{folder}/plan", memory_limit=None, threads=1, kernel="auto")
    same(loaded.synthesize(z), sin)


def coefficients() -> None:
    real = bfsht.Spectrum(
        lmax=1, mmax=1, order_step=1, layout="real", normalization="schmidt", condon_shortley=False
    )
    assert (real.lmax, real.mmax, real.order_step, real.count) == (1, 1, 1, 4)
    assert (real.layout, real.normalization, real.condon_shortley) == ("real", "schmidt", False)
    same([real.degrees, real.orders], [[0, 1, 1, 1], [0, -1, 0, 1]])
    z, x = np.eye(4)[2:]
    same(real.convert(coefficients=z, to=bfsht.Spectrum(1)), [0, np.sqrt(4 * np.pi / 3), 0])
    same(real.filter(coefficients=z, factors=[1, 3]), 3 * z)
    same(real.laplacian(coefficients=z, radius=1), -2 * z)
    same(real.inverse_laplacian(coefficients=z, radius=1), -z / 2)
    same([real.power(coefficients=z), real.cross_power(a=z, b=3 * z)], [[0, 1 / 3], [0, 1.0]])
    same(real.evaluate(coefficients=z, colatitude=[1, 2], longitude=0), np.cos([1, 2]))

    rotation = bfsht.Rotation(spectrum=real, memory_limit=None, tolerance=1e-14, threads=1, kernel="auto")
    assert rotation.spectrum == real
    angles = bfsht.euler_angles(matrix=[[0, 0, 1], [0, 1, 0], [-1, 0, 0]])
    same(rotation.apply(coefficients=z, angles=angles), x)
    same(bfsht.real_rotation_matrix(degree=1, angles=angles, condon_shortley=False) @ z[1:], x[1:])
    same(bfsht.wigner_d(degree=1, beta=0.3)[1, 1], np.cos(0.3))


def matrices() -> None:
    a = np.add.outer(np.arange(5.0), np.arange(4.0))
    for found in (
        bfsht.Interpolative.with_tolerance(matrix=a, tolerance=1e-12),
        bfsht.Interpolative.with_rank(matrix=a, rank=2),
    ):
        assert found.rank == 2
        same(a[:, found.skeleton] @ found.interpolation, a)
    whole = bfsht.Butterfly.from_matrix(matrix=a, tolerance=1e-14)
    assert whole.shape == (5, 4) and whole.bytes > 0
    same(whole.apply(vectors=np.ones(4)), a.sum(axis=1))
    parts = bfsht.Butterfly.from_columns(rows=5, cols=4, columns=lambda first, count: a[:, first:][:, :count])
    same(parts.apply_transposed(vectors=np.ones(5)), a.sum(axis=0))


grids()
plans()
coefficients()
matrices()
print(f"the client of 0.1.1 passes on bfsht {bfsht.__version__}")
