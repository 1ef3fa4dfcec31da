#include "io/input.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <cerrno>
#include <optional>
#include <vector>

#include "io/descriptor.hpp"
#include "io/fault.hpp"

namespace naw::io {

Input::Input(const std::filesystem::path& path, BinaryExtent binary_extent) {
  const Descriptor file(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) fail_system("open");
  if (!map(file.get())) stream(file.get(), binary_extent);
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

void Input::stream(int fd, BinaryExtent binary_extent) {
  constexpr std::size_t pipe_capacity = 1 << 16;
  std::vector<char> buffer(pipe_capacity);
  std::size_t line_bytes = 0;
  std::optional<std::uint64_t> binary;
  while (const ssize_t got = ::read(fd, buffer.data(), buffer.size())) {
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) fail_system("read");
    const std::string_view block(buffer.data(), static_cast<std::size_t>(got));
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

}  // namespace naw::io
