// A forked child that exchanges messages with its parent.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <sys/types.h>

namespace naw::bench {

/// One end of a pair of pipes that carry whole messages.
struct Channel {
  int in = -1;
  int out = -1;

  void send(std::string_view message) const;
  /// Nothing if the other end is gone.
  [[nodiscard]] std::optional<std::string> receive() const;
  /// Whether a message, or the other end's death, came in time.
  [[nodiscard]] bool wait(double seconds) const;
};

/// The child prints nowhere, and ends with this object or with its parent. Threads do not survive
/// a fork, so the parent must leave all parallel work, reading files included, to its children.
class Process {
 public:
  explicit Process(const std::function<void(const Channel&)>& body);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  [[nodiscard]] const Channel& channel() const { return channel_; }

  /// Ends the child if it is still running, and says how it ended.
  std::string stop();

 private:
  pid_t child_ = -1;
  Channel channel_;
  /// The child's end, kept open so that sending to a dead child raises no SIGPIPE.
  int child_in_ = -1;
};

}  // namespace naw::bench
