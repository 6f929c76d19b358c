//! What the topics share: seeded input, error norms, direct sums and the reference data.

pub mod direct;
#[path = "../../../src/base/extended.rs"]
mod extended;
pub mod parts;
pub mod plans;
pub mod quantities;
pub mod reference;
pub mod spectra;
pub mod strided;
#[path = "../../../src/base/trig.rs"]
mod trig;

use std::fmt::Debug;

use bfsht::{ErrorKind, Result};

/// `len` values, uniform on (−1, 1) and fixed by the seed.
pub fn random(seed: u64, len: usize) -> Vec<f64> {
    let mut generator = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| 2.0 * generator.f64() - 1.0).collect()
}

/// An output buffer that spoils any result which reads it or leaves a value unwritten.
pub fn garbage(len: usize) -> Vec<f64> {
    vec![f64::NAN; len]
}

/// The values rounded to single precision.
pub fn narrow(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&x| x as f32).collect()
}

/// The same values in double precision.
pub fn widen(values: &[f32]) -> Vec<f64> {
    values.iter().map(|&x| x.into()).collect()
}

/// The 2-norm.
pub fn norm(values: &[f64]) -> f64 {
    values.iter().map(|x| x * x).sum::<f64>().sqrt()
}

fn differences(actual: &[f64], expected: &[f64]) -> Vec<f64> {
    assert_eq!(actual.len(), expected.len(), "the lengths differ");
    actual.iter().zip(expected).map(|(a, b)| a - b).collect()
}

/// The largest magnitude; NaN if any value is.
pub fn max_abs(values: &[f64]) -> f64 {
    values.iter().map(|x| x.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// The largest difference; NaN if any value is.
pub fn max_error(actual: &[f64], expected: &[f64]) -> f64 {
    max_abs(&differences(actual, expected))
}

/// The 2-norm of the difference over that of `expected`; NaN if any value is.
pub fn relative_error(actual: &[f64], expected: &[f64]) -> f64 {
    norm(&differences(actual, expected)) / norm(expected).max(f64::MIN_POSITIVE)
}

/// Asserts that the relative error in the 2-norm is at most `limit`.
#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], limit: f64, case: impl Debug) {
    let error = relative_error(actual, expected);
    assert!(error <= limit, "the relative error {error:.2e} is above {limit:e} for {case:?}");
}

/// Asserts that a call failed with this kind of error, and that its message has all these words.
#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = result.expect_err("the call should have failed");
    assert_eq!(error.kind(), kind, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "\"{error}\" does not mention \"{word}\"");
    }
}
