// Vector kernels are plain code, written once and compiled for each instruction set. Results do not
// depend on which.
#pragma once

namespace naw::detail {

enum class Isa { portable, avx2 };

template <class Kernel>
[[gnu::flatten, gnu::noinline]] auto run_portably(const Kernel& kernel) {
  return kernel();
}

#if defined(__x86_64__)

inline Isa best_isa() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") ? Isa::avx2
                                                                          : Isa::portable;
}

template <class Kernel>
[[gnu::target("avx2,bmi,bmi2"), gnu::flatten, gnu::noinline]] auto run_with_avx2(
    const Kernel& kernel) {
  return kernel();
}

/// Runs `kernel`, and all that it inlines, as compiled for `isa`. The CPU must have that.
template <class Kernel>
auto run_with(Isa isa, const Kernel& kernel) {
  return isa == Isa::avx2 ? run_with_avx2(kernel) : run_portably(kernel);
}

#else

inline Isa best_isa() { return Isa::portable; }

template <class Kernel>
auto run_with(Isa /*isa*/, const Kernel& kernel) {
  return run_portably(kernel);
}

#endif

}  // namespace naw::detail
