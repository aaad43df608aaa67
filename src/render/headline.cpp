// The answer that comes first: does present scaling work on this GPU? And the mark of each cell.

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/verdict.hpp"
#include "render/render.hpp"
#include "render/report_view.hpp"

namespace vksi {
namespace {

std::string mark_simulated(size_t simulated, size_t of) {
    return simulated == 0 ? "" : simulated == of ? " (simulated)" : cat(" (", simulated, " simulated)");
}

std::string describe_pictures(const Tally& tally) {
    if (!tally.pictures_asked) return "pictures were not checked";
    if (tally.matching == 0)
        return tally.unjudged > 0 ? "no scaled picture could be checked" : "there is no scaled picture to check";
    return cat(tally.matching, " of ", tally.matching + tally.unjudged, " scaled pictures match",
               mark_simulated(tally.simulated, tally.matching),
               tally.unjudged > 0 ? ", the rest could not be checked" : "");
}

std::string describe_tally(const Tally& tally, const std::string& in_each, const Reason& why_skipped) {
    const std::string noun = tally.filtered ? "selected combination" : "combination";
    const std::string of_all = cat(" of ", counted(tally.all, noun));
    std::vector<std::string> faults;
    const auto fault = [&](size_t count, std::string_view one, std::string_view many) {
        if (count > 0) faults.push_back(cat(count, faults.empty() ? of_all : "", " ", count == 1 ? one : many));
    };
    fault(tally.rejected, "is rejected", "are rejected");
    fault(tally.lost, "crashes or hangs", "crash or hang");
    fault(tally.misshown, "shows a wrong picture", "show a wrong picture");
    fault(tally.misbehaving, "is created but misbehaves", "are created but misbehave");
    if (tally.has_faults())
        return faults.empty() ? "--thorough finds swapchains that fail" : join_with_and(faults) + in_each;
    if (tally.created == 0) return cat("not tried", why_skipped ? cat(" (", why_skipped.text, ")") : "");

    const bool complete = tally.created == tally.all;
    const std::string created = !complete        ? cat(tally.created, of_all, " were tried, and created")
                                : tally.all == 2 ? cat("both ", noun, "s are created")
                                : tally.all == 1 ? cat("the one ", noun, " is created")
                                                 : cat("all ", counted(tally.all, noun), " are created");
    return cat(created, in_each, mark_simulated(tally.simulated_cells, tally.created), "; ", describe_pictures(tally));
}

// What follows "advertised". Modes that share a matrix are counted as that one matrix.
std::string describe_outcomes(const SurfaceGroup& group) {
    if (group.counted_modes.empty()) return ", but even a plain swapchain fails, so scaling could not be checked";
    std::vector<Tally> tallies;
    std::vector<PresentMode> modes;
    Reason why_skipped;
    for (const Mode* mode : group.counted_modes) {
        add_once(modes, mode->mode);
        tallies.emplace_back().add(*mode);
        const Attempt* const skipped = find_by(mode->attempts, &Attempt::outcome, Outcome::skipped);
        if (skipped && !why_skipped) why_skipped = skipped->reason;
    }
    const bool alike = std::equal(tallies.begin() + 1, tallies.end(), tallies.begin());
    const std::string in_each = modes.size() > 1           ? cat(" in each of ", modes.size(), " modes")
                                : group.some_modes_lack_it ? cat(" in ", modes.front())
                                : tallies.size() > 1       ? " on each"
                                                           : "";
    const std::string lead = !group.plain_fails_in.empty() ? cat(", but even a plain swapchain fails in ",
                                                                 join(group.plain_fails_in), "; apart from that, ")
                             : group.tally.has_faults()    ? ", but "
                             : group.tally.created == 0    ? ", "
                                                           : "; ";
    return lead +
           describe_tally(alike ? tallies.front() : group.tally, alike ? in_each : " over all modes", why_skipped);
}

Headline describe_group(const SurfaceGroup& group, bool with_offer) {
    const ScalingSupport& offer = group.offer;
    const std::string where =
        group.kinds == std::vector{SurfaceKind::unknown} ? " on an unnamed surface" : " on " + join(group.kinds);
    if (offer.methods.bits == 0) {
        const bool lacks = offer.status == ScalingStatus::no_extension;
        return {{cat("not offered", where, lacks ? "; the driver lacks swapchain_maintenance1" : "")}, "not offered"};
    }
    const std::string gravity =
        has_every_gravity(offer) ? "" : cat("; gravity ", offer.gravity_x, " by ", offer.gravity_y);
    return {
        {cat("advertised", where, with_offer ? cat(" (", offer.methods, gravity, ")") : "", describe_outcomes(group)),
         group.tally.is_complete() ? Tone::good : Tone::plain},
        group.is_faulty()                                    ? "advertised, but fails"
        : group.tally.is_complete()                          ? "advertised, and created"
        : group.tally.created == group.tally.simulated_cells ? "advertised, not tried"
                                                             : "advertised, partly checked"};
}

Headline describe_scaling(const Report& report, const ScalingAnswer& answer) {
    const std::vector<SurfaceGroup>& groups = answer.groups;
    if (answer.verdict == ScalingVerdict::unknown) {
        const std::string why = answer.why_unanswered
                                    ? (*answer.why_unanswered ? answer.why_unanswered->text : "the query got no answer")
                                : report.source == Source::vulkaninfo ? "the dump gives no present mode for this GPU"
                                                                      : "nothing could be probed";
        return {{"unknown; " + why, Tone::warning}, "unknown"};
    }
    Headline headline{{"not offered; the driver lacks swapchain_maintenance1"}, "not offered"};
    if (groups.size() == 1) headline = describe_group(groups.front(), false);
    if (groups.size() > 1) {
        headline = {
            {"differs by surface"},
            cat("differs by surface", std::ranges::any_of(groups, &SurfaceGroup::is_faulty) ? ", and fails" : "")};
        const bool offers_differ =
            std::ranges::any_of(groups, [&](const SurfaceGroup& it) { return it.offer != groups.front().offer; });
        for (const SurfaceGroup& group : groups)
            headline.whole.text += ". " + capitalised(describe_group(group, offers_differ).whole.text);
    }
    if (!answer.unanswered.empty())
        headline.whole.text += cat(" (no answer for ", describe_cases(answer.unanswered), ")");
    return headline;
}

std::string describe_scenarios(const Device& device, const ScenarioCounts& counts) {
    const uint32_t all = counts.passed + counts.failed + counts.skipped;
    if (all == 0) return "";
    if (counts.skipped == all) return ". In the scenarios, nothing could be checked";
    size_t simulated = 0, late = 0;
    for (const Located& it : attempts_in(device)) {
        simulated += is_scenario(it.attempt->variant) && it.attempt->simulated;
        late += is_late(it.attempt->symptom);
    }
    const uint32_t told = counts.failed > 0 ? counts.failed : counts.passed;
    return cat(". In the scenarios, ",
               all == 1      ? "the one case"
               : told == all ? cat("all ", all, " cases")
                             : cat(told, " of ", all, " cases"),
               counts.failed == 0 ? (told == 1 ? " passes" : " pass")
               : late == told     ? (told == 1 ? " is slow" : " are slow")
                                  : (told == 1 ? " fails" : " fail"),
               counts.failed > 0 ? "" : mark_simulated(simulated, told),
               counts.skipped > 0 ? cat("; ", counts.skipped, " could not be checked") : "");
}

// All but scaling: plain swapchains in the modes without a method, and swapchains in use.
std::string describe_the_rest(const Device& device, const ScalingAnswer& answer) {
    const auto is_all = [&](size_t count) {
        return count > 0 && count == answer.plain_modes && !answer.offers_a_method();
    };
    const bool plain_works = is_all(answer.plain_created) && !answer.fails_in_use() && answer.listed_failed == 0;
    return cat(is_all(answer.plain_failed) ? ". Plain swapchains fail"
               : answer.plain_failed > 0   ? ". Some plain swapchains fail"
               : plain_works ? ". Plain swapchains work" + mark_simulated(answer.plain_simulated, answer.plain_created)
                             : "",
               answer.listed_failed > 0 ? cat(". A listed format, composite alpha or transform fails in ",
                                              counted(answer.listed_failed, "case"))
                                        : "",
               answer.picture_failures > 0
                   ? cat(". In the picture check, a call fails in ", counted(answer.picture_failures, "case"))
                   : "",
               describe_scenarios(device, answer.scenarios));
}

bool lacks_windows(const Device& device) {
    bool wanted = false;
    for (const Surface& surface : device.surfaces) {
        if (!facts_of(surface.kind).is_window) continue;
        const bool opened = surface.status != SurfaceStatus::unavailable && facts_of(host_of(surface)).is_window;
        if (opened) return false;
        wanted = wanted || surface.reason.code != ReasonCode::not_offered;
    }
    return wanted;
}

// Whether it is one of those that make the headline say "fails" or "unknown".
bool is_behind_headline(const Finding& finding, bool answered) {
    if (finding.intermittent || !finding.name.kind) return false;
    if (answered) return finding.name.combination || finding.phase == Phase::picture;
    return !finding.name.combination && has_trait(finding, hides_answer);
}

// So that the first line leaves with the driver neither what a layer did nor what one may have hidden.
std::string describe_layers(const Report& report, const Device& device, const ScalingAnswer& answer) {
    const bool answered = !answer.groups.empty();
    std::vector<std::string> guilty;
    bool others = false;
    for (const Finding& finding : report.findings) {
        if (finding.device != device.index || !is_behind_headline(finding, answered) ||
            (answered && !answer.has_faults()))
            continue;
        others = others || finding.origin != Origin::layer;
        for (const std::string& layer : finding.layers) {
            if (finding.origin == Origin::layer) add_once(guilty, layer);
        }
    }
    std::vector<std::string> between =
        report.source == Source::probe ? beyond_ordering(layers_in_play(report)) : std::vector<std::string>{};
    std::erase_if(between, [&](const std::string& it) {
        return it == validation_layer_name || contains(guilty, it) || contains(device.implemented_by, it);
    });
    const auto clause = [](std::string_view words, const std::vector<std::string>& layers) {
        return layers.empty() ? "" : cat("; ", words, " ", join(layers));
    };
    return cat(clause(others ? "partly caused by" : "caused by", guilty),
               clause("implemented by", device.implemented_by), clause("as seen through", between));
}

}  // namespace

Headline describe_verdict(const Report& report, const Device& device) {
    const ScalingAnswer answer = answer_for(report, device);
    Headline headline = describe_scaling(report, answer);
    headline.brief +=
        cat(answer.plain_failed > 0 ? ", plain swapchains fail" : "",
            answer.listed_failed > 0 ? ", listed values fail" : "", answer.fails_in_use() ? ", fails in use" : "");
    const bool without_windows = lacks_windows(device);
    const std::string circumstances =
        cat(describe_layers(report, device, answer), without_windows ? "; no window could be opened" : "");
    const std::string rest = describe_the_rest(device, answer);
    // A failure comes before the layer that caused it.
    headline.whole.text +=
        cat(answer.plain_failed + answer.listed_failed > 0 || answer.fails_in_use() ? rest + circumstances
                                                                                    : circumstances + rest,
            ".");
    if (without_windows || answer.scenarios.skipped > 0) headline.whole.tone = Tone::warning;
    if (answer.has_faults()) headline.whole.tone = Tone::bad;
    return headline;
}

void add_verdicts(Report& report) {
    for (Device& device : report.devices)
        device.verdict = {answer_for(report, device).verdict, describe_verdict(report, device).whole.text};
}

Mark mark_of(const Attempt* attempt) {
    if (!attempt) return {".", Tone::quiet, "not selected"};
    switch (attempt->outcome) {
        case Outcome::rejected: return {"ERR", Tone::bad, "rejected"};
        case Outcome::crashed: return {"DIE", Tone::bad, "crashed"};
        case Outcome::timed_out: return {"HNG", Tone::bad, "timed out"};
        case Outcome::skipped: return {"-", Tone::quiet, "legal, not tried"};
        case Outcome::failed: return {"ERR", Tone::bad, "failed"};
        case Outcome::passed: return {"ok", Tone::good, "passed"};
        case Outcome::created: break;
    }
    if (lacks_images(*attempt)) return {"IMG", Tone::bad, "too few images"};
    if (!attempt->picture || attempt->picture->not_applicable)
        return attempt->simulated ? Mark{"sim", Tone::plain, "simulated: the saved report did not try it"}
                                  : Mark{"ok", Tone::good, "created"};
    if (attempt->picture->verdict == PictureVerdict::mismatch) return {"PIC", Tone::bad, "wrong picture"};
    if (out_of_date_despite_scaling(*attempt)) return {"OOD", Tone::bad, "out of date after a resize"};
    const bool simulated = attempt->picture->simulated;
    if (attempt->picture->verdict == PictureVerdict::match)
        return {"ok+", Tone::good, simulated ? "simulated picture matches" : "picture matches"};
    if (attempt->picture->verdict == PictureVerdict::observed)
        return {"obs", Tone::plain, simulated ? "simulated picture observed" : "picture observed"};
    return {"ok?", Tone::warning, "created, picture could not be checked"};
}

}  // namespace vksi
