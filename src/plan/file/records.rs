//! The records of the format, as they lie in a file. Their layouts and codes can never change.

use std::fmt::Debug;

use bytemuck::{Pod, Zeroable};

use super::container::invalid;
use crate::base::error::{Result, fail, require};
use crate::base::extended::Extended;
use crate::base::memory;
use crate::grid::{Equiangular, Kind, PointOrder, Ring};
use crate::kernel::program::Step;
use crate::options::{Layout, Method, Normalization, RingTruncation};
use crate::recipe::{Path, Sharing};

/// The values of a choice, each at the place of its code. New ones are appended.
pub struct Codes<C: 'static>(&'static str, &'static [C]);

pub const KINDS: Codes<Kind> = Codes(
    "kind of grid",
    &[
        Kind::Listed,
        Kind::Gauss,
        Kind::ReducedGauss,
        Kind::Healpix,
        Kind::Equiangular(Equiangular::Poles),
        Kind::Equiangular(Equiangular::Midpoints),
        Kind::Equiangular(Equiangular::DriscollHealy),
        Kind::EquallySpaced,
        Kind::Irregular,
        Kind::Regional,
    ],
);
pub const LAYOUTS: Codes<Layout> = Codes("layout", &[Layout::Packed, Layout::Real, Layout::Complex]);
pub const NORMALIZATIONS: Codes<Normalization> = Codes(
    "normalization",
    &[Normalization::Orthonormal, Normalization::FourPi, Normalization::Schmidt, Normalization::Legendre],
);
pub const TRUNCATIONS: Codes<RingTruncation> =
    Codes("ring truncation", &[RingTruncation::None, RingTruncation::Ifs]);
/// Version 1 has only the first three.
pub const METHODS: Codes<(Method, Sharing)> = Codes(
    "method",
    &[
        (Method::Recurrence, Sharing::Separate),
        (Method::Dense, Sharing::Separate),
        (Method::Butterfly, Sharing::Separate),
        (Method::Dense, Sharing::Shared),
        (Method::Butterfly, Sharing::Shared),
    ],
);
pub const PATHS: Codes<Path> = Codes("path", &[Path::Blocks, Path::Lanes]);
/// Whether the rings have weights, and the option `plain_quadrature`.
pub const WEIGHTINGS: Codes<(bool, bool)> =
    Codes("weighting", &[(false, false), (true, false), (false, true), (true, true)]);
/// Whether the rings are reversed, and whether an [`OrderRecord`] follows them.
pub const ORDERINGS: Codes<(bool, bool)> = Codes("ordering", WEIGHTINGS.1);
pub const FLAGS: Codes<bool> = Codes("flag", &[false, true]);

impl<C: Copy + Debug + PartialEq> Codes<C> {
    pub fn encode(&self, value: C) -> Result<u32> {
        match self.1.iter().position(|&known| known == value) {
            Some(code) => Ok(code as u32),
            None => fail!(Unsupported, "plan files have no code for the {} {value:?}", self.0),
        }
    }

    pub fn decode(&self, code: u32) -> Result<C> {
        let unknown = || invalid(format_args!("it has the unknown {} {code}", self.0));
        self.1.get(code as usize).copied().ok_or_else(unknown)
    }
}

/// The start of the outline.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SummaryRecord {
    pub lmax: u32,
    pub mmax: u32,
    pub layout: u32,
    pub normalization: u32,
    pub condon_shortley: u32,
    pub ring_truncation: u32,
    pub kind: u32,
    pub ordering: u32,
    pub weighting: u32,
    pub rings: u32,
    pub pairs: u32,
    pub block_size: u32,
    pub tolerance: f64,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct RingRecord {
    cos: [f64; 2],
    sin: [f64; 2],
    first_longitude: f64,
    pub unturned: f64,
    weight: f64,
    len: u64,
}

impl RingRecord {
    pub fn new(&Ring { cos, sin, len, first_longitude, weight }: &Ring, unturned: f64) -> Self {
        let [cos, sin] = [cos, sin].map(|x| [x.hi, x.lo]);
        Self { cos, sin, first_longitude, unturned, weight: weight.unwrap_or(0.0), len: len as u64 }
    }

    pub fn ring(&self, weighted: bool) -> Ring {
        let [cos, sin] = [self.cos, self.sin].map(|[hi, lo]| Extended { hi, lo });
        let weight = weighted.then_some(self.weight);
        Ring { cos, sin, len: size(self.len), first_longitude: self.first_longitude, weight }
    }
}

/// The order of the points, unless each ring runs eastward once round the globe. Both are 0 for NESTED order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct OrderRecord {
    circle: u32,
    step: u32,
}

impl OrderRecord {
    pub fn new(order: PointOrder) -> Option<Self> {
        match order {
            PointOrder::Eastward => None,
            PointOrder::Columns { circle, step } => Some(Self { circle: circle as u32, step: step as u32 }),
            PointOrder::Nested => Some(Self { circle: 0, step: 0 }),
        }
    }

    pub fn order(&self) -> PointOrder {
        match (self.circle as usize, self.step as usize) {
            (0, 0) => PointOrder::Nested,
            (circle, step) => PointOrder::Columns { circle, step },
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct BlockRecord {
    pub first_pair: u32,
    pub method: u32,
}

/// What version 2 has between the blocks and the tables.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct RecipeRecord {
    pub unpatched_start: u32,
    pub unpatched_end: u32,
    pub path: u32,
    /// Zero.
    pub padding: u32,
}

/// How many of each thing a table has.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct TableRecord {
    pub variables: u64,
    pub steps: u64,
    pub indices: u64,
    pub entries: u64,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct StepRecord {
    entries: u64,
    rows: u32,
    inner: u32,
    source: u32,
    target: u32,
    start: u32,
    /// 1 if the step interpolates; 0 if it writes rows of the result, and has no `start`.
    interpolates: u32,
}

impl StepRecord {
    pub fn new(&Step { entries, rows, inner, source, target, start }: &Step) -> Self {
        let (start, interpolates) = (start.unwrap_or(0), start.is_some().into());
        Self { entries: entries as u64, rows, inner, source, target, start, interpolates }
    }

    pub fn steps(stored: &[Self]) -> Result<Vec<Step>> {
        let mut steps = memory::with_capacity(stored.len())?;
        steps.extend(stored.iter().map_while(Self::step));
        require!(steps.len() == stored.len(), "step {} of a table is of an unknown kind", steps.len());
        Ok(steps)
    }

    /// The step, or none if the record is of no known kind.
    fn step(&self) -> Option<Step> {
        let Self { entries, rows, inner, source, target, start, interpolates } = *self;
        let start = (interpolates == 1).then_some(start);
        (interpolates <= 1).then_some(Step { entries: size(entries), rows, inner, source, target, start })
    }
}

/// A stored count. One that this machine cannot address becomes one that every check refuses.
pub fn size(count: u64) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}
