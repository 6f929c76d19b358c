//! Sums over whole fields, whose bits do not depend on how the fields are divided.
//!
//! The terms of a sum are rounded to multiples of 2⁻⁹⁰ of the largest, and added as integers.

use super::agreement::Collective;
use super::communicator::{Communicator, Reduction};
use super::gather::Space;
use super::plan::DistributedPlan;
use crate::arrays::product;
use crate::base::error::{Result, fail, require};
use crate::base::{float, memory};
use crate::kernel::Real;

const UNITS: f64 = (1_u128 << 90) as f64;

/// Calls its argument with the index of a sum and a term, for each term on this rank.
type EachTerm<'a> = dyn Fn(&mut dyn FnMut(usize, f64)) + 'a;

struct Sums {
    /// The complement of the bits of the largest size of a term, so that the least is wanted. NaN is the largest.
    scales: Vec<i64>,
    totals: Vec<i128>,
    /// The totals in pieces of 32 bits, which the ranks can add without a carry.
    pieces: Vec<[i64; 4]>,
}

impl Sums {
    fn new(count: usize) -> Result<Self> {
        Ok(Self {
            scales: memory::filled(count, !0)?,
            totals: memory::filled(count, 0)?,
            pieces: memory::filled(count, [0; 4])?,
        })
    }

    fn add_up(&mut self, comm: &Communicator, terms: &EachTerm) -> Result<()> {
        let Self { scales, totals, pieces } = self;
        terms(&mut |sum, term| scales[sum] = scales[sum].min(!(term.abs().to_bits() as i64)));
        comm.reduce(Reduction::Least, scales)?;
        // What is not a number, such as 0 / 0, converts to 0.
        terms(&mut |sum, term| totals[sum] += (term / f64::from_bits(!scales[sum] as u64) * UNITS) as i128);
        for (pieces, total) in pieces.iter_mut().zip(totals) {
            *pieces = [0, 32, 64, 96].map(|shift| i64::from((*total >> shift) as u32));
        }
        comm.reduce(Reduction::Sum, pieces.as_flattened_mut())
    }

    fn get(&self, sum: usize) -> f64 {
        let scale = f64::from_bits(!self.scales[sum] as u64);
        let total = self.pieces[sum]
            .iter()
            .rev()
            .fold(0_i128, |total, &piece| (total << 32).wrapping_add(piece.into()));
        if scale.is_finite() { total as f64 / UNITS * scale } else { f64::NAN }
    }
}

