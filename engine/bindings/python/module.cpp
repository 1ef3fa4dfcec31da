// naw._core: the C++ library as the Python package needs it. It is not public.
#include <pybind11/stl.h>

#include "formats/fault.hpp"
#include "glue.hpp"

namespace naw::python {
namespace {

/// One result or exception for each array.
template <std::size_t Dim, class T>
py::list run_batch(const Engine& engine, const std::vector<py::buffer>& arrays, bool skip_invalid,
                   std::vector<Result<T>> (Engine::*batch)(std::span<const Points<Dim>>,
                                                           const Options&) const) {
  std::vector<Points<Dim>> sets;
  std::size_t total = 0;
  for (const py::buffer& array : arrays) total += sets.emplace_back(view_of<Dim>(array)).size();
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

void bind_batches(EngineClass& engine) {
  using Arrays = const std::vector<py::buffer>&;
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

/// Returns ask(places, options) as an array of `Scalar`.
template <class Scalar, class Ask>
py::object answers(const Engine& engine, const py::buffer& queries, const Ask& ask) {
  const Points2 places = view_of<2>(queries);
  return array_from<Scalar>(
      run_on(engine, places.size(), [&](const Options& call) { return ask(places, call); }));
}

void bind_locator(EngineClass& engine) {
  using Array = const py::buffer&;
  engine
      .def(
          "locator",
          [](const Engine& self, const Triangulation& mesh, Array points) {
            const Points2 xy = view_of<2>(points);
            return run_on(self, xy.size(),
                          [&](const Options& call) { return Locator(mesh, xy, call); });
          },
          py::keep_alive<0, 3>())
      .def("locate",
           [](const Engine& self, const Locator& locator, Array queries) {
             return answers<std::int32_t>(self, queries,
                                          std::bind_front(&Locator::locate, &locator));
           })
      .def("nearest",
           [](const Engine& self, const Locator& locator, Array queries) {
             return answers<std::int32_t>(self, queries,
                                          std::bind_front(&Locator::nearest, &locator));
           })
      .def("interpolate", [](const Engine& self, const Locator& locator, Array queries,
                             const Doubles& values, bool natural) {
        const auto method = natural ? &Locator::interpolate_natural : &Locator::interpolate;
        const Points2 places = view_of<2>(queries);
        const std::size_t work =
            natural ? natural_work(places.size(), values.size()) : places.size();
        return array_from<double>(run_on(self, work, [&, z = span_of(values)](const Options& call) {
          return (locator.*method)(places, z, call);
        }));
      });
}

void bind_queries(EngineClass& engine) {
  using Mesh = const Triangulation&;
  using Array = const py::buffer&;
  engine
      .def("heights",
           [](const Engine& self, Mesh mesh, Array points, int rule) {
             const Points3 xyz = view_of<3>(points);
             return array_from<double>(run_on(self, xyz.size(), [&](const Options& call) {
               return vertex_heights(mesh, xyz, static_cast<HeightRule>(rule), call);
             }));
           })
      .def("vertex_neighbors",
           [](const Engine& self, Mesh mesh) {
             auto lists = run_on(self, mesh.vertex_count(),
                                 [&](const Options& call) { return vertex_neighbors(mesh, call); });
             return std::pair(array_from<std::ptrdiff_t>(std::move(lists.starts)),
                              array_from<std::int32_t>(std::move(lists.items)));
           })
      .def("trim",
           [](const Engine& self, Mesh mesh, Array points, double edge, double radius) {
             const Points2 xy = view_of<2>(points);
             return run_on(self, xy.size(), [&](const Options& call) {
               return trim(mesh, xy, {edge, radius}, call);
             });
           })
      .def("outlines",
           [](const Engine& self, const Submesh& part, Array points) {
             const Points2 xy = view_of<2>(points);
             py::list polygons;
             for (Outline& outline : run_on(self, xy.size(), [&](const Options& call) {
                    return outlines(part, xy, call);
                  })) {
               py::list rings;
               rings.append(array_from<std::int32_t>(std::move(outline.shell)));
               for (auto& hole : outline.holes)
                 rings.append(array_from<std::int32_t>(std::move(hole)));
               polygons.append(rings);
             }
             return polygons;
           })
      .def("contours",
           [](const Engine& self, const Submesh& part, Array points, const Doubles& values,
              const Doubles& levels) {
             const Points2 xy = view_of<2>(points);
             // Many levels make much work of few points.
             const std::size_t work = xy.size() * (1 + levels.size() / 16);
             Contours found = run_on(self, work, [&](const Options& call) {
               return contours(part, xy, span_of(values), span_of(levels), call);
             });
             return py::make_tuple(array_from<double>(std::move(found.levels)),
                                   array_from<std::ptrdiff_t>(std::move(found.lines.starts)),
                                   array_from<double>(std::move(found.lines.items)));
           })
      .def("raster", [](const Engine& self, const Submesh& part, Array points,
                        const Doubles& values, double cell, double outside, bool natural) {
        const auto method = natural ? rasterize_natural : rasterize;
        const Points2 xy = view_of<2>(points);
        const Grid grid = grid_over(part.whole(), xy, cell);
        const std::size_t places = grid.rows * grid.columns;
        const std::size_t work = xy.size() + (natural ? natural_work(places, xy.size()) : places);
        auto cells = run_on(self, work, [&, z = span_of(values)](const Options& call) {
          return method(part, xy, z, grid, outside, call);
        });
        return py::make_tuple(
            array_from<double>(std::move(cells)).attr("reshape")(grid.rows, grid.columns),
            grid.west, grid.north);
      });
}

RowLists<std::uint32_t> paths_of(const ConstrainedTriangulation& mesh) {
  RowLists<std::uint32_t> paths{{0}, {}};
  for (std::size_t segment = 0; segment < mesh.segment_count(); ++segment) {
    const std::span<const std::uint32_t> path = mesh.path(segment);
    paths.items.insert(paths.items.end(), path.begin(), path.end());
    paths.starts.push_back(paths.items.size());
  }
  return paths;
}

void bind_constrained(py::module_& m, EngineClass& engine) {
  using Mesh = ConstrainedTriangulation;
  py::class_<Mesh, Triangulation>(m, "ConstrainedTriangulation")
      .def_property_readonly("constrained_edges", viewing<std::int8_t>(&Mesh::constrained_edges))
      .def_property_readonly("crossing_count", &Mesh::crossing_count)
      .def("paths",
           [](const Mesh& self) {
             auto paths = paths_of(self);
             return std::pair(array_from<std::ptrdiff_t>(std::move(paths.starts)),
                              array_from<std::int32_t>(std::move(paths.items)));
           })
      .def("added", [](const Mesh& self) {
        std::vector<std::array<double, 2>> points;
        std::vector<Segment> segments;
        for (const AddedPoint& added : self.added_points()) {
          points.push_back(added.point);
          segments.push_back(added.segments);
        }
        return std::pair(array_from<double>(std::move(points)),
                         array_from<std::int32_t>(std::move(segments)));
      });
  engine
      .def(
          "constrained_delaunay",
          [](const Engine& self, const py::buffer& points, const Dense<std::int32_t>& rows,
             bool skip, bool split) {
            const Points2 xy = view_of<2>(points);
            const std::span segments(reinterpret_cast<const Segment*>(rows.data()),
                                     rows.size() / 2);
            // Few segments can cross very often.
            const std::size_t work = xy.size() + segments.size() * segments.size();
            return interruptibly(
                work,
                {.skip_invalid = skip, .crossings = split ? Crossings::split : Crossings::refuse},
                [&](const Options& call) { return self.constrained_delaunay(xy, segments, call); });
          })
      .def("inside", [](const Engine& self, const Mesh& mesh) {
        return run_on(self, mesh.vertex_count(),
                      [&](const Options& call) { return inside(mesh, call); });
      });
}

/// Returns the mesh, the kept rows and the greatest error.
py::tuple simplify_array(const Engine& engine, const py::buffer& points, double tolerance, int rule,
                         bool skip_invalid) {
  const Points3 xyz = view_of<3>(points);
  Simplification result =
      interruptibly(xyz.size(), {.skip_invalid = skip_invalid}, [&](const Options& call) {
        return engine.simplify(xyz, tolerance, static_cast<HeightRule>(rule), call);
      });
  return py::make_tuple(result.mesh, array_from<std::int32_t>(std::move(result.rows)),
                        result.max_error);
}

}  // namespace

PYBIND11_MODULE(_core, m) {
  py::register_local_exception_translator([](std::exception_ptr thrown) {  // NOLINT(performance-*)
    try {
      io::wording_faults(keyword_spelling, [&] { std::rethrow_exception(std::move(thrown)); });
    } catch (const Error& error) {
      const py::object exception = exception_for(error);
      PyErr_SetObject(exception.get_type().ptr(), exception.ptr());
    }
  });
  m.attr("version") = version();
  bind_memory(m);
  bind_results(m);
  EngineClass engine(m, "Engine");
  bind_batches(engine);
  bind_locator(engine);
  bind_queries(engine);
  bind_constrained(m, engine);
  engine.def("simplify", simplify_array);
  bind_scipy(m, engine);
  bind_cubic(engine);
  bind_files(m, engine);
}

}  // namespace naw::python
