#include "analysis/compare.hpp"

#include <map>
#include <set>

#include "analysis/coverage.hpp"
#include "analysis/pairing.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

// Whether a run set out to try this. What it left out on purpose is not gone.
bool covers(const Report& report, const CaseId& name) {
    if (report.source == Source::vulkaninfo &&
        (name.kind == SurfaceKind::headless || name.kind == SurfaceKind::display))
        return false;
    if (is_thorough(name.variant) && !report.run.thorough) return false;
    if (is_scenario(name.variant) && !report.run.lifecycle) return false;
    return selects(report.run, name);
}

bool creates_swapchains(const Report& report, const CaseId& name) {
    const bool display_spared = name.kind == SurfaceKind::display && report.source == Source::probe &&
                                !names_surface(report.run, SurfaceKind::display);
    return !report.run.query_only && report.source != Source::vulkaninfo && !display_spared;
}

bool covers(const Report& report, const Device& device) {
    return std::all_of(report.run.filters.begin(), report.run.filters.end(), [&](const Selection& selection) {
        // An index says nothing about a GPU of another run.
        return !gpu_index(selection) && selects(selection, device);
    });
}

std::string state_of(const Attempt& attempt) {
    if (attempt.outcome == Outcome::rejected && attempt.result) return cat("rejected (", *attempt.result, ")");
    if (attempt.outcome == Outcome::skipped && !attempt.reason.empty()) return cat("skipped (", attempt.reason, ")");
    if (attempt.symptom)
        return cat("failed (", *attempt.symptom, attempt.result ? cat(", ", *attempt.result) : "", ")");
    return to_text(attempt.outcome);
}

// A scenario that a replay only simulated proves nothing.
bool is_seen_to_work(const Attempt& attempt) {
    return attempt.outcome == Outcome::created || (attempt.outcome == Outcome::passed && !attempt.simulated);
}

std::string state_of(const Picture& picture) {
    if (picture.verdict == PictureVerdict::match || picture.verdict == PictureVerdict::unavailable)
        return to_text(picture.verdict);
    const bool add_result = picture.verdict == PictureVerdict::observed && picture.after_resize;
    return cat(picture.verdict, " (", picture.seen ? to_text(*picture.seen) : "nothing",
               add_result ? cat("; ", *picture.after_resize) : "", ")");
}

std::string labelled_state(const Picture& picture) {
    return cat(picture.simulated ? "simulated " : "", state_of(picture));
}

// Without the colour spaces, if either side does not give them.
std::optional<std::vector<std::string>> formats_of(const Surface& surface, const Surface& other) {
    if (!surface.formats || !other.formats) return std::nullopt;
    const bool bare = find_by(*surface.formats, &SurfaceFormat::color_space, color_space_not_given) ||
                      find_by(*other.formats, &SurfaceFormat::color_space, color_space_not_given);
    std::vector<std::string> names;
    for (const SurfaceFormat& it : *surface.formats) names.push_back(bare ? it.format : to_text(it));
    return names;
}

std::string describe_scaling(const Device& device, const Mode& mode) {
    const ScalingSupport& it = mode.scaling;
    if (it.status != ScalingStatus::reported) return to_text(scaling_status(device, mode));
    const bool gravity = it.gravity_x.bits != 0 || it.gravity_y.bits != 0;
    return cat("reported (", it.methods, gravity ? cat("; gravity X ", it.gravity_x, "; gravity Y ", it.gravity_y) : "",
               ")");
}

using Findings = std::map<std::string, const Finding*>;

std::map<std::optional<uint32_t>, Findings> findings_by_gpu(const Report& report) {
    std::map<std::optional<uint32_t>, Findings> found;
    for (const Finding& finding : report.findings) found[finding.device].emplace(identity(finding), &finding);
    return found;
}

class Comparison {
  public:
    Comparison(const Report& before, const Report& after) : before_(before), after_(after) {
        auto old_findings = findings_by_gpu(before);
        auto new_findings = findings_by_gpu(after);
        compare_findings(old_findings[std::nullopt], new_findings[std::nullopt]);
        for (const GpuPair& pair : pair_gpus(before, after)) {
            pair_ = pair;
            explained_.clear();
            compare_gpus();
            if (pair.after)
                compare_findings(pair.before ? old_findings[pair.before->index] : Findings{},
                                 new_findings[pair.after->index]);
        }
        std::stable_sort(changes.begin(), changes.end(), [](const Change& a, const Change& b) {
            return std::pair(a.kind, !a.newly_examined) < std::pair(b.kind, !b.newly_examined);
        });
    }

