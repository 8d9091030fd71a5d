"""The cells of a Parquet file as text, so that it reads as any table does. It needs pyarrow."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError, missing_extra
from seaweigh.files.sizes import require_size

PARQUET = b"PAR1"
_ROWS_AT_ONCE = 4096


def parquet_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The headings and then each row, under the line that it would have in CSV."""
    with _opened(path) as (file, sources):
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        size = sum(each.total_byte_size for each in groups)
    yield 1, list(sources)
    line = 2
    for block in parquet_blocks(path, range(len(sources)), _ROWS_AT_ONCE):
        yield from enumerate(map(list, zip(*block, strict=True)), line)
        line += len(block[0])
        require_size("TABLE", size * line // file.metadata.num_rows, f"{path}: unpacked, the file")


def parquet_blocks(path: Path, columns: Sequence[int], rows: int) -> Iterator[list[list[str]]]:
    """The cells of some columns, so many rows at a time."""
    with _opened(path) as (file, sources):
        wanted = [list(sources.values())[at] for at in columns]
        for batch in file.iter_batches(rows, columns=list({name for name, _ in wanted})):
            yield [_texts(batch[name], axis) for name, axis in wanted]


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, dict[str, tuple[str, str]]]]:
    """The file; and by heading each column, with an axis if it holds GeoParquet's points."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise missing_extra(f"{path}: a Parquet file", "formats") from None
    try:
        with pyarrow.parquet.ParquetFile(path) as file:
            sources = {name: (name, "") for name in file.schema_arrow.names}
            geo = json.loads((file.schema_arrow.metadata or {}).get(b"geo", "{}"))
            name = geo.get("primary_column")
            if name and not any(each.lower().startswith("lat") for each in sources):
                crs = geo["columns"][name].get("crs") or {}
                if crs.get("type", "GeographicCRS") != "GeographicCRS":
                    raise InputError(f"{path}: the points are projected; export them in WGS 84")
                del sources[name]
                sources |= {"latitude": (name, "y"), "longitude": (name, "x")}
            yield file, sources
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"{path}: this is not a whole Parquet file ({error}); save it again"
        ) from None


def _texts(column: Any, axis: str) -> list[str]:
    import pyarrow
    import shapely

    if axis:
        points = shapely.from_wkb(column.to_pylist(), on_invalid="ignore")
        column = pyarrow.array(getattr(shapely, f"get_{axis}")(points), from_pandas=True)
    try:
        values = column.cast(pyarrow.string()).to_pylist()
    except (pyarrow.ArrowInvalid, pyarrow.ArrowNotImplementedError):  # bytes, lists and records
        values = column.to_pylist()
    return ["" if each in (None, "nan") else str(each).strip() for each in values]
