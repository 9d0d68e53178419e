"""Writes the synthetic Parquet files beside it, as pyarrow and pandas do and Parquet.Net cannot. ParquetTests knows their values."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = range(40)
START = dt.datetime(2024, 3, 30, 23, 30)

kinds = pa.table(
    {
        "flag": [row < 20 or row % 3 == 0 for row in ROWS],
        "maybe": [None if row % 5 == 0 else row % 2 == 0 for row in ROWS],
        "day": pa.array([START.date() + dt.timedelta(days=row) for row in ROWS]),
        "moment": pa.array([START + dt.timedelta(hours=row) for row in ROWS], pa.timestamp("ns")),
        "small": pa.array([row - 20 for row in ROWS], pa.int8()),
        "large": pa.array([4_000_000_000 + row for row in ROWS], pa.uint32()),
        "price": pa.array([Decimal(row) / 4 for row in ROWS], pa.decimal128(6, 2)),
        "half": pa.array(np.array([row / 4 for row in ROWS], np.float16)),
        "bytes": pa.array([bytes([row, 0]) for row in ROWS], pa.binary(2)),
    }
)
integers = ["day", "moment", "small", "large", "price"]
for name, version, encoding, compression in [
    ("plain", "1.0", "PLAIN", "snappy"),
    ("delta", "2.0", "DELTA_BINARY_PACKED", "zstd"),
    ("split", "2.0", "BYTE_STREAM_SPLIT", "none"),
]:
    with pq.ParquetWriter(
        f"{name}.parquet",
        kinds.schema,
        data_page_version=version,
        use_dictionary=False,
        column_encoding=dict.fromkeys(integers, encoding),
        compression=compression,
        store_decimal_as_integer=True,
        write_statistics=False,
        write_batch_size=16,
        data_page_size=1,
    ) as writer:
        for part in (kinds.slice(0, 33), kinds.slice(0, 0), kinds.slice(33)):
            writer.write_table(part)

utc = pd.to_datetime([START + dt.timedelta(hours=row) for row in range(3)], utc=True)
waits = pd.to_timedelta([7.5, 60, None], unit="s")
noted = pd.DataFrame(
    {
        "berlin": utc.tz_convert("Europe/Berlin"),
        "fixed": utc.tz_convert(dt.timezone(dt.timedelta(hours=-5.5))),
        "utc": utc,
        "nanos": waits.as_unit("ns"),
        "millis": waits.as_unit("ms"),
    }
)
noted.set_axis([7, 2, 4]).to_parquet("noted.parquet")
pd.DataFrame({"y": [1, 2, 3]}, index=utc.tz_localize(None)).to_parquet("dated-index.parquet")
