#include "spec/selection.hpp"

#include "phrases/phrases.hpp"
#include "report/attempt.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

std::optional<uint32_t> parse_hex(std::string_view text) {
    const std::optional<int64_t> value = parse_integer(text.starts_with("0x") ? std::string(text) : cat("0x", text));
    if (!value || *value < 0 || *value > UINT32_MAX) return std::nullopt;
    return static_cast<uint32_t>(*value);
}

std::string fold(std::string_view text) {
    std::string folded = lower(text);
    std::ranges::replace(folded, '-', '_');
    return folded;
}

bool is_cell_or_plain(CaseKind variant) { return variant == CaseKind::matrix || variant == CaseKind::plain; }

// Whether cases of this kind can be checked only once their cell has been created.
bool needs_its_cell(CaseKind variant) { return is_scenario(variant) || variant == CaseKind::picture; }

// Whether naming `wanted` selects `name`.
bool overlaps(const CaseId& wanted, const CaseId& name) {
    if (wanted.kind != name.kind) return false;
    if (!wanted.mode || !name.mode) return true;
    if (wanted.mode != name.mode) return false;
    if (!wanted.combination || !name.combination) return true;
    if (name.variant == CaseKind::plain || wanted == name) return true;
    if (wanted.combination != name.combination) return false;
    // A scenario or a picture brings its cell along, and a cell brings those.
    if (needs_its_cell(wanted.variant)) return is_cell_or_plain(name.variant);
    if (name.variant == CaseKind::picture) return wanted.variant == CaseKind::matrix;
    return is_cell_or_plain(wanted.variant) && is_scenario(name.variant);
}

// The same as overlaps(), for a pattern.
bool pattern_overlaps(const std::string& pattern, const CaseId& name) {
    if (covers(pattern, name)) return true;
    if (!is_single_case(name) || name.variant == CaseKind::plain) {
        return may_match_within(pattern, {name.kind, name.mode});
    }
    if (needs_its_cell(name.variant)) return covers(pattern, with_variant(name, CaseKind::matrix));
    if (name.variant != CaseKind::matrix) return false;
    if (covers(pattern, with_variant(name, CaseKind::picture))) return true;
    if (name.combination->gravity_x != Gravity::none) return false;
    return std::ranges::any_of(
        scenarios, [&](const Scenario& scenario) { return covers(pattern, with_variant(name, scenario.name)); });
}

bool has_cases(const Selection& selection) { return !selection.cases.empty() || !selection.patterns.empty(); }

// Whether --case names it, or the mode or surface that encloses it.
bool is_named_by(const Selection& selection, const CaseId& name) {
    const auto is_listed = [&](const CaseId& scope) { return scope.kind && contains(selection.cases, scope); };
    const auto is_covered = [&](const std::string& pattern) { return covers(pattern, name); };
    return std::ranges::any_of(scopes_of(name), is_listed) || std::ranges::any_of(selection.patterns, is_covered);
}

// Every name under which a user may ask for this case.
std::vector<CaseId> names_for(const Located& here, const CaseId& name) {
    std::vector<CaseId> names{name};
    if (name.variant == CaseKind::picture) names.push_back(with_variant(name, CaseKind::matrix));
    if (is_plain(*here.mode, *here.attempt)) names.push_back(plain_case_of(name));
    if (!here.surface->host) return names;
    for (CaseId on_host : std::vector(names)) {
        on_host.kind = here.surface->host;
        names.push_back(on_host);
    }
    return names;
}

bool names_surface(const Selection& selection, SurfaceKind kind) {
    if (contains(selection.surfaces, kind) || find_by(selection.cases, &CaseId::kind, kind)) return true;
    return std::ranges::any_of(selection.patterns,
                               [&](const std::string& pattern) { return pattern.starts_with(cat(kind, "/")); });
}

// Says which GPUs there are, or which name may have been meant.
std::string describe_choice_of_gpus(const Report& report, const Selection& selection) {
    std::vector<std::string> choices;
    std::vector<std::string> words;
    for (const Device& device : report.devices) {
        for (const std::string_view word : split(device.name, ' ')) words.emplace_back(word);
        const std::string ids = device.vendor_id ? ", " + ids_of(device) : "";
        choices.push_back(cat(device.index, " (", device.name, ids, ")"));
    }
    const std::string question = did_you_mean(selection.gpu, words);
    return question.empty() ? "choose from " + join(choices) : question;
}

