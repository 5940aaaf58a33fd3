//! Turns the values of a Parquet column into cells.

use half::f16;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::record::Field as Value;
use parquet::schema::types::ColumnDescriptor;

use crate::input::row::{Kind, Row};

/// What a column's stored numbers or bytes stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Unsigned,
    Decimal { scale: i32 },
    HalfFloat,
    Uuid,
    Date,
    Timestamp { per_millisecond: i64 },
    OtherTime,
}

impl Form {
    pub(crate) fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Old;
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Float16), _) => Self::HalfFloat,
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Timestamp(stamp)), _) => Self::Timestamp {
                per_millisecond: match stamp.unit {
                    TimeUnit::MILLIS => 1,
                    TimeUnit::MICROS => 1000,
                    TimeUnit::NANOS => 1_000_000,
                },
            },
            (Some(LogicalType::Time(_)), _) => Self::OtherTime,
            (_, Old::DATE) => Self::Date,
            (_, Old::DECIMAL) => Self::Decimal {
                scale: column.type_scale(),
            },
            (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Self::Unsigned,
            (_, Old::TIME_MILLIS | Old::TIME_MICROS | Old::INTERVAL) => Self::OtherTime,
            (_, Old::TIMESTAMP_MILLIS | Old::TIMESTAMP_MICROS) => Self::OtherTime,
            _ if column.physical_type() == Physical::INT96 => Self::OtherTime,
            _ => Self::Plain,
        }
    }

    pub(crate) fn is_temporal(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp { .. } | Self::OtherTime)
    }

    /// `unsigned` is the same bits without a sign.
    fn push_whole(self, row: &mut Row, signed: i64, unsigned: u64) {
        match self {
            Self::Unsigned => row.push_number(unsigned),
            Self::Decimal { scale } => push_decimal(row, signed.into(), scale),
            Self::Date => row.push(&Value::Date(signed as i32).to_string(), Kind::Text),
            Self::Timestamp { per_millisecond } if signed % per_millisecond == 0 => {
                let moment = Value::TimestampMillis(signed / per_millisecond);
                row.push(&moment.to_string(), Kind::Text);
            }
            _ => row.push_number(signed),
        }
    }

    fn push_bytes(self, row: &mut Row, bytes: &[u8]) {
        match (self, bytes) {
            (Self::Decimal { scale }, _) => match big_endian(bytes) {
                Some(digits) => push_decimal(row, digits, scale),
                None => row.push("is too large: it has more than 38 digits", Kind::Unusable),
            },
            (Self::HalfFloat, &[low, high]) => {
                row.push_real(shortest(f16::from_le_bytes([low, high])))
            }
            (Self::Plain, _) if let Ok(text) = std::str::from_utf8(bytes) => {
                row.push(text, Kind::Text)
            }
            _ => {
                let digits = |(place, byte): (usize, &u8)| {
                    let is_after_dash = self == Self::Uuid && [4, 6, 8, 10].contains(&place);
                    format!("{}{byte:02x}", if is_after_dash { "-" } else { "" })
                };
                let prefix = if self == Self::Uuid { "" } else { "0x" };
                let digits: String = bytes.iter().enumerate().map(digits).collect();
                row.push(&format!("{prefix}{digits}"), Kind::Text);
            }
        }
    }
}

/// One column of one row group.
pub(crate) struct Reader {
    column: ColumnReader,
    form: Form,
    is_optional: bool,
}

impl Reader {
    pub(crate) fn new(column: ColumnReader, form: Form, is_optional: bool) -> Self {
        Self {
            column,
            form,
            is_optional,
        }
    }

    /// Adds the column's next value to each row.
    pub(crate) fn read_into(&mut self, rows: &mut [Row]) -> Result<(), ParquetError> {
        let form = self.form;
        let batch = Batch {
            rows,
            is_optional: self.is_optional,
        };
        match &mut self.column {
            ColumnReader::BoolColumnReader(column) => batch.read(column, |row, truth| {
                row.push(&truth.to_string(), Kind::Text)
            }),
            ColumnReader::Int32ColumnReader(column) => batch.read(column, |row, &whole| {
                form.push_whole(row, whole.into(), whole.cast_unsigned().into())
            }),
            ColumnReader::Int64ColumnReader(column) => batch.read(column, |row, &whole| {
                form.push_whole(row, whole, whole.cast_unsigned())
            }),
            ColumnReader::Int96ColumnReader(column) => {
                batch.read(column, |row, moment| row.push_number(moment.to_nanos()))
            }
            ColumnReader::FloatColumnReader(column) => {
                batch.read(column, |row, &real| row.push_real(real))
            }
            ColumnReader::DoubleColumnReader(column) => {
                batch.read(column, |row, &real| row.push_real(real))
            }
            ColumnReader::ByteArrayColumnReader(column) => {
                batch.read(column, |row, bytes| form.push_bytes(row, bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(column) => {
                batch.read(column, |row, bytes| form.push_bytes(row, bytes.data()))
            }
        }
    }
}

struct Batch<'a> {
    rows: &'a mut [Row],
    is_optional: bool,
}

impl Batch<'_> {
    fn read<T: DataType>(
        self,
        column: &mut ColumnReaderImpl<T>,
        push: impl Fn(&mut Row, &T::T),
    ) -> Result<(), ParquetError> {
        let mut levels = Vec::new();
        let mut values = Vec::new();
        let wanted_levels = self.is_optional.then_some(&mut levels);
        let (count, ..) = column.read_records(self.rows.len(), wanted_levels, None, &mut values)?;
        if count < self.rows.len() {
            return Err(ParquetError::EOF("it has too few values".to_owned()));
        }
        // Nulls have the level 0, and no place among the values.
        let mut values = values.iter();
        for (place, row) in self.rows.iter_mut().enumerate() {
            let is_null = levels.get(place) == Some(&0);
            match (!is_null).then(|| values.next()).flatten() {
                Some(value) => push(row, value),
                None => row.push("", Kind::Text),
            }
        }
        Ok(())
    }
}

fn push_decimal(row: &mut Row, digits: i128, scale: i32) {
    let Ok(scale @ 1..=100) = usize::try_from(scale) else {
        return match scale {
            0 => row.push_number(digits),
            _ => row.push_number(format_args!("{digits}e{}", -i64::from(scale))),
        };
    };
    let padded = format!("{:0width$}", digits.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = padded.split_at(padded.len() - scale);
    let sign = if digits < 0 { "-" } else { "" };
    row.push_number(format_args!("{sign}{whole}.{fraction}"));
}

/// A number in two's complement, if it fits.
fn big_endian(bytes: &[u8]) -> Option<i128> {
    let (&first, rest) = bytes.split_first()?;
    rest.iter()
        .try_fold(i128::from(first.cast_signed()), |number, &byte| {
            number.checked_mul(256)?.checked_add(byte.into())
        })
}

/// The number with the fewest decimals that rounds to this half-precision float.
fn shortest(half: f16) -> f64 {
    let exact = half.to_f64();
    let mut rounded = (0..10).filter_map(|decimals| format!("{exact:.decimals$}").parse().ok());
    rounded
        .find(|&real| f16::from_f64(real) == half)
        .unwrap_or(exact)
}
