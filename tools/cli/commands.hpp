// The subcommands. They know nothing of the argument parser, and fail by throwing.
#pragma once

#include <cstdint>
#include <string>

#include <naw/pipeline.hpp>

namespace naw::cli {

struct MakeArgs {
  io::Recipe recipe{.output = "-"};
  unsigned threads = 0;
};

/// Its recipe's inputs may be folders, and its output is one.
struct BatchArgs : MakeArgs {
  /// Empty for none.
  std::string report;
};

/// Its recipe has no output.
struct VerifyArgs : MakeArgs {
  /// Empty to check naw's own triangulation.
  std::string triangles;
  bool hull = false;
};

struct GenerateArgs {
  std::string shape;
  std::size_t count = 0;
  std::uint64_t seed = 1;
  std::string output = "-";
};

void run(const MakeArgs& args);
void run(const BatchArgs& args);
void run(const VerifyArgs& args);
void run(const GenerateArgs& args);

}  // namespace naw::cli
