/* The C API, in C99. It keeps no global or thread-local state, and no exception leaves it.
 *
 * A null argument gives NAW_INVALID_ARGUMENT unless its comment allows it. A function that fails to
 * make a handle sets it to null. Each handle is destroyed once, in any order; null is ignored. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <naw/export.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The positive values are those of naw::ErrorCode. Later releases may add more. */
typedef int naw_status;
enum {
  NAW_UNEXPECTED = -1, /* A failure that has no other code; see the message. */
  NAW_OK = 0,
  NAW_INVALID_ARGUMENT = 1,
  NAW_NON_FINITE = 2,
  NAW_TOO_MANY_POINTS = 3,
  NAW_OUT_OF_MEMORY = 4,
  NAW_BAD_FILE = 5,
  NAW_IO = 6,
  NAW_CANCELLED = 7,
  NAW_DEADLINE_EXCEEDED = 8,
  NAW_MEMORY_LIMIT = 9,
  NAW_CROSSING_SEGMENTS = 10
};

/* The type of a coordinate. */
typedef int naw_scalar;
enum { NAW_DOUBLE = 1, NAW_FLOAT = 2 };

/* What naw_constrained_delaunay does with segments that cross: fail, or add a point there. */
typedef int naw_crossings;
enum { NAW_CROSSINGS_REFUSE = 0, NAW_CROSSINGS_SPLIT = 1 };

/* The index of nothing: the outside of a mesh, or a row that was skipped. */
#define NAW_NONE UINT32_MAX
#define NAW_NO_ROW SIZE_MAX
#define NAW_DEFAULT_RETAIN_LIMIT ((size_t)256 << 20)

/* The library's release, as "major.minor.patch". */
NAW_API const char* naw_version(void);

/* A thread limit and memory pools. Any number of threads may use one engine at once. */
typedef struct naw_engine naw_engine;

/* 0 threads means one for each core, within a container's CPU quota. At most `retain_limit` idle
   bytes are kept for later calls. */
NAW_API naw_status naw_engine_create(unsigned threads, size_t retain_limit, naw_engine** engine);
NAW_API naw_status naw_engine_release_memory(const naw_engine* engine);
NAW_API void naw_engine_destroy(naw_engine* engine);

/* A computation's settings, and its error. It may be reused, but by one thread at a time: only
 * naw_call_cancel may overlap another use. */
typedef struct naw_call naw_call;

NAW_API naw_status naw_call_create(naw_call** call);
/* If not 0, rows with a NaN or infinite coordinate are left out instead of failing. */
NAW_API naw_status naw_call_set_skip_invalid(naw_call* call, int skip);
/* Counts from the start of each computation. Not negative; the default is infinity. */
NAW_API naw_status naw_call_set_timeout(naw_call* call, double seconds);
/* A computation whose memory estimate is above this fails at once. The default is SIZE_MAX. */
NAW_API naw_status naw_call_set_memory_limit(naw_call* call, size_t bytes);
/* The default is NAW_CROSSINGS_REFUSE. */
NAW_API naw_status naw_call_set_crossings(naw_call* call, naw_crossings crossings);
/* From any thread: stops the running computation, and every later one with this handle. */
NAW_API naw_status naw_call_cancel(naw_call* call);
/* Why the last computation failed, in one line; "" if it did not. It lasts until the next one. */
NAW_API naw_status naw_call_error_message(const naw_call* call, const char** message);
/* The zero-based input row at fault, or NAW_NO_ROW. */
NAW_API naw_status naw_call_error_row(const naw_call* call, size_t* row);
NAW_API void naw_call_destroy(naw_call* call);

/* Results are immutable, and refer neither to the input nor to the engine's or call's handle. */
typedef struct naw_triangulation naw_triangulation;
typedef struct naw_hull naw_hull;
typedef struct naw_submesh naw_submesh;

/* The computations. `points` is `count` rows of 2 or 3 adjacent coordinates, `stride` bytes apart;
 * a stride of 0 means packed. It need not be aligned, and may be null if `count` is 0. `call` may
 * be null, for the default settings. */
NAW_API naw_status naw_delaunay(const naw_engine* engine, naw_call* call, const void* points,
                                naw_scalar type, size_t count, size_t stride,
                                naw_triangulation** mesh);
NAW_API naw_status naw_convex_hull_2d(const naw_engine* engine, naw_call* call, const void* points,
                                      naw_scalar type, size_t count, size_t stride,
                                      naw_hull** hull);
NAW_API naw_status naw_convex_hull_3d(const naw_engine* engine, naw_call* call, const void* points,
                                      naw_scalar type, size_t count, size_t stride,
                                      naw_hull** hull);
