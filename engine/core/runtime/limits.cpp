#include "runtime/limits.hpp"

#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <charconv>
#include <fstream>
#include <optional>
#include <string_view>
#include <vector>

namespace naw::detail {
namespace {

using Strings = std::vector<std::string>;

/// None if the file cannot be read.
Strings file_lines(const std::string& path) {
  std::ifstream file(path);
  Strings lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

Strings split_at(char separator, std::string_view text) {
  Strings parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

bool is_listed(std::string_view name, std::string_view list) {
  const Strings names = split_at(',', list);
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// The table of mounts writes a space in a path as \040, and the like.
std::string unescaped(std::string path) {
  constexpr std::size_t digits = 3;
  constexpr int octal = 8;
  for (std::size_t at = 0; at + digits < path.size(); ++at) {
    if (path[at] != '\\') continue;
    unsigned char letter = 0;
    std::from_chars(&path[at + 1], &path[at + 1] + digits, letter, octal);
    path.replace(at, 1 + digits, 1, static_cast<char>(letter));
  }
  return path;
}

/// The process's group under a v1 controller, or in v2 if that is empty. A line of the file is
/// NUMBER:CONTROLLERS:GROUP.
std::string own_group(const std::string& root, std::string_view controller) {
  for (const std::string& line : file_lines(root + "/proc/self/cgroup")) {
    const Strings fields = split_at(':', line);
    if (fields.size() >= 3 && is_listed(controller, fields[1])) {
      return line.substr(fields[0].size() + fields[1].size() + 2);
    }
  }
  return {};
}

/// A part of the tree of groups, from the group `top` down, that is to be seen in `folder`.
struct GroupMount {
  std::string top;
  std::string folder;
  bool is_v2;
};

/// A line is ID PARENT DEVICE TOP FOLDER OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS.
std::optional<GroupMount> group_mount(const std::string& line, std::string_view controller) {
  constexpr std::size_t least_fields = 10;
  const Strings fields = split_at(' ', line);
  if (fields.size() < least_fields) return {};
  const std::string& type = fields[fields.size() - 3];
  const bool is_v2 = type == "cgroup2";
  if (!is_v2 && !(type == "cgroup" && is_listed(controller, fields.back()))) return {};
  return GroupMount{unescaped(fields[3]), unescaped(fields[4]), is_v2};
}

/// The folders of the process's group and of all above it that can be seen.
Strings group_folders(const std::string& root, std::string_view controller) {
  Strings folders;
  for (const std::string& line : file_lines(root + "/proc/self/mountinfo")) {
    const std::optional<GroupMount> mount = group_mount(line, controller);
    if (!mount) continue;
    folders.push_back(root + mount->folder);
    const std::string group = own_group(root, mount->is_v2 ? "" : controller);
    const std::string top = mount->top == "/" ? mount->top : mount->top + '/';
    if (!group.starts_with(top)) continue;
    for (const std::string& name : split_at('/', group.substr(top.size()))) {
      if (name.empty() || name == "..") break;
      folders.push_back(folders.back() + '/' + name);
    }
  }
  return folders;
}

/// A word of a file's first line. All but a positive number, such as "max" or -1, is `unlimited`.
std::size_t limit_in(const std::string& path, std::size_t word = 0) {
  const Strings lines = file_lines(path);
  const Strings words = split_at(' ', lines.empty() ? "" : lines[0]);
  if (word >= words.size()) return unlimited;
  std::size_t limit = 0;
  std::from_chars(words[word].data(), words[word].data() + words[word].size(), limit);
  return limit > 0 ? limit : unlimited;
}

/// A group may run for `quota` microseconds in each `period`.
std::size_t cores_for(std::size_t quota, std::size_t period) {
  return quota == unlimited || period == unlimited ? unlimited : (quota - 1) / period + 1;
}

}  // namespace

std::size_t group_cores(const std::string& root) {
  std::size_t least = unlimited;
  for (const std::string& folder : group_folders(root, "cpu")) {
    const std::size_t v1 =
        cores_for(limit_in(folder + "/cpu.cfs_quota_us"), limit_in(folder + "/cpu.cfs_period_us"));
    const std::size_t v2 =
        cores_for(limit_in(folder + "/cpu.max"), limit_in(folder + "/cpu.max", 1));
    least = std::min({least, v1, v2});
  }
  return least;
}

std::size_t group_memory(const std::string& root) {
  std::size_t least = unlimited;
  for (const std::string& folder : group_folders(root, "memory")) {
    least = std::min(
        {least, limit_in(folder + "/memory.limit_in_bytes"), limit_in(folder + "/memory.max")});
  }
  return least;
}

std::size_t usable_memory() {
  std::size_t least = group_memory();
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    const auto page_bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    least = std::min(least, static_cast<std::size_t>(pages) * page_bytes);
  }
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0) {
    least = std::min<std::size_t>(least, space.rlim_cur);
  }
  return least;
}

}  // namespace naw::detail
