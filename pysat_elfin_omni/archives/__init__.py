"""Downloads, and the layouts of the missions' files."""
