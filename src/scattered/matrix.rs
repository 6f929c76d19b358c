//! The harmonics at all the points as one dense matrix, which BLAS multiplies with many fields at a time.
#![allow(unsafe_code)]

use std::f64::consts::TAU;
use std::ops::Range;

use super::call::{PointCall, RealPart};
use crate::arrays::ComplexPart;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::extended::Extended;
use crate::base::memory;
use crate::base::trig::phase;
use crate::grid::Scattered;
use crate::kernel::{Kernels, Real};
use crate::lapack::{self, SerialBlas};
use crate::legendre::columns::{Columns, Point};
use crate::legendre::quadrature::Parity;
use crate::spectrum::Spectrum;

/// BLAS copies the matrix in each product, so a product takes many real fields: at most this many, and no more
/// than fill this many bytes.
const MOST_FIELDS: usize = 256;
const LEAST_FIELDS: usize = 16;
const PRODUCT_BYTES: usize = 2 << 20;

pub struct PointMatrix<T> {
    spectrum: Spectrum,
    points: usize,
    /// Column-major, with a row for each point. Order 0 has a column for each degree, and the others two: the real
    /// and the imaginary part of conj Y.
    entries: Aligned<T>,
    /// For each column, 1 / ∫ |Y|².
    analysis: Vec<T>,
}

/// A column of each for every real field of a product, and one order of one field.
#[derive(Default)]
pub struct MatrixWorkspace<T> {
    coefficients: Aligned<T>,
    values: Aligned<T>,
    series: Aligned<T>,
}

/// The real numbers that determine a real field.
pub fn columns(spectrum: &Spectrum) -> usize {
    spectrum.orders().map(|m| (spectrum.lmax + 1 - m) * if m == 0 { 1 } else { 2 }).sum()
}

impl<T: Real> PointMatrix<T> {
    pub fn bytes(spectrum: &Spectrum, points: usize) -> usize {
        columns(spectrum).saturating_mul(points + 1).saturating_mul(size_of::<T>())
    }

    pub fn new(points: Scattered, spectrum: Spectrum, kernels: &Kernels<T>) -> Result<Self> {
        // Only the first entry into BLAS can fail, and a product cannot report it.
        SerialBlas::enter()?;
        let (lmax, count) = (spectrum.lmax, points.len());
        let mut entries = Aligned::<T>::zeroed(columns(&spectrum).saturating_mul(count))?;
        let (mut analysis, mut legendre) =
            (memory::with_capacity(columns(&spectrum))?, memory::filled(count, 0.0)?);
        let rows = memory::collect((0..count).map(|point| {
            let (sin, cos) = Extended::from(points.colatitude(point)).sin_cos();
            Point { cos, sin, scale: Extended::ONE }
        }))?;
        for m in spectrum.orders() {
            let phases = memory::collect((0..count).map(|point| phase(m, -points.longitude(point))))?;
            let of_parity = |parity| Columns::new(kernels.double(), m, parity, &rows);
            let mut functions = [of_parity(Parity::Even)?, of_parity(Parity::Odd)?];
            for l in m..=lmax {
                functions[(l - m) % 2].fill(&mut legendre);
                let factor = spectrum.norm(l) * spectrum.phase(m);
                for part in 0..if m == 0 { 1 } else { 2 } {
                    let column = &mut entries[analysis.len() * count..][..count];
                    for ((entry, p), phase) in column.iter_mut().zip(&legendre).zip(&phases) {
                        *entry = T::narrow(factor * p * [phase.re, phase.im][part]);
                    }
                    analysis.push(T::narrow(1.0 / (TAU * factor * factor)));
                }
            }
        }
        Ok(Self { spectrum, points: count, entries, analysis })
    }

    /// The fields of one product.
    pub fn fields_at_once(&self) -> usize {
        let real_fields = PRODUCT_BYTES / ((self.points + self.analysis.len()) * size_of::<T>());
        (1 << real_fields.clamp(LEAST_FIELDS, MOST_FIELDS).ilog2()) / self.spectrum.value_len()
    }

