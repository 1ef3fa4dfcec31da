/* A C99 program written against release 0.2. It uses every name that was new in naw.h. Never edit
   it. */
#include <stddef.h>
#include <stdio.h>

#include <naw/naw.h>

static int failures = 0;

static void check(int holds, const char* what, int line) {
  if (holds) return;
  fprintf(stderr, "library.c:%d: %s\n", line, what);
  ++failures;
}

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == NAW_OK)

/* The Delaunay diagonal joins rows 2 and 3, and crosses the other at (4, 2). */
static const double kite[4][3] = {{0, 2, 20}, {8, 2, 20}, {4, 0, 12}, {4, 4, 12}};
static const uint32_t diagonals[4] = {0, 1, 2, 3};

static naw_status constrain_kite(const naw_engine* engine, naw_call* call, size_t segment_count,
                                 naw_triangulation** mesh) {
  return naw_constrained_delaunay(engine, call, kite, NAW_DOUBLE, 4, sizeof kite[0],
                                  segment_count > 0 ? diagonals : NULL, segment_count, mesh);
}

static void constants(void) {
  const naw_status status = NAW_CROSSING_SEGMENTS;
  const naw_crossings choices[] = {NAW_CROSSINGS_REFUSE, NAW_CROSSINGS_SPLIT};
  const size_t layout[] = {offsetof(naw_added_point, point), offsetof(naw_added_point, segments),
                           sizeof(struct naw_added_point)};
  CHECK(status == 10);
  CHECK(choices[0] == 0 && choices[1] == 1);
  CHECK(layout[0] == 0 && layout[1] == 16 && layout[2] == 24);
}

static void one_segment(const naw_engine* engine) {
  naw_triangulation* mesh = NULL;
  const uint32_t* rows = NULL;
  const uint8_t* bits = NULL;
  size_t count = 0;
  OK(constrain_kite(engine, NULL, 1, &mesh));
  OK(naw_triangulation_segment_count(mesh, &count));
  CHECK(count == 1);
  OK(naw_triangulation_triangles(mesh, &rows, &count));
  CHECK(count == 2);
  OK(naw_triangulation_constrained_edges(mesh, &bits, &count));
  CHECK(count == 2);
  for (size_t corner = 0; corner < 3 * count; ++corner) {
    const int faces_a_segment = (bits[corner / 3] >> (corner % 3)) & 1;
    CHECK(faces_a_segment == (rows[corner] >= 2));
  }
  CHECK(naw_triangulation_path(mesh, 1, &rows, &count) == NAW_INVALID_ARGUMENT);
  naw_triangulation_destroy(mesh);
}

static void no_segments(const naw_engine* engine) {
  naw_triangulation* mesh = NULL;
  const uint8_t* bits = NULL;
  size_t count = 1;
  OK(constrain_kite(engine, NULL, 0, &mesh));
  OK(naw_triangulation_segment_count(mesh, &count));
  CHECK(count == 0);
  naw_triangulation_destroy(mesh);

  count = 1;
  OK(naw_delaunay(engine, NULL, kite, NAW_DOUBLE, 4, sizeof kite[0], &mesh));
  OK(naw_triangulation_constrained_edges(mesh, &bits, &count));
  CHECK(count == 0);
  naw_triangulation_destroy(mesh);
}

static void crossings(const naw_engine* engine, naw_call* call) {
  naw_triangulation* mesh = NULL;
  const naw_added_point* added = NULL;
  const uint32_t* rows = NULL;
  size_t count = 0;
  CHECK(constrain_kite(engine, call, 2, &mesh) == NAW_CROSSING_SEGMENTS);
  OK(naw_call_set_crossings(call, NAW_CROSSINGS_SPLIT));
  OK(constrain_kite(engine, call, 2, &mesh));
  OK(naw_triangulation_crossing_count(mesh, &count));
  CHECK(count == 1);
  OK(naw_triangulation_added_points(mesh, &added, &count));
  CHECK(count == 1 && added->point[0] == 4 && added->point[1] == 2);
  CHECK(count == 1 && added->segments[0] == 0 && added->segments[1] == 1);
  OK(naw_triangulation_path(mesh, 1, &rows, &count));
  CHECK(count == 3 && rows[0] == 2 && rows[1] == 4 && rows[2] == 3);
  naw_triangulation_destroy(mesh);

  OK(naw_call_set_crossings(call, NAW_CROSSINGS_REFUSE));
  CHECK(constrain_kite(engine, call, 2, &mesh) == NAW_CROSSING_SEGMENTS);
}

static void inside(const naw_engine* engine, naw_call* call) {
  const float notch[5][2] = {{0, 0}, {4, 0}, {4, 4}, {2, 1}, {0, 4}};
  const uint32_t ring[10] = {0, 1, 1, 2, 2, 3, 3, 4, 4, 0};
  naw_triangulation* mesh = NULL;
  naw_submesh* part = NULL;
  const uint32_t* whole = NULL;
  const uint32_t* items = NULL;
  uint32_t source = 0;
  size_t count = 0;
  int rim_edges = 0;
  OK(naw_constrained_delaunay(engine, call, notch, NAW_FLOAT, 5, 0, ring, 5, &mesh));
  OK(naw_triangulation_triangles(mesh, &whole, &count));
  CHECK(count == 4);
  OK(naw_inside(engine, call, mesh, &part));
  OK(naw_submesh_triangles(part, &items, &count));
  CHECK(count == 3);
  for (size_t corner = 0; corner < 3 * count; ++corner) {
    OK(naw_submesh_source(part, corner / 3, &source));
    CHECK(source < 4 && items[corner] == whole[3 * source + corner % 3]);
  }
  CHECK(naw_submesh_source(part, 3, &source) == NAW_INVALID_ARGUMENT);

  /* The part outlives its mesh. */
  naw_triangulation_destroy(mesh);
  OK(naw_submesh_neighbors(part, &items, &count));
  for (size_t corner = 0; corner < 3 * count; ++corner) rim_edges += items[corner] == NAW_NONE;
  CHECK(count == 3 && rim_edges == 5);
  naw_submesh_destroy(part);
  naw_submesh_destroy(NULL);
}

int main(void) {
  naw_engine* engine = NULL;
  naw_call* call = NULL;
  constants();
  OK(naw_engine_create(2, NAW_DEFAULT_RETAIN_LIMIT, &engine));
  OK(naw_call_create(&call));
  one_segment(engine);
  no_segments(engine);
  crossings(engine, call);
  inside(engine, call);
  naw_call_destroy(call);
  naw_engine_destroy(engine);
  return failures != 0;
}
