#include "program/program_log.hpp"

#include <cerrno>
#include <cstring>

#include "report/json/json.hpp"

namespace vksi {
namespace {

std::string why_not_written(const std::string& name) { return cat("cannot write ", name, ": ", std::strerror(errno)); }

}  // namespace

UserLog::UserLog(const std::optional<std::string>& name, AnswerSource answers)
    : name_(name.value_or("")), answers_(std::move(answers)) {
    if (!name) return;
    file_.reset(open_file(to_path(name_), is_stream_path(to_path(name_)) ? "ab" : "wb"));
    if (!file_) throw UserError(why_not_written(name_));
}

void UserLog::add(const LogEntry& entry) {
    if (file_ && entry.type < LogType::loaded) write(to_json(entry));
}

void UserLog::add(LogTotals totals) {
    totals.answers = answers_;
    if (file_) write(to_json(totals));
}

void UserLog::write(const std::string& line) {
    if (std::fputs(cat(line, "\n").c_str(), file_.get()) >= 0 && std::fflush(file_.get()) == 0) return;
    error = why_not_written(name_);
    file_.reset();
}

LayerLog::LayerLog()
    : name_(folder_.file("log")), file_(open_file(to_path(name_), "w+b")), variable_({cat(log_variable, "=", name_)}) {
    if (!file_) throw UserError(why_not_written(name_));
}

bool LayerLog::read(ProgramRun& run, UserLog& copy) {
    // Only as far as it reaches now, since a program may write faster than this reads.
    std::error_code error;
    const uintmax_t size = std::filesystem::file_size(to_path(name_), error);
    char buffer[65536];
    std::clearerr(file_.get());
    while (!error && std::cmp_less(std::ftell(file_.get()), size)) {
        const size_t count = std::fread(buffer, 1, sizeof buffer, file_.get());
        if (count == 0) break;
        std::vector<std::string_view> lines = split(unread_.append(buffer, count), '\n');
        const std::string unfinished(lines.back());
        lines.pop_back();
        for (const std::string_view line : lines) {
            try {
                const LogEntry entry = log_entry_from_json(line);
                run.add(entry);
                copy.add(entry);
            } catch (const UserError&) {
                continue;  // a full disk has cut it short
            }
        }
        unread_ = unfinished;
    }
    return !error;
}

}  // namespace vksi
