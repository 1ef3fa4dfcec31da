"""usage: page.py TABLES PAGE

Prints the Markdown file PAGE, with the text between <!-- NAME --> and <!-- end --> made afresh from
the folder TABLES. What a missing table would have given is left out.
"""
import csv
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from units import format_seconds, three_digits

LEAST_SAMPLES = 3
CLOSE_CALLS = 6
# A peer with two ways to do the work counts with the quicker.
PEERS = {"CGAL": ["cgal", "cgal-by-hand"], "qhull": ["qhull"], "Sweep-Line": ["sweepline"],
         "S-HullPro": ["shull"]}
WORK = {"delaunay": "Delaunay", "shapes": "Delaunay", "constrained": "Constrained Delaunay",
        "hull": "Hull"}
SMALL_PAGES = "-small-pages"
HEADLINES = [("delaunay", "uniform", ""), ("delaunay", "uniform", SMALL_PAGES),
             ("constrained", "breaklines", ""), ("hull", "cube", ""), ("hull", "sphere", "")]
Record = dict[str, str]


def median_of(record: Record) -> float:
    return float(record["median_s"])


class Column(NamedTuple):
    """The records of one source and size that have enough samples, by contender."""
    table: str
    source: str
    points: int
    records: dict[str, Record]

    def ours(self, suffix: str) -> list[Record]:
        return [record for name, record in self.records.items()
                if re.fullmatch(rf"naw-\d+{suffix}", name)]

    def peer(self, label: str, suffix: str = "") -> Record | None:
        names = [name + suffix for name in PEERS[label]]
        found = [self.records[name] for name in names if name in self.records]
        return min(found, key=median_of) if found else None


class Tables(NamedTuple):
    folder: Path
    page: Path

    def link(self, text: str, table: str) -> str:
        return f"[{text}]({os.path.relpath(self.folder / f'{table}.md', self.page.parent)})"

    def title(self, column: Column) -> str:
        return self.link(f"{WORK[column.table]}, {column.source}", column.table)

    def fact(self, table: str, name: str) -> str:
        path = self.folder / f"{table}.md"
        found = re.search(rf"(?m)^- {name}: (.*)", path.read_text())
        return found[1] if found else sys.exit(f"{path} does not give its {name}: remake it")

    def columns(self, table: str) -> list[Column]:
        path = self.folder / f"{table}.csv"
        columns: dict[tuple[str, int], dict[str, Record]] = {}
        for record in csv.DictReader(path.read_text().splitlines() if path.exists() else []):
            if int(record["samples"]) >= LEAST_SAMPLES:
                key = record["source"], int(float(record["points"]))
                columns.setdefault(key, {})[record["contender"]] = record
        return [Column(table, *key, records) for key, records in columns.items()]


def ratios(peer: Record | None, ours: list[Record]) -> str:
    if peer is None:
        return "-"
    return " / ".join(three_digits(median_of(peer) / median_of(record)) + "x" for record in ours)


def headline(tables: Tables) -> Iterator[str]:
    """Each work at the largest size that has a peer."""
    yield "| Work | Points | Threads | naw | Against CGAL | Against qhull |"
    yield "|---|--:|--:|--:|--:|--:|"
    settings = set()
    for table, source, suffix in HEADLINES:
        columns = [column for column in tables.columns(table)
                   if column.source == source and column.ours(suffix)
                   and any(column.peer(label, suffix) for label in PEERS)]
        if not columns:
            continue
        column = max(columns, key=lambda column: column.points)
        ours = column.ours(suffix)
        settings.add(f"{tables.fact(table, 'Machine')}. Pages are {tables.fact(table, 'Pages')}.")
        yield (f"| {tables.title(column)}{', neither side with huge pages' if suffix else ''} "
               f"| {column.points:,} | {' / '.join(record['threads'] for record in ours)} "
               f"| {' / '.join(format_seconds(median_of(record)) for record in ours)} "
               f"| {ratios(column.peer('CGAL', suffix), ours)} "
               f"| {ratios(column.peer('qhull', suffix), ours)} |")
    for setting in sorted(settings):
        yield f"\n{setting}"


def closest(tables: Tables) -> Iterator[str]:
    """Each shape's least lead on one thread, for the shapes where that is least."""
    leads = [(median_of(peer) / median_of(column.records["naw-1"]), tables.title(column),
              column.points, label + (" (wrong result)" if peer["status"] == "wrong" else ""))
             for table in WORK for column in tables.columns(table) if "naw-1" in column.records
             for label in PEERS if (peer := column.peer(label))]
    rows: dict[str, str] = {}
    for lead, title, points, label in sorted(leads):
        rows.setdefault(title, f"| {title} | {points:,} | {label} | {three_digits(lead)}x |")
    yield "| Work | Points | Peer | Its time over NAW's on one thread |\n|---|--:|---|--:|"
    yield from list(rows.values())[:CLOSE_CALLS]


def machines(tables: Tables) -> Iterator[str]:
    links: dict[str, list[str]] = {}
    for table in sorted(path.stem for path in tables.folder.glob("*.md")):
        links.setdefault(tables.fact(table, "Machine"), []).append(tables.link(table, table))
    for machine, names in links.items():
        yield f"- {machine}: {', '.join(names) if len(links) > 1 else 'every table'}"


def main(tables: Tables) -> None:
    blocks = {"headline": headline, "closest": closest, "machines": machines}

    def remade(found: re.Match[str]) -> str:
        return "\n".join([f"<!-- {found[1]} -->\n", *blocks[found[1]](tables), "\n<!-- end -->"])

    print(re.sub(r"(?s)<!-- (\w+) -->.*?<!-- end -->", remade, tables.page.read_text()), end="")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Tables(Path(sys.argv[1]), Path(sys.argv[2])))
