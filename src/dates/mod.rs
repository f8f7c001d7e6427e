//! Dates in words and figures, by picture, language and calendar.

mod calendar;
mod picture;

pub use calendar::Calendar;
pub use picture::{Languages, default_picture, is_eastern, parse_date, read_in_picture, write, write_plainly};
