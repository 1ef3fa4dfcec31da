// Small files of lines, for the tests and as the fuzzer's seeds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/bytes.hpp"

namespace naw::test {

inline const std::string geojson_of_every_kind = R"({"type": "FeatureCollection",
"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::26915"}},
"features": [
{"type": "Feature", "properties": {"type": "road", "coordinates": [1, {"geometry": 2}]},
 "geometry": {"type": "LineString", "coordinates": [[0, 0.1, 5], [1e3, -2, 6.5, 99]]}},
{"type": "Feature", "properties": null, "geometry": null},
{"geometry": {"coordinates": [[[0, 0], [9, 0], [0, 9], [0, 0]], [[1, 1], [1, 2], [2, 1], [1, 1]]],
 "bbox": [0, 0, 9, 9], "type": "Polygon"}, "type": "Feature"},
{"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [
 {"type": "MultiLineString", "coordinates": [[[0, 0], [1, 1]], [], [[2, 2, null], [3, 3]]]},
 {"type": "MultiPolygon", "coordinates": [[[[0, 0], [1, 0], [0, 1], [0, 0]]],
                                          [[[5, 5], [6, 5], [5, 6], [5, 5]]]]}]}}
]}
)";

template <class T>
void put_shape_number(std::string& bytes, T value, std::endian order = std::endian::little) {
  std::string field(sizeof(T), '\0');
  io::store(field.data(), value);
  if (order == std::endian::big) std::ranges::reverse(field);
  bytes += field;
}

/// The content of a record of a line or a polygon. The third numbers are z or M, as `type` says.
inline std::string shape_record(std::int32_t type,
                                const std::vector<std::vector<std::array<double, 3>>>& parts) {
  std::string head, starts, plan, third;
  std::int32_t count = 0;
  for (const auto& part : parts) {
    put_shape_number(starts, count);
    for (const auto& [x, y, z] : part) {
      put_shape_number(plan, x);
      put_shape_number(plan, y);
      put_shape_number(third, z);
      ++count;
    }
  }
  put_shape_number(head, type);
  if (type == 0) return head;
  head.append(32, '\0');
  put_shape_number(head, static_cast<std::int32_t>(parts.size()));
  put_shape_number(head, count);
  return head + starts + plan + (type > 10 ? std::string(16, '\0') + third : "");
}

struct ShapefileBytes {
  std::string shp, shx;
};

inline ShapefileBytes shapefile_of(const std::vector<std::string>& records) {
  const auto put_big = [](std::string& bytes, std::size_t value) {
    put_shape_number(bytes, static_cast<std::int32_t>(value), std::endian::big);
  };
  std::string body, index;
  for (std::size_t r = 0; r < records.size(); ++r) {
    put_big(index, (100 + body.size()) / 2);
    put_big(index, records[r].size() / 2);
    put_big(body, r + 1);
    put_big(body, records[r].size() / 2);
    body += records[r];
  }
  const auto with_header = [&](const std::string& content) {
    std::string bytes;
    put_big(bytes, 9994);
    bytes.resize(24);
    put_big(bytes, (100 + content.size()) / 2);
    put_shape_number(bytes, std::int32_t{1000});
    bytes += records.empty() ? "" : records[0].substr(0, 4);
    bytes.resize(100);
    return bytes + content;
  };
  return {with_header(body), with_header(index)};
}

/// A table of one numeric field. Each row starts with its mark of deletion.
inline std::string dbase_of(const std::string& field, const std::vector<std::string>& rows) {
  std::string bytes(4, '\3');
  put_shape_number(bytes, static_cast<std::int32_t>(rows.size()));
  put_shape_number(bytes, std::int16_t{65});
  put_shape_number(bytes, static_cast<std::int16_t>(rows[0].size()));
  bytes.resize(32);
  bytes += field;
  bytes.resize(64);
  bytes[43] = 'N';
  bytes[48] = static_cast<char>(rows[0].size() - 1);
  bytes += '\r';
  for (const std::string& row : rows) bytes += row;
  return bytes;
}

inline std::vector<std::string> line_samples() {
  std::vector<std::string> samples = {
      geojson_of_every_kind,
      R"({"type":"Feature","Type":"\ud83d","properties":{"z":"1,5"},)"
      R"("geometry":{"type":"MultiPoint","coordinates":[[1,2],[3,4,5]]}})",
      "\x1e{\"type\":\"Point\",\"coordinates\":[1,2]}\n"
      R"({"crs":{"properties":{"code":4326}},"type":"Polygon","coordinates":[[[1,2],[3,4]]]})"};
  for (const std::int32_t type : {3, 5, 13, 15, 23, 25}) {
    const std::string record =
        shape_record(type, {{{0, 0, 1}, {1, 0, 2}, {0, 1, 3}, {0, 0, 1}}, {{5, 5, 5}, {6, 6, 6}}});
    samples.push_back(shapefile_of({record, shape_record(0, {}), record}).shp);
  }
  return samples;
}

}  // namespace naw::test
