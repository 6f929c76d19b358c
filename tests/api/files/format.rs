//! The format's versions: files that every release must load, and files written here from its description.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use bfsht::{Grid, Kernel, Layout, Method, Operation, Options, Plan, Real, Spectrum};

use super::image::{HEADER, Image, KIND, LAST, OUTLINE, VERSION};
use super::{grids, irregular_grid, load_both, results, saved_bytes, scratch_path, transform};
use crate::support::direct::Direct;
use crate::support::spectra::{conventions, four_pi};
use crate::support::{assert_close, max_error, random};

/// A file in `tests/data`. Each was written by the release that made its version, and must never be written again.
pub fn committed(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn assert_matches_direct_sums<T: Real>(plan: &Plan<T>, direct: &Direct, limit: f64) {
    let spectrum = plan.spectrum();
    let expected = direct.synthesis(&spectrum, &random(7, spectrum.len()));
    assert_close(&transform(plan, Operation::Synthesis, 0, 7).unwrap(), &expected, limit, plan);
    let expected = direct.analysis(&spectrum, &random(8, plan.grid_len(1).unwrap()));
    assert_close(&transform(plan, Operation::Analysis, 0, 8).unwrap(), &expected, limit, plan);
}

fn assert_committed<T: Real>(name: &str, grid: &Grid, spectrum: Spectrum, direct: &Direct, limit: f64) {
    assert!(Image::new(&fs::read(committed(name)).unwrap()).interpolations() > 0);
    for plan in load_both::<T>(&committed(name), &Options::new()).map(Result::unwrap) {
        assert_eq!((plan.spectrum(), plan.grid().ring_lengths()), (spectrum, grid.ring_lengths()));
        assert!(max_error(&plan.grid().colatitudes(), &grid.colatitudes()) < 1e-15);
        assert_matches_direct_sums(&plan, direct, limit);
        // Saved again, it is in the newest version.
        let (_folder, path) = scratch_path();
        plan.save(&path).unwrap();
        assert!(results(&Plan::<T>::load(&path, &Options::new()).unwrap(), 1) == results(&plan, 1));
    }
}

#[test]
#[cfg(target_endian = "little")]
fn the_double_precision_file_of_version_1_loads() {
    let (grid, spectrum) = (irregular_grid(90, true), Spectrum::new(95, &Options::new().mmax(20)).unwrap());
    assert_committed::<f64>("v1-double.plan", &grid, spectrum, &Direct::new(&grid), 5e-14);
}

#[test]
#[cfg(target_endian = "little")]
fn the_single_precision_file_of_version_1_loads() {
    let grid = Grid::octahedral(128).unwrap().with_first_longitude(0.5).unwrap().with_south_first(true);
    let spectrum = Spectrum::new(127, &four_pi().layout(Layout::Real).mmax(18)).unwrap();
    // IFS's truncation of a cubic grid. The file's tolerance is 1e-5.
    let limit = |(theta, len): (f64, usize)| ((len - 1) as f64 / (2.0 + theta.sin().powi(2))) as usize - 1;
    let limits: Vec<usize> = grid.colatitudes().into_iter().zip(grid.ring_lengths()).map(limit).collect();
    assert_committed::<f32>("v1-single.plan", &grid, spectrum, &Direct::new(&grid).truncated(&limits), 5e-5);
}

#[test]
#[cfg(target_endian = "little")]
fn the_file_of_version_2_with_shared_tables_loads() {
    let image = Image::new(&fs::read(committed("v2-double.plan")).unwrap());
    assert_eq!([image.word(HEADER, VERSION), image.word(OUTLINE, image.blocks().start + 4)], [2, 4]);
    let (grid, spectrum) = (irregular_grid(90, true), Spectrum::new(95, &Options::new().mmax(31)).unwrap());
    assert_committed::<f64>("v2-double.plan", &grid, spectrum, &Direct::new(&grid), 5e-14);
}

#[test]
#[cfg(target_endian = "little")]
fn the_file_of_version_2_for_small_degrees_loads_with_every_kernel() {
    let (path, grid) = (committed("v2-small.plan"), Grid::gauss(32, 64).unwrap());
    let image = Image::new(&fs::read(&path).unwrap());
    assert_eq!([image.word(HEADER, VERSION), image.word(OUTLINE, image.blocks().end + 8)], [2, 1]);
    for kernel in [Kernel::Auto, Kernel::Blas] {
        for plan in load_both::<f64>(&path, &Options::new().kernel(kernel)).map(Result::unwrap) {
            assert_eq!((plan.spectrum().lmax(), plan.grid().ring_lengths()), (30, grid.ring_lengths()));
            assert_eq!(plan.description().contains("vector lanes"), plan.kernel() != Kernel::Blas);
            assert_matches_direct_sums(&plan, &Direct::gauss(&grid), 1e-14);
        }
    }
}

#[test]
#[cfg(target_endian = "little")]
fn the_files_of_version_2_with_optional_records_load() {
    let colatitudes: Vec<f64> = (0..20).map(|i| 0.16 * f64::from(i)).collect();
    let longitudes: Vec<f64> = (0..20).map(|i| 2.4 * f64::from(i)).collect();
    let points = Grid::scattered(&colatitudes, &longitudes, Some(&[0.5; 20])).unwrap();
    let westward =
        Grid::from_coordinates(&[-60.0, -20.0, 20.0, 60.0], &[180.0, 90.0, 0.0, -90.0, -180.0]).unwrap();
    let by = |method: Method| Options::new().method(method);
    for (name, grid, lmax, options) in [
        ("v2-step.plan", Grid::gauss(24, 16).unwrap(), 23, by(Method::Butterfly).order_step(3)),
        ("v2-nested.plan", Grid::healpix_nested(4).unwrap(), 7, by(Method::Recurrence)),
        ("v2-coordinates.plan", westward, 1, by(Method::Dense).plain_quadrature(true)),
        ("v2-points.plan", points.with_first_longitude(0.5).unwrap(), 9, by(Method::Butterfly)),
        ("v2-points-dense.plan", points, 4, by(Method::Dense).layout(Layout::Real)),
    ] {
        let built = Plan::<f64>::new(&grid, lmax, &options).unwrap();
        for plan in load_both::<f64>(&committed(name), &Options::new()).map(Result::unwrap) {
            assert_eq!((plan.spectrum(), plan.grid().description()), (built.spectrum(), grid.description()));
            for operation in [Operation::Synthesis, Operation::Analysis] {
                let [found, expected] = [&plan, &built].map(|plan| transform(plan, operation, 0, 7).unwrap());
                assert_close(&found, &expected, 1e-13, name);
            }
        }
    }
}

#[test]
fn choices_have_the_codes_of_the_description() {
    let image = |grid: &Grid, options: &Options| {
        Image::new(&saved_bytes(&Plan::<f64>::new(grid, 2, options).unwrap()))
    };
    let grids = grids();
    for (code, grid) in grids[..7].iter().enumerate() {
        assert_eq!(image(grid, &Options::new()).word(OUTLINE, KIND), code);
    }
    for (i, options) in conventions().into_iter().enumerate() {
        let method = [Method::Recurrence, Method::Dense, Method::Butterfly][i % 3];
        let image = image(&grids[1], &options.clone().method(method));
        let found = [8, 12, 16, image.blocks().start + 4].map(|at| image.word(OUTLINE, at));
        let plan = Plan::<f64>::new(&grids[1], 2, &options.method(method)).unwrap();
        let shares = plan.description().contains("sharing one table");
        assert_eq!(found, [i / 8, i / 2 % 4, i % 2, i % 3 + if shares { 2 } else { 0 }]);
    }
}

/// P(l, order)(cos θ) for l from the order to `lmax`, orthonormal on (−1, 1).
fn legendre(order: usize, lmax: usize, theta: f64) -> Vec<f64> {
    let sectoral = |value: f64, m: usize| value * theta.sin() * (1.0 + 0.5 / m as f64).sqrt();
    let coupling = |l: usize| ((l * l - order * order) as f64 / (4.0 * (l * l) as f64 - 1.0).abs()).sqrt();
    let (mut before, mut current) = (0.0, (1..=order).fold(0.5f64.sqrt(), sectoral));
    let step = |l: usize| {
        (before, current) = (current, (theta.cos() * current - coupling(l) * before) / coupling(l + 1));
        before
    };
    (order..=lmax).map(step).collect()
}

/// The ring pairs of a file of version 2 that have no patches.
const UNPATCHED: Range<usize> = 3..22;

/// A file for a Gauss grid whose tables have one step each. `method` gives the code of each block.
fn written_by_description<T: Real>(
    grid: &Grid,
    lmax: usize,
    width: usize,
    version: u32,
    method: impl Fn(usize) -> u32,
) -> Image {
    let plan = Plan::<T>::new(grid, lmax, &Options::new().method(Method::Recurrence)).unwrap();
    let mut image = Image::new(&saved_bytes(&plan)).without_blocks(width as u32, version);
    let (blocks, north) = (0..=lmax / width, &grid.colatitudes()[..grid.ring_count().div_ceil(2)]);
    blocks.clone().for_each(|block| image.push(OUTLINE, &[0, method(block)]));
    if version > 1 {
        image.push(OUTLINE, &[UNPATCHED.start as u32, UNPATCHED.end as u32, 0, 0]);
    }
    let (polar, equatorial) = (&north[..UNPATCHED.start], &north[UNPATCHED.end..]);
    let both = [polar, equatorial].concat();
    for block in blocks {
        // The group, the parity, the rings and the top degree of each table.
        let tables = match method(block) {
            0 => continue,
            1 | 2 => [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(group, parity)| (group, parity, north, lmax)),
            _ => {
                [(0, 1, equatorial, lmax), (1, 0, polar, lmax), (1, 1, &both, lmax), (0, 0, north, lmax + 2)]
            }
        };
        for (group, parity, rings, top) in tables {
            let order = (block * width).saturating_sub(2) + group;
            let row = |&theta: &f64| legendre(order, top, theta).into_iter().skip(parity).step_by(2);
            let weights: Vec<f64> = rings.iter().flat_map(row).collect();
            let (rows, cols) = (rings.len() as u32, (weights.len() / rings.len()) as u32);
            let indices: Vec<u32> = (0..rows).chain((0..cols).map(|slot| slot | LAST)).collect();
            image.push_table(cols as usize, &[[0, rows, cols, rows, 0, 0, 0]], &indices, &weights);
        }
    }
    image
}

fn assert_every_width_loads<T: Real>(limit: f64) {
    let ((_folder, path), grid, line) = (scratch_path(), Grid::gauss(51, 101).unwrap(), 64 / size_of::<T>());
    let direct = Direct::gauss(&grid);
    let reference = Plan::<f64>::new(&grid, 50, &Options::new().method(Method::Recurrence)).unwrap();
    let cases = [
        (Operation::Synthesis, 0),
        (Operation::Analysis, 0),
        (Operation::Synthesis, 1),
        (Operation::Analysis, 19),
    ];
    assert_matches_direct_sums(&reference, &direct, 5e-14);
    for width in (line..=256).step_by(line) {
        let mixtures =
            [(1, [1, 2, 1]), (1, [1, 0, 2]), (1, [0, 2, 0]), (2, [3, 4, 3]), (2, [4, 0, 1]), (2, [2, 3, 0])];
        for (version, methods) in mixtures {
            let image = written_by_description::<T>(&grid, 50, width, version, |block| methods[block % 3]);
            fs::write(&path, image.sealed()).unwrap();
            let plan = Plan::<T>::load(&path, &Options::new()).unwrap();
            for (operation, spin) in cases {
                let expected = transform(&reference, operation, spin, 9).unwrap();
                assert_close(
                    &transform(&plan, operation, spin, 9).unwrap(),
                    &expected,
                    limit,
                    (width, spin, &plan),
                );
            }
        }
    }
}

#[test]
fn every_width_and_mixture_of_methods_loads() {
    assert_every_width_loads::<f64>(1e-13);
    assert_every_width_loads::<f32>(5e-6);
}
