//! Documents with every kind of tracked change, made from a string of dice so that a failing one can be shrunk.

use super::docx::{CLAUSES, Docx, bookmark, commented, text_box};

pub struct Generator<'a> {
    dice: std::slice::Iter<'a, u8>,
    serial: u32,
    notes: String,
    comments: String,
    bookmarks: u32,
    /// The other ends of moves, waiting for a paragraph.
    moves: Vec<String>,
}

#[derive(Clone, Copy, Default)]
struct Within {
    insertion: bool,
    deletion: bool,
    /// Inside a note, comment or text box, which may hold no more of those.
    aside: bool,
    depth: u8,
}

pub fn document(dice: &[u8]) -> Docx {
    let mut generator = Generator {
        dice: dice.iter(),
        serial: 0,
        notes: String::new(),
        comments: String::new(),
        bookmarks: 0,
        moves: Vec::new(),
    };
    let mut body = String::new();
    while generator.dice.len() > 0 || body.is_empty() {
        body += &generator.blocks(Within::default());
    }
    body += &format!("<p>{}[end]</p>", generator.moves.concat()).repeat(usize::from(!generator.moves.is_empty()));
    let styles =
        r#"<style type="paragraph" styleId="H"><name val="heading 1"/><pPr><outlineLvl val="0"/></pPr></style>"#;
    Docx::new(&(body + "<sectPr/>"))
        .with("numbering", CLAUSES)
        .with("styles", styles)
        .with("footnotes", &generator.notes)
        .with("comments", &generator.comments)
}

