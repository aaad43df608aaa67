#include "report/report.hpp"

namespace vksi {

bool RunSettings::makes(Check check) const {
    switch (check) {
        case Check::thorough: return thorough;
        case Check::picture: return picture;
        case Check::lifecycle: return lifecycle;
    }
    return false;
}

void RunSettings::turn_on(Check check) {
    // A report with a check and without this list is taken for an older release's.
    if (!named_checks) named_checks.emplace();
    switch (check) {
        case Check::thorough: thorough = true; break;
        case Check::picture: picture = true; break;
        case Check::lifecycle: lifecycle = true; break;
    }
}

}  // namespace vksi
