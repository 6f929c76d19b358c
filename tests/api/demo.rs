//! The program of `make demo`, on files laid out as NumPy writes them.

#[path = "../../examples/demo/program/mod.rs"]
mod program;

use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};

use bfsht::Grid;

use crate::support::reference::Reference;
use crate::support::{max_error, random};

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("demo-{}-{name}.npy", std::process::id()))
}

/// A file of format 1.0, whose header is padded to a multiple of 64 bytes.
fn npy(dtype: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let dictionary = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{dictionary:117}\n").as_bytes(), data].concat()
}

fn run(arguments: &[&str]) -> Result<String, String> {
    let mut report = Vec::new();
    program::run(arguments, &mut report).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(report).unwrap())
}

/// Runs the demo on a file with these bytes, and returns the shape and the values of the grid.
fn convert(name: &str, input: &[u8], options: &[&str]) -> Result<(Vec<u64>, Vec<f64>), String> {
    let (source, target) = (scratch(name), scratch(&format!("{name}-grid")));
    fs::write(&source, input).unwrap();
    let outcome = run(&[options, &[source.to_str().unwrap(), target.to_str().unwrap()]].concat());
    fs::remove_file(&source).unwrap();
    assert_eq!(target.exists(), outcome.is_ok(), "{outcome:?}");
    outcome?;
    let bytes = fs::read(&target).unwrap();
    fs::remove_file(&target).unwrap();
    let grid = npyz::NpyFile::new(&bytes[..]).unwrap();
    Ok((grid.shape().to_vec(), grid.into_vec().unwrap()))
}

fn little_endian(scalars: &[f64]) -> Vec<u8> {
    scalars.iter().flat_map(|x| x.to_le_bytes()).collect()
}

