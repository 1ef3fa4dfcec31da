// Each input format's entry points, which formats.cpp lists.
//   read_*      hands a file's points to the intake. Text that is marked or wide has been decoded.
//   describe_*  says what the header does. It gives the count only if that is exact.
//   is_*        tells the format from the file's first lines.
//   *_extent    says how far binary data may reach, given a file's start; 0 if it is text.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include <naw/io.hpp>

#include "formats/intake.hpp"
#include "formats/text/cells.hpp"

namespace naw::io {

/// The words of a file's first few lines, without blank lines and comments. Never empty.
using Opening = std::span<const Cells>;

void read_las(std::string_view bytes, Intake& intake);
void read_npy(std::string_view bytes, Intake& intake);
void read_obj(std::string_view bytes, Intake& intake);
void read_off(std::string_view bytes, Intake& intake);
void read_pcd(std::string_view bytes, Intake& intake);
void read_ply(std::string_view bytes, Intake& intake);
void read_pts(std::string_view bytes, Intake& intake);
void read_ptx(std::string_view bytes, Intake& intake);
void read_qhull(std::string_view bytes, Intake& intake);
void read_stl(std::string_view bytes, Intake& intake);
void read_table(std::string_view bytes, Intake& intake);

Description describe_las(std::string_view bytes);
/// For a file whose description has a count and a box.
std::vector<Node> las_nodes(std::string_view bytes, const Options& call);

/// Index text, which holds no points.
std::vector<Triangle> parse_indices(std::string_view bytes);

struct RowPairs {
  std::vector<std::array<std::uint32_t, 2>> segments;
  /// The line of each, from 1.
  std::vector<std::size_t> lines;
};
RowPairs parse_pairs(std::string_view bytes);

bool is_obj(Opening lines);
bool is_off(Opening lines);
bool is_pcd(Opening lines);
bool is_ply(Opening lines);
bool is_ptx(Opening lines);
bool is_rbox(Opening lines);
bool is_ascii_stl(Opening lines);
/// Binary STL has no signature, but its size follows from its count.
bool is_binary_stl(std::string_view bytes);

std::uint64_t las_extent(std::string_view start);
std::uint64_t npy_extent(std::string_view start);
std::uint64_t pcd_extent(std::string_view start);
std::uint64_t ply_extent(std::string_view start);
std::uint64_t stl_extent(std::string_view start);

inline constexpr std::string_view las_signature = "LASF";
inline constexpr std::string_view npy_signature = "\x93NUMPY";

}  // namespace naw::io
