//! Order 0 of a scalar in single precision. It is summed in double precision, so that the mean of a field is
//! as accurate as there.
//!
//! Its cell has the rounded values of the northern and the southern rings in place of z(+0), and what
//! rounding took from them in place of z(−0).

use super::table::points;
use crate::arrays::{join_order_zero, split_order_zero};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::{DoubleKernels, vectorised};
use crate::legendre::columns::Columns;
use crate::legendre::quadrature::Parity;
use crate::options::Kernel;

/// The ring pairs that are summed together. The lanes of a strip divide it.
const BAND: usize = 16;
/// The degrees that are projected together. It is even.
const DEGREES: usize = 4;

type PairBand = [f64; BAND];

pub struct ZonalSums {
    /// P(l, 0) for each band and degree, with zeros up to whole bands and to a multiple of [`DEGREES`].
    table: Aligned<f64>,
    degrees: usize,
    weights: Vec<f64>,
}

/// Order 0 of one slot.
pub struct ZonalTask<'a, T> {
    pub kernel: Kernel,
    pub weighted: bool,
    /// A factor for each degree.
    pub scale: &'a [f64],
    /// Its cell on strip 0, and the scalars to that on the next.
    pub cell: *mut T,
    pub strip_distance: usize,
    pub lanes: usize,
}

impl<T> ZonalTask<'_, T> {
    /// Where the cells have the two scalars of a ring pair's northern (0) or southern (1) ring.
    #[inline(always)]
    fn parts(&self, pair: usize, side: usize) -> [*mut T; 2] {
        let (strip, lane) = (pair >> self.lanes.trailing_zeros(), pair & (self.lanes - 1));
        [side, side + 2]
            .map(|vector| self.cell.wrapping_add(strip * self.strip_distance + vector * self.lanes + lane))
    }
}

#[allow(unsafe_code)]
impl ZonalSums {
    pub fn new(
        kernels: &'static DoubleKernels,
        lmax: usize,
        angles: &[[Extended; 2]],
        weights: Vec<f64>,
    ) -> Result<Self> {
        let (points, degrees) = (points(angles)?, (lmax + 1).next_multiple_of(DEGREES));
        let mut table = Aligned::zeroed(degrees * points.len().next_multiple_of(BAND))?;
        let mut values = memory::filled(points.len(), 0.0)?;
        for (first, parity) in [(0, Parity::Even), (1, Parity::Odd)] {
            let mut columns = Columns::new(kernels, 0, parity, &points)?;
            for l in (first..=lmax).step_by(2) {
                columns.fill(&mut values);
                for (band, values) in values.chunks(BAND).enumerate() {
                    table[(band * degrees + l) * BAND..][..values.len()].copy_from_slice(values);
                }
            }
        }
        Ok(Self { table, degrees, weights })
    }

    /// The scalars of scratch that a projection needs.
    pub fn scratch_len(&self) -> usize {
        2 * self.weights.len().next_multiple_of(BAND)
    }

    /// Writes the cells from a series, whose imaginary parts are ignored.
    ///
    /// # Safety
    /// The cells must be valid on all strips, and nothing else may touch them meanwhile.
    pub unsafe fn synthesize<T: Scalar>(&self, task: &ZonalTask<T>, series: &[T]) {
        let bands = self.table.as_chunks::<BAND>().0.chunks(self.degrees);
        let series = series.as_chunks::<2>().0;
        vectorised(
            task.kernel,
            #[inline(always)]
            || {
                for (band, (rows, weights)) in bands.zip(self.weights.chunks(BAND)).enumerate() {
                    let (mut even, mut odd) = ([0.0; BAND], [0.0; BAND]);
                    let term = |l: usize| series.get(l).map_or(0.0, |term| term[0].widen() * task.scale[l]);
                    for (j, rows) in rows.as_chunks::<2>().0.iter().enumerate() {
                        let (even_term, odd_term) = (term(2 * j), term(2 * j + 1));
                        for i in 0..BAND {
                            even[i] += rows[0][i] * even_term;
                            odd[i] += rows[1][i] * odd_term;
                        }
                    }
                    for (i, &weight) in weights.iter().enumerate() {
                        let weight = if task.weighted { weight } else { 1.0 };
                        for (side, value) in [even[i] + odd[i], even[i] - odd[i]].into_iter().enumerate() {
                            let [large, small] = task.parts(band * BAND + i, side);
                            // SAFETY: the ring pair is of some strip.
                            unsafe { [*large, *small] = split_order_zero(weight * value) };
                        }
                    }
                }
            },
        );
    }

    /// The transpose of [`Self::synthesize`].
    ///
    /// # Safety
    /// As there.
    pub unsafe fn project<T: Scalar>(&self, task: &ZonalTask<T>, series: &mut [T], scratch: &mut [f64]) {
        let rows = self.table.as_chunks::<BAND>().0;
        let parts: &mut [[PairBand; 2]] = bytemuck::cast_slice_mut(&mut scratch[..self.scratch_len()]);
        parts.fill([[0.0; BAND]; 2]);
        for (pair, &weight) in self.weights.iter().enumerate() {
            let weight = if task.weighted { weight } else { 1.0 };
            // SAFETY: the ring pair is of some strip.
            let [north, south] =
                [0, 1].map(|side| join_order_zero(&task.parts(pair, side).map(|part| unsafe { *part })));
            let [even, odd] = &mut parts[pair / BAND];
            (even[pair % BAND], odd[pair % BAND]) = (weight * (north + south), weight * (north - south));
        }
        vectorised(
            task.kernel,
            #[inline(always)]
            || {
                for (chunk, terms) in series.as_chunks_mut::<2>().0.chunks_mut(DEGREES).enumerate() {
                    let (first, mut sums) = (chunk * DEGREES, [[0.0; BAND / 2]; DEGREES]);
                    for (band, parts) in parts.iter().enumerate() {
                        let rows = &rows[band * self.degrees + first..][..DEGREES];
                        for (k, (sums, row)) in sums.iter_mut().zip(rows).enumerate() {
                            for (i, sum) in sums.iter_mut().enumerate() {
                                *sum +=
                                    row[i] * parts[k % 2][i] + row[i + BAND / 2] * parts[k % 2][i + BAND / 2];
                            }
                        }
                    }
                    for ((term, sums), scale) in terms.iter_mut().zip(&sums).zip(&task.scale[first..]) {
                        *term = [T::narrow(sums.iter().sum::<f64>() * scale), T::zero()];
                    }
                }
            },
        );
    }
}
