#include <naw/naw.h>

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdio>
#include <exception>
#include <limits>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <stop_token>
#include <string>

#include <naw/naw.hpp>

struct naw_engine : naw::Engine {};
struct naw_triangulation : naw::Triangulation {
  /// The same mesh, if it was made with segments.
  std::optional<naw::ConstrainedTriangulation> constrained{};
};
struct naw_submesh : naw::Submesh {};
struct naw_hull : naw::Hull {};

struct naw_call {
  naw::Options options;
  std::stop_source stop;
  std::chrono::duration<double> timeout{std::numeric_limits<double>::infinity()};
  // Of fixed size, so that a failed allocation can be reported too.
  std::array<char, 256> message{};
  std::size_t row = NAW_NO_ROW;
};

namespace naw::c {
namespace {

constexpr naw_status status_of(ErrorCode code) { return static_cast<naw_status>(code); }

static_assert(NAW_INVALID_ARGUMENT == status_of(ErrorCode::invalid_argument));
static_assert(NAW_NON_FINITE == status_of(ErrorCode::non_finite));
static_assert(NAW_TOO_MANY_POINTS == status_of(ErrorCode::too_many_points));
static_assert(NAW_OUT_OF_MEMORY == status_of(ErrorCode::out_of_memory));
static_assert(NAW_BAD_FILE == status_of(ErrorCode::bad_file));
static_assert(NAW_IO == status_of(ErrorCode::io));
static_assert(NAW_CANCELLED == status_of(ErrorCode::cancelled));
static_assert(NAW_DEADLINE_EXCEEDED == status_of(ErrorCode::deadline_exceeded));
static_assert(NAW_MEMORY_LIMIT == status_of(ErrorCode::memory_limit));
static_assert(NAW_CROSSING_SEGMENTS == status_of(ErrorCode::crossing_segments));
static_assert(sizeof(Segment) == 2 * sizeof(std::uint32_t));
static_assert(sizeof(naw_added_point) == sizeof(AddedPoint) &&
              offsetof(naw_added_point, segments) == offsetof(AddedPoint, segments));
static_assert(NAW_NONE == none);
static_assert(NAW_DEFAULT_RETAIN_LIMIT == EngineOptions{}.retain_limit);
static_assert(sizeof(Triangle) == 3 * sizeof(std::uint32_t) && sizeof(Plane) == 4 * sizeof(double));

naw_status record(naw_call* call, naw_status status, const char* message,
                  std::size_t row = NAW_NO_ROW) noexcept {
  if (call != nullptr) {
    std::snprintf(call->message.data(), call->message.size(), "%s", message);
    call->row = row;
  }
  return status;
}

/// Puts a new handle from make() in `out`. All that can throw runs in here.
template <class Handle, class Make>
naw_status create(naw_call* call, Handle** out, const Make& make) noexcept {
  if (out == nullptr) return record(call, NAW_INVALID_ARGUMENT, "the result's pointer is null");
  *out = nullptr;
  try {
    *out = new Handle{make()};
    return record(call, NAW_OK, "");
  } catch (const Error& error) {
    return record(call, status_of(error.code()), error.what(), error.row().value_or(NAW_NO_ROW));
  } catch (const std::bad_alloc&) {
    return record(call, NAW_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return record(call, NAW_UNEXPECTED, error.what());
  } catch (...) {
    return record(call, NAW_UNEXPECTED, "an unknown exception");
  }
}

const Engine& checked(const naw_engine* engine) {
  if (engine == nullptr) throw Error(ErrorCode::invalid_argument, "the engine is null");
  return *engine;
}

template <std::size_t Dim>
Points<Dim> view(const void* points, naw_scalar type, std::size_t count, std::size_t stride) {
  const auto of = [&]<class T>(const T* data) {
    return Points<Dim>(data, count, stride != 0 ? stride : Dim * sizeof(T));
  };
  if (type == NAW_DOUBLE) return of(static_cast<const double*>(points));
  if (type == NAW_FLOAT) return of(static_cast<const float*>(points));
  throw Error(ErrorCode::invalid_argument,
              "the type " + std::to_string(type) + " is neither NAW_DOUBLE nor NAW_FLOAT");
}

Options options_of(const naw_call* call) {
  using Clock = std::chrono::steady_clock;
  // The clock's ticks overflow in about 292 years.
  constexpr std::chrono::years as_good_as_never{100};
  if (call == nullptr) return {};
  Options options = call->options;
  options.stop_token = call->stop.get_token();
  if (call->timeout < as_good_as_never) {
    options.deadline = Clock::now() + std::chrono::ceil<Clock::duration>(call->timeout);
  }
  return options;
}

/// Runs `action` unless one of the pointers is null.
template <class Action, class... Targets>
naw_status with(const Action& action, const Targets*... pointers) noexcept {
  if ((!pointers || ...)) return NAW_INVALID_ARGUMENT;
  action();
  return NAW_OK;
}

template <class Handle, class Member, class Value>
naw_status get(const Handle* handle, Member member, Value* value) noexcept {
  return with([&] { *value = (handle->*member)(); }, handle, value);
}

template <class Handle, class Member, class Scalar>
naw_status get(const Handle* handle, Member member, const Scalar** items,
               std::size_t* count) noexcept {
  const auto read = [&] {
    const auto span = (handle->*member)();
    *items = reinterpret_cast<const Scalar*>(span.data());
    *count = span.size();
  };
  return with(read, handle, items, count);
}

/// As get(), for a member of ConstrainedTriangulation.
template <class Member, class... Outputs>
naw_status get_constrained(const naw_triangulation* mesh, Member member,
                           Outputs*... outputs) noexcept {
  if (mesh == nullptr) return NAW_INVALID_ARGUMENT;
  if (mesh->constrained) return get(&*mesh->constrained, member, outputs...);
  return with([&] { ((*outputs = {}), ...); }, outputs...);
}

}  // namespace
}  // namespace naw::c

const char* naw_version() { return NAW_VERSION; }

naw_status naw_engine_create(unsigned threads, size_t retain_limit, naw_engine** engine) {
  return naw::c::create(nullptr, engine, [&] {
    return naw::Engine({.threads = threads, .retain_limit = retain_limit});
  });
}

naw_status naw_engine_release_memory(const naw_engine* engine) {
  return naw::c::with([&] { engine->release_memory(); }, engine);
}

naw_status naw_call_create(naw_call** call) {
  return naw::c::create(nullptr, call, [] { return naw_call(); });
}

naw_status naw_call_set_skip_invalid(naw_call* call, int skip) {
  return naw::c::with([&] { call->options.skip_invalid = skip != 0; }, call);
}

naw_status naw_call_set_timeout(naw_call* call, double seconds) {
  if (!(seconds >= 0)) return NAW_INVALID_ARGUMENT;
  return naw::c::with([&] { call->timeout = std::chrono::duration<double>(seconds); }, call);
}

naw_status naw_call_set_memory_limit(naw_call* call, size_t bytes) {
  return naw::c::with([&] { call->options.memory_limit = bytes; }, call);
}

naw_status naw_call_set_crossings(naw_call* call, naw_crossings crossings) {
  const bool splits = crossings == NAW_CROSSINGS_SPLIT;
  if (call == nullptr || (!splits && crossings != NAW_CROSSINGS_REFUSE))
    return NAW_INVALID_ARGUMENT;
  call->options.crossings = splits ? naw::Crossings::split : naw::Crossings::refuse;
  return NAW_OK;
}

naw_status naw_call_cancel(naw_call* call) {
  return naw::c::with([&] { call->stop.request_stop(); }, call);
}

naw_status naw_call_error_message(const naw_call* call, const char** message) {
  return naw::c::with([&] { *message = call->message.data(); }, call, message);
}

naw_status naw_call_error_row(const naw_call* call, size_t* row) {
  return naw::c::with([&] { *row = call->row; }, call, row);
}

naw_status naw_delaunay(const naw_engine* engine, naw_call* call, const void* points,
                        naw_scalar type, size_t count, size_t stride, naw_triangulation** mesh) {
  using namespace naw::c;
  return create(call, mesh, [&] {
    return checked(engine).delaunay(view<2>(points, type, count, stride), options_of(call));
  });
}

naw_status naw_convex_hull_2d(const naw_engine* engine, naw_call* call, const void* points,
                              naw_scalar type, size_t count, size_t stride, naw_hull** hull) {
  using namespace naw::c;
  return create(call, hull, [&] {
    return checked(engine).convex_hull(view<2>(points, type, count, stride), options_of(call));
  });
}

naw_status naw_convex_hull_3d(const naw_engine* engine, naw_call* call, const void* points,
                              naw_scalar type, size_t count, size_t stride, naw_hull** hull) {
  using namespace naw::c;
  return create(call, hull, [&] {
    return checked(engine).convex_hull(view<3>(points, type, count, stride), options_of(call));
  });
}

naw_status naw_constrained_delaunay(const naw_engine* engine, naw_call* call, const void* points,
                                    naw_scalar type, size_t count, size_t stride,
                                    const uint32_t* segments, size_t segment_count,
                                    naw_triangulation** mesh) {
  using namespace naw::c;
  return create(call, mesh, [&] {
    if (segments == nullptr && segment_count > 0) {
      throw naw::Error(naw::ErrorCode::invalid_argument, "the segments are null");
    }
    const naw::ConstrainedTriangulation made = checked(engine).constrained_delaunay(
        view<2>(points, type, count, stride),
        {reinterpret_cast<const naw::Segment*>(segments), segment_count}, options_of(call));
    return naw_triangulation{made, made};
  });
}

naw_status naw_inside(const naw_engine* engine, naw_call* call, const naw_triangulation* mesh,
                      naw_submesh** part) {
  using namespace naw::c;
  return create(call, part, [&] {
    if (mesh == nullptr || !mesh->constrained) {
      throw naw::Error(naw::ErrorCode::invalid_argument,
                       "the mesh is not from naw_constrained_delaunay");
    }
    naw::Submesh inside;
    checked(engine).execute([&] { inside = naw::inside(*mesh->constrained, options_of(call)); });
    return inside;
  });
}

naw_status naw_triangulation_triangles(const naw_triangulation* mesh, const uint32_t** items,
                                       size_t* count) {
  return naw::c::get(mesh, &naw::Triangulation::triangles, items, count);
}

naw_status naw_triangulation_neighbors(const naw_triangulation* mesh, const uint32_t** items,
                                       size_t* count) {
  return naw::c::get(mesh, &naw::Triangulation::neighbors, items, count);
}

naw_status naw_triangulation_boundary(const naw_triangulation* mesh, const uint32_t** items,
                                      size_t* count) {
  return naw::c::get(mesh, &naw::Triangulation::boundary, items, count);
}

naw_status naw_triangulation_representatives(const naw_triangulation* mesh, const uint32_t** items,
                                             size_t* count) {
  return naw::c::get(mesh, &naw::Triangulation::representatives, items, count);
}

naw_status naw_triangulation_dimension(const naw_triangulation* mesh, int* value) {
  return naw::c::get(mesh, &naw::Triangulation::dimension, value);
}

naw_status naw_triangulation_vertex_count(const naw_triangulation* mesh, size_t* value) {
  return naw::c::get(mesh, &naw::Triangulation::vertex_count, value);
}

naw_status naw_triangulation_skipped_count(const naw_triangulation* mesh, size_t* value) {
  return naw::c::get(mesh, &naw::Triangulation::skipped_count, value);
}

naw_status naw_triangulation_constrained_edges(const naw_triangulation* mesh, const uint8_t** items,
                                               size_t* count) {
  return naw::c::get_constrained(mesh, &naw::ConstrainedTriangulation::constrained_edges, items,
                                 count);
}

naw_status naw_triangulation_added_points(const naw_triangulation* mesh,
                                          const naw_added_point** items, size_t* count) {
  return naw::c::get_constrained(mesh, &naw::ConstrainedTriangulation::added_points, items, count);
}

naw_status naw_triangulation_path(const naw_triangulation* mesh, size_t segment,
                                  const uint32_t** items, size_t* count) {
  if (mesh == nullptr || !mesh->constrained || segment >= mesh->constrained->segment_count()) {
    return NAW_INVALID_ARGUMENT;
  }
  const std::span<const std::uint32_t> path = mesh->constrained->path(segment);
  const auto read = [&] {
    *items = path.data();
    *count = path.size();
  };
  return naw::c::with(read, items, count);
}

naw_status naw_triangulation_segment_count(const naw_triangulation* mesh, size_t* value) {
  return naw::c::get_constrained(mesh, &naw::ConstrainedTriangulation::segment_count, value);
}

naw_status naw_triangulation_crossing_count(const naw_triangulation* mesh, size_t* value) {
  return naw::c::get_constrained(mesh, &naw::ConstrainedTriangulation::crossing_count, value);
}

naw_status naw_submesh_triangles(const naw_submesh* part, const uint32_t** items, size_t* count) {
  return naw::c::get(part, &naw::Submesh::triangles, items, count);
}

naw_status naw_submesh_neighbors(const naw_submesh* part, const uint32_t** items, size_t* count) {
  return naw::c::get(part, &naw::Submesh::neighbors, items, count);
}

naw_status naw_submesh_source(const naw_submesh* part, size_t triangle, uint32_t* value) {
  if (part == nullptr || triangle >= part->triangles().size()) return NAW_INVALID_ARGUMENT;
  return naw::c::with([&] { *value = part->source(static_cast<std::uint32_t>(triangle)); }, value);
}

naw_status naw_hull_triangles(const naw_hull* hull, const uint32_t** items, size_t* count) {
  return naw::c::get(hull, &naw::Hull::triangles, items, count);
}

naw_status naw_hull_neighbors(const naw_hull* hull, const uint32_t** items, size_t* count) {
  return naw::c::get(hull, &naw::Hull::neighbors, items, count);
}

naw_status naw_hull_planes(const naw_hull* hull, const double** items, size_t* count) {
  return naw::c::get(hull, &naw::Hull::planes, items, count);
}

naw_status naw_hull_vertices(const naw_hull* hull, const uint32_t** items, size_t* count) {
  return naw::c::get(hull, &naw::Hull::vertices, items, count);
}

naw_status naw_hull_boundary(const naw_hull* hull, const uint32_t** items, size_t* count) {
  return naw::c::get(hull, &naw::Hull::boundary, items, count);
}

naw_status naw_hull_representatives(const naw_hull* hull, const uint32_t** items, size_t* count) {
  return naw::c::get(hull, &naw::Hull::representatives, items, count);
}

naw_status naw_hull_dimension(const naw_hull* hull, int* value) {
  return naw::c::get(hull, &naw::Hull::dimension, value);
}

naw_status naw_hull_skipped_count(const naw_hull* hull, size_t* value) {
  return naw::c::get(hull, &naw::Hull::skipped_count, value);
}

naw_status naw_hull_area(const naw_hull* hull, double* value) {
  return naw::c::get(hull, &naw::Hull::area, value);
}

naw_status naw_hull_volume(const naw_hull* hull, double* value) {
  return naw::c::get(hull, &naw::Hull::volume, value);
}

naw_status naw_hull_perimeter(const naw_hull* hull, double* value) {
  return naw::c::get(hull, &naw::Hull::perimeter, value);
}

void naw_engine_destroy(naw_engine* engine) { delete engine; }
void naw_call_destroy(naw_call* call) { delete call; }
void naw_triangulation_destroy(naw_triangulation* mesh) { delete mesh; }
void naw_submesh_destroy(naw_submesh* part) { delete part; }
void naw_hull_destroy(naw_hull* hull) { delete hull; }
