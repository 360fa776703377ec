//! Bytes to lines of text, whatever saved them.

use crate::limits;
use encoding_rs::{CoderResult, Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Cursor, Read},
    path::Path,
};

/// UTF-16 turned into UTF-8 as it is read.
struct Transcoder<R> {
    source: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let bytes = self.source.fill_buf()?;
            let (result, read, written, _) = self.decoder.decode_to_utf8(bytes, out, false);
            let ended = bytes.is_empty();
            self.source.consume(read);
            if written > 0 || ended || result == CoderResult::OutputFull {
                return Ok(written);
            }
        }
    }
}

/// A stream of lines. It takes UTF-8, UTF-16 and Windows-1252, and any of LF, CRLF and CR.
pub(crate) struct Lines {
    source: Box<dyn BufRead + Send>,
    after_carriage_return: bool,
}

impl Lines {
    pub(crate) fn new(mut source: impl Read + Send + 'static) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(4).read_to_end(&mut start)?;
        // Without a byte-order mark, UTF-16 shows as zeros beside plain letters.
        let (encoding, mark) = Encoding::for_bom(&start).unwrap_or(match start[..] {
            [1..=255, 0, 1..=255, 0] => (UTF_16LE, 0),
            [0, 1..=255, 0, 1..=255] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        let source = BufReader::with_capacity(1 << 16, Cursor::new(start.split_off(mark)).chain(source));
        let source: Box<dyn BufRead + Send> = if encoding == UTF_8 {
            Box::new(source)
        } else {
            Box::new(BufReader::new(Transcoder {
                source,
                decoder: encoding.new_decoder_without_bom_handling(),
            }))
        };
        Ok(Self { source, after_carriage_return: false })
    }

    /// The next line without its ending, cut off after `limit` bytes, and whether it is complete.
    pub(crate) fn next_piece(&mut self, limit: usize) -> io::Result<Option<(String, bool)>> {
        let mut bytes = Vec::new();
        let complete = loop {
            let available = self.source.fill_buf()?;
            if std::mem::take(&mut self.after_carriage_return) && available.first() == Some(&b'\n') {
                self.source.consume(1);
                continue;
            }
            if available.is_empty() {
                if bytes.is_empty() {
                    return Ok(None);
                }
                break true;
            }
            let end = available.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            bytes.extend(&available[..end.unwrap_or(available.len())]);
            self.after_carriage_return = end.is_some_and(|end| available[end] == b'\r');
            let used = end.map_or(available.len(), |end| end + 1);
            self.source.consume(used);
            if end.is_some() || bytes.len() > limit {
                break end.is_some() && bytes.len() <= limit;
            }
        };
        if bytes.contains(&0) {
            return Err(io::Error::other("this is not a text file: save it as CSV, JSON or YAML"));
        }
        let text = String::from_utf8(bytes).unwrap_or_else(|other| {
            WINDOWS_1252.decode_without_bom_handling(other.as_bytes()).0.into_owned()
        });
        Ok(Some((text, complete)))
    }
}

/// The text of a small settings file, such as a prior or a recipe, with LF line endings.
pub fn read_text(path: &Path) -> io::Result<String> {
    let (mut lines, mut text) = (Lines::new(File::open(path)?)?, String::new());
    while let Some((line, _)) = lines.next_piece(limits::LINE_BYTES)? {
        text.extend([&line, "\n"]);
        if text.len() > limits::LINE_BYTES {
            return Err(io::Error::other(format!(
                "the file is over the limit of {} bytes",
                limits::LINE_BYTES
            )));
        }
    }
    Ok(text)
}
