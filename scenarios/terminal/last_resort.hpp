#pragma once

#include <filesystem>
#include <functional>

/// For when memory or threads run out where nothing can catch it, as inside CAF.
namespace lento {

/// Makes an exception that nothing catches end the program with its cause and exit code 1, rather than abort it.
void prepare_last_resort();

/// While it lasts, such an end also marks the run in `folder` as failed. `time` tells how far its log has come.
class RunAtRisk {
 public:
  RunAtRisk(std::filesystem::path folder, std::function<double()> time);
  ~RunAtRisk();
  RunAtRisk(const RunAtRisk&) = delete;
  RunAtRisk& operator=(const RunAtRisk&) = delete;

  void mark_failed(const char* cause) const;

 private:
  std::filesystem::path folder_;
  std::function<double()> time_;
};

}  // namespace lento
