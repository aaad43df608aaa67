#include "analysis/selection.hpp"

namespace vksi {
namespace {

std::optional<int64_t> parse_hex(std::string_view text) {
    return parse_integer(text.starts_with("0x") ? std::string(text) : cat("0x", text));
}

bool overlaps(const CaseId& wanted, const CaseId& name) {
    if (wanted.kind != name.kind) return false;
    if (!wanted.mode || !name.mode) return true;
    if (wanted.mode != name.mode) return false;
    if (!wanted.combination || !name.combination || name.variant == CaseKind::plain || wanted == name) return true;
    // A scenario is judged only if its cell is created, and a cell brings its scenarios along.
    const auto is_cell = [](CaseKind it) { return it == CaseKind::matrix || it == CaseKind::plain; };
    return wanted.combination == name.combination &&
           (is_scenario(wanted.variant) ? is_cell(name.variant) : is_cell(wanted.variant) && is_scenario(name.variant));
}

bool names_surface(const Selection& selection, SurfaceKind kind) {
    return contains(selection.surfaces, kind) || find_by(selection.cases, &CaseId::kind, kind) != nullptr;
}

std::string fold(std::string_view text) {
    std::string folded = lower(text);
    std::ranges::replace(folded, '-', '_');
    return folded;
}

void drop_unselected_devices(Report& report, const Selection& selection) {
    std::vector<std::string> choices;
    std::vector<std::string> words;
    for (const Device& device : report.devices) {
        for (const std::string_view word : split(device.name, ' ')) words.emplace_back(word);
        choices.push_back(cat(device.index, " (", device.name, device.vendor_id ? ", " + ids_of(device) : "", ")"));
    }
    std::erase_if(report.devices, [&](const Device& device) { return !selects(selection, device); });
    if (report.devices.empty() && !choices.empty() && !report.partial) {
        const std::string question = did_you_mean(selection.gpu, words);
        throw UserError(cat("no GPU matches '", selection.gpu, "'; ",
                            question.empty() ? "choose from " + join(choices) : question));
    }
}

}  // namespace

std::optional<int64_t> gpu_index(const Selection& selection) {
    // Longer numbers are model numbers, as in "--gpu 4060".
    return selection.gpu.size() <= 2 ? parse_integer(fold(selection.gpu)) : std::nullopt;
}

std::string ids_of(const Device& device) {
    return cat(hex(device.vendor_id.value_or(0), 4), ":", hex(device.device_id.value_or(0), 4));
}

bool names_single_cases(const Selection& selection) {
    return !selection.cases.empty() &&
           std::ranges::all_of(selection.cases, [](const CaseId& name) { return name.combination.has_value(); });
}

bool selects(const Selection& selection, const Device& device) {
    if (const std::optional<int64_t> index = gpu_index(selection)) return *index == device.index;
    const std::string wanted = fold(selection.gpu);
    const std::vector<std::string_view> ids = split(wanted, ':');
    if (ids.size() == 2 && parse_hex(ids[0]) && parse_hex(ids[1])) {
        return parse_hex(ids[0]) == device.vendor_id && parse_hex(ids[1]) == device.device_id;
    }
    return has_text(fold(device.name), wanted);
}

bool selects(const Selection& selection, const CaseId& name, std::optional<SurfaceKind> host) {
    if (!name.kind) return true;
    if (host && selects(selection, CaseId{host, name.mode, name.combination, name.variant, name.listed})) return true;
    if (!selection.surfaces.empty() && !contains(selection.surfaces, *name.kind)) return false;
    if (name.mode && !selection.present_modes.empty() && !contains(selection.present_modes, *name.mode)) return false;
    return selection.cases.empty() ||
           std::ranges::any_of(selection.cases, [&](const CaseId& wanted) { return overlaps(wanted, name); });
}

bool selects(const RunSettings& run, const CaseId& name, std::optional<SurfaceKind> host) {
    return std::ranges::all_of(run.filters, [&](const Selection& selection) { return selects(selection, name, host); });
}

bool runs_only_beside_a_named_case(const RunSettings& run, const Located& here) {
    if (!here.attempt || is_scenario(here.attempt->variant)) return false;
    const auto names_it = [&](const CaseId& it) {
        return (it.kind == here.surface->kind || it.kind == here.surface->host) &&
               it.mode.value_or(here.mode->mode) == here.mode->mode &&
               (!it.combination || find_attempt(*here.mode, *it.combination, it.variant, it.listed) == here.attempt);
    };
    return std::ranges::any_of(run.filters, [&](const Selection& it) {
        return !it.cases.empty() && std::ranges::none_of(it.cases, names_it);
    });
}

bool may_use(const RunSettings& run, PresentMode mode) {
    const std::vector<SurfaceKind> kinds = every<SurfaceKind>();
    return lists_modes(run) || std::ranges::any_of(kinds, [&](SurfaceKind kind) { return selects(run, {kind, mode}); });
}

bool names_surface(const RunSettings& run, SurfaceKind kind) {
    return std::ranges::any_of(run.filters, [&](const Selection& it) { return names_surface(it, kind); });
}

void drop_unselected(Surface& surface, const Selection& selection) {
    std::erase_if(surface.present_modes, [&](const Mode& mode) {
        return !selects(selection, {surface.kind, mode.mode}, surface.host);
    });
    for (Mode& mode : surface.present_modes) {
        const auto unwanted = [&](const Attempt& attempt) {
            return !is_plain(mode, attempt) && !selects(selection, case_of(surface, mode, attempt), surface.host);
        };
        std::erase_if(mode.attempts, unwanted);
        std::erase_if(mode.thorough, unwanted);
        std::erase_if(mode.listed, unwanted);
        std::erase_if(mode.lifecycle, unwanted);
        std::erase_if(mode.intermittent, unwanted);
    }
}

void drop_unselected(Report& report, const Selection& selection) {
    if (selection == Selection{}) return;
    add_once(report.run.filters, selection);
    report.foreign_keys.clear();  // their positions no longer hold
    drop_unselected_devices(report, selection);
    for (Device& device : report.devices) {
        std::erase_if(device.surfaces,
                      [&](const Surface& surface) { return !selects(selection, {surface.kind}, surface.host); });
        for (Surface& surface : device.surfaces) drop_unselected(surface, selection);
    }
    const auto unwanted = [&](std::optional<uint32_t> device, const CaseId& name) {
        const Located found = locate(report, device, name);
        if (device && !found.device) return true;
        return !found.attempt && !selects(selection, name, found.surface ? found.surface->host : std::nullopt);
    };
    std::erase_if(report.failures, [&](const Failure& item) { return unwanted(item.place.device, item.place.name); });
    std::erase_if(report.findings, [&](const Finding& item) { return unwanted(item.device, item.name); });
    for (Rerun& rerun : report.reruns) {
        std::erase_if(rerun.cases, [&](const CaseId& name) { return unwanted(rerun.device, name); });
    }
    std::erase_if(report.reruns, [](const Rerun& item) { return item.cases.empty(); });
    if (report.baseline_changes) {
        std::erase_if(*report.baseline_changes, [&](const Change& item) { return unwanted(item.device, item.name); });
    }
    if (report.validation) {
        std::erase_if(*report.validation,
                      [&](const ValidationMessage& item) { return unwanted(item.place.device, item.place.name); });
    }
}

std::string explain_empty_selection(const Report& report) {
    if (report.run.filters.empty() || report.partial) return "";
    const Selection& selection = report.run.filters.back();
    // A surface that is there but cannot be probed gives its own reason.
    const auto has_no_surface = [](const Device& it) { return it.surfaces.empty(); };
    if (!report.devices.empty() && report.failures.empty() && std::ranges::all_of(report.devices, has_no_surface)) {
        const auto named = filtered(every<SurfaceKind>(), [&](SurfaceKind it) { return names_surface(selection, it); });
        return named.empty() ? "" : cat("the report has no ", join(named, " or "), " surface");
    }
    const bool wants_cells = names_single_cases(selection);
    bool any_probed = false;
    std::vector<PresentMode> offered;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            any_probed = any_probed || (surface.status == SurfaceStatus::probed &&
                                        surface.listed_modes != std::vector<PresentMode>{});
            if (surface.listed_modes) append(offered, *surface.listed_modes);
            if (!wants_cells && !surface.present_modes.empty()) return "";
            for (CaseId name : selection.cases) {
                name.kind = name.kind == surface.host ? surface.kind : name.kind;
                if (locate(&device, name).attempt) return "";
            }
        }
    }
    if (!any_probed) return "";
    if (wants_cells) return cat("the driver does not offer ", join(selection.cases), ", so it was not tried");
    return cat("no surface offers the selected present modes; the driver lists ", as_set(offered));
}

}  // namespace vksi
