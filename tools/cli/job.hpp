// Steps that the commands share.
#pragma once

#include <functional>
#include <string>

#include <naw/naw.hpp>

#include "commands.hpp"

namespace naw::cli {

/// Calls `work` with an engine of `threads` threads, even beyond the cores; 0 is one a core.
void with_engine(unsigned threads, const std::function<void(const Engine&)>& work);

Options engine_options(const JobArgs& job);

/// Throws UsageError if both lead to one regular file, by any link or redirection.
void refuse_overwriting(const std::string& input, const std::string& output);

}  // namespace naw::cli
