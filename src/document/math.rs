//! Equations (§22.1) in UnicodeMath: `(a+b)/2`, `x^2`, `∑_(i=1)^n▒x`.

pub(super) mod older;

use std::borrow::Cow;

use super::inline::{Context, Walker};
use super::{Presence, View};
use crate::xml::{Element, Name, Ns, m, w};

/// How an argument is written: what comes before it, and whether it is bracketed when it is more than one symbol.
type Form = &'static [(Name, &'static str, bool)];

const FORMS: &[(Name, Form)] = &[
    (m::f, &[(m::num, "", true), (m::den, "/", true)]),
    (m::sSup, &[(m::e, "", true), (m::sup, "^", true)]),
    (m::sSub, &[(m::e, "", true), (m::sub, "_", true)]),
    (m::sSubSup, &[(m::e, "", true), (m::sub, "_", true), (m::sup, "^", true)]),
    (m::sPre, &[(m::sub, "_", true), (m::sup, "^", true), (m::e, " ", true)]),
    (m::rad, &[(m::e, "√", true)]),
    (m::nary, &[(m::sub, "_", true), (m::sup, "^", true), (m::e, "▒", false)]),
    (m::func, &[(m::fName, "", false), (m::e, " ", false)]),
    (m::limLow, &[(m::e, "", false), (m::lim, "_", true)]),
    (m::limUpp, &[(m::e, "", false), (m::lim, "^", true)]),
    (m::acc, &[(m::e, "", true)]),
    (m::bar, &[(m::e, "▁", true)]),
    (m::borderBox, &[(m::e, "▭", true)]),
    (m::phant, &[(m::e, "⟡", true)]),
    (m::groupChr, &[(m::e, "", true)]),
];

/// The forms that an object has instead when its properties say so.
const STACK: Form = &[(m::num, "", true), (m::den, "¦", true)];
const SKEWED: Form = &[(m::num, "", true), (m::den, "⁄", true)];
const OVERLINE: Form = &[(m::e, "¯", true)];
const ROOT: Form = &[(m::deg, "√(", false), (m::e, "&", false)];

/// Whether an object's last operand would run on into what stands beside it, so that a space must end it.
fn runs_on(object: Element<'_>, forwards: bool) -> bool {
    let step = |e: &Element<'_>| if forwards { e.next_stored() } else { e.previous_stored() }.map(|next| next.id);
    let mut beside =
        std::iter::successors(step(&object), |&node| step(&object.beside(node))).map(|node| object.beside(node));
    let Some(next) = beside.find(|e| !is_properties(*e) && e.subtree().any(|inner| inner.is(m::t))) else {
        return false;
    };
    let text: String =
        next.subtree().filter(|e| e.is(m::t)).take(if forwards { 1 } else { 50 }).map(Element::text).collect();
    let edge = if forwards { text.chars().next() } else { text.chars().next_back() };
    if next.is(m::r) || next.name().ns() != Ns::M {
        edge.is_some_and(|c| c.is_alphanumeric() || forwards && c == '(')
    } else {
        forwards || next.is(m::d)
    }
}

fn is_properties(element: Element<'_>) -> bool {
    element.name().ns() == Ns::M && element.local().ends_with("Pr")
}

/// Whether an element of an equation is an argument, which holds content but has no frame of its own.
pub fn is_argument(element: Element<'_>) -> bool {
    matches!(element.name(), m::e | m::num | m::den | m::sub | m::sup | m::deg | m::lim | m::fName | m::mr)
}

/// The signs that an object puts around its arguments and between its items, and how each argument is written.
struct Signs<'a> {
    opening: Cow<'a, str>,
    between: Cow<'a, str>,
    closing: Cow<'a, str>,
    form: Form,
}

