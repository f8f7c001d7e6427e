//! Files that need a password (MS-OFFCRYPTO). The cryptography is all in two crates.

use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use crate::error::{Error, Result};

const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub fn is_encrypted(bytes: &[u8]) -> bool {
    let stream: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    bytes.starts_with(COMPOUND_FILE) && memchr::memmem::find(bytes, &stream).is_some()
}

/// Any other file is known by its first four bytes, and a pipe is not read from at all.
pub fn needs_password(path: &Path) -> bool {
    let mut start = [0; 4];
    let is_compound = path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == COMPOUND_FILE;
    is_compound
        && path.metadata().is_ok_and(|data| data.len() <= crate::limits::FILE_BYTES)
        && std::fs::read(path).is_ok_and(|bytes| is_encrypted(&bytes))
}

pub fn decrypt(bytes: Vec<u8>, password: &str) -> Result<Vec<u8>> {
    let unreadable = |why: &str| Err(Error::Unreadable(why.to_owned()));
    match std::panic::catch_unwind(|| office_crypto::decrypt_from_bytes(bytes, password)) {
        Ok(Ok(plain)) if plain.starts_with(b"PK\x03\x04") => Ok(plain),
        Ok(Ok(_)) => unreadable("that password is wrong"),
        _ => unreadable("it is damaged, or encrypted in a way that docxrev cannot read; remove the password in Word"),
    }
}

pub fn encrypt(plain: &[u8], password: &str) -> io::Result<Vec<u8>> {
    let mut writer =
        ms_offcrypto_writer::Ecma376AgileWriter::create(&mut rand::rng(), password, Cursor::new(Vec::new()))?;
    writer.write_all(plain)?;
    Ok(writer.into_inner()?.into_inner())
}
