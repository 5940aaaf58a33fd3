//! Writes one Parquet file row by row, a row group at a time.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical, ZstdLevel};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;
use tempfile::NamedTempFile;

use schedlab_base::error::{Error, Result};
use schedlab_base::files;
use schedlab_base::units::Amount;

/// A row group ends at whichever of these it reaches first, which bounds the memory of both sides.
const GROUP_ROWS: usize = 1 << 16;
const GROUP_TEXT_BYTES: usize = 1 << 26;

/// The cells of a column that are not null.
enum Cells {
    Whole(Vec<i64>),
    Real(Vec<f64>),
    Flag(Vec<bool>),
    /// One string and the end of each cell in it, which spares an allocation for each cell.
    Text {
        all: String,
        ends: Vec<usize>,
    },
}

struct Column {
    name: String,
    /// Parquet's definition levels: 1 for a row with a value, 0 for null.
    levels: Vec<i16>,
    cells: Cells,
}

/// Every row must give the same columns in the same order. The first row only declares them.
pub(super) struct Sheet {
    path: PathBuf,
    file: NamedTempFile,
    writer: Option<SerializedFileWriter<File>>,
    has_decimals: bool,
    columns: Vec<Column>,
    next_column: usize,
    rows: usize,
    text_bytes: usize,
}

impl Sheet {
    pub(super) fn new(path: &Path, has_decimals: bool) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            file: files::file_beside(path)?,
            writer: None,
            has_decimals,
            columns: Vec::new(),
            next_column: 0,
            rows: 0,
            text_bytes: 0,
        })
    }

    fn next_cells(&mut self, name: [&str; 2], empty: Cells, has_value: bool) -> &mut Cells {
        if self.writer.is_none() {
            self.columns.push(Column {
                name: name.concat(),
                levels: Vec::new(),
                cells: empty,
            });
        }
        let column = &mut self.columns[self.next_column];
        self.next_column += 1;
        column.levels.push(has_value.into());
        &mut column.cells
    }

    pub(super) fn whole<T: TryInto<i64>>(&mut self, name: &str, value: Option<T>) {
        self.suffixed_whole(
            [name, ""],
            value.map(|value| value.try_into().unwrap_or(i64::MAX)),
        );
    }

    fn suffixed_whole(&mut self, name: [&str; 2], value: Option<i64>) {
        if let Cells::Whole(cells) =
            self.next_cells(name, Cells::Whole(Vec::new()), value.is_some())
        {
            cells.extend(value);
        }
    }

    pub(super) fn real(&mut self, name: &str, value: Option<f64>) {
        if let Cells::Real(cells) =
            self.next_cells([name, ""], Cells::Real(Vec::new()), value.is_some())
        {
            cells.extend(value);
        }
    }

    pub(super) fn flag(&mut self, name: &str, value: Option<bool>) {
        if let Cells::Flag(cells) =
            self.next_cells([name, ""], Cells::Flag(Vec::new()), value.is_some())
        {
            cells.extend(value);
        }
    }

    pub(super) fn text(&mut self, name: &str, value: Option<&str>) {
        self.text_bytes += value.map_or(0, str::len);
        let empty = Cells::Text {
            all: String::new(),
            ends: Vec::new(),
        };
        if let Cells::Text { all, ends } = self.next_cells([name, ""], empty, value.is_some())
            && let Some(value) = value
        {
            all.push_str(value);
            ends.push(all.len());
        }
    }

    /// In the user's units. Where those have decimals, a second column keeps the exact scaled integer.
    pub(super) fn amount(&mut self, name: &str, scaled: Option<i64>, decimals: u32) {
        if self.has_decimals {
            self.real(
                name,
                scaled.map(|scaled| Amount { scaled, decimals }.to_f64()),
            );
            self.suffixed_whole([name, super::SCALED_SUFFIX], scaled);
        } else {
            self.whole(name, scaled);
        }
    }

    pub(super) fn end_row(&mut self) -> Result<()> {
        debug_assert_eq!(self.next_column, self.columns.len());
        self.next_column = 0;
        self.rows += 1;
        let written = if self.writer.is_none() {
            self.start_file()
        } else if self.rows == GROUP_ROWS || self.text_bytes > GROUP_TEXT_BYTES {
            self.write_group()
        } else {
            return Ok(());
        };
        written.map_err(Error::on_file("write", &self.path))
    }

    fn start_file(&mut self) -> ParquetResult<()> {
        let fields = self
            .columns
            .iter()
            .map(Column::field)
            .collect::<ParquetResult<_>>()?;
        let schema = Type::group_type_builder("schema")
            .with_fields(fields)
            .build()?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_dictionary_page_size_limit(1 << 16)
            .build();
        let file = self.file.as_file().try_clone()?;
        self.writer = Some(SerializedFileWriter::new(
            file,
            Arc::new(schema),
            Arc::new(properties),
        )?);
        self.clear();
        Ok(())
    }

    fn write_group(&mut self) -> ParquetResult<()> {
        let Some(writer) = self.writer.as_mut().filter(|_| self.rows > 0) else {
            return Ok(());
        };
        let mut group = writer.next_row_group()?;
        for column in &mut self.columns {
            let mut output = group
                .next_column()?
                .expect("the schema was made from these columns");
            column.write(&mut output)?;
            output.close()?;
        }
        group.close()?;
        self.clear();
        Ok(())
    }

    fn clear(&mut self) {
        self.columns.iter_mut().for_each(Column::clear);
        self.rows = 0;
        self.text_bytes = 0;
    }

    /// Writes the footer. The file takes its name when the returned function is called.
    pub(super) fn finish(
        mut self,
        metadata: &BTreeMap<String, String>,
    ) -> Result<impl FnOnce() -> Result<()> + use<>> {
        self.write_footer(metadata)
            .map_err(Error::on_file("write", &self.path))?;
        Ok(move || files::persist(self.file, &self.path))
    }

    fn write_footer(&mut self, metadata: &BTreeMap<String, String>) -> ParquetResult<()> {
        self.write_group()?;
        let Some(mut writer) = self.writer.take() else {
            return Ok(());
        };
        for (key, value) in metadata {
            writer.append_key_value_metadata(KeyValue::new(key.clone(), value.clone()));
        }
        writer.close().map(drop)
    }
}

