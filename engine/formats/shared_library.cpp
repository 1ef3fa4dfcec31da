#include "formats/shared_library.hpp"

#include <dlfcn.h>
#include <string>

#include <fmt/format.h>

namespace naw::io {

SharedLibrary::SharedLibrary(std::string_view stem, int oldest) {
  // GDAL's number rises twice a year. The functions that are used have not changed since `oldest`.
  constexpr int later_versions = 24;
  const auto open = [](const std::string& name) {
    return dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL);
  };
  for (int version = oldest + later_versions; version >= oldest && handle_ == nullptr; --version)
    handle_ = open(fmt::format("{}.so.{}", stem, version));
  if (handle_ == nullptr) handle_ = open(fmt::format("{}.so", stem));
}

SharedLibrary::Function SharedLibrary::find(const char* name) {
  void* address = handle_ == nullptr ? nullptr : dlsym(handle_, name);
  if (address == nullptr) lacks_function_ = true;
  return {address};
}

}  // namespace naw::io
