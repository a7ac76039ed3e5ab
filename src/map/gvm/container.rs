//! The frame of a `.gvm` file, which `docs/gvm.md` specifies.
//!
//! ```text
//! header   magic (8) | version (u32) | CRC-32 of all that follows it (u32) | the file's length (u64)
//! chunk    tag (4) | zero (u32) | length (u64) | contents | zeros up to a multiple of 8
//! ```

use crate::Setting;
use crate::base::message::Outcome;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

const _: () = assert!(cfg!(target_endian = "little"), "maps are read and written as they lie in memory");

/// As in PNG, the line ends and the high bit show a transfer that treated the file as text.
const MAGIC: [u8; 8] = *b"\x89GVM\r\n\x1a\n";
const VERSION: u32 = 2;
const ALIGNMENT: usize = 8;
const MAX_CHUNKS: usize = 512;

pub(super) type Tag = [u8; 4];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: u32,
    checksum: u32,
    file_bytes: u64,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ChunkHead {
    tag: Tag,
    reserved: u32,
    bytes: u64,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged ({cause}); encode the drawing again")
}

pub(super) fn write(version: u32, chunks: &[(Tag, &[u8])], mut file: impl Write) -> io::Result<()> {
    let head = |&(tag, contents): &(Tag, &[u8])| ChunkHead { tag, reserved: 0, bytes: contents.len() as u64 };
    let heads: Vec<ChunkHead> = chunks.iter().map(head).collect();
    let mut body: Vec<&[u8]> = Vec::new();
    for (head, (_, contents)) in heads.iter().zip(chunks) {
        body.extend([
            bytemuck::bytes_of(head),
            contents,
            &[0; ALIGNMENT][..contents.len().wrapping_neg() % ALIGNMENT],
        ]);
    }
    let file_bytes = (size_of::<Header>() + body.iter().map(|piece| piece.len()).sum::<usize>()) as u64;
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&file_bytes.to_le_bytes());
    body.iter().for_each(|piece| hasher.update(piece));
    let header = Header { magic: MAGIC, version, checksum: hasher.finalize(), file_bytes };
    file.write_all(bytemuck::bytes_of(&header))?;
    body.into_iter().try_for_each(|piece| file.write_all(piece))
}

/// A file whose length and checksum are right. Nothing larger than a chunk of it is ever allocated.
pub(super) struct Chunks<R> {
    file: R,
    pub version: u32,
    /// Each chunk, and where its contents start.
    index: Vec<(ChunkHead, u64)>,
}

pub(super) fn unreadable(cause: io::Error) -> String {
    format!("{cause}; check the path and its permissions")
}

impl<R: Read + Seek> Chunks<R> {
    pub fn open(mut file: R) -> Outcome<Self> {
        let length = file.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let mut header = Header::zeroed();
        let known = length.min(size_of::<Header>() as u64) as usize;
        read_at(&mut file, 0, &mut bytemuck::bytes_of_mut(&mut header)[..known])?;
        let Header { magic, version, checksum, file_bytes } = header;
        if length == 0 {
            return Err("the file is empty; encode the drawing again".into());
        } else if magic[..known.min(4)] != MAGIC[..known.min(4)] {
            return Err("it is not a Graver feature map; make one with graver encode".into());
        } else if known < size_of::<Header>() {
            return Err("it is truncated within its header; copy it again".into());
        } else if magic != MAGIC {
            return Err(
                "its line ends were changed as if it were text; copy it again as a binary file".into()
            );
        } else if version > VERSION {
            return Err(format!(
                "the map is of version {version}, and this Graver reads up to {VERSION}; update Graver"
            ));
        } else if length < file_bytes {
            return Err(format!("it is truncated, with {length} of its {file_bytes} bytes; copy it again"));
        } else if version == 0 || length > file_bytes {
            return Err(damaged("its header does not fit it"));
        }

        let (mut hasher, mut buffer) = (crc32fast::Hasher::new(), vec![0; 1 << 16]);
        let checked_from = std::mem::offset_of!(Header, file_bytes) as u64;
        for start in (checked_from..length).step_by(buffer.len()) {
            let part = &mut buffer[..(length - start).min(1 << 16) as usize];
            read_at(&mut file, start, part)?;
            hasher.update(part);
        }
        if hasher.finalize() != checksum {
            return Err(
                "it is corrupt (its checksum is wrong); copy it again, or encode the drawing again".into()
            );
        }

        let (mut index, mut position) = (Vec::new(), size_of::<Header>() as u64);
        while position < length {
            let (mut head, start) = (ChunkHead::zeroed(), position + size_of::<ChunkHead>() as u64);
            if start <= length {
                read_at(&mut file, position, bytemuck::bytes_of_mut(&mut head))?;
            }
            if start > length || head.bytes > length - start || index.len() == MAX_CHUNKS {
                return Err(damaged("its chunks do not fit it"));
            }
            position = start + head.bytes.next_multiple_of(ALIGNMENT as u64);
            index.push((head, start));
        }
        Ok(Self { file, version, index })
    }

    /// All the records of a chunk.
    pub fn all<T: Pod>(&mut self, tag: Tag) -> Outcome<Vec<T>> {
        let bytes = self.find(tag)?.0.bytes;
        let count = usize::try_from(bytes / size_of::<T>() as u64).ok();
        let count =
            count.filter(|_| bytes.is_multiple_of(size_of::<T>() as u64)).ok_or_else(|| misfit(tag))?;
        self.part(tag, 0..count)
    }

    /// Some of the records of a chunk.
    pub fn part<T: Pod>(&mut self, tag: Tag, range: Range<usize>) -> Outcome<Vec<T>> {
        let (head, start) = self.find(tag)?;
        if range.end as u64 > head.bytes / size_of::<T>() as u64 {
            return Err(misfit(tag));
        }
        let mut records = bytemuck::try_zeroed_vec(range.len())
            .map_err(|()| format!("it does not fit in memory; encode with a smaller {}", Setting::Grid))?;
        read_at(
            &mut self.file,
            start + (range.start * size_of::<T>()) as u64,
            bytemuck::cast_slice_mut(&mut records),
        )?;
        Ok(records)
    }

    /// The records of a chunk that must have `count` of them.
    pub fn exactly<T: Pod>(&mut self, tag: Tag, count: usize) -> Outcome<Vec<T>> {
        if self.find(tag)?.0.bytes != count as u64 * size_of::<T>() as u64 {
            return Err(misfit(tag));
        }
        self.all(tag)
    }

    fn find(&self, tag: Tag) -> Outcome<(ChunkHead, u64)> {
        let found = self.index.iter().find(|(head, _)| head.tag == tag).copied();
        found.ok_or_else(|| damaged(format_args!("it has no {} chunk", tag.escape_ascii())))
    }
}

pub(super) fn misfit(tag: Tag) -> String {
    damaged(format_args!("its {} chunk does not fit the rest", tag.escape_ascii()))
}

fn read_at(file: &mut (impl Read + Seek), position: u64, bytes: &mut [u8]) -> Outcome<()> {
    file.seek(SeekFrom::Start(position)).and_then(|_| file.read_exact(bytes)).map_err(unreadable)
}
