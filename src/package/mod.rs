//! The zip archive around the parts, and the file around the archive.

mod atomic;
mod destination;
mod directory;
mod encryption;
mod relationships;
mod sniff;

use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

pub use atomic::replace_file;
use destination::Deferring;
pub use destination::Destination;
pub use encryption::{encrypt, needs_password};
pub use relationships::{Relationship, folder_of, relationships, relationships_part, relative};

use crate::error::{Error, Result};
use crate::limits::{self, Allowance};
use crate::xml::{Extent, Tree, Unparsed};

/// How much of a long part is enough to fill a screen.
const START_BYTES: u64 = 192 << 10;
/// Deflating is most of a save's time. Higher levels take twice as long, for a file about a sixth smaller.
const COMPRESSION_LEVEL: i64 = 2;

#[derive(Clone)]
struct Bytes(Arc<Vec<u8>>);

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// The archive as it was read. It is held in memory, so a save does not depend on what happens to the file.
#[derive(Clone)]
pub struct Package {
    archive: ZipArchive<Cursor<Bytes>>,
    entries: FxHashMap<String, usize>,
    length: usize,
    /// With one, nothing of the file may reach the disk unless it is encrypted.
    pub password: Option<Arc<str>>,
    /// Of the file as it is stored, if that is not the archive.
    digest: Option<String>,
}

/// What an entry that has changed is to hold.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Tree(&'a Tree),
    Bytes(&'a [u8]),
    Dropped,
}

impl Content<'_> {
    fn write_to(self, out: &mut impl io::Write) -> io::Result<()> {
        match self {
            Content::Tree(tree) => tree.write_to(out),
            Content::Bytes(bytes) => out.write_all(bytes),
            Content::Dropped => Ok(()),
        }
    }
}

