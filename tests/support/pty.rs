//! A program on a pseudo-terminal, and the screen that its output makes.

#![allow(dead_code)]

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub parser: vt100::Parser,
    /// All that the program has written.
    pub output: Vec<u8>,
    pub master: Box<dyn MasterPty + Send>,
    pub started: Instant,
    keyboard: Box<dyn Write + Send>,
    chunks: Receiver<(Instant, Vec<u8>)>,
}

impl Terminal {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Terminal {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let ((sender, chunks), mut reader) = (channel(), pair.master.try_clone_reader().unwrap());
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while reader
                .read(&mut buffer)
                .is_ok_and(|length| length > 0 && sender.send((Instant::now(), buffer[..length].to_vec())).is_ok())
            {
            }
        });
        let (started, keyboard) = (Instant::now(), pair.master.take_writer().unwrap());
        let child = pair.slave.spawn_command(command).unwrap();
        Terminal {
            child,
            parser: vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            output: Vec::new(),
            master: pair.master,
            started,
            keyboard,
            chunks,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Takes the next piece of output, and says when it came.
    pub fn read(&mut self, patience: Duration) -> Option<Instant> {
        let (when, chunk) = self.chunks.recv_timeout(patience).ok()?;
        self.parser.process(&chunk);
        // A program that asks for a status report waits for the answer.
        if chunk.windows(4).any(|bytes| bytes == b"\x1b[5n") {
            self.press("\x1b[0n");
        }
        self.output.extend(chunk);
        Some(when)
    }

    pub fn text(&self) -> String {
        self.parser.screen().contents()
    }

    /// Reads until something holds, and says when the output that made it so came.
    pub fn until(&mut self, holds: impl Fn(&Terminal) -> bool) -> Option<Instant> {
        let mut when = Instant::now();
        while !holds(self) {
            when = self.read(PATIENCE)?;
        }
        Some(when)
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Terminal {
        assert!(self.until(|terminal| terminal.text().contains(text)).is_some(), "no “{text}” in\n{}", self.text());
        self
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Terminal {
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.parser.process(b"\x1b[2J");
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Terminal {
        let line = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
        self
    }

    /// Waits for the program to end, and gives its exit status.
    pub fn end(&mut self) -> u32 {
        while self.read(PATIENCE).is_some() {}
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
