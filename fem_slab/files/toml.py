"""TOML as people write it: read with errors that show the line and the usual cure, and written likewise."""

import re
import tomllib
from collections.abc import Collection
from typing import Any

import tomli_w

from fem_slab.errors import InputError

MAX_DEPTH = 32
_LONGEST_LINE = 100
_TOO_DEEP = f"its keys or brackets are nested too deeply; the limit is {MAX_DEPTH} levels."
_NO_KEY = re.compile(r"""(?s:"{3}.*?(?:"{3}|\Z))|"[^"\n]*"?|\'[^\'\n]*\'?|#.*""")
_TRUTH = re.compile(r"""^([\w \t.-]+=[ \t]*)(true|false)\b""", re.IGNORECASE | re.MULTILINE)
_TEXT_OR_SPACE = re.compile("""("[^"\n]*"|'[^'\n]*')|[\u00a0\u202f\u3000]""")
_CURES = {
    "[“”‘’„＂]": "use straight quotes",
    "[，＝［］｛｝]": "use the plain forms of the commas, brackets and equals signs",
    r'"[^"]*\\': "write a path with / in place of \\",
    r"=\s*-?\d+,\d": "write a number with a decimal point and no comma",
    r"(?:=|[\[,])\s*(?:[-+]?[\d.]+\s*[^\W\d]|[\d.]+\s*[%@]|[^\W\d]\w*\s*(?:$|[,\]}#]))": (
        'put a word, or a number with its unit, in quotes, as in "150 mm"'
    ),
    r"=\s*-?\.\d": "write a zero before the decimal point",
}


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a TOML text, in which True and TRUE may stand for true."""
    if "\0" in text:
        raise InputError("this is not a text file.")
    # Text that is pasted from a web page or typed in Chinese brings spaces that TOML does not know.
    text = _TEXT_OR_SPACE.sub(lambda match: match[1] or " ", text)
    text = _TRUTH.sub(lambda match: match[1] + match[2].lower(), text)
    # tomllib takes minutes and gigabytes over a key with thousands of dots.
    if any(piece.count(".") >= MAX_DEPTH for piece in re.split(r"[=,\n]", _NO_KEY.sub("", text))):
        raise InputError(_TOO_DEEP)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        raise InputError(_explain(str(error), text.split("\n"))) from None
    level: list[Any] = list(document.values())
    for _ in range(MAX_DEPTH):
        level = [
            inner
            for each in level
            if isinstance(each, dict | list)
            for inner in (each.values() if isinstance(each, dict) else each)
        ]
    if level:
        raise InputError(_TOO_DEEP)
    return document


def toml_text(document: dict[str, Any], headed: Collection[str], path: str = "") -> str:
    """The keys that are `headed` become [tables] and [[lists]], and every other value stays on its line."""
    lines, tables = "", ""
    for key, value in document.items():
        name = path + key
        if name not in headed:
            lines += f"{_key(key)} = {_inline(value)}\n"
        elif isinstance(value, dict):
            inner = toml_text(value, headed, f"{name}.")
            tables += inner if inner.startswith("\n") else f"\n[{name}]\n{inner}"
        else:
            tables += "".join(f"\n[[{name}]]\n{toml_text(each, headed, f'{name}.')}" for each in value)
    return lines + tables


def _key(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        items = list(map(_inline, value))
        line = ", ".join(items)
        return f"[{line}]" if len(line) < _LONGEST_LINE else "[\n    " + ",\n    ".join(items) + ",\n]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def _explain(message: str, lines: list[str]) -> str:
    place = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", message)
    if place is None:
        return f"this is not valid TOML ({message[:80]})."
    number = int(place[2]) if place[2] else len(lines)
    line = "".join(letter for letter in lines[number - 1].strip()[:100] if letter.isprintable())
    cause = f"this is not valid TOML ({place[1][:1].lower()}{place[1][1:80]})"
    if re.search("twice|overwrite", place[1]):
        cause = "this is given twice; for several loads, columns or the like, use double brackets: [[load]]"
    else:
        cause = next((cure for fault, cure in _CURES.items() if re.search(fault, line)), cause)
    return f"line {number}, `{line}`: {cause}." if line else f"line {number}: {cause}."
