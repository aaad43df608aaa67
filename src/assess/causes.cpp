#include "assess/causes.hpp"

namespace vksi {

std::string cause_across_reports(const Finding& finding) {
    const std::vector<std::string> parts{
        to_text(finding.severity),
        finding.rule,
        to_text(finding.doubt),
        cat(finding.intermittent),
        cat(finding.layers.empty()),
        finding.origin == Origin::layer ? join(finding.layers) : "",
        finding.upstream ? finding.upstream->source : "",
        finding.cause_key,
    };
    return join(parts, "\n");
}

std::vector<size_t> number_causes(const std::vector<Finding>& findings, const std::vector<Attribution>& attributions) {
    // Within one report, findings are also kept apart if the output would explain them differently.
    const auto key_of = [&](size_t position) {
        const Finding& finding = findings[position];
        const Attribution& blame = attributions[position];
        const bool is_confirmed = finding.origin == Origin::driver && blame.rerun && !blame.rerun->trials.empty();
        // Drivers that are known to share the faulty code share the cause.
        const std::optional<uint32_t> device = finding.upstream ? std::nullopt : finding.device;
        return std::tuple(cause_across_reports(finding), device, finding.origin, finding.layers, is_confirmed,
                          blame.needs_more_extensions, blame.only_with_layer);
    };
    std::map<decltype(key_of(0)), size_t> numbers;
    std::vector<size_t> causes;
    for (size_t i = 0; i < findings.size(); ++i)
        causes.push_back(numbers.emplace(key_of(i), numbers.size()).first->second);
    return causes;
}

}  // namespace vksi
