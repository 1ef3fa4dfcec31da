#include "formats/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <optional>
#include <random>
#include <system_error>

#include "formats/fault.hpp"
#include "runtime/float_mode.hpp"
#include "runtime/job.hpp"

namespace naw::io {
namespace {

namespace fs = std::filesystem;

constexpr mode_t new_file_mode = 0666;  // Narrowed by the umask.
/// Enough to hide the cost of a task and of a system call, and few enough to stay in the L2 cache.
constexpr std::size_t items_per_chunk = 2048;
/// All that is in memory at once: from 1 MB of index text to 30 MB of GeoJSON.
constexpr std::size_t chunks_per_round = 32;
constexpr std::string_view draft_prefix = ".naw-";

/// The descriptor that a path such as /dev/fd/1 stands for.
std::optional<int> descriptor_named(const fs::path& path) {
  if (path == "-") return STDOUT_FILENO;
  std::error_code ignored;
  if (!fs::equivalent(path.parent_path(), "/dev/fd", ignored)) return {};
  const std::string name = path.filename();
  int fd = -1;
  std::from_chars(name.data(), name.data() + name.size(), fd);
  return fd;
}

fs::path target_of(const fs::path& path) {
  if (const std::optional<fs::path> target = follow_links(path)) return *target;
  errno = ELOOP;
  fail_system("write");
}

fs::path draft_name(const fs::path& target) {
  std::random_device random;
  return target.parent_path() / fmt::format("{}{:08x}{:08x}.tmp", draft_prefix, random(), random());
}

/// As far as is allowed: only root may give a file away, but others may choose among their groups.
void copy_access(const struct stat& old, int fd) {
  constexpr auto same_user = static_cast<uid_t>(-1);
  fchmod(fd, old.st_mode & ACCESSPERMS);
  for (const uid_t user : {old.st_uid, same_user}) {
    if (fchown(fd, user, old.st_gid) == 0) return;
  }
}

/// A file system that offers no sync is no reason to fail.
void wait_for_disk(int fd) {
  while (fsync(fd) != 0 && errno != EINVAL && errno != ENOTSUP && errno != ENOSYS) {
    if (errno != EINTR) fail_system("write");
  }
}

}  // namespace

std::optional<fs::path> follow_links(fs::path path) {
  constexpr int most_links = 40;  // As in the kernel.
  for (int links = 0; links < most_links; ++links) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(path, not_a_link);
    if (not_a_link || descriptor_named(path)) return path;
    path = path.parent_path() / next;
  }
  return {};
}

std::optional<int> descriptor_behind(const fs::path& path) {
  return descriptor_named(target_of(path));
}

void remove_open_drafts() noexcept {
  constexpr int most_descriptors = 1024;
  for (int fd = 0; fd < most_descriptors; ++fd) {
    std::array<char, PATH_MAX> link{};
    std::array<char, PATH_MAX> path{};
    std::snprintf(link.data(), link.size(), "/proc/self/fd/%d", fd);
    if (readlink(link.data(), path.data(), path.size() - 1) < 0) continue;
    const std::string_view name(path.data());
    const bool is_written = (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY;
    if (is_written && name.substr(name.rfind('/') + 1).starts_with(draft_prefix))
      unlink(path.data());
  }
}

Output::Output(const fs::path& path, const Options& call) : path_(path), control_(call) {
  const fs::path target = target_of(path);
  struct stat status{};
  const bool exists = stat(target.c_str(), &status) == 0;
  if (const std::optional<int> fd = descriptor_named(target)) {
    file_ = Descriptor(fcntl(*fd, F_DUPFD_CLOEXEC, 0));
  } else if (exists && !S_ISREG(status.st_mode)) {
    file_ = Descriptor(open(target.c_str(), O_WRONLY | O_CLOEXEC));
  } else if (!target.empty() && (!exists || access(target.c_str(), W_OK) == 0)) {
    target_ = target;
    open_draft();
    if (file_ && exists) copy_access(status, file_.get());
  }
  if (!file_) fail_system("write");
}

Output::~Output() {
  if (!draft_.empty()) unlink(draft_.c_str());
}

// Where the system allows it the draft has no name, so that even a killed process leaves nothing.
void Output::open_draft() {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", F_OK) == 0) {
    const fs::path folder = target_.parent_path() / ".";
    file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode));
    if (file_) return;
  }
#endif
  fs::path name = draft_name(target_);
  file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode));
  if (file_) draft_ = std::move(name);
}

void Output::name_draft() {
  fs::path name = draft_name(target_);
  const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
  if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    fail_system("write");
  }
  draft_ = std::move(name);
}

