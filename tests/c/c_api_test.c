#include <math.h>
#include <pthread.h>
#include <string.h>

#include <naw/naw.h>

#include "check.h"

static const double square[] = {0, 0, 2, 0, 2, 2, 0, 2, 1, 1, 2, 0}; /* a centre, and a repeat */

static int error_is(const naw_call* call, const char* words, size_t wanted_row) {
  const char* message = NULL;
  size_t row = 0;
  OK(naw_call_error_message(call, &message));
  OK(naw_call_error_row(call, &row));
  return row == wanted_row && (*words ? strstr(message, words) != NULL : *message == 0);
}

static naw_status triangulate_square(const naw_engine* engine, naw_call* call) {
  naw_triangulation* mesh = NULL;
  const naw_status status = naw_delaunay(engine, call, square, NAW_DOUBLE, 6, 0, &mesh);
  naw_triangulation_destroy(mesh);
  return status;
}

static void a_triangulation_outlives_its_engine(void) {
  naw_engine* engine = NULL;
  naw_triangulation* mesh = NULL;
  OK(naw_engine_create(1, 0, &engine));
  OK(naw_delaunay(engine, NULL, square, NAW_DOUBLE, 6, 0, &mesh));
  naw_engine_destroy(engine);

  const uint32_t *corners, *neighbors, *rows;
  size_t count;
  int dimension;
  OK(naw_triangulation_triangles(mesh, &corners, &count));
  CHECK(count == 4);
  OK(naw_triangulation_neighbors(mesh, &neighbors, &count));
  for (size_t i = 0; i < 12; ++i) CHECK((corners[i] == 4) == (neighbors[i] == NAW_NONE));
  OK(naw_triangulation_boundary(mesh, &rows, &count));
  CHECK(count == 4 && rows[0] == 0 && rows[3] == 3);
  OK(naw_triangulation_representatives(mesh, &rows, &count));
  CHECK(count == 6 && rows[5] == 1);
  OK(naw_triangulation_vertex_count(mesh, &count));
  CHECK(count == 5);
  OK(naw_triangulation_dimension(mesh, &dimension));
  CHECK(dimension == 2);
  REFUSED(naw_triangulation_triangles(mesh, NULL, &count));
  REFUSED(naw_triangulation_triangles(mesh, &rows, NULL));
  REFUSED(naw_triangulation_dimension(mesh, NULL));
  naw_triangulation_destroy(mesh);
}

static void a_solid_from_strided_floats(const naw_engine* engine) {
  const float rows[5][4] = {
      {0, 0, 0, NAN}, {6, 0, 0, NAN}, {0, 6, 0, NAN}, {0, 0, 6, NAN}, {1, 1, 1, NAN}};
  naw_hull* hull = NULL;
  OK(naw_convex_hull_3d(engine, NULL, rows, NAW_FLOAT, 5, sizeof rows[0], &hull));

  const uint32_t *corners, *items;
  const double* planes;
  size_t count;
  double value;
  OK(naw_hull_triangles(hull, &corners, &count));
  CHECK(count == 4);
  OK(naw_hull_neighbors(hull, &items, &count));
  /* In a tetrahedron, the face opposite a corner is the one face without it. */
  for (size_t i = 0; i < 36; ++i)
    CHECK(corners[3 * (size_t)items[i / 3] + i % 3] != corners[i / 3]);
  OK(naw_hull_planes(hull, &planes, &count));
  CHECK(count == 4);
  for (const double* p = planes; p < planes + 16; p += 4) CHECK(p[0] + p[1] + p[2] + p[3] < 0);
  OK(naw_hull_vertices(hull, &items, &count));
  CHECK(count == 4 && items[3] == 3);
  OK(naw_hull_representatives(hull, &items, &count));
  CHECK(count == 5 && items[4] == NAW_NONE);
  OK(naw_hull_volume(hull, &value));
  CHECK(fabs(value - 36) < 1e-9);
  naw_hull_destroy(hull);
}

static void a_polygon(const naw_engine* engine) {
  naw_hull* hull = NULL;
  const uint32_t* rows;
  size_t count;
  double area, perimeter;
  int dimension;
  OK(naw_convex_hull_2d(engine, NULL, square, NAW_DOUBLE, 6, 0, &hull));
  OK(naw_hull_boundary(hull, &rows, &count));
  OK(naw_hull_area(hull, &area));
  OK(naw_hull_perimeter(hull, &perimeter));
  OK(naw_hull_dimension(hull, &dimension));
  CHECK(count == 4 && area == 4 && perimeter == 8 && dimension == 2);
  naw_hull_destroy(hull);
  OK(naw_convex_hull_2d(engine, NULL, NULL, NAW_FLOAT, 0, 0, &hull));
  OK(naw_hull_dimension(hull, &dimension));
  CHECK(dimension == -1);
  naw_hull_destroy(hull);
}

