//! Moving fields into the rows of a sheet, and out.

use super::steps::width;
use super::{SPARE_ROW, Sheet};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::base::shared::{Shared, Source};
use crate::kernel::Direction;
use crate::kernel::isa::hints::prefetch;
use crate::kernel::isa::simd::Simd;

/// The row of each scalar of a field.
pub struct Ports {
    rows: Vec<usize>,
    /// The rows on this side of a map that no scalar has. They count as 0.
    idle_rows: Vec<usize>,
    highest_row: usize,
}

impl Ports {
    /// `read` is all the rows that a map takes from this side.
    pub fn new(rows: Vec<usize>, read: impl Iterator<Item = usize>) -> Result<Self> {
        let highest_row = rows.iter().copied().max().unwrap_or(SPARE_ROW);
        let mut is_set = memory::filled(highest_row + 1, false)?;
        rows.iter().for_each(|&row| is_set[row] = true);
        let idle_rows = memory::collect(read.filter(|&row| is_set.get(row) != Some(&true)))?;
        Ok(Self { rows, idle_rows, highest_row })
    }

    pub fn rows(&self) -> &[usize] {
        &self.rows
    }
}

/// Where the fields of a sheet lie in an array, each with no gap.
#[derive(Clone, Copy)]
pub struct Fields {
    pub start: usize,
    pub distance: usize,
}

impl Fields {
    /// The fields from a later one on.
    #[inline]
    pub fn skip(self, fields: usize) -> Self {
        Self { start: self.start + fields * self.distance, ..self }
    }
}

/// The arguments of [`exchange`].
pub struct Exchange<'a, T> {
    first: *mut T,
    distance: usize,
    fields: usize,
    rows: &'a [usize],
    factors: &'a [T],
    sheet: *mut T,
}

impl<T: Scalar> Sheet<'_, T> {
    /// Sets the rows of the ports to the scalars of the fields, each times its factor.
    pub fn load(&mut self, ports: &Ports, factors: &[T], input: Source<T>, fields: Fields) {
        self.kernels.clear_rows(&ports.idle_rows, self.scalars);
        let first = input.pointer(fields.start, self.extent(ports, fields)).cast_mut();
        // SAFETY: the fields lie in the input, which is only read.
        unsafe { self.exchange(ports, factors, first, fields.distance, Direction::Forward) }
    }

    /// The transpose of [`Self::load`].
    ///
    /// # Safety
    /// Nothing else may touch these fields of the output meanwhile.
    pub unsafe fn store(&mut self, ports: &Ports, factors: &[T], output: &Shared<T>, fields: Fields) {
        self.row(SPARE_ROW).fill(T::zero());
        let first = output.pointer(fields.start, self.extent(ports, fields));
        self.exchange(ports, factors, first, fields.distance, Direction::Transposed);
    }

    /// Sets all the rows on one side of a map to 0.
    pub fn clear(&mut self, ports: &Ports) {
        self.kernels.clear_rows(&ports.rows, self.scalars);
        self.kernels.clear_rows(&ports.idle_rows, self.scalars);
    }

    fn extent(&self, ports: &Ports, fields: Fields) -> usize {
        (self.fields - 1) * fields.distance + ports.rows.len()
    }

    unsafe fn exchange(
        &mut self,
        ports: &Ports,
        factors: &[T],
        first: *mut T,
        distance: usize,
        direction: Direction,
    ) {
        let sheet = self.scalars[..(ports.highest_row + 1) * self.width].as_mut_ptr();
        let (rows, factors) = (&ports.rows, &factors[..ports.rows.len()]);
        let exchange = Exchange { first, distance, fields: self.fields, rows, factors, sheet };
        self.kernels.load_sheet.get(direction)(&exchange);
    }
}

/// Sets some rows of a sheet to 0.
///
/// # Safety
/// The processor must have the instruction set of `V`. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn clear<V: Simd>(rows: &[usize], sheet: &mut [V::Scalar]) {
    for &row in rows {
        let row = sheet[row * width::<V>()..][..width::<V>()].as_mut_ptr();
        for vector in 0..super::VECTORS {
            V::zero().store(row.add(vector * V::LANES));
        }
    }
}

/// From the fields to the sheet or `BACK`, a square of vectors at a time. Idle lanes repeat the last field.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the fields and the rows must be valid.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn exchange<V: Simd, const BACK: bool>(exchange: &Exchange<V::Scalar>) {
    let &Exchange { first, distance, fields, rows, factors, sheet } = exchange;
    let (len, ahead) = (rows.len(), distance.wrapping_mul(width::<V>()));
    for vector in 0..fields.div_ceil(V::LANES) {
        let (sheet, mut starts) = (sheet.add(vector * V::LANES), [first; 16]);
        for lane in 0..V::LANES {
            starts[lane] = first.add((vector * V::LANES + lane).min(fields - 1) * distance);
        }
        let row = |scalar: usize| sheet.add(rows.get_unchecked(scalar).wrapping_mul(width::<V>()));
        if len < V::LANES {
            for scalar in 0..len {
                for lane in (0..V::LANES).rev() {
                    let (own, held) = (starts[lane].add(scalar), row(scalar).add(lane));
                    if BACK { *own = *held * factors[scalar] } else { *held = *own * factors[scalar] }
                }
            }
            continue;
        }
        for square in 0..len.div_ceil(V::LANES) {
            // The last square overlaps the one before.
            let scalar = square.wrapping_mul(V::LANES).min(len - V::LANES);
            let (factor, mut square) = (V::load(factors.as_ptr().add(scalar)), [V::zero(); 16]);
            for i in 0..V::LANES {
                prefetch(starts[i].wrapping_add(ahead).wrapping_add(scalar));
                square[i] = if BACK {
                    V::load(row(scalar.wrapping_add(i)))
                } else {
                    V::load(starts[i].add(scalar)).mul(factor)
                };
            }
            V::transpose(&mut square);
            // Backwards, so that the last field's own lane is stored after the idle ones.
            for i in (0..V::LANES).rev() {
                if BACK {
                    square[i].mul(factor).store(starts[i].add(scalar));
                } else {
                    square[i].store(row(scalar.wrapping_add(i)));
                }
            }
        }
    }
}
