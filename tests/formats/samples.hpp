// The same three points in every format and variety. They seed the fuzzer too.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace naw::test {

inline const std::vector<std::array<double, 3>> sample_points = {
    {1.5, -2, 3}, {4000.25, 5, 6}, {7, 8, -9}};

/// The values' bytes, little-endian.
template <class... T>
std::string packed(T... values) {
  return (std::string(reinterpret_cast<const char*>(&values), sizeof(T)) + ...);
}

template <class... T>
std::string packed_big(T... values) {
  const auto reversed = [](std::string bytes) { return std::string(bytes.rbegin(), bytes.rend()); };
  return (reversed(packed(values)) + ...);
}

template <class T>
std::string patched(std::string bytes, std::size_t at, T value) {
  std::memcpy(bytes.data() + at, &value, sizeof(value));
  return bytes;
}

inline std::string replaced(std::string bytes, const std::string& from, const std::string& to) {
  return bytes.replace(bytes.find(from), from.size(), to);
}

/// Joins what `record` makes of each point.
template <class Record>
std::string each_point(const Record& record) {
  std::string bytes;
  for (const auto& [x, y, z] : sample_points) bytes += record(x, y, z);
  return bytes;
}

inline std::string npy_file(const std::string& type, const std::string& shape, bool by_column,
                            const std::string& data) {
  const std::string header = "{'descr': " + type +
                             ", 'fortran_order': " + (by_column ? "True" : "False") +
                             ", 'shape': " + shape + ", }  \n";
  return "\x93NUMPY" + packed('\1', '\0', std::uint16_t(header.size())) + header + data;
}

inline std::string las_record(const std::string& user, std::uint16_t id, const std::string& data,
                              bool extended) {
  const std::string length = extended ? packed(data.size()) : packed(std::uint16_t(data.size()));
  return std::string(2, 0) + user + std::string(16 - user.size(), 0) + packed(id) + length +
         std::string(32, 0) + data;
}

/// Version 1.4. The classes are 2, 5 and 2, with a flag set beside them.
inline std::string las_sample(std::uint8_t format) {
  using std::uint16_t, std::uint32_t;
  const std::string user = "LASF_Projection";
  const std::string records =
      las_record(user, 34735, packed(std::array<uint16_t, 8>{1, 1, 0, 1, 3072, 0, 1, 32610}),
                 false) +
      las_record("other", 34735, "no", false) + las_record(user, 34736, packed(0.5), false) +
      las_record(user, 34737, packed('a', '|', '\0'), false);
  const std::string points = each_point([&](double x, double y, double z) {
    const char kind = y == 5 ? 5 : 2;
    const std::string record = packed(int(x * 4), int(y * 4), int(z * 4)) + std::string(18, '\x40');
    return format < 6 ? patched(record, 15, char(kind | 0x40)) : patched(record, 16, kind);
  });
  const auto start = uint32_t(375 + records.size());
  std::string header = "LASF" + std::string(371, 0);
  header.replace(24, 2, "\1\4");
  header.replace(94, 13, packed(uint16_t{375}, start, 4, format, uint16_t{30}));
  header.replace(131, 24, packed(0.25, 0.25, 0.25));
  header.replace(235, 20, packed(start + points.size(), 1, std::uint64_t{3}));
  return header + records + points + las_record(user, 2112, std::string("PROJCS[]") + '\0', true);
}

inline std::string pcd_header(const std::string& data, const std::string& count = "3") {
  return "# .PCD v0.7\nVERSION 0.7\nFIELDS _ X y z\nSIZE 1 8 4 2\nTYPE U F F I\nCOUNT 2 1 1 "
         "1\nWIDTH " +
         count + "\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS " + count + "\nDATA " + data + "\n";
}

struct Sample {
  std::string name;
  std::string format;
  std::string bytes;
};

inline std::vector<Sample> ply_samples() {
  const std::string faces = "element face 1\nproperty list uchar int vertex_indices\n";
  const std::string vertices =
      "element vertex 3\nproperty short z\nproperty uint8 red\nproperty double x\nproperty float "
      "y\n";
  const std::string listed = replaced(vertices, "uint8 red", "list uint8 char red");
  const auto file = [](const std::string& format, const std::string& elements) {
    return "ply\nformat " + format + " 1.0\ncomment end_header\n" + elements + "end_header\n";
  };
  return {{"ply_ascii", "ply",
           file("ascii", faces + vertices) + "3 0 1 2\n3 0 1.5 -2\n6 0 4000.25 5\n-9 0 7 8\n"},
          {"ply_ascii_lists", "ply",
           file("ascii", listed) + "3 0 1.5 -2\n6 2 1 1 4000.25 5\n-9 1 1 7 8\n"},
          {"ply_little", "ply",
           file("binary_little_endian", faces + vertices) + packed('\3', 0, 1, 2) +
               each_point([](double x, double y, double z) {
                 return packed(short(z), 'r', x, float(y));
               })},
          {"ply_big_lists", "ply",
           file("binary_big_endian", listed + faces) + each_point([](double x, double y, double z) {
             return packed_big(short(z), '\1', 'r', x, float(y));
           }) + packed_big('\3', 0, 1, 2)},
          {"ply_wrapped", "ply",
           file("ascii", vertices + faces) + "3 0\n1.5 -2\n6 0 4000.25 5\n-9 0 7 8\n3 0 1\n2\n"}};
}

