#include "pages.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "process.hpp"

namespace naw::bench {
namespace {

/// Beyond glibc's greatest threshold for mapping, so the block is never memory that was freed.
constexpr std::size_t probe_block_bytes = 34 << 20;
/// Enough to hold a whole huge page, wherever the block starts.
constexpr std::size_t probe_written_bytes = 6 << 20;
constexpr std::size_t small_page_bytes = 4096;

std::size_t huge_kibibytes() {
  std::ifstream totals("/proc/self/smaps_rollup");
  std::size_t kibibytes = 0;
  for (std::string word; totals >> word;) {
    if (word == "AnonHugePages:" && totals >> kibibytes) break;
  }
  return kibibytes;
}

bool writing_takes_huge_pages(void* block) {
  const std::size_t before = huge_kibibytes();
  for (std::size_t at = 0; at < probe_written_bytes; at += small_page_bytes) {
    static_cast<volatile char*>(block)[at] = 1;
  }
  return huge_kibibytes() > before;
}

bool requested_block_is_huge() {
  void* const block =
      mmap(nullptr, probe_block_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return false;
  madvise(block, probe_block_bytes, MADV_HUGEPAGE);
  return writing_takes_huge_pages(block);
}

bool malloc_block_is_huge() {
  const std::unique_ptr<char[]> block(new char[probe_block_bytes]);
  return writing_takes_huge_pages(block.get());
}

bool holds_in_a_child(bool (*condition)()) {
  const Process child([&](const Channel& parent) { parent.send(condition() ? "yes" : "no"); });
  return child.channel().receive() == "yes";
}

}  // namespace

void restart_with_huge_page_malloc(char** arguments) {
  const char* const given = std::getenv("GLIBC_TUNABLES");
  const std::string others = given == nullptr ? "" : given;
  if (others.find("glibc.malloc.hugetlb=") != std::string::npos) return;
  const std::string tunables = others + (others.empty() ? "" : ":") + "glibc.malloc.hugetlb=1";
  std::error_code error;
  const auto program = std::filesystem::read_symlink("/proc/self/exe", error);
  if (!error && setenv("GLIBC_TUNABLES", tunables.c_str(), 1) == 0) {
    execv(program.c_str(), arguments);
  }
}

Pages Pages::probe() {
  return {.huge_on_request = holds_in_a_child(requested_block_is_huge),
          .huge_from_malloc = holds_in_a_child(malloc_block_is_huge)};
}

std::string Pages::describe() const {
  if (huge_from_malloc) return "huge for NAW and for the peers";
  if (huge_on_request) return "huge for NAW alone, so only the small-page ratios are fair";
  return "small for NAW and for the peers";
}

std::size_t page_faults() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_minflt);
}

}  // namespace naw::bench
