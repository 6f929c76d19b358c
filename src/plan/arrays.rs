//! Handles on a plan's tables for arrays as a model holds them. Each keeps the other choices of the handle that it
//! starts from.

use std::sync::Arc;

use super::Plan;
use crate::arrays::Places;
use crate::arrays::Strides;
use crate::arrays::{Arrangement, Arrays, Choices};
use crate::base::error::{Result, require};
use crate::kernel::Real;

impl<T: Real> Plan<T> {
    /// A plan with the same tables and threads, for arrays with gaps or with the field as the fastest index.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan, Strides};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// // Two unused values follow each ring.
    /// let padded = plan.with_strides(Strides::new().ring_distance(18))?;
    /// assert_eq!(padded.grid_len(3)?, 3 * 8 * 18);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if a distance is not 0 and is shorter than the ring or field that it must hold, or has no
    ///   meaning for the plan's point blocks or latitude-fastest fields.
    /// - `TooLarge` if a field with these gaps cannot be addressed.
    /// - `OutOfMemory` if the system refuses memory.
    pub fn with_strides(&self, strides: Strides) -> Result<Self> {
        self.with(Choices { strides, ..self.arrays.choices })
    }

    /// A plan with the same tables and threads, for fields `f[nlon][nlat]`. Neighbouring longitudes are
    /// `longitude_distance` scalars apart, and 0 means no gap. A field takes `nlon` such distances.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// assert_eq!(plan.with_latitude_fastest(10)?.grid_len(3)?, 3 * 16 * 10);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::with_strides`], and `InvalidArgument` if the rings differ in length, or if the plan has point
    /// blocks or a ring distance.
    pub fn with_latitude_fastest(&self, longitude_distance: usize) -> Result<Self> {
        let has_blocks = matches!(self.arrays.choices.arrangement, Arrangement::Blocks { .. });
        require!(!has_blocks, "the plan has point blocks; it cannot have the latitude fastest too");
        self.with(Choices {
            arrangement: Arrangement::LatitudeFastest { longitude_distance },
            ..self.arrays.choices
        })
    }

    /// A plan with the same tables and threads, for grid values in blocks, as in IFS's `PGP(NPROMA, nfields, nblocks)`.
    ///
    /// With n = `block_points`, and d = `block_distance` or else `nfields` · n, point p of field f is at
    /// (p div n) · d + f · n + p mod n. A complex point takes two scalars. An array ends with the last block of its last
    /// field, so it can start at any field of a larger one; [`Plan::apply_within`] writes several such.
    ///
    /// ```
    /// use bfsht::{Grid, Options, Plan};
    ///
    /// // 88 points make 6 blocks of 16.
    /// let plan: Plan = Plan::new(&Grid::octahedral(2)?, 1, &Options::new())?;
    /// assert_eq!(plan.with_point_blocks(16, 0)?.grid_len(3)?, 6 * 3 * 16);
    /// assert_eq!(plan.with_point_blocks(16, 10 * 16)?.grid_len(3)?, (5 * 10 + 3) * 16);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::with_strides`], and `InvalidArgument` if `block_points` is 0, or if the plan has the latitude
    /// fastest, a grid distance or a ring distance.
    pub fn with_point_blocks(&self, block_points: usize, block_distance: usize) -> Result<Self> {
        let has_columns = matches!(self.arrays.choices.arrangement, Arrangement::LatitudeFastest { .. });
        require!(!has_columns, "the plan has the latitude fastest; it cannot have point blocks too");
        let arrangement = Arrangement::Blocks { points: block_points, distance: block_distance };
        self.with(Choices { arrangement, ..self.arrays.choices })
    }

    /// A plan with the same tables and threads, for coefficients of the packed layout at places of your own.
    ///
    /// The real part of a(l, m) is scalar `first[m] + (l − m) · degree_step` of a field, and the imaginary part is the
    /// next. Order m has the degrees up to `top_degree[m]`, by default `lmax`; higher ones count as 0 and are not
    /// written. Both lists have `mmax + 1` entries, of which those for orders that do not exist are ignored. A field
    /// takes `field_len` scalars. For `degree_step` and `field_len`, 0 means no gap.
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, Plan};
    ///
    /// // A rectangle of 8 orders by 8 values of l − m, with the order fastest.
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// let first: Vec<usize> = (0..8).map(|m| 2 * m).collect();
    /// let rectangle = plan.with_coefficient_places(&first, None, 16, 128)?;
    /// let mut coefficients = [-1.0; 128];
    /// rectangle.apply(Operation::Analysis, 1, &[0.0; 128], &mut coefficients)?;
    /// assert_eq!(coefficients.iter().filter(|&&a| a == 0.0).count(), plan.spectrum().len());
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// - `InvalidArgument` if a list has the wrong length, a top degree is above `lmax`, places collide or lie outside
    ///   the field, or the plan's coefficient distance is shorter than the field.
    /// - `Unsupported` if the layout is not the packed one.
    /// - `TooLarge` and `OutOfMemory` as for [`Plan::with_strides`].
    pub fn with_coefficient_places(
        &self,
        first: &[usize],
        top_degree: Option<&[usize]>,
        degree_step: usize,
        field_len: usize,
    ) -> Result<Self> {
        let places = Places::chosen(&self.spectrum(), first, top_degree, degree_step, field_len)?;
        let arrays = Arrays::new(self.arrays.choices, Arc::new(places), self.grid(), &self.spectrum())?;
        Ok(Self { arrays: Arc::new(arrays), ..self.clone() })
    }

    /// A plan with the same tables and threads, whose winds, gradients and derivatives on the grid are times the cosine
    /// of the latitude (`true`), or are not. Scalars and fields with a spin stay as they are.
    ///
    /// Such winds cannot be analysed on a grid with a ring on a pole.
    ///
    /// # Errors
    /// `OutOfMemory` if the system refuses memory.
    pub fn with_cos_latitude(&self, cos_latitude: bool) -> Result<Self> {
        let plain = self.without_strides().with(Choices { cos_latitude, ..Choices::default() })?;
        Ok(Self { plain_arrays: plain.arrays, ..self.with(Choices { cos_latitude, ..self.arrays.choices })? })
    }

    fn with(&self, choices: Choices) -> Result<Self> {
        let places = self.arrays.coefficients.places().clone();
        let arrays = Arrays::new(choices, places, self.grid(), &self.spectrum())?;
        Ok(Self { arrays: Arc::new(arrays), ..self.clone() })
    }
}
