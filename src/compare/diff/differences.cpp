#include "compare/diff/differences.hpp"

#include "compare/diff/result_differences.hpp"
#include "phrases/phrases.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// Compares what two reports were offered: queried values, and parts that are new.
class OfferDiffer {
  public:
    OfferDiffer(const Assessment& old, const Assessment& run, std::vector<Difference>& differences)
        : old_(old), run_(run), differences_(differences) {}

    void compare(const GpuPair& gpus) {
        gpus_ = gpus;
        if (!gpus.after) {
            if (is_gone_without_a_trace(*gpus.before)) add(Subject::part, {});
            return;
        }
        if (!gpus.before) {
            if (would_list(old_, *gpus.after, run_.gpu_name(gpus.after->index))) add(Subject::part, {});
            return;
        }
        const std::optional<WindowPair> unlike = pair_unlike_windows(gpus);
        if (!unlike && has_fallen_back_to_software()) add(Subject::software_fallback, {}).kind = ChangeKind::regression;
        add_values({});
        if (unlike) compare_unlike_windows(*unlike);
        for (const Surface& surface : gpus.after->surfaces) {
            const bool is_compared = unlike && facts_of(surface.kind).is_window;
            if (surface.status == SurfaceStatus::probed && !is_compared) compare_surface(surface);
        }
    }

  private:
    Difference& add(Subject subject, const CaseId& name) {
        const std::string& gpu = gpus_.after ? run_.gpu_name(gpus_.after->index) : old_.gpu_name(gpus_.before->index);
        return differences_.emplace_back(
            Difference{.subject = subject, .gpu = gpu, .name = name, .old_kind = old_kind_, .devices = gpus_});
    }

    Located locate_old(const CaseId& name) const {
        return Difference{.name = name, .old_kind = old_kind_, .devices = gpus_}.old_part();
    }

    // The results tell of a lost GPU only if it had a surface to offer.
    bool is_gone_without_a_trace(const Device& gpu) const {
        const auto cases = old_.cases_in(gpu.index);
        const bool offered_a_surface = std::ranges::any_of(
            cases, [](const CaseResult* result) { return result->name.kind && result->status != CaseStatus::skip; });
        return !offered_a_surface && !run_.has_gap(Gap::partial) && would_list(run_, gpu, old_.gpu_name(gpu.index));
    }

    bool has_fallen_back_to_software() const {
        const bool was_hardware = gpus_.before->type && gpus_.before->type != DeviceType::cpu;
        return was_hardware && gpus_.after->type == DeviceType::cpu && !is_same_gpu(*gpus_.before, *gpus_.after);
    }

    // Whether that run would have had this GPU if its machine had.
    static bool would_list(const Assessment& run, const Device& gpu, const std::string& name) {
        const RunSettings& settings = run.report().run;
        if (settings.left_out_gpus && contains(*settings.left_out_gpus, name)) return false;
        return std::ranges::all_of(settings.filters, [&](const Selection& filter) {
            // An index says nothing about a GPU of another run, unless all of this machine's GPUs are known.
            return gpu_index(filter) ? settings.left_out_gpus.has_value() : selects(filter, gpu);
        });
    }

    bool old_run_asked_for(const CaseId& name) const {
        const Report& old = old_.report();
        if (old.source == Source::vulkaninfo && !facts_of(name.kind.value()).is_window) return false;
        return selects(old.run, name);
    }

    void add_values(const CaseId& name) {
        const bool with_queues = old_.report().source != Source::replay && run_.report().source != Source::replay;
        const Located before = locate_old(name);
        const Located after = locate(gpus_.after, name);
        for (const ValueChange& change : capability_changes(before, after, with_queues)) {
            add(Subject::value, name).value = change;
        }
    }

    void compare_surface(const Surface& surface) {
        const CaseId name{surface.kind};
        const Surface* const before = locate(gpus_.before, name).surface;
        if (!before || before->status != SurfaceStatus::probed) {
            const bool was_skipped = before && before->reason.code == ReasonCode::skipped_by_name;
            if ((before || old_run_asked_for(name)) && !was_skipped) add(Subject::part, name);
            return;
        }
        add_values(name);
        for (const CaseResult* result : run_.cases_in(gpus_.after->index, name)) {
            if (result->name.mode && !is_single_case(result->name)) compare_mode(*before, result->name);
        }
    }

    // Only capabilities can be compared, and a mode that one side lacks is neither lost nor new.
    void compare_unlike_windows(const WindowPair& windows) {
        const CaseId name{windows.after->kind};
        old_kind_ = windows.before->kind;
        const auto modes_of = [](const Surface* surface) {
            return std::vector<QueriedValue>{{"present modes", queried(surface->listed_modes)}};
        };
        for (const auto& [before, after] : differing(modes_of(windows.before), modes_of(windows.after)))
            add(Subject::value, name).value = ValueChange{before, after};
        add_values(name);
        for (const Mode& after : windows.after->present_modes) {
            const CaseId mode_name{name.kind, after.mode};
            const Mode* const before = locate_old(mode_name).mode;
            if (!before) continue;
            add_values(mode_name);
            compare_scaling_status(mode_name, before->scaling, after.scaling);
        }
        old_kind_.reset();
    }

