//! Documents for tests, from a few lines of shorthand.
//!
//! Names without a prefix are WordprocessingML. `[text]` is a run and `[-text]` a deleted one. `{CODE|result}` is a
//! complex field, which may hold others. A bare word in a tag, as in `<ins A>`, is an author, and brings an id and a
//! date with it.

#![allow(dead_code)]

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

pub const NAMESPACES: &str = r#" xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:wps="http://schemas.microsoft.com/office/word/2010/wordprocessingShape" xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" xmlns:w14="http://schemas.microsoft.com/office/word/2010/wordml" xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml""#;
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// `1.`, `1.1`, `(a)`, `(i)` as list 1.
pub const CLAUSES: &str = r#"<abstractNum abstractNumId="0">
    <lvl ilvl="0"><start val="1"/><numFmt val="decimal"/><lvlText val="%1."/></lvl>
    <lvl ilvl="1"><start val="1"/><numFmt val="decimal"/><lvlText val="%1.%2"/></lvl>
    <lvl ilvl="2"><start val="1"/><numFmt val="lowerLetter"/><lvlText val="(%3)"/></lvl>
    <lvl ilvl="3"><start val="1"/><numFmt val="lowerRoman"/><lvlText val="(%4)"/></lvl>
    </abstractNum><num numId="1"><abstractNumId val="0"/></num>"#;

