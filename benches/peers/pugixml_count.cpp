// Prints how many nodes an XPath selects in all the given files: pugixml_count XPATH FILE...
#include <cstdio>
#include <pugixml.hpp>

int main(int argc, char **argv) {
    pugi::xpath_query query(argv[1]);
    size_t total = 0;
    for (int index = 2; index < argc; index++) {
        pugi::xml_document document;
        if (!document.load_file(argv[index])) {
            std::fprintf(stderr, "cannot parse %s\n", argv[index]);
            return 2;
        }
        total += query.evaluate_node_set(document).size();
    }
    std::printf("%zu\n", total);
}
