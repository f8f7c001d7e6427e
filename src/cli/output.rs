//! Standard output: text, tables and JSON, with nothing in them that a terminal would act on.

use std::io::{self, IsTerminal, Write};

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::error::{Error, Result};
use crate::layout::fit;
use crate::words;

/// A reader that has seen enough and closed the pipe is no error.
pub fn print(text: &str) -> Result<()> {
    super::progress::stop();
    let mut out = io::stdout().lock();
    match out.write_all(words::harmless(text).as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::io("write to", "standard output")(error)),
        _ => Ok(()),
    }
}

/// One object that holds one list.
pub fn json(key: &str, items: &[impl Serialize]) -> Result<()> {
    object(&std::collections::BTreeMap::from([(key, items)]))
}

pub fn object(value: &impl Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(value).map_err(|error| Error::refused(error.to_string()))?;
    print(&(words::harmless_json(&text) + "\n"))
}

/// Aligned under a header and cut to fit on a terminal; otherwise whole, a line a row, with tabs between the cells.
pub fn table<const N: usize>(header: [&str; N], rows: Vec<[String; N]>, if_empty: &str) -> Result<()> {
    let rows: Vec<[String; N]> = rows.into_iter().map(|row| row.map(|cell| words::one_line(&cell))).collect();
    if !io::stdout().is_terminal() {
        return print(&rows.iter().map(|row| row.join("\t") + "\n").collect::<String>());
    }
    if rows.is_empty() {
        return print(&format!("{if_empty}\n"));
    }
    let header = header.map(str::to_uppercase);
    let all = || std::iter::once(&header).chain(&rows);
    let mut widths: [usize; N] = std::array::from_fn(|n| all().map(|row| row[n].width()).max().unwrap_or(0).min(1000));
    let room = crossterm::terminal::size().map_or(80, |size| usize::from(size.0)).saturating_sub(2 * (N - 1));
    while widths.iter().sum::<usize>() > room {
        let Some(widest) = widths.iter_mut().max().filter(|widest| **widest > 10) else { break };
        *widest -= 1;
    }
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| (fit(cell, width), width));
        cells
            .map(|(cell, width)| format!("{cell}{:1$}", "", width.saturating_sub(cell.width()) + 2))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    print(&all().map(line).collect::<String>())
}

/// One page for the program and all its commands.
pub fn man_page(command: clap::Command) -> String {
    fn commands(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
        for inner in command.get_subcommands().filter(|inner| inner.get_name() != "help") {
            if !inner.has_subcommands() {
                let (man, mut body) = (clap_mangen::Man::new(inner.clone()), Vec::new());
                man.render_synopsis_section(&mut body).and_then(|()| man.render_description_section(&mut body))?;
                man.render_options_section(&mut body)?;
                writeln!(page, ".SH \"{}\"", inner.get_bin_name().unwrap_or_default().to_uppercase())?;
                String::from_utf8_lossy(&body)
                    .lines()
                    .try_for_each(|line| writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line }))?;
            }
            commands(inner, page)?;
        }
        Ok(())
    }
    let (mut command, mut page) = (command, Vec::new());
    command.build();
    // Writing to memory cannot fail.
    let _ = clap_mangen::Man::new(command.clone()).render(&mut page).and_then(|()| commands(&command, &mut page));
    String::from_utf8_lossy(&page).into_owned()
}

pub fn complain(error: &Error) {
    let hint = if matches!(error, Error::Protected(_)) { "; --ignore-protection overrides" } else { "" };
    warn(&format!("{error}{hint}"));
}

pub fn warn(line: &str) {
    super::progress::stop();
    let _ = writeln!(io::stderr(), "docxrev: {}", words::one_line(line));
}
