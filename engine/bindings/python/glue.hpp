// Errors, and calls that leave Python running.
#pragma once

#include <unistd.h>
#include <chrono>
#include <future>
#include <memory>
#include <optional>
#include <stop_token>
#include <utility>

#include <pybind11/pybind11.h>
#include <naw/naw.hpp>

#include "arrays.hpp"

namespace naw::python {

/// A message, whose paths need not be UTF-8.
inline py::object text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "backslashreplace");
}

inline py::object exception_for(const Error& error) {
  const py::object text = text_of(error.what());
  if (error.code() == ErrorCode::io) {  // OSError picks its subclass by the number
    return py::handle(PyExc_OSError)(error.system_code().value(), text);
  }
  const bool no_memory = error.code() == ErrorCode::out_of_memory;
  return py::handle(no_memory ? PyExc_MemoryError : PyExc_ValueError)(text);
}

/// Releases the GIL for a scope. At exit, Python ends a daemon thread that asks for it back by
/// unwinding it, which would abort inside a destructor. Such a thread sleeps here instead.
class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() { regain(); }

  /// Runs Python's signal handlers, and returns what they raise.
  std::optional<py::error_already_set> handle_signals() {
    regain();
    std::optional<py::error_already_set> raised;
    if (PyErr_CheckSignals() != 0) raised.emplace();
    state_ = PyEval_SaveThread();
    return raised;
  }

 private:
  void regain() const {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      for (;;) pause();
    }
  }

  PyThreadState* state_ = PyEval_SaveThread();
};

/// Returns work(options), run without the GIL. Python handles signals only on its main thread, so
/// long work goes to another while this one watches for them.
template <class Work>
auto interruptibly(std::size_t points, Options options, const Work& work) {
  constexpr std::size_t least_watched = 20'000;  // a few milliseconds
  constexpr std::chrono::milliseconds between_looks(10);
  WithoutGil released;
  if (points < least_watched) return work(options);

  std::stop_source stop;
  options.stop_token = stop.get_token();
  auto result = std::async(std::launch::async, [&] { return work(options); });
  while (result.wait_for(between_looks) != std::future_status::ready) {
    if (auto raised = released.handle_signals()) {
      stop.request_stop();
      throw std::move(*raised);
    }
  }
  return result.get();
}

/// The same, inside the engine.
template <class Work>
auto run_on(const Engine& engine, std::size_t points, const Work& work) {
  return interruptibly(points, {}, [&](const Options& options) {
    std::optional<decltype(work(options))> result;
    engine.execute([&] { result.emplace(work(options)); });
    return std::move(*result);
  });
}

/// The work of natural neighbours, counted in points. Every point of the mesh may be a neighbour of
/// every place, as on a ring.
inline std::size_t natural_work(std::size_t places, std::size_t points) {
  constexpr std::size_t neighbours_per_point = 16;  // so many cost as much as a point of other work
  return places * (1 + points / neighbours_per_point);
}

// An engine is never destroyed: in a forked child, its threads would be waited for in vain.
using EngineClass = py::class_<Engine, std::unique_ptr<Engine, py::nodelete>>;

void bind_cubic(EngineClass& engine);
void bind_files(py::module_& m, EngineClass& engine);
void bind_scipy(py::module_& m, EngineClass& engine);

/// An option as a keyword argument: an io::Spelling.
std::string keyword_spelling(std::string_view option, std::string_view value);

}  // namespace naw::python
