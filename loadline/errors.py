"""What the Python entry point raises."""

from typing import Any


class LoadlineError(Exception):
    """A refusal, in words for people. From a server it also has the HTTP `status` and the input's `faults`."""

    def __init__(self, message: str, status: int | None = None, faults: list[dict[str, Any]] | None = None) -> None:
        super().__init__(message)
        self.status, self.faults = status, faults or []
