#include "json_lines.hpp"

#include <unistd.h>
#include <cerrno>
#include <system_error>

#include "formats/fault.hpp"
#include "formats/output.hpp"
#include "formats/utf8.hpp"

namespace naw::cli {
namespace {

/// The encoder takes only valid UTF-8, so json_text() hides a stray byte as a NUL and its digits.
std::string with_surrogates(std::string json) {
  for (std::size_t at = json.find('\\'); at != json.npos; at = json.find('\\', at + 2)) {
    if (json.compare(at + 1, 5, "u0000") == 0) json.replace(at + 1, 5, "udc");
  }
  return json;
}

[[noreturn]] void fail_to_write(const std::string& name, int error) {
  throw std::system_error(error, std::generic_category(), name + ": cannot write");
}

}  // namespace

std::string json_text(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = io::character_length(bytes);
    text += length > 0 ? std::string(bytes.substr(0, length))
                       : fmt::format("{}{:02x}", '\0', static_cast<unsigned char>(bytes[0]));
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

JsonLines::JsonLines(const std::string& path) : name_(io::output_name(path)) {
  if (path.empty()) return;
  const std::optional<int> fd = io::naming_file(name_, [&] { return io::descriptor_behind(path); });
  file_.reset(fd ? fdopen(dup(*fd), "w") : std::fopen(path.c_str(), "w"));
  if (!file_) fail_to_write(name_, errno);
  if (std::setvbuf(file_.get(), nullptr, _IONBF, 0) != 0) fail_to_write(name_, errno);
}

void JsonLines::append(const Json& object) {
  if (!file_) return;
  const int fd = fileno(file_.get());
  const off_t whole_lines = lseek(fd, 0, SEEK_END);
  if (std::fputs(with_surrogates(object.dump() + '\n').c_str(), file_.get()) != EOF) return;
  const int error = errno;
  // A pipe cannot take half a line back, and the first error is the one to report.
  [[maybe_unused]] const int failed = ftruncate(fd, whole_lines);
  fail_to_write(name_, error);
}

}  // namespace naw::cli
