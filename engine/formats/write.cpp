// The public calls that write.
#include <naw/io.hpp>

#include <algorithm>

#include "formats/fault.hpp"
#include "formats/formats.hpp"
#include "formats/writers/prj.hpp"

namespace naw::io {
namespace {

Spelling write_spelling() { return field_spelling("WriteOptions::"); }

const Format& chosen_format(Content content, const std::filesystem::path& path,
                            const WriteOptions& options) {
  return *wording_faults(write_spelling(),
                         [&] { return &output_format(content, path, options.format); });
}

/// Calls write(destination), and then passes on the warnings.
void write_to(const std::filesystem::path& path, const WriteOptions& options,
              detail::FunctionRef<void(const Destination&)> write) {
  Warnings warnings;
  wording_faults(write_spelling(),
                 [&] { write({path, {.stop_token = options.stop_token}, warnings}); });
  if (options.warn) std::ranges::for_each(worded(write_spelling(), warnings), options.warn);
}

void write_file(const std::filesystem::path& path, const WriteOptions& options,
                detail::FunctionRef<void(Output&)> put) {
  write_to(path, options, [&](const Destination& file) { file.write(put); });
}

}  // namespace

std::vector<std::string_view> mesh_formats() { return format_names(Content::mesh); }

std::string_view mesh_format(const std::filesystem::path& path, const WriteOptions& options) {
  return chosen_format(Content::mesh, path, options).name;
}

std::string_view raster_format(const std::filesystem::path& path, const WriteOptions& options) {
  return chosen_format(Content::raster, path, options).name;
}

std::string_view region_format(const std::filesystem::path& path, const WriteOptions& options) {
  return chosen_format(Content::regions, path, options).name;
}

void write(const std::filesystem::path& path, const Mesh& mesh, const WriteOptions& options) {
  const Format& format = chosen_format(Content::mesh, path, options);
  write_file(path, options, [&](Output& out) {
    check_and_put_mesh(out, format, mesh, &options.coordinate_system);
  });
}

void write_points(const std::filesystem::path& path, const Cloud& cloud) {
  write_file(path, {}, [&](Output& out) { write_table(out, cloud); });
}

void write_raster(const std::filesystem::path& path, const Raster& raster,
                  const WriteOptions& options) {
  const Format& format = chosen_format(Content::raster, path, options);
  write_to(path, options, [&](const Destination& file) {
    file.write([&](Output& out) { put_raster(out, format, raster); });
    write_prj_beside(file, format, raster.coordinate_system);
  });
}

void write_outlines(const std::filesystem::path& path,
                    std::span<const std::array<double, 3>> points,
                    std::span<const Outline> outlines, const WriteOptions& options) {
  const Format& format = chosen_format(Content::regions, path, options);
  write_file(path, options, [&](Output& out) {
    put_outlines(out, format, points, outlines, &options.coordinate_system);
  });
}

void write_voronoi(const std::filesystem::path& path, const Voronoi& diagram,
                   const WriteOptions& options) {
  const Format& format = chosen_format(Content::regions, path, options);
  write_file(path, options,
             [&](Output& out) { put_voronoi(out, format, diagram, &options.coordinate_system); });
}

}  // namespace naw::io