impl Generator<'_> {
    fn roll(&mut self, sides: u8) -> u8 {
        self.dice.next().map_or(0, |die| die % sides)
    }

    fn next(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    fn author(&mut self) -> &'static str {
        ["Buyer", "Seller"][usize::from(self.roll(2))]
    }

    fn words(&mut self, within: Within) -> String {
        format!("[{}w{} ]", if within.deletion { "-" } else { "" }, self.next())
    }

    fn inline(&mut self, within: Within) -> String {
        let (deeper, tracked) = (Within { depth: within.depth + 1, ..within }, within.insertion || within.deletion);
        let aside = Within { aside: true, depth: 2, ..Within::default() };
        match if within.depth > 3 { 0 } else { self.roll(20) } {
            1..=3 if !tracked => {
                format!("<ins {}>{}</ins>", self.author(), self.inlines(Within { insertion: true, ..deeper }))
            }
            4..=6 if !within.deletion => {
                format!("<del {}>{}</del>", self.author(), self.inlines(Within { deletion: true, ..deeper }))
            }
            7 if !within.deletion => format!(
                "<r><rPr><b/><rPrChange {}><rPr><i/></rPr></rPrChange></rPr><t>b{}</t></r>",
                self.author(),
                self.next()
            ),
            8 => {
                self.bookmarks += 1;
                bookmark(&format!("m{}", self.bookmarks), &self.inlines(deeper))
            }
            9 => format!(
                "{{REF m{}{}|{}}}",
                self.roll(3) + 1,
                [r" \r", r" \w", ""][usize::from(self.roll(3))],
                self.words(within)
            ),
            10 => format!("{{SEQ n|{}}}", self.words(within)),
            11 if !within.aside => {
                let (id, note) = (self.next(), self.blocks(aside));
                self.notes += &format!(r#"<footnote id="{id}">{note}</footnote>"#);
                format!(r#"<r><footnoteReference id="{id}"/></r>"#)
            }
            12 if !within.aside => {
                let (id, text) = (self.next(), self.inlines(aside));
                self.comments += &format!(r#"<comment id="{id}" Counsel><p>{text}</p></comment>"#);
                commented(id, &self.inlines(deeper))
            }
            13 if !within.aside && !within.deletion => {
                text_box(&format!("<p>[boxed]<ins {}>[in]</ins><del {}>[-out]</del></p>", self.author(), self.author()))
            }
            14 if !tracked && !within.aside => {
                let (name, author, words, from, to) =
                    (self.next(), self.author(), self.words(within), self.next(), self.next());
                let end = |side: &str, id: u32| {
                    format!(
                        r#"<move{side}RangeStart id="{id}" {author} name="v{name}"/><move{side} {author}>{words}</move{side}><move{side}RangeEnd id="{id}"/>"#
                    )
                };
                self.moves.push(end("To", to));
                end("From", from)
            }
            15 if !tracked => {
                let (kind, author, one, two) =
                    (["Ins", "Del"][usize::from(self.roll(2))], self.author(), self.next(), self.next());
                let [start, end] = [(format!(" {author}"), "Start"), (String::new(), "End")]
                    .map(|(who, side)| move |id: u32| format!(r#"<customXml{kind}Range{side} id="{id}"{who}/>"#));
                format!(
                    "{}<sdt><sdtPr/><sdtContent>{}{}{}</sdtContent></sdt>{}",
                    start(one),
                    end(one),
                    self.words(within),
                    start(two),
                    end(two)
                )
            }
            16 if !tracked => {
                let (kind, author) = (["ins", "del"][usize::from(self.roll(2))], self.author());
                let (frame, top) = (
                    format!("<m:fPr><m:ctrlPr><{kind} {author}><rPr/></{kind}></m:ctrlPr></m:fPr>"),
                    format!("<m:r><{kind} {author}><m:t>a+</m:t></{kind}></m:r>"),
                );
                format!(
                    "<m:oMath><m:f>{}<m:num>{top}<m:r><m:t>b</m:t></m:r></m:num><m:den><m:r><m:t>c</m:t></m:r></m:den></m:f></m:oMath>",
                    frame.repeat(usize::from(self.roll(2)))
                )
            }
            17 if !tracked => format!(r#"<hyperlink anchor="m1">{}</hyperlink>"#, self.inlines(deeper)),
            18 if !tracked && !within.aside => self.moves.pop().unwrap_or_default(),
            _ => self.words(within),
        }
    }

    fn inlines(&mut self, within: Within) -> String {
        (0..=self.roll(2)).map(|_| self.inline(within)).collect()
    }

    fn paragraph(&mut self, within: Within) -> String {
        let list = |level: u8, extra: &str| format!(r#"<numPr><ilvl val="{level}"/><numId val="1"/>{extra}</numPr>"#);
        let (base, change) = match self.roll(8) {
            1..=3 => (list(self.roll(3), ""), String::new()),
            4 => (list(0, &format!("<ins {}/>", self.author())), String::new()),
            5 => (
                list(1, ""),
                format!(r#"<pPrChange {}><pPr><pStyle val="H"/>{}</pPr></pPrChange>"#, self.author(), list(0, "")),
            ),
            6 => (r#"<pStyle val="H"/>"#.to_owned(), String::new()),
            _ => Default::default(),
        };
        let mark = match self.roll(9) {
            1 | 2 => format!("<rPr><ins {}/></rPr>", self.author()),
            3 | 4 => format!("<rPr><del {}/></rPr>", self.author()),
            5 => format!("<rPr><ins Buyer/><del {}/></rPr>", self.author()),
            _ => String::new(),
        };
        let section = if within.depth == 0 && self.roll(12) == 11 { "<sectPr/>" } else { "" };
        let content = if self.roll(6) == 5 { String::new() } else { self.inlines(within) };
        format!("<p><pPr>{base}{mark}{section}{change}</pPr>{content}</p>").replacen("<pPr></pPr>", "", 1)
    }

    fn table(&mut self, within: Within) -> String {
        let (inside, reshaper) = (Within { depth: within.depth + 2, ..within }, self.author());
        let rows: String = (0..=self.roll(2))
            .map(|_| {
                let marker = ["", "", "ins", "del"][usize::from(self.roll(4))];
                let properties = if marker.is_empty() {
                    String::new()
                } else {
                    format!("<trPr><{marker} {}/></trPr>", self.author())
                };
                let last = match self.roll(8) {
                    5 => format!("<tcPr><cellIns {reshaper}/></tcPr>"),
                    6 => format!("<tcPr><cellDel {reshaper}/></tcPr>"),
                    7 => format!("<tcPr><noWrap/><tcPrChange {reshaper}><tcPr/></tcPrChange></tcPr>"),
                    _ => String::new(),
                };
                format!(
                    "<tr>{properties}<tc>{}</tc><tc>{last}{}</tc></tr>",
                    self.blocks(inside),
                    self.paragraph(inside)
                )
            })
            .collect();
        format!(r#"<tbl><tblPr/><tblGrid><gridCol w="4000"/><gridCol w="4000"/></tblGrid>{rows}</tbl>"#)
    }

    /// Ends with a paragraph, as a story or cell must.
    fn blocks(&mut self, within: Within) -> String {
        let first = match self.roll(8) {
            1 if within.depth < 3 => self.table(within),
            2 => format!("<sdt><sdtPr/><sdtContent>{}</sdtContent></sdt>", self.paragraph(within)),
            3 | 4 => self.paragraph(within),
            _ => String::new(),
        };
        first + &self.paragraph(within)
    }
}
