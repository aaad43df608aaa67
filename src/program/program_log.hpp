#pragma once

// The log that the layer writes for the tool, and the copy that the user gets.

#include "base/os/environment.hpp"
#include "base/os/files.hpp"
#include "base/os/program.hpp"
#include "report/replay/program.hpp"
#include "report/stack.hpp"

namespace vksi {

// The file that --log names.
class UserLog {
  public:
    // Throws a UserError if it cannot be written.
    UserLog(const std::optional<std::string>& name, AnswerSource answers);

    void add(const LogEntry& entry);
    void add(LogTotals totals);

    std::string error;  // of a write that failed, which must not disturb the program

  private:
    void write(const std::string& line);

    std::string name_;
    AnswerSource answers_;
    File file_;
};

// A crash that the layer saw, even if a handler of the program's then made an exit of it.
struct SeenCrash {
    ProcessEnding signal;
    Stack stack;
};

// What the layer writes in the processes that start while this lives.
class LayerLog {
  public:
    // Throws a UserError if there is no place for it.
    LayerLog();

    // Passes on the lines that are new. Returns false if the log is gone.
    bool read(const std::function<void(const LogEntry&)>& take);
    // Whether every line so far was written and could be read.
    bool is_whole() const;
    std::optional<SeenCrash> read_crash() const;

  private:
    TemporaryFolder folder_;
    std::string name_;
    File file_;
    WithVariables variable_;
    std::string unread_;
    bool has_damaged_line_ = false;
};

}  // namespace vksi
