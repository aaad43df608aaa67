#include "render/words/device/remarks.hpp"

#include "assess/rules/upstream.hpp"
#include "phrases/phrases.hpp"
#include "render/words/device/matrix.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

using Results = std::vector<const CaseResult*>;

std::string describe_gravity(const ScalingSupport& scaling) {
    if (has_every_gravity(scaling)) return "every gravity";
    if (scaling.gravity_x.bits == 0 && scaling.gravity_y.bits == 0) return "no gravity";
    return cat("gravity X ", scaling.gravity_x, "; gravity Y ", scaling.gravity_y);
}

std::string_view describe_presenting(AfterResize result) {
    switch (result) {
        case AfterResize::success: return "presenting succeeds";
        case AfterResize::suboptimal: return "the swapchain is SUBOPTIMAL";
        case AfterResize::out_of_date: break;
    }
    return "the swapchain goes OUT_OF_DATE";
}

std::string describe_unscaled_picture(const PictureSeen& picture) {
    std::string text =
        picture.simulated ? "after a resize without scaling (simulated), " : "after a resize without scaling, ";
    if (picture.after_resize) text += cat(describe_presenting(*picture.after_resize), " and ");
    if (!picture.placement) return text + "nothing is shown";
    return cat(text, "the image shows as ", *picture.placement);
}

bool went_well(const CaseResult* result) { return was_run(*result) && result->defect == Defect::none; }

std::string_view if_simulated(const Results& results) {
    const auto is_simulated = [](const CaseResult* result) { return result->status == CaseStatus::simulated; };
    return std::ranges::any_of(results, is_simulated) ? " (simulated)" : "";
}

// The remarks on one mode.
class ModeRemarks {
  public:
    ModeRemarks(const Assessment& run, const Located& mode)
        : run_(run), here_(mode), cases_(run.cases_in(mode.device->index, {mode.surface->kind, mode.mode->mode})) {}

    std::vector<Line> gather() && {
        say_why_there_is_no_matrix();
        say_what_the_queries_leave_open();
        for (const CaseResult* result : cases_) {
            if (result->ending && !is_scenario(result->name.variant)) remark_on_swapchain(*result);
        }
        sum_up_variants();
        sum_up_listed_values();
        say_which_scenarios_need_the_extension();
        for (const CaseResult* result : cases_) {
            if (result->ending && is_scenario(result->name.variant)) remark_on_scenario(*result);
        }
        return std::move(lines_);
    }

  private:
    void say(const std::string& text, Tone tone) {
        constexpr size_t most_remarks = 16;
        if (!text.empty() && lines_.size() < most_remarks) add_once(lines_, {text, tone});
    }

    Results cases_of_kind(CaseKind kind) const {
        return filtered(cases_, [&](const CaseResult* result) { return result->name.variant == kind; });
    }

    // The last of a case's results is the one that says why it was not run.
    const Reason& why_not_run(const CaseResult& result) const {
        return run_.results_of(result.device, result.name).back().reason;
    }

    const std::string& note_of(const CaseResult& result) const {
        return locate(here_.device, result.name).attempt->note;
    }

    void say_why_there_is_no_matrix() {
        const ScalingSupport& scaling = here_.mode->scaling;
        if (!has_choices(*here_.mode) || deserves_matrix(run_, here_)) return;
        const std::string legal =
            cat(legal_combinations(scaling).size(), " legal combinations (", describe_gravity(scaling), ")");
        if (fails_even_plain(run_, here_)) {
            say(cat("even a plain swapchain fails, so the ", legal, " say nothing about scaling"), Tone::warning);
        } else if (std::ranges::any_of(cells_of(run_, here_), went_well)) {
            say(cat("there are ", legal, "; no scaled picture was checked, so there is no matrix"), Tone::plain);
        } else {
            say(cat("there are ", legal, "; none was tried"), Tone::plain);
        }
    }

    void say_what_the_queries_leave_open() {
        for (const Upstream& fault : find_unseen_faults(run_, here_)) {
            say(cat("this report cannot show a fault that is known upstream: ", fault.note, " (", fault.source, ")"),
                Tone::warning);
        }
        if (here_.surface->unsteady) say("the window's size kept changing", Tone::warning);
        const ScalingSupport& scaling = here_.mode->scaling;
        if (scaling.methods.has_unknown() || scaling.gravity_x.has_unknown() || scaling.gravity_y.has_unknown()) {
            say(cat("bits that are newer than this tool were not tried: methods ", scaling.methods, "; ",
                    describe_gravity(scaling)),
                Tone::warning);
        }
    }

    void remark_on_swapchain(const CaseResult& result) {
        const Reason& reason = why_not_run(result);
        if (reason && !run_.report().run.query_only) say("not tried: " + reason.text, Tone::quiet);
        if (result.name.variant != CaseKind::largest) say(note_of(result), Tone::quiet);
        if (is_cell(result.name) && result.ending->outcome == Outcome::created) remark_on_picture(result.name);
    }

