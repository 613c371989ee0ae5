"""Values as a notebook shows them."""

from __future__ import annotations

from html import escape
from typing import Any

from . import _exports, _messages
from ._native import Handle, Runner

# A longer table shows only its ends.
MOST_ROWS = 20


def formatted(value: Handle, specification: str) -> str:
    """As `{value:specification}` in a script's text."""
    if set(specification) & set('"{}\\\n'):
        raise ValueError(f"{specification!r} is no format")
    runner = Runner("", None, None)
    runner.set("value", value)
    return str(runner.run("format", f'"{{value:{specification}}}"'))


def _is_drawn(value: Any) -> bool:
    if not isinstance(value, Handle):
        return False
    is_list = value._kind() is None and value._length()
    if is_list:
        return all(_is_drawn(value._index(index)) for index in range(value._length() or 0))
    return value._is_shape() or (value._has_field("rings") and not value._is_record())


def svg(value: Handle) -> str | None:
    """Shapes, regions and lists of them have a figure, unless `plot` has just shown it."""
    if not _is_drawn(value) or _messages.is_just_drawn(value):
        return None

    figures: list[str] = []
    try:
        Runner("", None, figures.append).call("plot", (value,), {})
    except _messages.Error:
        return None
    return figures[0]


def table(value: Handle) -> str | None:
    indexes = _exports.records(value)
    if value._is_record():
        rows = [value]
    elif indexes is None:
        return None
    elif len(indexes) > MOST_ROWS:
        rows = [value._index(i) for i in [*indexes[: MOST_ROWS // 2], *indexes[-MOST_ROWS // 2 :]]]
    else:
        rows = [value._index(i) for i in indexes]
    if not all(isinstance(row, Handle) and row._is_record() for row in rows):
        return None

    names = list(dict.fromkeys(name for row in rows for name in row._field_names()))
    lines = [_line("td", [_cell(row, name) for name in names]) for row in rows]
    if indexes and len(indexes) > MOST_ROWS:
        gap = f'<tr><td colspan="{len(names)}">… {len(indexes) - MOST_ROWS} more</td></tr>'
        lines.insert(MOST_ROWS // 2, gap)
    return f"<table><thead>{_line('th', names)}</thead><tbody>{''.join(lines)}</tbody></table>"


def _cell(record: Handle, name: str) -> str:
    if not record._has_field(name):
        return ""
    field = record._field(name)
    return Handle(field)._text(4) if isinstance(field, (float, Handle)) else str(field)


def _line(tag: str, cells: list[str]) -> str:
    # A notebook would set what stands between two dollar signs as a formula.
    texts = (escape(cell).replace("$", "<span>$</span>") for cell in cells)
    return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"
