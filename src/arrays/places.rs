//! Where a caller's array has the series of each order, in the packed layout or at places of the caller's choice.

use std::ops::Range;

use crate::base::error::{Result, fail, require};
use crate::base::memory;
use crate::options::Layout;
use crate::spectrum::Spectrum;

/// The series of one order in a field.
#[derive(Clone, Copy, Debug)]
pub struct SeriesPlace {
    /// The real part of its first degree.
    pub start: usize,
    /// The degrees that it holds, from the order on.
    pub degrees: usize,
    /// The waves from this one up to `stretch_end` are whole, and follow one another as in the packed layout.
    stretch_end: usize,
}

/// The places of a field's coefficients.
#[derive(Clone, Debug)]
pub struct Places {
    /// For each wave. The real and complex layouts need none, and have those of the packed one.
    series: Vec<SeriesPlace>,
    /// The scalars from one degree to the next.
    pub degree_step: usize,
    /// The scalars of a field, and those up to the last that it holds.
    pub field_len: usize,
    pub extent: usize,
}

impl Places {
    /// The spectrum's own layout, with only the orders for which `is_held` is true. The others take no room. Only the
    /// packed layout can leave any out.
    pub fn of_layout(spectrum: &Spectrum, is_held: &dyn Fn(usize) -> bool) -> Result<Self> {
        let mut end = 0;
        let series = memory::collect(spectrum.orders().map(|m| {
            let (start, degrees) = (end, if is_held(m) { spectrum.lmax + 1 - m } else { 0 });
            end += 2 * degrees;
            SeriesPlace { start, degrees, stretch_end: 0 }
        }))?;
        let field_len = if spectrum.layout == Layout::Packed { end } else { spectrum.len() };
        Ok(Self { series, degree_step: 2, field_len, extent: field_len }.with_stretches(spectrum))
    }

    /// See [`Plan::with_coefficient_places`](crate::Plan::with_coefficient_places).
    pub fn chosen(
        spectrum: &Spectrum,
        first: &[usize],
        top_degree: Option<&[usize]>,
        degree_step: usize,
        field_len: usize,
    ) -> Result<Self> {
        let Spectrum { lmax, mmax, layout, .. } = *spectrum;
        if layout != Layout::Packed {
            fail!(
                Unsupported,
                "the layout is {layout:?}; coefficients at the caller's places need the packed one"
            );
        }
        for (name, list) in [("first", Some(first)), ("top_degree", top_degree)] {
            let len = list.map_or(mmax + 1, <[usize]>::len);
            require!(
                len == mmax + 1,
                "{name} has {len} values; it must have {}, one for each order",
                mmax + 1
            );
        }
        let degree_step = if degree_step == 0 { 2 } else { degree_step };
        let room = if field_len == 0 { isize::MAX as usize / 8 } else { field_len };
        let (mut series, mut extent) = (memory::with_capacity(spectrum.waves())?, 0);
        for m in spectrum.orders() {
            let top = top_degree.map_or(lmax, |tops| tops[m]);
            require!(
                top <= lmax,
                "the top degree of order {m} is {top}; it must be at most lmax, which is {lmax}"
            );
            let degrees = (top + 1).saturating_sub(m);
            if degrees > 0 {
                let end = first[m] as u128 + (degrees - 1) as u128 * degree_step as u128 + 2;
                require!(
                    end <= room as u128,
                    "degree {top} of order {m} lies outside the field: it needs {end} scalars, and a field has {room}"
                );
                extent = extent.max(end as usize);
            }
            series.push(SeriesPlace {
                start: if degrees > 0 { first[m] } else { 0 },
                degrees,
                stretch_end: 0,
            });
        }
        let places = Self { series, degree_step, field_len: field_len.max(extent), extent };
        places.check_apart(spectrum)?;
        Ok(places.with_stretches(spectrum))
    }

    fn with_stretches(mut self, spectrum: &Spectrum) -> Self {
        for wave in (0..self.series.len()).rev() {
            let SeriesPlace { start, degrees, .. } = self.series[wave];
            let is_whole = degrees == spectrum.lmax + 1 - wave * spectrum.order_step;
            let is_packed = is_whole && self.degree_step == 2 && spectrum.layout == Layout::Packed;
            self.series[wave].stretch_end = match self.series.get(wave + 1) {
                _ if !is_packed => wave,
                Some(next) if next.start == start + 2 * degrees => next.stretch_end,
                _ => wave + 1,
            };
        }
        self
    }

    /// The real parts of a series.
    fn real_parts(&self, series: &SeriesPlace) -> impl Iterator<Item = usize> + use<> {
        (series.start..).step_by(self.degree_step).take(series.degrees)
    }

