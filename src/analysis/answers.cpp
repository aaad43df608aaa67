#include "analysis/answers.hpp"

#include "analysis/origin.hpp"

namespace vksi {
namespace {

std::string codes_of(const Attempt& it) {
    const Ending ending = ending_of(it);
    const CaseId name{std::nullopt, std::nullopt, it.combination, it.variant, it.listed};
    std::string codes = cat(name, " ", ending.outcome, it.simulated, ending.symptom ? to_text(*ending.symptom) : "",
                            ending.error.value_or(Result::success));
    if (it.picture && !it.picture->not_applicable) codes += cat(it.picture->verdict, it.picture->simulated);
    return codes;
}

std::string codes_of(const Device& device, const Mode& mode) {
    const ScalingSupport& scaling = mode.scaling;
    const auto attempts = mapped(all_attempts(mode), [](const Attempt* it) { return codes_of(*it); });
    return cat(scaling_status(device, mode), " ", scaling.methods, " ", scaling.gravity_x, " ", scaling.gravity_y, " ",
               join(sorted_set(attempts)));
}

}  // namespace

std::vector<const Finding*> findings_for(const Report& report, const Device* device) {
    return filtered(mapped(report.findings, [](const Finding& it) { return &it; }),
                    [&](const Finding* it) { return !device || it->device.value_or(device->index) == device->index; });
}

size_t AnswerNumbers::number_part(std::string codes) {
    return parts_.emplace(std::move(codes), parts_.size()).first->second;
}

size_t AnswerNumbers::of(const Report& report, const Device* device) {
    std::vector<size_t> parts{number_part(cat(report.source, report.partial))};
    for (const Finding* it : findings_for(report, device))
        parts.push_back(number_part(cat(it->name, " ",
                                        number_part(cat(cause_across_reports(report, *it), "\n", it->topic, "\n",
                                                        it->degree, join(it->symptoms))))));
    if (device) {
        parts.push_back(number_part(cat(device->verdict.value_or(Verdict{}).scaling, join(device->implemented_by))));
        for (const Surface& surface : device->surfaces) {
            if (surface.status != SurfaceStatus::unavailable)
                parts.push_back(number_part(cat(surface.kind, " ", surface.status)));
        }
        for (const Located& it : modes_in(*device)) {
            const size_t outcomes = number_part(codes_of(*device, *it.mode));
            parts.push_back(number_part(cat(CaseId{it.surface->kind, it.mode->mode}, " ", outcomes)));
        }
    }
    std::ranges::sort(parts);
    return answers_.emplace(std::move(parts), answers_.size()).first->second;
}

}  // namespace vksi