fn reported_error(report: &str) -> f64 {
    let error = report.lines().find_map(|line| line.strip_prefix("Error")).unwrap();
    error.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn the_error_does_not_depend_on_the_scale_of_the_field() {
    let path = scratch("scaled");
    let report = |scale: f64| {
        let scalars: Vec<f64> = random(1, 42).iter().map(|x| x * scale).collect();
        fs::write(&path, npy("<c16", "(21,)", &little_endian(&scalars))).unwrap();
        run(&[path.to_str().unwrap()])
    };
    // Powers of two, near 1e200 and 1e-200, change no rounding.
    let errors = [0, 664, -664].map(|exponent| reported_error(&report(2f64.powi(exponent)).unwrap()));
    assert!(errors[0] > 0.0 && errors[0] < 1e-14 && errors == [errors[0]; 3], "{errors:?}");
    assert!(report(f64::MAX).unwrap_err().contains("overflow"));
    fs::remove_file(&path).unwrap();
}

#[test]
fn reports_times_size_and_a_small_error() {
    let report = run(&["--degree", "100", "--method", "butterfly"]).unwrap();
    for word in ["Degree 100", "101 x 202", "MB", "Synthesis", "Analysis"] {
        assert!(report.contains(word), "{report}");
    }
    let error = reported_error(&report);
    assert!(error > 0.0 && error < 5e-14, "{report}");
    assert!(run(&["--degree", "9", "--nlat", "4"]).unwrap().contains("at least 10 x 19"));
    assert!(run(&["--help"]).unwrap().starts_with("Usage"));
}

#[test]
fn reads_complex_numbers_and_pairs_in_both_precisions_and_byte_orders() {
    // a(1,0) = 2 and a(1,1) = 0.5 - 0.25i.
    let scalars = [0.0, 0.0, 2.0, 0.0, 0.5, -0.25_f64];
    let encodings = [
        ("<c16", little_endian(&scalars)),
        (">c16", scalars.iter().flat_map(|x| x.to_be_bytes()).collect()),
        ("<c8", scalars.iter().flat_map(|&x| (x as f32).to_le_bytes()).collect()),
        (">c8", scalars.iter().flat_map(|&x| (x as f32).to_be_bytes()).collect()),
        ("<f8", little_endian(&scalars)),
        (">f4", scalars.iter().flat_map(|&x| (x as f32).to_be_bytes()).collect()),
    ];
    let mut files = Vec::new();
    for (dtype, data) in &encodings {
        let shapes: &[&str] = if dtype.contains('c') { &["(3,)"] } else { &["(6,)", "(3, 2)"] };
        files.extend(shapes.iter().map(|shape| npy(dtype, shape, data)));
    }
    let mut columns = npy("<f8", "(3, 2)", &little_endian(&[0.0, 2.0, 0.5, 0.0, 0.0, -0.25]));
    let order = columns.windows(5).position(|word| word == b"False").unwrap();
    columns[order..order + 5].copy_from_slice(b"True ");
    files.push(columns);
    let mut expected = Vec::new();
    for theta in Grid::gauss(3, 5).unwrap().colatitudes() {
        for phi in (0..5).map(|j| 0.4 * PI * f64::from(j)) {
            let tesseral = -(1.5 / PI).sqrt() * theta.sin() * (0.5 * phi.cos() + 0.25 * phi.sin());
            expected.push((3.0 / PI).sqrt() * theta.cos() + tesseral);
        }
    }
    for (case, file) in files.iter().enumerate() {
        let (shape, values) = convert("dtypes", file, &["--nlat=3", "--nlon=5"]).unwrap();
        assert_eq!(shape, [3, 5]);
        assert!(max_error(&values, &expected) < 1e-14, "case {case}");
    }
}

#[test]
fn turns_ecmwf_geopotential_into_its_grid() {
    let Some(data) = Reference::open("ifs") else { return };
    let file = npy("<f8", "(46010,)", &little_endian(&data.scalars("z500_T213")));
    let options = ["--normalization", "four-pi", "--no-phase", "--nlat", "216"];
    let (shape, values) = convert("z500", &file, &options).unwrap();
    assert_eq!(shape, [216, 432]);
    assert!(max_error(&values, &data.scalars("z500_grid")) < 1e-9);
}

#[test]
fn says_what_is_wrong_with_a_file() {
    let good = npy("<c16", "(6,)", &[0; 96]);
    let cases = [
        (npy("<i8", "(6,)", &[0; 48]), "dtype is '<i8'"),
        (npy("<f8", "(9,)", &[0; 72]), "length is 9, which is odd"),
        (npy("<f8", "(16,)", &[0; 128]), "number of pairs is 8"),
        (npy("<f8", "(2, 3)", &[0; 48]), "shape is [2, 3]"),
        (npy("|O", "(6,)", b"\x80\x04"), "Python objects"),
        (npy("<c16", "(6,", &[0; 96]), "header of this .npy file"),
        (b"PK\x03\x04\x2d\x00".to_vec(), ".npz"),
        (b"GRIB\x00\x00\x00\x02".to_vec(), "ecCodes"),
        (npy("<c32", "(6,)", &[0; 192]), "dtype is '<c32'"),
        (npy("<c16", "(2, 3)", &[0; 96]), "shape is [2, 3]"),
        (npy("<c16", "()", &[0; 16]), "shape is []"),
        (npy("<c16", "(7,)", &[0; 112]), "6 for 2 or 10 for 3"),
        (npy("<c16", "(0,)", &[]), "length is 0"),
        (npy("<c16", "(5000000050000000,)", &[0; 96]), "cut short"),
        (npy("<c16", "(1,)", &little_endian(&[f64::NAN, 0.0])), "coefficient 0 is NaN"),
        (good[..good.len() - 1].to_vec(), "holds 5 of its 6"),
        (good[..40].to_vec(), "cut short"),
        (Vec::new(), "empty"),
        (b"degree,order,value\n0,0,1.5\n".to_vec(), "not a .npy file"),
    ];
    for (bytes, words) in cases {
        let message = convert("bad", &bytes, &[]).unwrap_err();
        assert!(message.contains(words) && message.contains("bad.npy"), "{message}");
    }
}

#[test]
fn says_what_is_wrong_with_an_argument() {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let cases: [(&[&str], &str); 8] = [
        (&["--degree", "-3"], "--degree is \"-3\""),
        (&["--degree", "3", "--nlat", "0"], "nlat"),
        (&["--degree", "18446744073709551615"], "must be"),
        (&["--method", "fast"], "auto, butterfly"),
        (&["--colour"], "--help"),
        (&["--degree", "3", "a.npy"], "comes from its length"),
        (&["missing.npy"], "missing.npy"),
        (&[manifest, manifest], "overwrite"),
    ];
    for (arguments, words) in cases {
        let message = run(arguments).unwrap_err();
        assert!(message.contains(words), "{arguments:?}: {message}");
    }
}
