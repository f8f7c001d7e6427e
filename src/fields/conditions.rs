//! The comparison in IF and COMPARE.

use std::cmp::Ordering;

use super::Code;
use super::code::Argument;
use super::evaluate::Evaluator;
use super::fault::{Outcome, broken};
use super::format::{Number, Raw};

/// Whether an operator holds of two things that compare so.
pub fn satisfies(operator: &str, ordering: Ordering) -> Option<bool> {
    Some(match operator {
        "=" => ordering.is_eq(),
        "<>" => ordering.is_ne(),
        "<" => ordering.is_lt(),
        "<=" => ordering.is_le(),
        ">" => ordering.is_gt(),
        ">=" => ordering.is_ge(),
        _ => return None,
    })
}

impl Evaluator<'_> {
    pub fn holds(&mut self, field: usize, code: &Code) -> Outcome<bool> {
        let [left, operator, right, ..] = &code.arguments[..] else { return broken("its comparison is incomplete") };
        let pattern = right.quoted && right.text.contains(['*', '?']) && matches!(&*operator.text, "=" | "<>");
        let (left, right) = (self.operand(field, left)?, self.operand(field, right)?);
        let number = |text: &str| {
            Number::parse(text, self.scene.page.document.settings.decimal_symbol).map(|number| number.value)
        };
        let ordering = match number(&left).zip(number(&right)) {
            _ if pattern => {
                if matches(&left, &right) {
                    Ordering::Equal
                } else {
                    Ordering::Less
                }
            }
            Some((left, right)) => left.cmp(&right),
            None => left.cmp(&right),
        };
        satisfies(&operator.text, ordering).map_or_else(|| broken(format!("{} is not a comparison", operator.text)), Ok)
    }

    /// A bare word that names a bookmark stands for its text, and bare arithmetic for its value.
    fn operand(&mut self, field: usize, argument: &Argument) -> Outcome<String> {
        let (text, bare) = (&argument.text, !argument.quoted && !argument.nested);
        if bare && self.knows(text) {
            return self.value_of(field, text);
        }
        let value = (bare && (text.contains(['+', '*', '/', '^', '(']) || text.contains(" - ")))
            .then(|| self.formula(field, text));
        Ok(match value {
            Some(Ok(Raw::Number(number))) => number.exact(self.scene.page.document.settings.decimal_symbol),
            // Word reads `0,` as 0.
            _ if let Some(number) = text.strip_suffix(',').filter(|number| bare && number.parse::<f64>().is_ok()) => {
                number.to_owned()
            }
            _ => text.clone(),
        })
    }

    /// The parts of an IF that its result depends on: the comparison, and the branch that is taken.
    pub fn used_by_condition(&mut self, field: usize, code: &Code) -> String {
        let comparison: String = (0..3).filter_map(|n| code.argument(n)).collect();
        if comparison.contains('\0') {
            return comparison;
        }
        self.holds(field, code)
            .ok()
            .and_then(|holds| code.argument(if holds { 3 } else { 4 }))
            .unwrap_or_default()
            .to_owned()
    }
}

/// `?` is any one character, and `*` any run of them.
fn matches(text: &str, pattern: &str) -> bool {
    let (text, pattern): (Vec<char>, Vec<char>) = (text.chars().collect(), pattern.chars().take(256).collect());
    let (mut t, mut p, mut retry) = (0, 0, None);
    while t < text.len() {
        match (pattern.get(p), retry) {
            (Some('*'), _) => (p, retry) = (p + 1, Some((p + 1, t))),
            (Some(&c), _) if c == '?' || c == text[t] => (t, p) = (t + 1, p + 1),
            (_, Some((after_star, from))) => (t, p, retry) = (from + 1, after_star, Some((after_star, from + 1))),
            _ => return false,
        }
    }
    pattern[p..].iter().all(|&c| c == '*')
}
