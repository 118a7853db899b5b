#include "modules/renderers/draw_builder.hpp"

namespace mote {

Float handedness_of(const Rotation& axes) { return select(axes.determinant() < 0, Float(-1), Float(1)); }

// The Frobenius norm is at least the largest singular value.
Float largest_stretch(const Rotation& axes) {
    return axes.is_orthonormal ? Float(1)
                               : sqrt(dot(axes.x, axes.x) + dot(axes.y, axes.y) + dot(axes.z, axes.z));
}

Rotation DrawBuilder::axes_in(const Rotation& frame) const {
    if (space.is_orthonormal)
        return frame.compose(pose);
    return frame.compose(Rotation::from_scale({length(space.x), length(space.y), length(space.z)}))
        .compose(pose);
}

Rotation DrawBuilder::axes_along_velocity() const {
    const Rotation mirror{{handedness_of(space), 0, 0}};
    return axes_in(Rotation::from_y_to(normalize_or(velocity, {0, 1, 0})).compose(mirror));
}

Vec3 DrawBuilder::pose_scale() const {
    const Rotation all = axes();
    return all.is_orthonormal ? Vec3{1, 1, 1} : Vec3{length(all.x), length(all.y), length(all.z)};
}

std::array<Float, 2> DrawBuilder::size_for(const Renderer& renderer) const {
    const Float scale = scope.eval(renderer.scale);
    return {select(visible, size[0], 0) * scale, select(visible, size[1], 0) * scale};
}

std::array<Float, 2> DrawBuilder::posed_size_for(const Renderer& renderer) const {
    const std::array<Float, 2> unposed = size_for(renderer);
    return {unposed[0] * pose_scale().x, unposed[1] * pose_scale().y};
}

std::array<Float, 4> DrawBuilder::color_for(const Renderer& renderer, const Scope& where) const {
    const std::array<Float, 4> tint = where.eval(renderer.color);
    return {color[0] * tint[0], color[1] * tint[1], color[2] * tint[2], color[3] * tint[3]};
}

TextureSampler DrawBuilder::sampler_for(const Texture& texture, TextureSampler sampler) const {
    if (moves_texture[0] && sampler.wrap_u == TextureSampler::Wrap::clamp)
        sampler.wrap_u = TextureSampler::Wrap::repeat;
    if (moves_texture[1] && sampler.wrap_v == TextureSampler::Wrap::clamp)
        sampler.wrap_v = TextureSampler::Wrap::repeat;
    return texture.overriding(sampler);
}

DrawTexture& DrawBuilder::add_texture(const Renderer& renderer, bool tiles_along_u) {
    using Wrap = TextureSampler::Wrap;
    assert(!state.texture);
    const Texture& texture = scope.resolve(renderer.texture);
    return state.texture.emplace(
        DrawTexture{texture.load(assets, renderer.blend == Blend::premultiplied ? Texture::Alpha::as_stored
                                                                                : Texture::Alpha::multiply),
                    sampler_for(texture, {tiles_along_u ? Wrap::repeat : Wrap::clamp, Wrap::clamp})});
}

} // namespace mote
