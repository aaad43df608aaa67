// The answer that comes first: does present scaling work on this GPU? And the mark of each cell.

#include "render/digest.hpp"
#include "report/layers.hpp"
#include "spec/combinations.hpp"
#include "spec/rules.hpp"

namespace vksi {
namespace {

struct Tally {
    size_t all = 0, created = 0, rejected = 0, lost = 0, wrong = 0, matching = 0, unjudged = 0, simulated = 0,
           thorough_wrong = 0, plain_wrong = 0;
    bool pictures_asked = false;
    bool filtered = false;
    std::string skip_reason;

    void add(const Mode& mode) {
        filtered = filtered || mode.attempts.size() < legal_combinations(mode.scaling).size();
        for (const Attempt& attempt : mode.attempts) {
            ++all;
            if (attempt.outcome == Outcome::skipped && skip_reason.empty()) skip_reason = attempt.reason;
            if (attempt.outcome == Outcome::rejected) ++rejected;
            if (attempt.outcome == Outcome::crashed || attempt.outcome == Outcome::timed_out) ++lost;
            if (attempt.outcome != Outcome::created) continue;
            ++created;
            if (went_wrong(attempt)) ++wrong;
            pictures_asked = pictures_asked || attempt.picture;
            if (!attempt.picture || attempt.picture->not_applicable || attempt.combination.scaling == Scaling::none)
                continue;
            ++(attempt.picture->verdict == Verdict::match ? matching : unjudged);
            if (attempt.picture->simulated) ++simulated;
        }
        thorough_wrong += static_cast<size_t>(std::count_if(mode.thorough.begin(), mode.thorough.end(), went_wrong));
        if (mode.control && mode.control->outcome != Outcome::created && went_wrong(*mode.control)) ++plain_wrong;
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

// What follows "advertised".
Line describe_tally(const Tally& tally) {
    const std::string noun = tally.filtered ? "selected combination" : "combination";
    const std::string of_all = cat(" of ", counted(tally.all, noun));
    std::vector<std::string> faults;
    const auto fault = [&](size_t count, std::string_view one, std::string_view many) {
        if (count > 0) faults.push_back(cat(count, faults.empty() ? of_all : "", " ", count == 1 ? one : many));
    };
    fault(tally.rejected, "is rejected", "are rejected");
    fault(tally.lost, "crashes or hangs", "crash or hang");
    fault(tally.wrong, "is created but misbehaves", "are created but misbehave");
    if (tally.thorough_wrong > 0)
        faults.push_back(
            cat(counted(tally.thorough_wrong, "thorough case"), tally.thorough_wrong == 1 ? " fails" : " fail"));
    if (tally.plain_wrong > 0) {
        return {cat(", but even a plain swapchain fails in ", counted(tally.plain_wrong, "mode"),
                    faults.empty() ? "" : "; ", join(faults)),
                Tone::bad};
    }
    if (!faults.empty()) return {cat(", but ", join(faults)), Tone::bad};
    if (tally.created == 0)
        return {cat(", not tried", tally.skip_reason.empty() ? "" : cat(" (", tally.skip_reason, ")"))};

    const bool complete = tally.created == tally.all;
    const std::string created = !complete        ? cat(tally.created, of_all, " were tried, and created")
                                : tally.all == 1 ? cat("the one ", noun, " is created")
                                                 : cat("all ", counted(tally.all, noun), " are created");
    return {cat("; ", created, "; ", describe_pictures(tally)),
            complete && tally.unjudged == 0 ? Tone::good : Tone::plain};
}

// Surfaces that one sentence can speak for.
struct Standing {
    ScalingSupport offer{};  // all that any mode offers
    bool faulty = false;
    std::vector<SurfaceKind> kinds{};
    Tally tally{};
};

bool is_answer(const ScalingSupport& scaling) {
    return scaling.status == ScalingStatus::reported || scaling.status == ScalingStatus::no_extension;
}

bool offers_method(const Mode& mode) {
    return mode.scaling.status == ScalingStatus::reported && mode.scaling.methods.bits != 0;
}

void add_surface(std::vector<Standing>& standings, const Surface& surface) {
    Standing own;
    for (const Mode& mode : surface.present_modes) {
        if (is_answer(mode.scaling)) own.offer.status = mode.scaling.status;
        if (!offers_method(mode)) continue;
        own.offer.methods.bits |= mode.scaling.methods.bits;
        own.offer.gravity_x.bits |= mode.scaling.gravity_x.bits;
        own.offer.gravity_y.bits |= mode.scaling.gravity_y.bits;
        own.tally.add(mode);
    }
    if (!is_answer(own.offer)) return;
    own.faulty = describe_tally(own.tally).tone == Tone::bad;
    const auto alike = std::find_if(standings.begin(), standings.end(), [&](const Standing& it) {
        return it.offer == own.offer && it.faulty == own.faulty;
    });
    Standing& standing = alike != standings.end() ? *alike : standings.emplace_back(Standing{own.offer, own.faulty});
    standing.kinds.push_back(surface.kind);
    for (const Mode& mode : surface.present_modes) {
        if (offers_method(mode)) standing.tally.add(mode);
    }
}

Line describe_standing(const Standing& standing, bool with_offer) {
    const ScalingSupport& offer = standing.offer;
    const std::string where = " on " + join(standing.kinds);
    if (offer.status == ScalingStatus::no_extension)
        return {cat("not offered", where, "; the driver lacks swapchain_maintenance1")};
    if (offer.methods.bits == 0) return {cat("not offered", where, "; the driver lists no method")};
    const bool every_gravity = offer.gravity_x.bits == 7 && offer.gravity_y.bits == 7;
    const std::string gravity = every_gravity ? "" : cat("; gravity ", offer.gravity_x, " by ", offer.gravity_y);
    const Line rest = describe_tally(standing.tally);
    return {cat("advertised", where, with_offer ? cat(" (", offer.methods, gravity, ")") : "", rest.text), rest.tone};
}

Line describe_standings(const std::vector<Standing>& standings) {
    if (standings.size() == 1) return describe_standing(standings.front(), false);
    Line verdict{"differs by surface"};
    for (const Standing& standing : standings) {
        Line part = describe_standing(standing, true);
        part.text[0] = static_cast<char>(part.text[0] - 'a' + 'A');
        verdict.text += ". " + part.text;
        if (part.tone == Tone::bad) verdict.tone = Tone::bad;
    }
    return verdict;
}

bool is_window(SurfaceKind kind) { return kind != SurfaceKind::headless && kind != SurfaceKind::display; }

bool lacks_windows(const Device& device) {
    bool wanted = false;
    for (const Surface& surface : device.surfaces) {
        if (!is_window(surface.kind)) continue;
        const bool opened =
            surface.status != SurfaceStatus::unavailable && is_window(surface.replayed_on.value_or(surface.kind));
        if (opened) return false;
        wanted = wanted || surface.reason != not_offered_reason(surface.kind);
    }
    return wanted;
}

// Whether it is one of those that make the headline say "fails" or "unknown".
bool is_behind_headline(const Finding& finding, bool answered) {
    if (finding.intermittent || !finding.name.kind) return false;
    if (answered) return finding.name.combination.has_value();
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

Line scaling_verdict(const Report& report, const Device& device) {
    std::vector<Standing> standings;
    std::vector<SurfaceKind> unanswered;
    std::string why_unknown = "nothing could be probed";
    for (const Surface& surface : device.surfaces) {
        add_surface(standings, surface);
        const bool broke = surface.status == SurfaceStatus::failed || surface.status == SurfaceStatus::crashed ||
                           surface.status == SurfaceStatus::timed_out || surface.status == SurfaceStatus::skipped;
        if (broke) add_once(unanswered, surface.kind);
        for (const Mode& mode : surface.present_modes) {
            if (is_answer(mode.scaling)) continue;
            add_once(unanswered, surface.kind);
            why_unknown = mode.scaling.reason.empty() ? to_text(mode.scaling.status) : mode.scaling.reason;
        }
    }
    Line verdict = standings.empty() ? Line{"unknown; " + why_unknown, Tone::warning} : describe_standings(standings);
    if (!unanswered.empty()) verdict.text += cat(" (no answer for ", join(unanswered), ")");
    verdict.text += describe_layers(report, device, verdict, !standings.empty());
    if (lacks_windows(device)) {
        verdict.text += "; no window could be opened";
        if (verdict.tone != Tone::bad) verdict.tone = Tone::warning;
    }
    return verdict;
}

Mark mark_of(const Attempt* attempt) {
    if (!attempt) return {".", Tone::quiet, "not selected"};
    switch (attempt->outcome) {
        case Outcome::rejected: return {"ERR", Tone::bad, "rejected"};
        case Outcome::crashed: return {"DIE", Tone::bad, "crashed"};
        case Outcome::timed_out: return {"HNG", Tone::bad, "timed out"};
        case Outcome::skipped: return {"-", Tone::quiet, "legal, not tried"};
        case Outcome::created: break;
    }
    if (lacks_images(*attempt)) return {"IMG", Tone::bad, "too few images"};
    if (!attempt->picture || attempt->picture->not_applicable) return {"ok", Tone::good, "created"};
    if (attempt->picture->verdict == Verdict::mismatch) return {"PIC", Tone::bad, "wrong picture"};
    if (out_of_date_despite_scaling(*attempt)) return {"OOD", Tone::bad, "out of date after a resize"};
    const bool simulated = attempt->picture->simulated;
    if (attempt->picture->verdict == Verdict::match)
        return {"ok+", Tone::good, simulated ? "simulated picture matches" : "picture matches"};
    if (attempt->picture->verdict == Verdict::observed)
        return {"obs", Tone::plain, simulated ? "simulated picture observed" : "picture observed"};
    return {"ok?", Tone::warning, "created, picture could not be checked"};
}

}  // namespace vksi
