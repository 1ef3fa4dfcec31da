#pragma once

#include <set>
#include <string>
#include <vector>

#include <naw/io.hpp>

namespace naw::io {

/// The coordinate systems of a cloud's files, which must all be one.
class CloudSystem {
 public:
  /// Fails unless the file's system agrees with that of every file before it. That two agree with a
  /// third is not enough, since the third may say nothing of heights.
  void add(const std::string& file, const CoordinateSystem& system);

  /// The first that defines a system, or else whatever the first file has.
  [[nodiscard]] const CoordinateSystem& record() const {
    return distinct_.empty() ? undefined_ : distinct_[0].system;
  }

 private:
  struct Named {
    std::string file;
    CoordinateSystem system;
  };

  /// One for each way in which the system is named.
  std::vector<Named> distinct_;
  std::set<std::string> seen_records_;
  CoordinateSystem undefined_;
};

}  // namespace naw::io