inline std::vector<Sample> binary_samples() {
  // In LZF: one byte, five copies of it, and two runs of literals.
  const std::string lzf = packed('\0', 'p', '\x60', '\0', char(23), 1.5, 4000.25, 7.0, char(17),
                                 -2.F, 5.F, 8.F, short{3}, short{6}, short{-9});
  const auto floats = [](double x, double y, double z) {
    return packed(float(x), float(y), float(z));
  };
  return {
      {"las_1", "las", las_sample(1)},
      {"las_6", "las", las_sample(6)},
      {"pcd_binary", "pcd", pcd_header("binary") + each_point([](double x, double y, double z) {
                              return packed('\n', 'p', x, float(y), short(z));
                            })},
      {"pcd_lzf", "pcd", pcd_header("binary_compressed") + packed(int(lzf.size()), 48) + lzf},
      {"npy_rows", "npy", npy_file("'<f4'", "(3, 3)", false, each_point(floats))},
      {"npy_columns", "npy",
       npy_file("'>f8'", "(3L, 3L)", true, packed_big(1.5, 4000.25, 7., -2., 5., 8., 3., 6., -9.))},
      {"npy_fields", "npy",
       npy_file("[('z', '<i8'), ('tag', '<U1'), ('x', '<f8'), ('y', '|i1')]", "(3,)", false,
                each_point([](double x, double y, double z) {
                  return packed(std::int64_t(z), U't', x, std::int8_t(y));
                }))},
      {"stl_binary", "stl",
       "solid" + std::string(75, ' ') + packed(1, 0.F, 0.F, 1.F) + each_point(floats) +
           packed('a', 'b')}};
}

inline std::vector<Sample> text_samples() {
  const std::string rows = "1.5 -2 3\n4000.25 5 6\n7 8 -9\n";
  const std::string scan_rows = "1.5 -2 3 0.5\n4000.25 5 6 0.5\n7 8 -9 0.5\n";
  return {{"text_plain", "text", rows},
          {"text_csv", "text", "Survey\nid;Y;X;elev\n\"a\";-2;1,5;3\nb;5;4.000,25;6\nc;8;7;-9\n"},
          {"text_paper", "text", "3 3 points\n" + rows},
          {"qhull_rbox", "qhull", "3 rbox 3 D3\n3\n" + rows},
          {"qhull_flowing", "qhull", "3 rbox 3 D3\n3 1.5 -2\n3 4000.25 5 6 7\n8 -9\n"},
          {"pcd_ascii", "pcd", pcd_header("ascii") + "0 0 1.5 -2 3\n0 0 4000.25 5 6\n0 0 7 8 -9\n"},
          {"obj", "obj",
           "# C:\\\nmtllib a.mtl\no part\nv 1.5 -2 3\nvn 0 0 1\nv 4000.25 5 6 1 0 0\nv 7 8 -9\nf 1 "
           "2 3\n"},
          {"off", "off", "OFF\n# remark\n3 1 0\n" + rows + "3 0 1 2\n"},
          {"off_joined", "off", "COFF3 0 0\n" + scan_rows},
          {"stl_ascii", "stl",
           "solid a\nfacet normal 0 0 1\n outer loop\n  vertex 1.5 -2 3\n  vertex 4000.25 5 6\n"
           "  vertex 7 8 -9\n endloop\nendfacet\nendsolid a\n"},
          {"stl_one_line", "stl",
           "solid a facet normal 0 0 1 outer loop vertex 1.5 -2 3 vertex 4000.25 5 6 "
           "vertex 7 8 -9 endloop endfacet endsolid a\n"},
          {"pts", "pts", "3\n" + scan_rows},
          {"ptx", "ptx",
           "3\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n" + scan_rows}};
}

inline std::vector<Sample> samples() {
  std::vector<Sample> all = text_samples();
  for (const auto& more : {ply_samples(), binary_samples()}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  return all;
}

inline std::string sample(const std::string& name) {
  const std::vector<Sample> all = samples();
  return all.at(std::ranges::find(all, name, &Sample::name) - all.begin()).bytes;
}

}  // namespace naw::test
