// The part of naw._core that reads and writes files.
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "formats/writers/prj.hpp"
#include "glue.hpp"
#include "pipeline/recipe/options.hpp"
#include "pipeline/recipe/paths.hpp"
#include "pipeline/run/production.hpp"

namespace naw::python {
namespace {

using Path = std::filesystem::path;
using Kind = io::Option::Kind;

/// A file is always worth a thread that watches for signals.
constexpr std::size_t any_size = max_points;

/// One path, or for Kind::files any number of them.
std::vector<std::string> paths_of(const io::Option& option, const py::handle value) {
  const bool is_one = py::isinstance<py::str>(value) || py::isinstance<py::bytes>(value) ||
                      !py::isinstance<py::iterable>(value) || option.kind == Kind::file;
  const py::object encode = py::module_::import("os").attr("fsencode");
  if (py::isinstance<py::str>(value) && py::len(value) == 0) return {};
  if (is_one) return {encode(value).cast<std::string>()};
  std::vector<std::string> paths;
  for (const py::handle item : value) paths.push_back(encode(item).cast<std::string>());
  return paths;
}

/// Empty if the value asks for nothing: None, False, or an empty string or list.
std::vector<std::string> values_of(const io::Option& option, const py::handle value) {
  if (value.is_none() ||
      (option.kind == Kind::flag && !py::bool_(py::reinterpret_borrow<py::object>(value))))
    return {};
  if (option.names_files()) return paths_of(option, value);
  const bool is_list = option.kind == Kind::list || option.kind == Kind::set;
  py::list items;
  if (py::isinstance<py::str>(value)) {
    if (py::len(value) > 0)
      items = is_list ? py::list(value.attr("split")(",")) : py::list(py::make_tuple(value));
  } else {
    items = is_list && py::isinstance<py::iterable>(value)
                ? py::list(py::reinterpret_borrow<py::object>(value))
                : py::list(py::make_tuple(value));
  }
  std::vector<std::string> values;
  for (const py::handle item : items) {
    const bool is_whole = option.kind != Kind::flag && PyIndex_Check(item.ptr()) != 0;
    values.push_back(py::str(is_whole ? item.attr("__index__")() : item));
  }
  return values;
}

io::Recipe recipe_from(const py::dict& options, io::Uses use, io::Product product = {}) {
  io::Recipe recipe{.product = product};
  for (const auto [name, value] : options) {
    const io::Option* option = io::find_option(name.cast<std::string>());
    if (option == nullptr)
      throw py::type_error("there is no option " + std::string(py::repr(name)));
    const std::vector<std::string> values = values_of(*option, value);
    if (!values.empty()) io::set_option(recipe, use, *option, values);
  }
  return recipe;
}

io::Recipe recipe_from(const std::string& product, const py::dict& options) {
  const io::Product chosen = io::product_named(product);
  return recipe_from(options, io::use_of(chosen), chosen);
}

py::list texts_of(const std::vector<std::string>& lines) {
  py::list texts;
  for (const std::string& line : lines) texts.append(text_of(line));
  return texts;
}

/// Calls put(out, format), and returns the warnings.
template <class Put>
py::list write_file(const Engine& engine, io::Content content, const Path& path,
                    const std::string& name, const Put& put,
                    const io::CoordinateSystem& system = {}) {
  return texts_of(run_on(engine, any_size, [&](const Options& call) {
    const io::Format& format = io::output_format(content, path, name);
    io::Warnings warnings;
    const io::Destination file{path, call, warnings};
    file.write([&](io::Output& out) { put(out, format); });
    io::write_prj_beside(file, format, system);
    return io::worded(keyword_spelling, warnings);
  }));
}

template <class Row, class Scalar>
std::span<const Row> rows_of(const Dense<Scalar>& array) {
  return {reinterpret_cast<const Row*>(array.data()), array.size() / 3};
}

io::Recipe recipe_from(const std::string& product, const std::vector<Path>& inputs,
                       const Path& output, const py::dict& options) {
  io::Recipe recipe = recipe_from(product, options);
  recipe.inputs = inputs;
  recipe.output = output;
  return recipe;
}

using Lines = std::shared_ptr<io::LineCache>;

/// The fields of a Step.
using StepFields = std::tuple<int, std::size_t, bool>;

std::vector<std::vector<StepFields>> run_step(const Engine& engine, const std::string& product,
                                              const std::vector<Path>& inputs, const Path& output,
                                              const py::dict& options, const Path& scratch,
                                              StepFields step, const Lines& lines) {
  const io::Recipe recipe = recipe_from(product, inputs, output, options);
  const io::Step wanted = {io::Step::Kind(std::get<0>(step)), std::get<1>(step), std::get<2>(step)};
  std::vector<std::vector<StepFields>> waves;
  for (const io::Wave& wave : run_on(engine, any_size, [&](const Options& call) {
         return io::run_survey_step(recipe, scratch, wanted, call, {lines});
       })) {
    waves.emplace_back();
    for (const auto [kind, index, is_for_ground] : wave)
      waves.back().emplace_back(static_cast<int>(kind), index, is_for_ground);
  }
  return waves;
}

/// From the parts in `scratch`, if there is such a folder. Returns the fields of naw.Report, and
/// the files of lines that miss the points.
py::tuple make(const Engine& engine, const std::string& product, const std::vector<Path>& inputs,
               const Path& output, const py::dict& options, const std::optional<Path>& scratch,
               const std::optional<Lines>& lines) {
  const io::Recipe recipe = recipe_from(product, inputs, output, options);
  std::vector<std::string> unmet;
  const io::Report report = run_on(engine, any_size, [&](const Options& call) {
    io::Production production(recipe, call, keyword_spelling, {lines.value_or(nullptr)});
    if (scratch) {
      production.gather(*scratch);
    } else {
      production.compute();
    }
    unmet = production.unmet_files();
    return production.write();
  });
  py::dict seconds;
  for (const auto& [name, time] : report.stages) seconds[name.c_str()] = time.count();
  using namespace py::literals;
  const py::dict fields("summary"_a = report.summary, "warnings"_a = texts_of(report.warnings),
                        "points"_a = report.points, "skipped"_a = report.skipped,
                        "triangles"_a = report.triangles, "dimension"_a = report.dimension,
                        "has_z"_a = report.has_z, "area"_a = report.area,
                        "volume"_a = report.volume, "seconds"_a = seconds,
                        "kept_vertices"_a = report.kept_vertices, "max_error"_a = report.max_error);
  return py::make_tuple(fields, texts_of(unmet));
}

/// As the fields of naw.CoordinateSystem.
using SystemFields =
    std::tuple<std::vector<std::uint16_t>, std::vector<double>, py::bytes, py::bytes>;

}  // namespace

std::string keyword_spelling(std::string_view option, std::string_view value) {
  const Kind kind = io::find_option(option)->kind;
  if (kind == Kind::flag) return fmt::format("{}=True", option);
  if (value.empty()) return std::string(option);
  return kind == Kind::number ? fmt::format("{}={}", option, value)
                              : fmt::format("{}=\"{}\"", option, value);
}

void bind_files(py::module_& m, EngineClass& engine) {
  using Indices = Dense<std::int32_t>;
  m.def("extension_of",
        [](const std::string& product, const Path& output, const py::dict& options) {
          return io::check_recipe(recipe_from(product, {}, output, options)).extensions[0];
        });
  m.def("names_files", [](const std::string& name) {
    const io::Option* option = io::find_option(name);
    return option != nullptr && option->names_files();
  });
  m.def("plan_batch",
        [](const std::string& product, const std::vector<Path>& inputs, const Path& folder,
           const py::dict& options, const std::string& extension) {
          const io::BatchPlan plan =
              io::plan_batch(recipe_from(product, inputs, folder, options), extension);
          std::vector<std::pair<Path, Path>> files;
          files.reserve(plan.files.size());
          for (const io::BatchFile& file : plan.files) files.emplace_back(file.input, file.output);
          return std::pair(files, texts_of(io::worded(keyword_spelling, plan.warnings)));
        });
  m.def("warnings_of_unmet", [](const std::vector<std::vector<Path>>& unmet_by_tile) {
    io::UnmetLines unmet;
    for (const std::vector<Path>& files : unmet_by_tile)
      unmet.add_tile({files.begin(), files.end()});
    return texts_of(io::worded(keyword_spelling, unmet.warnings()));
  });
  py::class_<io::LineCache, Lines>(m, "LineCache").def(py::init<bool>());
  engine.def("make", make)
      .def("run_step", run_step)
      .def("read",
           [](const Engine& self, const Path& path, const py::dict& options) {
             const io::ReadOptions read = recipe_from(options, io::reading_alone).read;
             io::Cloud cloud = run_on(self, any_size, [&](const Options& call) {
               return io::Source(path, read, call).read_cloud(call, keyword_spelling);
             });
             return std::tuple(array_from<double>(std::move(cloud.points)), cloud.has_z,
                               texts_of(cloud.warnings));
           })
      .def("coordinate_system",
           [](const Engine& self, const Path& path) {
             const auto system = run_on(self, any_size, [&](const Options& call) {
               return io::Source(path, {}, call).description().coordinate_system;
             });
             return SystemFields(system.geo_keys, system.geo_doubles, system.geo_ascii, system.wkt);
           })
      .def("write_mesh",
           [](const Engine& self, const Path& path, const std::string& format, const Doubles& xyz,
              bool has_z, const Indices& triangles, const Indices& neighbors, bool compact) {
             const io::Mesh mesh{.points = rows_of<io::Row>(xyz),
                                 .triangles = rows_of<Triangle>(triangles),
                                 .has_z = has_z,
                                 .neighbors = rows_of<Triangle>(neighbors)};
             return write_file(self, io::Content::mesh, path, format,
                               [&](io::Output& out, const io::Format& as) {
                                 io::check_and_put_mesh(out, as, mesh, nullptr, compact);
                               });
           })
      .def("write_raster",
           [](const Engine& self, const Path& path, const std::string& format, const Doubles& cells,
              double west, double north, double cell, const SystemFields& system) {
             const auto& [keys, doubles, ascii, wkt] = system;
             const io::Raster raster{{west, north, cell, cells.shape(1), cells.shape(0)},
                                     span_of(cells),
                                     {keys, doubles, ascii, wkt}};
             return write_file(
                 self, io::Content::raster, path, format,
                 [&](io::Output& out, const io::Format& as) { io::put_raster(out, as, raster); },
                 raster.coordinate_system);
           });
}

}  // namespace naw::python
