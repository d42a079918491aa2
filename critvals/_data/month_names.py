"""The names of the months, in English and, with Babel's locale data, in the languages of Europe."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Collection, Iterable

_ENGLISH = "january february march april may june july august september october november december"
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
# Austria and Peru spell a month in their own way.
_LOCALES = (
    "es fr de it pt nl pl sv da nb fi cs sk hu ro el tr ru uk bg hr sl sr sr_Latn lt lv et ca gl eu is ga cy "
    "sq mt de_AT es_PE"
)
# Spreadsheets write these, and the locale data lack them.
_UNLISTED = {"de": [("mrz", 3), ("maerz", 3)], "de_AT": [("mrz", 3)]}

Months = dict[str, int]


def folded(text: str) -> str:
    """Return the text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _with_abbreviations(names: Iterable[tuple[str, int]]) -> Months:
    """Each name, and each start of three or more letters that only one month has."""
    whole = {max(words, key=len): month for name, month in names if (words := _words(name))}
    starts: dict[str, set[int]] = {}
    for name, month in whole.items():
        for length in range(3, len(name)):
            starts.setdefault(name[:length], set()).add(month)
    return {start: min(months) for start, months in starts.items() if len(months) == 1} | whole


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]{2,}", folded(name))


@functools.cache
def _months_of(locale: str) -> Months:
    if locale == "en":
        return _with_abbreviations(zip(_ENGLISH.split(), range(1, 13), strict=True))
    try:
        from babel.dates import get_month_names
    except ImportError:
        return {}
    names = [
        (name, month)
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, locale).items()
    ]
    return _with_abbreviations([*names, *_UNLISTED.get(locale, ())])


def hint_on_languages() -> str:
    return "" if _months_of("es") else "; month names in other languages need the 'data' extra"


def months_among(words: Collection[str]) -> Months:
    """The months in the one language that knows most of these folded words.

    Languages cannot be mixed: listopad is October in Croatian, and November in Polish.
    """
    best: Months = {}
    # One or two Roman numerals are more likely flags.
    roman = [dict(zip(_ROMAN.split(), range(1, 13), strict=True))] if len(words) > 4 else []
    for language in itertools.chain(map(_months_of, ["en", *_LOCALES.split()]), roman):
        known = {word: language[word] for word in words if word in language}
        best = max(best, known, key=len)
        if len(best) == len(words) or len(set(best.values())) == 12:
            break
    return best
