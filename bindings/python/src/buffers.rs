//! NumPy's arrays as slices of scalars, in which a complex number counts twice.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::c_int;
use std::ptr::NonNull;
use std::slice;

use bfsht::ndarray::ArrayView2;
use numpy::npyffi::{_PyArray_GET_ITEM_DATA, NPY_ARRAY_WRITEABLE};
use numpy::{
    PY_ARRAY_API, PyArray1, PyArray2, PyArrayDescr, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::detached;
use crate::precision::Scalar;

pub type Array<'py> = Bound<'py, PyUntypedArray>;

/// The memory of an array, which is valid while the array is held.
struct Span<T> {
    start: *mut T,
    len: usize,
}

impl<T: Scalar> Span<T> {
    fn of(array: &Array) -> PyResult<Self> {
        if !(holds::<T>(array) && is_addressable(array)) {
            return Err(PyValueError::new_err("the library cannot address this array where it lies"));
        }
        let len = array.len() * (array.dtype().itemsize() / size_of::<T>());
        // SAFETY: the object is an array, and this thread holds the GIL.
        let data = unsafe { (*_PyArray_GET_ITEM_DATA(array.as_array_ptr())).data };
        // NumPy calls an empty array aligned wherever it points.
        let start = if len == 0 { NonNull::dangling().as_ptr() } else { data.cast() };
        Ok(Self { start, len })
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.start < other.start.wrapping_add(other.len) && other.start < self.start.wrapping_add(self.len)
    }
}

/// Whether the array is in the precision of `T`.
pub fn holds<T: Scalar>(array: &Array) -> bool {
    T::TYPE_NUMBERS.contains(&array.dtype().num())
}

/// Whether its entries follow one another as those of a slice do.
pub fn is_addressable(array: &Array) -> bool {
    array.is_c_contiguous() && array.is_aligned() && array.dtype().is_native_byteorder() == Some(true)
}

pub fn is_writable(array: &Array) -> bool {
    // SAFETY: the object is an array, and this thread holds the GIL.
    let flags = unsafe { (*_PyArray_GET_ITEM_DATA(array.as_array_ptr())).flags };
    flags & NPY_ARRAY_WRITEABLE != 0
}

fn copy<'a, T: Scalar>(scalars: impl ExactSizeIterator<Item = &'a T>) -> PyResult<Vec<T>> {
    let mut copy = Vec::new();
    if copy.try_reserve_exact(scalars.len()).is_err() {
        return Err(PyMemoryError::new_err(format!("no memory to copy {} numbers", scalars.len())));
    }
    copy.extend(scalars);
    Ok(copy)
}

/// A copy of an array of coordinates, weights or other parameters.
pub fn doubles(array: &Array) -> PyResult<Vec<f64>> {
    let span = Span::of(array)?;
    // SAFETY: the span is aligned and holds `len` doubles, and the array outlives the slice.
    copy(unsafe { slice::from_raw_parts(span.start, span.len) }.iter())
}

/// A new array whose entries are not set. Those of rust-numpy panic if there is no memory.
pub fn empty<'a, 'py>(
    shape: impl Iterator<Item = &'a usize>,
    dtype: &Bound<'py, PyArrayDescr>,
) -> PyResult<Array<'py>> {
    let (py, mut shape) = (dtype.py(), shape.map(|len| len.cast_signed()).collect::<Vec<_>>());
    // SAFETY: the shape has that many axes. NumPy takes over the reference to the dtype, and returns a new one to
    // the array, or null with an exception set.
    unsafe {
        let (axes, dtype) = (shape.len() as c_int, dtype.clone().into_dtype_ptr());
        let array = PY_ARRAY_API.PyArray_Empty(py, axes, shape.as_mut_ptr(), dtype, 0);
        Ok(Bound::from_owned_ptr_or_err(py, array)?.cast_into_unchecked())
    }
}

/// A copy by way of a vector, since the library and rust-numpy may each have an `ndarray` of their own.
pub fn to_numpy<'py>(py: Python<'py>, matrix: ArrayView2<f64>) -> PyResult<Bound<'py, PyArray2<f64>>> {
    PyArray1::from_vec(py, copy(matrix.iter())?).reshape(matrix.dim())
}

/// A copy. `PyBytes::new` panics if there is no memory.
pub fn to_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}

/// NumPy's sizes and indices are signed.
pub fn signed<'py>(py: Python<'py>, sizes: &[usize]) -> Bound<'py, PyArray1<isize>> {
    PyArray1::from_iter(py, sizes.iter().map(|size| size.cast_signed()))
}

/// Calls `work`, without the GIL, on the scalars of the arrays. An input that overlaps an output is copied first.
///
/// As in NumPy's own loops, it is up to the program to keep its other threads from changing the arrays meanwhile.
pub fn with_slices<T: Scalar, R: Send>(
    py: Python<'_>,
    inputs: &[Array],
    outputs: &[Array],
    work: impl FnOnce(&[&[T]], &mut [&mut [T]]) -> bfsht::Result<R> + Send,
) -> PyResult<R> {
    let mut targets: Vec<Span<T>> = Vec::with_capacity(outputs.len());
    for output in outputs {
        let span = Span::of(output)?;
        if !is_writable(output) {
            return Err(PyValueError::new_err("out is read-only"));
        }
        if targets.iter().any(|target| target.overlaps(&span)) {
            return Err(PyValueError::new_err("the two arrays of out overlap"));
        }
        targets.push(span);
    }
    let mut sources: Vec<Cow<[T]>> = Vec::with_capacity(inputs.len());
    for input in inputs {
        let span = Span::of(input)?;
        // SAFETY: the span is aligned and holds `len` scalars, and the array outlives this call. If an output
        // overlaps it, the slice ends before that of the output is made.
        let scalars = unsafe { slice::from_raw_parts(span.start, span.len) };
        let is_overwritten = targets.iter().any(|target| target.overlaps(&span));
        sources.push(if is_overwritten { Cow::Owned(copy(scalars.iter())?) } else { Cow::Borrowed(scalars) });
    }
    let sources: Vec<&[T]> = sources.iter().map(AsRef::as_ref).collect();
    let mut targets: Vec<&mut [T]> = targets
        .iter()
        // SAFETY: as above, and each span is writable and overlaps no other slice.
        .map(|span| unsafe { slice::from_raw_parts_mut(span.start, span.len) })
        .collect();
    detached(py, || work(&sources, &mut targets))
}
