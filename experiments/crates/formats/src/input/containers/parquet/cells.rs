//! Turns the values of a Parquet column into cells.

use std::io::Cursor;
use std::ops::Range;

use half::f16;
use polars_arrow::array::{
    ArrayRef, BinaryViewArray, BooleanArray, FixedSizeBinaryArray, PrimitiveArray,
};
use polars_arrow::compute::concatenate::concatenate_unchecked;
use polars_arrow::datatypes::{ArrowDataType as Arrow, Field, TimeUnit};
use polars_arrow::temporal_conversions::{
    date32_to_date, timestamp_ms_to_datetime, timeunit_scale,
};
use polars_buffer::Buffer;
use polars_parquet::parquet::page::split_buffer;
use polars_parquet::read::{
    BasicDecompressor, Filter, PageReader, ParquetType, PhysicalType,
    PrimitiveLogicalType as Logical, RowGroupMetadata, column_iter_to_arrays,
    schema::parquet_to_arrow_schema,
};
use polars_parquet_format::Encoding;

use super::integrity::{Checked, check_pages};
use crate::input::{Kind, Row};

/// Adds to a row the value at this place in a batch.
pub(super) type Filler = Box<dyn Fn(&mut Row, usize)>;

/// What a column's stored numbers or bytes stand for.
fn meaning(field: &ParquetType) -> Arrow {
    match field {
        ParquetType::GroupType { .. } => Arrow::Struct(Vec::new()),
        ParquetType::PrimitiveType(one) if one.logical_type == Some(Logical::Float16) => {
            Arrow::Float16
        }
        _ => {
            let schema = parquet_to_arrow_schema(std::slice::from_ref(field));
            let field = schema.iter_values().next();
            field.map_or(Arrow::Null, |field| field.dtype.clone())
        }
    }
}

pub(super) fn why_unusable(field: &ParquetType, is_span: bool, is_id: bool) -> Option<&str> {
    use Arrow::{Date32, Interval, Time32, Time64, Timestamp};
    let moments = "it holds dates, clock times or durations; give times as plain numbers in one unit, \
                   such as the minutes since a fixed moment";
    match meaning(field) {
        Arrow::Struct(_) | Arrow::LargeList(_) => {
            Some("it holds lists or records, not plain values")
        }
        _ if is_id => None,
        Arrow::Boolean => Some("it holds true and false, not numbers"),
        Date32 | Interval(_) | Time32(_) | Time64(_) | Timestamp(..) => Some(moments),
        _ => is_span.then_some(moments),
    }
}

pub(super) fn decode(
    file: &Buffer<u8>,
    group: &RowGroupMetadata,
    leaf: usize,
    rows: Range<usize>,
) -> Checked<Filler> {
    let chunk = &group.parquet_columns()[leaf];
    let Range { start, end } = chunk.byte_range();
    let bytes = file.clone().sliced(start as usize..end as usize);
    let encodings = check_pages(&bytes, chunk)?;
    let mut column = chunk.descriptor().descriptor.primitive_type.clone();
    let meaning = meaning(&ParquetType::PrimitiveType(column.clone()));
    // Polars knows this encoding only for bytes of any length, which it stores alike.
    if encodings.contains(&Encoding::DELTA_BYTE_ARRAY) {
        column.physical_type = PhysicalType::ByteArray;
    }
    let stored = match column.physical_type {
        PhysicalType::Boolean => Arrow::Boolean,
        PhysicalType::Int32 => Arrow::Int32,
        PhysicalType::Int64 => Arrow::Int64,
        PhysicalType::Int96 => Arrow::Timestamp(TimeUnit::Nanosecond, None),
        PhysicalType::Float => Arrow::Float32,
        PhysicalType::Double => Arrow::Float64,
        PhysicalType::ByteArray => Arrow::BinaryView,
        PhysicalType::FixedLenByteArray(length) => Arrow::FixedSizeBinary(length),
    };
    let pages = PageReader::new(Cursor::new(bytes), chunk, Vec::new(), usize::MAX);
    let pages = BasicDecompressor::new(pages, Vec::new());
    let array = match stored {
        Arrow::FixedSizeBinary(length) if encodings == [Encoding::BYTE_STREAM_SPLIT] => {
            unsplit(pages, length, group.num_rows())?.sliced(rows.start, rows.len())
        }
        _ => {
            let field = Field::new("".into(), stored, true);
            let filter = Some(Filter::Range(rows.clone()));
            let (parts, _) = column_iter_to_arrays(vec![pages], vec![&column], field, filter)?;
            concatenate_unchecked(&parts)?
        }
    };
    if array.len() != rows.len() || chunk.num_values() != group.num_rows() as i64 {
        return Err("it has too few or too many values".into());
    }
    let is_uuid = column.logical_type == Some(Logical::Uuid);
    Ok(Box::new(move |row, place| {
        let any = array.as_any();
        if array.is_null(place) {
            row.push("", Kind::Text);
        } else if let Some(wholes) = any.downcast_ref::<PrimitiveArray<i64>>() {
            push_whole(row, wholes.value(place), &meaning);
        } else if let Some(wholes) = any.downcast_ref::<PrimitiveArray<i32>>() {
            push_whole(row, wholes.value(place).into(), &meaning);
        } else if let Some(reals) = any.downcast_ref::<PrimitiveArray<f64>>() {
            row.push_real(reals.value(place));
        } else if let Some(reals) = any.downcast_ref::<PrimitiveArray<f32>>() {
            row.push_real(reals.value(place));
        } else if let Some(texts) = any.downcast_ref::<BinaryViewArray>() {
            push_bytes(row, texts.value(place), &meaning, is_uuid);
        } else if let Some(texts) = any.downcast_ref::<FixedSizeBinaryArray>() {
            push_bytes(row, texts.value(place), &meaning, is_uuid);
        } else if let Some(truths) = any.downcast_ref::<BooleanArray>() {
            row.push(&truths.value(place).to_string(), Kind::Text);
        }
    }))
}

