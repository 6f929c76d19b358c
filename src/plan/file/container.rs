//! The header of a file, and its sections as checksummed bytes.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use bytemuck::{Pod, Zeroable, bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};
use crc32fast::Hasher;

use crate::base::error::{Error, ErrorKind, Result, fail};
use crate::base::memory;

/// The first byte is not ASCII, and the last two change if the file is copied as text.
const MAGIC: [u8; 8] = *b"\x89BFSHT\r\n";
const BYTE_ORDER: u32 = 0x0102_0304;
/// The version that is written, and the newest that is read.
const VERSION: u32 = 2;
/// Sections, and the entries of each table, are padded with zeros to a multiple of this many bytes.
pub const ALIGNMENT: usize = 64;
/// Bytes that are hashed while they are still in the second-level cache.
const PIECE: usize = 1 << 18;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    byte_order: u32,
    version: u32,
    scalar_bytes: u32,
    checksums: [u32; 3],
    lengths: [u64; 3],
    /// Each bit is something that a reader must understand.
    features: u32,
    own_checksum: u32,
}

/// The feature of a plan whose outline has an order step after its summary.
pub const ORDER_STEP: u32 = 1;
/// That of a plan whose outline ends with scattered points.
pub const SCATTERED: u32 = 2;
/// With that, the points are those of a regional grid, whose rings stand in place of their lists.
pub const REGIONAL: u32 = 4;
/// The plan is on rings, and its scalar fields take a dense matrix.
pub const MATRIX: u32 = 8;
/// That of a plan whose FFTs make their tables on demand, which changes their rounding.
pub const FFTS_ON_DEMAND: u32 = 16;

const HEADER_BYTES: usize = size_of::<Header>();

impl Header {
    fn checksum(&self) -> u32 {
        crc32fast::hash(&bytes_of(self)[..HEADER_BYTES - 4])
    }
}

/// The sections, in the order of the file.
#[derive(Clone, Copy)]
pub enum Part {
    Outline,
    Code,
    Entries,
}

pub fn io_error(cause: io::Error) -> Error {
    Error::io(cause.raw_os_error(), format_args!("{cause}"))
}

/// The error for contents that match their checksum, but that no release writes.
pub fn invalid(reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::BadFile, format!("the file is invalid: {reason}"))
}

/// Refuses folders, devices and pipes, which can be neither mapped nor replaced.
pub fn check_regular(metadata: &Metadata) -> Result<()> {
    if metadata.is_dir() {
        return Err(Error::io(Some(libc::EISDIR), format_args!("it is a folder; it must be a file")));
    }
    if !metadata.is_file() {
        fail!(Io, "it is not a regular file");
    }
    Ok(())
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _held = CURSOR.lock();
    file.seek(io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, bytes)
}

/// An open file whose header is sound and whose length is what the header says.
pub struct Reader {
    pub file: File,
    header: Header,
    may_map: bool,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        // Opening a pipe would wait for a writer.
        check_regular(&fs::metadata(path).map_err(io_error)?)?;
        let file = File::open(path).map_err(io_error)?;
        let len = file.metadata().map_err(io_error)?.len();
        let (mut header, present) = (Header::zeroed(), len.min(HEADER_BYTES as u64) as usize);
        read_at(&file, &mut bytes_of_mut(&mut header)[..present], 0).map_err(io_error)?;
        if len == 0 {
            fail!(BadFile, "the file is empty");
        }
        if !header.magic.starts_with(&MAGIC[..present.min(MAGIC.len())]) {
            fail!(BadFile, "the file is not a bfsht plan: it does not begin with the magic number");
        }
        if present < HEADER_BYTES {
            fail!(BadFile, "the file is truncated: it is cut short in its header, after {len} bytes");
        }
        let Header { byte_order, version, scalar_bytes, features, lengths, .. } = header;
        if byte_order == BYTE_ORDER.swap_bytes() {
            fail!(
                BadFile,
                "the file comes from a machine with the other byte order; make the plan again here"
            );
        }
        if byte_order == BYTE_ORDER && version > VERSION {
            fail!(
                BadFile,
                "the file is newer than this release: its format version is {version}, not {VERSION}"
            );
        }
        if header.own_checksum != header.checksum() {
            fail!(BadFile, "the file is damaged or altered: the checksum of its header does not match");
        }
        let known = ORDER_STEP
            | FFTS_ON_DEMAND
            | SCATTERED
            | if features & SCATTERED != 0 { REGIONAL } else { MATRIX };
        if features & !known != 0 || (version == 1 && features != 0) {
            fail!(BadFile, "the file is newer than this release: it needs the features {features:#x}");
        }
        let is_aligned = lengths.iter().all(|len| len.is_multiple_of(ALIGNMENT as u64));
        if byte_order != BYTE_ORDER || version == 0 || !matches!(scalar_bytes, 4 | 8) || !is_aligned {
            return Err(invalid("its header has an impossible value"));
        }
        let whole = HEADER_BYTES as u128 + lengths.map(u128::from).iter().sum::<u128>();
        if whole > len.into() {
            fail!(BadFile, "the file is truncated: it is cut short after {len} of {whole} bytes");
        }
        if whole < len.into() {
            fail!(
                BadFile,
                "the file is damaged or altered: it has {len} bytes, but its plan ends after {whole}"
            );
        }
        if isize::try_from(len).is_err() {
            fail!(TooLarge, "the file has {len} bytes, which this machine cannot address");
        }
        Ok(Self { file, header, may_map: false })
    }

    /// # Safety
    /// Nothing may write to the file or shorten it while anything that was mapped from it lives.
    #[allow(unsafe_code)]
    pub unsafe fn mapped(self) -> Self {
        Self { may_map: true, ..self }
    }

    pub fn may_map(&self) -> bool {
        self.may_map
    }

    pub fn has_feature(&self, feature: u32) -> bool {
        self.header.features & feature != 0
    }

    pub fn version(&self) -> u32 {
        self.header.version
    }

    pub fn is_single_precision(&self) -> bool {
        self.header.scalar_bytes == 4
    }

    /// Where a section lies in the file.
    pub fn range(&self, part: Part) -> std::ops::Range<usize> {
        let start = HEADER_BYTES + self.header.lengths[..part as usize].iter().sum::<u64>() as usize;
        start..start + self.header.lengths[part as usize] as usize
    }

    /// Fills `bytes` from `offset` in the file, and adds them to a checksum. Threads may do so at once.
    pub fn read(&self, offset: usize, bytes: &mut [u8], hasher: &mut Hasher) -> Result<()> {
        for (piece, offset) in bytes.chunks_mut(PIECE).zip((offset..).step_by(PIECE)) {
            read_at(&self.file, piece, offset as u64).map_err(io_error)?;
            hasher.update(piece);
        }
        Ok(())
    }

    /// Compares the checksum of what was read with the header's.
    pub fn compare(&self, part: Part, checksum: u32) -> Result<()> {
        if checksum != self.header.checksums[part as usize] {
            let name = ["outline", "code", "entries"][part as usize];
            fail!(BadFile, "the file is damaged or altered: the checksum of its {name} does not match");
        }
        Ok(())
    }

    pub fn section(&self, part: Part) -> Section<'_> {
        Section { reader: self, part, unread: self.range(part), hasher: Hasher::new() }
    }
}