pub fn item(list: u32, level: u32, content: &str) -> String {
    format!(r#"<p><pPr><numPr><ilvl val="{level}"/><numId val="{list}"/></numPr></pPr>{content}</p>"#)
}

pub fn bookmark(name: &str, content: &str) -> String {
    let id = crc32fast::hash(name.as_bytes()) % 1_000_000;
    format!(r#"<bookmarkStart id="{id}" name="{name}"/>{content}<bookmarkEnd id="{id}"/>"#)
}

pub fn commented(id: u32, content: &str) -> String {
    format!(
        r#"<commentRangeStart id="{id}"/>{content}<commentRangeEnd id="{id}"/><r><commentReference id="{id}"/></r>"#
    )
}

/// A text box as Word stores it: twice.
pub fn text_box(content: &str) -> String {
    let inside = format!("<txbxContent>{content}</txbxContent>");
    format!(
        r#"<r><mc:AlternateContent><mc:Choice Requires="wps"><drawing>{inside}</drawing></mc:Choice><mc:Fallback><pict>{inside}</pict></mc:Fallback></mc:AlternateContent></r>"#
    )
}

/// A table of plain cells.
pub fn table(rows: &[&[&str]]) -> String {
    let row = |cells: &&[&str]| {
        format!("<tr>{}</tr>", cells.iter().map(|cell| format!("<tc><p>{cell}</p></tc>")).collect::<String>())
    };
    format!(
        "<tbl><tblPr/><tblGrid>{}</tblGrid>{}</tbl>",
        r#"<gridCol w="2000"/>"#.repeat(rows[0].len()),
        rows.iter().map(row).collect::<String>()
    )
}

fn tag(inside: &str, ids: &mut u32) -> String {
    let (inside, closes) = inside.strip_suffix('/').map_or((inside, ""), |inside| (inside, "/"));
    let (name, mut rest) = inside.split_once(' ').unwrap_or((inside, ""));
    let foreign = name.contains(':');
    let mut out = if foreign {
        format!("<{name}")
    } else {
        format!("<{}w:{}", if name.starts_with('/') { "/" } else { "" }, name.trim_start_matches('/'))
    };
    while !rest.trim().is_empty() {
        rest = rest.trim_start();
        let word = rest.split([' ', '=']).next().unwrap();
        let length = if rest[word.len()..].starts_with('=') {
            rest.match_indices('"').nth(1).unwrap().0 + 1
        } else {
            word.len()
        };
        if length == word.len() {
            *ids += 1;
            out += &if inside.contains(" id=") { String::new() } else { format!(r#" w:id="{ids}""#) };
            out += &format!(r#" w:author="{word}" w:date="2026-03-02T09:30:00Z""#);
        } else {
            out += &format!(" {}{}", if foreign || word.contains(':') { "" } else { "w:" }, &rest[..length]);
        }
        rest = &rest[length..];
    }
    format!("{out}{closes}>")
}

pub fn expand(short: &str) -> String {
    let (mut out, mut rest, mut ids) = (String::new(), short, 9000);
    // For each open field, whether its code is still being read.
    let (mut fields, mut struck): (Vec<bool>, i32) = (Vec::new(), 0);
    let character = |kind: &str| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#);
    let run = |tag: &str, text: &str| format!(r#"<w:r><w:{tag} xml:space="preserve">{text}</w:{tag}></w:r>"#);
    while let Some(first) = rest.chars().next() {
        let until = |ends: &[char]| rest.find(ends).unwrap_or(rest.len());
        let length = match first {
            '<' => {
                let inside = &rest[1..until(&['>'])];
                struck += i32::from(inside.starts_with("del ") && !inside.ends_with('/')) - i32::from(inside == "/del");
                out += &tag(inside, &mut ids);
                inside.len() + 2
            }
            '[' => {
                let inside = &rest[1..until(&[']'])];
                out += &inside
                    .strip_prefix('-')
                    .map_or_else(|| run("t", inside), |text| run("delText", text))
                    .replace('\t', r#"</w:t><w:tab/><w:t xml:space="preserve">"#);
                inside.len() + 2
            }
            '{' | '|' | '}' => {
                out += &character(["begin", "separate", "end"]["{|}".find(first).unwrap()]);
                fields.truncate(fields.len() - usize::from(first != '{'));
                fields.extend((first != '}').then_some(first == '{'));
                1
            }
            _ => {
                let text = &rest[..until(&['<', '[', '{', '|', '}'])];
                let tag = [["t", "delText"], ["instrText", "delInstrText"]][usize::from(fields.contains(&true))]
                    [usize::from(struck > 0)];
                let in_element = out.ends_with(":t>") || out.ends_with("Text>") || out.ends_with("preserve\">");
                out += &if fields.is_empty() || in_element {
                    text.trim_start_matches(|c: char| !in_element && c.is_whitespace()).to_owned()
                } else {
                    run(tag, text)
                };
                text.len()
            }
        };
        rest = &rest[length..];
    }
    out
}

/// XML back in shorthand, without the ids and dates of its changes.
pub fn compact(xml: &str) -> String {
    let mut out = String::new();
    for piece in xml.replace(r#" xml:space="preserve""#, "").split_inclusive('>') {
        let signed = piece.contains(" w:author=");
        let mut piece = piece.to_owned();
        for key in [" w:id=\"", " w:date=\"", " w16du:dateUtc=\""].iter().filter(|_| signed) {
            if let Some(at) = piece.find(key) {
                piece.replace_range(at..=at + key.len() + piece[at + key.len()..].find('"').unwrap(), "");
            }
        }
        if let Some((head, tail)) = piece.clone().split_once("w:author=\"") {
            piece = format!("{head}{}", tail.replacen('"', "", 1));
        }
        out += &piece.replace("<w:", "<").replace("</w:", "</").replace(" w:", " ");
    }
    for (kind, sign) in [("begin", "{"), ("separate", "|"), ("end", "}")] {
        out = out.replace(&format!(r#"<r><fldChar fldCharType="{kind}"/></r>"#), sign);
    }
    for (tag, open, close) in [("t", "[", "]"), ("delText", "[-", "]"), ("instrText", "", ""), ("delInstrText", "", "")]
    {
        let (start, end) = (format!("<r><{tag}>"), format!("</{tag}></r>"));
        let mut pieces = out.split(&start);
        let head = pieces.next().unwrap().to_owned();
        out = pieces.fold(head, |all, piece| match piece.split_once(&end).filter(|(text, _)| !text.contains('<')) {
            Some((text, rest)) => format!("{all}{open}{text}{close}{rest}"),
            None => format!("{all}{start}{piece}"),
        });
    }
    out
}

#[derive(Clone, Debug)]
pub struct Docx {
    pub parts: BTreeMap<String, Vec<u8>>,
}

impl Docx {
    pub fn new(body: &str) -> Docx {
        let links =
            r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>"#;
        let types = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/word/document.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>"#;
        let main = format!("<w:document{NAMESPACES}><w:body>{}</w:body></w:document>", expand(body));
        let docx = Docx { parts: BTreeMap::new() }
            .raw("[Content_Types].xml", types)
            .raw("_rels/.rels", links)
            .raw("word/_rels/document.xml.rels", links);
        docx.raw("word/document.xml", main).link("_rels/.rels", "officeDocument", "word/document.xml")
    }

    pub fn read(bytes: &[u8]) -> Docx {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let entry = |n| {
            let (mut file, mut data) = (zip.by_index(n).unwrap(), Vec::new());
            file.read_to_end(&mut data).unwrap();
            (file.name().unwrap().into_owned(), data)
        };
        Docx { parts: (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(entry).collect() }
    }

    pub fn raw(mut self, name: &str, data: impl Into<Vec<u8>>) -> Docx {
        self.parts.insert(name.to_owned(), data.into());
        self
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.parts[name].clone()).unwrap()
    }

    pub fn edit(self, name: &str, change: impl FnOnce(String) -> String) -> Docx {
        let text = change(self.text(name));
        self.raw(name, text)
    }

    /// The relationship's id is its kind.
    pub fn link(self, from: &str, kind: &str, target: &str) -> Docx {
        let mode = if target.contains("://") { r#" TargetMode="External""# } else { "" };
        self.edit(from, |xml| {
            xml.replace(
                "</Rel",
                &format!(r#"<Relationship Id="{kind}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"{mode}/></Rel"#),
            )
        })
    }

    /// Adds `styles`, `numbering`, `settings`, `comments`, `commentsExtended`, `footnotes`, `endnotes`, `header` or `footer`.
    pub fn with(self, kind: &str, content: &str) -> Docx {
        let root = [("header", "w:hdr"), ("footer", "w:ftr"), ("commentsExtended", "w15:commentsEx")]
            .iter()
            .find(|row| row.0 == kind)
            .map_or(format!("w:{kind}"), |row| row.1.to_owned());
        let row = format!(
            r#"<Override PartName="/word/{kind}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"/></Types>"#
        );
        let docx = self.raw(&format!("word/{kind}.xml"), format!("<{root}{NAMESPACES}>{}</{root}>", expand(content)));
        docx.edit("[Content_Types].xml", |xml| xml.replace("</Types>", &row)).link(
            "word/_rels/document.xml.rels",
            kind,
            &format!("{kind}.xml"),
        )
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.bytes_with(zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Deflated))
    }

    pub fn bytes_with(&self, options: zip::write::SimpleFileOptions) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, data) in &self.parts {
            zip.start_file(name, options).unwrap();
            zip.write_all(data).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    /// What is inside a part's root, in shorthand.
    pub fn inside(&self, kind: &str) -> String {
        let xml = self.text(&format!("word/{kind}.xml"));
        let from = xml.find("xmlns").unwrap();
        let inside =
            xml[from + xml[from..].find('>').unwrap() + 1..].rsplit_once("</").map_or("", |(inside, _)| inside);
        compact(inside).replace("<body>", "").replace("</body>", "")
    }
}
