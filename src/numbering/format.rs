//! The 63 number formats of §17.18.59. Labels, note numbers and field switches all use this one formatter.

use super::spelled::{self, Ideographs};
use crate::limits;

#[derive(Clone, Copy, Debug)]
enum Rule {
    /// Decimal, padded with zeros to this width.
    Decimal(usize),
    /// Decimal, with these ten digits.
    Digits(&'static str),
    /// Letters that double, then treble, at the end of the alphabet.
    Repeat(&'static str),
    /// Letters that start again at the end of the alphabet.
    Cycle(&'static str),
    /// Consecutive characters from this one, and decimal past this many.
    Enclosed(char, u32),
    /// These characters, and decimal past them.
    Few(&'static str),
    Counting(&'static Ideographs),
    /// Words in the language of the text.
    Spelled(fn(u64) -> Option<String>),
    Own(fn(u64) -> Option<String>),
    Nothing,
}

const STEMS: &str = "甲乙丙丁戊己庚辛壬癸";
const BRANCHES: &str = "子丑寅卯辰巳午未申酉戌亥";
const HEBREW: &str = "אבגדהוזחטיכלמנסעפצקרשת";

use Rule::{Counting, Cycle, Decimal, Digits, Enclosed, Few, Nothing, Own, Repeat, Spelled};

const FORMATS: [(&str, Rule); 63] = [
    ("decimal", Decimal(1)),
    ("decimalHalfWidth", Decimal(1)),
    ("decimalZero", Decimal(2)),
    ("decimalFullWidth", Digits("０１２３４５６７８９")),
    ("decimalFullWidth2", Digits("０１２３４５６７８９")),
    ("upperRoman", Own(roman)),
    ("lowerRoman", Own(|n| Some(roman(n)?.to_lowercase()))),
    ("upperLetter", Repeat("ABCDEFGHIJKLMNOPQRSTUVWXYZ")),
    ("lowerLetter", Repeat("abcdefghijklmnopqrstuvwxyz")),
    ("ordinal", Spelled(spelled::ordinal_figures)),
    ("cardinalText", Spelled(spelled::cardinal)),
    ("ordinalText", Spelled(spelled::ordinal)),
    ("hex", Own(|n| Some(format!("{n:X}")))),
    ("numberInDash", Own(|n| Some(format!("- {n} -")))),
    ("chicago", Repeat("*†‡§")),
    ("decimalEnclosedCircle", Enclosed('①', 20)),
    ("decimalEnclosedCircleChinese", Enclosed('①', 10)),
    ("decimalEnclosedFullstop", Enclosed('⒈', 20)),
    ("decimalEnclosedParen", Enclosed('⑴', 20)),
    ("ideographEnclosedCircle", Enclosed('㈠', 10)),
    ("aiueo", Cycle("ｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜｦﾝ")),
    (
        "aiueoFullWidth",
        Cycle("アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン"),
    ),
    ("iroha", Cycle("ｲﾛﾊﾆﾎﾍﾄﾁﾘﾇﾙｦﾜｶﾖﾀﾚｿﾂﾈﾅﾗﾑｳヰﾉｵｸﾔﾏｹﾌｺｴﾃｱｻｷﾕﾒﾐｼヱﾋﾓｾｽﾝ")),
    (
        "irohaFullWidth",
        Cycle("イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセスン"),
    ),
    ("ideographDigital", Digits("〇一二三四五六七八九")),
    ("japaneseDigitalTenThousand", Digits("〇一二三四五六七八九")),
    ("taiwaneseDigital", Digits("○一二三四五六七八九")),
    ("koreanDigital2", Digits("零一二三四五六七八九")),
    ("koreanDigital", Digits("영일이삼사오육칠팔구")),
    ("japaneseCounting", Counting(&spelled::JAPANESE)),
    ("japaneseLegal", Counting(&spelled::JAPANESE_LEGAL)),
    ("chineseCounting", Own(chinese_counting)),
    ("taiwaneseCounting", Own(chinese_counting)),
    ("chineseCountingThousand", Counting(&spelled::CHINESE)),
    ("taiwaneseCountingThousand", Counting(&spelled::TAIWANESE)),
    ("chineseLegalSimplified", Counting(&spelled::CHINESE_LEGAL)),
    ("ideographLegalTraditional", Counting(&spelled::TAIWANESE_LEGAL)),
    ("koreanCounting", Counting(&spelled::KOREAN)),
    ("koreanLegal", Own(spelled::native_korean)),
    ("ideographTraditional", Few(STEMS)),
    ("ideographZodiac", Few(BRANCHES)),
    ("ideographZodiacTraditional", Own(|n| Some(format!("{}{}", cycled(STEMS, n)?, cycled(BRANCHES, n)?)))),
    ("ganada", Repeat("가나다라마바사아자차카타파하")),
    ("chosung", Repeat("ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ")),
    ("russianLower", Repeat("абвгдежзиклмнопрстуфхцчшщыэюя")),
    ("russianUpper", Repeat("АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ")),
    ("hebrew1", Own(hebrew_numeral)),
    ("hebrew2", Own(|n| Some(times("ת", n.checked_sub(1)? / 22)? + cycled(HEBREW, n)?))),
    ("arabicAlpha", Repeat("أبتثجحخدذرزسشصضطظعغفقكلمنهوي")),
    ("arabicAbjad", Repeat("أبجدهوزحطيكلمنسعفصقرشتثخذضظغ")),
    (
        "hindiVowels",
        Own(|n| times(&char::from_u32(0x915 + (n.checked_sub(1)? % 37) as u32)?.to_string(), n.div_ceil(37))),
    ),
    ("hindiConsonants", Repeat("अ आ इ ई उ ऊ ऋ ऌ ऍ ऎ ए ऐ ऑ ऒ ओ औ अं अः")),
    ("hindiNumbers", Digits("०१२३४५६७८९")),
    ("hindiCounting", Own(spelled::hindi)),
    ("thaiNumbers", Digits("๐๑๒๓๔๕๖๗๘๙")),
    ("thaiLetters", Repeat("กขคงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรลวศษสหฬอฮ")),
    ("thaiCounting", Own(|n| Some(spelled::thai(n)))),
    ("vietnameseCounting", Own(|n| Some(spelled::vietnamese(n)))),
    ("bahtText", Decimal(1)),
    ("dollarText", Decimal(1)),
    ("custom", Decimal(1)),
    ("bullet", Nothing),
    ("none", Nothing),
];

/// The formats that spell a cardinal in a language other than English.
const CARDINALS: &[(&str, &str)] = &[
    ("hi", "hindiCounting"),
    ("th", "thaiCounting"),
    ("vi", "vietnameseCounting"),
    ("ja", "japaneseCounting"),
    ("ko", "koreanCounting"),
    ("zh", "chineseCountingThousand"),
];

#[derive(Clone, Copy, Debug)]
pub struct NumberFormat {
    pub name: &'static str,
    rule: Rule,
}

impl NumberFormat {
    pub const DECIMAL: NumberFormat = NumberFormat { name: "decimal", rule: Decimal(1) };

    /// An unknown name is decimal, as in Word.
    pub fn named(name: &str) -> NumberFormat {
        let row = FORMATS.iter().find(|row| row.0 == name);
        row.map_or(NumberFormat::DECIMAL, |&(name, rule)| NumberFormat { name, rule })
    }

    /// A custom format, which is given by its first few numbers: `001, 002, 003, ...`.
    pub fn custom(sample: &str) -> Option<NumberFormat> {
        let items: Vec<&str> =
            sample.split(',').map(str::trim).filter(|item| !matches!(*item, "..." | "…" | "")).collect();
        let first = *items.first()?;
        if first.len() <= 9 && first.trim_start_matches('0') == "1" {
            return Some(NumberFormat { name: "custom", rule: Decimal(first.len()) });
        }
        let others =
            [Repeat("αβγδεζηθικλμνξοπρστυφχψω"), Repeat("ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ")].map(|rule| ("custom", rule));
        let mut all = FORMATS.iter().chain(&others).map(|&(name, rule)| NumberFormat { name, rule });
        all.find(|format| (1..).zip(&items).all(|(n, item)| format.write(n) == *item))
    }

    pub fn is_spelled(self) -> bool {
        matches!(self.rule, Spelled(_))
    }

    /// The format to use in a language, and whether it is English standing in for a language that is not covered.
    pub fn in_language(self, tag: &str) -> (NumberFormat, bool) {
        let language = tag.split('-').next().unwrap_or_default().to_ascii_lowercase();
        match CARDINALS.iter().find(|row| row.0 == language && self.name == "cardinalText") {
            Some(row) => (NumberFormat::named(row.1), false),
            None => (self, self.is_spelled() && !matches!(&*language, "en" | "x" | "")),
        }
    }

    /// A number that the format cannot write is written in decimal.
    pub fn write(self, number: i64) -> String {
        let written = u64::try_from(number).ok().and_then(|n| match self.rule {
            Decimal(width) => Some(format!("{n:0width$}")),
            Digits(digits) => Some(in_digits(n, digits)),
            Repeat(alphabet) => times(cycled(alphabet, n)?, n.div_ceil(letters(alphabet).count() as u64)),
            Cycle(alphabet) => cycled(alphabet, n).map(str::to_owned),
            Enclosed(first, count) => {
                (first..).take(count as usize).nth(usize::try_from(n.checked_sub(1)?).ok()?).map(String::from)
            }
            Few(alphabet) => letters(alphabet).nth(usize::try_from(n.checked_sub(1)?).ok()?).map(str::to_owned),
            Counting(system) => system.write(n),
            Spelled(write) | Own(write) => write(n),
            Nothing => Some(String::new()),
        });
        written.unwrap_or_else(|| if matches!(self.rule, Nothing) { String::new() } else { number.to_string() })
    }
}

/// An alphabet's letters: its characters, or its words if it has spaces.
fn letters(alphabet: &'static str) -> impl Iterator<Item = &'static str> {
    alphabet.split(if alphabet.contains(' ') { " " } else { "" }).filter(|letter| !letter.is_empty())
}

fn cycled(alphabet: &'static str, n: u64) -> Option<&'static str> {
    letters(alphabet).nth((n.checked_sub(1)? % letters(alphabet).count() as u64) as usize)
}

fn times(letter: &str, count: u64) -> Option<String> {
    (count <= limits::LABEL_CHARS as u64).then(|| letter.repeat(count as usize))
}

fn in_digits(n: u64, digits: &str) -> String {
    n.to_string().bytes().filter_map(|digit| digits.chars().nth(usize::from(digit - b'0'))).collect()
}

fn roman(n: u64) -> Option<String> {
    const PLACES: [&str; 3] =
        [" C CC CCC CD D DC DCC DCCC CM", " X XX XXX XL L LX LXX LXXX XC", " I II III IV V VI VII VIII IX"];
    let places =
        PLACES.iter().zip([100, 10, 1]).filter_map(|(place, unit)| place.split(' ').nth((n / unit % 10) as usize));
    Some(times("M", n / 1000)? + &places.collect::<String>()).filter(|_| n > 0)
}

fn chinese_counting(n: u64) -> Option<String> {
    if (1..100).contains(&n) {
        spelled::JAPANESE.write(n)
    } else {
        Some(in_digits(n, "○一二三四五六七八九"))
    }
}

fn hebrew_numeral(n: u64) -> Option<String> {
    let letter = |first: u64, value: u64| HEBREW.chars().nth((first + value) as usize - 1).filter(|_| value > 0);
    // 15 and 16 would spell a name of God, so they are 9 + 6 and 9 + 7.
    let tail = match n % 100 {
        rest @ (15 | 16) => [letter(1, 8), letter(1, rest - 10)],
        rest => [letter(9, rest / 10), (rest % 10 > 0).then(|| letter(0, rest % 10)).flatten()],
    };
    let rest: String = [letter(18, n % 400 / 100)].into_iter().chain(tail).flatten().collect();
    Some(times("ת", n / 400)? + &rest).filter(|_| n > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each format at 1, 2, 10, 11 and 123.
    const SAMPLES: &str = "
        decimal decimalHalfWidth bahtText dollarText custom: 1,2,10,11,123
        decimalZero: 01,02,10,11,123
        decimalFullWidth decimalFullWidth2: １,２,１０,１１,１２３
        upperRoman: I,II,X,XI,CXXIII
        lowerRoman: i,ii,x,xi,cxxiii
        upperLetter: A,B,J,K,SSSSS
        lowerLetter: a,b,j,k,sssss
        ordinal: 1st,2nd,10th,11th,123rd
        cardinalText: one,two,ten,eleven,one hundred twenty-three
        ordinalText: first,second,tenth,eleventh,one hundred twenty-third
        hex: 1,2,A,B,7B
        numberInDash: - 1 -,- 2 -,- 10 -,- 11 -,- 123 -
        chicago: *,†,†††,‡‡‡,‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡‡
        decimalEnclosedCircle: ①,②,⑩,⑪,123
        decimalEnclosedCircleChinese: ①,②,⑩,11,123
        decimalEnclosedFullstop: ⒈,⒉,⒑,⒒,123
        decimalEnclosedParen: ⑴,⑵,⑽,⑾,123
        ideographEnclosedCircle: ㈠,㈡,㈩,11,123
        aiueo: ｱ,ｲ,ｺ,ｻ,ﾏ
        aiueoFullWidth: ア,イ,コ,サ,マ
        iroha: ｲ,ﾛ,ﾇ,ﾙ,ｵ
        irohaFullWidth: イ,ロ,ヌ,ル,オ
        ideographDigital japaneseDigitalTenThousand: 一,二,一〇,一一,一二三
        taiwaneseDigital: 一,二,一○,一一,一二三
        koreanDigital2: 一,二,一零,一一,一二三
        japaneseCounting: 一,二,十,十一,百二十三
        japaneseLegal: 壱,弐,壱拾,壱拾壱,壱百弐拾参
        chineseCounting taiwaneseCounting: 一,二,十,十一,一二三
        chineseCountingThousand taiwaneseCountingThousand: 一,二,十,十一,一百二十三
        chineseLegalSimplified: 壹,贰,壹拾,壹拾壹,壹佰贰拾叁
        ideographLegalTraditional: 壹,貳,壹拾,壹拾壹,壹佰貳拾參
        ideographTraditional: 甲,乙,癸,11,123
        ideographZodiac: 子,丑,酉,戌,123
        ideographZodiacTraditional: 甲子,乙丑,癸酉,甲戌,丙寅
        ganada: 가,나,차,카,카카카카카카카카카
        chosung: ㄱ,ㄴ,ㅊ,ㅋ,ㅋㅋㅋㅋㅋㅋㅋㅋㅋ
        koreanDigital: 일,이,일영,일일,일이삼
        koreanCounting: 일,이,십,십일,백이십삼
        koreanLegal: 하나,둘,열,열하나,백이십삼
        russianLower: а,б,к,л,жжжжж
        russianUpper: А,Б,К,Л,ЖЖЖЖЖ
        hebrew1: א,ב,י,יא,קכג
        hebrew2: א,ב,י,כ,תתתתתמ
        arabicAlpha: أ,ب,ر,ز,ززززز
        arabicAbjad: أ,ب,ي,ك,ككككك
        hindiVowels: क,ख,ञ,ट,ठठठठ
        hindiConsonants: अ,आ,ऎ,ए,ओओओओओओओ
        hindiNumbers: १,२,१०,११,१२३
        thaiNumbers: ๑,๒,๑๐,๑๑,๑๒๓
        hindiCounting: एक,दो,दस,ग्यारह,एक सौ तेईस
        thaiLetters: ก,ข,ญ,ฎ,ฮฮฮ
        thaiCounting: หนึ่ง,สอง,สิบ,สิบเอ็ด,หนึ่งร้อยยี่สิบสาม
        vietnameseCounting: một,hai,mười,mười một,một trăm hai mươi ba
        bullet none: ,,,,";

    #[test]
    fn every_format_writes_its_samples() {
        let mut seen = 0;
        for (names, wanted) in SAMPLES.lines().filter_map(|line| line.split_once(": ")) {
            for name in names.split_whitespace() {
                let format = NumberFormat::named(name);
                assert_eq!(
                    (format.name, [1, 2, 10, 11, 123].map(|n| format.write(n)).join(",")),
                    (name, wanted.to_owned())
                );
                seen += 1;
            }
        }
        assert_eq!(seen, FORMATS.len());
    }

    #[test]
    fn irregular_numbers() {
        let write = |name, n| NumberFormat::named(name).write(n);
        assert_eq!([15, 16, 17].map(|n| write("hebrew1", n)), ["טו", "טז", "יז"]);
        assert_eq!([27, 28].map(|n| write("upperLetter", n)), ["AA", "BB"]);
        assert_eq!([12, 20, 100].map(|n| write("ordinalText", n)), ["twelfth", "twentieth", "one hundredth"]);
        assert_eq!(
            [101, 110, 10_001].map(|n| write("chineseCountingThousand", n)),
            ["一百零一", "一百一十", "一万零一"]
        );
        assert_eq!(
            [15, 21, 105].map(|n| write("vietnameseCounting", n)),
            ["mười lăm", "hai mươi mốt", "một trăm lẻ năm"]
        );
        assert_eq!([50, 99, 2024].map(|n| write("hindiCounting", n)), ["पचास", "निन्यानवे", "दो हज़ार चौबीस"]);
    }

    #[test]
    fn no_number_makes_a_label_past_the_limit() {
        for (name, _) in FORMATS {
            for n in [i64::MIN, -1, 0, 999_999, i64::from(i32::MAX), i64::MAX] {
                assert!(
                    NumberFormat::named(name).write(n).chars().count() <= 2 * limits::LABEL_CHARS + 20,
                    "{name} {n}"
                );
            }
        }
    }

    #[test]
    fn a_custom_format_is_known_by_its_sample() {
        let twelfth = |sample| NumberFormat::custom(sample).map(|format| format.write(12));
        assert_eq!(twelfth("0001, 0002, 0003, ...").unwrap(), "0012");
        assert_eq!(twelfth("ア").unwrap(), "シ");
        assert_eq!(twelfth("α, β, γ, ...").unwrap(), "μ");
        assert_eq!(twelfth("?, !"), None);
    }
}
