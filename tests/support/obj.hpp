// An OBJ file in a form that does not depend on the order of its faces.
#pragma once

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

namespace naw::test {

struct CanonicalObj {
  /// What stands for a corner: its vertex's number, or that vertex's line.
  enum Corners { by_number, by_place };

  /// Their lines: in the file's order by number, and sorted by place.
  std::vector<std::string> vertices;
  /// Sorted, each from its least corner.
  std::vector<std::vector<std::string>> faces;

  CanonicalObj(const std::string& obj, Corners corners) {
    std::istringstream lines(obj);
    for (std::string line; std::getline(lines, line);) {
      if (line[0] == 'v') {
        vertices.push_back(line);
        continue;
      }
      std::vector<std::string>& face = faces.emplace_back();
      std::istringstream numbers(line.substr(1));
      for (std::size_t v = 0; numbers >> v;)
        face.push_back(corners == by_place ? vertices.at(v - 1) : std::to_string(v));
      std::rotate(face.begin(), std::ranges::min_element(face), face.end());
    }
    if (corners == by_place) std::ranges::sort(vertices);
    std::ranges::sort(faces);
  }

  bool operator==(const CanonicalObj&) const = default;
};

}  // namespace naw::test
