#include "runtime/pool.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <new>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>  // its macros do nothing unless AddressSanitizer is on
#else
#define ASAN_POISON_MEMORY_REGION(block, bytes) ((void)(block), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(block, bytes) ((void)(block), (void)(bytes))
#endif

namespace naw::detail {
namespace {

// A huge page is used where at least half of it is wanted.
constexpr std::size_t least_mapped = huge_page / 2;
constexpr std::size_t credit_step = 256 << 10;

std::size_t whole_pages(std::size_t bytes) { return (bytes + huge_page - 1) & ~(huge_page - 1); }

/// The bytes of a block that are in huge pages, and all that it can make resident.
std::size_t huge_part(std::size_t bytes) { return (bytes + least_mapped) & ~(huge_page - 1); }
std::size_t footprint(std::size_t bytes) { return std::max(bytes, huge_part(bytes)); }

// Sizes go up in four steps to a doubling. What is never touched is never resident.
unsigned size_class(std::size_t bytes) {
  const std::size_t last = std::max<std::size_t>(bytes, 64) - 1;
  const auto shift = static_cast<unsigned>(std::bit_width(last)) - 3;
  return 4 * shift + static_cast<unsigned>((last >> shift) & 3);
}

std::size_t class_bytes(std::size_t index) { return (5 + index % 4) << (index / 4); }

}  // namespace

std::span<char> ask_for_huge_pages(void* memory, std::size_t bytes) noexcept {
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(memory) % huge_page;
  if (bytes < lead + huge_page) return {};
  const std::span pages(static_cast<char*>(memory) + lead, (bytes - lead) / huge_page * huge_page);
#ifdef MADV_HUGEPAGE
  madvise(pages.data(), pages.size(), MADV_HUGEPAGE);
#endif
  return pages;
}

void populate([[maybe_unused]] std::span<const std::byte> memory) noexcept {
#ifdef MADV_POPULATE_WRITE
  const auto begin = reinterpret_cast<std::uintptr_t>(memory.data());
  const std::size_t lead = begin % static_cast<std::size_t>(getpagesize());
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  madvise(reinterpret_cast<void*>(begin - lead), lead + memory.size(), MADV_POPULATE_WRITE);
#endif
}

void* allocate_block(std::size_t bytes) {
  if (bytes < least_mapped) return ::operator new(bytes);
  // Map a page more than is needed, and trim to the aligned part.
  const std::size_t size = whole_pages(bytes);
  void* const mapped =
      mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = whole_pages(address) - address;
  char* const block = static_cast<char*>(mapped) + lead;
  if (lead != 0) munmap(mapped, lead);
  munmap(block + size, huge_page - lead);
  ask_for_huge_pages(block, huge_part(bytes));
  return block;
}

void forgo_huge_pages([[maybe_unused]] std::span<std::byte> block) noexcept {
#ifdef MADV_NOHUGEPAGE
  if (block.size() >= least_mapped)
    madvise(block.data(), whole_pages(block.size()), MADV_NOHUGEPAGE);
#endif
}

void free_block(void* block, std::size_t bytes) noexcept {
  if (bytes < least_mapped) return ::operator delete(block);
  ASAN_UNPOISON_MEMORY_REGION(block, bytes);
  munmap(block, whole_pages(bytes));
}

std::size_t Allowance::take(std::size_t bytes) noexcept {
  std::size_t left = left_;
  while (!left_.compare_exchange_weak(left, left - std::min(left, bytes))) {
  }
  return std::min(left, bytes);
}

void* Pool::allocate(std::size_t bytes) {
  const unsigned index = size_class(bytes);
  const std::size_t size = class_bytes(index);
  void* block = nullptr;
  {
    const std::scoped_lock lock(mutex_);
    if (Idle* const first = idle_[index]) {
      idle_[index] = first->next;
      retained_ -= footprint(size);
      if (credit_ > retained_ + 4 * credit_step) {
        allowance_->give_back(std::exchange(credit_, retained_) - retained_);
      }
      block = first;
    }
  }
  if (block == nullptr) block = allocate_block(size);
  ASAN_POISON_MEMORY_REGION(block, size);
  ASAN_UNPOISON_MEMORY_REGION(block, std::max(bytes, sizeof(Idle)));
  return block;
}

void Pool::deallocate(void* block, std::size_t bytes) noexcept {
  const unsigned index = size_class(bytes);
  const std::size_t size = class_bytes(index);
  {
    const std::scoped_lock lock(mutex_);
    if (make_room(footprint(size))) {
      ASAN_POISON_MEMORY_REGION(static_cast<Idle*>(block) + 1, size - sizeof(Idle));
      idle_[index] = new (block) Idle{idle_[index]};
      retained_ += footprint(size);
      return;
    }
  }
  free_block(block, size);
}

bool Pool::make_room(std::size_t bytes) noexcept {
  if (!allowance_->could_hold(bytes)) return false;
  if (retained_ + bytes > credit_) credit_ += allowance_->take(bytes + credit_step);
  // Starting afresh keeps sizes that are no longer asked for from holding the room for ever.
  if (retained_ + bytes > credit_ && bytes <= credit_) free_idle();
  return retained_ + bytes <= credit_;
}

void Pool::free_idle() noexcept {
  for (std::size_t index = 0; retained_ != 0; ++index) {
    while (Idle* const first = idle_[index]) {
      idle_[index] = first->next;
      retained_ -= footprint(class_bytes(index));
      free_block(first, class_bytes(index));
    }
  }
}

void Pool::release() noexcept {
  const std::scoped_lock lock(mutex_);
  free_idle();
  allowance_->give_back(std::exchange(credit_, 0));
}

std::size_t Pool::retained() const noexcept {
  const std::scoped_lock lock(mutex_);
  return retained_;
}

}  // namespace naw::detail
