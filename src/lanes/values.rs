//! A strip's cells as the Fourier coefficients N and S of its northern and southern rings, for a call that stops
//! between the stages.
//!
//! The sums write z(m) = N + iS and z(−m) = conj(N − iS). Their transpose reads the same of conj(N) and conj(S).

use super::strip::Strip;
use crate::arrays::RingSpectra;
use crate::arrays::join_order_zero;
use crate::call::Call;
use crate::kernel::Real;
use crate::kernel::lanes::CELL;

/// One strip of one slot.
pub struct StripValues<'a, T> {
    pub(super) strip: &'a Strip,
    /// Those of the orders that matter on the strip.
    pub(super) cells: &'a mut [T],
    pub(super) lanes: usize,
    /// Whether order 0 has the cell of [`super::zonal`].
    pub(super) is_zonal: bool,
}

impl<T: Real> StripValues<'_, T> {
    /// From the cells to the caller's spectra, or back.
    ///
    /// # Safety
    /// No other thread may touch the strip's rings meanwhile.
    #[allow(unsafe_code)]
    pub unsafe fn copy(&mut self, call: &Call<T>, spectra: &RingSpectra, field: usize, component: usize) {
        let live_orders = self.cells.len() / (CELL * self.lanes);
        let live = &spectra.orders[..spectra.orders.partition_point(|&m| m < live_orders)];
        for lane in 0..self.lanes {
            let rings = [0, 1]
                .map(|side| Some(spectra.of_ring(call.first_field + field, self.strip.ring(side, lane)?)));
            if !call.makes_grid() {
                self.write(lane, live, rings.map(|ring| Some(call.input(component).get(ring?))));
                continue;
            }
            for (side, ring) in rings.into_iter().enumerate() {
                let Some(ring) = ring else { continue };
                // SAFETY: each ring is in one strip.
                let (ring, negligible) =
                    unsafe { call.output(component).part(ring) }.split_at_mut(2 * live.len());
                self.read(lane, side, live, ring);
                negligible.fill(T::zero());
            }
        }
    }

    /// Writes some live orders of the northern (0) or southern (1) ring in a lane.
    pub fn read(&self, lane: usize, side: usize, orders: &[usize], ring: &mut [T]) {
        let half = T::narrow(0.5);
        for (index, &m) in orders.iter().enumerate() {
            let part = |vector: usize| self.cells[(CELL * m + vector) * self.lanes + lane];
            let value = match side {
                _ if m == 0 && self.is_zonal => [part(side), part(side + 2)],
                0 => [(part(0) + part(2)) * half, (part(1) - part(3)) * half],
                _ => [(part(1) + part(3)) * half, (part(2) - part(0)) * half],
            };
            ring[2 * index..][..2].copy_from_slice(&value);
        }
    }

    /// The transpose of [`Self::read`] for both rings, of which a missing one is zero.
    pub fn write(&mut self, lane: usize, orders: &[usize], [north, south]: [Option<&[T]>; 2]) {
        for (index, &m) in orders.iter().enumerate() {
            let value = |ring: Option<&[T]>| match ring {
                None => [T::zero(); 2],
                Some(ring) if m == 0 && !self.is_zonal => [T::narrow(join_order_zero(ring)), T::zero()],
                Some(ring) => [ring[2 * index], ring[2 * index + 1]],
            };
            let (north, south) = (value(north), value(south));
            let cell = if m == 0 && self.is_zonal {
                [north[0], south[0], north[1], south[1]]
            } else {
                [north[0] + south[1], south[0] - north[1], north[0] - south[1], south[0] + north[1]]
            };
            for (vector, &part) in cell.iter().enumerate() {
                self.cells[(CELL * m + vector) * self.lanes + lane] = part;
            }
        }
    }
}
