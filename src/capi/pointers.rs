//! Every conversion of a C pointer or size, with errors that name the argument.
//!
//! The unsafe functions here need the contract of [`super`], for as long as their results live.

use std::ffi::{CStr, c_char};
use std::fmt::Display;
use std::path::Path;
use std::{ptr, slice};

use ndarray::{ArrayView2, ShapeBuilder};

use super::guard::guard;
use crate::arrays::Footprint;
use crate::base::error::{Result, fail, require};
use crate::base::shared::{Shared, Source};
use crate::base::{limits, memory};
use crate::call::Data;
use crate::{Operation, Quantity};

/// The inputs of a transform: their names, where they start, and the length of each.
pub(super) type Inputs<'a, T> = (&'a [&'static str], &'a [*const T], i64);
/// The same for its outputs.
pub(super) type Outputs<'a, T> = (&'a [&'static str], &'a [*mut T], i64);

/// A size from C.
pub(super) fn size(name: impl Display, value: i64) -> Result<usize> {
    require!(value >= 0, "{name} is {value}; it must not be negative");
    match usize::try_from(value) {
        Ok(value) => Ok(value),
        Err(_) => fail!(TooLarge, "{name} is {value}; it must be at most {}", usize::MAX),
    }
}

/// A size for C. Every size that the library reports is far below the largest.
pub(super) fn c_size(value: usize) -> i64 {
    i64::try_from(value).unwrap_or(i64::MAX)
}

/// The length of a buffer, which must be the one that is needed.
pub(super) fn exact(name: &str, given: i64, needed: usize) -> Result<usize> {
    require!(usize::try_from(given) == Ok(needed), "{name} is {given}; it must be {needed}");
    Ok(needed)
}

/// The length of `count` items of `each` scalars.
pub(super) fn batch_len(name: &str, count: usize, each: usize) -> Result<usize> {
    match count.checked_mul(each) {
        Some(len) => Ok(len),
        None => fail!(TooLarge, "{name} is {count}; it must be at most {}", usize::MAX / each),
    }
}

fn check<T>(name: &str, pointer: *const T) -> Result<()> {
    require!(!pointer.is_null(), "{name} is null; it must not be");
    require!(pointer.is_aligned(), "{name} is {pointer:p}; it must be aligned to {} bytes", align_of::<T>());
    Ok(())
}

/// The object behind a handle.
pub(super) unsafe fn handle<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    require!(!pointer.is_null(), "{name} is null; it must have been created");
    check(name, pointer)?;
    // SAFETY: it is aligned and not null, so by the contract it is live.
    Ok(unsafe { &*pointer })
}

/// The object behind a handle that is to be changed, or the place of one result.
pub(super) unsafe fn place<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    check(name, pointer)?;
    // SAFETY: it is aligned and not null, so by the contract it is live and ours during the call.
    Ok(unsafe { &mut *pointer })
}

/// A file's name.
pub(super) unsafe fn path<'a>(name: &str, pointer: *const c_char) -> Result<&'a Path> {
    check(name, pointer)?;
    // SAFETY: by the contract it is a terminated string.
    let text = unsafe { CStr::from_ptr(pointer) };
    require!(!text.is_empty(), "{name} is empty; it must name a file");
    #[cfg(unix)]
    let text = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(text.to_bytes());
    #[cfg(not(unix))]
    let Ok(text) = text.to_str() else { fail!(InvalidArgument, "{name} is {text:?}; it must be UTF-8") };
    Ok(Path::new(text))
}

/// The whole of a function that writes one value to `out`, or on failure nothing.
pub(super) unsafe fn query<T>(out: *mut T, value: impl FnOnce() -> Result<T>) -> i32 {
    guard(|| {
        check("out", out)?;
        let value = value()?;
        // SAFETY: it is aligned and not null, so by the contract it has room for a value.
        unsafe { out.write(value) };
        Ok(())
    })
}

/// The place for a new handle, which is null meanwhile, and the memory for what it will point to.
pub(super) struct ResultPointer<'a, T>(&'a mut *mut T, Vec<T>);

