// PROJ and GDAL take longer to load than most commands take to run. So they are not linked, but
// loaded by the first job that needs them, and then stay.
#pragma once

#include <string_view>

namespace naw::io {

class SharedLibrary {
 public:
  /// Loads the newest `stem`.so.N, for N from `oldest` up, or else `stem`.so.
  SharedLibrary(std::string_view stem, int oldest);

  /// A function of the library, as a pointer of any type.
  struct Function {
    void* address;

    template <class Pointer>
    operator Pointer*() const {
      return reinterpret_cast<Pointer*>(address);
    }
  };
  Function find(const char* name);

  /// Whether it is loaded, and has all the functions that were looked for.
  [[nodiscard]] bool is_usable() const { return handle_ != nullptr && !lacks_function_; }

 private:
  void* handle_ = nullptr;
  bool lacks_function_ = false;
};

}  // namespace naw::io
