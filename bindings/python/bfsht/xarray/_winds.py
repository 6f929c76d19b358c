"""The functions of the two components of a wind, or of any other vector field."""

from collections.abc import Callable
from functools import partial
from typing import SupportsIndex

import numpy as np
import xarray as xr

from .._inputs import Array
from ._alignment import aligned
from ._apply import Operand, apply
from ._arguments import EARTH_RADIUS, checked_array, checked_radius
from ._harmonics import degree_axes
from ._labels import of_wind
from ._plans import Request
from ._surface import surface_of
from ._transforms import Transforms

Fields = tuple[xr.DataArray, xr.DataArray]
Winds = tuple[Operand, Operand]
# The name, the long name and CF's standard name of each result.
Names = list[tuple[str, str, str]]
DERIVATIVES: Names = [
    ("vorticity", "Relative vorticity", "atmosphere_relative_vorticity"),
    ("divergence", "Divergence", "divergence_of_wind"),
]
POTENTIALS: Names = [
    ("streamfunction", "Stream function", "atmosphere_horizontal_streamfunction"),
    ("velocity_potential", "Velocity potential", "atmosphere_horizontal_velocity_potential"),
]


def read(
    u: xr.DataArray, v: xr.DataArray, lmax: SupportsIndex | None, *, syntheses: int
) -> tuple[Winds, Request]:
    u, v = checked_array(u, "u"), checked_array(v, "v")
    surface = surface_of(u, "u")
    request = surface.request(lmax, analyses=2, syntheses=syntheses)
    return aligned(u, v, surface), request


def two_scalars(
    work: Callable[..., None], request: Request, winds: Winds, names: Names, *, metres: int
) -> Fields:
    """On the grid of u, and in its units times a power of the metre."""
    labels = [of_wind(winds[0].array, *own, metres=metres) for own in names]
    first, second = apply(work, [request], winds, winds[0].axes, labels)
    return first, second


def vorticity_divergence(
    u: xr.DataArray, v: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> Fields:
    """The relative vorticity and the divergence, from the eastward and the northward wind."""
    winds, request = read(u, v, lmax, syntheses=2)
    return two_scalars(partial(run_vorticity, checked_radius(radius)), request, winds, DERIVATIVES, metres=-1)


def run_vorticity(radius: float, transforms: Transforms, u: Array, v: Array, *outs: Array) -> None:
    transforms.synthesize_each(transforms.winds(u, v, radius), outs)


def streamfunction_potential(
    u: xr.DataArray, v: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> Fields:
    """The stream function and the velocity potential, whose Laplacians are the vorticity and the divergence.

    Each has the global mean 0.
    """
    winds, request = read(u, v, lmax, syntheses=2)
    return two_scalars(partial(run_potentials, checked_radius(radius)), request, winds, POTENTIALS, metres=1)


def run_potentials(radius: float, transforms: Transforms, u: Array, v: Array, *outs: Array) -> None:
    transforms.synthesize_each(transforms.potentials(u, v, radius), outs)


def helmholtz(
    u: xr.DataArray, v: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> tuple[Fields, Fields]:
    """(u, v) of the rotational part of the wind, and (u, v) of the divergent part.

    Neither depends on the radius.
    """
    checked_radius(radius)
    winds, request = read(u, v, lmax, syntheses=4)
    labels = [
        of_wind(winds[0].array, f"{component}_{part}", f"{way} component of the {part} part")
        for part in ("rotational", "divergent")
        for component, way in (("u", "Eastward"), ("v", "Northward"))
    ]
    parts = apply(run_helmholtz, [request], winds, winds[0].axes, labels)
    return (parts[0], parts[1]), (parts[2], parts[3])


def run_helmholtz(transforms: Transforms, u: Array, v: Array, *outs: Array) -> None:
    """The rotational wind is the gradient of the stream function, turned left by a right angle."""
    u_rotational, v_rotational, u_divergent, v_divergent = outs
    streamfunction, potential = transforms.potentials(u, v, radius=1)
    transforms.plan.gradient(streamfunction, radius=1, out=(v_rotational, u_rotational))
    np.negative(u_rotational, out=u_rotational)
    transforms.plan.gradient(potential, radius=1, out=(u_divergent, v_divergent))


def kinetic_energy_spectrum(
    u: xr.DataArray, v: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> xr.DataArray:
    """Each degree's share of the global mean of (u² + v²) / 2, along a dimension `degree`.

    It does not depend on the radius.
    """
    checked_radius(radius)
    winds, request = read(u, v, lmax, syntheses=0)
    label = of_wind(winds[0].array, "kinetic_energy", "Kinetic energy", power=2)
    return apply(run_energy, [request], winds, degree_axes(request.lmax), [label])[0]


def run_energy(transforms: Transforms, u: Array, v: Array, out: Array) -> None:
    """On the unit sphere, the mean square of a gradient is l(l + 1) times that of the field."""
    streamfunction, potential = transforms.potentials(u, v, radius=1)
    degree = np.arange(transforms.spectrum.lmax + 1)
    power = transforms.spectrum.power(streamfunction) + transforms.spectrum.power(potential)
    out[...] = degree * (degree + 1) / 2 * power
