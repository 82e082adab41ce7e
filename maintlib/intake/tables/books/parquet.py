"""Parquet files. A field of a struct is a column such as `asset.name`."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from maintlib.errors import InputError
from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.sheet import Sheet
from maintlib.intake.tables.cells import as_text
from maintlib.intake.tables.files import MOST_UNPACKED_BYTES, check_cells, check_width
from maintlib.intake.tables.grid import TEXT, Column, Grid, column_of


def open_parquet(name: str, content: bytes) -> Book:
    try:
        table = _table(name, content)
        while any(pa.types.is_struct(one.type) for one in table.schema):
            table = table.flatten()
        names, columns, left_out, size = [], [], [], 0
        for own, values in zip(table.column_names, table.columns):
            if pa.types.is_nested(values.type):
                left_out.append(own)
            elif not own.startswith("__index_level_"):
                _check_size(name, size := size + _unpacked_size(values))
                names.append(own)
                columns.append(_texts(values))
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError):
        raise InputError(f"{name} cannot be opened as Parquet: it is damaged or cut short. Export it again.") from None
    notes = [f"The records of {name} are numbered as rows under a header, the first as row 2."]
    if left_out:
        notes.append(f"In {name}, columns that hold lists were not read: {', '.join(left_out[:10])}.")
    grid = Grid([pa.concat_arrays([column_of([own]), column]) for own, column in zip(names, columns)])
    return Book.of(Sheet(grid, is_records=True, notes=tuple(notes)))


def _table(name: str, content: bytes) -> Any:
    about = pq.read_metadata(pa.BufferReader(content))
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    check_width(name, about.num_columns)
    check_cells(name, sum(group.column(i).num_values for group in groups for i in range(about.num_columns)))
    _check_size(name, sum(group.total_byte_size for group in groups))
    # Text stays coded until its full size is known.
    texts = [one.path for one in about.schema if one.physical_type == "BYTE_ARRAY"]
    return pq.ParquetFile(pa.BufferReader(content), read_dictionary=texts).read(use_threads=False)


def _check_size(name: str, size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to over the limit of {MOST_UNPACKED_BYTES // 10**6:,} MB. Export fewer rows or columns."
        )


def _is_text(kind: Any) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())


def _unpacked_size(values: Any) -> int:
    size = 8 * len(values)
    if pa.types.is_dictionary(values.type) and _is_text(values.type.value_type):
        size += sum(pc.sum(pc.binary_length(one.dictionary).take(one.indices)).as_py() or 0 for one in values.chunks)
    return size


def _texts(values: Any) -> Column:
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if pa.types.is_timestamp(values.type):
        return _moments(values)
    if _is_text(values.type) or pa.types.is_integer(values.type) or pa.types.is_null(values.type):
        return column_of(values)
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        # By way of text, so that a 0.1 of single precision stays 0.1.
        values = values.cast(TEXT).cast(pa.float64())
    coded = values.combine_chunks().dictionary_encode()
    return column_of(column_of([as_text(one) for one in coded.dictionary.to_pylist()]).take(coded.indices))


def _moments(values: Any) -> Column:
    zone = values.type.tz
    if zone not in (None, "UTC"):
        # pandas brings its own table of zones, which Arrow lacks on Windows.
        moments = values.to_pandas()
        return column_of(moments.astype(str).where(moments.notna(), "").to_numpy(object))
    values = values.cast(pa.timestamp(values.type.unit))
    seconds = values.cast(pa.timestamp("s"), safe=False)
    texts = (seconds if seconds.cast(values.type).equals(values) else values).cast(TEXT)
    return column_of(pc.binary_join_element_wise(texts, pa.scalar("Z", TEXT), pa.scalar("", TEXT)) if zone else texts)
