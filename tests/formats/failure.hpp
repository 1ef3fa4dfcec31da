#pragma once

#include <gtest/gtest.h>
#include <naw/io.hpp>

namespace naw::test {

using Rows = std::vector<std::array<double, 3>>;

/// Passes if `work` throws a naw::Error of that code whose message holds `words`.
template <class Work>
testing::AssertionResult fails(const Work& work, std::string_view words,
                               ErrorCode code = ErrorCode::bad_file) {
  try {
    work();
  } catch (const Error& error) {
    const bool right = error.code() == code && std::string(error.what()).find(words) != words.npos;
    return testing::AssertionResult(right)
           << "code " << static_cast<int>(error.code()) << ": " << error.what();
  }
  return testing::AssertionFailure() << "no error; wanted " << words;
}

inline testing::AssertionResult refused(std::string_view bytes, std::string_view words,
                                        ErrorCode code = ErrorCode::bad_file,
                                        const io::ReadOptions& options = {}) {
  return fails([&] { return io::parse(bytes, "in", options); }, words, code);
}

}  // namespace naw::test
