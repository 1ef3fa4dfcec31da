// Numbers in binary files, whatever the machine's own byte order.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace naw::io {

template <class T>
T load(const char* from, std::endian order = std::endian::little) {
  std::array<char, sizeof(T)> bytes;
  std::memcpy(bytes.data(), from, sizeof(T));
  if (order != std::endian::native) std::ranges::reverse(bytes);
  return std::bit_cast<T>(bytes);
}

/// Stores little-endian, and returns the next free byte.
template <class T>
char* store(char* to, T value) {
  std::memcpy(to, &value, sizeof(T));
  if (std::endian::native != std::endian::little) std::reverse(to, to + sizeof(T));
  return to + sizeof(T);
}

}  // namespace naw::io
