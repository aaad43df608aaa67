#pragma once

// The files that --baseline names, and keeping an output from destroying one.

#include "cli/options/options.hpp"
#include "compare/baseline/baseline.hpp"

namespace vksi {

class BaselineFiles : NonCopyable {
  public:
    // Throws a UserError if a file is no baseline, or if an output would replace what a person wrote into one.
    explicit BaselineFiles(const Options& options);

    // The rows of all files. Null if there is no --baseline.
    const Baseline* baseline() const { return has_files_ ? &all_ : nullptr; }
    // What --skip and the baseline leave out.
    const std::vector<CasePattern>& skipped_cases() const { return skipped_; }
    // The rows of the one file that this output would replace, or null if it replaces none.
    const Baseline* replaced_by(const Output& output) const;

  private:
    void add_file(const Options& options, const std::string& file);
    void add_results(const Options& options, const std::string& file, const std::string& text);
    void add_report(const Options& options, const std::string& file, const std::string& text);

    bool has_files_;
    Baseline all_;
    std::vector<CasePattern> skipped_;
    std::map<std::string, Baseline> to_be_replaced_;  // by the file's name
};

// Says what the baseline would lose if the run's results took its place. Empty if it would lose nothing.
std::string describe_loss(const Baseline& baseline, const Assessment& run);

}  // namespace vksi