static void segments_are_kept_or_split(const naw_engine* engine, naw_call* call) {
  static const uint32_t diagonals[] = {0, 2, 1, 3};
  naw_triangulation* mesh = NULL;
  CHECK(naw_constrained_delaunay(engine, call, square, NAW_DOUBLE, 4, 0, diagonals, 2, &mesh) ==
        NAW_CROSSING_SEGMENTS);
  CHECK(mesh == NULL);
  REFUSED(naw_constrained_delaunay(engine, call, square, NAW_DOUBLE, 3, 0, diagonals, 2, &mesh));
  REFUSED(naw_constrained_delaunay(engine, call, square, NAW_DOUBLE, 4, 0, NULL, 2, &mesh));
  REFUSED(naw_call_set_crossings(call, 2));
  OK(naw_call_set_crossings(call, NAW_CROSSINGS_SPLIT));
  OK(naw_constrained_delaunay(engine, call, square, NAW_DOUBLE, 4, 0, diagonals, 2, &mesh));
  OK(naw_call_set_crossings(call, NAW_CROSSINGS_REFUSE));

  const naw_added_point* added;
  const uint32_t *corners, *path;
  const uint8_t* bits;
  size_t count;
  OK(naw_triangulation_added_points(mesh, &added, &count));
  CHECK(count == 1 && added->point[0] == 1 && added->point[1] == 1 && added->segments[1] == 1);
  OK(naw_triangulation_crossing_count(mesh, &count));
  CHECK(count == 1);
  OK(naw_triangulation_segment_count(mesh, &count));
  CHECK(count == 2);
  OK(naw_triangulation_path(mesh, 1, &path, &count));
  CHECK(count == 3 && path[0] == 1 && path[1] == 4 && path[2] == 3);
  REFUSED(naw_triangulation_path(mesh, 2, &path, &count));
  REFUSED(naw_triangulation_path(mesh, 0, NULL, &count));
  OK(naw_triangulation_triangles(mesh, &corners, &count));
  OK(naw_triangulation_constrained_edges(mesh, &bits, &count));
  CHECK(count == 4);
  for (size_t i = 0; i < 12; ++i) CHECK((bits[i / 3] >> i % 3 & 1) == (corners[i] != 4));
  naw_triangulation_destroy(mesh);
}

static void an_inside_outlives_its_mesh(const naw_engine* engine) {
  static const uint32_t ring[] = {0, 1, 1, 4, 4, 0};
  naw_triangulation* mesh = NULL;
  naw_submesh* part = NULL;
  const uint32_t *all, *items;
  size_t count;
  uint32_t source;
  OK(naw_constrained_delaunay(engine, NULL, square, NAW_DOUBLE, 6, 0, ring, 2, &mesh));
  REFUSED(naw_inside(engine, NULL, mesh, &part));
  naw_triangulation_destroy(mesh);
  OK(naw_constrained_delaunay(engine, NULL, square, NAW_DOUBLE, 6, 0, ring, 3, &mesh));
  OK(naw_inside(engine, NULL, mesh, &part));
  OK(naw_triangulation_triangles(mesh, &all, &count));
  OK(naw_submesh_triangles(part, &items, &count));
  OK(naw_submesh_source(part, 0, &source));
  CHECK(count == 1 && memcmp(items, all + 3 * (size_t)source, 3 * sizeof *all) == 0);
  naw_triangulation_destroy(mesh);
  CHECK(items[0] + items[1] + items[2] == 5);
  OK(naw_submesh_neighbors(part, &items, &count));
  CHECK(count == 1 && items[0] == NAW_NONE);
  REFUSED(naw_submesh_source(part, 1, &source));
  naw_submesh_destroy(part);
}

static void a_plain_mesh_has_no_segments(const naw_engine* engine) {
  naw_triangulation* mesh = NULL;
  naw_submesh* part = NULL;
  const uint8_t* bits;
  size_t count = 1;
  OK(naw_delaunay(engine, NULL, square, NAW_DOUBLE, 6, 0, &mesh));
  OK(naw_triangulation_constrained_edges(mesh, &bits, &count));
  CHECK(count == 0);
  REFUSED(naw_triangulation_segment_count(mesh, NULL));
  REFUSED(naw_triangulation_segment_count(NULL, &count));
  REFUSED(naw_inside(engine, NULL, mesh, &part));
  naw_triangulation_destroy(mesh);
}

