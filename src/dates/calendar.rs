//! The calendars and eras that date pictures can ask for.

use calendrical_calculations::hebrew::BookHebrew;
use calendrical_calculations::{gregorian, islamic};
use jiff::civil::Date;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calendar {
    Gregorian,
    Hijri,
    Hebrew,
    Saka,
}

pub struct Day {
    pub year: i32,
    pub month: i32,
    pub day: i32,
    /// The names, where the calendar has its own.
    pub month_name: Option<&'static str>,
    pub weekday_name: Option<&'static str>,
}

/// Each list in Latin letters, and in the script of the language that is named.
const HIJRI_MONTHS: [&str; 2] = [
    "Muharram,Safar,Rabi' I,Rabi' II,Jumada I,Jumada II,Rajab,Sha'ban,Ramadan,Shawwal,Thoul Ki'dah,Thoul Hijjah",
    "محرم,صفر,ربيع الأول,ربيع الثاني,جمادى الأولى,جمادى الثانية,رجب,شعبان,رمضان,شوال,ذو القعدة,ذو الحجة",
];
const HIJRI_WEEKDAYS: &str = "AlAhad,AlEthnien,AthThulatha,AlArbia'a,AlKhamis,AlJumaa,AsSabt";
const HEBREW_MONTHS: &str = "ניסן,אייר,סיון,תמוז,אב,אלול,תשרי,חשון,כסלו,טבת,שבט,אדר,אדר ב";
const SAKA_MONTHS: [&str; 2] = [
    "Chaitra,Vaisakha,Jyaistha,Asadha,Sravana,Bhadra,Asvina,Kartika,Agrahayana,Pausa,Magha,Phalguna",
    "चैत्र,वैशाख,ज्येष्ठ,आषाढ़,श्रावण,भाद्रपद,आश्विन,कार्तिक,अग्रहायण,पौष,माघ,फाल्गुन",
];

/// The Japanese eras, the latest first: first day, initial, name.
const ERAS: [((i16, i8, i8), &str, &str); 5] = [
    ((2019, 5, 1), "R", "令和"),
    ((1989, 1, 8), "H", "平成"),
    ((1926, 12, 25), "S", "昭和"),
    ((1912, 7, 30), "T", "大正"),
    ((1868, 1, 1), "M", "明治"),
];

/// A date's Japanese era: its initial, its name, and the year in it.
pub fn era(date: Date) -> (&'static str, &'static str, i32) {
    let era = ERAS.iter().find(|era| era.0 <= (date.year(), date.month(), date.day()));
    era.map_or(("", "", date.year().into()), |era| (era.1, era.2, i32::from(date.year() - era.0.0) + 1))
}

impl Calendar {
    pub fn day(self, date: Date, language: &str) -> Day {
        let (year, month, day) = (i32::from(date.year()), date.month().unsigned_abs(), date.day().unsigned_abs());
        let fixed = gregorian::fixed_from_gregorian(year, month, day);
        let name = |names: &'static str, n: u8| names.split(',').nth(usize::from(n).checked_sub(1)?);
        let (mut weekday_name, arabic) = (None, language.starts_with("ar"));
        let ((year, month, day), month_name) = match self {
            _ if year < 700 => ((year, month, day), None),
            Calendar::Gregorian => ((year, month, day), None),
            Calendar::Hijri => {
                // Of the two usual epochs, this is the one that gives the example in §17.16.1.
                let date_there = islamic::tabular_islamic_from_fixed(fixed, islamic::ISLAMIC_EPOCH_FRIDAY);
                weekday_name =
                    name(HIJRI_WEEKDAYS, date.weekday().to_sunday_one_offset().unsigned_abs()).filter(|_| !arabic);
                (date_there, name(HIJRI_MONTHS[usize::from(arabic)], date_there.1))
            }
            Calendar::Hebrew => {
                let hebrew = BookHebrew::book_hebrew_from_fixed(fixed);
                (hebrew.to_civil_date(), name(HEBREW_MONTHS, hebrew.month))
            }
            Calendar::Saka => {
                // The year starts on day 81. Its first month has 30 days, or 31 in a leap year; five of 31 follow.
                let new_year = |year: i32| gregorian::day_before_year(year) + 81;
                let year = year - i32::from(fixed < new_year(year));
                let lengths = [30 + i64::from(gregorian::is_leap_year(year)), 31, 31, 31, 31, 31, 30, 30, 30, 30, 30];
                let (mut days, mut month) = (fixed - new_year(year), 1);
                while let Some(length) = lengths.get(usize::from(month) - 1).filter(|length| days >= **length) {
                    (days, month) = (days - length, month + 1);
                }
                ((year - 78, month, days as u8 + 1), name(SAKA_MONTHS[usize::from(language.starts_with("hi"))], month))
            }
        };
        Day { year, month: month.into(), day: day.into(), month_name, weekday_name }
    }
}
