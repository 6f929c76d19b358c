//! Files that are wrong behind a valid checksum.

use std::fs;
use std::path::Path;

use bfsht::{ErrorKind, Grid, Kernel, Method, Options, Plan, Real, Result};
use fastrand::Rng;

use super::format::committed;
use super::image::*;
use super::{OPERATIONS, grids, irregular_grid, saved_bytes, scratch_path, transform};
use crate::support::assert_refused;

fn load<T: Real>(path: &Path, image: Image, options: &Options) -> Result<Plan<T>> {
    fs::write(path, image.sealed()).unwrap();
    Plan::load(path, options)
}

#[test]
fn no_value_of_the_outline_is_taken_on_trust() {
    // At this tolerance the tables are separate, so the first has every ring pair.
    let options = Options::new().method(Method::Dense).tolerance(1e-15);
    let plan = Plan::<f64>::new(&Grid::gauss(24, 48).unwrap(), 23, &options).unwrap();
    let ((_folder, path), image) = (scratch_path(), Image::new(&saved_bytes(&plan)));
    let (blocks, tables) = (image.blocks().start, image.tables());
    let recipe = image.blocks().end;
    let word = |value: u32| value.to_ne_bytes().to_vec();
    let long = |value: u64| value.to_ne_bytes().to_vec();
    let real = |value: f64| long(value.to_bits());
    let mut cases = vec![
        (LMAX, word(u32::MAX), "lmax"),
        (MMAX, word(24), "mmax"),
        (8, word(3), "layout"),
        (KIND, word(4), "kind Equiangular(Poles)"),
        (KIND, word(7), "kind EquallySpaced"),
        (KIND, word(9), "kind Regional"),
        (KIND, word(99), "kind of grid"),
        (28, word(4), "ordering"),
        (32, word(4), "weighting"),
        (32, word(0), "kind Gauss"),
        (RING_COUNT, word(0), "rings"),
        (RING_COUNT, word(1 << 20), "no room for 1048576 rings"),
        (RING_COUNT, word(u32::MAX), "rings"),
        (ROWS, word(13), "13 ring pairs"),
        (RINGS, real(0.5), "ring 0"),
        (RINGS + 24, real(f64::NAN), "ring 0"),
        (RINGS + 32, real(1e300), "longitude"),
        (RINGS + 48, real(f64::INFINITY), "weight"),
        (RINGS + 56, long(47), "kind Gauss"),
        (RINGS + 56, long(0), "nlon"),
        (RINGS + 56, long(1 << 40), "nlon"),
        (blocks, word(1), "first ring pair"),
        (blocks + 4, word(5), "method"),
        (recipe, word(13), "without patches"),
        (recipe + 4, word(13), "without patches"),
        (recipe + 8, word(2), "path"),
        (recipe + 8, word(1), "path 1"),
        (recipe + 12, word(1), "padding"),
    ];
    cases.extend([0, 12, 264].map(|width| (WIDTH, word(width), "size of a block")));
    cases.extend([0.0, 1.0, f64::NAN].map(|tolerance| (TOLERANCE, real(tolerance), "tolerance")));
    for count in [0, 1 << 30, 1 << 62, u64::MAX] {
        cases.push((tables, long(count), "variables"));
        cases.push((tables + 24, long(count), "sections"));
        cases.extend([8, 16].map(|at| (tables + at, long(count.max(1 << 20)), "sections")));
    }
    for (at, bytes, reason) in cases {
        let mut image = image.clone();
        image.set(OUTLINE, at, &bytes);
        assert_refused(load::<f64>(&path, image, &Options::new()), ErrorKind::BadFile, &["invalid", reason]);
    }
}

#[test]
fn a_small_file_cannot_ask_for_more_than_the_memory_limit() {
    let plan =
        Plan::<f64>::new(&irregular_grid(0, false), 3, &Options::new().method(Method::Recurrence)).unwrap();
    let ((_folder, path), options) = (scratch_path(), Options::new().memory_limit(1 << 20));
    let mut images = [(); 3].map(|()| Image::new(&saved_bytes(&plan)));
    images[0].set(OUTLINE, LMAX, &(1u32 << 18).to_ne_bytes());
    images[1].set(OUTLINE, RINGS + 56, &(1u64 << 24).to_ne_bytes());
    images[2].parts[OUTLINE].resize(2 << 20, 0);
    for image in images {
        assert_refused(load::<f64>(&path, image, &options), ErrorKind::MemoryLimit, &["needs"]);
    }
}

