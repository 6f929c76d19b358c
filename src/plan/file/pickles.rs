//! What the Python package needs to pickle grids, butterflies and loaded plans. It is not a stable interface.
//!
//! The bytes are a tag, lists of the records of plan files, each after its length, and a checksum. They are checked as a
//! file is.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::records::{FLAGS, KINDS, OrderRecord, RingRecord, StepRecord, size};
use super::{dataflow, rings};
use crate::base::error::{Result, fail, require};
use crate::base::{float, limits, memory};
use crate::butterfly::{Butterfly, Statistics};
use crate::grid::Grid;
use crate::kernel::Real;
use crate::kernel::program::{Code, Program};
use crate::options::{Options, RingTruncation};
use crate::plan::Plan;

/// Each has the version in its last digits, and reads differently in the other byte order.
const GRID: u32 = 0x4752_0001;
const BUTTERFLY: u32 = 0x4246_0001;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GridRecord {
    kind: u32,
    reversed: u32,
    weighted: u32,
    scattered: u32,
    /// The turn of a scattered grid, or the free step of a regional one. Zero if there is none.
    angle: f64,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ButterflyRecord {
    rows: u64,
    cols: u64,
    variables: u64,
    max_rank: u64,
    peak_words: u64,
    mean_rank: f64,
    rank_deviation: f64,
}

/// Joins lists, given as their bytes.
fn pack(tag: u32, lists: &[&[u8]]) -> Result<Vec<u8>> {
    let mut bytes = memory::with_capacity(8 + lists.iter().map(|list| 8 + list.len()).sum::<usize>())?;
    bytes.extend(tag.to_ne_bytes());
    for list in lists {
        bytes.extend((list.len() as u64).to_ne_bytes());
        bytes.extend_from_slice(list);
    }
    bytes.extend(crc32fast::hash(&bytes).to_ne_bytes());
    Ok(bytes)
}

/// The lists that are still to be read.
struct Lists<'a>(&'a [u8]);

impl<'a> Lists<'a> {
    fn open(tag: u32, bytes: &'a [u8]) -> Result<Self> {
        require!(
            bytes.len() >= 8 && bytes.starts_with(&tag.to_ne_bytes()),
            "the pickle is damaged, or comes from a newer release or a machine with the other byte order"
        );
        let (body, checksum) = bytes.split_at(bytes.len() - 4);
        require!(
            checksum == crc32fast::hash(body).to_ne_bytes(),
            "the pickle is damaged: its checksum does not match"
        );
        Ok(Self(&body[4..]))
    }

    fn list<R: Pod>(&mut self) -> Result<Vec<R>> {
        let first = self
            .0
            .split_first_chunk()
            .and_then(|(len, rest)| rest.split_at_checked(size(u64::from_ne_bytes(*len))));
        let Some((list, rest)) = first.filter(|(list, _)| list.len().is_multiple_of(size_of::<R>())) else {
            fail!(InvalidArgument, "the pickle is invalid: a list is cut short");
        };
        let mut records = memory::filled(list.len() / size_of::<R>(), R::zeroed())?;
        cast_slice_mut(&mut records).copy_from_slice(list);
        self.0 = rest;
        Ok(records)
    }

    fn record<R: Pod>(&mut self) -> Result<R> {
        let [record] = self.list()?[..] else {
            fail!(InvalidArgument, "the pickle is invalid: it must begin with one record")
        };
        Ok(record)
    }
}

#[doc(hidden)]
impl Grid {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (origin, points) = (self.origin(), self.as_scattered());
        let record = [GridRecord {
            kind: KINDS.encode(origin.kind)?,
            reversed: FLAGS.encode(origin.reversed)?,
            weighted: FLAGS
                .encode(points.map_or(self.ring_list()[0].weight.is_some(), |points| points.has_weights()))?,
            scattered: FLAGS.encode(points.is_some())?,
            angle: points.map(|points| points.turn).or(self.free_step()).unwrap_or(0.0),
        }];
        if let Some(points) = points {
            let [colatitude, longitude, weight] = points.lists().map(cast_slice);
            return pack(GRID, &[cast_slice(&record), colatitude, longitude, weight]);
        }
        let rings: Vec<RingRecord> = memory::collect(rings::records(self))?;
        pack(
            GRID,
            &[cast_slice(&record), cast_slice(&rings), cast_slice(OrderRecord::new(origin.order).as_slice())],
        )
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let _float = float::Standard::enter();
        let mut lists = Lists::open(GRID, bytes)?;
        let GridRecord { kind, reversed, weighted, scattered, angle } = lists.record()?;
        let (reversed, weighted) = (FLAGS.decode(reversed)?, FLAGS.decode(weighted)?);
        if FLAGS.decode(scattered)? {
            let (colatitude, longitude, weight) = (lists.list()?, lists.list()?, lists.list()?);
            let grid = Self::scattered(&colatitude, &longitude, weighted.then_some(&weight[..]))?;
            return Ok(grid.with_first_longitude(angle)?.with_south_first(reversed));
        }
        let (records, order) = (lists.list()?, lists.list()?);
        rings::grid(KINDS.decode(kind)?, &records, &order, reversed, weighted)?
            .with_free_step((angle != 0.0).then_some(angle))
    }
}

#[doc(hidden)]
impl Butterfly {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (program, statistics) = (self.program(), self.statistics());
        let code = program.code();
        let record = [ButterflyRecord {
            rows: code.rows as u64,
            cols: code.cols as u64,
            variables: code.variables as u64,
            max_rank: statistics.max_rank as u64,
            peak_words: statistics.peak_words as u64,
            mean_rank: statistics.mean_rank,
            rank_deviation: statistics.rank_deviation,
        }];
        let steps = memory::collect(code.steps.iter().map(StepRecord::new))?;
        pack(
            BUTTERFLY,
            &[
                cast_slice(&record),
                cast_slice(&steps),
                cast_slice(&code.indices),
                cast_slice(program.entries()),
            ],
        )
    }

    /// The threads and the kernel come from the options.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        options.check()?;
        let mut lists = Lists::open(BUTTERFLY, bytes)?;
        let record: ButterflyRecord = lists.record()?;
        let (rows, cols) = (size(record.rows), size(record.cols));
        require!(
            [rows, cols].iter().all(|side| (1..=limits::MATRIX_SIDE).contains(side)),
            "the pickle is invalid: its matrix is {rows} x {cols}"
        );
        let steps = StepRecord::steps(&lists.list()?)?;
        let code = Code { rows, cols, variables: size(record.variables), steps, indices: lists.list()? };
        dataflow::check(&code)?;
        let entries: Vec<f64> = lists.list()?;
        let statistics = Statistics {
            max_rank: size(record.max_rank),
            mean_rank: record.mean_rank,
            rank_deviation: record.rank_deviation,
            stored_words: entries.len(),
            peak_words: size(record.peak_words),
        };
        Self::around(Program::new(code, Arc::new(entries))?, statistics, options)
    }
}

#[doc(hidden)]
impl<T: Real> Plan<T> {
    /// The options that decide its results, beside those of its spectrum: the ring truncation, the plain quadrature and
    /// the tolerance.
    pub fn deciding_options(&self) -> (RingTruncation, bool, f64) {
        let engine = &self.engine;
        match self.points {
            Some(_) => (RingTruncation::None, false, engine.recipe.tolerance),
            None => (engine.ring_truncation, engine.plain_quadrature, engine.recipe.tolerance),
        }
    }
}
