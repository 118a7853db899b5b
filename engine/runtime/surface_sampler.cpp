#include "runtime/surface_sampler.hpp"

#include "ir/evaluate.hpp"

#include <glm/geometric.hpp>

#include <cassert>
#include <cmath>

namespace mote {

void SurfaceSampler::set_mesh(std::span<const glm::vec3> positions, std::span<const uint32_t> indices,
                              bool reverses_winding) {
    const bool keeps_triangles =
        positions.size() == positions_.size() && (indices.empty() || std::ranges::equal(indices, indices_));
    assert(keeps_triangles || !indices.empty());
    if (!keeps_triangles) {
        indices_.assign(indices.begin(), indices.end());
        previous_.clear();
    } else if (!has_moved_) {
        std::swap(previous_, positions_);
    }
    positions_.assign(positions.begin(), positions.end());
    summed_areas_.clear();
    reverses_winding_ = reverses_winding;
    has_moved_ = true;
}

void SurfaceSampler::begin_frame(double from, double to) {
    if (!std::exchange(has_moved_, false))
        previous_.clear();
    frame_end_ = to;
    frame_seconds_ = to - from;
}

void SurfaceSampler::measure_areas() {
    double sum = 0;
    for (size_t first = 0; first < indices_.size(); first += 3) {
        const glm::dvec3 a = positions_[indices_[first]], b = positions_[indices_[first + 1]],
                         c = positions_[indices_[first + 2]];
        summed_areas_.push_back(sum += glm::length(glm::cross(b - a, c - a)));
    }
}

const SpawnRequest& SurfaceSampler::place(const SpawnRequest& request, uint32_t limit, uint32_t key,
                                          double step_end, double step_seconds) {
    if (summed_areas_.empty())
        measure_areas();
    placed_.count = request.count;
    placed_.batches.clear();
    auto batch = request.batches.begin();
    for (uint32_t i = 0; i < std::min<uint64_t>(request.count, limit); ++i) {
        while (batch + 1 != request.batches.end() && batch[1].first <= i)
            ++batch;
        const auto random = [&](double stream) {
            return ir::evaluate(ir::Op::random, {static_cast<double>(key + i), stream});
        };
        const auto triangle = std::ranges::upper_bound(summed_areas_.begin(), summed_areas_.end() - 1,
                                                       random(0) * summed_areas_.back());
        const uint32_t* const corners = &indices_[3 * static_cast<size_t>(triangle - summed_areas_.begin())];
        // A uniform point in a triangle: Turk, "Generating Random Points in Triangles", Graphics Gems (1990).
        const auto u = static_cast<float>(random(1)), v = static_cast<float>(std::sqrt(random(2)));
        const auto point_on = [&](const std::vector<glm::vec3>& mesh) {
            return mesh[corners[0]] * (1 - v) + (mesh[corners[1]] * (1 - u) + mesh[corners[2]] * u) * v;
        };

        const float lag = std::max(batch->lag - static_cast<float>(i - batch->first) * batch->spacing, 0.F);
        glm::vec3 position = point_on(positions_), velocity(0);
        if (!previous_.empty() && !has_moved_ && frame_seconds_ > 0) {
            velocity = (position - point_on(previous_)) / static_cast<float>(frame_seconds_);
            position -= velocity * static_cast<float>(std::clamp(frame_end_ - (step_end - lag * step_seconds),
                                                                 0.0, frame_seconds_));
        }
        const glm::vec3 a = positions_[corners[0]],
                        area = glm::cross(positions_[corners[1]] - a, positions_[corners[2]] - a),
                        normal =
                            area * ((reverses_winding_ ? -1.F : 1.F) / std::max(glm::length(area), 1e-30F));
        placed_.batches.push_back({.first = i,
                                   .step = batch->step,
                                   .lag = lag,
                                   .spacing = 0,
                                   .burst_size = 0,
                                   .copy = batch->copy,
                                   .parent_scale = 1,
                                   .position = {position.x, position.y, position.z},
                                   .velocity = {velocity.x, velocity.y, velocity.z},
                                   .acceleration = {normal.x, normal.y, normal.z}});
    }
    return placed_;
}

} // namespace mote
