//! Cutting text into tags and character data. A long text is cut on one core while its tree is built on another.

use std::sync::mpsc::sync_channel;

use quick_xml::Reader;
use quick_xml::events::Event;

/// A text shorter than this is read sooner on one thread.
const LONG: usize = 1 << 19;
const BATCH: usize = 8192;

#[derive(Clone, Copy)]
pub enum Kind {
    /// Both with the length of the name.
    Start(u32),
    Empty(u32),
    End,
    /// Characters that read as they are written.
    Text,
    /// Anything else between tags.
    Mixed,
}

/// A token starts where the one before it ends.
#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    pub end: u32,
}

/// The token that starts at a byte, if it is of the plain kinds that Word writes. `open` has the names of the elements
/// that are open.
#[inline]
fn plain_token<'a>(source: &'a str, at: usize, open: &mut Vec<&'a [u8]>) -> Option<Token> {
    let (bytes, token) = (source.as_bytes(), |kind: Kind, end: usize| Some(Token { kind, end: end as u32 }));
    match *bytes.get(at..)? {
        [b'<', b'/', ref rest @ ..] => {
            let name = open.pop_if(|name| rest.starts_with(name) && rest.get(name.len()) == Some(&b'>'))?;
            token(Kind::End, at + name.len() + 3)
        }
        [b'<', b'?', b'x', b'm', b'l', b' ', ref rest @ ..] if at < 4 => {
            let end = memchr::memchr(b'>', rest).filter(|&end| rest[..end].ends_with(b"?"))?;
            token(Kind::Mixed, at + end + 7)
        }
        [b'<', ref rest @ ..] if rest.first()?.is_ascii_alphabetic() => {
            let name = rest.iter().position(|byte| matches!(byte, b' ' | b'>' | b'/' | b'\t' | b'\r' | b'\n'))?;
            let mut end = name;
            while rest[end] != b'>' {
                end += match rest[end] {
                    quote @ (b'"' | b'\'') => rest[end + 1..].iter().position(|&byte| byte == quote)? + 2,
                    _ => 1,
                };
                rest.get(end)?;
            }
            let is_empty = rest[end - 1] == b'/';
            if rest[..name].iter().any(|byte| matches!(byte, b'"' | b'\'')) || rest[name] == b'/' && name + 1 != end {
                return None;
            }
            open.extend((!is_empty).then(|| &rest[..name]));
            token(if is_empty { Kind::Empty(name as u32) } else { Kind::Start(name as u32) }, at + end + 2)
        }
        [] | [b'<', ..] => None,
        ref rest => {
            let text = &source[at..at + memchr::memchr(b'<', rest).unwrap_or(rest.len())];
            match memchr::memchr2(b'&', b'\r', text.as_bytes()) {
                None => token(Kind::Text, at + text.len()),
                Some(_) => quick_xml::escape::unescape(text).ok().and_then(|_| token(Kind::Mixed, at + text.len())),
            }
        }
    }
}

/// The error says what is wrong with the token after the last one given.
///
/// Plain tokens are cut here, which is quicker than `quick_xml`. From the first other one it takes over.
fn cut(source: &str, mut give: impl FnMut(Token) -> Result<(), String>) -> Result<(), String> {
    let skipped = source.len() - source.trim_start_matches('\u{FEFF}').len();
    give(Token { kind: Kind::Mixed, end: skipped as u32 })?;
    let (mut done, mut open) = (skipped, Vec::new());
    while let Some(token) = plain_token(source, done, &mut open) {
        give(token)?;
        done = token.end as usize;
    }
    if done == source.len() {
        return Ok(());
    }
    cut_strictly(source, skipped, |token| if token.end as usize > done { give(token) } else { Ok(()) })
}

fn cut_strictly(source: &str, skipped: usize, mut give: impl FnMut(Token) -> Result<(), String>) -> Result<(), String> {
    let (mut reader, mut at) = (Reader::from_str(&source[skipped..]), skipped);
    loop {
        let event = reader.read_event().map_err(|error| format!("it is malformed: {error}"))?;
        let end = skipped + reader.buffer_position() as usize;
        let kind = match event {
            Event::Start(tag) => Kind::Start(tag.name().as_ref().len() as u32),
            Event::Empty(tag) => Kind::Empty(tag.name().as_ref().len() as u32),
            Event::End(_) => Kind::End,
            Event::Text(_) if memchr::memchr(b'\r', &source.as_bytes()[at..end]).is_none() => Kind::Text,
            Event::GeneralRef(_) if quick_xml::escape::unescape(&source[at..end]).is_err() => {
                return Err(format!(
                    "it is malformed: {} is not a character",
                    crate::words::excerpt(&source[at..end], 20)
                ));
            }
            Event::DocType(_) => return Err("it has a DTD (DOCTYPE), which Word files may not have".into()),
            Event::Eof => return Ok(()),
            _ => Kind::Mixed,
        };
        give(Token { kind, end: end as u32 })?;
        at = end;
    }
}

/// Calls `take` for each token in order, up to the first error of either side.
pub fn each(source: &str, mut take: impl FnMut(Token) -> Result<(), String>) -> Result<(), String> {
    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel::<Result<Vec<Token>, String>>(8);
        let cutter = move || {
            let mut batch = Vec::with_capacity(BATCH);
            let outcome = cut(source, |token| {
                batch.push(token);
                let full = (batch.len() == BATCH).then(|| std::mem::replace(&mut batch, Vec::with_capacity(BATCH)));
                full.map_or(Ok(()), |full| sender.send(Ok(full)).map_err(|_| String::new()))
            });
            // If the other side has stopped, it has an error of its own.
            let _ = sender.send(Ok(batch)).and_then(|()| sender.send(outcome.map(|()| Vec::new())));
        };
        if source.len() < LONG || std::thread::Builder::new().spawn_scoped(scope, cutter).is_err() {
            return cut(source, take);
        }
        batches.into_iter().try_for_each(|batch| batch?.into_iter().try_for_each(&mut take))
    })
}
