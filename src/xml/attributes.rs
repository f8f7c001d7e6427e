//! Attributes, read in place from a start tag. Their positions let an edit leave the rest of the tag as it is.

use std::borrow::Cow;
use std::ops::Range;

pub struct Attribute<'a> {
    pub qualified: &'a str,
    raw: &'a str,
    /// From the white space before it to its closing quote.
    pub extent: Range<usize>,
}

impl<'a> Attribute<'a> {
    pub fn value(&self) -> Cow<'a, str> {
        if self.raw.bytes().any(|byte| byte == b'&') {
            quick_xml::escape::unescape(self.raw).unwrap_or(Cow::Borrowed(self.raw))
        } else {
            Cow::Borrowed(self.raw)
        }
    }
}

/// Where the element's name ends in its start tag.
pub fn name_end(tag: &str) -> usize {
    tag.bytes().position(|byte| byte <= b' ' || byte == b'/' || byte == b'>').unwrap_or(tag.len())
}

/// Where the `>` or `/>` of a start tag begins.
pub fn closer(tag: &str) -> usize {
    tag.len().saturating_sub(if tag.ends_with("/>") { 2 } else { 1 })
}

pub fn scan(tag: &str) -> impl Iterator<Item = Attribute<'_>> {
    let bytes = tag.as_bytes();
    let mut at = name_end(tag);
    std::iter::from_fn(move || {
        let from = at;
        let key = from + bytes[from..].iter().position(|&byte| byte > b' ')?;
        let key_end = key + bytes[key..].iter().position(|&byte| byte == b'=' || byte <= b' ')?;
        let quote = key_end + bytes[key_end..].iter().position(|&byte| byte != b'=' && byte > b' ')?;
        let mark = Some(bytes[quote]).filter(|mark| matches!(mark, b'"' | b'\''))?;
        let end = quote + 1 + bytes[quote + 1..].iter().position(|&byte| byte == mark)?;
        at = end + 1;
        Some(Attribute { qualified: &tag[key..key_end], raw: &tag[quote + 1..end], extent: from..at })
    })
}

/// An attribute as it is written in a tag, with the space before it.
pub fn written(qualified: &str, value: &str) -> String {
    let value = quick_xml::escape::partial_escape(value);
    let value = value.replace('"', "&quot;").replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;");
    format!(" {qualified}=\"{value}\"")
}
