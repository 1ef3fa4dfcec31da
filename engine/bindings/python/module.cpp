// naw._core: the C++ library as the Python package needs it. It is not public.
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>
#include <naw/io.hpp>

#include "glue.hpp"

namespace naw::python {
namespace {

using Path = std::filesystem::path;

/// One result or exception for each array.
template <std::size_t Dim, class T>
py::list run_batch(const Engine& engine, const std::vector<py::array>& arrays, bool skip_invalid,
                   std::vector<Result<T>> (Engine::*batch)(std::span<const Points<Dim>>,
                                                           const Options&) const) {
  std::vector<Points<Dim>> sets;
  std::size_t total = 0;
  for (const py::array& array : arrays) total += sets.emplace_back(view_of<Dim>(array)).size();
  const auto results =
      interruptibly(total, {.skip_invalid = skip_invalid},
                    [&](const Options& options) { return (engine.*batch)(sets, options); });
  py::list outcomes;
  for (const Result<T>& result : results) {
    outcomes.append(result ? py::cast(result.value()) : exception_for(result.error()));
  }
  return outcomes;
}

void bind_results(py::module_& m) {
  py::class_<Triangulation>(m, "Triangulation")
      .def_property_readonly("triangles", viewing(&Triangulation::triangles))
      .def_property_readonly("neighbors", viewing(&Triangulation::neighbors))
      .def_property_readonly("boundary", viewing(&Triangulation::boundary))
      .def_property_readonly("representatives", viewing(&Triangulation::representatives))
      .def_property_readonly("vertex_count", &Triangulation::vertex_count)
      .def_property_readonly("dimension", &Triangulation::dimension);
  py::class_<Hull>(m, "Hull")
      .def_property_readonly("triangles", viewing(&Hull::triangles))
      .def_property_readonly("neighbors", viewing(&Hull::neighbors))
      .def_property_readonly("planes", viewing<double>(&Hull::planes))
      .def_property_readonly("vertices", viewing(&Hull::vertices))
      .def_property_readonly("boundary", viewing(&Hull::boundary))
      .def_property_readonly("area", &Hull::area)
      .def_property_readonly("volume", &Hull::volume)
      .def_property_readonly("perimeter", &Hull::perimeter)
      .def_property_readonly("dimension", &Hull::dimension);
  py::class_<Submesh>(m, "Submesh")
      .def_property_readonly("triangles", viewing(&Submesh::triangles))
      .def_property_readonly("neighbors", viewing(&Submesh::neighbors));
  const py::class_<Locator> locator(m, "Locator");
}

// An engine is never destroyed: in a forked child, its threads would be waited for in vain.
using EngineClass = py::class_<Engine, std::unique_ptr<Engine, py::nodelete>>;

void bind_jobs(EngineClass& engine) {
  using Arrays = const std::vector<py::array>&;
  engine.def(py::init([](unsigned threads) { return new Engine({.threads = threads}); }))
      .def("release_memory", &Engine::release_memory)
      .def("delaunay",
           [](const Engine& self, Arrays sets, bool skip) {
             return run_batch<2>(self, sets, skip, &Engine::delaunay_batch);
           })
      .def("polygons",
           [](const Engine& self, Arrays sets, bool skip) {
             return run_batch<2, Hull>(self, sets, skip, &Engine::convex_hull_batch);
           })
      .def("solids", [](const Engine& self, Arrays sets, bool skip) {
        return run_batch<3, Hull>(self, sets, skip, &Engine::convex_hull_batch);
      });
}

std::span<const double> span_of(const Doubles& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

void bind_queries(EngineClass& engine) {
  using Mesh = const Triangulation&;
  using Array = const py::array&;
  engine
      .def(
          "locator",
          [](const Engine& self, Mesh mesh, Array points) {
            return run_on(self, [&, xy = view_of<2>(points)] { return Locator(mesh, xy); });
          },
          py::keep_alive<0, 3>())
      .def("locate",
           [](const Engine& self, const Locator& locator, Array queries) {
             return array_from<std::int32_t>(
                 run_on(self, [&, at = view_of<2>(queries)] { return locator.locate(at); }));
           })
      .def("nearest",
           [](const Engine& self, const Locator& locator, Array queries) {
             return array_from<std::int32_t>(
                 run_on(self, [&, at = view_of<2>(queries)] { return locator.nearest(at); }));
           })
      .def("interpolate",
           [](const Engine& self, const Locator& locator, Array queries, const Doubles& values) {
             return array_from<double>(
                 run_on(self, [&, at = view_of<2>(queries), z = span_of(values)] {
                   return locator.interpolate(at, z);
                 }));
           })
      .def("heights",
           [](const Engine& self, Mesh mesh, Array points, int rule) {
             return array_from<double>(run_on(self, [&, xyz = view_of<3>(points)] {
               return vertex_heights(mesh, xyz, static_cast<HeightRule>(rule));
             }));
           })
      .def("vertex_neighbors",
           [](const Engine& self, Mesh mesh) {
             auto lists = run_on(self, [&] { return vertex_neighbors(mesh); });
             return std::pair(array_from<std::ptrdiff_t>(std::move(lists.starts)),
                              array_from<std::int32_t>(std::move(lists.items)));
           })
      .def("trim",
           [](const Engine& self, Mesh mesh, Array points, double edge, double radius) {
             return run_on(self,
                           [&, xy = view_of<2>(points)] { return trim(mesh, xy, {edge, radius}); });
           })
      .def("outlines",
           [](const Engine& self, const Submesh& part, Array points) {
             py::list polygons;
             for (Outline& outline :
                  run_on(self, [&, xy = view_of<2>(points)] { return outlines(part, xy); })) {
               py::list rings;
               rings.append(array_from<std::int32_t>(std::move(outline.shell)));
               for (auto& hole : outline.holes)
                 rings.append(array_from<std::int32_t>(std::move(hole)));
               polygons.append(rings);
             }
             return polygons;
           })
      .def("raster", [](const Engine& self, const Submesh& part, Array points,
                        const Doubles& values, double cell, double outside) {
        const Points2 xy = view_of<2>(points);
        const Grid grid = grid_over(part.whole(), xy, cell);
        auto cells = run_on(
            self, [&, z = span_of(values)] { return rasterize(part, xy, z, grid, outside); });
        return py::make_tuple(
            array_from<double>(std::move(cells)).reshape({grid.rows, grid.columns}), grid.west,
            grid.north);
      });
}

void bind_files(EngineClass& engine) {
  using Indices = py::array_t<std::int32_t, py::array::c_style | py::array::forcecast>;
  engine
      .def("read",
           [](const Engine& self, const Path& path, bool skip_invalid,
              const std::vector<std::string>& columns, const std::vector<std::uint8_t>& classes,
              int decimal, std::optional<std::size_t> skip_lines, const std::string& format) {
             io::Cloud cloud = run_on(self, [&] {
               return io::read(path, {.skip_invalid = skip_invalid,
                                      .columns = columns,
                                      .decimal = static_cast<io::DecimalMark>(decimal),
                                      .skip_lines = skip_lines,
                                      .format = format,
                                      .classes = classes});
             });
             return std::pair(array_from<double>(std::move(cloud.points)), cloud.has_z);
           })
      .def("write", [](const Engine& self, const Path& path, const std::string& format,
                       const Doubles& xyz, bool has_z, const Indices& triangles,
                       const Indices& neighbors) {
        const auto rows = []<class Row>(const py::array& array, Row /*kind*/) {
          return std::span(static_cast<const Row*>(array.data()),
                           static_cast<std::size_t>(array.size()) / 3);
        };
        const io::Mesh mesh{.points = rows(xyz, std::array<double, 3>{}),
                            .triangles = rows(triangles, Triangle{}),
                            .has_z = has_z,
                            .neighbors = rows(neighbors, Triangle{})};
        return run_on(self, [&] {
          std::vector<std::string> losses;
          io::write(path, mesh,
                    {.format = format, .warn = [&](const auto& loss) { losses.push_back(loss); }});
          return losses;
        });
      });
}

}  // namespace

PYBIND11_MODULE(_core, m) {
  py::register_local_exception_translator([](std::exception_ptr thrown) {  // NOLINT(performance-*)
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
      const py::object exception = exception_for(error);
      PyErr_SetObject(exception.get_type().ptr(), exception.ptr());
    }
  });
  m.attr("version") = version();
  bind_results(m);
  EngineClass engine(m, "Engine");
  bind_jobs(engine);
  bind_queries(engine);
  bind_files(engine);
}

}  // namespace naw::python
