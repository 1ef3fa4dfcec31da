#pragma once

#include <memory>

#include "pipeline/cloud/parts.hpp"
#include "pipeline/run/line_cache.hpp"

namespace naw::io {

/// The context, with the points and the lines.
struct Plan : Context {
  Inputs inputs{recipe};
  Parts parts{*this, inputs};
  /// As they were read and then, once it is known where the points are, those that are fitted.
  const LineFiles* files = nullptr;
  std::shared_ptr<const FittedLines> fitted{};
  /// These are null if the recipe has none. The lines lack those without z until they are draped.
  std::shared_ptr<const Clip> clip{};
  std::shared_ptr<const Linework> lines{};
  /// Whether the points are one tile of a batch.
  bool is_tile = false;

  /// Around the points and the lines.
  [[nodiscard]] detail::Box<3> box() const {
    const std::span<const Row> vertices =
        lines ? lines->settled().vertices : std::span<const Row>();
    return parts.total().box.joined(detail::Box<3>::around(vertices.data(), vertices.size()));
  }
  [[nodiscard]] bool cuts_at_clip() const { return clip && needs.cuts_at_clip; }
};

}  // namespace naw::io
