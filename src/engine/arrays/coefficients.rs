//! Where the coefficients of a batch lie.

use std::ops::Range;
use std::sync::Arc;

use super::footprint::{Comb, Footprint};
use super::{Strides, distance, product};
use crate::base::error::Result;
use crate::kernel::panel::padded;
use crate::spectrum::Spectrum;
use crate::spectrum::places::{FieldLayout, Places};

/// With the field index fastest, a thread copies this many scalars of each field at a time.
const SCALARS_AT_ONCE: usize = 1 << 13;

/// Places and strides that were checked against each other.
#[derive(Clone, Debug)]
pub struct CoefficientArrays {
    places: Arc<Places>,
    /// See [`Strides::coefficient_distance`]. Only with the field index fastest can it be 0.
    distance: usize,
    gaps: Comb,
    field_fastest: Option<Box<FieldCopies>>,
}

/// How coefficients with the field index fastest are copied.
#[derive(Clone, Debug)]
pub struct FieldCopies {
    /// The same places, but with one field after another.
    pub arrays: CoefficientArrays,
    /// The scalars of a field that are not gaps.
    pub runs: Vec<Range<usize>>,
}

impl CoefficientArrays {
    pub fn new(places: Arc<Places>, strides: Strides, spectrum: &Spectrum) -> Result<Self> {
        let gaps = Comb { period: places.degree_step, width: places.degree_width() };
        product(1, places.field_len)?;
        if !strides.field_fastest {
            let distance = distance("coefficient distance", strides.coefficient_distance, places.field_len)?;
            return Ok(Self { places, distance, gaps, field_fastest: None });
        }
        // An odd number of cache lines, or of pairs of them, spreads the fields over the sets of a cache.
        let arrays = Self {
            distance: padded::<f32>(places.extent),
            places: places.clone(),
            gaps,
            field_fastest: None,
        };
        let copies = FieldCopies { arrays, runs: places.runs(spectrum, SCALARS_AT_ONCE)? };
        Ok(Self {
            places,
            distance: strides.coefficient_distance,
            gaps,
            field_fastest: Some(Box::new(copies)),
        })
    }

    pub fn places(&self) -> &Arc<Places> {
        &self.places
    }

    /// `None` unless the field index is fastest.
    pub fn copies(&self) -> Option<&FieldCopies> {
        self.field_fastest.as_deref()
    }

    /// The scalars of an array of `nfields` fields.
    pub fn len(&self, nfields: usize) -> Result<usize> {
        if self.field_fastest.is_some() {
            product(self.places.field_len, distance("coefficient distance", self.distance, nfields)?)
        } else {
            product(nfields, self.distance)
        }
    }

    /// What a batch whose length was checked touches.
    pub fn footprint(&self, nfields: usize) -> Footprint {
        if self.field_fastest.is_some() {
            Footprint::repeated(self.places.extent, self.distance.max(nfields), nfields, None)
        } else {
            Footprint::repeated(nfields, self.distance, self.places.extent, Some(self.gaps))
        }
    }

    /// Where a field is, in a batch whose length was checked.
    pub fn field<'a>(&'a self, spectrum: &'a Spectrum, field: usize, nfields: usize) -> FieldLayout<'a> {
        let (start, step) = if self.field_fastest.is_some() {
            (field, self.distance.max(nfields))
        } else {
            (field * self.distance, 1)
        };
        FieldLayout {
            spectrum,
            places: &self.places,
            start,
            step,
            next_field: if step == 1 { self.distance } else { 0 },
        }
    }
}
