// What a window needs of the inputs, if their boxes are trusted.
#pragma once

#include <cstdint>
#include <vector>

#include "pipeline/cloud/zones.hpp"

namespace naw::io {

/// A node, by its file and its place among that file's nodes.
struct NodeIndex {
  /// The node of a file that is read whole or not at all.
  static constexpr std::uint64_t whole_file = UINT64_MAX;

  std::uint64_t file;
  std::uint64_t node;
};

/// By default, everything is read and kept.
struct Selection {
  static constexpr std::uint64_t no_file = UINT64_MAX;

  struct Scope {
    /// Over this, the points that are kept have the surface of all the inputs.
    Rectangle window = whole_plane;
    /// Points beyond it are skipped.
    Rectangle kept = whole_plane;
    /// Around the points of the nodes, skipped or not. For the window, it is as good as the box
    /// around all the inputs.
    detail::Box<3> box = detail::Box<3>::empty();
    /// A file that has points outside its box, and so is the reason why everything is read.
    std::uint64_t untrue_file = no_file;
  };

  Scope scope{};
  /// Ascending. Empty for all.
  std::vector<NodeIndex> nodes{};
};

}  // namespace naw::io
