// The wording of errors that all formats share.
#pragma once

#include <cstdint>
#include <new>
#include <optional>
#include <string>
#include <string_view>

#include <fmt/format.h>
#include <naw/error.hpp>

namespace naw::io {

/// Thrown by the formats, which do not know the file's name; the entry points add it.
struct Fault {
  ErrorCode code;
  std::string cause;
  std::optional<std::size_t> row{};
  std::error_code system{};
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> cause, Args&&... args) {
  throw Fault{ErrorCode::bad_file, fmt::format(cause, std::forward<Args>(args)...)};
}

/// Fails with errno's meaning, as "cannot <action>: ...".
[[noreturn]] void fail_system(std::string_view action);

void check_point_count(std::uint64_t count);

[[noreturn]] void refuse_truncated(std::uint64_t promised, std::string_view what,
                                   std::uint64_t held);

/// A piece of a file, quoted, cut short and in ASCII, so that it is safe in a one-line message.
std::string excerpt(std::string_view text);

[[noreturn]] void throw_named(const std::string& name, const Fault& fault);

/// Runs `work`, turning its failures into a naw::Error about the file `name`.
template <class Work>
auto naming_file(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Fault& fault) {
    throw_named(name, fault);
  } catch (const std::bad_alloc&) {
    throw_named(name, {ErrorCode::out_of_memory, "out of memory"});
  }
}

}  // namespace naw::io
