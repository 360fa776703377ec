"""Sphinx's settings. `build.py` gathers the pages."""

project = html_title = "SageNet in Rust"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx_copybutton"]

# The pages are written for GitHub's Markdown.
myst_enable_extensions = ["dollarmath", "html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
highlight_language = "none"
smartquotes = False  # they would turn --flag into a dash

# The tests run the tutorial, and `cargo xtask figures` stores its output.
nb_execution_mode = "off"

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autoclass_content = "both"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["node_modules/mathjax/es5/tex-svg-full.js", "site.css"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False
mathjax_path = "tex-svg-full.js"  # one file with its fonts, so that the site needs no network
