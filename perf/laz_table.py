"""usage: laz_table.py PEER_FOLDER ROUNDS FILE...

Prints the table of LAZ reading against laz-perf, which is installed in PEER_FOLDER. In each round
every contender reads each file a few times, and counts with its least time.
"""
import json
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import naw

REPEATS = 5


def peer_seconds(folder: str, path: Path) -> float:
    script = Path(__file__).resolve().with_name("laz_peer.mjs")
    lines = subprocess.check_output(["node", str(script), str(path), str(REPEATS)], cwd=folder)
    return min(map(float, lines.split()))


def read_seconds(path: Path, threads: int = 1) -> float:
    return naw.make("hull", path, "/dev/null", threads=threads).seconds["read"]


def one_round(folder: str, path: Path) -> list[float]:
    """The peer; one thread; two threads; and two reads of one thread each, side by side."""
    with ThreadPoolExecutor(2) as pool:
        repeats = [(read_seconds(path), read_seconds(path, 2),
                    statistics.mean(pool.map(read_seconds, [path, path]))) for _ in range(REPEATS)]
    return [peer_seconds(folder, path), *(float(min(times)) for times in zip(*repeats))]


def main(folder: str, rounds: str, *files: str) -> None:
    version = json.loads(Path(folder, "node_modules/laz-perf/package.json").read_text())["version"]
    print(f"- laz-perf: {version}, WebAssembly under Node.js\n")
    print("| File | Points | laz-perf | naw, 1 thread | Ratio | naw, 2 threads | Against 1 thread "
          "| Two reads at once |\n|---|--:|--:|--:|--:|--:|--:|--:|")
    for path in (Path(file).resolve() for file in files):
        samples = [one_round(folder, path) for _ in range(int(rounds))]
        peer, one, two, beside = (float(statistics.median(times)) for times in zip(*samples))
        print(f"| `{path.name}` | {len(naw.read(path)):,} | {peer * 1e3:.1f} ms "
              f"| {one * 1e3:.1f} ms | {peer / one:.1f}x | {two * 1e3:.1f} ms | {one / two:.2f}x "
              f"| {2 * one / beside:.2f}x |")


main(*sys.argv[1:])
