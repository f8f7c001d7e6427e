//! Fields that give a fact: properties, dates, counts, answers and the values of form fields.

use jiff::Timestamp;
use unicode_segmentation::UnicodeSegmentation;

use super::evaluate::{Evaluator, named};
use super::fault::{Outcome, broken, unavailable};
use super::format::Raw;
use super::{Code, Control, FieldStatus, Form, source};
use crate::document::{Story, View, dates};
use crate::revisions::Signature;

/// The fields that are another name for a property.
const PROPERTIES: &[(&str, &str)] = &[
    ("AUTHOR", "Author"),
    ("COMMENTS", "Comments"),
    ("CREATEDATE", "CreateTime"),
    ("EDITTIME", "TotalEditingTime"),
    ("KEYWORDS", "Keywords"),
    ("LASTSAVEDBY", "LastSavedBy"),
    ("PRINTDATE", "LastPrinted"),
    ("REVNUM", "RevisionNumber"),
    ("SAVEDATE", "LastSavedTime"),
    ("SUBJECT", "Subject"),
    ("TEMPLATE", "Template"),
    ("TITLE", "Title"),
];

impl Code {
    /// The name under which a MERGEFIELD, ASK or FILLIN looks for its answer: its column, bookmark or question.
    pub fn question(&self) -> Option<&str> {
        matches!(&*self.keyword, "MERGEFIELD" | "ASK" | "FILLIN").then(|| self.argument(0).unwrap_or("FILLIN").trim())
    }
}

