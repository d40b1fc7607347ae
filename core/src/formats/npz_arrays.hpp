// NumPy's .npz container: a zip archive of arrays, each with a header that gives its type and
// shape.
#pragma once

#include <exception>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "system/buffer.hpp"
#include "text/output.hpp"

struct archive;

namespace powerset::detail {

// Of what the arrays are called and mean. A file has the lowest version that can hold it.
enum NpzVersion : std::uint8_t {
  kPlainNpz = 1,
  kNpzWithOutputs,
  kNpzWithBytesOrDomain,
  kLatestNpz = kNpzWithBytesOrDomain
};

using ArrayShape = std::vector<std::uint64_t>;

// It streams and does not compress. The same arrays always give the same bytes.
class ArrayWriter {
 public:
  explicit ArrayWriter(Output& out);
  ArrayWriter(const ArrayWriter&) = delete;
  ArrayWriter& operator=(const ArrayWriter&) = delete;
  ~ArrayWriter();

  // The numbers follow, row by row, in any number of calls to append().
  void begin_numbers(const std::string& name, const ArrayShape& shape);
  void append(std::span<const std::uint32_t> numbers);
  void add_numbers(const std::string& name, const ArrayShape& shape,
                   std::span<const std::uint32_t> numbers);
  void add_integers(const std::string& name, std::span<const std::int32_t> integers);
  void add_flags(const std::string& name, std::span<const std::uint8_t> flags);
  // NumPy takes a NUL at a string's end for padding, so a second array counts any such.
  void add_texts(const std::string& name, std::span<const std::string> texts);
  void finish();

 private:
  void begin(const std::string& name, std::string_view type, std::uint64_t item_bytes,
             const ArrayShape& shape);
  void write(std::span<const std::byte> bytes);
  void check(bool has_worked);

  Output& out_;
  archive* zip_;
  bool is_closing_ = false;
  std::exception_ptr failure_;  // of the output; it cannot pass through the C library
};

// Every failure is an InputError that names the file and the array.
class ArrayReader {
 public:
  static constexpr std::uint64_t kAny = UINT64_MAX;

  ArrayReader(std::string_view bytes, std::string file);

  [[nodiscard]] bool has(const std::string& name) const { return arrays_.contains(name); }
  // It must be like `wanted`, in which kAny fits every length.
  [[nodiscard]] ArrayShape shape(const std::string& name, const ArrayShape& wanted) const;
  // Row by row, from any integer type. Each is below `bound`. With `may_lack`, it may also be -1 or
  // UINT32_MAX, which both give the latter.
  [[nodiscard]] Buffer<std::uint32_t> numbers(const std::string& name, const ArrayShape& wanted,
                                              std::uint64_t bound, bool may_lack = false) const;
  // A list of numbers that may be negative.
  [[nodiscard]] Buffer<std::int32_t> integers(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name,
                                               std::uint64_t count = kAny) const;
  [[noreturn]] void fail(const std::string& name, std::string_view cause) const;

 private:
  struct Array {
    // The item's bits, with a sign extended.
    [[nodiscard]] std::uint64_t word(std::size_t index) const;

    char kind = 0;  // b, i, u or U
    std::size_t word_bytes = 0;
    std::size_t item_words = 1;
    bool is_big_endian = false;
    bool is_by_columns = false;
    ArrayShape shape{};
    std::size_t items = 1;
    std::string_view data;
  };

  [[nodiscard]] Array array(const std::string& name, const ArrayShape& wanted) const;

  std::string file_;
  std::map<std::string, Buffer<char>> arrays_;
};

}  // namespace powerset::detail
