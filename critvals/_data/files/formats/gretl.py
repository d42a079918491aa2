"""gretl's data files, which are XML with a line of numbers for each observation."""

import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from ...options import Choices
from ..sheet import Sheet
from .typed import periods_from, sheet_of_frame

# The steps of dated data, by gretl's frequency.
_DAYS = {52: "7D", 5: "B", 6: pd.offsets.CustomBusinessDay(weekmask="1111110"), 7: "D"}


def gretl_sheet(content: bytes, how: Choices) -> Sheet:
    root = ElementTree.fromstring(content)
    names = [variable.get("name") for variable in root.iter("variable")]
    rows = list(root.iter("obs"))
    numbers = np.array([(row.text or "").replace("NA", "nan").split() for row in rows], float)
    frame = pd.DataFrame(numbers, _index_of(root, [row.get("label") for row in rows]), names)
    texts = {one.get("owner", ""): re.findall('"(.*?)"', one.text or "") for one in root.iter("valstrings")}
    return sheet_of_frame(frame, how, {name: dict(enumerate(own, 1)) for name, own in texts.items()})


def _index_of(root: ElementTree.Element, labels: list[str | None]) -> pd.Index:
    kind, places = root.get("type"), np.arange(len(labels))
    frequency, start = int(re.sub(r"\D", "", root.get("frequency", "1"))), root.get("startobs", "1")
    if kind == "stacked-time-series":
        return pd.MultiIndex.from_arrays(np.add(np.divmod(places, frequency), 1), names=["unit", "obs"])
    if all(labels):
        return pd.Index(labels, name="date" if kind == "time-series" else "label")
    if frequency in (1, 4, 12) and (first := re.fullmatch(r"(\d{4})(?:[:.](\d+))?", start)):
        counts = int(first[1]) * frequency + int(first[2] or 1) - 1 + places
        return periods_from(counts, frequency).rename("date")
    if frequency in _DAYS and re.fullmatch(r"\d{4}\D\d\d\D\d\d", start):
        return pd.date_range(start, periods=len(labels), freq=_DAYS[frequency], name="date")
    return pd.RangeIndex(len(labels))