/// A way of writing equations.
pub(super) struct Spelling {
    signs: fn(Element<'_>) -> Signs<'_>,
    size: fn(Element<'_>, View) -> Size,
}

pub(super) const UNICODE_MATH: Spelling = Spelling { signs, size };

fn properties_of(object: Element<'_>) -> Option<Element<'_>> {
    object.children().find(|child| is_properties(*child) && !child.is(m::ctrlPr))
}

fn usual_form(name: Name) -> Form {
    FORMS.iter().find(|(own, _)| *own == name).map_or(&[][..], |&(_, form)| form)
}

fn signs<'a>(element: Element<'a>) -> Signs<'a> {
    let character = |name: Name, default: &'static str| -> Cow<'a, str> {
        properties_of(element).and_then(|p| p.child(name)).map_or(default.into(), |e| e.string(m::val))
    };
    let has_degree =
        element.child(m::deg).is_some_and(|degree| degree.subtree().any(|e| e.is(m::t) && !e.text().is_empty()));
    let (opening, between, closing) = match element.name() {
        m::d => (character(m::begChr, "("), character(m::sepChr, "|"), character(m::endChr, ")")),
        m::nary => (character(m::chr, "∫"), "".into(), "".into()),
        m::groupChr => (character(m::chr, "⏟"), "".into(), "".into()),
        m::acc => ("".into(), "".into(), character(m::chr, "\u{302}")),
        m::m => ("■(".into(), "@".into(), ")".into()),
        m::mr => ("".into(), "&".into(), "".into()),
        m::eqArr => ("█(".into(), "@".into(), ")".into()),
        m::oMathPara => ("".into(), "; ".into(), "".into()),
        m::rad if has_degree => ("".into(), "".into(), ")".into()),
        m::f if runs_on(element, false) => (" ".into(), "".into(), "".into()),
        _ => Default::default(),
    };
    let form = match element.name() {
        m::f if character(m::kind, "") == "noBar" => STACK,
        m::f if character(m::kind, "") == "skw" => SKEWED,
        m::bar if character(m::pos, "bot") == "top" => OVERLINE,
        m::rad if has_degree => ROOT,
        name => usual_form(name),
    };
    let ends_open =
        matches!(element.name(), m::f | m::sSup | m::sSub | m::sSubSup | m::limLow | m::limUpp | m::bar | m::func)
            || element.is(m::rad) && !has_degree;
    let closing = if ends_open && runs_on(element, true) { " ".into() } else { closing };
    Signs { opening, between, closing, form }
}

pub(super) fn object<'a>(walker: &mut Walker<'a, '_>, element: Element<'a>, context: Context) {
    let (start, spelling) = (walker.offset, walker.spelling);
    if is_properties(element) {
        return walker.marks_in(element, start, context);
    }
    let context = Context { compound: context.compound.or(Some(element.id)), ..context };
    let (properties, Signs { opening, between, closing, form }) = (properties_of(element), (spelling.signs)(element));
    let control = properties.and_then(|p| p.child(m::ctrlPr)).into_iter().flat_map(Element::subtree);
    let frame = control.filter(|e| matches!(e.name(), w::ins | w::del)).fold(context, Context::inside);

    walker.literal(opening, element, frame);
    let mut items = 0;
    for child in element.children().filter(|child| Some(*child) != properties) {
        if matches!(child.name(), m::e | m::mr | m::oMath) {
            if items > 0 {
                walker.literal(between.clone(), element, frame);
            }
            items += 1;
        }
        let Some(&(_, lead, bracketed)) = form.iter().find(|row| row.0 == child.name()) else {
            walker.item(child, context);
            continue;
        };
        let sizes = View::SIDES.map(|view| (spelling.size)(child, view));
        let punctuate = |walker: &mut Walker<'a, '_>, text: &'static str, least: Size| {
            let presence = Presence { deleted: sizes[0] < least, inserted: sizes[1] < least };
            if !(presence.deleted && presence.inserted) {
                walker.literal(text, element, Context { presence: frame.presence.or(presence), ..frame });
            }
        };
        let [open, close] = if bracketed { ["(", ")"] } else { ["", ""] };
        punctuate(walker, lead, Size::Symbol);
        punctuate(walker, open, Size::Expression);
        walker.item(child, context);
        punctuate(walker, close, Size::Expression);
    }
    walker.literal(closing, element, frame);
    if let Some(properties) = properties {
        walker.marks_in(properties, start, context);
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Size {
    Empty,
    Symbol,
    Expression,
}

impl Size {
    fn of_text(text: &str) -> Size {
        match text.chars().count() {
            0 => Size::Empty,
            count if count == 1 || text.chars().all(|c| c.is_ascii_digit()) => Size::Symbol,
            _ => Size::Expression,
        }
    }
}

/// What an argument holds in a view: its first object with whether that is its only one, or else its first text.
fn content(argument: Element<'_>, view: View) -> Result<(Element<'_>, bool), String> {
    let gone = if view == View::Original { [w::ins, w::moveTo] } else { [w::del, w::moveFrom] };
    let mut objects = argument.children().filter(|e| e.name().ns() == Ns::M && !e.is(m::r) && !is_properties(*e));
    let framed = objects.next().filter(|object| {
        !object.first_stored().is_some_and(|p| p.subtree().any(|e| is_properties(p) && gone.contains(&e.name())))
    });
    let shown =
        |e: &Element<'_>| e.is(m::t) && !e.ancestors().take_while(|a| *a != argument).any(|a| gone.contains(&a.name()));
    let text = || argument.subtree().filter(shown).take(8).map(Element::text).collect();
    framed.map(|object| (object, objects.next().is_none())).ok_or_else(text)
}

fn size(argument: Element<'_>, view: View) -> Size {
    let is_blank = |run: Element<'_>| run.subtree().all(|e| !e.is(m::t) || e.text().trim().is_empty());
    match content(argument, view) {
        Ok((object, true)) if argument.children_named(m::r).all(is_blank) => match object.name() {
            m::d | m::m => Size::Symbol,
            // A base with a script is one operand of a fraction or a root.
            m::sSup | m::sSub | m::sSubSup | m::acc if matches!(argument.name(), m::num | m::den) => Size::Symbol,
            _ => Size::Expression,
        },
        Ok(_) => Size::Expression,
        Err(text) if text.starts_with('(') && text.find(')') == Some(text.len() - 1) => Size::Symbol,
        Err(text) => Size::of_text(&text),
    }
}
