//! Formulas (§17.16.3), in decimal arithmetic so that 26.5 × 15% rounds as it does on paper.

use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, MathematicalOps, RoundingStrategy};

use super::code::{NESTED_CLOSE, NESTED_OPEN};
use super::conditions::satisfies;
use super::evaluate::Evaluator;
use super::fault::{Outcome, broken};
use super::format::{Number, Raw};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Number(Number),
    Name(String),
    Sign(&'static str),
    Separator,
}

/// The infix operators, the loosest first.
const PRECEDENCE: [&[&str]; 4] = [&["=", "<>", "<", "<=", ">", ">="], &["+", "-"], &["*", "/"], &["^"]];

fn tokens(text: &str, point: char, separator: char) -> Outcome<Vec<Token>> {
    const SIGNS: [&str; 15] = ["<>", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "^", "%", "(", ")", ":"];
    let (mut rest, mut tokens) = (text.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let span = |within: &dyn Fn(char) -> bool| rest.find(|c| !within(c)).unwrap_or(rest.len());
        let number = |text: &str| {
            Number::parse(text, point).map_or_else(|| broken(format!("{} is not a number", text.trim())), Ok)
        };
        let (token, length) = if first == NESTED_OPEN {
            let inner = rest[1..].split(NESTED_CLOSE).next().unwrap_or_default();
            (Token::Number(Number::within(inner, point).unwrap_or_default()), (inner.len() + 2).min(rest.len()))
        } else if first.is_ascii_digit() || first == point || Number::CURRENCIES.contains(first) {
            let length = span(&|c| {
                c.is_ascii_digit()
                    || Number::CURRENCIES.contains(c)
                    || c == point
                    || matches!(c, '.' | ',') && c != separator
            });
            (Token::Number(number(&rest[..length])?), length)
        } else if first.is_alphabetic() || first == '_' {
            let length = span(&|c| c.is_alphanumeric() || c == '_');
            (Token::Name(rest[..length].to_uppercase()), length)
        } else if first == separator {
            (Token::Separator, first.len_utf8())
        } else {
            let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) else {
                return broken(format!("syntax error at {first}"));
            };
            (Token::Sign(sign), sign.len())
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

struct Parser<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    field: usize,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    /// How the result looks without a picture: like the most elaborate operand.
    look: Number,
}

impl Evaluator<'_> {
    pub fn formula(&mut self, field: usize, text: &str) -> Outcome<Raw> {
        let mut parser =
            Parser { evaluator: self, field, tokens: Vec::new(), at: 0, depth: 0, look: Number::default() };
        let value = parser.whole(text)?;
        Ok(Raw::Number(Number { value, ..parser.look }))
    }
}

fn checked(value: Option<Decimal>) -> Outcome<Decimal> {
    value.map_or_else(|| broken("a number in it is too large"), Ok)
}

fn truth(holds: bool) -> Decimal {
    u8::from(holds).into()
}

impl Parser<'_, '_> {
    fn whole(&mut self, text: &str) -> Outcome<Decimal> {
        let settings = &self.evaluator.scene.page.document.settings;
        let outer = (
            std::mem::replace(&mut self.tokens, tokens(text, settings.decimal_symbol, settings.list_separator)?),
            self.at,
        );
        self.at = 0;
        let value = self
            .infix(0)
            .and_then(|value| if self.at < self.tokens.len() { broken("an operator is missing") } else { Ok(value) });
        (self.tokens, self.at) = outer;
        value
    }