    /// The real parts of all the coefficients, ascending.
    fn sorted(&self) -> Result<Vec<usize>> {
        let mut all = memory::with_capacity(self.series.iter().map(|series| series.degrees).sum())?;
        self.series.iter().for_each(|series| all.extend(self.real_parts(series)));
        all.sort_unstable();
        Ok(all)
    }

    fn check_apart(&self, spectrum: &Spectrum) -> Result<()> {
        let sorted = self.sorted()?;
        let Some(shared) = sorted.windows(2).find(|pair| pair[1] < pair[0] + 2).map(|pair| pair[1]) else {
            return Ok(());
        };
        let all = spectrum.orders().zip(&self.series).flat_map(|(m, series)| {
            (m..).zip(self.real_parts(series)).map(move |(l, real_part)| (l, m, real_part))
        });
        let mut owners = all.filter(|&(.., real_part)| (real_part..real_part + 2).contains(&shared));
        let [(l, m, _), (other_l, other_m, _)] =
            [(); 2].map(|()| owners.next().expect("two have that scalar"));
        fail!(
            InvalidArgument,
            "the places of degree {l}, order {m} and of degree {other_l}, order {other_m} collide; \
             each coefficient needs two scalars of its own"
        );
    }

    /// The stretches of a field that hold coefficients, ascending, each of at most `longest` scalars.
    pub fn runs(&self, spectrum: &Spectrum, longest: usize) -> Result<Vec<Range<usize>>> {
        let held: usize = self.series.iter().map(|series| 2 * series.degrees).sum();
        if spectrum.layout != Layout::Packed || held == self.extent {
            return memory::collect(
                (0..self.extent).step_by(longest).map(|start| start..self.extent.min(start + longest)),
            );
        }
        let mut runs: Vec<Range<usize>> = Vec::new();
        for real_part in self.sorted()? {
            match runs.last_mut() {
                Some(run) if run.end == real_part && run.len() + 2 <= longest => run.end += 2,
                _ => {
                    memory::reserve(&mut runs, 1)?;
                    runs.push(real_part..real_part + 2);
                }
            }
        }
        Ok(runs)
    }

    /// Every coefficient lies within so many scalars after a multiple of the degree step.
    pub fn degree_width(&self) -> usize {
        self.series.iter().map(|series| series.start % self.degree_step + 2).max().unwrap_or(0)
    }

    pub fn series(&self, wave: usize) -> SeriesPlace {
        self.series[wave]
    }
}

/// Where one field lies in a caller's array: its scalar `i` is at `start + i · step`.
#[derive(Clone, Copy)]
pub struct FieldLayout<'a> {
    pub spectrum: &'a Spectrum,
    pub places: &'a Places,
    pub start: usize,
    pub step: usize,
    /// The scalars to the next field.
    pub field_distance: usize,
}

impl FieldLayout<'_> {
    /// The layout of a later field.
    pub fn field(self, field: usize) -> Self {
        Self { start: self.start + field * self.field_distance, ..self }
    }

    /// The index in the array of the field's scalar `i`.
    #[inline(always)]
    pub fn at(&self, i: usize) -> usize {
        self.start + i * self.step
    }

    /// The stretch of the array that is these waves in the packed layout, if there is one.
    pub fn stretch(&self, waves: Range<usize>) -> Option<Range<usize>> {
        let (first, last) = (self.places.series[waves.start], self.places.series[waves.end - 1]);
        (self.step == 1 && first.stretch_end >= waves.end)
            .then(|| self.at(first.start)..self.at(last.start + 2 * last.degrees))
    }

    /// Where the field starts, if it is one stretch of the array in the spectrum's own layout.
    pub fn own_start(&self) -> Option<usize> {
        match self.spectrum.layout {
            Layout::Packed => self.stretch(0..self.places.series.len()).map(|stretch| stretch.start),
            Layout::Real | Layout::Complex => (self.step == 1).then_some(self.start),
        }
    }

    /// Calls `visit(index in the spectrum's own layout, index in the array)` for each scalar that the field holds.
    pub fn for_each_scalar(&self, mut visit: impl FnMut(usize, usize)) {
        if self.spectrum.layout != Layout::Packed {
            return (0..self.spectrum.len()).for_each(|i| visit(i, self.at(i)));
        }
        for (wave, series) in self.places.series.iter().enumerate() {
            let own = (self.spectrum.packed_range(wave..wave + 1).start..).step_by(2);
            for (own, real_part) in own.zip(self.places.real_parts(series)) {
                visit(own, self.at(real_part));
                visit(own + 1, self.at(real_part + 1));
            }
        }
    }
}
