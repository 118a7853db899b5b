#pragma once

#include "assets/mesh.hpp"
#include "format/codecs.hpp"
#include "ir/math.hpp"

#include <map>

namespace mote {

class AssetLibrary;

enum class TextureWrap { repeat, clamp, mirror };
inline std::vector<std::string> choices(TextureWrap /*tag*/) { return {"repeat", "clamp", "mirror"}; }
enum class TextureFilter { linear, nearest };
inline std::vector<std::string> choices(TextureFilter /*tag*/) { return {"linear", "nearest"}; }

// A texture as an effect file describes it.
struct Texture : Object {
    std::string file;
    TextureWrap wrap = TextureWrap::repeat;
    TextureFilter filter = TextureFilter::linear;
    ColorSpace color_space = ColorSpace::srgb;
    std::optional<Constant> region;

    static void describe(Fields<Texture>& f);
    void check(Diagnostics& diagnostics) const;

    // What the loaded colours are to be: multiplied by alpha, as they are in the file, or certainly not
    // multiplied.
    enum class Alpha { multiply, as_stored, straight };
    // Loads the texture's region. Returns null after reporting an error.
    std::shared_ptr<const Image> load(AssetLibrary& assets, Alpha alpha) const;
    TextureSampler sampler() const;
    // Applies the `wrap` and `filter` that the file states to a surface's own sampler.
    TextureSampler overriding(TextureSampler sampler) const;
};

// Traces reads of textures in one graph. A read whose coordinates vary per pixel becomes the op `sample`. Any
// other is filtered by ordinary arithmetic on the graph's table, so every back end and the host can run it.
class TextureReader {
public:
    explicit TextureReader(AssetLibrary& assets) : assets_(&assets) {}

    // Returns straight RGBA, or nothing after reporting an error at `location`.
    std::optional<ir::Tuple> sample(const Texture& texture, ir::Float u, ir::Float v,
                                    const SourceLocation& location);
    // Reads the renderer's own texture, which has the number 0.
    static ir::Tuple sample_own(ir::Float u, ir::Float v);

    struct Loaded {
        std::shared_ptr<const Image> image;
        TextureSampler sampler;
        SourceLocation first_use;
        std::optional<uint32_t> table_start = {};
        std::array<float, 4> lowest{}, highest{}; // Of each channel, once the image is in the table.
    };
    // Returns the texture that an op `sample` names.
    const Loaded& texture(size_t number) const { return loaded_.at(number - 1); }

private:
    size_t number_of(const Texture& texture, const SourceLocation& location);

    AssetLibrary* assets_;
    std::vector<Loaded> loaded_;
    std::map<std::string, size_t> numbers_;
};

} // namespace mote