void drop_unselected_devices(Report& report, const Selection& selection) {
    if (selection.gpu.empty() || report.devices.empty()) return;
    const std::string choice = describe_choice_of_gpus(report, selection);
    const std::vector<std::string> names = gpu_names(report);
    std::vector<std::string> left_out = report.run.left_out_gpus.value_or(std::vector<std::string>{});
    for (size_t i = 0; i < names.size(); ++i) {
        if (!selects(selection, report.devices[i])) left_out.push_back(names[i]);
    }
    report.run.left_out_gpus = left_out;
    std::erase_if(report.devices, [&](const Device& device) { return !selects(selection, device); });
    if (report.devices.empty() && !report.partial) {
        std::string message = cat("no GPU matches '", selection.gpu, "'; ", choice);
        for (const UnloadedDriver& driver : report.system.drivers_not_loaded) {
            message += cat("; the driver ", driver.file, " was not loaded (", driver.reason, ")");
        }
        throw UserError(message);
    }
}

// Forgets the failures, reruns and validation messages of the places that `is_dropped` holds for.
void drop_records(Report& report, const std::function<bool(const Place&)>& is_dropped) {
    std::erase_if(report.failures, [&](const Failure& failure) { return is_dropped(failure.place); });
    for (Rerun& rerun : report.reruns) {
        std::erase_if(rerun.cases, [&](const CaseId& name) { return is_dropped({rerun.device, name, rerun.phase}); });
    }
    std::erase_if(report.reruns, [](const Rerun& rerun) { return rerun.cases.empty(); });
    if (!report.validation) return;
    std::erase_if(*report.validation, [&](const ValidationMessage& message) { return is_dropped(message.place); });
}

}  // namespace

std::optional<int64_t> gpu_index(const Selection& selection) {
    // Longer numbers are model numbers, as in "--gpu 4060".
    if (selection.gpu.size() > 2) return std::nullopt;
    return parse_integer(fold(selection.gpu));
}

std::optional<std::string> gpu_ids(const Selection& selection) {
    const std::string wanted = fold(selection.gpu);
    const std::vector<std::string_view> parts = split(wanted, ':');
    if (parts.size() != 2) return std::nullopt;
    const std::optional<uint32_t> vendor = parse_hex(parts[0]);
    const std::optional<uint32_t> device = parse_hex(parts[1]);
    if (!vendor || !device) return std::nullopt;
    return ids_of(*vendor, *device);
}

bool names_single_cases(const Selection& selection) {
    return !selection.cases.empty() && selection.patterns.empty() &&
           std::ranges::all_of(selection.cases, is_single_case);
}

std::vector<Check> checks_named_by(const Selection& selection) {
    std::vector<Check> checks;
    for (const CaseId& name : selection.cases) {
        if (const std::optional<Check> check = check_of(name.variant)) add_once(checks, *check);
    }
    for (const std::string& pattern : selection.patterns) {
        if (const std::optional<Check> check = check_of_pattern(pattern)) add_once(checks, *check);
    }
    return checks;
}

bool selects(const Selection& selection, const Device& device) {
    if (const std::optional<int64_t> index = gpu_index(selection)) return *index == device.index;
    if (const std::optional<std::string> ids = gpu_ids(selection)) return device.vendor_id && *ids == ids_of(device);
    return has_text(fold(device.name), fold(selection.gpu));
}

bool selects(const Selection& selection, const CaseId& name, std::optional<SurfaceKind> host) {
    if (!name.kind) return true;
    if (host && selects(selection, CaseId{host, name.mode, name.combination, name.variant, name.listed})) return true;
    if (!selection.surfaces.empty() && !contains(selection.surfaces, *name.kind)) return false;
    if (name.mode && !selection.present_modes.empty() && !contains(selection.present_modes, *name.mode)) return false;
    if (!has_cases(selection)) return true;
    const auto by_name = [&](const CaseId& wanted) { return overlaps(wanted, name); };
    const auto by_pattern = [&](const std::string& pattern) { return pattern_overlaps(pattern, name); };
    return std::ranges::any_of(selection.cases, by_name) || std::ranges::any_of(selection.patterns, by_pattern);
}

bool selects(const RunSettings& run, const CaseId& name, std::optional<SurfaceKind> host) {
    return std::ranges::all_of(run.filters, [&](const Selection& selection) { return selects(selection, name, host); });
}

bool runs_only_beside_a_named_case(const RunSettings& run, const Located& here, const CaseId& name) {
    if (!here.attempt || is_scenario(name.variant)) return false;
    for (const Selection& selection : run.filters) {
        if (!has_cases(selection)) continue;
        const auto is_named = [&](const CaseId& alias) { return is_named_by(selection, alias); };
        if (std::ranges::none_of(names_for(here, name), is_named)) return true;
    }
    return false;
}

