//! Winds and gradients against the results of SPHEREPACK, ECMWF and NOAA.

use bfsht::{Grid, Layout, Normalization, Operation, Options, Plan, Spectrum};

use crate::spin_cases::{Kind, METHODS, scaled};
use crate::support::reference::Reference;
use crate::support::spectra::four_pi;
use crate::support::{garbage, max_abs, max_error};
use crate::winds::{gradient, scalar};

#[test]
fn all_the_results_of_spherepack() {
    const RADIUS: f64 = 6_371_220.0;
    let Some(data) = Reference::open("spherepack_winds") else { return };
    let winds = ["uwnd", "vwnd"].map(|name| data.scalars(name));
    for method in METHODS {
        let plan = Plan::new(&Grid::gauss(72, 144).unwrap(), 71, &Options::new().method(method)).unwrap();
        let [vorticity, divergence] = Kind::Winds(RADIUS).run(&plan, Operation::Analysis, 1, &winds);
        let [psi, chi] = Kind::Potentials(RADIUS).run(&plan, Operation::Analysis, 1, &winds);
        let truncated = scaled(&plan.spectrum(), &vorticity, |l, _| f64::from(l <= 21));
        let zero = || vec![0.0; psi.len()];
        let [upsi, vpsi] =
            Kind::Potentials(RADIUS).run(&plan, Operation::Synthesis, 1, &[psi.clone(), zero()]);
        let [uchi, vchi] =
            Kind::Winds(RADIUS).run(&plan, Operation::Synthesis, 1, &[zero(), divergence.clone()]);
        // SPHEREPACK differentiated its own χ, whose rounding to single precision the gradient amplifies.
        let stored_chi = scalar(&plan, Operation::Analysis, &data.scalars("chi"));
        let [chigradu, chigradv] = gradient(&plan, RADIUS, &stored_chi);

        let scalars =
            [("vrt", vorticity), ("div", divergence), ("psi", psi), ("chi", chi), ("vrt_trunc", truncated)]
                .map(|(name, coefficients)| (name, scalar(&plan, Operation::Synthesis, &coefficients)));
        let parts = [("upsi", upsi), ("vpsi", vpsi), ("uchi", uchi), ("vchi", vchi)];
        for (name, actual) in
            scalars.into_iter().chain(parts).chain([("chigradu", chigradu), ("chigradv", chigradv)])
        {
            let expected = data.scalars(name);
            let error = max_error(&actual, &expected) / max_abs(&expected);
            println!("{name}, {method:?}: {error:.1e} of the maximum");
            assert!(error < 1e-6, "{name}, {method:?}: {error:e}");
        }
    }
}

#[test]
fn ecmwf_winds_times_the_cosine_of_latitude() {
    let Some(data) = Reference::open("ifs") else { return };
    let grid = Grid::gauss(32, 64).unwrap();
    let input = data.scalars("vorticity_divergence_T20");
    let (vorticity, divergence) = input.split_at(input.len() / 2);
    for method in METHODS {
        let plan = Plan::new(&grid, 20, &four_pi().method(method)).unwrap();
        let winds = Kind::Winds(6_371_229.0).run(
            &plan,
            Operation::Synthesis,
            1,
            &[vorticity.into(), divergence.into()],
        );
        let actual = winds.map(|mut component| {
            for (ring, latitude) in component.chunks_mut(64).zip(grid.latitudes()) {
                ring.iter_mut().for_each(|wind| *wind *= latitude.cos());
            }
            scalar(&plan, Operation::Analysis, &component)
        });
        // The file was packed with loss, which leaves 2.6e-6 m/s.
        let error = max_error(&actual.concat(), &data.scalars("uv_coslat_T20"));
        println!("{method:?}: {error:.1e} m/s");
        assert!(error < 3e-6, "{method:?}: {error:e}");
    }
}

