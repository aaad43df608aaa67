#include "import/dump_surface.hpp"

#include <set>

#include "base/text/unicode.hpp"
#include "import/block_lines.hpp"
#include "report/extension_members.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

bool names_mode(const DumpLine& line) {
    return line.value.empty() &&
           (line.key.starts_with("PRESENT_MODE_") || line.key.starts_with("UNKNOWN_VkPresentMode"));
}

bool opens_scaling(const DumpLine& line) { return line.key.starts_with("VkSurfacePresentScalingCapabilities"); }

bool opens_modes(const DumpLine& line) {
    return line.value.empty() && line.key.starts_with("VK_") && has_text(line.key, "_surface_maintenance");
}

// vulkaninfo prints a value that is newer than itself as UNKNOWN_VkPresentModeKHR_value1000361000.
std::string our_name(std::string_view printed) {
    const std::string name = canonical_name(printed);
    const size_t digits = name.rfind("_value");
    return name.starts_with("unknown_") && digits != std::string::npos ? "unknown_" + name.substr(digits + 6) : name;
}

class BlockReader {
  public:
    explicit BlockReader(DumpLines& dump) : lines_(dump) {}

    DumpSurface read() {
        while (lines_.peek()) {
            const BlockLine line = lines_.take();
            block_.lost_last_number = !line.is_whole && parse_integer(line.value);
            if (line.is_damaged) {
                note_damage(line);
            } else if (line.is_whole && !open_part(line)) {
                read_line(line);
            }
        }
        finish();
        return std::move(block_);
    }

  private:
    enum class Part { head, capabilities, mode, other };

    void read_line(const DumpLine& line) {
        switch (part_) {
            case Part::head: return read_head(line);
            case Part::capabilities: return read_capability(line);
            case Part::mode: return read_mode_member(line);
            case Part::other: return read_extension_member(line);
        }
    }

    // It is not known what the line said, so nothing of the part that it lies in can be trusted.
    void note_damage(const DumpLine& line) {
        if (!block_.first_damaged_line) block_.first_damaged_line = line.number;
        if (part_ == Part::head) format_count_.reset();
        part_is_damaged_ = true;
    }

    void note_unknown(std::string_view member, std::string_view name) {
        constexpr size_t most_names = 16;
        add_once(block_.data.partly_read, std::string(member));
        if (!name.empty() && block_.unknown_names.size() < most_names)
            add_once(block_.unknown_names, repair_utf8(name.substr(0, 80)));
    }

    template <class Enum>
    std::optional<Enum> named(std::string_view member, std::string_view text) {
        const std::optional<Enum> value = from_text<Enum>(our_name(text));
        if (!value) note_unknown(member, text);
        return value;
    }

    template <class Enum>
    std::optional<std::vector<Enum>> known_among(std::string_view member,
                                                 const std::optional<std::vector<std::string>>& items) {
        if (!items) return std::nullopt;
        std::vector<Enum> values;
        for (const std::string& item : *items) {
            const std::optional<Enum> value = item == "None" ? std::nullopt : named<Enum>(member, item);
            if (value) values.push_back(*value);
        }
        return values;
    }

    // Each of these reads the value that stands in a line or under it, and returns whether it was whole.

    template <class Bit>
    bool read_value(std::string_view member, const DumpLine& heading, Flags<Bit>& flags) {
        const std::optional<std::vector<std::string>> items = lines_.take_items(heading);
        // An empty mask says "None", so this one has only bits that vulkaninfo had no name for.
        if (items && items->empty()) note_unknown(member, "");
        for (const Bit bit : known_among<Bit>(member, items).value_or(std::vector<Bit>{})) flags.add(bit);
        return items.has_value();
    }

    bool read_value(std::string_view member, const DumpLine&, Extent& extent) {
        for (const auto& [key, side] : {std::pair{"width", &extent.width}, {"height", &extent.height}}) {
            const BlockLine* const next = lines_.peek();
            if (!next || next->key != key || !next->is_whole) return false;
            if (!read_value(member, lines_.take(), *side)) return false;
        }
        return true;
    }

    bool read_value(std::string_view, const DumpLine& line, uint32_t& number) {
        const std::optional<uint32_t> value = number_in(line);
        if (!value) note_damage(line);
        number = value.value_or(0);
        return value.has_value();
    }

