//! Products by way of plans: both factors are synthesized on a Gauss grid, and their product is analysed.

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex;

use super::Degrees;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::reuse::Reusable;
use crate::grid::Grid;
use crate::kernel::Real;
use crate::options::{Operation, Options, Progress, RingTruncation};
use crate::plan::Plan;
use crate::recipe::choose::memory_limit;
use crate::scattered::smooth;
use crate::spectrum::Spectrum;

/// The fields that go through the plans together, and the most bytes that more than one may have on the grid.
const FIELDS_AT_ONCE: usize = 8;
const BYTES_AT_ONCE: usize = 128 << 20;

pub struct GridProduct<T: Real> {
    /// For the two factors and the result. Those of equal spectra share their tables and threads.
    plans: [Plan<T>; 3],
    values: Reusable<[Aligned<T>; 2]>,
}

impl<T: Real> GridProduct<T> {
    pub fn new(spectra: &[Spectrum; 3], degrees: Degrees, options: &Options) -> Result<Self> {
        // A ring that carries every order of each plan is quicker than a shorter one that folds them.
        let carried =
            spectra.iter().map(|spectrum| 2 * spectrum.waves() - 1).fold(degrees.waves + 1, usize::max);
        let grid = Grid::gauss(degrees.rings(), 2 * smooth(carried.div_ceil(2)))?;
        let is_new = |index: usize| !spectra[..index].contains(&spectra[index]);
        let (nplans, mut built) = ((0..3).filter(|&index| is_new(index)).count(), 0);
        let mut plan = |spectrum: &Spectrum| {
            built += 1;
            Plan::new(&grid, spectrum.lmax, &plan_options(spectrum, options, built - 1, nplans))
        };
        let a = plan(&spectra[0])?;
        let b = if is_new(1) { plan(&spectra[1])? } else { a.clone() };
        let result = match [&a, &b].into_iter().find(|plan| plan.spectrum() == spectra[2]) {
            Some(same) => same.clone(),
            None => plan(&spectra[2])?,
        };
        Ok(Self { plans: [a, b, result], values: Reusable::new() })
    }

    /// Multiplies a batch that was checked against the spectra.
    pub fn run(&self, spectra: &[Spectrum; 3], [a, b]: [&[T]; 2], result: &mut [T]) -> Result<()> {
        let (points, widths) = (self.plans[2].grid().points(), spectra.map(|spectrum| spectrum.value_len()));
        let field_len = points * widths[2];
        let nfields = result.len() / spectra[2].len();
        let at_once = (BYTES_AT_ONCE / (field_len * size_of::<T>())).min(FIELDS_AT_ONCE).min(nfields).max(1);
        let mut lease = self.values.lease()?;
        let [a_values, b_values] = &mut *lease;
        a_values.ensure(at_once * field_len)?;
        b_values.ensure(at_once * points * widths[1])?;

        let [a_len, b_len, result_len] = spectra.map(|spectrum| at_once * spectrum.len());
        for ((a, b), result) in a.chunks(a_len).zip(b.chunks(b_len)).zip(result.chunks_mut(result_len)) {
            let nfields = result.len() / spectra[2].len();
            let [a_len, b_len, len] = widths.map(|width| nfields * points * width);
            let (values, b_values) = (&mut a_values[..len], &mut b_values[..b_len]);
            self.plans[0].apply(Operation::Synthesis, nfields, a, &mut values[..a_len])?;
            self.plans[1].apply(Operation::Synthesis, nfields, b, b_values)?;
            if a_len < len {
                make_complex(values);
            }
            multiply(values, b_values, widths[1]);
            self.plans[2].apply(Operation::Analysis, nfields, values, result)?;
        }
        Ok(())
    }
}

/// The options of one of `nplans` plans, which divide the memory limit and the progress equally.
fn plan_options(spectrum: &Spectrum, options: &Options, index: usize, nplans: usize) -> Options {
    let progress = options.progress.clone().map(|Progress(report)| {
        Progress(Arc::new(move |fraction| report((index as f64 + fraction) / nplans as f64)))
    });
    Options {
        mmax: Some(spectrum.mmax),
        order_step: spectrum.order_step,
        layout: spectrum.layout,
        normalization: spectrum.normalization,
        condon_shortley: spectrum.condon_shortley,
        ring_truncation: RingTruncation::None,
        plain_quadrature: true,
        memory_limit: Some(memory_limit(options).div_ceil(nplans)),
        progress,
        ..*options
    }
}

/// Spreads the real values in the first half to complex ones.
fn make_complex<T: Real>(values: &mut [T]) {
    for i in (0..values.len() / 2).rev() {
        (values[2 * i], values[2 * i + 1]) = (values[i], T::zero());
    }
}

/// Multiplies values by factors of `width` scalars. Complex factors need complex values.
fn multiply<T: Real>(values: &mut [T], factors: &[T], width: usize) {
    if width == 2 {
        let (values, factors) =
            (cast_slice_mut::<T, Complex<T>>(values), cast_slice::<T, Complex<T>>(factors));
        values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
    } else if values.len() > factors.len() {
        cast_slice_mut::<T, Complex<T>>(values)
            .iter_mut()
            .zip(factors)
            .for_each(|(value, &factor)| *value *= factor);
    } else {
        values.iter_mut().zip(factors).for_each(|(value, &factor)| *value *= factor);
    }
}
