"""usage: simplify_table.py BIN_FOLDER WORK_FOLDER POINTS MEMORY_LIMIT

Prints the table of simplifying in memory and in parts.
"""
import re
import subprocess
import sys
from pathlib import Path

from processes import Run, Sample, in_turns
from surveys import UNLIMITED

TOLERANCE = "0.15"
SHAPES = ("hills", "spike")


def vertices(sample: Sample) -> str:
    found = re.search(r"simplified to (\d+) vert", sample.summary)
    return f"{int(found[1]):,}" if found else sys.exit(f"no vertices in: {sample.summary}")


def main(naw: Path, work: Path, points: int, limit: str) -> None:
    print(f"### In memory and in parts, from {points:,} points of text to GLB, at a tolerance of "
          f"{TOLERANCE}\n")
    print(f"| Shape | In memory | Peak | Vertices | Under {limit} | Peak | Vertices |\n"
          "|---|--:|--:|--:|--:|--:|--:|")
    cloud, mesh = work / "cloud.xyz", work / "mesh.glb"
    for shape in SHAPES:
        subprocess.run([naw, "generate", shape, str(points), "-o", cloud], check=True,
                       capture_output=True)
        samples = in_turns(*(
            Run([naw, "delaunay", cloud, "--tolerance", TOLERANCE, "--memory-limit", memory,
                 "--scratch", work, "-o", mesh], mesh) for memory in (UNLIMITED, limit)))
        cells = (f"{sample.time()} | {sample.peak()} | {vertices(sample)}" for sample in samples)
        print(f"| {shape} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]) / "naw", Path(sys.argv[2]), int(float(sys.argv[3])), sys.argv[4])
