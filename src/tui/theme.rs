//! Colours and characters, for whatever the terminal can do. No meaning rests on colour alone.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

use super::Preferences;
use crate::layout::{Look, Role};
use crate::words;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Background {
    #[default]
    Auto,
    Dark,
    Light,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Colours {
    #[default]
    Auto,
    True,
    #[serde(rename = "256")]
    Many,
    #[serde(rename = "16")]
    Few,
    None,
}

/// A colour for an unknown, a dark and a light background, and among the terminal's own sixteen.
///
/// Those for an unknown background have a middling lightness, so that they read on black and on white.
#[derive(Clone, Copy)]
struct Ink([u32; 3], Color);

const AUTHORS: [Ink; 6] = [
    Ink([0xD75F00, 0xFFAF5F, 0xAF5F00], Color::Red),
    Ink([0x0087D7, 0x5FAFFF, 0x005FAF], Color::Cyan),
    Ink([0xAF5FAF, 0xD787FF, 0x8700AF], Color::Magenta),
    Ink([0x5F8700, 0x87D75F, 0x005F00], Color::Green),
    Ink([0xD75F87, 0xFF87AF, 0xAF005F], Color::Yellow),
    Ink([0x875FFF, 0xAFAFFF, 0x5F5FAF], Color::LightBlue),
];
const ACCENT: Ink = Ink([0x008787, 0x5FD7D7, 0x005F87], Color::Cyan);
const MUTED: Ink = Ink([0x808080, 0x8A8A8A, 0x6C6C6C], Color::Reset);
const WARNING: Ink = Ink([0xAF8700, 0xFFD75F, 0x875F00], Color::Yellow);
const DANGER: Ink = Ink([0xD75F5F, 0xFF5F5F, 0xD70000], Color::Red);
const ANCHOR: Ink = Ink([0xFFFFAF, 0x3A3A3A, 0xFFFFD7], Color::Yellow);
const CURRENT_ANCHOR: Ink = Ink([0xFFFFAF, 0x5F5F00, 0xFFFF87], Color::Yellow);

/// The characters that the reviewer draws with, and typographic ones, in ASCII.
const ASCII: &[(&str, &str)] = &[
    ("─┄−–—‑", "-"),
    ("│▌", "|"),
    ("┌┐└┘├┤┬┴┼╭╮╰╯", "+"),
    ("◆●•▪■☒", "*"),
    ("▸→↳›⟩➢⊞", ">"),
    ("‹⟨↵", "<"),
    ("⟦", "["),
    ("⟧", "]"),
    ("…·", "."),
    ("“”", "\""),
    ("‘’", "'"),
    ("¶§", "#"),
    ("✓", "x"),
    ("☐□◇", "o"),
    ("\u{A0}\u{2002}", " "),
];

#[derive(Clone, Copy)]
pub struct Theme {
    background: Background,
    colours: Colours,
    ascii: bool,
    strikes: bool,
}

impl Theme {
    /// `variable` reads the environment. The terminal is never queried: over a slow link that delays the first frame.
    pub fn new(preferences: &Preferences, variable: &dyn Fn(&str) -> Option<String>) -> Theme {
        let variable = |name: &str| variable(name).filter(|value| !value.is_empty());
        let term = variable("TERM").unwrap_or_default();
        let antique = term == "dumb" || term.starts_with("vt1") || term.starts_with("vt2");
        let colours = match preferences.colours {
            Colours::Auto if variable("NO_COLOR").is_some() || antique => Colours::None,
            Colours::Auto
                if variable("COLORTERM").is_some_and(|value| value == "truecolor" || value == "24bit")
                    || term.ends_with("direct") =>
            {
                Colours::True
            }
            Colours::Auto
                if ["256", "kitty", "alacritty", "ghostty", "foot", "wezterm"]
                    .iter()
                    .any(|word| term.contains(word)) =>
            {
                Colours::Many
            }
            Colours::Auto => Colours::Few,
            chosen => chosen,
        };
        let background = match (
            preferences.background,
            variable("COLORFGBG").and_then(|pair| pair.rsplit(';').next()?.parse::<u8>().ok()),
        ) {
            (Background::Auto, Some(7 | 15)) => Background::Light,
            (Background::Auto, Some(0 | 8)) => Background::Dark,
            (chosen, _) => chosen,
        };
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
        let legacy = locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"));
        // GNU screen, the Linux console and macOS's Terminal drop strike-through. tmux may call itself screen.
        let drops_strikes = antique
            || term == "linux"
            || term.starts_with("screen") && variable("TMUX").is_none()
            || variable("TERM_PROGRAM").as_deref() == Some("Apple_Terminal");
        Theme {
            background,
            colours,
            ascii: preferences.ascii.unwrap_or(legacy || antique),
            strikes: preferences.strikethrough.unwrap_or(!drops_strikes),
        }
    }

    /// Whether changes must stand in brackets to be told from other text.
    pub fn needs_brackets(&self) -> bool {
        self.colours == Colours::None || !self.strikes
    }

    fn colour(&self, ink: Ink) -> Option<Color> {
        let [_, red, green, blue] = ink.0[self.background as usize].to_be_bytes();
        let step = |value: u8| value.saturating_sub(55) / 40;
        match self.colours {
            Colours::None => None,
            Colours::Few => Some(ink.1),
            Colours::True => Some(Color::Rgb(red, green, blue)),
            _ if red == green && green == blue => Some(Color::Indexed(232 + (red - 8) / 10)),
            _ => Some(Color::Indexed(16 + 36 * step(red) + 6 * step(green) + step(blue))),
        }
    }

    fn inked(&self, ink: Ink) -> Style {
        Style { fg: self.colour(ink), ..Style::new() }
    }

    /// The first is always the author of untracked edits.
    pub fn author(&self, n: usize) -> Style {
        n.checked_sub(1).map_or(self.danger().bold(), |n| self.inked(AUTHORS[n % AUTHORS.len()]))
    }

    pub fn accent(&self) -> Style {
        self.inked(ACCENT)
    }

    pub fn key(&self) -> Style {
        self.accent().bold()
    }

    pub fn muted(&self) -> Style {
        if matches!(self.colours, Colours::None | Colours::Few) { Style::new().dim() } else { self.inked(MUTED) }
    }

    pub fn warning(&self) -> Style {
        self.inked(WARNING)
    }

    pub fn danger(&self) -> Style {
        self.inked(DANGER)
    }

    /// Text that a comment is about, on top of its own style.
    pub fn anchored(&self, style: Style, current: bool) -> Style {
        let bg = self.colour(if current { CURRENT_ANCHOR } else { ANCHOR });
        match (self.colours, self.background, current) {
            (Colours::None, _, false) => style,
            (Colours::None, _, true) => style.underlined(),
            (Colours::Few, _, true) => Style { bg, ..style.fg(Color::Black) },
            (Colours::Few, _, false) | (_, Background::Auto, false) => {
                Style { fg: style.fg.or(self.colour(WARNING)), ..style }
            }
            (_, Background::Auto, true) => Style { bg, fg: style.fg.or(Some(Color::Indexed(16))), ..style },
            _ => Style { bg, ..style },
        }
    }

    pub fn style(&self, look: &Look) -> Style {
        let mut style = match (look.author, look.role) {
            (Some(author), _) => self.author(author as usize),
            (_, Role::Frame) => self.muted(),
            _ if look.format.hidden => Style::new(),
            (_, Role::Heading | Role::Label | Role::Link | Role::Object) => self.accent(),
            (_, Role::CommentMark) => self.warning(),
            (_, Role::Misspelt) => self.danger(),
            (_, Role::Text) => Style::new(),
        };
        let (format, presence) = (look.format, look.presence);
        let modifiers = [
            (format.bold || look.role == Role::Heading, Modifier::BOLD),
            (format.italic, Modifier::ITALIC),
            (format.hidden || presence.deleted && !self.needs_brackets(), Modifier::DIM),
            (format.underline || presence.inserted && !self.needs_brackets(), Modifier::UNDERLINED),
            (self.strikes && (format.strike || presence.deleted), Modifier::CROSSED_OUT),
        ];
        modifiers.into_iter().filter(|row| row.0).for_each(|row| style = style.add_modifier(row.1));
        style
    }

    /// The last step before the terminal. Whatever drew a cell, no control character gets past it.
    pub fn finish(&self, buffer: &mut Buffer) {
        for cell in buffer.content.iter_mut().filter(|cell| !matches!(cell.symbol().as_bytes(), [b' '..=b'~'])) {
            if let Some(row) =
                ASCII.iter().find(|row| self.ascii && !cell.symbol().is_empty() && row.0.contains(cell.symbol()))
            {
                cell.set_symbol(row.1);
            } else if cell.symbol().contains(words::is_control) {
                cell.set_char(char::REPLACEMENT_CHARACTER);
            }
        }
    }
}
