//! What Polars does not check: the pages' checksums, and sizes that it would allocate unseen.

use std::error::Error;

use polars_parquet::read::ColumnChunkMetadata;
use polars_parquet_format::thrift::{self, ProtocolErrorKind, protocol::TCompactInputProtocol};
use polars_parquet_format::{Encoding, FileMetaData, PageHeader};

pub(super) type Checked<T = ()> = Result<T, Box<dyn Error>>;

/// A footer of one byte fills no more than this many in memory.
const MOST_GROWTH: usize = 64;

pub(super) fn check_footer(file: &[u8]) -> Checked {
    let without_mark = &file[..file.len() - 4];
    let (before, length) = without_mark.split_last_chunk().ok_or("it is cut short")?;
    let length = u32::from_le_bytes(*length) as usize;
    let footer = &before[before.len().saturating_sub(length)..];
    let mut protocol = TCompactInputProtocol::new(footer, MOST_GROWTH * footer.len());
    match FileMetaData::read_from_in_protocol(&mut protocol) {
        Err(thrift::Error::Protocol(error)) if error.kind == ProtocolErrorKind::SizeLimit => {
            Err("its footer is damaged or missing".into())
        }
        _ => Ok(()),
    }
}

/// Returns the encodings of the pages of values.
pub(super) fn check_pages(mut bytes: &[u8], chunk: &ColumnChunkMetadata) -> Checked<Vec<Encoding>> {
    let mut encodings = Vec::new();
    let mut missing = chunk.num_values();
    while missing > 0 {
        let most_bytes = MOST_GROWTH * bytes.len();
        let mut protocol = TCompactInputProtocol::new(&mut bytes, most_bytes);
        let header = PageHeader::read_from_in_protocol(&mut protocol)?;
        let page = bytes.split_off(..header.compressed_page_size as usize);
        let page = page.ok_or("a page is cut short")?;
        let is_wrong = |stored: i32| stored.cast_unsigned() != crc32fast::hash(page);
        if header.crc.is_some_and(is_wrong) {
            return Err("a page's checksum is wrong".into());
        }
        let content = match (header.data_page_header, header.data_page_header_v2) {
            (Some(page), _) => Some((page.num_values, page.encoding)),
            (_, page) => page.map(|page| (page.num_values, page.encoding)),
        };
        let values = content.map_or(0, |(values, _)| i64::from(values));
        let size = header.uncompressed_page_size;
        let dictionary = header.dictionary_page_header.as_ref();
        if !(0..=missing).contains(&values)
            || i64::from(size) > chunk.uncompressed_size()
            || dictionary.is_some_and(|page| page.num_values > size)
        {
            return Err("a page has an impossible size".into());
        }
        missing -= values;
        encodings.extend(content.map(|(_, encoding)| encoding));
    }
    encodings.dedup();
    Ok(encodings)
}
