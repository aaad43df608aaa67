#include "report/replay/recording.hpp"

#include "report/json/json.hpp"

namespace vksi {
namespace {

// The value of the recording's variable is a number of pieces, or this before the name of a file.
constexpr std::string_view file_mark = "@";

}  // namespace

Variables WithRecording::to_variables(const Recording& recording) {
    // Ten times what a driver would give that failed in every case. Each process of a program reads all of it.
    constexpr size_t most_mib = 32;
    const std::string json = to_json(recording);
    if (json.size() > most_mib << 20U) {
        throw UserError(cat("this GPU's answers take ", (json.size() >> 20U) + 1, " MiB, and a replay holds ", most_mib,
                            "; save a part of the report with show --surface or --present-mode, and replay that"));
    }
    if (json.size() > room_in_environment()) {
        const std::string file = folder_.emplace().file("recording.json");
        write_file(file, json);
        return {cat(recording_variable, "=", file_mark, file)};
    }
    // Windows allows a variable 32,767 characters.
    constexpr size_t piece = 30000;
    Variables variables;
    for (size_t start = 0; start < json.size(); start += piece)
        variables.push_back(cat(recording_variable, "_", variables.size(), "=", json.substr(start, piece)));
    variables.push_back(cat(recording_variable, "=", variables.size()));
    return variables;
}

std::optional<Recording> recording_from_environment() {
    const std::string value = get_env(recording_variable);
    if (value.empty()) return std::nullopt;
    std::string json = value.starts_with(file_mark) ? read_file(value.substr(file_mark.size())) : "";
    for (int64_t index = 0; index < parse_integer(value).value_or(0); ++index) {
        const std::string name = cat(recording_variable, "_", index);
        const std::string piece = get_env(name);
        if (piece.empty()) throw UserError(cat(name, " is not set"));
        json += piece;
    }
    return recording_from_json(json);
}

}  // namespace vksi
