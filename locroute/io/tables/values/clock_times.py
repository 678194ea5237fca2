"""Times of day in a table's cells: as people type them, and as spreadsheets keep them."""

import datetime
import re
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from locroute.core.clock import END_OF_CLOCK, MINUTES_A_DAY, minutes_of
from locroute.io.tables.values.day_headers import is_word_for_none
from locroute.io.tables.values.day_lexicon import ANY_TIME
from locroute.io.tables.values.numerals import is_number

_LONGEST = 120
_DATED = re.compile(
    r"(?P<date>[0-9]{4}([-/.])[0-9]{1,2}\2[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\3[0-9]{2,4})"
    r"(?:(?:t|,? )(?P<time>.+?) ?(?P<zone>z|utc|(?<=:[0-9]{2}:[0-9]{2})[-+][0-9]{2}:?[0-9]{2})?)?"
)
_DAYS = re.compile(r"([01]) days?,? (.+)")  # A workbook's [h]:mm, and the time spans of pandas.
_ISO_SPAN = re.compile(r"pt([0-9]{1,2})h([0-9]{2})m([0-9]{2})(?:\.[0-9]+)?s")  # ODS, from 24 h on.
# Other ways to type a time, each with the way that `minutes_of` knows.
_SPELLINGS = [
    (re.compile(r"^(0[0-9])[.,]?([0-5][0-9])$"), r"\1:\2"),  # No number has a 0 in front.
    (re.compile(r"^([0-9]{1,2})[.,]?([0-5][0-9]) ?(h|hrs?|uhr|uur)$"), r"\1:\2"),
    (re.compile(r"^([0-9]{1,2}) ?(?:u|uur|[时時点시]) ?([0-9]{2})? ?[分분]?$"), r"\1h\2"),
    (re.compile(r"^(?:kl\.?|ore|godz\.?) ?([0-9]{1,2})[.:]?([0-9]{2})?$"), r"\1h\2"),
    (re.compile(r"^([0-9]{1,2})([0-5][0-9]) ?([ap])\.?m?\.?$"), r"\1:\2\3m"),
    (re.compile(r"(?<=[0-9]) ?([ap])$"), r"\1m"),
    (re.compile(r"^(12 ?)?(noon|midday|midi|mittag)$"), "12:00"),
    (re.compile(r"^(12 ?)?(midnight|minuit|mitternacht)$"), "00:00"),
]
_FROM = re.compile(
    r"^(from|between|after|von|ab|de|des|dalle|da|das|van|vanaf|od|fra|с|nach) |^>=? ?"
)
_BY = re.compile(r"^((before|by|until|till|bis|vor|avant|jusqu.[aà]|hasta|entro|tot|do|до) |<=? ?)")
_UNTIL = re.compile(
    r" ?(?:[-–—−~〜/]|\.\.) ?| (?:to|and|until|till?|bis|[aà]s?|até|hasta|alle|tot|до|do) "
)
_ONE_TIME = re.compile(r"[0-9]+(?:[:.h][0-9]{2}){0,2}")

EPOCH = datetime.date(1899, 12, 30)  # The day 0 of a spreadsheet.
_LAST_OF_EPOCH = datetime.date(1900, 1, 1)  # Excel counts a 29th of February, so this is its day 1.


class Stamp(NamedTuple):
    minutes: float | None  # Since midnight, to the second. None for a date alone.
    date: str = ""
    zone: str = ""


def stamp_of(cell: str) -> Stamp | None:
    """None for a bare number too, which only its column can explain.

    >>> [stamp_of(cell).minutes for cell in ("0830", "8u30", "1 day, 2:00:00", "5/6/24 8:30 PM")]
    [510.0, 510.0, 1560.0, 1230.0]
    """
    text = _plain(cell)
    dated = _DATED.fullmatch(text)
    if dated and not dated["time"]:
        return Stamp(None, dated["date"])
    minutes = _minutes(dated["time"] if dated else text)
    if minutes is None or (minutes := round(60 * minutes) / 60) >= END_OF_CLOCK:
        return None
    return Stamp(minutes, dated["date"], dated["zone"] or "") if dated else Stamp(minutes)


