//! Date and time pictures (§17.16.4.1).

use jiff::civil::{Date, DateTime};
use pure_rust_locales::{Locale, locale_match};

use super::calendar::{self, Calendar};
use crate::numbering::NumberFormat;

/// The language of the field's run, and the one that it has for East Asian text.
#[derive(Clone, Copy)]
pub struct Languages<'a> {
    pub own: &'a str,
    pub eastern: &'a str,
}

pub fn is_eastern(language: &str) -> bool {
    ["ja", "ko", "zh"].iter().any(|eastern| language.starts_with(eastern))
}

fn locale(tag: &str) -> Locale {
    const HOMES: [&str; 12] =
        ["ar_SA", "cs_CZ", "da_DK", "el_GR", "en_US", "he_IL", "hi_IN", "ja_JP", "ko_KR", "sv_SE", "uk_UA", "zh_CN"];
    let (language, region) =
        (tag.split('-').next().unwrap_or_default().to_lowercase(), tag.rsplit('-').next().unwrap_or_default());
    let home = HOMES
        .iter()
        .find(|home| home[..2] == language)
        .map_or_else(|| format!("{language}_{}", language.to_uppercase()), |home| (*home).to_owned());
    [format!("{language}_{}", region.to_uppercase()), home]
        .iter()
        .find_map(|name| name.parse().ok())
        .unwrap_or(Locale::en_US)
}

/// Word takes this from the machine. The run's language is the nearest thing in the file.
pub fn default_picture(keyword: &str, language: &str) -> String {
    let locale = locale(language);
    let (date, time) = if locale == Locale::en_US {
        ("M/d/yyyy".to_owned(), if keyword == "TIME" { "h:mm am/pm" } else { "h:mm:ss am/pm" })
    } else {
        let pairs =
            [("%d", "dd"), ("%e", "d"), ("%-d", "d"), ("%m", "MM"), ("%-m", "M"), ("%Y", "yyyy"), ("%y", "yyyy")];
        let date = pairs
            .iter()
            .fold(locale_match!(locale => LC_TIME::D_FMT).to_owned(), |all, (old, new)| all.replace(old, new));
        (
            if date.contains('%') { "yyyy-MM-dd".to_owned() } else { date },
            if keyword == "TIME" { "HH:mm" } else { "HH:mm:ss" },
        )
    };
    match keyword {
        "TIME" => time.to_owned(),
        "CREATEDATE" | "SAVEDATE" | "PRINTDATE" => format!("{date} {time}"),
        _ => date,
    }
}

/// A date that can be read in one way only: ISO 8601, a month in English words, or figures that fit one order.
pub fn parse_date(text: &str) -> Option<DateTime> {
    let text = text.trim();
    let read = |form: &&str| Date::strptime(form, text).ok().filter(|date| date.year() >= 100);
    let in_words = || ["%d %B %Y", "%B %d, %Y", "%d %b %Y", "%b %d, %Y", "%d.%m.%Y", "%Y/%m/%d"].iter().find_map(read);
    let in_figures = || match ["%m/%d/%Y", "%d/%m/%Y"].each_ref().map(read) {
        [Some(one), Some(other)] => (one == other).then_some(one),
        [one, other] => one.or(other),
    };
    text.parse().ok().filter(|_| text.contains('-')).or_else(|| in_words().or_else(in_figures).map(DateTime::from))
}

/// `sequence` gives the current number of a SEQ, for a name in grave accents.
pub fn write(
    time: DateTime,
    picture: &str,
    languages: Languages<'_>,
    calendar: Calendar,
    sequence: &dyn Fn(&str) -> i64,
) -> String {
    let writer = Writer {
        time,
        languages,
        day: calendar.day(time.date(), languages.own),
        with_day: picture.contains(['d', 'D']),
    };
    let (mut out, mut rest) = (String::new(), picture);
    while let Some(c) = rest.chars().next() {
        let starts = |marker: &&str| rest.get(..marker.len()).is_some_and(|head| head.eq_ignore_ascii_case(marker));
        let (text, length) = if let Some(marker) = ["am/pm", "a/p"].into_iter().find(starts) {
            (writer.half_day(&rest[..marker.len()]), marker.len())
        } else if matches!(c, '\'' | '`') {
            let inner = rest[1..].split(c).next().unwrap_or_default();
            (if c == '`' { sequence(inner).to_string() } else { inner.to_owned() }, (inner.len() + 2).min(rest.len()))
        } else {
            // The longest item that the repeated letter makes, and the letter itself if it makes none.
            let repeats = rest.chars().take(4).take_while(|&next| next == c).count();
            let item = (1..=repeats).rev().find_map(|count| Some((writer.item(c, count)?, count * c.len_utf8())));
            item.unwrap_or((c.to_string(), c.len_utf8()))
        };
        out.push_str(&text);
        rest = &rest[length..];
    }
    out
}

/// A day of the Gregorian calendar, in one language.
pub fn write_plainly(time: DateTime, picture: &str, language: &str) -> String {
    write(time, picture, Languages { own: language, eastern: language }, Calendar::Gregorian, &|_| 0)
}

