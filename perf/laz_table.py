"""usage: laz_table.py PEER_FOLDER REPEATS FILE...

Prints the table of LAZ reading against laz-perf, which is installed in PEER_FOLDER. In each round
every contender reads each file REPEATS times, and counts with its least time.
"""
import ctypes
import json
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import naw

ROUNDS = 3
PR_SET_THP_DISABLE = 41


def turn_huge_pages_off() -> None:
    """For this process and its children. WebAssembly's memory cannot be made to ask for them."""
    if ctypes.CDLL(None).prctl(PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0))) != 0:
        sys.exit("the kernel refused to turn huge pages off")


def peer_seconds(folder: str, path: Path, repeats: int) -> float:
    script = Path(__file__).resolve().with_name("laz_peer.mjs")
    lines = subprocess.check_output(["node", str(script), str(path), str(repeats)], cwd=folder)
    return min(map(float, lines.split()))


def read_seconds(path: Path, threads: int = 1) -> float:
    return naw.make("hull", path, "/dev/null", threads=threads).seconds["read"]


def one_round(folder: str, path: Path, repeats: int) -> list[float]:
    """The peer; one thread; two threads; and two reads of one thread each, side by side."""
    with ThreadPoolExecutor(2) as pool:
        ours = [(read_seconds(path), read_seconds(path, 2),
                 statistics.mean(pool.map(read_seconds, [path, path]))) for _ in range(repeats)]
    return [peer_seconds(folder, path, repeats), *(float(min(times)) for times in zip(*ours))]


def main(folder: str, repeats: str, *files: str) -> None:
    turn_huge_pages_off()
    version = json.loads(Path(folder, "node_modules/laz-perf/package.json").read_text())["version"]
    print(f"- laz-perf: {version}, WebAssembly under Node.js")
    print("### Reading one LAZ file, neither side with huge pages\n")
    print("| File | Points | laz-perf | naw, 1 thread | Ratio | naw, 2 threads | Against 1 thread "
          "| Two reads at once |\n|---|--:|--:|--:|--:|--:|--:|--:|")
    for path in (Path(file).resolve() for file in files):
        samples = [one_round(folder, path, int(repeats)) for _ in range(ROUNDS)]
        peer, one, two, beside = (float(statistics.median(times)) for times in zip(*samples))
        print(f"| `{path.name}` | {len(naw.read(path)):,} | {peer * 1e3:.1f} ms "
              f"| {one * 1e3:.1f} ms | {peer / one:.1f}x | {two * 1e3:.1f} ms | {one / two:.2f}x "
              f"| {2 * one / beside:.2f}x |")


main(*sys.argv[1:])
