#pragma once

#include <memory>

#include "pipeline/cloud/parts.hpp"
#include "pipeline/run/line_cache.hpp"

namespace naw::io {

/// The context, with the points and the lines.
struct Plan : Context {
  /// Only for the plan of the ground: the points that it measures, and their inputs if those hold
  /// the ground too.
  Parts* above = nullptr;
  Inputs* shared_inputs = nullptr;

  Inputs own_inputs{recipe};
  Inputs& inputs = shared_inputs != nullptr ? *shared_inputs : own_inputs;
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
