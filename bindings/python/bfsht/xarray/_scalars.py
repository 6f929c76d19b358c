"""The functions of one field."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import SupportsIndex

import xarray as xr

from .._inputs import Array
from .._plan import Plan
from .._spectrum import Spectrum
from . import _analysis
from ._apply import Operand, apply
from ._arguments import EARTH_RADIUS, checked_array, checked_degree, checked_radius
from ._harmonics import Packing, degree_axes, harmonic_axes, read_harmonics
from ._labels import of_scalar, same_quantity
from ._plans import Request
from ._surface import surface_of

Like = xr.DataArray | xr.Dataset


def read(field: xr.DataArray, lmax: SupportsIndex | None, *, syntheses: int) -> tuple[Operand, Request]:
    field = checked_array(field, "field")
    surface = surface_of(field, "field")
    return Operand(field, surface.axes, "field"), surface.request(lmax, analyses=1, syntheses=syntheses)


def analyze(field: xr.DataArray, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The complex coefficients, along a dimension `harmonic` with the coordinates `degree` and `order`.

    They are those of a default `bfsht.Plan`: packed, orthonormal, and with the Condon-Shortley phase.
    """
    own, request = read(field, lmax, syntheses=0)
    label = same_quantity(own.array, same_grid=False)
    return apply(_analysis.scalar, [request], [own], harmonic_axes(request.lmax), [label])[0]


def synthesize(coefficients: xr.DataArray, like: Like, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The field with these coefficients, at the latitudes and longitudes of `like`, which may be any points.

    The coefficients may be in any order, and those that are left out count as 0. By default all are used.
    """
    coefficients = checked_array(coefficients, "coefficients", may_be_complex=True)
    axes, packing = read_harmonics(coefficients, None if lmax is None else checked_degree(lmax))
    own, target = Operand(coefficients, axes, "coefficients", "use fillna(0)"), surface_of(like, "like")
    work, request = partial(run_synthesis, packing), Request(target.grid, packing.lmax, 1)
    return apply(work, [request], [own], target.axes, [same_quantity(coefficients, same_grid=False)])[0]


def run_synthesis(packing: Packing, plan: Plan, coefficients: Array, out: Array) -> None:
    plan.synthesize(packing.pack(coefficients, plan.spectrum), out=out)


def truncate(field: xr.DataArray, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The field without its degrees above `lmax`, which is a triangular truncation."""
    own, request = read(field, lmax, syntheses=1)
    label = same_quantity(own.array, same_grid=True)
    return apply(run_truncation, [request], [own], own.axes, [label])[0]


def run_truncation(plan: Plan, field: Array, out: Array) -> None:
    run_regridding(plan, plan, field, out)


def regrid(field: xr.DataArray, like: Like, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The field at the latitudes and longitudes of `like`, which may be any points.

    If those are a map of the globe, the default `lmax` is the highest that both grids allow, so that no
    shorter wave is mistaken for a longer one.
    """
    own, request = read(field, lmax, syntheses=0)
    target = surface_of(like, "like")
    if lmax is None and (resolved := target.resolved_degree()) is not None:
        request = replace(request, lmax=min(request.lmax, resolved))
    requests = [request, Request(target.grid, request.lmax, 1)]
    return apply(run_regridding, requests, [own], target.axes, [same_quantity(own.array, same_grid=False)])[0]


def run_regridding(source: Plan, target: Plan, field: Array, out: Array) -> None:
    target.synthesize(_analysis.scalar(source, field), out=out)


def gradient(
    field: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> tuple[xr.DataArray, xr.DataArray]:
    """The eastward and the northward derivative by distance."""
    own, request = read(field, lmax, syntheses=2)
    labels = [of_scalar(own.array, f"{way} gradient", metres=-1) for way in ("Eastward", "Northward")]
    work = partial(run_gradient, checked_radius(radius))
    east, north = apply(work, [request], [own], own.axes, labels)
    return east, north


def run_gradient(radius: float, plan: Plan, field: Array, east: Array, north: Array) -> None:
    plan.gradient(_analysis.scalar(plan, field), radius=radius, out=(east, north))


def laplacian(
    field: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> xr.DataArray:
    """The Laplacian, which multiplies degree l by -l(l + 1) / radius²."""
    own, request = read(field, lmax, syntheses=1)
    work = partial(run_filter, Spectrum.laplacian, checked_radius(radius))
    label = of_scalar(own.array, "Laplacian", metres=-2)
    return apply(work, [request], [own], own.axes, [label])[0]


def inverse_laplacian(
    field: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> xr.DataArray:
    """Solves Poisson's equation. The mean of the field is ignored, and that of the result is 0."""
    own, request = read(field, lmax, syntheses=1)
    work = partial(run_filter, Spectrum.inverse_laplacian, checked_radius(radius))
    label = of_scalar(own.array, "Inverse Laplacian", metres=2)
    return apply(work, [request], [own], own.axes, [label])[0]


def run_filter(method: Callable[..., Array], radius: float, plan: Plan, field: Array, out: Array) -> None:
    plan.synthesize(method(plan.spectrum, _analysis.scalar(plan, field), radius=radius), out=out)


def power_spectrum(field: xr.DataArray, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """Each degree's share of the global mean of the field's square, along a dimension `degree`."""
    own, request = read(field, lmax, syntheses=0)
    label = of_scalar(own.array, "Power", power=2)
    return apply(run_power, [request], [own], degree_axes(request.lmax), [label])[0]


def run_power(plan: Plan, field: Array, out: Array) -> None:
    plan.spectrum.power(_analysis.scalar(plan, field), out=out)
