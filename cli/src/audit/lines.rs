//! A text file's lines, whatever its encoding and line ends.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// Far longer than the largest deal, and short enough to hold.
const MAX_LINE: usize = 1 << 16;

pub(super) struct Lines<R> {
    text: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    number: u64,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    /// Reads UTF-8, or UTF-16 with a byte-order mark.
    pub(super) fn new(file: R) -> Self {
        let text = DecodeReaderBytesBuilder::new().strip_bom(true).build(file);
        Self { text: BufReader::new(text), number: 0, after_return: false }
    }

    /// The next line and its number, from 1.
    pub(super) fn next_line(&mut self) -> io::Result<Option<(u64, String)>> {
        if self.after_return && self.text.fill_buf()?.first() == Some(&b'\n') {
            self.text.consume(1);
        }
        self.number += 1;
        let refuse = |cause| Err(io::Error::other(format!("line {} {cause}", self.number)));
        let mut line = Vec::new();
        let mut end = None;
        for byte in self.text.by_ref().bytes() {
            match byte? {
                0 => return refuse("is not text; save the deals as UTF-8 text or CSV"),
                byte @ (b'\n' | b'\r') => {
                    end = Some(byte);
                    break;
                }
                _ if line.len() == MAX_LINE => {
                    return refuse("is too long; put one deal on a line");
                }
                byte => line.push(byte),
            }
        }
        self.after_return = end == Some(b'\r');
        let exists = end.is_some() || !line.is_empty();
        Ok(exists.then(|| (self.number, String::from_utf8_lossy(&line).into_owned())))
    }
}