impl Evaluator<'_> {
    pub fn information(&mut self, field: usize, code: &Code) -> Outcome<Option<Raw>> {
        let (scene, given) = (self.scene, code.argument(0).map(str::to_owned));
        let (document, environment, span) = (scene.page.document, scene.environment, &scene.page.fields.spans[field]);
        let source = &scene.sources.list[field];
        let text = |text: String| Ok(Some(Raw::Text(text)));
        match &*code.keyword {
            "DATE" | "TIME" => Ok(Some(Raw::Clock(environment.now.datetime()))),
            "USERNAME" => text(given.unwrap_or_else(|| environment.user.clone())),
            "USERINITIALS" => {
                text(given.unwrap_or_else(|| Signature::new(&environment.user, &environment.now).initials()))
            }
            "FILENAME" => {
                match environment.path.as_deref().filter(|_| !code.has('p')).and_then(|path| path.file_name()) {
                    Some(name) => {
                        // Word leaves out the extension where Windows hides it.
                        let stem =
                            std::path::Path::new(name).file_stem().is_some_and(|stem| stem == source.stored.as_str());
                        self.findings.verdict = stem.then_some(FieldStatus::Current);
                        text(name.to_string_lossy().into_owned())
                    }
                    None => {
                        let Some(path) = &environment.path else { return unavailable("the document has no file yet") };
                        // The path here is seldom the one that the reader in Word will have.
                        self.findings.on_request = true;
                        text(std::path::absolute(path).unwrap_or_else(|_| path.clone()).display().to_string())
                    }
                }
            }
            "FILESIZE" => {
                let unit =
                    [('k', 1000), ('m', 1_000_000)].into_iter().find(|row| code.has(row.0)).map_or(1, |row| row.1);
                Ok(Some(Raw::whole((document.package.file_size() as i64 + unit / 2) / unit)))
            }
            "TEMPLATE" if code.has('p') => unavailable("the template's path is on its author's machine"),
            "DOCPROPERTY" => self.property(named(code)?).map(Some),
            "DOCVARIABLE" => {
                let name = named(code)?;
                let variable = document
                    .settings
                    .variables
                    .iter()
                    .find(|variable| variable.0.to_lowercase() == name.to_lowercase());
                variable.map_or_else(
                    || broken(format!("the document has no variable {name}")),
                    |variable| text(variable.1.clone()),
                )
            }
            "NUMWORDS" | "NUMCHARS" => {
                let (words, characters) = self.counts();
                Ok(Some(Raw::whole(if code.keyword == "NUMWORDS" { words } else { characters })))
            }
            "SECTION" => {
                let own = scene.in_body(span.begin).paragraph;
                if scene.page.index.entries[own].story() != Story::Body {
                    return unavailable("a header or footer may serve several sections");
                }
                let breaks = scene.page.index.section_ends.iter().take_while(|&&n| n < own);
                Ok(Some(Raw::whole(
                    1 + breaks.filter(|&&n| !scene.page.index.entries[n].facts.mark.deleted).count() as i64,
                )))
            }
            "QUOTE" => {
                let character = |text: &str| {
                    char::from_u32(text.parse().ok()?).filter(|c| crate::xml::unwritable(&c.to_string()).is_none())
                };
                let pieces = code
                    .arguments
                    .iter()
                    .map(|word| character(&word.text).filter(|_| !word.quoted && !word.nested).ok_or(&word.text));
                let join = |all: String, piece: Result<char, &String>| match piece {
                    Ok(c) => format!("{all}{c}"),
                    Err(word) if all.is_empty() => word.clone(),
                    Err(word) => format!("{all} {word}"),
                };
                text(pieces.fold(String::new(), join))
            }
            "SET" => {
                named(code)?;
                self.findings.verdict = source.stored.is_empty().then_some(FieldStatus::Current);
                text(code.argument(1).unwrap_or_default().to_owned())
            }
            "MERGEFIELD" | "ASK" | "FILLIN" => {
                let question = code.question().unwrap_or_default();
                let Some(answer) = environment.answers.get(&question.to_lowercase()) else {
                    return unavailable(format!("it needs a value for “{question}”"));
                };
                let around = |letter: char| {
                    code.value(letter)
                        .filter(|_| !answer.is_empty() && code.keyword == "MERGEFIELD")
                        .unwrap_or_default()
                };
                Ok(Some(Raw::Framed(around('b').to_owned(), answer.clone(), around('f').to_owned())))
            }
            "INFO" => {
                let inner = Code::parse(named(code)?);
                let known = PROPERTIES.iter().any(|row| row.0 == inner.keyword)
                    || inner.keyword.starts_with("FILE")
                    || inner.keyword.starts_with("NUM");
                if known { self.raw(field, &inner) } else { broken("it names no information that Word has") }
            }
            "FORMTEXT" => match Form::read(document.get(source.begin)).map(|form| form.control) {
                Some(Control::Text(input)) if input.kind == "calculated" => {
                    let mut formula = Code::parse(&input.default);
                    formula.switches.extend(input.as_switch());
                    let raw = self.formula(field, formula.argument(0).unwrap_or_default())?;
                    text(super::format::apply(self, field, &formula, raw)?)
                }
                // What was typed in is no stale default.
                Some(Control::Text(input)) if !input.default.is_empty() && source.stored.trim().is_empty() => {
                    self.findings.verdict = Some(FieldStatus::Current);
                    let picture = Code { switches: input.as_switch().into_iter().collect(), ..Code::default() };
                    text(super::format::apply(self, field, &picture, Raw::Text(input.default))?)
                }
                _ => Ok(None),
            },
            "LISTNUM" | "SYMBOL" | "FORMCHECKBOX" | "FORMDROPDOWN" => {
                // Word draws these afresh each time, so they cannot be stale.
                self.findings.verdict = Some(FieldStatus::Current);
                let number = scene
                    .labels
                    .inline
                    .get(&span.begin)
                    .map(|number| scene.numerals(span.begin.paragraph).label(number).text);
                match number.or_else(|| source.drawn(&scene.page)) {
                    None if code.keyword == "SYMBOL" && source::symbol(code).is_none() => {
                        broken("its character code is not valid")
                    }
                    drawn => Ok(drawn.map(Raw::Text)),
                }
            }
            keyword => match (PROPERTIES.iter().find(|row| row.0 == keyword), given) {
                (Some(_), Some(given)) => text(given),
                (Some(row), None) => self.property(row.1).map(Some),
                (None, _) => Ok(None),
            },
        }
    }

    fn property(&mut self, name: &str) -> Outcome<Raw> {
        let Some(value) = self.scene.page.document.property(name) else {
            return broken(format!("the document has no property {name}"));
        };
        let is_date = ["CreateTime", "LastPrinted", "LastSavedTime"].iter().any(|date| date.eq_ignore_ascii_case(name));
        match (value.trim().parse::<Timestamp>(), dates::parse(&value)) {
            (Ok(moment), _) => Ok(Raw::Moment(moment)),
            (_, Some(local)) if is_date => Ok(Raw::Clock(local)),
            _ if is_date => unavailable("the document does not record that date"),
            _ => Ok(Raw::Text(value)),
        }
    }

    /// The body's words, and its characters other than white space.
    fn counts(&mut self) -> (i64, i64) {
        let page = &self.scene.page;
        let body = page.index.body_len();
        self.findings.reach.read(0..body);
        let count = |n: usize| {
            let text = page.text(page.whole(n), View::Final);
            // Word counts each ideograph as a word, and anything else between spaces as one.
            let ideograph =
                |c: char| matches!(c, '\u{3000}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{FF00}'..='\u{FFEF}');
            let words = text.split(|c: char| c.is_whitespace() || ideograph(c)).filter(|word| !word.is_empty()).count();
            let characters = text.graphemes(true).filter(|grapheme| !grapheme.trim().is_empty()).count();
            ((words + text.chars().filter(|&c| ideograph(c) && !c.is_whitespace()).count()) as u32, characters as u32)
        };
        let live = (0..body).filter(|&n| !page.index.entries[n].presence().deleted);
        let each = live.map(|n| *page.index.entries[n].facts.counts.get_or_init(|| count(n)));
        each.fold((0, 0), |all, one| (all.0 + i64::from(one.0), all.1 + i64::from(one.1)))
    }
}