    // Before 1.2.141, currentTransform stands on the next line, as if it were a mask.
    bool read_value(std::string_view member, const DumpLine& line, Transform& transform) {
        Flags<Transform> bits;
        if (line.value.empty() || line.count) {
            if (!read_value(member, line, bits)) return false;
        } else if (const std::optional<Transform> value = named<Transform>(member, line.value)) {
            bits.add(*value);
        }
        if (was_read_whole(block_.data, member)) transform = static_cast<Transform>(bits.bits);
        return true;
    }

    template <class Value>
    bool read_value(std::string_view member, const DumpLine& line, std::optional<Value>& out) {
        Value value{};
        const bool whole = read_value(member, line, value);
        if (whole) out = value;
        return whole;
    }

    // Reads the line into `value` if it has this key, and remembers that it was whole.
    void read_member(const DumpLine& line, std::string_view key, auto& value) {
        if (line.key == key && read_value(key, line, value)) whole_members_.insert(key);
    }

    void read_members(const DumpLine& line, auto& into) {
        for_each_member(into, [&](const Member& member, auto& value, auto) { read_member(line, member.name, value); });
    }

    template <class Struct>
    bool has_whole(const Struct& read) const {
        bool whole = true;
        for_each_member(read, [&]<class Value>(const Member& member, const Value&, auto) {
            if (!Optional<Value> && !whole_members_.contains(member.name)) whole = false;
        });
        return whole;
    }

    // Returns false if the line is no heading of a part.
    bool open_part(const DumpLine& line) {
        if (line.key == "VkSurfaceCapabilitiesKHR") {
            enter(Part::capabilities);
        } else if (opens_modes(line)) {
            block_.asked_per_mode = true;
            enter(Part::other);
        } else if (names_mode(line)) {
            const std::optional<PresentMode> mode = named<PresentMode>("Present Modes", line.key);
            enter(mode ? Part::mode : Part::other);
            mode_ = {.mode = mode.value_or(PresentMode::fifo), .scaling = {.status = ScalingStatus::reported}};
            compatible_count_ = 0;
        } else if (line.key == "pPresentModes" && part_ != Part::mode) {
            lines_.take_items(line);  // whose last would otherwise pass for the next mode's heading
        } else if (part_ == Part::mode && opens_scaling(line) && whole_members_.contains("supportedPresentScaling")) {
            enter(Part::other);  // another mode's, whose heading is missing
        } else if (line.key.starts_with("Vk") && part_ != Part::mode) {
            if (opens_scaling(line)) block_.asked_without_mode = true;
            struct_name_ = line.key;
            enter(Part::other);
        } else {
            return false;
        }
        return true;
    }

    void enter(Part next) {
        if (part_ == Part::capabilities) has_capabilities_ = has_whole(capabilities_) && !part_is_damaged_;
        if (part_ == Part::mode && !part_is_damaged_) leave_mode();
        part_is_damaged_ = false;
        whole_members_.clear();
        part_ = next;
    }

    void leave_mode() {
        constexpr size_t most_modes = 64;
        if (!has_whole(mode_.scaling) || block_.answered_modes.size() == most_modes) return;
        block_.asked_per_mode = true;
        if (find_by(block_.answered_modes, &Mode::mode, mode_.mode)) block_.repeats_a_mode = true;
        block_.answered_modes.push_back(mode_);
        if (!mode_.scaling.min_extent || !mode_.scaling.max_extent || !mode_.compatible_modes)
            add_once(block_.missing, cat("part of the answer for ", mode_.mode));
    }

    void read_head(const DumpLine& line) {
        if (line.key == "Surface type" && line.value != "No type found") {
            read_kinds({line.value});
        } else if (line.key == "Surface types") {
            read_kinds(lines_.take_items(line).value_or(std::vector<std::string>{}));
        } else if (line.key == "Formats") {
            format_count_ = line.count.value_or(0);
            // Before 1.1.121, the formats are a bare list without their colour spaces.
            if (!lines_.peek() || !is_item(*lines_.peek())) return;
            for (const std::string& name : lines_.take_items(line).value_or(std::vector<std::string>{}))
                formats_.push_back(
                    {names(ImageFormat{}).current_name(our_name(name)), std::string(color_space_not_given)});
        } else if (line.key == "format") {
            formats_.push_back({names(ImageFormat{}).current_name(our_name(line.value)), ""});
        } else if (line.key == "colorSpace" && !formats_.empty()) {
            formats_.back().color_space = names(ColorSpace{}).current_name(our_name(line.value));
        } else if (line.key == "Present Modes") {
            block_.data.listed_modes = known_among<PresentMode>(line.key, lines_.take_items(line));
        }
    }

