#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace naw::cli {

/// One flat JSON object.
class JsonObject {
 public:
  /// A byte that is not part of valid UTF-8 is written as the lone surrogate U+DC00 + byte.
  JsonObject& text(std::string_view name, std::string_view value);
  /// Null unless finite.
  JsonObject& number(std::string_view name, double value);
  JsonObject& count(std::string_view name, std::size_t value);

  [[nodiscard]] std::string line() const { return "{" + members_ + "}\n"; }

 private:
  JsonObject& add(std::string_view name, std::string_view json);

  std::string members_;
};

/// A file that grows by whole lines, each at once, so that it can be followed.
class JsonLines {
 public:
  /// "-" is standard output, and an empty path discards the lines.
  explicit JsonLines(const std::string& path);

  void append(const JsonObject& object);

 private:
  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

}  // namespace naw::cli
