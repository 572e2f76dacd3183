"""书影 Shuying: a public library's reading and viewing service."""

from viewer import moved_modules

__version__ = "0.3.0"

moved_modules.install()
