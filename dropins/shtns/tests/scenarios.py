"""Seeded programs that use SHTns. Each yields named results, which must be the same with either library."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from libraries import Library
from numpy.random import Generator

Results = Iterator[tuple[str, Any]]

GAUSS, AUTO, REG_FAST, REG_DCT, QUICK_INIT, REG_POLES, GAUSS_FLY = range(7)
THETA, PHI, NO_PHASE, REAL_NORM, SCALAR_ONLY, SOUTH_FIRST = (256 << shift for shift in range(6))
GPU, PADDING, ROBERT, FP32 = (32768 << shift for shift in range(4))
# SHTns would spend seconds on tuning the other kinds of the same grid.
UNTUNED = {GAUSS: QUICK_INIT, AUTO: QUICK_INIT, GAUSS_FLY: QUICK_INIT, REG_DCT: REG_FAST}
# The arrays of coefficients and of values that each transform has.
TRANSFORMS = {"": (1, 1), "sph": (1, 2), "tor": (1, 2), "sphtor": (2, 2), "qst": (3, 3)}
# Outputs are filled with this first, and have room to spare.
GARBAGE, SPARE = 0.75, 4


def garbage(arrays: int, size: int, dtype: type = float) -> Any:
    """Each row starts on a multiple of 16 bytes, as SHTns needs."""
    return np.full((arrays, size + size % 2 + SPARE), GARBAGE, dtype)


def noise(random: Generator, arrays: int, size: int, dtype: type = float) -> Any:
    values = garbage(arrays, size, dtype)
    values.view(float)[...] = random.uniform(-1, 1, values.view(float).shape)
    return values


def integer(value: int) -> Any:
    """For a pointer to an int."""
    return np.array([value], np.intc)


def some(random: Generator, *flags: int) -> int:
    return sum(flag for flag in flags if random.random() < 0.4)


def between(random: Generator, low: int, high: int) -> int:
    return int(random.integers(low, high + 1))


def create(sh: Library, random: Generator, mres: int = 0, is_triangular: bool = False) -> Any:
    lmax = between(random, 2, int(random.choice([6, 40, 70])))
    # bfsht has other code for high degrees.
    if random.random() < 0.02:
        lmax += 340
    mres = mres or int(random.choice([1, 1, 2, 3, 5]))
    mmax = lmax // mres
    if not is_triangular:
        mmax = int(random.choice([0, between(random, 0, mmax), mmax, mmax]))
    return sh.shtns_create(lmax, mmax, mres, between(random, 0, 2) | some(random, NO_PHASE, REAL_NORM))[0]


def coefficients(random: Generator, config: Any, arrays: int) -> Any:
    values = noise(random, arrays, config.nlm, complex)
    values.imag[:, : config.lmax + 1] = 0
    return values


@dataclass
class Grid:
    config: Any
    flags: int
    fields: int
    distance: int

    def points(self, values: Any) -> Any:
        """A view of the values that are not padding. Builds of SHTns differ in how much of that they add."""
        config = self.config
        columns = values[:, : config.nspat].reshape(len(values), -1, config.nlat_padded)
        return columns[..., : config.nlat]

    def noise(self, random: Generator, arrays: int, dtype: type = float) -> Any:
        values = garbage(arrays, self.config.nspat, dtype)
        points = self.points(values)
        points[...] = noise(random, 1, points.size, dtype)[0, : points.size].reshape(points.shape)
        return values


def set_grid(sh: Library, random: Generator, config: Any, fields: int = 1, without: int = 0) -> Grid:
    kind = between(random, GAUSS, GAUSS_FLY)
    flags = int(random.choice([0, THETA, PHI])) | some(random, SOUTH_FIRST, GPU, PADDING, ROBERT, FP32)
    # Vectors times sin(theta) cannot be analysed on a pole.
    flags &= ~(without | (ROBERT if kind == REG_POLES else 0))
    nlat = max(32, (2 if kind in (REG_FAST, REG_DCT, REG_POLES) else 1) * config.lmax + 1)
    nlat = int(random.choice([nlat + between(random, 0, 9), nlat + -nlat % 64]))
    # SHTns has no batches on an odd number of rings.
    nlat += nlat % 2 if fields > 1 else 0
    nphi = 2 * config.mmax + 1 + int(random.choice([0, between(random, 1, 12)]))
    distance = config.nlm + between(random, 0, 3)
    assert sh.shtns_set_many(config, fields, distance) == fields
    if flags & ROBERT and random.random() < 0.5:
        sh.shtns_robert_form(config, 1)
        flags &= ~ROBERT
    kind = UNTUNED.get(kind, kind) if sh.is_peer else kind
    assert sh.shtns_set_grid(config, kind | flags, 0, nlat, nphi) == config.nspat
    return Grid(config, flags, fields, distance)


def transforms(sh: Library, random: Generator, grid: Grid, suffix: str, *limit: int) -> Results:
    config, size = grid.config, grid.fields * grid.distance
    for name, (inputs, outputs) in TRANSFORMS.items():
        values = garbage(outputs, config.nspat)
        getattr(sh, f"SH{name}_to_spat{suffix}")(
            config, *noise(random, inputs, size, complex), *values, *limit
        )
        yield f"SH{name}_to_spat{suffix}", grid.points(values)
        assert (values[:, config.nspat :] == GARBAGE).all()
        if inputs == outputs:
            result = garbage(inputs, size, complex)
            getattr(sh, f"spat_to_SH{name}{suffix}")(config, *grid.noise(random, inputs), *result, *limit)
            yield f"spat_to_SH{name}{suffix}", result


def real_fields(sh: Library, random: Generator) -> Results:
    config = create(sh, random)
    grid = set_grid(sh, random, config, int(random.choice([1, 1, 2, 5])))
    yield from transforms(sh, random, grid, "")
    yield from transforms(sh, random, grid, "_l", between(random, 1, config.lmax))
    sh.shtns_robert_form(config, 0)
    copy = sh.shtns_create_with_grid(config, between(random, 0, config.mmax), 0)[0]
    yield "the copy's sizes", [copy.nlm, copy.mmax, copy.nlat, copy.nphi]
    yield from transforms(sh, random, Grid(copy, grid.flags, grid.fields, grid.distance), "")


def one_order(sh: Library, random: Generator) -> Results:
    config = create(sh, random)
    set_grid(sh, random, config)
    for im, (name, (inputs, outputs)) in product((0, between(random, 0, config.mmax)), TRANSFORMS.items()):
        degrees = config.lmax + 1 - im * config.mres
        # SHTns writes past its arrays if ltr is below the order.
        ltr = int(random.choice([config.lmax, between(random, max(1, im * config.mres), config.lmax)]))
        values = garbage(outputs, config.nlat, complex)
        getattr(sh, f"SH{name}_to_spat_ml")(
            config, im, *noise(random, inputs, degrees, complex), *values, ltr
        )
        yield f"SH{name}_to_spat_ml", values
        if inputs == outputs:
            values, result = noise(random, inputs, config.nlat, complex), garbage(inputs, degrees, complex)
            getattr(sh, f"spat_to_SH{name}_ml")(config, im, *values, *result, ltr)
            yield f"spat_to_SH{name}_ml", result


def without_fft(sh: Library, random: Generator) -> Results:
    config = create(sh, random)
    nlat, nphi = 2 * (config.lmax // 2 + between(random, 16, 20)), 2 * config.mmax + between(random, 1, 4)
    sh.shtns_set_grid(config, QUICK_INIT | THETA | some(random, SOUTH_FIRST, ROBERT), 0, nlat, nphi)
    copy = sh.shtns_create_with_grid(config, between(random, 0, config.mmax), 1)[0]
    yield from transforms(sh, random, Grid(copy, THETA, 1, copy.nlm), "")


def complex_fields(sh: Library, random: Generator) -> Results:
    config = create(sh, random, mres=1)
    # SHTns's own results are wrong with padding.
    grid = set_grid(sh, random, config, without=PADDING)
    for name, count in (("", 1), ("sphtor", 2), ("qst", 3)):
        values, result = garbage(count, config.nspat, complex), garbage(count, config.nlm_cplx, complex)
        getattr(sh, f"SH{name}_to_spat_cplx")(
            config, *noise(random, count, config.nlm_cplx, complex), *values
        )
        yield f"SH{name}_to_spat_cplx", values
        getattr(sh, f"spat_cplx_to_SH{name}")(config, *grid.noise(random, count, complex), *result)
        yield f"spat_cplx_to_SH{name}", result
    value, point = garbage(1, 1, complex), (random.uniform(-1, 1), random.uniform(-7, 7))
    sh.SH_to_point_cplx(config, noise(random, 1, config.nlm_cplx, complex), *point, value)
    yield "SH_to_point_cplx", value


def points(sh: Library, random: Generator) -> Results:
    config = create(sh, random)
    sh.shtns_robert_form(config, between(random, 0, 1))
    q, s, t = coefficients(random, config, 3)
    for cost in (random.uniform(-1, 1), random.choice([-1.0, 0.0, 1.0])):
        phi, vectors = random.uniform(-7, 7), garbage(6, 1)
        sh.SHqst_to_point(config, q, s, t, cost, phi, *vectors[:3])
        sh.SH_to_grad_point(config, t, q, cost, phi, *vectors[3:])
        yield "SH_to_point", sh.SH_to_point(config, q, cost, phi)
        yield "vectors at a point", vectors
        nphi = between(random, 2, 3 * config.lmax)
        limits, rings = (
            (between(random, 1, config.lmax + 2), between(random, 0, config.mmax + 2)),
            garbage(4, nphi),
        )
        sh.SH_to_lat(config, s, cost, rings[0], nphi, *limits)
        sh.SHqst_to_lat(config, q, s, t, cost, *rings[1:], nphi, *limits)
        yield "latitudes", rings
        im = between(random, 0, min(config.mmax, (config.lmax - 1) // config.mres))
        top, functions = between(random, im * config.mres + 1, config.lmax), garbage(3, config.lmax + 1)
        first = sh.legendre_sphPlm_array(config, top, im, cost, functions[0])
        same = sh.legendre_sphPlm_deriv_array(config, top, im, cost, np.sqrt(1 - cost**2), *functions[1:])
        # SHTns may name a later degree, if the functions before it are 0.
        assert min(first, same) >= im * config.mres
        assert not functions[0, : first - im * config.mres].any()
        assert not functions[1:, : same - im * config.mres].any()
        yield "Legendre functions", functions


def operators(sh: Library, random: Generator) -> Results:
    config = create(sh, random)
    (q,), matrices, result = (
        coefficients(random, config, 1),
        garbage(2, 2 * config.nlm),
        garbage(2, config.nlm, complex),
    )
    sh.mul_ct_matrix(config, matrices[0])
    sh.st_dt_matrix(config, matrices[1])
    yield "matrices", matrices
    sh.SH_mul_mx(config, noise(random, 1, 2 * config.nlm), q, result[0])
    sh.SH_Zrotate(config, q, random.uniform(-7, 7), result[1])
    yield "SH_mul_mx and SH_Zrotate", result

    config = create(sh, random, mres=1, is_triangular=True)
    (q,), result = coefficients(random, config, 1), garbage(2, config.nlm, complex)
    sh.SH_Xrotate90(config, q, result[0])
    sh.SH_Yrotate90(config, q, result[1])
    sh.SH_Yrotate(config, q, random.uniform(-3, 3), q)
    yield "rotations of a configuration", [*result, q]


def rotations(sh: Library, random: Generator) -> Results:
    lmax = between(random, 2, 40)
    mmax = int(random.choice([lmax, between(random, 1, lmax)]))
    rotation = sh.shtns_rotation_create(lmax, mmax, between(random, 0, 2) | some(random, NO_PHASE, REAL_NORM))
    for name, count in (("angles_ZYZ", 3), ("angles_ZXZ", 3), ("angle_axis", 4)):
        getattr(sh, f"shtns_rotation_set_{name}")(rotation, *random.uniform(-3, 3, count))
        q = noise(random, 1, sh.nlm_calc(lmax, mmax, 1), complex)
        q.imag[:, : lmax + 1] = 0
        z, result = noise(random, 1, sh.nlm_cplx_calc(lmax, mmax, 1), complex), np.full_like(q, GARBAGE)
        sh.shtns_rotation_apply_real(rotation, q, result)
        sh.shtns_rotation_apply_cplx(rotation, z, z)
        yield f"a real field by {name}", result
        # With fewer orders SHTns's result is not part of the rotated field.
        if mmax == lmax:
            yield f"a complex field by {name}", z
        degree = between(random, 0, lmax)
        matrix = garbage(1, (2 * degree + 1) ** 2)
        yield "the matrix's side", sh.shtns_rotation_wigner_d_matrix(rotation, degree, matrix)
        yield f"Wigner's matrix by {name}", matrix
    sh.shtns_rotation_destroy(rotation)


def description(sh: Library, config: Any) -> Results:
    sizes = ("nlm", "lmax", "mmax", "mres", "nlat_2", "nlat", "nphi", "nlm_cplx")
    yield "sizes", [getattr(config, name) for name in sizes]
    yield "degrees and orders", config.li[: config.nlm] + config.mi[: config.nlm]
    weights = garbage(1, config.nlat)
    yield "the count of weights", sh.shtns_gauss_wts(config, weights)
    yield "weights", weights
    yield "rings", config.ct[: config.nlat] + config.st[: config.nlat] if config.ct else 0


def configurations(sh: Library, random: Generator) -> Results:
    config = create(sh, random)
    yield from description(sh, config)
    yield "simple fields", [sh.sh00_1(config), sh.sh10_ct(config), sh.sh11_st(config)]
    for index in random.integers(config.nlm, size=5).tolist():
        l, m = config.li[index], config.mi[index]  # noqa: E741
        yield "shlm_e1", sh.shlm_e1(config, l, m)
        yield "im_from_lm", sh.im_from_lm(index, config.lmax, config.mres)
        subscript = integer(sh.shtns_lmidx_fortran(config, integer(l), integer(m)))
        yield (
            "subscripts",
            [*subscript, sh.shtns_lm2l_fortran(config, subscript), sh.shtns_lm2m_fortran(config, subscript)],
        )
    sizes = between(random, 1, 99), between(random, 0, 99), between(random, 1, 5)
    yield "counts", [sh.nlm_calc(*sizes), sh.nlm_cplx_calc(*sizes)]
    yield (
        "refused batches",
        [sh.shtns_set_many(config, *each) for each in ((0, 0), (2, -1), (2, config.nlm - 1))],
    )

    for _ in range(2):
        set_grid(sh, random, config)
        yield from description(sh, config)
        yield "a late batch", sh.shtns_set_many(config, 2, 0)
        yield "a copy with more orders", bool(sh.shtns_create_with_grid(config, config.mmax + 1, 0))
        sh.shtns_unset_grid(config)
        yield from description(sh, config)
        sh.shtns_robert_form(config, 0)
    sh.shtns_destroy(config)


def reports(sh: Library, random: Generator) -> Results:
    sh.shtns_verbose(0)
    config = sh.shtns_init(REG_FAST | SCALAR_ONLY, between(random, 6, 15), 3, 2, 32, 8)[0]
    sh.shtns_print_version()
    sh.shtns_print_cfg(config)
    yield "the version", sh.shtns_get_build_info().startswith(b"[SHTns 3.7")
    stages, values, result = garbage(2, 1), garbage(1, config.nspat), garbage(1, config.nlm, complex)
    yield "the time when it is off", sh.shtns_profiling_read_time(config, *stages)
    sh.shtns_profiling(config, 1)
    synthesis = sh.SH_to_spat_time(config, coefficients(random, config, 1), values)
    yield "a timed synthesis", values.copy()
    analysis = sh.spat_to_SH_time(config, values, result)
    yield "a timed analysis", result
    yield (
        "the times",
        [time > 0 for time in (synthesis, analysis, sh.shtns_profiling_read_time(config, *stages))],
    )
    memory = sh.shtns_malloc(between(random, 1, 9999))
    yield "the alignment", memory % 16
    sh.shtns_free(memory)


def automatic_grid(sh: Library, random: Generator) -> Results:
    lmax = int(random.choice([between(random, 1, 130), 31, 63, 127]))
    mmax, kind = between(random, 0, lmax), int(random.choice([QUICK_INIT, REG_FAST, REG_POLES]))
    nlat, nphi = integer(0), integer(random.choice([0, 0, 0, 2 * mmax + 2]))
    config = sh.shtns_create(lmax, mmax, 1, 0)[0]
    nspat = sh.shtns_set_grid_auto(
        config, kind | some(random, PHI, PADDING), 0, between(random, 0, 3), nlat, nphi
    )
    yield "sizes", [*nlat, *nphi, nspat, config.nlat, config.nphi, config.nlat_padded, config.nspat]
