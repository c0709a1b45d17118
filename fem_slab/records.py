"""How results and their parts turn into JSON."""

import math
from dataclasses import fields, is_dataclass
from typing import Any, ClassVar


class Record:
    """Something whose JSON keys are some of its attributes."""

    _keys: ClassVar[str] = ""  # with spaces between them

    def _values(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self._keys.split()}


def plain(value: Any) -> Any:
    """Dictionaries, lists and numbers. JSON has no infinity, so a number that is not finite becomes None."""
    if isinstance(value, Record):
        value = value._values()
    elif is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
