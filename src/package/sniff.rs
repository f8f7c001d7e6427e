//! Naming a file that is not a Word document, and what to do about it.

use super::Package;
use crate::error::Error;

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"{\\rtf", "it is an RTF file; save it as .docx in Word or LibreOffice first"),
    (b"%PDF", "it is a PDF; ask for the Word file"),
    (b"<?xml", "it is a plain XML file; save it as .docx in Word first"),
];

pub fn other_format(bytes: &[u8]) -> Option<&'static str> {
    if bytes.is_empty() {
        return Some("the file is empty; ask for another copy");
    }
    if !bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return SIGNATURES.iter().find(|row| bytes.starts_with(row.0)).map(|row| row.1);
    }
    let has_stream = |name: &str| {
        let name: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        memchr::memmem::find(bytes, &name).is_some()
    };
    Some(if has_stream("EncryptedPackage") {
        "it is encrypted with a password; open it on a terminal to be asked for that, or set DOCXREV_PASSWORD"
    } else if has_stream("WordDocument") {
        "it is a Word 97–2003 (.doc) file; save it as .docx in Word or LibreOffice first"
    } else {
        "it is an Office 97–2003 file, but not a Word document; docxrev opens .docx files"
    })
}

pub fn not_a_zip(bytes: &[u8]) -> Error {
    Error::Unreadable(String::from(if bytes.starts_with(b"PK") {
        "the file is truncated or damaged; copy it again, or ask for another copy"
    } else {
        "it is not a Word document; docxrev opens .docx, .docm, .dotx and .dotm files"
    }))
}

pub fn other_package(package: &Package, main_root: Option<&str>) -> &'static str {
    match main_root {
        Some("workbook") => "it is an Excel spreadsheet, not a Word document; open it in a spreadsheet program",
        Some("presentation") => "it is a PowerPoint presentation, not a Word document; open it in PowerPoint",
        _ if package.contains("mimetype") && package.contains("content.xml") => {
            "it is an OpenDocument (ODF) file; save it as .docx in LibreOffice first"
        }
        _ if package.contains("[Content_Types].xml") => {
            "the file is incomplete: it has no main Word document; ask for another copy"
        }
        _ => "it is a zip archive, but not a Word document; unpack it if the document is inside",
    }
}
