//! Operations on coefficients that need no plan. A spectrum serves both precisions.

use super::guard::guard;
use super::pointers::{Buffers, batch_len, exact, handle, size};
use super::spectrum::bfsht_spectrum;
use crate::{Result, Spectrum};

/// The arguments that all operations share, checked.
struct Batch {
    spectrum: Spectrum,
    nfields: usize,
    buffers: Buffers,
}

impl Batch {
    unsafe fn new(spectrum: *const bfsht_spectrum, nfields: i64) -> Result<Self> {
        // SAFETY: the caller's contract.
        let spectrum = unsafe { handle("spectrum", spectrum)?.0 };
        Ok(Self { spectrum, nfields: size("nfields", nfields)?, buffers: Buffers::default() })
    }

    /// Checks the length of a buffer that has `each` scalars for each field.
    fn len(&self, name: &str, given: i64, each: usize) -> Result<usize> {
        exact(name, given, batch_len("nfields", self.nfields, each)?)
    }

    unsafe fn input<'a, T>(&mut self, name: &'static str, start: *const T, in_len: i64) -> Result<&'a [T]> {
        let len = self.len("in_len", in_len, self.spectrum.len())?;
        // SAFETY: the caller's contract.
        unsafe { self.buffers.input(name, start, len) }
    }

    unsafe fn output<'a, T>(&mut self, out: *mut T, out_len: i64, each: usize) -> Result<&'a mut [T]> {
        let len = self.len("out_len", out_len, each)?;
        // SAFETY: the caller's contract.
        unsafe { self.buffers.output("out", out, len) }
    }

    unsafe fn in_place<'a, T>(&mut self, coefficients: *mut T, len: i64) -> Result<&'a mut [T]> {
        let len = self.len("coefficients_len", len, self.spectrum.len())?;
        // SAFETY: the caller's contract.
        unsafe { self.buffers.output("coefficients", coefficients, len) }
    }
}

both_precisions!(
    /// Rewrites coefficients in the conventions, layout and truncation of `to`. From the complex layout to another,
    /// the real part of the field is kept.
    unsafe fn bfsht_spectrum_convert<T>(
        spectrum: *const bfsht_spectrum,
        to: *const bfsht_spectrum,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let to = &handle("to", to)?.0;
            let (input, output) = (batch.input("in", r#in, in_len)?, batch.output(out, out_len, to.len())?);
            batch.spectrum.convert(to, batch.nfields, input, output)
        })
    }

    /// Multiplies the coefficients of each degree l by `factors[l]`, in place. `factors_len` is lmax + 1.
    unsafe fn bfsht_spectrum_filter<T>(
        spectrum: *const bfsht_spectrum,
        factors: *const f64,
        factors_len: i64,
        nfields: i64,
        coefficients: *mut T,
        coefficients_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let coefficients = batch.in_place(coefficients, coefficients_len)?;
            let len = exact("factors_len", factors_len, batch.spectrum.lmax() + 1)?;
            batch.spectrum.filter(batch.buffers.input("factors", factors, len)?, batch.nfields, coefficients)
        })
    }

    /// Applies the Laplacian on a sphere of the given radius, in place.
    unsafe fn bfsht_spectrum_laplacian<T>(
        spectrum: *const bfsht_spectrum,
        radius: f64,
        nfields: i64,
        coefficients: *mut T,
        coefficients_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let coefficients = batch.in_place(coefficients, coefficients_len)?;
            batch.spectrum.laplacian(radius, batch.nfields, coefficients)
        })
    }

    /// Inverts the Laplacian on a sphere of the given radius, in place. Degree 0 becomes 0.
    unsafe fn bfsht_spectrum_inverse_laplacian<T>(
        spectrum: *const bfsht_spectrum,
        radius: f64,
        nfields: i64,
        coefficients: *mut T,
        coefficients_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let coefficients = batch.in_place(coefficients, coefficients_len)?;
            batch.spectrum.inverse_laplacian(radius, batch.nfields, coefficients)
        })
    }

    /// Each degree's share of the mean square over the sphere: lmax + 1 values for each field.
    unsafe fn bfsht_spectrum_power<T>(
        spectrum: *const bfsht_spectrum,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let input = batch.input("in", r#in, in_len)?;
            let output = batch.output(out, out_len, batch.spectrum.lmax() + 1)?;
            batch.spectrum.power(batch.nfields, input, output)
        })
    }

    /// Each degree's share of the mean of a conj(b): lmax + 1 values for each pair, which in the complex layout are
    /// complex. `in_len` is the length of one input.
    unsafe fn bfsht_spectrum_cross_power<T>(
        spectrum: *const bfsht_spectrum,
        nfields: i64,
        in_a: *const T,
        in_b: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let (a, b) = (batch.input("in_a", in_a, in_len)?, batch.input("in_b", in_b, in_len)?);
            let output =
                batch.output(out, out_len, batch.spectrum.value_len() * (batch.spectrum.lmax() + 1))?;
            batch.spectrum.cross_power(batch.nfields, a, b, output)
        })
    }

    /// The values at `npoints` scattered points, given in radians: `npoints` for each field, which in the complex
    /// layout are complex.
    unsafe fn bfsht_spectrum_evaluate<T>(
        spectrum: *const bfsht_spectrum,
        npoints: i64,
        colatitude: *const f64,
        longitude: *const f64,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let mut batch = Batch::new(spectrum, nfields)?;
            let npoints = size("npoints", npoints)?;
            let input = batch.input("in", r#in, in_len)?;
            let output =
                batch.output(out, out_len, batch_len("npoints", npoints, batch.spectrum.value_len())?)?;
            let colatitude = batch.buffers.input("colatitude", colatitude, npoints)?;
            let longitude = batch.buffers.input("longitude", longitude, npoints)?;
            batch.spectrum.evaluate(colatitude, longitude, batch.nfields, input, output)
        })
    }
);