#[test]
fn code_must_be_a_matrix() {
    // At degree 2 on two rows, the first table has two columns, and each of the others has one.
    let plan =
        Plan::<f64>::new(&Grid::gauss(4, 5).unwrap(), 2, &Options::new().method(Method::Recurrence)).unwrap();
    let ((_folder, path), blank) = (scratch_path(), Image::new(&saved_bytes(&plan)).without_blocks(8, 1));
    let with_first_table = |steps: &[[u32; 7]], indices: &[u32]| {
        let mut image = blank.clone();
        image.push(OUTLINE, &[0, 2]);
        image.push_table(3, steps, indices, &[1.0; 5]);
        (0..3).for_each(|_| image.push_table(1, &[[0, 2, 1, 2, 0, 0, 0]], &[0, 1, LAST], &[1.0; 2]));
        load::<f64>(&path, image, &Options::new())
    };
    // slot 2 = slot 0 + w · slot 1, and then rows 0 and 1 from slots 0 and 2.
    let steps = [[0, 1, 1, 0, 1, 2, 1], [1, 2, 2, 3, 5, 0, 0]];
    let indices = [1 | LAST, 2, 0, LAST, 2 | LAST, 0, 1];
    with_first_table(&steps, &indices).unwrap();
    let wrong_indices = [
        (0, 3 | LAST, "step 0"), // beyond the slots
        (0, 2 | LAST, "step 0"), // read before it is written
        (1, 1, "step 0"),        // both source and target
        (1, 2 | LAST, "step 0"), // a mark on a target
        (2, LAST, "step 0"),     // a mark on a start
        (3, 1 | LAST, "step 1"), // read after its last use
        (3, 0, "last use"),
        (6, 0, "step 1"), // a row written twice
        (6, 2, "step 1"), // beyond the rows
    ];
    for (at, index, reason) in wrong_indices {
        let mut indices = indices;
        indices[at] = index;
        assert_refused(with_first_table(&steps, &indices), ErrorKind::BadFile, &["invalid", reason]);
    }
    for (field, value, reason) in
        [(0, 2, "bounds"), (1, 1, "unwritten"), (2, u32::MAX, "step 1"), (4, 6, "step 1"), (6, 2, "kind")]
    {
        let mut steps = steps;
        steps[1][field] = value;
        assert_refused(with_first_table(&steps, &indices), ErrorKind::BadFile, &["invalid", reason]);
    }
}

#[test]
fn a_shared_table_needs_version_2_dense_patches_and_no_division_by_zero() {
    let (_folder, path) = scratch_path();
    let refused = |image: Image, reason: &str| {
        assert_refused(load::<f64>(&path, image, &Options::new()), ErrorKind::BadFile, &["invalid", reason]);
    };
    let plan =
        Plan::<f64>::new(&irregular_grid(90, true), 95, &Options::new().method(Method::Dense)).unwrap();
    let image = Image::new(&saved_bytes(&plan));
    let changed = |part: usize, at: usize, value: usize| {
        let mut image = image.clone();
        image.set(part, at, &(value as u32).to_ne_bytes());
        image
    };
    assert_eq!(image.word(OUTLINE, image.blocks().start + 4), 3);
    refused(changed(HEADER, VERSION, 1), "version 1 has no method 3");
    refused(changed(CODE, 28, 1), "patch");
    // The first ring pair is the poles, and the last is the equator.
    refused(changed(OUTLINE, image.blocks().end, 0), "without patches");
    refused(changed(OUTLINE, image.blocks().end + 4, image.word(OUTLINE, ROWS)), "without patches");
}

