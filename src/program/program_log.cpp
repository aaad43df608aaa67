#include "program/program_log.hpp"

#include <cerrno>
#include <cstring>

#include "base/os/crash_record.hpp"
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
    write_file(cat(name_, seal_suffix), "");
    // The room is taken now, since a crash may come when the disk is full.
    write_file(cat(name_, crash_suffix), std::string(sizeof(CrashRecord), '\0'));
}

bool LayerLog::is_whole() const {
    std::error_code ignored;
    return !has_damaged_line_ && std::filesystem::exists(to_path(cat(name_, seal_suffix)), ignored);
}

std::optional<SeenCrash> LayerLog::read_crash() const {
    const File file(open_file(to_path(cat(name_, crash_suffix)), "rb"));
    CrashRecord record{};
    if (!file || std::fread(&record, sizeof record, 1, file.get()) != 1 || record.code == 0) return std::nullopt;
    return SeenCrash{describe({.killed = true, .code = record.code}), stack_in(record)};
}

bool LayerLog::read(const std::function<void(const LogEntry&)>& take) {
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
                take(log_entry_from_json(line));
            } catch (const UserError&) {
                has_damaged_line_ = true;
            }
        }
        unread_ = unfinished;
    }
    return !error;
}

}  // namespace vksi
