//! One record of tuning for each instruction set: what suits a processor, apart from what the kernels compute.
//!
//! The shapes of the recurrence's tiles set the order of its sums, and the rates set the automatic choice of
//! method. No other number here changes a result.

/// What the kernels and the cost model know of one instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The number of vector registers.
    pub registers: usize,
    pub tile: TileShape,
    pub caches: CacheLimits,
    pub prefetch: PrefetchDistances,
    /// Whether stores can go past the caches.
    pub streaming: bool,
    pub rates: Rates,
}

/// How much of a result is held in registers at a time.
#[derive(Clone, Copy, Debug)]
pub struct TileShape {
    /// The rows of a product's tile, from 1 to 6, and its vectors in each row, 2 or 4.
    pub rows: usize,
    pub vectors: usize,
    /// Whether a multiply-add can take a factor from one lane of a vector.
    pub by_lane: bool,
    /// `None` if one tile is wide enough alone.
    pub slab: Option<SlabShape>,
    /// The vectors of ring pairs in a tile of the recurrence, and of its transpose: 1, 2 or 4.
    pub sum_vectors: usize,
    pub project_vectors: usize,
}

/// A product's tiles that lie side by side and share the work of finding their rows.
#[derive(Clone, Copy, Debug)]
pub struct SlabShape {
    /// The most bytes of a row that a slab covers.
    pub bytes: usize,
    /// With more source rows than this a slab is one tile, so that their part of it stays in the caches.
    pub most_source_rows: usize,
}

/// What is taken to stay in the caches.
#[derive(Clone, Copy, Debug)]
pub struct CacheLimits {
    /// FFT passes over at most this many bytes go together, within the first-level cache.
    pub fft_bytes: usize,
    /// A panel that spans fewer bytes stays in the second-level cache, and is not prefetched.
    pub panel_bytes: usize,
    /// Up to this degree the series of a group stay in the caches, and are not prefetched.
    pub series_degree: usize,
    /// The Fourier stage prefetches nothing for a field of at most this many bytes.
    pub small_field_bytes: usize,
    /// A field of more bytes will have left the caches by the time the next stage wants it.
    pub field_bytes: usize,
    /// A plan of more bytes will have left them by the time the next field wants it.
    pub plan_bytes: usize,
    /// At small degrees, a table of more bytes is shared by a few fields.
    pub lane_table_bytes: usize,
    /// There the rings of a batch of more bytes are prefetched.
    pub lane_field_bytes: usize,
}

/// How far ahead of their use things are prefetched.
#[derive(Clone, Copy, Debug)]
pub struct PrefetchDistances {
    /// A program's entries, its outer rows, and the indices of its steps.
    pub entry_bytes: usize,
    pub outer_rows: usize,
    pub steps: usize,
    /// A step prefetches at most one outer row for this many of its entries.
    pub entries_per_row: usize,
    /// The rows that a batch of the recurrence moves, each of which may be on a page of its own.
    pub batch_rows: usize,
    /// The rows of an array with the field index fastest.
    pub interleaved_rows: usize,
    /// The point blocks of a copy that is longer than a ring.
    pub point_blocks: usize,
}

/// Speeds for the cost model. Those of x86 and of the portable kernels were fitted on Zen 5.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// Multiply-adds a second in double precision, in products with the tables and in the recurrence.
    pub product: f64,
    pub recurrence: f64,
    /// Products on rows of fewer than `narrow_bytes` take `narrow_factor` times as long, since their tiles
    /// have too few sums to cover the latency of their loads.
    pub narrow_bytes: usize,
    pub narrow_factor: f64,
}

impl Rates {
    /// Lowering and planning gain less from wide vectors than products do: their speed goes as this power.
    const SLOWNESS_EXPONENT: f64 = 0.8;

    /// How many times as long lowering and planning take as with AVX-512.
    pub fn slowness(&self) -> f64 {
        (AVX512.rates.product / self.product).powf(Self::SLOWNESS_EXPONENT)
    }
}

/// Where a kernel's results go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stores {
    /// Through the caches.
    #[default]
    Cached,
    /// Past them, where the alignment allows. That saves reading each line before it is written.
    Streamed,
}

impl Tuning {
    /// How to write part of a field of `field_bytes`.
    pub fn stores(&self, field_bytes: usize) -> Stores {
        if self.streaming && field_bytes > self.caches.field_bytes {
            Stores::Streamed
        } else {
            Stores::Cached
        }
    }
}

const SLAB: SlabShape = SlabShape { bytes: 512, most_source_rows: 256 };

pub const AVX512: Tuning = Tuning {
    registers: 32,
    tile: TileShape { rows: 6, vectors: 4, by_lane: false, slab: None, sum_vectors: 4, project_vectors: 4 },
    caches: CacheLimits {
        fft_bytes: 16 << 10,
        panel_bytes: 400 << 10,
        series_degree: 200,
        small_field_bytes: 1 << 19,
        field_bytes: 6 << 20,
        plan_bytes: 13 << 20,
        lane_table_bytes: 1 << 15,
        lane_field_bytes: 1 << 17,
    },
    prefetch: PrefetchDistances {
        entry_bytes: 64 << 10,
        outer_rows: 96,
        steps: 2,
        entries_per_row: 48,
        batch_rows: 24,
        interleaved_rows: 24,
        point_blocks: 12,
    },
    streaming: true,
    rates: Rates { product: 44e9, recurrence: 51e9, narrow_bytes: 256, narrow_factor: 1.05 },
};

#[cfg(target_arch = "x86_64")]
pub const AVX2: Tuning = Tuning {
    registers: 16,
    tile: TileShape { vectors: 2, slab: Some(SLAB), sum_vectors: 2, ..AVX512.tile },
    caches: CacheLimits { plan_bytes: 5 << 19, ..AVX512.caches },
    streaming: true,
    rates: Rates { product: 22.7e9, recurrence: 24.6e9, narrow_bytes: 0, narrow_factor: 1.0 },
    ..AVX512
};

/// Nothing here was measured. The rates are estimates for a Neoverse V1 at 2.6 GHz, which `CONTRIBUTING.md` derives,
/// and the caches and distances are those of x86. NEON's store past the caches is only a hint, and is not used.
pub const NEON: Tuning = Tuning {
    registers: 32,
    tile: TileShape { by_lane: true, slab: Some(SLAB), sum_vectors: 2, ..AVX512.tile },
    streaming: false,
    rates: Rates { product: 15e9, recurrence: 12e9, narrow_bytes: 0, narrow_factor: 1.0 },
    ..AVX512
};

pub const PORTABLE: Tuning = Tuning {
    registers: 16,
    tile: TileShape { vectors: 2, slab: Some(SLAB), sum_vectors: 1, project_vectors: 2, ..AVX512.tile },
    streaming: false,
    rates: Rates { product: 11e9, recurrence: 7e9, narrow_bytes: 0, narrow_factor: 1.0 },
    ..AVX512
};