/// Polars lacks this encoding for decimals and half floats: a page has all first bytes, then all second ones.
fn unsplit(mut pages: BasicDecompressor, length: usize, count: usize) -> Checked<ArrayRef> {
    let mut bytes = Vec::new();
    while let Some(page) = pages.next() {
        let page = page?.decompress(&mut pages)?;
        let split = split_buffer(&page)?.values;
        let stride = split.len() / length;
        bytes.extend((0..split.len()).map(|place| split[place % length * stride + place / length]));
    }
    if bytes.len() != length * count {
        return Err("it has empty cells".into());
    }
    let kind = Arrow::FixedSizeBinary(length);
    Ok(FixedSizeBinaryArray::new(kind, bytes.into(), None).boxed())
}

fn push_whole(row: &mut Row, whole: i64, meaning: &Arrow) {
    let per_millisecond = |unit| timeunit_scale(unit, TimeUnit::Millisecond) as i64;
    match *meaning {
        Arrow::UInt32 => row.push_number(whole as u32),
        Arrow::UInt64 => row.push_number(whole.cast_unsigned()),
        Arrow::Decimal(_, scale) => push_decimal(row, whole.into(), scale),
        Arrow::Date32 => row.push(&date32_to_date(whole as i32).to_string(), Kind::Text),
        Arrow::Timestamp(unit, _) if whole % per_millisecond(unit) == 0 => {
            let moment = timestamp_ms_to_datetime(whole / per_millisecond(unit));
            row.push(&moment.format("%F %T%.3f +00:00").to_string(), Kind::Text);
        }
        _ => row.push_number(whole),
    }
}

fn push_bytes(row: &mut Row, bytes: &[u8], meaning: &Arrow, is_uuid: bool) {
    match (meaning, bytes) {
        (&Arrow::Decimal(_, scale), [first, rest @ ..]) => {
            let append =
                |number: i128, &byte: &u8| number.checked_mul(256)?.checked_add(byte.into());
            match rest.iter().try_fold(first.cast_signed().into(), append) {
                Some(digits) => push_decimal(row, digits, scale),
                None => row.push("is too large: it has more than 38 digits", Kind::Unusable),
            }
        }
        (Arrow::Float16, &[low, high]) => row.push_real(shortest(f16::from_le_bytes([low, high]))),
        _ if !is_uuid && let Ok(text) = str::from_utf8(bytes) => row.push(text, Kind::Text),
        _ => {
            let mut text = String::from(if is_uuid { "" } else { "0x" });
            for (place, byte) in bytes.iter().enumerate() {
                let is_after_dash = is_uuid && [4, 6, 8, 10].contains(&place);
                text += &format!("{}{byte:02x}", if is_after_dash { "-" } else { "" });
            }
            row.push(&text, Kind::Text);
        }
    }
}

fn push_decimal(row: &mut Row, digits: i128, scale: usize) {
    let padded = format!("{:0width$}", digits.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = padded.split_at(padded.len() - scale);
    let sign = if digits < 0 { "-" } else { "" };
    let point = if scale > 0 { "." } else { "" };
    row.push_number(format_args!("{sign}{whole}{point}{fraction}"));
}

/// The number with the fewest decimals that rounds to this half-precision float.
fn shortest(half: f16) -> f64 {
    let exact = half.to_f64();
    let is_same = |real: &f64| f16::from_f64(*real) == half;
    let mut rounded = (0..10).filter_map(|decimals| format!("{exact:.decimals$}").parse().ok());
    rounded.find(is_same).unwrap_or(exact)
}
