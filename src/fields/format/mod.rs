//! The formatting switches (§17.16.4): `\@` for dates, `\#` for numbers and `\*` for the rest.

mod general;
mod number;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub use general::{explain_format, is_directive};
pub use number::Number;

use super::evaluate::Evaluator;
use super::fault::{Outcome, broken};
use super::value::same_result;
use super::{Code, FieldStatus};
use crate::dates::{self, Calendar, parse_date};

/// A result before it is formatted.
#[derive(Clone, Debug, PartialEq)]
pub enum Raw {
    Text(String),
    /// Text, with more before and after it that is not formatted.
    Framed(String, String, String),
    Number(Number),
    Clock(DateTime),
    /// A time whose zone, on the machine where Word last wrote it, is not known.
    Moment(Timestamp),
}

impl Raw {
    pub fn whole(value: i64) -> Raw {
        Raw::Number(Number { value: value.into(), ..Number::default() })
    }
}

fn calendar_of(code: &Code, language: &str) -> Calendar {
    match (code.has('h'), code.has('s')) {
        (true, _) if language.starts_with("he") => Calendar::Hebrew,
        (true, _) => Calendar::Hijri,
        (_, true) => Calendar::Saka,
        _ => Calendar::Gregorian,
    }
}

pub fn apply(evaluator: &mut Evaluator<'_>, field: usize, code: &Code, raw: Raw) -> Outcome<String> {
    if let Some(switch) = code.switches.iter().find(|switch| "*#@".contains(switch.letter) && switch.argument.is_none())
    {
        return broken(format!("its \\{} switch has no argument", switch.letter));
    }
    let (scene, stored) = (evaluator.scene, &evaluator.scene.sources.list[field].stored);
    let point = scene.page.document.settings.decimal_symbol;
    match raw {
        Raw::Framed(before, text, after) => Ok(before + &apply(evaluator, field, code, Raw::Text(text))? + &after),
        Raw::Moment(moment) => {
            evaluator.findings.on_request |= !code.has('@');
            let zones = (-48..=56).filter_map(|quarters| Offset::from_seconds(quarters * 900).ok());
            for local in zones.map(|zone| zone.to_datetime(moment)) {
                let text = apply(evaluator, field, code, Raw::Clock(local))?;
                if same_result(&text, stored) {
                    return Ok(text);
                }
            }
            apply(evaluator, field, code, Raw::Clock(scene.environment.now.time_zone().to_datetime(moment)))
        }
        Raw::Clock(time) => {
            let language = scene.language(field, false);
            let picture =
                code.value('@').map_or_else(|| dates::default_picture(&code.keyword, &language), str::to_owned);
            let eastern = scene.language(field, true);
            let languages = dates::Languages {
                own: &language,
                eastern: if dates::is_eastern(&language) { &language } else { &eastern },
            };
            let calendar = calendar_of(code, &language);
            let text =
                dates::write(time, &picture, languages, calendar, &|name| evaluator.counter_at_field(name, field));
            general::apply(evaluator, field, code, Number::parse(&text, point), text)
        }
        Raw::Text(text) => match (code.value('@').and_then(|_| parse_date(&text)), code.value('#')) {
            (Some(time), _) => apply(evaluator, field, code, Raw::Clock(time)),
            (None, Some(_)) if let Some(number) = Number::parse(&text, point) => {
                apply(evaluator, field, code, Raw::Number(number))
            }
            _ => general::apply(
                evaluator,
                field,
                code,
                code.formats().next().and_then(|_| Number::parse(&text, point)),
                text,
            ),
        },
        Raw::Number(number) => {
            let text = match code.value('#') {
                Some(picture) => number.in_picture(picture, point, &|name| evaluator.counter_at_field(name, field)),
                None => number.plain(point),
            };
            // Without a picture Word borrows the look of an operand, in ways that are not all known.
            let value = |text: &str| Number::parse(text, point).map(|number| number.value);
            if code.keyword == "="
                && code.formats().all(general::is_directive)
                && !code.has('#')
                && value(stored) == value(&text)
            {
                evaluator.findings.verdict = Some(FieldStatus::Current);
            }
            general::apply(evaluator, field, code, Some(number), text)
        }
    }
}
