"""Sphinx settings."""

from pysat_elfin_omni import __version__

project = "pysat_elfin_omni"
release = __version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_mock_imports = ["pysat"]  # importing it would write to the builder's home
default_role = "py:obj"
html_show_copyright = False
