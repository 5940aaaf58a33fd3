//! Bytes to text with `\n` line ends.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252};
use schedlab_base::escape::excerpt;

use crate::input::{Fault, Result};

/// How much of the text beyond ASCII the detector is shown.
const SAMPLE_BYTES: usize = 1 << 16;

/// With the name of the encoding, if it had to be guessed.
pub(crate) fn text(bytes: Vec<u8>, named: Option<&str>) -> Result<(String, Option<&'static str>)> {
    let named = named.map(|name| {
        Encoding::for_label(name.as_bytes()).ok_or_else(|| {
            let name = excerpt(name);
            format!("unknown --encoding `{name}`; try windows-1250 or utf-8")
        })
    });
    let known = marked_encoding(&bytes)
        .or(named.transpose().map_err(Fault::whole)?)
        .or_else(|| std::str::from_utf8(&bytes).is_ok().then_some(UTF_8));
    let encoding = known.unwrap_or_else(|| code_page(&bytes));
    let (text, is_malformed) = decoded(bytes, encoding);
    let line_of = |offset: usize| text[..offset].matches('\n').count() + 1;
    let is_binary = |character: char| character < ' ' && !"\n\t\x0b\x0c\x1b".contains(character);
    if let Some(offset) = text.find(is_binary) {
        let cause = "this is a binary file, not text, xlsx or Parquet";
        return Err(Fault::at(line_of(offset), cause));
    }
    if is_malformed
        && known.is_some()
        && let Some(offset) = text.find('\u{fffd}')
    {
        let name = encoding.name();
        let cause = format!("the text is not valid {name}; name its encoding with --encoding");
        return Err(Fault::at(line_of(offset), cause));
    }
    Ok((text, known.is_none().then(|| encoding.name())))
}

/// The text of a file in UTF-8 or UTF-16, with U+FFFD for what is neither.
pub fn utf_text(bytes: Vec<u8>) -> String {
    let encoding = marked_encoding(&bytes).unwrap_or(UTF_8);
    decoded(bytes, encoding).0
}

/// The likeliest encoding of text that is not Unicode.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut sample = Vec::new();
    let lines = bytes.split_inclusive(|byte| b"\n\r".contains(byte));
    for line in lines.filter(|line| !line.is_ascii()) {
        sample.extend(line.iter().take(SAMPLE_BYTES));
        if sample.len() >= SAMPLE_BYTES {
            break;
        }
    }
    if is_utf8_with_strays(&sample) {
        return UTF_8;
    }
    if is_plainly_western(&sample) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    // A blank ends the last word. The sample itself may end inside a character.
    detector.feed(b" ", sample.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

/// A code page seldom forms a character of UTF-8 by chance.
fn is_utf8_with_strays(sample: &[u8]) -> bool {
    let characters = sample.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let strays = sample.utf8_chunks().flat_map(|one| one.invalid().first());
    characters.filter(|character| !character.is_ascii()).count() > 3 * strays.count()
}

/// A few accents among Latin letters, or odd spaces among digits, are too little for the detector. They
/// are taken as Windows-1252 if the Central European code page reads them alike.
fn is_plainly_western(sample: &[u8]) -> bool {
    let is_latin = |word: &[u8]| {
        let foreign = word.iter().filter(|byte| !byte.is_ascii()).count();
        let has_pair = word.split(u8::is_ascii).any(|run| run.len() > 1);
        let starts_like_kana = foreign > 1 && word.iter().any(|byte| (0x81..=0x83).contains(byte));
        !starts_like_kana && (!has_pair || 2 * foreign <= word.len())
    };
    let read_as = |encoding: &'static Encoding| encoding.decode_without_bom_handling(sample).0;
    let mut words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    words.all(is_latin) && read_as(WINDOWS_1252) == read_as(WINDOWS_1250)
}

/// By a byte-order mark, or by the zeros that UTF-16 puts beside most characters.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(400)];
    let zeros = |parity| {
        (parity..sample.len())
            .step_by(2)
            .filter(|&at| sample[at] == 0)
    };
    let is_mostly_zero = |parity| 4 * zeros(parity).count() > sample.len();
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None if is_mostly_zero(1) => Some(UTF_16LE),
        None => is_mostly_zero(0).then_some(UTF_16BE),
    }
}

fn decoded(bytes: Vec<u8>, encoding: &'static Encoding) -> (String, bool) {
    let transcoded = |bytes: &[u8]| {
        let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
        (text.into_owned(), is_malformed)
    };
    let (mut text, is_malformed) = if encoding == UTF_8 {
        String::from_utf8(bytes)
            .map_or_else(|error| transcoded(error.as_bytes()), |text| (text, false))
    } else {
        transcoded(&bytes)
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') {
        let mut follows_return = false;
        let mut bytes = text.into_bytes();
        bytes.retain_mut(|byte| {
            let is_second_half = follows_return && *byte == b'\n';
            follows_return = *byte == b'\r';
            *byte = if follows_return { b'\n' } else { *byte };
            !is_second_half
        });
        text = String::from_utf8(bytes).unwrap_or_default();
    }
    (text, is_malformed)
}
