//! Writing an archive to something that may fail, such as a full disk.

use std::io::{self, Seek, SeekFrom, Write};

/// Where an archive can be written, from its start.
pub trait Destination: Write + Seek {}

impl<T: Write + Seek> Destination for T {}

/// Keeps the first failure for the end, and from then on only counts. A `ZipWriter` that meets a failure prints it when
/// it is dropped, which would be over the reviewer's screen.
pub struct Deferring<'a> {
    out: &'a mut dyn Destination,
    pub outcome: io::Result<()>,
    position: u64,
    length: u64,
}

impl<'a> Deferring<'a> {
    pub fn new(out: &'a mut dyn Destination) -> Deferring<'a> {
        Deferring { out, outcome: Ok(()), position: 0, length: 0 }
    }

    fn attempt(&mut self, step: impl FnOnce(&mut dyn Destination) -> io::Result<()>) {
        if self.outcome.is_ok() {
            self.outcome = step(self.out);
        }
    }
}

impl Write for Deferring<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|out| out.write_all(bytes));
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|out| out.flush());
        Ok(())
    }
}

impl Seek for Deferring<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(by) => self.position.saturating_add_signed(by),
            SeekFrom::End(by) => self.length.saturating_add_signed(by),
        };
        if std::mem::replace(&mut self.position, position) != position {
            self.attempt(|out| out.seek(SeekFrom::Start(position)).map(drop));
        }
        Ok(position)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use crate::package::{Content, Package};
    use crate::testing::docx::Docx;

    #[test]
    fn a_destination_that_fills_up_anywhere_gives_an_error() {
        let package = Package::new(Docx::new("<p>[words]</p>").bytes()).unwrap();
        let (changed, mut whole) = ([("word/extra.bin", Content::Bytes(b"more"))], Cursor::new(Vec::new()));
        package.write_to(&mut whole, &changed).unwrap();
        let size = whole.get_ref().len();
        for room in (0..size).step_by(37).chain([size - 1, size]) {
            let written = package.write_to(&mut Cursor::new(&mut vec![0; room][..]), &changed);
            assert_eq!(written.is_ok(), room == size, "{room} of {size}");
        }
    }
}
