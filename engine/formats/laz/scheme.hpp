// How a file's points are compressed, as its LASzip record says.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "formats/laz/layout.hpp"

namespace naw::io::laz {

struct Scheme {
  bool layered = false;                     ///< Formats 6 to 10; the others are pointwise.
  std::optional<std::uint32_t> chunk_rows;  ///< None if chunks vary
  std::size_t record_size = 0;

  /// What a pointwise record has after its core.
  bool has_time = false, has_colour = false, has_wave_packet = false;
  std::size_t extra_bytes = 0;

  /// Where a pointwise record has its class and returns, as in Layout.
  bool has_class_flags = true;
  std::optional<CompatibleBytes> compatible{};

  std::size_t layers = 0;  ///< Of a layered chunk

  /// A chunk with points has a whole record. Then come four bytes of a stream, or else a count and
  /// the lengths of the layers.
  [[nodiscard]] std::size_t least_chunk_length() const {
    return record_size + (1 + layers) * sizeof(std::uint32_t);
  }

  /// Only the table tells where pointwise chunks of varying size end.
  [[nodiscard]] bool can_be_scanned() const { return layered || chunk_rows; }
};

/// Refuses any record but one whose items are those of the point format, in a current version.
Scheme read_scheme(const Layout& layout);

}  // namespace naw::io::laz
