//! The fields of Word 6 that store no result: EQ, and the AUTONUM family.

use rustc_hash::FxHashMap;

use super::Scene;
use crate::document::View;
use crate::numbering::NumberFormat;

/// The text up to a bracket's end or a comma, with each `\switch(arguments)` in it spelled out.
fn linear(chars: &mut std::iter::Peekable<std::str::Chars<'_>>, depth: usize) -> String {
    let (mut out, mut switches) = (String::new(), Vec::<String>::new());
    while let Some(c) = chars.next_if(|c| depth == 0 || !matches!(c, ',' | ';' | ')')) {
        match c {
            '\\' if chars.peek().is_some_and(char::is_ascii_alphabetic) => {
                switches.push(
                    std::iter::from_fn(|| chars.next_if(char::is_ascii_alphabetic)).collect::<String>().to_lowercase(),
                );
                while chars.next_if(|c| c.is_ascii_digit() || *c == ' ').is_some() {}
            }
            // These name the font and size of ruby text.
            '\\' if chars.next_if_eq(&'*').is_some() => while chars.next_if(|c| *c != '\\').is_some() {},
            '\\' => out.extend(chars.next().filter(|_| switches.is_empty())),
            '(' if depth < 16 => {
                let mut parts = vec![linear(chars, depth + 1)];
                while chars.next().is_some_and(|c| c != ')') {
                    parts.push(linear(chars, depth + 1));
                }
                let operand = |text: &String| {
                    if text.chars().count() > 1 && text.parse::<u32>().is_err() {
                        format!("({text})")
                    } else {
                        text.clone()
                    }
                };
                let has = |name: &str| switches.iter().any(|own| own == name);
                out += &match (switches.first().map_or("", String::as_str), &parts[..]) {
                    ("f", [above, below]) => format!("{}/{}", operand(above), operand(below)),
                    ("r", [degree, base]) if !degree.is_empty() => format!("√({degree}&{base})"),
                    ("r", [.., base]) => format!("√{}", operand(base)),
                    ("s", [script]) => format!("{}{}", if has("do") { '_' } else { '^' }, operand(script)),
                    ("i", [from, to, of]) => format!(
                        "{}_{}^{}▒{of}",
                        if has("su") {
                            '∑'
                        } else if has("pr") {
                            '∏'
                        } else {
                            '∫'
                        },
                        operand(from),
                        operand(to)
                    ),
                    ("x", [inside]) => format!(
                        "{}{}",
                        if has("to") {
                            '¯'
                        } else if has("bo") {
                            '▁'
                        } else {
                            '▭'
                        },
                        operand(inside)
                    ),
                    ("o", [ruby, base]) if ruby.starts_with('^') => format!("{base}{ruby}"),
                    ("o" | "d", _) => parts.concat(),
                    _ => format!("({})", parts.join(", ")),
                };
                switches.clear();
            }
            _ => out.push(c),
        }
    }
    out.trim().to_owned()
}

/// What an EQ field with this code shows, in linear form.
pub fn equation(code: &str) -> String {
    linear(&mut code.trim_start().get(2..).unwrap_or_default().chars().peekable(), 0)
}

/// The number of each AUTONUM, AUTONUMLGL and AUTONUMOUT field. Their levels are those of their headings.
pub fn automatic_numbers(scene: &Scene<'_>) -> FxHashMap<usize, String> {
    let (mut numbers, mut counts, mut last) = (FxHashMap::default(), [0i64; 10], None);
    for (field, source) in scene.sources.influential().filter(|(_, source)| source.code.keyword.starts_with("AUTONUM"))
    {
        let (begin, code) = (scene.page.fields.spans[field].begin, &source.code);
        let heading = scene.page.index.entries[begin.paragraph].facts.listing[View::Final.side()]
            .outline_level(scene.page.document.styles(View::Markup));
        let level = heading.map_or(9, |level| usize::from(level) - 1);
        if !scene.page.index.presence(begin).deleted && last.replace(begin.paragraph) != Some(begin.paragraph) {
            counts[level] += 1;
            counts[level + 1..].fill(0);
        }
        let above: Vec<String> = counts[..=level].iter().filter(|&&count| count > 0).map(i64::to_string).collect();
        let (stop, depth) = (code.value('s').unwrap_or("."), above.len().saturating_sub(1));
        let text = match &*code.keyword {
            "AUTONUMLGL" => above.join(".") + if code.has('e') { "" } else { stop },
            "AUTONUMOUT" => {
                let (format, open, close) = [
                    ("upperRoman", "", "."),
                    ("upperLetter", "", "."),
                    ("decimal", "", "."),
                    ("lowerLetter", "", ")"),
                    ("decimal", "(", ")"),
                    ("lowerLetter", "(", ")"),
                    ("lowerRoman", "(", ")"),
                ][depth.min(6)];
                format!("{open}{}{close}", NumberFormat::named(format).write(counts[level]))
            }
            _ => format!("{}{stop}", counts[level]),
        };
        numbers.insert(field, text);
    }
    numbers
}
