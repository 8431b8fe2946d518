"""A column of pandas, Polars or Arrow as a coded column, each type by its fastest way."""

import importlib.util
from typing import Any

import numpy as np

from closedglobal.inputs.tables.arrow_columns import Encoder
from closedglobal.inputs.tables.coded import Coded


def coded(column: Any) -> Coded:
    if hasattr(column, "iloc"):
        return _of_pandas(column)
    if hasattr(column, "to_arrow"):
        return _of_polars(column)
    return Encoder(getattr(column, "chunks", [column])).finish().tidied()


def _of_pandas(column: Any) -> Coded:
    dtype = column.dtype
    number_type = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", None))  # of a nullable or sparse type
    if str(dtype) == "category":
        known = _of_pandas(column.array.categories.to_series())
        codes = np.append(known.codes, np.int32(-1))[column.array.codes]
        return Coded(codes, known.values, is_category=True).take(slice(None))
    if dtype.kind == "f":
        return Coded.of_numbers(column.to_numpy(number_type, na_value=np.nan))
    if dtype.kind in "iu" and (isinstance(dtype, np.dtype) or not column.hasnans):
        return Coded.of_numbers(column.to_numpy(number_type))
    if getattr(dtype, "storage", None) == "pyarrow":
        return coded(column.array.__arrow_array__())
    codes, values = column.factorize()
    return Coded(codes.astype(np.int32), values.tolist()).tidied()


def _of_polars(column: Any) -> Coded:
    dtype = str(column.dtype)
    if dtype in ("Object", "Int128", "UInt128"):
        return Coded.of(column.to_list())
    if dtype.startswith(("Int", "UInt", "Float")) and not column.null_count():
        return Coded.of_numbers(column.to_numpy())
    return coded(column.to_arrow()) if importlib.util.find_spec("pyarrow") else Coded.of(column.to_list())
