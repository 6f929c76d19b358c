//! Order 0 of a scalar in single precision. It is summed in double precision, so that the mean of a field is
//! as accurate as there.

use super::table::points;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::call::Call;
use crate::kernel::{Real, vectorised};
use crate::legendre::columns::Columns;
use crate::legendre::quadrature::Parity;
use crate::recipe::outline::Outline;

/// The ring pairs that are summed together.
const BAND: usize = 16;
/// The degrees that are projected together. It is even.
const DEGREES: usize = 4;

pub struct ZonalSums {
    /// P(l, 0) for each band and degree, with zeros up to whole bands and to a multiple of [`DEGREES`].
    table: Aligned<f64>,
    degrees: usize,
    /// The northern and the southern ring of each pair, and their weight.
    pairs: Vec<([Option<usize>; 2], f64)>,
}

/// What multiplies a ring of this weight.
fn factor<T: Real>(call: &Call<T>, weight: f64) -> f64 {
    if call.route.operation.integrates() && call.stages.has_weights() { weight } else { 1.0 }
}

impl ZonalSums {
    pub fn new<T: Real>(outline: &Outline<T>, weights: Vec<f64>) -> Result<Self> {
        let (points, lmax) = (points(&outline.pairs.angles)?, outline.spectrum.lmax);
        let degrees = (lmax + 1).next_multiple_of(DEGREES);
        let mut table = Aligned::zeroed(degrees * points.len().next_multiple_of(BAND))?;
        let mut values = memory::filled(points.len(), 0.0)?;
        for (first, parity) in [(0, Parity::Even), (1, Parity::Odd)] {
            let mut columns = Columns::new(outline.kernels.double(), 0, parity, &points)?;
            for l in (first..=lmax).step_by(2) {
                columns.fill(&mut values);
                for (band, values) in values.chunks(BAND).enumerate() {
                    table[(band * degrees + l) * BAND..][..values.len()].copy_from_slice(values);
                }
            }
        }
        Ok(Self {
            table,
            degrees,
            pairs: memory::collect(outline.pairs.all_rings.iter().copied().zip(weights))?,
        })
    }

    /// The scalars of scratch that a projection needs.
    pub fn scratch_len(&self) -> usize {
        2 * self.pairs.len().next_multiple_of(BAND)
    }

    /// From a series, whose imaginary parts are ignored, to the mean of each ring.
    pub fn synthesize<T: Real>(&self, call: &Call<T>, series: &[T], means: &mut [f64]) {
        let bands = self.table.as_chunks::<BAND>().0.chunks(self.degrees);
        let (series, scale) = (series.as_chunks::<2>().0, &call.factors.norms(call.route).wide);
        vectorised(
            call.kernels.kind,
            #[inline(always)]
            || {
                for (rows, pairs) in bands.zip(self.pairs.chunks(BAND)) {
                    let (mut even, mut odd) = ([0.0; BAND], [0.0; BAND]);
                    let term = |l: usize| series.get(l).map_or(0.0, |term| term[0].widen() * scale[l]);
                    for (j, rows) in rows.as_chunks::<2>().0.iter().enumerate() {
                        let (even_term, odd_term) = (term(2 * j), term(2 * j + 1));
                        for i in 0..BAND {
                            even[i] += rows[0][i] * even_term;
                            odd[i] += rows[1][i] * odd_term;
                        }
                    }
                    for (i, &(rings, weight)) in pairs.iter().enumerate() {
                        for (ring, value) in rings.into_iter().zip([even[i] + odd[i], even[i] - odd[i]]) {
                            ring.into_iter().for_each(|ring| means[ring] = factor(call, weight) * value);
                        }
                    }
                }
            },
        );
    }

    /// The transpose of [`Self::synthesize`].
    pub fn project<T: Real>(&self, call: &Call<T>, means: &[f64], series: &mut [T], scratch: &mut [f64]) {
        let (rows, scale) = (self.table.as_chunks::<BAND>().0, &call.factors.norms(call.route).wide);
        let parts: &mut [[[f64; BAND]; 2]] = bytemuck::cast_slice_mut(&mut scratch[..self.scratch_len()]);
        parts.fill([[0.0; BAND]; 2]);
        for (pair, &(rings, weight)) in self.pairs.iter().enumerate() {
            let [north, south] =
                rings.map(|ring| ring.map_or(0.0, |ring| factor(call, weight) * means[ring]));
            let [even, odd] = &mut parts[pair / BAND];
            (even[pair % BAND], odd[pair % BAND]) = (north + south, north - south);
        }
        vectorised(
            call.kernels.kind,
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
                    for ((term, sums), scale) in terms.iter_mut().zip(&sums).zip(&scale[first..]) {
                        *term = [T::narrow(sums.iter().sum::<f64>() * scale), T::zero()];
                    }
                }
            },
        );
    }
}
