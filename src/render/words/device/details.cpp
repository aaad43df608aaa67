#include "render/words/device/details.hpp"

#include "phrases/phrases.hpp"
#include "report/names/gpu_names.hpp"

namespace vksi {
namespace {

struct Column {
    std::string name;
    std::vector<std::pair<std::string, std::string>> values{};

    // An empty value is one that was not asked for, and gets no row unless another column has one.
    void add(std::string_view label, const std::string& value) { values.emplace_back(label, value); }
    template <class Value>
    void add(std::string_view label, const std::optional<Value>& value) {
        add(label, value ? cat(*value) : "");
    }
};

struct ModesOfSurface {
    SurfaceKind kind;
    std::vector<Column> columns;
};

std::string contents(const Column& column) {
    std::string text;
    for (const auto& [label, value] : column.values) text += cat(label, "\n", value, "\n");
    return text;
}

// Columns that read the same are merged. `blank` stands where a column has no value for a row.
Table side_by_side(const std::string& corner, const std::vector<Column>& columns, std::string_view blank) {
    Table table{{corner}, {}};
    std::map<std::string, size_t> rows;
    const std::vector<std::vector<Column>> groups = group_equal(columns, contents);
    const Row blank_row{std::vector(groups.size(), Line{std::string(blank), Tone::quiet})};
    for (size_t i = 0; i < groups.size(); ++i) {
        table.header.push_back(join(mapped(groups[i], &Column::name)));
        for (const auto& [label, value] : groups[i].front().values) {
            const auto [row, is_new] = rows.emplace(label, table.blocks.size());
            if (is_new) table.blocks.push_back({label, {blank_row}});
            if (!value.empty()) table.blocks[row->second].rows.front().cells[i] = {value};
        }
    }
    std::erase_if(table.blocks, [](const Block& block) {
        const std::vector<Line>& cells = block.rows.front().cells;
        return std::ranges::all_of(cells, [](const Line& cell) { return cell.tone == Tone::quiet; });
    });
    return table;
}

std::string describe_end_of_range(const QueriedValue& extent) {
    if (!extent.is_known()) return "?";
    return extent.value == queried(undetermined_extent) ? "0xFFFFFFFF" : to_text(extent);
}

std::string describe_range(const QueriedValue& least, const QueriedValue& most) {
    const bool is_a_count =
        std::holds_alternative<uint32_t>(least.value) || std::holds_alternative<uint32_t>(most.value);
    if (is_a_count) {
        if (!least.is_known() || !most.is_known()) return "";
        return cat("min ", least, ", max ", most, most.value == queried(0U) ? " (no limit)" : "");
    }
    if (least.value == most.value) return to_text(least);
    return cat(describe_end_of_range(least), " to ", describe_end_of_range(most));
}

template <class Item>
std::string describe_list(const std::optional<std::vector<Item>>& items) {
    if (!items) return "";
    return items->empty() ? "none" : join(*items);
}

// A dump may hold names that this tool lacks, and the value must not look complete without them.
std::string as_far_as_read(const Surface& surface, const QueriedValue& member) {
    if (!member.is_known() || was_read_whole(surface, member.name)) return to_text(member);
    const bool is_empty = member.value == QueriedValue::Value(QueriedValue::Names{});
    if (is_empty || member.name == "currentTransform") return "unknown to this tool";
    return cat(member, ", and more unknown to this tool");
}

std::string name_query(CapabilityQuery query) { return "Capabilities" + upper(to_text(query)); }

void add_members(Column& column, const Surface& surface, const std::vector<QueriedValue>& values) {
    for (const std::vector<QueriedValue>& row :
         group_equal(values, [](const QueriedValue& value) { return value.label; }))
        column.add(row[0].label, row.size() > 1 ? describe_range(row[0], row[1]) : as_far_as_read(surface, row[0]));
}

// The surface's own column, and one for each query that answered otherwise.
void add_capabilities(std::vector<Column>& columns, const Surface& surface) {
    Column column{name_surface(surface)};
    std::vector<Column> dissenters;
    if (const std::optional<Capabilities>& first = surface.capabilities) {
        std::vector<std::string> queries{name_query(first->query)};
        for (const Capabilities& other : surface.other_capabilities) {
            if (differing(queried_values(*first), queried_values(other)).empty()) {
                queries.push_back(name_query(other.query));
                continue;
            }
            dissenters.push_back({cat(surface.kind, " by ", name_query(other.query))});
            add_members(dissenters.back(), surface, queried_values(other));
        }
        // Only that query has the counters.
        if (first->supported_surface_counters && dissenters.empty())
            add_once(queries, name_query(CapabilityQuery::_2ext));
        column.add("answered by", join(queries));
        add_members(column, surface, queried_values(*first));
        if (!first->supported_surface_counters)
            column.add("counters", std::string("unknown; asking needs VK_EXT_display_surface_counter"));
    }
    for (const ExtensionFlag& ability : surface.abilities)
        column.add(ability.name, std::string(ability.value ? "true" : "false"));
    for (const ExtensionMask& mask : surface.extension_masks)
        column.add(mask.name, describe_list(std::optional(mask.bits)));
    column.add("present modes",
               surface.listed_modes ? as_far_as_read(surface, {"Present Modes", texts_of(*surface.listed_modes)}) : "");
    if (surface.listed_modes_2ext != surface.listed_modes)
        column.add("by PresentModes2EXT", describe_list(surface.listed_modes_2ext));
    if (const auto& families = surface.present_queue_families)
        column.add("presents from",
                   cat(families->size() == 1 ? "queue family " : "queue families ", describe_list(families)));
    column.add("window", surface.window);
    column.add("never written", join(surface.not_written));
    columns.push_back(column);
    append(columns, dissenters);
}

Column list_formats(const std::string& name, const std::vector<SurfaceFormat>& formats) {
    Column column{name};
    for (const auto& alike : group_equal(formats, [](const SurfaceFormat& format) { return format.color_space; })) {
        const auto names = mapped(alike, &SurfaceFormat::format);
        const std::string& space = alike.front().color_space;
        column.add(space == color_space_not_given ? "not given" : space, join(names));
    }
    return column;
}

// Some drivers list the same formats in a dozen colour spaces.
Table tabulate_formats(const std::vector<Column>& columns) {
    Table table = side_by_side("formats by colour space", columns, "none");
    for (const std::vector<Block>& alike : group_equal(std::exchange(table.blocks, {}), contents_of)) {
        table.blocks.push_back(alike.front());
        for (const Block& block : std::span(alike).subspan(1)) table.blocks.back().label += ", " + block.label;
    }
    return table;
}

Column describe_mode(const Surface& surface, const Mode& mode) {
    const ScalingSupport& scaling = mode.scaling;
    Column column{to_text(mode.mode)};
    add_members(column, surface, queried_values(mode));
    column.add("compatible modes", as_far_as_read(surface, {"pPresentModes", queried(mode.compatible_modes)}));
    std::vector<QueriedValue> values = queried_values(scaling);
    if (scaling.status != ScalingStatus::reported) {
        for (QueriedValue& member : values) member.value = {};
    }
    add_members(column, surface, values);
    if (scaling.status != ScalingStatus::reported) {
        const std::string methods = scaling.status == ScalingStatus::no_extension ? "none" : "unknown";
        column.add("scaling methods", join_present({methods, scaling.reason.text}, ": "));
    }
    column.add("never written", join(mode.not_written));
    return column;
}

std::string describe_support(const std::optional<Support>& support) {
    if (!support) return "";
    if (!support->extension) return "not listed";
    if (!support->feature) return "listed";
    return *support->feature ? "listed, feature true" : "listed, feature false";
}

Column describe_gpu(const Device& device) {
    Column column{""};
    column.add("type", device.type);
    column.add("vendor:device", device.vendor_id && device.device_id ? ids_of(device) : "");
    column.add("driver", std::string(trim(cat(device.driver_name, " ", device.driver_info))));
    column.add("driver version", device.driver_version);
    column.add("queue families", device.queue_family_count);
    column.add("extensions", join(device.extensions));
    column.add("swapchain_maintenance1", describe_support(device.swapchain_maintenance1));
    column.add("fifo_latest_ready", describe_support(device.fifo_latest_ready));
    return column;
}

}  // namespace

std::vector<Table> describe_in_detail(const Device& device) {
    std::vector<Column> capabilities, formats;
    std::vector<ModesOfSurface> modes;
    for (const Surface& surface : device.surfaces) {
        if (surface.status != SurfaceStatus::probed) continue;
        add_capabilities(capabilities, surface);
        if (surface.formats) formats.push_back(list_formats(name_surface(surface), *surface.formats));
        if (surface.formats_2khr && surface.formats_2khr != surface.formats)
            formats.push_back(list_formats(cat(surface.kind, " by Formats2KHR"), *surface.formats_2khr));
        modes.push_back({surface.kind, {}});
        for (const Mode& mode : surface.present_modes) modes.back().columns.push_back(describe_mode(surface, mode));
    }
    std::vector<Table> tables{side_by_side("capabilities", capabilities, "-"), tabulate_formats(formats)};
    const auto all_contents = [](const ModesOfSurface& surface) {
        std::string text;
        for (const Column& column : surface.columns) text += column.name + contents(column);
        return text;
    };
    for (const auto& alike : group_equal(modes, all_contents)) {
        const auto kinds = mapped(alike, &ModesOfSurface::kind);
        tables.push_back(side_by_side("modes on " + join(kinds), alike.front().columns, "-"));
    }
    tables.push_back(side_by_side(cat("GPU ", device.index), {describe_gpu(device)}, "-"));
    std::erase_if(tables, [](const Table& table) { return table.blocks.empty(); });
    return tables;
}

Table tabulate_system(const Report& report) {
    const System& system = report.system;
    Column column{""};
    column.add("tool", cat(report.tool.name, " ", report.tool.version));
    column.add("operating system", system.os);
    column.add("session", system.session_type);
    column.add("X server", system.x_server);
    column.add("Wayland compositor", system.compositor);
    column.add("loader", system.loader_version);
    column.add("drivers not loaded", join(mapped(system.drivers_not_loaded, &UnloadedDriver::file)));
    column.add("validation layer", system.validation_layer_version);
    column.add("low limits", join(system.low_limits));
    column.add("cannot be opened", join(system.unusable_devices));
    column.add("instance extensions", join(system.instance_extensions));
    column.add("active layers", join(system.active_layers));
    column.add("installed layers", join(system.layers));
    column.add("environment", join(system.environment, " "));
    return side_by_side("system", {column}, "-");
}

}  // namespace vksi
