#include "json_lines.hpp"

#include <unistd.h>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <system_error>

#include "io/fault.hpp"
#include "io/output.hpp"

namespace naw::cli {
namespace {

/// The bytes in the first character of `text`, or 0 if that is not valid UTF-8.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc0 || lead > 0xf4 || text.size() < length) return 0;
  unsigned code = lead & (0x7fU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  constexpr unsigned least_code[] = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code < least_code[length - 2] || code > 0x10ffff || surrogate ? 0 : length;
}

std::string json_string(std::string_view text) {
  std::string json = "\"";
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text[0]);
    const std::size_t length = character_length(text);
    if (length == 0 || byte < ' ') {
      char escape[sizeof "\\u0000"];
      std::snprintf(escape, sizeof escape, length == 0 ? "\\udc%02x" : "\\u00%02x", byte);
      json += escape;
    } else {
      if (byte == '"' || byte == '\\') json += '\\';
      json += text.substr(0, length);
    }
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return json + '"';
}

[[noreturn]] void fail_to_write(const std::string& name, int error) {
  throw std::system_error(error, std::generic_category(), name + ": cannot write");
}

}  // namespace

JsonObject& JsonObject::add(std::string_view name, std::string_view json) {
  members_.append(members_.empty() ? "" : ",").append(json_string(name)).append(":").append(json);
  return *this;
}

JsonObject& JsonObject::text(std::string_view name, std::string_view value) {
  return add(name, json_string(value));
}

JsonObject& JsonObject::number(std::string_view name, double value) {
  if (!std::isfinite(value)) return add(name, "null");
  char digits[32];
  return add(name, {digits, std::to_chars(digits, std::end(digits), value).ptr});
}

JsonObject& JsonObject::count(std::string_view name, std::size_t value) {
  return add(name, std::to_string(value));
}

JsonLines::JsonLines(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  if (path.empty()) return;
  const std::optional<int> fd = io::naming_file(name_, [&] { return io::descriptor_behind(path); });
  file_.reset(fd ? fdopen(dup(*fd), "w") : std::fopen(path.c_str(), "w"));
  if (!file_) fail_to_write(name_, errno);
  if (std::setvbuf(file_.get(), nullptr, _IONBF, 0) != 0) fail_to_write(name_, errno);
}

void JsonLines::append(const JsonObject& object) {
  if (!file_) return;
  const int fd = fileno(file_.get());
  const off_t whole_lines = lseek(fd, 0, SEEK_END);
  if (std::fputs(object.line().c_str(), file_.get()) != EOF) return;
  const int error = errno;
  // A pipe cannot take half a line back, and the first error is the one to report.
  [[maybe_unused]] const int failed = ftruncate(fd, whole_lines);
  fail_to_write(name_, error);
}

}  // namespace naw::cli
