// The pooled allocator behind every array that grows with the input.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>
#include <utility>

namespace naw::detail {

/// The idle bytes that a group of pools may keep between them.
class Allowance {
 public:
  explicit Allowance(std::size_t bytes) : left_(bytes), limit_(bytes) {}

  [[nodiscard]] bool could_hold(std::size_t bytes) const { return bytes <= limit_; }
  /// Takes as much as there is, up to `bytes`.
  std::size_t take(std::size_t bytes) noexcept;
  void give_back(std::size_t bytes) noexcept { left_ += bytes; }
  /// From now on, nothing is to be kept.
  void close() noexcept { limit_ = 0; }

 private:
  std::atomic<std::size_t> left_;
  std::atomic<std::size_t> limit_;
};

/// Keeps freed blocks for later requests of a similar size: a fresh page costs about a fifth as
/// much as triangulating the points that fit in it. Safe to call from any thread.
class Pool {
 public:
  explicit Pool(std::shared_ptr<Allowance> allowance) : allowance_(std::move(allowance)) {}
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() { release(); }

  /// Throws std::bad_alloc.
  void* allocate(std::size_t bytes);
  void deallocate(void* block, std::size_t bytes) noexcept;

  /// Returns all idle blocks to the system.
  void release() noexcept;
  [[nodiscard]] std::size_t retained() const noexcept;

 private:
  struct Idle {
    Idle* next;
  };
  static constexpr std::size_t size_classes = 256;

  bool make_room(std::size_t bytes) noexcept;
  void free_idle() noexcept;

  std::shared_ptr<Allowance> allowance_;
  mutable std::mutex mutex_;
  std::array<Idle*, size_classes> idle_{};
  std::size_t retained_ = 0;
  std::size_t credit_ =
      0;  // taken from the allowance ahead of need, so that threads seldom meet there
};

inline constexpr std::size_t huge_page = std::size_t{2} << 20;

/// Asks for huge pages in memory from elsewhere, and returns the whole ones that lie within it.
std::span<char> ask_for_huge_pages(void* memory, std::size_t bytes) noexcept;

/// Faults in memory that is about to be written. Where the system has a call for that, it costs
/// less than a fault for each small page. The contents stay as they are.
void populate(std::span<const std::byte> memory) noexcept;

/// Straight from the system; large blocks ask for huge pages. Throws std::bad_alloc.
void* allocate_block(std::size_t bytes);
void free_block(void* block, std::size_t bytes) noexcept;

/// For a whole block from allocate_block() that will be written only here and there: the rest of it
/// then takes no memory.
void forgo_huge_pages(std::span<std::byte> block) noexcept;

/// An uninitialised array from a pool, which must outlive it, or from the system if that is null.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(Pool* pool, std::size_t size) : pool_(pool), size_(size) {
    if (size == 0) return;
    data_ = static_cast<T*>(pool ? pool->allocate(bytes()) : allocate_block(bytes()));
  }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() {
    if (data_ == nullptr) return;
    void* const block = static_cast<void*>(data_);
    if (pool_ == nullptr) {
      free_block(block, bytes());
    } else {
      pool_->deallocate(block, bytes());
    }
  }

  [[nodiscard]] T* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* begin() const { return data_; }
  [[nodiscard]] T* end() const { return data_ + size_; }
  [[nodiscard]] std::span<T> span() const { return {data_, size_}; }
  T& operator[](std::size_t i) const { return data_[i]; }

 private:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer
  [[nodiscard]] std::size_t bytes() const { return size_ * sizeof(T); }

  void swap(Buffer& other) noexcept {
    std::swap(pool_, other.pool_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
  }

  Pool* pool_ = nullptr;
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace naw::detail