bool may_use(const RunSettings& run, PresentMode mode) {
    if (lists_modes(run)) return true;
    return std::ranges::any_of(every<SurfaceKind>(), [&](SurfaceKind kind) { return selects(run, {kind, mode}); });
}

bool names_surface(const RunSettings& run, SurfaceKind kind) {
    return std::ranges::any_of(run.filters, [&](const Selection& selection) { return names_surface(selection, kind); });
}

bool spares_screen(const Report& report, std::optional<SurfaceKind> kind) {
    return kind == SurfaceKind::display && report.source == Source::probe &&
           !names_surface(report.run, SurfaceKind::display);
}

void drop_unselected(Surface& surface, const Selection& selection) {
    std::erase_if(surface.present_modes, [&](const Mode& mode) {
        return !selects(selection, {surface.kind, mode.mode}, surface.host);
    });
    for (Mode& mode : surface.present_modes) {
        const auto is_unwanted = [&](const Attempt& attempt) {
            return !is_plain(mode, attempt) && !selects(selection, case_of(surface, mode, attempt), surface.host);
        };
        std::erase_if(mode.attempts, is_unwanted);
        std::erase_if(mode.thorough, is_unwanted);
        std::erase_if(mode.listed, is_unwanted);
        std::erase_if(mode.lifecycle, is_unwanted);
        std::erase_if(mode.intermittent, is_unwanted);
    }
}

bool keeps(const Report& report, const Selection& selection, std::optional<uint32_t> device, const CaseId& name) {
    const Located found = locate(report, device, name);
    if (device && !found.device) return false;
    if (found.attempt) return true;
    return selects(selection, name, found.surface ? found.surface->host : std::nullopt);
}

void drop_unselected(Report& report, const Selection& selection) {
    if (selection == Selection{}) return;
    add_once(report.run.filters, selection);
    drop_unselected_devices(report, selection);
    for (Device& device : report.devices) {
        std::erase_if(device.surfaces,
                      [&](const Surface& surface) { return !selects(selection, {surface.kind}, surface.host); });
        for (Surface& surface : device.surfaces) drop_unselected(surface, selection);
    }
    drop_records(report, [&](const Place& place) { return !keeps(report, selection, place.device, place.name); });
}

void skip_by_name(Surface& surface, std::string_view gpu, const std::vector<CasePattern>& patterns) {
    if (patterns.empty()) return;
    if (covers(patterns, gpu, {surface.kind})) {
        surface = {surface.kind, SurfaceStatus::unavailable, skipped_by_name_reason, surface.host};
        return;
    }
    for (Mode& mode : surface.present_modes) {
        for (Attempt* attempt : all_attempts(mode)) {
            const CaseId name = case_of(surface, mode, *attempt);
            const Attempt* const cell = is_scenario(name.variant) ? cell_of(mode, *attempt) : nullptr;
            const bool lacks_its_cell = cell && cell->reason.code == ReasonCode::skipped_by_name;
            const bool is_skipped_as_plain = is_plain(mode, *attempt) && covers(patterns, gpu, plain_case_of(name));
            if (covers(patterns, gpu, name) || lacks_its_cell || is_skipped_as_plain) {
                skip(*attempt, skipped_by_name_reason);
            } else if (attempt->picture && covers(patterns, gpu, with_variant(name, CaseKind::picture))) {
                attempt->picture = Picture{.reason = skipped_by_name_reason};
            }
        }
        std::erase_if(mode.intermittent, [&](const Attempt& first_try) {
            return covers(patterns, gpu, case_of(surface, mode, first_try));
        });
    }
}

void skip_by_name(Report& report, const std::vector<CasePattern>& patterns) {
    if (patterns.empty()) return;
    for (const CasePattern& pattern : patterns) add_once(report.run.skipped, pattern);
    const std::vector<std::string> names = gpu_names(report);
    for (size_t i = 0; i < names.size(); ++i) {
        for (Surface& surface : report.devices[i].surfaces) skip_by_name(surface, names[i], patterns);
    }
    drop_records(report, [&](const Place& place) {
        const Located here = locate(report, place.device, place.name);
        if (!here.attempt) return here.surface && here.surface->reason.code == ReasonCode::skipped_by_name;
        const bool is_of_picture = place.phase == Phase::picture && here.attempt->picture;
        const Reason& reason = is_of_picture ? here.attempt->picture->reason : here.attempt->reason;
        return reason.code == ReasonCode::skipped_by_name;
    });
}

}  // namespace vksi
