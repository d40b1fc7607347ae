// Holds a whole command to --max-memory and --timeout, from loading to writing.
//
// Every step polls its governor, which can say how far the work got. A watchdog stands a little
// beyond both limits, for what cannot be stopped that way. Only one may exist at a time.
#pragma once

#include <string>

#include "app/watchdog.hpp"
#include "system/governor.hpp"

namespace powerset::cli {

class CommandLimits {
 public:
  // The threads are those for reading and writing.
  CommandLimits(const Limits& limits, int threads);
  CommandLimits(const CommandLimits&) = delete;
  CommandLimits& operator=(const CommandLimits&) = delete;
  ~CommandLimits();

  // While it lives, a limit's message says that this is going on, such as "writing out.mata".
  class Stage {
   public:
    explicit Stage(const std::string& stage) { announce(stage); }
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    ~Stage() { announce(""); }
  };

 private:
  static void announce(const std::string& stage);
  app::Watchdog::LastWords last_words(const std::string& stage);

  detail::Governor governor_;
  app::Watchdog watchdog_;
};

}  // namespace powerset::cli
