//! The decisions of the cost model. None of these tests builds a table.

use super::lanes::LaneShape;
use super::outline::Outline;
use super::{Path, Recipe, Sharing, choose, estimate};
use crate::kernel::fft::ring::Algorithm;
use crate::{ErrorKind, Grid, Method, Options};

const PLENTY: usize = 1 << 40;

/// The recipe for a Gauss grid that is just large enough, and its estimated bytes and seconds.
fn chosen(lmax: usize, options: &Options) -> (Recipe, usize, f64) {
    let grid = Grid::gauss(lmax + 1, 2 * lmax + 2).unwrap();
    let outline = Outline::<f64>::new(&grid, lmax, options).unwrap();
    let recipe = choose::best(&outline, options).unwrap();
    let seconds =
        (0..recipe.blocks.len()).map(|block| estimate::block(&outline, &recipe, block).seconds).sum();
    (recipe, choose::estimate_bytes(&outline, options).unwrap(), seconds)
}

fn roomy() -> Options {
    Options::new().memory_limit(PLENTY)
}

fn share_of(recipe: &Recipe, method: Method) -> f64 {
    recipe.blocks.iter().filter(|block| block.method == method).count() as f64 / recipe.blocks.len() as f64
}

#[test]
fn large_degrees_take_butterflies_and_larger_blocks() {
    let [(small, ..), (large, ..)] = [255, 4095].map(|lmax| chosen(lmax, &roomy()));
    assert!(share_of(&large, Method::Butterfly) > 0.8, "{large:?}");
    assert!(large.block_size > small.block_size);
}

#[test]
fn the_path_of_lanes_ends_where_its_table_outgrows_the_cache() {
    let path = |lmax: usize, nlon: usize, options: &Options| {
        let grid = Grid::gauss(nlon / 2, nlon).unwrap();
        let outline = Outline::<f64>::new(&grid, lmax, options).unwrap();
        (choose::for_whole(&outline, options).unwrap().path, outline.kernels.uses_blas())
    };
    for (lmax, nlon) in [(42, 128), (85, 256), (170, 512), (255, 512), (255, 768)] {
        let (path, uses_blas) = path(lmax, nlon, &roomy());
        assert_eq!(path, if uses_blas { Path::Blocks } else { Path::Lanes }, "degree {lmax}");
    }
    assert_eq!(path(320, 648, &roomy()).0, Path::Blocks);
    assert_eq!(path(341, 1024, &roomy()).0, Path::Blocks);
    assert_eq!(path(170, 512, &roomy().method(Method::Dense)).0, Path::Blocks);
    assert_eq!(path(170, 512, &Options::new().memory_limit(1 << 20)).0, Path::Blocks);
}

#[test]
fn rings_on_which_rustfft_is_slow_are_kept_from_it() {
    for (lmax, nlon) in [(85, 3 * 59), (200, 13 * 47), (380, 31 * 37), (511, 2 * 13 * 59)] {
        let (grid, options) = (Grid::gauss(lmax + 1, nlon).unwrap(), roomy());
        let outline = Outline::<f64>::new(&grid, lmax, &options).unwrap();
        let path = choose::for_whole(&outline, &options).unwrap().path;
        let takes_rustfft = path == Path::Blocks && outline.pairs.list[0].algorithm == Algorithm::General;
        assert_eq!(takes_rustfft, outline.kernels.uses_blas(), "{nlon} points");
    }
}

#[test]
fn degree_4095_shares_its_tables_within_600_megabytes() {
    let (recipe, bytes, _) = chosen(4095, &roomy());
    assert!(bytes < 600_000_000 && recipe.blocks[1].sharing == Sharing::Shared, "{bytes} bytes");
}

#[test]
fn one_transform_is_not_worth_tables() {
    let (recipe, ..) = chosen(1023, &roomy().expected_transforms(1));
    assert_eq!(share_of(&recipe, Method::Recurrence), 1.0);
}

#[test]
fn a_forced_method_is_used_by_every_block() {
    for method in [Method::Recurrence, Method::Dense, Method::Butterfly] {
        assert_eq!(share_of(&chosen(300, &roomy().method(method)).0, method), 1.0);
    }
}

#[test]
fn a_tighter_limit_is_kept_and_costs_time() {
    let (_, most_bytes, least_seconds) = chosen(2047, &roomy());
    let mut before = least_seconds;
    for limit in [most_bytes / 3, most_bytes / 10, most_bytes / 30] {
        let (_, bytes, seconds) = chosen(2047, &Options::new().memory_limit(limit));
        assert!(bytes <= limit && seconds > before, "{bytes} of {limit} bytes, {seconds} after {before} s");
        before = seconds;
    }
}

#[test]
fn a_forced_method_over_the_limit_is_refused() {
    let grid = Grid::gauss(1024, 2048).unwrap();
    let options = Options::new().method(Method::Dense).memory_limit(2 << 20);
    let outline = Outline::<f64>::new(&grid, 1023, &options).unwrap();
    assert_eq!(choose::for_whole(&outline, &options).unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn a_looser_tolerance_makes_smaller_butterflies() {
    let grid = Grid::gauss(2048, 4096).unwrap();
    let [tight, loose] = [1e-14, 1e-5].map(|tolerance| {
        let options = roomy().method(Method::Butterfly).tolerance(tolerance);
        let outline = Outline::<f64>::new(&grid, 2047, &options).unwrap();
        estimate::block(&outline, &choose::best_of_size(&outline, &options, 32).unwrap(), 10).bytes
    });
    assert!(loose < 0.8 * tight, "{loose} and {tight}");
}

#[test]
fn a_subset_has_tables_for_its_own_blocks_alone() {
    let (grid, options) = (Grid::gauss(512, 1024).unwrap(), roomy().method(Method::Dense));
    let mut outline = Outline::<f64>::new(&grid, 511, &options).unwrap();
    let whole = choose::best_of_size(&outline, &options, 64).unwrap();
    let recipe = choose::for_blocks(&mut outline, whole, &[1, 5], &options).unwrap();
    let with_tables: Vec<usize> =
        (0..8).filter(|&block| recipe.blocks[block].method == Method::Dense).collect();
    assert_eq!(with_tables, [1, 5]);
}

#[test]
fn a_subset_at_a_small_degree_takes_the_lanes_with_its_share_of_the_table() {
    let (grid, options) = (Grid::gauss(256, 512).unwrap(), roomy());
    let outline = Outline::<f64>::new(&grid, 170, &options).unwrap();
    let recipe = choose::best_for_legendre(&outline, &options).unwrap();
    assert_eq!(recipe.path == Path::Lanes, !outline.kernels.uses_blas());
    if recipe.path == Path::Lanes {
        let [part, whole] =
            [LaneShape::of_blocks(&outline, &recipe, &[3, 15]), LaneShape::new(&outline, &recipe)];
        assert!(5 * part.unwrap().table_len() < whole.unwrap().table_len());
    }
}

#[test]
fn the_live_orders_of_a_pair_are_those_of_the_blocks_stored_on_it() {
    let (recipe, ..) = chosen(700, &roomy());
    assert!(recipe.live_waves(0, 0) < recipe.waves);
    for spin in [0, 1, 2, 3, 40] {
        for pair in 0..recipe.pairs {
            let stored = (0..recipe.blocks.len()).filter(|&block| recipe.first_pair(block, spin) <= pair);
            let orders: usize = stored.map(|block| recipe.waves_of(block).len()).sum();
            assert_eq!(recipe.live_waves(pair, spin), orders, "pair {pair}, spin {spin}");
        }
    }
}
