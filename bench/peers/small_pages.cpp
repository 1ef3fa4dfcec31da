#include <stdexcept>

#include <sys/prctl.h>

#include "peers.hpp"

namespace naw::bench {

Contender on_small_pages(Contender row) {
  row.id += small_pages_suffix;
  row.label += ", small pages";
  row.about.clear();
  if (!row.prepare) return row;
  row.prepare = [prepare = row.prepare](std::size_t size) {
    if (prctl(PR_SET_THP_DISABLE, 1UL, 0UL, 0UL, 0UL) != 0) {
      throw std::runtime_error("the kernel refused to turn huge pages off");
    }
    return prepare(size);
  };
  return row;
}

}  // namespace naw::bench
