//! CriticMarkup: `{++added++}` and `{--struck--}`.

use crate::document::Presence;

#[derive(Default)]
pub struct Critic {
    out: String,
    open: Presence,
    /// The document's own text since the last sign.
    text: String,
}

impl Critic {
    pub fn write(&mut self, presence: Presence, text: &str) {
        if !text.is_empty() {
            self.switch(presence);
            self.text.push_str(text);
        }
    }

    pub fn write_mark(&mut self, presence: Presence) {
        self.switch(presence);
        self.flush();
        self.out.push('¶');
    }

    pub fn finish(mut self) -> String {
        self.switch(Presence::default());
        self.flush();
        self.out
    }

    fn switch(&mut self, presence: Presence) {
        let open = self.open;
        if presence != open {
            self.flush();
            let reopens = open.inserted != presence.inserted;
            let signs = [
                (open.deleted && (reopens || !presence.deleted), "--}"),
                (open.inserted && reopens, "++}"),
                (presence.inserted && reopens, "{++"),
                (presence.deleted && (reopens || !open.deleted), "{--"),
            ];
            self.out.extend(signs.into_iter().filter_map(|(wanted, sign)| wanted.then_some(sign)));
            self.open = presence;
        }
    }

    /// Text that reads like a sign gains a backslash beside its brace, and so does a pilcrow in a change.
    fn flush(&mut self) {
        const PAIRS: [&str; 7] = ["++", "--", "~~", "==", ">>", "<<", "~>"];
        let (text, mut from) = (std::mem::take(&mut self.text), 0);
        for (at, sign) in text.match_indices(['{', '}', '¶']) {
            let escape = match sign {
                "{" => {
                    PAIRS.iter().any(|pair| text[at + 1..].trim_start_matches('\\').starts_with(pair)).then_some(at + 1)
                }
                "}" => PAIRS.iter().any(|pair| text[..at].trim_end_matches('\\').ends_with(pair)).then_some(at),
                _ => (self.open.is_tracked() && at + sign.len() == text.len()).then_some(at),
            };
            if let Some(at) = escape {
                self.out.extend([&text[std::mem::replace(&mut from, at)..at], "\\"]);
            }
        }
        self.out.push_str(&text[from..]);
    }
}
