//! What the Inspector says of a typed reference or a defined term.

use ratatui::style::Style;

use super::explanations::Fact;
use crate::ReferenceStatus;
use crate::tui::app::App;
use crate::tui::styled::span;
use crate::wording::{Manner, Scan};
use crate::words::{count, excerpt};

impl App {
    pub(super) fn about_wording(&self) -> Vec<Fact> {
        let (review, page, dot) = (self.review(), self.review().page(), || span(" · ", self.theme.muted()));
        if let Some(typed) = self.typed_reference() {
            let (words, style) = match typed.status {
                ReferenceStatus::Stale => (format!("stale: {}", review.fault_of(typed)), self.theme.warning()),
                ReferenceStatus::Broken => (format!("broken: {}", review.fault_of(typed)), self.theme.danger()),
                ReferenceStatus::External => ("to a statute or another document".to_owned(), Style::new()),
                ReferenceStatus::Current => ("current".to_owned(), Style::new()),
            };
            let head = vec![span("Typed reference", Style::new().bold()), dot(), span(&words, style)];
            return [head]
                .into_iter()
                .chain(typed.target.map(|n| self.labelled("Target", &review.gist_of(n))))
                .collect();
        }
        let Some((term, is_definition)) = self.term() else { return Vec::new() };
        let mut head = vec![
            span(&term.name, Style::new().bold()),
            dot(),
            span(&format!("used {}", count(review.count_uses(&term.name), "time")), Style::new()),
        ];
        head.extend(
            term.is_lost
                .then(|| [dot(), span("it has lost its definition", self.theme.warning())])
                .into_iter()
                .flatten(),
        );
        let definition = term
            .definition(&page)
            .filter(|&(n, _)| !is_definition || n != self.cursor.place().paragraph)
            .map(|(n, definition)| {
                // A term in brackets is defined by the words before it.
                let (text, clause) = (&Scan::of(&page, n).text, review.clause(n));
                let from =
                    if definition.manner == Manner::Bracketed { definition.bytes.start.saturating_sub(140) } else { 0 };
                let from = text[..text.floor_char_boundary(from)].rfind(' ').map_or(0, |space| space + 1);
                let place =
                    if clause.starts_with('“') { "Defined:".to_owned() } else { format!("Defined in {clause}:") };
                self.labelled(&place, &format!("{}{}", if from > 0 { "…" } else { "" }, excerpt(&text[from..], 1500)))
            });
        [head].into_iter().chain(definition).collect()
    }
}