    pub fn prepare(&self, workspace: &mut MatrixWorkspace<T>) -> Result<()> {
        let real_fields = self.fields_at_once() * self.spectrum.value_len();
        workspace.coefficients.ensure(real_fields * self.analysis.len())?;
        workspace.values.ensure(real_fields * self.points)?;
        workspace.series.ensure(2 * (self.spectrum.lmax + 1))
    }

    /// Transforms at most [`Self::fields_at_once`] scalar fields.
    ///
    /// # Safety
    /// No other thread may touch the outputs of these fields meanwhile.
    pub unsafe fn transform(
        &self,
        call: &PointCall<T>,
        fields: Range<usize>,
        workspace: &mut MatrixWorkspace<T>,
    ) {
        let (rows, columns, value_len) = (self.points, self.analysis.len(), self.spectrum.value_len());
        let (count, stretch, data) =
            (fields.len() * value_len, call.stretch(fields.clone()), &call.request.data);
        let parts = fields.flat_map(|field| {
            ComplexPart::all(value_len).map(move |part| RealPart { field, array: 0, part })
        });
        let MatrixWorkspace { coefficients, values, series } = workspace;
        let (coefficients, values) = (&mut coefficients[..count * columns], &mut values[..count * rows]);
        if call.request.operation.makes_grid() {
            for (part, column) in parts.clone().zip(coefficients.chunks_exact_mut(columns)) {
                self.read(call, part, column, series);
            }
            if let (Some(stretch), Some(output)) = (stretch, &data.outputs[0]) {
                // SAFETY: the caller's contract.
                let values = unsafe { output.part(stretch) };
                return lapack::multiply([rows, count, columns], &self.entries, false, coefficients, values);
            }
            lapack::multiply([rows, count, columns], &self.entries, false, coefficients, values);
            for (part, values) in parts.zip(values.chunks_exact(rows)) {
                // SAFETY: the caller's contract.
                unsafe { call.write_values(part, 0..rows, |point| values[point]) };
            }
        } else {
            let values = if let (Some(stretch), Some(input)) = (stretch, data.inputs[0]) {
                input.get(stretch)
            } else {
                for (part, values) in parts.clone().zip(values.chunks_exact_mut(rows)) {
                    call.read_values(part, 0..rows, |point, value| values[point] = value);
                }
                values
            };
            lapack::multiply([columns, count, rows], &self.entries, true, values, coefficients);
            for (part, column) in parts.zip(coefficients.chunks_exact_mut(columns)) {
                // SAFETY: the caller's contract.
                unsafe { self.write(call, part, column, series) };
            }
        }
    }

    fn read(&self, call: &PointCall<T>, part: RealPart, column: &mut [T], zonal: &mut [T]) {
        let lmax = self.spectrum.lmax;
        call.read_wave(part, 0, zonal);
        column.iter_mut().zip(zonal.as_chunks::<2>().0).for_each(|(entry, [re, _])| *entry = *re);
        let mut start = lmax + 1;
        for (wave, m) in self.spectrum.orders().enumerate().skip(1) {
            let series = &mut column[start..][..2 * (lmax + 1 - m)];
            call.read_wave(part, wave, series);
            start += series.len();
        }
        // An order above 0 stands for its negative too.
        column[lmax + 1..].iter_mut().for_each(|entry| *entry += *entry);
        self.normalize(call, column);
    }

    /// # Safety
    /// No other thread may touch the coefficients of this field meanwhile.
    unsafe fn write(&self, call: &PointCall<T>, part: RealPart, column: &mut [T], zonal: &mut [T]) {
        let lmax = self.spectrum.lmax;
        self.normalize(call, column);
        column.iter().zip(zonal.as_chunks_mut::<2>().0).for_each(|(entry, term)| *term = [*entry, T::zero()]);
        let mut start = lmax + 1;
        // SAFETY: the caller's contract.
        unsafe {
            call.write_wave(part, 0, zonal);
            for (wave, m) in self.spectrum.orders().enumerate().skip(1) {
                let series = &mut column[start..][..2 * (lmax + 1 - m)];
                call.write_wave(part, wave, series);
                start += series.len();
            }
        }
    }

    fn normalize(&self, call: &PointCall<T>, column: &mut [T]) {
        if call.request.operation.integrates() {
            column.iter_mut().zip(&self.analysis).for_each(|(entry, factor)| *entry *= *factor);
        }
    }
}
