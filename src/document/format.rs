//! The formatting that a terminal can show, and the properties that numbering needs.

use crate::xml::{Element, Name, w};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Script {
    #[default]
    Baseline,
    Super,
    Sub,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RunFormat {
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub strike: bool,
    pub hidden: bool,
    pub caps: bool,
    pub highlight: bool,
    pub script: Script,
}

impl RunFormat {
    pub fn apply(&mut self, properties: Option<Element<'_>>) {
        for property in properties.into_iter().flat_map(Element::children) {
            match property.name() {
                w::b => self.bold = property.is_on(),
                w::i => self.italic = property.is_on(),
                w::strike => self.strike = property.is_on(),
                w::dstrike => self.strike |= property.is_on(),
                w::vanish => self.hidden = property.is_on(),
                w::caps => self.caps = property.is_on(),
                w::u => self.underline = property.string(w::val) != "none",
                w::highlight => self.highlight = property.string(w::val) != "none",
                w::vertAlign => {
                    self.script = match &*property.string(w::val) {
                        "superscript" => Script::Super,
                        "subscript" => Script::Sub,
                        _ => Script::Baseline,
                    }
                }
                _ => {}
            }
        }
    }

    /// §17.7.3: between kinds of style, bold in one toggles bold in the other.
    pub fn toggled_by(self, other: RunFormat) -> RunFormat {
        RunFormat {
            bold: self.bold != other.bold,
            italic: self.italic != other.italic,
            strike: self.strike != other.strike,
            hidden: self.hidden != other.hidden,
            caps: self.caps != other.caps,
            underline: self.underline || other.underline,
            highlight: self.highlight || other.highlight,
            script: if other.script == Script::Baseline { self.script } else { other.script },
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alignment {
    #[default]
    Left,
    Centre,
    Right,
}

impl Alignment {
    pub fn named(value: &str) -> Alignment {
        match value {
            "center" => Alignment::Centre,
            "right" | "end" | "decimal" => Alignment::Right,
            _ => Alignment::Left,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct TabStop {
    pub position: i32,
    pub alignment: Alignment,
    pub leader: char,
}

/// Lengths are in twentieths of a point.
#[derive(Clone, Debug, Default)]
pub struct ParagraphFormat {
    pub alignment: Alignment,
    pub right_to_left: bool,
    pub left: Option<i32>,
    pub right: i32,
    /// Negative for a hanging indent.
    pub first_line: Option<i32>,
    pub space_before: i32,
    pub space_after: i32,
    /// No space between paragraphs of one style.
    pub contextual: bool,
    pub tabs: Vec<TabStop>,
    pub num_id: Option<i32>,
    pub level: Option<i32>,
    /// From 0; 9 is body text.
    pub outline: Option<i32>,
}

impl ParagraphFormat {
    pub fn apply(&mut self, properties: Option<Element<'_>>) {
        for property in properties.into_iter().flat_map(Element::children) {
            let length = |name: Name| twips(&property.attr(name)?);
            match property.name() {
                w::jc => self.alignment = Alignment::named(&property.string(w::val)),
                w::bidi => self.right_to_left = property.is_on(),
                w::outlineLvl => self.outline = property.number(w::val),
                w::contextualSpacing => self.contextual = property.is_on(),
                w::tabs => property.children_named(w::tab).take(64).for_each(|stop| self.set_tab(stop)),
                w::ind => {
                    self.left = length(w::left).or(length(w::start)).or(self.left);
                    self.right = length(w::right).or(length(w::end)).unwrap_or(self.right);
                    self.first_line = length(w::hanging).map(|n| -n).or(length(w::firstLine)).or(self.first_line);
                }
                w::spacing => {
                    self.space_before = length(w::before).unwrap_or(self.space_before);
                    self.space_after = length(w::after).unwrap_or(self.space_after);
                }
                w::numPr => {
                    self.level = property.number_of(w::ilvl).or(self.level);
                    self.num_id = property.number_of(w::numId).or(self.num_id);
                    // A list's indents replace those inherited from above; this tier's own `w:ind` comes later.
                    if property.number_of(w::numId).is_some() {
                        (self.left, self.first_line) = (None, None);
                    }
                }
                _ => {}
            }
        }
    }

    fn set_tab(&mut self, stop: Element<'_>) {
        let (Some(position), kind) = (twips(&stop.string(w::pos)), stop.string(w::val)) else { return };
        self.tabs.retain(|other| other.position != position);
        if !matches!(&*kind, "clear" | "bar" | "num") {
            let leader = match &*stop.string(w::leader) {
                "dot" | "middleDot" => '.',
                "hyphen" => '-',
                "underscore" | "heavy" => '_',
                _ => ' ',
            };
            let at = self.tabs.partition_point(|other| other.position < position);
            self.tabs.insert(at, TabStop { position, alignment: Alignment::named(&kind), leader });
        }
    }
}

/// A length in twentieths of a point. Strict files may give a unit.
pub fn twips(value: &str) -> Option<i32> {
    const UNITS: [(&str, f64); 7] =
        [("pt", 20.0), ("in", 1440.0), ("cm", 566.93), ("mm", 56.693), ("pc", 240.0), ("pi", 240.0), ("", 1.0)];
    let (number, scale) = UNITS.iter().find_map(|&(unit, scale)| Some((value.trim().strip_suffix(unit)?, scale)))?;
    Some((number.parse::<f64>().ok()? * scale).round().clamp(-1e6, 1e6) as i32)
}
