//! Bytes to lines of text, whatever saved them.

use crate::{
    error::{Located, Problem},
    limits,
};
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

/// A line without its ending, or a part of one that is too long to hold.
pub struct Piece {
    pub line: usize,
    pub text: String,
    complete: bool,
}

impl Piece {
    /// A line that stands before the file's first.
    pub fn before_the_file(text: String) -> Self {
        Self { line: 0, text, complete: true }
    }

    pub fn require_complete(&self) -> Result<(), Located> {
        let too_long = Problem::OverLimit { what: "the line's length in bytes", limit: limits::LINE_BYTES };
        if self.complete { Ok(()) } else { Err(too_long.at(self.line)) }
    }
}

/// A stream of lines. It takes UTF-8, UTF-16 and Windows-1252, and any of LF, CRLF and CR.
pub struct Lines {
    source: Box<dyn BufRead + Send>,
    after_carriage_return: bool,
    lines_ended: usize,
    /// Whether the source stopped in the middle of a line.
    pub lacks_last_ending: bool,
    /// Pieces to give again, the next one last.
    held: Vec<Piece>,
}

impl Lines {
    pub fn new(mut source: impl Read + Send + 'static) -> io::Result<Self> {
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
        Ok(Self {
            source,
            after_carriage_return: false,
            lines_ended: 0,
            lacks_last_ending: false,
            held: Vec::new(),
        })
    }

    pub fn put_back(&mut self, pieces: Vec<Piece>) {
        self.held.extend(pieces.into_iter().rev());
    }

    pub fn next_piece(&mut self) -> Result<Option<Piece>, Located> {
        match self.held.pop() {
            Some(piece) => Ok(Some(piece)),
            None => self.read_piece().map_err(|cause| Problem::from(cause).into()),
        }
    }

    /// The next whole line, with its number.
    pub fn next_line(&mut self) -> Result<Option<(usize, String)>, Located> {
        self.next_piece()?
            .map(|piece| piece.require_complete().map(|()| (piece.line, piece.text)))
            .transpose()
    }

    /// All that is left of a small file, with LF line endings.
    pub fn rest(&mut self) -> Result<String, Located> {
        let mut text = String::new();
        while let Some(piece) = self.next_piece()? {
            text.extend([&piece.text, "\n"]);
            if text.len() > limits::LINE_BYTES {
                return Err(Problem::OverLimit {
                    what: "the size in bytes of a YAML or TOML file",
                    limit: limits::LINE_BYTES,
                }
                .into());
            }
        }
        Ok(text)
    }

    fn read_piece(&mut self) -> io::Result<Option<Piece>> {
        let mut bytes = Vec::new();
        let ended = loop {
            let available = self.source.fill_buf()?;
            if std::mem::take(&mut self.after_carriage_return) && available.first() == Some(&b'\n') {
                self.source.consume(1);
                continue;
            }
            if available.is_empty() {
                if bytes.is_empty() {
                    return Ok(None);
                }
                self.lacks_last_ending = true;
                break true;
            }
            let end = available.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            bytes.extend(&available[..end.unwrap_or(available.len())]);
            self.after_carriage_return = end.is_some_and(|end| available[end] == b'\r');
            let used = end.map_or(available.len(), |end| end + 1);
            self.source.consume(used);
            // A piece ends on a plain letter if it can, so that no character is cut in two.
            let full =
                bytes.len() > limits::LINE_BYTES * if bytes.last().is_some_and(u8::is_ascii) { 1 } else { 2 };
            if end.is_some() || full {
                break end.is_some();
            }
        };
        if bytes.contains(&0) {
            return Err(io::Error::other("this is not a text file: save it as CSV, JSON or YAML"));
        }
        let (line, complete) = (self.lines_ended + 1, ended && bytes.len() <= limits::LINE_BYTES);
        self.lines_ended += usize::from(ended);
        let text = String::from_utf8(bytes).unwrap_or_else(|other| {
            WINDOWS_1252.decode_without_bom_handling(other.as_bytes()).0.into_owned()
        });
        Ok(Some(Piece { line, text, complete }))
    }
}

/// The text of a small settings file, such as a prior or a recipe, with LF line endings.
pub fn read_text(path: &Path) -> io::Result<String> {
    Lines::new(File::open(path)?)?.rest().map_err(|Located(_, problem)| io::Error::other(problem))
}

/// Parses TOML, with any error as one line that names its place.
pub fn parse_toml<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    toml::from_str(text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        format!("line {}: {}", before.matches('\n').count() + 1, error.message().replace('\n', ": "))
    })
}
