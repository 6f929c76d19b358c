//! A file taken apart as `docs/internals/file-format.md` describes it, with none of the library's code.

use std::ops::Range;

/// Indices of [`Image::parts`].
pub const HEADER: usize = 0;
pub const OUTLINE: usize = 1;
pub const CODE: usize = 2;
pub const WEIGHTS: usize = 3;

/// The offset of the format version in the header.
pub const VERSION: usize = 12;

/// Offsets in the outline.
pub const LMAX: usize = 0;
pub const MMAX: usize = 4;
pub const KIND: usize = 24;
pub const RING_COUNT: usize = 36;
pub const ROWS: usize = 40;
pub const WIDTH: usize = 44;
pub const TOLERANCE: usize = 48;
pub const RINGS: usize = 56;

/// Marks the last use of a slot.
pub const LAST: u32 = 1 << 31;

#[derive(Clone)]
pub struct Image {
    pub parts: [Vec<u8>; 4],
}

impl Image {
    pub fn new(file: &[u8]) -> Self {
        let length = |i: usize| u64::from_ne_bytes(file[32 + 8 * i..][..8].try_into().unwrap()) as usize;
        let mut rest = file;
        Self {
            parts: [64, length(0), length(1), length(2)].map(|len| rest.split_off(..len).unwrap().to_vec()),
        }
    }

    pub fn word(&self, part: usize, at: usize) -> usize {
        u32::from_ne_bytes(self.parts[part][at..at + 4].try_into().unwrap()) as usize
    }

    pub fn set(&mut self, part: usize, at: usize, bytes: &[u8]) {
        self.parts[part][at..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn push(&mut self, part: usize, words: &[u32]) {
        self.parts[part].extend(words.iter().flat_map(|word| word.to_ne_bytes()));
    }

    pub fn pad(&mut self, part: usize) {
        let len = self.parts[part].len().next_multiple_of(64);
        self.parts[part].resize(len, 0);
    }

    /// Where the records of the blocks lie in the outline.
    pub fn blocks(&self) -> Range<usize> {
        let start = RINGS + 64 * self.word(OUTLINE, RING_COUNT);
        start..start + 8 * (self.word(OUTLINE, MMAX) / self.word(OUTLINE, WIDTH) + 1)
    }

    /// Where the records of the tables start. From version 2 on, the recipe's lies between them and the blocks.
    pub fn tables(&self) -> usize {
        self.blocks().end + if self.word(HEADER, VERSION) > 1 { 16 } else { 0 }
    }

    /// How many steps of the first block's tables interpolate.
    pub fn interpolations(&self) -> usize {
        let (mut start, mut count) = (0, 0);
        for record in (0..4).map(|table| self.tables() + 32 * table) {
            let [steps, indices] = [8, 16].map(|at| self.word(OUTLINE, record + at));
            let records = (0..steps).map(|step| start + 32 * step);
            count += records
                .filter(|step| self.word(CODE, step + 28) == 1 && self.word(CODE, step + 8) > 0)
                .count();
            start += 32 * steps + 4 * indices;
        }
        count
    }

    /// The file, with lengths and checksums that match whatever the sections now hold.
    pub fn sealed(mut self) -> Vec<u8> {
        for (i, part) in [OUTLINE, CODE, WEIGHTS].into_iter().enumerate() {
            self.pad(part);
            self.set(HEADER, 20 + 4 * i, &crc32fast::hash(&self.parts[part]).to_ne_bytes());
            self.set(HEADER, 32 + 8 * i, &(self.parts[part].len() as u64).to_ne_bytes());
        }
        self.set(HEADER, 60, &crc32fast::hash(&self.parts[HEADER][..60]).to_ne_bytes());
        self.parts.concat()
    }

    /// The image of a plan's grid and spectrum alone, ready for blocks of this width in this version.
    pub fn without_blocks(mut self, width: u32, version: u32) -> Self {
        self.set(HEADER, VERSION, &version.to_ne_bytes());
        let end = self.blocks().start;
        self.parts[OUTLINE].truncate(end);
        self.parts[CODE..].fill(Vec::new());
        self.set(OUTLINE, WIDTH, &width.to_ne_bytes());
        self
    }

    /// Appends a table, after all the blocks. A step is its first weight, `rows`, `inner`, `source`, `target`,
    /// `start` and its kind.
    pub fn push_table(&mut self, slots: usize, steps: &[[u32; 7]], indices: &[u32], weights: &[f64]) {
        let counts = [slots, steps.len(), indices.len(), weights.len()];
        self.parts[OUTLINE].extend(counts.into_iter().flat_map(|count| (count as u64).to_ne_bytes()));
        for step in steps {
            self.parts[CODE].extend(u64::from(step[0]).to_ne_bytes());
            self.push(CODE, &step[1..]);
        }
        self.push(CODE, indices);
        for &weight in weights {
            match self.word(HEADER, 16) {
                4 => self.parts[WEIGHTS].extend((weight as f32).to_ne_bytes()),
                _ => self.parts[WEIGHTS].extend(weight.to_ne_bytes()),
            }
        }
        self.pad(WEIGHTS);
    }
}
