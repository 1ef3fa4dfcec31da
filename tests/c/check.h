#pragma once

#include <stdio.h>
#include <stdlib.h>

static inline void check(int holds, const char* text, const char* file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: not true: %s\n", file, line, text);
  exit(1);
}

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(status) CHECK((status) == NAW_OK)
#define REFUSED(status) CHECK((status) == NAW_INVALID_ARGUMENT)
