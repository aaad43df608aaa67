#pragma once

#include "base/os/environment.hpp"
#include "base/os/files.hpp"
#include "program/program_run.hpp"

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

// What the layer writes in the processes that start while this lives.
class LayerLog {
  public:
    // Throws a UserError if there is no place for it.
    LayerLog();

    // Passes on the lines that are new. Returns false if the log is gone.
    bool read(ProgramRun& run, UserLog& copy);

  private:
    TemporaryFolder folder_;
    std::string name_;
    File file_;
    WithVariables variable_;
    std::string unread_;
};

}  // namespace vksi
