"""Rewrites the machine code that `gnss install` carries. Run it as `make thumb`."""

from gnss_tool._thumb import CODE_FILE

from .library import code_file

CODE_FILE.write_text(code_file(), newline="\n")
