#include "runtime/limits.hpp"

#include <pthread.h>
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

struct GroupFolder {
  std::string path;
  bool is_v2;
};

/// The folders of the process's group and of all above it that can be seen, from the top down.
std::vector<GroupFolder> group_folders(const std::string& root, std::string_view controller) {
  std::vector<GroupFolder> folders;
  for (const std::string& line : file_lines(root + "/proc/self/mountinfo")) {
    const std::optional<GroupMount> mount = group_mount(line, controller);
    if (!mount) continue;
    folders.push_back({root + mount->folder, mount->is_v2});
    const std::string group = own_group(root, mount->is_v2 ? "" : controller);
    const std::string top = mount->top == "/" ? mount->top : mount->top + '/';
    if (!group.starts_with(top)) continue;
    for (const std::string& name : split_at('/', group.substr(top.size()))) {
      if (name.empty() || name == "..") break;
      folders.push_back({folders.back().path + '/' + name, mount->is_v2});
    }
  }
  return folders;
}

/// All but a positive number, such as "max" or -1, is `unlimited`.
std::size_t limit_from(std::string_view word) {
  std::size_t limit = 0;
  std::from_chars(word.data(), word.data() + word.size(), limit);
  return limit > 0 ? limit : unlimited;
}

/// The limit in a word of a file's first line.
std::size_t limit_in(const std::string& path, std::size_t word = 0) {
  const Strings lines = file_lines(path);
  const Strings words = split_at(' ', lines.empty() ? "" : lines[0]);
  return word < words.size() ? limit_from(words[word]) : unlimited;
}

/// In v1, a group's statistics have the tightest limit of all the groups above it, even of those
/// that a container cannot see. Only the lowest group is asked, because the kernel may add up all
/// the groups beneath one to answer.
std::size_t hierarchical_memory(const std::vector<GroupFolder>& folders) {
  for (std::size_t f = folders.size(); f-- > 0;) {
    const GroupFolder& folder = folders[f];
    if (folder.is_v2) continue;
    for (const std::string& line : file_lines(folder.path + "/memory.stat")) {
      const Strings words = split_at(' ', line);
      if (words.size() == 2 && words[0] == "hierarchical_memory_limit") return limit_from(words[1]);
    }
  }
  return unlimited;
}

/// Linux counts all private, writable memory against RLIMIT_DATA, and takes a soft limit of 0 to
/// mean the hard one.
std::size_t process_memory(std::size_t stacks) {
  std::size_t least = unlimited;
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0) least = space.rlim_cur;
  if (rlimit data{}; getrlimit(RLIMIT_DATA, &data) == 0) {
    least = std::min<std::size_t>(least, data.rlim_cur > 0 ? data.rlim_cur : data.rlim_max);
  }
  // Small work starts few of its threads, so some room is left however many there may be.
  constexpr std::size_t least_share = 16;
  return least - std::min(stacks, least - least / least_share);
}

/// A group may run for `quota` microseconds in each `period`.
std::size_t cores_for(std::size_t quota, std::size_t period) {
  return quota == unlimited || period == unlimited ? unlimited : (quota - 1) / period + 1;
}

}  // namespace

std::size_t group_cores(const std::string& root) {
  std::size_t least = unlimited;
  for (const GroupFolder& group : group_folders(root, "cpu")) {
    const std::string& folder = group.path;
    const std::size_t v1 =
        cores_for(limit_in(folder + "/cpu.cfs_quota_us"), limit_in(folder + "/cpu.cfs_period_us"));
    const std::size_t v2 =
        cores_for(limit_in(folder + "/cpu.max"), limit_in(folder + "/cpu.max", 1));
    least = std::min({least, v1, v2});
  }
  return least;
}

std::size_t group_memory(const std::string& root) {
  const std::vector<GroupFolder> folders = group_folders(root, "memory");
  std::size_t least = hierarchical_memory(folders);
  for (const GroupFolder& folder : folders) {
    // A group that is beyond memory.high is not killed, but it is slowed almost to a halt.
    for (const char* file : {"/memory.limit_in_bytes", "/memory.max", "/memory.high"}) {
      least = std::min(least, limit_in(folder.path + file));
    }
  }
  return least;
}

std::size_t plain_stack_size() {
  std::size_t size = 0;
  pthread_attr_t defaults;
  if (pthread_attr_init(&defaults) != 0) return size;
  pthread_attr_getstacksize(&defaults, &size);
  pthread_attr_destroy(&defaults);
  return size;
}

std::size_t usable_memory(std::size_t stacks) {
  std::size_t least = std::min(group_memory(), process_memory(stacks));
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    const auto page_bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    least = std::min(least, static_cast<std::size_t>(pages) * page_bytes);
  }
  return least;
}

}  // namespace naw::detail
