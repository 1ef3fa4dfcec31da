#pragma once

namespace naw {

/// Settings for one call. Name the fields that you set: later releases add more at the end.
struct Options {
  /// Leave out rows with a NaN or infinite coordinate, instead of failing on the first.
  bool skip_invalid = false;
};

}  // namespace naw
