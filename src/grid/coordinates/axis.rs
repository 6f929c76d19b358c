//! One coordinate array, and how far rounding may have moved its values.

use crate::base::error::{Result, require};
use crate::base::memory;

/// GRIB 1 cuts coordinates off at thousandths of a degree. The rest is for float32.
pub(super) const ROUNDING: f64 = 1.05e-3;
/// What arithmetic in double precision leaves of an angle in degrees.
pub(super) const NOISE: f64 = 1e-9;
/// The most decimals that float32 keeps of every angle.
const MOST_DECIMALS: i32 = 4;
/// The decimals of GRIB 1 and of GRIB 2.
const GRIB_DECIMALS: [i32; 2] = [3, 6];
/// The fewest and the most significant digits that a printed table is taken to have.
const DIGITS: [i32; 2] = [4, 6];
/// Cutting off moves a value by less than a unit of the last decimal.
const CUT: f64 = 0.99;

pub(super) struct Axis {
    pub degrees: Vec<f64>,
    /// For each value, how far rounding may have moved it.
    rounding: Vec<f64>,
    /// How far the values may have drifted from one end to the other, if they were computed from a step.
    drift: f64,
    /// The fewest decimals that write all the values, if they are few.
    decimals: Option<i32>,
    /// Whether float32 holds all the values, and they are no short decimals.
    is_single: bool,
    /// No value is moved further than this.
    pub most_shift: f64,
}

impl Axis {
    /// Short decimals that went through float32 are restored.
    pub fn new(name: &str, values: &[f64]) -> Result<Self> {
        for (i, value) in values.iter().enumerate() {
            require!(value.abs() <= 1e6, "{name}[{i}] is {value:?}; it must be an angle in degrees");
        }
        let decimals =
            (0..=MOST_DECIMALS).find(|&count| values.iter().all(|&value| is_written(value, count)));
        let digits = (DIGITS[0]..=DIGITS[1])
            .find(|&count| values.iter().all(|&value| is_written(value, decimals_of_digits(value, count))));
        let restored = |&value: &f64| decimals.map_or(value, |count| rounded(value, count));
        let rounding = |&value: &f64| {
            let last_places =
                decimals.into_iter().chain(digits.map(|count| decimals_of_digits(value, count)));
            last_places.map(|count| 0.5 * unit(count) + NOISE).fold(ROUNDING, f64::max)
        };
        Ok(Self {
            degrees: memory::collect(values.iter().map(restored))?,
            rounding: memory::collect(values.iter().map(rounding))?,
            drift: 0.0,
            decimals,
            is_single: decimals.is_none() && values.iter().all(|&value| is_single(value)),
            most_shift: f64::INFINITY,
        })
    }

    /// Takes the values as the steps along a grid's side, of which none is moved by more than a `share`.
    ///
    /// Rounding each value leaves the steps uneven. So where they are even, the values were computed, and only their
    /// ends or their step can have been rounded.
    pub fn take_as_steps(&mut self, share: f64) {
        let (last, step) = (self.degrees.len() - 1, self.mean_step().abs());
        self.most_shift = share * step;
        // A short binary fraction is added without error.
        let is_inexact = self.is_single && (step * 4096.0).fract() != 0.0;
        self.drift = if is_inexact { self.degrees.len() as f64 * self.noise() / 4.0 } else { 0.0 };
        if self.scatter() > self.noise() {
            return;
        }
        match self.decimals {
            Some(0 | 1) => self.rounding.fill(NOISE),
            Some(2) => self.rounding.fill(0.5 * unit(2) + NOISE),
            _ => {
                self.drift = self.drift.max(ROUNDING);
                for end in [0, last] {
                    let (value, [fewest, most]) = (self.degrees[end], GRIB_DECIMALS);
                    let decimals = (fewest..most).find(|&count| is_written(value, count)).unwrap_or(most);
                    let single = if is_single(value) { value.abs() * f64::from(f32::EPSILON) } else { 0.0 };
                    self.rounding[end] = single.max(CUT * unit(decimals));
                }
            }
        }
    }

    /// Takes values that are evenly spaced not to be halves that were all rounded the same way.
    pub fn exclude_ties(&mut self) {
        if self.decimals == Some(2) && self.scatter() <= NOISE {
            self.rounding.fill(0.5 * unit(2) - NOISE);
        }
    }

    pub fn reverse(&mut self) {
        self.degrees.reverse();
        self.rounding.reverse();
    }

    /// What arithmetic in the values' own precision leaves of them.
    fn noise(&self) -> f64 {
        let largest = self.degrees.iter().fold(0.0, |largest, value| value.abs().max(largest));
        if self.is_single { 2.0 * largest * f64::from(f32::EPSILON) } else { NOISE }
    }

    /// From the first value to the last, over the number of steps. A single value has the step 0.
    pub fn mean_step(&self) -> f64 {
        let last = self.degrees.len() - 1;
        (self.degrees[last] - self.degrees[0]) / last.max(1) as f64
    }

    /// How far value `i` may be moved, apart from drift.
    pub fn slack(&self, i: usize) -> f64 {
        self.rounding[i].min(self.most_shift)
    }

