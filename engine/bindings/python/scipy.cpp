// What only SciPy's names need: tables of values, a tolerance, and the Voronoi diagram as a graph.
#include <pybind11/stl.h>

#include "glue.hpp"
#include "scipy/dual.hpp"
#include "scipy/sampler.hpp"
#include "scipy/tolerant_locator.hpp"

namespace naw::python {
namespace {

using detail::Sampler;
using detail::TolerantLocator;

Sampler make_sampler(const Engine& engine, const Triangulation& mesh, const py::buffer& points,
                     double shift_x, double shift_y) {
  const Points2 xy = view_of<2>(points);
  return run_on(engine, xy.size(), [&](const Options& call) {
    return Sampler::of(mesh, xy, {shift_x, shift_y}, call);
  });
}

py::object sample_table(const Engine& engine, const Sampler& sampler, const py::buffer& queries,
                        const Doubles& values, const Doubles& outside) {
  const Points2 places = view_of<2>(queries);
  return array_from<double>(
      run_on(engine, places.size() * outside.size(), [&](const Options& call) {
        return sampler.sample(places, span_of(values), span_of(outside), call);
      }));
}

py::object sample_natural_table(const Engine& engine, const Sampler& sampler,
                                const py::buffer& queries, const Doubles& values,
                                const Doubles& outside) {
  const Points2 places = view_of<2>(queries);
  const std::size_t work =
      natural_work(places.size() * outside.size(), sampler.locator().points().size());
  return array_from<double>(run_on(engine, work, [&](const Options& call) {
    return sampler.sample_natural(places, span_of(values), span_of(outside), call);
  }));
}

TolerantLocator make_tolerant_locator(const Engine& engine, const Triangulation& mesh,
                                      const py::buffer& points) {
  const Points2 xy = view_of<2>(points);
  return run_on(engine, xy.size(),
                [&](const Options& call) { return TolerantLocator::of(mesh, xy, call); });
}

py::object locate_within(const Engine& engine, const TolerantLocator& locator,
                         const py::buffer& queries, double tolerance) {
  const Points2 places = view_of<2>(queries);
  return array_from<std::int32_t>(run_on(engine, places.size(), [&](const Options& call) {
    return locator.locate(places, tolerance, call);
  }));
}

py::tuple dual_arrays(const Engine& engine, const Triangulation& mesh, const py::buffer& points) {
  const Points2 xy = view_of<2>(points);
  detail::Dual dual = run_on(engine, xy.size(),
                             [&](const Options& call) { return detail::dual_of(mesh, xy, call); });
  return py::make_tuple(array_from<double>(std::move(dual.vertices)),
                        array_from<std::int32_t>(std::move(dual.ridge_rows)),
                        array_from<std::int32_t>(std::move(dual.ridge_ends)),
                        array_from<std::ptrdiff_t>(std::move(dual.regions.starts)),
                        array_from<std::int32_t>(std::move(dual.regions.items)));
}

}  // namespace

void bind_scipy(py::module_& m, EngineClass& engine) {
  const py::class_<Sampler> sampler(m, "Sampler");
  const py::class_<TolerantLocator> locator(m, "TolerantLocator");
  engine.def("sampler", make_sampler, py::keep_alive<0, 3>())
      .def("sample", sample_table)
      .def("sample_natural", sample_natural_table)
      .def("tolerant_locator", make_tolerant_locator, py::keep_alive<0, 3>())
      .def("locate_within", locate_within)
      .def("dual", dual_arrays);
}

}  // namespace naw::python