/// Reads one section from its start.
pub struct Section<'a> {
    reader: &'a Reader,
    part: Part,
    unread: std::ops::Range<usize>,
    hasher: Hasher,
}

impl Section<'_> {
    /// The next `count` records. They are allocated only if the section has them.
    pub fn records<R: Pod>(&mut self, count: u64, name: &str) -> Result<Vec<R>> {
        if count > (self.unread.len() / size_of::<R>()) as u64 {
            return Err(invalid(format_args!("it has no room for {count} {name}")));
        }
        let mut records = memory::filled(count as usize, R::zeroed())?;
        self.reader.read(self.unread.start, cast_slice_mut(&mut records), &mut self.hasher)?;
        self.unread.start += size_of_val(&records[..]);
        Ok(records)
    }

    /// Skips the rest of the section, and compares the checksum of the whole.
    pub fn verify(mut self) -> Result<()> {
        while !self.unread.is_empty() {
            self.records::<u8>(self.unread.len().min(PIECE) as u64, "bytes")?;
        }
        self.reader.compare(self.part, self.hasher.finalize())
    }
}

/// Writes the sections in order, and then the header before them.
pub struct Writer<'a> {
    out: BufWriter<&'a File>,
    header: Header,
    /// The bytes of the current section so far, and their checksum.
    written: usize,
    hasher: Hasher,
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a File, scalar_bytes: usize, features: u32) -> Result<Self> {
        let (mut out, blank) = (BufWriter::with_capacity(PIECE / 4, file), Header::zeroed());
        out.write_all(bytes_of(&blank)).map_err(io_error)?;
        let scalar_bytes = scalar_bytes as u32;
        let header = Header {
            magic: MAGIC,
            byte_order: BYTE_ORDER,
            version: VERSION,
            scalar_bytes,
            features,
            ..blank
        };
        Ok(Self { out, header, written: 0, hasher: Hasher::new() })
    }

    pub fn put<R: Pod>(&mut self, records: &[R]) -> Result<()> {
        for piece in cast_slice::<R, u8>(records).chunks(PIECE) {
            self.hasher.update(piece);
            self.out.write_all(piece).map_err(io_error)?;
        }
        self.written += size_of_val(records);
        Ok(())
    }

    pub fn align(&mut self) -> Result<()> {
        self.put(&[0u8; ALIGNMENT][..self.written.next_multiple_of(ALIGNMENT) - self.written])
    }

    pub fn end(&mut self, part: Part) -> Result<()> {
        self.align()?;
        self.header.lengths[part as usize] = std::mem::take(&mut self.written) as u64;
        self.header.checksums[part as usize] = std::mem::take(&mut self.hasher).finalize();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.header.own_checksum = self.header.checksum();
        self.out.rewind().map_err(io_error)?;
        self.out.write_all(bytes_of(&self.header)).map_err(io_error)?;
        self.out.flush().map_err(io_error)
    }
}
