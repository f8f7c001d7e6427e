//! The grammar of a field's code (§17.16.1).

use super::FieldType;

/// In the text given to [`Code::parse`], these stand around the result of a nested field, which is one token whatever
/// it holds. They are the characters that Word itself uses, and XML cannot hold them.
pub const NESTED_OPEN: char = '\u{13}';
pub const NESTED_CLOSE: char = '\u{15}';

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Argument {
    pub text: String,
    pub quoted: bool,
    /// Some of it is a nested field's result.
    pub nested: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    pub letter: char,
    pub argument: Option<String>,
}

#[derive(Clone, Default)]
pub struct Code {
    /// In capitals. A code that begins with no known type is a bare bookmark name, or of a type that is not Word's.
    pub keyword: String,
    pub kind: Option<&'static FieldType>,
    /// A formula has one: its expression.
    pub arguments: Vec<Argument>,
    pub switches: Vec<Switch>,
}

enum Token {
    Argument(Argument),
    Switch(char),
}

impl Code {
    pub fn parse(text: &str) -> Code {
        let text = text.trim_start();
        let end = if text.starts_with('=') {
            Some(1)
        } else {
            text.find(|c: char| c.is_whitespace() || matches!(c, '\\' | '"' | NESTED_OPEN))
        };
        let (keyword, mut rest) = text.split_at(end.unwrap_or(text.len()));
        let mut code = Code { keyword: keyword.to_uppercase(), kind: FieldType::named(keyword), ..Code::default() };
        if keyword == "=" {
            let (expression, switches) = rest.split_at(rest.find('\\').unwrap_or(rest.len()));
            code.arguments.push(Argument { text: expression.to_owned(), ..Argument::default() });
            rest = switches;
        }
        let (kind, comparing) =
            (code.kind.or(FieldType::named("REF")), matches!(&*code.keyword, "IF" | "COMPARE" | "NEXTIF" | "SKIPIF"));
        let mut tokens = tokens(rest, comparing).into_iter().peekable();
        while let Some(token) = tokens.next() {
            match token {
                Token::Argument(argument) => code.arguments.push(argument),
                Token::Switch(letter) => {
                    let takes = matches!(letter, '*' | '#' | '@')
                        || kind.and_then(|kind| kind.switch(letter)).is_some_and(|switch| switch.0);
                    let argument = tokens.next_if(|next| takes && matches!(next, Token::Argument(_)));
                    let argument = argument.and_then(|token| {
                        if let Token::Argument(argument) = token { Some(argument.text) } else { None }
                    });
                    code.switches.push(Switch { letter, argument });
                }
            }
        }
        // The right side of a comparison runs on for as long as it is an unfinished expression.
        let is_sign = |c: char| "+-*/^".contains(c);
        while let [_, _, right, next, ..] = &mut code.arguments[..]
            && comparing
            && !right.quoted
            && !next.quoted
            && (right.text.ends_with(is_sign)
                || next.text.len() == 1 && next.text.starts_with(is_sign)
                || right.text.matches('(').count() > right.text.matches(')').count())
        {
            right.text = format!("{} {}", right.text, next.text);
            code.arguments.remove(3);
        }
        code
    }

    pub fn argument(&self, n: usize) -> Option<&str> {
        self.arguments.get(n).map(|argument| argument.text.as_str())
    }

    pub fn has(&self, letter: char) -> bool {
        self.switches.iter().any(|switch| switch.letter == letter)
    }

    /// The argument of a switch.
    pub fn value(&self, letter: char) -> Option<&str> {
        self.switches.iter().find(|switch| switch.letter == letter)?.argument.as_deref()
    }

    pub fn number(&self, letter: char) -> Option<i32> {
        self.value(letter)?.trim().parse().ok()
    }

    /// The arguments of the `\*` switches.
    pub fn formats(&self) -> impl Iterator<Item = &str> {
        self.switches.iter().filter(|switch| switch.letter == '*').filter_map(|switch| switch.argument.as_deref())
    }

    pub fn has_format(&self, name: &str) -> bool {
        self.formats().any(|format| format.eq_ignore_ascii_case(name))
    }
}

/// Makes one argument of the words on the left of a comparison.
fn join_expression(tokens: &mut Vec<Token>) {
    let words: Option<Vec<&str>> = tokens
        .iter()
        .map(
            |token| {
                if let Token::Argument(Argument { text, quoted: false, .. }) = token { Some(&**text) } else { None }
            },
        )
        .collect();
    if let Some(text) = words.filter(|words| words.len() > 1).map(|words| words.join(" ")) {
        *tokens = vec![Token::Argument(Argument { text, ..Argument::default() })];
    }
}

fn tokens(text: &str, comparing: bool) -> Vec<Token> {
    let is_operator = |c: char| comparing && matches!(c, '=' | '<' | '>');
    let (mut chars, mut tokens, mut has_operator) = (text.chars().peekable(), Vec::new(), false);
    while let Some(&first) = chars.peek() {
        if first.is_whitespace() {
            chars.next();
        } else if first == '\\' && chars.clone().nth(1) != Some('\\') {
            tokens.extend(
                chars
                    .nth(1)
                    .filter(|letter| !letter.is_whitespace())
                    .map(|letter| Token::Switch(letter.to_ascii_lowercase())),
            );
        } else if is_operator(first) && !has_operator {
            has_operator = true;
            join_expression(&mut tokens);
            let text = std::iter::from_fn(|| chars.next_if(|&c| is_operator(c))).collect();
            tokens.push(Token::Argument(Argument { text, ..Argument::default() }));
        } else {
            let mut argument =
                Argument { quoted: chars.next_if(|c| matches!(c, '"' | '“')).is_some(), ..Argument::default() };
            while let Some(&c) = chars.peek() {
                let escapes = c == '\\' && matches!(chars.clone().nth(1), Some('\\' | '"'));
                let ends = c.is_whitespace() || c == '"' || c == '\\' && !escapes || is_operator(c) && !has_operator;
                if ends && !argument.quoted {
                    break;
                }
                chars.next();
                match c {
                    '"' => break,
                    '”' if first == '“' => break,
                    '\\' if escapes => argument.text.extend(chars.next()),
                    NESTED_OPEN => {
                        argument.nested = true;
                        argument.text.extend(chars.by_ref().take_while(|&c| c != NESTED_CLOSE));
                    }
                    _ => argument.text.push(c),
                }
            }
            tokens.push(Token::Argument(argument));
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(text: &str) -> Vec<String> {
        Code::parse(text).arguments.into_iter().map(|argument| argument.text).collect()
    }

    #[test]
    fn quotes_and_backslashes_are_escaped() {
        assert_eq!(arguments(r#"INCLUDETEXT "E:\\ReadMe.txt" "\"name\"""#), [r"E:\ReadMe.txt", "\"name\""]);
    }

    #[test]
    fn white_space_is_optional_and_case_does_not_count() {
        let code = Code::parse(r#"dAtE\@"d MMMM"\H"#);
        assert_eq!((&*code.keyword, code.value('@'), code.has('h')), ("DATE", Some("d MMMM"), true));
    }

    #[test]
    fn only_a_switch_that_takes_an_argument_takes_one() {
        let code = Code::parse(r"REF \h target \d - \* Upper");
        assert_eq!((code.argument(0), code.value('h'), code.value('d')), (Some("target"), None, Some("-")));
    }

    #[test]
    fn a_nested_result_is_one_token() {
        assert_eq!(arguments("IF \u{13}two \"words\"\u{15}<>\"\" a=b"), ["two \"words\"", "<>", "", "a=b"]);
    }
}
