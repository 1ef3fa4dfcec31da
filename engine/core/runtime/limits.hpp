// What the system lets this process use. A container's share is set by Linux's control groups.
#pragma once

#include <cstddef>
#include <limits>
#include <string>

namespace naw::detail {

inline constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

// These two give the tightest limit of the process's group and of those above it, in cgroup v1 or
// v2, or else `unlimited`. They look for /proc and /sys in the folder `root`.

/// The CPU quota in cores, rounded up.
std::size_t group_cores(const std::string& root = "");
/// In bytes.
std::size_t group_memory(const std::string& root = "");

/// The least of physical memory, the group's limit, and the process's limits on address space and
/// on data, in bytes. Only those last two count the unused part of a thread's stack, so `stacks` is
/// taken off them. What is already in use is not.
std::size_t usable_memory(std::size_t stacks = 0);

/// The bytes that the stack of a std::thread reserves.
std::size_t plain_stack_size();

}  // namespace naw::detail