/// One of NOAA's test points of the World Magnetic Model.
struct Station {
    years: f64,
    /// The distance from the Earth's centre, in km.
    distance: f64,
    geocentric_latitude: f64,
    geodetic_latitude: f64,
    longitude: f64,
    /// North, east and down, in nT.
    field: [f64; 3],
}

impl Station {
    fn new(row: &[f64]) -> Self {
        // The WGS 84 ellipsoid.
        let (semi_major_axis, flattening) = (6378.137, 1.0 / 298.257_223_563);
        let eccentricity_squared = flattening * (2.0 - flattening);
        let (height, geodetic_latitude) = (row[1], row[2].to_radians());
        let (sin, cos) = geodetic_latitude.sin_cos();
        let curvature = semi_major_axis / (1.0 - eccentricity_squared * sin * sin).sqrt();
        let (x, z) = ((curvature + height) * cos, (curvature * (1.0 - eccentricity_squared) + height) * sin);
        Self {
            years: row[0] - 2025.0,
            distance: x.hypot(z),
            geocentric_latitude: z.atan2(x),
            geodetic_latitude,
            longitude: row[3].to_radians(),
            field: [row[7], row[8], row[9]],
        }
    }

    /// The coefficients of the potential over the distance, at this station's time and distance.
    fn coefficients(&self, spectrum: &Spectrum, gh: &[f64], rates: &[f64]) -> Vec<f64> {
        let side = spectrum.lmax() + 1;
        let coefficient = |index| {
            let (l, m) = spectrum.degree_order(index).unwrap();
            let place = (usize::from(m < 0) * side + l) * side + m.unsigned_abs();
            (gh[place] + self.years * rates[place]) * (6371.2 / self.distance).powi(l as i32 + 2)
        };
        (0..spectrum.count()).map(coefficient).collect()
    }
}

/// The stations are rings of one point, or scattered points. Each has a field of its own in the batch.
#[test]
fn the_magnetic_field_at_noaa_test_points() {
    let Some(data) = Reference::open("wmm") else { return };
    let stations: Vec<Station> = data.scalars("wmmhr2025_test_values").chunks(18).map(Station::new).collect();
    assert_eq!(stations.len(), 100);
    let (colatitudes, longitudes): (Vec<f64>, Vec<f64>) =
        stations.iter().map(|s| (std::f64::consts::FRAC_PI_2 - s.geocentric_latitude, s.longitude)).unzip();
    let rings = Grid::rings(&colatitudes, &[1; 100], &longitudes, None).unwrap();
    let scattered = Grid::scattered(&colatitudes, &longitudes, None).unwrap();
    let options =
        Options::new().layout(Layout::Real).normalization(Normalization::Schmidt).condon_shortley(false);
    let spectrum = Spectrum::new(133, &options).unwrap();
    let (gh, rates) = (data.scalars("wmmhr2025_gh"), data.scalars("wmmhr2025_gh_dot"));
    let potential: Vec<f64> = stations.iter().flat_map(|s| s.coefficients(&spectrum, &gh, &rates)).collect();
    let radial = scaled(&spectrum, &potential, |l, _| -(l as f64 + 1.0));

    for (grid, method) in METHODS.into_iter().flat_map(|method| [(&rings, method), (&scattered, method)]) {
        let plan = Plan::new(grid, 133, &options.clone().method(method)).unwrap();
        let [east, north] = gradient(&plan, 1.0, &potential);
        let mut down = garbage(100 * 100);
        plan.apply(Operation::Synthesis, 100, &radial, &mut down).unwrap();
        let errors = stations.iter().enumerate().map(|(i, station)| {
            let (x, y, z) = (-north[101 * i], -east[101 * i], down[101 * i]);
            let (sin, cos) = (station.geocentric_latitude - station.geodetic_latitude).sin_cos();
            max_error(&[x * cos - z * sin, y, x * sin + z * cos], &station.field)
        });
        let error = max_abs(&errors.collect::<Vec<_>>());
        println!("{method:?}: {error:.1e} nT");
        assert!(error < 1e-3, "{method:?}: {error:e} nT");
    }
}
