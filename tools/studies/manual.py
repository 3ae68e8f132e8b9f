"""Writes measured figures into the manual, at the markers that name them.

A table follows `<!-- figure: NAME -->` and a blank line. Its labels stay, and the measured cells replace the last ones
of each row. In a sentence, the figure stands between that marker and `<!-- end -->`.
"""

from __future__ import annotations

import re
from pathlib import Path

Table = list[list[str]]
Figures = dict[str, str | Table]


def with_table(page: str, name: str, table: Table) -> tuple[str, int]:
    def filled(match: re.Match[str]) -> str:
        rows = [[cell.strip() for cell in line[1:-1].split("|")] for line in match[2].splitlines()]
        if len(rows) != len(table) or any(len(cells) > len(row) for row, cells in zip(rows, table)):
            raise ValueError(f"the table of the figure {name} does not have the shape of what was measured")
        lines = (" | ".join(row[:-len(cells)] + cells) for row, cells in zip(rows, table))
        return match[1] + "".join(f"| {line} |\n" for line in lines)

    return re.subn(rf"(<!-- figure: {name} -->\n\n\|.*\n\|.*\n)((?:\|.*\n)+)", filled, page)


def with_text(page: str, name: str, text: str) -> tuple[str, int]:
    return re.subn(rf"(<!-- figure: {name} -->).*?(<!-- end -->)", lambda match: match[1] + text + match[2], page)


def renewed(root: Path, figures: Figures) -> dict[Path, str]:
    """The pages that have one of the figures, with their new text. A figure without a place is a ValueError."""
    pages = {path: path.read_text("utf-8") for path in (root / "README.md", *sorted((root / "docs").glob("*.md")))}
    changed = {}
    for name, figure in figures.items():
        places = 0
        for path, page in pages.items():
            text, count = with_text(page, name, figure) if isinstance(figure, str) else with_table(page, name, figure)
            if count:
                pages[path] = changed[path] = text
            places += count
        if not places:
            raise ValueError(f"the manual has no place for the figure {name}")
    return changed
