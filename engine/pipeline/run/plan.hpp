#pragma once

#include <memory>
#include <mutex>

#include "pipeline/cloud/parts.hpp"
#include "pipeline/lines/clip.hpp"
#include "pipeline/lines/linework.hpp"

namespace naw::io {

/// A value that the first to want it makes, while any others wait. If that fails, the next tries.
template <class T>
class Once {
 public:
  template <class Make>
  const T* get(const Make& make) {
    const std::scoped_lock lock(mutex_);
    if (!value_) value_ = make();
    return value_.get();
  }

 private:
  std::mutex mutex_;
  std::unique_ptr<const T> value_;
};

/// The lines of one recipe, read and settled once for all the files of a batch, or for all the
/// steps that one process runs.
struct LineCache {
  Once<LineFiles> files;
  Once<Clip> clip;
  Once<Linework> undraped;
  /// Only for steps, which are all of one cloud.
  Once<Linework> draped;
};

/// The context, with the points and the lines.
struct Plan : Context {
  Inputs inputs{recipe};
  Parts parts{*this, inputs};
  const LineFiles* files = nullptr;
  /// These are null if the recipe has none. The lines lack those without z until they are draped.
  const Clip* clip = nullptr;
  const Linework* lines = nullptr;

  /// Around the points and the lines.
  [[nodiscard]] detail::Box<3> box() const {
    const std::span<const Row> vertices =
        lines ? lines->settled().vertices : std::span<const Row>();
    return parts.total().box.joined(detail::Box<3>::around(vertices.data(), vertices.size()));
  }
  [[nodiscard]] bool cuts_at_clip() const { return clip != nullptr && needs.cuts_at_clip; }
};

}  // namespace naw::io
