"""Tiny inputs with known results, and ways to compare that ignore what is not promised."""
import os
import struct
import subprocess

# A square, its centre and a far point, on the plane z = x + 2y.
SLOPE = [[0, 0, 0], [4, 0, 4], [4, 4, 12], [0, 4, 8], [2, 2, 6], [12, 2, 16]]
SLOPE_TRIANGLES = [[0, 1, 4], [0, 4, 3], [1, 2, 4], [1, 5, 2], [2, 3, 4]]
SQUARE_TRIANGLES = [[0, 1, 4], [0, 4, 3], [1, 2, 4], [2, 3, 4]]
# Its raster, with cells of 2.
SLOPE_CELLS = [7, 9, 11, 13, -9999, -9999, 3, 5, 7, 9, -9999, -9999]

# Of area 36 and volume 8. The last point is inside.
PYRAMID = [[0, 0, 0], [4, 0, 0], [4, 4, 0], [0, 4, 0], [2, 2, 1.5], [2, 2, 1]]
PYRAMID_TRIANGLES = [[0, 1, 4], [0, 2, 1], [0, 3, 2], [0, 4, 3], [1, 2, 4], [2, 3, 4]]
PYRAMID_FACES = [[0, 1, 4], [0, 3, 2, 1], [0, 4, 3], [1, 2, 4], [2, 3, 4]]

# Four heights at the origin, which has half the weight at (1, 1).
REPEATS = [[0, 0, 2], [4, 0, 0], [0, 4, 0], [0, 0, 1], [0, 0, 4], [0, 0, 3]]
WINNERS = {"first": 2, "last": 3, "lowest": 1, "highest": 4}

# A grid without its middle point: edges of up to 1.5 leave a hole.
FRAME = [[x, y] for x in range(5) for y in range(5) if (x, y) != (2, 2)]


def ring(corners):
    """From the least corner, since where a face starts is not promised."""
    corners = list(corners)
    start = corners.index(min(corners))
    return corners[start:] + corners[:start]


def in_order(faces):
    return sorted(map(ring, faces))


def signed_area(corners):
    corners = list(corners)
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(corners, corners[1:] + corners[:1])) / 2


def neighbors_of(faces):
    """For each corner of each triangle or edge, the face opposite it, or -1."""
    sets = [set(face) for face in faces]
    return [[next((n for n, other in enumerate(sets) if own - other == {corner}), -1)
             for corner in face] for face, own in zip(faces, sets)]


def text(points):
    return "".join(" ".join(map(str, point)) + "\n" for point in points)


def las(points, classes):
    """LAS 1.2 in UTM zone 33 north (EPSG 32633)."""
    keys = struct.pack("<12H", 1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32633)
    record = struct.pack("<H16sHH32x", 0, b"LASF_Projection", 34735, len(keys)) + keys
    limits = [pick(axis) for axis in zip(*points) for pick in (max, min)]
    header = struct.pack("<4s20xBB68xHIIBHII16x12d", b"LASF", 1, 2, 227, 227 + len(record), 1, 0,
                         20, len(points), len(points), 0.5, 0.5, 0.5, 0, 0, 0, *limits)
    return header + record + b"".join(
        struct.pack("<3iHBB4x", *(int(2 * value) for value in point), 0, 9, kind)
        for point, kind in zip(points, classes))


def run(folder, *arguments, stdin="", status=0, program=None):
    """Runs the command in `folder` and checks its exit status. Gives its output and its errors."""
    done = subprocess.run([program or os.environ["NAW_COMMAND"], *map(str, arguments)], cwd=folder,
                          input=stdin.encode(), capture_output=True)
    assert done.returncode == status, done.stderr
    return done.stdout.decode("latin-1"), done.stderr.decode("latin-1")
