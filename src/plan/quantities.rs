//! The transforms of a plan for any quantity, with as many arrays as that has.

use super::Plan;
use crate::base::error::Result;
use crate::call::Quantity;
use crate::call::{Data, Request};
use crate::kernel::Real;
use crate::options::Operation;

impl<T: Real> Plan<T> {
    /// Transforms `nfields` fields of any quantity, such as values together with their derivatives. The inputs and the
    /// outputs are the arrays that the [`Quantity`] names, each as long as for [`Plan::apply`].
    ///
    /// An eastward derivative needs no Legendre transform of its own. On a pole, that of a scalar is its limit along each
    /// longitude.
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, Plan, Quantity};
    ///
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?;
    /// // A multiple of sin(lat), which grows towards the north.
    /// let mut a = vec![0.0; plan.coefficient_len(1)?];
    /// a[2 * plan.spectrum().index(1, 0)?] = 1.0;
    /// let [mut values, mut east, mut north] = [[0.0; 128]; 3];
    /// let quantity = Quantity::ScalarDerivatives { radius: 1.0 };
    /// plan.apply_to(Operation::Synthesis, quantity, 1, &[&a], &mut [&mut values, &mut east, &mut north])?;
    /// assert!(values[0] > 0.0 && east[0] == 0.0 && north[0] > 0.0);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::apply`], and:
    /// - `InvalidArgument` if the number of arrays is wrong, or the quantity's radius or spin is out of range.
    /// - `Unsupported` for the analysis of derivatives or its adjoint. Also, on a grid with a ring on a pole, for the
    ///   derivatives of winds without [`Plan::with_cos_latitude`], and for the analysis of winds with it.
    pub fn apply_to(
        &self,
        operation: Operation,
        quantity: Quantity,
        nfields: usize,
        inputs: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<()> {
        self.transform(&Request::of_lists(operation, quantity, nfields, inputs, outputs)?)
    }

    /// Like [`Plan::apply_to`], for arrays that lie between each other. The outputs start at the scalars `starts` of
    /// one `output`. Each input is a slice from its first scalar on. All may be longer than what is touched of them.
    ///
    /// ```
    /// use bfsht::{Grid, Operation, Options, Plan, Quantity};
    ///
    /// // 8 blocks of 16 points, each with 3 levels of u, then of v, and then 4 other fields.
    /// let plan: Plan = Plan::new(&Grid::gauss(8, 16)?, 7, &Options::new())?.with_point_blocks(16, 10 * 16)?;
    /// let (zeros, mut blocks) = (vec![0.0; plan.coefficient_len(3)?], vec![1.0; 8 * 10 * 16]);
    /// let winds = Quantity::Winds { radius: 1.0 };
    /// plan.apply_within(Operation::Synthesis, winds, 3, &[&zeros, &zeros], &mut blocks, &[0, 3 * 16])?;
    /// assert_eq!(blocks.iter().sum::<f64>(), (8 * 4 * 16) as f64);
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Plan::apply_to`]. It is `InvalidArgument` if an array is too short, or if two outputs overlap.
    pub fn apply_within(
        &self,
        operation: Operation,
        quantity: Quantity,
        nfields: usize,
        inputs: &[&[T]],
        output: &mut [T],
        starts: &[usize],
    ) -> Result<()> {
        quantity.check_counts(operation, [inputs.len(), starts.len()])?;
        quantity.check(operation, self.spectrum().lmax)?;
        let data = Data::within(self.footprints(operation, nfields)?, inputs, output, starts)?;
        self.run(&self.arrays, &Request { operation, quantity, nfields, data })
    }
}
