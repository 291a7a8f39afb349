#include <fmt/format.h>

#include "scenarios/terminal/calibration_text.hpp"

namespace lento {
namespace {

std::string fit_comment(const char* what, const BaseFit& fit, const char* unit) {
  return fmt::format("# {0}: accelerates at up to {1:.3g} {2}/s², and a model of it is off by {3:.2g} {2}\n", what,
                     fit.loop.max_acceleration, unit, fit.misfit);
}

}  // namespace

std::string calibration_text(const Calibration& calibration, bool as_json) {
  const Body& body = calibration.body;
  if (as_json)
    return fmt::format(R"({{"max_acceleration": {}, "delay": {}, "pose_error": {}}})", body.max_acceleration,
                       body.delay, body.pose_error) +
           '\n';
  return fmt::format(
             "body: {{max_acceleration: {}, delay: {}, pose_error: {}}}\n"
             "# It holds up to a max_speed of {:.3g}. Add any drift or bias of the poses to pose_error.\n",
             body.max_acceleration, body.delay, body.pose_error, calibration.top_speed) +
         fit_comment("Driving", calibration.drive, "m") +
         (calibration.turn ? fit_comment("Turning", *calibration.turn, "rad") : "");
}

}  // namespace lento