    void compare_mode(const Surface& old_surface, const CaseId& name) {
        const Mode* const before = locate(gpus_.before, name).mode;
        const Mode* const after = locate(gpus_.after, name).mode;
        if (before && after) {
            add_values(name);
            compare_scaling_status(name, before->scaling, after->scaling);
            return;
        }
        // A mode may be listed without having been asked about.
        const bool was_listed = old_surface.listed_modes && contains(*old_surface.listed_modes, name.mode.value());
        if (!before && !was_listed && old_run_asked_for(name)) add(Subject::part, name);
    }

    void compare_scaling_status(const CaseId& name, const ScalingSupport& before, const ScalingSupport& after) {
        const bool was_asked = before.status != ScalingStatus::not_queried;
        if (!was_asked && after.methods.bits != 0) {
            add(Subject::scaling, name).newly_examined = true;
            return;
        }
        // That a dump's vulkaninfo did not ask is no change of the driver.
        const bool old_dump_is_silent = !was_asked && old_.report().source == Source::vulkaninfo;
        const bool new_dump_is_silent =
            after.status == ScalingStatus::not_queried && run_.report().source == Source::vulkaninfo;
        if (before.status != after.status && !old_dump_is_silent && !new_dump_is_silent) add(Subject::scaling, name);
    }

    const Assessment& old_;
    const Assessment& run_;
    std::vector<Difference>& differences_;
    GpuPair gpus_{};
    std::optional<SurfaceKind> old_kind_{};  // set while unlike windows are compared
};

// A PC has not lost the Metal surface of the Mac that it is compared with.
bool is_window_of_other_system(const Difference& difference) {
    const bool is_lost_surface = difference.subject == Subject::part && difference.before && difference.name.kind;
    if (!is_lost_surface || !pair_unlike_windows(difference.devices)) return false;
    const Surface* const now = locate(difference.devices.after, {difference.name.kind}).surface;
    return !now || now->reason.code == ReasonCode::other_system;
}

void allow_for_unlike_machines(std::vector<Difference>& differences, const std::vector<GpuPair>& pairs) {
    if (std::ranges::none_of(pairs, [](const GpuPair& gpus) { return pair_unlike_windows(gpus).has_value(); })) return;
    std::erase_if(differences, is_window_of_other_system);
    // That the other machine has fewer GPUs is no regression.
    for (Difference& difference : differences) {
        if (difference.subject == Subject::part && !difference.devices.after) difference.kind = ChangeKind::changed;
    }
}

// Made of codes, and equal for differences that have one cause.
std::string cause_key_of(const Difference& difference, const Assessment& run) {
    const BaselineRow* const before = difference.before;
    const CaseResult* const after = difference.after;
    const bool is_new_fault = difference.kind == ChangeKind::regression || difference.newly_examined;
    if (is_new_fault && after && is_failure(*after)) return cat("new ", run.cause_of(after->finding.value()));
    if (difference.kind == ChangeKind::fix) {
        if (before->result) return cat("old ", before->source->cause_of(before->result->finding.value()));
        return cat("row ", before->gpu, " ", before->rule, " ", before->call);
    }

    std::vector<std::string> parts{difference.gpu, to_text(difference.kind), cat(static_cast<int>(difference.subject))};
    const CaseId& name = difference.name;
    if (difference.value) {
        append(parts, {difference.value->before.name, cat(difference.value->before), cat(difference.value->after)});
    } else if (difference.subject == Subject::scaling) {
        parts.push_back(to_text(difference.old_part().mode->scaling.status));
        parts.push_back(to_text(locate(difference.devices.after, name).mode->scaling.status));
    } else if (difference.subject == Subject::part) {
        parts.push_back(cat(scopes_of(name).size(), " ", before != nullptr, " ", difference.devices.after != nullptr));
        parts.push_back(to_text(after ? after->reason.code : ReasonCode::none));
        if (name.mode && !is_single_case(name)) parts.push_back(to_text(*name.mode));
    } else if (before && after) {
        parts.push_back(cat(static_cast<int>(before->result->defect), " ", static_cast<int>(after->defect)));
    }
    return join(parts, "\n");
}

}  // namespace

std::vector<Difference> find_differences(const Baseline& baseline, const Assessment& run, const Comparison& comparison,
                                         const std::vector<GpuPair>& pairs, Purpose purpose) {
    std::vector<Difference> differences = find_result_differences(baseline, run, comparison);
    for (Difference& difference : differences) {
        difference.devices = {baseline.device_of(difference.gpu), run.find_gpu(difference.gpu)};
    }
    if (purpose == Purpose::diff) allow_for_unlike_machines(differences, pairs);
    for (const GpuPair& gpus : pairs) OfferDiffer(*baseline.reports().front(), run, differences).compare(gpus);

    // Each kind is listed GPU by GPU, and a GPU that is gone comes first.
    std::ranges::stable_sort(differences, {}, [](const Difference& difference) {
        const Device* const gpu = difference.devices.after;
        const std::optional<uint32_t> index = gpu ? std::optional(gpu->index) : std::nullopt;
        return std::tuple(difference.kind, !difference.newly_examined, index);
    });
    std::map<std::string, uint32_t> numbers;
    for (Difference& difference : differences) {
        const auto next = static_cast<uint32_t>(numbers.size() + 1);
        difference.cause = numbers.emplace(cause_key_of(difference, run), next).first->second;
    }
    return differences;
}

}  // namespace vksi
