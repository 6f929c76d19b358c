//! Between the caller's coefficients and the series of a block, which the sums of both paths take.
//!
//! The [`packed`] layout is used where it lies, and others are copied. A field with a [`spin`] becomes two scalar series.
#![allow(unsafe_code)]

mod packed;
mod spin;
mod task;

use self::packed::{Packed, drop_imaginary_parts};
pub use self::task::BlockTask;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::call::{Call, Route};
use crate::kernel::Real;
use crate::legendre::spin::SpinPair;
use crate::recipe::Recipe;

/// What a path takes.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Form {
    /// Scalar series that have only what counts.
    #[default]
    Scalars,
    /// The caller's series, with E and B for a spin. The path itself ignores or zeroes what does not count.
    AsGiven,
}

/// The series of one block of one field, in one thread's scratch. There are three: that of the scalar, and the two of the
/// spin. Those that the quantity lacks are empty.
#[derive(Default)]
pub struct BlockSeries<T> {
    form: Form,
    /// For each, a copy of the caller's coefficients.
    copies: [Aligned<T>; 3],
    /// The scalar series of the spin, and one order on its way there.
    converted: [Aligned<T>; 2],
    pairs: Aligned<SpinPair>,
}

/// Whether the scalar has the same coefficients as the spin, so that an adjoint adds the two.
fn is_added(route: &Route) -> bool {
    route.has_scalar && route.spin > 0 && route.spin_arrays[1] == Some(0)
}

/// Zeroes the orders that do not exist in the outputs.
///
/// # Safety
/// No other thread may touch those fields meanwhile.
pub unsafe fn clear_missing_orders<T: Real>(call: &Call<T>) {
    for field in 0..call.fields {
        for output in call.data.outputs.iter().flatten() {
            // SAFETY: the caller's.
            unsafe { call.real_field(field).clear_missing_orders(output) };
        }
    }
}

impl<T: Real> BlockSeries<T> {
    /// Makes the scratch large enough. What a call does not copy takes no memory.
    pub fn prepare(&mut self, recipe: &Recipe, route: &Route, form: Form) -> Result<()> {
        let (series_len, waves) = (2 * (recipe.lmax + 1), recipe.waves_of(0).len());
        self.form = form;
        self.copies[0].ensure(if route.has_scalar { waves * series_len } else { 0 })?;
        if route.spin > 0 {
            let (copied, converted) =
                if form == Form::AsGiven { (waves, 0) } else { (spin::WIND_ORDERS, waves) };
            self.copies[1..].iter_mut().try_for_each(|copy| copy.ensure(copied * series_len))?;
            self.converted.iter_mut().try_for_each(|series| series.ensure(converted * series_len))?;
            self.pairs.ensure(recipe.lmax + 1)?;
        }
        Ok(())
    }

    pub fn read<'a>(&'a mut self, call: &'a Call<'a, T>, block: usize, field: usize) -> [&'a [T]; 3] {
        let (route, whole) = (call.route, Packed { call, field, waves: call.waves_of(block) });
        let cleans = self.form == Form::Scalars && call.top_degree < call.recipe.lmax;
        let [scalar, first, second] = &mut self.copies;
        let scalar = if route.has_scalar { whole.read(Some(0), cleans, scalar) } else { &[] };
        if route.spin == 0 {
            return [scalar, &[], &[]];
        }
        let [e, b] = route.spin_arrays;
        if self.form == Form::AsGiven {
            return [scalar, whole.read(e, false, first), whole.read(b, false, second)];
        }
        for [waves, stretch] in spin::divided(call, block) {
            let (cleans, packed) = (cleans || waves.start == 0, Packed { call, field, waves });
            let arrays = [packed.read(e, cleans, first), packed.read(b, cleans, second)];
            let series = self.converted.each_mut().map(|series| &mut series[stretch.clone()]);
            spin::lower(call, &packed.waves, arrays, series, &mut self.pairs);
        }
        [scalar, &self.converted[0], &self.converted[1]]
    }

    /// The adjoint of [`Self::read`], first half: where to put the series. [`Self::write`] must follow.
    ///
    /// # Safety
    /// No other thread may touch that block of that field until then.
    pub unsafe fn targets<'a>(
        &'a mut self,
        call: &'a Call<'a, T>,
        block: usize,
        field: usize,
    ) -> [&'a mut [T]; 3] {
        let (route, whole) = (call.route, Packed { call, field, waves: call.waves_of(block) });
        let ([scalar, first, second], [e, b]) = (&mut self.copies, route.spin_arrays);
        // SAFETY: the caller's.
        unsafe {
            let scalar = if route.has_scalar {
                whole.target((!is_added(route)).then_some(0), scalar)
            } else {
                &mut []
            };
            match (&mut self.converted, self.form) {
                _ if route.spin == 0 => [scalar, &mut [], &mut []],
                (_, Form::AsGiven) => [scalar, whole.target(e, first), whole.target(b, second)],
                ([first, second], Form::Scalars) => [scalar, first, second],
            }
        }
    }

    /// The second half: from the targets to the caller's arrays.
    ///
    /// # Safety
    /// As for [`Self::targets`].
    pub unsafe fn write(&mut self, call: &Call<T>, block: usize, field: usize) {
        let (route, whole) = (call.route, Packed { call, field, waves: call.waves_of(block) });
        let ([scalar, first, second], [e, b]) = (&mut self.copies, route.spin_arrays);
        let add =
            |sums: &mut [T], terms: &[T]| sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += term);
        // SAFETY: the caller's.
        unsafe {
            if route.has_scalar && !is_added(route) {
                if self.form == Form::Scalars {
                    whole.clean(whole.target(Some(0), scalar));
                }
                whole.write(Some(0), scalar);
            }
            if route.spin > 0 && self.form == Form::AsGiven {
                if is_added(route) {
                    add(whole.target(b, second), scalar);
                }
                whole.write(e, first);
                whole.write(b, second);
            } else if route.spin > 0 {
                let mut done = 0;
                for [waves, stretch] in spin::divided(call, block) {
                    let packed = Packed { call, field, waves };
                    if packed.waves.start == 0 {
                        self.converted
                            .iter_mut()
                            .for_each(|series| drop_imaginary_parts(&mut series[stretch.clone()]));
                    }
                    let series = self.converted.each_ref().map(|series| &series[stretch.clone()]);
                    let mut arrays = [packed.target(e, first), packed.target(b, second)];
                    spin::raise(
                        call,
                        &packed.waves,
                        series,
                        arrays.each_mut().map(|array| &mut **array),
                        &mut self.pairs,
                    );
                    if is_added(route) {
                        add(arrays[1], &scalar[done..]);
                        done += packed.len();
                    }
                    arrays.into_iter().for_each(|array| packed.clean(array));
                    packed.write(e, first);
                    packed.write(b, second);
                }
            }
        }
    }
}
