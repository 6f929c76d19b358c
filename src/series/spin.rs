//! Between the two arrays of coefficients of a spin and its two scalar series.
#![allow(unsafe_code)]

use std::ops::Range;

use super::drop_imaginary_parts;
use super::task::BlockTask;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::call::Call;
use crate::kernel::Real;
use crate::kernel::winds::WindOrders;
use crate::legendre::spin::{SpinOrder, SpinPair};

/// The orders of spin 1 that are converted together.
const WIND_ORDERS: usize = 8;

/// The scratch of one thread.
#[derive(Default)]
pub struct SpinSeries<T> {
    pub series: [Aligned<T>; 2],
    /// One order, and a copy of each array's orders that are converted together.
    pairs: Aligned<SpinPair>,
    copies: [Aligned<T>; 2],
}

/// Waves that are converted together.
struct SpinWaves {
    waves: Range<usize>,
    /// Their scalars in each array, and where the caller has them just so, if it does.
    len: usize,
    own: Option<Range<usize>>,
    /// Their stretch of the block's scalar series.
    series: Range<usize>,
}

/// The kernel's view of some waves, if they are of spin 1 and above order 0.
fn winds<'a, T: Real>(call: &Call<'a, T>, waves: &Range<usize>) -> Option<WindOrders<'a>> {
    (call.route.spin == 1 && waves.start > 0).then(|| WindOrders {
        factors: &call.factors.roots.winds,
        waves: waves.clone(),
        scale: call.spin_factors,
        signs: call.route.quantity.signs(),
    })
}

fn spin_order<'a, T: Real>(call: &Call<'a, T>, wave: usize, pairs: &'a mut [SpinPair]) -> SpinOrder<'a> {
    SpinOrder {
        kernel: call.kernels.kind,
        roots: &call.factors.roots,
        m: wave * call.recipe.order_step,
        spin: call.route.spin,
        factors: call.spin_factors,
        signs: call.route.quantity.signs(),
        pairs: &mut pairs[..call.recipe.lmax + 1],
    }
}

/// The waves of a block, as they are converted together.
fn divided<'a, T: Real>(call: &'a Call<T>, block: usize, field: usize) -> impl Iterator<Item = SpinWaves> {
    let (task, layout) = (BlockTask::new(call, block, call.route.spin), call.coefficients.field(field));
    let (mut rest, mut end) = (task.waves(), 0);
    std::iter::from_fn(move || {
        let first = rest.clone().next()?;
        let together = if winds(call, &rest).is_some() { WIND_ORDERS } else { 1 };
        let waves = first..rest.end.min((first + 1).next_multiple_of(together));
        let series = end..end + waves.clone().map(|wave| task.series_len(task.order(wave))).sum::<usize>();
        (rest.start, end) = (waves.end, series.end);
        // Order 0 is always copied, since its imaginary parts must be ignored.
        let own = if first == 0 { None } else { layout.stretch(waves.clone()) };
        Some(SpinWaves { len: layout.spectrum.packed_range(waves.clone()).len(), waves, series, own })
    })
}

/// Each of some waves, with its stretch of a copy.
fn copied<'a, T: Real>(
    call: &'a Call<T>,
    waves: &Range<usize>,
) -> impl Iterator<Item = (usize, Range<usize>)> {
    let first = waves.start;
    let before = move |wave: usize| call.coefficients.spectrum.packed_range(first..wave).len();
    waves.clone().map(move |wave| (wave, before(wave)..before(wave + 1)))
}

impl<T: Real> SpinSeries<T> {
    /// Makes the scratch large enough for series of `len` scalars.
    pub fn prepare(&mut self, lmax: usize, len: usize) -> Result<()> {
        self.series.iter_mut().try_for_each(|series| series.ensure(len))?;
        self.copies.iter_mut().try_for_each(|copy| copy.ensure(WIND_ORDERS * 2 * (lmax + 1)))?;
        self.pairs.ensure(lmax + 1)
    }

    /// Fills the series.
    pub fn read(&mut self, call: &Call<T>, block: usize, field: usize) {
        for SpinWaves { waves, len, own, series } in
            divided(call, block, field).filter(|waves| !waves.series.is_empty())
        {
            let mut arrays = [&[][..]; 2];
            for (index, copy) in self.copies.iter_mut().enumerate() {
                match (call.route.spin_arrays[index], own.clone()) {
                    (Some(array), Some(own)) => {
                        arrays[index] = call.input(array).get(own);
                        continue;
                    }
                    (Some(array), None) => copied(call, &waves).for_each(|(wave, stretch)| {
                        call.real_field(field).read(call.input(array), wave, &mut copy[stretch])
                    }),
                    (None, _) => copy[..len].fill(T::zero()),
                }
                arrays[index] = &copy[..len];
            }
            let series = self.series.each_mut().map(|all| &mut all[series.clone()]);
            match winds(call, &waves) {
                Some(winds) => winds.lower(call.kernels, arrays, series),
                None => spin_order(call, waves.start, &mut self.pairs).into_scalar(arrays, series),
            }
        }
    }

    /// The adjoint of [`Self::read`]. The block's series of a scalar can be `added` to the second array.
    ///
    /// # Safety
    /// No other thread may touch that block of that field meanwhile.
    pub unsafe fn write(&mut self, call: &Call<T>, block: usize, field: usize, mut added: Option<&[T]>) {
        for SpinWaves { waves, len, own, series } in divided(call, block, field) {
            let [first, second] = &mut self.copies;
            let mut arrays = [(0, first), (1, second)].map(|(index, copy)| {
                match (call.route.spin_arrays[index], own.clone()) {
                    // SAFETY: the orders are of the block.
                    (Some(array), Some(own)) => unsafe { call.output(array).part(own) },
                    _ => &mut copy[..len],
                }
            });
            if waves.start == 0 {
                self.series.iter_mut().for_each(|all| drop_imaginary_parts(&mut all[series.clone()]));
            }
            let series = self.series.each_ref().map(|all| &all[series.clone()]);
            let results = arrays.each_mut().map(|array| &mut **array);
            match winds(call, &waves) {
                _ if series[0].is_empty() => results.into_iter().for_each(|result| result.fill(T::zero())),
                Some(winds) => winds.raise(call.kernels, series, results),
                None => spin_order(call, waves.start, &mut self.pairs).into_spin(series, results),
            }
            if let Some(added) = added.as_mut().and_then(|added| added.split_off(..len)) {
                arrays[1].iter_mut().zip(added).for_each(|(sum, &term)| *sum += term);
            }
            for (array, copy) in call.route.spin_arrays.into_iter().zip(&self.copies) {
                if let (Some(array), None) = (array, &own) {
                    for (wave, stretch) in copied(call, &waves) {
                        // SAFETY: the order is of the block.
                        unsafe { call.real_field(field).write(&call.output(array), wave, &copy[stretch]) };
                    }
                }
            }
        }
    }
}
