// NumPy arrays in and out without copies, errors, and calls that leave Python running.
#pragma once

#include <unistd.h>
#include <chrono>
#include <future>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <utility>
#include <vector>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <naw/naw.hpp>

namespace naw::python {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// The first `Dim` columns of an array as naw._arrays.as_points returns it.
template <std::size_t Dim>
Points<Dim> view_of(const py::array& array) {
  const bool single = py::isinstance<py::array_t<float>>(array);
  const bool usable = (single || py::isinstance<py::array_t<double>>(array)) && array.ndim() == 2 &&
                      array.shape(1) >= static_cast<py::ssize_t>(Dim);
  if (usable && array.shape(0) == 0) return {};
  if (!usable || array.strides(1) != array.itemsize() || array.strides(0) < 0) {
    throw py::value_error("expected rows of adjacent float32 or float64 coordinates");
  }
  const auto count = static_cast<std::size_t>(array.shape(0));
  const auto stride = static_cast<std::size_t>(array.strides(0));
  return single ? Points<Dim>(static_cast<const float*>(array.data()), count, stride)
                : Points<Dim>(static_cast<const double*>(array.data()), count, stride);
}

/// An array of `Scalar` over memory that `owner` keeps alive. Wider items become rows.
template <class Scalar, class Item>
py::array array_over(std::span<const Item> items, const py::handle owner) {
  std::vector<std::size_t> shape = {items.size()};
  constexpr std::size_t item_size = sizeof(Item);
  if (item_size != sizeof(Scalar)) shape.push_back(item_size / sizeof(Scalar));
  return py::array_t<Scalar>(shape, reinterpret_cast<const Scalar*>(items.data()), owner);
}

/// A read-only property that views what `member` returns. As int32, naw::none is SciPy's -1.
template <class Scalar = std::int32_t, class Class, class Item>
auto viewing(std::span<const Item> (Class::*member)() const noexcept) {
  return [member](const py::object& self) {
    py::array array = array_over<Scalar>((self.cast<const Class&>().*member)(), self);
    array.attr("setflags")(false);
    return array;
  };
}

template <class Scalar, class Item>
py::array array_from(std::vector<Item> items) {
  using Vector = std::vector<Item>;
  auto kept = std::make_unique<Vector>(std::move(items));
  const py::capsule owner(kept.get(), [](void* vector) { delete static_cast<Vector*>(vector); });
  return array_over<Scalar, Item>(*kept.release(), owner);
}

inline std::span<const double> span_of(const Doubles& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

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

// An engine is never destroyed: in a forked child, its threads would be waited for in vain.
using EngineClass = py::class_<Engine, std::unique_ptr<Engine, py::nodelete>>;

void bind_files(py::module_& m, EngineClass& engine);

/// An option as a keyword argument: an io::Spelling.
std::string keyword_spelling(std::string_view option, std::string_view value);

}  // namespace naw::python
