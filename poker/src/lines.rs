//! The lines of a text file, however it was saved, in bounded memory.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// Gives UTF-8 from a source in UTF-8 or UTF-16, with or without a byte-order mark.
pub struct Decoded<R>(DecodeReaderBytes<Chain<Cursor<Vec<u8>>, R>, Vec<u8>>);

impl<R: Read> Decoded<R> {
    /// Reads the first four bytes, to tell the encoding.
    pub fn new(mut source: R) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(4).read_to_end(&mut start)?;
        let unmarked = match start[..] {
            [1..=127, 0, 1..=127, 0] => Some(encoding_rs::UTF_16LE),
            [0, 1..=127, 0, 1..=127] => Some(encoding_rs::UTF_16BE),
            _ => None,
        };
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(unmarked).utf8_passthru(true).strip_bom(true);
        Ok(Self(builder.build(Cursor::new(start).chain(source))))
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Reads [`Decoded`] text, whose lines end in LF, CRLF or CR.
pub struct TextLines<R> {
    source: BufReader<Decoded<R>>,
    limit: usize,
    after_return: bool,
    within_long_line: bool,
}

/// One line, without its ending.
#[non_exhaustive]
pub struct TextLine {
    /// Stray bytes, as in a Latin-1 name, are replaced.
    pub text: String,
    /// Whether the line is over the limit, and `text` is only its start.
    pub is_cut: bool,
    /// Whether any bytes were replaced for not being UTF-8.
    pub has_stray_bytes: bool,
}

impl<R: Read> TextLines<R> {
    /// Lines may have `limit` bytes of UTF-8, not counting their ending.
    pub fn new(source: R, limit: usize) -> io::Result<Self> {
        let source = BufReader::new(Decoded::new(source)?);
        Ok(Self { source, limit, after_return: false, within_long_line: false })
    }

    /// A long line is returned as soon as it passes the limit, since it may never end.
    fn read(&mut self) -> io::Result<Option<TextLine>> {
        let mut bytes = Vec::new();
        loop {
            let buffer = match self.source.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            let Some(&first) = buffer.first() else {
                return Ok((!bytes.is_empty()).then(|| TextLine::new(bytes, false)));
            };
            if std::mem::take(&mut self.after_return) && first == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let length = end.unwrap_or(buffer.len());
            let is_skipped = self.within_long_line;
            if !is_skipped {
                bytes.extend_from_slice(&buffer[..length]);
            }
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            let is_cut = bytes.len() > self.limit;
            self.within_long_line = (is_skipped || is_cut) && end.is_none();
            if is_cut || end.is_some() && !is_skipped {
                return Ok(Some(TextLine::new(bytes, is_cut)));
            }
        }
    }
}

impl<R: Read> Iterator for TextLines<R> {
    type Item = io::Result<TextLine>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

impl TextLine {
    fn new(bytes: Vec<u8>, is_cut: bool) -> Self {
        let (mut text, has_stray_bytes) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (String::from_utf8_lossy(error.as_bytes()).into_owned(), true),
        };
        // Joining two files leaves a byte-order mark in the middle.
        text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
        // Windows' `copy` ends the files that it joins with Ctrl-Z.
        text.truncate(text.trim_end_matches('\u{1A}').len());
        Self { text, is_cut, has_stray_bytes }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(source: impl Read, limit: usize) -> Vec<String> {
        let text = |line: TextLine| if line.is_cut { "cut".to_owned() } else { line.text };
        TextLines::new(source, limit).unwrap().map(|line| text(line.unwrap())).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_lines_wherever_a_read_stops() {
        for mark in ["", "\u{FEFF}"] {
            for ending in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}Zoë{ending}{ending}too long{ending}end");
                let wide =
                    |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
                for file in [wide(u16::to_le_bytes), wide(u16::to_be_bytes), Vec::from(&*text)] {
                    for (start, rest) in (0..file.len()).map(|at| file.split_at(at)) {
                        assert_eq!(lines(start.chain(rest), 4), ["Zoë", "", "cut", "end"]);
                    }
                }
            }
        }
    }

    #[test]
    fn an_endless_line_is_cut_without_waiting_for_its_end() {
        assert!(TextLines::new(io::repeat(b'x'), 99).unwrap().next().unwrap().unwrap().is_cut);
    }
}
