#include "report/recording.hpp"

#include <cstdlib>

#include "report/json.hpp"

namespace vksi {

Variables to_variables(const Recording& recording) {
    // Windows allows a variable 32,767 characters.
    constexpr size_t piece = 30000;
    const std::string json = to_json(recording);
    Variables variables;
    for (size_t start = 0; start < json.size(); start += piece)
        variables.push_back(cat(recording_variable, "_", variables.size(), "=", json.substr(start, piece)));
    variables.push_back(cat(recording_variable, "=", variables.size()));
    return variables;
}

std::optional<Recording> recording_from_environment() {
    const char* const count = std::getenv(recording_variable);
    if (!count) return std::nullopt;
    std::string json;
    for (int64_t index = 0; index < parse_integer(count).value_or(0); ++index) {
        const std::string name = cat(recording_variable, "_", index);
        const char* const piece = std::getenv(name.c_str());
        if (!piece) throw UserError(cat(name, " is not set"));
        json += piece;
    }
    return recording_from_json(json);
}

}  // namespace vksi