    /// Whether rounding explains how the values differ from `exact` of their index. A drift starts at one end.
    pub fn fits(&self, exact: impl Fn(usize) -> f64) -> bool {
        let (count, drift) = (self.degrees.len(), self.drift.min(self.most_shift));
        let distance = |i: usize| (self.degrees[i] - exact(i)).abs();
        [0, count - 1].into_iter().any(|end| distance(end) <= self.slack(end))
            && (0..count).all(|i| distance(i) <= self.slack(i).max(drift))
    }

    /// The start of a sequence with this step that fits, as near to the first value as it can be.
    pub fn start_with(&self, step: f64) -> Option<f64> {
        if self.fits(|i| self.degrees[0] + i as f64 * step) {
            return Some(self.degrees[0]);
        }
        let (mut least, mut most) = (f64::MIN, f64::MAX);
        for (i, value) in self.degrees.iter().enumerate() {
            let start = value - i as f64 * step;
            (least, most) = (least.max(start - self.slack(i)), most.min(start + self.slack(i)));
        }
        // With no room at all, some halves would have been rounded up and others down.
        (most - least > 4.0 * NOISE).then(|| self.degrees[0].clamp(least, most))
    }

    /// Whether rounding explains how the values differ from the sequence through the first and the last one, which
    /// are rounded too.
    pub fn is_even(&self) -> bool {
        let (last, step) = (self.degrees.len() - 1, self.mean_step());
        self.degrees.iter().enumerate().all(|(i, value)| {
            let share = i as f64 / last.max(1) as f64;
            let of_ends = (1.0 - share) * self.rounding[0] + share * self.rounding[last];
            let slack = (self.rounding[i] + of_ends - 4.0 * NOISE).max(self.drift).min(self.most_shift);
            (value - self.degrees[0] - i as f64 * step).abs() <= slack.max(NOISE)
        })
    }

    /// Whether the values were computed from the step of a global grid, 360° over `circle`, after that was rounded
    /// as in GRIB. The last value can then be several steps from its place, so the rule is narrow: the step must
    /// not divide 360° as it stands, and the circle must be one that a model would have. ecCodes puts the last
    /// value back in its place.
    pub fn has_rounded_step(&self, circle: usize) -> bool {
        let [first, .., before_last, last] = self.degrees[..] else { return false };
        let (steps, noise) = (self.degrees.len() - 1, self.noise().max(self.drift));
        let (step, exact) = ((before_last - first) / (steps - 1) as f64, 360.0 / circle as f64);
        let is_in_place = ((last - first).abs() - steps as f64 * exact).abs() <= 2.0 * ROUNDING;
        let computed = &self.degrees[..if is_in_place { steps } else { steps + 1 }];
        let is_step = |&count: &i32| {
            let step = rounded(step, count);
            computed.iter().enumerate().all(|(i, value)| (value - first - i as f64 * step).abs() <= noise)
        };
        let Some(decimals) = (GRIB_DECIMALS[0]..=GRIB_DECIMALS[1]).find(is_step) else { return false };
        let written = rounded(step.abs(), decimals);
        let (turn, cut_off) = (360.0 / written, (exact - written) / unit(decimals));
        suits_ffts(circle) && (turn - turn.round()).abs() > NOISE && (-0.5 - NOISE..CUT).contains(&cut_off)
    }

    /// The largest distance of a value from `expected` of its index.
    pub fn distance(&self, expected: impl Fn(usize) -> f64) -> f64 {
        self.degrees.iter().enumerate().map(|(i, value)| (value - expected(i)).abs()).fold(0.0, f64::max)
    }

    /// The largest distance of a value from the sequence with this start and step.
    pub fn distance_from_line(&self, first: f64, step: f64) -> f64 {
        self.distance(|i| first + i as f64 * step)
    }

    /// The same from the sequence through the first and the last value.
    pub fn scatter(&self) -> f64 {
        self.distance_from_line(self.degrees[0], self.mean_step())
    }

    /// Whether the values could be angles in radians of a global grid, which are never equally spaced short decimals.
    pub fn may_be_radians(&self) -> bool {
        self.degrees.len() > 2 && (self.decimals.is_none_or(|count| count > 2) || self.scatter() > NOISE)
    }
}

/// The value of the last of so many decimals.
fn unit(decimals: i32) -> f64 {
    10f64.powi(-decimals)
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

/// Whether so many decimals write the value, in double precision or in float32.
fn is_written(value: f64, decimals: i32) -> bool {
    let decimal = rounded(value, decimals);
    (decimal - value).abs() <= NOISE || f64::from(decimal as f32) == value
}

fn is_single(value: f64) -> bool {
    f64::from(value as f32) == value
}

/// The decimals of a value that is printed with so many significant digits.
fn decimals_of_digits(value: f64, digits: i32) -> i32 {
    digits - 1 - value.abs().max(NOISE).log10().floor() as i32
}

/// Whether a number of points is even, and has no prime factor above 13.
fn suits_ffts(circle: usize) -> bool {
    let mut rest = circle;
    for prime in [2, 3, 5, 7, 11, 13] {
        while rest > 1 && rest.is_multiple_of(prime) {
            rest /= prime;
        }
    }
    circle.is_multiple_of(2) && rest == 1
}
