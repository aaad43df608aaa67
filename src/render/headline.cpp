// The answer that comes first: does present scaling work on this GPU? And the mark of each cell.

#include "analysis/layers.hpp"
#include "analysis/rules.hpp"
#include "render/report_view.hpp"
#include "spec/combinations.hpp"

namespace vksi {
namespace {

struct Tally {
    size_t all = 0, created = 0, rejected = 0, lost = 0, misshown = 0, wrong = 0, matching = 0, unjudged = 0,
           simulated = 0, thorough_wrong = 0;
    bool pictures_asked = false;
    bool filtered = false;
    std::string skip_reason;
    bool operator==(const Tally&) const = default;

    void add(const Mode& mode) {
        filtered = filtered || mode.attempts.size() < legal_combinations(mode.scaling).size();
        for (const Attempt& attempt : mode.attempts) {
            ++all;
            if (attempt.outcome == Outcome::skipped && skip_reason.empty()) skip_reason = attempt.reason;
            if (attempt.outcome == Outcome::rejected) ++rejected;
            if (attempt.outcome == Outcome::crashed || attempt.outcome == Outcome::timed_out) ++lost;
            if (attempt.outcome != Outcome::created) continue;
            ++created;
            if (went_wrong(attempt)) ++(mark_of(&attempt).text == "PIC" ? misshown : wrong);
            pictures_asked = pictures_asked || attempt.picture;
            if (!attempt.picture || attempt.picture->not_applicable || attempt.combination.scaling == Scaling::none)
                continue;
            ++(attempt.picture->verdict == PictureVerdict::match ? matching : unjudged);
            if (attempt.picture->simulated) ++simulated;
        }
        thorough_wrong += static_cast<size_t>(std::count_if(mode.thorough.begin(), mode.thorough.end(), went_wrong));
    }
};

std::string describe_pictures(const Tally& tally) {
    if (!tally.pictures_asked) return "pictures were not checked";
    if (tally.matching == 0)
        return tally.unjudged > 0 ? "no scaled picture could be checked" : "there is no scaled picture to check";
    const std::string simulated =
        tally.simulated == tally.matching ? " (simulated)" : cat(" (", tally.simulated, " simulated)");
    return cat(tally.matching, " of ", tally.matching + tally.unjudged, " scaled pictures match",
               tally.simulated > 0 ? simulated : "", tally.unjudged > 0 ? ", the rest could not be checked" : "");
}

Line describe_tally(const Tally& tally, const std::string& in_each) {
    const std::string noun = tally.filtered ? "selected combination" : "combination";
    const std::string of_all = cat(" of ", counted(tally.all, noun));
    std::vector<std::string> faults;
    const auto fault = [&](size_t count, std::string_view one, std::string_view many) {
        if (count > 0) faults.push_back(cat(count, faults.empty() ? of_all : "", " ", count == 1 ? one : many));
    };
    fault(tally.rejected, "is rejected", "are rejected");
    fault(tally.lost, "crashes or hangs", "crash or hang");
    fault(tally.misshown, "shows a wrong picture", "show a wrong picture");
    fault(tally.wrong, "is created but misbehaves", "are created but misbehave");
    if (faults.empty() && tally.thorough_wrong > 0) return {", but --thorough finds swapchains that fail", Tone::bad};
    if (!faults.empty()) return {cat(", but ", join_with_and(faults), in_each), Tone::bad};
    if (tally.created == 0)
        return {cat(", not tried", tally.skip_reason.empty() ? "" : cat(" (", tally.skip_reason, ")"))};

    const bool complete = tally.created == tally.all;
    const std::string created = !complete        ? cat(tally.created, of_all, " were tried, and created")
                                : tally.all == 2 ? cat("both ", noun, "s are created")
                                : tally.all == 1 ? cat("the one ", noun, " is created")
                                                 : cat("all ", counted(tally.all, noun), " are created");
    return {cat("; ", created, in_each, "; ", describe_pictures(tally)),
            complete && tally.unjudged == 0 ? Tone::good : Tone::plain};
}

bool plain_fails(const Mode* mode) {
    const Attempt* const plain = plain_attempt(*mode);
    return plain && plain->outcome != Outcome::created && went_wrong(*plain);
}

// What follows "advertised". Modes that share a matrix are counted as that one matrix.
Line describe_outcomes(const std::vector<const Mode*>& modes, bool others_lack_it) {
    Tally sum;
    std::vector<Tally> tallies;
    std::vector<PresentMode> counted_modes, broken;
    for (const Mode* mode : modes) {
        if (plain_fails(mode)) add_once(broken, mode->mode);
        if (nothing_works(*mode)) continue;
        add_once(counted_modes, mode->mode);
        sum.add(*mode);
        tallies.emplace_back().add(*mode);
    }
    const bool alike = tallies.size() > 1 && std::equal(tallies.begin() + 1, tallies.end(), tallies.begin());
    const std::string in_each = counted_modes.size() > 1 ? cat(" in each of ", counted_modes.size(), " modes")
                                : others_lack_it && !counted_modes.empty() ? cat(" in ", counted_modes.front())
                                : tallies.size() > 1                       ? " on each"
                                                                           : "";
    Line rest = alike || tallies.size() == 1 ? describe_tally(tallies.front(), in_each)
                                             : describe_tally(sum, " over all modes");
    if (broken.empty()) return rest;
    if (tallies.empty()) return {", but even a plain swapchain fails, so scaling could not be checked", Tone::bad};
    const std::string_view others = std::string_view(rest.text).substr(rest.text.starts_with(", but ") ? 6 : 2);
    return {cat(", but even a plain swapchain fails in ", join(broken), "; apart from that, ", others), Tone::bad};
}

// Surfaces that one sentence can speak for.
struct SurfaceGroup {
    ScalingSupport offer{};  // all that any mode offers
    bool faulty = false;
    std::vector<SurfaceKind> kinds{};
    std::vector<const Mode*> modes{};  // that offer a method
    bool others_lack_it = false;
};

bool is_answer(ScalingStatus status) {
    return status == ScalingStatus::reported || status == ScalingStatus::no_extension;
}

void add_surface(std::vector<SurfaceGroup>& groups, const Device& device, const Surface& surface) {
    SurfaceGroup own;
    for (const Mode& mode : surface.present_modes) {
        if (is_answer(scaling_status(device, mode))) own.offer.status = scaling_status(device, mode);
        if (mode.scaling.status != ScalingStatus::reported || mode.scaling.methods.bits == 0) continue;
        own.offer.methods.bits |= mode.scaling.methods.bits;
        own.offer.gravity_x.bits |= mode.scaling.gravity_x.bits;
        own.offer.gravity_y.bits |= mode.scaling.gravity_y.bits;
        own.modes.push_back(&mode);
    }
    if (!is_answer(own.offer.status)) return;
    own.faulty = describe_outcomes(own.modes, false).tone == Tone::bad;
    const auto alike = std::find_if(groups.begin(), groups.end(), [&](const SurfaceGroup& it) {
        return it.offer == own.offer && it.faulty == own.faulty;
    });
    SurfaceGroup& group = alike != groups.end() ? *alike : groups.emplace_back(SurfaceGroup{own.offer, own.faulty});
    group.kinds.push_back(surface.kind);
    group.others_lack_it |= own.modes.size() < surface.present_modes.size();
    group.modes.insert(group.modes.end(), own.modes.begin(), own.modes.end());
}

Headline describe_group(const SurfaceGroup& group, bool with_offer) {
    const ScalingSupport& offer = group.offer;
    const std::string where =
        group.kinds == std::vector{SurfaceKind::unknown} ? " on an unnamed surface" : " on " + join(group.kinds);
    if (offer.methods.bits == 0) {
        const bool lacks = offer.status == ScalingStatus::no_extension;
        return {{cat("not offered", where, lacks ? "; the driver lacks swapchain_maintenance1" : "")}, "not offered"};
    }
    const bool every_gravity = offer.gravity_x.bits == 7 && offer.gravity_y.bits == 7;
    const std::string gravity = every_gravity ? "" : cat("; gravity ", offer.gravity_x, " by ", offer.gravity_y);
    const Line rest = describe_outcomes(group.modes, group.others_lack_it);
    return {{cat("advertised", where, with_offer ? cat(" (", offer.methods, gravity, ")") : "", rest.text), rest.tone},
            rest.tone == Tone::bad                 ? "advertised, but fails"
            : rest.tone == Tone::good              ? "advertised, and created"
            : rest.text.starts_with(", not tried") ? "advertised, not tried"
                                                   : "advertised, partly checked"};
}

Headline describe_groups(const std::vector<SurfaceGroup>& groups) {
    if (groups.size() == 1) return describe_group(groups.front(), false);
    Line verdict{"differs by surface"};
    const bool offers_differ = std::any_of(groups.begin(), groups.end(),
                                           [&](const SurfaceGroup& it) { return it.offer != groups.front().offer; });
    for (const SurfaceGroup& group : groups) {
        const Line part = describe_group(group, offers_differ).whole;
        verdict.text += ". " + capitalised(part.text);
        if (part.tone == Tone::bad) verdict.tone = Tone::bad;
    }
    return {verdict, verdict.tone == Tone::bad ? "differs by surface, and fails" : "differs by surface"};
}

// Of the modes without a method, which the rest of the answer leaves out. Empty unless all were tried.
Line describe_plain_swapchains(const Device& device) {
    size_t modes = 0, created = 0, failed = 0;
    bool any_method = false;
    for (const Surface& surface : device.surfaces) {
        for (const Mode& mode : surface.present_modes) {
            any_method = any_method || mode.scaling.methods.bits != 0;
            const Attempt* const plain = plain_attempt(mode);
            if (mode.scaling.methods.bits != 0 || !plain) continue;
            ++modes;
            if (went_wrong(*plain))
                ++failed;
            else if (plain->outcome == Outcome::created)
                ++created;
        }
    }
    if (failed > 0)
        return {failed == modes && !any_method ? ". Plain swapchains fail" : ". Some plain swapchains fail", Tone::bad};
    return {created > 0 && created == modes && !any_method ? ". Plain swapchains work" : ""};
}

bool lacks_windows(const Device& device) {
    bool wanted = false;
    for (const Surface& surface : device.surfaces) {
        if (!is_window(surface.kind)) continue;
        const bool opened =
            surface.status != SurfaceStatus::unavailable && is_window(surface.host.value_or(surface.kind));
        if (opened) return false;
        wanted = wanted || surface.reason != not_offered_reason(surface.kind);
    }
    return wanted;
}

// Whether it is one of those that make the headline say "fails" or "unknown".
bool is_behind_headline(const Finding& finding, bool answered) {
    if (finding.intermittent || !finding.name.kind) return false;
    if (answered) return finding.name.combination || finding.phase == Phase::picture;
    return !finding.name.combination &&
           (recheck_of(finding) == Recheck::always || finding.rule == "struct-not-written");
}

// So that the first line leaves with the driver neither what a layer did nor what one may have hidden.
std::string describe_layers(const Report& report, const Device& device, const Line& verdict, bool answered) {
    std::vector<std::string> guilty;
    bool others = false;
    for (const Finding& finding : report.findings) {
        if (finding.device != device.index || !is_behind_headline(finding, answered) ||
            (answered && verdict.tone != Tone::bad))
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

Headline scaling_verdict(const Report& report, const Device& device) {
    std::vector<SurfaceGroup> groups;
    std::vector<CaseId> unanswered;
    std::string why_unknown =
        report.source == Source::vulkaninfo ? "the dump gives no present mode for this GPU" : "nothing could be probed";
    for (const Surface& surface : device.surfaces) {
        add_surface(groups, device, surface);
        const bool broke = surface.status == SurfaceStatus::failed || surface.status == SurfaceStatus::crashed ||
                           surface.status == SurfaceStatus::timed_out || surface.status == SurfaceStatus::skipped;
        const auto answers = [&](const Mode& it) { return is_answer(scaling_status(device, it)); };
        const bool some_answer = std::any_of(surface.present_modes.begin(), surface.present_modes.end(), answers);
        if (broke) unanswered.push_back({surface.kind});
        for (const Mode& mode : surface.present_modes) {
            if (answers(mode)) continue;
            add_once(unanswered, CaseId{surface.kind, some_answer ? std::optional(mode.mode) : std::nullopt});
            why_unknown = mode.scaling.reason.empty() ? "the query got no answer" : mode.scaling.reason;
        }
    }
    const bool lacks = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension;
    Headline answer = !groups.empty() ? describe_groups(groups)
                      : lacks ? Headline{{"not offered; the driver lacks swapchain_maintenance1"}, "not offered"}
                              : Headline{{"unknown; " + why_unknown, Tone::warning}, "unknown"};
    Line& verdict = answer.whole;
    if (!unanswered.empty() && (!groups.empty() || lacks))
        verdict.text += cat(" (no answer for ", describe_cases(unanswered), ")");
    Line plain = describe_plain_swapchains(device);
    if (plain.tone == Tone::bad) answer.brief += ", plain swapchains fail";
    if (const size_t failed = count_picture_failures(report, device, {}); failed > 0) {
        plain = {cat(plain.tone == Tone::bad ? plain.text : "", ". In the picture check, a call fails in ",
                     counted(failed, "case")),
                 Tone::bad};
        answer.brief += ", fails in use";
    }
    if (const Line in_use = lifecycle_verdict(device); in_use.tone == Tone::bad) {
        plain = {cat(plain.tone == Tone::bad ? plain.text : "", in_use.text), Tone::bad};
        if (!answer.brief.ends_with("fails in use")) answer.brief += ", fails in use";
    } else {
        plain.text += in_use.text;
        if (in_use.tone == Tone::warning && verdict.tone != Tone::bad) verdict.tone = Tone::warning;
    }
    // A failure comes before the layer that caused it.
    if (plain.tone == Tone::bad) verdict = {verdict.text + plain.text, Tone::bad};
    verdict.text += describe_layers(report, device, verdict, !groups.empty());
    if (lacks_windows(device)) {
        verdict.text += "; no window could be opened";
        if (verdict.tone != Tone::bad) verdict.tone = Tone::warning;
    }
    verdict.text += plain.tone == Tone::bad ? "." : plain.text + ".";
    return answer;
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
    if (!attempt->picture || attempt->picture->not_applicable) return {"ok", Tone::good, "created"};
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
