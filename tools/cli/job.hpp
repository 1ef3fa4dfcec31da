// Steps that the commands share.
#pragma once

#include <sys/types.h>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include <naw/naw.hpp>

#include "commands.hpp"
#include "report.hpp"

namespace naw::cli {

/// Calls `work` with an engine of `threads` threads, even beyond the cores; 0 is one a core.
void with_engine(unsigned threads, const std::function<void(const Engine&)>& work);

/// The same, with `work` inside the engine's arena, so that reading and writing use its threads.
void in_engine(unsigned threads, const std::function<void(const Engine&)>& work);

/// The options for a call on `cloud`, which leave out its skipped rows.
Options engine_options(const JobArgs& job, const io::Cloud& cloud);
/// The same, for a call that moves `bar` through its current stage.
Options engine_options(const JobArgs& job, const io::Cloud& cloud, Progress& bar);

using FileId = std::pair<dev_t, ino_t>;

/// Nothing unless the path leads to a regular file. "-" stands for `standard_fd`.
std::optional<FileId> regular_file_id(const std::string& path, int standard_fd);

/// Throws UsageError if both lead to one regular file, by any link or redirection.
void refuse_overwriting(const std::string& input, const std::string& output);

/// Throws UsageError if the output is the input, or is binary and goes to a terminal. Returns
/// whether it goes to one.
bool check_destination(const MeshArgs& args, std::string_view format);

}  // namespace naw::cli
