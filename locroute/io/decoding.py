"""From bytes to text. Digits are the same in all code pages, so a guess affects only names."""

import codecs
import re
import unicodedata

from locroute.core import InputError
from locroute.io.remedies import NAME, Caution, Refusal, to

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}

# A few place names are too little for statistics. A code page is likely if its letters belong
# to one of the languages that use it. Of equally likely ones, the first counts.
_WESTERN = ("äöüß", "àâçéèêëîïôùûüœ", "áéíóúñü", "ãõáàâçéêíóôú", "àèéìòù", "åäöæøé")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
_SYMBOLS = "°º€£’–—“”„«»²³\u00a0"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "cp950"]

_OTHER_ENCODING = to("use another encoding", encoding=NAME)
_SAMPLE_BYTES = 200_000
_WORD = rb"[A-Za-z\x80-\xff]+"


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every line ending made a newline."""
    encoding = encoding or _evident(data) or _declared(data)
    if encoding:
        text = _decoded(data, encoding)
    else:
        _require_text(data[:_SAMPLE_BYTES].decode("latin-1"))
        words = _foreign_words(data)
        encoding = _code_page(words)
        text = data.decode(encoding, "replace")
        example = words[0][:40].decode(encoding, "replace")
        note = f"The file is not UTF-8 and was read as {encoding}, which gives {example!r}."
        notes.append(Caution(note, _OTHER_ENCODING))
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # Old programs end a file with Ctrl-Z.
    _require_text(text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if fenced := re.match(r"\s*```\w*(\n.*\n)```\s*\Z", text, re.DOTALL):  # From a chat or a wiki.
        text = fenced[1]
    return unicodedata.normalize("NFC", text)  # macOS may write an accent apart from its letter.


def _evident(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError:
        # Mostly UTF-8 is damaged UTF-8: a code page would garble all the other names.
        words = [word.decode(errors="replace") for word in _foreign_words(data)]
        return "utf-8" if sum("\ufffd" in word for word in words) * 2 < len(words) else None
    return "utf-8"


def _declared(data: bytes) -> str | None:
    """What an XML file says of itself."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)""", data[:200])
    return found[1].decode() if found else None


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


def _foreign_words(data: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    words = re.findall(_WORD, data[start : start + _SAMPLE_BYTES])
    return [word for word in words if not word.isascii()][:2000]


def _code_page(words: list[bytes]) -> str:
    sample = b" ".join(words)
    if re.search(rb"(?:\x82[\x9f-\xf1]|\x83[A-Za-z\x80-\x96]){3}", sample):  # Three kana.
        return "cp932"
    foreign = sum(byte > 127 for byte in sample)
    fits = {page: _likelihood(sample.decode(page, "replace"), page) for page in _ALPHABETS}
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs * 2 > foreign or (in_runs and max(fits.values()) < 0.7 * foreign):
        from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

        guess = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        return guess.encoding if guess else _OTHER_SCRIPTS[0]
    return max(fits, key=fits.__getitem__)


def _likelihood(text: str, page: str) -> float:
    """About how many of the text's letters beyond ASCII make sense."""
    letters = [letter for letter in text if not letter.isascii()]

    def spelled_in(alphabet: str) -> int:
        known = {*alphabet, *alphabet.upper(), *_SYMBOLS}
        return sum(letter in known for letter in letters)

    # A list of places may mix languages, and capitals or signs inside a word are suspicious.
    alphabets = _ALPHABETS[page]
    fit = 0.2 * max(map(spelled_in, alphabets)) + 0.8 * spelled_in("".join(alphabets))
    odd = sum(
        a.isalpha() and c.islower() and not b.isascii() and unicodedata.category(b) != "Ll"
        for a, b, c in zip(text, text[1:], text[2:], strict=False)
        if b != "’"
    )
    return (fit - odd) * (1.03 if page == "cp1252" else 1)
