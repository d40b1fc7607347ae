#include "commands/commands.hpp"
#include "common_flags.hpp"

namespace powerset::cli {

Command generate_command() {
  return {"generate",
          "SOURCE",
          1,
          1,
          "Write an NFA as it is; this also converts between formats",
          automaton_flags(),
          {"tabakov-vardi:states=50,seed=3 -o random.mata", "course.jff -o course.dot"},
          [](const Arguments& arguments) -> int {
            const Destination destination(arguments, "-");
            destination.write(load_operand(arguments));
            return kDone;
          }};
}

}  // namespace powerset::cli
