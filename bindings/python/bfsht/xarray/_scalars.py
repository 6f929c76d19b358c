"""The functions of one field."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import SupportsIndex

import xarray as xr

from .._inputs import Array
from .._spectrum import Spectrum
from ._apply import Operand, apply
from ._arguments import EARTH_RADIUS, checked_array, checked_degree, checked_radius
from ._harmonics import Packing, degree_axes, harmonic_axes, read_harmonics
from ._labels import of_scalar, same_quantity
from ._plans import Request
from ._surface import surface_of
from ._transforms import Transforms

Like = xr.DataArray | xr.Dataset


def read(field: xr.DataArray, lmax: SupportsIndex | None, *, syntheses: int) -> tuple[Operand, Request]:
    field = checked_array(field, "field")
    surface = surface_of(field, "field")
    return Operand(field, surface.axes, "field"), surface.request(lmax, analyses=1, syntheses=syntheses)


def analyze(field: xr.DataArray, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The complex coefficients, along a dimension `harmonic` with the coordinates `degree` and `order`.

    They are those of a default `bfsht.Plan`: packed, orthonormal, and with the Condon-Shortley phase.
    """
    operand, request = read(field, lmax, syntheses=0)
    label = same_quantity(operand.array, same_grid=False)
    return apply(run_analysis, [request], [operand], harmonic_axes(request.lmax), [label])[0]


def run_analysis(transforms: Transforms, field: Array, out: Array) -> None:
    transforms.scalar(field, out)


def synthesize(coefficients: xr.DataArray, like: Like, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The field with these coefficients, at the latitudes and longitudes of `like`, which may be any points.

    The coefficients may be in any order, and those that are left out count as 0. By default all are used.
    """
    coefficients = checked_array(coefficients, "coefficients", may_be_complex=True)
    axes, packing = read_harmonics(coefficients, None if lmax is None else checked_degree(lmax))
    operand, target = Operand(coefficients, axes, "coefficients", "use fillna(0)"), surface_of(like, "like")
    work, request = partial(run_synthesis, packing), Request(target.grid, packing.lmax, 1)
    return apply(work, [request], [operand], target.axes, [same_quantity(coefficients, same_grid=False)])[0]


def run_synthesis(packing: Packing, transforms: Transforms, coefficients: Array, out: Array) -> None:
    transforms.plan.synthesize(packing.pack(coefficients, transforms.spectrum), out=out)


def truncate(field: xr.DataArray, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The field without its degrees above `lmax`, which is a triangular truncation."""
    operand, request = read(field, lmax, syntheses=1)
    label = same_quantity(operand.array, same_grid=True)
    return apply(run_truncation, [request], [operand], operand.axes, [label])[0]


def run_truncation(transforms: Transforms, field: Array, out: Array) -> None:
    run_regridding(transforms, transforms, field, out)


def regrid(field: xr.DataArray, like: Like, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """The field at the latitudes and longitudes of `like`, which may be any points.

    If those are a map of the globe, the default `lmax` is the highest that both grids allow, so that no
    shorter wave is mistaken for a longer one.
    """
    operand, request = read(field, lmax, syntheses=0)
    target = surface_of(like, "like")
    if lmax is None and (resolved := target.resolved_degree()) is not None:
        request = replace(request, lmax=min(request.lmax, resolved))
    requests = [request, Request(target.grid, request.lmax, 1)]
    return apply(
        run_regridding, requests, [operand], target.axes, [same_quantity(operand.array, same_grid=False)]
    )[0]


def run_regridding(source: Transforms, target: Transforms, field: Array, out: Array) -> None:
    target.plan.synthesize(source.scalar(field), out=out)


def gradient(
    field: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> tuple[xr.DataArray, xr.DataArray]:
    """The eastward and the northward derivative by distance."""
    operand, request = read(field, lmax, syntheses=2)
    labels = [of_scalar(operand.array, f"{way} gradient", metres=-1) for way in ("Eastward", "Northward")]
    work = partial(run_gradient, checked_radius(radius))
    east, north = apply(work, [request], [operand], operand.axes, labels)
    return east, north


def run_gradient(radius: float, transforms: Transforms, field: Array, east: Array, north: Array) -> None:
    transforms.plan.gradient(transforms.scalar(field), radius=radius, out=(east, north))


def laplacian(
    field: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> xr.DataArray:
    """The Laplacian, which multiplies degree l by -l(l + 1) / radius²."""
    operand, request = read(field, lmax, syntheses=1)
    work = partial(run_filter, Spectrum.laplacian, checked_radius(radius))
    label = of_scalar(operand.array, "Laplacian", metres=-2)
    return apply(work, [request], [operand], operand.axes, [label])[0]


def inverse_laplacian(
    field: xr.DataArray, *, lmax: SupportsIndex | None = None, radius: float = EARTH_RADIUS
) -> xr.DataArray:
    """Solves Poisson's equation. The mean of the field is ignored, and that of the result is 0."""
    operand, request = read(field, lmax, syntheses=1)
    work = partial(run_filter, Spectrum.inverse_laplacian, checked_radius(radius))
    label = of_scalar(operand.array, "Inverse Laplacian", metres=2)
    return apply(work, [request], [operand], operand.axes, [label])[0]


def run_filter(
    method: Callable[..., Array], radius: float, transforms: Transforms, field: Array, out: Array
) -> None:
    transforms.plan.synthesize(method(transforms.spectrum, transforms.scalar(field), radius=radius), out=out)


def power_spectrum(field: xr.DataArray, *, lmax: SupportsIndex | None = None) -> xr.DataArray:
    """Each degree's share of the global mean of the field's square, along a dimension `degree`."""
    operand, request = read(field, lmax, syntheses=0)
    label = of_scalar(operand.array, "Power", power=2)
    return apply(run_power, [request], [operand], degree_axes(request.lmax), [label])[0]


def run_power(transforms: Transforms, field: Array, out: Array) -> None:
    transforms.spectrum.power(transforms.scalar(field), out=out)
