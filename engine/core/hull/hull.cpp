#include <naw/error.hpp>
#include <naw/hull.hpp>

#include <string>
#include <utility>

#include "hull/result.hpp"

namespace naw {

Hull::Hull(std::shared_ptr<const detail::HullData> data) noexcept : data_(std::move(data)) {}

const detail::HullData& Hull::data() const noexcept {
  static const detail::HullData empty;
  return data_ ? *data_ : empty;
}

std::span<const Triangle> Hull::triangles() const noexcept {
  return {data().store.corners(), data().store.slots()};
}

std::span<const Triangle> Hull::neighbors() const noexcept {
  return {data().store.twins(), data().store.slots()};
}

std::span<const Plane> Hull::planes() const noexcept { return data().planes.span(); }
std::span<const std::uint32_t> Hull::vertices() const noexcept { return data().vertices.span(); }
std::span<const std::uint32_t> Hull::boundary() const noexcept { return data().boundary; }

std::span<const std::uint32_t> Hull::representatives() const noexcept {
  return data().representatives.span();
}

double Hull::area() const noexcept { return data().area; }
double Hull::volume() const noexcept { return data().volume; }
double Hull::perimeter() const noexcept { return data().perimeter; }
std::size_t Hull::skipped_count() const noexcept { return data().skipped_count; }
const Stats& Hull::stats() const noexcept { return data().stats; }
int Hull::dimension() const noexcept { return data().dimension; }

std::size_t Hull::polygon_count() const noexcept { return data().polygons.ends.size(); }

std::span<const std::uint32_t> Hull::polygon(std::size_t index) const {
  if (index >= polygon_count()) {
    throw Error(ErrorCode::invalid_argument, "there is no polygon " + std::to_string(index) +
                                                 ": the hull has " +
                                                 std::to_string(polygon_count()));
  }
  const auto& [ends, corners, of_triangle] = data().polygons;
  return {corners.data() + (index == 0 ? 0 : ends[index - 1]), corners.data() + ends[index]};
}

std::span<const std::uint32_t> Hull::triangle_polygons() const noexcept {
  return data().polygons.of_triangle;
}

}  // namespace naw
