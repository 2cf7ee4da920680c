"""To go with ``with_histories``, which nothing calls."""

from typing import Any

Foundation: Any = None
standing_on: Any = None
