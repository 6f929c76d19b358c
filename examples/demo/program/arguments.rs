//! The command line.

use std::path::PathBuf;

use bfsht::{Method, Normalization, Options};
use lexopt::prelude::*;

use super::Outcome;

pub const HELP: &str = "\
Usage: demo [OPTIONS] [COEFFICIENTS.npy [GRID.npy]]

Plans, transforms there and back, and prints times, plan size and error.

COEFFICIENTS.npy holds one complex128 or complex64 vector, with degree l and order m >= 0 at
m(2L+1-m)/2 + l; its length gives the degree L. It may also hold float64 or float32, as pairs of
a real and an imaginary part, which is how ecCodes returns a GRIB field. Without the file the
coefficients are random.
GRID.npy receives the field on the Gauss grid, as float64 of shape (nlat, nlon).

  --degree L             the degree of the random coefficients [2047]
  --nlat N               rings of the grid [L + 1]
  --nlon N               points of a ring [2 nlat]
  --normalization NAME   orthonormal, four-pi, schmidt or legendre [orthonormal]
  --no-phase             leave out the Condon-Shortley phase
  --method NAME          auto, butterfly, recurrence or dense [auto]
  --threads N            0 for all [1]

ECMWF's spectral fields need --normalization four-pi --no-phase.
";

const NORMALIZATIONS: [(&str, Normalization); 4] = [
    ("orthonormal", Normalization::Orthonormal),
    ("four-pi", Normalization::FourPi),
    ("schmidt", Normalization::Schmidt),
    ("legendre", Normalization::Legendre),
];
const METHODS: [(&str, Method); 4] = [
    ("auto", Method::Auto),
    ("butterfly", Method::Butterfly),
    ("recurrence", Method::Recurrence),
    ("dense", Method::Dense),
];

#[derive(Default)]
pub struct Arguments {
    pub input: Option<PathBuf>,
    pub output: Option<PathBuf>,
    pub degree: Option<usize>,
    pub nlat: Option<usize>,
    pub nlon: Option<usize>,
    pub options: Options,
}

impl Arguments {
    /// `None` if help was asked for.
    pub fn parse(mut parser: lexopt::Parser) -> Outcome<Option<Self>> {
        let mut this = Self::default();
        while let Some(argument) = parser.next()? {
            match argument {
                Long("degree") => this.degree = Some(count(&mut parser, "--degree")?),
                Long("nlat") => this.nlat = Some(count(&mut parser, "--nlat")?),
                Long("nlon") => this.nlon = Some(count(&mut parser, "--nlon")?),
                Long("threads") => this.options = this.options.threads(count(&mut parser, "--threads")?),
                Long("method") => {
                    this.options = this.options.method(choice(&mut parser, "--method", METHODS)?)
                }
                Long("normalization") => {
                    let normalization = choice(&mut parser, "--normalization", NORMALIZATIONS)?;
                    this.options = this.options.normalization(normalization);
                }
                Long("no-phase") => this.options = this.options.condon_shortley(false),
                Long("help") | Short('h') => return Ok(None),
                Value(path) if this.input.is_none() => this.input = Some(path.into()),
                Value(path) if this.output.is_none() => this.output = Some(path.into()),
                _ => return Err(format!("{}; --help lists the options", argument.unexpected()).into()),
            }
        }
        if this.input.is_some() && this.degree.is_some() {
            return Err("--degree is for random coefficients; a file's degree comes from its length".into());
        }
        let [input, output] = [&this.input, &this.output].map(|path| path.as_ref()?.canonicalize().ok());
        if input.is_some() && input == output {
            return Err("the grid would overwrite the coefficients; give it a file of its own".into());
        }
        Ok(Some(this))
    }
}

fn count(parser: &mut lexopt::Parser, option: &str) -> Outcome<usize> {
    let text = parser.value()?.string()?;
    Ok(text.parse().map_err(|_| format!("{option} is {text:?}; it must be a whole number, 0 or more"))?)
}

fn choice<T>(parser: &mut lexopt::Parser, option: &str, choices: [(&str, T); 4]) -> Outcome<T> {
    let text = parser.value()?.string()?;
    let names = choices.each_ref().map(|(name, _)| *name).join(", ");
    let found = choices.into_iter().find(|(name, _)| *name == text);
    Ok(found.ok_or_else(|| format!("{option} is {text:?}; it must be one of {names}"))?.1)
}
