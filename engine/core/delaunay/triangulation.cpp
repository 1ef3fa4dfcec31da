#include <naw/triangulation.hpp>

#include <algorithm>
#include <utility>

#include "delaunay/result.hpp"

namespace naw {

Triangulation::Triangulation(std::shared_ptr<const detail::TriangulationData> data) noexcept
    : data_(std::move(data)) {}

const detail::TriangulationData& Triangulation::data() const noexcept {
  static const detail::TriangulationData empty;
  return data_ ? *data_ : empty;
}

std::span<const Triangle> Triangulation::triangles() const noexcept {
  return {data().store.corners(), data().triangle_count};
}

std::span<const Triangle> Triangulation::neighbors() const noexcept {
  return {data().store.twins(), data().triangle_count};
}

std::span<const std::uint32_t> Triangulation::boundary() const noexcept {
  return data().boundary.span();
}

std::span<const std::uint32_t> Triangulation::representatives() const noexcept {
  return data().representatives.span();
}

std::size_t Triangulation::vertex_count() const noexcept { return data().vertex_count; }

std::size_t Triangulation::skipped_count() const noexcept { return data().skipped_count; }

bool Triangulation::is_constrained() const noexcept { return data().paths.size() != 0; }

const Stats& Triangulation::stats() const noexcept { return data().stats; }

int Triangulation::dimension() const noexcept {
  return triangles().empty() ? static_cast<int>(std::min<std::size_t>(vertex_count(), 2)) - 1 : 2;
}

}  // namespace naw
