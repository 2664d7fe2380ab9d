"""Derives the seed of a trial or a training. What it gives is fixed for good."""

import hashlib
import json
from typing import Any


def seed_at(*coordinates: Any) -> int:
    """Give the seed for some coordinates. 48 bits are few enough for a spreadsheet to hold."""
    return int.from_bytes(hashlib.sha256(json.dumps(coordinates).encode()).digest()[:6])