impl<T> ResultPointer<'_, T> {
    pub unsafe fn new(out: *mut *mut T) -> Result<Self> {
        // SAFETY: the contract.
        let out = unsafe { place("out", out)? };
        *out = ptr::null_mut();
        memory::headroom(0)?;
        // A slice of one has the layout of `Box<T>`, and unlike that it can be allocated without aborting.
        Ok(Self(out, memory::with_capacity(1)?))
    }

    pub fn fill(mut self, value: T) {
        self.1.push(value);
        *self.0 = Box::into_raw(self.1.into_boxed_slice()).cast();
    }
}

/// The whole of a function that writes a new handle to `out`, or on failure null.
pub(super) unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> i32 {
    guard(|| {
        // SAFETY: the contract.
        unsafe { ResultPointer::new(out)? }.fill(make()?);
        Ok(())
    })
}

/// Frees a handle from [`create`]. Null is no handle.
pub(super) unsafe fn destroy<T>(pointer: *mut T) {
    if !pointer.is_null() && pointer.is_aligned() {
        guard(|| {
            // SAFETY: by the contract `create` made it, and nothing uses it any more.
            drop(unsafe { Box::from_raw(pointer) });
            Ok(())
        });
    }
}

/// The arrays in the lists `in` and `out`, which have as many as the quantity names.
pub(super) unsafe fn listed<'a, T>(
    operation: Operation,
    quantity: Quantity,
    (input, in_len): (*const *const T, i64),
    (output, out_len): (*const *mut T, i64),
) -> Result<(Inputs<'a, T>, Outputs<'a, T>)> {
    check("in", input)?;
    check("out", output)?;
    let [coefficients, values] = quantity.arrays();
    let [from, to] = operation.ordered(coefficients, values);
    // SAFETY: both are aligned and not null, so by the contract they are so long.
    let (input, output) = unsafe { (slice::from_raw_parts(input, from), slice::from_raw_parts(output, to)) };
    Ok((
        (&["in[0]", "in[1]", "in[2]", "in[3]"], input, in_len),
        (&["out[0]", "out[1]", "out[2]", "out[3]"], output, out_len),
    ))
}

/// The buffers of one call. It sees to it that no output overlaps any other buffer.
#[derive(Default)]
pub(super) struct Buffers {
    claims: [Option<Claim>; 8],
}

struct Claim {
    name: &'static str,
    address: usize,
    /// The bytes of a value, and the values that are touched.
    size: usize,
    footprint: Footprint,
    written: bool,
}

impl Claim {
    fn is_apart(&self, other: &Self) -> bool {
        let (first, later) = if self.address <= other.address { (self, other) } else { (other, self) };
        let bytes = later.address - first.address;
        bytes >= first.footprint.extent * first.size
            || (first.size == later.size
                && bytes.is_multiple_of(first.size)
                && first.footprint.is_apart(&later.footprint, bytes / first.size))
    }
}