    std::vector<Change> changes;
    std::set<const Finding*> known;

  private:
    void add(ChangeKind kind, const CaseId& name, std::string_view subject, const std::string& before,
             const std::string& after, std::optional<Severity> severity = {}) {
        const Device* const device = pair_.after ? pair_.after : pair_.before;
        changes.push_back({kind, device ? device->name : "",
                           pair_.after ? std::optional(pair_.after->index) : std::nullopt, name, std::string(subject),
                           before, after, severity});
        if (kind != ChangeKind::changed && name.combination && !severity)
            explained_.emplace(cat(kind, name), changes.size() - 1);
    }

    void add_newly_examined(const CaseId& name, std::string_view subject, const std::string& after,
                            std::optional<Severity> severity = {}) {
        add(ChangeKind::changed, name, subject, "not examined", after, severity);
        changes.back().newly_examined = true;
    }

    void note(const CaseId& name, std::string_view subject, const std::string& before, const std::string& after) {
        if (before != after) add(ChangeKind::changed, name, subject, before, after);
    }

    void note(const CaseId& name, const std::vector<NamedValue>& before, const std::vector<NamedValue>& after) {
        for (size_t i = 0; i < before.size(); ++i) note(name, before[i].name, before[i].value, after[i].value);
    }

    // Only what both sides know can have changed.
    template <class Value>
    void note(const CaseId& name, std::string_view subject, const std::optional<Value>& before,
              const std::optional<Value>& after) {
        if (!before || !after) return;
        if constexpr (requires { before->begin(); }) {
            note(name, subject, as_set(*before), as_set(*after));
        } else if constexpr (std::is_same_v<Value, Support>) {
            const auto describe = [](const Support& it) {
                return it.usable() ? "supported" : it.extension ? "listed, feature off" : "absent";
            };
            note(name, subject, std::string(describe(*before)), std::string(describe(*after)));
        } else {
            note(name, subject, cat(*before), cat(*after));
        }
    }

    void compare_gpus() {
        if (!pair_.after) {
            if (covers(after_, *pair_.before)) add(ChangeKind::regression, {}, "GPU", "present", "gone");
            return;
        }
        if (!pair_.before) {
            if (covers(before_, *pair_.after)) add(ChangeKind::changed, {}, "GPU", "absent", "present");
            return;
        }
        note({}, "swapchain_maintenance1", pair_.before->swapchain_maintenance1, pair_.after->swapchain_maintenance1);
        note({}, "fifo_latest_ready", pair_.before->fifo_latest_ready, pair_.after->fifo_latest_ready);
        for (const SurfaceKind kind : every<SurfaceKind>()) {
            const CaseId name{kind};
            compare_surfaces(name, locate(pair_.before, name).surface, locate(pair_.after, name).surface);
        }
    }

    void compare_surfaces(const CaseId& name, const Surface* before, const Surface* after) {
        const bool was_probed = before && before->status == SurfaceStatus::probed;
        const bool is_probed = after && after->status == SurfaceStatus::probed;
        if ((!before && !covers(before_, name)) || (!after && !covers(after_, name))) return;
        if (was_probed && !is_probed) {
            add(ChangeKind::regression, name, "surface", "probed",
                after ? cat(after->status, " (", after->reason, ")") : "gone");
        }
        if (!was_probed && is_probed)
            add(ChangeKind::changed, name, "surface", before ? to_text(before->status) : "absent", "probed");
        if (!was_probed || !is_probed) return;

        const auto window_of = [](const Surface& it) {
            return it.capabilities ? std::optional(it.capabilities->current_extent) : std::nullopt;
        };
        if (before->capabilities && after->capabilities) {
            note(name, shared_members(*before->capabilities, window_of(*before)),
                 shared_members(*after->capabilities, window_of(*after)));
            note(name, "supportedSurfaceCounters", before->capabilities->supported_surface_counters,
                 after->capabilities->supported_surface_counters);
        }
        note(name, "formats", formats_of(*before, *after), formats_of(*after, *before));
        for (const ExtensionFlag& old : before->abilities) {
            const ExtensionFlag* const now = find_by(after->abilities, &ExtensionFlag::name, old.name);
            if (now) note(name, old.name, old.value ? "true" : "false", now->value ? "true" : "false");
        }
        for (const Mode& mode : before->present_modes) {
            const CaseId mode_name{name.kind, mode.mode};
            if (const Mode* const now = locate(pair_.after, mode_name).mode) {
                compare_modes(mode_name, mode, *now, window_of(*before), window_of(*after));
            } else if (covers(after_, mode_name)) {
                add(ChangeKind::regression, mode_name, "present mode", "offered", "gone");
            }
        }
        for (const Mode& mode : after->present_modes) {
            const CaseId mode_name{name.kind, mode.mode};
            if (!locate(pair_.before, mode_name).mode && covers(before_, mode_name))
                add(ChangeKind::changed, mode_name, "present mode", "absent", "offered");
        }
    }

