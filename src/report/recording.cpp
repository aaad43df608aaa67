#include "report/recording.hpp"

#include <cstdlib>

#include "report/json_reader.hpp"
#include "report/json_writer.hpp"

namespace vksi {

void fields(auto& io, Is<SurfaceMapping> auto& it) {
    io.required("real_kind", it.real_kind);
    io.sparse("takes_real_extent", it.takes_real_extent);
    io.required("recorded", it.recorded);
}

void fields(auto& io, Is<Recording> auto& it) {
    io.sparse("has_gpu", it.has_gpu);
    io.sparse("instance_extensions", it.instance_extensions);
    io.sparse("device_extensions", it.device_extensions);
    io.sparse("maintenance1_feature", it.maintenance1_feature);
    io.sparse("latest_ready_feature", it.latest_ready_feature);
    io.sparse("scenarios_are_clipped", it.scenarios_are_clipped);
    io.sparse("surfaces", it.surfaces);
    io.sparse("failures", it.failures);
}

Variables to_variables(const Recording& recording) {
    // Windows allows a variable 32,767 characters.
    constexpr size_t piece = 30000;
    std::string json = JsonWriter(false).document(recording);
    json.pop_back();  // the line break, which scripts that pass the environment on would trip over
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
    return read_json<Recording>(JsonDocument(json));
}

}  // namespace vksi
