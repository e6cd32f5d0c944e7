//! A text file's lines, whatever its encoding and line ends.
//!
//! A long line comes in pieces, since a JSON file may hold millions of deals on one line.
//! `nodealer_poker::TextLines` would cut such a line short.

use std::io::{self, BufRead, BufReader, Read};

use nodealer_poker::Decoded;

use super::refuse;

/// A piece ends at the first comma or space after this many bytes.
const PIECE: usize = 1 << 16;

pub(super) struct Piece {
    /// From 1.
    pub(super) line: u64,
    pub(super) text: String,
    pub(super) ends_line: bool,
}

pub(super) struct Lines<R> {
    text: BufReader<Decoded<R>>,
    line: u64,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(file: R) -> io::Result<Self> {
        Ok(Self { text: BufReader::new(Decoded::new(file)?), line: 1, after_return: false })
    }

    pub(super) fn next_piece(&mut self) -> io::Result<Option<Piece>> {
        if self.after_return && self.text.fill_buf()?.first() == Some(&b'\n') {
            self.text.consume(1);
        }
        let (line, mut bytes, mut end) = (self.line, Vec::new(), None);
        for byte in self.text.by_ref().bytes() {
            match byte? {
                0 => {
                    let cause = "it is not text; save the deals as UTF-8 text or CSV";
                    return Err(refuse(line, cause));
                }
                byte @ (b'\n' | b'\r') => end = Some(byte),
                byte @ (b' ' | b',' | b';' | b'\t') if bytes.len() >= PIECE => end = Some(byte),
                _ if bytes.len() == 2 * PIECE => return Err(refuse(line, "a word is too long")),
                byte => bytes.push(byte),
            }
            if end.is_some() {
                break;
            }
        }
        self.after_return = end == Some(b'\r');
        let ends_line = matches!(end, None | Some(b'\n' | b'\r'));
        self.line += u64::from(ends_line);
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Ok((end.is_some() || !text.is_empty()).then_some(Piece { line, text, ends_line }))
    }
}