impl Buffers {
    /// `len` values to read. With none, the pointer may be anything.
    pub unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
    ) -> Result<&'a [T]> {
        if len == 0 {
            return Ok(&[]);
        }
        self.claim(name, start, len, Footprint::whole(len), false)?;
        // SAFETY: the range is aligned, addressable and apart from the outputs; the contract does the rest.
        Ok(unsafe { slice::from_raw_parts(start, len) })
    }

    /// As [`Self::input`], where null means that there are no values.
    pub unsafe fn optional<'a, T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
    ) -> Result<Option<&'a [T]>> {
        // SAFETY: the contract.
        (!start.is_null()).then(|| unsafe { self.input(name, start, len) }).transpose()
    }

    /// Room for `len` values. With none, the pointer may be anything.
    pub unsafe fn output<'a, T>(
        &mut self,
        name: &'static str,
        start: *mut T,
        len: usize,
    ) -> Result<&'a mut [T]> {
        if len == 0 {
            return Ok(&mut []);
        }
        self.claim(name, start, len, Footprint::whole(len), true)?;
        // SAFETY: the range is aligned, addressable and apart from all others; the contract does the rest.
        Ok(unsafe { slice::from_raw_parts_mut(start, len) })
    }

    /// As [`Self::output`], where null means that the values are not wanted.
    pub unsafe fn optional_output<'a, T>(
        &mut self,
        name: &'static str,
        start: *mut T,
        len: usize,
    ) -> Result<Option<&'a mut [T]>> {
        // SAFETY: the contract.
        (!start.is_null()).then(|| unsafe { self.output(name, start, len) }).transpose()
    }

    /// Room for one value.
    pub unsafe fn result<'a, T>(&mut self, name: &'static str, start: *mut T) -> Result<&'a mut T> {
        // SAFETY: the contract.
        Ok(&mut unsafe { self.output(name, start, 1)? }[0])
    }

    /// A column-major matrix to read.
    pub unsafe fn matrix<'a>(
        &mut self,
        name: &'static str,
        start: *const f64,
        rows: i64,
        cols: i64,
    ) -> Result<ArrayView2<'a, f64>> {
        let (rows, cols) = (size("rows", rows)?, size("cols", cols)?);
        limits::check("rows", rows, limits::MATRIX_SIDE)?;
        limits::check("cols", cols, limits::MATRIX_SIDE)?;
        // SAFETY: the contract.
        let values = unsafe { self.input(name, start, batch_len("cols", cols, rows)?)? };
        ArrayView2::from_shape((rows, cols).f(), values).or_else(|error| fail!(Internal, "{name}: {error}"))
    }

    /// `len` sizes to read.
    pub unsafe fn sizes(&mut self, name: &'static str, start: *const i64, len: usize) -> Result<Vec<usize>> {
        // SAFETY: the contract.
        let values = unsafe { self.input(name, start, len)? };
        let mut sizes = memory::with_capacity(len)?;
        for (i, &value) in values.iter().enumerate() {
            sizes.push(usize::try_from(value).or_else(|_| size(format_args!("{name}[{i}]"), value))?);
        }
        Ok(sizes)
    }

    /// The arrays of a transform, given the length and the footprint that an input and an output must have. They may
    /// lie in each other's gaps, so they never become slices.
    pub unsafe fn data<'a, T>(
        &mut self,
        (in_names, inputs, in_len): Inputs<T>,
        (out_names, outputs, out_len): Outputs<T>,
        [from, to]: [usize; 2],
        [read, written]: [Footprint; 2],
    ) -> Result<Data<'a, T>> {
        exact("in_len", in_len, from)?;
        exact("out_len", out_len, to)?;
        let mut data = Data::NONE;
        // SAFETY: the contract, and the claims show that no output shares a scalar with another array.
        unsafe {
            for (index, &start) in inputs.iter().enumerate() {
                data.inputs[index] = Some(if read.extent == 0 {
                    Source::from_raw(ptr::dangling(), from)
                } else {
                    self.claim(in_names[index], start, from, read, false)?;
                    Source::from_raw(start, from)
                });
            }
            for (index, &start) in outputs.iter().enumerate() {
                data.outputs[index] = Some(if written.extent == 0 {
                    Shared::from_raw(ptr::dangling_mut(), to)
                } else {
                    self.claim(out_names[index], start, to, written, true)?;
                    Shared::from_raw(start, to)
                });
            }
        }
        Ok(data)
    }

    /// Notes a buffer of `len` values, of which the call touches only the `footprint`.
    #[inline(always)]
    fn claim<T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
        footprint: Footprint,
        written: bool,
    ) -> Result<()> {
        check(name, start)?;
        let bytes = len.checked_mul(size_of::<T>()).filter(|&bytes| isize::try_from(bytes).is_ok());
        if bytes.and_then(|bytes| start.addr().checked_add(bytes)).is_none() {
            fail!(TooLarge, "{name} would hold {len} values; it must fit in the address space");
        }
        let Some(index) = self.claims.iter().position(Option::is_none) else {
            fail!(Internal, "{name} is one buffer too many for a call");
        };
        // It is made in its place, since copying a new one stalls the processor for longer than all the checks take.
        let (others, rest) = self.claims.split_at_mut(index);
        let claim =
            rest[0].insert(Claim { name, address: start.addr(), size: size_of::<T>(), footprint, written });
        for other in others.iter().flatten() {
            require!(
                !(written || other.written) || claim.is_apart(other),
                "{name} overlaps {}; they must be apart",
                other.name
            );
        }
        Ok(())
    }
}
