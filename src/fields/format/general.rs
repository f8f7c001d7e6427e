//! The `\*` switch (§17.16.4.3).

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::Number;
use crate::fields::Code;
use crate::fields::evaluate::Evaluator;
use crate::fields::fault::{Outcome, broken};
use crate::numbering::NumberFormat;
use crate::words::capitalised;

/// Each switch's number format, and then the ones that it has instead in particular languages.
#[rustfmt::skip]
const NUMERIC: &[(&str, &str)] = &[
    ("AIUEO", "aiueoFullWidth"), ("ALPHABETIC", "upperLetter"), ("ARABIC", "decimal"), ("ARABICABJAD", "arabicAbjad"),
    ("ARABICALPHA", "arabicAlpha"), ("ARABICDASH", "numberInDash"), ("BAHTTEXT", "bahtText"), ("CARDTEXT", "cardinalText"),
    ("CHINESENUM1", "chineseCounting zh-TW:taiwaneseCounting"),
    ("CHINESENUM2", "chineseLegalSimplified zh-TW:ideographLegalTraditional"),
    ("CHINESENUM3", "chineseCountingThousand zh-TW:taiwaneseCountingThousand"),
    ("CHOSUNG", "chosung"), ("CIRCLENUM", "decimalEnclosedCircle"), ("DBCHAR", "decimalFullWidth"),
    ("DBNUM1", "ideographDigital ko:koreanDigital"), ("DBNUM2", "japaneseCounting ko:koreanCounting"),
    ("DBNUM3", "japaneseLegal ko:koreanLegal"), ("DBNUM4", "japaneseDigitalTenThousand ko:koreanDigital2 zh-TW:taiwaneseDigital"),
    ("DOLLARTEXT", "dollarText"), ("GANADA", "ganada"), ("GB1", "decimalEnclosedFullstop"), ("GB2", "decimalEnclosedParen"),
    ("GB3", "decimalEnclosedCircleChinese"), ("GB4", "ideographEnclosedCircle"), ("HEBREW1", "hebrew1"), ("HEBREW2", "hebrew2"),
    ("HEX", "hex"), ("HINDIARABIC", "hindiNumbers"), ("HINDICARDTEXT", "hindiCounting"), ("HINDILETTER1", "hindiVowels"),
    ("HINDILETTER2", "hindiConsonants"), ("IROHA", "irohaFullWidth"),
    ("KANJINUM1", "ideographDigital ko:koreanDigital zh-TW:taiwaneseCounting zh:chineseCounting"),
    ("KANJINUM2", "chineseCountingThousand ko:koreanCounting zh-TW:ideographLegalTraditional zh:chineseLegalSimplified"),
    ("KANJINUM3", "japaneseLegal ko:koreanLegal zh-TW:taiwaneseCountingThousand zh:chineseCountingThousand"),
    ("ORDINAL", "ordinal"), ("ORDTEXT", "ordinalText"), ("ROMAN", "upperRoman"), ("SBCHAR", "decimalHalfWidth"),
    ("THAIARABIC", "thaiNumbers"), ("THAICARDTEXT", "thaiCounting"), ("THAILETTER", "thaiLetters"),
    ("VIETCARDTEXT", "vietnameseCounting"), ("ZODIAC1", "ideographTraditional"), ("ZODIAC2", "ideographZodiac"),
    ("ZODIAC3", "ideographZodiacTraditional"),
];

type Recase = fn(&str) -> String;

const TEXTUAL: &[(&str, &str, Recase)] = &[
    ("CAPS", "with a capital on each word", |text| {
        text.split_inclusive(char::is_whitespace).map(capitalised).collect()
    }),
    ("FIRSTCAP", "with a capital on the first word", |text| {
        let rest = text.trim_start();
        format!("{}{}", &text[..text.len() - rest.len()], capitalised(rest))
    }),
    ("LOWER", "in lower case", str::to_lowercase),
    ("UPPER", "in capitals", str::to_uppercase),
    ("MERGEFORMAT", "keeps the formatting of the old result", str::to_owned),
    ("MERGEFORMATINET", "keeps the formatting of the old result", str::to_owned),
    ("CHARFORMAT", "takes the formatting of the code's first letter", str::to_owned),
];

