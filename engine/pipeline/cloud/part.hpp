#pragma once

#include <cstdint>
#include <vector>

#include <naw/points.hpp>

#include "formats/writers/numbering.hpp"
#include "pipeline/cloud/shared.hpp"
#include "pipeline/cloud/zones.hpp"

namespace naw::io {

/// The unit of work. A cloud in memory is one part, which covers the plane and has no halo.
struct Part {
  Rectangle area = whole_plane;
  /// First its own, in the order of their rows; then its halo; then those that lines have added.
  Shared<Row> points{};
  /// The row of each. Empty if they are numbered as they stand.
  Shared<std::uint64_t> rows{};
  /// Where its own points end, and where its halo does.
  std::size_t own = 0;
  std::size_t given = 0;
  /// The rows of the whole input, skipped ones too, and of the added points.
  std::uint64_t row_count = 0;
  /// What set_height() and skip() have made of its own rows, in the order that they did so.
  std::vector<NumberedPoint> changes{};

  /// Adds points, with new rows after all others.
  void append(std::span<const Row> more);
  /// Leaves out the points that are marked. None may have been added yet.
  void skip(std::span<const std::uint8_t> marks);
  void set_height(std::size_t point, double z);
  /// A part of the points that are marked, added ones too. It has no changes.
  [[nodiscard]] Part only(std::span<const std::uint8_t> marks) const;

  [[nodiscard]] bool is_whole() const {
    return area.low == whole_plane.low && area.high == whole_plane.high;
  }
  [[nodiscard]] std::uint64_t row(std::size_t point) const { return Numbering{rows}(point); }
  /// The first of its own points whose row is that one or a later one, or else `own`.
  [[nodiscard]] std::size_t first_own_from(std::uint64_t least_row) const;
  template <std::size_t Dim>
  [[nodiscard]] Points<Dim> view() const {
    return {points.empty() ? nullptr : points[0].data(), points.size(), sizeof(Row)};
  }
};

/// What is known of a cloud, or of one of its files, once it has been read.
struct Tally {
  std::uint64_t rows = 0;
  /// The rest are of the points that passed the filters.
  std::uint64_t kept = 0;
  detail::Box<3> box = detail::Box<3>::empty();
  NumberedPoint first = {{}, UINT64_MAX};

  /// Of consecutive rows, some of which may be skipped.
  static Tally of(std::uint64_t first_row, std::span<const Row> rows);
  /// Counts in more rows, whose numbers are `offset` less than they should be.
  void add(const Tally& more, std::uint64_t offset = 0);
};

}  // namespace naw::io