/// The day that a picture writes as this text. Whatever the language, its year and its day are among the text's figures.
pub fn read_in_picture(text: &str, picture: &str, language: &str) -> Option<Date> {
    let numbers: Vec<i16> =
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|figures| figures.parse().ok()).take(6).collect();
    // Word reads two figures as a year from 1930 to 2029.
    let years = numbers.iter().map(|&year| year + [2000, 1900, 0][usize::from(year >= 30) + usize::from(year >= 100)]);
    let days = || numbers.iter().filter_map(|&day| i8::try_from(day).ok()).chain([1]);
    let days_of =
        |year: i16| (1..=12).flat_map(move |month| days().filter_map(move |day| Date::new(year, month, day).ok()));
    let fits =
        |day: &Date| write_plainly((*day).into(), picture, language).to_lowercase() == text.trim().to_lowercase();
    years.flat_map(days_of).find(fits).filter(|_| picture.contains(['y', 'Y']))
}

struct Writer<'a> {
    time: DateTime,
    languages: Languages<'a>,
    day: calendar::Day,
    /// Some languages inflect the month after a day.
    with_day: bool,
}

impl Writer<'_> {
    fn half_day(&self, marker: &str) -> String {
        let afternoon = usize::from(self.time.hour() >= 12);
        let local =
            locale_match!(locale(self.languages.own) => LC_TIME::AM_PM).get(afternoon).filter(|word| !word.is_empty());
        match marker.len() {
            3 => marker[afternoon * 2..][..1].to_owned(),
            _ => local.unwrap_or(&["AM", "PM"][afternoon]).to_uppercase(),
        }
    }

    fn weekday(&self, language: &str, full: bool) -> String {
        let locale = locale(language);
        let names = if full { locale_match!(locale => LC_TIME::DAY) } else { locale_match!(locale => LC_TIME::ABDAY) };
        names
            .get(usize::from(self.time.weekday().to_sunday_zero_offset().unsigned_abs()))
            .map_or("", |name| name.trim())
            .to_owned()
    }

    fn month(&self, language: &str, full: bool) -> String {
        let locale = locale(language);
        let alone = locale_match!(locale => LC_TIME::ALT_MON).filter(|_| !self.with_day);
        let names = if full {
            alone.unwrap_or(locale_match!(locale => LC_TIME::MON))
        } else {
            locale_match!(locale => LC_TIME::ABMON)
        };
        names.get(usize::from(self.time.month().unsigned_abs()) - 1).map_or("", |name| name.trim()).to_owned()
    }

    fn item(&self, letter: char, count: usize) -> Option<String> {
        let (time, day, Languages { own, eastern }) = (self.time, &self.day, self.languages);
        let padded = |n: i32| format!("{n:0count$}");
        let year = |year: i32| if count == 4 { format!("{year:04}") } else { format!("{:02}", year.rem_euclid(100)) };
        let thai = |figures: String| {
            figures.chars().filter_map(|digit| char::from_u32(0xE50 + digit.to_digit(10)?)).collect::<String>()
        };
        let japanese = |n: i32| NumberFormat::named("japaneseCounting").write(n.into());
        let (initial, era, era_year) = calendar::era(time.date());
        let (taiwan, korea, gregorian) = (eastern == "zh-TW", eastern.starts_with("ko"), i32::from(time.year()));
        Some(match (letter, count) {
            ('d' | 'D', 1 | 2) => padded(day.day),
            ('d' | 'D', _) => day.weekday_name.map_or_else(|| self.weekday(own, count == 4), str::to_owned),
            ('M', 1 | 2) => padded(day.month),
            ('M', _) => day.month_name.map_or_else(|| self.month(own, count == 4), str::to_owned),
            ('y' | 'Y', 1 | 2 | 4) | ('B', 2 | 4) => year(day.year),
            ('b', 2 | 4) => year(gregorian + if own.starts_with("zh") { 0 } else { 543 }),
            ('h', 1 | 2) => padded((i32::from(time.hour()) + 11) % 12 + 1),
            ('H', 1 | 2) => padded(time.hour().into()),
            ('m', 1 | 2) => padded(time.minute().into()),
            ('s' | 'S', 1 | 2) => padded(time.second().into()),
            ('A', 1) => japanese(day.day),
            ('O', 1) => japanese(day.month),
            ('a', 3) | ('w', 1) if eastern.starts_with("ja") || korea => self.weekday(eastern, false),
            ('W', 1) if is_eastern(eastern) => self.weekday(eastern, eastern.starts_with("zh")),
            ('e' | 'n', 1 | 2) if taiwan => padded(gregorian - 1911),
            ('e' | 'n', 1 | 2) if korea => padded(gregorian + 2333),
            ('e' | 'n', 1 | 2) => padded(era_year),
            ('E', 1) if eastern.starts_with("ja") => japanese(era_year),
            ('E', 1) if taiwan => japanese(gregorian - 1911),
            ('E', 1 | 2) => NumberFormat::named("ideographDigital").write(gregorian.into()),
            ('g' | 'G', 1) if taiwan || korea => String::new(),
            ('g', 2 | 3) | ('G', 2) if taiwan || korea => String::from(if taiwan { "中華民國" } else { "단기" }),
            ('g', 1) => initial.to_owned(),
            ('g', 2) | ('G', 1) => era.chars().take(1).collect(),
            ('g', 3) | ('G', 2) => era.to_owned(),
            ('ว', 1 | 2) => thai(padded(time.day().into())),
            ('ว', _) => self.weekday("th-TH", count == 4),
            ('ด', 1 | 2) => thai(padded(time.month().into())),
            ('ด', _) => self.month("th-TH", count == 4),
            ('ป', 2 | 4) => thai(year(gregorian)),
            _ => return None,
        })
    }
}
