//! Files of plans for scattered points.

use bfsht::ErrorKind::{BadFile, MemoryLimit};
use bfsht::{Grid, Layout, Method, Options, Plan};

use super::image::{Image, OUTLINE};
use crate::support::plans::{OPERATIONS, apply, random_input};
use crate::support::{assert_refused, random};

const POINTS: usize = 37;

fn grid() -> Grid {
    let colatitude: Vec<f64> = random(1, POINTS).iter().map(|x| x.acos()).collect();
    let grid = Grid::scattered(&colatitude, &random(2, POINTS), Some(&random(3, POINTS))).unwrap();
    grid.with_south_first(true).with_first_longitude(2.5).unwrap()
}

#[test]
fn a_loaded_plan_gives_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("points.plan");
    for options in [
        Options::new().layout(Layout::Real),
        Options::new().method(Method::Butterfly).layout(Layout::Complex).tolerance(1e-6),
        Options::new().method(Method::Recurrence).mmax(20).order_step(4),
    ] {
        let plan = Plan::new(&grid(), 30, &options).unwrap();
        plan.save(&path).unwrap();
        let loaded = Plan::load(&path, &Options::new()).unwrap();
        assert_eq!((loaded.grid(), loaded.spectrum()), (plan.grid(), plan.spectrum()));
        assert_eq!(loaded.description(), plan.description());
        for op in OPERATIONS {
            let input = random_input(&plan, op, 4, 2);
            assert_eq!(apply(&loaded, op, &input), apply(&plan, op, &input));
        }
        let short = Options::new().memory_limit(plan.bytes() / 2);
        assert_refused(Plan::<f64>::load(&path, &short), MemoryLimit, &["bytes"]);
    }
}

#[test]
fn a_record_of_the_points_that_breaks_a_rule_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("points.plan");
    Plan::<f64>::new(&grid(), 10, &Options::new().method(Method::Recurrence)).unwrap().save(&path).unwrap();
    let image = Image::new(&std::fs::read(&path).unwrap());
    // The recurrence has no tables, so the record stands where theirs would.
    let record = image.tables();
    assert_eq!(image.word(OUTLINE, record), POINTS);
    let word = |value: u32| value.to_ne_bytes().to_vec();
    for (at, bytes, words) in [
        (record, 1000u64.to_ne_bytes().to_vec(), "no room"),
        (record + 8, f64::NAN.to_ne_bytes().to_vec(), "first longitude"),
        (record + 24, word(3), "layout"),
        (record + 28, word(0), "order step"),
        (record + 32, word(17), "window"),
        (record + 36, word(24), "fans"),
        (record + 36, word(128), "rings"),
        (record + 44, word(1), "padding"),
        (record + 48, 4f64.to_ne_bytes().to_vec(), "colatitude[0]"),
        (8, word(1), "packed"),
    ] {
        let mut forged = image.clone();
        forged.set(OUTLINE, at, &bytes);
        std::fs::write(&path, forged.sealed()).unwrap();
        assert_refused(Plan::<f64>::load(&path, &Options::new()), BadFile, &["invalid", words]);
    }
}
