//! Grids.

use bfsht::Equiangular;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::{Choices, Object, size, sizes};
use crate::buffers::{Array, doubles, signed, to_bytes};
use crate::error::detached;

const EQUIANGULAR: Choices<Equiangular> = Choices(&[
    ("poles", Equiangular::Poles),
    ("midpoints", Equiangular::Midpoints),
    ("driscoll_healy", Equiangular::DriscollHealy),
]);

#[pyclass(frozen, eq, module = "bfsht._native")]
#[derive(PartialEq)]
pub struct Grid(pub bfsht::Grid);

#[pymethods]
impl Grid {
    #[staticmethod]
    fn gauss(py: Python<'_>, nlat: &Object, nlon: &Object) -> PyResult<Self> {
        let (nlat, nlon) = (size("nlat", nlat)?, size("nlon", nlon)?);
        detached(py, || bfsht::Grid::gauss(nlat, nlon)).map(Self)
    }

    #[staticmethod]
    fn reduced_gauss(py: Python<'_>, nlon: &Object) -> PyResult<Self> {
        let nlon = sizes("nlon", nlon)?;
        detached(py, || bfsht::Grid::reduced_gauss(&nlon)).map(Self)
    }

    #[staticmethod]
    fn octahedral(py: Python<'_>, n: &Object) -> PyResult<Self> {
        let n = size("n", n)?;
        detached(py, || bfsht::Grid::octahedral(n)).map(Self)
    }

    #[staticmethod]
    fn equiangular(py: Python<'_>, kind: &Object, nlat: &Object, nlon: &Object) -> PyResult<Self> {
        let (kind, nlat, nlon) = (EQUIANGULAR.parse("kind", kind)?, size("nlat", nlat)?, size("nlon", nlon)?);
        detached(py, || bfsht::Grid::equiangular(kind, nlat, nlon)).map(Self)
    }

    #[staticmethod]
    fn healpix(py: Python<'_>, nside: &Object) -> PyResult<Self> {
        let nside = size("nside", nside)?;
        detached(py, || bfsht::Grid::healpix(nside)).map(Self)
    }

    #[staticmethod]
    fn healpix_nested(py: Python<'_>, nside: &Object) -> PyResult<Self> {
        let nside = size("nside", nside)?;
        detached(py, || bfsht::Grid::healpix_nested(nside)).map(Self)
    }

    #[staticmethod]
    fn from_coordinates(py: Python<'_>, latitude: &Array, longitude: &Array) -> PyResult<Self> {
        let (latitude, longitude) = (doubles(latitude)?, doubles(longitude)?);
        detached(py, || bfsht::Grid::from_coordinates(&latitude, &longitude)).map(Self)
    }

    #[staticmethod]
    fn rings(
        py: Python<'_>,
        colatitude: &Array,
        nlon: &Object,
        first_longitude: &Array,
        point_weight: Option<&Array>,
    ) -> PyResult<Self> {
        let (colatitude, nlon) = (doubles(colatitude)?, sizes("nlon", nlon)?);
        let (first_longitude, weights) = (doubles(first_longitude)?, point_weight.map(doubles).transpose()?);
        detached(py, || bfsht::Grid::rings(&colatitude, &nlon, &first_longitude, weights.as_deref()))
            .map(Self)
    }

    #[staticmethod]
    fn scattered(
        py: Python<'_>,
        colatitude: &Array,
        longitude: &Array,
        point_weight: Option<&Array>,
    ) -> PyResult<Self> {
        let (colatitude, longitude) = (doubles(colatitude)?, doubles(longitude)?);
        let weights = point_weight.map(doubles).transpose()?;
        detached(py, || bfsht::Grid::scattered(&colatitude, &longitude, weights.as_deref())).map(Self)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        detached(py, || bfsht::Grid::from_bytes(bytes)).map(Self)
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        to_bytes(py, &detached(py, || self.0.to_bytes())?)
    }

    fn with_south_first(&self, south_first: bool) -> Self {
        Self(self.0.with_south_first(south_first))
    }

    fn with_first_longitude(&self, py: Python<'_>, radians: f64) -> PyResult<Self> {
        detached(py, || self.0.with_first_longitude(radians)).map(Self)
    }

    fn points(&self) -> usize {
        self.0.points()
    }

    fn ring_count(&self) -> usize {
        self.0.ring_count()
    }

    fn lmax(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        detached(py, || self.0.lmax())
    }

    fn point_latitudes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(detached(py, || self.0.point_latitudes())?.into_pyarray(py))
    }

    fn point_longitudes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(detached(py, || self.0.point_longitudes())?.into_pyarray(py))
    }

    fn colatitudes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.0.colatitudes().into_pyarray(py)
    }

    fn latitudes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.0.latitudes().into_pyarray(py)
    }

    fn ring_lengths<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<isize>> {
        signed(py, &self.0.ring_lengths())
    }

    fn ring_offsets<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<isize>> {
        signed(py, &self.0.ring_offsets())
    }

    fn first_longitudes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.0.first_longitudes().into_pyarray(py)
    }

    fn weights<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        self.0.weights().map(|weights| weights.into_pyarray(py))
    }

    fn description(&self) -> String {
        self.0.description()
    }
}
