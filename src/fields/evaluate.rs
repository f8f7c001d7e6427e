//! Computing one field, and through it the fields that it depends on.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Fault, Outcome, broken, unavailable};
use super::format::{self, Raw};
use super::reach::{Reach, Scope};
use super::scene::Scene;
use super::sequence::Sequences;
use super::source::{assemble, result_range};
use super::types::Origin;
use super::value::{Corrections, same_result};
use super::{Code, FieldStatus, Value};
use crate::document::{AnchorRef, Place, View};
use crate::limits;

/// How many fields may be on the stack at once.
const RECURSION: usize = 4;
const CYCLE: &str = "it depends on itself";

/// How closely a table of contents is checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Only until something is found wrong.
    Status,
    Reason,
    /// With all that an update needs.
    Corrections,
}

/// What is learned while one field is computed.
#[derive(Default)]
pub struct Findings {
    pub reach: Reach,
    pub on_request: bool,
    pub approximate: bool,
    pub remark: Option<Cow<'static, str>>,
    /// Set where comparing the texts would give the wrong answer.
    pub verdict: Option<FieldStatus>,
    pub corrections: Option<Box<Corrections>>,
}

pub struct Evaluator<'a> {
    pub scene: &'a Scene<'a>,
    pub checks: Depth,
    /// The values of the fields that are not being computed again.
    earlier: &'a [Value],
    wanted: Vec<usize>,
    /// The finished values: of the wanted fields by their place among those, and of any others.
    done: Vec<Option<Value>>,
    others: FxHashMap<usize, Value>,
    /// The fields that have been begun and not finished: as a set, and in the order in which they were begun.
    running: FxHashSet<usize>,
    waiting: Vec<usize>,
    depth: usize,
    interrupted: bool,
    pub findings: Findings,
    pub sequences: OnceCell<Sequences>,
    automatic: OnceCell<FxHashMap<usize, String>>,
    /// The SET and ASK fields, by the bookmark that they fill.
    setters: OnceCell<FxHashMap<String, Vec<usize>>>,
    pub headings: FxHashMap<String, std::rc::Rc<super::contents::Headings>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(scene: &'a Scene<'a>, earlier: &'a [Value], checks: Depth) -> Evaluator<'a> {
        let (wanted, done, running, waiting, findings, sequences, setters, headings) = Default::default();
        Evaluator {
            scene,
            checks,
            earlier,
            others: FxHashMap::default(),
            wanted,
            done,
            running,
            waiting,
            depth: 0,
            interrupted: false,
            automatic: OnceCell::new(),
            findings,
            sequences,
            setters,
            headings,
        }
    }

    /// The values of these fields, which are in order.
    pub fn run(mut self, fields: Vec<usize>) -> Vec<Value> {
        (self.done, self.wanted) = (vec![None; fields.len()], fields.clone());
        for &field in &fields {
            self.ensure(field);
            while let Some(field) = self.waiting.pop() {
                self.running.remove(&field);
                self.interrupted = false;
                self.ensure(field);
            }
        }
        self.done.into_iter().map(Option::unwrap_or_default).collect()
    }

    fn known(&self, field: usize) -> Option<&Value> {
        match self.wanted.binary_search(&field) {
            Ok(n) => self.done[n].as_ref(),
            Err(_) => self.earlier.get(field).or_else(|| self.others.get(&field)),
        }
    }

    /// A chain of fields may be as long as the document, so the recursion is cut short: the fields on the stack give
    /// up, and are taken up again from the innermost out.
    fn ensure(&mut self, field: usize) {
        if self.interrupted || self.known(field).is_some() {
            return;
        }
        self.running.insert(field);
        self.waiting.push(field);
        self.interrupted = self.depth == RECURSION;
        if !self.interrupted {
            let outer = std::mem::take(&mut self.findings);
            self.depth += 1;
            let value = self.evaluate(field);
            (self.findings, self.depth) = (outer, self.depth - 1);
            if !self.interrupted {
                self.waiting.pop();
                self.running.remove(&field);
                match self.wanted.binary_search(&field) {
                    Ok(n) => self.done[n] = Some(value),
                    Err(_) => _ = self.others.insert(field, value),
                }
            }
        }
    }

    /// What another field says once it is up to date. The field being computed comes to depend on it.
    pub fn result_of(&mut self, field: usize) -> Outcome<String> {
        if self.running.contains(&field) {
            self.findings.reach.read(0..self.scene.page.index.entries.len());
            return broken(CYCLE);
        }
        self.ensure(field);
        let Some(value) = self.known(field).cloned() else { return broken(CYCLE) };
        self.findings.reach.include(&value.reach);
        self.findings.on_request |= value.on_request;
        let stored = || self.scene.sources.list[field].stored.clone();
        match (value.status, value.reason.unwrap_or_default()) {
            (FieldStatus::Broken, why) => broken(why),
            (FieldStatus::Unavailable, why) => unavailable(why),
            (FieldStatus::Locked, _) => Ok(stored()),
            _ => Ok(value.computed.unwrap_or_else(stored)),
        }
    }

    fn evaluate(&mut self, field: usize) -> Value {
        let (scene, source) = (self.scene, &self.scene.sources.list[field]);
        let span = &scene.page.fields.spans[field];
        self.findings.reach.read(span.begin.paragraph..span.end.paragraph + 1);
        let outcome = if scene.page.index.presence(span.begin).deleted {
            unavailable("it is in deleted text")
        } else {
            self.compute(field)
        };
        let Findings { reach, on_request, approximate, remark, verdict, corrections } =
            std::mem::take(&mut self.findings);
        let (status, computed, reason) = match outcome {
            Err(Fault::Broken(why)) => (FieldStatus::Broken, None, Some(why)),
            Err(Fault::Unavailable(why)) => (FieldStatus::Unavailable, None, Some(why)),
            Ok(computed) => {
                let differs = computed.as_ref().is_some_and(|computed| !same_result(computed, &source.stored));
                let (status, why) = match verdict {
                    Some(status) => (status, None),
                    None if on_request => (FieldStatus::Current, Some("it is updated only on request")),
                    None if differs && scene.page.fields.is_in_code(field) => {
                        (FieldStatus::Current, Some("it is updated with the field around it"))
                    }
                    None if differs => (FieldStatus::Stale, Some("the document has changed since it was last updated")),
                    None => (FieldStatus::Current, None),
                };
                (status, computed, remark.or(why.map(Cow::Borrowed)))
            }
        };
        let (status, reason) = if source.locked {
            (FieldStatus::Locked, Some("it is locked against updates".into()))
        } else {
            (status, reason)
        };
        Value { status, computed, reason, on_request, approximate, corrections, reach }
    }

    fn compute(&mut self, field: usize) -> Outcome<Option<String>> {
        let source = &self.scene.sources.list[field];
        let fresh = source.has_nested_code()
            && source.code.kind.is_none_or(|kind| !matches!(kind.origin, Origin::Nothing | Origin::Outside));
        let code = if fresh { Cow::Owned(self.nested_code(field)?) } else { Cow::Borrowed(&source.code) };
        let Some(raw) = self.raw(field, &code)? else { return Ok(None) };
        let text = format::apply(self, field, &code, raw)?;
        if text.len() > limits::RESULT_BYTES {
            unavailable("its result would be longer than 1 MiB")
        } else {
            Ok(Some(text))
        }
    }

    /// The code with its nested fields brought up to date.
    pub fn nested_code(&mut self, field: usize) -> Outcome<Code> {
        // IF needs only the branch that it takes, so a fault stands in the text until that text is used.
        let (source, mut faults, mut length) = (&self.scene.sources.list[field], Vec::new(), 0);
        let text = assemble(field, &source.segments, |nested| {
            let result = self.result_of(nested).unwrap_or_else(|fault| {
                faults.push(fault);
                format!("\0{}\0", faults.len() - 1)
            });
            length += result.len();
            if length > limits::RESULT_BYTES { unavailable("its code would be longer than 1 MiB") } else { Ok(result) }
        })?;
        let code = Code::parse(&text);
        let used = if code.keyword == "IF" && !faults.is_empty() { self.used_by_condition(field, &code) } else { text };
        let fault = used.split('\0').nth(1).and_then(|n| faults.get(n.parse::<usize>().ok()?));
        fault.map_or(Ok(code), |fault| Err(fault.clone()))
    }

    /// The result before any formatting switch, or nothing for a field that keeps whatever it holds.
    pub fn raw(&mut self, field: usize, code: &Code) -> Outcome<Option<Raw>> {
        let Some(kind) = code.kind else {
            return match &*code.keyword {
                "" => broken("it has no code"),
                name if self.knows(name) => self.reference(field, name, code).map(Some),
                name if name.starts_with("_REF") => broken(format!("the bookmark {name} is gone")),
                name => unavailable(format!("{name} is neither a type that Word defines nor a bookmark")),
            };
        };
        self.findings.on_request |= kind.origin == Origin::Moment && code.arguments.is_empty();
        match kind.name {
            "NOTEREF" | "STYLEREF" | "SECTION" | "LISTNUM" => self.findings.reach.widen(Scope::Structure),
            "SEQ" | "AUTONUM" | "AUTONUMLGL" | "AUTONUMOUT" => self.findings.reach.widen(Scope::Counters),
            _ => {}
        }
        // A picture may name a counter between backticks.
        if ['@', '#'].into_iter().any(|switch| code.value(switch).is_some_and(|picture| picture.contains('`'))) {
            self.findings.reach.widen(Scope::Counters);
        }
        Ok(Some(match kind.name {
            "=" => self.formula(field, code.argument(0).unwrap_or_default())?,
            "REF" => self.reference(field, named(code)?, code)?,
            "NOTEREF" => self.note_reference(field, code)?,
            "STYLEREF" => self.style_reference(field, code)?,
            "SEQ" => self.sequence(field, code)?,
            "IF" => {
                Raw::Text(code.argument(if self.holds(field, code)? { 3 } else { 4 }).unwrap_or_default().to_owned())
            }
            "COMPARE" => Raw::whole(self.holds(field, code)?.into()),
            "TOC" => return self.contents(field, code).map(|()| None),
            "ADDIN" => {
                return unavailable(super::citations::add_in(
                    &[code.argument(0), code.argument(1)].map(Option::unwrap_or_default).join(" "),
                ));
            }
            // Word draws these afresh each time, so they cannot be stale.
            "EQ" | "AUTONUM" | "AUTONUMLGL" | "AUTONUMOUT" => {
                self.findings.verdict = Some(FieldStatus::Current);
                let number =
                    || self.automatic.get_or_init(|| super::older::automatic_numbers(self.scene)).get(&field).cloned();
                Raw::Text(self.scene.sources.list[field].drawn(&self.scene.page).or_else(number).unwrap_or_default())
            }
            "DOCPROPERTY" if code.argument(0).is_some_and(|name| name.eq_ignore_ascii_case("Bytes")) => {
                // Saving changes it again.
                self.findings.on_request = true;
                Raw::whole(self.scene.page.document.package.file_size() as i64)
            }
            "HYPERLINK" => return self.link(code).map(|()| None),
            "PAGEREF" => {
                return self.bookmark(named(code)?).and_then(|_| unavailable("a page number needs page layout"));
            }
            _ => match kind.origin {
                Origin::Layout => return unavailable("it needs page layout"),
                Origin::Outside => {
                    return unavailable("it needs data from outside the document, which docxrev never reads");
                }
                Origin::Nothing => return Ok(None),
                _ => return self.information(field, code),
            },
        }))
    }

    fn setters(&self, name: &str) -> &[usize] {
        let all = self.setters.get_or_init(|| {
            let (scene, mut all) = (self.scene, FxHashMap::<String, Vec<usize>>::default());
            for (field, source) in scene.sources.influential().filter(|(_, source)| source.sets_a_name()) {
                let live = !scene.page.index.presence(scene.page.fields.spans[field].begin).deleted;
                if let Some(name) = source.code.argument(0).filter(|_| live) {
                    all.entry(name.to_lowercase()).or_default().push(field);
                }
            }
            all
        });
        all.get(&name.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    /// Whether a name has a value: as a bookmark, or from a SET or ASK.
    pub fn knows(&mut self, name: &str) -> bool {
        self.look_up(name).is_some() || !self.setters(name).is_empty()
    }

    /// A name's value as a field sees it: from the nearest SET or ASK above, else the bookmark's text.
    pub fn value_of(&mut self, field: usize, name: &str) -> Outcome<String> {
        let (is_marked, setters) = (self.look_up(name).is_some(), self.setters(name));
        let above = setters.iter().rfind(|&&setter| setter < field && !self.running.contains(&setter));
        let setter = above.or(setters.last().filter(|_| !is_marked)).copied();
        match setter.map(|setter| self.result_of(setter)) {
            Some(Err(Fault::Unavailable(_))) if is_marked => {}
            Some(value) => return value,
            None => {}
        }
        let (index, span) = (self.scene.page.index, self.bookmark(name)?);
        let text = self.text_between(span.start, span.end)?;
        // Text that is only struck is still there to refer to, until its deletion is accepted.
        let text = if text.trim().is_empty() {
            self.scene.page.text(index.place(span.start)..index.place(span.end), View::Markup)
        } else {
            text
        };
        Ok(text.trim_end_matches('\n').to_owned())
    }

    pub fn text_between(&mut self, start: AnchorRef, end: AnchorRef) -> Outcome<String> {
        let page = &self.scene.page;
        self.fresh_text(page.index.place(start)..page.index.place(end), page.fields.beginning_between(start, end))
    }

    pub fn paragraph_text(&mut self, paragraph: usize) -> Outcome<String> {
        let spans = &self.scene.page.fields.spans;
        let first = |paragraph: usize| spans.partition_point(|span| span.begin.paragraph < paragraph);
        self.fresh_text(self.scene.page.whole(paragraph), first(paragraph)..first(paragraph + 1))
    }

    /// The text of a range as it will be once these fields in it are updated, so that one update settles them all.
    fn fresh_text(&mut self, range: Range<Place>, fields: Range<usize>) -> Outcome<String> {
        let (page, mut from, mut out) = (&self.scene.page, range.start, String::new());
        self.findings.reach.read(range.start.paragraph..range.end.paragraph + 1);
        for field in fields {
            let (span, code) = (&page.fields.spans[field], &self.scene.sources.list[field].code);
            let result = page.index.place(span.begin)..result_range(page, span).end;
            let container = matches!(&*code.keyword, "HYPERLINK" | "TOC")
                || code.kind.is_some_and(|kind| kind.origin == Origin::Moment);
            if result.start < from || result.end > range.end || container || page.index.presence(span.begin).deleted {
                continue;
            }
            match self.result_of(field) {
                Ok(text) => {
                    out.extend([page.text(from..result.start, View::Final), text]);
                    from = result.end;
                }
                Err(Fault::Broken(why)) if why == CYCLE => return broken(why),
                Err(_) => {}
            }
            if out.len() > limits::RESULT_BYTES {
                return unavailable("its result would be longer than 1 MiB");
            }
        }
        Ok(out + &page.text(from..range.end, View::Final))
    }
}

pub fn named(code: &Code) -> Outcome<&str> {
    code.argument(0).filter(|name| !name.is_empty()).map_or_else(|| broken("it names nothing"), Ok)
}