static void a_bad_row_is_named_or_skipped(const naw_engine* engine, naw_call* call) {
  const float xy[] = {0, 0, 1, 0, NAN, 0, 0, 1};
  naw_triangulation* mesh = (naw_triangulation*)call; /* anything but null */
  naw_hull* hull = NULL;
  size_t in_mesh, in_hull;
  CHECK(naw_delaunay(engine, call, xy, NAW_FLOAT, 4, 0, &mesh) == NAW_NON_FINITE);
  CHECK(mesh == NULL && error_is(call, "row 2", 2));
  OK(naw_call_set_skip_invalid(call, 1));
  OK(naw_delaunay(engine, call, xy, NAW_FLOAT, 4, 0, &mesh));
  CHECK(error_is(call, "", NAW_NO_ROW));
  OK(naw_convex_hull_2d(engine, call, xy, NAW_FLOAT, 4, 0, &hull));
  OK(naw_triangulation_skipped_count(mesh, &in_mesh));
  OK(naw_hull_skipped_count(hull, &in_hull));
  CHECK(in_mesh == 1 && in_hull == 1);
  naw_triangulation_destroy(mesh);
  naw_hull_destroy(hull);
}

static void bad_arguments_give_a_status(const naw_engine* engine, naw_call* call) {
  naw_engine* other = NULL;
  naw_hull* hull = NULL;
  const uint32_t* items;
  const char* message;
  size_t count;
  REFUSED(triangulate_square(NULL, call));
  CHECK(error_is(call, "engine is null", NAW_NO_ROW));
  REFUSED(naw_convex_hull_2d(engine, call, square, 0, 6, 0, &hull));
  CHECK(error_is(call, "type 0", NAW_NO_ROW));
  REFUSED(naw_convex_hull_2d(engine, call, square, NAW_DOUBLE, 6, 8, &hull));
  REFUSED(naw_convex_hull_2d(engine, NULL, NULL, NAW_DOUBLE, 6, 0, &hull));
  REFUSED(naw_convex_hull_2d(engine, call, square, NAW_DOUBLE, 6, 0, NULL));
  CHECK(naw_convex_hull_3d(engine, call, square, NAW_FLOAT, SIZE_MAX, 0, &hull) ==
        NAW_TOO_MANY_POINTS);
  REFUSED(naw_engine_create(1, 0, NULL));
  REFUSED(naw_engine_create(1000000, 0, &other));
  REFUSED(naw_engine_release_memory(NULL));
  REFUSED(naw_call_create(NULL));
  REFUSED(naw_call_set_skip_invalid(NULL, 1));
  REFUSED(naw_call_set_timeout(NULL, 1));
  REFUSED(naw_call_set_timeout(call, -1));
  REFUSED(naw_call_set_timeout(call, NAN));
  REFUSED(naw_call_set_memory_limit(NULL, 1));
  REFUSED(naw_call_cancel(NULL));
  REFUSED(naw_call_error_message(NULL, &message));
  REFUSED(naw_call_error_row(call, NULL));
  REFUSED(naw_hull_vertices(NULL, &items, &count));
  REFUSED(naw_hull_skipped_count(NULL, &count));
}

static void limits_hold_until_lifted(const naw_engine* engine, naw_call* call) {
  OK(naw_call_set_memory_limit(call, 100));
  CHECK(triangulate_square(engine, call) == NAW_MEMORY_LIMIT);
  OK(naw_call_set_memory_limit(call, SIZE_MAX));
  OK(naw_call_set_timeout(call, 0));
  CHECK(triangulate_square(engine, call) == NAW_DEADLINE_EXCEEDED);
  const double long_timeouts[] = {1e6, 1e10, 1e300, INFINITY};
  for (size_t i = 0; i < 4; ++i) {
    OK(naw_call_set_timeout(call, long_timeouts[i]));
    OK(triangulate_square(engine, call));
  }
}

static void* cancel(void* call) {
  OK(naw_call_cancel(call));
  return NULL;
}

static void another_thread_cancels(const naw_engine* engine, naw_call* call) {
  pthread_t thread;
  naw_status status = NAW_OK;
  CHECK(pthread_create(&thread, NULL, cancel, call) == 0);
  while (status == NAW_OK) status = triangulate_square(engine, call);
  CHECK(pthread_join(thread, NULL) == 0);
  CHECK(status == NAW_CANCELLED && triangulate_square(engine, call) == NAW_CANCELLED);
  OK(triangulate_square(engine, NULL));
}

int main(void) {
  naw_engine* engine = NULL;
  naw_call* call = NULL;
  OK(naw_engine_create(2, NAW_DEFAULT_RETAIN_LIMIT, &engine));
  OK(naw_call_create(&call));
  a_triangulation_outlives_its_engine();
  a_solid_from_strided_floats(engine);
  a_polygon(engine);
  segments_are_kept_or_split(engine, call);
  an_inside_outlives_its_mesh(engine);
  a_plain_mesh_has_no_segments(engine);
  a_bad_row_is_named_or_skipped(engine, call);
  bad_arguments_give_a_status(engine, call);
  limits_hold_until_lifted(engine, call);
  another_thread_cancels(engine, call);
  OK(naw_engine_release_memory(engine));
  naw_call_destroy(call);
  naw_engine_destroy(engine);
  return 0;
}
