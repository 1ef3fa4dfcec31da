// Gives every contender the same pages, and finds out what each really gets.
#pragma once

#include <cstddef>
#include <string>

namespace naw::bench {

/// NAW asks the kernel for huge pages, and the peers take their memory from malloc. This makes
/// malloc ask too. The C library reads that setting only as a program starts, so the program is
/// started again with `arguments`. It returns if the setting is there, or if starting fails.
void restart_with_huge_page_malloc(char** arguments);

/// Which kinds of memory have huge pages in a child of this process.
struct Pages {
  bool huge_on_request;
  bool huge_from_malloc;

  /// Writes a block of each kind, and asks the kernel what backs it.
  static Pages probe();

  /// What NAW and the peers get, for a report.
  [[nodiscard]] std::string describe() const;
};

/// The page faults of this process so far, in all its threads.
std::size_t page_faults();

}  // namespace naw::bench
