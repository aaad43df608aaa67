// The public names of Vulkan's values, made from the registry's.

#include <list>

#include "base/vulkan/registry.hpp"
#include "report/names/names.hpp"

namespace vksi {
namespace {

enum class Spelling {
    ours,     // as canonical_name() gives it
    vulkans,  // as it stands in the registry
};

// The registry has since dropped their suffixes. Reports and baselines hold them, so these names stay.
constexpr std::string_view released_results[] = {"VK_ERROR_VALIDATION_FAILED_EXT", "VK_ERROR_NOT_PERMITTED_KHR"};

class RegistryNames {
  public:
    RegistryNames(registry::Enumerants enumerants, Spelling spelling) {
        for (const registry::Enumerant& enumerant : enumerants) {
            Name name{enumerant.value, enumerant.name};
            if (spelling == Spelling::ours) name.text = texts_.emplace_back(canonical_name(enumerant.name));
            if (!enumerant.is_alias) {
                names_.push_back(name);
                continue;
            }
            if (contains(released_results, name.text)) std::swap(name, *find_by(names_, &Name::value, name.value));
            aliases_.push_back(name);
        }
    }

    NameTable table(NameTable::Unknown unknown) const { return {names_, unknown, aliases_}; }

  private:
    std::list<std::string> texts_;  // which the names point into
    std::vector<Name> names_;
    std::vector<Name> aliases_;
};

template <registry::Enumerants (*enumerants)(), Spelling spelling = Spelling::ours>
const RegistryNames& names_from() {
    // Never freed, since a program under the replay layer may call Vulkan from its exit handlers.
    static const RegistryNames& names = *new RegistryNames(enumerants(), spelling);
    return names;
}

constexpr NameTable::Unknown of_values = NameTable::Unknown::decimal;
constexpr NameTable::Unknown of_bits = NameTable::Unknown::hexadecimal;

}  // namespace

NameTable names(Result) { return names_from<registry::results, Spelling::vulkans>().table(of_values); }

NameTable names(ImageFormat) { return names_from<registry::formats>().table(of_values); }

NameTable names(ColorSpace) { return names_from<registry::color_spaces>().table(of_values); }

NameTable names(DeviceType) { return names_from<registry::device_types>().table(of_values); }

NameTable names(Transform) { return names_from<registry::transforms>().table(of_bits); }

NameTable names(CompositeAlpha) { return names_from<registry::composite_alphas>().table(of_bits); }

NameTable names(Usage) { return names_from<registry::image_usages>().table(of_bits); }

NameTable names(Counter) { return names_from<registry::surface_counters>().table(of_bits); }

NameTable usage_64_names() { return names_from<registry::image_usages_64>().table(of_bits); }

NameTable present_stage_names() { return names_from<registry::present_stages>().table(of_bits); }

NameTable swapchain_flag_names() { return names_from<registry::swapchain_flags>().table(of_bits); }

}  // namespace vksi