/// Whether a format says how the result looks rather than what it says.
pub fn is_directive(name: &str) -> bool {
    name.to_uppercase().contains("FORMAT")
}

/// The two alphabetic and the two Roman formats differ only by the case of their names.
fn number_format(name: &str, language: impl FnOnce() -> String) -> Option<NumberFormat> {
    let mut formats = NUMERIC.iter().find(|row| row.0.eq_ignore_ascii_case(name))?.1.split(' ');
    let usual = formats.next()?;
    let mut others = formats.filter_map(|format| format.split_once(':')).peekable();
    let language = others.peek().map(|_| language()).unwrap_or_default();
    let format = others.find(|other| language.starts_with(other.0)).map_or(usual, |other| other.1);
    Some(NumberFormat::named(&if name.starts_with(char::is_lowercase) {
        format.replace("upper", "lower")
    } else {
        format.to_owned()
    }))
}

/// What a formatting switch does, in words.
pub fn explain_format(letter: char, argument: &str) -> String {
    let textual = TEXTUAL.iter().find(|row| row.0.eq_ignore_ascii_case(argument));
    match (letter, textual, number_format(argument, String::new)) {
        ('@', ..) => "the date's format".to_owned(),
        ('#', ..) => "the number's format".to_owned(),
        (_, Some(row), _) => row.1.to_owned(),
        (_, _, Some(format)) if format.name.ends_with("tText") || format.name == "dollarText" => {
            "as an amount in words".to_owned()
        }
        (_, _, Some(format)) => format!("numbered {}, …", [1, 2, 3].map(|n| format.write(n)).join(", ")),
        _ => "not a format that Word knows".to_owned(),
    }
}

pub fn apply(
    evaluator: &mut Evaluator<'_>,
    field: usize,
    code: &Code,
    number: Option<Number>,
    mut text: String,
) -> Outcome<String> {
    for name in code.formats() {
        if let Some(row) = TEXTUAL.iter().find(|row| row.0.eq_ignore_ascii_case(name)) {
            text = row.2(&text);
            continue;
        }
        let Some(format) = number_format(name, || evaluator.scene.language(field, true)) else {
            return broken(format!("{name} is not a format that Word knows"));
        };
        // A picture has had its say on decimal numbers already.
        let Some(number) = number.filter(|_| !(code.has('#') && format.name == "decimal")) else { continue };
        let money = matches!(format.name, "dollarText" | "bahtText");
        let words = if money {
            NumberFormat::named(if format.name == "bahtText" { "thaiCounting" } else { "cardinalText" })
        } else {
            format
        };
        let (words, approximate) = if words.is_spelled() {
            words.in_language(&evaluator.scene.language(field, false))
        } else {
            (words, false)
        };
        if approximate {
            evaluator.findings.on_request = true;
            evaluator.findings.remark = Some("the result is approximate: it is spelled in English".into());
            evaluator.findings.approximate = true;
        }
        let amount = number.rounded(if money { 2 } else { 0 });
        let Some((whole, cents)) = amount.trunc().to_i64().zip((amount.fract().abs() * Decimal::ONE_HUNDRED).to_i64())
        else {
            return broken("the number is too large for its format");
        };
        text = match format.name {
            "dollarText" => format!("{} and {cents:02}/100", words.write(whole)),
            "bahtText" if cents == 0 => format!("{}บาทถ้วน", words.write(whole)),
            "bahtText" => format!("{}บาท{}สตางค์", words.write(whole), words.write(cents)),
            _ => words.write(whole),
        };
    }
    Ok(text)
}
