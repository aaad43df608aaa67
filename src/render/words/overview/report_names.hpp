#pragma once

#include "report/conclusions/overview.hpp"

namespace vksi {

// Calls each report by as much of its path as tells it from the others: lab/runner13/report.json is runner13.
class ReportNames {
  public:
    explicit ReportNames(const Overview& overview);

    // "runner00 and 18 more", if there are more than `most`.
    std::string list(const std::vector<std::string>& files, size_t most) const;
    // The same, or "all 20 reports", or "all but runner13", whichever is shortest.
    std::string describe(const std::vector<std::string>& files, size_t most) const;

  private:
    std::map<std::string, std::string> names_;
};

// Each text once, in the order in which they first appear.
std::vector<std::string> distinct(const std::vector<std::string>& texts);
// "a, b and 5 more", if there are more than `most`.
std::string cut_short(std::vector<std::string> texts, size_t most);

}  // namespace vksi
