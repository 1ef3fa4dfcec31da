#include "interruption.hpp"

#include <pthread.h>
#include <chrono>
#include <condition_variable>
#include <mutex>

#include "progress_bar.hpp"

namespace naw::cli {
namespace {

/// Wakes the watcher to retire. It means nothing by default, so taking it changes nothing.
constexpr int wake_signal = SIGURG;
/// Only a write that is stuck, on a full pipe or a lost server, takes longer to fail.
constexpr std::chrono::seconds patience(3);

bool is_ignored(int signal) {
  struct sigaction action{};
  sigaction(signal, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

}  // namespace

Interruption::Interruption() {
  sigemptyset(&watched_);
  sigaddset(&watched_, wake_signal);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (!is_ignored(signal)) sigaddset(&watched_, signal);
  }
  pthread_sigmask(SIG_BLOCK, &watched_, &old_mask_);
  watcher_ = std::jthread([this](const std::stop_token& retired) { watch(retired); });
}

Interruption::~Interruption() {
  watcher_.request_stop();
  pthread_kill(watcher_.native_handle(), wake_signal);
  watcher_.join();
  pthread_sigmask(SIG_SETMASK, &old_mask_, nullptr);
}

void Interruption::watch(const std::stop_token& retired) {
  int signal = wake_signal;
  while (signal == wake_signal) {
    if (retired.stop_requested()) return;
    sigwait(&watched_, &signal);
  }
  stop_.request_stop();
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, retired, patience, [] { return false; });
  erase_bar();
  pthread_sigmask(SIG_UNBLOCK, &watched_, nullptr);
  std::raise(signal);
}

}  // namespace naw::cli
