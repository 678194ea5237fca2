"""From bytes to text. Digits are the same in all code pages, so a guess affects only names."""

import re
import unicodedata

import chardet

from locroute.core import InputError
from locroute.io.remedies import NAME, Caution, Refusal, to

_OTHER_ENCODING = to("use another encoding", encoding=NAME)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every line ending made a newline."""
    data_encoding = encoding or _detected(data)
    text = _decoded(data, data_encoding)
    if not (encoding or data_encoding.startswith("utf")) and not text.isascii():
        example = re.findall(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:1_000_000])[:1]
        gives = f", which gives {example[0]!r}" if example else ""
        note = f"The file is not UTF-8 and was read as {data_encoding}{gives}."
        notes.append(Caution(note, _OTHER_ENCODING))
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # Old programs end a file with Ctrl-Z.
    _require_text(text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if fenced := re.match(r"\s*```\w*(\n.*\n)```\s*\Z", text, re.DOTALL):  # From a chat or a wiki.
        text = fenced[1]
    return unicodedata.normalize("NFC", text)  # macOS may write an accent apart from its letter.


def _detected(data: bytes) -> str:
    found = chardet.detect(
        data,
        max_bytes=len(data) or 1,
        prefer_superset=False,
        compat_names=False,
        exclude_encodings=("utf-7", "hz"),  # Plain ASCII such as "B+Partners" can look like these.
    )
    if found["encoding"]:
        return found["encoding"]
    # chardet calls a table binary even if its control characters stand in rows of their own.
    _require_text(data.decode("latin-1"))
    return "utf-8"


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        # Some other codecs let half a character through.
        return text if encoding == "utf-8" else text.encode().decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Refusal(
            f"Line {line:,} is not valid {encoding} text; save the file again as UTF-8.",
            _OTHER_ENCODING,
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252.") from None


def _require_text(text: str) -> None:
    head = re.sub(r"(?m)^[\x01-\x1f,;| ]*$", "", text[:2000])  # Such rows are empty.
    if len(re.findall("[\x00-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError("This is no table: the file holds binary data; save it as CSV or XLSX.")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"Line {line:,} holds binary data; the file seems damaged, so save it again."
        )
