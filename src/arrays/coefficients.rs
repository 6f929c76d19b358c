//! Where the coefficients of a batch lie.

use std::sync::Arc;

use super::copies::FieldCopies;
use super::footprint::{Comb, Footprint};
use super::places::{FieldLayout, Places};
use super::{Strides, distance, product};
use crate::base::error::Result;
use crate::spectrum::Spectrum;

/// Places and strides that were checked against each other.
#[derive(Clone, Debug)]
pub struct CoefficientArrays {
    places: Arc<Places>,
    /// See [`Strides::coefficient_distance`]. Only with the field index fastest can it be 0.
    distance: usize,
    gaps: Comb,
    /// `None` unless the field index is fastest.
    pub copies: Option<FieldCopies>,
}

impl CoefficientArrays {
    pub fn new(places: Arc<Places>, strides: Strides, spectrum: &Spectrum) -> Result<Self> {
        let gaps = Comb { period: places.degree_step, width: places.degree_width() };
        product(1, places.field_len)?;
        if strides.field_fastest {
            let copies = Some(FieldCopies::new(&places, spectrum)?);
            return Ok(Self { places, distance: strides.coefficient_distance, gaps, copies });
        }
        let distance = distance("coefficient distance", strides.coefficient_distance, places.field_len)?;
        Ok(Self { places, distance, gaps, copies: None })
    }

    pub fn places(&self) -> &Arc<Places> {
        &self.places
    }

    /// The scalars of an array of `nfields` fields.
    pub fn len(&self, nfields: usize) -> Result<usize> {
        if self.copies.is_some() {
            product(self.places.field_len, distance("coefficient distance", self.distance, nfields)?)
        } else {
            product(nfields, self.distance)
        }
    }

    /// What a batch whose length was checked touches.
    pub fn footprint(&self, nfields: usize) -> Footprint {
        if self.copies.is_some() {
            Footprint::repeated(self.places.extent, self.distance.max(nfields), nfields, None)
        } else {
            Footprint::repeated(nfields, self.distance, self.places.extent, Some(self.gaps))
        }
    }

    /// Where the first field is, in a batch whose length was checked.
    pub fn layout<'a>(&'a self, spectrum: &'a Spectrum, nfields: usize) -> FieldLayout<'a> {
        let (step, field_distance) =
            if self.copies.is_some() { (self.distance.max(nfields), 1) } else { (1, self.distance) };
        FieldLayout { spectrum, places: &self.places, start: 0, step, field_distance }
    }
}
