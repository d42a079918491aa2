"""The sizes past which a file is refused. Each is checked before the work that it bounds."""

MOST_BYTES, MOST_UNPACKED_BYTES, MOST_CELLS, MOST_TEXT_CELLS = 50_000_000, 300_000_000, 5_000_000, 50_000_000


class Refused(ValueError):
    """The file is sound, but too large or not what was asked for."""


def check_size(packed: int = 0, unpacked: int = 0, cells: int = 0, text_cells: int = 0) -> None:
    for size, most, fault in (
        (packed, MOST_BYTES, f"is over the limit of {MOST_BYTES // 10**6} MB"),
        (cells, MOST_CELLS, f"has over {MOST_CELLS:,} cells"),
        (unpacked, MOST_UNPACKED_BYTES, f"unpacks to over the limit of {MOST_UNPACKED_BYTES // 10**6} MB"),
        (text_cells, MOST_TEXT_CELLS, f"has over {MOST_TEXT_CELLS:,} cells"),
    ):
        if size > most:
            raise Refused(f"the file {fault}: load it with pandas, and give the frame to `screen`")