/// Changes one word, most often among the counts and the code, or cuts or stretches a section.
fn mutate(image: &mut Image, original: &Image, rng: &mut Rng) {
    let (part, range) = match rng.u32(..12) {
        0 => (HEADER, 0..64),
        1..4 => (OUTLINE, 0..RINGS),
        4..6 => (OUTLINE, RINGS..original.blocks().start),
        6..8 => (OUTLINE, original.blocks().start..usize::MAX),
        8..11 => (CODE, 0..usize::MAX),
        _ => (WEIGHTS, 0..usize::MAX),
    };
    let words = range.start / 4..range.end.min(image.parts[part].len()) / 4;
    if words.is_empty() {
        return;
    }
    let [at, other] = [(); 2].map(|()| 4 * rng.usize(words.clone()));
    let (old, others) = (image.word(part, at) as u32, image.word(part, other) as u32);
    let new = match rng.u32(..12) {
        0..2 => old ^ 1 << rng.u32(..32),
        2..5 => old.wrapping_add_signed(rng.i32(-2..=2)),
        5..7 => rng.u32(..8) * if rng.bool() { 1 } else { 8 },
        7 => [u32::MAX, LAST, LAST - 1, old ^ LAST, 0x7ff8_0000][rng.usize(..5)],
        8 => rng.u32(..),
        9 if part != HEADER => return image.parts[part].resize(at + 64 * rng.usize(..3), 0),
        _ => {
            image.set(part, other, &old.to_ne_bytes());
            others
        }
    };
    image.set(part, at, &new.to_ne_bytes());
}

/// Returns how many of the mutants loaded.
fn fuzz<T: Real>(original: &Image, rounds: usize, rng: &mut Rng) -> usize {
    let ((_folder, path), mut loaded) = (scratch_path(), 0);
    for _ in 0..rounds {
        let mut image = original.clone();
        (0..rng.u32(1..3)).for_each(|_| mutate(&mut image, original, rng));
        let kernel = if rng.u32(..4) == 0 { Kernel::Blas } else { Kernel::Auto };
        let plan = match load::<T>(&path, image, &Options::new().kernel(kernel).memory_limit(400_000)) {
            Ok(plan) => plan,
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::BadFile | ErrorKind::MemoryLimit), "{error}");
                continue;
            }
        };
        // Whatever it computes must not depend on what an earlier call left in the scratch.
        let (operation, spin) = (OPERATIONS[rng.usize(..4)], [0, 0, 1, 2, 7][rng.usize(..5)]);
        let [first, _, again] = [1, 2, 1].map(|seed| transform(&plan, operation, spin, seed));
        match (first, again) {
            (Ok(first), Ok(again)) => {
                assert!(
                    first.iter().zip(&again).all(|(a, b)| a == b || a.is_nan() && b.is_nan()),
                    "{plan:?}"
                );
            }
            (first, _) => assert_eq!(first.unwrap_err().kind(), ErrorKind::Unsupported),
        }
        loaded += 1;
    }
    loaded
}

/// `BFSHT_FUZZ_ROUNDS` makes it longer.
#[test]
fn a_mutant_is_refused_or_can_be_applied() {
    let rounds = std::env::var("BFSHT_FUZZ_ROUNDS").map_or(100, |rounds| rounds.parse().unwrap());
    let (mut rng, mut loaded, mut tried) = (Rng::with_seed(10), 0, 0);
    for (i, grid) in grids().iter().enumerate() {
        let options = |i: usize| Options::new().method([Method::Butterfly, Method::Recurrence][i % 2]);
        let double = Image::new(&saved_bytes(&Plan::<f64>::new(grid, 20, &options(i)).unwrap()));
        let single = Image::new(&saved_bytes(&Plan::<f32>::new(grid, 20, &options(i + 1)).unwrap()));
        loaded += fuzz::<f64>(&double, rounds, &mut rng) + fuzz::<f32>(&single, rounds, &mut rng);
        tried += 2 * rounds;
    }
    if cfg!(target_endian = "little") {
        for name in ["v1-double.plan", "v2-double.plan", "v2-small.plan"] {
            let image = Image::new(&fs::read(committed(name)).unwrap());
            loaded += fuzz::<f64>(&image, 10 * rounds, &mut rng);
            tried += 10 * rounds;
        }
    }
    assert!((tried / 10..tried * 9 / 10).contains(&loaded), "{loaded} of {tried} mutants loaded");
}
