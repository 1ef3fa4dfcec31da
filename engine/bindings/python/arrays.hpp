// NumPy arrays in and out without copies. They cross by the buffer protocol alone, so that nothing
// compiled here depends on the layout of NumPy's objects, which changes between its versions.
#pragma once

#include <bit>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <pybind11/pybind11.h>
#include <naw/points.hpp>

namespace naw::python {

namespace py = pybind11;

inline py::object numpy(const char* name) { return py::module_::import("numpy").attr(name); }

/// NumPy's name for a signed type, as in "i4".
template <class Scalar>
std::string dtype_of() {
  static_assert(std::is_signed_v<Scalar>);
  return (std::is_integral_v<Scalar> ? "i" : "f") + std::to_string(sizeof(Scalar));
}

/// A buffer's format, without its prefix if that means this machine's byte order. NumPy writes one
/// for items that are not aligned, and if their order was spelled out, as ctypes and loadmat do.
inline std::string_view without_native_prefix(std::string_view format) {
  constexpr std::string_view native = std::endian::native == std::endian::little ? "@=^<" : "@=^>!";
  if (format.find_first_of(native) == 0) format.remove_prefix(1);
  return format;
}

/// The first `Dim` columns of an array as naw._arrays.as_points returns it.
template <std::size_t Dim>
Points<Dim> view_of(const py::buffer& array) {
  const py::buffer_info rows = array.request();
  const std::string_view type = without_native_prefix(rows.format);
  const bool usable = (type == "f" || type == "d") && rows.ndim == 2 &&
                      rows.shape[1] >= static_cast<py::ssize_t>(Dim);
  if (usable && rows.shape[0] == 0) return {};
  if (!usable || rows.strides[1] != rows.itemsize || rows.strides[0] < 0) {
    throw py::value_error("expected rows of adjacent float32 or float64 coordinates");
  }
  const auto count = static_cast<std::size_t>(rows.shape[0]);
  const auto stride = static_cast<std::size_t>(rows.strides[0]);
  return type == "f" ? Points<Dim>(static_cast<const float*>(rows.ptr), count, stride)
                     : Points<Dim>(static_cast<const double*>(rows.ptr), count, stride);
}

/// An argument as an aligned array of `Scalar` in C's order. It is a copy only if it was not that.
template <class Scalar>
class Dense {
 public:
  Dense() = default;
  explicit Dense(const py::handle values)
      : array_(py::buffer(numpy("require")(values, dtype_of<Scalar>(), "CA")).request()) {}

  [[nodiscard]] const Scalar* data() const { return static_cast<const Scalar*>(array_.ptr); }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(array_.size); }
  [[nodiscard]] std::size_t shape(std::size_t axis) const {
    if (axis >= array_.shape.size()) throw py::index_error("the array has too few dimensions");
    return static_cast<std::size_t>(array_.shape[axis]);
  }

 private:
  py::buffer_info array_;
};

using Doubles = Dense<double>;

inline std::span<const double> span_of(const Doubles& values) {
  return {values.data(), values.size()};
}

enum class Access { read_only, writable };

/// The base of each array that we give out: bytes that `owner` keeps alive.
struct Memory {
  std::span<const std::byte> bytes;
  py::object owner;
  Access access;
};

inline void bind_memory(py::module_& m) {
  py::class_<Memory>(m, "Memory", py::buffer_protocol()).def_buffer([](Memory& memory) {
    // NumPy takes a null pointer as a request to allocate.
    const void* const start =
        memory.bytes.empty() ? static_cast<void*>(&memory) : memory.bytes.data();
    return py::buffer_info(static_cast<const unsigned char*>(start),
                           static_cast<py::ssize_t>(memory.bytes.size()),
                           memory.access == Access::read_only);
  });
}

/// An array of `Scalar` over memory that `owner` keeps alive. Wider items become rows.
template <class Scalar, class Item>
py::object array_over(std::span<const Item> items, const py::object& owner, Access access) {
  constexpr std::size_t item_size = sizeof(Item);
  constexpr std::size_t width = item_size / sizeof(Scalar);
  const py::tuple shape =
      width == 1 ? py::make_tuple(items.size()) : py::make_tuple(items.size(), width);
  return numpy("ndarray")(shape, dtype_of<Scalar>(), Memory{std::as_bytes(items), owner, access});
}

/// A read-only property that views what `member` returns. As int32, naw::none is SciPy's -1.
template <class Scalar = std::int32_t, class Class, class Item>
auto viewing(std::span<const Item> (Class::*member)() const noexcept) {
  return [member](const py::object& self) {
    return array_over<Scalar>((self.cast<const Class&>().*member)(), self, Access::read_only);
  };
}

template <class Scalar, class Item>
py::object array_from(std::vector<Item> items) {
  using Vector = std::vector<Item>;
  auto kept = std::make_unique<Vector>(std::move(items));
  const py::capsule owner(kept.get(), [](void* vector) { delete static_cast<Vector*>(vector); });
  return array_over<Scalar, Item>(*kept.release(), owner, Access::writable);
}

}  // namespace naw::python

template <class Scalar>
struct pybind11::detail::type_caster<naw::python::Dense<Scalar>> {
  PYBIND11_TYPE_CASTER(naw::python::Dense<Scalar>, const_name("numpy.ndarray"));

  bool load(handle source, bool /*convert*/) {
    value = naw::python::Dense<Scalar>(source);
    return true;
  }
};
