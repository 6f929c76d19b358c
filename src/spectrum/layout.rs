//! Where each coefficient lies. No other module computes the index of one.

use std::ops::Range;

use num_complex::Complex64;

use super::Spectrum;
use crate::base::error::{Result, require};
use crate::base::memory;
use crate::options::Layout;

/// The index of order 0 at degree `l`, in the real and complex layouts.
fn zonal_index(l: usize) -> usize {
    l * (l + 1)
}

/// The scalars of some consecutive orders in the packed layout.
#[inline]
pub fn packed_range(lmax: usize, orders: Range<usize>) -> Range<usize> {
    let start = |m: usize| m * (2 * lmax + 3 - m);
    start(orders.start)..start(orders.end)
}

impl Spectrum {
    /// The coefficients of one field; a complex one counts once.
    pub fn count(&self) -> usize {
        match self.layout {
            Layout::Packed => self.packed_index(self.lmax, self.mmax) + 1,
            Layout::Real | Layout::Complex => (self.lmax + 1).pow(2),
        }
    }

    /// The scalars of one field; a complex coefficient counts twice.
    #[expect(clippy::len_without_is_empty, reason = "there is always degree 0")]
    pub fn len(&self) -> usize {
        self.count() * if self.layout == Layout::Real { 1 } else { 2 }
    }

    /// The index of degree `l` and order `m`, counted in coefficients from 0. Where they are complex, the real
    /// part is the scalar at twice this.
    ///
    /// The real and complex layouts have room for orders above `mmax`; the packed one does not.
    ///
    /// ```
    /// use bfsht::{Layout, Options, Spectrum};
    ///
    /// let spectrum = Spectrum::new(3, &Options::new().layout(Layout::Real))?;
    /// assert_eq!(spectrum.index(2, -1)?, 5);
    /// assert_eq!(spectrum.degree_order(5)?, (2, -1));
    /// # Ok::<(), bfsht::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidArgument` if the layout has no coefficient of this degree and order.
    pub fn index(&self, l: usize, m: isize) -> Result<usize> {
        require!(l <= self.lmax, "the degree l is {l}; it must be at most lmax, which is {}", self.lmax);
        if self.layout == Layout::Packed {
            let top = l.min(self.mmax);
            require!(
                m >= 0 && m.unsigned_abs() <= top,
                "the order m is {m}; at degree {l} of this packed layout it must be from 0 to {top}"
            );
            return Ok(self.packed_index(l, m.unsigned_abs()));
        }
        require!(m.unsigned_abs() <= l, "the order m is {m}; at degree {l} it must be from -{l} to {l}");
        Ok(zonal_index(l).wrapping_add_signed(m))
    }

    /// The degree and the order at an index: the inverse of [`Spectrum::index`].
    ///
    /// # Errors
    /// `InvalidArgument` if `index` is not below [`Spectrum::count`].
    pub fn degree_order(&self, index: usize) -> Result<(usize, isize)> {
        let count = self.count();
        require!(index < count, "index is {index}; it must be below {count}, the number of coefficients");
        if self.layout != Layout::Packed {
            let l = index.isqrt();
            return Ok((l, index as isize - zonal_index(l) as isize));
        }
        // Counted from the end of the whole triangle, the orders have 1, 2, 3, ... coefficients.
        let from_end = self.packed_index(self.lmax, self.lmax) - index;
        let m = self.lmax - ((8 * from_end + 1).isqrt() - 1) / 2;
        Ok((index - self.packed_index(0, m), m as isize))
    }

    fn packed_index(&self, l: usize, m: usize) -> usize {
        m * (2 * self.lmax + 1 - m) / 2 + l
    }

    /// Calls `visit(l, m)` for every degree and every order m ≥ 0, in the order of storage.
    pub(super) fn for_each_term(&self, mut visit: impl FnMut(usize, usize)) {
        if self.layout == Layout::Packed {
            (0..=self.mmax).for_each(|m| (m..=self.lmax).for_each(|l| visit(l, m)));
        } else {
            (0..=self.lmax).for_each(|l| (0..=l.min(self.mmax)).for_each(|m| visit(l, m)));
        }
    }

    /// Calls `visit` with each scalar that the real and complex layouts have for orders above `mmax`.
    pub(super) fn for_each_high_order(&self, mut visit: impl FnMut(usize)) {
        if self.layout == Layout::Packed {
            return;
        }
        let each = self.value_len();
        for l in self.mmax + 1..=self.lmax {
            let zonal = zonal_index(l);
            for indices in [zonal - l..zonal - self.mmax, zonal + self.mmax + 1..zonal + l + 1] {
                (each * indices.start..each * indices.end).for_each(&mut visit);
            }
        }
    }

    /// Where a field with no gaps has the orders ±m.
    #[inline(always)]
    pub(super) fn order_layout(&self, m: usize) -> OrderLayout {
        OrderLayout { layout: self.layout, m, packed_start: packed_range(self.lmax, m..m).start }
    }
}

