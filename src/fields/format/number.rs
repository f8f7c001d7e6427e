//! Reading numbers from text, and numeric pictures (§17.16.4.2).

use rust_decimal::{Decimal, RoundingStrategy};

/// A value, and how it was written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Number {
    pub value: Decimal,
    pub decimals: u32,
    pub grouped: bool,
    pub currency: Option<char>,
}

/// The symbol between thousands that goes with a decimal symbol.
fn grouping(point: char) -> char {
    if point == ',' { '.' } else { ',' }
}

enum Item {
    /// `0`, `#` or `x`.
    Digit(char),
    Point,
    Grouping,
    Sign(char),
    Text(String),
}

impl Number {
    pub const CURRENCIES: &str = "$€£¥";

    /// A text that is a number and nothing else: `-3`, `$1,200.50`, `(40)`, `15%`.
    pub fn parse(text: &str, point: char) -> Option<Number> {
        let mut text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200E}');
        let bracketed =
            text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).inspect(|inner| text = inner).is_some();
        let percent = text.strip_suffix('%').inspect(|rest| text = rest).is_some();
        let currency = text.chars().find(|c| Number::CURRENCIES.contains(*c));
        let digits: String = text.chars().filter(|&c| Some(c) != currency && !c.is_whitespace()).collect();
        let (whole, fraction) = digits.split_once(point).unwrap_or((&digits, ""));
        let (sign, whole) =
            whole.strip_prefix(['-', '−']).map_or(("", whole.strip_prefix('+').unwrap_or(whole)), |rest| ("-", rest));
        let groups: Vec<&str> = whole.split(grouping(point)).collect();
        let figures = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
        if whole.len() + fraction.len() == 0
            || !groups.iter().chain([&fraction]).all(figures)
            || groups[1..].iter().any(|group| group.len() != 3)
        {
            return None;
        }
        let value: Decimal = format!("{sign}0{}.{fraction}0", groups.concat()).parse().ok()?;
        let value = (if percent { value / Decimal::ONE_HUNDRED } else { value }).normalize();
        let decimals = fraction.len() as u32 + if percent { 2 } else { 0 };
        Some(Number { value: if bracketed { -value } else { value }, decimals, grouped: groups.len() > 1, currency })
    }

    /// The first number among the words of a text.
    pub fn within(text: &str, point: char) -> Option<Number> {
        Number::parse(text, point).or_else(|| {
            text.split_whitespace().find_map(|word| Number::parse(word.trim_end_matches([',', ';', '.']), point))
        })
    }

    /// The look of the more elaborate of the two.
    pub fn merged(self, other: Number) -> Number {
        Number {
            decimals: self.decimals.max(other.decimals),
            grouped: self.grouped || other.grouped,
            currency: self.currency.or(other.currency),
            ..self
        }
    }

    pub fn rounded(self, decimals: u32) -> Decimal {
        self.value.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero).normalize()
    }

    pub fn exact(self, point: char) -> String {
        self.value.normalize().to_string().replace('.', &point.to_string())
    }

    /// The result where there is no picture.
    pub fn plain(self, point: char) -> String {
        let value = self.rounded(if self.currency.is_some() { 2 } else { self.decimals });
        let decimals = if self.currency.is_some() { 2 } else { value.scale() as usize };
        let whole =
            if self.grouped || self.currency.is_some() { format!("{}0", grouping(point)) } else { "0".to_owned() };
        let fraction = if decimals > 0 { format!("{point}{}", "0".repeat(decimals)) } else { String::new() };
        Number { value, ..self }.in_picture(
            &format!("{}{whole}{fraction}", String::from_iter(self.currency)),
            point,
            &|_| 0,
        )
    }

    /// `sequence` gives the current number of a SEQ, for a name in grave accents.
    pub fn in_picture(self, picture: &str, point: char, sequence: &dyn Fn(&str) -> i64) -> String {
        let sections = sections(picture, point, sequence);
        let negative = self.value < Decimal::ZERO;
        let chosen =
            [negative, self.value.is_zero()].iter().position(|&is| is).map(|n| n + 1).filter(|&n| n < sections.len());
        let items = &sections[chosen.unwrap_or(0)];
        let (whole, fraction) =
            items.split_at(items.iter().position(|item| matches!(item, Item::Point)).unwrap_or(items.len()));
        let places = |items: &[Item]| items.iter().filter(|item| matches!(item, Item::Digit(_))).count();
        let cut = fraction.iter().position(|item| matches!(item, Item::Digit('x'))).map_or(fraction.len(), |x| x + 1);
        let value = self.rounded(places(&fraction[..cut]) as u32);
        let figures = value.abs().to_string();
        let (integer, decimals) = figures.split_once('.').unwrap_or((&figures, ""));
        let sign = |symbol: char| match symbol {
            _ if value < Decimal::ZERO => '-',
            '+' if !value.is_zero() => '+',
            _ => ' ',
        };

        // The whole part is built from the right.
        let (mut digits, mut left, mut written) =
            (integer.trim_start_matches('0').chars().rev().peekable(), places(whole), 0);
        let (grouped, mut out, mut dropping) =
            (whole.iter().any(|item| matches!(item, Item::Grouping)), Vec::<char>::new(), false);
        for item in whole.iter().rev() {
            match item {
                Item::Digit(_) if dropping => {}
                Item::Digit(symbol) => {
                    (left, dropping) = (left - 1, *symbol == 'x');
                    let own = digits.next().or((*symbol == '0' || written == 0 && fraction.is_empty()).then_some('0'));
                    out.extend(own.is_none().then_some(' '));
                    for digit in
                        own.into_iter().chain(std::iter::from_fn(|| digits.next_if(|_| left == 0 && !dropping)))
                    {
                        out.extend((grouped && written > 0 && written % 3 == 0).then_some(grouping(point)));
                        out.push(digit);
                        written += 1;
                    }
                }
                Item::Sign(symbol) => out.push(sign(*symbol)),
                Item::Text(text) => out.extend(text.chars().rev()),
                Item::Point | Item::Grouping => {}
            }
        }
        let signed = chosen.is_some() || items.iter().any(|item| matches!(item, Item::Sign(_)));
        if value < Decimal::ZERO && !signed && places(whole) > 0 {
            out.insert(out.iter().rposition(|c| *c != ' ').map_or(0, |last| last + 1), '-');
        }
        let (mut out, mut decimals) = (out.into_iter().rev().collect::<String>(), decimals.chars());
        for item in fraction {
            match item {
                Item::Digit(symbol) => out.push(decimals.next().unwrap_or(if *symbol == '#' { ' ' } else { '0' })),
                Item::Point => out.push(point),
                Item::Grouping => out.push(grouping(point)),
                Item::Sign(symbol) => out.push(sign(*symbol)),
                Item::Text(text) => out.push_str(text),
            }
        }
        out
    }
}

/// The pictures for positive numbers, negative numbers and zero, as far as they are given.
fn sections(picture: &str, point: char, sequence: &dyn Fn(&str) -> i64) -> Vec<Vec<Item>> {
    let (mut sections, mut items, mut chars) = (Vec::new(), Vec::new(), picture.chars());
    while let Some(c) = chars.next() {
        let mut quoted = || chars.by_ref().take_while(|&next| next != c).collect::<String>();
        match c {
            ';' => sections.push(std::mem::take(&mut items)),
            '0' | '#' | 'x' => items.push(Item::Digit(c)),
            '-' | '+' => items.push(Item::Sign(c)),
            '\'' => items.push(Item::Text(quoted())),
            '`' => items.push(Item::Text(sequence(&quoted()).to_string())),
            _ if c == point => items.push(Item::Point),
            _ if c == grouping(point) => items.push(Item::Grouping),
            _ => items.push(Item::Text(c.to_string())),
        }
    }
    sections.push(items);
    sections
}
