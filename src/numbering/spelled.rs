//! Numbers as words, in English and in the languages that the number formats name.

fn word(words: &'static str, n: u64) -> &'static str {
    words.split(' ').nth(n as usize).unwrap_or_default()
}

/// Spells `n` as so many of the largest scale that it reaches, and then the rest.
fn by_scales(n: u64, scales: &[(u64, &str)], spell: fn(u64) -> Option<String>) -> Option<String> {
    let &(unit, name) = scales.iter().find(|scale| n >= scale.0)?;
    let head = format!("{} {name}", spell(n / unit)?);
    Some(if n.is_multiple_of(unit) { head } else { format!("{head} {}", spell(n % unit)?) })
}

pub fn cardinal(n: u64) -> Option<String> {
    const SMALL: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
        sixteen seventeen eighteen nineteen";
    const TENS: &str = "- - twenty thirty forty fifty sixty seventy eighty ninety";
    const SCALES: [(u64, &str); 5] = [
        (1_000_000_000_000, "trillion"),
        (1_000_000_000, "billion"),
        (1_000_000, "million"),
        (1000, "thousand"),
        (100, "hundred"),
    ];
    match n {
        0..20 => Some(word(SMALL, n).to_owned()),
        20..100 if n.is_multiple_of(10) => Some(word(TENS, n / 10).to_owned()),
        20..100 => Some(format!("{}-{}", word(TENS, n / 10), word(SMALL, n % 10))),
        _ => by_scales(n, &SCALES, cardinal),
    }
}

pub fn ordinal(n: u64) -> Option<String> {
    const ENDINGS: [(&str, &str); 8] = [
        ("one", "first"),
        ("two", "second"),
        ("three", "third"),
        ("ve", "fth"),
        ("eight", "eighth"),
        ("nine", "ninth"),
        ("y", "ieth"),
        ("", "th"),
    ];
    let words = cardinal(n)?;
    ENDINGS.iter().find_map(|(old, new)| Some(format!("{}{new}", words.strip_suffix(old)?)))
}

pub fn ordinal_figures(n: u64) -> Option<String> {
    let ending = if (11..=13).contains(&(n % 100)) || n % 10 > 3 { "th" } else { word("th st nd rd", n % 10) };
    Some(format!("{n}{ending}"))
}

pub fn hindi(n: u64) -> Option<String> {
    const SMALL: &str = "शून्य एक दो तीन चार पाँच छह सात आठ नौ \
        दस ग्यारह बारह तेरह चौदह पंद्रह सोलह सत्रह अठारह उन्नीस \
        बीस इक्कीस बाईस तेईस चौबीस पच्चीस छब्बीस सत्ताईस अट्ठाईस उनतीस \
        तीस इकतीस बत्तीस तैंतीस चौंतीस पैंतीस छत्तीस सैंतीस अड़तीस उनतालीस \
        चालीस इकतालीस बयालीस तैंतालीस चौवालीस पैंतालीस छियालीस सैंतालीस अड़तालीस उनचास \
        पचास इक्यावन बावन तिरपन चौवन पचपन छप्पन सत्तावन अट्ठावन उनसठ \
        साठ इकसठ बासठ तिरसठ चौंसठ पैंसठ छियासठ सड़सठ अड़सठ उनहत्तर \
        सत्तर इकहत्तर बहत्तर तिहत्तर चौहत्तर पचहत्तर छिहत्तर सतहत्तर अठहत्तर उन्यासी \
        अस्सी इक्यासी बयासी तिरासी चौरासी पचासी छियासी सत्तासी अट्ठासी नवासी \
        नब्बे इक्यानवे बानवे तिरानवे चौरानवे पचानवे छियानवे सत्तानवे अट्ठानवे निन्यानवे";
    const SCALES: [(u64, &str); 4] = [(10_000_000, "करोड़"), (100_000, "लाख"), (1000, "हज़ार"), (100, "सौ")];
    if n < 100 { Some(word(SMALL, n).to_owned()) } else { by_scales(n, &SCALES, hindi) }
}

pub fn thai(n: u64) -> String {
    const DIGITS: &str = "ศูนย์ หนึ่ง สอง สาม สี่ ห้า หก เจ็ด แปด เก้า";
    const PLACES: &str = " สิบ ร้อย พัน หมื่น แสน";
    let mut out = if n >= 1_000_000 { thai(n / 1_000_000) + "ล้าน" } else { String::new() };
    for place in (0..6).rev() {
        let digit = match (n / 10u64.pow(place) % 10, place) {
            (0, _) if n > 0 || place > 0 => continue,
            (1, 0) if n > 1 => "เอ็ด",
            (1, 1) => "",
            (2, 1) => "ยี่",
            (digit, _) => word(DIGITS, digit),
        };
        out.extend([digit, word(PLACES, place.into())]);
    }
    out
}

pub fn vietnamese(n: u64) -> String {
    const DIGITS: &str = "không một hai ba bốn năm sáu bảy tám chín";
    const SCALES: [(u64, &str); 4] = [(1_000_000_000, "tỷ"), (1_000_000, "triệu"), (1000, "nghìn"), (100, "trăm")];
    let (head, rest) = match SCALES.iter().find(|scale| n >= scale.0) {
        Some(&(unit, name)) => {
            let rest = n % unit;
            let no_hundreds = if unit > 100 && rest < 100 { "không trăm " } else { "" };
            let no_tens = if rest < 10 { "lẻ " } else { "" };
            (
                format!("{} {name}", vietnamese(n / unit)),
                (rest > 0).then(|| format!("{no_hundreds}{no_tens}{}", vietnamese(rest))),
            )
        }
        None if n < 10 => (word(DIGITS, n).to_owned(), None),
        None => {
            let unit = match n % 10 {
                0 => None,
                1 if n > 20 => Some("mốt"),
                5 => Some("lăm"),
                digit => Some(word(DIGITS, digit)),
            };
            (if n < 20 { "mười".to_owned() } else { format!("{} mươi", word(DIGITS, n / 10)) }, unit.map(str::to_owned))
        }
    };
    rest.map_or(head.clone(), |rest| format!("{head} {rest}"))
}

/// Korean's own numbers stop at 99.
pub fn native_korean(n: u64) -> Option<String> {
    const TENS: &str = " 열 스물 서른 마흔 쉰 예순 일흔 여든 아흔";
    const UNITS: &str = " 하나 둘 셋 넷 다섯 여섯 일곱 여덟 아홉";
    if (1..100).contains(&n) { Some(format!("{}{}", word(TENS, n / 10), word(UNITS, n % 10))) } else { KOREAN.write(n) }
}

/// When a one is written before ten, hundred or thousand.
#[derive(Debug, PartialEq)]
enum One {
    Never,
    Always,
    ExceptInTeens,
}

/// An East Asian counting system.
#[derive(Debug)]
pub struct Ideographs {
    digits: &'static str,
    /// Ten, hundred, thousand, ten thousand, hundred million.
    units: &'static str,
    one: One,
    /// Whether a zero stands for skipped places.
    marks_gaps: bool,
}

const fn system(digits: &'static str, units: &'static str, one: One, marks_gaps: bool) -> Ideographs {
    Ideographs { digits, units, one, marks_gaps }
}

pub const JAPANESE: Ideographs = system("〇一二三四五六七八九", "十百千万億", One::Never, false);
pub const JAPANESE_LEGAL: Ideographs = system("〇壱弐参四伍六七八九", "拾百阡萬億", One::Always, false);
pub const CHINESE: Ideographs = system("零一二三四五六七八九", "十百千万亿", One::ExceptInTeens, true);
pub const TAIWANESE: Ideographs = system("零一二三四五六七八九", "十百千萬億", One::ExceptInTeens, true);
pub const CHINESE_LEGAL: Ideographs = system("零壹贰叁肆伍陆柒捌玖", "拾佰仟万亿", One::Always, true);
pub const TAIWANESE_LEGAL: Ideographs = system("零壹貳參肆伍陸柒捌玖", "拾佰仟萬億", One::Always, true);
pub const KOREAN: Ideographs = system("영일이삼사오육칠팔구", "십백천만억", One::Never, false);

impl Ideographs {
    pub fn write(&self, n: u64) -> Option<String> {
        self.write_part(n, true)
    }

    fn write_part(&self, n: u64, leading: bool) -> Option<String> {
        let units = [10, 100, 1000, 10_000, 100_000_000].into_iter().zip(self.units.chars());
        let Some((unit, sign)) = units.filter(|unit| n >= unit.0).last() else {
            return self.digits.chars().nth(n as usize).map(String::from);
        };
        let (count, rest) = (n / unit, n % unit);
        let silent = count == 1
            && (self.one == One::Never && unit < 10_000 || self.one == One::ExceptInTeens && unit == 10 && leading);
        let mut out = if silent { String::new() } else { self.write_part(count, leading)? };
        out.push(sign);
        if rest > 0 {
            out.extend(self.digits.chars().next().filter(|_| self.marks_gaps && rest < unit / 10));
            out.push_str(&self.write_part(rest, false)?);
        }
        Some(out)
    }
}
