#include "base/os/environment.hpp"

namespace vksi {

std::vector<std::string> listed_in(const std::string& variable, char separator) {
    const std::string value = get_env(variable);
    std::vector<std::string> items;
    for (const std::string_view item : split(value, separator)) {
        if (!item.empty()) items.emplace_back(item);
    }
    return items;
}

Variables merged(Variables variables, const Variables& later) {
    for (const std::string& variable : later) {
        std::erase_if(variables, [&](const std::string& earlier) { return name_in(earlier) == name_in(variable); });
        variables.push_back(variable);
    }
    return variables;
}

WithVariables::WithVariables(const Variables& variables) {
    for (const std::string& variable : variables) {
        const std::string name = name_in(variable);
        before_.emplace_back(name, get_env(name));
        set_env(name, variable.substr(name.size() + 1));
    }
}

WithVariables::~WithVariables() {
    // Backwards, since a variable may have been set twice.
    for (auto saved = before_.rbegin(); saved != before_.rend(); ++saved) set_env(saved->first, saved->second);
}

}  // namespace vksi
