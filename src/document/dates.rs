//! The dates on changes and comments.

use jiff::ZonedDateTime;
use jiff::civil::DateTime;

/// A `w:date` is the author's wall-clock time, whatever zone it claims, so the zone is dropped and not applied.
pub fn parse(stored: &str) -> Option<DateTime> {
    let stored = stored.trim();
    [19, 16, 10].into_iter().find_map(|length| stored.get(..length)?.parse().ok())
}

/// "2 Mar 2026 09:30", or what is stored if that is no date.
pub fn shown(stored: &str) -> String {
    parse(stored).map_or_else(|| stored.to_owned(), |date| date.strftime("%-d %b %Y %H:%M").to_string())
}

/// The local and the UTC time as Word writes them: both with a `Z`, and no seconds.
pub fn stamps(now: &ZonedDateTime) -> (String, String) {
    const FORM: &str = "%Y-%m-%dT%H:%M:00Z";
    (now.strftime(FORM).to_string(), now.timestamp().strftime(FORM).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_dates_are_shown_unconverted() {
        assert_eq!(shown("2026-03-02T09:30:15.123+05:00"), "2 Mar 2026 09:30");
        assert_eq!(shown("2026-03-02"), "2 Mar 2026 00:00");
        assert_eq!(shown("2026-13-45T00:00:00Z"), "2026-13-45T00:00:00Z");
    }
}