    void read_kinds(const std::vector<std::string>& extensions) {
        for (const std::string& name : extensions) {
            const bool is_metal = name == "VK_MVK_macos_surface" || name == "VK_MVK_ios_surface";
            const std::optional<SurfaceKind> kind = from_text<SurfaceKind>(is_metal ? "metal" : our_name(name));
            if (!kind) note_unknown("Surface type", name);
            add_once(block_.kinds, kind.value_or(SurfaceKind::unknown));
        }
    }

    void read_capability(DumpLine line) {
        if (line.key == "supportedTransform") line.key += "s";  // as it was spelled before 1.1.126
        read_members(line, capabilities_);
    }

    // Returns false if the line is no heading of such a mask.
    bool read_extension_mask(const DumpLine& line) {
        for (const MaskMember& mask : mask_members) {
            if (mask.struct_name != struct_name_ || mask.member_name != line.key) continue;
            std::optional<std::vector<std::string>> items = lines_.take_items(line);
            std::vector<ExtensionMask>& masks = block_.data.extension_masks;
            if (!items || find_by(masks, &ExtensionMask::name, mask.name)) return true;
            std::erase(*items, "None");
            const auto name_bit = [&](const std::string& item) {
                return mask.bit_names().current_name(our_name(item));
            };
            masks.push_back({std::string(mask.name), mapped(*items, name_bit)});
            return true;
        }
        return false;
    }

    void read_extension_member(const DumpLine& line) {
        constexpr size_t most_abilities = 32;
        if (read_extension_mask(line)) return;
        // Other structs repeat the members of VkSurfaceCapabilitiesKHR, and add the optional ones.
        for_each_member(capabilities_, [&]<class Value>(const Member& member, Value& value, auto) {
            if (Optional<Value>) read_member(line, member.name, value);
        });
        std::vector<ExtensionFlag>& abilities = block_.data.abilities;
        const bool is_flag = (line.value == "true" || line.value == "false") && !has_text(line.key, " ");
        if (is_flag && abilities.size() < most_abilities && !find_by(abilities, &ExtensionFlag::name, line.key))
            abilities.push_back({line.key, line.value == "true"});
    }

    void read_mode_member(DumpLine line) {
        read_members(line, mode_);
        read_members(line, mode_.scaling);
        read_member(line, "presentModeCount", compatible_count_);
        if (line.key != "pPresentModes") return;
        // An empty list has no count of its own.
        if (!line.count) line.count = compatible_count_;
        mode_.compatible_modes = known_among<PresentMode>(line.key, lines_.take_items(line));
    }

    void finish() {
        const bool in_mode = part_ == Part::mode;
        enter(Part::other);
        block_.ends_the_file = lines_.ends_the_file();
        Surface& data = block_.data;
        const bool counted = format_count_ == formats_.size() && (!formats_.empty() || data.listed_modes);
        if (counted && !find_by(formats_, &SurfaceFormat::color_space, "")) data.formats = formats_;
        if (has_capabilities_) data.capabilities = capabilities_;
        if (block_.kinds.empty()) block_.missing.emplace_back("its kind");
        if (!data.formats) block_.missing.emplace_back("its formats");
        if (!data.listed_modes) block_.missing.emplace_back("its present modes");
        if (!data.capabilities) block_.missing.emplace_back("its capabilities");
        // In the middle of a dump, a missing mode is a query that failed.
        const bool fewer_answers = data.listed_modes && block_.answered_modes.size() < data.listed_modes->size();
        if ((block_.asked_per_mode || in_mode) && fewer_answers && block_.ends_the_file)
            block_.missing.emplace_back("some answers about scaling");
    }

    BlockLines lines_;
    DumpSurface block_;
    Part part_ = Part::head;
    std::set<std::string_view> whole_members_;
    bool part_is_damaged_ = false;
    std::string struct_name_;  // of the last struct that an extension has added
    std::optional<size_t> format_count_;
    std::vector<SurfaceFormat> formats_;
    Capabilities capabilities_;
    bool has_capabilities_ = false;
    Mode mode_;
    uint32_t compatible_count_ = 0;
};

}  // namespace

bool is_of_a_surface(const DumpLine& line) {
    return line.key == "Surface type" || line.key == "Surface types" || (line.key == "Present Modes" && line.count) ||
           line.key == "VkSurfaceCapabilitiesKHR" || line.key == "pPresentModes" || opens_scaling(line) ||
           opens_modes(line) || names_mode(line);
}

DumpSurface read_surface_block(DumpLines& lines) { return BlockReader(lines).read(); }

}  // namespace vksi
