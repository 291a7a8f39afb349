#include <cstdio>

#include <spdlog/logger.h>
#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/basic_file_sink.h>

#include "runtime/log/log_file.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {

LogFile::LogFile(std::filesystem::path path) : path_(std::move(path)) {
  spdlog::file_event_handlers handlers;
  // Records come in batches already, and a buffer would write its leftovers after the file was cut back.
  handlers.after_open = [](const spdlog::filename_t&, std::FILE* file) { std::setbuf(file, nullptr); };
  try {
    logger_ = std::make_shared<spdlog::logger>(
        "lento", std::make_shared<spdlog::sinks::basic_file_sink_st>(path_.string(), true, handlers));
  } catch (const spdlog::spdlog_ex&) {
    throw write_error(path_);
  }
  logger_->set_formatter(std::make_unique<spdlog::pattern_formatter>("%v", spdlog::pattern_time_type::utc, ""));
  logger_->set_error_handler([path = path_](const std::string&) { throw write_error(path); });
}

void LogFile::flush() {
  write_unfinished();
  whole_bytes_ = written_bytes_;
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
