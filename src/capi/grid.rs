//! Grids.

use std::convert::identity;
use std::ffi::{CString, c_char};
use std::sync::OnceLock;

use super::constants::{Choice, flag};
use super::guard::guard;
use super::pointers::{Buffers, c_size, create, destroy, exact, handle, place, query, size};
use crate::base::error::{Result, fail};
use crate::base::{limits, memory};
use crate::{Equiangular, Grid};

/// Rings of equally spaced points on the sphere. By default rings run north to south, and points eastward
/// from longitude 0.
pub struct bfsht_grid(pub(super) Grid, OnceLock<CString>);

impl bfsht_grid {
    /// Its description is made when it is first asked for.
    pub(super) fn new(grid: Grid) -> Self {
        Self(grid, OnceLock::new())
    }
}

/// The length of the arrays that describe rings, checked before they are read.
fn ring_count(nlat: i64) -> Result<usize> {
    let nlat = size("nlat", nlat)?;
    limits::check("nlat", nlat, limits::RINGS)?;
    Ok(nlat)
}

/// The whole of a function that writes one value for each ring.
unsafe fn ring_query<S, T>(
    grid: *const bfsht_grid,
    out: *mut T,
    out_len: i64,
    values: impl FnOnce(&Grid) -> Result<Vec<S>>,
    convert: fn(S) -> T,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let grid = &handle("grid", grid)?.0;
        let out = Buffers::default().output("out", out, exact("out_len", out_len, grid.ring_count())?)?;
        memory::announce::<[S; 4]>(grid.ring_count())?;
        for (place, value) in out.iter_mut().zip(values(grid)?) {
            *place = convert(value);
        }
        Ok(())
    })
}

/// The whole of a function that writes one angle for each point.
unsafe fn point_query(
    grid: *const bfsht_grid,
    out: *mut f64,
    out_len: i64,
    angles: fn(&Grid) -> Result<Vec<f64>>,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let grid = &handle("grid", grid)?.0;
        let out = Buffers::default().output("out", out, exact("out_len", out_len, grid.points())?)?;
        out.copy_from_slice(&angles(grid)?);
        Ok(())
    })
}

/// `nlat` Gauss-Legendre rings of `nlon` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_gauss(nlat: i64, nlon: i64, out: *mut *mut bfsht_grid) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Grid::gauss(size("nlat", nlat)?, size("nlon", nlon)?).map(bfsht_grid::new)) }
}

/// `nlat` Gauss-Legendre rings; ring i has `nlon[i]` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_reduced_gauss(
    nlat: i64,
    nlon: *const i64,
    out: *mut *mut bfsht_grid,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            Grid::reduced_gauss(&Buffers::default().sizes("nlon", nlon, ring_count(nlat)?)?)
                .map(bfsht_grid::new)
        })
    }
}

/// The octahedral grid of IFS: 2n Gauss-Legendre rings of 20, 24, ... points from each pole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_octahedral(n: i64, out: *mut *mut bfsht_grid) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Grid::octahedral(size("n", n)?).map(bfsht_grid::new)) }
}

/// `nlat` equally spaced rings of `nlon` points. `kind` is a `BFSHT_EQUIANGULAR_` constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_equiangular(
    kind: i32,
    nlat: i64,
    nlon: i64,
    out: *mut *mut bfsht_grid,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let kind = Equiangular::from_c("kind", kind)?;
            Grid::equiangular(kind, size("nlat", nlat)?, size("nlon", nlon)?).map(bfsht_grid::new)
        })
    }
}

/// The HEALPix grid, in RING order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_healpix(nside: i64, out: *mut *mut bfsht_grid) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Grid::healpix(size("nside", nside)?).map(bfsht_grid::new)) }
}

/// The HEALPix grid, in NESTED order. `nside` is a power of two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_healpix_nested(nside: i64, out: *mut *mut bfsht_grid) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Grid::healpix_nested(size("nside", nside)?).map(bfsht_grid::new)) }
}

/// The grid of a file's coordinate arrays, in degrees. Fields are `f[nlat][nlon]` in the file's own order. Gauss
/// and equally spaced latitudes are recognised though they were rounded; `bfsht_grid_description` says what was found.
///
/// The arrays may also have a latitude and a longitude for each point, as GRIB readers give them; `nlat` and `nlon` are
/// then both the number of points. Regular, reduced Gauss and HEALPix grids are recognised, and other points are
/// scattered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_from_coordinates(
    nlat: i64,
    latitude: *const f64,
    nlon: i64,
    longitude: *const f64,
    out: *mut *mut bfsht_grid,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (nlat, nlon, mut buffers) = (size("nlat", nlat)?, size("nlon", nlon)?, Buffers::default());
            let may_list_points = nlat == nlon;
            limits::check(
                "nlat",
                nlat,
                if may_list_points { limits::SCATTERED_POINTS } else { limits::RINGS },
            )?;
            limits::check(
                "nlon",
                nlon,
                if may_list_points { limits::SCATTERED_POINTS } else { limits::RING_POINTS },
            )?;
            let latitude = buffers.input("latitude", latitude, nlat)?;
            Grid::from_coordinates(latitude, buffers.input("longitude", longitude, nlon)?)
                .map(bfsht_grid::new)
        })
    }
}

