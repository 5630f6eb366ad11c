"""What all reports share."""

import json
from dataclasses import dataclass, field
from typing import Any, Self


@dataclass(frozen=True, repr=False)
class BaseReport:
    """A report shows as the command's table, and converts to the command's JSON."""

    _json: str
    _table: str = field(compare=False)
    format: int
    """The version of the layout."""
    job: dict[str, Any] = field(compare=False)
    """The job with every default and the drift filled in. Running it gives this report again.

    A payoff or a model that was a function has the kind "function", and must be put back first.
    """

    @property
    def version(self) -> str:
        """The release that wrote it."""
        return str(self.to_dict()["version"])

    def to_dict(self) -> dict[str, Any]:
        """A new dict, equal to what the command prints with `--json`."""
        data: dict[str, Any] = json.loads(self._json)
        return data

    def __repr__(self) -> str:
        return self._table

    @classmethod
    def _read(cls, printed: tuple[str, str]) -> Self:
        text, table = printed
        data = json.loads(text)
        return cls(text, table, data["format"], data["job"], **cls._own_fields(data))

    @staticmethod
    def _own_fields(data: dict[str, Any]) -> dict[str, Any]:
        raise NotImplementedError
