// The table, and then the lines that piglit and deqp-runner read.

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "render/render.hpp"
#include "render/test_results.hpp"

namespace vksi {

// In piglit's order. It takes the worst subtest for the whole test's result, whatever the last line says.
VKSI_ENUM(PiglitResult, skip, pass, warn, fail)

namespace {

constexpr std::string_view piglit_prefix = "PIGLIT:";

class Subtests {
  public:
    // deqp-runner fails a name that comes twice, and reads it with a regular expression and not as JSON.
    void add(std::string name, PiglitResult result) {
        name = lower(name);
        std::ranges::replace_if(
            name,
            [](char it) {
                return !is_made_of({&it, 1}, "-/");
            },
            '_');
        const auto [entry, is_new] = results_.emplace(name, result);
        if (is_new) order_.push_back(name);
        entry->second = std::max(entry->second, result);
        worst = std::max(worst, result);
    }

    std::string lines() const {
        std::string text;
        for (const std::string& name : order_)
            text += cat(piglit_prefix, R"( {"subtest": {")", name, R"(": ")", results_.at(name), "\"}}\n");
        return text;
    }

    PiglitResult worst = PiglitResult::skip;

  private:
    std::map<std::string, PiglitResult> results_;
    std::vector<std::string> order_;
};

Subtests find_subtests(const Report& report) {
    using enum PiglitResult;
    const GateRules gate(report);
    const std::vector<std::string> gpu_names = stable_gpu_names(report);
    const auto gpu_prefix = [&](const Device* device) {
        return device && gpu_names.size() > 1 ? gpu_names[static_cast<size_t>(device - report.devices.data())] + "/"
                                              : "";
    };
    Subtests subtests;
    for (const Located& here : attempts_in(report)) {
        // Its plain swapchain must not make a pass of a case that is not offered.
        if (runs_only_beside_a_named_case(report.run, here)) continue;
        // A subtest cannot say that it is simulated.
        const Attempt& it = *here.attempt;
        const bool is_simulated = it.simulated || (it.picture && it.picture->simulated);
        const bool passed = !is_simulated && test_result(it, {}, gate).status == TestStatus::passed;
        subtests.add(cat(gpu_prefix(here.device), case_of(here)), passed ? pass : skip);
    }
    for (const CaseId& part : unchecked_parts(report)) subtests.add(name_part(part), skip);

    const bool nothing_checked = checked_nothing(report);
    for (const Finding& it : report.findings) {
        const bool fails = gate.is_failed_by(it);
        const Located here = locate(report, it.device, it.name);
        // Only a failed call above the cases can be why nothing was checked.
        const bool is_unrelated = nothing_checked && (here.attempt || (!fails && !has_trait(it, on_failure)));
        if (is_unrelated || is_excused(report, it)) continue;
        const std::string name = here.attempt ? to_text(case_of(here)) : cat(it.name, it.name.kind ? "/" : "", it.rule);
        subtests.add(gpu_prefix(here.device) + name, fails ? fail : warn);
    }
    if (report.baseline_changes && baseline_result(report, gate).status == TestStatus::failure)
        subtests.add("baseline", fail);
    for (const GateReason& reason : evaluate_gate(report).reasons) {
        const bool was_cut_short = reason.code == GateCode::partial || reason.code == GateCode::disturbed;
        if (was_cut_short || subtests.worst == pass) subtests.add("complete", warn);
    }
    return subtests;
}

// deqp-runner looks for the prefix anywhere in a line, so a GPU's name could pass for a result.
std::string without_prefix(std::string text) {
    for (size_t at = 0; (at = text.find(piglit_prefix, at)) != std::string::npos;)
        text.insert(at + piglit_prefix.size() - 1, 1, ' ');
    return text;
}

}  // namespace

bool fails_under_piglit(const Report& report) { return find_subtests(report).worst == PiglitResult::fail; }

std::string render_piglit(const Report& report, const Style& style) {
    const Subtests subtests = find_subtests(report);
    const std::string result = cat(piglit_prefix, R"( {"result": ")", subtests.worst, "\"");
    // deqp-runner needs a blank before the brace, and piglit reads only lines that start with the prefix. So each of
    // them finds one result.
    return cat(without_prefix(render_table(report, style)), "\n", subtests.lines(), "For deqp-runner, ", result, " }\n",
               result, "}\n");
}

}  // namespace vksi