    void remark_on_picture(const CaseId& cell) {
        const uint32_t device = here_.device->index;
        const CaseResult* const picture = run_.result_of(device, with_variant(cell, CaseKind::picture));
        if (!picture) return;
        const bool was_missed = !picture->picture && picture->status != CaseStatus::skip;
        const auto was_seen = [](const CaseResult* other) { return other->picture.has_value(); };
        if (was_missed && std::ranges::any_of(cases_, was_seen)) {
            say("some pictures could not be checked: " + why_not_run(*picture).text, Tone::warning);
        } else {
            say(picture_caveat(run_, device, cell), was_missed ? Tone::warning : Tone::quiet);
        }
        const bool is_observed = picture->picture && picture->picture->verdict == PictureVerdict::observed;
        if (is_observed && cell.combination == Combination{})
            say(describe_unscaled_picture(*picture->picture), Tone::plain);
    }

    void sum_up_variants() {
        std::vector<std::string> working;
        std::vector<std::string> failing;
        Results all;
        for (const CaseKind kind : filtered(every<CaseKind>(), is_variant_of_cell)) {
            const Results results = cases_of_kind(kind);
            append(all, results);
            const auto has_defect = [](const CaseResult* result) { return result->defect != Defect::none; };
            if (std::ranges::any_of(results, has_defect)) {
                failing.emplace_back(trim(describe_variant(kind)));
            } else if (std::ranges::any_of(results, went_well)) {
                working.emplace_back(trim(describe_variant(kind)));
            }
        }
        if (!working.empty())
            say(cat("creating a swapchain also works ", join_with_and(working), if_simulated(all)), Tone::plain);
        if (!failing.empty() && !fails_even_plain(run_, here_))
            say("some swapchains fail " + join_with_and(failing), Tone::bad);
    }

    void sum_up_listed_values() {
        const Results all = cases_of_kind(CaseKind::listed);
        std::vector<std::string> parts;
        for (const Results& list :
             group_equal(all, [](const CaseResult* result) { return result->name.listed.list(); })) {
            const auto created = static_cast<size_t>(std::ranges::count_if(list, went_well));
            if (created == 0) continue;
            const ListedValue& first = list.front()->name.listed;
            const std::string values = counted(list.size(), first.composite_alpha ? "composite alpha" : first.list());
            parts.push_back(created == list.size() ? values : cat(created, " of ", values));
        }
        if (parts.empty()) return;
        say(cat("creating a swapchain also works with the surface's ", join_with_and(parts), if_simulated(all)),
            Tone::plain);
    }

    void say_which_scenarios_need_the_extension() {
        // Only a mode that can take a scaling struct has a control.
        if (here_.mode->lifecycle.empty() || here_.mode->control) return;
        std::vector<std::string> left_out;
        for (const Scenario& scenario : scenarios) {
            if (scenario.needs != Scenario::nothing) left_out.push_back(to_text(scenario.name));
        }
        say(cat("the scenarios ", join_with_and(left_out), " need swapchain_maintenance1"), Tone::quiet);
    }

    void remark_on_scenario(const CaseResult& result) {
        const CaseId cell =
            is_scaled(result.name) ? with_variant(result.name, CaseKind::matrix) : plain_case_of(result.name);
        const CaseResult* const of_cell = run_.result_of(result.device, cell);
        const Reason& reason = why_not_run(result);
        // Where the swapchain was not even tried, that has been said.
        const bool is_told = of_cell && why_not_run(*of_cell).code == reason.code;
        if (reason && !is_told && result.status == CaseStatus::skip) {
            say("some scenarios were skipped: " + reason.text, Tone::quiet);
        } else if (reason && !is_told) {
            say("some scenarios could not be checked: " + reason.text, Tone::warning);
        }
        say(note_of(result), result.name.variant == CaseKind::recreate ? Tone::warning : Tone::quiet);
    }

    const Assessment& run_;
    Located here_;
    Results cases_;
    std::vector<Line> lines_;
};

bool may_scale_on_own_x_driver(const Assessment& run, const Device& device) {
    const std::optional<XServerKind> server = run.report().system.x_server;
    if (device.driver_name != nvidia_driver_name || !server || server == XServerKind::nvidia) return false;
    const GpuVerdict& verdict = run.verdict_of(device);
    return verdict.scaling == ScalingVerdict::not_offered && !verdict.lacks_extension;
}

struct PlacedRemark {
    Line line;
    Located mode;
};

}  // namespace

std::vector<Line> gather_remarks(const Assessment& run, const Device& device) {
    const std::vector<Located> modes = modes_in(device);
    std::vector<PlacedRemark> remarks;
    for (const Located& mode : modes) {
        for (const Line& line : ModeRemarks(run, mode).gather()) remarks.push_back({line, mode});
    }
    std::vector<Line> lines;
    for (const auto& alike : group_equal(remarks, [](const PlacedRemark& remark) { return remark.line.text; })) {
        Line line = alike.front().line;
        if (alike.size() < modes.size())
            line.text = cat("on ", describe_places(mapped(alike, &PlacedRemark::mode)), ", ", line.text);
        line.text = capitalised(line.text) + ".";
        lines.push_back(line);
    }
    if (may_scale_on_own_x_driver(run, device)) {
        lines.push_back(
            {"NVIDIA's driver seems to offer scaling only on its own X driver, which this X server is not."});
    }
    return lines;
}

}  // namespace vksi
