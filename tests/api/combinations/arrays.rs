//! Layouts of arrays, with the places of their scalars from the formulas of `docs/arrays.md`.

use bfsht::{Layout, Plan, Real, Strides};
use fastrand::Rng;

use crate::support::spectra::value_len;
use crate::support::strided::Places;

/// A plan for arrays in some layout.
pub struct Arranged<T: Real> {
    pub plan: Plan<T>,
    pub on_grid: Places,
    pub in_spectrum: Places,
    strides: Strides,
}

/// The places `at(field, scalar)` of a batch, in an array of length `len`.
fn places(nfields: usize, scalars: usize, len: usize, at: impl Fn(usize, usize) -> usize) -> Places {
    Places { places: (0..nfields * scalars).map(|i| at(i / scalars, i % scalars)).collect(), len }
}

impl<T: Real> Arranged<T> {
    pub fn draw(rng: &mut Rng, plan: Plan<T>, nfields: usize, has_rings: bool) -> Self {
        let tight = |scalars| places(nfields, scalars, nfields * scalars, |f, i| f * scalars + i);
        let (on_grid, in_spectrum) = (tight(plan.grid_len(1).unwrap()), tight(plan.spectrum().len()));
        let mut arranged = Self { plan, on_grid, in_spectrum, strides: Strides::new() };
        arranged.arrange_grid(rng, nfields, has_rings);
        arranged.arrange_coefficients(rng, nfields);
        Self { plan: arranged.plan.with_strides(arranged.strides).unwrap(), ..arranged }
    }

    fn arrange_grid(&mut self, rng: &mut Rng, nfields: usize, has_rings: bool) {
        let (lengths, width) = (self.plan.grid().ring_lengths(), value_len(&self.plan.spectrum()));
        let (nlat, nlon, scalars) =
            (lengths.len(), *lengths.iter().max().unwrap(), self.on_grid.len / nfields);
        let points = lengths.iter().enumerate().flat_map(|(ring, &len)| (0..len).map(move |j| (ring, j)));
        let spaced = |ring_step: usize, point_step: usize| -> Vec<usize> {
            points
                .flat_map(|(ring, j)| (0..width).map(move |k| ring * ring_step + j * point_step + k))
                .collect()
        };
        let gap = rng.usize(..4);
        let (one, extent) = match rng.usize(..6) {
            0 => return,
            1 | 2 if has_rings && nlat * nlon * width == scalars => {
                let distance = nlat * width + gap;
                self.plan = self.plan.with_latitude_fastest(distance).unwrap();
                (spaced(width, distance), nlon * distance)
            }
            2 | 3 if has_rings => {
                let distance = nlon * width + gap;
                self.strides = self.strides.ring_distance(distance);
                (spaced(distance, width), nlat * distance)
            }
            3 | 4 => {
                let block_points = rng.usize(1..40);
                let (n, d) = (block_points * width, (nfields + gap) * block_points * width);
                self.plan = self.plan.with_point_blocks(block_points, if gap == 0 { 0 } else { d }).unwrap();
                let len = (scalars.div_ceil(n) - 1) * d + nfields * n;
                self.on_grid = places(nfields, scalars, len, |f, i| i / n * d + f * n + i % n);
                return;
            }
            _ => ((0..scalars).collect(), scalars),
        };
        let distance = extent + rng.usize(..3);
        self.strides = self.strides.grid_distance(distance);
        self.on_grid = places(nfields, scalars, nfields * distance, |f, i| f * distance + one[i]);
    }

    fn arrange_coefficients(&mut self, rng: &mut Rng, nfields: usize) {
        let spectrum = self.plan.spectrum();
        let (mut one, mut extent): (Vec<usize>, _) = ((0..spectrum.len()).collect(), spectrum.len());
        if spectrum.layout() == Layout::Packed && rng.usize(..3) == 0 {
            // A rectangle with the order fastest.
            let first: Vec<usize> = (0..=spectrum.mmax()).map(|m| 2 * m).collect();
            let degree_step = 2 * first.len();
            extent = degree_step * (spectrum.lmax() + 1);
            self.plan = self.plan.with_coefficient_places(&first, None, degree_step, extent).unwrap();
            for (i, place) in one.iter_mut().enumerate() {
                let (l, m) = spectrum.degree_order(i / 2).unwrap();
                *place = first[m as usize] + (l - m as usize) * degree_step + i % 2;
            }
        }
        let field_fastest = rng.usize(..3) == 0;
        let distance = if field_fastest { nfields } else { extent } + rng.choice([0, 3]).unwrap();
        self.strides = self.strides.field_fastest(field_fastest).coefficient_distance(distance);
        self.in_spectrum = if field_fastest {
            places(nfields, one.len(), extent * distance, |f, i| one[i] * distance + f)
        } else {
            places(nfields, one.len(), nfields * distance, |f, i| f * distance + one[i])
        };
    }
}