/* `segments` is two rows for each of `segment_count`, and may be null if that is 0. The mesh's rows
 * are the input's, and then its added points. */
NAW_API naw_status naw_constrained_delaunay(const naw_engine* engine, naw_call* call,
                                            const void* points, naw_scalar type, size_t count,
                                            size_t stride, const uint32_t* segments,
                                            size_t segment_count, naw_triangulation** mesh);
/* The triangles behind an odd number of segments, which must form closed rings. `mesh` must be
 * from naw_constrained_delaunay. */
NAW_API naw_status naw_inside(const naw_engine* engine, naw_call* call,
                              const naw_triangulation* mesh, naw_submesh** part);

/* Each accessor gives the member of the same name in triangulation.hpp or hull.hpp. An array lasts
 * as long as its result, and may be null if it is empty. `count` is in items: a triangle or its
 * neighbours are 3 indices, and a plane is 4 doubles. */
NAW_API naw_status naw_triangulation_triangles(const naw_triangulation* mesh,
                                               const uint32_t** items, size_t* count);
NAW_API naw_status naw_triangulation_neighbors(const naw_triangulation* mesh,
                                               const uint32_t** items, size_t* count);
NAW_API naw_status naw_triangulation_boundary(const naw_triangulation* mesh, const uint32_t** items,
                                              size_t* count);
NAW_API naw_status naw_triangulation_representatives(const naw_triangulation* mesh,
                                                     const uint32_t** items, size_t* count);
NAW_API naw_status naw_triangulation_dimension(const naw_triangulation* mesh, int* value);
NAW_API naw_status naw_triangulation_vertex_count(const naw_triangulation* mesh, size_t* value);
NAW_API naw_status naw_triangulation_skipped_count(const naw_triangulation* mesh, size_t* value);
NAW_API void naw_triangulation_destroy(naw_triangulation* mesh);

/* A vertex where two segments cross. */
typedef struct naw_added_point {
  double point[2];
  uint32_t segments[2];
} naw_added_point;

/* These are members in constrained.hpp and query.hpp. A mesh from naw_delaunay has no segments, and
 * its arrays here are empty. An index that is out of range gives NAW_INVALID_ARGUMENT. */
NAW_API naw_status naw_triangulation_constrained_edges(const naw_triangulation* mesh,
                                                       const uint8_t** items, size_t* count);
NAW_API naw_status naw_triangulation_added_points(const naw_triangulation* mesh,
                                                  const naw_added_point** items, size_t* count);
NAW_API naw_status naw_triangulation_path(const naw_triangulation* mesh, size_t segment,
                                          const uint32_t** items, size_t* count);
NAW_API naw_status naw_triangulation_segment_count(const naw_triangulation* mesh, size_t* value);
NAW_API naw_status naw_triangulation_crossing_count(const naw_triangulation* mesh, size_t* value);

NAW_API naw_status naw_submesh_triangles(const naw_submesh* part, const uint32_t** items,
                                         size_t* count);
NAW_API naw_status naw_submesh_neighbors(const naw_submesh* part, const uint32_t** items,
                                         size_t* count);
NAW_API naw_status naw_submesh_source(const naw_submesh* part, size_t triangle, uint32_t* value);
NAW_API void naw_submesh_destroy(naw_submesh* part);

NAW_API naw_status naw_hull_triangles(const naw_hull* hull, const uint32_t** items, size_t* count);
NAW_API naw_status naw_hull_neighbors(const naw_hull* hull, const uint32_t** items, size_t* count);
NAW_API naw_status naw_hull_planes(const naw_hull* hull, const double** items, size_t* count);
NAW_API naw_status naw_hull_vertices(const naw_hull* hull, const uint32_t** items, size_t* count);
NAW_API naw_status naw_hull_boundary(const naw_hull* hull, const uint32_t** items, size_t* count);
NAW_API naw_status naw_hull_representatives(const naw_hull* hull, const uint32_t** items,
                                            size_t* count);
NAW_API naw_status naw_hull_dimension(const naw_hull* hull, int* value);
NAW_API naw_status naw_hull_skipped_count(const naw_hull* hull, size_t* value);
NAW_API naw_status naw_hull_area(const naw_hull* hull, double* value);
NAW_API naw_status naw_hull_volume(const naw_hull* hull, double* value);
NAW_API naw_status naw_hull_perimeter(const naw_hull* hull, double* value);
NAW_API void naw_hull_destroy(naw_hull* hull);

#ifdef __cplusplus
}
#endif
