#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

namespace naw::cli {

using Json = nlohmann::ordered_json;

/// Any bytes but NUL as a string for JsonLines, which writes one that is not part of valid UTF-8 as
/// the lone surrogate U+DC00 + byte.
std::string json_text(std::string_view bytes);

/// A file that grows by whole lines, each at once, so that it can be followed.
class JsonLines {
 public:
  /// "-" is standard output, and an empty path discards the lines.
  explicit JsonLines(const std::string& path);

  void append(const Json& object);

 private:
  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

}  // namespace naw::cli