impl Column {
    fn field(&self) -> ParquetResult<Arc<Type>> {
        let (physical, logical) = match self.cells {
            Cells::Whole(_) => (Physical::INT64, None),
            Cells::Real(_) => (Physical::DOUBLE, None),
            Cells::Flag(_) => (Physical::BOOLEAN, None),
            Cells::Text { .. } => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(&self.name, physical)
            .with_repetition(Repetition::OPTIONAL)
            .with_logical_type(logical);
        field.build().map(Arc::new)
    }

    fn write(&mut self, output: &mut SerializedColumnWriter<'_>) -> ParquetResult<usize> {
        let levels = Some(self.levels.as_slice());
        match &mut self.cells {
            Cells::Whole(cells) => output.typed::<Int64Type>().write_batch(cells, levels, None),
            Cells::Real(cells) => output
                .typed::<DoubleType>()
                .write_batch(cells, levels, None),
            Cells::Flag(cells) => output.typed::<BoolType>().write_batch(cells, levels, None),
            Cells::Text { all, ends } => {
                let all = Bytes::from(std::mem::take(all));
                let starts = std::iter::once(&0).chain(ends.iter());
                let cells: Vec<ByteArray> = starts
                    .zip(ends.iter())
                    .map(|(&start, &end)| all.slice(start..end).into())
                    .collect();
                output
                    .typed::<ByteArrayType>()
                    .write_batch(&cells, levels, None)
            }
        }
    }

    fn clear(&mut self) {
        self.levels.clear();
        match &mut self.cells {
            Cells::Whole(cells) => cells.clear(),
            Cells::Real(cells) => cells.clear(),
            Cells::Flag(cells) => cells.clear(),
            Cells::Text { all, ends } => {
                all.clear();
                ends.clear();
            }
        }
    }
}
