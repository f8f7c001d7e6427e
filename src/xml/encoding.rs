//! A part's character encoding. Trees hold UTF-8, and are written back in the encoding they came in.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

pub fn detect(bytes: &[u8]) -> Result<&'static Encoding, String> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => return Ok(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => return Ok(UTF_16BE),
        _ => {}
    }
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.split("?>").next().filter(|text| text.starts_with("<?xml")).unwrap_or_default();
    let Some(label) = super::attributes::scan(declaration).find(|found| found.qualified == "encoding") else {
        return Ok(UTF_8);
    };
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    let known = Encoding::for_label_no_replacement(label.value().as_bytes()).map(Encoding::output_encoding);
    known.ok_or_else(|| format!("its encoding, {}, is unknown", label.value()))
}

/// The text of a part, with its byte-order mark if it has one. A `partial` part may end within a character.
pub fn decode(bytes: Vec<u8>, encoding: &'static Encoding, partial: bool) -> Result<String, String> {
    let text = if partial {
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    } else if encoding == UTF_8 {
        String::from_utf8(bytes).map_err(|error| format!("byte {} is not UTF-8", error.utf8_error().valid_up_to()))?
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or_else(|| format!("it is not valid {}", encoding.name()))?.into_owned()
    };
    Ok(text)
}

/// New text or attributes for a part. In a legacy encoding all but ASCII becomes character references, because a label
/// such as `ASCII` or `ISO-8859-1` promises less than the encoding that it is read as can hold.
pub fn escape<'a>(markup: &'a str, encoding: &'static Encoding) -> Cow<'a, str> {
    if markup.is_ascii() || [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
        return Cow::Borrowed(markup);
    }
    markup.chars().map(|c| if c.is_ascii() { c.to_string() } else { format!("&#{};", u32::from(c)) }).collect()
}

/// Characters that a legacy encoding lacks become character references.
pub fn encode<'a>(text: &'a str, encoding: &'static Encoding) -> Cow<'a, [u8]> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        encoding.encode(text).0
    }
}
