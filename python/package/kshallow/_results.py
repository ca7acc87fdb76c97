"""What the functions return besides arrays."""

import json
import os
from dataclasses import dataclass
from typing import Any

from . import _native


class Result(dict[str, Any]):
    """A command's JSON. Its keys are attributes too: `found.lower` is `found["lower"]`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"this result has no `{name}`; it has {', '.join(self)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Checked(Result):
    """What `check` returns. It is true if the gate passed, and prints as its table."""

    def __bool__(self) -> bool:
        return bool(self["passed"])

    def __repr__(self) -> str:
        return str(self["summary"])


def parsed(text: str) -> Result:
    result: Result = json.loads(text, object_hook=Result)
    return result


@dataclass(frozen=True, repr=False)
class Drawing:
    """An SVG picture. A notebook shows it."""

    svg: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file whole or not at all."""
        _native.write_file(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<kshallow.Drawing of {len(self.svg)} characters>"