/// Part names match whatever their letter case, slashes and percent-encoding.
pub fn part_key(name: &str) -> String {
    let name = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

impl Package {
    pub fn open(path: &Path, password: Option<&str>) -> Result<Package> {
        let read = || -> io::Result<Option<Vec<u8>>> {
            let file = std::fs::File::open(path)?;
            let length = file.metadata()?.len();
            if length > limits::FILE_BYTES {
                return Ok(None);
            }
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(length as usize).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
            file.take(limits::FILE_BYTES).read_to_end(&mut bytes)?;
            Ok(Some(bytes))
        };
        let past = || {
            Error::Unreadable(format!(
                "it is larger than the limit of {} GiB; split it in Word",
                limits::FILE_BYTES >> 30
            ))
        };
        let bytes = read().map_err(Error::io("read", path))?.ok_or_else(past)?;
        let Some(password) = password.filter(|_| encryption::is_encrypted(&bytes)) else { return Package::new(bytes) };
        Ok(Package {
            password: Some(password.into()),
            digest: Some(digest(&bytes)),
            ..Package::new(encryption::decrypt(bytes.clone(), password)?)?
        })
    }

    pub fn new(bytes: Vec<u8>) -> Result<Package> {
        let (length, bytes) = (bytes.len(), Bytes(Arc::new(bytes)));
        if let Some(why) = sniff::other_format(&bytes.0) {
            return Err(Error::Unreadable(why.to_owned()));
        }
        let archive = ZipArchive::new(Cursor::new(bytes.clone())).map_err(|_| sniff::not_a_zip(&bytes.0))?;
        // With its own directory cut off, a file may seem to be the archive that is embedded in it.
        if archive.offset() > 0 && bytes.0.starts_with(b"PK\x03\x04") {
            return Err(sniff::not_a_zip(&bytes.0));
        }
        if archive.len() > limits::ENTRIES {
            return Err(Error::Unreadable(format!("it has more entries than the limit of {}", limits::ENTRIES)));
        }
        if let Some(name) = bytes.0.get(archive.central_directory_start() as usize..).and_then(directory::repeated_name)
        {
            return Err(Error::Unreadable(format!(
                "it has two entries named {name}, and another program may read the other; ask for another copy"
            )));
        }
        let names = archive.file_names_raw().map(|name| part_key(&String::from_utf8_lossy(name)));
        let entries = names.zip(0..).collect();
        Ok(Package { archive, entries, length, password: None, digest: None })
    }

    /// The key of every entry.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    pub fn file_size(&self) -> usize {
        self.length
    }

    pub fn contains(&self, name: &str) -> bool {
        self.entries.contains_key(&part_key(name))
    }

    /// The inflated size that the archive declares for a part.
    pub fn size_of(&self, name: &str) -> u64 {
        let entry = self.entries.get(&part_key(name)).and_then(|&index| self.archive.by_index_data(index).ok());
        entry.map_or(0, |entry| entry.size())
    }

    /// Whether reading only the start of a part would save time.
    pub fn is_long(&self, name: &str) -> bool {
        self.size_of(name) > 4 * START_BYTES
    }

    /// At most `most` bytes of an entry, inflated, if the archive has it.
    pub fn read(&self, name: &str, most: u64) -> Result<Option<Vec<u8>>> {
        let Some(&index) = self.entries.get(&part_key(name)) else { return Ok(None) };
        let damaged = |why: &dyn std::fmt::Display| {
            Error::Unreadable(format!("the file is damaged: {name} cannot be unpacked ({why}); ask for another copy"))
        };
        let (size, mut archive) = (self.size_of(name), self.archive.clone());
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        let wanted = if size > most { most } else { size + 1 };
        let mut bytes = Vec::with_capacity(wanted as usize);
        entry.take(wanted).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        if bytes.len() as u64 > size { Err(damaged(&"it is larger than the archive says")) } else { Ok(Some(bytes)) }
    }

    /// Inflates and parses a part, if the archive has it.
    pub fn tree(&self, name: &str, extent: Extent, allowance: &Allowance) -> Result<Option<Tree>> {
        let size = if extent == Extent::Start { self.size_of(name).min(START_BYTES) } else { self.size_of(name) };
        allowance.take_bytes(usize::try_from(size).unwrap_or(usize::MAX)).map_err(|why| too_large(&why))?;
        let Some(bytes) = self.read(name, size)? else { return Ok(None) };
        Tree::parse_within(bytes, extent, allowance).map(Some).map_err(|why| match why {
            Unparsed::TooLarge(why) => too_large(&why),
            Unparsed::Malformed(why) => Error::Unreadable(format!(
                "{name} cannot be read: {why}; open it in Word and save it again, or ask for another copy"
            )),
        })
    }

    /// Why a zip archive with no Word document in it cannot be opened.
    pub fn not_word(&self, main_root: Option<&str>) -> Error {
        Error::Unreadable(sniff::other_package(self, main_root).to_owned())
    }

    /// Identifies the content, without inflating any of it.
    pub fn fingerprint(&self) -> String {
        self.digest.clone().unwrap_or_else(|| fingerprint(&self.archive))
    }

    /// The archive with these entries replaced, added or left out. Every other is copied still compressed.
    pub fn write_to(&self, out: &mut dyn Destination, changed: &[(&str, Content<'_>)]) -> io::Result<()> {
        let mut archive = self.archive.clone();
        if changed.is_empty() {
            return out.write_all(&archive.into_inner().into_inner().0);
        }
        let mut out = Deferring::new(out);
        let mut zip = ZipWriter::new(&mut out);
        let (mut replaced, mut added) = (FxHashMap::default(), Vec::new());
        for &(name, content) in changed {
            match self.entries.get(&part_key(name)) {
                Some(&index) => drop(replaced.insert(index, content)),
                None if matches!(content, Content::Dropped) => {}
                None => added.push((name, content)),
            }
        }
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(COMPRESSION_LEVEL));
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index)?;
            match replaced.get(&index) {
                Some(Content::Dropped) => {}
                Some(content) => {
                    zip.start_file(
                        entry.name()?,
                        options.last_modified_time(entry.last_modified().unwrap_or_default()),
                    )?;
                    content.write_to(&mut zip)?;
                }
                None => zip.raw_copy_file(entry)?,
            }
        }
        for (name, content) in added {
            zip.start_file(name, options)?;
            content.write_to(&mut zip)?;
        }
        zip.set_raw_comment(archive.comment().into())?;
        zip.finish()?;
        out.outcome
    }
}

fn too_large(why: &str) -> Error {
    Error::Unreadable(format!("{why}; or split the document in Word"))
}

/// The fingerprint of a file on disk, if it is an archive.
pub fn fingerprint_of(path: &Path) -> Option<String> {
    if needs_password(path) {
        return Some(digest(&std::fs::read(path).ok()?));
    }
    let file = io::BufReader::new(std::fs::File::open(path).ok()?);
    Some(fingerprint(&ZipArchive::new(file).ok()?))
}

fn fingerprint<R: Read + Seek>(archive: &ZipArchive<R>) -> String {
    let mut hash = Sha256::new();
    for entry in (0..archive.len()).filter_map(|index| archive.by_index_data(index).ok()) {
        hash.update(entry.name_raw());
        hash.update(entry.crc32().to_le_bytes());
        hash.update(entry.size().to_le_bytes());
    }
    hex(&hash.finalize())
}

/// A short, stable name for some bytes.
pub fn digest(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

fn hex(hash: &[u8]) -> String {
    hash.iter().take(12).map(|byte| format!("{byte:02x}")).collect()
}