/// The coefficients of exp(imφ) and exp(−imφ) at one degree, as they are stored.
///
/// The real layout's c(l, m) and s(l, m) are `east` = c − i s. Only the complex layout stores `west`, and only
/// for m > 0; elsewhere it is read as zero and is not written.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub east: Complex64,
    pub west: Complex64,
}

/// Where the orders ±m lie among the scalars of one field.
#[derive(Clone, Copy)]
pub(super) struct OrderLayout {
    layout: Layout,
    m: usize,
    /// In the packed layout, the first scalar of degree m.
    packed_start: usize,
}

impl OrderLayout {
    /// Reads degree `l` through `scalar(index)`. It touches nothing that the layout ignores on input.
    #[inline(always)]
    pub fn read(&self, l: usize, scalar: impl Fn(usize) -> f64) -> Stored {
        let (m, zonal) = (self.m, zonal_index(l));
        let complex = |at: usize| Complex64::new(scalar(at), scalar(at + 1));
        let east = match (self.layout, m) {
            (Layout::Packed, 0) => scalar(self.packed_start + 2 * l).into(),
            (Layout::Packed, _) => complex(self.packed_start + 2 * (l - m)),
            (Layout::Real, 0) => scalar(zonal).into(),
            (Layout::Real, _) => Complex64::new(scalar(zonal + m), -scalar(zonal - m)),
            (Layout::Complex, _) => complex(2 * (zonal + m)),
        };
        let has_west = self.layout == Layout::Complex && m > 0;
        Stored { east, west: if has_west { complex(2 * (zonal - m)) } else { Complex64::ZERO } }
    }

    /// Writes degree `l` through `put(index, scalar)`, which is called once for each of its scalars.
    #[inline(always)]
    pub fn write(&self, l: usize, Stored { east, west }: Stored, mut put: impl FnMut(usize, f64)) {
        let (m, zonal) = (self.m, zonal_index(l));
        let mut put_complex = |at: usize, value: Complex64| {
            put(at, value.re);
            put(at + 1, value.im);
        };
        match self.layout {
            Layout::Packed => put_complex(self.packed_start + 2 * (l - m), east),
            Layout::Complex => {
                put_complex(2 * (zonal + m), east);
                if m > 0 {
                    put_complex(2 * (zonal - m), west);
                }
            }
            Layout::Real => {
                put(zonal + m, east.re);
                if m > 0 {
                    put(zonal - m, -east.im);
                }
            }
        }
    }
}

/// The orders that an array holds. In the packed layout they follow one another, and the others take no room.
#[derive(Clone, Debug)]
pub struct HeldOrders {
    /// Order m has the scalars from entry m to the next.
    starts: Vec<usize>,
}

impl HeldOrders {
    /// The orders for which `is_held` is true. Only the packed layout can leave any out.
    pub fn new(spectrum: &Spectrum, is_held: impl Fn(usize) -> bool) -> Result<Self> {
        let mut starts = memory::filled(spectrum.mmax + 2, 0)?;
        for m in 0..=spectrum.mmax {
            starts[m + 1] =
                starts[m] + if is_held(m) { packed_range(spectrum.lmax, m..m + 1).len() } else { 0 };
        }
        Ok(Self { starts })
    }

    /// The scalars of one field.
    pub fn field_len(&self, spectrum: &Spectrum) -> usize {
        if spectrum.layout == Layout::Packed { self.starts[spectrum.mmax + 1] } else { spectrum.len() }
    }
}

/// Where one field lies in a caller's array: its scalar `i` is at `start + i · step`.
#[derive(Clone, Copy)]
pub struct FieldLayout<'a> {
    pub spectrum: &'a Spectrum,
    pub orders: &'a HeldOrders,
    pub start: usize,
    pub step: usize,
}

impl FieldLayout<'_> {
    /// The index in the array of the field's scalar `i`.
    #[inline(always)]
    pub fn at(&self, i: usize) -> usize {
        self.start + i * self.step
    }

    /// The stretch of the array that is these orders in the packed layout, if there is one.
    #[inline]
    pub fn stretch(&self, orders: Range<usize>) -> Option<Range<usize>> {
        let held = self.orders.starts[orders.start]..self.orders.starts[orders.end];
        let is_whole = held.len() == packed_range(self.spectrum.lmax, orders).len();
        let is_plain = self.spectrum.layout == Layout::Packed && self.step == 1;
        (is_plain && is_whole).then(|| self.at(held.start)..self.at(held.end))
    }

    /// Where the field has the orders ±m, if it has them.
    #[inline]
    pub(super) fn order(&self, m: usize) -> Option<OrderLayout> {
        let packed_start = self.orders.starts[m];
        let is_held = packed_start < self.orders.starts[m + 1];
        is_held.then_some(OrderLayout { layout: self.spectrum.layout, m, packed_start })
    }
}