    void compare_modes(const CaseId& name, const Mode& before, const Mode& after, std::optional<Extent> old_window,
                       std::optional<Extent> new_window) {
        note(name, "minImageCount", before.min_image_count, after.min_image_count);
        note(name, "maxImageCount", before.max_image_count, after.max_image_count);
        note(name, "compatible modes", before.compatible_modes, after.compatible_modes);
        const bool was_asked = scaling_status(*pair_.before, before) != ScalingStatus::not_queried;
        const bool is_asked =
            after_.source != Source::vulkaninfo || scaling_status(*pair_.after, after) != ScalingStatus::not_queried;
        const std::string offer = describe_scaling(*pair_.after, after);
        if (before.scaling.status == ScalingStatus::reported && after.scaling.status == ScalingStatus::reported) {
            note(name, scaling_members(before.scaling, old_window), scaling_members(after.scaling, new_window));
        } else if (!was_asked && after.scaling.methods.bits != 0) {
            add_newly_examined(name, "scaling", offer);
        } else if ((was_asked || before_.source != Source::vulkaninfo) && is_asked) {
            note(name, "scaling", describe_scaling(*pair_.before, before), offer);
        }
        for (const Attempt* attempt : all_attempts(before)) {
            const CaseId cell{name.kind, name.mode, attempt->combination, attempt->variant};
            const Attempt* const now = find_attempt(after, attempt->combination, attempt->variant);
            if (now) compare_attempts(cell, *attempt, *now);
            // Without the extension there is nothing to be thorough about, which is no loss if nothing scaled before.
            const bool had_substance = !is_thorough(cell.variant) || attempt->combination != Combination{};
            if (!now && had_substance && covers(after_, cell) && is_asked) {
                add(ChangeKind::regression, cell, "case", to_text(attempt->outcome), "gone");
            }
        }
    }

    void compare_attempts(const CaseId& name, const Attempt& before, const Attempt& after) {
        const auto badness = [](Outcome it) {
            return it == Outcome::rejected || it == Outcome::failed     ? 1
                   : it == Outcome::crashed || it == Outcome::timed_out ? 2
                                                                        : 0;
        };
        // What is wrong with a cell that was never tried before comes with its finding.
        if (before.outcome == Outcome::skipped) return;
        if (after.outcome == Outcome::skipped) {
            if (creates_swapchains(after_, name)) {
                add(ChangeKind::regression, name, "outcome", state_of(before), state_of(after));
            }
        } else if (badness(after.outcome) > badness(before.outcome)) {
            add(ChangeKind::regression, name, "outcome", state_of(before), state_of(after));
        } else if (is_seen_to_work(after) && badness(before.outcome) > 0) {
            add(ChangeKind::fix, name, "outcome", state_of(before), state_of(after));
        } else if (state_of(before) != state_of(after)) {
            add(ChangeKind::changed, name, "outcome", state_of(before),
                cat(after.simulated ? "simulated " : "", state_of(after)));
        }
        if (before.picture && after.picture && before.outcome == Outcome::created &&
            after.outcome == Outcome::created && name.variant == CaseKind::matrix) {
            compare_pictures(name, *before.picture, *after.picture);
        }
    }

    void compare_pictures(const CaseId& name, const Picture& before, const Picture& after) {
        if (state_of(before) == state_of(after)) return;
        if (before.verdict == PictureVerdict::unavailable && after.verdict == PictureVerdict::mismatch) return;
        const bool worse = after.verdict != before.verdict &&
                           (after.verdict == PictureVerdict::mismatch || after.verdict == PictureVerdict::unavailable);
        const bool fixed =
            before.verdict == PictureVerdict::mismatch && after.verdict == PictureVerdict::match && !after.simulated;
        add(worse   ? ChangeKind::regression
            : fixed ? ChangeKind::fix
                    : ChangeKind::changed,
            name, "picture", labelled_state(before), labelled_state(after));
    }

