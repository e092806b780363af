"""Calls the functions of one module for the benchmark: a line of JSON in, a line of JSON out."""

import importlib
import json
import os
import sys
import uuid
from pathlib import Path
from typing import Any

import numpy as np


def unpack(value: dict[str, Any]) -> Any:
    if "file" not in value or "dtype" not in value:
        return value
    array = np.fromfile(value["file"], dtype=value["dtype"]).reshape(value["shape"])
    Path(value["file"]).unlink()
    return array


def pack(value: Any, folder: Path) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    array = value if value.dtype.kind in "fc" else value.astype(np.float64)
    file = folder / uuid.uuid4().hex
    array.tofile(file)
    return {"file": str(file), "shape": array.shape, "dtype": array.dtype.name}


def main(module_name: str, folder: Path) -> None:
    # Native libraries print to standard output, so the replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    module = importlib.import_module(module_name)
    for line in sys.stdin:
        request = json.loads(line, object_hook=unpack)
        result = getattr(module, request["name"])(**request["args"])
        print(json.dumps(result, default=lambda value: pack(value, folder)), file=replies, flush=True)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
