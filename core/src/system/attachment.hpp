// A place in an immutable object for a value of a type that only a higher layer knows. Like a Lazy,
// it is made on first use, without a lock.
#pragma once

#include <memory>

#include "system/shared.hpp"

namespace powerset::detail {

class Attachment {
 public:
  struct Value {
    virtual ~Value() = default;
  };

  Attachment() = default;
  // The value may refer to the object that has moved, so it stays behind.
  Attachment(Attachment&& /*other*/) noexcept {}
  Attachment& operator=(Attachment&&) = delete;
  ~Attachment() { delete value_.load(); }

  // All callers name the same type.
  template <class T, class... Arguments>
  T& get(const Arguments&... arguments) const {
    Value* value = value_.load(std::memory_order_acquire);
    if (value != nullptr) return static_cast<T&>(*value);
    auto made = std::make_unique<T>(arguments...);
    return value_.compare_exchange(value, made.get()) ? *made.release() : static_cast<T&>(*value);
  }

 private:
  mutable Shared<Value*> value_ = nullptr;
};

}  // namespace powerset::detail
