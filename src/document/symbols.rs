//! Symbol fonts put pictures in the slots of letters. These are the nearest Unicode characters.

use crate::xml::{Element, w};

/// The Symbol font from slot 0x20, and again from slot 0xA0.
const SYMBOL_LOW: &str =
    " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼";
const SYMBOL_HIGH: &str =
    "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ ⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭";

/// Stretches of slots in the picture fonts: the font, the first slot, and the characters from there.
const PICTURES: &[(&str, u8, &str)] = &[
    ("wingdings", 0x20, " ✏✂✁"),
    ("wingdings", 0x28, "☎✆✉✉"),
    ("wingdings", 0x3E, "✇✍✍✌"),
    ("wingdings", 0x45, "☜☞☝☟"),
    ("wingdings", 0x4A, "☺☺☹"),
    ("wingdings", 0x4E, "☠⚐⚐✈☼◆❄✝✞✝✠✡☪☯ॐ☸"),
    ("wingdings", 0x6A, "&&●❍■□□❑❒⬧⧫◆❖⬥⌧⍓⌘❀✿❝❞"),
    ("wingdings", 0x80, "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿"),
    ("wingdings", 0x9E, "·•▪○○○◉◎○▪◻✦✦★✶✴✹✵⌖⌖⟡⌑◇✪✰"),
    ("wingdings", 0xD5, "⌫⌦◀➢▲▼"),
    ("wingdings", 0xDF, "←→↑↓↖↗↙↘←➔↑↓↖↗↙↘⇦⇨⇧⇩⬄⇳⬁⬀⬃⬂▭▫✗✓☒☑"),
    ("wingdings 2", 0x4F, "✗✓☒☑☒☒"),
    ("wingdings 2", 0x69, "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿"),
    ("wingdings 2", 0x95, "••●●○○○○⊙⦿▪▪■■☐"),
    ("wingdings 3", 0x21, "←→↑↓↖↗↙↘"),
    ("wingdings 3", 0x70, "▲▼△▽◀▶◁▷◣◢◤◥◂▸▴▾"),
    ("webdings", 0x33, "◀▶▲▼"),
    ("webdings", 0x3C, "■●"),
    ("webdings", 0x61, "✓"),
    ("webdings", 0x63, "□"),
    ("webdings", 0x67, "■"),
    ("webdings", 0x6E, "●"),
    ("webdings", 0x72, "✕"),
];

pub fn is_private(c: char) -> bool {
    ('\u{F000}'..='\u{F0FF}').contains(&c)
}

/// The character that `c` shows in `font`: itself in an ordinary font, nothing if the picture is not known.
pub fn in_font(font: &str, c: char) -> Option<char> {
    let font = font.trim().to_ascii_lowercase();
    let pictures = PICTURES.iter().any(|row| row.0 == font);
    let slot = u8::try_from(u32::from(c) - if is_private(c) { 0xF000 } else { 0 });
    let from = |first: u8, characters: &str| characters.chars().nth(usize::from(slot.ok()?.checked_sub(first)?));
    if slot.is_err() || !(pictures || font == "symbol" || is_private(c)) {
        Some(c)
    } else if pictures {
        PICTURES.iter().filter(|row| row.0 == font).find_map(|row| from(row.1, row.2))
    } else {
        from(0xA0, SYMBOL_HIGH).or_else(|| from(0x20, SYMBOL_LOW))
    }
}

/// The font that run properties name for Latin text.
pub fn font_of(properties: Option<Element<'_>>) -> String {
    let fonts = properties.and_then(|p| p.child(w::rFonts));
    fonts.and_then(|fonts| fonts.attr(w::ascii).or_else(|| fonts.attr(w::hAnsi))).unwrap_or_default().into_owned()
}

/// The character of a `w:sym`.
pub(super) fn of_element(symbol: Element<'_>) -> char {
    let code = u32::from_str_radix(symbol.string(w::char).trim(), 16).ok().and_then(char::from_u32);
    code.and_then(|c| in_font(&symbol.string(w::font), c)).unwrap_or('□')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_map_by_font_with_or_without_the_private_use_offset() {
        let wingdings = |slots: &[u32]| -> String {
            slots.iter().filter_map(|slot| in_font("Wingdings", char::from_u32(0xF000 + slot)?)).collect()
        };
        assert_eq!(wingdings(&[0xA7, 0x6E, 0x75, 0xD8, 0xFC, 0xFE, 0x6C, 0x71, 0x76, 0xA8, 0xE0]), "▪■◆➢✓☑●❑❖◻→");
        assert_eq!(in_font("Symbol", '\u{F0B7}'), Some('•'));
        assert_eq!(in_font("Symbol", 'p'), Some('π'));
        assert_eq!(in_font("Symbol", '\u{E5}'), Some('∑'));
        assert_eq!(in_font("Courier New", 'o'), Some('o'));
    }
}
