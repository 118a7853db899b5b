#include "viewer/live_effect.hpp"

#include "assets/cache.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"

#include <algorithm>
#include <cmath>

namespace mote::viewer {

LiveEffect::LiveEffect(std::string path, const cli::PlayOptions& options,
                       std::function<void()> require_context)
    : path_(std::move(path)), options_(options), need_context_(std::move(require_context)),
      backends_(std::make_shared<Backends>(options.requested_backend(), options.threads, need_context_)) {
    CompileOptions for_editing(Purpose::editing);
    for_editing.cache = std::make_shared<AssetCache>(64 * limits::mebibyte);
    const auto compile = [path = path_, for_editing] { return compile_file(path, for_editing); };
    FileWatch watch;
    watch.watch({path_});
    Compilation first = compile();
    watch.watch(first.files);
    reloader_ = std::make_unique<Reloader>(compile, std::move(watch));
    take(std::move(first));
}

void LiveEffect::update(double seconds) {
    try {
        if (std::optional<Compilation> compilation = reloader_->poll())
            take(std::move(*compilation));
    } catch (const std::runtime_error& error) {
        refusal_ = error.what();
    }

    if (!playing_ || is_paused)
        return;
    playing_->player.play(seconds * speed);
    if (loops && playing_->player.time() > length())
        seek(0);
}

void LiveEffect::take(Compilation compilation) {

    diagnostics_ = std::move(compilation.diagnostics);
    cli::print_diagnostics(diagnostics_);
    refusal_.clear();
    if (!compilation.program)
        return;
    play(compilation.program, backends_);
    bytes_ = std::move(compilation.bytes);
    bounds_.reset();
    if (load_count_++ == 0)
        loops = std::isfinite(program().end_time);
}

void LiveEffect::play(const std::shared_ptr<const Program>& program, std::shared_ptr<Backends> backends) {
    auto next = std::make_unique<Playing>(
        Playing{program, backends, options_.make_player(program, backends->factory())});

    // A value that was set by hand stays, unless the file now says something else about it.
    ParameterValues values;
    for (size_t i = 0; i < program->parameters.size(); ++i) {
        const ParameterSlot& slot = program->parameters[i];
        const auto is_same = [&](const ParameterSlot& old) {
            return old.name == slot.name && old.initial == slot.initial;
        };
        if (playing_ && std::ranges::any_of(playing_->program->parameters, is_same))
            next->player.set_parameter(i, values_.at(slot.name));
        const auto value = next->player.parameter(i);
        values[slot.name].assign(value.begin(), value.end());
    }

    next->player.set_transform({{origin_.x, origin_.y, origin_.z}}, false);
    if (!playing_ || is_paused || !next->player.continue_from(playing_->player))
        next->player.seek(playing_ ? playing_->player.time() : 0);
    options_.assignments.clear(); // From here on they are among the values.
    timeline_.forget();
    playing_ = std::move(next);
    values_ = std::move(values);
    backends_ = std::move(backends);
}

const SourceDiagnostic* LiveEffect::first_error() const {
    const auto found = std::ranges::find_if(
        diagnostics_, [](const SourceDiagnostic& d) { return info(d.code).severity == Severity::error; });
    return found != diagnostics_.end() ? &*found : nullptr;
}

void LiveEffect::seek(double time) { timeline_.seek(playing_->player, time); }

void LiveEffect::step(int steps) {
    const double rate = program().steps_per_second;
    is_paused = true;
    seek((std::round(playing_->player.time() * rate) + steps) / rate);
}

double LiveEffect::length() const {
    constexpr double rest = 0.5, endless_length = 10;
    return std::isfinite(program().end_time) ? std::max(program().end_time, 0.0) + rest : endless_length;
}

void LiveEffect::change_course() {
    timeline_.forget();
    if (is_paused)
        seek(playing_->player.time());
}

void LiveEffect::set_parameter(size_t index, const std::vector<double>& value) {
    playing_->player.set_parameter(index, value);
    const auto clamped = playing_->player.parameter(index);
    values_[program().parameters[index].name].assign(clamped.begin(), clamped.end());
    bounds_.reset();
    change_course();
}

void LiveEffect::save_parameters() {
    if (const FileContent now = read_file(path_, limits::effect_file_bytes); !now || now.bytes != bytes_)
        throw std::runtime_error("the file has changed since it was loaded, so nothing was written");
    write_file(path_, with_defaults(bytes_, values_));
}

void LiveEffect::switch_backend(Backend backend) {
    play(playing_->program, std::make_shared<Backends>(backend, options_.threads, need_context_));
    options_.backend = name_of(backend);
}

void LiveEffect::drag_by(const glm::dvec3& shift) {
    origin_ += shift;
    playing_->player.set_transform({{origin_.x, origin_.y, origin_.z}}, !is_paused);
    change_course();
}

void LiveEffect::toggle_emission() {
    Player& player = playing_->player;
    timeline_.forget();
    if (!player.is_stopped())
        player.extinguish();
    else if (std::ranges::all_of(program().emitters, [](const EmitterProgram& e) {
                 return e.schedule.has_rate || e.schedule.loop || e.is_sub_emitter;
             }))
        player.light();
    else
        seek(0); // Its bursts are in the past.
}

Player LiveEffect::probe() {
    Player player = options_.make_player(playing_->program, backends_->cpu_factory());
    for (size_t i = 0; i < program().parameters.size(); ++i)
        player.set_parameter(i, playing_->player.parameter(i));
    return player;
}

const BoundingBox& LiveEffect::bounds() {
    if (!bounds_) {
        Player player = probe();
        bounds_ = measure_bounds(player, 0);
    }
    return *bounds_;
}

SceneCamera LiveEffect::scene_camera(double aspect) {
    return camera_for(program(), aspect, 0, [&] { return probe(); });
}

} // namespace mote::viewer
