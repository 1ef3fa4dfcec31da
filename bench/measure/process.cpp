#include "process.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace naw::bench {
namespace {

void require_success(long status, const char* action) {
  if (status < 0) throw std::system_error(errno, std::generic_category(), action);
}

/// Repeats read or write until `size` bytes have moved.
template <class Move, class Byte>
bool move_all(Move move, int file, Byte* bytes, std::size_t size) {
  while (size > 0) {
    const ssize_t moved = move(file, bytes, size);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) return false;
    bytes += moved;
    size -= static_cast<std::size_t>(moved);
  }
  return true;
}

Channel open_pipe() {
  std::array<int, 2> ends{};
  require_success(pipe(ends.data()), "cannot open a pipe");
  return {.in = ends[0], .out = ends[1]};
}

[[noreturn]] void run_child(const std::function<void(const Channel&)>& body, Channel channel) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core_file{};
  setrlimit(RLIMIT_CORE, &no_core_file);
  const int nowhere = open("/dev/null", O_WRONLY);
  if (nowhere < 0) _exit(EXIT_FAILURE);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  try {
    body(channel);
  } catch (...) {
    _exit(EXIT_FAILURE);  // Unwinding further would run the parent's code a second time.
  }
  _exit(EXIT_SUCCESS);
}

}  // namespace

void Channel::send(std::string_view message) const {
  const std::size_t size = message.size();
  const bool sent = move_all(write, out, reinterpret_cast<const char*>(&size), sizeof size) &&
                    move_all(write, out, message.data(), message.size());
  require_success(sent ? 0 : -1, "cannot write to a pipe");
}

std::optional<std::string> Channel::receive() const {
  std::size_t size = 0;
  if (!move_all(read, in, reinterpret_cast<char*>(&size), sizeof size)) return {};
  std::string message(size, '\0');
  if (!move_all(read, in, message.data(), size)) return {};
  return message;
}

bool Channel::wait(double seconds) const {
  const double milliseconds = std::min<double>(1000 * seconds, std::numeric_limits<int>::max());
  pollfd request{.fd = in, .events = POLLIN, .revents = 0};
  const int ready = poll(&request, 1, static_cast<int>(milliseconds));
  require_success(ready, "cannot wait for a pipe");
  return ready > 0;
}

Process::Process(const std::function<void(const Channel&)>& body) {
  const Channel down = open_pipe();
  const Channel up = open_pipe();
  child_ = fork();
  require_success(child_, "cannot start a process");
  if (child_ == 0) run_child(body, {.in = down.in, .out = up.out});
  close(up.out);
  channel_ = {.in = up.in, .out = down.out};
  child_in_ = down.in;
}

Process::~Process() {
  if (child_ > 0) stop();
  for (const int file : {channel_.in, channel_.out, child_in_}) close(file);
}

std::string Process::stop() {
  if (child_ <= 0) return "stopped";
  int status = 0;
  kill(child_, SIGKILL);
  waitpid(child_, &status, 0);
  child_ = -1;
  if (WIFEXITED(status)) return "exited with status " + std::to_string(WEXITSTATUS(status));
  return std::string("crashed (") + strsignal(WTERMSIG(status)) + ")";
}

}  // namespace naw::bench
