// Vector kernels are plain code, written once and compiled for each instruction set. Results do not
// depend on which.
#pragma once

#include <cstddef>
#include <type_traits>

namespace naw::detail {

/// A CPU that has one of these has those before it too.
enum class Isa { portable, avx2, avx512 };

/// The floats in a vector register.
template <std::size_t Count>
using Width = std::integral_constant<std::size_t, Count>;

template <class Kernel>
[[gnu::flatten, gnu::noinline]] auto run_portably(const Kernel& kernel) {
  return kernel();
}

#if defined(__x86_64__)

inline Isa best_isa() {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return Isa::portable;
  const bool has_avx512 = __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? Isa::avx512 : Isa::avx2;
}

#define NAW_AVX2 gnu::target("avx2,bmi,bmi2")
#define NAW_AVX512 gnu::target("avx2,bmi,bmi2,avx512f,avx512vl,avx512dq,avx512bw")

template <class Kernel>
[[NAW_AVX2, gnu::flatten, gnu::noinline]] auto run_with_avx2(const Kernel& kernel) {
  return kernel();
}

template <class Kernel>
[[NAW_AVX512, gnu::flatten, gnu::noinline]] auto run_with_avx512(const Kernel& kernel) {
  return kernel();
}

/// Runs `kernel`, and all that it inlines, as compiled for `isa` or AVX2, whichever is less. The
/// CPU must have `isa`.
template <class Kernel>
auto run_with(Isa isa, const Kernel& kernel) {
  return isa == Isa::portable ? run_portably(kernel) : run_with_avx2(kernel);
}

/// The same for a kernel that gains from AVX-512 too. It is called with its Width.
template <class Kernel>
auto run_wide(Isa isa, const Kernel& kernel) {
  if (isa == Isa::avx512) return run_with_avx512([&] { return kernel(Width<16>{}); });
  if (isa == Isa::avx2) return run_with_avx2([&] { return kernel(Width<8>{}); });
  return run_portably([&] { return kernel(Width<4>{}); });
}

#else

inline Isa best_isa() { return Isa::portable; }

template <class Kernel>
auto run_with(Isa /*isa*/, const Kernel& kernel) {
  return run_portably(kernel);
}

template <class Kernel>
auto run_wide(Isa /*isa*/, const Kernel& kernel) {
  return run_portably([&] { return kernel(Width<4>{}); });
}

#endif

}  // namespace naw::detail
