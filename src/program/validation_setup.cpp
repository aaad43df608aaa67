#include "program/validation_setup.hpp"

namespace vksi {
namespace {

std::vector<int64_t> version_numbers(std::string_view version) {
    return mapped(split(version, '.'), [](std::string_view part) { return parse_integer(part).value_or(0); });
}

// A worker loads the layer, which also shows that it can be loaded.
std::optional<NoValidation> try_validation_layer(RunObserver& observer) {
    Job job{.extension_scope = RunSettings{}, .enumerate_only = true, .timeout_ms = 10000};
    job.report.validation.emplace();
    supervise(job, observer);
    const System& found = job.report.system;
    if (version_numbers(found.validation_layer_version) < version_numbers(oldest_useful_validation))
        return NoValidation::too_old;
    if (!job.report.devices.empty() && !contains(found.active_layers, validation_layer_name))
        return NoValidation::not_loaded;
    if (!job.report.failures.empty()) return NoValidation::not_loaded;
    return std::nullopt;
}

}  // namespace

std::optional<NoValidation> find_obstacle_to_validation(const ProgramRequest& request, const Report& machine,
                                                        RunObserver& observer) {
    if (!request.validate.value_or(request.each_event_alone)) return NoValidation::turned_off;
    std::optional<NoValidation> obstacle = NoValidation::not_installed;
    if (contains(machine.system.layers, validation_layer_name)) obstacle = try_validation_layer(observer);
    if (obstacle && request.validate) throw UserError("--validate cannot check synchronisation: " + explain(*obstacle));
    return obstacle;
}

Variables enabling_replay_layer_and_validation() {
    std::vector<std::string> layers = listed_in("VK_INSTANCE_LAYERS");
    if (!contains(layers, validation_layer_name)) layers.insert(layers.begin(), validation_layer_name);
    const WithVariables with_validation({"VK_INSTANCE_LAYERS=" + join(layers, std::string(1, path_list_separator))});
    return enabling_replay_layer();
}

std::string explain(NoValidation reason) {
    const std::string remedy = cat("; install ", oldest_useful_validation, " or later, such as the Vulkan SDK's");
    switch (reason) {
        case NoValidation::turned_off: return "--no-validate was given";
        case NoValidation::not_installed: return "the Khronos validation layer is not installed" + remedy;
        case NoValidation::too_old: return "the Khronos validation layer is too old" + remedy;
        case NoValidation::not_loaded: break;
    }
    return "the Khronos validation layer is installed, but did not load above the replay layer";
}

}  // namespace vksi
