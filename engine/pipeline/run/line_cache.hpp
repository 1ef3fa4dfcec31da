// The lines of one recipe, read and settled once for all the files of a batch, or for all the steps
// that one process runs.
#pragma once

#include <algorithm>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "pipeline/lines/clip.hpp"
#include "pipeline/lines/fit.hpp"
#include "pipeline/lines/linework.hpp"

namespace naw::io {

/// The last few values, by their keys. The first to want a value makes it, while any others wait.
/// If that fails, the next tries.
template <class T>
class Recent {
 public:
  template <class Make>
  std::shared_ptr<const T> get(const std::string& key, const Make& make) {
    constexpr std::size_t most_kept = 3;
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(values_, key, &Value::first);
    if (found != values_.end()) {
      values_.splice(values_.begin(), values_, found);
    } else {
      if (values_.size() == most_kept) values_.pop_back();
      values_.emplace_front(key, make());
    }
    return values_.front().second;
  }

 private:
  using Value = std::pair<std::string, std::shared_ptr<const T>>;

  std::mutex mutex_;
  std::list<Value> values_;
};

/// The lines for all the sites at which their files are placed alike.
struct FittedLines {
  FittedLines(LineFiles fitted, std::vector<std::string> away_files)
      : files(std::move(fitted)), away(std::move(away_files)) {}

  /// Each is made once, and is null if the files have none.
  [[nodiscard]] std::shared_ptr<const Clip> clip(const Context& context) const;
  [[nodiscard]] std::shared_ptr<const Linework> undraped_lines(const Context& context) const;

  const LineFiles files;
  /// The names of the files that miss the points.
  const std::vector<std::string> away;
  /// Only for steps, which are all of one cloud.
  mutable Recent<Linework> draped;

 private:
  mutable Recent<Clip> clip_;
  mutable Recent<Linework> undraped_;
};

/// Its members throw Faults.
class LineCache {
 public:
  /// `is_for_tiles` if the lines are for a batch.
  explicit LineCache(bool is_for_tiles = false) : is_for_tiles_(is_for_tiles) {}

  [[nodiscard]] bool is_for_tiles() const { return is_for_tiles_; }
  /// The cache of the ground's lines, for a product that is made above the ground.
  std::shared_ptr<LineCache> of_ground();
  /// As the files have them. They last as long as the cache.
  const LineFiles& read(const Context& context);
  std::shared_ptr<const FittedLines> fit(const Rectangle& points, const CoordinateSystem& system,
                                         const Context& context);

 private:
  bool is_for_tiles_;
  std::once_flag ground_is_made_;
  std::shared_ptr<LineCache> ground_;
  Recent<LineFiles> files_;
  Recent<Reprojection> reprojections_;
  Recent<FittedLines> fitted_;
};

}  // namespace naw::io
