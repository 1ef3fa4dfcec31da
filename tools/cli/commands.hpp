// The subcommands. They know nothing of the argument parser, and fail by
// throwing.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <naw/io.hpp>
#include <naw/options.hpp>
#include <naw/query.hpp>

namespace naw::cli {

/// A mistake in the arguments, as opposed to one in a file.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What every command that computes on a point file takes.
struct JobArgs {
  std::string input;
  io::ReadOptions read;
  unsigned threads = 0;
  Algorithm algorithm = Algorithm::tiled;
};

struct MeshArgs {
  JobArgs job;
  std::string output = "-";
  io::WriteOptions write;
};

/// What becomes of a triangulation before it is used.
struct TinArgs {
  TrimOptions trim;
  HeightRule duplicates = HeightRule::first;
};

struct DelaunayArgs : MeshArgs {
  TinArgs tin;
};

struct RasterArgs : MeshArgs {
  TinArgs tin;
  double cell = 0;
};

struct OutlineArgs : MeshArgs {
  TinArgs tin;
};

struct VoronoiArgs : MeshArgs {
  std::optional<Bounds> box;
};

struct HullArgs : MeshArgs {
  bool polygons = false;
  bool planar = false;
};

struct BatchArgs {
  /// Its own input is unused.
  JobArgs job;
  std::vector<std::string> inputs;
  std::string folder;
  TinArgs tin;
  io::WriteOptions write;
  bool hull = false;
  /// Empty for none.
  std::string report;
};

struct VerifyArgs {
  JobArgs job;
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

void run(const DelaunayArgs& args);
void run(const HullArgs& args);
void run(const RasterArgs& args);
void run(const OutlineArgs& args);
void run(const VoronoiArgs& args);
void run(const BatchArgs& args);
void run(const VerifyArgs& args);
void run(const GenerateArgs& args);

}  // namespace naw::cli
