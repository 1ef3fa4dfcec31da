// Vector kernels are plain loops, written once and compiled for each instruction set.
#pragma once

namespace naw::detail {

enum class Isa { portable, avx2 };

#if defined(__x86_64__)

inline Isa best_isa() { return __builtin_cpu_supports("avx2") ? Isa::avx2 : Isa::portable; }

template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] auto run_with_avx2(const Kernel& kernel) {
  return kernel();
}

/// Runs `kernel`, and all that it inlines, as compiled for `isa`. The CPU must have that.
template <class Kernel>
auto run_with(Isa isa, const Kernel& kernel) {
  return isa == Isa::avx2 ? run_with_avx2(kernel) : kernel();
}

#else

inline Isa best_isa() { return Isa::portable; }

template <class Kernel>
auto run_with(Isa /*isa*/, const Kernel& kernel) {
  return kernel();
}

#endif

}  // namespace naw::detail
