//! Writing the file of receipts, and taking it up again when a match is resumed.

use std::io;
use std::path::PathBuf;

use nodealer_poker::TextLines;

use super::Header;
use super::verify::verify;
use crate::machine::Outputs;
use crate::{File, FileOp, Output, Signature, StorageError, VerifyError};

/// The file of a saved match's receipts, as the driver found it.
#[derive(Debug)]
pub struct ReceiptsFile {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Vec<u8>,
}

impl ReceiptsFile {
    /// A file that is missing holds no bytes.
    pub fn new(path: PathBuf, bytes: Vec<u8>) -> Self {
        Self { path, bytes }
    }
}

/// How the receipts of a resumed match differed from what it had written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ReceiptsWarning {
    /// Only the form of the text had changed, and it is as it was again.
    #[error("The receipts had been saved in another text format. They are restored.")]
    Restored,
    /// A line that both had signed is no longer the same.
    #[error("The receipts have been changed, and cannot be restored: {0}.\n{REMEDY}")]
    Changed(String),
    #[error("The receipts have lost the signed terms, which cannot be restored.\n{REMEDY}")]
    NoTerms,
    /// The file ends too soon.
    #[error(
        "The receipts hold {found} of the {signed} hands that were signed, and the rest cannot be \
         restored.\n{REMEDY}"
    )]
    Short { found: u64, signed: u64 },
}

const REMEDY: &str = "The score is safe in the saved match, but `nodealer verify` will refuse this \
                      file. Your opponent's is the same as yours was: ask for a copy.";

/// Adds lines to the file. A resumed match gives its last hand's lines again, and those that are
/// there already are skipped.
#[derive(Default)]
pub(crate) struct ReceiptsWriter {
    /// How much of the file this run has written or skipped.
    position: u64,
    /// What an earlier run wrote beyond that.
    ahead: String,
    /// For the error if `ahead` cannot be overwritten.
    path: PathBuf,
}

impl ReceiptsWriter {
    /// Takes up the file of a match whose save goes on from `signed` hands, or else from the start.
    pub(crate) fn resume(
        ReceiptsFile { path, bytes }: ReceiptsFile,
        header: &Header,
        signed: Option<u64>,
        outputs: &mut Outputs,
    ) -> Result<(Self, Option<ReceiptsWarning>), StorageError> {
        let title = header.title();
        let whole = without_torn_character(&bytes);
        let (mut text, is_binary) =
            as_written(whole).map_err(|cause| StorageError::new(&path, cause))?;
        let terms = text.split_inclusive('\n').take(2).collect::<String>();
        let is_receipts = text.starts_with(title) || title.starts_with(text.trim_end());
        let foreign = match verify(terms.as_bytes()) {
            Ok(verified) if verified.id != header.id => Some("it holds another match's receipts"),
            _ if is_binary || !is_receipts && !text.contains(&header.id) => {
                Some("it no longer holds receipts; move it away to go on without them")
            }
            _ => None,
        };
        if let Some(cause) = foreign {
            return Err(StorageError::new(&path, io::Error::other(cause)));
        }
        // The lines to come need a title, or the next run would take them for some other file.
        if signed.is_some() && title.starts_with(text.trim_end()) {
            text = format!("{title}\n");
        }
        let end = signed.map_or(0, |hands| end_of_hand(&text, hands).unwrap_or(text.len()));
        let damage = signed.and_then(|hands| find_damage(&text[..end], hands));
        // A crash may tear the last line, which needs no warning.
        let reformatted = text.trim_end().as_bytes() != whole.trim_ascii_end();
        if text.as_bytes() != bytes {
            outputs.push_back(Output::File(FileOp::ReplaceReceipts(text.clone().into_bytes())));
        }
        let ahead = text.split_off(end);
        let warning = damage.or(reformatted.then_some(ReceiptsWarning::Restored));
        Ok((Self { position: end as u64, ahead, path }, warning))
    }

    pub(crate) fn append(&mut self, line: String, out: &mut Outputs) -> Result<(), StorageError> {
        let (position, ahead) = (self.position, &mut self.ahead);
        self.position += line.len() as u64;
        if ahead.starts_with(&line) {
            ahead.drain(..line.len());
            return Ok(());
        }
        // What is ahead is torn or changed, or is an action that a restored save has lost.
        if !ahead.is_empty() {
            if ahead.lines().any(is_whole_receipt) {
                let cause = io::Error::other("it holds later receipts than the saved match");
                return Err(StorageError::new(&self.path, cause));
            }
            ahead.clear();
            out.push_back(Output::File(FileOp::Truncate(File::Receipts, position)));
        }
        out.push_back(Output::File(FileOp::Append(File::Receipts, line.into_bytes().into())));
        Ok(())
    }
}

/// The lines as the writer would have put them, and whether any is not text.
pub(crate) fn as_written(bytes: &[u8]) -> io::Result<(String, bool)> {
    let (mut text, mut is_binary) = (String::new(), false);
    for line in TextLines::new(bytes, usize::MAX)? {
        let line = line?;
        is_binary |= line.has_stray_bytes;
        if !line.text.trim().is_empty() {
            text.extend([line.text.trim(), "\n"]);
        }
    }
    Ok((text, is_binary))
}

pub(crate) fn without_torn_character(bytes: &[u8]) -> &[u8] {
    match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_none() => &bytes[..error.valid_up_to()],
        _ => bytes,
    }
}

/// Where the receipt of this hand ends, or for hand 0 the terms.
fn end_of_hand(text: &str, hand: u64) -> Option<usize> {
    let start = match hand {
        0 => "\n{\"match\":".to_owned(),
        _ => format!("\n{{\"receipt\":{hand},"),
    };
    let start = text.rfind(&start)? + 1;
    Some(start + text[start..].find('\n')? + 1)
}

fn find_damage(text: &str, signed: u64) -> Option<ReceiptsWarning> {
    let lines = text.lines().count() as u64;
    match verify(text.as_bytes()) {
        Ok(verified) if verified.hands == signed => None,
        Ok(verified) => Some(ReceiptsWarning::Short { found: verified.hands, signed }),
        // The file was cut, within a line or before the terms.
        Err(VerifyError::Line { line, hand, .. })
            if line >= lines && !text.lines().next_back().is_some_and(has_two_signatures) =>
        {
            let found = hand.map_or(0, |due| due - 1);
            Some(if signed == 0 {
                ReceiptsWarning::NoTerms
            } else {
                ReceiptsWarning::Short { found, signed }
            })
        }
        Err(error) => Some(ReceiptsWarning::Changed(error.to_string())),
    }
}

fn is_whole_receipt(line: &str) -> bool {
    line.starts_with("{\"receipt\":") && has_two_signatures(line)
}

fn has_two_signatures(line: &str) -> bool {
    line.rsplit(' ').take(2).filter(|word| word.parse::<Signature>().is_ok()).count() == 2
}
