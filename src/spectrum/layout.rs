//! Where each coefficient lies. Only this module and `arrays::places` compute the index of one.

use std::ops::Range;

use num_complex::Complex64;

use super::Spectrum;
use crate::base::error::{Result, require};
use crate::options::Layout;

/// The index of order 0 at degree `l`, in the real and complex layouts.
fn zonal_index(l: usize) -> usize {
    l * (l + 1)
}

impl Spectrum {
    /// The coefficients of one field; a complex one counts once.
    pub fn count(&self) -> usize {
        match self.layout {
            Layout::Packed => self.packed_start(self.waves()),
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
    /// The real and complex layouts have room for orders that do not exist; the packed one does not.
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
            let (m, step) = (m.unsigned_abs(), self.order_step);
            require!(
                m.is_multiple_of(step),
                "the order m is {m}; it must be a multiple of the order step, {step}"
            );
            return Ok(self.packed_start(m / step) + l - m);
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
        // The last wave that starts at or before the index.
        let (mut wave, mut beyond) = (0, self.waves());
        while beyond - wave > 1 {
            let middle = wave.midpoint(beyond);
            if self.packed_start(middle) <= index { wave = middle } else { beyond = middle }
        }
        let m = wave * self.order_step;
        Ok((m + index - self.packed_start(wave), m as isize))
    }

    /// The coefficients before a wave in the packed layout.
    fn packed_start(&self, wave: usize) -> usize {
        wave * (self.lmax + 1) - wave * wave.saturating_sub(1) / 2 * self.order_step
    }

    /// The scalars of some consecutive waves in the packed layout.
    pub(crate) fn packed_range(&self, waves: Range<usize>) -> Range<usize> {
        2 * self.packed_start(waves.start)..2 * self.packed_start(waves.end)
    }

    /// Calls `visit(l, m)` for every degree and every order m ≥ 0, in the order of storage.
    pub(crate) fn for_each_term(&self, mut visit: impl FnMut(usize, usize)) {
        if self.layout == Layout::Packed {
            self.orders().for_each(|m| (m..=self.lmax).for_each(|l| visit(l, m)));
        } else {
            (0..=self.lmax).for_each(|l| self.orders().take_while(|&m| m <= l).for_each(|m| visit(l, m)));
        }
    }

    /// Calls `visit` with each scalar that the real and complex layouts have for orders that do not exist.
    pub(crate) fn for_each_missing_order(&self, mut visit: impl FnMut(usize)) {
        if self.layout == Layout::Packed {
            return;
        }
        let (each, first) = (self.value_len(), if self.order_step > 1 { 1 } else { self.mmax + 1 });
        for l in first..=self.lmax {
            for m in (first..=l).filter(|&m| !self.has_order(m)) {
                for index in [zonal_index(l) - m, zonal_index(l) + m] {
                    (each * index..each * (index + 1)).for_each(&mut visit);
                }
            }
        }
    }

    /// Where a field with no gaps has the orders ±m.
    #[inline(always)]
    pub(crate) fn order_layout(&self, m: usize) -> OrderLayout {
        OrderLayout { layout: self.layout, m, packed_start: 2 * self.packed_start(m / self.order_step) }
    }
}

/// The coefficients of exp(imφ) and exp(−imφ) at one degree, as they are stored.
///
/// The real layout's c(l, m) and s(l, m) are `east` = c − i s. Only the complex layout stores `west`, and only
/// for m > 0; elsewhere it is read as zero and is not written.
#[derive(Clone, Copy)]
pub(crate) struct Stored {
    pub east: Complex64,
    pub west: Complex64,
}

/// Where the orders ±m lie among the scalars of one field.
#[derive(Clone, Copy)]
pub(crate) struct OrderLayout {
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
