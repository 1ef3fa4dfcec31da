"""usage: survey_table.py BIN_FOLDER WORK_FOLDER POINTS MEMORY_LIMIT

Prints the tables of windows into a survey, and of its mesh and its hull in parts.
"""
import re
import sys
from pathlib import Path

from processes import in_turns
from surveys import UNLIMITED, Survey, require_same_output
from units import three_digits

WINDOW_METRES = 80
# Each window's centre, in shares of the survey's width and height.
WINDOWS = {"On land": (0.8, 0.2), "In the middle of the lake": (0.42, 0.56),
           "Across the survey's rim": (1.0, 0.3)}
PRODUCTS: dict[str, list[str]] = {"delaunay": [], "hull": ["--compact"]}


def box_around(x: float, y: float) -> str:
    west, south = round(x - WINDOW_METRES / 2), round(y - WINDOW_METRES / 2)
    return f"{west},{south},{west + WINDOW_METRES},{south + WINDOW_METRES}"


def files_read(summary: str) -> str:
    found = re.search(r"(\d+) of \d+ files", summary)
    return found[1] if found else "-"


def print_windows(survey: Survey) -> None:
    print(f"### A raster of a window of {WINDOW_METRES} m, from {survey.points:,} points in "
          f"{len(list(survey.laz().iterdir()))} LAZ tiles\n")
    print("| Window | Reading all | Peak | With `--trust-bounds` | Peak | Files read | Speed-up |\n"
          "|---|--:|--:|--:|--:|--:|--:|")
    for title, shares in WINDOWS.items():
        box = "--box", box_around(*survey.place(*shares))
        runs = survey.raster("all.tif", *box), survey.raster("near.tif", *box, "--trust-bounds")
        plain, trusting = in_turns(*runs)
        require_same_output(*runs)
        print(f"| {title} | {plain.time()} | {plain.peak()} | {trusting.time()} "
              f"| {trusting.peak()} | {files_read(trusting.summary)} "
              f"| {three_digits(plain.seconds / trusting.seconds)}x |")


def print_parts(survey: Survey, limit: str) -> None:
    print(f"\n### In memory and in parts, from {survey.points:,} points of LAS to PLY\n")
    print(f"| Product | In memory | Peak | Under {limit} | Peak | Ratio |\n"
          "|---|--:|--:|--:|--:|--:|")
    for product, options in PRODUCTS.items():
        whole, parts = in_turns(*(
            survey.run(product, survey.las(), "mesh.ply", *options, "--memory-limit", memory)
            for memory in (UNLIMITED, limit)))
        print(f"| `{product}` | {whole.time()} | {whole.peak()} | {parts.time()} | {parts.peak()} "
              f"| {three_digits(parts.seconds / whole.seconds)}x |")


def main(survey: Survey, limit: str) -> None:
    print_windows(survey)
    print_parts(survey, limit)


if __name__ == "__main__":
    main(Survey(Path(sys.argv[1]), Path(sys.argv[2]), int(float(sys.argv[3]))), sys.argv[4])
