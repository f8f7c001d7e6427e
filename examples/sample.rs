//! Builds `assets/sample.docx`, and the draft that it answers, from the text in `assets/sample/`: `cargo run --example sample`.
//!
//! A line of `contract.txt` is `Style: text`, with `ins`, `del`, `moved-from`, `moved-to` or `justified` and an author
//! after the style to track the paragraph. `table`, `row` and `end` lines make tables. In text, `{word argument|…}`
//! wraps its content: [`Builder::wrap`] has the words. `«sent¦returned»` is where the two files differ.

use std::error::Error;
use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

const NAMESPACES: &str = r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" xmlns:w14="http://schemas.microsoft.com/office/word/2010/wordml" xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml" xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" mc:Ignorable="w14 w15""#;
const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// How the text at some depth of braces is written.
#[derive(Clone, Default)]
struct Pen {
    properties: String,
    struck: bool,
}

#[derive(Default)]
struct Builder {
    last_id: u32,
}

impl Builder {
    fn id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id + 100
    }

    fn signed(&mut self, author: &str) -> String {
        let date = if author == "Seller" { "2026-03-02T09:30" } else { "2026-03-03T14:10" };
        format!(r#"w:id="{}" w:author="{author}" w:date="{date}:00Z""#, self.id())
    }

    /// Reads up to the closing brace, or to the end.
    fn inline(&mut self, text: &mut &str, pen: &Pen) -> String {
        let mut xml = String::new();
        loop {
            let (plain, rest) = text.split_at(text.find(['{', '}']).unwrap_or(text.len()));
            if !plain.is_empty() {
                let tag = if pen.struck { "w:delText" } else { "w:t" };
                let pieces: Vec<String> = plain
                    .split('\t')
                    .map(|piece| format!(r#"<{tag} xml:space="preserve">{}</{tag}>"#, escape(piece)))
                    .collect();
                xml += &format!("<w:r><w:rPr>{}</w:rPr>{}</w:r>", pen.properties, pieces.join("<w:tab/>"))
                    .replace("<w:rPr></w:rPr>", "");
            }
            *text = rest.get(1..).unwrap_or_default();
            let Some((head, rest)) = text.split_once('|').filter(|_| rest.starts_with('{')) else { return xml };
            let (word, argument) = head.split_once(' ').unwrap_or((head, ""));
            *text = rest;
            xml += &self.wrap(word, argument, text, pen);
        }
    }

    fn wrap(&mut self, word: &str, argument: &str, text: &mut &str, pen: &Pen) -> String {
        let mut pen = pen.clone();
        pen.struck |= word == "del";
        pen.properties += &match word {
            "b" => "<w:b/>".to_owned(),
            "hidden" => "<w:vanish/>".to_owned(),
            "link" => r#"<w:u w:val="single"/>"#.to_owned(),
            "bolded" => format!("<w:b/><w:rPrChange {}><w:rPr/></w:rPrChange>", self.signed(argument)),
            _ => String::new(),
        };
        let raw = text.split('}').next().unwrap_or_default();
        let (inner, id) = (self.inline(text, &pen), self.id());
        let character =
            |kind: &str, data: &str| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}">{data}</w:fldChar></w:r>"#);
        let begin = |code: &str, data: &str| {
            format!(
                r#"{}<w:r><w:instrText xml:space="preserve"> {} </w:instrText></w:r>"#,
                character("begin", data),
                escape(code)
            )
        };
        let field = |code: &str, data: &str, result: &str| {
            format!("{}{}{result}{}", begin(code, data), character("separate", ""), character("end", ""))
        };
        let form = |help: &str, control: &str| {
            format!(
                r#"<w:ffData><w:name w:val="{argument}"/><w:enabled/><w:helpText w:type="text" w:val="{help}"/>{control}</w:ffData>"#
            )
        };
        let each = |markup: &dyn Fn(&str) -> String| argument.split(' ').map(markup).collect::<String>();
        match word {
            "ins" | "del" => format!("<w:{word} {}>{inner}</w:{word}>", self.signed(argument)),
            "from" | "to" => {
                let (tag, range, own) = (
                    if word == "to" { "w:moveTo" } else { "w:moveFrom" },
                    self.signed(argument),
                    self.signed(argument),
                );
                format!(
                    r#"<{tag}RangeStart {range} w:name="move1"/><{tag} {own}>{inner}</{tag}><{tag}RangeEnd w:id="{}"/>"#,
                    id + 1
                )
            }
            "mark" => {
                format!(r#"<w:bookmarkStart w:id="{id}" w:name="{argument}"/>{inner}<w:bookmarkEnd w:id="{id}"/>"#)
            }
            "editable" => format!(r#"<w:permStart w:id="{id}" w:edGrp="everyone"/>{inner}<w:permEnd w:id="{id}"/>"#),
            "comment" => {
                let ends = each(&|id| {
                    format!(r#"<w:commentRangeEnd w:id="{id}"/><w:r><w:commentReference w:id="{id}"/></w:r>"#)
                });
                each(&|id| format!(r#"<w:commentRangeStart w:id="{id}"/>"#)) + &inner + &ends
            }
            "note" => format!(
                r#"<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:footnoteReference w:id="{argument}"/></w:r>"#
            ),
            "control" => format!(
                r#"<w:sdt><w:sdtPr><w:alias w:val="{argument}"/><w:id w:val="{id}"/></w:sdtPr><w:sdtContent>{inner}</w:sdtContent></w:sdt>"#
            ),
            "link" => format!(
                r#"<w:hyperlink r:id="link" w:tooltip="The index, as published each month">{inner}</w:hyperlink>"#
            ),
            "field" => field(argument, "", &inner),
            "begin" => begin(argument, "") + &character("separate", ""),
            "end" => character("end", ""),
            "entry" => {
                let (bookmark, page) = argument.split_once(' ').unwrap_or_default();
                let page = field(&format!("PAGEREF {bookmark} \\h"), "", &format!("<w:r><w:t>{page}</w:t></w:r>"));
                format!(r#"<w:hyperlink w:anchor="{bookmark}">{inner}<w:r><w:tab/></w:r>{page}</w:hyperlink>"#)
            }
            "textfield" => {
                let input = r#"<w:textInput><w:type w:val="date"/><w:format w:val="d MMMM yyyy"/></w:textInput>"#;
                field("FORMTEXT", &form("The first day on which Goods may be delivered.", input), &inner)
            }
            "checkbox" => {
                let checkbox = r#"<w:checkBox><w:sizeAuto/><w:default w:val="0"/></w:checkBox>"#;
                begin("FORMCHECKBOX", &form("Tick once the certificate is on file.", checkbox)) + &character("end", "")
            }
            "choice" => {
                let entries: String =
                    raw.split(',').map(|entry| format!(r#"<w:listEntry w:val="{entry}"/>"#)).collect();
                begin("FORMDROPDOWN", &form("Where the Warehouse is.", &format!("<w:ddList>{entries}</w:ddList>")))
                    + &character("end", "")
            }
            _ => inner,
        }
    }

    fn paragraph(&mut self, properties: &str, mut text: &str) -> String {
        format!("<w:p><w:pPr>{properties}</w:pPr>{}</w:p>", self.inline(&mut text, &Pen::default()))
    }

    fn row(&mut self, words: &[&str], text: &str, widths: &[&str]) -> String {
        let tracked = |builder: &mut Builder| {
            if let ["ins", author] = words { format!("<w:ins {}/>", builder.signed(author)) } else { String::new() }
        };
        let (mut xml, texts) = (format!("<w:tr><w:trPr>{}</w:trPr>", tracked(self)), text.split(" | "));
        for (n, text) in texts.enumerate() {
            let (span, last) = if words == ["total"] { (2 - n, n == 1) } else { (1, n == 2) };
            let properties = format!(
                r#"<w:spacing w:after="40"/><w:jc w:val="{}"/><w:rPr>{}</w:rPr>"#,
                if last { "right" } else { "left" },
                tracked(self)
            );
            let content = self
                .paragraph(&properties, &if words == ["header"] { format!("{{b|{text}}}") } else { text.to_owned() });
            let size = if span == 1 && words != ["total"] {
                format!(r#"<w:tcW w:w="{}" w:type="dxa"/>"#, widths[n])
            } else {
                format!(r#"<w:gridSpan w:val="{span}"/>"#)
            };
            xml += &format!("<w:tc><w:tcPr>{size}</w:tcPr>{content}</w:tc>");
        }
        xml + "</w:tr>"
    }

    fn body(&mut self, source: &str) -> String {
        let (mut xml, mut widths) = (String::new(), Vec::new());
        for line in lines(source) {
            let (head, text) = line.split_once(": ").unwrap_or((line, ""));
            let words: Vec<&str> = head.split(' ').collect();
            let style = format!(r#"<w:pStyle w:val="{}"/>"#, words[0]);
            xml += &match words[..] {
                ["table", ..] => {
                    widths = words[1..].to_vec();
                    let borders = ["top", "left", "bottom", "right", "insideH", "insideV"]
                        .map(|side| format!(r#"<w:{side} w:val="single" w:sz="4"/>"#));
                    let grid: String = widths.iter().map(|width| format!(r#"<w:gridCol w:w="{width}"/>"#)).collect();
                    format!(
                        r#"<w:tbl><w:tblPr><w:tblW w:w="9000" w:type="dxa"/><w:tblBorders>{}</w:tblBorders></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"#,
                        borders.concat()
                    )
                }
                ["row", ..] => self.row(&words[1..], text, &widths),
                ["end"] => "</w:tbl>".to_owned(),
                [_, "justified", author] => {
                    let change = format!(
                        r#"{style}<w:jc w:val="both"/><w:pPrChange {}><w:pPr>{style}</w:pPr></w:pPrChange>"#,
                        self.signed(author)
                    );
                    self.paragraph(&change, text)
                }
                [_, kind, author] => {
                    let mark = format!(
                        "{style}<w:rPr><w:{} {}/></w:rPr>",
                        kind.replace("moved-from", "moveFrom").replace("moved-to", "moveTo"),
                        self.signed(author)
                    );
                    self.paragraph(&mark, text)
                }
                _ => self.paragraph(&style, text),
            };
        }
        let page = r#"<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" w:header="720" w:footer="720" w:gutter="0"/>"#;
        format!(
            r#"<w:body>{xml}<w:p/><w:sectPr><w:headerReference w:type="default" r:id="header"/><w:footerReference w:type="default" r:id="footer"/>{page}</w:sectPr></w:body>"#
        )
    }

    fn notes(&mut self, source: &str) -> String {
        let separators = [(-1, "separator"), (0, "continuationSeparator")];
        let mut xml = separators
            .map(|(id, kind)| {
                format!(r#"<w:footnote w:type="{kind}" w:id="{id}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>"#)
            })
            .concat();
        for (id, line) in (1..).zip(lines(source)) {
            let number = r#"</w:pPr><w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:footnoteRef/></w:r>"#;
            let text = self
                .paragraph(r#"<w:pStyle w:val="FootnoteText"/>"#, &format!(" {line}"))
                .replacen("</w:pPr>", number, 1);
            xml += &format!(r#"<w:footnote w:id="{id}">{text}</w:footnote>"#);
        }
        xml
    }

    /// The comments, and their rows in the extended part.
    fn comments(&mut self, source: &str) -> (String, String) {
        let (mut comments, mut rows) = (String::new(), String::new());
        for line in lines(source) {
            let [id, author, date, state, text] = line.split(" | ").collect::<Vec<&str>>()[..] else { continue };
            let text = self.paragraph(r#"<w:pStyle w:val="CommentText"/>"#, text).replacen(
                "<w:p>",
                &format!(r#"<w:p w14:paraId="1000000{id}">"#),
                1,
            );
            comments += &format!(
                r#"<w:comment w:id="{id}" w:author="{author}" w:date="{date}:00Z" w:initials="{}">{text}</w:comment>"#,
                &author[..1]
            );
            let parent =
                state.parse::<u8>().map(|parent| format!(r#" w15:paraIdParent="1000000{parent}""#)).unwrap_or_default();
            rows += &format!(
                r#"<w15:commentEx w15:paraId="1000000{id}"{parent} w15:done="{}"/>"#,
                u8::from(state == "resolved")
            );
        }
        (comments, rows)
    }
}

/// Each part's name and text.
/// Each file, with its side of the places where they differ.
const FILES: [(&str, usize); 2] = [("sample-sent", 0), ("sample", 1)];

fn contract(side: usize) -> String {
    let pieces = include_str!("../assets/sample/contract.txt").split(['«', '»']).enumerate();
    pieces.map(|(n, piece)| if n % 2 == 0 { piece } else { piece.split('¦').nth(side).unwrap_or_default() }).collect()
}

fn path(name: &str) -> String {
    format!("{}/assets/{name}.docx", env!("CARGO_MANIFEST_DIR"))
}

fn parts(side: usize) -> Vec<(String, String)> {
    let mut builder = Builder::default();
    let declared = |xml: String| format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{xml}");
    let part = |root: &str, content: &str| declared(format!("<{root} {NAMESPACES}>{content}</{root}>"));
    let (comments, extended) = builder.comments(include_str!("../assets/sample/comments.txt"));
    let settings = r#"<w:trackRevisions/><w:footnotePr><w:footnote w:id="-1"/><w:footnote w:id="0"/></w:footnotePr><w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>"#;
    let word = [
        ("document", part("w:document", &builder.body(&contract(side)))),
        ("styles", include_str!("../assets/sample/styles.xml").to_owned()),
        ("numbering", include_str!("../assets/sample/numbering.xml").to_owned()),
        ("settings", part("w:settings", settings)),
        ("footnotes", part("w:footnotes", &builder.notes(include_str!("../assets/sample/notes.txt")))),
        ("header", part("w:hdr", &builder.paragraph(r#"<w:jc w:val="right"/>"#, "Confidential"))),
        ("footer", part("w:ftr", &builder.paragraph(r#"<w:jc w:val="center"/>"#, "Page {field PAGE|1}"))),
        ("comments", part("w:comments", &comments)),
        ("commentsExtended", part("w15:commentsEx", &extended)),
    ];
    let link = |id: &str, base: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{base}/{kind}" Target="{target}"/>"#)
    };
    let links = |rows: &str| {
        declared(format!(
            r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{rows}</Relationships>"#
        ))
    };
    let mut types =
        r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#
            .to_owned();
    let mut inner = link("link", OFFICE, "hyperlink", r#"https://example.org/consumer-prices" TargetMode="External"#);
    for (name, _) in &word {
        let kind = if *name == "document" { "document.main" } else { name };
        types += &format!(
            r#"<Override PartName="/word/{name}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"/>"#
        );
        let base =
            if *name == "commentsExtended" { "http://schemas.microsoft.com/office/2011/relationships" } else { OFFICE };
        inner.extend((*name != "document").then(|| link(name, base, name, &format!("{name}.xml"))));
    }
    let package = [
        (
            "[Content_Types].xml",
            declared(format!(
                r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">{types}</Types>"#
            )),
        ),
        ("_rels/.rels", links(&link("main", OFFICE, "officeDocument", "word/document.xml"))),
        ("word/_rels/document.xml.rels", links(&inner)),
    ];
    package
        .map(|(name, xml)| (name.to_owned(), xml))
        .into_iter()
        .chain(word.map(|(name, xml)| (format!("word/{name}.xml"), xml)))
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    for (file, side) in FILES {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, xml) in parts(side) {
            zip.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Deflated))?;
            zip.write_all(xml.as_bytes())?;
        }
        std::fs::write(path(file), zip.finish()?.into_inner())?;
    }
    Ok(())
}

#[test]
fn the_committed_samples_are_built_from_these_sources() {
    for (file, side) in FILES {
        let mut zip = zip::ZipArchive::new(Cursor::new(std::fs::read(path(file)).unwrap())).unwrap();
        assert_eq!(zip.len(), parts(side).len());
        for (name, xml) in parts(side) {
            assert_eq!(
                std::io::read_to_string(zip.by_name(&name).unwrap()).unwrap(),
                xml,
                "run `cargo run --example sample`"
            );
        }
    }
}
