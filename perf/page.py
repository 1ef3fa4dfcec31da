"""usage: page.py FOLDER

Prints FOLDER/README.md, with the text between <!-- NAME --> and <!-- end --> made afresh from
FOLDER/tables. What a missing table would have given is left out.
"""
import csv
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from units import format_seconds, three_digits

LEAST_HEADLINE_SAMPLES = 3
CLOSE_CALLS = 6
PEERS = {"cgal": "CGAL", "qhull": "qhull", "sweepline": "Sweep-Line", "shull": "S-HullPro"}
WORK = {"paper": "Delaunay", "distributions": "Delaunay", "hull": "Hull", "hard": "Hull",
        "skin": "Hull"}
HEADLINES = [("paper", "uniform", ""), ("paper", "uniform", "-small-pages"), ("hull", "cube", ""),
             ("hull", "ball", ""), ("hull", "sphere", "")]
Record = dict[str, str]


class Column(NamedTuple):
    """The timed records of one source and size, by contender."""
    table: str
    source: str
    points: int
    records: dict[str, Record]

    def seconds(self, contender: str) -> float:
        return float(self.records[contender]["median_s"])

    def title(self) -> str:
        return f"[{WORK[self.table]}, {self.source}](tables/{self.table}.md)"


def read_columns(tables: Path, name: str) -> list[Column]:
    path = tables / f"{name}.csv"
    columns: dict[tuple[str, int], dict[str, Record]] = {}
    for record in csv.DictReader(path.read_text().splitlines() if path.exists() else []):
        if record["median_s"]:
            key = record["source"], int(record["points"])
            columns.setdefault(key, {})[record["contender"]] = record
    return [Column(name, *key, records) for key, records in columns.items()]


def machine_of(path: Path) -> str:
    found = re.search(r"(?m)^- Machine: (.*)", path.read_text())
    return found[1] if found else sys.exit(f"{path} names no machine: remake it")


def machines(paths: list[Path]) -> Iterator[str]:
    links: dict[str, list[str]] = {}
    for path in paths:
        links.setdefault(machine_of(path), []).append(f"[{path.stem}](tables/{path.name})")
    for machine, names in links.items():
        yield f"- {machine}: {', '.join(names)}"


def ratios(column: Column, peer: str, ours: list[str]) -> str:
    if int(column.records.get(peer, {}).get("samples", 0)) < LEAST_HEADLINE_SAMPLES:
        return "-"
    return " / ".join(three_digits(column.seconds(peer) / column.seconds(name)) + "x"
                      for name in ours)


def headline(tables: Path) -> Iterator[str]:
    yield "| Work | Points | Threads | NAW | CGAL / NAW | qhull / NAW |"
    yield "|---|--:|--:|--:|--:|--:|"
    used = set()
    for table, source, suffix in HEADLINES:
        columns = [column for column in read_columns(tables, table) if column.source == source]
        if not columns:
            continue
        column = max(columns, key=lambda column: column.points)
        ours = [name for name in column.records if re.fullmatch(rf"naw-\d+{suffix}", name)]
        if not ours:
            continue
        used.add(tables / f"{table}.md")
        yield (f"| {column.title()}{', without huge pages' if suffix else ''} | {column.points:,} "
               f"| {' / '.join(column.records[name]['threads'] for name in ours)} "
               f"| {' / '.join(format_seconds(column.seconds(name)) for name in ours)} "
               f"| {ratios(column, 'cgal', ours)} | {ratios(column, 'qhull', ours)} |")
    yield ""
    yield from machines(sorted(used))


def closest(tables: Path) -> Iterator[str]:
    """Each shape's least lead on one thread, for the shapes where that is least."""
    leads = [(column.seconds(peer) / column.seconds("naw-1"), column.title(), column.points,
              label + (" (wrong result)" if column.records[peer]["status"] == "wrong" else ""))
             for table in WORK for column in read_columns(tables, table)
             for peer, label in PEERS.items() if {peer, "naw-1"} <= column.records.keys()]
    rows: dict[str, str] = {}
    for lead, title, points, label in sorted(leads):
        rows.setdefault(title, f"| {title} | {points:,} | {label} | {three_digits(lead)}x |")
    yield "| Work | Points | Peer | Its time over NAW's on one thread |\n|---|--:|---|--:|"
    yield from list(rows.values())[:CLOSE_CALLS]


def main(folder: Path) -> None:
    tables = folder / "tables"
    blocks = {"headline": headline(tables), "closest": closest(tables),
              "machines": machines(sorted(tables.glob("*.md")))}

    def remade(found: re.Match[str]) -> str:
        return "\n".join([f"<!-- {found[1]} -->\n", *blocks[found[1]], "\n<!-- end -->"])

    page = (folder / "README.md").read_text()
    print(re.sub(r"(?s)<!-- (\w+) -->.*?<!-- end -->", remade, page), end="")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