def _plain(cell: str) -> str:
    return " ".join(cell[:_LONGEST].casefold().replace("：", ":").split())


def _minutes(text: str) -> float | None:
    if days := _DAYS.fullmatch(text):
        rest = minutes_of(days[2])
        return None if rest is None else MINUTES_A_DAY * int(days[1]) + rest
    if span := _ISO_SPAN.fullmatch(text):
        return minutes_of(":".join(span.groups()))
    for pattern, usual in _SPELLINGS:
        text = pattern.sub(usual, text)
    return minutes_of(text)


def is_clock_time(cell: str) -> bool:
    stamp = stamp_of(cell)
    return stamp is not None and stamp.minutes is not None


def is_any_time(cell: str) -> bool:
    return is_word_for_none(cell, ANY_TIME) or cell == "24/7"


def ends_of(cell: str) -> tuple[str, str] | None:
    """The start and the end of a window in one cell. One that is left out is "".

    >>> ends_of("von 8 bis 12 Uhr"), ends_of("1-5pm"), ends_of("[480, 720]"), ends_of("by 10am")
    (('8', '12 uhr'), ('1pm', '5pm'), ('480', '720'), ('', '10am'))
    """
    text = _plain(cell)
    if listed := re.fullmatch(r"[\[(]{1,2}'?([^,']+)'?, ?'?([^,']+?)'?[\])]{1,2}", text):
        text = f"{listed[1]} to {listed[2]}"
    if _BY.match(text):
        text = _BY.sub("- ", text)
    elif _FROM.match(text):
        text = _FROM.sub("", text)
        text += " -" * _is_end(text)
    if _DATED.fullmatch(text) and stamp_of(text):
        return None
    for mark in _UNTIL.finditer(text):
        first, last = text[: mark.start()], text[mark.end() :]
        is_negative = not first and mark[0] == "-" and is_number(last)
        if (first or last) and not is_negative and all(map(_is_end, filter(None, (first, last)))):
            return in_afternoon(first, last) or first, last
    return None


def _is_end(text: str) -> bool:
    return is_clock_time(text) or bool(re.fullmatch(r"[0-9]+([.,][0-9]+)?", text))


def in_afternoon(first: str, last: str) -> str | None:
    """The start with the end's "pm", if it names no half of the day and then still comes first.

    >>> in_afternoon("02:00", "04:00 PM"), in_afternoon("9", "5pm"), in_afternoon("2", "16:00")
    ('02:00pm', None, None)
    """
    if not re.search(r"p\.? ?m?\.?$", _plain(last)) or not re.fullmatch("[0-9][0-9:.]*", first):
        return None
    start = _minutes(f"{first}pm")
    end = _minutes(_plain(last))
    is_midnight = first.startswith("00") or first.partition(":")[0] == "0"
    if start is None or end is None or start > end or is_midnight:
        return None
    return f"{first}pm"


def has_several_windows(cell: str) -> bool:
    times = _ONE_TIME.findall(cell[:_LONGEST])
    return len(times) >= 4 and len(times) % 2 == 0 and not _DATED.search(cell[:_LONGEST])


def calendar_days(dates: Collection[str]) -> dict[str, datetime.date]:
    """Day and month come in the order that more of them allow, and that keeps them closer."""

    def flaws(days: dict[str, datetime.date]) -> tuple[int, int]:
        numbers = [day.toordinal() for day in days.values()]
        return -len(days), max(numbers, default=0) - min(numbers, default=0)

    return min((_days(dates, day_first) for day_first in (True, False)), key=flaws)


def _days(dates: Collection[str], day_first: bool) -> dict[str, datetime.date]:
    days = {}
    for date in dates:
        first, second, third = map(int, re.split("[-/.]", date))
        with suppress(ValueError):
            if first > 31:
                days[date] = datetime.date(first, second, third)
            else:
                day, month = (first, second) if day_first else (second, first)
                days[date] = datetime.date(third + 2000 * (third < 100), month, day)
    return days


def is_of_epoch(day: datetime.date) -> bool:
    """Whether a date is only how a spreadsheet or pandas shows a time that has none."""
    return EPOCH <= day <= _LAST_OF_EPOCH
