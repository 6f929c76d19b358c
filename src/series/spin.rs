//! Between the E and B of some waves and their two scalar series.

use std::ops::Range;

use super::task::BlockTask;
use crate::call::Call;
use crate::kernel::Real;
use crate::kernel::winds::WindOrders;
use crate::legendre::spin::{SpinOrder, SpinPair};

/// The orders of spin 1 that are converted together.
pub const WIND_ORDERS: usize = 8;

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

/// The waves of a block as they are converted together, each lot with its stretch of the block's scalar series.
pub fn divided<T: Real>(call: &Call<T>, block: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
    let task = BlockTask::new(call, block, call.route.spin);
    let (mut rest, mut end) = (task.waves(), 0);
    std::iter::from_fn(move || {
        let first = rest.clone().next()?;
        let together = if winds(call, &rest).is_some() { WIND_ORDERS } else { 1 };
        let waves = first..rest.end.min((first + 1).next_multiple_of(together));
        let series = end..end + waves.clone().map(|wave| task.series_len(task.order(wave))).sum::<usize>();
        (rest.start, end) = (waves.end, series.end);
        Some([waves, series])
    })
}

/// From E and B to the scalar series.
pub fn lower<T: Real>(
    call: &Call<T>,
    waves: &Range<usize>,
    arrays: [&[T]; 2],
    series: [&mut [T]; 2],
    pairs: &mut [SpinPair],
) {
    match winds(call, waves) {
        _ if series[0].is_empty() => {}
        Some(winds) => winds.lower(call.kernels, arrays, series),
        None => spin_order(call, waves.start, pairs).into_scalar(arrays, series),
    }
}

/// The adjoint of [`lower`].
pub fn raise<T: Real>(
    call: &Call<T>,
    waves: &Range<usize>,
    series: [&[T]; 2],
    arrays: [&mut [T]; 2],
    pairs: &mut [SpinPair],
) {
    match winds(call, waves) {
        _ if series[0].is_empty() => arrays.into_iter().for_each(|array| array.fill(T::zero())),
        Some(winds) => winds.raise(call.kernels, series, arrays),
        None => spin_order(call, waves.start, pairs).into_spin(series, arrays),
    }
}
