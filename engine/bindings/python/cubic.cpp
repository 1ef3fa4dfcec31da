// What CloughTocher2DInterpolator needs: gradients at the vertices, and values on cubic patches.
#include <algorithm>

#include "glue.hpp"
#include "scipy/cubic_sampler.hpp"
#include "scipy/gradients.hpp"

namespace naw::python {
namespace {

py::object near_repeat_rows(const Engine& engine, const detail::Sampler& sampler) {
  return array_from<std::int32_t>(
      run_on(engine, sampler.locator().points().size(),
             [&](const Options& call) { return sampler.near_repeats(call); }));
}

/// Returns the derivatives, and whether they have converged.
py::tuple gradient_table(const Engine& engine, const Triangulation& mesh, const py::buffer& points,
                         const Doubles& values, double tolerance, std::uint32_t most_sweeps) {
  const Points2 xy = view_of<2>(points);
  const std::size_t width = values.shape(1);
  // More sweeps than the default can make much work of few values.
  constexpr std::size_t default_sweeps = 400;
  const std::size_t work = values.size() * std::max<std::size_t>(1, most_sweeps / default_sweeps);
  detail::EstimatedGradients found = run_on(engine, work, [&](const Options& call) {
    return detail::estimate_gradients(mesh, xy, span_of(values), width, {tolerance, most_sweeps},
                                      call);
  });
  return py::make_tuple(array_from<double>(std::move(found.derivatives)), found.converged);
}

py::object sample_cubic_table(const Engine& engine, const detail::Sampler& sampler,
                              const py::buffer& queries, const Doubles& values,
                              const Doubles& derivatives, const Doubles& outside) {
  const Points2 places = view_of<2>(queries);
  return array_from<double>(
      run_on(engine, places.size() * outside.size(), [&](const Options& call) {
        return detail::sample_cubic(sampler, places, span_of(values), span_of(derivatives),
                                    span_of(outside), call);
      }));
}

}  // namespace

void bind_cubic(EngineClass& engine) {
  engine.def("near_repeats", near_repeat_rows)
      .def("gradients", gradient_table)
      .def("sample_cubic", sample_cubic_table);
}

}  // namespace naw::python
