"""Reads GLB, LandXML and DXF back, and asserts what each format requires of a file."""
import json
import struct
from collections import namedtuple
from xml.etree import ElementTree

import ezdxf
import numpy as np

LAND = {"": "http://www.landxml.org/schema/LandXML-1.2"}

Mesh = namedtuple("Mesh", "points triangles")
NO_MESH = Mesh(np.empty((0, 3)), np.empty((0, 3), int))


def glb_chunks(path):
    """Returns the parsed JSON, and a list that has the binary chunk if there is one."""
    data = path.read_bytes()
    assert struct.unpack_from("<4sII", data) == (b"glTF", 2, len(data))
    chunks, at = [], 12
    while at < len(data):
        length, kind = struct.unpack_from("<I4s", data, at)
        assert length % 4 == 0 and kind == (b"JSON", b"BIN\0")[len(chunks)]
        chunks.append(data[at + 8:at + 8 + length])
        at += 8 + length
    assert at == len(data)
    return json.loads(chunks[0]), chunks[1:]


def glb_array(scene, data, index, component, kind):
    accessor = scene["accessors"][index]
    assert (accessor["componentType"], accessor["type"]) == (component, kind)
    view = scene["bufferViews"][accessor["bufferView"]]
    values = np.frombuffer(data[view.get("byteOffset", 0):][:view["byteLength"]],
                           {5126: "<f4", 5125: "<u4"}[component])
    assert values.size == accessor["count"] * {"VEC3": 3, "SCALAR": 1}[kind] > 0
    return values.reshape(-1, 3)


def read_glb(path):
    """Returns the mesh in the input's own axes."""
    scene, binary = glb_chunks(path)
    assert scene["asset"]["version"] == "2.0"
    if not binary:
        assert set(scene) == {"asset", "scene", "scenes"} and scene["scenes"] == [{}]
        return NO_MESH
    assert scene["buffers"] == [{"byteLength": len(binary[0])}]
    [node] = (scene["nodes"][n] for n in scene["scenes"][scene["scene"]]["nodes"])
    [primitive] = scene["meshes"][node["mesh"]]["primitives"]
    index = primitive["attributes"]["POSITION"]
    positions = glb_array(scene, binary[0], index, 5126, "VEC3").astype(float)
    assert scene["accessors"][index]["min"] == positions.min(axis=0).tolist()
    assert scene["accessors"][index]["max"] == positions.max(axis=0).tolist()
    east, up, south = (positions + node["translation"]).T
    return Mesh(np.column_stack([east, -south, up]),
                glb_array(scene, binary[0], primitive["indices"], 5125, "SCALAR"))


def land_root(path):
    root = ElementTree.parse(path).getroot()
    assert root.tag == "{%s}LandXML" % LAND[""]
    assert root.attrib == {"version": "1.2", "date": "1970-01-01", "time": "00:00:00"}
    return root


def read_landxml(path):
    [surface] = land_root(path).findall("Surfaces/Surface", LAND)
    if len(surface) == 0:
        return NO_MESH
    assert surface.find("Definition", LAND).get("surfType") == "TIN"
    points = surface.findall("Definition/Pnts/P", LAND)
    faces = surface.findall("Definition/Faces/F", LAND)
    assert [int(p.get("id")) for p in points] == list(range(1, len(points) + 1))
    return Mesh(np.array([p.text.split() for p in points], float)[:, [1, 0, 2]],
                np.array([f.text.split() for f in faces], int) - 1)


def entities(path):
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.has_errors and not audit.has_fixes
    return list(drawing.modelspace())


def read_dxf(path):
    """Cuts each face of four corners in two. Corners are not shared."""
    points = []
    for face in entities(path):
        assert face.dxftype() == "3DFACE"
        a, b, c, d = (face[k].xyz for k in range(4))
        points += [a, b, c] if c == d else [a, b, c, a, c, d]
    return Mesh(np.reshape(points, (-1, 3)), np.arange(len(points)).reshape(-1, 3))


def read_corners(path):
    """Returns each triangle's corners. Every vertex of the file must be among them."""
    mesh = {".glb": read_glb, ".xml": read_landxml, ".dxf": read_dxf}[path.suffix](path)
    assert np.array_equal(np.unique(mesh.triangles), np.arange(len(mesh.points)))
    return mesh.points[mesh.triangles]
