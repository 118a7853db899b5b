#include "format/text.hpp"
#include "import/document.hpp"

#include <pugixml.hpp>

#include <algorithm>

namespace mote::importing {
namespace {

uint32_t offset_of(pugi::xml_node node) {
    return static_cast<uint32_t>(std::max<ptrdiff_t>(node.offset_debug(), 0));
}

Json& add_text(Json& object, std::string key, pugi::xml_node element, const char* text) {
    return object.children.emplace_back(
        Json{.kind = Json::Kind::string, .offset = offset_of(element), .key = std::move(key), .text = text});
}

std::vector<pugi::xml_node> elements_in(pugi::xml_node parent) {
    std::vector<pugi::xml_node> elements;
    for (const pugi::xml_node child : parent)
        if (child.type() == pugi::node_element)
            elements.push_back(child);
    return elements;
}

// <gravity x="1" y="2"/> becomes gravityX and gravityY.
void read_pex(pugi::xml_node config, Json& object) {
    for (const pugi::xml_node element : elements_in(config)) {
        if (element.first_attribute().empty())
            add_text(object, element.name(), element, element.child_value());
        for (const pugi::xml_attribute attribute : element.attributes()) {
            std::string suffix = lower_case(attribute.name());
            if (suffix == "value")
                suffix.clear();
            else if (suffix[0] >= 'a' && suffix[0] <= 'z')
                suffix[0] = static_cast<char>(suffix[0] - 'a' + 'A');
            add_text(object, element.name() + suffix, element, attribute.value());
        }
    }
}

// Reads a plist <dict>. Returns the first element that breaks the key-value alternation, or an empty node.
pugi::xml_node read_dictionary(pugi::xml_node dictionary, Json& object) {
    const std::vector<pugi::xml_node> elements = elements_in(dictionary);
    for (size_t i = 0; i < elements.size(); i += 2) {
        const std::string_view type = i + 1 < elements.size() ? elements[i + 1].name() : "key";
        if (std::string_view(elements[i].name()) != "key" || type == "key")
            return elements[i];
        Json& member = add_text(object, std::string(trimmed(elements[i].child_value())), elements[i + 1],
                                elements[i + 1].child_value());
        if (type == "true" || type == "false")
            member.text = type;
        else if (type == "dict" || type == "array")
            member.kind = Json::Kind::object;
    }
    return {};
}

} // namespace

// pugixml skips a DOCTYPE, so it neither expands declared entities nor fetches external ones.
std::optional<Document> read_xml(ParseContext& context) {
    const auto fail = [&](size_t offset, const std::string& message, const char* help) {
        context.diagnostics.report(Code::syntax, {context.source, offset, ""}, message, help);
        return std::nullopt;
    };
    const std::string& text = context.source->text();
    pugi::xml_document xml;
    const pugi::xml_parse_result parsed =
        xml.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed)
        return fail(static_cast<size_t>(parsed.offset),
                    "the XML is truncated or damaged: " + lower_case(parsed.description()),
                    "Export or copy the file again.");
    const std::vector<pugi::xml_node> roots = elements_in(xml);
    if (roots.size() > 1)
        return fail(offset_of(roots[1]), "the XML has more than one root element",
                    "Keep one effect in each file.");

    const pugi::xml_node root = roots.front();
    const std::string name = lower_case(root.name());
    Document document{{.kind = Json::Kind::object, .offset = offset_of(root)}};
    if (name == "particleemitterconfig") {
        document.format = SourceFormat::starling;
        read_pex(root, document.root);
    } else if (name == "plist") {
        if (const pugi::xml_node misplaced = read_dictionary(root.child("dict"), document.root))
            return fail(offset_of(misplaced), "the keys and values of this <dict> do not alternate",
                        "Put one value after each <key>.");
    }
    return document;
}

} // namespace mote::importing
