// What the subcommands share.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include <naw/engine.hpp>

namespace naw::cli {

/// An option as a flag: an io::Spelling.
std::string flag_spelling(std::string_view option, std::string_view value);

/// Calls `work` with an engine of `threads` threads, even beyond the cores; 0 is the default.
void with_engine(unsigned threads, const std::function<void(const Engine&)>& work);

/// Calls `work` inside such an engine.
void in_engine(unsigned threads, const std::function<void()>& work);

}  // namespace naw::cli
