#pragma once

#include "base/system.hpp"

namespace vksi {

// Those of `later` replace any of the same name.
Variables merged(Variables variables, const Variables& later);
std::vector<std::string> listed_in(const std::string& variable, char separator = path_list_separator);

// Changes the environment that workers inherit, for as long as it lives. An empty value removes a variable.
class WithVariables {
  public:
    explicit WithVariables(const Variables& variables);
    WithVariables(const WithVariables&) = delete;
    WithVariables& operator=(const WithVariables&) = delete;
    ~WithVariables();

  private:
    std::vector<std::pair<std::string, std::string>> before_;
};

}  // namespace vksi