/// Any `nlat` rings. Each array has one value for each ring, and angles are in radians. `point_weight` is the
/// quadrature weight of one point of the ring; if it is null, the grid cannot be analysed by quadrature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_rings(
    nlat: i64,
    colatitude: *const f64,
    nlon: *const i64,
    first_longitude: *const f64,
    point_weight: *const f64,
    out: *mut *mut bfsht_grid,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (nlat, mut buffers) = (ring_count(nlat)?, Buffers::default());
            Grid::rings(
                buffers.input("colatitude", colatitude, nlat)?,
                &buffers.sizes("nlon", nlon, nlat)?,
                buffers.input("first_longitude", first_longitude, nlat)?,
                buffers.optional("point_weight", point_weight, nlat)?,
            )
            .map(bfsht_grid::new)
        })
    }
}

/// Any `npoints` points, with angles in radians. A field holds them in this order. With `point_weight`, analysis is
/// their quadrature sum; if it is null, the grid allows no analysis but least squares. To the queries of a grid, each
/// point is a ring of length 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_scattered(
    npoints: i64,
    colatitude: *const f64,
    longitude: *const f64,
    point_weight: *const f64,
    out: *mut *mut bfsht_grid,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (npoints, mut buffers) = (size("npoints", npoints)?, Buffers::default());
            limits::check("npoints", npoints, limits::SCATTERED_POINTS)?;
            Grid::scattered(
                buffers.input("colatitude", colatitude, npoints)?,
                buffers.input("longitude", longitude, npoints)?,
                buffers.optional("point_weight", point_weight, npoints)?,
            )
            .map(bfsht_grid::new)
        })
    }
}

/// Turns the whole grid eastward by `radians`, in place of any earlier turn.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_set_first_longitude(grid: *mut bfsht_grid, radians: f64) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let grid = place("grid", grid)?;
        *grid = bfsht_grid::new(grid.0.with_first_longitude(radians)?);
        Ok(())
    })
}

/// With `yes` 1, stores the rings in the reverse of the order in which the grid was made; with 0, in that order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_set_south_first(grid: *mut bfsht_grid, yes: i32) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let grid = place("grid", grid)?;
        let yes = flag("yes", yes)?;
        grid.0.announce_copy()?;
        *grid = bfsht_grid::new(grid.0.with_south_first(yes));
        Ok(())
    })
}

/// The kind of grid, its size and the order of its points, for people to read. The string lives until the grid is
/// changed or destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_description(grid: *const bfsht_grid, out: *mut *const c_char) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || {
            memory::headroom(0)?;
            let bfsht_grid(grid, description) = handle("grid", grid)?;
            let text = CString::new(grid.description()).unwrap_or_default();
            Ok(description.get_or_init(|| text).as_ptr())
        })
    }
}

/// The number of points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_points(grid: *const bfsht_grid, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("grid", grid)?.0.points()))) }
}

/// The number of rings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_ring_count(grid: *const bfsht_grid, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("grid", grid)?.0.ring_count()))) }
}

/// The highest degree at which analysis is exact, or -1 if there is none. Where analysis is a quadrature sum, as on
/// reduced grids, it is the trusted degree for an error of 1e-10. On HEALPix that is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_lmax(grid: *const bfsht_grid, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(handle("grid", grid)?.0.lmax()?.map_or(-1, c_size))) }
}

/// Each point's latitude, in radians and in the order in which a field holds the points. `out_len` is their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_point_latitudes(
    grid: *const bfsht_grid,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { point_query(grid, out, out_len, Grid::point_latitudes) }
}

/// The same for the longitudes. Along a ring they run on from the first with no jump, so they may be negative or above
/// 2 pi.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_point_longitudes(
    grid: *const bfsht_grid,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { point_query(grid, out, out_len, Grid::point_longitudes) }
}

/// Each ring's colatitude, in radians. Here and below, `out_len` is the number of rings, and the values are in
/// the order in which fields store the rings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_colatitudes(grid: *const bfsht_grid, out: *mut f64, out_len: i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ring_query(grid, out, out_len, |grid| Ok(grid.colatitudes()), identity) }
}

/// Each ring's latitude, in radians.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_latitudes(grid: *const bfsht_grid, out: *mut f64, out_len: i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ring_query(grid, out, out_len, |grid| Ok(grid.latitudes()), identity) }
}

/// The longitude of each ring's first point, in radians.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_first_longitudes(
    grid: *const bfsht_grid,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ring_query(grid, out, out_len, |grid| Ok(grid.first_longitudes()), identity) }
}

/// Each ring's number of points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_ring_lengths(
    grid: *const bfsht_grid,
    out: *mut i64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ring_query(grid, out, out_len, |grid| Ok(grid.ring_lengths()), c_size) }
}

/// The index of each ring's first point, from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_ring_offsets(
    grid: *const bfsht_grid,
    out: *mut i64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ring_query(grid, out, out_len, |grid| Ok(grid.ring_offsets()), c_size) }
}

/// The quadrature weight of one point of each ring; those of all points sum to 4 pi, without the columns that
/// repeat earlier ones. For a regional grid, and for rings that were given no weights, the status is
/// `BFSHT_ERROR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_weights(grid: *const bfsht_grid, out: *mut f64, out_len: i64) -> i32 {
    let weights = |grid: &Grid| match grid.weights() {
        Some(weights) => Ok(weights),
        None => fail!(
            Unsupported,
            "the grid has no weights; it is regional, or its rings were made without point_weight"
        ),
    };
    // SAFETY: the caller's contract.
    unsafe { ring_query(grid, out, out_len, weights, identity) }
}

/// Frees a grid. Plans made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_grid_destroy(grid: *mut bfsht_grid) {
    // SAFETY: the caller's contract.
    unsafe { destroy(grid) }
}