    // A finding is fixed only if the new run really looked again, and found the cell in order.
    bool is_fixed(const Finding& finding) const {
        if (after_.source == Source::vulkaninfo && before_.source != Source::vulkaninfo) return false;
        if (after_.partial || finding.intermittent || !examined(after_, pair_.after, finding)) return false;
        const Attempt* const now = locate(pair_.after, finding.name).attempt;
        if (now && finding.phase == Phase::picture) return now->picture && !now->picture->simulated;
        return !now || is_seen_to_work(*now);
    }

    // To have found that the driver lacks a surface is to have examined it.
    bool was_examined(const Finding& finding) const {
        const Located then = locate(pair_.before, finding.name);
        if (before_.source == Source::vulkaninfo) return examined(before_, pair_.before, finding);
        if (!finding.device && !finding.name.kind && finding.rule != "validation-message") return true;
        if (then.surface && then.surface->reason == not_offered_reason(then.surface->kind)) return true;
        return examined(before_, pair_.before, finding);
    }

    // The old run may have had no finding only because its plain swapchain failed too.
    bool was_rejected_alike(const Finding& finding) const {
        const Attempt* const old = locate(pair_.before, finding.name).attempt;
        const Attempt* const now = locate(pair_.after, finding.name).attempt;
        return finding.rule == "advertised-but-rejected" && old && now && old->outcome == Outcome::rejected &&
               state_of(*old) == state_of(*now);
    }

    void compare_findings(const Findings& before, const Findings& after) {
        for (const auto& [key, finding] : in_report_order(after)) {
            const auto old = before.find(key);
            const auto outcome = explained_.find(cat(ChangeKind::regression, finding->name));
            if (old != before.end() ? old->second->severity >= finding->severity : was_rejected_alike(*finding)) {
                known.insert(finding);
                continue;
            }
            const size_t at = outcome != explained_.end() ? outcome->second : changes.size();
            if (outcome != explained_.end()) {
                changes[at].severity = std::max(finding->severity, changes[at].severity.value_or(Severity::warning));
            } else if (old != before.end() || was_examined(*finding)) {
                add(ChangeKind::regression, finding->name, finding->rule, "no finding", finding->message,
                    finding->severity);
            } else {
                add_newly_examined(finding->name, finding->rule, finding->message, finding->severity);
            }
            if (finding->origin != Origin::driver || finding->intermittent)
                changes[at].explanation = finding->explanation;
        }
        for (const auto& [key, finding] : in_report_order(before)) {
            if (after.contains(key) || explained_.contains(cat(ChangeKind::fix, finding->name)) || !is_fixed(*finding))
                continue;
            add(ChangeKind::fix, finding->name, finding->rule, finding->message, "no finding", finding->severity);
        }
    }

    static std::vector<std::pair<std::string, const Finding*>> in_report_order(const Findings& findings) {
        std::vector<std::pair<std::string, const Finding*>> ordered(findings.begin(), findings.end());
        std::sort(ordered.begin(), ordered.end(), [](const auto& a, const auto& b) { return a.second < b.second; });
        return ordered;
    }

    const Report& before_;
    const Report& after_;
    GpuPair pair_{};
    // Where in `changes` a change of outcome already says what a case's findings would.
    std::map<std::string, size_t> explained_;
};

DiffSide describe_side(const Report& report) {
    DiffSide side{report.source, report.partial};
    for (const Device& device : report.devices) {
        const std::string driver = describe_driver(device);
        side.gpus.push_back(cat(device.name, driver.empty() ? "" : ", ", driver));
    }
    return side;
}

}  // namespace

std::vector<Change> compare(const Report& before, const Report& after) { return Comparison(before, after).changes; }

Diff make_diff(const Report& before, const Report& after) {
    return {.tool = this_tool(),
            .before = describe_side(before),
            .after = describe_side(after),
            .changes = compare(before, after)};
}

void apply_baseline(Report& report, const Report& baseline) {
    Comparison comparison(baseline, report);
    std::set<std::string> known;
    const auto key = [](const Finding& it) { return cat(it.device ? cat(*it.device) : "", " ", identity(it)); };
    for (const Finding* finding : comparison.known) known.insert(key(*finding));
    for (Finding& finding : report.findings) finding.known = known.contains(key(finding));
    report.baseline_changes = std::move(comparison.changes);
}

}  // namespace vksi
