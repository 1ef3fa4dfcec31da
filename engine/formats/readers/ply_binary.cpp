// The data of binary PLY. Every element is walked, so that a wrong count is noticed.
#include <algorithm>

#include "formats/readers/ply.hpp"
#include "formats/readers/sequel.hpp"

namespace naw::io {
namespace {

/// Removes one record from `rest`, and returns the values of the properties in `columns`.
Row take_ply_record(std::string_view& rest, const PlyElement& element, std::size_t index,
                    const Columns& columns) {
  const auto take = [&](double count, const Scalar& type) {
    if (count < 0) refuse("record {} {} has a list of length {}", index, element.label(), count);
    const double size = count * static_cast<double>(type.size);
    if (size > static_cast<double>(rest.size())) {
      refuse_truncated(element.count, element.label(), index);
    }
    return std::exchange(rest, rest.substr(static_cast<std::size_t>(size))).data();
  };
  Row row{};
  for (std::size_t p = 0; p < element.properties.size(); ++p) {
    const auto& [type, length] = element.properties[p];
    const char* value = take(length ? length->at(take(1, *length)) : 1, type);
    for (std::size_t axis = 0; axis < columns.size(); ++axis) {
      if (columns[axis] == p) row[axis] = type.at(value);
    }
  }
  return row;
}

std::string_view take_ply_element(std::string_view& rest, const PlyElement& element) {
  if (!element.has_lists()) {
    return take_records(rest, element.count, element.least_bytes(), element.label());
  }
  const std::string_view all = rest;
  for (std::size_t index = 0; index < element.count; ++index) {
    take_ply_record(rest, element, index, {});
  }
  return all.substr(0, all.size() - rest.size());
}

/// What is left of `data` after these elements; nothing if it does not hold them.
std::optional<std::string_view> past_elements(std::string_view data,
                                              std::span<const PlyElement> elements) {
  try {
    for (const PlyElement& element : elements) take_ply_element(data, element);
    return data;
  } catch (const Fault&) {
    return {};
  }
}

/// Whether `data`, as far as it goes, starts with a record whose first list is a face's corners.
bool starts_with_face(std::string_view data, const PlyElement& element, std::size_t vertices) {
  std::size_t list = 0;
  while (list < element.properties.size() && !element.properties[list].length) ++list;
  if (list == element.properties.size()) return false;
  const PlyProperty& corners = element.properties[list];
  const Scalar length = corners.length.value_or(corners.type);
  std::size_t at = element.bytes_before(list) + length.size;
  if (data.size() < at) return true;
  const double size = length.at(&data[at - length.size]);
  if (size < 3 || !corners.type.is_readable()) return false;
  for (auto left = static_cast<std::size_t>(std::min(size, static_cast<double>(data.size())));
       left > 0 && at + corners.type.size <= data.size(); --left, at += corners.type.size) {
    const double corner = corners.type.at(&data[at]);
    if (!(corner >= 0 && corner < static_cast<double>(vertices))) return false;
  }
  return true;
}

/// The bytes in these elements, if every list has three items.
std::uint64_t size_as_triangles(std::span<const PlyElement> elements) {
  std::uint64_t size = 0;
  for (const PlyElement& element : elements) {
    std::uint64_t record = element.least_bytes();
    for (const auto& [type, length] : element.properties) record += length ? 3 * type.size : 0;
    size = capped_sum(size, capped_product(element.count, record));
  }
  return size;
}

/// Whether the faces that end `data` start before the `size` bytes that are said to be vertices.
bool has_fewer_vertices(std::string_view data, std::size_t size, const PlyHeader& header) {
  const std::uint64_t faces = size_as_triangles(header.after());
  if (faces == 0 || faces > data.size() || data.size() - faces >= size) return false;
  const std::size_t start = data.size() - faces;
  return start % header.vertices().least_bytes() == 0 &&
         starts_with_face(data.substr(start), header.after()[0], header.vertices().count);
}

/// Whether the damaged `sequel` starts where the vertices end. If not, their count or types are
/// wrong.
bool starts_in_place(std::string_view sequel, const PlyHeader& header) {
  return sequel.empty() || sequel.size() == size_as_triangles(header.after()) ||
         starts_with_face(sequel, header.after()[0], header.vertices().count);
}

/// Checks what follows the `size` bytes of vertices at the start of `data`.
void check_binary_sequel(std::string_view data, std::size_t size, const PlyHeader& header,
                         Intake& intake) {
  const PlyElement& vertices = header.vertices();
  const std::optional<std::string_view> rest = past_elements(data.substr(size), header.after());
  const bool has_fewer = has_fewer_vertices(data, size, header);
  if (rest && is_padding(*rest) && !has_fewer) return;
  if (header.elements.size() == 1 && !vertices.has_lists()) {
    return check_bytes_after(data.substr(size), vertices.count, vertices.least_bytes(), intake);
  }
  if (header.after().empty()) refuse_surplus(data.size() - size);
  if (has_fewer || !starts_in_place(data.substr(size), header)) {
    refuse(
        "the header promises {} vertices and then the element {}, which does not start there; "
        "correct its counts or types",
        vertices.count, excerpt(header.after()[0].name));
  }
  intake.warn(
      rest ? fmt::format("left out {} beyond the header's counts", counted(rest->size(), "byte"))
           : "what follows the vertices is cut short or damaged");
}

/// Writers that leave out the element 'face' may still declare its list, which joins the vertices.
bool has_stray_list(std::string_view data, const PlyHeader& header) {
  if (!header.vertices().properties.back().length) return false;
  std::vector<PlyElement> elements = header.elements;
  const auto fits = [&] {
    const std::optional<std::string_view> rest = past_elements(data, elements);
    return rest && is_padding(*rest);
  };
  if (fits()) return false;
  elements[header.vertex].properties.pop_back();
  return fits();
}

}  // namespace

void read_binary_ply(std::string_view rest, PlyHeader& header, const Columns& columns,
                     Intake& intake) {
  const bool skip_invalid = intake.options().skip_invalid;
  const PlyElement& vertices = header.vertices();
  if (has_stray_list(rest, header)) {
    drop_stray_properties(header, vertices.properties.size() - 1, intake);
  }
  for (const PlyElement& element : header.before()) take_ply_element(rest, element);
  const std::string_view from_vertices = rest;
  std::string_view data = take_ply_element(rest, vertices);
  check_binary_sequel(from_vertices, data.size(), header, intake);
  if (!vertices.has_lists()) {
    std::vector<Strided> axes;
    for (const std::size_t p : columns) {
      axes.push_back(
          {vertices.properties[p].type, vertices.bytes_before(p), vertices.least_bytes()});
    }
    return gather(data, vertices.count, axes, skip_invalid, intake);
  }
  intake.begin(columns.size() == 3);
  intake.expect(vertices.count);
  for (std::size_t index = 0; index < vertices.count; ++index) {
    add_point(intake, take_ply_record(data, vertices, index, columns), skip_invalid);
  }
}

}  // namespace naw::io
