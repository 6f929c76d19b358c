//! Arrays with gaps, laid out from the definition of the strides.

use bfsht::{Plan, Strides};

use super::spectra::value_len;

/// What the gaps of an output hold before and after a call.
const SENTINEL: f64 = -12345.0;

/// The scalars left free after a ring, a field on the grid and a field of coefficients.
#[derive(Clone, Copy, Debug)]
pub struct Padding {
    ring: Option<usize>,
    grid: Option<usize>,
    coefficients: Option<usize>,
    field_fastest: bool,
}

impl Padding {
    const NONE: Self = Self { ring: None, grid: None, coefficients: None, field_fastest: false };
    pub const ALL: [Self; 5] = [
        Self { grid: Some(3), coefficients: Some(5), ..Self::NONE },
        Self { ring: Some(0), ..Self::NONE },
        Self { ring: Some(3), grid: Some(1), ..Self::NONE },
        Self { field_fastest: true, ..Self::NONE },
        Self { ring: Some(2), grid: Some(0), coefficients: Some(2), field_fastest: true },
    ];

    /// The strided plan, and the places of `nfields` fields on its grid and in its spectrum.
    pub fn apply_to(self, tight: &Plan, nfields: usize) -> (Plan, [Places; 2]) {
        let (width, scalars) = (value_len(&tight.spectrum()), tight.spectrum().len());
        let rings: Vec<usize> = tight.grid().ring_lengths().iter().map(|len| width * len).collect();
        let ring_distance = self.ring.map(|gap| rings.iter().max().unwrap() + gap);
        let (mut one_field, mut extent) = (Vec::new(), 0);
        for &len in &rings {
            one_field.extend(extent..extent + len);
            extent += ring_distance.unwrap_or(len);
        }
        let grid_distance = extent + self.grid.unwrap_or(0);
        let places =
            (0..nfields).flat_map(|f| one_field.iter().map(move |i| f * grid_distance + i)).collect();
        let on_grid = Places { places, len: nfields * grid_distance };

        let distance = if self.field_fastest { nfields } else { scalars } + self.coefficients.unwrap_or(0);
        let (field_step, scalar_step, len) = if self.field_fastest {
            (1, distance, scalars * distance)
        } else {
            (distance, 1, nfields * distance)
        };
        let places =
            (0..nfields).flat_map(|f| (0..scalars).map(move |i| f * field_step + i * scalar_step)).collect();

        let strides = Strides::new()
            .ring_distance(ring_distance.unwrap_or(0))
            .grid_distance(self.grid.map_or(0, |_| grid_distance))
            .coefficient_distance(self.coefficients.map_or(0, |_| distance))
            .field_fastest(self.field_fastest);
        (tight.with_strides(strides).unwrap(), [on_grid, Places { places, len }])
    }
}

/// Where each scalar of a tight array lies in a strided one of length `len`.
pub struct Places {
    pub places: Vec<usize>,
    pub len: usize,
}

impl Places {
    fn fill(&self, values: impl Iterator<Item = f64>, gap: f64) -> Vec<f64> {
        let mut array = vec![gap; self.len];
        self.places.iter().zip(values).for_each(|(&place, value)| array[place] = value);
        array
    }

    /// An input, with NaN in the gaps.
    pub fn spread(&self, tight: &[f64]) -> Vec<f64> {
        self.fill(tight.iter().copied(), f64::NAN)
    }

    /// An output, with NaN where the values belong.
    pub fn blank(&self) -> Vec<f64> {
        self.fill(std::iter::repeat(f64::NAN), SENTINEL)
    }

    /// The values of an output, whose gaps must be as `blank` made them.
    #[track_caller]
    pub fn gather(&self, array: &[f64]) -> Vec<f64> {
        let tight: Vec<f64> = self.places.iter().map(|&place| array[place]).collect();
        assert!(array == self.fill(tight.iter().copied(), SENTINEL), "a gap was written, or a value was not");
        tight
    }
}