void Output::each_range(std::size_t count,
                        detail::FunctionRef<void(Chunk&, std::size_t, std::size_t)> put,
                        Items items) {
  drain(*this);
  const auto chunks_for = [](std::size_t left) { return (left - 1) / items_per_chunk + 1; };
  std::vector<Chunk> chunks;
  for (std::size_t first = 0; first < count; first += chunks_per_round * items_per_chunk) {
    chunks.resize(std::min(chunks_for(count - first), chunks_per_round));
    detail::run_job(detail::resources_here(), {}, count - first, [&](const detail::Job& job) {
      job.for_each(chunks.size(), [&](std::size_t c) {
        const std::size_t begin = first + c * items_per_chunk;
        put(chunks[c], begin, std::min(begin + items_per_chunk, count));
      });
    });
    for (Chunk& chunk : chunks) drain(chunk);
    if (items == Items::counted) {
      control_.advance(std::min(count - first, chunks_per_round * items_per_chunk));
    }
  }
}

void Output::drain(Chunk& chunk) {
  for (std::string_view rest = chunk.bytes();;) {
    control_.checkpoint();
    if (rest.empty()) return chunk.clear();
    const ssize_t written = ::write(file_.get(), rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail_system("write");
    if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
  }
}

void Output::write_at(std::uint64_t offset, std::string_view bytes) {
  if (target_.empty() && !spool_) {
    std::string name = temporary_folder() / "naw-XXXXXX";
    spool_ = Descriptor(mkostemp(name.data(), O_CLOEXEC));
    if (!spool_) fail_system("make the temporary file that this format needs");
    unlink(name.c_str());
  }
  if (!(spool_ ? spool_ : file_).write_at(offset, std::as_bytes(std::span(bytes))))
    fail_system("write");
}

void Output::drain_spool() {
  std::vector<char> block(1 << 20);
  while (const ssize_t got = ::read(spool_.get(), block.data(), block.size())) {
    if (got < 0) fail_system("read its temporary file");
    append({block.data(), static_cast<std::size_t>(got)});
    drain(*this);
  }
}

void Output::commit() {
  if (spool_) drain_spool();
  drain(*this);
  const bool replaces = !target_.empty() && access(target_.c_str(), F_OK) == 0;
  if (!target_.empty()) {
    // Otherwise a power cut could trade the old file for one whose bytes never reached the disk.
    if (replaces) wait_for_disk(file_.get());
    control_.checkpoint();
    if (draft_.empty()) name_draft();
  }
  if (!file_.close()) fail_system("write");
  if (!target_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0) fail_system("write");
  draft_.clear();
  if (!target_.empty()) settle_sidecars(replaces);
}

// The new file stands by now, so any trouble is a warning. A sidecar that had no file beside it may
// have been made for this one, and stays.
void Output::settle_sidecars(bool has_replaced) {
  std::vector<fs::path> seen;
  // Readers look beside the name that they open, be it the link or its target.
  for (const fs::path& file : {path_, target_}) {
    for (const DerivedFile& kind : outdated_) {
      fs::path sidecar = file;
      if (kind.replaces_extension) sidecar.replace_extension();
      sidecar += kind.suffix;
      std::error_code ignored;
      const auto is_same = [&](const fs::path& other) {
        return fs::equivalent(sidecar, other, ignored);
      };
      if (!fs::is_regular_file(sidecar, ignored) || std::ranges::any_of(seen, is_same)) continue;
      // With its extension replaced, the name may be that of the new file itself.
      if (is_same(target_)) continue;
      const bool is_own = kind.belongs_to == nullptr || kind.belongs_to(sidecar, path_) ||
                          kind.belongs_to(sidecar, target_);
      const bool is_stale = has_replaced && is_own;
      if (is_stale && unlink(sidecar.c_str()) == 0) continue;
      const std::string obstacle =
          is_stale ? "it cannot be removed: " + std::generic_category().message(errno)
                   : "remove that if it is stale";
      warn(fmt::format("viewers {} take the older {} to describe it; {}", is_own ? "will" : "may",
                       unmarked(sidecar.filename()), obstacle));
      seen.push_back(sidecar);
    }
  }
}

void Destination::write(detail::FunctionRef<void(Output&)> put) const {
  const std::string name = output_name(path);
  naming_file(name, [&] {
    const detail::DefaultFloatMode mode;
    Output out(path, call);
    put(out);
    out.commit();
    for (const std::string& cause : out.warnings()) warnings.push_back({name, cause});
  });
}

}  // namespace naw::io
