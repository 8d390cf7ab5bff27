"""The Python end of turns.ts."""

from __future__ import annotations

import hashlib
import json
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import manyview


def questions() -> Iterator[tuple[Any, float]]:
    """Says that the script is ready, and then yields each question with the time at which it came."""
    print("{}", flush=True)
    for line in sys.stdin:
        yield json.loads(line), time.perf_counter()


def answer(seconds: float, frame: manyview.Frame | None = None) -> None:
    sample: dict[str, object] = {"milliseconds": 1000 * seconds}
    if frame is not None and frame.color is not None:
        sample["digest"] = hashlib.sha1(frame.color.data).hexdigest()
    print(json.dumps(sample), flush=True)


def matrices(column_major: ArrayLike, *shape: int) -> NDArray[np.float32]:
    """In C order, as a simulator would have them, so that transposing is part of what is timed."""
    return np.array(column_major, np.float32).reshape(*shape, 4, 4).swapaxes(-1, -2).copy()
