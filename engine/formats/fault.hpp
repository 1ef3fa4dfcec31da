// The wording of errors and warnings that all formats share.
//
// A cause names an option between backticks, as `columns` or `columns=2,3`, by its name in
// pipeline/recipe/options.cpp. Only at the library's edge does that become the front end's own
// spelling.
#pragma once

#include <cstdint>
#include <functional>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <naw/error.hpp>

namespace naw::io {

/// A failure that has not been worded yet. The formats throw it without knowing the file's name.
struct Fault {
  ErrorCode code;
  std::string cause;
  std::optional<std::size_t> row{};
  std::error_code system{};
  std::string file{};
};

struct Warning {
  std::string file;
  std::string cause;
};
using Warnings = std::vector<Warning>;

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> cause, Args&&... args) {
  throw Fault{ErrorCode::bad_file, fmt::format(cause, std::forward<Args>(args)...)};
}

template <class... Args>
[[noreturn]] void refuse_argument(fmt::format_string<Args...> cause, Args&&... args) {
  throw Fault{ErrorCode::invalid_argument, fmt::format(cause, std::forward<Args>(args)...)};
}

/// Fails with errno's meaning, as "cannot <action>: ...".
[[noreturn]] void fail_system(std::string_view action);

void check_point_count(std::uint64_t count);

[[noreturn]] void refuse_truncated(std::uint64_t promised, std::string_view what,
                                   std::uint64_t held);

/// A piece of a file, quoted, cut short and in ASCII, so that it is safe in a one-line message.
std::string excerpt(std::string_view text);

/// A path as part of a cause, in which nothing may pass for an option.
std::string unmarked(std::string path);

/// "1 point", "2 points".
std::string counted(std::uint64_t count, std::string_view noun);

/// Such as "1.5G": rounded up, as the option memory_limit takes it.
std::string size_text(std::uint64_t bytes);

/// Runs `work`. Its faults are about the file `name`, unless they name another.
template <class Work>
auto naming_file(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (Fault& fault) {
    if (fault.file.empty()) fault.file = name;
    throw;
  } catch (const std::bad_alloc&) {
    throw Fault{.code = ErrorCode::out_of_memory, .cause = "out of memory", .file = name};
  }
}

/// How a front end's user would write an option, with `value` unless that is empty.
using Spelling = std::function<std::string(std::string_view option, std::string_view value)>;

/// The spelling of C++, in which options are fields: `prefix` is such as "ReadOptions::".
Spelling field_spelling(std::string_view prefix);

/// Each is one line that starts with the file's name, if there is one.
std::vector<std::string> worded(const Spelling& spelling, const Warnings& warnings);
Error worded(const Spelling& spelling, const Fault& fault);

/// Runs `work`, and turns its faults into a naw::Error. Each way into the library has one.
template <class Work>
auto wording_faults(const Spelling& spelling, const Work& work) {
  try {
    return work();
  } catch (const Fault& fault) {
    throw worded(spelling, fault);
  } catch (const std::bad_alloc&) {
    throw Error(ErrorCode::out_of_memory, "out of memory");
  }
}

}  // namespace naw::io
