//! Cuts a byte stream into messages, and finds its place again after one that is badly framed.

use std::io::{self, BufRead, Read, Write};

/// Four times the largest file that is analysed, which leaves room for JSON's escapes.
const LONGEST_MESSAGE: u64 = 256 << 20;
const LONGEST_HEADER: u64 = 1 << 16;
const LENGTH_HEADER: &str = "content-length:";

/// The next message, or `None` at the end of the input. One past the limit comes back empty.
pub(super) fn read(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let length = read_headers(input)?;
    let (mut limited, mut body) = (input.take(length), Vec::new());
    if length > LONGEST_MESSAGE {
        io::copy(&mut limited, &mut io::sink()).ok()?;
    } else {
        limited.read_to_end(&mut body).ok()?;
    }
    (limited.limit() == 0).then_some(body)
}

fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    let (mut length, mut bytes) = (None, Vec::new());
    loop {
        bytes.clear();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut bytes).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        // The rest of a message that understated its length runs into the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

pub(super) fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
    output.write_all(body)?;
    output.flush()
}
