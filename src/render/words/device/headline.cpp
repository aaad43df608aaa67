#include "render/words/device/headline.hpp"

#include "render/words/device/marks.hpp"

namespace vksi {
namespace {

using Sentences = std::vector<std::string>;

std::string_view word_for(ScalingVerdict verdict) {
    switch (verdict) {
        case ScalingVerdict::not_offered: return "not offered";
        case ScalingVerdict::works: return "works";
        case ScalingVerdict::faulty: return "faulty";
        case ScalingVerdict::untested: return "offered but untested";
        case ScalingVerdict::unknown: break;
    }
    return "unknown";
}

// "works on xcb, xlib"
std::string describe_group(const SurfaceGroup& group, bool with_offer) {
    const bool is_unnamed = group.kinds == std::vector{SurfaceKind::unknown};
    std::string text = cat(word_for(group.scaling), " on ", is_unnamed ? "an unnamed surface" : join(group.kinds));
    const ScalingSupport& offer = group.offer;
    if (offer.status == ScalingStatus::no_extension) return text + "; the driver lacks swapchain_maintenance1";
    if (!with_offer || offer.methods.bits == 0) return text;
    if (has_every_gravity(offer)) return cat(text, " (", offer.methods, ")");
    return cat(text, " (", offer.methods, "; gravity ", offer.gravity_x, " by ", offer.gravity_y, ")");
}

std::string why_unknown(const Report& report, const GpuVerdict& verdict) {
    if (verdict.why_unanswered) return verdict.why_unanswered.text;
    if (verdict.lacks_selected_modes) return "the selected present modes are not offered";
    if (report.source == Source::vulkaninfo) return "the dump gives no present mode for this GPU";
    return verdict.unanswered.empty() ? "nothing could be probed" : "the queries got no answer";
}

void add_offers(Sentences& sentences, const Report& report, const GpuVerdict& verdict) {
    if (verdict.scaling == ScalingVerdict::unknown) {
        sentences.push_back("unknown; " + why_unknown(report, verdict));
        return;
    }
    if (verdict.groups.empty()) sentences.emplace_back("not offered; the driver lacks swapchain_maintenance1");
    const bool offers_differ = std::ranges::any_of(
        verdict.groups, [&](const SurfaceGroup& group) { return group.offer != verdict.groups.front().offer; });
    // The surfaces that gave the GPU its verdict come first.
    std::vector<SurfaceGroup> groups = verdict.groups;
    std::ranges::stable_sort(groups, {}, [&](const SurfaceGroup& group) { return group.scaling != verdict.scaling; });
    for (const SurfaceGroup& group : groups) sentences.push_back(describe_group(group, offers_differ));
    if (!verdict.unanswered.empty()) sentences.push_back("no answer for " + describe_cases(verdict.unanswered));
}

// Adds one sentence, such as "rejected: 10 of 40 combinations", for each way in which cases did not simply pass.
// If all that were due did pass, `success` says so instead.
void add_counts(Sentences& sentences, const CaseCounts& counts, std::string_view noun, std::string_view success) {
    const size_t due = counts.all - counts.skipped;
    const auto add = [&](std::string_view label, size_t count) {
        if (count > 0) sentences.push_back(cat(label, ": ", count, " of ", counted(due, noun)));
    };
    for (const auto& [defect, count] : counts.defects) add(mark_of(defect).meaning, count);
    if (counts.failed() == 0 && !success.empty()) add(success, counts.passed);
    add("flaky", counts.flaky);
    add("simulated", counts.simulated);
    add("not checked", counts.unchecked);
}

void add_results(Sentences& sentences, const Report& report, const GpuVerdict& verdict) {
    const bool offers_scaling = verdict.offers_a_method();
    add_counts(sentences, verdict.cells, "combination", "created");
    if (offers_scaling && verdict.cells.skipped > 0) {
        sentences.push_back(
            cat("not tried: ", verdict.cells.skipped, " of ", counted(verdict.cells.all, "combination")));
    }
    add_counts(sentences, verdict.pictures, "picture", "right");
    const bool could_check_pictures = verdict.cells.passed > 0 && verdict.cells.failed() == 0;
    if (could_check_pictures && verdict.pictures.all == verdict.pictures.skipped) {
        sentences.emplace_back(report.run.picture ? "no scaled picture could be checked" : "pictures were not checked");
    }
    // Where scaling is offered, the cells say more than that a plain swapchain works.
    add_counts(sentences, verdict.plain, "plain swapchain", offers_scaling ? "" : "created");
    add_counts(sentences, verdict.thorough, "thorough case", "");
    add_counts(sentences, verdict.scenarios, "scenario", "passed");
}

void add_circumstances(Sentences& sentences, const Device& device, const GpuVerdict& verdict) {
    const auto add_layers = [&](std::string_view words, const std::vector<std::string>& layers) {
        if (!layers.empty()) sentences.push_back(cat(words, " ", join(layers)));
    };
    add_layers(verdict.layers.others_are_guilty_too ? "partly caused by" : "caused by", verdict.layers.guilty);
    add_layers("implemented by", device.implemented_by);
    add_layers("as seen through", verdict.layers.in_between);
    if (verdict.lacks_windows) sentences.emplace_back("no window could be opened");
}

Tone tone_of(const GpuVerdict& verdict) {
    if (verdict.has_faults()) return Tone::bad;
    const size_t unchecked = verdict.cells.unchecked + verdict.pictures.unchecked + verdict.scenarios.unchecked;
    const size_t flaky = verdict.cells.flaky + verdict.plain.flaky + verdict.scenarios.flaky;
    if (verdict.scaling == ScalingVerdict::unknown || verdict.lacks_windows || unchecked + flaky > 0)
        return Tone::warning;
    return verdict.scaling == ScalingVerdict::works ? Tone::good : Tone::plain;
}

std::string brief_of(const GpuVerdict& verdict) {
    std::string brief(word_for(verdict.scaling));
    if (verdict.plain.failed() > 0) brief += ", plain swapchains fail";
    if (verdict.thorough.failed() > 0) brief += ", thorough cases fail";
    if (verdict.scenarios.failed() > 0 || verdict.pictures.defects.contains(Defect::failed_in_use))
        brief += ", fails in use";
    return brief;
}

}  // namespace

Headline describe_verdict(const Assessment& run, const Device& device) {
    const GpuVerdict& verdict = run.verdict_of(device);
    Sentences sentences;
    add_offers(sentences, run.report(), verdict);
    add_results(sentences, run.report(), verdict);
    add_circumstances(sentences, device, verdict);

    // The first sentence follows "Present scaling: ".
    std::string text = sentences.front() + ".";
    for (const std::string& sentence : std::span(sentences).subspan(1)) text += cat(" ", capitalised(sentence), ".");
    return {{text, tone_of(verdict)}, brief_of(verdict)};
}

}  // namespace vksi
