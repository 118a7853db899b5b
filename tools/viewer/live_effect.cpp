#include "viewer/live_effect.hpp"

#include "assets/cache.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "runtime/bounds.hpp"

#include <algorithm>
#include <cmath>

namespace mote::viewer {

LiveEffect::LiveEffect(std::string path, const cli::PlayOptions& options,
                       gpu::GlProvider::DeviceSource device)
    : path_(std::move(path)), options_(options), device_(std::move(device)),
      backends_(make_backends(options.requested_backend())) {
    CompileOptions for_editing(Purpose::editing);
    for_editing.cache = std::make_shared<AssetCache>(64 * limits::mebibyte);
    EffectSource source(path_, [path = path_, for_editing](const EffectSource::Reader& /*reader*/) {
        return compile_file(path, for_editing);
    });
    Compilation first = source.compile();
    reloader_ = std::make_unique<Reloader>(std::move(source));
    load(std::move(first));
}

std::shared_ptr<BackendSelector> LiveEffect::make_backends(Backend backend) const {
    return std::make_shared<BackendSelector>(backend, options_.threads,
                                             std::make_unique<gpu::GlProvider>(device_));
}

void LiveEffect::update(double seconds) {
    try {
        if (std::optional<Compilation> compilation = reloader_->poll())
            load(std::move(*compilation));
    } catch (const std::runtime_error& error) {
        playback_error_ = error.what();
    }

    if (!playback_ || is_paused)
        return;
    playback_->play(seconds * speed);
    if (loops && playback_->player().time() > length())
        seek(0);
}

void LiveEffect::load(Compilation compilation) {
    diagnostics_ = std::move(compilation.diagnostics);
    cli::print_diagnostics(diagnostics_);
    playback_error_.clear();
    if (!compilation.program)
        return;
    const bool ends = std::isfinite(compilation.program->end_time);
    const bool resets_loop = !playback_ || ends != std::isfinite(program().end_time);
    replace_playback(compilation.program, backends_);
    bytes_ = std::move(compilation.bytes);
    bounds_.reset();
    ++load_count_;
    if (resets_loop)
        loops = ends;
}

// Returns the time to move to if keeping the current time would hide the new version of the effect.
std::optional<double> LiveEffect::restart_time(const Program& next) const {
    if (!playback_)
        return 0;
    if (next.end_time == program().end_time)
        return {};
    const double time = playback_->player().time();
    // Most effects are empty at time 0, so a paused viewer moves to a time that shows something.
    if (is_paused)
        return time >= next.end_time ? std::optional(showcase_time(next)) : std::nullopt;
    // Between an endless effect and one that ends, the new version's bursts would be in the past. The same
    // holds if the old version has already ended.
    const bool changes_kind = std::isfinite(next.end_time) != std::isfinite(program().end_time);
    return changes_kind || time >= std::min(next.end_time, program().end_time) ? std::optional(0.0)
                                                                               : std::nullopt;
}

// A value that the user has set survives a reload, unless the file changes that parameter's default.
PlaybackSettings LiveEffect::settings_for(const Program& next) const {
    if (!playback_)
        return options_.settings_for(next);
    PlaybackSettings settings = playback_->settings();
    for (const ParameterSlot& old : program().parameters) {
        const auto is_unchanged = [&](const ParameterSlot& slot) {
            return slot.name == old.name && slot.initial == old.initial;
        };
        if (std::ranges::none_of(next.parameters, is_unchanged))
            settings.parameters.erase(old.name);
    }
    return settings;
}

void LiveEffect::replace_playback(std::shared_ptr<const Program> program,
                                  std::shared_ptr<BackendSelector> backends) {
    auto next = std::make_unique<Playback>(backends, program, settings_for(*program));
    if (const std::optional<double> time = restart_time(*program))
        next->seek(*time);
    else if (is_paused) // A replay shows the edit's whole effect on the current frame.
        next->seek(playback_->player().time());
    else
        next->continue_from(*playback_);
    timeline_.invalidate();
    playback_ = std::move(next);
    program_ = std::move(program);
    backends_ = std::move(backends);
    read_parameter_values();
}

void LiveEffect::read_parameter_values() {
    values_.clear();
    for (size_t i = 0; i < program().parameters.size(); ++i) {
        const auto value = playback_->player().parameter(i);
        values_[program().parameters[i].name].assign(value.begin(), value.end());
    }
}

const SourceDiagnostic* LiveEffect::first_error() const {
    const auto found = std::ranges::find_if(
        diagnostics_, [](const SourceDiagnostic& d) { return info(d.code).severity == Severity::error; });
    return found != diagnostics_.end() ? &*found : nullptr;
}

void LiveEffect::seek(double time) { timeline_.seek(playback_->player(), time); }

void LiveEffect::step(int steps) {
    const double rate = program().steps_per_second;
    is_paused = true;
    seek((std::round(playback_->player().time() * rate) + steps) / rate);
}

double LiveEffect::length() const {
    constexpr double pause_before_loop = 0.5, endless_length = 10; // Seconds.
    return std::isfinite(program().end_time) ? std::max(program().end_time, 0.0) + pause_before_loop
                                             : endless_length;
}

// For a change that the checkpoints do not reflect. While paused, the current frame is replayed with it.
void LiveEffect::invalidate_history() {
    timeline_.invalidate();
    if (is_paused)
        seek(playback_->player().time());
}

void LiveEffect::set_parameter(size_t index, const std::vector<double>& value) {
    playback_->set_parameter(index, value);
    read_parameter_values();
    bounds_.reset();
    invalidate_history();
}

void LiveEffect::save_parameters() {
    if (const FileContent now = read_file(path_, limits::effect_file_bytes); !now || now.bytes != bytes_)
        throw std::runtime_error("the file has changed since it was loaded, so nothing was written");
    write_file(path_, with_defaults(bytes_, values_));
}

void LiveEffect::switch_backend(Backend backend) { replace_playback(program_, make_backends(backend)); }

void LiveEffect::drag_by(const glm::dvec3& offset) {
    origin_ += offset;
    playback_->set_transform({{origin_.x, origin_.y, origin_.z}}, !is_paused);
    invalidate_history();
}

void LiveEffect::toggle_emission() {
    Player& player = playback_->player();
    timeline_.invalidate();
    if (!player.is_stopped())
        player.extinguish();
    else if (std::ranges::all_of(program().emitters, [](const EmitterProgram& e) {
                 return e.schedule.has_rate || e.schedule.loop || e.is_sub_emitter;
             }))
        player.resume_emitting();
    else
        seek(0); // The effect's one-off bursts are in the past.
}

const BoundingBox& LiveEffect::bounds() {
    if (!bounds_) {
        Player player = playback_->make_cpu_player();
        bounds_ = measure_bounds(player, 0);
    }
    return *bounds_;
}

SceneCamera LiveEffect::scene_camera(double aspect) {
    return camera_for(program(), aspect, 0, [&] { return playback_->make_cpu_player(); });
}

} // namespace mote::viewer
