"""Reading a file within a size limit, and text in whatever encoding an editor saved it."""

import json
import re
from pathlib import Path

from fem_slab.errors import InputError

MEGABYTE = 1_000_000


def read_bytes(path: Path, megabytes: int) -> bytes:
    """The content of a file or a pipe. The error's message lacks the file's name and the full stop."""
    try:
        with path.open("rb") as file:
            content = file.read(megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({getattr(error, 'strerror', None) or error})") from None
    if len(content) > megabytes * MEGABYTE:
        raise InputError(f"the file is larger than the limit of {megabytes} MB")
    if not content.strip():
        raise InputError("the file is empty")
    return content


def decode(content: bytes) -> str:
    """UTF-8, UTF-16, UTF-32, Shift JIS, GB 18030 or Windows-1252 text, with plain line ends."""
    text = content.decode(_encoding(content), errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    if (unicode := json.detect_encoding(content)).startswith(("utf-16", "utf-32")):
        return unicode
    # One stray byte in a comment should not garble the signs in all the values.
    text = content.decode("utf-8", errors="replace")
    wrong, wide = text.count("\ufffd"), len(text) - len(text.encode("ascii", errors="ignore"))
    if 4 * wrong <= wide:
        return "utf-8"
    return "cp932" if _is_japanese(content) else "gb18030" if _is_chinese(content) else "cp1252"


def _is_japanese(content: bytes) -> bool:
    # Its kana and its common kanji begin with bytes that are rare signs in the West, and unused in GB 2312.
    try:
        wide = re.findall(r"[^\x00-\x7f]+", content.decode("cp932"))
    except UnicodeDecodeError:
        return False
    return any(len(word) > 1 for word in wide) and 4 * sum(
        letter.encode("cp932")[0] < 0xA0 for word in wide for letter in word
    ) > 3 * sum(map(len, wide))


def _is_chinese(content: bytes) -> bool:
    # A Western letter and the plain one after it often make a valid character too, but a rare one:
    # the common ones have the high bit set in both bytes.
    try:
        wide = [letter for letter in content.decode("gb18030") if not letter.isascii()]
    except UnicodeDecodeError:
        return False
    return 2 * sum(not 0x40 <= letter.encode("gb18030")[1] < 0x80 for letter in wide[:1000]) > len(
        wide[:1000]
    )
