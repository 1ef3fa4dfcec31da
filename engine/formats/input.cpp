#include "formats/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <cerrno>
#include <chrono>
#include <optional>
#include <span>
#include <vector>

#include "formats/descriptor.hpp"
#include "formats/fault.hpp"
#include "runtime/control.hpp"

namespace naw::io {
namespace {

/// Waits for some bytes, and returns their number; 0 at the end.
std::size_t read_some(int fd, std::span<char> buffer, const Options& call) {
  constexpr int milliseconds_between_looks = 20;
  // No poll ever finds a descriptor ready that is open only for writing.
  const bool readable = (fcntl(fd, F_GETFL) & O_ACCMODE) != O_WRONLY;
  for (pollfd wanted{fd, POLLIN, 0};;) {
    detail::throw_if_stopped(call);
    if (readable && poll(&wanted, 1, milliseconds_between_looks) <= 0) continue;
    const ssize_t got = ::read(fd, buffer.data(), buffer.size());
    if (got >= 0) return static_cast<std::size_t>(got);
    if (errno != EINTR && errno != EAGAIN) fail_system("read");
  }
}

}  // namespace

Input::Input(const std::filesystem::path& path, BinaryExtent binary_extent, const Options& call) {
  const Descriptor file(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file) fail_system("open");
  if (!map(file.get())) stream(file.get(), binary_extent, call);
}

Input::~Input() {
  if (!mapped_.empty()) munmap(const_cast<char*>(mapped_.data()), mapped_.size());
}

bool Input::map(int fd) {
  struct stat status{};
  // Standard input may be a file that the shell has already read a part of.
  if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode) || lseek(fd, 0, SEEK_CUR) != 0) {
    return false;
  }
  const auto size = static_cast<std::size_t>(status.st_size);
  const void* data = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, fd, 0);
  if (data == MAP_FAILED) return false;
  mapped_ = {static_cast<const char*>(data), size};
  return true;
}

void Input::stream(int fd, BinaryExtent binary_extent, const Options& call) {
  constexpr std::size_t pipe_capacity = 1 << 16;
  std::vector<char> buffer(pipe_capacity);
  std::size_t line_bytes = 0;
  std::optional<std::uint64_t> binary;
  while (const std::size_t got = read_some(fd, buffer, call)) {
    const std::string_view block(buffer.data(), got);
    streamed_ += block;
    const std::size_t end = block.find_last_of("\r\n");
    line_bytes = end == block.npos ? line_bytes + block.size() : block.size() - end - 1;
    if (line_bytes <= max_line_bytes) continue;
    if (!binary) binary = binary_extent(streamed_);
    if (streamed_.size() - max_line_bytes > *binary) {
      if (*binary > 0)
        refuse("the data runs on beyond the {} bytes that its header counts", *binary);
      refuse("the line at byte {} is longer than 1 MiB", streamed_.size() - line_bytes);
    }
  }
}

PageShedder::PageShedder(std::string_view mapped) {
  // Even a scan for one byte maps only a few megabytes in this time.
  constexpr std::chrono::milliseconds period(2);
  const auto shed = [mapped, period](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      std::this_thread::sleep_for(period);
      madvise(const_cast<char*>(mapped.data()), mapped.size(), MADV_DONTNEED);
    }
  };
  try {
    if (!mapped.empty()) thread_ = std::jthread(shed);
  } catch (const std::system_error&) {
    return;  // With no thread to spare, it is left to the system to take the pages back.
  }
}

}  // namespace naw::io