    fn take(&mut self, signs: &[&str]) -> Option<&'static str> {
        let Some(&Token::Sign(sign)) =
            self.tokens.get(self.at).filter(|token| matches!(token, Token::Sign(s) if signs.contains(s)))
        else {
            return None;
        };
        self.at += 1;
        Some(sign)
    }

    fn close(&mut self) -> Outcome<()> {
        self.take(&[")"]).map_or_else(|| broken("a closing bracket is missing"), |_| Ok(()))
    }

    fn operand(&mut self, number: Number) -> Decimal {
        self.look = self.look.merged(number);
        number.value
    }

    fn divide(&mut self, dividend: Decimal, divisor: Decimal) -> Outcome<Decimal> {
        self.look.decimals = self.look.decimals.max(2);
        if divisor.is_zero() { broken("it divides by zero") } else { checked(dividend.checked_div(divisor)) }
    }

    fn infix(&mut self, level: usize) -> Outcome<Decimal> {
        let Some(signs) = PRECEDENCE.get(level) else { return self.unary() };
        let mut left = self.infix(level + 1)?;
        while let Some(sign) = self.take(signs) {
            let right = self.infix(level + 1)?;
            left = match sign {
                "+" => checked(left.checked_add(right))?,
                "-" => checked(left.checked_sub(right))?,
                "*" => checked(left.checked_mul(right))?,
                "/" => self.divide(left, right)?,
                "^" => self.power(left, right)?,
                _ => truth(satisfies(sign, left.cmp(&right)) == Some(true)),
            };
        }
        Ok(left)
    }

    fn power(&mut self, base: Decimal, exponent: Decimal) -> Outcome<Decimal> {
        match exponent.to_i64().filter(|_| exponent.is_integer()) {
            Some(whole) if whole.unsigned_abs() > 100_000 => checked(None),
            Some(whole) if whole >= 0 => checked(base.checked_powi(whole)),
            Some(whole) => self.divide(Decimal::ONE, checked(base.checked_powi(-whole))?),
            None if base.is_sign_negative() => broken("it takes a root of a negative number"),
            None => {
                self.look.decimals = self.look.decimals.max(2);
                checked(
                    base.to_f64()
                        .zip(exponent.to_f64())
                        .and_then(|(base, exponent)| Decimal::try_from(base.powf(exponent)).ok()),
                )
            }
        }
    }

    fn unary(&mut self) -> Outcome<Decimal> {
        let mut negative = false;
        while let Some(sign) = self.take(&["-", "+"]) {
            negative ^= sign == "-";
        }
        let mut value = self.nested(Self::primary)?;
        while self.take(&["%"]).is_some() {
            value = self.divide(value, Decimal::ONE_HUNDRED)?;
        }
        Ok(if negative { -value } else { value })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth >= limits::FIELD_DEPTH {
            return broken("it is nested too deeply");
        }
        self.depth += 1;
        let value = parse(self);
        self.depth -= 1;
        value
    }

    fn primary(&mut self) -> Outcome<Decimal> {
        if let Some(values) = self.cells()? {
            return values.into_iter().try_fold(Decimal::ZERO, |sum, value| checked(sum.checked_add(value)));
        }
        self.at += 1;
        match self.tokens.get(self.at - 1).cloned() {
            Some(Token::Number(number)) => Ok(self.operand(number)),
            Some(Token::Sign("(")) => self.infix(0).and_then(|value| self.close().map(|()| value)),
            Some(Token::Name(name)) if self.take(&["("]).is_some() => self.function(&name),
            Some(Token::Name(name)) if matches!(&*name, "TRUE" | "FALSE") => Ok(truth(name == "TRUE")),
            Some(Token::Name(name)) if self.evaluator.knows(&name) => self.bookmark(&name),
            Some(Token::Name(name)) => broken(format!("the bookmark {name} is not defined")),
            Some(Token::Sign(sign)) => broken(format!("syntax error at {sign}")),
            Some(Token::Separator) => broken("syntax error at a list separator"),
            None => broken("it ends too soon"),
        }
    }

    /// §17.16.3.2: a bookmark holds a number or an expression. Other text counts as the number in it, or as zero.
    fn bookmark(&mut self, name: &str) -> Outcome<Decimal> {
        let (text, point) =
            (self.evaluator.value_of(self.field, name)?, self.evaluator.scene.page.document.settings.decimal_symbol);
        let arithmetic = Number::parse(&text, point).is_none() && !text.contains(char::is_alphabetic);
        let value = arithmetic.then(|| self.whole(&text).ok()).flatten();
        Ok(value.unwrap_or_else(|| self.operand(Number::within(&text, point).unwrap_or_default())))
    }

    /// The values of a cell reference (§17.16.3.5), if one comes next.
    fn cells(&mut self) -> Outcome<Option<Vec<Decimal>>> {
        let word = |n: usize| match self.tokens.get(self.at + n) {
            Some(Token::Name(name)) => Some(name.clone()),
            Some(Token::Number(number)) => Some(number.value.to_string()),
            _ => None,
        };
        let Some(first) = word(0) else { return Ok(None) };
        let table = word(1).and(Some(first)).filter(|name| self.evaluator.knows(name));
        let skipped = usize::from(table.is_some());
        let (from, to) = (
            word(skipped).unwrap_or_default(),
            word(skipped + 2).filter(|_| self.tokens.get(self.at + skipped + 1) == Some(&Token::Sign(":"))),
        );
        if table.is_none()
            && to.is_none()
            && (self.evaluator.knows(&from) || self.tokens.get(self.at + 1) == Some(&Token::Sign("(")))
        {
            return Ok(None);
        }
        let Some(numbers) = self.evaluator.cells(self.field, table.as_deref(), &from, to.as_deref())? else {
            return Ok(None);
        };
        self.at += skipped + if to.is_some() { 3 } else { 1 };
        Ok(Some(numbers.into_iter().map(|number| self.operand(number)).collect()))
    }

    fn arguments(&mut self) -> Outcome<Vec<Decimal>> {
        let mut values = Vec::new();
        loop {
            let start = self.at;
            match self
                .cells()?
                .filter(|_| matches!(self.tokens.get(self.at), Some(Token::Separator | Token::Sign(")"))))
            {
                Some(cells) => values.extend(cells),
                None => {
                    self.at = start;
                    values.push(self.infix(0)?);
                }
            }
            if self.tokens.get(self.at) != Some(&Token::Separator) {
                return self.close().map(|()| values);
            }
            self.at += 1;
        }
    }

    fn function(&mut self, name: &str) -> Outcome<Decimal> {
        if name == "DEFINED" {
            let mut open = 1;
            let length = self.tokens[self.at..].iter().position(|token| {
                open += i32::from(*token == Token::Sign("(")) - i32::from(*token == Token::Sign(")"));
                open == 0
            });
            let Some(end) = length.map(|length| self.at + length) else {
                return broken("a closing bracket is missing");
            };
            let defined = self.infix(0).is_ok() && self.at == end;
            self.at = end + 1;
            return Ok(truth(defined));
        }
        let values = self.arguments()?;
        let sum = || values.iter().try_fold(Decimal::ZERO, |sum, value| checked(sum.checked_add(*value)));
        Ok(match (name, &values[..]) {
            ("SUM", _) => sum()?,
            ("COUNT", _) => values.len().into(),
            ("AVERAGE", _) => self.divide(sum()?, values.len().into())?,
            ("MAX", _) => values.iter().copied().max().unwrap_or_default(),
            ("MIN", _) => values.iter().copied().min().unwrap_or_default(),
            ("PRODUCT", _) => {
                values.iter().try_fold(Decimal::ONE, |product, value| checked(product.checked_mul(*value)))?
            }
            ("ABS", [x]) => x.abs(),
            ("INT", [x]) => x.trunc(),
            ("SIGN", [x]) => (x.cmp(&Decimal::ZERO) as i8).into(),
            ("NOT", [x]) => truth(x.is_zero()),
            ("AND", [x, y]) => truth(!x.is_zero() && !y.is_zero()),
            ("OR", [x, y]) => truth(!x.is_zero() || !y.is_zero()),
            ("IF", [test, yes, no]) => *(if test.is_zero() { no } else { yes }),
            ("MOD", [_, y]) if y.is_zero() => return broken("it divides by zero"),
            ("MOD", [x, y]) => checked(x.checked_rem(*y))?,
            ("ROUND", [x, places]) => self.round(*x, places.to_i64().unwrap_or(0).clamp(-20, 20))?,
            ("ABS" | "INT" | "SIGN" | "NOT" | "AND" | "OR" | "IF" | "MOD" | "ROUND", _) => {
                return broken(format!("{name} has the wrong number of arguments"));
            }
            _ => return broken(format!("{name} is not a function")),
        })
    }

    fn round(&mut self, value: Decimal, places: i64) -> Outcome<Decimal> {
        let (decimals, unit) = (places.max(0) as u32, checked(Decimal::TEN.checked_powi((-places).max(0)))?);
        self.look.decimals = self.look.decimals.max(decimals);
        checked(
            checked(value.checked_div(unit))?
                .round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero)
                .checked_mul(unit),
        )
    }
}
