#include "wavemap/runs/detail/recorder.hpp"

#include <fmt/format.h>

#include <utility>

#include "wavemap/runs/detail/folder.hpp"

namespace wavemap::detail {

Recorder::Recorder(std::unique_ptr<Evolution> evolution, Role role, bool may_resume,
                   const RunOptions& options)
    : role_(role),
      options_(options),
      evolution_(std::move(evolution)),
      checkpoint_(std::filesystem::path(settings_.out) /
                  (role == Role::run ? "checkpoint.h5" : "twin.h5")) {
  if (role == Role::run) {
    tables_.declare(RunTable::series, columns_.header());
    tables_.declare(RunTable::bubbles, "t,id,x,y,scale,degree,phase");
    evolution_->record(tables_, columns_);
  } else {
    evolution_->record_scale(tables_);
  }
  const Warn note = collect_into(warnings_);
  if (may_resume && exists(checkpoint_)) resume(note);
  if (!resumes()) evolution_->start(note);
}

void Recorder::resume(const Warn& note) {
  try {
    const Heading stored = heading();
    const std::string program = own_program(settings_);
    const bool rebuilt = !program.empty() && !stored.program.empty() && program != stored.program;
    // A twin goes on only from a state that it would pass through.
    if (role_ == Role::twin && (stored.settings.stop < settings_.stop || rebuilt)) return;
    obstacle_ = evolution_->obstacle(stored.settings);
    if (!obstacle_.empty()) return;
    warnings_ = stored.warnings;
    if (rebuilt) {
      note(
          "the run was resumed by another build of the program, and a method, column or term of "
          "your own takes part in it; if you have changed that, start afresh with --force");
    }
    if (role_ == Role::run) columns_.continue_table();
    if (!restore(note)) kept_.reset();
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "cannot resume: {}. Nothing was changed; restore the file, or start afresh with --force",
        error.what()));
  }
  if (!kept_) {
    throw InputError(fmt::format("the run has reached t = {:.8g} already; t-end cannot be earlier",
                                 evolution_->time()),
                     {"t-end"});
  }

  // The table's next row shows what the added columns gave before the run was broken off. That may
  // be for the stored state itself, which then has to be read again.
  if (role_ == Role::twin || !columns_.expect_row_at(kept_->at("series.csv"), note)) return;
  evolution_->sample(ended_);
  restore(note);
}

Heading Recorder::heading() const {
  Heading stored;
  read_together(*options_.team, checkpoint_, [&] {
    const CheckpointReader reader(checkpoint_);
    if (reader.is_plain()) throw InputError(checkpoint_.string() + " is not a checkpoint");
    stored = reader.heading();
    check_same_run(settings_, stored.settings);
  });
  return stored;
}

// Returns whether the run has yet to pass t-end.
bool Recorder::restore(const Warn& warn) {
  read_together(*options_.team, checkpoint_, [&] {
    kept_ = CheckpointReader(checkpoint_).lengths();
    tables_.check(checkpoint_, *kept_);
  });
  const bool in_time = evolution_->resume(checkpoint_, warn);
  read_together(*options_.team, checkpoint_, [&] {
    CheckpointReader reader(checkpoint_, evolution_->grid());
    reader.keep("ended", ended_);
    columns_.remember(reader);
  });
  return in_time;
}

void Recorder::store(bool last) {
  write_checkpoint(checkpoint_, {settings_, evolution_->time(), warnings_, own_program(settings_)},
                   tables_.commit(), evolution_->grid(), [&](CheckpointWriter& writer) {
                     writer.keep("ended", last);
                     if (role_ == Role::run) columns_.remember(writer);
                     evolution_->save(writer);
                   });
}

void Recorder::evolve(Timekeeper& timekeeper, const Warn& warn) {
  if (options_.team->leads()) tables_.open(settings_.out, kept_.value_or(Lengths{}));
  std::size_t told = 0;
  const auto tell = [&] {
    for (; told < warnings_.size(); ++told) warn(warnings_[told]);
  };
  try {
    evolution_->evolve(
        [&](bool last) {
          tell();
          pause(timekeeper, last);
        },
        warn);
  } catch (const Interrupted&) {
    // A row past the checkpoint, for a resumed run to check its columns against.
    if (role_ == Role::run && columns_.has_added()) evolution_->sample(false);
    tables_.commit();
    throw;
  } catch (const Breakdown&) {
    tables_.commit();
    throw;
  }
  tell();
  tables_.commit();
}

void Recorder::pause(Timekeeper& timekeeper, bool last) {
  const bool twin_follows = has_twin(settings_);
  timekeeper.pause(
      last, [&] { store(last); }, twin_follows);
  if (const auto now = std::chrono::steady_clock::now(); now - flushed_ > std::chrono::seconds(1)) {
    tables_.flush();
    flushed_ = now;
  }
  const double t = evolution_->time(), done = std::min(t / std::max(settings_.t_end, 1e-300), 1.0);
  options_.progress(role_ == Role::twin ? 1 - twin_share * (1 - done)
                                        : (twin_follows ? 1 - twin_share : 1) * done,
                    t);
}

}  // namespace wavemap::detail
