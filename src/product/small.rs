//! Products of real fields of small degrees, by the kernel in [`crate::kernel::octants`]: its tables and its threads.

use std::f64::consts::{PI, SQRT_2};

use super::Degrees;
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail};
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::team::Workspaces;
use crate::base::threads::Pool;
use crate::kernel::octants::{OctantProduct, OctantSeries};
use crate::kernel::panel::line;
use crate::kernel::{Kernels, Real};
use crate::legendre::columns::{Columns, Point};
use crate::legendre::quadrature::{Node, Parity, gauss_legendre};
use crate::options::{Layout, Options};
use crate::recipe::choose::memory_limit;
use crate::spectrum::Spectrum;

/// The values on the grid that a thread takes at a time, which are also the fewest worth waking it for.
const VALUES_AT_ONCE: usize = 1 << 15;

pub struct SmallProduct<T: 'static> {
    kernels: &'static Kernels<T>,
    tables: OctantProduct<T>,
    fields_at_once: usize,
    pool: Pool,
    workspaces: Workspaces<Aligned<T>>,
}

/// One octant of a Gauss grid whose longitudes start half a step from 0.
struct Octant {
    rings: Vec<Node>,
    longitudes: usize,
}

/// Whether a series is summed on the grid, or found from it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Factor,
    Result,
}

impl<T: Real> SmallProduct<T> {
    pub fn new([a, b, result]: &[Spectrum; 3], degrees: Degrees, options: &Options) -> Result<Self> {
        let kernels = Kernels::select(options.kernel)?;
        let octant = Octant {
            rings: gauss_legendre(degrees.rings().next_multiple_of(2))?,
            longitudes: degrees.waves / 4 + 1,
        };
        let series = [
            octant.series(kernels, a, Role::Factor)?,
            octant.series(kernels, b, Role::Factor)?,
            octant.series(kernels, result, Role::Result)?,
        ];
        let tables = OctantProduct::new(octant.rings.len(), octant.longitudes, series);
        let (bytes, limit) = (tables.bytes(), memory_limit(options));
        if bytes > limit {
            fail!(MemoryLimit, "the product needs {bytes} bytes; the memory limit is {limit}");
        }
        let points = 8 * octant.rings.len() * octant.longitudes;
        let fields_at_once = VALUES_AT_ONCE.div_ceil(points).next_multiple_of(line::<T>());
        let pool = options.pool()?;
        Ok(Self { kernels, tables, fields_at_once, workspaces: Workspaces::new(pool.threads())?, pool })
    }

    /// Multiplies a batch that was checked against the spectra.
    pub fn run(&self, spectra: &[Spectrum; 3], [a, b]: [&[T]; 2], result: &mut [T]) -> Result<()> {
        let mut team =
            self.workspaces.team(&self.pool, |scratch| scratch.ensure(self.tables.scratch_len()))?;
        let [a_len, b_len, result_len] = spectra.map(|spectrum| self.fields_at_once * spectrum.len());
        let pieces = a.chunks(a_len).zip(b.chunks(b_len)).zip(result.chunks_mut(result_len));
        team.spread(pieces.len(), pieces, |scratch, ((a, b), result)| {
            self.kernels.multiply_fields(&self.tables, [a, b], result, scratch);
        });
        Ok(())
    }
}

impl Octant {
    fn series<T: Real>(
        &self,
        kernels: &Kernels<T>,
        spectrum: &Spectrum,
        role: Role,
    ) -> Result<OctantSeries<T>> {
        let (lmax, nrings) = (spectrum.lmax, self.rings.len());
        let couples = memory::collect(spectrum.orders().step_by(2).map(|m| (lmax - m) / 2 + 1))?;
        let octets = couples.iter().sum::<usize>();
        let mut places = memory::filled(spectrum.len(), 8 * octets as u32)?;
        let mut legendre = memory::filled(nrings * octets, [T::zero(); 4])?;
        let points = memory::collect(self.rings.iter().map(|&Node { cos, sin, weight }| Point {
            cos,
            sin,
            scale: if role == Role::Result { weight } else { Extended::ONE },
        }))?;
        let mut column = memory::filled(nrings, 0.0)?;
        for (wave, m) in spectrum.orders().enumerate() {
            let first_octet = couples[..wave / 2].iter().sum::<usize>();
            for (odd, parity) in [Parity::Even, Parity::Odd].into_iter().enumerate() {
                let mut columns = Columns::new(kernels.double(), m, parity, &points)?;
                for (octet, l) in (first_octet..).zip((m + odd..=lmax).step_by(2)) {
                    let (class, factor) = (2 * (wave % 2) + odd, self.factor(spectrum, l, m, role));
                    columns.fill(&mut column);
                    for (ring, value) in column.iter().enumerate() {
                        legendre[ring * octets + octet][class] = T::narrow(factor * value);
                    }
                    let [cosine, sine] = scalars(spectrum, l, m)?;
                    places[cosine] = (8 * octet + class) as u32;
                    if m > 0 {
                        places[sine] = (8 * octet + class + 4) as u32;
                    }
                }
            }
        }
        // The packed layout holds the cosine less i times the sine.
        let sign = if spectrum.layout == Layout::Packed { -1.0 } else { 1.0 };
        let fourier = memory::collect((0..self.longitudes * couples.len()).map(|index| {
            let (k, couple) = (index / couples.len(), index % couples.len());
            let [even, odd] = [2 * couple, 2 * couple + 1].map(|wave| self.sin_cos(wave, k));
            [even.1, odd.1, sign * even.0, sign * odd.0].map(T::narrow)
        }))?;
        Ok(OctantSeries { places, couples, legendre, fourier })
    }

    /// The sine and the cosine of a wave at longitude `k`.
    fn sin_cos(&self, wave: usize, k: usize) -> (f64, f64) {
        let (sin, cos) =
            (Extended::PI * (wave * (2 * k + 1)) as f64 / (4 * self.longitudes) as f64).sin_cos();
        (sin.hi, cos.hi)
    }

    /// What multiplies P(l,m) in the table.
    fn factor(&self, spectrum: &Spectrum, l: usize, m: usize, role: Role) -> f64 {
        let both_signs = match (m, spectrum.layout) {
            (0, _) => 1.0,
            (_, Layout::Real) => SQRT_2,
            _ => 2.0,
        };
        let amplitude = both_signs * spectrum.norm(l) * spectrum.phase(m);
        if role == Role::Factor {
            return amplitude;
        }
        let (step, square_integral) = (PI / (2 * self.longitudes) as f64, if m == 0 { 2.0 * PI } else { PI });
        step / (square_integral * amplitude)
    }
}

/// The scalars of a field that multiply the cosine and the sine of an order.
fn scalars(spectrum: &Spectrum, l: usize, m: usize) -> Result<[usize; 2]> {
    let index = spectrum.index(l, m as isize)?;
    Ok(if spectrum.layout == Layout::Real { [index, index - 2 * m] } else { [2 * index, 2 * index + 1] })
}
