// The exceptions that the library throws.
#pragma once

#include <stdexcept>

namespace powerset {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A file, pattern, source text or option is wrong. The message names the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

// A limit on states, memory, size or time was reached. The message says how far the work got.
class LimitError : public Error {
 public:
  using Error::Error;
};

class TimeoutError : public LimitError {
 public:
  using LimitError::LimitError;
};

// The operating system refused a read or a write.
class IoError : public Error {
 public:
  using Error::Error;
};

}  // namespace powerset
