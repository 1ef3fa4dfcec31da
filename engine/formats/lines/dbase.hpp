// A shapefile's attributes: a dBASE table, with a row of text for each record.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/bytes.hpp"

namespace naw::io {

/// What a damaged or missing table lacks reads as empty.
class DbaseTable {
 public:
  struct Field {
    std::string_view name;
    /// Within a row.
    std::size_t offset;
    std::size_t size;
  };

  explicit DbaseTable(std::string_view bytes) {
    constexpr std::size_t row_count_at = 4, header_size_at = 8, row_size_at = 10;
    if (bytes.size() < entry_size) return;
    row_count_ = load<std::uint32_t>(&bytes[row_count_at]);
    row_size_ = load<std::uint16_t>(&bytes[row_size_at]);
    header_ = bytes.substr(0, load<std::uint16_t>(&bytes[header_size_at]));
    rows_ = bytes.substr(header_.size());
  }

  /// As its header has it. Nothing if there is no table.
  [[nodiscard]] std::optional<std::size_t> row_count() const { return row_count_; }

  [[nodiscard]] std::vector<Field> fields() const {
    constexpr std::size_t longest_name = 11, size_at = 16;
    std::vector<Field> found;
    // A row starts with its mark of deletion.
    std::size_t offset = 1;
    for (std::size_t at = entry_size; at + entry_size <= header_.size() && header_[at] != '\r';
         at += entry_size) {
      std::string_view name = header_.substr(at, longest_name);
      name = name.substr(0, name.find('\0'));
      name = name.substr(0, name.find_last_not_of(' ') + 1);
      found.push_back({name, offset, load<std::uint8_t>(&header_[at + size_at])});
      offset += found.back().size;
    }
    return found;
  }

  [[nodiscard]] std::string_view value(std::size_t row, const Field& field) const {
    const std::size_t at = row * row_size_ + field.offset;
    return at + field.size <= rows_.size() ? rows_.substr(at, field.size) : "";
  }

  /// An editor deletes a feature by a mark on its row, and may leave its shape.
  [[nodiscard]] bool is_deleted(std::size_t row) const { return value(row, {"", 0, 1}) == "*"; }

 private:
  /// Of the header's first part, and of each field's description after it.
  static constexpr std::size_t entry_size = 32;

  std::optional<std::size_t> row_count_;
  std::size_t row_size_ = 0;
  std::string_view header_;
  std::string_view rows_;
};

}  // namespace naw::io