/// Maps the bits of a number to an integer that sorts as the numbers do, and back.
fn sortable(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

fn check_result(len: usize, nfields: usize, each: usize) -> Result<()> {
    let needed = product(nfields, each)?;
    require!(len == needed, "the result has length {len}; with nfields = {nfields} it must be {needed}");
    Ok(())
}

impl<T: Real> DistributedPlan<T> {
    /// [`Spectrum::power_into`](crate::Spectrum::power_into) of the whole fields, from this rank's coefficients. Every rank gets
    /// `lmax + 1` values for each of the `nfields` fields. A value is NaN if one of its terms is not finite.
    ///
    /// # Errors
    /// - `InvalidArgument` if a slice has the wrong length, or the ranks' arguments differ.
    /// - `OutOfMemory` if the system refuses memory, and `Mpi` if a call to MPI or another rank fails.
    pub fn power(&self, nfields: usize, coefficients: &[T], power: &mut [T]) -> Result<()> {
        let _float = float::Standard::enter();
        let sums = self.sum_power(
            Collective::Power,
            nfields,
            coefficients,
            check_result(power.len(), nfields, self.degrees()),
        )?;
        power.iter_mut().enumerate().for_each(|(index, value)| *value = T::narrow(sums.get(index)));
        Ok(())
    }

    /// The root of the mean square over the sphere of each of the `nfields` whole fields, from this rank's
    /// coefficients, as ecTrans's `SPECNORM` gives it. Every rank gets all of them.
    ///
    /// # Errors
    /// Those of [`DistributedPlan::power`].
    pub fn norms(&self, nfields: usize, coefficients: &[T], norms: &mut [T]) -> Result<()> {
        let _float = float::Standard::enter();
        let sums =
            self.sum_power(Collective::Norms, nfields, coefficients, check_result(norms.len(), nfields, 1))?;
        norms.iter_mut().enumerate().for_each(|(field, norm)| *norm = T::narrow(sums.get(field).sqrt()));
        Ok(())
    }

    /// The mean over the sphere, the least and the greatest value of each of the `nfields` whole fields, from this
    /// rank's grid values, as ecTrans's `GPNORM_TRANS` gives them. Every rank gets these three for each field. The mean
    /// uses the grid's weights. It is NaN if a value is not finite, and the other two pass over NaN.
    ///
    /// # Errors
    /// Those of [`DistributedPlan::power`], and `Unsupported` if the grid has no weights.
    pub fn statistics(&self, nfields: usize, values: &[T], statistics: &mut [T]) -> Result<()> {
        let _float = float::Standard::enter();
        let rings = self.core.engine.grid.ring_list();
        let prepare = || {
            if rings.iter().any(|ring| ring.weight.is_none()) {
                fail!(Unsupported, "the grid has no weights; a mean over the sphere needs them");
            }
            self.check_part(Space::Grid, nfields, values.len())?;
            check_result(statistics.len(), nfields, 3)?;
            Ok((Sums::new(nfields)?, memory::filled(nfields, [f64::INFINITY; 2])?))
        };
        let (mut sums, mut least) = self.begin(Collective::Statistics, nfields, &[], prepare())?;
        let for_each = |visit: &mut dyn FnMut(usize, f64, f64)| {
            for field in 0..nfields {
                let (mut point, index) = (0, self.indices(Space::Grid, field, nfields));
                for stretch in self.stretches.own() {
                    let weight = rings[stretch.ring].weight.unwrap_or(0.0) / (2.0 * std::f64::consts::TAU);
                    // A last column that repeats the first does not count.
                    let counted = self
                        .core
                        .engine
                        .grid
                        .circle(stretch.ring)
                        .saturating_sub(stretch.first)
                        .min(stretch.count);
                    (point..point + counted)
                        .for_each(|point| visit(field, weight, values[index(point)].widen()));
                    point += stretch.count;
                }
            }
        };
        sums.add_up(self.comm(), &|add| for_each(&mut |field, weight, value| add(field, weight * value)))?;
        // Adding 0 gives both zeros one sign.
        for_each(&mut |field, _, value| {
            least[field] = [least[field][0].min(value + 0.0), least[field][1].min(0.0 - value)]
        });
        let words: &mut [i64] = bytemuck::cast_slice_mut(&mut least);
        words.iter_mut().for_each(|word| *word = sortable(*word));
        self.comm().reduce(Reduction::Least, words)?;
        words.iter_mut().for_each(|word| *word = sortable(*word));
        for (field, three) in statistics.as_chunks_mut().0.iter_mut().enumerate() {
            *three = [sums.get(field), least[field][0], 0.0 - least[field][1]].map(T::narrow);
        }
        Ok(())
    }

    pub(crate) fn degrees(&self) -> usize {
        self.core.engine.spectrum.lmax + 1
    }

    /// The power of each field: by degree for [`Collective::Power`], and else in all.
    fn sum_power(
        &self,
        call: Collective,
        nfields: usize,
        coefficients: &[T],
        checked: Result<()>,
    ) -> Result<Sums> {
        let (spectrum, group) = (&self.core.engine.spectrum, self.core.cells.group);
        let by_degree = matches!(call, Collective::Power);
        let prepared = checked
            .and_then(|()| self.check_part(Space::Spectral, nfields, coefficients.len()))
            .and_then(|()| Sums::new(if by_degree { nfields * self.degrees() } else { nfields }));
        let mut sums = self.begin(call, nfields, &[], prepared)?;
        sums.add_up(self.comm(), &|add| {
            for own in 0..self.owners.count(group, nfields) {
                let (field, index) =
                    (self.owners.field(group, own, nfields), self.indices(Space::Spectral, own, nfields));
                let terms = self.core.orders.iter().flat_map(|&m| (m..=spectrum.lmax).map(move |l| (l, m)));
                for (position, (l, m)) in terms.enumerate() {
                    let square = |part: usize| coefficients[index(2 * position + part)].widen().powi(2);
                    let size = if m == 0 { square(0) } else { square(0) + square(1) };
                    add(
                        if by_degree { field * self.degrees() + l } else { field },
                        size * spectrum.power_share(l, m),
                    );
                }
            }
        })?;
        Ok(sums)
    }
}
