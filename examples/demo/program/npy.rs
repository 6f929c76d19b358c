//! NumPy's files: packed coefficients in, a grid out.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;

use npyz::num_complex::{Complex32, Complex64};
use npyz::{DType, NpyFile, NpyHeader, Order, TypeChar, WriteOptions, WriterBuilder};

use super::Outcome;

/// A whole triangle of packed coefficients.
pub struct Coefficients {
    pub lmax: usize,
    pub scalars: Vec<f64>,
}

pub fn read_coefficients(path: &Path) -> Outcome<Coefficients> {
    let read = || decode(&fs::read(path)?);
    Ok(read().map_err(|error| format!("{}: {error}", path.display()))?)
}

/// What other files that people have start with, and what to say of each.
const OTHER_FORMATS: [(&[u8], &str); 5] = [
    (b"PK", "this is a .npz or zip archive; unzip it, or write the array alone with numpy.save"),
    (b"\x1f\x8b", "this file is compressed by gzip; gunzip it first"),
    (b"GRIB", "this is a GRIB file; get its values with ecCodes, and write them with numpy.save"),
    (b"CDF", "this is a NetCDF file; write its coefficients with numpy.save"),
    (b"\x89HDF", "this is an HDF5 or NetCDF file; write its coefficients with numpy.save"),
];
const MAGIC: &[u8] = b"\x93NUMPY";
const DTYPES: &str = "it must be complex128 or complex64, or float64 or float32 in pairs";

/// Takes the header off the bytes.
fn read_header(bytes: &mut &[u8]) -> Outcome<NpyHeader> {
    if bytes.is_empty() {
        return Err("the file is empty".into());
    }
    if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
        let known = OTHER_FORMATS.iter().find(|(start, _)| bytes.starts_with(start));
        return Err(known.map_or("this is not a .npy file", |(_, message)| message).into());
    }
    // The parser knows no dtype for Python's objects. The header ends with a line break, and its length may hold one.
    let line = bytes.get(12..).and_then(|rest| rest.split(|&byte| byte == b'\n').next());
    let holds_objects = String::from_utf8_lossy(line.unwrap_or_default()).contains("'|O");
    Ok(NpyHeader::from_reader(bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => "the file is cut short: it ends inside its header".to_owned(),
        _ if holds_objects => format!("the array holds Python objects (dtype object); {DTYPES}"),
        _ => format!("the header of this .npy file cannot be read ({error})"),
    })?)
}

fn decode(mut bytes: &[u8]) -> Outcome<Coefficients> {
    let header = read_header(&mut bytes)?;
    let (is_complex, size) = match header.dtype() {
        DType::Plain(dtype) => match (dtype.type_char(), dtype.size_field()) {
            (TypeChar::Complex, size @ (8 | 16)) => (true, size as usize),
            (TypeChar::Float, size @ (4 | 8)) => (false, 2 * size as usize),
            _ => return Err(format!("the dtype is '{dtype}'; {DTYPES}").into()),
        },
        other => return Err(format!("the dtype is {}; {DTYPES}", other.descr()).into()),
    };
    let count = match (is_complex, header.shape()) {
        (true, &[count]) | (false, &[count, 2]) => count,
        (false, &[len]) if len % 2 == 0 => len / 2,
        (false, &[len]) => {
            return Err(format!("the length is {len}, which is odd; real numbers must come in pairs").into());
        }
        (_, shape) => {
            return Err(format!("the shape is {shape:?}; it must be one vector of coefficients").into());
        }
    };
    let present = bytes.len() / size;
    if (present as u64) < count {
        return Err(format!("the file is cut short: it holds {present} of its {count} coefficients").into());
    }
    let lmax = degree(count as usize, if is_complex { "length" } else { "number of pairs" })?;

    let is_column_major = header.shape().len() == 2 && header.order() == Order::Fortran;
    let file = NpyFile::with_header(header, bytes);
    let mut scalars: Vec<f64> = match (is_complex, size) {
        (true, 16) => file.into_vec::<Complex64>()?.iter().flat_map(|z| [z.re, z.im]).collect(),
        (true, _) => file.into_vec::<Complex32>()?.iter().flat_map(|z| [z.re.into(), z.im.into()]).collect(),
        (false, 16) => file.into_vec()?,
        (false, _) => file.into_vec::<f32>()?.into_iter().map(f64::from).collect(),
    };
    if is_column_major {
        let (re, im) = scalars.split_at(count as usize);
        scalars = re.iter().zip(im).flat_map(|(&re, &im)| [re, im]).collect();
    }
    if let Some(place) = scalars.iter().position(|x| !x.is_finite()) {
        return Err(format!("coefficient {} is {}; all must be finite", place / 2, scalars[place]).into());
    }
    Ok(Coefficients { lmax, scalars })
}

/// Solves count = (L + 1)(L + 2) / 2. `name` is what the user knows the count as.
fn degree(count: usize, name: &str) -> Outcome<usize> {
    let triangle = |lmax: usize| (lmax + 1) * (lmax + 2) / 2;
    let lmax = (8 * count + 1).isqrt().saturating_sub(3) / 2;
    if triangle(lmax) != count {
        let (below, above) = (triangle(lmax), triangle(lmax + 1));
        return Err(format!(
            "the {name} is {count}; it must be (L+1)(L+2)/2 for a degree L, such as {below} for {lmax} or \
             {above} for {}",
            lmax + 1
        )
        .into());
    }
    Ok(lmax)
}

pub fn write_grid(path: &Path, shape: [usize; 2], values: &[f64]) -> Outcome<()> {
    let write = || -> io::Result<()> {
        let file = BufWriter::new(File::create(path)?);
        let mut writer =
            WriteOptions::new().default_dtype().shape(&shape.map(|n| n as u64)).writer(file).begin_nd()?;
        writer.extend(values.iter().copied())?;
        writer.finish()
    };
    Ok(write().map_err(|error| format!("{}: {error}", path.display()))?)
}
