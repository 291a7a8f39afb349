#include <fcntl.h>
#include <sys/stat.h>

#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include "runtime/log/log_file.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {

/// Writes each message as it is. Records come in batches already, and the buffer of spdlog's own file sink would write
/// its leftovers after the file was cut back.
class LogFile::UnbufferedSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  explicit UnbufferedSink(std::filesystem::path path)
      : path_(std::move(path)), file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE)) {
    if (!file_.is_open()) throw write_error(path_);
  }

  void close(Sync sync) {
    if ((sync == Sync::wait && !file_.sync()) || !file_.close()) throw write_error(path_);
  }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    if (!file_.write_all({message.payload.data(), message.payload.size()})) throw write_error(path_);
  }
  void flush_() override {}

  std::filesystem::path path_;
  Descriptor file_;
};

LogFile::LogFile(std::filesystem::path path)
    : path_(std::move(path)),
      sink_(std::make_shared<UnbufferedSink>(path_)),
      logger_(std::make_shared<spdlog::logger>("lento", sink_)) {
  logger_->set_error_handler([](const std::string& text) { throw RunError(text); });
}

void LogFile::flush() {
  write_unfinished();
  whole_bytes_ = written_bytes_;
}

void LogFile::close(Sync sync) {
  flush();
  sink_->close(sync);
}

void LogFile::write_unfinished() {
  if (pending_.empty()) return;
  try {
    logger_->log(spdlog::level::info, spdlog::string_view_t(pending_));
  } catch (const RunError&) {
    pending_.clear();
    std::error_code ignored;
    std::filesystem::resize_file(path_, whole_bytes_, ignored);
    logger_->set_level(spdlog::level::off);
    throw;
  }
  written_bytes_ += pending_.size();
  pending_.clear();
}

}  // namespace lento
